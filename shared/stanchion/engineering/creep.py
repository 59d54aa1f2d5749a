"""The creep coefficient of EN 1992-1-1:2004 Annex B, at 20 °C. Ages are in days, sizes in mm, strengths in MPa."""

from typing import Any

import numpy as np

from stanchion.working import Working

CEMENT_EXPONENT = {"S": -1, "N": 0, "R": 1}

_ANNEX_B = "EN 1992-1-1:2004 "


def adjusted_age(t_0: Any, cement: str) -> Any:
    """The age at loading, one or an array, adjusted for the cement's class (B.9)."""
    return np.maximum(t_0 * (9 / (2 + t_0**1.2) + 1) ** CEMENT_EXPONENT[cement], 0.5)


def notional_coefficient(f_cm: float, RH: float, h_0: float, t_0: Any, cement: str, working: Working) -> Any:
    """φ₀ (B.2), which is φ(∞, t₀). Its lines use the symbols f_cm, RH, h_0 and t_0."""
    step = working.step
    a = step("alpha_f", "Strength ratio", "min(1, 35/f_cm)", min(1.0, 35 / f_cm), "", _ANNEX_B + "(B.8c)")
    phi_RH = step(
        "phi_RH",
        "Factor for the humidity",
        "(1 + alpha_f^0.7*(1 - RH/100)/(0.1*h_0^(1/3)))*alpha_f^0.2",
        (1 + a**0.7 * (1 - RH / 100) / (0.1 * h_0 ** (1 / 3))) * a**0.2,
        "",
        _ANNEX_B + "(B.3)",
    )
    age = step(
        "t_0_adj",
        f"Age at loading, adjusted for class {cement} cement",
        f"max(0.5, t_0*(9/(2 + t_0^1.2) + 1)^({CEMENT_EXPONENT[cement]}))",
        adjusted_age(t_0, cement),
        "days",
        _ANNEX_B + "(B.9)",
    )
    return step(
        "phi_0",
        "Notional creep coefficient",
        "phi_RH*16.8/sqrt(f_cm)/(0.1 + t_0_adj^0.2)",
        phi_RH * 16.8 / f_cm**0.5 / (0.1 + age**0.2),
        "",
        _ANNEX_B + "(B.2)",
    )
