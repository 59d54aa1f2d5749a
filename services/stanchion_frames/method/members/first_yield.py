"""A class 3 section may not go past first yield (EN 1993-1-1 6.2.9.2)."""

from typing import NamedTuple

import numpy as np

from stanchion.engineering.standards import EC3
from stanchion.results import Check
from stanchion.working import SOLVED, UNRECORDED, Working
from stanchion_frames.method.members.properties import Properties, Value

_CLAUSE = f"{EC3} 6.2.9.2"


class Demand(NamedTuple):
    """The forces at one section, without their signs, and the member's class."""

    N: Value
    M_y: Value
    M_z: Value
    section_class: Value


def stress(own: Properties, N: Value, M_y: Value, M_z: Value) -> Value:
    """The elastic stress at the corner where both moments add to the axial force, in MPa. It has no residual stress."""
    return N * (1e3 / own.A) + M_y * (1e6 / own.W_el_y) + M_z * (1e6 / own.W_el_z)


def usage(own: Properties, demand: Demand) -> Value:
    """The stress over the design strength. It is NaN for classes 1 and 2, which may yield."""
    return np.where(demand.section_class >= 3, stress(own, *demand[:3]) / own.f_yd, np.nan)


def check(member: str, own: Properties, demand: Demand, working: Working = UNRECORDED) -> Check:
    """The elastic stress must not exceed the design strength."""
    working.step("N_Ed", "Axial force", SOLVED, demand.N, "kN", "The analysis")
    working.step("M_y_Ed", "Moment about y", SOLVED, demand.M_y, "kNm", "The analysis")
    working.step("M_z_Ed", "Moment about z", SOLVED, demand.M_z, "kNm", "The analysis")
    formula = "1000*N_Ed/A + 10^6*M_y_Ed/W_el_y + 10^6*M_z_Ed/W_el_z"
    sigma = working.step("sigma_Ed", "Largest elastic stress", formula, stress(own, *demand[:3]), "MPa", _CLAUSE)
    working.step("U", "Utilisation", "sigma_Ed/f_yd", usage(own, demand), "", _CLAUSE)
    title = "First yield of a class 3 section"
    return Check.resistance("first_yield", title, _CLAUSE, sigma, own.f_yd, "MPa", member=member)
