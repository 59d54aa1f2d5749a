"""Finds the tables among a file's rows: preambles, names, units, data, repeated headers and footers."""

import re
from collections import Counter, deque
from contextlib import suppress
from itertools import islice

from stanchion.tables.blocks import Block, as_text, block_under, is_numbered_header, kind_of
from stanchion.tables.cells import Cell, Row, has_number, is_numeric, number
from stanchion.tables.headers import Header, count_unit

SAMPLE_ROWS = 2000
_REMEMBERED = 50
_MOST_SUMMARY_ROWS = 5

_DIGITS = re.compile(r"[0-9]+")
_COUNTER = re.compile(r"cycle|zykl|lastspiel|lastwechsel|segment", re.IGNORECASE)
_CLOCK = re.compile(r"time|zeit", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|max(?:imum)?|min(?:imum)?|range|total|sum(?:me)?|std|stdev|mittel(?:wert)?)\b", re.I
)


class Scanner:
    """Takes rows one by one, and says which table each is data of. `gap` holds the other rows since the last data."""

    def __init__(self, by_spaces: bool = False) -> None:
        self.blocks: dict[tuple[object, ...], Block] = {}
        self.current: Block | None = None
        self.gap: deque[Row] = deque(maxlen=_REMEMBERED)
        self.comments = self.repeats = 0
        self.after_blank = False
        self._by_spaces = by_spaces
        self._stray = Row(0, [])
        self._labels: Counter[str] = Counter()

    def take(self, row: Row) -> Block | None:
        block = self.current
        if not row.cells:
            self.after_blank |= not self.gap
            return None
        if block and _is_comment(row) and not self.gap and block.kind != "text" and block.is_measured:
            self.comments += 1
            return None
        block = self._block_of(row)
        if block is None:
            self._leave_out(row)
            return None
        self.current, self.after_blank, block.last = block, False, row
        self.gap.clear()
        block.count += 1
        if block.lead_of(row) == "":
            block.leadless, block.leadless_tail = block.leadless + 1, block.leadless_tail + 1
        else:
            block.leadless_tail = 0
        if len(block.sample) < SAMPLE_ROWS:
            block.sample.append(row)
        if len(row.cells) > len(block.headers) and not block.fault and block.rank[0]:
            block.refuse(
                f"Row {row.number} has {len(row.cells)} cells, but the table has {len(block.headers)} columns."
            )
        return block

    def take_plain(self, block: Block, count: int, last: Row, *, ends_blank: bool) -> None:
        """Counts rows of the current table that were read by other means."""
        block.count, block.last, block.leadless_tail = block.count + count, last, 0
        self.after_blank = ends_blank

    def finish(self, block: Block) -> None:
        if 0 < block.leadless == block.leadless_tail <= min(_MOST_SUMMARY_ROWS, block.count / 10):
            block.refuse_lead(block.last, "the cell is empty. If the row is a summary, put an empty row above it")

    def longest(self) -> Block | None:
        return max(self.blocks.values(), key=lambda block: block.rank, default=None)

    def notes(self, ours: Block) -> list[str]:
        """Everything from the first row of data on that was not taken as data, and any other table of numbers."""
        others = (
            block
            for block in self.blocks.values()
            if block is not ours and (block.rank[0] or block.first_row > ours.first_row)
        )
        notes = [
            f"The table of {block.count} row{'s' * (block.count != 1)} at row {block.first_row} is not the record."
            for block in islice(others, 20)
        ]
        if self.repeats:
            notes.append(f"The header is repeated {self.repeats} times; the rows under it are joined.")
        if self.comments:
            notes.append(f"{self.comments} comment lines are left out.")
        if self.gap:
            notes.append(
                f"The text in rows {self._stray.number} to {self.gap[-1].number}, after the data, is left out."
            )
        return notes

    def _leave_out(self, row: Row) -> None:
        """A footer's rows have labels, each its own. Rows that merely go on in another style are data."""
        block, is_first = self.current, not self.gap
        if is_first:
            self._stray, self._labels = row, Counter()
        self.gap.append(row)
        if not block or block.fault or block.count <= 2 or not block.is_measured:
            return
        if _numbers_beside(row, block.lead) < max(_numbers_beside(block.last, block.lead), 1):
            return
        label = as_text(block.lead_of(row))
        self._labels[shape := _DIGITS.sub("0", label)] += 1
        if self._labels[shape] > 2 or (is_first and not self.after_blank and "0" in shape):
            self._break(block, self._stray)

    def _block_of(self, row: Row) -> Block | None:
        block, cells = self.current, row.cells
        first = block.lead_of(row) if block else ""
        kind = kind_of(first)
        if block and not self.gap and not self.after_blank and kind == block.kind != "text":
            return block
        is_between_tables = not block or bool(self.gap)
        if not has_number(cells) and (is_between_tables or not all(map(is_numeric, cells))):
            return None
        if is_numbered_header(row) and (is_between_tables or self.after_blank):
            return None
        if block and not self.gap:
            if self.after_blank and _is_summary(block, first):
                return None
            if kind in ("empty", block.kind):
                return block
            if block.kind == "text" and block.has_names and block.count == 1 and len(cells) == len(block.headers):
                block.kind, label = kind, as_text(block.lead_of(block.last))
                block.refuse_lead(block.last, f"{label[:40]!r} is unlike the cells below it, so the row is not data")
                return block
            if block.is_measured:
                return None
            if kind != "number":
                return block
        found = block_under(self.gap, row, self._by_spaces)
        if block and found.has_names and found.key in self.blocks:
            return self._repeated(self.blocks[found.key], found)
        if block and block.is_measured and not (found.has_names and self._starts_afresh(block, found)):
            goes_on = kind == block.kind or (found.kind == "number" and (kind != "empty" or block.leadless > 0))
            if not goes_on or _is_summary(block, first):
                return None
            if block.count > 2 or not found.has_names:
                self._break(block, self._stray)
                return block
        self.blocks[found.key] = found
        return found

    def _starts_afresh(self, block: Block, found: Block) -> bool:
        """One row of words in the midst of numbers is a fault. Another table has units, or space and another width."""
        units = sum(bool(item.unit) for item in found.headers)
        is_renamed = [item.unit for item in found.headers] == [item.unit for item in block.headers]
        if block.count > 2 and is_renamed and not self.after_blank:
            return False
        if block.count > 2 and len(found.last.cells) in (len(block.last.cells), len(block.headers)):
            return units >= min(2, len(found.last.cells))
        return self.after_blank or units > 0

    def _break(self, block: Block, row: Row) -> None:
        shown = " ".join(map(as_text, row.cells)).strip()[:60]
        block.refuse(f"Row {row.number} breaks into the table: {shown!r} is not data.")

    def _repeated(self, block: Block, again: Block) -> Block:
        self.repeats += 1
        if any(
            new.written and new.written != old.written for old, new in zip(block.headers, again.headers, strict=True)
        ):
            block.refuse(f"The units change above row {again.first_row}.")
        steps = [
            (_step(before, after), item)
            for item, before, after in zip(block.headers, block.last.cells, again.last.cells, strict=False)
            if _runs_on(item)
        ]
        if (fallen := [item for step, item in steps if step < 0]) and not any(step > 0 for step, _ in steps):
            block.refuse(
                f"{fallen[0].title} starts again in row {again.first_row}, under a repeated header, as for another "
                "specimen. Keep one specimen in the file; or if it is all one record, remove that header."
            )
        return block


