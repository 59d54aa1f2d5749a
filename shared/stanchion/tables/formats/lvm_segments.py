"""The structure of a LabVIEW measurement file (LVM): a file header, then segments with a header and rows each."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from stanchion.tables import encodings, line_blocks, text
from stanchion.tables.cells import BadFile, number
from stanchion.tables.formats.lvm_lines import Lines

END_OF_HEADER = "***End_of_Header***"
MOST_SEGMENTS = 100_000

_MOST_HEADER_LINES = 10_000
_HEADER_CHARACTERS = 2**16
_START_SPECIAL = "***Start_Special***"
_END_SPECIAL = "***End_Special***"

_ESCAPE = re.compile(r"\\(09|0A|0D|2C|5C)")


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
            raise BadFile(f"{tag} in the header at line {self.line} cannot be read: {error}.") from None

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
    for block_number, block in enumerate(line_blocks.blocks(file.path, file.encoding)):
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
