"""The table in a text file: its separator, its rows, and the stretches that Arrow's parser reads."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import Row, cell_at, has_number, is_numeric
from stanchion.tables.errors import BadFile
from stanchion.tables.files import arrow_csv, clocks, encodings, text
from stanchion.tables.files.blocks import Block
from stanchion.tables.files.options import Options
from stanchion.tables.files.sheet import Chunk, Sheet, Specimen
from stanchion.tables.measured.layout.scanner import SAMPLE_ROWS, Scanner, scanned
from stanchion.tables.measured.scanned_sheet import Reading, ScannedSheet

HEAD_BYTES = 2**20
_SAMPLE_LINES = 2 * SAMPLE_ROWS

_WORDS_AT_START = re.compile(r'\n(?="?[^\W\d]|#)')
_AFTER_BLANK = re.compile(r"\n\n[^\n]")

_FIRST_LINES = 150
_ENOUGH_ROWS = 40


class Widths:
    """Tells a line that leaves out its last, empty cells from one that has lost a cell and so shifted the others.

    `usual` is the least number of cells, empty ones included, that the table's lines commonly have.
    """

    def __init__(self, block: Block, separator: str) -> None:
        self._separator = separator
        counts = Counter(map(self._width, block.sample))
        common = [width for width, count in counts.items() if count >= max(3, len(block.sample) / 10)]
        self.usual = min(common or [max(counts, key=lambda width: (counts[width], width))])
        self._last_numeric = max(block.numeric_columns(), default=0)
        self._has_notes = any(block.column(index) for index in range(self._last_numeric + 1, len(block.headers)))
        self._places = text.spans(max(block.sample, key=lambda row: len(row.cells)).text) if separator == " " else []

    def is_shifted(self, row: Row) -> bool:
        """Tells whether a row with fewer cells than the table has columns may have lost a cell."""
        cells = row.cells
        if self._has_notes and len(cells) > self._last_numeric and is_numeric(cells[self._last_numeric]):
            return False
        if self._separator != " ":
            return self._width(row) < self.usual
        places = zip(text.spans(row.text), self._places, strict=False)
        is_aligned = all(start == first or end == last for (start, end), (first, last) in places)
        return not (is_aligned and (len(cells) >= self.usual or "  " in row.text))

    def _width(self, row: Row) -> int:
        return len(row.cells) if self._separator == " " else len(text.parts(row.text, self._separator))


class TextSheet(ScannedSheet):
    """The table of a text file. With a `specimen`, it is that part of the `whole` table."""

    def __init__(
        self, path: Path, options: Options, specimen: Specimen | None = None, whole: "TextSheet | None" = None
    ) -> None:
        self._path = path
        self._size = path.stat().st_size
        self._spans = specimen.rows if specimen else ()
        self._encoding: encodings.Encoding = whole._encoding if whole else encodings.detect(path, options.encoding)
        self._can_watch_time = True
        start, read = next(text.pieces(path, self._encoding.name, HEAD_BYTES), ("", 0))
        lines = start.split("\n", _SAMPLE_LINES)
        separator = self.separator = (whole and whole.separator) or separator_of(lines[:_SAMPLE_LINES])
        self._bytes_a_line = read / (start.count("\n") + 1)
        if self._spans:
            rows = (row for part, first, _ in self._stretches() for row in text.rows(part, separator, first))
            sample = list(islice(rows, _SAMPLE_LINES))
            is_whole = len(sample) < _SAMPLE_LINES
        else:
            sample = list(text.rows("\n".join(lines[:_SAMPLE_LINES]), separator, 1))
            is_whole = len(lines) <= _SAMPLE_LINES and len(start) < HEAD_BYTES
        super().__init__(sample, is_whole, options, specimen)
        self.opening_notes += self._encoding.notes
        self.encoding_question = self._encoding.question

    def only(self, specimen: Specimen) -> Sheet:
        return TextSheet(self._path, self._options, specimen, self)

    def facts(self) -> dict[str, Any]:
        return {
            "format": "text",
            "encoding": self._encoding.name,
            "separator": text.SEPARATORS[self.separator or " "],
            "sheet": None,
        }

    @property
    def expected_rows(self) -> float:
        if self.is_whole:
            return self.count
        return (self.specimen and self.specimen.count) or self._size / self._bytes_a_line

    def _stretches(self) -> Iterator[tuple[str, int, int]]:
        """Gives the table's lines a piece at a time, with the number of the first, and the bytes read so far."""
        spans = deque(self._spans)
        first = 1
        for piece, read in text.pieces(self._path, self._encoding.name):
            stop = first + _count_lines(piece)
            if not self._spans or (spans[0].start <= first and stop < spans[0].stop):
                yield piece, first, read
            elif spans[0].start < stop:
                lines = piece.split("\n")
                while spans and spans[0].start < stop:
                    span = spans.popleft()
                    start = max(span.start, first)
                    yield "\n".join(lines[start - first : min(span.stop, stop) - first]) + "\n", start, read
                    if span.stop > stop:
                        spans.appendleft(range(stop, span.stop))
                if not spans:
                    return
            first = stop

    def _chunks(self, reading: Reading) -> Iterator[Chunk]:
        for piece, line, read in self._stretches():
            stretches = [piece]
            while stretches:
                lines = stretches.pop()
                found = self._by_arrow(reading, lines, line)
                if found is None and len(parts := self._parts(reading.scanner, lines)) > 1:
                    stretches += reversed(parts)
                    continue
                if found is None:
                    found = self._numbers(reading, text.rows(lines, self.separator or " ", line))
                if stretches:
                    line += lines.count("\n")
                yield found, read / self._size

    def _is_in_data(self, scanner: Scanner) -> bool:
        return bool(scanner.current and scanner.is_amid_data and scanner.current.key == self.block.key)

    @cached_property
    def _widths(self) -> Widths:
        return Widths(self.block, self.separator or " ")

    def _is_shifted(self, row: Row) -> bool:
        return self._widths.is_shifted(row)

    def _by_arrow(self, reading: Reading, lines: str, first: int) -> dict[int, Array] | None:
        """Reads a stretch of plain rows, of which the first has the number `first`. Gives None for any other."""
        scanner = reading.scanner
        block = scanner.current
        if self._size < arrow_csv.WORTH_USING or len(lines) < 2000 or not block or not self._is_in_data(scanner):
            return None
        # Where the lead column always has words, only an empty line sets a summary apart.
        if block.kind == "text" and (scanner.after_blank or _AFTER_BLANK.search(lines)):
            return None
        ending = lines[-2 * text.MAX_LINE :].rstrip("\n").rsplit("\n", 2)[-2:]
        last_rows = [Row(first, text.split(line, self.separator or " "), line) for line in ending]
        if len(last_rows) < 2 or not last_rows[-1].cells:
            return None
        if not reading.is_survey and (reading.filled.pending or reading.filled.may_hold(*last_rows)):
            return None
        found = self._parse(reading, block, lines, block.test_time if self._can_watch_time else None)
        if found is None and self._can_watch_time and block.test_time not in (None, block.lead_column, *reading.wanted):
            found = self._parse(reading, block, lines, None)
            self._can_watch_time = found is None
        if found is None or _starts_again(scanner, block, found):
            return None
        count = len(next(iter(found.values())))
        scanner.take_plain(block, count, last_rows[-1], ends_blank=lines.endswith("\n\n"))
        reading.filled.note_measured(*last_rows)
        return {index: found[index] for index in reading.wanted}

    def _parse(self, reading: Reading, block: Block, lines: str, time: int | None) -> dict[int, Array] | None:
        """Parses the wanted columns and the `time`. The lead is parsed too, since a word there is not data."""
        columns = {*reading.wanted, *([] if time is None else [time])}
        if block.kind == "number" and block.lead_column != block.label_column:
            columns.add(block.lead_column)
        if not columns:
            columns.update(self.block.numeric_columns()[-1:])
        decimals = {index: self.decimal(index) for index in columns}
        widths = min(self._widths.usual, len(block.headers)), len(block.headers)
        sparse = (set(reading.may_be_empty) | columns.difference(reading.wanted)) - {block.lead_column}
        stamps = block.lead_column if block.kind == "stamp" else None
        label = None if block.label_column is None else (block.label_column, reading.scanner.parts.label_of(block))
        if not columns:
            return None
        return arrow_csv.parse(lines.encode(), self.separator or " ", decimals, widths, sparse, stamps, label)

    def _parts(self, scanner: Scanner, lines: str) -> list[str]:
        """Cuts a stretch so that its headers come apart from its plain rows."""
        if self._size < arrow_csv.WORTH_USING or len(lines) < 4000:
            return [lines]
        if not self._is_in_data(scanner):
            cuts = [lines.find("\n", max(3000, len(lines) // 100)) + 1]
        elif self.block.kind == "text":
            ends = [found.end() - 1 for found in _AFTER_BLANK.finditer(lines)]
            cuts = [lines.find("\n") + 1] if scanner.after_blank else ends
        elif _WORDS_AT_START.match("\n" + lines[:2]):
            cuts = [lines.find("\n", 600) + 1]
        else:
            cuts = [found.end() for found in _WORDS_AT_START.finditer(lines)]
            cuts = [cut for cut, before in zip(cuts, [-1000, *cuts], strict=False) if cut - before > 1000]
        edges = [0, *(cut for cut in cuts if 0 < cut < len(lines) and not _is_in_quotes(lines, cut)), len(lines)]
        return [lines[start:end] for start, end in pairwise(edges)]


def _count_lines(piece: str) -> int:
    """On megabytes of text, NumPy counts several times faster than `str.count`."""
    ends = np.count_nonzero(np.frombuffer(piece.encode(), np.uint8) == ord("\n"))
    return int(ends) + (not piece.endswith("\n"))


def _is_in_quotes(lines: str, at: int) -> bool:
    """Tells whether the line that starts `at` that place may continue a quoted cell of the lines above it."""
    return lines.count('"', lines.rfind("\n", 0, max(at - 500, 0)) + 1, at) % 2 == 1


def _starts_again(scanner: Scanner, block: Block, found: dict[int, Array]) -> bool:
    """Tells whether the test's time falls back to its start in a parsed stretch, or just before it."""
    if block.test_time is None or block.test_time not in found:
        return False
    times = found[block.test_time]
    before = clocks.rough_number(cell_at(block.last, block.test_time))
    falls = np.flatnonzero(times[1:] < times[:-1])
    steps = [(before, times[0])] if before is not None and times[0] < before else []
    steps += zip(times[falls], times[falls + 1], strict=True)
    return any(now <= scanner.parts.restart_level(block, reached) for reached, now in steps)


def separator_of(lines: list[str]) -> str:
    """Gives the separator that finds the most numbers under names. A long preamble makes it look further."""
    if stated := re.fullmatch(r'\ufeff?"?sep=(.)"?', lines[0], re.IGNORECASE):
        return stated[1] if stated[1] in text.SEPARATORS else ","
    for count in (_FIRST_LINES, len(lines)):
        tables = _tables("\n".join(lines[:count]))
        if " " in tables and any(_finds_as_many_numbers(mark, table, tables[" "]) for mark, table in tables.items()):
            del tables[" "]
        best = max(tables, key=lambda separator: _score(tables[separator]), default="\t")
        if best in tables and tables[best].is_table and tables[best].count > _ENOUGH_ROWS:
            break
    return best


def _tables(sample: str) -> dict[str, Block]:
    """Gives the longest table that each separator finds."""
    tables = {}
    for separator in [mark for mark in text.SEPARATORS if mark in sample or mark == "\t"]:
        try:
            block = scanned(text.rows(sample, separator, 1), separator).longest()
        except BadFile:
            continue
        if block:
            tables[separator] = block
    return tables


def _score(block: Block) -> tuple[bool, float]:
    numbers = block.count * len(block.numeric_columns())
    return block.is_table, numbers * (2 if block.has_names else 0.9)


def _finds_as_many_numbers(separator: str, table: Block, by_spaces: Block) -> bool:
    """Tells whether a separator finds a table with names, and as many numbers in its last row as spaces do.

    Spaces also cut up the texts of a header, such as `20 Nominal value`, and so find numbers that are not data.
    """
    if separator == " " or not table.has_names or not table.is_table:
        return False
    numbers = sum(has_number([cell]) for cell in table.last.cells)
    numbers_by_spaces = sum(has_number([cell]) for cell in text.split(table.last.text, " "))
    reaches_as_far = table.last.number >= by_spaces.last.number or separator in by_spaces.last.text
    return numbers >= max(numbers_by_spaces, 2) and reaches_as_far
