"""One combination of partial factors on one wall: its load cases, and both sides of each check in each case.

All three calculations use it. The width of the wall or the soils of the site may be arrays.
"""

from collections.abc import Callable
from typing import NamedTuple

from stanchion.arithmetic import Condition, Value, anywhere, everywhere, magnitude, where
from stanchion.engineering.standards import EC7
from stanchion.results import utilisation
from stanchion.working import Working
from stanchion_walls.method import factors, fill_loads, given, load_cases
from stanchion_walls.method.actions import Resultant, resultant
from stanchion_walls.method.fill_loads import VariableLoads
from stanchion_walls.method.load_cases import ABSENT, ACTIVE, OWN, LoadCase
from stanchion_walls.method.pressure.coefficients import ANGLE_TOLERANCE, EarthPressure, design_angle
from stanchion_walls.method.pressure.plane import Plane
from stanchion_walls.method.pressure.thrust import Thrust, thrust
from stanchion_walls.method.resistance import bearing, sliding
from stanchion_walls.method.wall import Wall

ECCENTRICITY = f"{EC7} 6.5.4"
OVERTURNING = f"{EC7} 2.4.7.2"

WITH_SOIL_INERTIA = ("bearing_inertia", "bearing_undrained_inertia")
"""A result does not list these checks, but it cannot pass if one of them fails."""

_CHECKS_OVERTURNING = ("equ", "traditional", "seismic")


class Sides(NamedTuple):
    """The two sides of demand ≤ capacity, with the lines of the capacity. A capacity of 0 or less is none."""

    demand: Value
    capacity: Value
    lines: Working[Value]


class ThrustOnPlane(NamedTuple):
    """A thrust, with what tells it from the other thrusts of its combination."""

    plane: Plane
    variable: VariableLoads
    diagram: str
    thrust: Thrust


class Loading(NamedTuple):
    """The resultant of a load case, with the thrust that it contains and with its own lines."""

    earth: ThrustOnPlane
    resultant: Resultant
    lines: Working[Value]


class SolvedCase(NamedTuple):
    """A load case with its checks. `resisted` enters the resistances: in DA2* it is `design` without the factors."""

    case: LoadCase
    design: Loading
    resisted: Loading
    checks: dict[str, Sides]

    def utilisation(self, check: str) -> float:
        """The demand of a check of one wall over its capacity. It is infinite without a capacity."""
        demand, capacity, _ = self.checks[check]
        return float(utilisation(demand, capacity))


