"""Sorts the lines of a block of an LVM file into rows, blank lines and lines of headers, by their first bytes."""

import re
import string
from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from stanchion.tables.line_blocks import decoded

# A line of rows starts with a number or a separator. NaN and Inf are numbers too.
_HEADER_LINE = re.compile(rb'(?!NaN|Inf)"?[A-Za-z*]')
_BLANKS = " \x1a\0\r\n"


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
