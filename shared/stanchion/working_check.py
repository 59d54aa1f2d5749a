"""Follows the lines of a result as a checker would, and finds those whose formula does not give their value."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from stanchion.formulas import parse, symbols_of, value_of
from stanchion.working import WORDS

Line = Mapping[str, Any]

_ROUND_OFF = 1e-12
"""A difference of large numbers is only this exact, relative to the largest of them."""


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
        round_off = _ROUND_OFF * max((abs(value or 0) for value in used.values()), default=0)
        if not math.isclose(found, line["value"], rel_tol=tolerance, abs_tol=round_off):
            yield line, found if math.isfinite(found) else None
