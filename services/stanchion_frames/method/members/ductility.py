"""Whether members can deform as far as the analysis has them do, since its steel never breaks.

A hinge in a class 1 section needs no check (EN 1993-1-1 5.6(2)).
"""

from typing import NamedTuple

import numpy as np

from stanchion.engineering.standards import EC3, EC8_1
from stanchion.results import SLACK, Check
from stanchion.working import SOLVED, UNRECORDED, Working
from stanchion_frames.method.members.properties import Value

_CLASS_2_ROTATION = 2
"""The plastic rotation that a class 2 section takes, in yield rotations (EN 1998-3 Table B.1, significant damage)."""

_ELONGATION = 0.05
_LINK_ROTATION = 0.08


class Demand(NamedTuple):
    """`rotation` is the plastic rotation over M_pl L/(6 E I), and 0 in class 1. `elongation` is a bar's mean strain."""

    rotation: Value
    elongation: Value
    link_rotation: Value


def usage(demand: Demand, working: Working = UNRECORDED) -> Value:
    """The largest of the three deformations, each over its limit."""
    found = np.maximum.reduce(_ratios(demand))
    formula = f"max(r_p/{_CLASS_2_ROTATION}, epsilon_m/{_ELONGATION}, gamma/{_LINK_ROTATION})"
    return working.step("U", "Largest share of a limit", formula, found, "", "Definition")


def check(member: str, demand: Demand, working: Working) -> Check:
    """Beyond a limit the verdict is withheld, because the member may have lost strength."""
    title = "Plastic rotation of a class 2 section, over M_pl L/(6 E I)"
    working.step("r_p", title, SOLVED, demand.rotation, "", "EN 1998-3:2005 Table B.1")
    working.step("epsilon_m", "Mean elongation", SOLVED, demand.elongation, "", "Stanchion's rule")
    working.step("gamma", "Shear rotation of a link", SOLVED, demand.link_rotation, "rad", f"{EC8_1} 6.8.2(10)")
    reasons = (
        f"A class 2 section turns plastically by {demand.rotation:.3g} yield rotations, and it can be relied on for "
        f"{_CLASS_2_ROTATION}. Use a class 1 section.",
        f"The member stretches by {demand.elongation:.1%}. Beyond {_ELONGATION:.0%} it may break.",
        f"The link turns in shear by {demand.link_rotation:.3g} rad, and it can be relied on for {_LINK_ROTATION} rad.",
    )
    unmet = reasons[int(np.argmax(_ratios(demand)))] if usage(demand, working) > 1 + SLACK else None
    return Check.condition("ductility", "Deformation capacity", f"{EC3} 5.6", unmet, member=member)


def _ratios(demand: Demand) -> list[Value]:
    return [demand.rotation / _CLASS_2_ROTATION, demand.elongation / _ELONGATION, demand.link_rotation / _LINK_ROTATION]
