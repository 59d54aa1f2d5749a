"""Fields that several parts of a frame's request have."""

from collections.abc import Iterable
from typing import Any

from stanchion.errors import InvalidInput
from stanchion.schema import Data, Field, Number, Report, Text, refuse
from stanchion.schema.base import JsonSchema
from stanchion.tables import Columns

_LONGEST_ID = 60


class Id(Field[str]):
    """Text, or a whole number, as other programs number their nodes. 7 and "7" are the same name."""

    _text = Text("", longest=_LONGEST_ID)

    def read(self, value: Any) -> str:
        is_whole = type(value) in (int, float) and abs(value) < 1e15 and value == int(value)
        if not (name := (self._text.read(str(int(value)) if is_whole else value) or "").strip()):
            raise refuse("A name cannot be empty.")
        return name

    def constraints(self) -> JsonSchema:
        return {"type": ["string", "integer"], "minLength": 1, "maxLength": _LONGEST_ID}


def angle_field(subject: str, default: Any = 0) -> Number:
    """The direction of a push or of a ground motion."""
    description = f"Direction of the {subject}: from x towards y. A plane frame takes 0 or 180."
    return Number(description, -360, 360, default=default)


def named(options: Iterable[str]) -> dict[str, str]:
    """Titles for options that are to be shown as they are."""
    return {option: option for option in options}


def columns_of(data: Data, name: str, fault: Report) -> Columns | None:
    """Read all of a table now, or report why it cannot be read."""
    try:
        columns: Columns = data[name].table.whole()
    except InvalidInput as invalid:
        fault(name, invalid.errors[0]["detail"])
        return None
    return columns
