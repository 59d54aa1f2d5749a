"""Numbers as engineers write them."""

import math


def significant(value: float | None, digits: int = 4) -> str:
    """At least `digits` significant digits, with no exponent in the usual range and no trailing zeros."""
    if value is None:
        return "–"
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value + 0.0:.{digits}g}"
    text = f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def utilisation_text(value: float | None) -> str:
    """Three decimals. A utilisation that fails never prints as 1.000."""
    if value is None:
        return "–"
    return f"{max(value, 1.001) if value > 1 + 1e-9 else value:.3f}" if value < 1e4 else significant(value)
