"""Second-order moments (6.7.3.4) and their sums in biaxial bending (6.7.3.7), in kN and kNm.

An unstable load has infinite factors and moments.
"""

import math
from typing import NamedTuple

from stanchion.arithmetic import Value, anywhere, hypot, larger, quotient, smaller, unless, where
from stanchion.engineering.standards import EC4
from stanchion.working import Working
from stanchion_columns.method.member.bending import Resistance
from stanchion_columns.method.member.imperfection import Imperfection
from stanchion_columns.method.member.loads import Actions
from stanchion_columns.method.member.stiffness import Stiffness
from stanchion_columns.method.section.section_types import OWN_RULE
from stanchion_columns.method.solver.shapes import AXES, OTHER_AXIS
from stanchion_columns.request.inputs import Column, Loads

_STOCKY = 10
"""A column is stocky under a load if N_cr,eff is at least this many times N_Ed (6.7.3.4(3))."""

_CLAUSE = f"{EC4} 6.7.3.4(5)"
_TABLE = f"{EC4} Table 6.4"


class SecondOrder(NamedTuple):
    """About one axis. `M_amplified` is k₁M₁ and `M_bow` is k₂N·w·e₀."""

    N_cr_eff: Value
    k_1: Value
    k_2: Value
    M_amplified: Value
    M_bow: Value
    M_Ed: Value


class _Amplification(NamedTuple):
    """About the axis `x`. `factor` is 1/(1 − N/N_cr,eff), and `floor` keeps k₁ at 1 or more."""

    x: str
    factor: Value
    stocky: Value
    floor: bool

    def of_moment(self, symbol: str, title: str, beta_symbol: str, beta: Value, by_load: Working, when: Value) -> Value:
        """k₁ of (6.43) for this β. A stocky column has no amplification, so its k₁ is at most 1."""
        k = beta * self.factor
        k = where(self.stocky, smaller(1.0, k), k)
        if_stocky = f"min(1, {beta_symbol}/(1 - N_Ed/N_cr_eff_{self.x}))"
        otherwise = f"{beta_symbol}*k_2_{self.x}"
        if self.floor:
            k = larger(1.0, k)
            if_stocky = "1"
            otherwise = f"max(1, {otherwise})"
        by_load.step(symbol, f"{title}: N_cr,eff ≥ 10 N_Ed", if_stocky, k, "", f"{EC4} 6.7.3.4(3)", when & self.stocky)
        return by_load.step(symbol, title, otherwise, k, "", f"{EC4} (6.43)", when & unless(self.stocky))


def second_order(
    column: Column, actions: Actions, EI: Stiffness, bow: Imperfection, turned: Value, x: str, by_load: Working
) -> SecondOrder:
    """The design moment about `x`. `turned` marks the loads on a round tube that are checked in turned axes."""
    step = by_load.step
    N = actions.loads.N
    M_1 = actions.M_1[x]
    EI_II = 0.9 * (EI.steel[x] + 0.5 * EI.concrete[x])
    formula = f"0.9*(EI_as_{x} + 0.5*E_c_eff*I_c_{x}/10^9)"
    step(f"EI_II_{x}", "Stiffness for second-order effects", formula, EI_II, "kNm²", f"{EC4} (6.42)")
    N_cr = EI_II * (math.pi / bow.length[x]) ** 2
    step(f"N_cr_eff_{x}", "Critical force for second-order effects", f"pi^2*EI_II_{x}/L_2_{x}^2", N_cr, "kN", _CLAUSE)

    of_ends = 0.66 + 0.44 * _end_moment_ratio(actions.loads, x, by_load)
    beta = _moment_factor(column, actions, x, of_ends, by_load)
    stocky = N_cr >= _STOCKY * N
    stable = N < N_cr
    amplification = _Amplification(x, where(stable, quotient(1, 1 - N / N_cr), math.inf), stocky, column.k1_floor)
    k_2 = where(stocky, 1.0, amplification.factor)
    title = "Factor on the imperfection"
    step(f"k_2_{x}", f"{title}: N_cr,eff ≥ 10 N_Ed", "1", k_2, "", f"{EC4} 6.7.3.4(3)", stocky)
    step(f"k_2_{x}", title, f"1/(1 - N_Ed/N_cr_eff_{x})", k_2, "", f"{EC4} (6.43)", unless(stocky))
    k_1 = amplification.of_moment(f"k_1_{x}", "Factor on the first-order moment", f"beta_{x}", beta, by_load, True)

    M_amplified = where(stable, k_1 * M_1, math.inf)
    M_bow = where(stable, k_2 * N * bow.w * bow.e_0[x], math.inf)
    M_Ed = larger(M_1, M_amplified + M_bow)
    formula = f"max(M_1_{x}, k_1_{x}*M_1_{x} + k_2_{x}*N_Ed*w*e_0_{x})"
    step(f"M_Ed_{x}", "Design moment", formula, M_Ed, "kNm", _CLAUSE)

    M_across = actions.M_1[OTHER_AXIS[x]]
    is_skew = turned & (M_across > 0) & (M_across <= M_1)
    if anywhere(is_skew):
        k_res = _resultant_factor(amplification, of_ends, quotient(M_across, M_1), is_skew, by_load)
        M_Ed = where(is_skew, larger(M_Ed, k_res * M_1 + M_bow), M_Ed)
        formula = f"max(M_Ed_{x}, k_res_{x}*M_1_{x} + k_2_{x}*N_Ed*w*e_0_{x})"
        step(f"M_Ed_{x}", "Design moment in the round tube's worst direction", formula, M_Ed, "kNm", OWN_RULE, is_skew)
    return SecondOrder(N_cr, k_1, k_2, M_amplified, M_bow, M_Ed)


