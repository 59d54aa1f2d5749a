"""Reads the rows of a typed table or a schedule from text or a workbook, and finds its headers and its row of units."""

import csv
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from stanchion.tables.cells import Row, is_numeric, title
from stanchion.tables.columns.headers import Header, header
from stanchion.tables.columns.questions import columns_called
from stanchion.tables.columns.typed_names import Names
from stanchion.tables.columns.units import is_unconverted, is_unit, unit_for
from stanchion.tables.columns.wanted import NONE, NamedColumn
from stanchion.tables.errors import BadFile, Message
from stanchion.tables.files import encodings, text
from stanchion.tables.files.encodings import Encoding
from stanchion.tables.files.options import Options
from stanchion.tables.files.workbooks import workbook
from stanchion.tables.typed.cell_values import BLANKS, key

MAX_BYTES = 64 * 2**20
HEAD_ROWS = 30
"""The headers stand within this many rows that are not empty."""

_PREVIEWED = 5

Rows = Callable[[], Iterator[Row]]
"""Reads some of a file's rows from their start."""

_CAPTIONS = ("unit", "units", "einheit", "einheiten", "unité", "unidad", "unità", "jednostka", "单位", "text", "yes/no")


@dataclass(frozen=True)
class Grid:
    """One way to read a file. `rows` yields the rows that are not empty. In a text they keep empty last cells."""

    rows: Callable[[], Iterator[Row]]
    sheet: str | None = None
    separator: str | None = None
    encoding: Encoding | None = None

    def head(self) -> tuple[list[Row], BadFile | None]:
        """Gives the first rows, as far as they can be read, and the fault that ended them early."""
        head: list[Row] = []
        try:
            head.extend(islice(self.rows(), HEAD_ROWS))
        except BadFile as fault:
            return head, fault
        return head, None

    @property
    def notes(self) -> list[str]:
        """The notes on how the text was decoded."""
        return list(self.encoding.notes) if self.encoding else []

    def with_question(self, message: str) -> str:
        """Puts the question about the encoding, if there is one, before another refusal."""
        return Message(self.encoding.question, message) if self.encoding and self.encoding.question else message

    def encoding_warnings(self) -> dict[str, str]:
        """Gives the warnings for cells that are not all ASCII. Raises `BadFile` if the encoding is not clear."""
        if self.encoding and self.encoding.question:
            raise BadFile(self.encoding.question)
        return {"text_encoding": " ".join(self.notes)} if self.notes else {}


def grids(path: Path, sheet: str | None, encoding: str | None) -> list[Grid]:
    """Lists the ways to read a file: one for each separator, or one for each sheet."""
    if path.stat().st_size > MAX_BYTES:
        raise BadFile(f"A schedule or a typed table may hold at most {MAX_BYTES // 2**20} MiB.")
    with path.open("rb") as file:
        head = file.read(2**20)
    if not workbook.is_workbook(head):
        if sheet is not None:
            raise BadFile('This is a text file, which has no sheets. Leave "sheet" out.')
        found = encodings.detect(path, encoding)
        return [Grid(partial(_text_rows, path, found.name, sign), None, sign, found) for sign in ",;\t|"]
    book = workbook.Workbook(path)
    cells = lru_cache(1)(partial(book.cells, fill_merged=True))
    return [Grid(partial(_sheet_rows, cells, name), name) for name in book.chosen(sheet)]


def _text_rows(path: Path, encoding: str, separator: str) -> Iterator[Row]:
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, encodings.STRAY_BYTES) as file:
        lines = (line.lstrip("\ufeff").strip("\x1a").replace("\0", "") for line in file)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        number = 0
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


class _Reading(NamedTuple):
    """One way to read a file, with the row that is most like the headers."""

    known: int
    grid: Grid
    header: Row
    fault: BadFile | None


