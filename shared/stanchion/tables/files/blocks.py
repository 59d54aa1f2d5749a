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
    """Tells what kind of value a cell holds. A stamp is a date or a time of day."""
    if is_numeric(cell):
        return "number"
    return "empty" if cell == "" else "stamp" if _STAMP.match(str(cell)) else "text"


@dataclass
class Block:
    """The rows under one set of headers, wherever they stand in the file.

    `lead_column` is its first column with a value, and `kind` says what stands there: measurements have numbers or
    stamps, and a preamble has words. `empty_leads` counts the rows with nothing in that column, and
    `empty_leads_at_end` those of them that end the block so far. `more_header` holds the rows between the units and the
    data. `fault` is the first thing that is wrong with the block.

    The header starts in the row `names_row`, and `heading` holds the rows above it. `clocks` are the columns with a
    time or a counter. `test_time` and `label_column` are watched for the start of another specimen, and `labels` are
    the names that the label column has had.
    """

    headers: list[Header]
    has_names: bool
    first_row: int
    lead_column: int
    kind: Kind
    more_header: list[Row]
    last: Row
    count: int = 0
    empty_leads: int = 0
    empty_leads_at_end: int = 0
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
        """What tells this block from the others of its file: its headers, or else its first row."""
        return tuple(item.title for item in self.headers) if self.has_names else (self.first_row,)

    def column(self, index: int) -> list[Cell]:
        """Gives a column's cells in the sample, without the empty ones."""
        return [row.cells[index] for row in self.sample if index < len(row.cells) and row.cells[index] != ""]

    def numeric_columns(self) -> list[int]:
        """Lists the columns in which at least half of the first cells are numbers."""
        firsts = [self.column(index)[:50] for index in range(len(self.headers))]
        return [index for index, cells in enumerate(firsts) if cells and 2 * sum(map(is_numeric, cells)) >= len(cells)]

    @property
    def is_table(self) -> bool:
        """Whether the block is a table of numbers, and not a list of keys and values."""
        return self.kind == "number" or len(self.numeric_columns()) > 1

    @property
    def rank(self) -> tuple[bool, int]:
        """The block with the highest rank is the record: the longest table of numbers."""
        return self.is_table, self.count

    @property
    def is_measured(self) -> bool:
        """Whether the block clearly holds measurements, so that a row that interrupts it is a fault."""
        if self.kind == "number" or (self.has_names and self.kind == "stamp"):
            return True
        if self.count > 2 and len(self.headers) > 2 and any(item.unit for item in self.headers):
            return True
        return self.count > _LONGEST_PREAMBLE_TABLE and self._has_several_numbers

    @cached_property
    def _has_several_numbers(self) -> bool:
        return len(self.numeric_columns()) > 1

    def lead_cell(self, row: Row) -> Cell:
        """Gives a row's cell in the lead column."""
        return cell_at(row, self.lead_column)

    def refuse(self, fault: str) -> None:
        """Notes a fault, unless an earlier one is noted."""
        self.fault = self.fault or fault

    def refuse_lead(self, row: Row, problem: str) -> None:
        """Notes a fault in a row's lead cell."""
        self.refuse(at_cell(row.number, self.lead_column, self.headers[self.lead_column].title, problem))


def marks_of(block: Block, separator: str | None, used: Collection[int]) -> dict[int, str | None]:
    """Gives each column's own decimal mark, or else that of the other columns. It is None if the sample does not tell.

    Only the `used` columns can decide a number such as 1,500, since another column may come from another program. Its
    mark is taken for a thousands mark only if its own column also has plain hundreds.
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
