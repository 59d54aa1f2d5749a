"""Decides which of a file's columns are the ones that a calculation wants. Where that is not plain, it asks."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from stanchion.tables.cells import BadFile
from stanchion.tables.headers import Header, Unit, find_unit, fold, header, units_of

CHANNELS = range(1, 9)

_SET_POINTS = ("sollwert", "soll", "command", "cmd", "setpoint", "target", "demand", "error", "fehler")
_LAST_RESORT = ("abs", "absolute")
_QUALIFIERS = {
    **dict.fromkeys(("max", "maximum", "peak"), "max"),
    **dict.fromkeys(("min", "minimum", "valley"), "min"),
    **dict.fromkeys(("top", "upper", "oben"), "top"),
    **dict.fromkeys(("bottom", "lower", "unten"), "bottom"),
}


@dataclass(frozen=True)
class Column:
    """A column that a calculation reads. Its `name` gives its unit, and any qualifier such as max or top.

    A file's column is taken for it by its unit and one of the `words` within its name; with no words, by its unit
    alone. With `channels` it may also come as several numbered ones. Only a `sparse` one may have empty cells.
    """

    name: str
    description: str
    words: tuple[str, ...] = ()
    channels: bool = False
    sparse: bool = False

    @cached_property
    def own(self) -> Header:
        return header(self.name)

    def channel(self, number: int) -> str:
        first, _, rest = self.name.partition("_")
        return f"{first}_{number}_{rest}"

    @cached_property
    def names(self) -> list[str]:
        return [self.name, *(map(self.channel, CHANNELS) if self.channels else ())]


class Form(NamedTuple):
    """One set of columns that a calculation can work from."""

    required: tuple[Column, ...]
    optional: tuple[Column, ...] = ()

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.required + self.optional


class Source(NamedTuple):
    """Where a wanted column is in the file, and the unit that it has there."""

    column: Column
    position: int
    unit: Unit | None


class Unmatched(BadFile):
    """`is_absent` if the file has nothing like what is wanted, as against too much."""

    def __init__(self, message: str, *, is_absent: bool = False) -> None:
        super().__init__(message)
        self.is_absent = is_absent


@dataclass(frozen=True)
class Matcher:
    """`numeric` indexes the columns with numbers, or with a unit and any cells. `given` is the request's map."""

    headers: Sequence[Header]
    numeric: Sequence[int]
    given: Mapping[str, Mapping[str, Any]]
    is_constant: Callable[[int], bool]

    def match(self, forms: Sequence[Form]) -> dict[str, Source]:
        """By the first form that has every name of the map, and all of whose columns the file has."""
        fitting = [
            form for form in forms if self.given.keys() <= {name for item in form.columns for name in item.names}
        ]
        if not fitting:
            raise Unmatched(f"The map's columns {', '.join(self.given)} are not used together.")
        absent = []
        for form in fitting:
            found = {
                name: self._mapped(item, name) for item in form.columns for name in item.names if name in self.given
            }
            free = [index for index in self.numeric if index not in {source.position for source in found.values()}]
            open_columns = [item for item in form.columns if not any(name in found for name in item.names)]
            if missing := [item for item in open_columns if item in form.required and not self._candidates(item, free)]:
                absent.append(missing)
                continue
            for item in open_columns:
                found |= self._chosen(item, free)
            if len({source.position for source in found.values()}) < len(found):
                raise self._ask("One column would serve twice.", [item.name for item in form.required])
            return found
        missing = min(absent, key=len)
        wanted = " or ".join(
            dict.fromkeys(" and ".join(item.name for item in items) for items in absent if len(items) == len(missing))
        )
        raise self._ask(f"No column was recognised as {wanted}.", [item.name for item in missing], is_absent=True)

    def _mapped(self, column: Column, name: str) -> Source:
        entry, wanted = self.given[name], column.own.unit
        matches = self._named(entry["column"])
        if len(matches) != 1:
            problem = "several columns have that name: give its number" if matches else "there is no such column"
            raise Unmatched(f"The map gives {entry['column']!r} for {name}, but {problem}. {self._seen}")
        unit = find_unit(entry["unit"]) if "unit" in entry else self.headers[matches[0]].unit
        if wanted and (not unit or unit.kind != wanted.kind):
            known = ", ".join(units_of(wanted.kind))
            raise Unmatched(f'The map needs a "unit" for {name}, which is {self.headers[matches[0]]}: one of {known}.')
        return Source(column, matches[0], unit if wanted else None)

    def _named(self, wanted: str | int) -> list[int]:
        if isinstance(wanted, int):
            return [wanted - 1] if wanted <= len(self.headers) else []
        spellings = {fold(" ".join(spelling.split())) for spelling in (wanted, *_misread(wanted))}
        for spell in (lambda item: item.title, str, lambda item: item.name):
            if found := [index for index, item in enumerate(self.headers) if fold(spell(item)) in spellings]:
                return found
        return []

    def _candidates(self, column: Column, free: Sequence[int]) -> list[tuple[int, int, int]]:
        """Each with its rank (0 is best), its channel's number or 0, and its index."""
        wanted, qualifier, found = column.own.unit, _qualifier(column.own), []
        for index in free:
            item = self.headers[index]
            words = [word for word in item.words if word not in _QUALIFIERS]
            joined, is_kind = "".join(words), (item.unit and item.unit.kind) == (wanted and wanted.kind)
            if _qualifier(item) != qualifier or any(word in joined for word in _SET_POINTS):
                continue
            is_named = any(word in joined for word in column.words)
            number = int(words[-1]) if column.channels and len(words) > 1 and words[-1] in map(str, CHANNELS) else 0
            if is_kind and (is_named or number or not column.words):
                is_whole = joined in column.words or item.words == column.own.words
                found.append((0 if is_whole else 2 if set(words) & set(_LAST_RESORT) else 1, number, index))
            elif wanted and not item.unit and (joined in column.words or (is_named and (number or not item.written))):
                found.append((3, number, index))  # it has the name, but no unit that is known
        return found

    def _chosen(self, column: Column, free: Sequence[int]) -> dict[str, Source]:
        found = self._candidates(column, free)
        if column.channels and len(found) > 1:
            own = set(map(fold, column.names))
            moving = [
                item for item in found if fold(self.headers[item[2]].title) in own or not self.is_constant(item[2])
            ]
            found = moving or found
        numbered = [item for item in found if item[1]]
        best = min(found, default=(0,))[0]
        chosen = numbered or [item for item in found if item[0] == best]
        names = [column.channel(number) if number else column.name for _, number, _ in chosen]
        listed = ", ".join(repr(str(self.headers[index])) for *_, index in chosen)
        if len(set(names)) < len(names):
            raise self._ask(f"Several columns could be {column.name}: {listed}.", names, chosen)
        if any(rank == 3 for rank, *_ in chosen):
            raise self._ask(f"The unit of {listed} is missing or not known.", names, chosen)
        return {
            name: Source(column, index, self.headers[index].unit)
            for name, (*_, index) in zip(names, chosen, strict=True)
        }

    def _ask(
        self, why: str, names: Sequence[str], chosen: Sequence[tuple[int, int, int]] = (), *, is_absent: bool = False
    ) -> Unmatched:
        """The map to send is filled in as far as the file allows; what is left to the caller stands in <>."""
        entries: dict[str, dict[str, Any]] = {}
        for position, name in enumerate(names):
            item = self.headers[chosen[position][2]] if chosen and names.count(name) == 1 else None
            entries[name] = {"column": item.title if item else "<its header, or its number from 1>"}
            if (wanted := header(name).unit) and not (chosen and all(self.headers[index].unit for *_, index in chosen)):
                entries[name]["unit"] = f"<{', '.join(units_of(wanted.kind))}>"
        return Unmatched(
            f'{why} {self._seen} Add "map": {json.dumps(entries, ensure_ascii=False)}.', is_absent=is_absent
        )

    @property
    def _seen(self) -> str:
        return f"The headers are {', '.join(repr(str(item)) for item in self.headers[:60])}."


def _qualifier(item: Header) -> str | None:
    return next((_QUALIFIERS[word] for word in item.words if word in _QUALIFIERS), None)


def _misread(name: str) -> list[str]:
    """How a name looks if the file's code page was taken for the other one."""
    pairs = (("cp1250", "cp1252"), ("cp1252", "cp1250"), ("cp1251", "cp1252"), ("cp1251", "cp1250"))
    return [name.encode(true, "replace").decode(taken, "replace") for true, taken in pairs if not name.isascii()]
