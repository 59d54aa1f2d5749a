"""Opens a file as its measured tables. A file is recognised by its content, never by its name."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, pairwise, zip_longest
from pathlib import Path
from typing import Any

from stanchion.tables.cells import Row
from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms import open_accelerogram
from stanchion.tables.files.encodings import START_BYTES, decoded_roughly
from stanchion.tables.files.formats import catman
from stanchion.tables.files.formats.lvm import open_lvm
from stanchion.tables.files.options import Options, refuse_options
from stanchion.tables.files.sheet import Chunk, NoTable, Sheet, Specimen
from stanchion.tables.files.workbooks import workbook
from stanchion.tables.measured.layout.scanner import SAMPLE_ROWS
from stanchion.tables.measured.scanned_sheet import Reading, ScannedSheet
from stanchion.tables.measured.text_sheet import HEAD_BYTES, TextSheet

_LVM = re.compile(r'(?:^|\r)"?LabVIEW Measurement\b', re.MULTILINE | re.IGNORECASE)
_TDMS = re.compile(rb"TDS([mh]).\0\0\0", re.DOTALL)

_ROWS_AT_ONCE = 50_000

Grid = list[list[Any]]

_MOST_ROWS_ASIDE = 50


class WorkbookSheet(ScannedSheet):
    """The table on one sheet of a workbook, or that of one `specimen` on it."""

    def __init__(self, cells: Grid, name: str, options: Options, specimen: Specimen | None = None) -> None:
        self._name = name
        self._all_cells = cells
        self._cells, aside = _without_side_calculation(cells)
        spans = specimen.rows if specimen and specimen.rows else (range(1, len(cells) + 1),)
        self._spans = [range(span.start, min(span.stop, len(cells) + 1)) for span in spans]
        is_whole = self.expected_rows <= 2 * SAMPLE_ROWS
        super().__init__(islice(self._rows(), 2 * SAMPLE_ROWS), is_whole, options, specimen)
        if aside:
            self._left_out.append(f"The cells beside the table, right of the empty column {aside}, are left out.")
        if blanks := _empty_rows(self._cells[: self._spans[-1].stop - 1], self.block.first_row):
            self._left_out.append(f"Empty rows within the table are left out: {len(blanks)}, from row {blanks[0]}.")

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
    if (opened := _of_fixed_format(path, head, replace(options, specimen=None))) is not None:
        return opened
    if not workbook.is_workbook(head):
        if options.sheet is not None:
            raise BadFile('This is a text file, which has no sheets. Leave "sheet" out.')
        return [TextSheet(path, options)]
    book = workbook.Workbook(path)
    if options.sheet is not None:
        name = book.chosen(options.sheet)[0]
        return [WorkbookSheet(book.cells(name), name, options)]
    found: list[Sheet] = []
    for name in book.sheets:
        with suppress(NoTable):
            found.append(WorkbookSheet(book.cells(name), name, options))
    if not found:
        raise BadFile("No sheet of the workbook has rows of numbers.")
    return found


def _without_side_calculation(cells: Grid) -> tuple[Grid, int]:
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


def _empty_rows(cells: Grid, first: int) -> list[int]:
    """Lists the empty rows between two rows with numbers, from the row `first` on."""
    found: list[int] = []
    last_data = None
    for number, row in enumerate(cells[first - 1 :], first):
        if any(map(_is_number, row)):
            found += range((last_data or number) + 1, number)
            last_data = number
        elif row.count("") < len(row):
            last_data = None
    return found


def _is_number(cell: Any) -> bool:
    return type(cell) in (float, int)


def _of_fixed_format(path: Path, head: bytes, options: Options) -> list[Sheet] | None:
    """Opens a file of a fixed format, which its first bytes `head` show. Gives None for any other file."""
    if found := _TDMS.match(head):
        if found[1] == b"h":
            raise BadFile("This is the index of a TDMS file, which holds no values. Give the .tdms file itself.")
        refuse_options(options, "a TDMS file", "dt_s", "unit", "decimal", "encoding")
        from stanchion.tables.files.formats.tdms import open_tdms  # npTDMS is imported only for such a file

        return open_tdms(path, options)
    if catman.is_catman(head):
        refuse_options(options, "a catman binary file", "dt_s", "unit", "decimal", "sheet")
        return catman.open_catman(path, options)
    if workbook.is_workbook(head):
        refuse_options(options, "a workbook or an archive, not a text of bare values", "dt_s", "unit")
        return None
    start = decoded_roughly(head[:START_BYTES])
    if _LVM.search(start, 0, 2000):
        refuse_options(options, "an LVM file", "dt_s", "unit")
        return open_lvm(path, options)
    return open_accelerogram(path, start, options)