class Combination:
    """Solves the load cases of one combination. They mean nothing where it is `out_of_scope`.

    Two combinations with equal `strengths` have the same coefficients. With equal `actions` they also have the same
    design forces. `symbols` gathers what the load cases need from the other workings, and is never printed.
    """

    def __init__(self, name: str, wall: Wall) -> None:
        self.name = name
        self.wall = wall
        self.factors = chosen = factors.factors_of(name, wall.design)
        self.quakes = wall.quakes if name == "seismic" else ()
        self.strengths = (chosen.phi, chosen.c)
        self.actions = (self.strengths, self.quakes, chosen.G, chosen.G_wall, chosen.G_fav, chosen.Q, chosen.Q_wall)
        self.has_foundation = name != "equ" and not wall.stands_on_joint
        self.diagrams = load_cases.diagrams_of(wall)
        self.cases: list[SolvedCase] = []
        self.too_steep: Condition = False
        self.passive: list[str] = []
        self._factored_loads = VariableLoads("", chosen.Q / chosen.G)
        self._pressures: dict[str, EarthPressure] = {}
        self._thrusts: dict[str, ThrustOnPlane] = {}

        self.symbols = given.gathered(wall.working)
        self.factor_lines = self.symbols.for_cases()
        self.foundation_lines = self.symbols.for_cases()
        self.passive_lines = self.symbols.for_cases()
        factors.state_factors(name, wall.design, _factors_needed(wall), self.factor_lines)
        self.symbols.extend(self.factor_lines)

        self.seismic_limit = self._seismic_limit()
        self.out_of_scope: Condition = self.seismic_limit is not None
        if not self.seismic_limit:
            self.out_of_scope = self.pressure(OWN).steepest_lean >= 90 - ANGLE_TOLERANCE
        if everywhere(self.out_of_scope):
            return
        if self.has_foundation:
            self._solve_foundation()
        if name != "equ":
            self._eccentricity_lines = self.symbols.for_cases()
            self._e_max = eccentricity_limit(self._eccentricity_lines)
        self.cases = [self._solve(case) for case in load_cases.load_cases(wall, chosen, self.quakes, self.diagrams)]
        for found in self._thrusts.values():
            if found.variable.suffix != "_k":
                self.too_steep = self.too_steep | found.thrust.too_steep
        self.out_of_scope = self.out_of_scope | self.too_steep

    @property
    def is_pushed_into_fill(self) -> Condition:
        """Whether crest forces make the net horizontal force point into the fill in some load case."""
        is_pushed: Condition = False
        for solved in self.cases if self.wall.site.crest else ():
            is_pushed = is_pushed | (solved.design.resultant.H < 0)
        return is_pushed

    def pressure(self, diagram: str) -> EarthPressure:
        """The coefficients of earth pressure for one diagram."""
        if diagram not in self._pressures:
            site = load_cases.site_for(diagram, self.wall.site)
            self._pressures[diagram] = EarthPressure(self.wall.plane, site, self.quakes, self.symbols.for_cases())
            self.symbols.extend(self._pressures[diagram].lines)
        return self._pressures[diagram]

    def variable_loads(self, are_present: bool, *, is_factored: bool = True) -> VariableLoads:
        """How the variable loads on the fill enter a thrust of this combination."""
        if not self.wall.has_variable_loads:
            return fill_loads.NONE_GIVEN
        if not are_present:
            return fill_loads.LEFT_OUT
        return self._factored_loads if is_factored else fill_loads.CHARACTERISTIC

    def thrust_on(self, plane: Plane, variable: VariableLoads, diagram: str) -> ThrustOnPlane:
        """The thrust before γ_G. Combinations share it if their strengths and their variable loads are the same."""
        tag = plane.tag + variable.suffix + diagram
        if tag not in self._thrusts:
            pressure = self.pressure(diagram)
            shared = self.wall.thrusts
            key = (tag, self.strengths, self.quakes, variable)
            if key not in shared:
                shared[key] = thrust(self.wall.outline, plane, pressure, variable, tag, self.symbols.for_cases())
            self._thrusts[tag] = ThrustOnPlane(plane, variable, diagram, shared[key])
            self.symbols.extend(shared[key].lines)
        return self._thrusts[tag]

    def active_crack(self, has_variable_loads: bool) -> float:
        """The depth of the crack in m once the fill yields, as it does in a slip, whatever the method of pressure."""
        site = self.wall.site
        if not site.layers[0].soil.c:
            return 0.0
        variable = self.variable_loads(has_variable_loads)
        return float(self.thrust_on(self.wall.plane, variable, OWN if site.is_active else ACTIVE).thrust.crack)

    def _seismic_limit(self) -> str | None:
        """Why the pseudo-static method does not hold for this combination, if it does not."""
        site = self.wall.site
        if not self.quakes:
            return None
        if site.water_behind > 0:
            return "The seismic check does not cover water above the underside of the base."
        if not site.is_active:
            return "The seismic check covers only the active pressure. It does not cover a wall that cannot yield."
        tilt = float(site.beta) + max(quake.theta for quake in self.quakes)
        weakest = min(float(layer.soil.phi) for layer in site.layers)
        phi = float(given.unstated(design_angle("phi", self.symbols), self.symbols, phi=weakest))
        if tilt > phi + ANGLE_TOLERANCE:
            return (
                f"The slope and the seismic angle add up to {tilt:.4g}°, which exceeds the fill's design friction "
                f"angle of {phi:.4g}°. The fill itself slides in the earthquake."
            )
        return None

    def _solve_foundation(self) -> None:
        """Seismic checks have no passive resistance, and they ignore the key."""
        wall = self.wall
        bearing.foundation_values(wall.site, self.foundation_lines)
        sliding.base_friction(self.foundation_lines)
        self.symbols.extend(self.foundation_lines)
        if wall.site.passive and not self.quakes:
            sliding.passive_resistance(wall.site, self.passive_lines)
            self.passive.append("R_p")
        if wall.design.shape.key and not self.quakes:
            sliding.key_resistance(wall, wall.design.shape.key, self.variable_loads(True), self.passive_lines)
            self.passive.append("R_key")
        self.symbols.extend(self.passive_lines)

    def _solve(self, case: LoadCase) -> SolvedCase:
        design = self._loading(case, is_factored=True)
        resisted = self._loading(case, is_factored=False) if self.name == "da2_star" else design
        checks = {} if self.name == "equ" else self._checks_underneath(case, design.resultant, resisted)
        if self.name in _CHECKS_OVERTURNING and not self.wall.stands_on_joint:
            lines = design.lines.for_cases()
            checks["overturning"] = Sides(design.resultant.M_dst, overturning_resistance(lines), lines)
        return SolvedCase(case, design, resisted, checks)

    def _loading(self, case: LoadCase, *, is_factored: bool) -> Loading:
        variable = self.variable_loads(case.fill != ABSENT, is_factored=is_factored)
        earth = self.thrust_on(self.wall.plane, variable, case.diagram)
        terms = load_cases.terms(self.wall, earth.thrust, case)
        lines = self.symbols.for_cases()
        return Loading(earth, resultant(terms, lines, "" if is_factored else "_k"), lines)

    def _checks_underneath(self, case: LoadCase, design: Resultant, resisted: Loading) -> dict[str, Sides]:
        """The checks of the ground or the joint under the wall. Neither resists a wall that does not press on it."""
        load = resisted.resultant
        presses = design.V > 0 if load is design else (design.V > 0) & (load.V > 0)
        always_presses = everywhere(presses)

        def sides(demand: Value, resistance: Callable[..., Value], *options: object) -> Sides:
            lines = resisted.lines.for_cases()
            if always_presses:
                return Sides(demand, resistance(load, lines, *options), lines)
            capacity = resistance(load, lines, *options) if anywhere(presses) else 0.0
            return Sides(demand, where(presses, capacity, 0.0), lines)

        eccentricity = Sides(magnitude(load.e), where(presses, self._e_max, 0.0), self._eccentricity_lines)
        if self.wall.stands_on_joint:
            # Crest forces can push the top of a stem into the fill. Friction alone must then hold it.
            shear = magnitude(design.H) if self.wall.site.crest else design.H
            return {"joint_sliding": sides(shear, sliding.joint_resistance), "joint_eccentricity": eccentricity}
        is_undrained = self.wall.site.c_u is not None
        checks = {"sliding": sides(design.H, sliding.drained_resistance, self.passive)}
        if is_undrained:
            checks["sliding_undrained"] = sides(design.H, sliding.undrained_resistance, self.passive)
        checks["bearing"] = sides(design.V, bearing.drained_resistance)
        if is_undrained:
            checks["bearing_undrained"] = sides(design.V, bearing.undrained_resistance)
        if case.quake:
            checks["bearing_inertia"] = sides(design.V, bearing.drained_resistance, case.quake)
        if case.quake and is_undrained:
            checks["bearing_undrained_inertia"] = sides(design.V, bearing.undrained_resistance, case.quake)
        checks["eccentricity"] = eccentricity
        return checks


