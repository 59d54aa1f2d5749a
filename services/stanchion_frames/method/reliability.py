"""Reasons to withhold a verdict, because the result may be too favourable.

Each function gives an `incomplete` check if its reason applies, and no check otherwise.
"""

import numpy as np

from stanchion.engineering.standards import EC3, EC8_1
from stanchion.results import SLACK, Array, Check
from stanchion.working import SOLVED, Working
from stanchion_frames.method.frame.layout import LEAST_COMPONENT
from stanchion_frames.method.frame.model import G, Model
from stanchion_frames.method.members.properties import ANALYSIS
from stanchion_frames.method.seismic.elastic_spectrum import record_gravity

_NEGLIGIBLE_P_DELTA = 0.1
"""Up to this sensitivity θ, second-order effects may be left out (EN 1998-1 4.4.2.2(2))."""


def incomplete_if(id: str, title: str, clause: str, reason: str | None) -> list[Check]:
    """An `incomplete` check if there is a reason."""
    return [Check.condition(id, title, clause, reason)] if reason else []


def strength_checks(model: Model) -> list[Check]:
    """No member may have an elastic section, because such a section has no strength (EN 1993-1-1 5.4.3)."""
    elastic = [member.id for member in model.members if member.section.is_elastic]
    if not elastic:
        return []
    reason = (
        f"An elastic section has no strength that the analysis can check. {len(elastic)} of the "
        f"{len(model.members)} members have such a section. Give these members a profile or a shape."
    )
    return [Check.condition("elastic_sections", "Strength of every member", f"{EC3} 5.4.3", reason, member=elastic[0])]


def gravity_checks(model: Model, drift: float, V: float, working: Working) -> list[Check]:
    """If the loads weigh less than the masses, the P-Δ effect of the rest must be negligible (EN 1998-1 4.4.2.2(2)).

    `drift` is the largest storey drift over the storey's height, and `V` is the largest base shear in kN.
    """
    mass = float(model.levels.masses.sum())
    load = float(-model.resultant(model.loads)[2])
    if G * mass <= load or not V > 0:
        return []
    clause = f"{EC8_1} 4.4.2.2(2)"
    working.section("Weight of the masses that the loads leave out")
    record_gravity(working)
    working.given("m", "Mass above the base", mass, "t")
    working.given("P", "Downward loads", load, "kN")
    missing = working.compute("P_missing", "Weight that is left out", "g*m - P", "kN", "Statics")
    working.step("drift", "Largest storey drift", SOLVED, drift, "", ANALYSIS)
    working.step("V", "Largest base shear", SOLVED, V, "kN", ANALYSIS)
    theta = working.compute("theta_P", "Sensitivity to the P-Δ effect of that weight", "P_missing*drift/V", "", clause)
    reason = (
        f"The downward loads are {missing:.4g} kN less than the weight of the masses. The missing weight would give "
        f"θ = {theta:.3g}, which is over {_NEGLIGIBLE_P_DELTA}. Add this weight as loads."
    )
    is_significant = theta > _NEGLIGIBLE_P_DELTA + SLACK
    return incomplete_if("gravity", "Weight of the masses", clause, reason if is_significant else None)


def restrained_mass_checks(model: Model, heading: Array) -> list[Check]:
    """No support may restrain a mass along the push. The force on it would count as base shear (Stanchion's rule)."""
    nodes = model.levels.nodes
    restrained = nodes[(model.restrained[nodes, :2] * np.abs(heading) > LEAST_COMPONENT).any(axis=1)]
    if not len(restrained):
        return []
    reason = (
        f"A support restrains the mass at node {model.ids[restrained[0]]!r} along the push. The curve is therefore "
        "too strong and too stiff. Remove that mass from the model."
    )
    return incomplete_if("held_mass", "Masses are free to move", f"{EC8_1} 4.3.3.4.2", reason)


def stability_checks(message: str | None) -> list[Check]:
    """The frame may not stay in an unstable state (EN 1993-1-1 5.3.2). `message` says when it did."""
    return incomplete_if("stability", "No buckling is missed", f"{EC3} 5.3.2", message)
