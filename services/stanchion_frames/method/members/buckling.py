"""Lateral-torsional buckling (EN 1993-1-1 6.3.2.3), with compression and minor-axis bending (6.3.3)."""

import math
from typing import NamedTuple

import numpy as np

from stanchion.engineering.profiles import Profile
from stanchion.engineering.standards import EC3
from stanchion.results import SLACK, Check
from stanchion.working import SOLVED, TABULATED, UNRECORDED, Working
from stanchion_frames.method.frame.model import Member
from stanchion_frames.method.frame.sections import Box
from stanchion_frames.method.members.properties import Properties, Value, plates_of, torsion_constant
from stanchion_frames.method.members.restraints import Unrestrained, bending_axis, is_bent_about_major_axis

_CLAUSE = f"{EC3} 6.3.2.3"
_INTERACTION = f"{EC3} (6.62)"
_ELASTIC = "Elastic buckling theory"
_OWN = "Stanchion's rule"

_PLATEAU = 0.4
"""Up to this slenderness a member does not buckle lateral-torsionally (6.3.2.2(4))."""

_LARGEST_C_1 = 2.5
_FREE_END = 2
"""A span with a free end buckles as one of so many times its length."""

_NOT_SUSCEPTIBLE = 0.6
"""The factor k_zy of a member that does not twist, with k_yy = 1 for second-order moments (Table B.1)."""

_SMALL_MOMENT = 1e-6
"""This moment in kNm keeps the shape of a diagram defined where there is no moment."""


class Constants(NamedTuple):
    """`L_s` is the buckling length of the span, and `L_LT` that between restraints, in mm.

    `N_b` is the resistance to flexural buckling sideways. The moduli are about the bending axis and the other one.
    """

    EI: Value
    GI_t: Value
    EI_w: Value
    z_g: Value
    L_s: Value
    L_LT: Value
    has_free_end: Value
    is_susceptible: Value
    is_spatial: Value
    alpha_LT: Value
    N_b: Value
    W_el: Value
    W_pl: Value
    W_el_other: Value
    W_pl_other: Value


class Demand(NamedTuple):
    """The member's largest moment `M`, and its class. The others are of its whole span, without their signs.

    `M_a` to `M_c` are at the quarter points. `M_0` is the largest part that loads within the span cause.
    """

    M: Value
    section_class: Value
    N: Value
    M_other: Value
    M_max: Value
    M_a: Value
    M_b: Value
    M_c: Value
    M_0: Value


