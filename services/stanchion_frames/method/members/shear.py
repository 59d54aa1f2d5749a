"""Shear and torsion, with their effect on bending (EN 1993-1-1 6.2.6 to 6.2.10).

The standard lowers the strength of the shear area by ρ = (2 V/V_pl − 1)². Here that rule is solved for V: the axial
force and the moments leave room for some ρ, and the shear resistance follows from it. The verdict is the same, and the
utilisation has no step at V = 0.5 V_pl.
"""

from collections.abc import Sequence

from stanchion.arithmetic import Value, everywhere, unless
from stanchion.engineering.standards import EC3, EC8_1
from stanchion.results import Check
from stanchion.working import Working
from stanchion_frames.method.frame.model import Member
from stanchion_frames.method.frame.sections import Box
from stanchion_frames.method.members.first_yield import FORCES
from stanchion_frames.method.members.properties import Constants, plates_of, record_demand, torsion_constant, values_of

_AREA = f"{EC3} 6.2.6(3)"
_BENDING = f"{EC3} 6.2.8, 6.2.10"
_BUCKLING = f"{EC3} 6.2.6(6); EN 1993-1-5 5.3"

_LINK_AXIAL = 0.15
"""Up to this share of N_pl, a link's shear and bending do not interact (EN 1998-1 6.8.2(4))."""

DEMAND = FORCES | {"V_z_Ed": ("Shear along z", "kN"), "V_y_Ed": ("Shear along y", "kN"), "T_Ed": ("Torque", "kNm")}


def constants(member: Member, working: Working[Value]) -> Constants:
    """The resistances to shear in kN (6.18) and to torsion in kNm (6.2.7), and the webs' shares of the section.

    A web with h_w/t over 72 ε gets its buckling resistance, with stiffeners at the supports only.
    """
    plates = plates_of(member.section)
    if isinstance(plates, Box):
        working.compute("h_w", "Depth between the flanges", "h - 2*t", "mm", _AREA)
        working.compute("A_w", "Area of the webs", "2*h_w*t", "mm²", _BENDING)
        working.compute("A_v_z", "Shear area along z", "A*h/(b + h)", "mm²", _AREA)
        working.compute("A_v_y", "Shear area along y", "A*b/(b + h)", "mm²", _AREA)
        working.compute("chi_z", "Factor for shear buckling along z", "min(1, 72*epsilon*(t/h_w))", "", _BUCKLING)
        working.compute("chi_y", "Factor for shear buckling along y", "min(1, 72*epsilon*t/(b - 2*t))", "", _BUCKLING)
        working.compute("W_t", "Torsion modulus", "2*(h - t)*(b - t)*t", "mm³", "Bredt's formula")
        lever = "(b - t)/2"
    else:
        working.compute("h_w", "Depth between the flanges", "h - 2*t_f", "mm", _AREA)
        working.compute("A_w", "Area of the web", "h_w*t_w", "mm²", _BENDING)
        formula = "A - 2*b*t_f + (t_w + 2*r)*t_f" if plates.r else "A_w"
        working.compute("A_v_z", "Shear area along z", formula, "mm²", _AREA)
        working.compute("A_v_y", "Shear area along y", "2*b*t_f", "mm²", _AREA)
        working.compute("chi_z", "Factor for shear buckling along z", "min(1, 72*epsilon*(t_w/h_w))", "", _BUCKLING)
        working.compute("chi_y", "Factor for shear buckling along y", "1", "", _BUCKLING)
        torsion_constant(member.section, working)
        working.compute("W_t", "Torsion modulus", "I_t/max(t_f, t_w)", "mm³", "St Venant torsion")
        lever = "t_w/4"
    clause = f"{EC3} (6.18)"
    working.compute("tau_Rd", "Shear strength", "f_yd/sqrt(3)", "MPa", clause)
    working.compute("V_pl_z", "Shear resistance along z", "chi_z*A_v_z*tau_Rd/1000", "kN", clause)
    working.compute("V_pl_y", "Shear resistance along y", "chi_y*A_v_y*tau_Rd/1000", "kN", clause)
    working.compute("T_Rd", "Torsion resistance", "W_t*tau_Rd/10^6", "kNm", f"{EC3} 6.2.7")
    working.compute("a_w", "Share of the webs in the area", "A_w/A", "", _BENDING)
    working.compute("w_y", "Share of the webs in W_pl_y", "A_w*h_w/4/W_pl_y", "", _BENDING)
    working.compute("w_z", "Share of the webs in W_pl_z", f"A_w*{lever}/W_pl_z", "", _BENDING)
    flags = {"is_stocky_link": float(member.is_link and everywhere(working["chi_z"] >= 1))}
    return values_of(working, "A", "f_yd", "W_pl_y", "W_pl_z", "V_pl_z", "V_pl_y", "T_Rd", "a_w", "w_y", "w_z") | flags


