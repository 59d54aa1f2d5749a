"""The shear resistance of studs: EN 1994-1-1:2004 6.6.3 and 6.6.4 for one stud, and Spremić (2014) for a group."""

from stanchion.engineering import concrete
from stanchion.engineering.standards import EC2, EC4
from stanchion.results import Check, is_within
from stanchion.working import TABULATED, Working
from stanchion_beams.studs.request import Sheeting, Studs

Values = dict[str, float | None]

_SOLID = f"{EC4} 6.6.3.1"
_HEIGHT_FACTOR = "min(1, 0.2*(h_sc/{diameter} + 1))"

_K_T_MAX: dict[tuple[str | None, int], tuple[float, float]] = {
    ("through_deck", 1): (0.85, 1.0),
    ("through_deck", 2): (0.70, 0.80),
    ("holes", 1): (0.75, 0.75),
    ("holes", 2): (0.60, 0.60),
}
"""Table 6.2, by welding and studs per rib: for a sheet of up to 1 mm, and for a thicker one."""


def record_inputs(studs: Studs, working: Working) -> None:
    """Gives the working the symbols of the studs and the concrete."""
    working.section("Studs and concrete")
    working.given("d", "Diameter of the shank", studs.d, "mm")
    working.given("h_sc", "Overall height", studs.h_sc, "mm")
    working.given("n_r", "Rows along the force", studs.n_r)
    working.given("n_c", "Studs in a row", studs.n_c)
    working.given("f_u", "Tensile strength of the stud", studs.f_u, "MPa")
    working.given("f_ck", "Strength of the concrete", studs.f_ck, "MPa")
    if studs.E_cm == concrete.secant_modulus(concrete.mean_strength(studs.f_ck)):
        working.compute("f_cm", "Mean strength of the concrete", concrete.MEAN_STRENGTH, "MPa", f"{EC2} Table 3.1")
        working.compute("E_cm", "Modulus of the concrete", concrete.SECANT_MODULUS, "MPa", f"{EC2} Table 3.1")
    else:
        working.given("E_cm", "Modulus of the concrete", studs.E_cm, "MPa")
    working.given("gamma_V", "Partial factor", studs.gamma_V)


def in_solid_slab(studs: Studs, working: Working) -> Values:
    """The design resistance of one stud in a solid slab in kN, 6.6.3.1, with those of the shank and the concrete."""
    working.section("One stud in a solid slab")
    clause = f"{_clause(studs) if studs.has_transverse_ribs else _SOLID}(1)"
    working.compute("f_u_eff", "Effective tensile strength", f"min(f_u, {studs.f_u_limit})", "MPa", clause)
    formula = "0.8*f_u_eff*pi*d^2/(4*gamma_V*1000)"
    P_Rd_s = working.compute("P_Rd_s", "Resistance of the shank", formula, "kN", f"{EC4} (6.18)")
    formula = _HEIGHT_FACTOR.format(diameter="d")
    alpha = working.compute("alpha", "Factor for a short stud", formula, "", f"{EC4} (6.20), (6.21)")
    formula = "0.29*alpha*d^2*sqrt(f_ck*E_cm)/(gamma_V*1000)"
    P_Rd_c = working.compute("P_Rd_c", "Resistance of the concrete", formula, "kN", f"{EC4} (6.19)")
    symbol = "P_Rd_solid" if studs.sheeting else "P_Rd"
    P_Rd = working.compute(symbol, "Resistance in a solid slab", "min(P_Rd_s, P_Rd_c)", "kN", f"{_SOLID}(1)")
    return {"P_Rd_steel_kN": P_Rd_s, "alpha": alpha, "P_Rd_concrete_kN": P_Rd_c, f"{symbol}_kN": P_Rd}


