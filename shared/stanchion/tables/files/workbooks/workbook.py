"""Excel workbooks. An xlsx file is measured before it is parsed, since the parser holds a whole sheet in memory."""

import lzma
import weakref
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from stanchion.tables.cells import Cell, Row
from stanchion.tables.errors import BadFile
from stanchion.tables.files.options import SheetNeeded, listed
from stanchion.tables.files.text import MAX_COLUMNS
from stanchion.tables.files.workbooks import error_cells, xlsx_sizes
from stanchion.tables.files.workbooks.limits import MAX_CELLS, Merged, SheetSize, TooLargeTogether, size_refusal
from stanchion.tables.files.workbooks.xlsx_parts import Package

MAX_MERGED = 1_000_000
"""The most merged ranges in a sheet whose merged cells are filled."""

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"

_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, UnicodeError)


def is_workbook(head: bytes) -> bool:
    """Tells by a file's first bytes whether it may be an xlsx or xls workbook."""
    return head.startswith((b"PK\x03\x04", _XLS_SIGNATURE))


class Workbook:
    """An xlsx or xls workbook. `sheets` names its sheets. Raises `BadFile`."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            is_old = file.read(len(_XLS_SIGNATURE)) == _XLS_SIGNATURE
        if is_old:
            from stanchion.tables.files.workbooks.xls import OldWorkbook  # xlrd is imported only for such a file

            self._book: OldWorkbook | _Xlsx = OldWorkbook(path)
        else:
            self._book = _Xlsx(path)
        self.sheets = self._book.sheets

    def chosen(self, sheet: str | None) -> list[str]:
        """Gives the sheet of that name in any letter case, or all the sheets for None."""
        names = [name for name in self.sheets if sheet is None or name.casefold() == sheet.casefold()]
        if sheet is not None and not names:
            raise BadFile(f"The workbook has no sheet {sheet!r}. It has {listed(self.sheets)}.")
        return names

    def cells(self, sheet: str, *, fill_merged: bool = False) -> list[list[Any]]:
        """Gives a sheet's rows. With `fill_merged`, a cell that is merged from several stands in each of them."""
        try:
            cells, merged = self._book.cells(sheet, fill_merged)
        except TooLargeTogether as error:
            raise SheetNeeded(f"{error} Stanchion can still read one sheet alone.", self.sheets) from None
        _fill(cells, merged)
        return cells


class _Xlsx:
    """Each sheet is measured when it is first read, so one that is too large does not stand in the way of others."""

    def __init__(self, path: Path) -> None:
        from python_calamine import CalamineWorkbook

        with _reading("The workbook"):
            archive = zipfile.ZipFile(path)
            weakref.finalize(self, archive.close)
            self._package = Package(archive)
            self._strings = xlsx_sizes.SharedStrings(self._package)
            with path.open("rb") as file:
                self._book = CalamineWorkbook.from_filelike(file)
        self.sheets: list[str] = self._book.sheet_names
        if len(self.sheets) != len(self._package.sheets):
            raise BadFile("The workbook is damaged: its list of sheets cannot be read.")
        self._sizes: dict[str, SheetSize] = {}
        self._estimated: set[str] = set()
        """The sheets of whose size only an upper bound is known."""

    def cells(self, sheet: str, with_merged: bool) -> tuple[list[list[Any]], list[Merged]]:
        """Gives a sheet's rows, and its merged ranges if they are asked for."""
        with _reading(f"Sheet {sheet!r}"):
            errors = self._survey(sheet, with_merged)
            found = self._book.get_sheet_by_name(sheet)
            cells: list[list[Any]] = list(found.to_python(skip_empty_area=False))
            merged = (found.merged_cell_ranges or []) if with_merged else []
        for row, column, shown in errors:
            if not 0 < row * column <= self._sizes[sheet].cells:
                raise BadFile(f"Sheet {sheet!r} has a cell with the error {shown}. Clear it, or save the sheet as CSV.")
            cells += [[] for _ in range(row - len(cells))]
            cells[row - 1] += [""] * (column - len(cells[row - 1]))
            cells[row - 1][column - 1] = shown
        return cells, merged

    def _xml(self, sheet: str) -> bytes:
        return self._package.read(self._package.sheets[self.sheets.index(sheet)])

    def _survey(self, sheet: str, with_merged: bool) -> list[error_cells.ErrorCell]:
        """Refuses a sheet that is too large, and lists its cells that have no value."""
        xml = self._xml(sheet)
        if with_merged and xml.count(b"mergeCell") > MAX_MERGED:
            raise BadFile(f"Sheet {sheet!r} has more than {MAX_MERGED:,} merged ranges. Save it as CSV.")
        if sheet not in self._sizes:
            self._check_size(sheet, xml)
        return list(error_cells.of_sheet(xml, self._package.needs_calculation))

    def _check_size(self, sheet: str, xml: bytes) -> None:
        """A sheet is refused only by exact sizes, which are worked out only if the upper bounds are too large."""
        size = xlsx_sizes.upper_bound(xml, self._strings)
        if not size_refusal(size, sheet, self._sizes.values()):
            self._estimated.add(sheet)
        else:
            size = xlsx_sizes.exact(xml, self._strings)
            while (
                self._estimated
                and not size_refusal(size, sheet, ())
                and size_refusal(size, sheet, self._sizes.values())
            ):
                other = self._estimated.pop()
                self._sizes[other] = xlsx_sizes.exact(self._xml(other), self._strings)
            if refusal := size_refusal(size, sheet, self._sizes.values()):
                raise refusal
        self._sizes[sheet] = size


@contextmanager
def _reading(subject: str) -> Iterator[None]:
    """Turns a failure of the archive or of the parser into a refusal."""
    from python_calamine import CalamineError

    try:
        yield
    except (*_DAMAGE, CalamineError) as error:
        raise BadFile(f"{subject} is damaged: {str(error)[:100]}.") from None


def rows(cells: list[list[Any]], first: int = 1) -> Iterator[Row]:
    """Gives a sheet's rows, of which the first has the number `first`."""
    for number, values in enumerate(cells, first):
        row: list[Cell] = [float(value) if type(value) in (float, int) else str(value).strip() for value in values]
        while row and row[-1] == "":
            row.pop()
        if len(row) > MAX_COLUMNS:
            raise BadFile(f"Row {number} has more than {MAX_COLUMNS} columns.")
        yield Row(number, row)


def _fill(cells: list[list[Any]], merged: Iterable[Merged]) -> None:
    filled = 0
    for (top, left), (bottom, right) in merged:
        if top < len(cells) and left < min(len(cells[top]), right + 1):
            value = cells[top][left]
            end = min(right + 1, MAX_COLUMNS)
            for row in cells[top : bottom + 1]:
                if (filled := filled + 1 + abs(end - left)) > MAX_CELLS:
                    raise BadFile(f"A sheet's merged cells span more than {MAX_CELLS:,} cells.")
                row += [""] * (end - len(row))
                row[left:end] = [value] * (end - left)
