"""The checks of a result. Scope checks keep a wall from passing where the method does not cover all that can fail."""

import math
from collections.abc import Sequence
from dataclasses import replace

from stanchion.engineering.standards import EC7, EC8_5
from stanchion.results import Check
from stanchion.rounding import utilisation_text
from stanchion_walls.method import factors
from stanchion_walls.method.analysis import Analysis
from stanchion_walls.method.combination import ECCENTRICITY, OVERTURNING, WITH_SOIL_INERTIA, Combination, SolvedCase
from stanchion_walls.method.given import EXCAVATION, MONONOBE_OKABE
from stanchion_walls.method.overall import Slip
from stanchion_walls.method.pressure import plane
from stanchion_walls.method.resistance.bearing import DRAINED, SOIL_INERTIA, UNDRAINED
from stanchion_walls.method.resistance.sliding import SLIDING
from stanchion_walls.method.solvers import bishop, circles, widths
from stanchion_walls.request.inputs import Design, Site, Sizing

WIDTH = f"{EC7} 9.7"

KINDS = {
    "sliding": ("Sliding", SLIDING, "kN/m"),
    "sliding_undrained": ("Sliding, undrained", SLIDING, "kN/m"),
    "bearing": ("Bearing", DRAINED, "kN/m"),
    "bearing_undrained": ("Bearing, undrained", UNDRAINED, "kN/m"),
    "bearing_inertia": ("Bearing with the inertia of the soil", SOIL_INERTIA, "kN/m"),
    "bearing_undrained_inertia": ("Undrained bearing with the inertia of the soil", SOIL_INERTIA, "kN/m"),
    "eccentricity": ("Eccentricity", ECCENTRICITY, "m"),
    "overturning": ("Overturning", OVERTURNING, "kNm/m"),
    "joint_sliding": ("Sliding in a joint", SLIDING, "kN/m"),
    "joint_eccentricity": ("Eccentricity in a joint", ECCENTRICITY, "m"),
    "overall": ("Slip circle", bishop.CLAUSE, ""),
    "overall_undrained": ("Slip circle, undrained", bishop.CLAUSE, ""),
    "overall_searched": ("Searched slip circle", bishop.CLAUSE, ""),
    "overall_undrained_searched": ("Searched slip circle, undrained", bishop.CLAUSE, ""),
}
"""The title, clause and unit of each kind of check. The last two are for a search beside a given circle."""

TITLES = {kind: title for kind, (title, _, _) in KINDS.items()}

_NO_COMBINATION = {"combination": None, "case": None}

_INCOMPLETE = {
    "soil_tension_counted": ("scope_tension", "Tension in the fill", plane.CLAUSE),
    "pushed_into_fill": ("scope_pushed", "Movement into the fill", f"{EC7} 9.5.3"),
    "deep_circles": ("scope_deep", "Deep slip circles", bishop.CLAUSE),
}
"""The id, title and clause of the incomplete check that goes with each of these warnings."""


def of_analysis(analysis: Analysis) -> list[Check]:
    """The checks of each combination: those of the whole wall, of its slip circles and of its joints."""
    checks = []
    for combination, governing, _, slips in analysis.outcomes:
        name = combination.name
        for kind, solved, is_dry_crack in governing:
            check = _resistance(name, kind, solved, solved.case.name)
            if is_dry_crack:
                check = replace(check, id=f"{name}_dry_crack", title=f"{check.title}, with a dry crack")
            checks.append(check)
        checks += [_slip(combination, slip) for slip in slips]
        joints = analysis.joints.get(name, [])
        if combination.out_of_scope or joints is None:
            checks.append(_out_of_scope(combination))
        for kind, level, _, solved in joints or ():
            checks.append(_resistance(name, kind, solved, f"{solved.case.name}, joint at y = {level:.4g} m"))
    return checks


def of_site(site: Site, warnings: dict[str, str]) -> list[Check]:
    """The unmet checks that belong to no combination. Some of them follow from the result's warnings."""
    checks = []
    if site.undermining > 1e-9:
        reason = (
            f"The unplanned excavation reaches {site.undermining:.3g} m below the underside of the base, so it "
            "undermines the wall. Set the base deeper, or limit front.excavation_m to front.depth_m."
        )
        title = "Excavation in front"
        checks.append(Check.condition("scope_excavation", title, EXCAVATION, reason, "out_of_scope", **_NO_COMBINATION))
    for warning, (id, title, clause) in _INCOMPLETE.items():
        if warning in warnings:
            checks.append(Check.condition(id, title, clause, warnings[warning], "incomplete", **_NO_COMBINATION))
    return checks


