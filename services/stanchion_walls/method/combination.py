"""One combination of factors on one wall: its load cases, and both sides of each check in each.

This is the kernel of all three calculations. The wall's width or the site's soils may be arrays.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from stanchion.arithmetic import Value, atan, tan
from stanchion.engineering.standards import EC7
from stanchion.results import utilisation
from stanchion.working import UNRECORDED, Working, rows_of
from stanchion_walls.method import wall as loading
from stanchion_walls.method.actions import Resultant, Term, resultant
from stanchion_walls.method.factors import UNITY, Factors
from stanchion_walls.method.geometry import Plane
from stanchion_walls.method.pressure.diagram import EarthPressure, quakes
from stanchion_walls.method.resistance.bearing import DRAINED, INERTIA, UNDRAINED, Ground, Shaking
from stanchion_walls.method.resistance.passive import SLIDING, Passive
from stanchion_walls.method.wall import ABSENT, ACTIVE, OWN, Case, Push, Wall
from stanchion_walls.request.inputs import Key, Seismic

CHECKS = {
    "sliding": ("Sliding", SLIDING, "kN/m"),
    "sliding_undrained": ("Sliding, undrained", SLIDING, "kN/m"),
    "bearing": ("Bearing", DRAINED, "kN/m"),
    "bearing_undrained": ("Bearing, undrained", UNDRAINED, "kN/m"),
    "bearing_inertia": ("Bearing with the inertia of the soil", INERTIA, "kN/m"),
    "bearing_undrained_inertia": ("Undrained bearing with the inertia of the soil", INERTIA, "kN/m"),
    "eccentricity": ("Eccentricity", f"{EC7} 6.5.4", "m"),
    "overturning": ("Overturning", f"{EC7} 2.4.7.2", "kNm/m"),
    "joint_sliding": ("Sliding in a joint", SLIDING, "kN/m"),
    "joint_eccentricity": ("Eccentricity in a joint", f"{EC7} 6.5.4", "m"),
}
"""Each one's title, clause and unit."""

WITH_INERTIA = ("bearing_inertia", "bearing_undrained_inertia")
"""A result does not list these checks. `scope.with_soil_inertia` withholds its pass where one of them fails."""

_OVERTURNS = ("equ", "traditional", "seismic")


class Sides(NamedTuple):
    """demand ≤ capacity, with the lines that lead to the capacity. There is none where it is not positive."""

    demand: Value
    capacity: Value
    lines: Working


class Loaded(NamedTuple):
    """A load case. `resisted` is what enters the resistances: in DA2* the characteristic resultant.

    `design` is the sum of `terms`, which hold `pushed`. In DA2*, `plain` has both again without factors.
    """

    case: Case
    design: Resultant
    resisted: Resultant
    checks: dict[str, Sides]
    pushed: Push
    terms: list[Term]
    plain: tuple[Push, list[Term]] | None


