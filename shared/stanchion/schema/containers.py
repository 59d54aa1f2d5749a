"""Fields that hold objects, lists, or one of several forms."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from marshmallow import ValidationError

from stanchion.documents import MAX_FAULTS
from stanchion.schema.base import REQUIRED, Data, Fault, Field, JsonSchema, Schema, faults_of, refuse, shown
from stanchion.schema.scalars import Choice, Number


class Group(Field[Data]):
    """A nested object. With `default={}` an absent one loads as all of its own defaults."""

    def __init__(self, description: str, schema: type[Schema], *, default: Any = REQUIRED) -> None:
        self.schema = schema()
        super().__init__(description, default=default)

    def read(self, value: Any) -> Data:
        return self.schema.read(value)

    def constraints(self) -> JsonSchema:
        return self.schema.json_schema()


class Items(Field[list[Any]]):
    """A list of `fewest` to `most` items. One that is too long is refused before any item is read.

    Forms and sheets number the items from `first`, which is to agree with the calculation's own results.
    """

    def __init__(
        self, description: str, item: Field[Any], fewest: int, most: int, *, default: Any = REQUIRED, first: int = 0
    ) -> None:
        self.item = item
        self.fewest = fewest
        self.most = most
        self.first = first
        super().__init__(description, default=default)

    def read(self, value: Any) -> list[Any]:
        if isinstance(value, np.ndarray):
            value = value.tolist()
        if not isinstance(value, list | tuple):
            raise refuse(f"Expected a list, not {shown(value)}.")
        if not self.fewest <= len(value) <= self.most:
            raise refuse(f"The list must have from {self.fewest} to {self.most} items, not {len(value)}.")
        if isinstance(self.item, Number) and (numbers := self.item.read_all(value)):
            return numbers
        items = []
        faults = []
        for index, item in enumerate(value):
            try:
                items.append(self.item.read(item))
            except ValidationError as error:
                faults += faults_of(error, index)
                if len(faults) > MAX_FAULTS:
                    break
        if faults:
            raise ValidationError(faults)
        return items

    def constraints(self) -> JsonSchema:
        schema: JsonSchema = {
            "type": "array",
            "items": self.item.json_schema(),
            "minItems": self.fewest,
            "maxItems": self.most,
        }
        if "x-unit" in schema["items"]:
            schema["x-unit"] = schema["items"]["x-unit"]
        return schema | {"x-first": self.first} if self.first else schema


class Tagged(Field[Data]):
    """An object whose `type` says which schema holds its other fields."""

    def __init__(self, description: str, kinds: Mapping[str, Group], *, default: Any = REQUIRED) -> None:
        self.kinds = kinds
        self.tag = Choice("", kinds)
        super().__init__(description, default=default)

    def read(self, value: Any) -> Data:
        if not isinstance(value, Mapping):
            raise refuse(f"Expected an object, not {shown(value)}.")
        if "type" not in value:
            raise ValidationError([Fault(("type",), f"This field is required. Give one of {', '.join(self.kinds)}.")])
        try:
            kind = self.tag.read(value["type"])
        except ValidationError as error:
            raise ValidationError(faults_of(error, "type")) from None
        return {"type": kind} | self.kinds[kind].read({key: item for key, item in value.items() if key != "type"})

    def constraints(self) -> JsonSchema:
        forms = []
        for kind, group in self.kinds.items():
            form: JsonSchema = group.json_schema() | {"title": kind}
            tag = {"type": "string", "const": kind, "description": "Says which other fields apply."}
            form["properties"] = {"type": tag} | form["properties"]
            form["required"] = ["type", *form.get("required", [])]
            forms.append(form)
        return {"oneOf": forms}


class Either(Field[Any]):
    """A value in one of two forms. `is_first` looks at the raw value, so that only the meant form reports faults."""

    def __init__(
        self,
        description: str,
        first: Field[Any],
        second: Field[Any],
        is_first: Callable[[Any], bool],
        *,
        default: Any = REQUIRED,
    ) -> None:
        self.first = first
        self.second = second
        self.is_first = is_first
        super().__init__(description, default=default)

    def read(self, value: Any) -> Any:
        return (self.first if self.is_first(value) else self.second).read(value)

    def constraints(self) -> JsonSchema:
        return {"anyOf": [self.first.json_schema(), self.second.json_schema()]}
