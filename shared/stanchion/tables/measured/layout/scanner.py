"""Finds the tables among a file's rows: preambles, names, units, data, repeated headers and footers."""

import re
from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from stanchion.tables.cells import Cell, Row, as_text, has_number, is_numeric
from stanchion.tables.errors import counted
from stanchion.tables.files.blocks import Block, kind_of
from stanchion.tables.measured.layout import titles
from stanchion.tables.measured.layout.header_rows import block_under, choose_watched_columns, is_numbered_header
from stanchion.tables.measured.layout.parts import Cause, Part, Parts

SAMPLE_ROWS = 2000
_REMEMBERED = 80
_MOST_SUMMARY_ROWS = 5
_MOST_RESULT_ROWS = 3
"""So many rows of numbers, between an empty row and a repeated header, are the results of the next specimen."""

_DIGITS = re.compile(r"[0-9]+")
_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|max(?:imum)?|min(?:imum)?|range|total|sum(?:me)?|std|stdev|mittel(?:wert)?)\b", re.I
)


class Scanner:
    """Takes rows one by one, and says which table each is data of.

    `gap` holds the other rows since the last data. `parts` are the places where another specimen may begin.
    """

    def __init__(self, by_spaces: bool = False) -> None:
        self.blocks: dict[tuple[object, ...], Block] = {}
        self.current: Block | None = None
        self.gap: deque[Row] = deque(maxlen=_REMEMBERED)
        self.parts = Parts()
        self.comments = 0
        self.repeats = 0
        self.after_blank = False
        self._by_spaces = by_spaces
        self._gap_start = Row(0, [])
        self._labels: Counter[str] = Counter()
        # The rows since the last that was plainly data, each with the table that took it. A header is among them.
        self._above: deque[tuple[Row, Block | None]] = deque(maxlen=_REMEMBERED)
        self._commented_title: Row | None = None
        self._after_pause: Part | None = None

    @property
    def is_amid_data(self) -> bool:
        """Whether the last row that was not empty is data, so that the next ones may be read by other means."""
        return not self.gap and not self._commented_title

    def take(self, row: Row) -> Block | None:
        """Gives the table that the row is data of, if there is one."""
        block = self.current
        if not row.cells:
            self.after_blank |= not self.gap
            return None
        if block and _is_comment(row) and not self.gap and block.kind != "text" and block.is_measured:
            self.comments += 1
            if titles.specimen_name([row]):
                self._commented_title = row
            return None
        block = self._block_of(row)
        if block is None:
            self._leave_out(row)
            return None
        if block is self.current and not self.gap:
            self._go_on(block, row)
        self.current = block
        self.after_blank = False
        self._commented_title = None
        self.gap.clear()
        self._count(block, row)
        return block

    def take_plain(self, block: Block, count: int, last: Row, *, ends_blank: bool) -> None:
        """Counts rows of the current table that were read by other means."""
        block.count += count
        block.last = last
        block.empty_leads_at_end = 0
        self._above.clear()
        self.after_blank = ends_blank

    def finish(self, block: Block) -> None:
        """Refuses a table whose last rows alone lack their first cell."""
        if 0 < block.empty_leads == block.empty_leads_at_end <= min(_MOST_SUMMARY_ROWS, block.count / 10):
            block.refuse_lead(block.last, "the cell is empty. If the row is a summary, put an empty row above it.")

    def longest(self) -> Block | None:
        """Gives the table that is most likely the record."""
        return max(self.blocks.values(), key=lambda block: block.rank, default=None)

    def notes(self, record: Block) -> list[str]:
        """Describes all that was left out from the record's first row on, and any other table of numbers."""
        others = (
            block
            for block in self.blocks.values()
            if block is not record and (_is_more_than_a_cell(block) or block.first_row > record.first_row)
        )
        notes = [
            f"The table of {counted(block.count, 'row')} at row {block.first_row} is not the record."
            for block in islice(others, 20)
        ]
        if self.repeats:
            notes.append(f"The header is repeated {counted(self.repeats, 'time')}. The rows under it are joined.")
        if self.comments:
            notes.append(f"Stanchion left out {counted(self.comments, 'comment line')}.")
        if self.gap:
            notes.append(
                f"The text in rows {self._gap_start.number} to {self.gap[-1].number}, after the data, is left out."
            )
        return notes

    def _go_on(self, block: Block, row: Row) -> None:
        """Looks for the start of another specimen in a row that directly follows the table's last one."""
        if self._commented_title:
            self._begin_part(block, "title", row, [self._commented_title])
            return
        if self.after_blank:
            is_rare = block.count - (self._after_pause.index if self._after_pause else 0) > 2 * _MOST_RESULT_ROWS
            before = block.last if is_rare else None
            self._after_pause = Part(block, "header", range(0), (), row.number, row, before, block.count)
        self.parts.watch(block, row, self.after_blank)

    def _count(self, block: Block, row: Row) -> None:
        block.last = row
        block.count += 1
        if block.lead_cell(row) == "":
            block.empty_leads += 1
            block.empty_leads_at_end += 1
        else:
            block.empty_leads_at_end = 0
        if len(block.sample) < SAMPLE_ROWS:
            block.sample.append(row)
        if block.count > 2 and block.is_measured:
            self._above.clear()
        else:
            self._above.append((row, block))
        if len(row.cells) > len(block.headers) and not block.fault and block.is_table:
            block.refuse(
                f"Row {row.number} has {len(row.cells)} cells, but the table has {len(block.headers)} columns."
            )

    def _leave_out(self, row: Row) -> None:
        """Notes a row that is no data. Rows that only continue the table in another style are refused."""
        block = self.current
        is_first = not self.gap
        if is_first:
            self._gap_start = row
            self._labels = Counter()
        self.gap.append(row)
        self._above.append((row, None))
        if not block or block.fault or block.count <= 2 or not block.is_measured:
            return
        if _numbers_beside(row, block.lead_column) < max(_numbers_beside(block.last, block.lead_column), 1):
            return
        label = as_text(block.lead_cell(row))
        self._labels[shape := _DIGITS.sub("0", label)] += 1
        if self._labels[shape] > 2 or (is_first and not self.after_blank and "0" in shape):
            self._refuse_interruption(block, self._gap_start)

    def _block_of(self, row: Row) -> Block | None:
        """Finds the table that a row belongs to, and starts a new table where one begins."""
        block = self.current
        cells = row.cells
        first = block.lead_cell(row) if block else ""
        kind = kind_of(first)
        if block and not self.gap and not self.after_blank and kind == block.kind != "text":
            return block
        is_between_tables = not block or bool(self.gap)
        if not has_number(cells) and (is_between_tables or not all(map(is_numeric, cells))):
            return None
        may_be_names = is_between_tables or self.after_blank or (block and not block.is_measured)
        if may_be_names and is_numbered_header(row):
            return None
        if block and not self.gap:
            if self.after_blank and _is_summary(block, first):
                return None
            if kind in ("empty", block.kind):
                return block
            if block.kind == "text" and block.has_names and block.count == 1 and len(cells) == len(block.headers):
                block.kind = kind
                label = as_text(block.lead_cell(block.last))
                block.refuse_lead(block.last, f"{label[:40]!r} is unlike the cells below it, so the row is not data.")
                return block
            if block.is_measured:
                return None
            if kind != "number":
                return block
        found = block_under([line for line, _ in self._above], row, self._by_spaces)
        self._give_back_header(found)
        block = self.current
        if block and found.has_names and found.key in self.blocks:
            return self._repeated(self.blocks[found.key], found)
        if block and block.is_measured and not (found.has_names and self._is_another_table(block, found)):
            goes_on = kind == block.kind or (found.kind == "number" and (kind != "empty" or block.empty_leads > 0))
            if not goes_on or _is_summary(block, first):
                return None
            if block.count > 2 or not found.has_names:
                self._refuse_interruption(block, self._gap_start)
                self._begin_part(block, "title", row, list(self.gap))
                return block
        self.blocks[found.key] = found
        choose_watched_columns(found)
        self.parts.add(self._part_under(found, found))
        return found

    def _give_back_header(self, found: Block) -> None:
        """A row of the header that has numbers in it may have been taken for the data of another table."""
        taken = [(line, block) for line, block in self._above if block and line.number >= found.names_row]
        if not taken:
            return
        for line, block in taken:
            block.count -= 1
            block.sample = [row for row in block.sample if row is not line]
            if not block.count:
                del self.blocks[block.key]
                self.parts.forget(block)
            if block is self.current:
                self.current = block if block.count else None
        kept = [(line, block if line.number < found.names_row else None) for line, block in self._above]
        self._above = deque(kept, maxlen=_REMEMBERED)

    def _begin_part(self, block: Block, cause: Cause, row: Row, heading: list[Row]) -> None:
        self.parts.add(Part(block, cause, range(0), heading, row.number, row, block.last, block.count))

    def _part_under(self, block: Block, found: Block) -> Part:
        """Describes the part of `block` that begins under the header that was `found`."""
        start = found.heading[0].number if found.heading else found.names_row
        before = block.last if block.count else None
        header = range(start, found.first_row)
        return Part(
            block, "header", header, found.heading, found.names_row, found.last, before, block.count, self.after_blank
        )

    def _is_another_table(self, block: Block, found: Block) -> bool:
        """One row of words in the midst of numbers is a fault. Another table has units, or space and another width."""
        units = sum(bool(item.unit) for item in found.headers)
        is_renamed = [item.unit for item in found.headers] == [item.unit for item in block.headers]
        if block.count > 2 and is_renamed and not self.after_blank:
            return False
        if block.count > 2 and len(found.last.cells) in (len(block.last.cells), len(block.headers)):
            return units >= min(2, len(found.last.cells))
        return self.after_blank or units > 0

    def _refuse_interruption(self, block: Block, row: Row) -> None:
        shown = " ".join(map(as_text, row.cells)).strip()[:60]
        block.refuse(f"Row {row.number} breaks into the table: {shown!r} is not data.")

    def _repeated(self, block: Block, again: Block) -> Block:
        """Continues a table under a repeated header."""
        self.repeats += 1
        if any(
            new.written and new.written != old.written for old, new in zip(block.headers, again.headers, strict=True)
        ):
            block.refuse(f"The units change above row {again.first_row}.")
        part = self._part_under(block, again)
        pause = self._after_pause
        is_directly_under = block is self.current and not self.after_blank and not again.heading
        is_results = pause and pause.before and block.count - pause.index <= _MOST_RESULT_ROWS
        if pause and pause.block is block and is_results and is_directly_under:
            self._refuse_interruption(block, pause.first)
            block.count = pause.index
            part = replace(part, cut=pause.cut, before=pause.before, index=pause.index, follows_blank=True)
        self._after_pause = None
        self.parts.add(part)
        return block


def scanned(rows: Iterable[Row], separator: str | None) -> Scanner:
    """Scans some rows, which were split by the `separator`."""
    scanner = Scanner(by_spaces=separator == " ")
    for row in rows:
        scanner.take(row)
    return scanner


def _is_more_than_a_cell(block: Block) -> bool:
    """A date or a count that stands alone in a preamble is no table."""
    return block.is_table and (block.count > 1 or len(block.last.cells) > 1)


def _is_comment(row: Row) -> bool:
    start = row.text or as_text(row.cells[0])
    return start.startswith(("#", "//")) and not is_numeric(row.cells[0])


def _is_summary(block: Block, first: Cell) -> bool:
    """Tells a summary by its first cell: an empty one, or a word such as Mean, where the table's rows have neither."""
    if first == "":
        return block.count > 2 and not block.empty_leads
    if block.kind != "text" or not _SUMMARY.match(as_text(first)) or not block.is_measured:
        return False
    return not any(_SUMMARY.match(as_text(block.lead_cell(row))) for row in block.sample)


def _numbers_beside(row: Row, lead_column: int) -> int:
    return sum(has_number([cell]) for index, cell in enumerate(row.cells) if index != lead_column)
