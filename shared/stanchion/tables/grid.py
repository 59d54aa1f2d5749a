"""What stands around and between the rows of a table on a workbook's sheet."""

from itertools import pairwise, zip_longest
from typing import Any

Grid = list[list[Any]]

_MOST_ROWS_ASIDE = 50


def without_aside(cells: Grid) -> tuple[Grid, int]:
    """Cuts off a side calculation, and gives the number of the empty column that set it apart, or 0.

    A number under a word may be a sparse channel under its name, so nothing is cut where there is one.
    """
    width = max(map(len, cells), default=0)
    is_filled = [any(index < len(row) and row[index] != "" for row in cells) for index in range(width)]
    for gap, (before, this) in enumerate(pairwise(is_filled), 1):
        if this or not before:
            continue
        aside = [row[gap:] for row in cells if any(cell != "" for cell in row[gap:])]
        if len(aside) > min(_MOST_ROWS_ASIDE, len(cells) / 2):
            continue
        columns = [[_is_number(cell) for cell in column if cell != ""] for column in zip_longest(*aside, fillvalue="")]
        if any(map(any, columns)) and not any(any(column) and not all(column) for column in columns):
            return [row[:gap] for row in cells], gap + 1
    return cells, 0


def empty_rows(cells: Grid, first: int) -> list[int]:
    """Those between two rows with numbers, from row `first` on. A formula with no saved result is empty too."""
    found, waiting, was_data = list[int](), list[int](), False
    for number, row in enumerate(cells[first - 1 :], first):
        if row.count("") == len(row):
            waiting.append(number)
            continue
        is_data = any(map(_is_number, row))
        found += waiting * (is_data and was_data)
        waiting, was_data = [], is_data
    return found


def _is_number(cell: Any) -> bool:
    return type(cell) in (float, int)
