"""Finds a workbook's errors and uncalculated formulas, which the parser would give as empty cells or as zeros."""

import re
from collections.abc import Iterator

from stanchion.tables.cells import UNCALCULATED

_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")
_SIGNS = (b'"e"', b"'e'", b"</f>", b":f>")
"""A part with none of these has no such cell."""

_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c(?=[^<>]*\st\s*=\s*["']e["'])(\s[^<>]*)>((?:<(?!/?(?:\w+:)?c\b)[^<]*){0,4})""")
_ERROR_TEXT = re.compile(rb"v>(#[A-Z/0]+[!?]?)<")
_FORMULA_CELL = re.compile(
    rb"<(?:\w+:)?c(\s[^<>]*)>\s*<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?\s*(?:<(?:\w+:)?v\b[^<>]*>([^<]*))?"
)
_IS_TEXT = re.compile(rb"""\st\s*=\s*["'](?:str|inlineStr)["']""")

ErrorCell = tuple[int, int, str]
"""A cell's row and column from 1, and the text that stands for its error."""


def of_sheet(xml: bytes, needs_calculation: bool) -> Iterator[ErrorCell]:
    """Yields the error cells in a sheet's XML. Its workbook `needs_calculation` if it asks for that on loading.

    Libraries that cannot calculate ask for that, and store 0 for every formula.
    """
    if not any(sign in xml for sign in _SIGNS):
        return
    for cell in _FORMULA_CELL.finditer(xml):
        value = (cell[2] or b"").strip()
        if (needs_calculation and value in (b"", b"0")) or not (value or _IS_TEXT.search(cell[1])):
            yield *_place(cell[1]), UNCALCULATED
    for cell in _ERROR_CELL.finditer(xml):
        shown = _ERROR_TEXT.search(cell[2] or b"")
        yield *_place(cell[1]), shown[1].decode() if shown else "#N/A"


def column_number(letters: bytes) -> int:
    """Gives the number from 1 of a column such as AB."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8].upper())))


def _place(attributes: bytes) -> tuple[int, int]:
    found = _REFERENCE.search(attributes)
    return (int(found[2][:12]), column_number(found[1])) if found else (0, 0)
