"""The request of a batch. What is inside `base` and the cases is judged case by case, not here."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError

from stanchion.batches import FORMS
from stanchion.batches.spool import LongList
from stanchion.schema import Data, Either, Field, Group, Items, Report, Request, Schema, Text, refuse, rule
from stanchion.schema.base import REQUIRED, JsonSchema, faults_of, shown
from stanchion.tables.field import FileSource, MapEntry, file_column
from stanchion.tables.files import text

MAX_CASES = 100_000
MAX_AXES = 100


def too_many(count: str) -> str:
    """Words the refusal of a batch that has `count` cases."""
    return f"A batch may have at most {MAX_CASES:,} cases, and this has {count}. Send it in parts."


class _Object(Field[Data]):
    def read(self, value: Any) -> Data:
        if not isinstance(value, dict):
            raise refuse(f"Expected an object, not {shown(value)}.")
        return value

    def constraints(self) -> JsonSchema:
        return {"type": "object", "additionalProperties": True}


class _List(Field[list[Any] | LongList]):
    def read(self, value: Any) -> list[Any] | LongList:
        if not isinstance(value, list | LongList):
            raise refuse(f"Expected a list, not {shown(value)}.")
        if not 0 < len(value) <= MAX_CASES:
            raise refuse(too_many(f"{len(value):,}") if value else "The list must have at least one item.")
        return value

    def constraints(self) -> JsonSchema:
        return {"type": "array", "items": {}, "minItems": 1, "maxItems": MAX_CASES}


class _Cases(_List):
    def constraints(self) -> JsonSchema:
        return super().constraints() | {"items": {"type": "object", "additionalProperties": True}}


class _ByPath(Field[Data]):
    def __init__(self, description: str, item: Field[Any], most: int, *, default: Any = REQUIRED) -> None:
        self._item = item
        self._most = most
        super().__init__(description, default=default)

    def read(self, value: Any) -> Data:
        if not isinstance(value, Mapping):
            raise refuse(f"Expected an object, not {shown(value)}.")
        if not 0 < len(value) <= self._most:
            raise refuse(f"The object must name from 1 to {self._most} paths, not {len(value)}.")
        items = {}
        faults = []
        for path, item in value.items():
            try:
                items[path] = self._item.read(item)
            except ValidationError as error:
                faults += faults_of(error, path)
        if faults:
            raise ValidationError(faults)
        return items

    def constraints(self) -> JsonSchema:
        limits = {"minProperties": 1, "maxProperties": self._most}
        return {"type": "object", "additionalProperties": self._item.json_schema(), **limits}


class _Entry(MapEntry):
    unit = Text("The column's unit, if that is not the field's own.", longest=40, default=None)


class _Inline(Schema):
    columns = _ByPath("Columns of equal length.", _List('Values. null and "" keep the base value.'), text.MAX_COLUMNS)


class _File(FileSource):
    map = _ByPath("Columns whose header is not their path.", Group("A column.", _Entry), text.MAX_COLUMNS, default=None)
    ignore = Items("Columns to leave out.", file_column("A column."), 0, text.MAX_COLUMNS, default=None)


class BatchRequest(Request):
    base = _Object("What the cases share: any part of the calculation's request.", default={})
    cases = _Cases("Cases to merge over the base. Objects merge by key, and a list replaces a list.", default=None)
    sweep = _ByPath(
        "Values by dotted path. Every combination is a case. Paths that are joined by commas vary together.",
        _List("The values of this path."),
        MAX_AXES,
        default=None,
    )
    table = Either(
        "A schedule with one row for each case, under dotted paths. An empty cell keeps the base's value.",
        Group("A schedule in the request itself.", _Inline),
        Group("A schedule in a CSV or xlsx file.", _File),
        lambda value: isinstance(value, Mapping) and "columns" in value,
        default=None,
    )

    @rule(*FORMS)
    def one_form(self, data: Data, fault: Report) -> None:
        if sum(form in data for form in FORMS) != 1:
            fault("", 'Give one of "cases", "sweep" and "table".')


BATCH_REQUEST = BatchRequest()