def eccentricity_limit(working: Working[Value]) -> Value:
    """The largest eccentricity that is allowed on the base or in a joint, in m (6.5.4)."""
    return working.compute("e_max", "Eccentricity allowed", "e_limit*B", "m", ECCENTRICITY)


def overturning_resistance(working: Working[Value]) -> Value:
    """The design moment that resists overturning about the toe, in kNm/m (2.4.7.2)."""
    return working.compute("M_Rd", "Resistance to overturning", "M_stb/gamma_R_over", "kNm/m", OVERTURNING)


def worst_case(check: str, cases: list[SolvedCase]) -> SolvedCase:
    """The load case of one wall in which a check has its highest utilisation."""
    return max(cases, key=lambda solved: solved.utilisation(check))


def _factors_needed(wall: Wall) -> list[str]:
    """The subscripts of the factors that act on this wall. Slip circles state their own."""
    site = wall.site
    is_needed = {
        "Q": wall.has_variable_loads,
        "Q_wall": site.crest is not None,
        "cu": site.c_u is not None,
        "R_v": not wall.stands_on_joint,
        "R_e": site.passive or wall.design.shape.key is not None,
        "R_slip": False,
        "R_over": not wall.stands_on_joint,
    }
    return [subscript for subscript in factors.SYMBOLS if is_needed.get(subscript, True)]
