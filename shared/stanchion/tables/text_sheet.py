"""The table in a text file: its separator, and which stretches of it the compiled parser reads."""

import re
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

from stanchion.results import Array
from stanchion.tables import compiled, text
from stanchion.tables.base import Chunk, Options, Sheet, scanned
from stanchion.tables.cells import BadFile, Row
from stanchion.tables.layout import SAMPLE_ROWS, Scanner
from stanchion.tables.widths import Widths

HEAD_BYTES = 2**20
_WORTH_COMPILING = 300_000
"""Bytes. A smaller file is read sooner than the compiled parser is imported."""

_WORDS_AT_START = re.compile(r'\n(?="?[^\W\d]|#)')
_AFTER_BLANK = re.compile(r"\n\n[^\n]")


class TextSheet(Sheet):
    def __init__(self, path: Path, head: bytes, options: Options) -> None:
        self._path, self._size, self.encoding = path, path.stat().st_size, text.encoding_of(head, options.encoding)
        start, read = next(text.pieces(path, self.encoding, HEAD_BYTES), ("", 0))
        lines = start.split("\n", 2 * SAMPLE_ROWS)
        sample = "\n".join(lines[: 2 * SAMPLE_ROWS])
        self.separator = _separator_of(lines[: 2 * SAMPLE_ROWS])
        self._bytes_a_line = read / (start.count("\n") + 1)
        block = scanned(text.rows(sample, self.separator, 1), self.separator).longest()
        super().__init__(block, len(lines) <= 2 * SAMPLE_ROWS and len(start) < HEAD_BYTES, options)

    def facts(self) -> dict[str, Any]:
        return {
            "format": "text",
            "encoding": self.encoding,
            "separator": text.SEPARATORS[self.separator or " "],
            "sheet": None,
        }

    @property
    def expected_rows(self) -> float:
        return self.count if self.is_whole else self._size / self._bytes_a_line

    def _chunks(self, scanner: Scanner, wanted: Collection[int], may_be_empty: Collection[int]) -> Iterator[Chunk]:
        line, separator = 1, self.separator or " "
        for piece, read in text.pieces(self._path, self.encoding):
            stretches = [piece]
            while stretches:
                lines = stretches.pop()
                found = self._compiled(scanner, lines, wanted, may_be_empty)
                if found is None and len(parts := self._parts(scanner, lines)) > 1:
                    stretches += reversed(parts)
                    continue
                if found is None:
                    found = self._numbers(scanner, text.rows(lines, separator, line), wanted, may_be_empty)
                line += lines.count("\n")
                yield found, read / self._size

    def _is_in_data(self, scanner: Scanner) -> bool:
        return bool(scanner.current and not scanner.gap and scanner.current.key == self.block.key)

    @cached_property
    def _widths(self) -> Widths:
        return Widths(self.block, self.separator or " ")

    def _is_shifted(self, row: Row) -> bool:
        return self._widths.is_shifted(row)

    def _compiled(
        self, scanner: Scanner, lines: str, wanted: Collection[int], may_be_empty: Collection[int]
    ) -> dict[int, Array] | None:
        block, separator = scanner.current, self.separator or " "
        if self._size < _WORTH_COMPILING or len(lines) < 2000 or not block or not self._is_in_data(scanner):
            return None
        # The lead column is looked at too, since a word there means that a row is not data. Where it always has
        # words, only an empty line sets a summary apart.
        if block.kind == "text" and (scanner.after_blank or _AFTER_BLANK.search(lines)):
            return None
        decimals = {index: self.decimal(index) for index in {*wanted, *[block.lead] * (block.kind == "number")}}
        widths = min(self._widths.usual, len(block.headers)), len(block.headers)
        sparse, stamps = set(may_be_empty) - {block.lead}, block.lead if block.kind == "stamp" else None
        found = compiled.parse(lines, separator, decimals, widths, sparse, stamps) if decimals else None
        if found is None:
            return None
        last = lines[-text.MAX_LINE :].rstrip("\n").rpartition("\n")[2]
        row, count = Row(0, text.split(last, separator), last), len(next(iter(found.values())))
        scanner.take_plain(block, count, row, ends_blank=lines.endswith("\n\n"))
        return {index: found[index] for index in wanted}

    def _parts(self, scanner: Scanner, lines: str) -> list[str]:
        """Cuts a stretch so that its headers come apart from its plain rows."""
        if self._size < _WORTH_COMPILING or len(lines) < 4000:
            return [lines]
        if not self._is_in_data(scanner):
            cuts = [lines.find("\n", max(3000, len(lines) // 100)) + 1]
        elif self.block.kind == "text":
            ends = [found.end() - 1 for found in _AFTER_BLANK.finditer(lines)]
            cuts = [lines.find("\n") + 1] if scanner.after_blank else ends
        elif _WORDS_AT_START.match("\n" + lines[:2]):
            cuts = [lines.find("\n", 600) + 1]
        else:
            cuts = [found.end() for found in _WORDS_AT_START.finditer(lines)]
            cuts = [cut for cut, before in zip(cuts, [-1000, *cuts], strict=False) if cut - before > 1000]
        edges = [0, *(cut for cut in cuts if 0 < cut < len(lines) and not _is_in_quotes(lines, cut)), len(lines)]
        return [lines[start:end] for start, end in pairwise(edges)]


def _is_in_quotes(lines: str, at: int) -> bool:
    """Whether a line that starts there may go on with a cell of the lines just above it."""
    return lines.count('"', lines.rfind("\n", 0, max(at - 500, 0)) + 1, at) % 2 == 1


def _separator_of(lines: list[str]) -> str:
    """The one that gives the most numbers under names. A long preamble makes it look further."""
    if stated := re.fullmatch(r'\ufeff?"?sep=(.)"?', lines[0], re.IGNORECASE):
        return stated[1] if stated[1] in text.SEPARATORS else ","
    for count in (150, len(lines)):
        sample, scores = "\n".join(lines[:count]), {}
        for separator in [mark for mark in text.SEPARATORS if mark in sample or mark == "\t"]:
            try:
                block = scanned(text.rows(sample, separator, 1), separator).longest()
            except BadFile:
                continue
            if block:
                numbers = block.count * len(block.numeric_columns())
                scores[separator] = block.rank[0], numbers * (2 if block.has_names else 0.9), block.count
        best = max(scores, key=lambda separator: scores[separator][:2], default="\t")
        if best in scores and scores[best][0] and scores[best][2] > 40:
            break
    return best
