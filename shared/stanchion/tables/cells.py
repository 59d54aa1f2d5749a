"""Rows and cells, and numbers as people and machines write them."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from stanchion.tables.errors import Advice, Message, Topic

Cell = str | float
"""A workbook's number is a float. Text is stripped, and an empty cell is an empty text."""

LARGEST = 1e12
"""No measurement is larger; loggers write such numbers for an overload."""

LARGEST_MARKER = 1e39
"""No logger's marker for an overload is larger. The usual ones are 9.9e37 and 3.4e38."""

UNCALCULATED = "#UNCALCULATED"
"""Stands for a formula that a script wrote and no spreadsheet has worked out."""


class Row(NamedTuple):
    """One row of a file. `number` counts from 1, as in an editor. Empty cells at the end of the row are left out."""

    number: int
    cells: list[Cell]
    text: str = ""


def cell_at(row: Row, index: int) -> Cell:
    """Gives a row's cell, which is empty beyond the end of the row."""
    return row.cells[index] if index < len(row.cells) else ""


def as_text(cell: Cell) -> str:
    """Writes a workbook's number as it was typed, so that it can serve as a name."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


_SPACERS = "'’ \u00a0\u202f\u2009"
_NUMBER = re.compile(rf"[-+−]?(?:[0-9]+(?:[.,][0-9]*|[{_SPACERS}][0-9]{{3}})*|[.,][0-9]+)(?:[eE][-+−]?[0-9]+)?")
_NO_NUMBER = re.compile(
    r"[-+]?(?:nan|inf(?:inity)?)|n/?a|null|none|err(?:or)?|over(?:flow|load)?|-+|#[a-z/0]+[!?]?|#+", re.I
)
_EITHER_WAY = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def _grammar(decimal: str) -> re.Pattern[str]:
    thousands = _SPACERS + ("," if decimal == "." else ".")
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{3}})+"
    return re.compile(rf"[-+−]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+−]?[0-9]+)?")


_GRAMMARS = {decimal: _grammar(decimal) for decimal in ".,"}
_TO_PLAIN = {
    decimal: str.maketrans({**dict.fromkeys(_SPACERS + other), decimal: ".", "−": "-"})
    for decimal, other in ((".", ","), (",", "."))
}


def is_numeric(cell: Cell) -> bool:
    """Tells whether a cell is a number in any style, or stands for a missing number, as NaN and a dash do."""
    return not isinstance(cell, str) or bool(len(cell) < 60 and (_NUMBER.fullmatch(cell) or _NO_NUMBER.fullmatch(cell)))


def has_number(cells: Iterable[Cell]) -> bool:
    """Tells whether any of the cells is a real number, and not a dash or the like."""
    return any(not isinstance(cell, str) or (len(cell) < 60 and _NUMBER.fullmatch(cell)) for cell in cells)


def decimal_marks(cells: Iterable[Cell]) -> Counter[str]:
    """Counts for each decimal mark the cells that can be read only with that mark."""
    marks: Counter[str] = Counter()
    for cell in cells:
        if isinstance(cell, str) and len(fits := [mark for mark in ".," if _GRAMMARS[mark].fullmatch(cell)]) == 1:
            marks[fits[0]] += 1
    return marks


def reads_both_ways(cell: Cell) -> bool:
    """Tells whether a number's only mark may be a decimal mark or a thousands mark, as in 1.234."""
    return isinstance(cell, str) and bool(_EITHER_WAY.fullmatch(cell))


def ambiguous_mark(cell: Cell) -> Message:
    """Asks for the decimal mark of a number that can be read both ways."""
    advice = Advice(Topic.DECIMAL, 'Add "decimal": "." or ",".')
    return Message(f"{cell!r} may have a decimal mark or a thousands mark.", advice)


def at_cell(row_number: int, index: int, header: str, problem: str) -> Message:
    """Puts the place of a cell before its problem. The column's `index` counts from 0."""
    return Message(f"Row {row_number}, column {index + 1} ({header}):", problem)


def number(cell: Cell, decimal: str | None, largest: float = LARGEST) -> float:
    """Reads a cell's number. With no known `decimal` mark, a number such as 1.234 is refused. Raises `ValueError`."""
    if isinstance(cell, str):
        if decimal is None and _EITHER_WAY.fullmatch(cell):
            raise ValueError(ambiguous_mark(cell))
        mark = decimal or ("." if _GRAMMARS["."].fullmatch(cell) else ",")
        if not _GRAMMARS[mark].fullmatch(cell):
            if not cell:
                raise ValueError("the cell is empty.")
            if cell == UNCALCULATED:
                raise ValueError("the formula has no stored value. Open the workbook in a spreadsheet and save it.")
            hint = f" with the decimal mark {decimal!r}" if decimal and _NUMBER.fullmatch(cell) else ""
            raise ValueError(f"{cell[:40]!r} is not a number{hint}.")
        value = float(cell.translate(_TO_PLAIN[mark]))
    else:
        value = cell
    if not abs(value) <= largest:
        raise ValueError(f"{value:g} is too large to be a measurement.")
    return value


def title(cell: Cell) -> str:
    """Gives a cell as the text of a header, with single spaces."""
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:g}"
