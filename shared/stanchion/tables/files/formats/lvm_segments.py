"""The structure of a LabVIEW measurement file (LVM): a file header, then segments with a header and rows each."""

import re
import string
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.tables.cells import number
from stanchion.tables.errors import BadFile
from stanchion.tables.files import encodings, text
from stanchion.tables.files.text import decoded

# A line of rows starts with a number or a separator. NaN and Inf are numbers too.
_HEADER_LINE = re.compile(rb'(?!NaN|Inf)"?[A-Za-z*]')
_BLANKS = " \x1a\0\r\n"

END_OF_HEADER = "***End_of_Header***"
MOST_SEGMENTS = 100_000

_MOST_HEADER_LINES = 10_000
_HEADER_CHARACTERS = 2**16
_START_SPECIAL = "***Start_Special***"
_END_SPECIAL = "***End_Special***"

_ESCAPE = re.compile(r"\\(09|0A|0D|2C|5C)")


def _byte_set(characters: str) -> NDArray[np.bool_]:
    """Gives a table that tells for each byte whether it is one of the characters."""
    table = np.zeros(256, bool)
    table[list(characters.encode())] = True
    return table


_STARTS_HEADER = _byte_set(string.ascii_letters + "*")
_ENDS_LINE = _byte_set("\r\n")


class Lines:
    """The `count` lines of a block, numbered from 0. Only the few that their first bytes leave in doubt are read."""

    def __init__(self, block: bytes, separator: str) -> None:
        self._block = block
        letters = np.frombuffer(block, np.uint8)
        ends = np.flatnonzero(letters[:-1] == ord("\n")) + 1
        self._edges = np.concatenate([[0], ends, [len(block)]])
        self.count = len(self._edges) - 1
        starts = self._edges[:-1]
        first = letters.take(starts)
        second = letters.take(starts + 1, mode="clip")

        may_be_header = _STARTS_HEADER.take(np.where(first == ord('"'), second, first))
        self._header_lines = [
            index for index in np.flatnonzero(may_be_header).tolist() if _HEADER_LINE.match(block, self.start(index))
        ]

        blanks = _BLANKS + separator
        is_blank_byte = _byte_set(blanks)
        self._is_blank = _ENDS_LINE.take(first)
        may_be_blank = is_blank_byte.take(first) & is_blank_byte.take(second) & ~self._is_blank
        for index in np.flatnonzero(may_be_blank).tolist():
            self._is_blank[index] = not self.raw(index, index + 1).strip(blanks.encode())

    def start(self, index: int) -> int:
        """Gives the place of a line in the block. The line after the last one starts at the block's end."""
        return int(self._edges[index])

    def raw(self, first: int, stop: int) -> bytes:
        """Gives the lines from `first` up to `stop`, with their line ends."""
        return self._block[self.start(first) : self.start(stop)]

    def text(self, index: int) -> str:
        """Gives one line without its line end."""
        return self.raw(index, index + 1).decode().rstrip("\r\n")

    def ending(self, first: int, stop: int, most: int) -> str:
        """Gives the text of the last `most` lines of those from `first` up to `stop`."""
        return decoded(self.raw(max(first, stop - most), stop))

    def next_header_line(self, index: int) -> int:
        """Gives the first line from this one on that belongs to a header, or else `count`."""
        place = bisect_left(self._header_lines, index)
        return self._header_lines[place] if place < len(self._header_lines) else self.count

    def rows(self, first: int, stop: int) -> NDArray[np.intp]:
        """Lists the lines from `first` up to `stop` that are not blank."""
        return first + np.flatnonzero(~self._is_blank[first:stop])


def without_comments(lines: bytes, separator: str, width: int) -> bytes:
    """Cuts each line after `width` cells. LabVIEW writes a comment only into the first row of each packet."""
    letters = np.frombuffer(lines, np.uint8)
    ends = np.append(np.flatnonzero(letters == ord("\n")), len(lines))
    separators = np.flatnonzero(letters == ord(separator))
    up_to_end = np.searchsorted(separators, ends)
    before_start = np.append(0, up_to_end[:-1])
    is_wider = up_to_end - before_start >= width
    cuts = separators[before_start[is_wider] + width - 1]
    kept = zip([0, *ends[is_wider].tolist()], [*cuts.tolist(), len(lines)], strict=True)
    return b"".join([lines[start:stop] for start, stop in kept])


@dataclass(frozen=True)
class LvmFile:
    """What the file header says of the whole file. `x_columns` is No, One or Multi."""

    path: Path
    encoding: str
    separator: str
    decimal: str | None
    x_columns: str

    def cells(self, line: str) -> list[str]:
        """Splits a line, and leaves out the empty cells at its end."""
        return list(map(str, text.split(line, self.separator)))


@dataclass
class Segment:
    """A segment's header. Each of its `tags` has the cells of its line, so that a channel's entry is in its column."""

    line: int
    tags: dict[str, list[str]] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)

    def entry(self, tag: str, column: int) -> str:
        """Gives the text of a tag for the channel in that column, or an empty text."""
        cells = self.tags.get(tag, [])
        return cells[column] if column < len(cells) else ""

    def number(self, tag: str, column: int) -> float | None:
        """Gives a tag's number. LabVIEW writes no thousands marks, so a comma is a decimal mark."""
        if not (entry := self.entry(tag, column)):
            return None
        try:
            return _header_number(entry)
        except ValueError as error:
            raise BadFile(f"{tag} in the header at line {self.line} cannot be read: {error}") from None

    def clock(self, column: int) -> float | None:
        """Gives the date and time at which a channel's segment starts, in seconds."""
        with suppress(ValueError, OverflowError):
            year, month, day = map(int, self.entry("Date", column).split("/"))
            hour, minute, second = self.entry("Time", column).replace(",", ".").split(":")
            if 0 <= float(second) < 62:
                return datetime(year, month, day, int(hour), int(minute), tzinfo=UTC).timestamp() + float(second)
        return None


