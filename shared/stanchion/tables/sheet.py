"""The table in a text file or on a workbook's sheet: how it is laid out, and its numbers."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion.tables import compiled, text, workbook
from stanchion.tables.cells import BadFile, Row, decimal_marks, number
from stanchion.tables.layout import SAMPLE_ROWS, Block, Scanner

_HEAD_BYTES = 2**20
_WORTH_COMPILING = 300_000
"""Bytes. A smaller file is read sooner than the compiled parser is imported."""

_ROWS_AT_ONCE = 50_000
_WORDS_AT_START = re.compile(r'\n(?="?[^\W\d]|#)')

Chunk = tuple[dict[int, Array], float]
"""Some rows of the wanted columns, by index; and the share of the file that has been read."""


class _NoTable(BadFile):
    pass


@dataclass(frozen=True)
class Options:
    """What a request may state, where a file does not tell."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None


class Sheet:
    """`block` is the record as the start of the file shows it. `count` and `notes` are final once it has been read."""

    block: Block
    separator: str | None = None

    def __init__(self, block: Block | None, is_whole: bool, options: Options) -> None:
        if block is None:
            raise _NoTable("No rows of numbers were found.")
        self.block, self.is_whole, self._decimal = block, is_whole, options.decimal
        self.count, self.notes = block.count, list[str]()
        self._marks: dict[int, str | None] = {}

    def facts(self) -> dict[str, Any]:
        raise NotImplementedError

    @property
    def expected_rows(self) -> float:
        return self.count

    def decimal(self, index: int) -> str | None:
        """The column's own mark, or that of the other columns; None if nothing in the sample tells."""
        if self._decimal:
            return self._decimal
        if not self._marks:
            columns = map(self.block.column, range(len(self.block.headers)))
            seen = [decimal_marks(cells[:: 1 + len(cells) // 100]) or decimal_marks(cells) for cells in columns]
            own = [marks.most_common(1)[0][0] if marks else None for marks in seen]
            shared = set(own) - {None} or ({"."} if self.separator == "," and not self._quotes_commas() else set())
            self._marks = {i: mark or (next(iter(shared)) if len(shared) == 1 else None) for i, mark in enumerate(own)}
        return self._marks[index]

    def chunks(self, wanted: Collection[int], may_be_empty: Collection[int] = ()) -> Iterator[Chunk]:
        """The whole table. Raises `BadFile` at the first cell that is not a number; an allowed empty one is NaN."""
        scanner = Scanner(by_spaces=self.separator == " ")
        yield from self._chunks(scanner, wanted, may_be_empty)
        ours = scanner.blocks[self.block.key]
        if (longest := scanner.longest()) and longest.rank > ours.rank:
            raise BadFile(
                f"There are long tables at rows {ours.first_row} and {longest.first_row}. Keep one of them in the file."
            )
        self.count, self.notes = ours.count, _notes(scanner, ours)

    def _chunks(self, scanner: Scanner, wanted: Collection[int], may_be_empty: Collection[int]) -> Iterator[Chunk]:
        raise NotImplementedError

    def _quotes_commas(self) -> bool:
        return any("," in str(cell) for index in self.block.numeric_columns() for cell in self.block.column(index))

    def _numbers(
        self, scanner: Scanner, rows: Iterable[Row], wanted: Collection[int], may_be_empty: Collection[int]
    ) -> dict[int, Array]:
        columns = [(index, self.decimal(index), index in may_be_empty, list[float]()) for index in wanted]
        ours = None
        for row in rows:
            block = scanner.take(row)
            if block is None or (block is not ours and block.key != self.block.key):
                continue
            ours = block
            if block.fault:
                raise BadFile(block.fault)
            for index, decimal, is_sparse, values in columns:
                cell = row.cells[index] if index < len(row.cells) else ""
                try:
                    values.append(np.nan if is_sparse and cell == "" else number(cell, decimal))
                except ValueError as error:
                    raise BadFile(
                        f"Row {row.number}, column {index + 1} ({block.headers[index].title}): {error}."
                    ) from None
        return {index: np.array(values) for index, *_, values in columns}


class TextSheet(Sheet):
    def __init__(self, path: Path, head: bytes, options: Options) -> None:
        self._path, self._size, self.encoding = path, path.stat().st_size, text.encoding_of(head, options.encoding)
        start, read = next(text.pieces(path, self.encoding, _HEAD_BYTES), ("", 0))
        lines = start.split("\n", 2 * SAMPLE_ROWS)
        sample = "\n".join(lines[: 2 * SAMPLE_ROWS])
        self.separator = _separator_of(lines[: 2 * SAMPLE_ROWS])
        self._bytes_a_line = read / (start.count("\n") + 1)
        block = _scanned(text.rows(sample, self.separator, 1), self.separator).longest()
        super().__init__(block, len(lines) <= 2 * SAMPLE_ROWS and len(start) < _HEAD_BYTES, options)

    def facts(self) -> dict[str, Any]:
        return {
            "format": "text",
            "encoding": self.encoding,
            "separator": text.SEPARATORS[self.separator or " "],
            "sheet": None,
        }

    @property
    def expected_rows(self) -> float:
        return self.count if self.is_whole else self._size / self._bytes_a_line

    def _chunks(self, scanner: Scanner, wanted: Collection[int], may_be_empty: Collection[int]) -> Iterator[Chunk]:
        line, separator = 1, self.separator or " "
        for piece, read in text.pieces(self._path, self.encoding):
            stretches = [piece]
            while stretches:
                lines = stretches.pop()
                found = self._compiled(scanner, lines, wanted)
                if found is None and len(parts := self._parts(scanner, lines)) > 1:
                    stretches += reversed(parts)
                    continue
                if found is None:
                    found = self._numbers(scanner, text.rows(lines, separator, line), wanted, may_be_empty)
                line += lines.count("\n")
                yield found, read / self._size

    def _is_in_data(self, scanner: Scanner) -> bool:
        return bool(scanner.current and not scanner.gap and scanner.current.key == self.block.key)

    def _compiled(self, scanner: Scanner, lines: str, wanted: Collection[int]) -> dict[int, Array] | None:
        block = scanner.current
        if self._size < _WORTH_COMPILING or len(lines) < 2000 or not block or not self._is_in_data(scanner):
            return None
        # The lead column is parsed too, since a word there means that a row is not data.
        decimals = {index: self.decimal(index) for index in {*wanted, *[block.lead] * block.leads_with_number}}
        found = compiled.parse(lines, self.separator or " ", decimals, len(block.headers)) if decimals else None
        if found is None:
            return None
        block.count += len(next(iter(found.values())))
        return {index: found[index] for index in wanted}

    def _parts(self, scanner: Scanner, lines: str) -> list[str]:
        """Cuts a stretch so that its headers come apart from its plain rows."""
        if self._size < _WORTH_COMPILING or len(lines) < 4000:
            return [lines]
        if not self._is_in_data(scanner):
            cuts = [lines.find("\n", max(3000, len(lines) // 100)) + 1]
        elif not self.block.leads_with_number:
            cuts = []
        elif _WORDS_AT_START.match("\n" + lines[:2]):
            cuts = [lines.find("\n", 600) + 1]
        else:
            cuts = [found.end() for found in _WORDS_AT_START.finditer(lines)]
            cuts = [cut for cut, before in zip(cuts, [-1000, *cuts], strict=False) if cut - before > 1000]
        edges = [0, *(cut for cut in cuts if 0 < cut < len(lines)), len(lines)]
        return [lines[start:end] for start, end in pairwise(edges)]


class WorkbookSheet(Sheet):
    def __init__(self, book: workbook.Workbook, name: str, options: Options) -> None:
        self.name, self._cells = name, book.cells(name)
        block = _scanned(islice(workbook.rows(self._cells), 2 * SAMPLE_ROWS), None).longest()
        super().__init__(block, len(self._cells) <= 2 * SAMPLE_ROWS, options)

    def facts(self) -> dict[str, Any]:
        return {"format": "xlsx", "encoding": None, "separator": None, "sheet": self.name}

    @property
    def expected_rows(self) -> float:
        return len(self._cells)

    def _chunks(self, scanner: Scanner, wanted: Collection[int], may_be_empty: Collection[int]) -> Iterator[Chunk]:
        rows = workbook.rows(self._cells)
        for first in rows:
            found = self._numbers(scanner, chain([first], islice(rows, _ROWS_AT_ONCE)), wanted, may_be_empty)
            yield found, min((first.number + _ROWS_AT_ONCE) / len(self._cells), 1)


def sheets(path: Path, options: Options) -> list[Sheet]:
    """The one table of a text file, or that of each sheet that has one. Never empty."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if not workbook.is_workbook(head):
        if options.sheet is not None:
            raise BadFile('This is a text file, which has no sheets: leave "sheet" out.')
        return [TextSheet(path, head, options)]
    book = workbook.Workbook(path)
    if options.sheet is not None:
        name = next((name for name in book.sheets if name.casefold() == options.sheet.casefold()), None)
        if name is None:
            raise BadFile(f"The workbook has no sheet {options.sheet!r}. It has {', '.join(map(repr, book.sheets))}.")
        return [WorkbookSheet(book, name, options)]
    found: list[Sheet] = []
    for name in book.sheets:
        with suppress(_NoTable):
            found.append(WorkbookSheet(book, name, options))
    if not found:
        raise BadFile("No sheet of the workbook has rows of numbers.")
    return found


def _scanned(rows: Iterable[Row], separator: str | None) -> Scanner:
    scanner = Scanner(by_spaces=separator == " ")
    for row in rows:
        scanner.take(row)
    return scanner


def _separator_of(lines: list[str]) -> str:
    """The one that gives the most numbers under names. A long preamble makes it look further."""
    if stated := re.fullmatch(r'\ufeff?"?sep=(.)"?', lines[0], re.IGNORECASE):
        return stated[1] if stated[1] in text.SEPARATORS else ","
    for count in (150, len(lines)):
        sample, scores = "\n".join(lines[:count]), {}
        for separator in [mark for mark in text.SEPARATORS if mark in sample or mark == "\t"]:
            try:
                block = _scanned(text.rows(sample, separator, 1), separator).longest()
            except BadFile:
                continue
            if block:
                numbers = block.count * len(block.numeric_columns())
                scores[separator] = block.rank[0], numbers * (2 if block.has_names else 0.9), block.count
        best = max(scores, key=lambda separator: scores[separator][:2], default="\t")
        if best in scores and scores[best][0] and scores[best][2] > 40:
            break
    return best


def _notes(scanner: Scanner, ours: Block) -> list[str]:
    """Everything from the first row of data on that was not taken as data, and any other table of numbers."""
    notes = [
        f"The table of {block.count} row{'s' * (block.count != 1)} at row {block.first_row} is not the record."
        for block in islice(
            (
                block
                for block in scanner.blocks.values()
                if block is not ours and (block.rank[0] or block.first_row > ours.first_row)
            ),
            20,
        )
    ]
    if scanner.repeats:
        notes.append(f"The header is repeated {scanner.repeats} times; the rows under it are joined.")
    if scanner.comments:
        notes.append(f"{scanner.comments} comment lines are left out.")
    if scanner.gap:
        notes.append(
            f"The text in rows {scanner.gap[0].number} to {scanner.gap[-1].number}, after the data, is left out."
        )
    return notes
