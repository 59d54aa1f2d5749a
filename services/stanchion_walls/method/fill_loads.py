"""Loads on the fill: their sizes, and the parts of strip and line loads that lie over the base or behind a plane.

Distances are measured from the crest's back edge, in m. The rules for spreading a load are Stanchion's own.
"""

from typing import NamedTuple

from stanchion.arithmetic import Condition, Value, anywhere, larger
from stanchion.working import Piecewise, Working
from stanchion_walls.method.geometry import Position
from stanchion_walls.method.given import unstated
from stanchion_walls.request.inputs import FillLoad, Site


class VariableLoads(NamedTuple):
    """How the variable loads on the fill enter a thrust. `factor` multiplies them, and `suffix` ends its symbols.

    The suffix is `_G` without these loads and `_k` for their characteristic values. With no suffix the factor is
    γ_Q/γ_G, because the whole thrust is multiplied by γ_G afterwards.
    """

    suffix: str
    factor: float

    def total(self, permanent: str, variable: str) -> str:
        """The formula of a load from the symbols of its two parts. A part that the load lacks is an empty string."""
        if not variable or self.suffix == "_G":
            return permanent or "0"
        variable = variable if self.suffix == "_k" else f"{variable}*gamma_Q/gamma_G"
        return f"{permanent} + {variable}" if permanent else variable

    def surcharge(self, site: Site) -> str:
        """The formula of the uniform surcharge, in kPa."""
        return self.total("q_G", "q_Q" if anywhere(site.q_Q > 0) else "")

    def size(self, load: FillLoad) -> str:
        """The formula of a strip or line load. It can stand as a factor of a product."""
        permanent = f"G_{load.tag}" if load.permanent else ""
        variable = f"Q_{load.tag}" if load.variable else ""
        return f"({self.total(permanent, variable)})"


NONE_GIVEN = VariableLoads("", 0.0)
LEFT_OUT = VariableLoads("_G", 0.0)
CHARACTERISTIC = VariableLoads("_k", 1.0)


class LoadPart(NamedTuple):
    """The formulas of the force of a load's part in kN/m, and of its centre's distance. They hold if it `exists`."""

    exists: Condition
    force: str
    centre: str

    @property
    def force_or_zero(self) -> Piecewise:
        """The formula of the force in every case."""
        return Piecewise(self.exists, self.force, "0")


class PlacedLoad(NamedTuple):
    """A load from `near` to `far` behind a vertical. `size` is in kN/m for a line, and kPa for a strip."""

    is_line: bool
    near: Value
    far: Value
    size: Value
    is_spread: bool = False


def any_present(site: Site, variable_factor: float) -> bool:
    """Whether any strip or line load acts when the variable parts are multiplied by this factor."""
    return any(load.permanent + variable_factor * load.variable > 0 for load in site.fill_loads)


def part_between(load: FillLoad, size: str, start: Position, end: Position) -> LoadPart:
    """The part of a load that lies between two distances. A line load at `start` counts, but one at `end` does not."""
    if load.is_line:
        return LoadPart((start.value <= load.near) & (load.near < end.value), size, f"a_{load.tag}")
    near = f"a_{load.tag}" if start.formula == "0" else f"max(a_{load.tag}, {start.formula})"
    far = f"min(a_far_{load.tag}, {end.formula})"
    exists = (load.near < end.value) & (start.value < load.far) & (start.value < end.value)
    return LoadPart(exists, f"{size}*({far} - {near})", f"({near} + {far})/2")


def spread_past(load: FillLoad, size: str, plane: Position, H: float) -> LoadPart:
    """The share of a load in front of a plane that counts as behind it. The share grows linearly over the last H/4.

    Without this rule, the thrust would jump within a millimetre at the end of the heel, and sizing would stop just on
    the safe side of that jump. A strip that reaches H or more past the plane is like a surcharge, and does not spread.
    """
    part = part_between(load, size, Position(f"{plane.formula} - H_wall/4", plane.value - H / 4), plane)
    is_narrow = load.far - plane.value < H - 1e-9
    force = f"{part.force}*(1 - 4*({plane.formula} - {part.centre})/H_wall)"
    return LoadPart(part.exists & is_narrow, force, part.centre)


def loads_behind(
    site: Site, plane: Position, variable: VariableLoads, working: Working[Value], *, spreads: bool = True
) -> list[PlacedLoad]:
    """The strip and line loads behind a plane. A share that spreads past it is a line load at its mirrored distance."""
    placed = []
    for load in site.fill_loads:
        size = unstated(Piecewise(not load.is_line or load.near >= plane.value, variable.size(load), "0"), working)
        near = larger(load.near - plane.value, 0.0)
        far = larger(load.far - plane.value, 0.0)
        placed.append(PlacedLoad(load.is_line, near, far, size))
        share = spread_past(load, variable.size(load), plane, float(working["H_wall"]))
        if spreads and anywhere(share.exists):
            distance = larger(plane.value - unstated(share.centre, working), 0.0)
            placed.append(PlacedLoad(True, distance, distance, unstated(share.force_or_zero, working), is_spread=True))
    return placed
