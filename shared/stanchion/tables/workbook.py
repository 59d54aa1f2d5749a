"""xlsx workbooks. One is measured before it is parsed, since the parser holds a whole sheet in memory."""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from stanchion.tables.cells import BadFile, Cell, Row
from stanchion.tables.text import MAX_COLUMNS

MAX_UNPACKED = 200 * 2**20
MAX_CELLS = 12_000_000
"""Of the rectangle from A1 to a sheet's last row and column."""

_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c(?=[^<>]*\st\s*=\s*["']e["'])(\s[^<>]*)>((?:<(?!/?(?:\w+:)?c\b)[^<]*){0,4})""")
_ERROR_TEXT = re.compile(rb"v>(#[A-Z/0]+[!?]?)<")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    KeyError,
    ElementTree.ParseError,
)


def is_workbook(head: bytes) -> bool:
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadFile("This is an old xls workbook, or one with a password. Save it as xlsx or CSV.")
    return head.startswith(b"PK\x03\x04")


class Workbook:
    def __init__(self, path: Path) -> None:
        from python_calamine import CalamineError, CalamineWorkbook

        try:
            self._errors = _errors(path, _measure(path))
            with path.open("rb") as file:
                self._book = CalamineWorkbook.from_filelike(file)
        except (*_DAMAGE, CalamineError) as error:
            raise BadFile(f"The workbook is damaged: {str(error)[:100]}.") from None
        self.sheets: list[str] = self._book.sheet_names

    def cells(self, sheet: str) -> list[list[Any]]:
        from python_calamine import CalamineError

        try:
            cells: list[list[Any]] = list(self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False))
        except CalamineError as error:
            raise BadFile(f"Sheet {sheet!r} is damaged: {str(error)[:100]}.") from None
        for row, column, shown in self._errors.get(sheet, ()):
            if not (0 < row <= len(cells) and 0 < column <= len(cells[row - 1])):
                raise BadFile(f"Sheet {sheet!r} has a cell with the error {shown}. Clear it, or save the sheet as CSV.")
            cells[row - 1][column - 1] = shown
        return cells


def rows(cells: list[list[Any]]) -> Iterator[Row]:
    for number, values in enumerate(cells, 1):
        row: list[Cell] = [float(value) if type(value) in (float, int) else str(value).strip() for value in values]
        while row and row[-1] == "":
            row.pop()
        if len(row) > MAX_COLUMNS:
            raise BadFile(f"Row {number} has more than {MAX_COLUMNS} columns.")
        yield Row(number, row)


def _measure(path: Path) -> set[str]:
    """Gives the parts that have error cells.

    Reading each part through also shows up one that is larger than it says: its checksum then fails.
    """
    with_errors = set()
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
                    if any(mark in tail + block for mark in (b'"e"', b"'e'")):
                        with_errors.add(part.filename)
                    tail = block[-64:]
            if last_row * max(map(_column_number, columns)) > MAX_CELLS and "sheet" in part.filename:
                raise BadFile(f"A sheet spans more than {MAX_CELLS:,} cells. Clear far-off cells, or save it as CSV.")
    return with_errors


def _errors(path: Path, parts: set[str]) -> dict[str, list[tuple[int, int, str]]]:
    """The row, column and text of each sheet's error cells, which the parser would give as empty ones."""
    if not parts:
        return {}
    found: dict[str, list[tuple[int, int, str]]] = {}
    with zipfile.ZipFile(path) as archive:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            target = next((targets[value] for key, value in sheet.items() if key.endswith("}id")), "")
            if (part := posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")) in parts:
                found[sheet.get("name", "")] = list(map(_error, _ERROR_CELL.finditer(archive.read(part))))
    return found


def _error(cell: re.Match[bytes]) -> tuple[int, int, str]:
    place, shown = _REFERENCE.search(cell[1]), _ERROR_TEXT.search(cell[2] or b"")
    row, column = (int(place[2][:12]), _column_number(place[1])) if place else (0, 0)
    return row, column, shown[1].decode() if shown else "#N/A"


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8].upper())))
