"""Measures a sheet of an xlsx file before it is parsed, since the parser holds the whole sheet in memory.

`upper_bound` is quick, and is enough for nearly every ordinary sheet. `exact` follows the cells one by one.
"""

import re
import string
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from stanchion.tables.errors import BadFile
from stanchion.tables.files.workbooks.error_cells import column_number
from stanchion.tables.files.workbooks.limits import MAX_CELLS, MAX_ROWS_IN_ALL, MAX_TEXT, SheetSize
from stanchion.tables.files.workbooks.xlsx_parts import ATTRIBUTES, PREFIX, Package, attributes, elements

_WINDOW_BYTES = 2**19
_STRING_MARKUP = len('<si><t xml:space="preserve"></t></si>')
_DIGITS = string.digits.encode()
_LETTERS = string.ascii_uppercase.encode()
_UNKNOWN = SheetSize(MAX_CELLS + 1, 0, 0)

# The group is a plainly written cell's reference, or empty if it has none. Any other cell gives a space or a slash.
_OTHERS = rb'(?: (?!r=)\w++="\w*+")*+'
_WITH_REFERENCE = rb'%b r="(?=[A-Z]{1,3}+[0-9]{1,7}+"%b ?/?>)' % (_OTHERS, _OTHERS)
_WITHOUT_REFERENCE = rb"%b ?/?(?=>)" % _OTHERS
_CELL = rb"c(?:%b|%b|(?=[\s/]))([\s/]|\w*+)" % (_WITH_REFERENCE, _WITHOUT_REFERENCE)
_BARE_CELLS = re.compile(b"<" + _CELL)
_PREFIXED_CELLS = re.compile(b"<" + PREFIX + _CELL)
_HAS_PREFIX = re.compile(rb":c[\s/>]")
_ROW_NUMBER = re.compile(rb"""r\s*+=\s*+["'][A-Za-z]*+0*+([0-9]{1,12})""")
_ROW_END = re.compile(b"</" + PREFIX + rb"row\s*+>")

_PLAIN_INDEX = re.compile(rb'"s"%b><(?:\w++:)?v>([0-9]{1,8})</(?:\w++:)?v></(?:\w++:)?c>' % _OTHERS)
_TAG = re.compile(
    rb"<(/?)%b(row|c)%b(?:\s*+<%bv>([0-9]{1,8})</%bv>)?(\s*+</%bc>)?" % (PREFIX, ATTRIBUTES, PREFIX, PREFIX, PREFIX)
)
_REFERENCE = re.compile(rb"([A-Za-z]*)([0-9]*)")
_STRING_END = re.compile(rb"<(?:/%bsi\s*+|%bsi(?:\s[^<>]*)?/)>" % (PREFIX, PREFIX))


class SharedStrings:
    """The lengths of a workbook's shared strings, in bytes. The markup of formatted text counts as text."""

    def __init__(self, package: Package) -> None:
        self.lengths = np.zeros(1, np.int64)
        for name in package.string_parts:
            found = _string_lengths(package.read(name))
            count = max(len(found), len(self.lengths))
            self.lengths = np.maximum(*(np.pad(part, (0, count - len(part))) for part in (found, self.lengths)))
        self.longest = int(self.lengths.max())

    def length(self, index: bytes | None) -> int:
        """Gives the length of the string with that index. Where the index is not plain, that is the longest."""
        if index and int(index) < len(self.lengths):
            return self.lengths.item(int(index))
        return self.longest


def _string_lengths(xml: bytes) -> NDArray[np.int64]:
    """The parser reserves room for as many strings as the part announces."""
    announced = next(elements(xml, "sst"), {}).get("uniqueCount", "").strip().lstrip("+0")
    ends = np.fromiter((found.end() for found in islice(_STRING_END.finditer(xml), MAX_CELLS + 1)), np.int64)
    if len(ends) > MAX_CELLS or (announced.isdecimal() and int(announced[:20]) > MAX_CELLS):
        raise BadFile(f"The workbook announces more than {MAX_CELLS:,} different texts. Save the record as CSV.")
    first = re.search(b"<" + PREFIX + rb"si[\s/>]", xml)
    lengths: NDArray[np.int64] = np.diff(ends, prepend=first.start() if first else 0)
    lengths -= _STRING_MARKUP
    lengths[lengths < 0] = 0
    return lengths


