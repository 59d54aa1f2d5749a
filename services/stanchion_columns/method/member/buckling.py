"""The resistance to axial compression (6.7.3.5), with the confinement of circular tubes. Forces are in kN."""

from stanchion.arithmetic import Condition, Value, anywhere, where
from stanchion.engineering.standards import EC3, EC4
from stanchion.working import TABULATED, Piecewise, Working
from stanchion_columns.method.notation import AXES
from stanchion_columns.method.section.section_types import FilledCircular, Section
from stanchion_columns.request.inputs import Column

_ALPHA = {"a": 0.21, "b": 0.34, "c": 0.49}
"""The imperfection factor of each buckling curve."""

_LENGTH_OVER_BOW = {"a": 300, "b": 200, "c": 150}
"""L/e₀ of each buckling curve (Table 6.5)."""


def member_properties(column: Column, working: Working[Value]) -> None:
    """Record the lengths in m, the buckling curves and the member imperfections e₀ in m (Table 6.5).

    The length for second-order effects is the larger of L and L_cr.
    """
    working.section("Member")
    working.given("L", "Length", column.L, "m")
    working.given("gamma_M1", "Partial factor for steel in buckling", column.cross_section.materials.gamma_M1)
    formula = "(A_a*f_y/gamma_M1 + A_s*f_sd)/1000 + N_pm_Rd"
    working.compute("N_pl_Rd_1", "Plastic resistance with γ_M1", formula, "kN", f"{EC4} 6.7.3.5(2)")
    clause = f"{EC4} Table 6.5"
    for x in AXES:
        working.given(f"L_cr_{x}", f"Buckling length about {x}", column.L_cr[x], "m")
        title = f"Length for second-order effects about {x}"
        working.compute(f"L_2_{x}", title, f"max(L, L_cr_{x})", "m", f"{EC4} 6.7.3.4(5)")
        for curve, when in buckling_curves(column.cross_section.section, working["rho_s"], x).items():
            title = f"Imperfection factor, curve {curve}"
            working.step(f"alpha_{x}", title, TABULATED, _ALPHA[curve], "", clause, when)
            formula = f"L_2_{x}/{_LENGTH_OVER_BOW[curve]}"
            working.compute(f"e_0_{x}", f"Member imperfection about {x}", formula, "m", clause, when)


def buckling_curves(section: Section, rho_s: Value, x: str) -> dict[str, Condition]:
    """The buckling curves about `x`, each with the sections to which it applies (Table 6.5)."""
    if not section.filled:
        return {"b" if x == "y" else "c": True}
    if section.profile:
        return {"b": True}
    return {"a": rho_s <= 0.03, "b": rho_s > 0.03}


def reduction_factor(x: str, cases: Working[Value]) -> Value:
    """χ about `x` (EN 1993-1-1 (6.49)), from the effective stiffness (6.40) and the relative slenderness (6.39)."""
    formula = f"EI_as_{x} + 0.6*E_c_eff*I_c_{x}/10^9"
    cases.compute(f"EI_eff_{x}", f"Effective stiffness about {x}", formula, "kNm²", f"{EC4} (6.40)")
    cases.compute(f"N_cr_{x}", "Elastic critical force", f"pi^2*EI_eff_{x}/L_cr_{x}^2", "kN", f"{EC4} 6.7.3.3(2)")
    cases.compute(f"lambda_{x}", "Relative slenderness", f"sqrt(N_pl_Rk/N_cr_{x})", "", f"{EC4} (6.39)")
    formula = f"0.5*(1 + alpha_{x}*(lambda_{x} - 0.2) + lambda_{x}^2)"
    cases.compute(f"Phi_{x}", "Auxiliary value", formula, "", f"{EC3} 6.3.1.2(1)")
    formula = f"min(1, 1/(Phi_{x} + sqrt(Phi_{x}^2 - lambda_{x}^2)))"
    return cases.compute(f"chi_{x}", "Reduction factor", formula, "", f"{EC3} (6.49)")


def buckling_resistance(column: Column, cases: Working[Value]) -> tuple[Value, Value]:
    """Compute N_b,Rd about each axis (6.44). Return the gains from confinement in buckling and for the section."""
    cases.section("buckling")
    for x in AXES:
        reduction_factor(x, cases)
    cases.compute("lambda_max", "The larger relative slenderness", "max(lambda_y, lambda_z)", "", f"{EC4} 6.7.3.1(1)")
    section = column.cross_section.section
    may_be_confined = column.confinement and isinstance(section, FilledCircular) and not section.profile
    is_confined = confinement_factors(cases) if may_be_confined else False
    gain = confinement_gain("gamma_M1", "N_pl_Rd_1", is_confined, cases)
    for x in AXES:
        formula = Piecewise(is_confined, f"chi_{x}*g*N_pl_Rd_1", f"chi_{x}*N_pl_Rd_1")
        cases.compute(f"N_b_Rd_{x}", f"Buckling resistance about {x}", formula, "kN", f"{EC4} (6.44)")
    if cases["gamma_M0"] <= cases["gamma_M1"]:
        return gain, gain
    cases.section("confinement of the cross-section")
    return gain, confinement_gain("gamma_M0", "N_pl_Rd", is_confined, cases)


def confinement_factors(cases: Working[Value]) -> Condition:
    """Compute η_a and η_c of (6.34) to (6.37). Return the loads that have λ ≤ 0.5 and e < d/10 (6.7.3.2(6))."""
    title = "Eccentricity over d/10; confinement needs s < 1 and λ_max ≤ 0.5"
    formula = "10*(1000*sqrt(M_1_y^2 + M_1_z^2)/N_Ed)/d"
    is_loaded = cases["N_Ed"] > 0
    s = cases.compute("s", title, formula, "", f"{EC4} 6.7.3.2(6)", is_loaded)
    is_confined = is_loaded & (s < 1) & (cases["lambda_max"] <= 0.5)
    for symbol, title, formula, equation in (
        ("eta_a0", "steel, concentric", "min(1, 0.25*(3 + 2*lambda_max))", "(6.34)"),
        ("eta_c0", "concrete, concentric", "max(0, 4.9 - 18.5*lambda_max + 17*lambda_max^2)", "(6.35)"),
        ("eta_a", "steel, eccentric", "eta_a0 + (1 - eta_a0)*s", "(6.36)"),
        ("eta_c", "concrete, eccentric", "eta_c0*(1 - s)", "(6.37)"),
    ):
        cases.compute(symbol, f"Factor on the {title}", formula, "", f"{EC4} {equation}", is_confined)
    return is_confined


def confinement_gain(gamma: str, N_pl: str, is_confined: Condition, cases: Working[Value]) -> Value:
    """g, the resistance (6.33) over the resistance `N_pl`. `gamma` is the symbol of the steel's factor in both."""
    if not anywhere(is_confined):
        return 1.0
    N_confined = f"(eta_a*A_a*f_y/{gamma} + A_s*f_sd)/1000 + N_pm_Rd*(1 + eta_c*t/d*f_y/f_ck)"
    g = cases.compute("g", "Gain from confinement", f"max(1, ({N_confined})/{N_pl})", "", f"{EC4} (6.33)", is_confined)
    return where(is_confined, g, 1.0)