def _is_comment(row: Row) -> bool:
    start = row.text or as_text(row.cells[0])
    return start.startswith(("#", "//")) and not is_numeric(row.cells[0])


def _is_summary(block: Block, first: Cell) -> bool:
    """By its first cell: empty where none has been, or a word such as Mean where the table's own rows have none."""
    if first == "":
        return block.count > 2 and not block.leadless
    if block.kind != "text" or not _SUMMARY.match(as_text(first)) or not block.is_measured:
        return False
    return not any(_SUMMARY.match(as_text(block.lead_of(row))) for row in block.sample)


def _numbers_beside(row: Row, lead: int) -> int:
    return sum(has_number([cell]) for index, cell in enumerate(row.cells) if index != lead)


def _runs_on(item: Header) -> bool:
    """Whether it is a time or a counter, which do not fall within one record."""
    if item.unit:
        return item.unit.kind == "time"
    return bool(
        count_unit(item.written) or _COUNTER.search(item.name) or (not item.written and _CLOCK.search(item.name))
    )


def _step(before: Cell, after: Cell) -> int:
    """The sign of the change; 0 if it depends on the decimal mark."""
    signs = set()
    for mark in ".,":
        with suppress(ValueError):
            change = number(after, mark) - number(before, mark)
            signs.add((change > 0) - (change < 0))
    return signs.pop() if len(signs) == 1 else 0