@lru_cache(256)
def _header_number(entry: str) -> float:
    """Most entries are the same for every channel and every segment."""
    return number(entry.replace(",", "."), ".")


class Stretch(NamedTuple):
    """The lines from `first` up to `stop` of one block, which hold rows of a segment.

    `block` is the number of that block, and `line` the number in the file of the block's first line.
    """

    block: int
    line: int
    lines: Lines
    first: int
    stop: int


def read_file_header(path: Path, encoding: str | None, decimal: str | None) -> LvmFile | None:
    """Reads the file header. It gives None if no segment header follows, so that the file is read as plain text."""
    encoding = encodings.detect(path, encoding).name
    start, _ = next(text.pieces(path, encoding, _HEADER_CHARACTERS))
    file_header, _, rest = start.partition(END_OF_HEADER)
    found = re.search(r'^"?Channels"?([\t,;|])', rest, re.MULTILINE)
    if not found:
        return None
    separator = found[1]
    rows = [text.split(line, separator) for line in file_header.split("\n")]
    tags = {row[0]: str(row[1]) for row in rows if len(row) > 1}
    x_columns = tags.get("X_Columns", "One")
    if x_columns not in ("No", "One", "Multi"):
        raise BadFile(f"X_Columns must be No, One or Multi in an LVM file, not {x_columns[:40]!r}.")
    if decimal is None and separator == ",":
        decimal = "."
    return LvmFile(path, encoding, separator, decimal, x_columns)


def contents(file: LvmFile) -> Iterator[Segment | Stretch]:
    """Yields each segment's header, and then the stretches with its rows. Raises `BadFile` for a broken header."""
    headers = _HeaderReader(file)
    line = 1
    for block_number, block in enumerate(text.blocks(file.path, file.encoding)):
        lines = Lines(block, file.separator)
        index = 0
        while index < lines.count:
            stop = lines.next_header_line(index) if headers.current else index
            if stop > index:
                yield Stretch(block_number, line, lines, index, stop)
                index = stop
                continue
            if segment := headers.take(lines.text(index), line + index):
                yield segment
            index += 1
        line += lines.count
    if headers.current is None:
        raise BadFile(
            "The LVM file is cut off within a header, or text was added below its rows. "
            "Copy it again, or remove that text."
        )


class _HeaderReader:
    """Takes the lines that are not rows. `current` is the segment whose rows follow, or None within a header."""

    def __init__(self, file: LvmFile) -> None:
        self.current: Segment | None = None
        self._file = file
        self._is_in_file_header = True
        self._is_in_special = False
        self._before_special: Segment | None = None
        self._open: Segment | None = None
        self._is_ended = False
        self._segments = 0

    def take(self, line: str, line_number: int) -> Segment | None:
        """Gives the segment whose header ends with this line, if there is one."""
        if self._is_in_file_header:
            self._is_in_file_header = END_OF_HEADER not in line
            return None
        if self._is_in_special:
            if _END_SPECIAL in line:
                self._is_in_special = False
                self.current = self._before_special
            return None
        if _START_SPECIAL in line:
            self._is_in_special = True
            self._before_special = self.current
            self.current = None
            return None
        if len(line) > text.MAX_LINE:
            raise BadFile(f"Line {line_number} is longer than {text.MAX_LINE:,} characters.")
        cells = self._file.cells(line)
        if not cells:
            return None
        if self.current and cells[0] == "X_Value" and self._names(cells) == self.current.names:
            return None
        self.current = None
        self._open = self._open or Segment(line_number)
        if self._is_ended:
            return self._finish(self._open, cells, line_number)
        if cells[0] == END_OF_HEADER:
            self._is_ended = True
        elif not cells[0][:1].isalpha() or line_number - self._open.line > _MOST_HEADER_LINES:
            raise BadFile(f"Line {self._open.line} is neither a row of numbers nor the start of a segment's header.")
        else:
            self._open.tags[cells[0]] = cells
        return None

    def _finish(self, segment: Segment, cells: list[str], line_number: int) -> Segment:
        if not cells[0][:1].isalpha():
            raise BadFile(f"Line {line_number} must name the columns, starting with X_Value.")
        if len(cells) > text.MAX_COLUMNS:
            raise BadFile(f"Line {line_number} has more than {text.MAX_COLUMNS} columns.")
        self._segments += 1
        if self._segments > MOST_SEGMENTS:
            raise BadFile(f"The LVM file has over {MOST_SEGMENTS:,} segment headers. Log it with one header only.")
        segment.names = self._names(cells)
        self.current = segment
        self._open = None
        self._is_ended = False
        return segment

    @staticmethod
    def _names(cells: list[str]) -> list[str]:
        return [_ESCAPE.sub(lambda found: chr(int(found[1], 16)), cell) if "\\" in cell else cell for cell in cells]
