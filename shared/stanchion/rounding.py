"""Numbers as engineers write them. A half rounds away from zero."""

from decimal import ROUND_HALF_UP, Context, Decimal

_ROOMY = Context(prec=700, rounding=ROUND_HALF_UP)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def fixed(value: float, decimals: int) -> str:
    """The number with this many decimals. A result of zero has no minus sign."""
    rounded = _decimal(value).quantize(Decimal(1).scaleb(-decimals), context=_ROOMY)
    return f"{rounded if rounded else abs(rounded):f}"


def significant(value: float | None, digits: int = 4) -> str:
    """At least `digits` significant digits, with no exponent in the usual range and no trailing zeros."""
    if value is None:
        return "–"
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value + 0.0:.{digits}g}"
    text = fixed(value, max(0, digits - 1 - _decimal(value).adjusted()))
    return text.rstrip("0").rstrip(".") if "." in text else text


def engineering(value: float, digits: int = 4) -> tuple[str, int]:
    """The digits, and a power of ten that is a multiple of three: 0 for a number from 0.001 to a million."""
    if not value or 1e-3 <= abs(value) < 1e6:
        return significant(value, digits), 0
    rounded = Context(prec=digits, rounding=ROUND_HALF_UP).plus(_decimal(value))
    power = rounded.adjusted() // 3 * 3
    return significant(float(rounded.scaleb(-power)), digits), power


def typeset(value: float | None, digits: int = 4) -> str:
    """The number for a sheet, with a true minus sign. A very large or very small number has a power of ten."""
    if value is None:
        return "–"
    text, power = engineering(value, digits)
    return text.replace("-", "−") + (f" × 10{str(power).translate(_RAISED)}" if power else "")


def digits_apart(first: float, second: float) -> int:
    """The fewest digits, from 4 to 9, with which two numbers print differently. It is 4 if they never do."""
    return next((n for n in range(4, 10) if engineering(first, n) != engineering(second, n)), 4)


def utilisation_text(value: float | None) -> str:
    """Three decimals. A utilisation that fails never prints as 1.000."""
    if value is None:
        return "–"
    return fixed(max(value, 1.001) if value > 1 + 1e-9 else value, 3) if value < 1e4 else significant(value)


def _decimal(value: float) -> Decimal:
    """The value to 15 digits. As a float, 2.675 lies just below 2.675, and would be rounded down."""
    return Decimal(f"{value:.15g}")