def constants(
    member: Member, span: Unrestrained, is_spatial: bool, own: Properties, working: Working = UNRECORDED
) -> Constants:
    """The stiffness is that of the span's weakest section."""
    step = working.step
    axis = bending_axis(member, is_spatial)
    other = "z" if axis == "y" else "y"
    is_susceptible = is_bent_about_major_axis(member, is_spatial)
    plates = plates_of(member.section)
    weakest = span.weakest
    second_moments = [1e12 * weakest.moment(x, 2) for x in "yz"]
    source = f"Section {weakest.id}"
    I_s = min(second_moments) if is_susceptible else max(second_moments)
    step("I_s", "Second moment for bending sideways", SOLVED, I_s, "mm⁴", source)
    if weakest is member.section:
        I_t = torsion_constant(weakest, working)
    else:
        I_t = step("I_t", "Torsion constant", SOLVED, torsion_constant(weakest, UNRECORDED), "mm⁴", source)
    flanges = plates_of(weakest)
    I_w = 0.0 if isinstance(flanges, Box) else flanges.t_f * flanges.b**3 * (flanges.h - flanges.t_f) ** 2 / 24
    is_own_I = weakest is member.section and isinstance(flanges, Profile)
    step("I_w", "Warping constant", "t_f*b^3*(h - t_f)^2/24" if is_own_I else SOLVED, I_w, "mm⁶", source)
    E = step("E_s", "Modulus of that section", "given", weakest.steel.E / 1e3, "MPa", source)
    G = step("G_s", "Its shear modulus", "E_s/2.6", weakest.steel.G / 1e3, "MPa", source)
    depth = "h" if axis == "y" else "b"
    z_g = step("z_g", "Height of the loads over the centroid", f"{depth}/2", getattr(plates, depth) / 2, "mm", _OWN)
    L = step("L", "Length between the nodes that hold it", SOLVED, 1000 * span.length, "mm", "The model")
    factor = _FREE_END if span.has_free_end else 1
    title = "Buckling length, with a free end" if span.has_free_end else "Buckling length"
    L_s = step("L_s", title, f"{factor}*L", factor * L, "mm", _OWN)
    if member.L_LT is None:
        L_LT = step("L_LT", "Length between lateral restraints", "L_s", L_s, "mm", _OWN)
    else:
        L_LT = working.given("L_LT", "Length between lateral restraints", 1000 * member.L_LT, "mm")
    alpha_LT, alpha = _imperfection_factors(plates)
    step("alpha_LT", "Imperfection factor", TABULATED, alpha_LT, "", f"{EC3} Tables 6.3, 6.5")
    step("alpha", "Imperfection factor for flexural buckling", TABULATED, alpha, "", f"{EC3} Tables 6.1, 6.2")
    N_b = _flexural_resistance(own, E * I_s, L_LT, alpha, working)
    moduli = [getattr(own, f"W_{kind}_{x}") for x in (axis, other) for kind in ("el", "pl")]
    flags = span.has_free_end, is_susceptible, is_spatial
    return Constants(E * I_s, G * I_t, E * I_w, z_g, L_s, L_LT, *flags, alpha_LT, N_b, *moduli)


def usage(own: Properties, fixed: Constants, demand: Demand, working: Working = UNRECORDED) -> Value:
    """The left side of (6.62). It is 0 for a stocky member of a space frame, which the analysis covers in full."""
    step = working.step
    M_max = np.maximum(demand.M_max, _SMALL_MOMENT)
    formula = f"max(M_max, {_SMALL_MOMENT:f})"
    step("M_max", "Largest moment, kept above 0", formula, M_max, "kNm", _OWN, demand.M_max < M_max)
    demand = demand._replace(M_max=M_max)
    is_plastic = demand.section_class <= 2
    W = np.where(is_plastic, fixed.W_pl, fixed.W_el)
    W_other = np.where(is_plastic, fixed.W_pl_other, fixed.W_el_other)
    step("W", "Modulus about the bending axis, for its class", TABULATED, W, "mm³", f"{EC3} 6.3.2.1(3)")
    M_cr = _critical_moment(fixed, demand, working if np.all(fixed.is_susceptible) else UNRECORDED)
    slenderness = fixed.is_susceptible * np.sqrt(W * own.f_y / (1e6 * M_cr))
    formula = "sqrt(W*f_y/(10^6*M_cr))" if np.all(fixed.is_susceptible) else "0"
    step("lambda_LT", "Slenderness", formula, slenderness, "", f"{EC3} 6.3.2.2")
    Phi = (1 + fixed.alpha_LT * (slenderness - _PLATEAU) + 0.75 * slenderness**2) / 2
    step("Phi_LT", "Auxiliary value", f"(1 + alpha_LT*(lambda_LT - {_PLATEAU}) + 0.75*lambda_LT^2)/2", Phi, "", _CLAUSE)
    chi = 1 / np.maximum(Phi + np.sqrt(Phi**2 - 0.75 * slenderness**2), np.maximum(slenderness**2, 1))
    formula = "1/max(Phi_LT + sqrt(Phi_LT^2 - 0.75*lambda_LT^2), lambda_LT^2, 1)"
    step("chi_LT", "Reduction factor", formula, chi, "", f"{EC3} (6.57)")
    M_b = chi * W * own.f_yd / 1e6
    step("M_b_Rd", "Buckling resistance moment", "chi_LT*W*f_yd/10^6", M_b, "kNm", f"{EC3} (6.55)")
    is_slender = slenderness > _PLATEAU * (1 + SLACK)
    if not np.all(fixed.is_spatial):
        k = np.where(is_slender, 1, _NOT_SUSCEPTIBLE)
        step("k_zy", f"Interaction factor: 1 if λ_LT is over {_PLATEAU}", TABULATED, k, "", f"{EC3} Annex B")
        found = demand.N / fixed.N_b + k * demand.M / M_b
        return step("U", "Utilisation", "N_Ed/N_b_Rd + k_zy*M_Ed/M_b_Rd", found, "", _INTERACTION)
    step("W_other", "Modulus about the other axis", TABULATED, W_other, "mm³", f"{EC3} Table 6.7")
    # The analysis has flexural buckling. It needs adding here only as far as the moment makes the member twist.
    weight = np.minimum(demand.M_max / (_PLATEAU**2 * M_cr), 1)
    step("w", "Weight of the other forces", f"min(M_max/({_PLATEAU}^2*M_cr), 1)", weight, "", _OWN)
    others = demand.N / fixed.N_b + 1e6 * demand.M_other / (W_other * own.f_yd)
    found = np.where(is_slender, demand.M / M_b + weight * others, 0)
    if working.recording and not is_slender:
        return step("U", f"Utilisation, as λ_LT is at most {_PLATEAU}", "0", found, "", f"{EC3} 6.3.2.2(4)")
    formula = "M_Ed/M_b_Rd + w*(N_Ed/N_b_Rd + 10^6*M_other/(W_other*f_yd))"
    return step("U", "Utilisation", formula, found, "", _INTERACTION)


