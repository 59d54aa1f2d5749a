"""Lateral-torsional buckling (EN 1993-1-1 6.3.2.3), with compression and minor-axis bending (6.3.3)."""

from collections.abc import Sequence

import numpy as np

from stanchion.arithmetic import Condition, Value, anywhere, everywhere, unless, where
from stanchion.engineering.profiles import Profile
from stanchion.engineering.standards import EC3
from stanchion.results import SLACK, Check
from stanchion.working import GIVEN, SOLVED, TABULATED, Piecewise, Working, unrecorded
from stanchion_frames.method.frame.model import Member
from stanchion_frames.method.frame.sections import E_OVER_G, Box, Section
from stanchion_frames.method.members import properties
from stanchion_frames.method.members.properties import OWN_RULE, Constants, plates_of, record_demand, values_of
from stanchion_frames.method.members.restraints import Unrestrained, bending_axis, is_bent_about_major_axis

_CLAUSE = f"{EC3} 6.3.2.3"
_INTERACTION = f"{EC3} (6.62)"
_ELASTIC = "Elastic buckling theory"

_PLATEAU = 0.4
"""Up to this slenderness a member does not buckle lateral-torsionally (6.3.2.2(4))."""

_NOT_SUSCEPTIBLE = 0.6
"""The factor k_zy of a member that does not twist, with k_yy = 1 for second-order moments (Table B.1)."""

_SMALL_MOMENT = 1e-6
"""This moment in kNm keeps the shape of a diagram defined where there is no moment."""

_CRITICAL_MOMENT = "pi^2*E_s*I_s/{L}^2*(sqrt(I_w/I_s + {L}^2*G_s*I_t/(pi^2*E_s*I_s) + ({e})^2) - {e})/10^6"

DEMAND = {
    "M_Ed": ("Largest moment of the member", "kNm"),
    "class_s": ("Class of the section", ""),
    "N_Ed": ("Largest compression in the span", "kN"),
    "M_other": ("Largest moment about the other axis", "kNm"),
    "M_max": ("Largest moment in the span", "kNm"),
    "M_a": ("Moment at a quarter of the span", "kNm"),
    "M_b": ("Moment at the middle of the span", "kNm"),
    "M_c": ("Moment at three quarters of the span", "kNm"),
    "M_0": ("Largest moment from the loads within the span", "kNm"),
}


def constants(member: Member, span: Unrestrained, is_spatial: bool, working: Working[Value]) -> Constants:
    """The stiffnesses of the span's weakest section, the buckling lengths in mm, and N_b_Rd in kN (6.3.1)."""
    axis = bending_axis(member, is_spatial)
    other = "z" if axis == "y" else "y"
    is_susceptible = is_bent_about_major_axis(member, is_spatial)
    _record_stiffnesses(span.weakest, member.section, is_susceptible, working)
    working.compute("z_g", "Height of the loads above the centroid", "h/2" if axis == "y" else "b/2", "mm", OWN_RULE)
    working.step("L", "Length between the nodes that restrain the span", SOLVED, 1000 * span.length, "mm", "The model")
    title = "Buckling length, with a free end" if span.has_free_end else "Buckling length"
    working.compute("L_s", title, "2*L" if span.has_free_end else "L", "mm", OWN_RULE)
    if member.L_LT is None:
        working.compute("L_LT", "Length between lateral restraints", "L_s", "mm", OWN_RULE)
    else:
        working.given("L_LT", "Length between lateral restraints", 1000 * member.L_LT, "mm")
    plates = plates_of(member.section)
    alpha_LT = lateral_torsional_factor(plates)
    working.step("alpha_LT", "Imperfection factor", TABULATED, alpha_LT, "", f"{EC3} Tables 6.3, 6.5")
    flexural_resistance(plates, working)
    return {
        **values_of(working, "f_y", "f_yd", "E_s", "G_s", "I_s", "I_t", "I_w"),
        **values_of(working, "z_g", "L_s", "L_LT", "alpha_LT", "N_b_Rd"),
        "W_el": working[f"W_el_{axis}"],
        "W_pl": working[f"W_pl_{axis}"],
        "W_el_other": working[f"W_el_{other}"],
        "W_pl_other": working[f"W_pl_{other}"],
        "has_free_end": span.has_free_end,
        "is_susceptible": is_susceptible,
        "is_spatial": is_spatial,
    }


