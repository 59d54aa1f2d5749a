"""Notes each place in a file where another specimen may begin, while the rows are read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from stanchion.tables.cells import Row, as_text, cell_at
from stanchion.tables.files import clocks
from stanchion.tables.files.blocks import Block
from stanchion.tables.files.clocks import MOST_RESTARTS
from stanchion.tables.measured.layout import titles

MOST_SPECIMENS = 1000
"""The most specimens that one file may hold."""

_MOST_PARTS = 100_000
_MOST_SINGLE_ROWS = 50

Cause = Literal["header", "title", "restart", "column"]
"""A part begins under a header, under a title alone, where time starts again, or where a specimen column changes."""


@dataclass
class Part:
    """A stretch of one table's rows, which lasts until that table's next part.

    `header` spans the rows that name its columns, with their preamble. `heading` holds the rows of text that stand
    above it, without names and units. The part before it ends above the row `cut`. `before` is the table's last row
    of data before it, and `index` the number of the table's rows before it. `label` is its cell in a specimen column.
    """

    block: Block
    cause: Cause
    header: range
    heading: Sequence[Row]
    cut: int
    first: Row
    before: Row | None
    index: int
    follows_blank: bool = False
    label: str = ""


class Parts:
    """The parts of all the tables of a file. A stretch that plainly goes on with the one before it is not noted."""

    def __init__(self) -> None:
        self.found: list[Part] = []
        self.is_complete = True
        self._latest: dict[tuple[object, ...], Part] = {}
        self._restarts = 0
        self._earlier_time: float | None = None
        self._before_restart: Part | None = None

    def of(self, block: Block) -> list[Part]:
        """Lists the parts of one table."""
        return [part for part in self.found if part.block is block]

    def forget(self, block: Block) -> None:
        """Drops the parts of what has turned out to be no table."""
        self.found = [part for part in self.found if part.block is not block]
        self._latest.pop(block.key, None)

    def add(self, part: Part) -> None:
        """Notes a part that begins under a header or a title."""
        block = part.block
        self._earlier_time = None
        latest = self._latest.get(block.key)
        if block.label_column is not None:
            part.label = as_text(cell_at(part.first, block.label_column)) or (latest.label if latest else "")
        if latest and part.cause != "header":
            part.header = latest.header
        if latest and part.before and part.label == latest.label:
            runs_on = clocks.trend(block.clocks, part.before, part.first) > 0
            if runs_on and not titles.specimen_name(part.heading):
                return
        self._note(part)

    def watch(self, block: Block, row: Row, follows_blank: bool) -> None:
        """Looks at a row that directly follows the table's last one, before it is counted."""
        if block.label_column is not None:
            label = as_text(cell_at(row, block.label_column))
            if label and label != self.label_of(block):
                self._change_label(block, row, label)
                return
        if block.test_time is None:
            return
        if self._before_restart:
            self._confirm_restart(block, row)
        now = clocks.rough_number(cell_at(row, block.test_time))
        before = clocks.rough_number(cell_at(block.last, block.test_time))
        # A single time that is too late is no restart either, so the row before it is looked at as well.
        earlier = self._earlier_time
        self._earlier_time = before
        if now is None or before is None or now >= before or (earlier is not None and earlier < now < before):
            return
        if now <= self.restart_level(block, before):
            self._restart(block, row, follows_blank)

    def label_of(self, block: Block) -> str:
        """Gives the name that the table's specimen column has at present."""
        return self._latest[block.key].label

    def start_time(self, block: Block) -> float:
        """Gives the time at which the table's present part began."""
        assert block.test_time is not None
        return clocks.rough_number(cell_at(self._latest[block.key].first, block.test_time)) or 0.0

    def restart_level(self, block: Block, reached: float) -> float:
        """Gives the time at or below which the test has started again, once it has `reached` a later one."""
        start = self.start_time(block)
        return start + clocks.BACK_AT_START * (reached - start)

    def _change_label(self, block: Block, row: Row, label: str) -> None:
        """A column such as `Sample` may only number the rows. It is then not watched any longer."""
        block.labels.add(label)
        is_row_number = len(block.labels) > _MOST_SINGLE_ROWS and len(block.labels) > block.count / 2
        if is_row_number or len(block.labels) > MOST_SPECIMENS:
            block.label_column = None
        self._note(self._within(block, "column", row, label))

    def _restart(self, block: Block, row: Row, follows_blank: bool) -> None:
        if clocks.trend(block.clocks, block.last, row) >= 0:
            others = [index for index in block.clocks if clocks.trend([index], block.last, row) > 0]
            if others:
                block.test_time = next((i for i in others if clocks.is_test_time(block.headers[i])), None)
            return
        self._restarts += not follows_blank
        if self._restarts > MOST_RESTARTS:
            block.test_time = None
            self.found = [part for part in self.found if part.cause != "restart"]
            return
        self._before_restart = self._latest[block.key]
        self._note(self._within(block, "restart", row, self.label_of(block)))

    def _confirm_restart(self, block: Block, row: Row) -> None:
        """A single wrong time is no restart, since the next row goes on from the time before it."""
        earlier = self._before_restart
        self._before_restart = None
        restart = self._latest[block.key]
        if not (earlier and restart.before and restart.first is block.last and self.found[-1] is restart):
            return
        if clocks.trend(block.clocks, restart.before, row) > 0:
            self.found.pop()
            self._latest[block.key] = earlier

    def _within(self, block: Block, cause: Cause, row: Row, label: str) -> Part:
        header = self._latest[block.key].header
        return Part(block, cause, header, (), row.number, row, block.last, block.count, label=label)

    def _note(self, part: Part) -> None:
        self._latest[part.block.key] = part
        if len(self.found) < _MOST_PARTS:
            self.found.append(part)
        else:
            self.is_complete = False
