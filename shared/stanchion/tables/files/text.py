"""Reads a text file as pieces of whole lines, and splits the lines into cells."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from stanchion.tables.cells import Cell, Row, has_number
from stanchion.tables.errors import BadFile
from stanchion.tables.files.encodings import STRAY_BYTES

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "spaces"}
"""The names of the separators, in the order in which they are preferred."""

MAX_LINE = 100_000
MAX_COLUMNS = 1000

_PIECE = 2**22
_MOST_LINES_IN_A_CELL = 20

_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_NAME = re.compile(r'"([^"]*)"|((?:[^\s(\[]+(?: [1-9](?!\S))?)?(?: ?[(\[][^)\]]*[)\]])?)')

# Names may be set apart by wide gaps, end with their units, start with MTS's "Ch 1", or end with their quantities.
_NAME_GAPS = (
    r"\s{2,}|\t",
    r"(?<=[)\]])\s+",
    r"(?:(?<=_\w)|(?<=_\w\w)|(?<=_\w\w\w))\s+",
    r"\s{2,}|\s(?=Ch [0-9])",
    r"\s{2,}|(?:(?<=Time)|(?<=Force)|(?<=Load)|(?<=Displacement)|(?<=Strain)|(?<=Count))\s",
)

_BLOCK_BYTES = 2**20

_COMPARED = 8
_TAIL = re.compile(r"[.,]([0-9]*(?:[EeDd][-+]?[0-9]*)?)$")


def pieces(path: Path, encoding: str, size: int = _PIECE) -> Iterator[tuple[str, int]]:
    """Yields whole lines, a few megabytes at a time, with the number of bytes read so far. Every line ends with LF."""
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, STRAY_BYTES) as file:
        while piece := file.read(size):
            rest = "" if piece.endswith("\n") else file.readline(MAX_LINE + 1)
            if len(rest) > MAX_LINE:
                raise BadFile(f"A line is longer than {MAX_LINE:,} characters.")
            yield piece + rest, raw.tell()


def rows(text: str, separator: str, first: int) -> Iterator[Row]:
    """Splits some lines into rows. The first line has the number `first`."""
    lines = text.removesuffix("\n").split("\n")
    index = 0
    while index < len(lines):
        line = lines[index]
        number = first + index
        index += 1
        if line.count('"') % 2 and (line.startswith('"') or separator + '"' in line):  # a cell with a line break
            ahead = range(index, min(index + _MOST_LINES_IN_A_CELL, len(lines)))
            last = next((i for i in ahead if lines[i].count('"') % 2), None)
            if last is not None and not _holds_rows(line, lines[index : last + 1], separator):
                line = " ".join([line, *lines[index : last + 1]])
                index = last + 1
        if len(line) > MAX_LINE:
            raise BadFile(f"Row {number} is longer than {MAX_LINE:,} characters.")
        cells = split(line.strip("\ufeff\x1a\0"), separator)
        if len(cells) > MAX_COLUMNS:
            raise BadFile(f"Row {number} has more than {MAX_COLUMNS} columns.")
        yield Row(number, cells, line)


def split(line: str, separator: str) -> list[Cell]:
    """Splits a line into stripped cells, and leaves out the empty cells at its end."""
    if separator == " ":
        is_words = line.lstrip('#" ')[:1].isalpha()
        found = (_NAME if is_words else _TOKEN).findall(line.lstrip("# ") if is_words else line)
        return [(quoted or bare).strip() for quoted, bare in found if quoted or bare]
    cells: list[Cell] = [part.strip() for part in parts(line, separator)]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def parts(line: str, separator: str) -> list[str]:
    """Splits a line into its cells as they are written, with the empty cells at its end."""
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def spans(line: str) -> list[tuple[int, int]]:
    """Gives where each cell starts and ends, in a line whose cells are separated by spaces."""
    return [found.span() for found in _TOKEN.finditer(line)]


def _holds_rows(opening: str, following: list[str], separator: str) -> bool:
    """Tells whether the lines after a quotation mark are rows of numbers, so that the mark is a stray one."""

    def numbers(line: str) -> int:
        return sum(has_number([part.strip('" ')]) for part in line.split(separator))

    before = numbers(opening.rpartition('"')[0])
    inside = [*following[:-1], following[-1].rpartition('"')[0]]
    return any(separator in line and numbers(line) >= max(min(before, 2), 1) for line in inside) or (
        opening.count('"') == 1 and opening.startswith('"') and numbers(opening) > 0 and numbers(following[0]) > 0
    )


def other_splits(line: str) -> list[list[Cell]]:
    """Gives more ways to read names that spaces both join and separate."""
    line = line.strip("\ufeff# ")
    return [list(filter(None, re.split(pattern, line))) for pattern in _NAME_GAPS]


def blocks(path: Path, encoding: str) -> Iterator[bytes]:
    """Yields the file as blocks of whole lines in UTF-8, the same on every call. A line ends with LF or CR LF."""
    if encoding.startswith(("utf-16", "utf-32")):
        for piece, _ in pieces(path, encoding, _BLOCK_BYTES):
            yield piece.encode()
        return
    with path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES):
            if len(block) == _BLOCK_BYTES:
                end = _end_of_whole_lines(block)
                file.seek(end - len(block), 1)
                block = block[:end]
            if _has_lone_return(block):
                block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            yield block if block.isascii() else block.decode(encoding, STRAY_BYTES).encode()


def decoded(lines: bytes) -> str:
    """Gives some lines of a block as text, with LF for every line end."""
    return lines.decode().replace("\r\n", "\n")


def _end_of_whole_lines(block: bytes) -> int:
    """A CR at the very end may be the first half of a line end."""
    line_feed = block.rfind(b"\n")
    end = max(line_feed, block.rfind(b"\r", line_feed + 1, -1)) + 1
    if not end:
        raise BadFile(f"A line is longer than {MAX_LINE:,} characters.")
    return end


def _has_lone_return(block: bytes) -> bool:
    if b"\r" not in block:
        return False
    letters = np.frombuffer(block, np.uint8)
    returns = np.flatnonzero(letters == ord("\r"))
    return bool((letters.take(returns + 1, mode="clip") != ord("\n")).any())


def is_cut_short(numbers: Sequence[str]) -> bool:
    """Tells whether the last number is written shorter than those before it, which all have one format."""
    lengths = [len(found[1]) if (found := _TAIL.search(text)) else -1 for text in numbers[-_COMPARED - 1 :]]
    before = set(lengths[:-1])
    return len(lengths) > _COMPARED and len(before) == 1 and lengths[-1] < before.pop()
