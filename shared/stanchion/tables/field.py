"""The request field that takes measurements: columns in the request itself, or a file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
from marshmallow import ValidationError

from stanchion.errors import pointer
from stanchion.schema import (
    Choice,
    Count,
    Data,
    Either,
    Field,
    Group,
    Items,
    Number,
    Report,
    Schema,
    Text,
    refuse,
    rule,
)
from stanchion.schema.base import REQUIRED, JsonSchema, shown
from stanchion.tables import sources, text
from stanchion.tables.cells import LARGEST, LARGEST_MARKER, BadFile
from stanchion.tables.encodings import ENCODINGS
from stanchion.tables.parts import MOST_SPECIMENS
from stanchion.tables.sheet import Options
from stanchion.tables.table import FileTable, Table
from stanchion.tables.wanted import NONE, Column, Form

MOST_ROWS = 5_000_000
"""Of a record that is held whole."""


class Measured(dict[str, Any]):
    """A TABLE as the job's input shows it. `table` has its numbers."""

    table: Table


def file_column(description: str) -> Either:
    header, number = Text("Its header.", longest=200), Count("Its number, from 1.", 1, text.MAX_COLUMNS)
    return Either(description, header, number, lambda value: isinstance(value, str))


class _Entry(Schema):
    column = file_column("The file's column.")
    unit = Text("Its unit there, if the header does not give it or gives it wrongly.", longest=40, default=None)

    @rule("unit")
    def no_null(self, data: Data, fault: Report) -> None:
        if data.get("unit", "") is None:
            del data["unit"]


class _RecordEntry(_Entry):
    measured_on = Choice(
        "For a displacement: whether it is a transducer on the specimen or the machine's own travel, "
        "if its header does not tell.",
        ("specimen", "machine"),
        default=None,
    )


class FileSource(Schema):
    """Names a file, and what it does not tell of itself."""

    file = Text("The id that POST /v1/files answered.", longest=64, default=None)
    path = Text("For the command line and Python only: a server never reads a path.", longest=4096, default=None)
    sheet = Text("The workbook's sheet, if several could hold the table.", longest=200, default=None)
    decimal = Choice("The decimal mark, if the numbers do not show it.", ".,", default=None)
    encoding = Choice("The encoding of a text file with no byte-order mark.", ENCODINGS, default=None)

    @rule("file", "path")
    def one_source(self, data: Data, fault: Report) -> None:
        for name in [name for name in ("file", "path") if data.get(name, "") is None]:
            del data[name]
        if ("file" in data) == ("path" in data):
            fault("", 'Give one of "columns", "file" and "path".')


class RecordSource(FileSource):
    """Names a machine's file, which may hold several specimens."""

    specimen = Either(
        "Which specimen to read, if the file holds several.",
        Text('Its name in the file, or "all" if the whole file is one test.', longest=200),
        Count("Its place in the file, from 1.", 1, MOST_SPECIMENS),
        lambda value: isinstance(value, str),
        default=None,
    )


class _Gaps(Number):
    """null stands for a row in which the channel was not logged."""

    def read(self, value: Any) -> Any:
        return None if value is None else super().read(value)

    def constraints(self) -> JsonSchema:
        return super().constraints() | {"type": ["number", "null"]}


