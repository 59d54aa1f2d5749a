"""The weights of the body, in rectangles and triangles: all that lies over the base, 0 ≤ x ≤ B."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from stanchion.arithmetic import TINY, Value, anywhere, clamp
from stanchion_walls.method.geometry import Outline, Stratum, backfill, ground, split_at_water
from stanchion_walls.method.pressure import fill_loads
from stanchion_walls.request.inputs import GAMMA_W, Site


class Part(NamedTuple):
    """A weight and its centre. `of` is its stratum; or for a load, its index (None for the surcharge) and G or Q."""

    kind: str
    of: Any
    W: Value
    x: Value
    y: Value


class Weight(NamedTuple):
    """With its first moments ΣWx and ΣWy."""

    W: Value
    Wx: Value
    Wy: Value


def total(parts: Iterable[Part]) -> Weight:
    weight = Wx = Wy = 0.0
    for _, _, W, x, y in parts:
        weight, Wx, Wy = weight + W, Wx + W * x, Wy + W * y
    return Weight(weight, Wx, Wy)


Loads = tuple[list[Part], list[Part]]
"""The permanent and the variable loads on the fill."""


class Body(NamedTuple):
    """What is over the toe, the heel and the stem's faces is soil and free water."""

    base: list[Part]
    stem: list[Part]
    over_toe: list[Part]
    over_heel: list[Part]
    over_faces: list[Part]
    loads: Loads


def body(wall: Outline, site: Site, real_back: bool) -> Body:
    H, B, t, toe, x_front, x_crest, x_back, gamma = wall
    in_front = _in_front(site, t)
    # The thrust on the back itself stands for the soil over it, but not for the water.
    behind = [Stratum(0, clamp(site.water_behind, t, H), t, GAMMA_W, 0.0)] if real_back else backfill(site, H, t)
    base = [_rectangle("base", None, gamma, 0.0, B, 0.0, t)] if t else []
    stem = [_rectangle("stem", None, gamma, x_front, x_crest, t, H)]
    over_toe = [_rectangle("toe", s, s.gamma, 0.0, toe, s.bottom, s.top) for s in in_front] if toe else []
    over_heel = [_rectangle("heel", s, s.gamma, x_back, B, s.bottom, s.top) for s in behind]
    over_faces = []
    for side, strata, x_foot, x_top in (("front", in_front, toe, x_front), ("back", behind, x_back, x_crest)):
        if anywhere(x_foot != x_top):
            stem.append(_triangle(f"{side}_batter", None, gamma, (x_top, t), (x_foot, H)))
            over_faces += _over_face(wall, side, strata, x_foot, x_top)
    if not real_back and anywhere(site.beta > 0):
        top_soil, level = site.layers[0].soil.gamma, ground(wall, site, x_back)
        if anywhere(x_back != x_crest):
            over_faces.append(_triangle("back_slope", None, top_soil, (x_back, H), (x_crest, level)))
            over_heel.append(
                _rectangle("heel", Stratum(0, level, H, top_soil, top_soil), top_soil, x_back, B, H, level)
            )
        over_heel.append(_triangle("heel_slope", None, top_soil, (B, level), (x_back, ground(wall, site, B))))
    return Body(base, stem, over_toe, over_heel, over_faces, ([], []) if real_back else _loads_over_base(wall, site))


def loads_on_heel(wall: Outline, site: Site, body: Body) -> Loads:
    """All of them, whether or not they spread past its end."""
    if wall.x_back > wall.x_crest:
        return _loads_from(wall, site, wall.x_back, "heel_load")
    return _loads_from(wall, site, wall.x_crest, "load") if site.fill_loads else body.loads


def _rectangle(kind: str, of: Any, gamma: Value, left: Value, right: Value, bottom: Value, top: Value) -> Part:
    return Part(kind, of, gamma * ((right - left) * (top - bottom)), (left + right) / 2, (bottom + top) / 2)


def _triangle(kind: str, of: Any, gamma: Value, corner: tuple[Value, Value], opposite: tuple[Value, Value]) -> Part:
    """The half of a rectangle that has the right angle at `corner`."""
    (x, y), width, height = corner, opposite[0] - corner[0], opposite[1] - corner[1]
    return Part(kind, of, gamma * (abs(width * height) / 2), x + width / 3, y + height / 3)


def _loads_from(wall: Outline, site: Site, left: Value, kind: str) -> Loads:
    """As far as the base's end."""
    loads: Loads = [], []
    _add(loads, wall, site, kind, None, wall.B - left, (left + wall.B) / 2)
    for index, load in enumerate(site.fill_loads):
        share, distance = fill_loads.part(load, left - wall.x_crest, wall.B - wall.x_crest)
        _add(loads, wall, site, kind, index, share, wall.x_crest + distance)
    return loads


def _loads_over_base(wall: Outline, site: Site) -> Loads:
    """Without the share of strips and lines that counts as behind the plane."""
    loads = _loads_from(wall, site, wall.x_crest, "load")
    for index, load in enumerate(site.fill_loads):
        share, distance = fill_loads.spilled(load, wall.B - wall.x_crest, wall.H)
        _add(loads, wall, site, "spill", index, -share, wall.B - distance)
    return loads


def _add(loads: Loads, wall: Outline, site: Site, kind: str, index: int | None, share: Value, x: Value) -> None:
    """A load acts at ground level."""
    sizes = (site.q_G, site.q_Q) if index is None else site.fill_loads[index][2:]
    for parts, size, duration in zip(loads, sizes, "GQ", strict=True):
        if anywhere(size > 0):
            parts.append(Part(kind, (index, duration), size * share, x, ground(wall, site, x)))


def _in_front(site: Site, bottom: float) -> list[Stratum]:
    """Soil and free water above a level."""
    surface = site.D if site.D > bottom + TINY else bottom
    strata = split_at_water(0, site.foundation, surface, bottom, site.water_front)
    return [Stratum(0, site.water_front, surface, GAMMA_W, 0.0), *strata] if site.water_front > surface else strata


def _over_face(wall: Outline, side: str, strata: list[Stratum], x_foot: Value, x_top: Value) -> list[Part]:
    """What lies on a battered face of the stem: each stratum is a triangle, beside a rectangle if it is higher up."""
    lean, parts = (x_top - x_foot) / (wall.H - wall.t), []
    for s in strata:
        below, above = x_foot + lean * (s.bottom - wall.t), x_foot + lean * (s.top - wall.t)
        if anywhere(s.bottom > wall.t):
            ends = (x_foot, below) if side == "front" else (below, x_foot)
            parts.append(_rectangle(f"{side}_rectangle", s, s.gamma, *ends, s.bottom, s.top))
        parts.append(_triangle(f"{side}_triangle", s, s.gamma, (below, s.top), (above, s.bottom)))
    return parts
