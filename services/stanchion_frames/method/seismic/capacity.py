"""Idealises and classifies pushover curves, after Ćosić and Brčić (2013). The units are kN and mm.

The paper gives no algorithm. This one works on the polyline as it is, with no smoothing.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.results import SLACK, Array
from stanchion.working import INTEGRATED, SOLVED, Piecewise, Working

PAPER = "Ćosić and Brčić (2013)"
_CURVE = "The curve"
_AREAS = "Equal areas"

FALLEN = 0.8
"""A curve has reached its capacity when the base shear has fallen to this share of its peak."""


@dataclass(frozen=True)
class Curve:
    """The top displacement in mm and the base shear in kN. The masses in t and Φ are by level from the bottom."""

    d: Array
    V: Array
    m: Array | None = None
    phi: Array | None = None


@dataclass(frozen=True)
class Capacity:
    """The curve up to d_u, the corners (d, V) of its idealisation, and its values under their names in a result."""

    d: Array
    V: Array
    corners: Array
    values: dict[str, Any]


def idealise(curve: Curve, working: Working) -> Capacity:
    """The bilinear curve of equal area up to the start of collapse, the ductilities, and the kind of curve."""
    peak = int(curve.V.argmax())
    working.section("Idealisation")
    V_max = working.step("V_max", "Largest base shear", SOLVED, float(curve.V[peak]), "kN", _CURVE)
    working.step("d_peak", "Displacement at the peak", SOLVED, float(curve.d[peak]), "mm", _CURVE)
    d = curve.d
    V = curve.V
    fallen = peak + np.flatnonzero(V[peak:] <= FALLEN * V_max * (1 + SLACK))
    if has_fallen := bool(len(fallen)):
        d = np.append(d[: fallen[0]], _crossing(d, V, fallen[0], FALLEN * V_max))
        V = np.append(V[: fallen[0]], FALLEN * V_max)
    title = "Displacement at the fall to 0.8 V_max" if has_fallen else "Displacement at the end of the curve"
    d_u = working.step("d_u", title, SOLVED, float(d[-1]), "mm", _CURVE)
    d_04 = _crossing(d, V, int(np.argmax(V >= 0.4 * V_max)), 0.4 * V_max)
    working.step("d_04", "Displacement at 0.4 V_max", SOLVED, d_04, "mm", _CURVE)
    K_e = working.compute("K_e", "Elastic stiffness", "0.4*V_max/d_04", "kN/mm", "Secant")
    c = int((V + 0.1 * K_e * d).argmax())
    d_c = working.step("d_c", "Start of collapse: the largest V + 0.1 K_e d", SOLVED, float(d[c]), "mm", _CURVE)
    V_c = working.step("V_c", "Base shear at the start of collapse", SOLVED, float(V[c]), "kN", _CURVE)
    is_curved = K_e * d_c > 1.05 * V_c
    area = float(np.trapezoid(V[: c + 1], d[: c + 1]))
    working.step("A", "Area under the curve up to d_c", INTEGRATED, area, "kN·mm", _CURVE, is_curved)
    formula = Piecewise(is_curved, "min(max((2*A - V_c*d_c)/(K_e*d_c - V_c), d_04), 0.99*d_c)", "d_c")
    d_y = working.compute("d_y", "Yield displacement", formula, "mm", _AREAS)
    V_y = working.compute("V_y", "Yield shear", "K_e*d_y", "kN", _AREAS)
    corners = [(0.0, 0.0), (d_y, V_y)]
    alpha = None
    subdomains = "L"
    if is_curved:
        alpha = working.compute("alpha", "Slope after yield, over K_e", "(V_c - V_y)/(d_c - d_y)/K_e", "", _AREAS)
        corners.append((d_c, V_c))
    working.compute("mu", "Ductility", "d_u/d_y", "", "Definition")
    if working.compute("mu_h", "Ductility up to the start of collapse", "d_c/d_y", "", "Definition") >= 1.5 * (
        1 - SLACK
    ):
        subdomains += "N"
    if d_c < d_u:
        subdomains += "C"
        corners.append((d_u, float(V[-1])))
    values = {
        "V_max_kN": V_max,
        "d_peak_mm": working["d_peak"],
        "d_u_mm": d_u,
        "capacity_reached": has_fallen,
        "K_e_kN_mm": K_e,
        "d_c_mm": d_c,
        "d_y_mm": d_y,
        "V_y_kN": V_y,
        "alpha": alpha,
        "mu": working["mu"],
        "mu_h": working["mu_h"],
        "subdomains": subdomains,
        "type": {"LNC": "ductile_with_collapse", "LN": "ductile"}.get(subdomains, "brittle"),
        "trend": None if alpha is None else _trend(alpha),
        "saw_tooth": _has_a_dip(V[: c + 1], 0.05 * V_max),
    }
    return Capacity(d, V, np.array(corners), values)


def symmetry_group(mu: Array, tolerance: float, working: Working) -> str:
    """The symmetry of the ductilities at evenly spaced angles from 0.

    Only the x and y axes are tried as mirror lines. So an oval that is turned is asymmetric, as in the paper.
    """
    source = "The directions"
    places = np.arange(len(mu))
    across_x = np.abs(mu - mu[-places]).max()
    across_y = np.abs(mu - mu[len(mu) // 2 - places]).max()
    working.section("Symmetry of the base")
    working.given("t", "Tolerance", tolerance)
    mean = working.step("mu_mean", "Mean ductility", SOLVED, float(mu.mean()), "", source)
    allowed = working.compute("Delta", "Difference that counts as equal", "t*mu_mean", "", PAPER) + SLACK * mean
    working.step("Delta_all", "Range of the ductility", SOLVED, np.ptp(mu), "", source)
    working.step("Delta_x", "Largest difference across the x axis", SOLVED, across_x, "", source)
    working.step("Delta_y", "Largest difference across the y axis", SOLVED, across_y, "", source)
    if working["Delta_all"] <= allowed:
        return "polysymmetric"
    if max(across_x, across_y) <= allowed:
        return "bisymmetric"
    return "monosymmetric" if min(across_x, across_y) <= allowed else "asymmetric"


def _crossing(d: Array, V: Array, after: int, level: float) -> float:
    """The displacement at which V has this `level`, between the point `after` and the one before it."""
    share = min(1, (level - V[after - 1]) / (V[after] - V[after - 1]))
    return float(d[after - 1] + share * (d[after] - d[after - 1]))


def _trend(alpha: float) -> str:
    if abs(alpha) <= 0.01:
        return "flat"
    return "hardening" if alpha > 0 else "softening"


def _has_a_dip(V: Array, depth: float) -> bool:
    highest_before = np.maximum.accumulate(V)
    highest_after = np.maximum.accumulate(V[::-1])[::-1]
    return bool((np.minimum(highest_before, highest_after) - V > depth).any())
