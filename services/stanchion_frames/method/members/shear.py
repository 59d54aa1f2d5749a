"""Shear and torsion, with their effect on bending (EN 1993-1-1 6.2.6 to 6.2.10).

The standard lowers the strength of the shear area by ρ = (2 V/V_pl − 1)². Here that rule is solved for V: the axial
force and the moments leave room for some ρ, and the shear resistance follows from it. The verdict is the same, and the
utilisation has no step at V = 0.5 V_pl.
"""

import math
from typing import NamedTuple

import numpy as np

from stanchion.engineering.standards import EC3
from stanchion.results import Check
from stanchion.working import SOLVED, UNRECORDED, Working
from stanchion_frames.method.frame.model import Member
from stanchion_frames.method.frame.sections import Box
from stanchion_frames.method.members.properties import Properties, Value, plates_of, torsion_constant

_AREA = f"{EC3} 6.2.6(3)"
_BENDING = f"{EC3} 6.2.8, 6.2.10"
_BUCKLING = f"{EC3} 6.2.6(6); EN 1993-1-5 5.3"

_STOCKY_WEB = 72
"""Up to this slenderness h_w/(t ε), a web yields in shear before it buckles."""

_LINK_AXIAL = 0.15
"""Up to this share of N_pl, a link's shear and bending do not interact (EN 1998-1 6.8.2(4))."""


class Constants(NamedTuple):
    """The resistances, and the webs' shares of the area and of the plastic moduli.

    `may_yield` marks a link with a stocky web, whose shear yield the analysis follows.
    """

    V_pl_z: Value
    V_pl_y: Value
    T_Rd: Value
    a_w: Value
    w_y: Value
    w_z: Value
    may_yield: Value


class Demand(NamedTuple):
    """The forces at one section, without their signs."""

    N: Value
    M_y: Value
    M_z: Value
    V_z: Value
    V_y: Value
    T: Value


def constants(member: Member, own: Properties, working: Working = UNRECORDED) -> Constants:
    """A web that is too slender to yield in shear gets its buckling resistance, with no stiffeners but at supports."""
    plates = plates_of(member.section)
    step = working.step
    if isinstance(plates, Box):
        h, b, t, _ = plates
        h_w = step("h_w", "Depth between the flanges", "h - 2*t", h - 2 * t, "mm", _AREA)
        A_w = step("A_w", "Area of the webs", "2*h_w*t", 2 * h_w * t, "mm²", _BENDING)
        A_v_z = step("A_v_z", "Shear area along z", "A*h/(b + h)", own.A * h / (b + h), "mm²", _AREA)
        A_v_y = step("A_v_y", "Shear area along y", "A*b/(b + h)", own.A * b / (b + h), "mm²", _AREA)
        chi_z = _buckling_factor("z", "t/h_w", t / h_w, own, working)
        chi_y = _buckling_factor("y", "t/(b - 2*t)", t / (b - 2 * t), own, working)
        W_t = step("W_t", "Torsion modulus", "2*(h - t)*(b - t)*t", 2 * (h - t) * (b - t) * t, "mm³", "Bredt's formula")
        lever = "(b - t)/2", (b - t) / 2
    else:
        h_w = step("h_w", "Depth between the flanges", "h - 2*t_f", plates.h_w, "mm", _AREA)
        A_w = step("A_w", "Area of the web", "h_w*t_w", h_w * plates.t_w, "mm²", _BENDING)
        rolled = own.A - (2 * plates.b - plates.t_w - 2 * plates.r) * plates.t_f
        formula, A_v_z = ("A - 2*b*t_f + (t_w + 2*r)*t_f", rolled) if plates.r else ("A_w", A_w)
        step("A_v_z", "Shear area along z", formula, A_v_z, "mm²", _AREA)
        A_v_y = step("A_v_y", "Shear area along y", "2*b*t_f", 2 * plates.b * plates.t_f, "mm²", _AREA)
        chi_z = _buckling_factor("z", "t_w/h_w", plates.t_w / h_w, own, working)
        chi_y = step("chi_y", "Factor for shear buckling along y", "1", 1.0, "", _BUCKLING)
        W_t = torsion_constant(member.section, working) / max(plates.t_f, plates.t_w)
        step("W_t", "Torsion modulus", "I_t/max(t_f, t_w)", W_t, "mm³", "St Venant torsion")
        lever = "t_w/4", plates.t_w / 4
    tau = step("tau_Rd", "Shear strength", "f_yd/sqrt(3)", own.f_yd / math.sqrt(3), "MPa", f"{EC3} (6.18)")
    V_pl = [
        step(f"V_pl_{x}", f"Shear resistance along {x}", f"chi_{x}*A_v_{x}*tau_Rd/1000", V, "kN", f"{EC3} (6.18)")
        for x, V in (("z", chi_z * A_v_z * tau / 1000), ("y", chi_y * A_v_y * tau / 1000))
    ]
    T_Rd = step("T_Rd", "Torsion resistance", "W_t*tau_Rd/10^6", W_t * tau / 1e6, "kNm", f"{EC3} 6.2.7")
    a_w = step("a_w", "Webs' share of the area", "A_w/A", A_w / own.A, "", _BENDING)
    w_y = step("w_y", "Their share of W_pl_y", "A_w*h_w/4/W_pl_y", A_w * h_w / 4 / own.W_pl_y, "", _BENDING)
    w_z = step("w_z", "Their share of W_pl_z", f"A_w*{lever[0]}/W_pl_z", A_w * lever[1] / own.W_pl_z, "", _BENDING)
    return Constants(V_pl[0], V_pl[1], T_Rd, a_w, w_y, w_z, member.is_link and chi_z == 1)


