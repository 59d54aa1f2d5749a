"""The creep coefficient of EN 1992-1-1:2004 Annex B, at 20 °C.

The functions read their inputs from the working's symbols: the mean strength f_cm in MPa, the relative humidity RH
in %, the notional size h_0 in mm, and the age at loading t_0 in days. `cement` is the class S, N or R.
"""

from stanchion.arithmetic import V
from stanchion.engineering.standards import EC2
from stanchion.working import Working

CEMENT_EXPONENT = {"S": -1, "N": 0, "R": 1}
"""The exponent α of (B.9) for each class of cement."""


def adjusted_age(cement: str, working: Working[V], clause: str = f"{EC2} (B.9)") -> V:
    """The age at loading in days, adjusted for the class of cement (B.9). The Model Codes have the same rule."""
    formula = f"max(0.5, t_0*(9/(2 + t_0^1.2) + 1)^({CEMENT_EXPONENT[cement]}))"
    return working.compute("t_0_adj", f"Age at loading, adjusted for class {cement} cement", formula, "days", clause)


def notional_coefficient(cement: str, working: Working[V]) -> V:
    """The notional creep coefficient φ₀ (B.2), which is φ(∞, t₀)."""
    working.compute("alpha_f", "Strength ratio", "min(1, 35/f_cm)", "", f"{EC2} (B.8c)")
    formula = "(1 + alpha_f^0.7*(1 - RH/100)/(0.1*h_0^(1/3)))*alpha_f^0.2"
    working.compute("phi_RH", "Factor for the humidity", formula, "", f"{EC2} (B.3)")
    adjusted_age(cement, working)
    formula = "phi_RH*16.8/sqrt(f_cm)/(0.1 + t_0_adj^0.2)"
    return working.compute("phi_0", "Notional creep coefficient", formula, "", f"{EC2} (B.2)")


def coefficient(cement: str, working: Working[V]) -> V:
    """The creep coefficient φ (B.1). The working's symbol d is the time under load, in days."""
    notional_coefficient(cement, working)
    formula = "min(1.5*(1 + (0.012*RH)^18)*h_0 + 250*sqrt(alpha_f), 1500*sqrt(alpha_f))"
    working.compute("beta_H", "Time scale of creep", formula, "days", f"{EC2} (B.8)")
    return working.compute("phi", "Creep coefficient", "phi_0*(d/(beta_H + d))^0.3", "", f"{EC2} (B.1)")
