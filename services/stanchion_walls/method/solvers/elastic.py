"""The pressure of strip and line loads by elasticity, for the methods `at_rest` and `mean`.

It is Flamant's horizontal stress in a half-space, times the rigid-wall factor. That factor is 2 for a wall that does
not yield (the method of images). The pressure has no vertical part, and cohesion does not reduce it.
"""

import math
from typing import NamedTuple

from stanchion.arithmetic import TINY, Value, atan, larger, where
from stanchion.working import Working
from stanchion_walls.method import fill_loads, geometry
from stanchion_walls.method.fill_loads import VariableLoads
from stanchion_walls.method.geometry import Outline, Position
from stanchion_walls.request.inputs import Site

METHOD = "Elastic half-space"


class Source(NamedTuple):
    """A load from `near` to `far` behind a vertical, which acts at `level`. `intensity` is its size times f/π."""

    is_line: bool
    near: Value
    far: Value
    level: Value
    intensity: Value

    def pressure(self, y: float) -> float:
        """The horizontal pressure on one wall at the level y, in kPa."""
        z = max(float(self.level) - y, 1e-9)
        if self.is_line:
            return float(2 * self.intensity * self.near**2 * z / (self.near**2 + z * z) ** 2)
        far, near = (atan(a / z) - a * z / (a * a + z * z) for a in (self.far, self.near))
        return float(self.intensity * (far - near))

    def thrust(self, top: Value, bottom: Value) -> tuple[Value, Value]:
        """The horizontal force between two levels in kN/m, and its moment about the lower level in kNm/m."""
        upper, upper_moment = self._down_to(self.level - top)
        lower, lower_moment = self._down_to(self.level - bottom)
        force = lower - upper
        return self.intensity * force, self.intensity * (force * (self.level - bottom) - (lower_moment - upper_moment))

    def _down_to(self, z: Value) -> tuple[Value, Value]:
        """∫p dz and ∫pz dz from the load's level down to the depth z, for an intensity of 1."""
        z = larger(z, TINY * TINY)
        if self.is_line:
            a = larger(self.near, TINY)
            return z * z / (a * a + z * z), a * atan(z / a) - a * a * z / (a * a + z * z)
        force: Value = 0.0
        moment: Value = 0.0
        for sign, a in ((1, self.far), (-1, self.near)):
            angle = atan(a / z)
            force = force + sign * z * angle
            moment = moment + sign * (a * a * atan(z / larger(a, TINY)) - z * (a - z * angle)) / 2
        return force, moment


def sources(
    wall: Outline[Value], site: Site, plane: Position, bottom: Value, variable: VariableLoads, working: Working[Value]
) -> list[Source]:
    """The loads behind the vertical that lies at the distance `plane` from the crest and ends at the level `bottom`.

    The half-space is level. So on a slope, a load is tried at its own level and at the top of the vertical. It stays
    where it pushes harder.
    """
    assert site.rigid_wall_factor
    top = geometry.ground(wall, site, wall.x_crest + plane.value)
    found = []
    for load in fill_loads.loads_behind(site, plane, variable, working):
        source = Source(load.is_line, load.near, load.far, top, load.size * site.rigid_wall_factor / math.pi)
        if site.is_sloping and not load.is_spread:
            raised = source._replace(level=top + site.tan_beta * (load.near + load.far) / 2)
            is_worse = raised.thrust(top, bottom)[0] > source.thrust(top, bottom)[0]
            source = source._replace(level=where(is_worse, raised.level, top))
        found.append(source)
    return found


def thrust(loads: list[Source], top: Value, bottom: Value) -> tuple[Value, Value]:
    """The force of all loads between two levels in kN/m, and its moment about the lower level in kNm/m."""
    parts = [source.thrust(top, bottom) for source in loads]
    return sum((force for force, _ in parts), 0.0), sum((moment for _, moment in parts), 0.0)
