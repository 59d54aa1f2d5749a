"""The weights of the body: all that lies over the base, 0 ≤ x ≤ B."""

import math
from typing import NamedTuple

from stanchion_walls import fill_loads
from stanchion_walls.arithmetic import Value, anywhere, clamp, tan
from stanchion_walls.geometry import Outline, Stratum, backfill, ground, split_at_water
from stanchion_walls.inputs import GAMMA_W, FillLoad, Site


class Weight(NamedTuple):
    """With its first moments ΣWx and ΣWy."""

    W: Value = 0.0
    Wx: Value = 0.0
    Wy: Value = 0.0


NOTHING = Weight()


def total(*weights: Weight) -> Weight:
    W = Wx = Wy = 0.0
    for weight in weights:
        W, Wx, Wy = W + weight.W, Wx + weight.Wx, Wy + weight.Wy
    return Weight(W, Wx, Wy)


def at(W: Value, x: Value, y: Value) -> Weight:
    return Weight(W, W * x, W * y)


def block(gamma: Value, left: Value, right: Value, bottom: Value, top: Value) -> Weight:
    return at(gamma * ((right - left) * (top - bottom)), (left + right) / 2, (bottom + top) / 2)


def band(gamma: Value, bottom: Value, top: Value, below: tuple[Value, Value], above: tuple[Value, Value]) -> Weight:
    """A trapezoid with level sides, each given by its left and right ends."""
    w_0, w_1, c_0, c_1 = below[1] - below[0], above[1] - above[0], sum(below) / 2, sum(above) / 2
    height = top - bottom
    area = height * (w_0 + w_1) / 2
    about_x = height * (w_0 * (2 * c_0 + c_1) + w_1 * (c_0 + 2 * c_1)) / 6
    return Weight(gamma * area, gamma * about_x, gamma * (area * bottom + height * height * (w_0 + 2 * w_1) / 6))


class Body(NamedTuple):
    """`soil` has the free water too; `permanent` and `variable` are the loads on the fill."""

    concrete: Weight
    soil: Weight
    permanent: Weight
    variable: Weight
    stem: Weight
    over_toe: Weight
    over_heel: Weight


def body(wall: Outline, site: Site, real_back: bool) -> Body:
    H, B, t, toe, x_front, x_crest, x_back, gamma = wall
    stem = band(gamma, t, H, (toe, x_back), (x_front, x_crest))
    in_front, behind = _in_front(site, t), backfill(site, H, t)
    if real_back:
        # The thrust on the back itself stands for the soil over it, but not for the water.
        behind = [Stratum(0, clamp(site.water_behind, t, H), t, GAMMA_W, 0.0)]
    over_toe = total(*(block(s.gamma, 0.0, toe, s.bottom, s.top) for s in in_front))
    over_heel = total(*(block(s.gamma, x_back, B, s.bottom, s.top) for s in behind))
    others = _over_face(wall, in_front, toe, x_front) + _over_face(wall, behind, x_back, x_crest)
    if not real_back and anywhere(site.beta > 0):
        top_soil, level = site.layers[0].soil.gamma, ground(wall, site, x_back)
        others.append(band(top_soil, H, level, (x_crest, x_back), (x_back, x_back)))
        wedge = band(top_soil, level, ground(wall, site, B), (x_back, B), (B, B))
        over_heel = total(over_heel, block(top_soil, x_back, B, H, level), wedge)
    permanent, variable = (NOTHING, NOTHING) if real_back else _loads_over_base(wall, site)
    concrete = total(stem, block(gamma, 0.0, B, 0.0, t))
    return Body(concrete, total(over_toe, over_heel, *others), permanent, variable, stem, over_toe, over_heel)


def loads_between(wall: Outline, site: Site, left: Value, right: Value) -> tuple[Weight, Weight]:
    """The permanent and the variable loads on the fill between two x. They act at ground level."""
    permanent, variable, rise = [], [], tan(site.beta)
    for load in (FillLoad(0.0, math.inf, site.q_G, site.q_Q), *site.fill_loads):
        share, distance = fill_loads.part(load, left - wall.x_crest, right - wall.x_crest)
        place = wall.x_crest + distance, wall.H + distance * rise
        permanent.append(at(load.permanent * share, *place))
        variable.append(at(load.variable * share, *place))
    return total(*permanent), total(*variable)


def _loads_over_base(wall: Outline, site: Site) -> tuple[Weight, Weight]:
    """Without the share of strips and lines that counts as behind the plane."""
    permanent, variable = loads_between(wall, site, wall.x_crest, wall.B)
    for load in site.fill_loads:
        share, distance = fill_loads.spilled(load, wall.B - wall.x_crest, wall.H)
        place = wall.B - distance, ground(wall, site, wall.B - distance)
        permanent = total(permanent, at(-load.permanent * share, *place))
        variable = total(variable, at(-load.variable * share, *place))
    return permanent, variable


def _in_front(site: Site, bottom: float) -> list[Stratum]:
    """Soil and free water above a level."""
    surface = max(site.D, bottom)
    strata = split_at_water(0, site.foundation, surface, bottom, site.water_front)
    return [Stratum(0, site.water_front, surface, GAMMA_W, 0.0), *strata] if site.water_front > surface else strata


def _over_face(wall: Outline, strata: list[Stratum], x_foot: Value, x_top: Value) -> list[Weight]:
    """What lies on a battered face of the stem."""
    if not anywhere(x_foot != x_top):
        return []
    lean, is_front = (x_top - x_foot) / (wall.H - wall.t), anywhere(x_top > x_foot)

    def ends(y: Value) -> tuple[Value, Value]:
        x = x_foot + lean * (y - wall.t)
        return (x_foot, x) if is_front else (x, x_foot)

    return [band(s.gamma, s.bottom, s.top, ends(s.bottom), ends(s.top)) for s in strata]