def in_sheeting(studs: Studs, sheeting: Sheeting, is_in_scope: bool, working: Working) -> Values:
    """The reduction factor and the design resistance of one stud in kN, 6.6.4. They are None outside the scope."""
    factors = ["k_t_max", "k_t"] if sheeting.is_transverse else ["k_l"]
    if not is_in_scope:
        return dict.fromkeys([*factors, "P_Rd_kN"])
    working.section("One stud in the sheeting")
    working.given("h_p", "Height of a rib", sheeting.h_p, "mm")
    working.given("b_0", "Width of a concrete rib", sheeting.b_0, "mm")
    if sheeting.is_transverse:
        transverse_factor(studs, sheeting, working)
        formula = "k_t*P_Rd_solid"
    else:
        parallel_factor(working)
        formula = "k_l*P_Rd_solid"
    P_Rd = working.compute("P_Rd", "Resistance in the sheeting", formula, "kN", _clause(studs))
    return {**{symbol: working[symbol] for symbol in factors}, "P_Rd_kN": P_Rd}


def parallel_factor(working: Working) -> float:
    """The reduction factor k_l for ribs parallel to the beam, (6.22)."""
    working.compute("h_eff", "Effective height of the stud", "min(h_sc, h_p + 75)", "mm", f"{EC4} 6.6.4.1(2)")
    formula = "min(0.6*(b_0/h_p)*(h_eff/h_p - 1), 1)"
    return working.compute("k_l", "Factor for parallel ribs", formula, "", f"{EC4} (6.22)")


def transverse_factor(studs: Studs, sheeting: Sheeting, working: Working) -> float:
    """The reduction factor k_t for transverse ribs, (6.23) and Table 6.2. The standard's n_r is n_c here."""
    working.given("t", "Thickness of the sheet", sheeting.t, "mm")
    thin, thick = _K_T_MAX[sheeting.welding, studs.n_c]
    welding = "through the sheeting" if sheeting.welding == "through_deck" else "in holes"
    title = f"Limit for {studs.n_c} per rib, welded {welding}"
    working.step("k_t_max", title, TABULATED, thin if is_within(sheeting.t, 0, 1) else thick, "", f"{EC4} Table 6.2")
    formula = "(0.7/sqrt(n_c))*(b_0/h_p)*(h_sc/h_p - 1)"
    working.compute("k_t_0", "Factor by the rib's shape, with n_c studs per rib", formula, "", f"{EC4} (6.23)")
    return working.compute("k_t", "Factor for transverse ribs", "min(k_t_0, k_t_max)", "", f"{EC4} 6.6.4.2(2)")


def group_factor(studs: Studs, working: Working) -> float | None:
    """The factor α_G for rows closer than 5 d, Spremić (6). It is None if the group model does not apply to them."""
    working.section("The group")
    working.given("e_l", "Spacing along the force", studs.e_l, "mm", when=studs.n_r > 1)
    if not studs.is_close:
        title = "No reduction: " + ("the rows are at least 5 d apart" if studs.n_r > 1 else "there is one row")
        return working.step("alpha_G", title, TABULATED, 1.0, "", "Spremić 2014, (1)")
    if not studs.d_G_used:
        return None
    working.given("d_G", "Equivalent diameter", studs.d_G_used, "mm")
    formula = _HEIGHT_FACTOR.format(diameter="d_G")
    return working.compute("alpha_G", "Factor for rows closer than 5 d", formula, "", "Spremić 2014, (6)")


def of_group(studs: Studs, working: Working) -> float:
    """The design resistance of the whole group in kN, Spremić (2)."""
    return working.compute("P_Rd_G", "Resistance of the group", "alpha_G*n_r*n_c*P_Rd", "kN", _clause(studs))


def shear_check(studs: Studs, V_Ed: float, working: Working) -> Check:
    """The design shear on the group against its resistance, in kN."""
    working.given("V_Ed", "Design shear on the group", V_Ed, "kN")
    working.compute("eta", "Utilisation", "V_Ed/P_Rd_G", "", _clause(studs))
    return Check.resistance("shear", "Shear on the studs", _clause(studs), V_Ed, working["P_Rd_G"], "kN")


def _clause(studs: Studs) -> str:
    if studs.sheeting:
        return f"{EC4} 6.6.4.2" if studs.has_transverse_ribs else f"{EC4} 6.6.4.1"
    return "Spremić 2014, (2)" if studs.d_G_used else _SOLID