def check(member: str, own: Properties, fixed: Constants, demand: Demand, working: Working) -> Check:
    """The interaction must not exceed 1."""
    lines = (
        ("M_Ed", "Largest moment of the member", demand.M, "kNm"),
        ("N_Ed", "Largest compression in the span", demand.N, "kN"),
        ("M_other", "Largest moment about the other axis", demand.M_other, "kNm"),
        ("M_max", "Largest moment in the span", demand.M_max, "kNm"),
        ("M_a", "Moment at a quarter of the span", demand.M_a, "kNm"),
        ("M_b", "Moment at half of it", demand.M_b, "kNm"),
        ("M_c", "Moment at three quarters of it", demand.M_c, "kNm"),
        ("M_0", "Largest moment from the loads within it", demand.M_0, "kNm"),
    )
    for symbol, title, value, unit in lines:
        working.step(symbol, title, SOLVED, value, unit, "The analysis")
    found = usage(own, fixed, demand, working)
    title = "Lateral-torsional buckling"
    return Check.resistance("lateral_torsional_buckling", title, f"{EC3} 6.3.2, 6.3.3", found, 1, "", member=member)


def flexural_factor(plates: Profile | Box, axis: str) -> float:
    """The imperfection factor α for flexural buckling about y or z (Tables 6.1 and 6.2, up to S420).

    An I section without fillets counts as welded.
    """
    if isinstance(plates, Box):
        return 0.21 if plates.is_hot_finished else 0.49
    if not plates.r:
        about_y, about_z = (0.49, 0.76) if plates.t_f > 40 else (0.34, 0.49)
    elif plates.h / plates.b > 1.2 and plates.t_f <= 40:
        about_y, about_z = 0.21, 0.34
    else:
        about_y, about_z = (0.76, 0.76) if plates.t_f > 100 else (0.34, 0.49)
    return about_y if axis == "y" else about_z


def _imperfection_factors(plates: Profile | Box) -> tuple[float, float]:
    """For lateral-torsional and for minor-axis buckling. An I section without fillets counts as welded."""
    flexural = flexural_factor(plates, "z")
    if isinstance(plates, Box):
        return 0.76, flexural
    is_deep = plates.h / plates.b > 2
    if not plates.r:
        return (0.76 if is_deep else 0.49), flexural
    return (0.49 if is_deep else 0.34), flexural


