"""Idealises a pushover curve and says what kind it is, after Ćosić and Brčić (2013). In kN and mm.

The paper gives no algorithm. This one works on the polyline as it is, with no smoothing.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.results import SLACK, Array
from stanchion.working import INTEGRATED, SOLVED, Working

_READ, _RULE = "The curve", "Equal areas"


@dataclass(frozen=True)
class Capacity:
    """`d` and `V` are the curve as far as it counts, and `idealised` the corners of its idealisation."""

    d: Array
    V: Array
    peak: int
    idealised: dict[str, list[float]]
    values: dict[str, Any]

    @property
    def area_to_peak(self) -> float:
        return float(np.trapezoid(self.V[: self.peak + 1], self.d[: self.peak + 1]))


def capacity_of(d: Array, V: Array, working: Working) -> Capacity:
    step, peak = working.step, int(V.argmax())
    working.section("Idealisation")
    V_max = step("V_max", "Largest base shear", SOLVED, float(V[peak]), "kN", _READ)
    step("d_peak", "Displacement there", SOLVED, float(d[peak]), "mm", _READ)
    fallen = peak + np.flatnonzero(V[peak:] <= 0.8 * V_max * (1 + SLACK))
    if is_reached := bool(len(fallen)):
        end = int(fallen[0])
        d, V = np.append(d[:end], _crossing(d, V, end, 0.8 * V_max)), np.append(V[:end], 0.8 * V_max)
    d_u = step("d_u", "Fall to 0.8 V_max" if is_reached else "End of the curve", SOLVED, float(d[-1]), "mm", _READ)
    d_04 = _crossing(d, V, int(np.argmax(V >= 0.4 * V_max)), 0.4 * V_max)
    step("d_04", "First crossing of 0.4 V_max", SOLVED, d_04, "mm", _READ)
    K_e = step("K_e", "Elastic stiffness", "0.4*V_max/d_04", 0.4 * V_max / d_04, "kN/mm", "Secant")
    c = int((V + 0.1 * K_e * d).argmax())
    d_c = step("d_c", "Start of collapse: the largest V + 0.1 K_e d", SOLVED, float(d[c]), "mm", _READ)
    V_c = step("V_c", "Base shear there", SOLVED, float(V[c]), "kN", _READ)
    if is_linear := K_e * d_c <= 1.05 * V_c:
        formula, d_y = "d_c", d_c
    else:
        A = float(np.trapezoid(V[: c + 1], d[: c + 1]))
        step("A", "Area under the curve to d_c", INTEGRATED, A, "kN·mm", _READ)
        formula = "min(max((2*A - V_c*d_c)/(K_e*d_c - V_c), d_04), 0.99*d_c)"
        d_y = min(max((2 * A - V_c * d_c) / (K_e * d_c - V_c), d_04), 0.99 * d_c)
    step("d_y", "Yield displacement", formula, d_y, "mm", _RULE)
    V_y, alpha = step("V_y", "Yield shear", "K_e*d_y", K_e * d_y, "kN", _RULE), None
    if not is_linear:
        alpha = (V_c - V_y) / (d_c - d_y) / K_e
        step("alpha", "Slope after yield, over K_e", "(V_c - V_y)/(d_c - d_y)/K_e", alpha, "", _RULE)
    mu = step("mu", "Ductility", "d_u/d_y", d_u / d_y, "", "Definition")
    mu_h = step("mu_h", "Ductility to the start of collapse", "d_c/d_y", d_c / d_y, "", "Definition")
    subdomains = "L" + "N" * (mu_h >= 1.5 * (1 - SLACK)) + "C" * (d_c < d_u)
    values = {"V_max_kN": V_max, "d_peak_mm": float(d[peak]), "d_u_mm": d_u, "capacity_reached": is_reached}
    values |= {"K_e_kN_mm": K_e, "d_c_mm": d_c, "d_y_mm": d_y, "V_y_kN": V_y}
    kinds = {
        "alpha": alpha,
        "mu": mu,
        "mu_h": mu_h,
        "subdomains": subdomains,
        "type": {"LNC": "ductile_with_collapse", "LN": "ductile"}.get(subdomains, "brittle"),
        "trend": None if alpha is None else "hardening" if alpha > 0.01 else "softening" if alpha < -0.01 else "flat",
        "saw_tooth": _has_a_dip(V[: c + 1], 0.05 * V_max),
    }
    corners = [(0.0, 0.0), (d_y, V_y), *[(d_c, V_c)] * (not is_linear), *[(d_u, float(V[-1]))] * (d_c < d_u)]
    idealised = dict(zip(("displacement_mm", "base_shear_kN"), map(list, zip(*corners, strict=True)), strict=True))
    return Capacity(d, V, peak, idealised, values | kinds)


def _crossing(d: Array, V: Array, after: int, level: float) -> float:
    """Between the point `after` and the one before it."""
    return float(d[after - 1] + min(1, (level - V[after - 1]) / (V[after] - V[after - 1])) * (d[after] - d[after - 1]))


def _has_a_dip(V: Array, depth: float) -> bool:
    return bool((np.minimum(np.maximum.accumulate(V), np.maximum.accumulate(V[::-1])[::-1]) - V > depth).any())
