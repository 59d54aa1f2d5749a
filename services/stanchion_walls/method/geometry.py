"""The outline of a wall, the strata beside it, and the planes that earth pressure acts on."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from stanchion.arithmetic import TINY, Value, anywhere, atan, clamp, smaller, tan, where
from stanchion_walls.request.inputs import GAMMA_W, Shape, Site, Soil

NO_HEEL = 1e-3 + 1e-9
"""A heel within this many metres of nothing is none."""

SHORT_HEEL = 0.1
"""Behind a heel shorter than this share of the wall's height, the fill slides on the wall and not on other soil."""

_ABOVE_ANY_WALL = 1e3
_STEEPEST_REAL_BACK = math.tan(math.radians(25)) + 1e-12


class Outline(NamedTuple):
    """The stem runs from `toe` to `x_back` at its foot, and from `x_front` to `x_crest` at the crest."""

    H: float
    B: Value
    t: float
    toe: float
    x_front: Value
    x_crest: Value
    x_back: Value
    gamma: float

    @property
    def heel(self) -> Value:
        return self.B - self.x_back

    @property
    def tan_eta(self) -> Value:
        """Of the stem's back, off the vertical."""
        return (self.x_back - self.x_crest) / (self.H - self.t)


def outline(shape: Shape, B: Value) -> Outline:
    x_back = B
    if shape.bottom is not None:
        x_back = where(B - shape.toe - shape.bottom <= NO_HEEL, B, shape.toe + shape.bottom)
    taper = x_back - shape.toe - shape.top
    taper = where(taper > TINY, taper, 0.0)
    x_front, x_crest = shape.toe + (1 - shape.back_taper) * taper, x_back - shape.back_taper * taper
    return Outline(shape.H, B, shape.t, shape.toe, x_front, x_crest, x_back, shape.gamma)


def least_width(shape: Shape) -> float:
    """Of a base that has room for the toe, the stem and any key."""
    return max(shape.toe + (shape.bottom or shape.top), shape.key.x + shape.key.width if shape.key else 0, 0.1)


def has_real_back(wall: Outline, site: Site) -> Value:
    """Whether pressure acts on the concrete itself. Otherwise it acts on the vertical through the base's end."""
    return (site.method == "coulomb") & (wall.heel == 0) & (wall.tan_eta <= _STEEPEST_REAL_BACK)


def has_short_heel(wall: Outline) -> Value:
    """Whether the friction on a vertical plane is limited to what the wall's back gives. No heel is a short one."""
    return wall.heel < SHORT_HEEL * wall.H - 1e-9


def ground(wall: Outline, site: Site, x: Value) -> Value:
    """The level of the fill's surface, for x behind the crest."""
    return wall.H + (x - wall.x_crest) * tan(site.beta)


class Stratum(NamedTuple):
    """Soil of one weight. `gamma` is its whole weight and `effective` that less buoyancy."""

    layer: int
    top: Value
    bottom: Value
    gamma: Value
    effective: Value


def split_at_water(layer: int, soil: Soil, top: Value, bottom: Value, water: float) -> list[Stratum]:
    level, strata = clamp(water, bottom, top), []
    if anywhere(top > level):
        strata.append(Stratum(layer, top, level, soil.gamma, soil.gamma))
    if anywhere(level > bottom):
        strata.append(Stratum(layer, level, bottom, soil.gamma_sat, soil.gamma_sat - GAMMA_W))
    return strata


def backfill(site: Site, top: Value, bottom: Value) -> list[Stratum]:
    """The strata between two levels, from the top down."""
    strata = []
    for index, layer in enumerate(site.layers):
        base = clamp(layer.bottom, bottom, top)
        strata += split_at_water(index, layer.soil, top, base, site.water_behind)
        top = base
    return strata


def has_heavy_slope(site: Site, under: Sequence[Stratum] = ()) -> bool:
    """Whether the fill slopes, and some stratum of it, or one `under` it, is effectively lighter than the slope.

    A wedge then holds more of the heavy soil than the overburden at the plane shows, so K_h σ′ gives too little thrust.
    """
    if not anywhere(site.beta > 0):
        return False
    gamma = site.layers[0].soil.gamma
    strata = [*backfill(site, _ABOVE_ANY_WALL, 0.0), *under]
    return any(anywhere(stratum.effective < gamma) for stratum in strata)


def has_wedges(site: Site) -> bool:
    """Whether some load case needs trial wedges."""
    return bool(site.fill_loads) or has_heavy_slope(site)


def overburden(strata: list[Stratum]) -> Value:
    return sum((stratum.effective * (stratum.top - stratum.bottom) for stratum in strata), 0.0)


class Face(NamedTuple):
    """A straight piece of a plane, which leans by `eta` and has its foot at (`x`, `bottom`).

    `sigma` is the effective overburden at its top, counted from where its line meets the ground.
    """

    x: Value
    bottom: Value
    eta: Value
    sigma: Value
    strata: list[Stratum]


class Plane(NamedTuple):
    """`x_top` is where it meets the ground. A `real` one has wall friction, and one at a `short_heel` has no more.

    Strip and line loads press on it from their distance behind `x_loads`. For a stem that is the crest's back edge, so
    that the loads over a battered back press on it too.
    """

    faces: list[Face]
    top: Value
    bottom: float
    x_top: Value
    real: bool
    short_heel: Value
    x_loads: Value

    def x_at(self, y: Value) -> Value:
        face = self.faces[0]
        return smaller(self.x_top + (self.top - y) * tan(face.eta), face.x)


def plane(wall: Outline, site: Site, real: bool, *, of_stem: bool = False) -> Plane:
    """The plane of the whole wall, or that of its stem alone, above the base."""
    x, bottom = (wall.x_back, wall.t) if of_stem else (wall.B, 0.0)
    top = ground(wall, site, x)
    if not real:
        face = Face(x, bottom, 0.0, 0.0, backfill(site, top, bottom))
        return Plane([face], top, bottom, x, False, has_short_heel(wall), wall.x_crest if of_stem else x)
    faces = [Face(x, wall.t, atan(wall.tan_eta), 0.0, backfill(site, wall.H, wall.t))]
    if wall.t > bottom:
        faces.append(Face(x, 0.0, 0.0, overburden(backfill(site, top, wall.t)), backfill(site, wall.t, 0.0)))
    return Plane(faces, wall.H, bottom, wall.x_crest, True, False, wall.x_crest)