def upper_bound(xml: bytes, strings: SharedStrings) -> SheetSize:
    """Gives a size that the sheet does not pass. Empty cells count as filled."""
    pattern = _PREFIXED_CELLS if _HAS_PREFIX.search(xml) else _BARE_CELLS
    rows = 0
    columns = 0
    has_unplaced_cells = False
    for start, stop in _windows(xml):
        found = pattern.findall(xml, start, stop)
        references = b",".join(found)
        if references.translate(None, _LETTERS + _DIGITS + b","):
            return _UNKNOWN
        has_unplaced_cells = has_unplaced_cells or b"" in found
        letters = set(references.translate(None, _DIGITS).split(b","))
        numbers = set(references.translate(None, _LETTERS).split(b",")) - {b""}
        columns = max(columns, *map(column_number, letters))
        rows = max([rows, *map(int, numbers)])
    if has_unplaced_cells:
        last_row, longest_row = _row_bounds(xml)
        rows = max(rows, last_row)
        columns += longest_row
    return SheetSize(rows * columns, rows, _text_bound(xml, strings))


def _row_bounds(xml: bytes) -> tuple[int, int]:
    """Bounds the last row and the cells in a row, where cells have no reference and follow each other."""
    stated = 0
    longest = 0
    count = 0
    cells = 0
    for start, stop in _windows(xml):
        stated = max([stated, *map(int, _ROW_NUMBER.findall(xml, start, stop))])
        *whole_rows, rest = _ROW_END.split(xml[start:stop])
        for row in whole_rows:
            longest = max(longest, cells + row.count(b"<c") + row.count(b":c"))
            cells = 0
        cells += rest.count(b"<c") + rest.count(b":c")
        count += len(whole_rows)
    return stated + count + xml.count(b"/>") + 1, max(longest, cells)


def _text_bound(xml: bytes, strings: SharedStrings) -> int:
    """A workbook with one long note is not taken to have it in every cell."""
    cells = xml.count(b'"s"') + (xml.count(b"'s'") if b"'" in xml else 0)
    if cells * strings.longest <= MAX_TEXT // 4:
        return cells * strings.longest
    text = 0
    for start, stop in _windows(xml):
        indices = np.array(list(map(int, _PLAIN_INDEX.findall(xml, start, stop))), np.int64)
        text += int(strings.lengths.take(indices, mode="clip").sum())
        cells -= len(indices)
    return text + cells * strings.longest


def exact(xml: bytes, strings: SharedStrings) -> SheetSize:
    """Places the filled cells as the parser does. It stops as soon as the sheet alone is beyond a limit."""
    row = 1
    column = 0
    rows = 0
    columns = 0
    filled = 0
    text = 0
    for found in _TAG.finditer(xml):
        is_end, name, tag, index, closing = found.groups()
        own_row, own_column, is_shared = _stated(tag)
        is_empty = tag.endswith(b"/")
        if name == b"row":
            row = own_row or row
            if is_end or is_empty:
                row += 1
                column = 0
        elif not is_end:
            column = own_column or column + 1
            if is_empty or (closing and not index):
                continue
            filled += 1
            rows = max(rows, own_row or row)
            columns = max(columns, column)
            text += strings.length(index if closing else None) if is_shared else 0
            if rows * columns > MAX_CELLS or rows > MAX_ROWS_IN_ALL or text > MAX_TEXT:
                break
    return SheetSize(max(rows * columns, filled), rows, text)


@lru_cache(64)
def _stated(tag: bytes) -> tuple[int, int, bool]:
    """Gives the row and the column that a tag states, or 0, and whether it is a cell with a shared string."""
    found = attributes(tag)
    reference = _REFERENCE.match(found.get(b"r", b""))
    assert reference
    letters, digits = reference.groups()
    return int(digits.lstrip(b"0")[:12] or 0), column_number(letters), found.get(b"t") == b"s"


def _windows(xml: bytes) -> Iterator[tuple[int, int]]:
    """Divides the XML between tags, so that what is found in one piece takes little memory."""
    start = 0
    while start < len(xml):
        stop = xml.find(b"<", start + _WINDOW_BYTES)
        stop = len(xml) if stop < 0 else stop
        yield start, stop
        start = stop
