"""One combination of factors on one wall: its load cases, and both sides of each check in each.

This is the kernel of all three calculations. The wall's width or the site's soils may be arrays.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from stanchion.working import UNRECORDED, Working
from stanchion_walls import loading
from stanchion_walls.actions import Resultant, resultant
from stanchion_walls.arithmetic import Value
from stanchion_walls.factors import EC7, UNITY, Factors
from stanchion_walls.inputs import Key, Seismic
from stanchion_walls.loading import ABSENT, Case, Push, Wall
from stanchion_walls.pressure import EarthPressure
from stanchion_walls.resistance import DRAINED, SLIDING, UNDRAINED, Ground

CHECKS = {
    "sliding": ("Sliding", SLIDING, "kN/m"),
    "sliding_undrained": ("Sliding, undrained", SLIDING, "kN/m"),
    "bearing": ("Bearing", DRAINED, "kN/m"),
    "bearing_undrained": ("Bearing, undrained", UNDRAINED, "kN/m"),
    "eccentricity": ("Eccentricity", EC7 + "6.5.4", "m"),
    "overturning": ("Overturning", EC7 + "2.4.7.2", "kNm/m"),
}
"""Each one's title, clause and unit."""

_OVERTURNS = ("equ", "traditional", "seismic")


class Sides(NamedTuple):
    """demand ≤ capacity, with the lines that lead to the capacity. There is none where it is not positive."""

    demand: Value
    capacity: Value
    lines: Working


class Loaded(NamedTuple):
    """A load case. `resisted` is what enters the resistances: in DA2* the characteristic resultant.

    `lines` holds the working of the earth pressure and then of the resultant, and in DA2* both again without factors.
    """

    case: Case
    design: Resultant
    resisted: Resultant
    checks: dict[str, Sides]
    lines: tuple[Working, ...]


class Combination:
    """`out_of_scope` says where the method does not hold; the load cases mean nothing there."""

    def __init__(
        self, name: str, wall: Wall, key: Key | None, factors: Factors, seismic: Seismic | None, working: Working
    ) -> None:
        self.name, self.wall, self.factors, self._working = name, wall, factors, working
        self.seismic = seismic = seismic if name == "seismic" else None
        self._pushes: dict[tuple[float, str], tuple[Push, Working]] = {}
        self.cases: list[Loaded] = []
        self.ground: Ground | None = None
        self.too_steep: Value = False
        self.reason = _seismic_limit(wall) if seismic else None
        self.out_of_scope: Value = self.reason is not None
        if self.out_of_scope:
            return
        self._pressure = EarthPressure(wall.plane, wall.site, factors, seismic, working)
        if name != "equ":
            self.ground = Ground(wall, key, factors, has_passive=seismic is None, working=working)
        self.cases = [self._load(case) for case in wall.cases(factors, seismic)]
        for pushed, _ in self._pushes.values():
            self.too_steep = self.too_steep | pushed.earth.too_steep
        self.out_of_scope = self.too_steep | (self._pressure.steepest_lean >= math.pi / 2 - 1e-9)

    def variable_factor(self, case: Case) -> float:
        return 0.0 if case.fill == ABSENT else self.factors.Q / self.factors.G

    def push(self, case: Case) -> Push:
        """On the wall's plane, as this case has it."""
        return self._push(self.variable_factor(case), "q_G" if case.fill == ABSENT else "q_G + q_Q*gamma_Q/gamma_G")[0]

    def _push(self, variable: float, formula: str) -> tuple[Push, Working]:
        if (variable, formula) not in self._pushes:
            lines = self._lines()
            pushed = loading.push(self.wall, self._pressure, variable, self.seismic, lines, formula)
            self._pushes[variable, formula] = pushed, lines
        return self._pushes[variable, formula]

    def _lines(self) -> Working:
        return Working() if self._working.recording else UNRECORDED

    def _load(self, case: Case) -> Loaded:
        wall, factors, k_h, B = self.wall, self.factors, self.seismic.k_h if self.seismic else 0.0, self.wall.outline.B
        is_absent, lines = case.fill == ABSENT, self._lines()
        pushed, push_lines = self._push(self.variable_factor(case), "q_G" if is_absent else "q_G + q_Q*gamma_Q/gamma_G")
        design = resisted = resultant(loading.terms(wall, pushed, case, factors, k_h), B, lines)
        pushes: tuple[Working, ...] = (push_lines, lines)
        k = ""
        if self.name == "da2_star":
            pushed, plain_push_lines = self._push(0.0, "q_G") if is_absent else self._push(1.0, "q_G + q_Q")
            plain_lines, k = self._lines(), "_k"
            resisted = resultant(loading.terms(wall, pushed, case, UNITY, k_h, named=False), B, plain_lines, k)
            pushes += (plain_push_lines, plain_lines)
        checks = self._on_the_ground(self.ground, design, resisted, k) if self.ground else {}
        if self.name in _OVERTURNS:
            own = self._lines()
            capacity = own.step(
                "M_Rd",
                "Resistance to overturning",
                "M_stb/gamma_R_over",
                design.M_stb / factors.R_over,
                "kNm/m",
                CHECKS["overturning"][1],
            )
            checks["overturning"] = Sides(design.M_dst, capacity, own)
        return Loaded(case, design, resisted, checks, pushes)

    def _on_the_ground(self, ground: Ground, design: Resultant, resisted: Resultant, k: str) -> dict[str, Sides]:
        rests = design.V > 0 if resisted is design else (design.V > 0) & (resisted.V > 0)

        def sides(demand: Value, resistance: Callable[[Resultant, str, Working], Value]) -> Sides:
            lines = self._lines() if self._working.recording and rests else UNRECORDED
            return Sides(demand, resistance(resisted, k, lines) * rests, lines)

        checks = {"sliding": sides(design.H, ground.sliding)}
        if ground.has_undrained:
            checks["sliding_undrained"] = sides(design.H, ground.sliding_undrained)
        checks["bearing"] = sides(design.V, ground.bearing)
        if ground.has_undrained:
            checks["bearing_undrained"] = sides(design.V, ground.bearing_undrained)
        return checks | {"eccentricity": sides(abs(resisted.e), self._largest_eccentricity)}

    def _largest_eccentricity(self, load: Resultant, k: str, working: Working) -> Value:
        limit = self.factors.e_limit * self.wall.outline.B
        return working.step("e_max", "Largest eccentricity", "e_limit*B", limit, "m", CHECKS["eccentricity"][1])


def _seismic_limit(wall: Wall) -> str | None:
    if wall.site.water_behind > 0:
        return "The seismic case does not cover water above the base's underside."
    if wall.site.method in ("at_rest", "mean"):
        return "The seismic case covers active pressure only, not a wall that cannot yield."
    return None
