"""Checks for the tests of a calculation, in this repository or in a private service."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from stanchion.formulas import BadFormula, compiled, symbols_of
from stanchion.testing.units import unit_faults
from stanchion.working import WORDS
from stanchion.working_check import Line, disagreements

__all__ = ["check_working"]

_TOLERANCE = 1e-8


def check_working(result: Mapping[str, Any], empirical: Collection[str] = ()) -> dict[str, Any]:
    """Follow a result's working, and return the last value of each symbol. Raises `AssertionError` with every fault.

    Each line must have a section, a title and a clause. Each formula must use only the symbols of earlier lines, and
    must give the value and the unit of its own line.

    `empirical` names the lines whose formulas hold only in the stated units, because a number in them has a unit.
    Their units are not checked. Give a symbol, or a line such as `E_cm = 22000*`. In both, `*` is a wildcard.
    """
    lines = result["working"]
    faults = [*_incomplete_lines(lines), *_wrong_values(lines), *unit_faults(lines, empirical)]
    if faults:
        raise AssertionError("\n".join(f"{line['symbol']} = {line['formula']}: {fault}" for line, fault in faults))
    return {line["symbol"]: line["value"] for line in lines}


def _incomplete_lines(lines: Sequence[Line]) -> Iterator[tuple[Line, str]]:
    known: set[str] = set()
    for line in lines:
        for key in ("section", "symbol", "title", "clause"):
            if not line[key]:
                yield line, f"The line has no {key}."
        if line["formula"] not in WORDS:
            try:
                compiled(line["formula"])
            except BadFormula as error:
                yield line, str(error)
            if unknown := symbols_of(line["formula"]) - known:
                yield line, f"No earlier line gives {', '.join(sorted(unknown))}."
        known.add(line["symbol"])


def _wrong_values(lines: Sequence[Line]) -> Iterator[tuple[Line, str]]:
    for line, found in disagreements(lines, _TOLERANCE):
        yield line, f"The formula gives {found}, but the line has {line['value']}."
