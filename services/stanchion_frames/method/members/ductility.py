"""Limits of deformation. They are needed because the steel of the analysis never breaks.

A hinge in a class 1 section needs no check (EN 1993-1-1 5.6(2)).
"""

from collections.abc import Sequence

from stanchion.arithmetic import Value
from stanchion.engineering.standards import EC3, EC8_1
from stanchion.results import SLACK, Check
from stanchion.working import TABULATED, Working
from stanchion_frames.method.frame.model import Member
from stanchion_frames.method.members.properties import OWN_RULE, Constants, record_demand

DEMAND = {
    "r_p": ("Plastic rotation of a class 2 section, over M_pl L/(6 E I)", ""),
    "epsilon_m": ("Mean elongation of the bar", ""),
    "gamma": ("Shear rotation of a link", "rad"),
}


def usage(working: Working[Value], _: Constants) -> Value:
    """The largest of the three deformations, each over its limit. A deformation has no sign."""
    working.step("r_max", "Limit of r_p for significant damage", TABULATED, 2, "", "EN 1998-3:2005 Table B.1")
    working.step("epsilon_max", "Limit of the elongation", TABULATED, 0.05, "", OWN_RULE)
    working.step("gamma_max", "Limit of the shear rotation", TABULATED, 0.08, "rad", f"{EC8_1} 6.8.2(10)")
    working.compute("U_r", "Utilisation in rotation", "r_p/r_max", "", "Definition")
    working.compute("U_e", "Utilisation in elongation", "epsilon_m/epsilon_max", "", "Definition")
    working.compute("U_s", "Utilisation in shear rotation", "gamma/gamma_max", "", "Definition")
    return working.compute("U", "Utilisation", "max(U_r, U_e, U_s)", "", "Definition")


def check(member: Member, demand: Sequence[float], working: Working) -> Check:
    """The check is `incomplete` beyond a limit, because the member may have lost strength (EN 1993-1-1 5.6)."""
    record_demand(DEMAND, demand, working)
    usage(working, {})
    reasons = {
        "U_r": f"The plastic rotation of a class 2 section is {working['r_p']:.3g} times its yield rotation. "
        f"The limit is {working['r_max']} times. Use a class 1 section.",
        "U_e": f"The member stretches by {working['epsilon_m']:.1%}. It may break beyond {working['epsilon_max']:.0%}.",
        "U_s": f"The link's shear rotation is {working['gamma']:.3g} rad. The limit is {working['gamma_max']} rad.",
    }
    worst = max(reasons, key=lambda symbol: working[symbol])
    reason = reasons[worst] if working["U"] > 1 + SLACK else None
    return Check.condition("ductility", "Deformation capacity", f"{EC3} 5.6", reason, member=member.id)