def with_soil_inertia(checks: Sequence[Check]) -> list[Check]:
    """Takes out the bearing checks with the soil's inertia. If only such a check fails, the result is incomplete."""
    ids = [f"seismic_{kind}" for kind in WITH_SOIL_INERTIA]
    kept = {check.id: check for check in checks if check.id not in ids}
    unmet = [
        check
        for check in checks
        if check.id in ids and check.verdict == "fail" and kept[check.id.removesuffix("_inertia")].verdict == "pass"
    ]
    if not unmet:
        return list(kept.values())
    worst = max(unmet, key=lambda check: check.rank)
    outcome = "the ground has no bearing resistance left"
    if worst.utilisation is not None:
        outcome = f"the utilisation in bearing is {utilisation_text(worst.utilisation)}"
    reason = (
        f"The earthquake also shakes the soil under the base. With the inertia of that soil, {outcome} "
        f"(load case: {worst.extra['case']}). Make the base wider or deeper, or check it by {EC8_5} Annex F."
    )
    title = "Inertia of the soil under the base"
    incomplete = Check.condition("scope_soil_inertia", title, worst.clause, reason, "incomplete", **_NO_COMBINATION)
    return [*kept.values(), incomplete]


def of_approach(approach: str, design: Design, checks: Sequence[Check]) -> list[Check]:
    """Those of the checks that belong to the combinations of one approach."""
    names = factors.combinations_of(approach, design)
    return [check for check in checks if check.extra["combination"] in names]


def without_width(approach: str, request: Sizing, in_scope: bool) -> Check:
    """The check of an approach for which `walls/size` finds no width."""
    title = "Width of the base"
    if not in_scope:
        reason = "Every width is outside the scope of the method. Run walls/check at any width to see the limit."
        return Check(approach, title, WIDTH, "out_of_scope", reason=reason, extra=_NO_COMBINATION)
    reason = f"No base up to {request.max_width:g} m passes. Run walls/check at that width to see what fails."
    if not len(widths.candidates(request)):
        reason = f"No multiple of the step up to {request.max_width:g} m has room for the toe, the stem and any key."
    return Check(approach, title, WIDTH, "fail", reason=reason, unbounded=True, extra=_NO_COMBINATION)


def _resistance(combination: str, kind: str, solved: SolvedCase, case: str) -> Check:
    title, clause, unit = KINDS[kind]
    demand = float(solved.checks[kind].demand)
    capacity = float(solved.checks[kind].capacity)
    reason = None
    if capacity <= 0:
        capacity = 0.0
        reason = _why_no_capacity(kind, solved)
        if kind.endswith("eccentricity"):
            demand = math.inf
    extra = {"combination": combination, "case": case}
    return Check.resistance(f"{combination}_{kind}", title, clause, demand, capacity, unit, reason=reason, **extra)


def _why_no_capacity(kind: str, solved: SolvedCase) -> str:
    load = solved.resisted.resultant
    if kind == "overturning":
        return "Nothing holds the wall down."
    if kind.startswith("joint"):
        return "The stem lifts off this joint: the net vertical force is not downwards."
    if solved.design.resultant.V <= 0 or load.V <= 0:
        return "The wall lifts off or floats: the net vertical force is not downwards."
    if load.B_eff <= 0:
        return f"The wall overturns: the resultant lies {-load.B_eff / 2:.3g} m outside the base."
    return "The load is so inclined that the ground has no bearing capacity left."


def _slip(combination: Combination, slip: Slip) -> Check:
    id = f"{combination.name}_{slip.check}"
    title, clause, _ = KINDS[slip.check]
    if slip.circle is None:
        reason = f"No admissible circle leaves the ground within {circles.REACH} wall heights. Give a `circle`."
        extra = {"combination": combination.name, "case": None}
        return Check(id, title, clause, "incomplete", reason=reason, extra=extra)
    state = slip.circle.state
    crest = combination.wall.site.crest
    applies = {
        "variable loads where they drive": True,
        "but none on the fill": combination.wall.has_variable_loads and not state.fill,
        "without the variable crest V": crest and crest.variable.V and not state.crest_V,
        "with the tension crack": state.crack > 0,
        f"g = {state.g:g}": combination.quakes,
    }
    case = ", ".join(words for words in applies if applies[words])
    return Check.resistance(
        id, title, clause, slip.required, slip.circle.F, "", combination=combination.name, case=case
    )


def _out_of_scope(combination: Combination) -> Check:
    clause = MONONOBE_OKABE
    reason = combination.seismic_limit or "The wall friction, the lean of the back and the seismic angle reach 90°."
    if combination.too_steep:
        clause = plane.CLAUSE
        reason = "The slope is steeper than the fill's design friction angle, so it cannot stand."
    extra = {"combination": combination.name, "case": None}
    return Check(f"{combination.name}_scope", "Scope of the method", clause, "out_of_scope", reason=reason, extra=extra)
