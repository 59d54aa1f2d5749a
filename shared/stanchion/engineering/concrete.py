"""Concrete strength classes and stiffness, EN 1992-1-1:2004 Table 3.1. Stresses are in MPa."""

import re

from stanchion.formulas import evaluate
from stanchion.schema import Designation

_CUBE_STRENGTH = {12: 15, 16: 20, 20: 25, 25: 30, 30: 37, 35: 45, 40: 50, 45: 55, 50: 60, 55: 67, 60: 75, 70: 85}
_CUBE_STRENGTH |= {80: 95, 90: 105}

F_CK = {f"C{cylinder}/{cube}": float(cylinder) for cylinder, cube in _CUBE_STRENGTH.items()}

LIGHTWEIGHT_BELOW_KG_M3 = 2200.0
"""Concrete with a lower oven-dry density is lightweight concrete, 11.1.1(4)."""


MEAN_STRENGTH = "f_ck + 8"
"""The formula of f_cm, Table 3.1."""

SECANT_MODULUS = "22000*(f_cm/10)^0.3"
"""The formula of E_cm for quartzite aggregates, Table 3.1."""

LIGHTWEIGHT_TENSILE_FACTOR = "0.4 + 0.6*density/2200"
"""The formula of η₁ (11.1), which multiplies f_ctm of lightweight concrete. The oven-dry density is in kg/m³."""

LIGHTWEIGHT_MODULUS_FACTOR = "(density/2200)^2"
"""The formula of η_E (11.2), which multiplies E_cm of lightweight concrete. The oven-dry density is in kg/m³."""


def mean_strength(f_ck: float) -> float:
    """The mean compressive strength f_cm, Table 3.1."""
    return evaluate(MEAN_STRENGTH, f_ck=f_ck)


def secant_modulus(f_cm: float) -> float:
    """The secant modulus E_cm for quartzite aggregates, Table 3.1."""
    return evaluate(SECANT_MODULUS, f_cm=f_cm)


def tensile_strength_formula(f_ck: float, symbol: str = "f_ck") -> str:
    """The formula of the mean tensile strength f_ctm, Table 3.1. `symbol` is the working's name for f_ck."""
    return f"0.3*{symbol}^(2/3)" if f_ck <= 50 else f"2.12*ln(1 + ({symbol} + 8)/10)"


def tensile_strength(f_ck: float) -> float:
    """The mean tensile strength f_ctm, Table 3.1."""
    return evaluate(tensile_strength_formula(f_ck), f_ck=f_ck)


def is_lightweight(density: float) -> bool:
    """Whether Section 11 applies to concrete of this oven-dry density, in kg/m³."""
    return density < LIGHTWEIGHT_BELOW_KG_M3


def lightweight_tensile_factor(density: float) -> float:
    """η₁ (11.1) for an oven-dry density in kg/m³. The factor is 1 for normal concrete."""
    return evaluate(LIGHTWEIGHT_TENSILE_FACTOR, density=density) if is_lightweight(density) else 1.0


def lightweight_modulus_factor(density: float) -> float:
    """η_E (11.2) for an oven-dry density in kg/m³. The factor is 1 for normal concrete."""
    return evaluate(LIGHTWEIGHT_MODULUS_FACTOR, density=density) if is_lightweight(density) else 1.0


def _spell(text: str) -> str:
    """`c 40-50` is `C40/50`. A bare `C40` is not read: in some countries it names the cube strength."""
    return re.sub(r"[-_]", "/", re.sub(r"\s+", "", text).upper())


def class_field() -> Designation:
    """The request's field for a strength class."""
    return Designation("Strength class of the concrete, C12/15 to C90/105.", "concrete class", F_CK, _spell)
