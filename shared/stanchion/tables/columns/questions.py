"""The one answer that names everything that is unclear about a file's columns, with the map to send."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from stanchion.tables.columns.headers import Header
from stanchion.tables.columns.vocabulary import fold, plain
from stanchion.tables.columns.wanted import NONE
from stanchion.tables.errors import Advice, BadFile, Message, Topic

_MOST_LISTED = 60

# Pairs of a file's true code page and the one that it may have been taken for.
_MISTAKEN_CODE_PAGES = (("cp1250", "cp1252"), ("cp1252", "cp1250"), ("cp1251", "cp1252"), ("cp1251", "cp1250"))


class Unmatched(BadFile):
    """The columns are not clear. `causes` says why, without the list of headers and the advice on a request.

    `missing` names the wanted columns for which the file has no candidate. `positions` are the
    columns that were found or offered.
    """

    def __init__(
        self, message: str, causes: str = "", *, missing: Sequence[str] = (), positions: Sequence[int] = ()
    ) -> None:
        super().__init__(message)
        self.causes = causes or message
        self.missing = missing
        self.positions = positions


def columns_called(wanted: str | int, headers: Sequence[Header]) -> list[int]:
    """Gives the indices of the columns that a map's `column` names: by number, by header, or by name without unit.

    The closest spelling decides, so two headers that differ only by case or by an accent can be told apart.
    """
    if isinstance(wanted, int):
        return [wanted - 1] if wanted <= len(headers) else []
    texts = [wanted]
    if not wanted.isascii():
        texts += [wanted.encode(true, "replace").decode(taken, "replace") for true, taken in _MISTAKEN_CODE_PAGES]
    spelt = [[item.title for item in headers], list(map(str, headers)), [item.name for item in headers]]
    ways = [(titles, normalise) for titles in spelt for normalise in (str, fold)]
    for titles, normalise in ways + [(titles, plain) for titles in spelt]:
        spellings = {normalise(" ".join(text.split())) for text in texts}
        if found := [index for index, title in enumerate(titles) if normalise(title) in spellings]:
            return found
    return []


class Question:
    """Collects all that is unclear about one file. The map that it offers repeats the request's `column_map`.

    `asked_about` holds the columns that are already part of the question, so that they are not offered a second time.
    """

    def __init__(self, headers: Sequence[Header], column_map: Mapping[str, Any]) -> None:
        self._headers = headers
        self._column_map = {name: _without_nulls(entry) for name, entry in column_map.items()}
        self._causes: list[str] = []
        self._entries: dict[str, Any] = {}
        self._optional: list[str] = []
        self._ignored: list[str | int] = []
        self.asked_about: set[int] = set()

    def __bool__(self) -> bool:
        return bool(self._causes)

    def add_cause(self, cause: str) -> None:
        """Adds a full sentence that says what is unclear."""
        self._causes.append(cause)

    def offer(self, name: str, choices: Sequence[int], units: Sequence[str] = ()) -> None:
        """Puts a column into the map. One choice is filled in; what is left to the user stands in <>."""
        column: str | int = "<its header, or its number from 1>"
        if len(choices) == 1:
            column = self._reference(choices[0])
            self.asked_about.add(choices[0])
        elif choices:
            column = f"<{' or '.join(str(self._reference(index)) for index in choices[:_MOST_LISTED])}>"
        column_map = self._column_map.get(name)
        self._entries[name] = (column_map if isinstance(column_map, dict) else {}) | {"column": column}
        if units:
            self._entries[name]["unit"] = f"<{', '.join(units)}>"

    def offer_none(self, name: str) -> None:
        """Puts into the map that the file does not have an optional column."""
        self._entries[name] = NONE

    def withdraw(self, name: str) -> None:
        """Takes back what was offered for a name."""
        self._entries.pop(name, None)

    def allow_none(self, name: str) -> None:
        """Says that an optional column may also be declined."""
        self._optional.append(name)

    def offer_to_ignore(self, index: int) -> None:
        """Says how to leave out a column of a schedule."""
        self._ignored.append(self._reference(index))

    def listed(self, indices: Iterable[int]) -> str:
        """Names some of the file's columns in a sentence."""
        return ", ".join(repr(str(self._headers[i])) if self._headers[i].title else f"column {i + 1}" for i in indices)

    def refusal(self, found: Iterable[int], *, missing: Sequence[str], ignored: Sequence[str | int] = ()) -> Unmatched:
        """Makes the refusal. `found` are the clear columns, and `ignored` those that the request leaves out."""
        causes = " ".join(self._causes[:_MOST_LISTED])
        parts: list[str | Advice] = [causes]
        if more := self._causes[_MOST_LISTED:]:
            parts.append(f"{len(more)} more columns are unclear.")
        titles = [repr(str(item)) for item in self._headers if str(item)]
        parts.append(f"The headers are {', '.join(titles[:_MOST_LISTED])}.")
        if advice := self._advice(ignored):
            parts.append(Advice(Topic.COLUMNS, advice))
        return Unmatched(Message(*parts), causes, missing=missing, positions=sorted({*found, *self.asked_about}))

    def _advice(self, ignored: Sequence[str | int]) -> str:
        """Says what to add to the request."""
        sentences = []
        if self._optional:
            declined = ", ".join(f'"{name}": "{NONE}"' for name in dict.fromkeys(self._optional))
            sentences.append(f"If the file has no such column, put {declined} in the map.")
        if self._ignored:
            sentences.append("Headers are dotted paths. To leave out a column, start its header with #,")
            sentences.append(f'or add "ignore": {_as_json([*ignored, *self._ignored])}.')
        if self._entries:
            sentences.append(f'Add "map": {_as_json(self._column_map | self._entries)}.')
        return " ".join(sentences)

    def _reference(self, index: int) -> str | int:
        """Gives a column's header if no other has the same, and else its number."""
        title = self._headers[index].title
        return title if title and [item.title for item in self._headers].count(title) == 1 else index + 1


def _without_nulls(entry: Any) -> Any:
    return entry if entry == NONE else {key: value for key, value in entry.items() if value is not None}


def _as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
