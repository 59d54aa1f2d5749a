"""The rows of a schedule's file, from text or from a workbook. Cells are not yet taken for anything."""

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

from stanchion.tables import text, workbook
from stanchion.tables.cells import BadFile, Row

MAX_BYTES = 64 * 2**20
HEAD_ROWS = 30
"""The headers stand within this many rows that are not empty."""


@dataclass(frozen=True)
class Grid:
    """`rows` reads those that are not empty, from the start. A text file's keep the empty cells at their end."""

    rows: Callable[[], Iterator[Row]]
    sheet: str | None = None
    separator: str | None = None

    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))


def grids(path: Path, sheet: str | None, encoding: str | None) -> list[Grid]:
    """Each way to read the file: by each separator, or each sheet."""
    if path.stat().st_size > MAX_BYTES:
        raise BadFile(f"A schedule may hold at most {MAX_BYTES // 2**20} MiB.")
    with path.open("rb") as file:
        head = file.read(2**20)
    if not workbook.is_workbook(head):
        if sheet is not None:
            raise BadFile('This is a text file, which has no sheets: leave "sheet" out.')
        read = partial(_text_rows, path, text.encoding_of(head, encoding))
        return [Grid(partial(read, separator), separator=separator) for separator in ",;\t|"]
    book = workbook.Workbook(path)
    names = [name for name in book.sheets if sheet is None or name.casefold() == sheet.casefold()]
    if not names:
        raise BadFile(f"The workbook has no sheet {sheet!r}. It has {', '.join(map(repr, book.sheets))}.")
    cells = lru_cache(1)(partial(book.cells, fill_merged=True))
    return [Grid(partial(_sheet_rows, cells, name), name) for name in names]


def _text_rows(path: Path, encoding: str, separator: str) -> Iterator[Row]:
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, "stanchion") as file:
        lines = (line.lstrip("\ufeff").strip("\x1a").replace("\0", "") for line in file)
        reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 0
        try:
            for number, cells in enumerate(reader, 1):
                if len(cells) > text.MAX_COLUMNS:
                    raise BadFile(f"Row {number} has more than {text.MAX_COLUMNS} columns.")
                if any(stripped := [cell.strip() for cell in cells]):
                    yield Row(number, list(stripped))
        except csv.Error as error:
            raise BadFile(f"Row {number + 1} has a stray quotation mark or too long a cell: {error}.") from None


def _sheet_rows(cells: Callable[[str], list[list[Any]]], name: str) -> Iterator[Row]:
    return (row for row in workbook.rows(cells(name)) if row.cells)
