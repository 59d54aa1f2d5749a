"""The stress in a class 3 section may not exceed the yield strength (EN 1993-1-1 6.2.9.2)."""

from collections.abc import Sequence

from stanchion.arithmetic import Value
from stanchion.engineering.standards import EC3
from stanchion.results import Check
from stanchion.working import Working
from stanchion_frames.method.frame.model import Member
from stanchion_frames.method.members.properties import Constants, record_demand, values_of

_CLAUSE = f"{EC3} 6.2.9.2"

STRESS = "1000*N_Ed/A + 10^6*M_y_Ed/W_el_y + 10^6*M_z_Ed/W_el_z"
"""The elastic stress in MPa at the corner where both moments add to the axial force. It has no residual stress."""

FORCES = {"N_Ed": ("Axial force", "kN"), "M_y_Ed": ("Moment about y", "kNm"), "M_z_Ed": ("Moment about z", "kNm")}
"""The forces at one section, without their signs."""

DEMAND = FORCES | {"class_s": ("Class of the section", "")}


def constants(working: Working[Value]) -> Constants:
    """The section's properties that `usage` needs."""
    return values_of(working, "A", "W_el_y", "W_el_z", "f_yd")


def usage(working: Working[Value], _: Constants) -> Value:
    """The elastic stress over the design strength (6.42). It is NaN for classes 1 and 2, which may yield."""
    working.compute("sigma_Ed", "Largest elastic stress", STRESS, "MPa", _CLAUSE)
    return working.compute("U", "Utilisation", "sigma_Ed/f_yd", "", _CLAUSE, when=working["class_s"] >= 3)


def check(member: Member, demand: Sequence[float], working: Working) -> Check:
    """The elastic stress must not exceed the design strength, in MPa (6.2.9.2)."""
    record_demand(DEMAND, demand, working)
    usage(working, {})
    sigma_Ed = working["sigma_Ed"]
    title = "First yield of a class 3 section"
    return Check.resistance("first_yield", title, _CLAUSE, sigma_Ed, working["f_yd"], "MPa", member=member.id)