def usage(working: Working[Value], member: Constants) -> Value:
    """The left side of (6.62). It is 0 for a stocky member of a 3D frame, which the analysis covers in full.

    The moments have no signs, and `N_Ed` is positive in compression.
    """
    is_unbent = working["M_max"] < _SMALL_MOMENT
    working.step("M_min", "Least moment that counts", TABULATED, _SMALL_MOMENT, "kNm", OWN_RULE, is_unbent)
    working.compute("M_max", "Largest moment, kept above 0", "max(M_max, M_min)", "kNm", OWN_RULE, is_unbent)
    buckling_resistance(working, member)
    is_slender = working["lambda_LT"] > _PLATEAU * (1 + SLACK)
    if not everywhere(member["is_spatial"] > 0):
        k_zy = where(is_slender, 1, _NOT_SUSCEPTIBLE)
        working.step("k_zy", f"Interaction factor: 1 if λ_LT is over {_PLATEAU}", TABULATED, k_zy, "", f"{EC3} Annex B")
        return working.compute("U", "Utilisation", "N_Ed/N_b_Rd + k_zy*M_Ed/M_b_Rd", "", _INTERACTION)
    W_other = where(working["class_s"] <= 2, member["W_pl_other"], member["W_el_other"])
    working.step("W_other", "Modulus about the other axis", TABULATED, W_other, "mm³", f"{EC3} Table 6.7")
    # The analysis has flexural buckling. It is added here only as far as the moment makes the member twist.
    working.compute("w", "Weight of the other forces", f"min(M_max/({_PLATEAU}^2*M_cr), 1)", "", OWN_RULE)
    working.compute("U", f"Utilisation, as λ_LT ≤ {_PLATEAU}", "0", "", f"{EC3} 6.3.2.2(4)", unless(is_slender))
    formula = "M_Ed/M_b_Rd + w*(N_Ed/N_b_Rd + 10^6*M_other/(W_other*f_yd))"
    return working.compute("U", "Utilisation", formula, "", _INTERACTION, is_slender)


def check(member: Member, span: Unrestrained, is_spatial: bool, demand: Sequence[float], working: Working) -> Check:
    """The interaction (6.62) must not exceed 1."""
    lengths = constants(member, span, is_spatial, working)
    record_demand(DEMAND, demand, working)
    usage(working, lengths)
    title = "Lateral-torsional buckling"
    clause = f"{EC3} 6.3.2, 6.3.3"
    return Check.resistance("lateral_torsional_buckling", title, clause, working["U"], 1, "", member=member.id)


def buckling_resistance(working: Working[Value], member: Constants) -> Value:
    """The buckling resistance moment M_b_Rd in kNm, by (6.55) and (6.57)."""
    W = where(working["class_s"] <= 2, member["W_pl"], member["W_el"])
    working.step("W", "Modulus about the bending axis, for its class", TABULATED, W, "mm³", f"{EC3} 6.3.2.1(3)")
    is_susceptible = member["is_susceptible"] > 0
    if anywhere(is_susceptible):
        critical_moment(working, member["has_free_end"] > 0)
    slenderness = Piecewise(is_susceptible, "sqrt(W*f_y/(10^6*M_cr))", "0")
    working.compute("lambda_LT", "Slenderness", slenderness, "", f"{EC3} 6.3.2.2")
    formula = f"(1 + alpha_LT*(lambda_LT - {_PLATEAU}) + 0.75*lambda_LT^2)/2"
    working.compute("Phi_LT", "Auxiliary value", formula, "", _CLAUSE)
    formula = "1/max(Phi_LT + sqrt(Phi_LT^2 - 0.75*lambda_LT^2), lambda_LT^2, 1)"
    working.compute("chi_LT", "Reduction factor", formula, "", f"{EC3} (6.57)")
    return working.compute("M_b_Rd", "Buckling resistance moment", "chi_LT*W*f_yd/10^6", "kNm", f"{EC3} (6.55)")


