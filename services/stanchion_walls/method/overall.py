"""The checks of overall stability: a given or a searched slip circle for each combination.

Each takes the least factor of safety over the states of the ground: with and without the variable loads, with and
without the tension crack, and in an earthquake for both factors on gravity.
"""

from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from stanchion.calculation import Progress
from stanchion.engineering.standards import EC7, EC8_5
from stanchion.results import Check
from stanchion.working import GIVEN, INTEGRATED, SOLVED, Working
from stanchion_walls.method.combination import Combination
from stanchion_walls.method.pressure.diagram import quakes
from stanchion_walls.method.solvers import bishop, circles
from stanchion_walls.method.solvers.bishop import Slope, State
from stanchion_walls.request.inputs import CrestForces, Site, WallCheck

CLAUSE = f"{EC7} 11.5.1"
TITLES = {
    "overall": "Slip circle",
    "overall_undrained": "Slip circle, undrained",
    "overall_searched": "Searched slip circle",
    "overall_undrained_searched": "Searched slip circle, undrained",
}
"""The last two are for a request that gives a circle and also asks for the search."""


class Circle(NamedTuple):
    """The working of a slip circle. It is the same for all combinations with this `key`."""

    title: str
    key: object
    lines: Working


class _Least(NamedTuple):
    """The circle with the least factor of safety in one state."""

    F: float
    state: State
    arc: circles.Arcs
    slices: bishop.Slices


@dataclass
class Overall:
    """Collects the checks. `slices` is the table of the circle with the highest utilisation so far."""

    request: WallCheck
    slices: dict[str, Any] = field(default_factory=dict)
    _worst: float = -1.0
    _found: dict[object, _Least | None] = field(default_factory=dict)

    def checks(
        self, combination: Combination, values: dict[str, Any], found: list[Circle], progress: Progress
    ) -> list[Check]:
        """Adds the circles to `values`, and their working to `found`."""
        request = self.request
        searches = [False] * bool(request.circle) + [True] * request.overall
        drainages = (False,) if request.design.site.c_u is None else (False, True)
        states = _states(combination)
        checks = []
        for is_searched, undrained in product(searches, drainages):
            name = "overall" + "_undrained" * undrained + "_searched" * (is_searched and bool(request.circle))
            tried = []
            for state in states:
                progress(0.0)
                tried.append(self._least(combination, state, undrained, is_searched))
            least = min(filter(None, tried), key=lambda item: item.F) if tried[0] else None
            checks.append(self._check(combination, name, least, is_searched, values, found))
        return checks

    def _least(self, combination: Combination, state: State, undrained: bool, is_searched: bool) -> _Least | None:
        wall = combination.wall.outline
        site = combination.wall.site
        factors = combination.factors
        key = factors.phi, factors.c, factors.cu * undrained, state, is_searched
        if key not in self._found:
            slope = Slope(wall, site, factors, undrained, state)
            if self.request.circle and not is_searched:
                arc: circles.Arcs | None = circles.given(self.request.circle, wall, site, state.crack)
            else:
                arc = circles.search(slope.factor, wall, site, self.request.design.shape.key, state.crack)
            self._found[key] = None
            if arc is not None:
                slices = slope.slices(arc)
                self._found[key] = _Least(float(bishop.factor_of(slices)[0]), state, arc, slices)
        return self._found[key]

    def _check(
        self,
        combination: Combination,
        name: str,
        least: _Least | None,
        is_searched: bool,
        values: dict[str, Any],
        found: list[Circle],
    ) -> Check:
        id = f"{combination.name}_{name}"
        title = TITLES[name]
        extra: dict[str, Any] = {"combination": combination.name, "case": None}
        if least is None:
            values[name] = dict.fromkeys(("F", "x_m", "y_m", "R_m", "crack_depth_m"))
            reason = f"No admissible circle leaves the ground within {circles.REACH} wall heights: give a `circle`."
            return Check(id, title, CLAUSE, "incomplete", reason=reason, extra=extra)
        arc = least.arc
        values[name] = {"F": least.F, "x_m": arc.x[0], "y_m": arc.y[0], "R_m": arc.R[0]}
        values[name]["crack_depth_m"] = least.state.crack
        found.append(Circle(title, (least.F, least.state), _lines(least, combination.wall.site, is_searched)))
        needed = combination.factors.F_slip
        if needed / least.F > self._worst:
            self._worst = needed / least.F
            self.slices = _table(id, least.slices)
        extra["case"] = _name(least.state, combination)
        return Check.resistance(id, title, CLAUSE, needed, least.F, "", **extra)


