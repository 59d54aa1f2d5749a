"""Overall stability: a given or a searched slip circle for each combination (EN 1997-1 11.5.1).

Each check takes the least factor of safety over the states of the ground: with and without the variable loads, with
and without the tension crack, and in an earthquake for both factors on gravity.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import Value
from stanchion.calculation import Progress
from stanchion.engineering.standards import EC8_5
from stanchion.working import GIVEN, INTEGRATED, SOLVED, Working
from stanchion_walls.method import factors, geometry
from stanchion_walls.method.combination import Combination
from stanchion_walls.method.solvers import bishop, circles
from stanchion_walls.method.solvers.bishop import CLAUSE, Slope, State
from stanchion_walls.request.inputs import Circle, WallCheck


class CriticalCircle(NamedTuple):
    """The circle with the least factor of safety F in one state of the ground."""

    F: float
    state: State
    arc: circles.Arcs
    slices: bishop.Slices


class Slip(NamedTuple):
    """One check `required` ≤ F, with its lines. It has no `circle` if the search finds none that is admissible."""

    check: str
    required: float
    circle: CriticalCircle | None
    lines: Working[Value]


class OverallStability:
    """Finds the slip circles of one wall. Combinations with the same strengths and states share them."""

    def __init__(self, request: WallCheck) -> None:
        self._request = request
        self._found: dict[object, CriticalCircle | None] = {}

    def slips(self, combination: Combination, progress: Progress) -> list[Slip]:
        """The drained and any undrained check, for the given circle and then for the search."""
        request = self._request
        required = required_factor(combination)
        wanted: list[Circle | None] = [request.circle] if request.circle else []
        if request.overall:
            wanted.append(None)
        drainages = [False] if request.design.site.c_u is None else [False, True]
        states = states_of(combination)
        slips = []
        for circle, is_undrained in product(wanted, drainages):
            check = "overall_undrained" if is_undrained else "overall"
            if request.circle and not circle:
                check += "_searched"
            tried = []
            for state in states:
                progress(0.0)
                tried.append(self._critical(combination, state, is_undrained, circle))
            least = min(filter(None, tried), key=lambda found: found.F) if tried[0] else None
            lines = combination.symbols.for_cases()
            if least:
                _state_circle(least, combination, GIVEN if circle else SOLVED, lines)
            slips.append(Slip(check, required, least, lines))
        return slips

    def _critical(
        self, combination: Combination, state: State, is_undrained: bool, circle: Circle | None
    ) -> CriticalCircle | None:
        key = (combination.strengths, combination.factors.cu if is_undrained else None, state, circle)
        if key not in self._found:
            wall = geometry.as_floats(combination.wall.outline)
            shape, site, *_ = self._request.design
            slope = Slope(combination, is_undrained, state)
            if circle:
                arc: circles.Arcs | None = circles.given(circle, wall, site, state.crack)
            else:
                arc = circles.search(slope.factor, wall, site, shape.key, state.crack)
            self._found[key] = None
            if arc is not None:
                slices = slope.slices(arc)
                self._found[key] = CriticalCircle(bishop.factor_of(slices).item(), state, arc, slices)
        return self._found[key]


def required_factor(combination: Combination) -> float:
    """The factor of safety that a slip circle needs. Its lines go after the factors of the combination."""
    lines = combination.factor_lines
    factors.state_factors(combination.name, combination.wall.design, ["R_slip"], lines)
    formula = "gamma_G" if combination.quakes else "gamma_G*gamma_R_slip"
    return float(lines.compute("F_req", "Factor of safety that a slip circle needs", formula, "", CLAUSE))


def states_of(combination: Combination) -> list[State]:
    """The states of the ground that a slip circle is tried in (own rule). The first state has no crack.

    Variable H and M on the crest count only where they drive, so they are in every state.
    """
    wall = combination.wall
    crest = wall.site.crest
    on_crest = combination.factors.Q_wall / combination.factors.G if crest else 0.0
    fills = [combination.variable_loads(True).factor, 0.0]
    crests = [on_crest, 0.0] if crest and crest.variable.V else [0.0]
    k_h = float(wall.working["k_h"]) if combination.quakes else 0.0
    states = []
    for fill, crest_V, g in product(fills, crests, [quake.g for quake in combination.quakes] or [1.0]):
        for crack in (0.0, combination.active_crack(has_variable_loads=fill > 0)):
            states.append(State(fill, crest_V, on_crest, crack, k_h, g))
    return list(dict.fromkeys(states))


def _state_circle(found: CriticalCircle, combination: Combination, source: str, lines: Working[Value]) -> None:
    F, state, arc, slices = found
    lines.step("x_0", "Centre of the circle, from the toe", source, arc.x.item(), "m", CLAUSE)
    lines.step("y_0", "Centre of the circle, above the base", source, arc.y.item(), "m", CLAUSE)
    lines.step("R", "Radius of the circle", source, arc.R.item(), "m", CLAUSE)
    title = "Resisting sum, Σ(c + (w − u) tan φ) b/m, with m = cos α + sin α tan φ/F"
    lines.step("T_R", title, INTEGRATED, bishop.resisting(slices, F), "kN/m", CLAUSE)
    lines.step("T_w", "Driving sum, Σ w b sin α", INTEGRATED, slices.driving_weight.item(), "kN/m", CLAUSE)
    driving = ["T_w"]
    if bishop.other_moments(combination.wall.site, state.crack, arc.entry.item(), lines):
        driving.append("T_o")
    if state.k_h:
        title = "Moment of the inertia, k_h times each weight, over R"
        lines.step("T_k", title, INTEGRATED, np.asarray(slices.inertia).item(), "kN/m", f"{EC8_5} 4.1.3.3")
        driving.append("T_k")
    lines.compute("T_E", "Total driving sum", geometry.added(driving), "kN/m", CLAUSE)
    # The iteration gave F. The two sums prove it.
    lines.step("F", "Factor of safety", "T_R/T_E" if 1e-6 < F < bishop.MAX_FACTOR else SOLVED, F, "", CLAUSE)
