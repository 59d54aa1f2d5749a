"""The shear resistance of one stud, EN 1994-1-1:2004 6.6.3.1, and of a group, Spremić (2014)."""

import math
from typing import Any

from stanchion.calculation import Context
from stanchion.engineering.concrete import mean_strength, secant_modulus
from stanchion.engineering.standards import EC2, EC4
from stanchion.results import Check, Result
from stanchion.working import GIVEN, TABULATED, Working
from stanchion_beams.studs.inputs import Sheeting, Studs
from stanchion_beams.studs.method import scope, sheeting
from stanchion_beams.studs.report import notes

_SOLID = f"{EC4} 6.6.3.1"


def solve(studs: Studs, context: Context) -> Result:
    working, outside_sheeting = context.working, scope.of_the_sheeting(studs)
    checks = scope.of_the_studs(studs) + outside_sheeting
    _record_inputs(studs, working)
    values = _in_a_solid_slab(studs, working)
    if studs.sheeting:
        values |= _in_sheeting(studs, studs.sheeting, values.pop("P_Rd_kN"), not outside_sheeting, working)
    working.section("The group")
    alpha_G, P_Rd_G = _group_factor(studs, working), None
    clause = "Spremić 2014, (2)" if studs.d_G_used else _clause(studs)
    if alpha_G and not checks:
        P_Rd_G = alpha_G * studs.n_r * studs.n_c * values["P_Rd_kN"]
        working.step("P_Rd_G", "Resistance of the group", "alpha_G*n_r*n_c*P_Rd", P_Rd_G, "kN", clause)
        if studs.V_Ed is not None:
            working.given("V_Ed", "Design shear on the group", studs.V_Ed, "kN")
            working.step("eta", "Utilisation", "V_Ed/P_Rd_G", studs.V_Ed / P_Rd_G, "", clause)
            checks.append(Check.resistance("shear", "Shear on the studs", clause, studs.V_Ed, P_Rd_G, "kN"))
            if checks[-1].verdict == "pass":
                checks += scope.of_the_group_model(studs, values["P_Rd_kN"], working)
    values |= {"alpha_G": alpha_G, "P_Rd_G_kN": P_Rd_G, "ductile": studs.is_as_tall_as(4)}
    return Result(checks, values, {}, notes.warnings(studs), notes.assumptions(studs), notes.not_checked(studs))


def height_factor(h_sc: float, diameter: float) -> float:
    """(6.20) and (6.21). The group model puts d_G in the place of d."""
    return min(1.0, 0.2 * (h_sc / diameter + 1))


def _clause(studs: Studs) -> str:
    return _SOLID if not studs.sheeting else f"{EC4} 6.6.4.{2 if studs.has_transverse_ribs else 1}"


def _record_inputs(studs: Studs, working: Working) -> None:
    working.section("Studs and concrete")
    working.given("d", "Diameter of the shank", studs.d, "mm")
    working.given("h_sc", "Overall height", studs.h_sc, "mm")
    working.given("n_r", "Rows along the force", studs.n_r)
    working.given("n_c", "Studs in a row", studs.n_c)
    working.given("f_u", "Tensile strength of the stud", studs.f_u, "MPa")
    working.given("f_ck", "Strength of the concrete", studs.f_ck, "MPa")
    is_derived = studs.E_cm == secant_modulus(mean_strength(studs.f_ck))
    formula, clause = ("22000*((f_ck + 8)/10)^0.3", f"{EC2} Table 3.1") if is_derived else (GIVEN, "input")
    working.step("E_cm", "Modulus of the concrete", formula, studs.E_cm, "MPa", clause)
    working.given("gamma_V", "Partial factor", studs.gamma_V)


def _in_a_solid_slab(studs: Studs, working: Working) -> dict[str, Any]:
    d, limit, step = studs.d, studs.f_u_limit, working.step
    working.section("One stud in a solid slab")
    clause = f"{_clause(studs) if studs.has_transverse_ribs else _SOLID}(1)"
    f_u = step("f_u_eff", "Strength that counts", f"min(f_u, {limit})", min(studs.f_u, limit), "MPa", clause)
    steel = 0.8 * f_u * math.pi * d**2 / (4 * studs.gamma_V * 1000)
    step("P_Rd_s", "Failure of the shank", "0.8*f_u_eff*pi*d^2/(4*gamma_V*1000)", steel, "kN", f"{EC4} (6.18)")
    alpha = height_factor(studs.h_sc, d)
    step("alpha", "Factor for a short stud", "min(1, 0.2*(h_sc/d + 1))", alpha, "", f"{EC4} (6.20), (6.21)")
    concrete = 0.29 * alpha * d**2 * math.sqrt(studs.f_ck * studs.E_cm) / (studs.gamma_V * 1000)
    formula = "0.29*alpha*d^2*sqrt(f_ck*E_cm)/(gamma_V*1000)"
    step("P_Rd_c", "Failure of the concrete", formula, concrete, "kN", f"{EC4} (6.19)")
    symbol = "P_Rd_solid" if studs.sheeting else "P_Rd"
    P_Rd = step(symbol, "Resistance in a solid slab", "min(P_Rd_s, P_Rd_c)", min(steel, concrete), "kN", f"{_SOLID}(1)")
    return {"P_Rd_steel_kN": steel, "alpha": alpha, "P_Rd_concrete_kN": concrete, "P_Rd_kN": P_Rd}


def _in_sheeting(studs: Studs, ribs: Sheeting, solid: float, is_covered: bool, working: Working) -> dict[str, Any]:
    name = "k_t" if ribs.is_transverse else "k_l"
    values: dict[str, Any] = {"P_Rd_solid_kN": solid} | ({"k_t_max": None} if ribs.is_transverse else {})
    if not is_covered:
        return values | {name: None, "P_Rd_kN": None}
    working.section("One stud in the sheeting")
    working.given("h_p", "Height of a rib", ribs.h_p, "mm")
    working.given("b_0", "Width of a concrete rib", ribs.b_0, "mm")
    if ribs.is_transverse:
        values["k_t_max"] = sheeting.k_t_max(studs, ribs, working)
        k = sheeting.k_t(studs, ribs, values["k_t_max"], working)
    else:
        k = sheeting.k_l(studs, ribs, working)
    P_Rd = working.step("P_Rd", "Resistance in the sheeting", f"{name}*P_Rd_solid", k * solid, "kN", _clause(studs))
    return values | {name: k, "P_Rd_kN": P_Rd}


def _group_factor(studs: Studs, working: Working) -> float | None:
    working.given("e_l", "Spacing along the force", studs.e_l, "mm", when=studs.n_r > 1)
    if not studs.is_close:
        title = "No reduction: " + ("the rows are at least 5 d apart" if studs.n_r > 1 else "there is one row")
        return working.step("alpha_G", title, TABULATED, 1.0, "", "Spremić 2014, (1)")
    if not (d_G := studs.d_G_used):
        return None
    working.given("d_G", "Equivalent diameter", d_G, "mm")
    alpha_G, formula = height_factor(studs.h_sc, d_G), "min(1, 0.2*(h_sc/d_G + 1))"
    return working.step("alpha_G", "Factor for rows closer than 5 d", formula, alpha_G, "", "Spremić 2014, (6)")
