"""The rows of a schedule that are totals or subheadings, and those that only look so.

A typed table leaves out a row that is called Total. A schedule does the same, but a case may have that name too. So a
row is left out only if its cells also show that it is no case. The result warns of both kinds.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from stanchion.batches.plan import Heading
from stanchion.tables.cells import Cell, Row
from stanchion.tables.typed import summary_rows
from stanchion.tables.typed.cell_values import BLANKS

_ROUNDING = 0.005
"""A spreadsheet may show a total rounded by this share."""

_MOST_CHECKED = 1000
"""Rows with the name of a total are compared with the cases above them up to this number. Later ones are cases."""


class Totals:
    """Takes a schedule's rows in order. `headings` are by column, and `options` are the words that each one takes.

    The cases' numbers are needed only where a row is called Total or the like, which `keeps_numbers` says.
    """

    def __init__(
        self, headings: Mapping[int, Heading], options: Mapping[int, Sequence[str]], *, keeps_numbers: bool
    ) -> None:
        self._headings = headings
        self._options = {index: {word.casefold() for word in words} for index, words in options.items()}
        self._labels = [index for index, heading in headings.items() if heading.steps == ("label",)]
        self._numeric = [index for index, heading in headings.items() if heading.takes_numbers]
        self._marks = [index for index in headings if index not in self._labels and index not in self._numeric]
        self._always_filled = set(headings) - set(self._labels)
        self._numbers: dict[int, list[float]] = {index: [] for index in self._numeric if keeps_numbers}
        self._group_start = 0
        self._cases = 0
        self._checked = 0
        self.left_out: list[int] = []
        self._like_summary: list[int] = []
        self._name_only: list[int] = []

    @property
    def warnings(self) -> dict[str, str]:
        """The warnings about the rows so far."""
        return summary_rows.warnings(self.left_out, self._like_summary, self._name_only)

    def take(self, row: Row) -> bool:
        """Tells whether the next row is a case."""
        cells = row.cells + [""] * (max(self._headings) + 1 - len(row.cells))
        filled = {index for index in self._headings if cells[index] not in BLANKS}
        words = summary_rows.first_text(cells)
        is_option = bool(words) and words.casefold() in self._options.get(cells.index(words), ())
        if not is_option and self._is_no_case(cells, filled, words):
            self.left_out.append(row.number)
            self._group_start = self._cases
            return False
        names = [*([] if is_option else [words]), *(str(cells[index]) for index in self._labels)]
        if any(map(summary_rows.is_like_summary_word, names)):
            self._like_summary.append(row.number)
        elif len(self._headings) > len(self._labels) and filled.issubset(self._labels):
            self._name_only.append(row.number)
        self._always_filled &= filled
        self._cases += 1
        for index, numbers in self._numbers.items():
            numbers.append(self._number(index, cells[index]))
        return True

    def _is_no_case(self, cells: Sequence[Cell], filled: set[int], words: str) -> bool:
        if not summary_rows.is_no_data(cells, self._marks, list(self._headings)):
            return False
        if any(cells[index] == words and "string" not in self._headings[index].kinds for index in self._numeric):
            return True
        if not summary_rows.is_summary_word(words):
            return False
        values = {index for index in filled if cells[index] != words}
        if not values or (self._cases and not self._always_filled <= filled):
            return True
        self._checked += 1
        return self._checked <= _MOST_CHECKED and any(
            self._sums_up(cells, values, start) for start in {0, self._group_start} if start < self._cases
        )

    def _sums_up(self, cells: Sequence[Cell], values: set[int], start: int) -> bool:
        """Tells whether all of a row's numbers are the sums, the means or the deviations of the cases from `start`."""
        places = [index for index in self._numeric if index in values]
        if not places:
            return False
        own = np.array([self._number(index, cells[index]) for index in places])
        above = np.ma.masked_invalid([self._numbers[index][start:] for index in places])
        if summary_rows.is_sum_word(summary_rows.first_text(cells)):
            figures = [above.sum(axis=1)]
        else:
            figures = [above.mean(axis=1), above.std(axis=1), above.std(axis=1, ddof=1)]
        return any(np.allclose(np.ma.filled(figure, 0), own, rtol=_ROUNDING) for figure in figures)

    def _number(self, index: int, cell: Cell) -> float:
        with suppress(ValueError):
            if cell != "" and isinstance(value := self._headings[index].value(cell), float):
                return value
        return math.nan