def _states(combination: Combination) -> list[State]:
    """The first has no crack. Variable H and M on the crest count only where they drive, so they are in every state."""
    site = combination.wall.site
    factors = combination.factors
    seismic = combination.seismic
    of_crest = factors.Q_wall / factors.G if site.crest else 0.0
    fills = (factors.Q / factors.G, 0.0) if combination.wall.has_variable else (0.0,)
    crests = (of_crest, 0.0) if site.crest and site.crest.variable.V else (0.0,)
    states = []
    for fill, crest_V, g in product(fills, crests, quakes(seismic) if seismic else (1.0,)):
        for crack in (0.0, combination.active_crack(has_variable=fill > 0)):
            states.append(State(fill, crest_V, of_crest, crack, seismic.k_h if seismic else 0.0, g))
    return list(dict.fromkeys(states))


def _name(state: State, combination: Combination) -> str:
    site = combination.wall.site
    has_variable_V = bool(site.crest and site.crest.variable.V)
    words = {
        "variable loads where they drive": True,
        "but none on the fill": combination.wall.has_variable and not state.fill,
        "without the variable crest V": has_variable_V and not state.crest_V,
        "with the tension crack": state.crack > 0,
        f"g = {state.g:g}": combination.seismic is not None,
    }
    return ", ".join(word for word, holds in words.items() if holds)


def _lines(least: _Least, site: Site, is_searched: bool) -> Working:
    F, state, arc, slices = least
    lines = Working()
    step = lines.step
    source = SOLVED if is_searched else GIVEN
    step("x_0", "Circle's centre, from the toe", source, arc.x[0], "m", CLAUSE)
    step("y_0", "Circle's centre, above the base", source, arc.y[0], "m", CLAUSE)
    step("R", "Radius", source, arc.R[0], "m", CLAUSE)
    has_crack_water = False
    if state.crack:
        level, head = (float(values[0]) for values in bishop.crack_foot(arc, site, state.crack))
        has_crack_water = head > 0
        step("z_end", "Depth of the tension crack in which the arc ends", SOLVED, state.crack, "m", f"{EC7} 9.6(5)")
        step("y_end", "Level of the arc's end", SOLVED, level, "m", CLAUSE)
        formula = "z_end" if site.tension == "water_filled_crack" else "y_wb - y_end"
        step("h_end", "Depth of the water in the crack", formula, head, "m", f"{EC7} 9.6(5)", has_crack_water)
    title = "Resisting sum, Σ(c + (w − u) tan φ) b/m, with m = cos α + sin α tan φ/F"
    step("T_R", title, INTEGRATED, bishop.resisting(slices, F), "kN/m", CLAUSE)
    driving = float(slices.driving[0])
    other = float(slices.other[0])
    inertia = float(slices.inertia[0])
    further = ["T_o"] * bool(other) + ["T_k"] * bool(inertia)
    step("T_w" if further else "T_E", "Driving sum, Σ w b sin α", INTEGRATED, driving - other - inertia, "kN/m", CLAUSE)
    if other:
        formula = _other_moments(site, has_crack_water)
        step("T_o", "Other moments about the centre, over R", formula, other, "kN/m", CLAUSE)
    title = "Moment of the inertia, k_h times each weight, over R"
    step("T_k", title, INTEGRATED, inertia, "kN/m", f"{EC8_5} 4.1.3.3", bool(inertia))
    step("T_E", "All that drives", " + ".join(["T_w", *further]), driving, "kN/m", CLAUSE, bool(further))
    step("F", "Factor of safety", "T_R/T_E" if 1e-6 < F < bishop.MAX_FACTOR else SOLVED, F, "", CLAUSE)
    return lines


def _other_moments(site: Site, has_crack_water: bool) -> str:
    """Of the forces on the crest, of the free water at the circle's exit, and of the water in the crack."""

    def turning(forces: CrestForces, kind: str) -> str:
        return (f"H_push{kind}*(y_0 - H_wall)" if forces.H else "") + (f" - M_dst_turn{kind}" if forces.M else "")

    formula = ""
    if site.crest:
        formula = turning(site.crest.permanent, "G")
        if variable := turning(site.crest.variable, "Q").strip():
            formula += f" + max({variable}, 0)*gamma_Q_wall/gamma_G"
    if site.water_front > site.D:
        formula += " - gamma_w*(y_wf - D)^2*(y_0 - D - (y_wf - D)/3)/2"
    if has_crack_water:
        formula += " + gamma_w*h_end^2*(y_0 - y_end - h_end/3)/2"
    return f"({formula.removeprefix(' +').strip()})/R"


def _table(check: str, slices: bishop.Slices) -> dict[str, Any]:
    kept = slices.b[0] > 1e-9
    columns = {
        "x_m": slices.x,
        "b_m": slices.b,
        "alpha_deg": np.degrees(np.arcsin(slices.sin)),
        "w_kPa": slices.w,
        "u_kPa": slices.u,
        "c_kPa": slices.c,
        "phi_deg": np.degrees(np.arctan(slices.tan_phi)),
    }
    return {"check": [check] * int(kept.sum())} | {name: column[0, kept] for name, column in columns.items()}
