"""Opens a file as its tables: the one of a text file, or one for each sheet of a workbook."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, pairwise, zip_longest
from pathlib import Path
from typing import Any

from stanchion.tables.cells import Row
from stanchion.tables.errors import BadFile
from stanchion.tables.files import formats
from stanchion.tables.files.options import Options
from stanchion.tables.files.sheet import Chunk, NoTable, Sheet, Specimen
from stanchion.tables.files.workbooks import workbook
from stanchion.tables.measured.layout.scanner import SAMPLE_ROWS
from stanchion.tables.measured.scanned_sheet import Reading, ScannedSheet
from stanchion.tables.measured.text_sheet import HEAD_BYTES, TextSheet

_ROWS_AT_ONCE = 50_000

Grid = list[list[Any]]

_MOST_ROWS_ASIDE = 50


class WorkbookSheet(ScannedSheet):
    """The table on one sheet of a workbook, or that of one `specimen` on it."""

    def __init__(self, cells: Grid, name: str, options: Options, specimen: Specimen | None = None) -> None:
        self._name = name
        self._all_cells = cells
        self._cells, aside = without_aside(cells)
        spans = specimen.rows if specimen and specimen.rows else (range(1, len(cells) + 1),)
        self._spans = [range(span.start, min(span.stop, len(cells) + 1)) for span in spans]
        is_whole = self.expected_rows <= 2 * SAMPLE_ROWS
        super().__init__(islice(self._rows(), 2 * SAMPLE_ROWS), is_whole, options, specimen)
        if aside:
            self._left_out.append(f"The cells beside the table, right of the empty column {aside}, are left out.")
        if blanks := empty_rows(self._cells[: self._spans[-1].stop - 1], self.block.first_row):
            self._left_out.append(f"Empty rows amid the sheet are left out: {len(blanks)}, from row {blanks[0]}.")

    def facts(self) -> dict[str, Any]:
        return {"format": "xlsx", "encoding": None, "separator": None, "sheet": self._name}

    @property
    def expected_rows(self) -> float:
        return sum(map(len, self._spans))

    def only(self, specimen: Specimen) -> Sheet:
        return WorkbookSheet(self._all_cells, self._name, self._options, specimen)

    def _rows(self) -> Iterator[Row]:
        for span in self._spans:
            yield from workbook.rows(self._cells[span.start - 1 : span.stop - 1], span.start)

    def _chunks(self, reading: Reading) -> Iterator[Chunk]:
        rows = self._rows()
        for first in rows:
            found = self._numbers(reading, chain([first], islice(rows, _ROWS_AT_ONCE)))
            yield found, min((first.number + _ROWS_AT_ONCE) / len(self._cells), 1)


def sheets(path: Path, options: Options) -> list[Sheet]:
    """Opens the one table of a text file, or that of each sheet that has one, with all their specimens."""
    with path.open("rb") as file:
        head = file.read(HEAD_BYTES)
    if (opened := formats.open_sheets(path, head, replace(options, specimen=None))) is not None:
        return opened
    if not workbook.is_workbook(head):
        if options.sheet is not None:
            raise BadFile('This is a text file, which has no sheets: leave "sheet" out.')
        return [TextSheet(path, options)]
    book = workbook.Workbook(path)
    if options.sheet is not None:
        name = next((name for name in book.sheets if name.casefold() == options.sheet.casefold()), None)
        if name is None:
            raise BadFile(f"The workbook has no sheet {options.sheet!r}. It has {', '.join(map(repr, book.sheets))}.")
        return [WorkbookSheet(book.cells(name), name, options)]
    found: list[Sheet] = []
    for name in book.sheets:
        with suppress(NoTable):
            found.append(WorkbookSheet(book.cells(name), name, options))
    if not found:
        raise BadFile("No sheet of the workbook has rows of numbers.")
    return found


def without_aside(cells: Grid) -> tuple[Grid, int]:
    """Cuts off a side calculation, and gives the number of the empty column that set it apart, or 0.

    A number under a word may be a sparse channel under its name, so nothing is cut where there is one.
    """
    width = max(map(len, cells), default=0)
    is_filled = [any(index < len(row) and row[index] != "" for row in cells) for index in range(width)]
    for gap, (before, this) in enumerate(pairwise(is_filled), 1):
        if this or not before:
            continue
        aside = [row[gap:] for row in cells if any(cell != "" for cell in row[gap:])]
        if len(aside) > min(_MOST_ROWS_ASIDE, len(cells) / 2):
            continue
        columns = [[_is_number(cell) for cell in column if cell != ""] for column in zip_longest(*aside, fillvalue="")]
        if any(map(any, columns)) and not any(any(column) and not all(column) for column in columns):
            return [row[:gap] for row in cells], gap + 1
    return cells, 0


def empty_rows(cells: Grid, first: int) -> list[int]:
    """Those between two rows with numbers, from row `first` on. A formula with no saved result is empty too."""
    found, waiting, was_data = list[int](), list[int](), False
    for number, row in enumerate(cells[first - 1 :], first):
        if row.count("") == len(row):
            waiting.append(number)
            continue
        is_data = any(map(_is_number, row))
        found += waiting * (is_data and was_data)
        waiting, was_data = [], is_data
    return found


def _is_number(cell: Any) -> bool:
    return type(cell) in (float, int)
