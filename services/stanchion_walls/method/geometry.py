"""The outline of a wall, the ground line, and the strata of soil and water on both sides."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from stanchion.arithmetic import TINY, Condition, Value, anywhere, everywhere, larger, smaller
from stanchion.formulas import evaluate
from stanchion.working import Piecewise, Working, unrecorded
from stanchion_walls.method.given import GEOMETRY, state_shape
from stanchion_walls.request.inputs import GAMMA_W, Shape, Site, Soil

NO_HEEL = 1e-3 + 1e-9
"""A heel of at most this length, in m, counts as no heel."""

SHORT_HEEL = 0.1
"""Behind a heel shorter than this share of the wall's height, the fill slides on the wall and not on other soil."""

GROUND = "H_wall + ({x} - x_crest)*tan(beta)"
"""The level of the fill's surface at a position x behind the crest."""

_GROUND_AT_X = GROUND.format(x="x")
_STEEPEST_REAL_BACK = math.tan(math.radians(25)) + 1e-12


V = TypeVar("V", bound=Value, covariant=True)


class Outline(NamedTuple, Generic[V]):
    """The concrete, in m. The stem spans from `toe` to `x_back` at its foot, and `x_front` to `x_crest` on top."""

    H: float
    t: float
    toe: float
    B: V
    x_front: V
    x_crest: V
    x_back: V
    heel: V


class Position(NamedTuple):
    """A level or a distance in m, with the formula by which the working knows it."""

    formula: str
    value: Value


ZERO = Position("0", 0.0)
SKY = Position("", 1e5)
"""A level above any ground. It serves solvers only, and so it has no formula."""


class Stratum(NamedTuple):
    """Soil of one unit weight, or free water, between two levels. `layer` is the index of its backfill layer.

    `gamma` is its total unit weight and `effective` is that less buoyancy, in kN/m³. Each has its formula.
    """

    name: str
    layer: int
    top: Position
    bottom: Position
    gamma: Value
    effective: Value
    gamma_formula: str
    effective_formula: str

    @property
    def thickness(self) -> Value:
        """The height of the stratum, in m."""
        return self.top.value - self.bottom.value

    @property
    def height(self) -> str:
        """The formula of that height."""
        return height_between(self.top, self.bottom)


def outline(shape: Shape, working: Working[Value]) -> Outline[Value]:
    """Computes the corners of the stem, as distances from the toe. The working must have the shape and the width B."""
    B = working["B"]
    has_heel = shape.bottom is not None and B - shape.toe - shape.bottom > NO_HEEL
    formula = Piecewise(has_heel, "b_toe + b_bottom", "B")
    x_back = working.compute("x_back", "Position of the stem's back at its foot", formula, "m", GEOMETRY)
    heel = working.compute("b_heel", "Length of the heel", "B - x_back", "m", GEOMETRY)
    front = "b_toe"
    back = "x_back"
    if anywhere(is_tapered := x_back - shape.toe - shape.top > TINY):
        working.given("r_back", "Share of the taper that is on the back", shape.back_taper)
        formula = Piecewise(is_tapered, "x_back - b_toe - b_top", "0")
        working.compute("b_taper", "Taper of the stem", formula, "m", GEOMETRY)
        front = "b_toe + (1 - r_back)*b_taper"
        back = "x_back - r_back*b_taper"
    x_front = working.compute("x_front", "Position of the crest's front edge", front, "m", GEOMETRY)
    x_crest = working.compute("x_crest", "Position of the crest's back edge", back, "m", GEOMETRY)
    return Outline(shape.H, shape.t, shape.toe, B, x_front, x_crest, x_back, heel)


def outline_at(shape: Shape, B: float) -> Outline[float]:
    """The outline of one wall with the width B, without a working."""
    working = unrecorded(B=B)
    state_shape(shape, working)
    return as_floats(outline(shape, working))


def as_floats(wall: Outline[Value]) -> Outline[float]:
    """The outline of one wall, for the parts of the method that never take arrays of widths."""
    return Outline(*map(float, wall))


def least_width(shape: Shape) -> float:
    """The width of the narrowest base that has room for the toe, the stem and any key, in m."""
    return max(shape.toe + (shape.bottom or shape.top), shape.key.x + shape.key.width if shape.key else 0, 0.1)


def has_real_back(wall: Outline[Value], site: Site) -> Condition:
    """Whether the pressure acts on the concrete itself. Otherwise it acts on the vertical through the base's end."""
    if site.method != "coulomb":
        return False
    return (wall.heel == 0) & ((wall.x_back - wall.x_crest) / (wall.H - wall.t) <= _STEEPEST_REAL_BACK)


def has_limited_friction(wall: Outline[Value], site: Site) -> Condition:
    """Whether the wall's back limits the friction on a vertical plane: the fill slopes, and the heel is short."""
    return site.is_sloping and wall.heel < SHORT_HEEL * wall.H - 1e-9


