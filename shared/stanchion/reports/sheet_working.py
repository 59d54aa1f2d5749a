"""The working on a sheet: each line as symbol, formula, numbers, result and clause."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from stanchion.reports import formulas, text
from stanchion.reports.blocks import Step, Steps
from stanchion.reports.formulas import Known
from stanchion.rounding import digits_apart, significant, typeset
from stanchion.working import GIVEN, TABULATED, WORDS
from stanchion.working_check import VISIBLE_DIFFERENCE, disagreements


def sections(lines: Sequence[Mapping[str, Any]]) -> Iterator[Steps]:
    """The lines of a result, grouped under their headings."""
    known: dict[str, Known] = {}
    for title, own in groupby(lines, lambda line: line["section"]):
        yield Steps(text.plain(title), [_step(line, known) for line in own])


def wrong_lines(lines: Sequence[Mapping[str, Any]]) -> list[text.Text]:
    """A sentence for each line whose formula does not give its value."""
    return [
        text.subscripted(f"{line['section']}: " * bool(line["section"]) + f"{line['title']}, {line['symbol']}. ")
        + text.plain(
            f"The formula gives {_with_unit(found, line['unit'])}, "
            f"but the calculation used {_with_unit(line['value'], line['unit'])}."
        )
        for line, found in disagreements(lines, VISIBLE_DIFFERENCE)
    ]


def _with_unit(value: float | None, unit: str, digits: int = 4) -> str:
    if value is None:
        return "no finite value"
    return typeset(value, digits) + (unit if unit in ("", "°") else f" {unit}")


def given_digits(value: float) -> int:
    """A value of up to eight digits was typed, and is printed in full. A longer value was computed, and is rounded."""
    return 8 if float(significant(value, 8)) == value else 4


def _step(line: Mapping[str, Any], known: dict[str, Known]) -> Step:
    value = line["value"]
    unit = line["unit"]
    formula = line["formula"]
    symbols = [] if formula in WORDS else formulas.in_symbols(formula)
    numbers = formulas.in_numbers(formula, known, value) if symbols else []
    digits = 4
    if value is not None:
        # A ratio just over 1 must not look like 1.
        digits = max(given_digits(value) if formula in (GIVEN, TABULATED) else 4, 4 if unit else digits_apart(value, 1))
    known[line["symbol"]] = Known(value, digits, unit)
    return Step(
        text.subscripted(line["title"]),
        ["symbol", *text.symbol_parts(line["symbol"])],
        symbols,
        numbers,
        "" if symbols else formula,
        _with_unit(value, unit, digits),
        "" if (formula, line["clause"]) == (GIVEN, "input") else line["clause"],
    )
