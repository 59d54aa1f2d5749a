"""Strip and line loads on the fill: where they lie, their weight on the wall's body, and their pressure by elasticity.

Only `at_rest` and `mean` use the elastic pressure. It is Flamant's horizontal stress in a half-space, times the
rigid-wall factor, which is 2 for a wall that does not yield (the method of images). It has no vertical part, and
cohesion does not lessen it.
"""

import math
from typing import NamedTuple

from stanchion.arithmetic import TINY, Value, anywhere, atan, clamp, larger, tan, where
from stanchion_walls.method.geometry import Outline
from stanchion_walls.request.inputs import FillLoad, Site

ELASTIC = "Elastic half-space"

SPILL = 0.25
"""Loads within this share of the wall's height in front of the plane count partly as behind it."""

WIDE_STRIP = 1.0
"""A strip that reaches this many wall heights past the plane is like a surcharge, and none of it spills."""


def part(load: FillLoad, near: Value, far: Value) -> tuple[Value, Value]:
    """How much of a load of intensity 1 lies from `near` to before `far` behind the crest, and its centre."""
    if load.near == load.far:
        return 1.0 * ((near <= load.near) & (load.near < far)), load.near
    start, end = clamp(load.near, near, far), clamp(load.far, near, far)
    return end - start, (start + end) / 2


def spilled(load: FillLoad, offset: Value, H: float) -> tuple[Value, Value]:
    """How much of a load of intensity 1 in front of a vertical counts as behind it, and how far in front that lies.

    A load near the end of the heel spreads past it. Without this, its thrust would jump from nothing to its largest
    within a millimetre, and the narrowest base would be found just on the safe side of the jump.
    """
    share, centre = part(load, offset - SPILL * H, offset)
    is_narrow = load.far - offset < WIDE_STRIP * H - 1e-9
    return is_narrow * share * (1 - (offset - centre) / (SPILL * H)), larger(offset - centre, 0.0)


class Placed(NamedTuple):
    """A load from `near` to `far` behind a vertical. Its `size` is in kN/m for a line, and in kPa for a strip."""

    is_line: bool
    near: Value
    far: Value
    size: Value
    has_spilled: bool = False


def any_present(site: Site, variable_factor: float) -> bool:
    """Whether any strip or line load acts when the variable parts are multiplied by this factor."""
    return any(load.permanent + variable_factor * load.variable > 0 for load in site.fill_loads)


def behind(wall: Outline, site: Site, offset: Value, variable_factor: float, *, spills: bool = True) -> list[Placed]:
    """The loads behind the vertical that is `offset` behind the crest, with the shares that spill past it.

    Each has its permanent part, and `variable_factor` times its variable part.
    """
    found = []
    for load in site.fill_loads:
        size = load.permanent + variable_factor * load.variable
        is_line = load.near == load.far
        near = larger(load.near - offset, 0.0)
        far = larger(load.far - offset, 0.0)
        found.append(Placed(is_line, near, far, size * (load.near >= offset) if is_line else size))
        share, distance = spilled(load, offset, wall.H)
        if spills and anywhere(share > 0):
            found.append(Placed(True, distance, distance, size * share, has_spilled=True))
    return found


class Source(NamedTuple):
    """The part of a load that lies behind a vertical, from `near` to `far` beyond it, and the level it acts from."""

    is_line: bool
    near: Value
    far: Value
    level: Value
    intensity: Value

    def pressure(self, y: float) -> float:
        z = max(self.level - y, 1e-9)
        if self.is_line:
            return float(2 * self.intensity * self.near**2 * z / (self.near**2 + z * z) ** 2)
        return float(
            self.intensity * sum(sign * (math.atan(a / z) - a * z / (a * a + z * z)) for sign, a in self._edges)
        )

    def thrust(self, top: Value, bottom: Value) -> tuple[Value, Value]:
        """The force between two levels, and its moment about y = 0."""
        (upper, upper_moment), (lower, lower_moment) = (self._down_to(self.level - y) for y in (top, bottom))
        force = lower - upper
        return self.intensity * force, self.intensity * (force * self.level - (lower_moment - upper_moment))

    @property
    def _edges(self) -> tuple[tuple[int, Value], ...]:
        return (1, self.far), (-1, self.near)

    def _down_to(self, z: Value) -> tuple[Value, Value]:
        """∫p dz and ∫pz dz from the load's level down, for an intensity of 1."""
        z = larger(z, TINY * TINY)
        if self.is_line:
            a = larger(self.near, TINY)
            return z * z / (a * a + z * z), a * atan(z / a) - a * a * z / (a * a + z * z)
        force = moment = 0.0
        for sign, a in self._edges:
            angle = atan(a / z)
            force = force + sign * z * angle
            moment = moment + sign * (a * a * atan(z / larger(a, TINY)) - z * (a - z * angle)) / 2
        return force, moment


def sources(wall: Outline, site: Site, x: Value, bottom: float, variable_factor: float) -> list[Source]:
    """The loads behind the vertical at x, as they press on an elastic half-space.

    The half-space is level. So on a slope a load is tried at its own level and at the top of the vertical, and stays
    where it pushes harder.
    """
    assert site.rigid_wall_factor
    offset = x - wall.x_crest
    rise = tan(site.beta)
    top = wall.H + offset * rise
    found = []
    for load in behind(wall, site, offset, variable_factor):
        source = Source(load.is_line, load.near, load.far, top, load.size * site.rigid_wall_factor / math.pi)
        if anywhere(rise > 0) and not load.has_spilled:
            raised = source._replace(level=top + rise * (load.near + load.far) / 2)
            is_worse = raised.thrust(top, bottom)[0] > source.thrust(top, bottom)[0]
            source = source._replace(level=where(is_worse, raised.level, top))
        found.append(source)
    return found


def thrust(loads: list[Source], top: Value, bottom: Value) -> tuple[Value, Value]:
    parts = [source.thrust(top, bottom) for source in loads]
    return sum((force for force, _ in parts), 0.0), sum((moment for _, moment in parts), 0.0)


def shaken(site: Site, offset: Value, reach: Value, variable_factor: float) -> Value:
    """The loads within `reach` behind a vertical that is `offset` behind the crest: they move with the wedge."""
    shares = (
        (load.permanent + variable_factor * load.variable, part(load, offset, offset + reach)[0])
        for load in site.fill_loads
    )
    return sum((intensity * share for intensity, share in shares), 0.0)