def ground(wall: Outline[Value], site: Site, x: Value) -> Value:
    """The level of the fill's surface at x, in m, for solvers and drawings."""
    return evaluate(_GROUND_AT_X, H_wall=wall.H, x_crest=wall.x_crest, beta=site.beta, x=x)


def ground_level(symbol: str, place: str, x: str, site: Site, working: Working[Value]) -> Position:
    """The level of the fill's surface at the position with the symbol `x`. Level fill needs no line for it."""
    if not site.is_sloping:
        return Position("H_wall", working["H_wall"])
    level = working.compute(symbol, f"Level of the fill over {place}", GROUND.format(x=x), "m", GEOMETRY)
    return Position(symbol, level)


def height_between(top: Position, bottom: Position) -> str:
    """The formula of the height between two levels. It can stand as a factor of a product."""
    if bottom.formula == "0":
        return top.formula
    if bottom.formula.startswith("-"):
        depth = bottom.formula.removeprefix("-")
        return depth if top.formula == "0" else f"({top.formula} + {depth})"
    return "h_stem" if (top.formula, bottom.formula) == ("H_wall", "t") else f"({top.formula} - {bottom.formula})"


def clamped(level: Position, low: Position, high: Position) -> Position:
    """The level, kept between two others. Its formula has `min` or `max` only if the cases of an array differ."""
    if everywhere(level.value <= low.value):
        return low
    if everywhere(level.value >= high.value):
        return high
    if anywhere(level.value < low.value):
        level = Position(f"max({level.formula}, {low.formula})", larger(level.value, low.value))
    if anywhere(level.value > high.value):
        level = Position(f"min({level.formula}, {high.formula})", smaller(level.value, high.value))
    return level


def backfill(site: Site, top: Position, bottom: Position) -> list[Stratum]:
    """The strata of the backfill between two levels, from the top down."""
    water = Position("y_wb", site.water_behind)
    strata = []
    upper = top
    for i, layer in enumerate(site.layers):
        lower = clamped(Position(f"y_b_{i}", layer.bottom), bottom, top)
        strata += _split_at_water(f"Backfill {i}", i, str(i), layer.soil, upper, lower, water)
        upper = lower
    return strata


def foundation(site: Site, top: Position, bottom: Position, *, in_front: bool = True) -> list[Stratum]:
    """The strata of the foundation soil between two levels, with the water level in front of the wall or behind it."""
    water = Position("y_wf", site.water_front) if in_front else Position("y_wb", site.water_behind)
    return _split_at_water("Soil", 0, "f", site.foundation, top, bottom, water)


def free_water(level: Position, bottom: Position) -> list[Stratum]:
    """The water that stands above `bottom`, if there is any."""
    if not anywhere(level.value > bottom.value):
        return []
    return [Stratum("Water", 0, level, bottom, GAMMA_W, 0.0, "gamma_w", "0")]


def soil_and_water_in_front(site: Site, bottom: Position) -> list[Stratum]:
    """All that lies in front of the wall above a level, from the top down."""
    surface = Position("D", site.D) if site.D > bottom.value + TINY else bottom
    return free_water(Position("y_wf", site.water_front), surface) + foundation(site, surface, bottom)


def overburden(strata: Sequence[Stratum]) -> str:
    """The formula of the effective vertical stress under these strata, in kPa."""
    return added([f"{stratum.effective_formula}*{stratum.height}" for stratum in strata])


def added(terms: Sequence[str]) -> str:
    """The formula of a sum, which is 0 without terms."""
    return " + ".join(terms) or "0"


@lru_cache(1024)
def sum_of(term: str, *parts: int) -> str:
    """The formula of the sum of a term over some parts. In the term, # stands for the number of a part."""
    return added([term.replace("#", str(n)) for n in parts])


def has_heavy_slope(site: Site, under: Sequence[Stratum] = ()) -> bool:
    """Whether the fill slopes, and a stratum of it or one `under` it is effectively lighter than the top layer.

    A wedge then holds more of the heavy soil than the overburden at the plane shows, so K_h σ′ gives too little thrust.
    """
    if not site.is_sloping:
        return False
    strata = [*backfill(site, SKY, ZERO), *under]
    return any(anywhere(stratum.effective < site.layers[0].soil.gamma) for stratum in strata)


def has_wedges(site: Site) -> bool:
    """Whether some load case needs trial wedges."""
    return bool(site.fill_loads) or has_heavy_slope(site)


def _split_at_water(
    name: str, layer: int, tag: str, soil: Soil, top: Position, bottom: Position, water: Position
) -> list[Stratum]:
    level = clamped(water, bottom, top)
    strata = []
    if anywhere(top.value > level.value):
        strata.append(Stratum(name, layer, top, level, soil.gamma, soil.gamma, f"gamma_{tag}", f"gamma_{tag}"))
    if anywhere(level.value > bottom.value):
        formulas = f"gamma_sat_{tag}", f"(gamma_sat_{tag} - gamma_w)"
        buoyant = soil.gamma_sat - GAMMA_W
        strata.append(Stratum(f"{name} under water", layer, level, bottom, soil.gamma_sat, buoyant, *formulas))
    return strata
