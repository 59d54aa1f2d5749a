"""One table of a file: its names and units, and what its rows are like."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from stanchion.tables.cells import Cell, Row, has_number, is_numeric
from stanchion.tables.headers import Header, header, is_unit
from stanchion.tables.text import other_splits

Kind = Literal["number", "stamp", "text", "empty"]

_STAMP = re.compile(r"[0-9]+(?::[0-9]{1,2}|[-/.]\w+[-/.][0-9]| days?, [0-9])")
_CHANNEL = re.compile(r"(?:ch|chan|channel|kanal|ai)[ ._-]*[0-9]+", re.IGNORECASE)
_LONGEST_PREAMBLE_TABLE = 50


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
        if self.has_names and (self.kind == "stamp" or (self.count > 2 and any(item.unit for item in self.headers))):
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
        self.refuse(f"Row {row.number}, column {self.lead + 1} ({self.headers[self.lead].title}): {problem}.")


def block_under(above: Iterable[Row], row: Row, by_spaces: bool) -> Block:
    """The table that would start with `row`, named by the rows above it."""
    width, words = len(row.cells), list[Row]()
    for line in above:
        words = [*words, line] if is_numbered_header(line) or not has_number(line.cells) else []
    words = [line for line in words if not all(map(is_numeric, line.cells))]  # rules of dashes
    names = [_names(line, width, by_spaces) for line in words]
    for i in range(1, len(words)) if not by_spaces else ():
        if names[i] and not names[i - 1] and len(words[i - 1].cells) > 1 and _is_only_units(words[i]):
            names[i - 1] = [*words[i - 1].cells, *[""] * width][:width]  # the last name is merged over several columns
    at_units = next((i for i in range(1, len(words)) if names[i - 1] and _is_units(words[i])), None)
    if at_units:
        titles, units, more = names[at_units - 1], words[at_units].cells, words[at_units + 1 :]
        if at_units > 1 and names[at_units - 2] and all(_CHANNEL.fullmatch(as_text(cell)) for cell in titles if cell):
            titles = names[at_units - 2]
    else:
        titles, units, more = next((found for found in reversed(names) if found), []), [], []
    below = [*map(as_text, units), *[""] * len(titles)]
    headers = [header(as_text(title).lstrip("# "), unit) for title, unit in zip(titles, below, strict=False)]
    lead = next(index for index, cell in enumerate(row.cells) if cell != "")
    nameless = [header(f"column {index + 1}") for index in range(width)]
    return Block(headers or nameless, bool(headers), row.number, lead, kind_of(row.cells[lead]), more, row)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:g}"


def is_numbered_header(row: Row) -> bool:
    """Bluehill heads the empty first column with the specimen's number."""
    first, *rest = row.cells
    return len(rest) > 1 and as_text(first).isdecimal() and all(cell != "" and not is_numeric(cell) for cell in rest)


def _names(row: Row, width: int, by_spaces: bool) -> list[Cell]:
    """The row's cells, if there are enough of them to name the data."""
    if not by_spaces:
        return row.cells if len(row.cells) >= width else []
    return next((cells for cells in (row.cells, *other_splits(row.text)) if len(cells) == width), [])


def _is_units(row: Row) -> bool:
    cells = [as_text(cell) for cell in row.cells if cell not in ("", "-")]
    return 2 * sum(map(is_unit, cells)) >= len(cells)


def _is_only_units(row: Row) -> bool:
    return all(is_unit(as_text(cell)) for cell in row.cells if cell not in ("", "-"))