def usage(own: Properties, fixed: Constants, demand: Demand) -> Value:
    """The larger utilisation of the two directions."""
    (V_z, V_Rd_z), (V_y, V_Rd_y) = _sides(own, fixed, demand, UNRECORDED)
    return np.maximum(V_z / V_Rd_z, V_y / V_Rd_y)


def check(member: str, own: Properties, fixed: Constants, demand: Demand, working: Working) -> Check:
    """The shear, with the torque as an equivalent shear, must not exceed what bending and axial force leave."""
    titles = "Axial force", "Moment about y", "Moment about z", "Shear along z", "Shear along y", "Torque"
    for name, title, value in zip(demand._fields, titles, demand, strict=True):
        working.step(f"{name}_Ed", title, SOLVED, value, "kN" if name[0] in "NV" else "kNm", "The analysis")
    V, V_Rd = max(_sides(own, fixed, demand, working), key=lambda sides: sides[0] / sides[1])
    working.step("U", "Utilisation", "max(V_z/V_Rd_z, V_y/V_Rd_y)", V / V_Rd, "", f"{EC3} (6.17)")
    title = "Shear and torsion, with bending"
    return Check.resistance("shear", title, f"{EC3} 6.2.6 to 6.2.10", V, V_Rd, "kN", member=member)


def _buckling_factor(axis: str, formula: str, thickness_ratio: float, own: Properties, working: Working) -> float:
    chi: float = min(1.0, _STOCKY_WEB * own.epsilon * thickness_ratio)
    title = f"Factor for shear buckling along {axis}"
    return working.step(f"chi_{axis}", title, f"min(1, {_STOCKY_WEB}*epsilon*{formula})", chi, "", _BUCKLING)


def _sides(own: Properties, fixed: Constants, demand: Demand, working: Working) -> list[tuple[Value, Value]]:
    """The equivalent shear and its resistance along z, and then along y."""
    step = working.step
    n = step("n", "Share of N_pl", "1000*N_Ed/(A*f_yd)", demand.N * (1e3 / (own.A * own.f_yd)), "", _BENDING)
    m_y = demand.M_y * (1e6 / (own.W_pl_y * own.f_yd))
    m_z = demand.M_z * (1e6 / (own.W_pl_z * own.f_yd))
    step("m_y", "Share of M_pl about y", "10^6*M_y_Ed/(W_pl_y*f_yd)", m_y, "", _BENDING)
    step("m_z", "Share of M_pl about z", "10^6*M_z_Ed/(W_pl_z*f_yd)", m_z, "", _BENDING)
    used = step("u", "Share of the section that they use", "n + m_y + m_z", n + m_y + m_z, "", f"{EC3} (6.2)")
    in_webs = np.maximum((n * fixed.a_w + m_y * fixed.w_y + m_z * fixed.w_z) / (used + 1e-9), 1e-6)
    formula = "max((n*a_w + m_y*w_y + m_z*w_z)/(u + 10^-9), 10^-6)"
    step("s_z", "Part of that share in the webs", formula, in_webs, "", _BENDING)
    in_flanges = step("s_y", "Part in the flanges", "1 - s_z", 1 - in_webs, "", _BENDING)

    torsion = demand.T / fixed.T_Rd
    is_followed = np.logical_and(fixed.may_yield, n <= _LINK_AXIAL)
    V_z = np.where(is_followed, 0, demand.V_z) + torsion * fixed.V_pl_z
    if working.recording and is_followed:
        title = "Torque as a shear; the analysis follows the link's own shear"
        step("V_z", title, "T_Ed/T_Rd*V_pl_z", V_z, "kN", "EN 1998-1:2004 6.8.2")
    else:
        step("V_z", "Shear along z, with the torque", "V_z_Ed + T_Ed/T_Rd*V_pl_z", V_z, "kN", f"{EC3} (6.28)")
    V_y = demand.V_y + torsion * fixed.V_pl_y
    step("V_y", "Shear along y, with the torque", "V_y_Ed + T_Ed/T_Rd*V_pl_y", V_y, "kN", f"{EC3} (6.28)")
    directions = {"z": (V_z, fixed.V_pl_z, in_webs), "y": (V_y, fixed.V_pl_y, in_flanges)}
    lost = {}
    for x, (V, V_pl, part) in directions.items():
        rho = np.clip(2 * V / V_pl - 1, 0, 1) ** 2
        formula = f"min(max(2*V_{x}/V_pl_{x} - 1, 0), 1)^2"
        lost[x] = part * step(f"rho_{x}", f"Loss of strength by the shear along {x}", formula, rho, "", f"{EC3} (6.29)")
    found = []
    for x, other in ("zy", "yz"):
        V, V_pl, part = directions[x]
        room = np.clip((1 - used - lost[other]) / part, 0, 1)
        formula = f"min(max((1 - u - rho_{other}*s_{other})/s_{x}, 0), 1)"
        step(f"rho_max_{x}", f"Largest loss that the section can bear along {x}", formula, room, "", _BENDING)
        V_Rd = V_pl * (1 + np.sqrt(room)) / 2
        formula = f"V_pl_{x}*(1 + sqrt(rho_max_{x}))/2"
        found.append((V, step(f"V_Rd_{x}", "Shear that gives this loss", formula, V_Rd, "kN", f"{EC3} (6.29)")))
    return found