class TableField(Field[Measured]):
    """A TABLE: the `lists` in the request itself, or a file with an optional map."""

    _source: type[FileSource] = FileSource
    _entry: type[_Entry] = _Entry

    def __init__(self, description: str, lists: Mapping[str, Items], default: Any) -> None:
        inline = Group("Columns of equal length.", type("Columns", (Schema,), dict(lists)))
        entries = {name: _map_entry(items.description, self._entry) for name, items in lists.items()}
        mapped = Group(
            "Says which column is which, where the headers do not.", type("Map", (Schema,), entries), default=None
        )
        self._inline: Schema = type("Inline", (Schema,), {"columns": inline})()
        self._file: Schema = type("File", (self._source,), {"map": mapped})()
        super().__init__(description, default=default)

    def read(self, value: Any) -> Measured:
        if not isinstance(value, Mapping):
            raise refuse(f'Expected {{"columns": ...}} or {{"file": ...}}, not {shown(value)}.')
        opened, key = sources.current().opened, (id(self), id(value))
        if key not in opened:
            try:
                opened[key] = value, self._open(value)
            except ValidationError as error:
                opened[key] = value, error
        if isinstance(found := opened[key][1], ValidationError):
            raise found
        measured: Measured = found
        return measured

    def constraints(self) -> JsonSchema:
        return {"x-table": True, "anyOf": [self._inline.json_schema(), self._file.json_schema()]}

    def _open(self, value: Mapping[str, Any]) -> Measured:
        measured = Measured((self._inline if "columns" in value else self._file).read(value))
        if "columns" in value:
            if len(lengths := set(map(len, measured["columns"].values()))) > 1:
                raise refuse(f"The columns must be of one length, but have from {min(lengths)} to {max(lengths)} rows.")
            measured.table = self._from_columns(measured["columns"])
            return measured
        options = Options(**{option.name: measured.get(option.name) for option in fields(Options)})
        try:
            measured.table = self._from_file(sources.current().locate(measured), options, measured.get("map", {}))
        except BadFile as error:
            raise refuse(str(error)) from None
        except OSError as error:
            raise refuse(f"The file cannot be read: {error.strerror}.") from None
        return measured

    def _from_columns(self, columns: Mapping[str, list[Any]]) -> Table:
        raise NotImplementedError

    def _from_file(self, path: Path, options: Options, given: Mapping[str, Any]) -> Table:
        """`given` is the request's map. Raises `BadFile`."""
        raise NotImplementedError


class Measurements(TableField):
    """A machine's record, with the columns of one of the `forms`. One that is read in chunks may raise `most_rows`.

    A request may also give the `spare` columns, which are not read. With `takes_markers`, a logger's marker for an
    overload such as 9.9e37 is passed on and not refused, and the calculation must look for it.
    """

    _source = RecordSource
    _entry = _RecordEntry

    def __init__(
        self,
        description: str,
        *forms: Form,
        spare: Sequence[Column] = (),
        most_rows: int = MOST_ROWS,
        takes_markers: bool = False,
        default: Any = REQUIRED,
    ) -> None:
        self._forms = forms
        self._most_rows = most_rows
        self._largest = LARGEST_MARKER if takes_markers else LARGEST
        named = {name: column for form in forms for column in form.columns for name in column.names}
        self._spare = {column.name: column for column in spare if column.name not in named}
        lists = {name: _values(column, self._largest) for name, column in (named | self._spare).items()}
        super().__init__(f"{description} It needs {_needs(forms)}.", lists, default)

    def _from_file(self, path: Path, options: Options, given: Mapping[str, Any]) -> Table:
        read = {name: entry for name, entry in given.items() if name not in self._spare}
        return FileTable(path, options, self._forms, read, self._most_rows, self._largest)

    def _from_columns(self, columns: Mapping[str, list[Any]]) -> Table:
        for form in self._forms:
            names = {column: [name for name in column.names if name in columns] for column in form.columns}
            if all(names[column] for column in form.required):
                if both := [column for column, found in names.items() if column.name in found[:-1]]:
                    raise refuse(f"Give either {both[0].name} or its numbered channels, not both.")
                return Table.of(
                    {name: np.array(columns[name], dtype=float) for found in names.values() for name in found}
                )
        raise refuse(f"The columns must include {_needs(self._forms)}.")


def records_in(node: Any, path: tuple[str | int, ...] = ()) -> Iterator[tuple[tuple[str | int, ...], Measured]]:
    """Yields the records of a loaded request, each after its path. The items of a list count from 0."""
    if isinstance(node, Measured):
        yield path, node
    elif isinstance(node, dict | list):
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            if isinstance(child, dict | list):
                yield from records_in(child, (*path, step))


def tables_in(node: Any) -> Iterator[Table]:
    """Yields the tables of a loaded request, each told its place in it."""
    for path, record in records_in(node):
        record.table.pointer = pointer(path)
        yield record.table


def _map_entry(description: str, entry: type[_Entry]) -> Either:
    return Either(
        description,
        Choice("The file does not have it, whatever its headers suggest.", [NONE]),
        Group("Where it is in the file.", entry),
        lambda value: value == NONE,
        default=None,
    )


def _values(column: Column, largest: float) -> Items:
    unit = column.own.unit.symbol if column.own.unit else ""
    cell = (_Gaps if column.sparse else Number)("A value.", -largest, largest, unit=unit)
    return Items(column.description, cell, 1, MOST_ROWS, default=None)


def _needs(forms: Sequence[Form]) -> str:
    return "; or ".join(", ".join(column.name for column in form.required) for form in forms)
