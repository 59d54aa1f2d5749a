"""Follows the lines of a result as a checker would, and finds those whose formula does not give their value."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from stanchion.formulas import parse, symbols_of, value_of
from stanchion.working import WORDS

Line = Mapping[str, Any]

VISIBLE_DIFFERENCE = 1e-3
"""A smaller relative difference is within the rounding of the four digits that a sheet prints."""

_ROUND_OFF = 1e-12
"""The relative error that round-off may have left in the value of a symbol."""

_NEGLIGIBLE = 1e-9
"""A difference of this size may be round-off even where the formula gives exactly zero."""


def disagreements(lines: Iterable[Line], tolerance: float) -> Iterator[tuple[Line, float | None]]:
    """Each line that differs from its formula by more than the relative `tolerance`, with the formula's value.

    That value is None if it is not finite. A line is skipped if its formula cannot be computed from the earlier lines.
    """
    known: dict[str, Any] = {}
    for line in lines:
        used = {symbol: known.get(symbol) for symbol in symbols_of(line["formula"])}
        known[line["symbol"]] = line["value"]
        if line["formula"] in WORDS or not parse(line["formula"]) or line["value"] is None or None in used.values():
            continue
        try:
            found = value_of(line["formula"], used)
        except (ArithmeticError, ValueError, TypeError):
            continue
        if not math.isfinite(found):
            yield line, None
            continue
        is_close = math.isclose(found, line["value"], rel_tol=tolerance)
        if not is_close and abs(found - line["value"]) > _round_off(line["formula"], used, found):
            yield line, found


def _round_off(formula: str, used: Mapping[str, Any], found: float) -> float:
    """How far round-off in the symbols can move the formula's value. That matters in a difference of large numbers."""
    movement = _NEGLIGIBLE
    for symbol, value in used.items():
        for factor in (1 - _ROUND_OFF, 1 + _ROUND_OFF):
            moved = value_of(formula, {**used, symbol: value * factor})
            if math.isfinite(moved):
                movement += abs(moved - found)
    largest: float = max(map(abs, used.values()), default=0.0)
    return min(movement, _ROUND_OFF * largest)