def _end_moment_ratio(loads: Loads, x: str, by_load: Working) -> Value:
    """r of Table 6.4: the smaller end moment over the larger one, positive in single curvature."""
    top = loads.M_top[x]
    bottom = loads.M_bottom[x]
    bottom_is_larger = abs(bottom) > abs(top)
    has_ends = (top != 0) | (bottom != 0)
    r = where(has_ends, where(bottom_is_larger, quotient(top, bottom), quotient(bottom, top)), 0.0)
    for formula, when in (
        (f"M_top_{x}/M_bottom_{x}", bottom_is_larger),
        (f"M_bottom_{x}/M_top_{x}", has_ends & unless(bottom_is_larger)),
        ("0", unless(has_ends)),
    ):
        by_load.step(f"r_{x}", "Ratio of the end moments", formula, r, "", _TABLE, when)
    return r


def _moment_factor(column: Column, actions: Actions, x: str, of_ends: Value, by_load: Working) -> Value:
    """β of Table 6.4. `of_ends` is 0.66 + 0.44r.

    β is at least 1 under a lateral load, and in a column that may sway. `of_ends` belongs to the larger end moment.
    Applied to a larger span moment, it would let an end moment lower the design moment by changing r.
    """
    loads = actions.loads
    title = "Equivalent moment factor"
    has_span = loads.M_span[x] != 0
    least = 1 if column.L_cr[x] > column.L else 0.44
    beta = larger(float(least), of_ends)
    by_load.step(f"beta_{x}", title, f"max({least}, 0.66 + 0.44*r_{x})", beta, "", _TABLE, unless(has_span))
    if anywhere(has_span) or loads.M_lateral:
        share = quotient(larger(abs(loads.M_top[x]), abs(loads.M_bottom[x])), actions.M_1[x])
        with_span = larger(1.0, of_ends * share)
        if loads.M_lateral:
            # The equivalent moments add, so that a small lateral load makes no step from the β of the ends to 1.
            added = beta * share + quotient(loads.M_lateral[x], actions.M_1[x])
            beta = where(loads.M_lateral[x] > 0, smaller(with_span, added), beta)
        beta = where(has_span, with_span, beta)
        formula = f"max(1, (0.66 + 0.44*r_{x})*max(abs(M_top_{x}), abs(M_bottom_{x}))/M_1_{x})"
        by_load.step(f"beta_{x}", title, formula, beta, "", _TABLE, has_span)
    return beta


def _resultant_factor(
    amplification: _Amplification, of_ends: Value, r_across: Value, is_skew: Value, by_load: Working
) -> Value:
    """k₁ of a round tube whose end moments act in different planes (our own rule).

    The equivalent moment 0.66 M₁ + 0.44 M₂ of Table 6.4 is taken as a vector. Its length is the largest equivalent
    moment about any axis. `r_across` is the part of M₂ at right angles to M₁, over M₁.
    """
    x = amplification.x
    beta = hypot(of_ends, 0.44 * r_across)
    formula = f"sqrt((0.66 + 0.44*r_{x})^2 + (0.44*M_1_{OTHER_AXIS[x]}/M_1_{x})^2)"
    by_load.step(f"beta_res_{x}", "Equivalent moment factor of the resultant", formula, beta, "", OWN_RULE, is_skew)
    return amplification.of_moment(f"k_res_{x}", "Factor on the resultant", f"beta_res_{x}", beta, by_load, is_skew)


def biaxial(
    loads: Loads, moments: dict[str, SecondOrder], resistances: dict[str, Resistance], by_load: Working
) -> dict[str, Value]:
    """The sum of (6.47) with the imperfection about `y` or about `z`, and for the bare moments at each end."""
    y, z = (moments[x] for x in AXES)
    sums = {}
    for name, title, M_y, formula_y, M_z, formula_z in (
        ("y", "Sum, imperfection about y", y.M_amplified + y.M_bow, _WITH_BOW, z.M_amplified, _WITHOUT_BOW),
        ("z", "Sum, imperfection about z", y.M_amplified, _WITHOUT_BOW, z.M_amplified + z.M_bow, _WITH_BOW),
        ("top", "Sum at the top", loads.M_top["y"], "abs(M_top_#)", loads.M_top["z"], "abs(M_top_#)"),
        ("bottom", "Sum at the bottom", loads.M_bottom["y"], "abs(M_bottom_#)", loads.M_bottom["z"], "abs(M_bottom_#)"),
    ):
        total = quotient(abs(M_y), resistances["y"].M_Rd) + quotient(abs(M_z), resistances["z"].M_Rd)
        formula = f"{formula_y.replace('#', 'y')}/M_Rd_y + {formula_z.replace('#', 'z')}/M_Rd_z"
        sums[name] = by_load.step(f"S_{name}", title, formula, where(total >= 0, total, math.inf), "", f"{EC4} (6.47)")
    return sums


_WITHOUT_BOW = "k_1_#*M_1_#"
_WITH_BOW = "(k_1_#*M_1_# + k_2_#*N_Ed*w*e_0_#)"