class Combination:
    """`out_of_scope` says where the method does not hold; the load cases mean nothing there.

    Two combinations with equal `strengths` have the same coefficients, and with equal `actions` the same design forces.
    """

    def __init__(
        self, name: str, wall: Wall, key: Key | None, factors: Factors, seismic: Seismic | None, recording: bool
    ) -> None:
        self.name, self.wall, self.factors, self._is_recording = name, wall, factors, recording
        self.seismic = seismic = seismic if name == "seismic" else None
        self.strengths = factors.phi, factors.c
        self.actions = self.strengths, seismic, factors.G, factors.G_wall, factors.G_fav, factors.Q, factors.Q_wall
        self.coefficient_lines = self._lines()
        self._pressures: dict[str, EarthPressure] = {}
        self.cases: list[Loaded] = []
        self.ground: Ground | None = None
        self.too_steep: Value = False
        self.reason = _seismic_limit(wall, factors, seismic) if seismic else None
        self.out_of_scope: Value = self.reason is not None
        if self.out_of_scope:
            return
        self._pressures[OWN] = EarthPressure(wall.plane, wall.site, factors, seismic, self.coefficient_lines)
        for diagram in wall.diagrams[1:]:
            self._add_pressure(diagram, self.coefficient_lines)
        if name != "equ" and wall.joint_friction is None:
            self.ground = Ground(wall, key, factors, has_passive=seismic is None, working=self._lines())
        self.cases = [self._load(case) for case in wall.cases(factors, seismic)]
        for pushed in {id(loaded.pushed): loaded.pushed for loaded in self.cases}.values():
            self.too_steep = self.too_steep | pushed.too_steep
        self.out_of_scope = self.too_steep | (self._pressures[OWN].steepest_lean >= math.pi / 2 - 1e-9)

    @property
    def passive(self) -> Passive | None:
        return self.ground.passive if self.ground else None

    @property
    def fully_loaded(self) -> Push:
        """The request's own diagram on the wall's plane, with the variable loads."""
        return self._push(True, OWN, self.factors.Q / self.factors.G, "")

    @property
    def is_pushed_into_fill(self) -> Value:
        """Where crest forces make the net horizontal force point into the fill in some load case."""
        found: Value = False
        for loaded in self.cases if self.wall.crest else ():
            found = found | (loaded.design.H < 0)
        return found

    @staticmethod
    def worst_case(check: str, cases: list[Loaded]) -> Loaded:
        """The one among these cases in which a check has its highest utilisation."""
        if len(cases) == 1:
            return cases[0]
        return max(cases, key=lambda loaded: utilisation(*loaded.checks[check][:2]))

    def active_crack(self, has_variable: bool) -> float:
        """The depth of the crack once the fill yields, as it does in a slip, whatever the method of earth pressure."""
        if not self.wall.site.layers[0].soil.c:
            return 0.0
        diagram = OWN if self.wall.site.is_active else ACTIVE
        if diagram not in self._pressures:
            self._add_pressure(diagram, UNRECORDED)
        return float(self._push(has_variable, diagram, self.factors.Q / self.factors.G, "").crack)

    def push_on(self, plane: Plane, variable: float, suffix: str, diagram: str) -> Push:
        """Combinations with the same design strengths and the same factor on the variable loads share it."""
        key = plane is self.wall.plane, self.strengths, self.seismic, variable, suffix, diagram
        if key not in self.wall.pushes:
            k_h = self.seismic.k_h if self.seismic else None
            pressure = self._pressures[diagram]
            self.wall.pushes[key] = loading.push(self.wall, plane, pressure, variable, suffix, diagram, k_h)
        return self.wall.pushes[key]

    def _add_pressure(self, diagram: str, working: Working) -> None:
        """Only the coefficients that `working` lacks are added to it."""
        lines = working.for_cases()
        site = loading.site_for(diagram, self.wall.site)
        self._pressures[diagram] = EarthPressure(self.wall.plane, site, self.factors, self.seismic, lines)
        stated = {row[1] for row in rows_of(working)}
        for _, symbol, title, formula, value, unit, clause, _ in rows_of(lines):
            working.step(symbol, title, formula, value, unit, clause, symbol not in stated)

    def _push(self, has_variable: bool, diagram: str, variable: float, suffix: str) -> Push:
        """On the wall's plane."""
        if not self.wall.has_variable:
            return self.push_on(self.wall.plane, 0.0, "", diagram)
        if not has_variable:
            return self.push_on(self.wall.plane, 0.0, "_G", diagram)
        return self.push_on(self.wall.plane, variable, suffix, diagram)

    def _lines(self) -> Working:
        return Working() if self._is_recording else UNRECORDED

    def _load(self, case: Case) -> Loaded:
        wall, factors, k_h, B = self.wall, self.factors, self.seismic.k_h if self.seismic else 0.0, self.wall.outline.B
        pushed = self._push(case.fill != ABSENT, case.diagram, factors.Q / factors.G, "")
        terms = loading.terms(wall, pushed, case, factors, k_h)
        design = resisted = resultant(terms, B)
        plain, k = None, ""
        if self.name == "da2_star":
            unfactored = self._push(case.fill != ABSENT, case.diagram, 1.0, k := "_k")
            plain = unfactored, loading.terms(wall, unfactored, case, UNITY, k_h, named=False)
            resisted = resultant(plain[1], B)
        checks = {} if self.name == "equ" else self._underneath(design, resisted, k, case.g)
        if self.name in _OVERTURNS and wall.joint_friction is None:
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
        return Loaded(case, design, resisted, checks, pushed, terms, plain)

    def _underneath(self, design: Resultant, resisted: Resultant, k: str, g: float | None) -> dict[str, Sides]:
        """The checks of what the wall stands on: the ground, or a joint. `g` is the seismic factor on gravity."""
        rests = design.V > 0 if resisted is design else (design.V > 0) & (resisted.V > 0)

        def sides(demand: Value, resistance: Callable[[Resultant, str, Working], Value]) -> Sides:
            lines = self._lines() if self._is_recording and rests else UNRECORDED
            return Sides(demand, resistance(resisted, k, lines) * rests, lines)

        ground = self.ground
        if ground is None:
            # Crest forces can push the top of a stem into the fill. Friction alone must then hold it.
            shear = abs(design.H) if self.wall.crest else design.H
            return {
                "joint_sliding": sides(shear, self._joint_friction),
                "joint_eccentricity": sides(abs(resisted.e), self._largest_eccentricity),
            }
        checks = {"sliding": sides(design.H, ground.sliding)}
        if ground.has_undrained:
            checks["sliding_undrained"] = sides(design.H, ground.sliding_undrained)
        checks["bearing"] = sides(design.V, ground.bearing)
        if ground.has_undrained:
            checks["bearing_undrained"] = sides(design.V, ground.bearing_undrained)
        if self.seismic and g:
            shaking = Shaking(self.seismic.k_h, g)
            checks["bearing_inertia"] = sides(design.V, partial(ground.bearing, shaking=shaking))
            if ground.has_undrained:
                undrained = partial(ground.bearing_undrained, shaking=shaking)
                checks["bearing_undrained_inertia"] = sides(design.V, undrained)
        return checks | {"eccentricity": sides(abs(resisted.e), self._largest_eccentricity)}

    def _joint_friction(self, load: Resultant, k: str, working: Working) -> Value:
        R = load.V * self.wall.joint_friction / (self.factors.phi * self.factors.R_h)
        return working.step("R_h", "Resistance to sliding", f"V{k}*mu_j/(gamma_phi*gamma_R_h)", R, "kN/m", SLIDING)

    def _largest_eccentricity(self, load: Resultant, k: str, working: Working) -> Value:
        limit = self.factors.e_limit * self.wall.outline.B
        return working.step("e_max", "Eccentricity allowed", "e_limit*B", limit, "m", CHECKS["eccentricity"][1])


def _seismic_limit(wall: Wall, factors: Factors, seismic: Seismic) -> str | None:
    if wall.site.water_behind > 0:
        return "The seismic case does not cover water above the base's underside."
    if not wall.site.is_active:
        return "The seismic case covers active pressure only, not a wall that cannot yield."
    tilt = wall.site.beta + max(quakes(seismic).values())
    phi = atan(tan(min(layer.soil.phi for layer in wall.site.layers)) / factors.phi)
    if tilt > phi + 1e-9:
        return (
            f"The slope and the seismic angle add up to {math.degrees(tilt):.4g}°, which exceeds the fill's design "
            f"friction angle of {math.degrees(phi):.4g}°. The fill itself slides in the earthquake."
        )
    return None
