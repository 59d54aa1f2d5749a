"""The request field that takes a typed table, and that table as a calculation gets it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from marshmallow import ValidationError

from stanchion.schema import Choice, Field, Flag, Items, Text
from stanchion.schema.base import REQUIRED, Fault, JsonSchema, faults_of
from stanchion.tables.cells import Cell, Row, at_cell, decimal_marks
from stanchion.tables.columns.headers import Header, header
from stanchion.tables.columns.matching import Matcher
from stanchion.tables.columns.questions import Unmatched
from stanchion.tables.columns.typed_names import Names
from stanchion.tables.columns.wanted import Form, NamedColumn, Source, typed_column
from stanchion.tables.errors import BadFile, Message, counted
from stanchion.tables.field import TableField
from stanchion.tables.files import text
from stanchion.tables.files.options import Options
from stanchion.tables.table import Table
from stanchion.tables.typed import cell_values, rows, summary_rows
from stanchion.tables.typed.rows import Grid

MOST_ROWS = 250_000

_MOST_FAULTS = 10
"""A refusal names up to so many different bad cells of one column."""


class TypedTable(Table):
    """A typed table with every declared column. A gap is NaN among numbers, false among flags, and None among words.

    `given` names the columns that the request had.
    """

    def __init__(
        self,
        fields: Mapping[str, Field[Any]],
        cells: Mapping[str, Sequence[Any]],
        numbers: Sequence[int] = (),
        reading: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(list(fields), MOST_ROWS)
        self.given = list(cells)
        self._numbers = numbers
        self._reading = reading
        self.count = len(next(iter(cells.values())))
        self._kept = [{name: _array(field, cells.get(name, [None] * self.count)) for name, field in fields.items()}]

    @property
    def cost(self) -> float:
        return 1e-6 * self.count * len(self.given)

    @property
    def row_numbers(self) -> Sequence[int]:
        """The number of each row in the file. Without a file, the rows count from 1."""
        return self._numbers or range(1, self.count + 1)

    def place(self, index: int) -> str:
        """Names a row for a message."""
        return f"Row {self._numbers[index]}" if self._numbers else f"Row {index + 1} (index {index})"

    def rows_named(self, indices: Iterable[int]) -> str:
        """Names several rows, as a sentence."""
        numbers = self.row_numbers
        return summary_rows.named([numbers[index] for index in indices])

    def reading(self) -> dict[str, Any] | None:
        return self._reading


def _array(field: Field[Any], values: Sequence[Any]) -> Any:
    if field.fallback not in (None, REQUIRED):
        values = [field.fallback if value is None else value for value in values]
    if cell_values.is_numeric(field):
        return np.array(values, float)
    return np.array(values, bool if isinstance(field, Flag) else object)


class _Body(NamedTuple):
    """The rows of data, by column. No object is kept for a row, since the garbage collector would walk them all.

    `numbers` are the rows' numbers and `first_texts` their first words. `left_out` numbers the totals and subheadings.
    """

    cells: dict[str, list[Cell]]
    numbers: list[int]
    first_texts: list[str]
    left_out: list[int]
    notes: list[str]


class _OrNull(Field[Any]):
    def __init__(self, inner: Field[Any]) -> None:
        self._inner = inner
        super().__init__("A value, or null for none.")

    def read(self, value: Any) -> Any:
        return None if value is None else self._inner.read(value)

    def constraints(self) -> JsonSchema:
        schema = self._inner.constraints()
        kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"], "null"]
        return schema | {"type": kinds} | ({"enum": [*schema["enum"], None]} if "enum" in schema else {})


class Spreadsheet(TableField):
    """A typed table of `Number`, `Count`, `Flag`, `Choice` and `Text` columns. One with a default may be left out.

    A cell may be empty if its column has a default or is in `gaps`, which also has the words that stand for an empty
    cell there. In a file an empty flag is no. `aliases` are a column's other headers, without its unit, and
    `synonyms` the other words for its values, each with the value that it stands for.
    """

    def __init__(
        self,
        description: str,
        columns: Mapping[str, Field[Any]],
        *,
        aliases: Mapping[str, Sequence[str]] | None = None,
        gaps: Mapping[str, Sequence[str]] | None = None,
        synonyms: Mapping[str, Mapping[str, Any]] | None = None,
        most_rows: int = MOST_ROWS,
        default: Any = REQUIRED,
    ) -> None:
        self._fields = columns
        self._gaps = gaps or {}
        self._most_rows = most_rows
        self._labels = [name for name, field in columns.items() if isinstance(field, Text)]
        self._wanted = [_wanted(name, field, (aliases or {}).get(name, ())) for name, field in columns.items()]
        self._names = Names(self._wanted)
        self._words = {name: dict.fromkeys(map(cell_values.key, self._gaps.get(name, ()))) for name in columns}
        for name, words in (synonyms or {}).items():
            self._words[name] |= {cell_values.key(word): value for word, value in words.items()}
        lists = {
            name: Items(
                field.description,
                _OrNull(field) if self._takes_gaps(name) else field,
                1,
                most_rows,
                default=REQUIRED if field.required else None,
            )
            for name, field in columns.items()
        }
        needs = ", ".join(name for name, field in columns.items() if field.required)
        super().__init__(f"{description} It needs {needs}.", lists, default)

    def constraints(self) -> JsonSchema:
        """Forms find the row of headers by `x-typed`, and read pasted cells with `x-words`."""
        schema = super().constraints()
        for name, column in schema["anyOf"][0]["properties"]["columns"]["properties"].items():
            column |= {"x-words": self._words[name]} if self._words[name] else {}
        return schema | {"x-typed": [words for item in self._wanted for words in (item.name, *item.aliases)]}

    def _takes_gaps(self, name: str) -> bool:
        return name in self._gaps or not self._fields[name].required

    def _from_columns(self, columns: Mapping[str, list[Any]]) -> Table:
        table = TypedTable(self._fields, columns)
        table.warnings |= self._row_warnings(table, columns)
        return table

    def _row_warnings(
        self,
        table: TypedTable,
        cells: Mapping[str, Sequence[Any]],
        first_texts: Sequence[str] = (),
        left_out: Sequence[int] = (),
    ) -> dict[str, str]:
        """Warns of the rows that may be no data. `cells` are as they were typed, and `left_out` numbers rows."""
        numbers = table.row_numbers
        like_summary = [
            numbers[index] for index in summary_rows.summary_like_rows(table.whole(), self._labels, first_texts)
        ]
        name_only = [numbers[index] for index in summary_rows.name_only_rows(cells, self._labels)]
        return summary_rows.warnings(left_out, like_summary, name_only)

    def _from_file(self, path: Path, options: Options, given: Mapping[str, Any]) -> Table:
        grid, first = rows.find_headers(rows.grids(path, options.sheet, options.encoding), self._names.known, "table")
        headers, data_rows = rows.split_off_units(grid, first, self._wanted, given)
        found = self._match(grid, headers, data_rows, given)
        body = self._body(data_rows(), first, found, grid.separator)
        different = {name: dict.fromkeys(cells) for name, cells in body.cells.items()}
        is_ascii = not grid.notes or all(str(cell).isascii() for cells in different.values() for cell in cells)
        warnings = {} if is_ascii else grid.encoding_warnings()
        numeric = chain.from_iterable(different[name] for name in found if cell_values.is_numeric(self._fields[name]))
        decimal = options.decimal or _decimal_mark(numeric, grid.separator)
        values = self._values(body, different, found, headers, decimal)
        notes = grid.notes + body.notes
        for name, own in values.items():
            if isinstance(self._fields[name], Flag) and None in own and False in own:
                notes.append(f"{name} has cells that say no and cells that are empty. The empty ones count as no.")
        reading = _reading(grid, headers, found, body.numbers, decimal) | {"notes": notes}
        table = TypedTable(self._fields, values, body.numbers, reading)
        table.warnings |= warnings | self._row_warnings(table, body.cells, body.first_texts, body.left_out)
        return table

    def _match(
        self, grid: Grid, headers: Sequence[Header], data_rows: rows.Rows, given: Mapping[str, Any]
    ) -> dict[str, Source]:
        """Gives where each column is, in the order of the fields."""
        required = tuple(item for item in self._wanted if self._fields[item.name].required)
        form = Form(required, tuple(item for item in self._wanted if item not in required))
        matcher = Matcher(
            headers, range(len(headers)), (), given, has_units=lambda index: summary_rows.has_units(data_rows(), index)
        )
        try:
            found = matcher.match([form])
        except Unmatched as error:
            raise BadFile(grid.with_question(str(error))) from None
        return {name: found[name] for name in self._fields if name in found}

    def _body(self, below: Iterator[Row], first: Row, found: Mapping[str, Source], separator: str | None) -> _Body:
        """Collects the rows that hold data in the columns that are read."""
        fields = {source.position: self._fields[name] for name, source in found.items()}
        required = [at for at, field in fields.items() if field.required]
        marks = [at for at, field in fields.items() if isinstance(field, Flag | Choice)]
        width = len(first.cells)
        last = max(fields)
        body = _Body({name: [] for name in found}, [], [], [], [])
        columns = [(source.position, body.cells[name]) for name, source in found.items()]
        skipped = []
        for number, cells, _ in below:
            if summary_rows.is_no_data(cells, marks, required):
                body.left_out.append(number)
                continue
            if separator and any(cells[width:]):
                raise BadFile(f"Row {number} has more cells than there are headers, so they may be out of place.")
            if separator and len(cells) <= last:
                raise BadFile(f"Row {number} ends after {len(cells)} of {width} cells.")
            padded = cells + [""] * (width - len(cells))
            if cells == first.cells or all(padded[at] == "" for at in fields):
                skipped.append(number)
                continue
            if len(body.numbers) == self._most_rows:
                raise BadFile(f"The table has more than {self._most_rows:,} rows, the limit for this calculation.")
            body.numbers.append(number)
            body.first_texts.append(summary_rows.first_text(cells))
            for at, column in columns:
                column.append(padded[at])
        if not body.numbers:
            raise BadFile("The table has headers but no rows.")
        if skipped:
            note = "Rows with nothing in the columns that are read are left out"
            body.notes.append(f"{note}: {len(skipped)}, from row {skipped[0]}.")
        return body

    def _values(
        self,
        body: _Body,
        different: Mapping[str, Iterable[Cell]],
        found: Mapping[str, Source],
        headers: Sequence[Header],
        decimal: str | None,
    ) -> dict[str, list[Any]]:
        """Reads every column. `different` has each column's cells once. Raises `ValidationError` for all bad cells."""
        values = {}
        faults = []
        for name, source in found.items():
            cells = body.cells[name]
            known, bad = self._read_cells(name, different[name], source, decimal)
            values[name] = list(map(known.get, cells))
            for cell, cause in bad.items():
                more = cells.count(cell) - 1
                again = f"The same cell stands in {counted(more, 'more row')}." if more else ""
                first = at_cell(body.numbers[cells.index(cell)], source.position, headers[source.position].title, cause)
                faults.append(Fault((), Message(first, again)))
        if faults:
            raise ValidationError(faults)
        return values

    def _read_cells(
        self, name: str, cells: Iterable[Cell], source: Source, decimal: str | None
    ) -> tuple[dict[Cell, Any], dict[Cell, str]]:
        """Gives the value of each cell, and the first cells that are at fault with their causes."""
        field = self._fields[name]
        known: dict[Cell, Any] = {}
        bad: dict[Cell, str] = {}
        for cell in cells:
            try:
                value = cell_values.read(cell, field, decimal, source, self._words[name])
                if value is None and not (self._takes_gaps(name) or isinstance(field, Flag)):
                    raise ValueError("the cell is empty.")
                known[cell] = None if value is None else field.read(value)
            except (ValueError, ValidationError) as error:
                bad[cell] = str(faults_of(error)[0].detail) if isinstance(error, ValidationError) else str(error)
                if len(bad) == _MOST_FAULTS:
                    break
        return known, bad


