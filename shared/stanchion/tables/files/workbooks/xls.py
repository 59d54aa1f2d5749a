"""Workbooks in Excel's old xls format, which the software of many testing machines still writes.

They are read by xlrd, which tells an error cell from an empty one, and keeps only the cells that a row has.
"""

import io
import re
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import xlrd
from xlrd import compdoc

from stanchion.tables.errors import BadFile
from stanchion.tables.files.workbooks.limits import Merged, SheetSize, size_refusal

MAX_BYTES = 32 * 2**20
MAX_LINKED_CELLS = 1_000_000
"""xlrd makes an entry for every cell that a hyperlink covers."""

_HYPERLINK = re.compile(re.escape(bytes.fromhex("d0c9ea79f9bace118c8200aa004ba90b")))
"""This class id follows the range in the record of each hyperlink."""

_END_RECORD = 0x0A
_STRINGS_RECORD = 0xFC


class OldWorkbook:
    """An xls workbook. `sheets` names its sheets. Raises `BadFile`."""

    def __init__(self, path: Path) -> None:
        if path.stat().st_size > MAX_BYTES:
            raise BadFile(f"An xls workbook may hold at most {MAX_BYTES // 2**20} MiB. Save the table as CSV.")
        content = path.read_bytes()
        self._sizes: dict[str, SheetSize] = {}
        with _reading():
            _check_stated_sizes(content)
            self._book = xlrd.open_workbook(
                file_contents=content, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
            )
            self.sheets: list[str] = self._book.sheet_names()

    def cells(self, name: str, with_merged: bool) -> tuple[list[list[Any]], list[Merged]]:
        """Gives a sheet's rows, and its merged ranges if they are asked for."""
        with _reading():
            sheet = self._book.sheet_by_name(name)
            if name not in self._sizes:
                self._check_size(name, sheet)
            rows = [list(map(self._value, sheet.row_types(row), sheet.row_values(row))) for row in range(sheet.nrows)]
            merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
            self._book.unload_sheet(name)
        return rows, merged if with_merged else []

    def _check_size(self, name: str, sheet: Any) -> None:
        """The format holds a sheet to 65,536 rows of 256 cells, and xlrd keeps a shared string once."""
        cells = sum(map(sheet.row_len, range(sheet.nrows)))
        size = SheetSize(cells, sheet.nrows, 0)
        if not size_refusal(size, name, ()):
            values = chain.from_iterable(map(sheet.row_values, range(sheet.nrows)))
            size = size._replace(text=sum(len(value) for value in values if type(value) is str))
        if refusal := size_refusal(size, name, self._sizes.values()):
            self._book.unload_sheet(name)
            raise refusal
        self._sizes[name] = size

    def _value(self, kind: int, value: Any) -> Any:
        """The file stores errors, truth values and dates as numbers. None of them may pass for a measurement."""
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#N/A")
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if kind == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(value, self._book.datemode)
            return moment.time() if 0 <= value < 1 else moment
        return value


def _check_stated_sizes(content: bytes) -> None:
    """Checks the sizes by which xlrd would fill the memory. Damage is a `ValueError`."""
    document = compdoc.CompDoc(content, logfile=io.StringIO())
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            _check_chain(document.SSAT, entry.first_SID)
    for name in ("Workbook", "Book"):
        memory, start, length = document.locate_named_stream(name)
        if memory:
            break
    stream = memory[start : start + length]
    _check_strings(stream)
    linked = 0
    for found in _HYPERLINK.finditer(stream):
        if stream[found.start() - 12 : found.start() - 10] == b"\xb8\x01":
            top, bottom, left, right = struct.unpack_from("<4H", stream, found.start() - 8)
            linked += max(bottom - top + 1, 0) * max(right - left + 1, 1)
    if linked > MAX_LINKED_CELLS:
        raise BadFile(f"The workbook's hyperlinks cover more than {MAX_LINKED_CELLS:,} cells. Remove them.")


def _check_chain(following: Sequence[int], sector: int) -> None:
    """xlrd would follow the sectors of a short file in a circle without end."""
    for _ in range(len(following) + 1):
        if sector < 0:
            return
        sector = following[sector]
    raise ValueError("The sectors form a circle.")


def _check_strings(stream: bytes) -> None:
    """Each of the shared strings that the file announces needs at least three bytes."""
    at = 0
    kind = None
    while kind != _END_RECORD:
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _STRINGS_RECORD and 3 * struct.unpack_from("<i", stream, at + 8)[0] > len(stream):
            raise ValueError("More strings are announced than the file can hold.")
        at += 4 + length


@contextmanager
def _reading() -> Iterator[None]:
    """Turns a failure of the library into a refusal. A damaged file can raise almost any exception there."""
    try:
        yield
    except BadFile:
        raise
    except Exception:  # noqa: BLE001
        raise BadFile(
            "This old xls workbook is damaged or has a password, or it is another Office file. Save it as xlsx or CSV."
        ) from None
