"""The design moments, with imperfections and second-order effects (6.7.3.4). Forces are in kN and moments in kNm.

The factors and moments of an unstable load are not finite.
"""

from stanchion.arithmetic import Condition, Value, anywhere, magnitude, unless
from stanchion.engineering.standards import EC4
from stanchion.results import SLACK
from stanchion.working import Piecewise, Working
from stanchion_columns.method.notation import OTHER_AXIS, OWN_RULE
from stanchion_columns.request.inputs import Column

_NO_MOMENT = 0.01
"""A load whose moment is at most this share of N e₀ counts as a load with no moment."""

_TRANSITION = 0.04
"""Over this further share of N e₀, the imperfection grows from zero to its full size."""

_CLAUSE = f"{EC4} 6.7.3.4(5)"


def imperfection_share(cases: Working[Value]) -> Condition:
    """Compute the share w of e₀ that each load takes (own rule). Return the loads that are checked for bending."""
    cases.section("imperfection")
    has_moment = (cases["M_1_y"] > 0) | (cases["M_1_z"] > 0)
    if not anywhere(has_moment):
        return False
    is_loaded = cases["N_Ed"] > 0
    title = f"Moment over that of the imperfection; up to {_NO_MOMENT}, the load has no moment"
    formula = "sqrt((M_1_y/e_0_y)^2 + (M_1_z/e_0_z)^2)/N_Ed"
    q = cases.compute("q", title, formula, "", OWN_RULE, has_moment & is_loaded)
    is_bent = has_moment & (unless(is_loaded) | (q > _NO_MOMENT * (1 + SLACK)))
    share = Piecewise(is_loaded, f"min(1, (q - {_NO_MOMENT})/{_TRANSITION})", "1")
    cases.compute("w", "Share of the imperfection that is applied", share, "", OWN_RULE, is_bent)
    return is_bent


def design_moment(column: Column, turned: Condition, x: str, cases: Working[Value]) -> None:
    """Compute M_Ed about `x` (6.7.3.4(5)). `turned` marks the loads on a round tube that are checked in turned axes."""
    critical_force(x, cases)
    equivalent_moment_factor(column, x, cases)
    amplification(f"k_2_{x}", "Factor on the imperfection", None, column, x, cases)
    amplification(f"k_1_{x}", "Factor on the first-order moment", f"beta_{x}", column, x, cases)
    cases.compute(f"M_imp_{x}", "Moment of the imperfection", f"k_2_{x}*N_Ed*w*e_0_{x}", "kNm", _CLAUSE)
    cases.compute(f"M_Ed_{x}", "Design moment", f"max(M_1_{x}, k_1_{x}*M_1_{x} + M_imp_{x})", "kNm", _CLAUSE)
    M_across = cases[f"M_1_{OTHER_AXIS[x]}"]
    if anywhere(is_skew := turned & (M_across > 0) & (M_across <= cases[f"M_1_{x}"])):
        resultant_moment(column, is_skew, x, cases)


def critical_force(x: str, cases: Working[Value]) -> Value:
    """N_cr,eff about `x`, from the stiffness for second-order effects (6.42)."""
    formula = f"0.9*(EI_as_{x} + 0.5*E_c_eff*I_c_{x}/10^9)"
    cases.compute(f"EI_II_{x}", "Stiffness for second-order effects", formula, "kNm²", f"{EC4} (6.42)")
    formula = f"pi^2*EI_II_{x}/L_2_{x}^2"
    return cases.compute(f"N_cr_eff_{x}", "Critical force for second-order effects", formula, "kN", _CLAUSE)


def equivalent_moment_factor(column: Column, x: str, cases: Working[Value]) -> Value:
    """β about `x` (Table 6.4). r is the smaller end moment over the larger one, and is positive in single curvature.

    β is at least 1 under a lateral load, and in a column that may sway. 0.66 + 0.44r belongs to the larger end moment.
    If it multiplied a larger span moment, an end moment could lower the design moment by changing r.
    """
    clause = f"{EC4} Table 6.4"
    top = f"M_top_{x}"
    bottom = f"M_bottom_{x}"
    top_is_larger = Piecewise(cases[top] != 0, f"{bottom}/{top}", "0")
    ratio = Piecewise(magnitude(cases[bottom]) > magnitude(cases[top]), f"{top}/{bottom}", top_is_larger)
    cases.compute(f"r_{x}", "Ratio of the end moments", ratio, "", clause)

    of_ends = f"max({1 if column.L_cr[x] > column.L else 0.44}, 0.66 + 0.44*r_{x})"
    M_end = f"max(abs({top}), abs({bottom}))"
    with_span = f"max(1, (0.66 + 0.44*r_{x})*{M_end}/M_1_{x})"
    without_span: str | Piecewise = of_ends
    if column.loads.M_lateral:
        # The equivalent moments add, so a small lateral load makes no step from the β of the ends to 1.
        with_lateral = f"min({with_span}, ({of_ends}*{M_end} + M_0_{x})/M_1_{x})"
        without_span = Piecewise(cases[f"M_0_{x}"] > 0, with_lateral, of_ends)
    formula = Piecewise(cases[f"M_span_{x}"] != 0, with_span, without_span)
    return cases.compute(f"beta_{x}", "Equivalent moment factor", formula, "", clause)


def amplification(
    symbol: str, title: str, beta: str | None, column: Column, x: str, cases: Working[Value], when: Condition = True
) -> None:
    """Compute k of (6.43) for the factor with the symbol `beta`. Without one, k is the factor on the imperfection.

    If N_cr,eff ≥ 10 N_Ed, second-order effects are ignored (6.7.3.4(3)), so k is at most 1.
    """
    if_stocky = "1"
    if not beta:
        formula = f"1/max(0, 1 - N_Ed/N_cr_eff_{x})"
    elif column.k1_floor:
        formula = f"max(1, {beta}*k_2_{x})"
    else:
        formula = f"{beta}*k_2_{x}"
        if_stocky = f"min(1, {beta}/(1 - N_Ed/N_cr_eff_{x}))"
    is_stocky = cases[f"N_cr_eff_{x}"] >= 10 * cases["N_Ed"]
    title += "; at most 1 if N_cr,eff ≥ 10 N_Ed"
    cases.compute(symbol, title, Piecewise(is_stocky, if_stocky, formula), "", f"{EC4} 6.7.3.4(3), (6.43)", when)


def resultant_moment(column: Column, is_skew: Condition, x: str, cases: Working[Value]) -> None:
    """Raise M_Ed of a round tube whose end moments act in different planes (own rule).

    The equivalent moment 0.66 M₁ + 0.44 M₂ of Table 6.4 is taken as a vector. Its length is the largest equivalent
    moment about any axis.
    """
    formula = f"sqrt((0.66 + 0.44*r_{x})^2 + (0.44*M_1_{OTHER_AXIS[x]}/M_1_{x})^2)"
    cases.compute(f"beta_res_{x}", "Equivalent moment factor of the resultant", formula, "", OWN_RULE, is_skew)
    amplification(f"k_res_{x}", "Factor on the resultant", f"beta_res_{x}", column, x, cases, is_skew)
    formula = f"max(M_Ed_{x}, k_res_{x}*M_1_{x} + M_imp_{x})"
    cases.compute(f"M_Ed_{x}", "Design moment in the round tube's worst direction", formula, "kNm", OWN_RULE, is_skew)