def preview(path: Path, options: Options, titles: Sequence[str]) -> dict[str, Any]:
    """Shows how a file is read as a typed table whose headers may be the `titles`."""
    names = Names(typed_column(title, is_number=True) for title in titles)
    find = partial(rows.find_headers, known=names.known, what="table")
    return rows.preview(path, options, find, lambda title: bool(names.of(header(title))))


def _wanted(name: str, field: Field[Any], aliases: Sequence[str]) -> NamedColumn:
    is_label = isinstance(field, Text)
    return typed_column(name, is_number=cell_values.is_numeric(field), is_label=is_label, aliases=tuple(aliases))


def _decimal_mark(cells: Iterable[Cell], separator: str | None) -> str | None:
    """Gives the mark that the cells show. With None either mark is read, but a cell such as 1,500 is refused."""
    marks = decimal_marks(map(cell_values.without_unit, cells))
    if len(marks) == 1:
        return next(iter(marks))
    return "." if separator == "," and not marks else None


def _reading(
    grid: Grid, headers: Sequence[Header], found: Mapping[str, Source], numbers: Sequence[int], decimal: str | None
) -> dict[str, Any]:
    used = {source.position for source in found.values()}
    return {
        "format": "text" if grid.separator else "xlsx",
        "encoding": grid.encoding and grid.encoding.name,
        "separator": grid.separator and text.SEPARATORS[grid.separator],
        "sheet": grid.sheet,
        "rows": len(numbers),
        "first_row": numbers[0],
        "columns": [source.described(name, headers, decimal) for name, source in found.items()],
        "unused": [str(item) for at, item in enumerate(headers) if at not in used and item.title],
    }