def find_headers(candidates: Sequence[Grid], known: Callable[[Row], int], what: str) -> tuple[Grid, Row]:
    """Gives the reading, and the row of it, in which most cells are `known` headers. A lone cell is a title.

    A wrong separator makes every quotation mark a stray one, so only the fault of the best reading is raised.
    """
    readings: list[_Reading] = []
    faults: list[tuple[int, BadFile]] = []
    for grid in candidates:
        head, fault = grid.head()
        if fault:
            faults.append((len(head), fault))
        if head:
            row = max(head, key=lambda row: (known(row), sum(cell != "" for cell in row.cells) > 1))
            readings.append(_Reading(known(row), grid, row, fault))
    best = max(readings, key=lambda item: (item.known, len(item.header.cells), not item.fault), default=None)
    if best and best.fault:
        raise best.fault
    if faults and not (best and (best.known or len(best.header.cells) > 1)):
        raise max(faults, key=lambda item: item[0])[1]
    if not best:
        raise BadFile(f"The {what} is empty.")
    sheets = [item.grid.sheet for item in readings if item.known and item.grid.sheet]
    if len(sheets) > 1:
        raise BadFile(f'Several sheets hold a {what}: {", ".join(map(repr, sheets))}. Name one in "sheet".')
    return best.grid, best.header


def preview(
    path: Path, options: Options, find: Callable[[list[Grid]], tuple[Grid, Row]], is_known: Callable[[str], bool]
) -> dict[str, Any]:
    """Gives the headers and the first rows, in the terms of a record's preview. `find` picks the row of headers."""
    found: dict[str, Any] = {"problem": None, "sheets": [], "columns": [], "first_rows": [], "notes": []}
    try:
        found["sheets"] = [grid.sheet for grid in grids(path, None, options.encoding) if grid.sheet]
        grid, header = find(grids(path, options.sheet, options.encoding))
        rows = list(islice((row for row in grid.rows() if row.number > header.number), _PREVIEWED))
    except (BadFile, OSError) as error:
        return found | {"problem": str(error) if isinstance(error, BadFile) else "The file cannot be read."}
    for number, words in enumerate(map(title, header.cells), 1):
        found["columns"].append({"number": number, "header": words, "is_known": is_known(words) or words[:1] == "#"})
    return found | {
        "sheet": grid.sheet,
        "encoding": grid.encoding and grid.encoding.name,
        "notes": grid.notes,
        "first_rows": [row.cells for row in rows],
    }


def split_off_units(
    grid: Grid, first: Row, columns: Sequence[NamedColumn], column_map: Mapping[str, Any], *, has_remarks: bool = True
) -> tuple[list[Header], Rows]:
    """Gives the headers in the row `first`, with their units, and the rows below them.

    The next row is one of units only if it could not be data, since A, C and N are labels as well as units. In a table
    that `has_remarks`, a row of nothing but brackets, such as (yes/no), belongs to the headers too.
    """
    headers = [header(title(cell)) for cell in first.cells]
    below = next((row for row in grid.rows() if row.number > first.number), Row(0, []))
    texts = {index: title(cell) for index, cell in enumerate(below.cells) if cell not in BLANKS}
    wanted = _wanted(headers, columns, column_map)
    units = {index: text for index, text in texts.items() if _is_unit(text, wanted.get(index))}
    others = [index for index, text in texts.items() if index not in units and key(text).strip(":") not in _CAPTIONS]
    is_no_data = any(index in wanted and wanted[index].is_number for index in units)
    is_remarks = has_remarks and units and not others and all(text[0] in "([" for text in units.values())
    is_unread = units and not others and wanted.keys().isdisjoint(units)
    if not (is_remarks or is_unread or (is_no_data and wanted.keys().isdisjoint(others))):
        return headers, lambda: (row for row in grid.rows() if row.number > first.number)
    headers = [header(item.title, units.get(index, "")) for index, item in enumerate(headers)]
    return headers, lambda: (row for row in grid.rows() if row.number > first.number and row.cells != below.cells)


def _wanted(
    headers: Sequence[Header], columns: Sequence[NamedColumn], column_map: Mapping[str, Any]
) -> dict[int, NamedColumn]:
    """Gives what each header stands for, as far as its name or the map tells."""
    names = Names(columns)
    wanted = {index: found[0] for index, item in enumerate(headers) if (found := names.of(item))}
    for column in columns:
        if (entry := column_map.get(column.name, NONE)) != NONE:
            name = entry["column"]
            bare = header(name).name if isinstance(name, str) else name
            wanted |= dict.fromkeys(columns_called(name, headers) or columns_called(bare, headers), column)
    return wanted


def _is_unit(text: str, column: NamedColumn | None) -> bool:
    inside = text.strip("()[]{} ")
    if not inside or (is_numeric(inside.partition(",")[0]) and inside not in ("-", "1")):
        return False
    return is_unit(text) or is_unconverted(text) or bool(column and column.own.unit and unit_for(column.own.unit, text))
