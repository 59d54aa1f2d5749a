"""The request field that takes a table: columns in the request itself, or a file."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from marshmallow import ValidationError

from stanchion.errors import pointer
from stanchion.schema import Choice, Count, Either, Group, Items, Tagged, Text
from stanchion.schema.base import Data, Field, JsonSchema, Report, Schema, refuse, rule, shown
from stanchion.tables import sources
from stanchion.tables.columns.wanted import NONE
from stanchion.tables.errors import BadFile
from stanchion.tables.files import text
from stanchion.tables.files.encodings import ENCODINGS
from stanchion.tables.files.options import Options
from stanchion.tables.table import Table


class Measured(dict[str, Any]):
    """A table's field as the job's input shows it. `table` has its numbers."""

    table: Table


def file_column(description: str) -> Either:
    """Makes the field that names a file's column, by its header or its number."""
    header = Text("The header of the column.", longest=200)
    number = Count("The number of the column, counted from 1.", 1, text.MAX_COLUMNS)
    return Either(description, header, number, lambda value: isinstance(value, str))


class MapEntry(Schema):
    """Says which of the file's columns holds a wanted one."""

    column = file_column("The file's column.")
    unit = Text("The column's unit, if the header lacks it or gives it wrongly.", longest=40, default=None)

    @rule("unit")
    def no_null(self, data: Data, fault: Report) -> None:
        if data.get("unit", "") is None:
            del data["unit"]


class FileSource(Schema):
    """Names a file, and states what the file itself does not tell."""

    file = Text("The id of an uploaded file, from POST /v1/files.", longest=64, default=None)
    path = Text(
        "The file's path, for the command line and Python. A server never reads a path.", longest=4096, default=None
    )
    sheet = Text("The workbook's sheet, if several could hold the table.", longest=200, default=None)
    decimal = Choice("The decimal mark, if the numbers do not show it.", ".,", default=None)
    encoding = Choice("The encoding of a text file with no byte-order mark.", ENCODINGS, default=None)

    @rule("file", "path")
    def one_source(self, data: Data, fault: Report) -> None:
        for name in [name for name in ("file", "path") if data.get(name, "") is None]:
            del data[name]
        if ("file" in data) == ("path" in data):
            fault("", 'Give one of "columns", "file" and "path".')


class TableField(Field[Measured]):
    """A field that takes a table: the `lists` in the request itself, or a file with an optional map."""

    _source: type[FileSource] = FileSource
    _entry: type[MapEntry] = MapEntry

    def __init__(self, description: str, lists: Mapping[str, Items], default: Any) -> None:
        inline = Group("The columns, which all have the same length.", type("Columns", (Schema,), dict(lists)))
        entries = {name: _map_entry(items.description, self._entry) for name, items in lists.items()}
        mapped = Group(
            "The file's column for each name, if the headers do not tell.",
            type("Map", (Schema,), entries),
            default=None,
        )
        self._inline: Schema = type("Inline", (Schema,), {"columns": inline})()
        self._file: Schema = type("File", (self._source,), {"map": mapped})()
        super().__init__(description, default=default)

    def read(self, value: Any) -> Measured:
        if not isinstance(value, Mapping):
            raise refuse(f'Expected {{"columns": ...}} or {{"file": ...}}, not {shown(value)}.')
        opened = sources.current().opened
        key = (id(self), id(value))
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
            if fault := unequal_lengths(measured["columns"]):
                raise refuse(fault)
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
        """Opens the table in a file. `given` is the request's map. Raises `BadFile`."""
        raise NotImplementedError


def unequal_lengths(columns: Mapping[str, list[Any]]) -> str | None:
    """Says so if the columns in a request differ in length."""
    lengths = set(map(len, columns.values()))
    if len(lengths) <= 1:
        return None
    return f"The columns must all be of one length, but they have from {min(lengths)} to {max(lengths)} rows."


def records_in(node: Any, path: tuple[str | int, ...] = ()) -> Iterator[tuple[tuple[str | int, ...], Measured]]:
    """Yields the records of a loaded request, each after its path. The items of a list count from 0."""
    if isinstance(node, Measured):
        yield path, node
    elif isinstance(node, dict | list):
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            if isinstance(child, dict | list):
                yield from records_in(child, (*path, step))


def tables_in(node: Any) -> Iterator[Table]:
    """Yields the tables of a loaded request, and sets the `pointer` of each."""
    for path, record in records_in(node):
        record.table.pointer = pointer(path)
        yield record.table


def _map_entry(description: str, entry: type[MapEntry]) -> Either:
    return Either(
        description,
        Choice("The file does not have this column, whatever its headers suggest.", [NONE]),
        Group("The place of this column in the file.", entry),
        lambda value: value == NONE,
        default=None,
    )


def table_fields(schema: Schema) -> dict[str, TableField]:
    """Gives each table field by its JSON pointer, in which the first item of a list stands for all of them."""
    return dict(_in_schema(schema, ""))


def table_field(schema: Schema, place: str) -> TableField | None:
    """Gives the table field at a JSON pointer or a dotted path, or None if there is none."""
    steps = ["0" if step.isdecimal() else step for step in re.split("[/.]", place.removeprefix("/"))]
    return table_fields(schema).get("/" + "/".join(steps))


def _in_schema(schema: Schema, at: str) -> Iterator[tuple[str, TableField]]:
    for name, field in schema.typed_fields.items():
        yield from _in_field(field, f"{at}/{name}")


def _in_field(field: Field[Any], at: str) -> Iterator[tuple[str, TableField]]:
    if isinstance(field, TableField):
        yield at, field
    elif isinstance(field, Group):
        yield from _in_schema(field.schema, at)
    elif isinstance(field, Items):
        yield from _in_field(field.item, f"{at}/0")
    elif isinstance(field, Either):
        yield from _in_field(field.first, at)
        yield from _in_field(field.second, at)
    elif isinstance(field, Tagged):
        for kind in field.kinds.values():
            yield from _in_field(kind, at)
