"""Reasons to withhold the verdict of a pushover or a time history, because its result may be too favourable.

Each function gives an `incomplete` check if its reason applies, and no check otherwise.
"""

import numpy as np

from stanchion.engineering.standards import EC3, EC8_1
from stanchion.results import SLACK, Array, Check
from stanchion.working import SOLVED, Working
from stanchion_frames.method.frame.layout import LEAST_COMPONENT
from stanchion_frames.method.frame.levels import Levels
from stanchion_frames.method.frame.model import G, Model

_NEGLIGIBLE_P_DELTA = 0.1
"""Up to this sensitivity θ, second-order effects may be left out (EN 1998-1 4.4.2.2(2))."""


def withheld(id: str, title: str, clause: str, reason: str | None) -> list[Check]:
    """An `incomplete` check if there is a reason."""
    return [Check.condition(id, title, clause, reason)] if reason else []


def gravity_checks(model: Model, drift: float, V: float, working: Working) -> list[Check]:
    """Masses have no weight. If the loads weigh less than they do, the P-Δ effect of the rest must be negligible.

    `drift` is the largest storey drift, and `V` the largest base shear in kN.
    """
    mass = float(Levels.of(model).masses.sum())
    load = float(-model.resultant(model.constant + model.variable)[2])
    if G * mass <= load or not V > 0:
        return []
    clause = f"{EC8_1} 4.4.2.2(2)"
    step = working.step
    working.section("Weight of the masses that the loads leave out")
    working.given("m", "Mass above the base", mass, "t")
    working.given("P", "Downward loads", load, "kN")
    missing = step("P_missing", "Weight that is left out", f"{G}*m - P", G * mass - load, "kN", "Statics")
    step("drift", "Largest storey drift", SOLVED, drift, "", "The analysis")
    step("V", "Largest base shear", SOLVED, V, "kN", "The analysis")
    theta = step("theta_P", "Its sensitivity to P-Δ", "P_missing*drift/V", missing * drift / V, "", clause)
    reason = (
        f"The downward loads are {missing:.4g} kN less than the weight of the masses. That weight would give "
        f"θ = {theta:.3g}, which is over {_NEGLIGIBLE_P_DELTA}. Add it as loads."
    )
    return withheld("gravity", "Weight of the masses", clause, reason if theta > _NEGLIGIBLE_P_DELTA + SLACK else None)


def held_mass_checks(model: Model, heading: Array) -> list[Check]:
    """A push on a mass that a support holds counts as base shear, though the frame does not carry it."""
    nodes = Levels.of(model).nodes
    held = nodes[(model.held[nodes, :2] * np.abs(heading) > LEAST_COMPONENT).any(axis=1)]
    if not len(held):
        return []
    reason = (
        f"A support holds the mass at node {model.ids[held[0]]!r} along the push. The curve is therefore too strong "
        "and too stiff. Leave that mass out."
    )
    return withheld("held_mass", "Masses are free to move", f"{EC8_1} 4.3.3.4.2", reason)


def stability_checks(message: str | None) -> list[Check]:
    """`message` says when the frame stayed in a state that it could have buckled out of, if it did."""
    return withheld("stability", "No buckling is missed", f"{EC3} 5.3.2", message)
