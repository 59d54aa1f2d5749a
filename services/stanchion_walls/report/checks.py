"""The checks that keep a wall from passing where the method does not hold, or does not cover all that can fail."""

from collections.abc import Sequence

from stanchion.engineering.standards import EC7, EC8_5
from stanchion.results import Check
from stanchion.rounding import utilisation_text
from stanchion_walls.method.combination import WITH_INERTIA, Combination
from stanchion_walls.request.inputs import Site

_OF_NO_COMBINATION = {"combination": None, "case": None}

_INCOMPLETE = {
    "soil_tension_counted": (
        "scope_tension",
        "Tension in the fill",
        f"{EC7} 9.5",
        "The fill is allowed to pull on the wall, which soil cannot do. Check the wall with a tension crack.",
    ),
    "pushed_into_fill": (
        "scope_pushed",
        "Movement into the fill",
        f"{EC7} 9.5.3",
        "The crest forces push the wall into the fill. The passive pressure that must hold it is not checked.",
    ),
    "deep_circles": (
        "scope_deep",
        "Deep slip circles",
        f"{EC7} 11.5.1",
        "Under an endless slope, larger undrained circles are worse than those checked. Check the real slope too.",
    ),
}
"""By the warning that brings it: a check's id, title, clause and reason."""


def of_combination(combination: Combination) -> Check:
    """The check that replaces the others of a combination which is out of scope."""
    clause = f"{EC8_5} Annex E"
    reason = combination.reason or "Wall friction, lean and the seismic angle reach 90° together."
    if combination.too_steep:
        clause = f"{EC7} 9.5"
        reason = "The slope is steeper than the fill's design friction angle, so it cannot stand."
    extra = {"combination": combination.name, "case": None}
    return Check(f"{combination.name}_scope", "Scope of the method", clause, "out_of_scope", reason=reason, extra=extra)


def with_soil_inertia(checks: Sequence[Check]) -> list[Check]:
    """Takes out the bearing checks with the soil's inertia. One that alone fails makes the result incomplete."""
    ids = [f"seismic_{kind}" for kind in WITH_INERTIA]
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
    withheld = Check.condition("scope_soil_inertia", title, worst.clause, reason, "incomplete", **_OF_NO_COMBINATION)
    return [*kept.values(), withheld]


def of_wall(site: Site, warnings: dict[str, str]) -> list[Check]:
    """The unmet checks that belong to no one combination. Some follow from the result's warnings."""
    found = []
    if site.dug > 1e-9:
        reason = (
            f"The unplanned excavation reaches {site.dug:.3g} m below the underside of the base, so it undermines the "
            "wall. Set the base deeper, or limit front.excavation_m to front.depth_m."
        )
        title = "Excavation in front"
        found.append(
            Check.condition("scope_excavation", title, f"{EC7} 9.3.2.2", reason, "out_of_scope", **_OF_NO_COMBINATION)
        )
    for warning, (id, title, clause, reason) in _INCOMPLETE.items():
        if warning in warnings:
            found.append(Check.condition(id, title, clause, reason, "incomplete", **_OF_NO_COMBINATION))
    return found