def _flexural_resistance(own: Properties, EI: float, L: float, alpha: float, working: Working) -> float:
    step = working.step
    clause = f"{EC3} 6.3.1.2"
    N_cr = step("N_cr", "Euler load sideways", "pi^2*E_s*I_s/(1000*L_LT^2)", math.pi**2 * EI / 1e3 / L**2, "kN", clause)
    slenderness = math.sqrt(own.A * own.f_y / (1000 * N_cr))
    step("lambda_s", "Its slenderness", "sqrt(A*f_y/(1000*N_cr))", slenderness, "", clause)
    Phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    step("Phi", "Auxiliary value", "(1 + alpha*(lambda_s - 0.2) + lambda_s^2)/2", Phi, "", clause)
    chi = min(1 / (Phi + math.sqrt(Phi**2 - slenderness**2)), 1)
    step("chi", "Reduction factor", "min(1/(Phi + sqrt(Phi^2 - lambda_s^2)), 1)", chi, "", clause)
    N_b: float = chi * own.A * own.f_yd / 1000
    return step("N_b_Rd", "Resistance to flexural buckling sideways", "chi*A*f_yd/1000", N_b, "kN", clause)


def _critical_moment(fixed: Constants, demand: Demand, working: Working) -> Value:
    """M_cr in kNm. Restraints within a span may lie anywhere, so the moment between them is taken as uniform."""
    step = working.step
    M_max = demand.M_max
    spread = np.sqrt(M_max**2 + 4 * demand.M_a**2 + 7 * demand.M_b**2 + 4 * demand.M_c**2)
    C_1 = np.where(fixed.has_free_end, 1, np.minimum(4 * M_max / spread, _LARGEST_C_1))
    formula = f"min(4*M_max/sqrt(M_max^2 + 4*M_a^2 + 7*M_b^2 + 4*M_c^2), {_LARGEST_C_1})"
    source = "Wong and Driver (2010), recalled"
    step("C_1", "Factor for the moment diagram", "1" if np.all(fixed.has_free_end) else formula, C_1, "", source)
    height = 4 / np.pi**2 * demand.M_0 / M_max * fixed.z_g
    step("e", "Effective height of the loads", "4/pi^2*M_0/M_max*z_g", height, "mm", _OWN)
    whole = _elastic_moment(fixed, fixed.L_s, C_1, C_1 * height)
    template = "{C}pi^2*E_s*I_s/{L}^2*(sqrt(I_w/I_s + {L}^2*G_s*I_t/(pi^2*E_s*I_s) + ({e})^2) - {e})/10^6"
    formula = template.format(C="C_1*", L="L_s", e="C_1*e")
    is_whole = np.abs(fixed.L_LT - fixed.L_s) <= 1e-3 * fixed.L_s
    if np.all(is_whole):
        return step("M_cr", "Elastic critical moment", formula, whole, "kNm", _ELASTIC)
    is_within = fixed.L_LT < fixed.L_s
    step("M_cr_s", "Elastic critical moment of the whole span", formula, whole, "kNm", _ELASTIC, is_within)
    part = _elastic_moment(fixed, fixed.L_LT, 1, height * np.minimum(fixed.L_LT / fixed.L_s, 1))
    formula = template.format(C="", L="L_LT", e="e*min(L_LT/L_s, 1)")
    step("M_cr_LT", "Elastic critical moment between restraints", formula, part, "kNm", _ELASTIC)
    found = np.where(is_whole, whole, np.where(is_within, np.maximum(whole, part), part))
    formula = "max(M_cr_s, M_cr_LT)" if np.all(is_within) else "M_cr_LT"
    return step("M_cr", "Elastic critical moment", formula, found, "kNm", _ELASTIC)


def _elastic_moment(fixed: Constants, L: Value, C_1: Value, height: Value) -> Value:
    euler = np.pi**2 * fixed.EI / L**2
    return C_1 * euler * (np.sqrt(fixed.EI_w / fixed.EI + fixed.GI_t / euler + height**2) - height) / 1e6
