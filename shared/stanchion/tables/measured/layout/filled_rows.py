"""Tells rows of formulas that were filled down past the last measurement from rows of data.

Such rows last to the end of the table. In them a column that always had a number is empty, or the time is zero. Each
of their other cells repeats the one above it, or goes on counting in equal steps.
"""

import math
from collections.abc import Collection

from stanchion.tables.cells import Cell, Row, cell_at
from stanchion.tables.files.blocks import Block, kind_of
from stanchion.tables.files.clocks import rough_number

_NO_ROW = Row(0, [])
_FEWEST_MEASURED = 3
_FEWEST_REPEATS = 3
_MOST_COUNTING = 2
"""A row's number and its time may be formulas too."""

_FEWEST_ZERO_ROWS = 5
_ENOUGH_TO_JUDGE = 100
_MOST_ROWS = 2**20
"""A spreadsheet has no more rows."""

_JUMP = 3
"""A fall to zero is a jump if it is this many times the step before it."""


class FilledRows:
    """Holds back the rows that may be the filled end of a table, until a later row shows that they are not.

    With `own_columns` it looks only at those of one specimen, which may end sooner than its neighbours.
    """

    def __init__(self, block: Block, own_columns: Collection[int] | None) -> None:
        self.pending: list[Row] = []
        self._columns = sorted(own_columns or range(len(block.headers)))
        self._is_a_group = own_columns is not None
        self._always_filled = [index for index in self._columns if _is_always_filled(block, index)]
        self._clock = next((index for index in block.clocks if index in self._always_filled), None)
        self._last = _NO_ROW
        self._before_last = _NO_ROW

    def take(self, row: Row) -> list[Row]:
        """Takes a row of the table, and gives the rows that are now known to be data."""
        if self.pending and self._goes_on(row) and self._may_hold_more():
            self.pending.append(row)
            return []
        released = self.pending
        if released:
            self.pending = []
            self.note_measured(*[self._last, *released][-2:])
        if self._may_begin(row):
            self.pending = [row]
            return released
        self.note_measured(self._last, row)
        return [*released, row]

    def note_measured(self, before_last: Row, last: Row) -> None:
        """Notes the last two rows of data."""
        self._before_last = before_last
        self._last = last

    def may_hold(self, before: Row, row: Row) -> bool:
        """Tells whether the second of two rows, which were not taken, may be among the filled ones."""
        if not self._looks_filled(row):
            return False
        if not self._looks_filled(before):
            return True
        changes = sum(cell_at(before, index) != cell_at(row, index) for index in self._columns)
        return changes <= _MOST_COUNTING

    def finish(self) -> list[Row]:
        """Gives the pending rows if they are data after all. Otherwise they stay in `pending`."""
        if not self.pending or self._are_filled():
            return []
        released = self.pending
        self.pending = []
        return released

    def _may_hold_more(self) -> bool:
        """A long steady stretch of a log is let go early, so that it is not kept in memory."""
        if len(self.pending) == _ENOUGH_TO_JUDGE:
            return self._are_filled()
        return len(self.pending) < _MOST_ROWS or self._is_a_group

    def _has_new_gap(self, row: Row) -> bool:
        return any(cell_at(row, index) == "" != cell_at(self._last, index) for index in self._always_filled)

    def _looks_filled(self, row: Row) -> bool:
        if self._has_new_gap(row):
            return True
        if self._clock is not None:
            return _is_blank_result(cell_at(row, self._clock))
        return all(_is_blank_result(cell_at(row, index)) for index in self._columns)

    def _may_begin(self, row: Row) -> bool:
        cells = row.cells
        last = self._last
        if self._before_last is _NO_ROW:
            return False
        has_gaps = "" in cells or len(cells) < len(last.cells)
        if has_gaps and self._has_new_gap(row):
            return True
        if self._clock is not None:
            return _is_blank_result(cell_at(row, self._clock)) and not _is_blank_result(cell_at(last, self._clock))
        return _is_blank_result(cells[-1]) and all(_is_blank_result(cell_at(row, index)) for index in self._columns)

    def _goes_on(self, row: Row) -> bool:
        """The first filled row may differ from the others, since its formulas may look at the row above."""
        above = self.pending[-1]
        for index in self._columns:
            old = cell_at(above, index)
            new = cell_at(row, index)
            if old == new or self._counts_on(index, old, new):
                continue
            if len(self.pending) > 1 or "" in (old, new) or not self._has_gap(above):
                return False
        return True

    def _has_gap(self, row: Row) -> bool:
        return any(cell_at(row, index) == "" for index in self._always_filled)

    def _counts_on(self, index: int, old: Cell, new: Cell) -> bool:
        cells = (cell_at(self._before_last, index), cell_at(self._last, index), old, new)
        values = [value for value in map(rough_number, cells) if value is not None]
        if len(values) < len(cells) or values[1] <= values[0]:
            return False
        return math.isclose(values[3] - values[2], values[1] - values[0], rel_tol=1e-6)

    def _are_filled(self) -> bool:
        end = self.pending[-1]
        above = self.pending[-2] if len(self.pending) > 1 else self._last
        filled = [index for index in self._columns if cell_at(end, index) != ""]
        counting = [index for index in filled if self._counts_on(index, cell_at(above, index), cell_at(end, index))]
        repeating = [index for index in filled if index not in counting]
        if not self._has_gap(end):
            return self._are_zeros(repeating)
        if len(counting) > 1 and not any(_is_blank_result(cell_at(end, index)) for index in repeating):
            return False  # A ramp goes on, and only one channel has ended.
        if all(_is_blank_result(cell_at(end, index)) for index in repeating):
            return bool(repeating) or self._is_a_group or len(self.pending) >= _FEWEST_REPEATS
        is_held_load = all(cell_at(end, index) == cell_at(self._last, index) for index in repeating)
        return len(self.pending) >= _FEWEST_REPEATS and not is_held_load

    def _are_zeros(self, columns: list[int]) -> bool:
        """Where no cell is empty, the formulas point at the empty cells of another sheet."""
        cells = [cell_at(self.pending[-1], index) for index in columns]
        if len(self.pending) < 2:
            return False
        if self._clock in columns or any(map(_is_error, cells)):
            return True
        if len(self.pending) < _FEWEST_ZERO_ROWS or not all(map(_is_blank_result, cells)):
            return False
        for index in columns:
            last = rough_number(cell_at(self._last, index)) or 0.0
            before = rough_number(cell_at(self._before_last, index)) or 0.0
            if abs(last) > _JUMP * abs(last - before):
                return True
        return False


def _is_always_filled(block: Block, index: int) -> bool:
    """Tells whether a column of numbers or dates has no gap in the sample, unless it is empty from there on."""
    cells = block.column(index)
    if len(cells) < _FEWEST_MEASURED or kind_of(cells[0]) == "text":
        return False
    return all(cell_at(row, index) != "" for row in block.sample[: len(cells)])


def _is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith("#")


def _is_blank_result(cell: Cell) -> bool:
    """Tells whether a cell is what a formula makes of empty cells: nothing, zero or an error."""
    if isinstance(cell, str):
        return not cell.lstrip("-0.,E+") or cell[0] == "#"
    return cell == 0
