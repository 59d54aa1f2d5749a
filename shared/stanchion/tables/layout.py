"""Finds the tables among a file's rows: preambles, names, units, data, repeated headers and footers."""

from collections import deque
from dataclasses import dataclass, field

from stanchion.tables.cells import Cell, Row, has_number, is_numeric
from stanchion.tables.headers import Header, header, is_unit
from stanchion.tables.text import other_splits

SAMPLE_ROWS = 2000
_REMEMBERED = 50


@dataclass
class Block:
    """The rows under one set of names, wherever they stand in the file.

    `lead` is its first column with a value. A table of measurements has numbers there, a preamble has its keys.
    `more_header` holds the rows between the units and the data, and `fault` the first thing that is wrong with it.
    """

    headers: list[Header]
    has_names: bool
    first_row: int
    lead: int
    leads_with_number: bool
    more_header: list[Row]
    count: int = 0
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
        return self.leads_with_number or len(self.numeric_columns()) > 1, self.count


class Scanner:
    """Takes rows one by one, and says which table each is data of. `gap` holds the other rows since the last data."""

    def __init__(self, by_spaces: bool = False) -> None:
        self.blocks: dict[tuple[object, ...], Block] = {}
        self.current: Block | None = None
        self.gap: deque[Row] = deque(maxlen=_REMEMBERED)
        self.comments = self.repeats = 0
        self._by_spaces, self._after_blank = by_spaces, False

    def take(self, row: Row) -> Block | None:
        block = self.current
        if not row.cells:
            self._after_blank |= not self.gap
            return None
        if block and block.leads_with_number and _is_comment(row) and not self.gap:
            self.comments += 1
            return None
        block = self._block_of(row)
        if block is None:
            self.gap.append(row)
            return None
        self.current, self._after_blank = block, False
        self.gap.clear()
        block.count += 1
        if len(block.sample) < SAMPLE_ROWS:
            block.sample.append(row)
        if len(row.cells) > len(block.headers) and block.rank[0]:
            found = f"Row {row.number} has {len(row.cells)} cells, but the table has {len(block.headers)} columns."
            block.fault = block.fault or found
        return block

    def longest(self) -> Block | None:
        return max(self.blocks.values(), key=lambda block: block.rank, default=None)

    def _block_of(self, row: Row) -> Block | None:
        block, cells = self.current, row.cells
        first = cells[block.lead] if block and block.lead < len(cells) else ""
        if block and not self.gap and not self._after_blank and block.leads_with_number and is_numeric(first):
            return block
        is_between_tables = not block or bool(self.gap)
        if not has_number(cells) and (is_between_tables or not all(map(is_numeric, cells))):
            return None
        if _is_numbered_header(row) and (is_between_tables or self._after_blank):
            return None
        if block and not self.gap:
            if first == "" or is_numeric(first) == block.leads_with_number:
                return block
            if block.leads_with_number:
                return None
            if block.has_names and block.count == 1 and len(cells) == len(block.headers):
                block.leads_with_number = True  # its first row merely starts with a bad cell
                return block
        found = self._new_block(row)
        if block and found.has_names and found.key in self.blocks:
            return self._repeated(self.blocks[found.key], found)
        if block and block.leads_with_number and not (found.has_names and self._starts_afresh(found)):
            if not found.leads_with_number:
                return None
            if block.count > 2 or not found.has_names:
                stray = self.gap[0]
                block.fault = block.fault or f"Row {stray.number} breaks into the table: {_shown(stray)} is not data."
                return block
        self.blocks[found.key] = found
        return found

    def _starts_afresh(self, found: Block) -> bool:
        """One row of words in the midst of numbers is a fault. Another table has units, or space above it."""
        return self._after_blank or any(item.unit for item in found.headers)

    def _repeated(self, block: Block, again: Block) -> Block:
        self.repeats += 1
        if any(
            new.written and new.written != old.written for old, new in zip(block.headers, again.headers, strict=True)
        ):
            block.fault = block.fault or f"The units change above row {again.first_row}."
        return block

    def _new_block(self, row: Row) -> Block:
        width, words = len(row.cells), list[Row]()
        for above in self.gap:
            words = [*words, above] if _is_numbered_header(above) or not has_number(above.cells) else []
        words = [above for above in words if not all(map(is_numeric, above.cells))]  # rules of dashes
        names = [self._names(above, width) for above in words]
        at_units = next((i for i in range(1, len(words)) if names[i - 1] and _is_units(words[i])), None)
        if at_units:
            titles, units, more = names[at_units - 1], words[at_units].cells, words[at_units + 1 :]
        else:
            titles, units, more = next((found for found in reversed(names) if found), []), [], []
        below = [*map(_text, units), *[""] * len(titles)]
        headers = [header(_text(title).lstrip("# "), unit) for title, unit in zip(titles, below, strict=False)]
        lead = next(index for index, cell in enumerate(row.cells) if cell != "")
        nameless = [header(f"column {index + 1}") for index in range(width)]
        return Block(headers or nameless, bool(headers), row.number, lead, is_numeric(row.cells[lead]), more)

    def _names(self, row: Row, width: int) -> list[Cell]:
        """The row's cells, if there are enough of them to name the data."""
        if not self._by_spaces:
            return row.cells if len(row.cells) >= width else []
        return next((cells for cells in (row.cells, *other_splits(row.text)) if len(cells) == width), [])


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:g}"


def _shown(row: Row) -> str:
    return repr(" ".join(map(_text, row.cells)).strip()[:60])


def _is_comment(row: Row) -> bool:
    start = row.text or _text(row.cells[0])
    return start.startswith(("#", "//")) and not is_numeric(row.cells[0])


def _is_numbered_header(row: Row) -> bool:
    """Bluehill heads the empty first column with the specimen's number."""
    first, *rest = row.cells
    return len(rest) > 1 and _text(first).isdecimal() and all(cell != "" and not is_numeric(cell) for cell in rest)


def _is_units(row: Row) -> bool:
    cells = [_text(cell) for cell in row.cells if cell not in ("", "-")]
    return 2 * sum(map(is_unit, cells)) >= len(cells)
