"""Fields that hold one value."""

import math
import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from stanchion.schema.base import REQUIRED, Field, JsonSchema, refuse, shown, suggest

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def _as_float(value: Any, expected: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        hint = " Write it without quotes, without a unit and with a decimal point." if isinstance(value, str) else ""
        raise refuse(f"Expected {expected}, not {shown(value)}.{hint}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise refuse(f"Expected a finite number, not {'NaN' if math.isnan(number) else 'Infinity'}.")
    return number


class Number(Field[float]):
    """A finite number from `low` to `high`. `exclusive` leaves `low` itself out.

    The unit is read from the field's name; `unit` is for one that the name does not tell.
    """

    def __init__(
        self,
        description: str,
        low: float,
        high: float,
        *,
        default: Any = REQUIRED,
        exclusive: bool = False,
        unit: str | None = None,
    ) -> None:
        self.low = low
        self.high = high
        self.exclusive = exclusive
        self.unit = unit
        super().__init__(description, default=default)

    def read(self, value: Any) -> float:
        if type(value) in (float, int) and self.low < value <= self.high:
            return float(value)
        number = _as_float(value, "a number")
        if not self.low <= number <= self.high or (self.exclusive and number == self.low):
            span = f"above {self.low:.12g} and at most" if self.exclusive else f"from {self.low:.12g} to"
            raise refuse(f"The value must be {span} {self.high:.12g}, not {number:.12g}.")
        return number

    def read_all(self, values: Sequence[Any]) -> list[float] | None:
        """Reads many numbers at once if all are valid. Otherwise it gives None, and `read` must look at each."""
        kinds = set(map(type, values))
        if kinds and kinds <= {float, int}:
            with suppress(OverflowError):
                array = np.fromiter(values, float, len(values))
                if self.low <= array.min() and array.max() <= self.high and not (self.exclusive and self.low in array):
                    return list(values) if int not in kinds else array.tolist()
        return None

    def constraints(self) -> JsonSchema:
        schema = {"type": "number", "exclusiveMinimum" if self.exclusive else "minimum": self.low, "maximum": self.high}
        return schema if self.unit is None else schema | {"x-unit": self.unit}


class Count(Field[int]):
    """A whole number from `low` to `high`. 4.0 is one; 2.7 is not."""

    def __init__(self, description: str, low: int, high: int, *, default: Any = REQUIRED) -> None:
        self.low = low
        self.high = high
        super().__init__(description, default=default)

    def read(self, value: Any) -> int:
        if not _as_float(value, "a whole number").is_integer():
            raise refuse(f"Expected a whole number, not {shown(value)}.")
        if not self.low <= value <= self.high:
            raise refuse(f"The value must be from {self.low} to {self.high}, not {shown(value)}.")
        return int(value)

    def constraints(self) -> JsonSchema:
        return {"type": "integer", "minimum": self.low, "maximum": self.high}


class Flag(Field[bool]):
    """True or false."""

    def read(self, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise refuse(f"Expected true or false, not {shown(value)}.")
        return bool(value)

    def constraints(self) -> JsonSchema:
        return {"type": "boolean"}


class Text(Field[str | None]):
    """Free text, kept as typed. It enters no formula, so null is taken for no text."""

    def __init__(self, description: str, *, longest: int = 500, default: Any = REQUIRED) -> None:
        self.longest = longest
        super().__init__(description, default=default)
        self.allow_none = default is None

    def read(self, value: Any) -> str | None:
        if value is None and self.allow_none:
            return None
        value = os.fspath(value) if isinstance(value, os.PathLike) else value
        if not isinstance(value, str):
            raise refuse(f"Expected text in quotes, not {shown(value)}.")
        if len(value) > self.longest:
            raise refuse(f"The text may have at most {self.longest} characters, not {len(value)}.")
        if found := _UNSTORABLE.search(value):
            raise refuse(f"U+{ord(found[0]):04X} is not a character that text may hold.")
        return str(value)

    def constraints(self) -> JsonSchema:
        return {"type": ["string", "null"] if self.allow_none else "string", "maxLength": self.longest}


class Choice(Field[str]):
    """One of a few words, in any letter case. Forms and sheets show an option by its title, if it has one."""

    def __init__(
        self,
        description: str,
        options: Iterable[str],
        *,
        default: Any = REQUIRED,
        titles: Mapping[str, str] | None = None,
    ) -> None:
        self.options = {option.lower(): option for option in options}
        self._titles = titles
        super().__init__(description, default=default)

    def read(self, value: Any) -> str:
        if isinstance(value, str) and (option := self.options.get(value.strip().lower())):
            return option
        raise refuse(f"Expected one of {', '.join(self.options.values())}, not {shown(value)}.")

    def constraints(self) -> JsonSchema:
        schema: JsonSchema = {"type": "string", "enum": list(self.options.values())}
        return schema | {"x-titles": dict(self._titles)} if self._titles else schema


class Designation(Field[str]):
    """A name from a catalogue, read as people type it and loaded in the catalogue's spelling.

    `spell` gives that spelling, also for names that are not in the catalogue; `nearest` proposes names for those.
    """

    def __init__(
        self,
        description: str,
        kind: str,
        names: Iterable[str],
        spell: Callable[[str], str],
        *,
        nearest: Callable[[str], list[str]] = lambda _: [],
        default: Any = REQUIRED,
    ) -> None:
        self.kind = kind
        self.names = dict.fromkeys(names)
        self.spell = spell
        self.nearest = nearest
        super().__init__(description, default=default)

    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise refuse(f"Expected a {self.kind} such as {next(iter(self.names))!r}, not {shown(value)}.")
        if value in self.names:
            return str(value)
        name = self.spell(value) if len(value) <= 80 else ""
        if name in self.names:
            return name
        if near := self.nearest(name):
            hint = f" Nearest: {', '.join(near)}."
        elif len(self.names) <= 20:
            hint = f" Known: {', '.join(self.names)}."
        else:
            hint = suggest(name, self.names, 2)
        raise refuse(f"Unknown {self.kind} {value[:80]!r}.{hint}")

    def constraints(self) -> JsonSchema:
        return {"type": "string", "maxLength": 80, "examples": list(self.names)}
