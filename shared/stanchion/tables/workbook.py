"""xlsx workbooks. One is measured before it is parsed, since the parser holds a whole sheet in memory."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from stanchion.tables.cells import BadFile, Cell, Row
from stanchion.tables.text import MAX_COLUMNS

MAX_UNPACKED = 200 * 2**20
MAX_CELLS = 12_000_000
"""Of the rectangle from A1 to a sheet's last row and column."""

_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")


def is_workbook(head: bytes) -> bool:
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadFile("This is an old xls workbook, or one with a password. Save it as xlsx or CSV.")
    return head.startswith(b"PK\x03\x04")


class Workbook:
    def __init__(self, path: Path) -> None:
        from python_calamine import CalamineError, CalamineWorkbook

        try:
            _measure(path)
            with path.open("rb") as file:
                self._book = CalamineWorkbook.from_filelike(file)
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, CalamineError) as error:
            raise BadFile(f"The workbook is damaged: {str(error)[:100]}.") from None
        self.sheets: list[str] = self._book.sheet_names

    def cells(self, sheet: str) -> list[list[Any]]:
        from python_calamine import CalamineError

        try:
            return list(self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False))
        except CalamineError as error:
            raise BadFile(f"Sheet {sheet!r} is damaged: {str(error)[:100]}.") from None


def rows(cells: list[list[Any]]) -> Iterator[Row]:
    for number, values in enumerate(cells, 1):
        row: list[Cell] = [float(value) if type(value) in (float, int) else str(value).strip() for value in values]
        while row and row[-1] == "":
            row.pop()
        if len(row) > MAX_COLUMNS:
            raise BadFile(f"Row {number} has more than {MAX_COLUMNS} columns.")
        yield Row(number, row)


def _measure(path: Path) -> None:
    """Reading each part through also shows up one that is larger than it says: its checksum then fails."""
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED or len(parts) > 10_000:
            raise BadFile(f"The workbook unpacks to more than {MAX_UNPACKED // 2**20} MiB. Save the record as CSV.")
        if "xl/workbook.xml" not in archive.namelist():
            raise BadFile("This is an archive, not an xlsx workbook. Unpack it, or save the record as xlsx or CSV.")
        for part in parts:
            columns, last_row, tail = {b"A"}, 1, b""
            with archive.open(part) as file:
                while block := file.read(2**22):
                    if found := _REFERENCE.findall(tail + block):
                        letters, numbers = map(set, zip(*found, strict=True))
                        columns, last_row = columns | letters, max(last_row, *(int(number[:12]) for number in numbers))
                    tail = block[-64:]
            if last_row * max(map(_column_number, columns)) > MAX_CELLS and "sheet" in part.filename:
                raise BadFile(f"A sheet spans more than {MAX_CELLS:,} cells. Clear far-off cells, or save it as CSV.")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8].upper())))