def usage(working: Working[Value], member: Constants) -> Value:
    """The larger utilisation in shear along z and along y (6.17). The forces have no signs."""
    n = working.compute("n", "Share of N_pl", "1000*N_Ed/(A*f_yd)", "", _BENDING)
    working.compute("m_y", "Share of M_pl about y", "10^6*M_y_Ed/(W_pl_y*f_yd)", "", _BENDING)
    working.compute("m_z", "Share of M_pl about z", "10^6*M_z_Ed/(W_pl_z*f_yd)", "", _BENDING)
    working.compute("u", "Share of the section that these forces use", "n + m_y + m_z", "", f"{EC3} (6.2)")
    formula = "max((n*a_w + m_y*w_y + m_z*w_z)/(u + 10^-9), 10^-6)"
    working.compute("s_z", "Part of that share in the webs", formula, "", _BENDING)
    working.compute("s_y", "Part of that share in the flanges", "1 - s_z", "", _BENDING)

    clause = f"{EC3} (6.28)"
    may_yield = (member["is_stocky_link"] > 0) & (n <= _LINK_AXIAL)
    title = "Torque as a shear, in a link whose shear yield is in the analysis"
    working.compute("V_z", title, "T_Ed/T_Rd*V_pl_z", "kN", f"{EC8_1} 6.8.2", may_yield)
    formula = "V_z_Ed + T_Ed/T_Rd*V_pl_z"
    working.compute("V_z", "Shear along z, with the torque", formula, "kN", clause, unless(may_yield))
    working.compute("V_y", "Shear along y, with the torque", "V_y_Ed + T_Ed/T_Rd*V_pl_y", "kN", clause)

    clause = f"{EC3} (6.29)"
    for x in "zy":
        formula = f"min(max(2*V_{x}/V_pl_{x} - 1, 0), 1)^2"
        working.compute(f"rho_{x}", f"Loss of strength by the shear along {x}", formula, "", clause)
    for x, other in {"z": "y", "y": "z"}.items():
        formula = f"min(max((1 - u - rho_{other}*s_{other})/s_{x}, 0), 1)"
        working.compute(f"rho_max_{x}", f"Largest loss that the section can bear along {x}", formula, "", _BENDING)
        working.compute(f"V_Rd_{x}", "Shear that gives this loss", f"V_pl_{x}*(1 + sqrt(rho_max_{x}))/2", "kN", clause)
    return working.compute("U", "Utilisation", "max(V_z/V_Rd_z, V_y/V_Rd_y)", "", f"{EC3} (6.17)")


def check(member: Member, demand: Sequence[float], working: Working) -> Check:
    """The shear in kN, with the torque as a shear, must not exceed the resistance that the other forces leave."""
    resistances = constants(member, working)
    record_demand(DEMAND, demand, working)
    usage(working, resistances)
    x = max("zy", key=lambda x: working[f"V_{x}"] / working[f"V_Rd_{x}"])
    title = "Shear and torsion, with bending"
    clause = f"{EC3} 6.2.6 to 6.2.10"
    return Check.resistance("shear", title, clause, working[f"V_{x}"], working[f"V_Rd_{x}"], "kN", member=member.id)
