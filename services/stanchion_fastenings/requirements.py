"""Says where a request asks less of a fastening than the usual requirement does."""

from collections.abc import Mapping

from stanchion.results import Check
from stanchion_fastenings import assessment

Usual = Mapping[str, float | None]


def lowered(
    given: Mapping[str, float], *, at_least: Usual | None = None, at_most: Usual | None = None
) -> dict[str, str]:
    """The usual values are by field. One that is None, or whose field is absent, is not compared."""
    eased = [
        f"{name} is {given[name]:,.10g}, not the usual {usual:,.10g}"
        for sign, bounds in ((1, at_least), (-1, at_most))
        for name, usual in (bounds or {}).items()
        if usual is not None and sign * given.get(name, usual) < sign * usual
    ]
    message = f"{'; '.join(eased)}. That eases the requirement. Use the usual value."
    return {"requirement_lowered": message} if eased else {}


def as_checks(warnings: Mapping[str, str]) -> list[Check]:
    """The `incomplete` check that goes with the warning `requirement_lowered`. It is not marked as acceptable."""
    if "requirement_lowered" not in warnings:
        return []
    title = "The usual requirements are kept"
    return [assessment.condition("requirement_lowered", title, "Stanchion's own rule", warnings["requirement_lowered"])]
