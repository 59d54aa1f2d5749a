"""The planes that earth pressure acts on, and the effective overburden along them (EN 1997-1 9.5.1).

The wall's plane is the vertical through the end of the base, or else the real back. The stem has a plane of its own.
"""

from typing import NamedTuple

from stanchion.arithmetic import Condition, Value, anywhere
from stanchion.engineering.standards import EC7
from stanchion.working import Working
from stanchion_walls.method import geometry
from stanchion_walls.method.actions import HORIZONTAL, WEIGHT
from stanchion_walls.method.geometry import ZERO, Outline, Position, Stratum
from stanchion_walls.method.given import GEOMETRY
from stanchion_walls.request.inputs import Site

CLAUSE = f"{EC7} 9.5"

_INCLINED = (*HORIZONTAL, *WEIGHT)


class Band(NamedTuple):
    """A stratum on a plane, with the symbols of its height and of the effective overburden at its top and bottom.

    `above` is empty at the ground.
    """

    stratum: Stratum
    height: str
    above: str
    below: str


class Face(NamedTuple):
    """A straight piece of a plane, with its foot at (`x`, `bottom`). Only the real back of a stem `is_inclined`, by η.

    `is_end_of_base` marks the vertical end of the base under such a back.
    """

    x: Value
    bottom: float
    bands: list[Band]
    is_inclined: bool = False
    is_end_of_base: bool = False


class Plane(NamedTuple):
    """The faces that earth pressure acts on, from the top down. `tag` is `_stem` for the stem alone, or empty.

    Strip and line loads press on the plane from their distance behind `loads_from`, which is measured from the crest.
    That is 0 for a stem, so that the loads over a battered back press on it too. A thrust has these `components`.
    """

    tag: str
    faces: list[Face]
    top: Position
    bottom: Position
    loads_from: Position
    is_real: bool
    has_limited_friction: Condition
    components: tuple[str, ...]

    @property
    def height(self) -> str:
        """The formula of the plane's height."""
        return geometry.height_between(self.top, self.bottom)


def of_wall(wall: Outline[Value], site: Site, ground: Position, is_real: bool, working: Working[Value]) -> Plane:
    """The plane of the whole wall, down to y = 0. `ground` is the level of the fill over the end of the base."""
    is_limited = not is_real and geometry.has_limited_friction(wall, site)
    if is_real or anywhere(is_limited):
        working.given("delta_ratio", "Wall friction as a share of φ", site.delta_ratio)
    if not is_real:
        face = Face(wall.B, 0.0, _bands(geometry.backfill(site, ground, ZERO), "", "", working))
        loads_from = Position("b_fill", working["b_fill"])
        return Plane(
            "", [face], ground, ZERO, loads_from, False, is_limited, _INCLINED if site.is_sloping else HORIZONTAL
        )

    working.compute("eta", "Inclination of the back", "atan((x_back - x_crest)/h_stem)", "°", GEOMETRY)
    crest = Position("H_wall", wall.H)
    foot = Position("t", wall.t)
    faces = [Face(wall.B, wall.t, _bands(geometry.backfill(site, crest, foot), "", "", working), is_inclined=True)]
    if wall.t:
        # The overburden on each face is counted from where the line of that face meets the ground.
        above = faces[0].bands[-1].below
        if site.is_sloping:
            title = "Effective overburden at the end of the base, with the slope"
            working.compute("sigma_t", title, f"{above} + gamma_0*(y_g - H_wall)", "kPa", CLAUSE)
            above = "sigma_t"
        bands = _bands(geometry.backfill(site, foot, ZERO), above, "b", working)
        faces.append(Face(wall.B, 0.0, bands, is_end_of_base=True))
    return Plane("", faces, crest, ZERO, ZERO, True, False, _INCLINED)


def of_stem(wall: Outline[Value], site: Site, whole: Plane, working: Working[Value]) -> Plane:
    """The plane of the stem alone: its real back, or the vertical through the foot of its back, down to the base."""
    foot = Position("t", wall.t)
    if whole.is_real:
        return whole._replace(tag="_stem", faces=whole.faces[:1], bottom=foot, components=HORIZONTAL)
    top = geometry.ground_level("y_s", "the foot of the stem's back", "x_back", site, working)
    face = Face(wall.x_back, wall.t, _bands(geometry.backfill(site, top, foot), "", "s", working))
    # The vertical forces on the stem serve only to find those that are left for the heel.
    components = (*HORIZONTAL, "V") if site.is_sloping and anywhere(wall.heel > 0) else HORIZONTAL
    return Plane("_stem", [face], top, foot, ZERO, False, whole.has_limited_friction, components)


def at_level(y: Value) -> str:
    """A level as the title of a line names it. The lines of arrays are never printed."""
    return f"y = {max(y, 0):.4g} m" if isinstance(y, float | int) else ""


def _bands(strata: list[Stratum], above: str, prefix: str, working: Working[Value]) -> list[Band]:
    """Computes the height of each stratum and the effective overburden at its bottom."""
    place = " on the stem" if prefix == "s" else ""
    bands = []
    for n, stratum in enumerate(strata, start=1):
        height = stratum.height
        if not height.isidentifier():
            working.compute(f"l_{prefix}{n}", f"Height of {stratum.name.lower()}{place}", height, "m", GEOMETRY)
            height = f"l_{prefix}{n}"
        below = f"sigma_{prefix}{n}"
        weight = f"{stratum.effective_formula}*{height}"
        title = f"Effective overburden{place} at {at_level(stratum.bottom.value)}"
        working.compute(below, title, f"{above} + {weight}" if above else weight, "kPa", CLAUSE)
        bands.append(Band(stratum, height, above, below))
        above = below
    return bands