def critical_moment(working: Working[Value], has_free_end: Condition) -> Value:
    """The elastic critical moment M_cr in kNm (6.3.2.2(2)), with the loads on the top flange.

    Restraints within a span may lie anywhere, so the moment between them is taken as uniform.
    """
    C_1 = Piecewise(has_free_end, "1", "min(4*M_max/sqrt(M_max^2 + 4*M_a^2 + 7*M_b^2 + 4*M_c^2), 2.5)")
    working.compute("C_1", "Factor for the moment diagram", C_1, "", "Wong and Driver (2010), recalled")
    working.compute("e", "Effective height of the loads", "4/pi^2*M_0/M_max*z_g", "mm", OWN_RULE)
    is_span = np.abs(working["L_LT"] - working["L_s"]) <= 1e-3 * working["L_s"]
    is_within = working["L_LT"] < working["L_s"]
    formula = "C_1*" + _CRITICAL_MOMENT.format(L="L_s", e="C_1*e")
    working.compute("M_cr_s", "Critical moment of the span", formula, "kNm", _ELASTIC, is_span | is_within)
    formula = _CRITICAL_MOMENT.format(L="L_LT", e="e*min(L_LT/L_s, 1)")
    working.compute("M_cr_LT", "Critical moment between the restraints", formula, "kNm", _ELASTIC, unless(is_span))
    M_cr = Piecewise(is_span, "M_cr_s", Piecewise(is_within, "max(M_cr_s, M_cr_LT)", "M_cr_LT"))
    return working.compute("M_cr", "Elastic critical moment", M_cr, "kNm", _ELASTIC)


def flexural_resistance(plates: Profile | Box, working: Working[Value]) -> Value:
    """The resistance N_b_Rd to flexural buckling sideways over the length L_LT, in kN, by (6.47) and (6.49)."""
    clause = f"{EC3} 6.3.1.2"
    alpha = flexural_factor(plates, "z")
    working.step("alpha", "Imperfection factor for flexural buckling", TABULATED, alpha, "", f"{EC3} Tables 6.1, 6.2")
    working.compute("N_cr", "Euler load sideways", "pi^2*E_s*I_s/(1000*L_LT^2)", "kN", clause)
    working.compute("lambda_s", "Slenderness for flexural buckling", "sqrt(A*f_y/(1000*N_cr))", "", clause)
    working.compute("Phi", "Auxiliary value", "(1 + alpha*(lambda_s - 0.2) + lambda_s^2)/2", "", clause)
    working.compute("chi", "Reduction factor", "min(1/(Phi + sqrt(Phi^2 - lambda_s^2)), 1)", "", clause)
    return working.compute("N_b_Rd", "Resistance to flexural buckling sideways", "chi*A*f_yd/1000", "kN", clause)


def flexural_factor(plates: Profile | Box, axis: str) -> float:
    """The imperfection factor α about y or z (Tables 6.1 and 6.2, up to S420). An I without fillets is welded."""
    if isinstance(plates, Box):
        return 0.21 if plates.is_hot_finished else 0.49
    if not plates.r:
        curves = {"y": 0.49, "z": 0.76} if plates.t_f > 40 else {"y": 0.34, "z": 0.49}
    elif plates.h / plates.b > 1.2 and plates.t_f <= 40:
        curves = {"y": 0.21, "z": 0.34}
    else:
        curves = {"y": 0.76, "z": 0.76} if plates.t_f > 100 else {"y": 0.34, "z": 0.49}
    return curves[axis]


def lateral_torsional_factor(plates: Profile | Box) -> float:
    """The imperfection factor α_LT (Tables 6.3 and 6.5). An I without fillets is welded."""
    if isinstance(plates, Box):
        return 0.76
    is_deep = plates.h / plates.b > 2
    if not plates.r:
        return 0.76 if is_deep else 0.49
    return 0.49 if is_deep else 0.34


def _record_stiffnesses(weakest: Section, section: Section, is_susceptible: bool, working: Working[Value]) -> None:
    """If the span's `weakest` section is not the member's `section`, only its results are shown."""
    source = f"Section {weakest.id}"
    I_minor, I_major = sorted(1e12 * weakest.second_moment(axis) for axis in "yz")
    I_s = I_minor if is_susceptible else I_major
    working.step("I_s", "Second moment for bending sideways", SOLVED, I_s, "mm⁴", source)
    warping = "0" if isinstance(weakest.plates, Box) else "t_f*b^3*(h - t_f)^2/24"
    if weakest is section:
        properties.torsion_constant(weakest, working)
        working.compute("I_w", "Warping constant", warping, "mm⁶", source)
    else:
        trial = unrecorded()
        properties.record_dimensions(weakest, trial)
        working.step("I_t", "Torsion constant", SOLVED, properties.torsion_constant(weakest, trial), "mm⁴", source)
        working.step("I_w", "Warping constant", SOLVED, trial.compute("I_w", "", warping, "mm⁶", ""), "mm⁶", source)
    working.step("E_s", "Modulus of elasticity", GIVEN, weakest.steel.E / 1e3, "MPa", source)
    working.compute("G_s", "Shear modulus", f"E_s/{E_OVER_G}", "MPa", source)
