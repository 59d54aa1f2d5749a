"""The request field that takes the record of a testing machine or a logger."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from stanchion.schema import Choice, Count, Either, Items, Number, Text, refuse
from stanchion.schema.base import REQUIRED, JsonSchema
from stanchion.tables.cells import LARGEST, LARGEST_MARKER
from stanchion.tables.columns.wanted import Column, Form
from stanchion.tables.field import FileSource, MapEntry, TableField
from stanchion.tables.files.options import Options
from stanchion.tables.measured.file_table import FileTable
from stanchion.tables.measured.layout.parts import MOST_SPECIMENS
from stanchion.tables.table import Table

MOST_ROWS = 5_000_000
"""The most rows of a record that is kept in memory."""


class _RecordEntry(MapEntry):
    measured_on = Choice(
        "Where a displacement was measured, if its header does not tell: on the specimen, or as the machine's travel.",
        ("specimen", "machine"),
        default=None,
    )


class RecordSource(FileSource):
    """Names a machine's file, which may hold several specimens."""

    specimen = Either(
        "The specimen to read, if the file holds several.",
        Text('The specimen\'s name in the file, or "all" if the whole file is one test.', longest=200),
        Count("The specimen's place in the file, counted from 1.", 1, MOST_SPECIMENS),
        lambda value: isinstance(value, str),
        default=None,
    )


class _Gaps(Number):
    """A number, or null for a row in which the channel was not logged."""

    def read(self, value: Any) -> Any:
        return None if value is None else super().read(value)

    def constraints(self) -> JsonSchema:
        return super().constraints() | {"type": ["number", "null"]}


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


def _values(column: Column, largest: float) -> Items:
    unit = column.own.unit.symbol if column.own.unit else ""
    cell = (_Gaps if column.sparse else Number)("A value.", -largest, largest, unit=unit)
    return Items(column.description, cell, 1, MOST_ROWS, default=None)


def _needs(forms: Sequence[Form]) -> str:
    return "; or ".join(", ".join(column.name for column in form.required) for form in forms)
