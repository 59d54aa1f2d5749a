"""The rows under one set of headers, and the decimal mark of each of their columns."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from stanchion.tables.cells import (
    Cell,
    Row,
    ambiguous_mark,
    at_cell,
    cell_at,
    decimal_marks,
    is_numeric,
    reads_both_ways,
)
from stanchion.tables.columns.headers import Header

Kind = Literal["number", "stamp", "text", "empty"]

_STAMP = re.compile(r"[0-9]+(?::[0-9]{1,2}|[-/.]\w+[-/.][0-9]| days?, [0-9])")
_LONGEST_PREAMBLE_TABLE = 50

_HUNDREDS = re.compile(r"[-+−]?[0-9]{3}")


def kind_of(cell: Cell) -> Kind:
    """A stamp is a date or a time of day."""
    if is_numeric(cell):
        return "number"
    return "empty" if cell == "" else "stamp" if _STAMP.match(str(cell)) else "text"


@dataclass
class Block:
    """The rows under one set of names, wherever they stand in the file.

    `lead` is its first column with a value, and `kind` what stands there: measurements have numbers or stamps, a
    preamble has its keys. `leadless` counts the rows with nothing there, and `leadless_tail` those that end it so far.
    `more_header` holds the rows between the units and the data, and `fault` the first thing that is wrong with it.

    The header starts in the row `names_row`, and `heading` holds the rows above it. `clocks` are its columns with a
    time or a counter. `test_time` and `label_column` are the columns that are watched for the start of another
    specimen, and `labels` the names that the latter has had.
    """

    headers: list[Header]
    has_names: bool
    first_row: int
    lead: int
    kind: Kind
    more_header: list[Row]
    last: Row
    count: int = 0
    leadless: int = 0
    leadless_tail: int = 0
    sample: list[Row] = field(default_factory=list)
    fault: str | None = None
    names_row: int = 0
    heading: list[Row] = field(default_factory=list)
    clocks: list[int] = field(default_factory=list)
    test_time: int | None = None
    label_column: int | None = None
    labels: set[str] = field(default_factory=set)

    @property
    def key(self) -> tuple[object, ...]:
        return tuple(item.title for item in self.headers) if self.has_names else (self.first_row,)

    def column(self, index: int) -> list[Cell]:
        """The sample's cells that are not empty."""
        return [row.cells[index] for row in self.sample if index < len(row.cells) and row.cells[index] != ""]

    def numeric_columns(self) -> list[int]:
        firsts = [self.column(index)[:50] for index in range(len(self.headers))]
        return [index for index, cells in enumerate(firsts) if cells and 2 * sum(map(is_numeric, cells)) >= len(cells)]

    @property
    def rank(self) -> tuple[bool, int]:
        """The record is the longest table, but never a list of keys and values."""
        return self.kind == "number" or len(self.numeric_columns()) > 1, self.count

    @property
    def is_measured(self) -> bool:
        """Whether it is plainly measurements, so that what interrupts it is a fault and not the next of a preamble."""
        if self.kind == "number":
            return True
        if self.has_names and self.kind == "stamp":
            return True
        if self.count > 2 and len(self.headers) > 2 and any(item.unit for item in self.headers):
            return True
        return self.count > _LONGEST_PREAMBLE_TABLE and self._has_several_numbers

    @cached_property
    def _has_several_numbers(self) -> bool:
        return len(self.numeric_columns()) > 1

    def lead_of(self, row: Row) -> Cell:
        return row.cells[self.lead] if self.lead < len(row.cells) else ""

    def refuse(self, fault: str) -> None:
        self.fault = self.fault or fault

    def refuse_lead(self, row: Row, problem: str) -> None:
        self.refuse(at_cell(row.number, self.lead, self.headers[self.lead].title, problem))


def marks_of(block: Block, separator: str | None, used: Collection[int]) -> dict[int, str | None]:
    """A column's own mark, or else that of the others; None if nothing in the sample tells.

    Numbers such as 1,500 go only by the `used` columns, since another may come from another program. Even so their
    mark is taken for thousands only if their own column also has plain hundreds.
    """
    columns = [block.column(index) for index in range(len(block.headers))]
    seen = [decimal_marks(cells[:: 1 + len(cells) // 100]) or decimal_marks(cells) for cells in columns]
    own = [marks.most_common(1)[0][0] if marks else None for marks in seen]
    is_pointed = separator == "," and not any("," in str(cell) for i in block.numeric_columns() for cell in columns[i])

    def borrowed(index: int) -> str | None:
        texts = [cell for cell in columns[index] if isinstance(cell, str)]
        written = {mark for mark in ".," if any(mark in cell for cell in texts)}
        shared = {mark for i, mark in enumerate(own) if mark and (i in used or not written)}
        shared = shared or ({"."} if is_pointed else set())
        if len(shared) != 1 or (written - shared and not any(map(_HUNDREDS.fullmatch, texts))):
            return None
        return shared.pop()

    return {index: mark or borrowed(index) for index, mark in enumerate(own)}


def decimal_question(block: Block, marks: Mapping[int, str | None]) -> str | None:
    """Asks for the decimal mark if a column with no known mark has a number that can be read both ways."""
    unknown = sorted(index for index, mark in marks.items() if mark is None)
    for row in block.sample if unknown else ():
        for index in unknown:
            if reads_both_ways(cell := cell_at(row, index)):
                return at_cell(row.number, index, block.headers[index].title, ambiguous_mark(cell))
    return None
