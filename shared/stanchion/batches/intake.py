"""Reads a large batch from a file without holding its `cases`, or the columns of its inline table, in memory.

Only a valid request is read this way. Any other is read whole, by the code that can say all that is wrong with it.
If it has too many values for that, it is refused for the first fault that was met here.

The library ijson was tried for this and rejected. Its fast interface drops duplicate keys, and it refuses NaN, a
byte-order mark and UTF-16. Its event interface is no faster than this reader.
"""

import codecs
import json
import math
import re
from collections import Counter, deque
from collections.abc import Mapping
from itertools import islice
from typing import IO, Any

from stanchion import documents
from stanchion.batches.schemas import MAX_AXES, MAX_CASES, too_many
from stanchion.batches.spool import LongList, Spool, as_json
from stanchion.errors import InvalidInput, StanchionError, fault_at
from stanchion.tables.files.text import MAX_COLUMNS

_BLOCK = 2**16
_AT_ONCE = 1000

_SPACE = re.compile(r"[ \t\r\n]*")
_AFTER_A_NUMBER = re.compile(r"[^0-9eE.+-]")
_PLAIN_ITEMS = re.compile(
    rf'(?:\s*+(?:(?:"[^"\\]*+(?:\\.[^"\\]*+)*+"|\{{\s*+\}}|\[\s*+\])\s*+|[^,\[\]{{}}"]++),){{1,{_AT_ONCE}}}'
)
"""A run of items with nothing inside them, each with its comma."""

_WALKED = ((), ("table",), ("table", "columns"), ("sweep",))
"""The objects that may hold long lists."""

Path = tuple[str | int, ...]


def read(file: IO[bytes]) -> documents.Document:
    """Reads a batch, and raises what `documents.read` does. The bound on values holds for each case and the rest."""
    first_fault = None
    if file.seek(0, 2) > _BLOCK:
        try:
            return documents.Document(_Reader(file).document())
        except StanchionError as error:
            first_fault = error.with_traceback(None)
    file.seek(0)
    try:
        return documents.read(file.read(), is_bounded=True)
    except InvalidInput as too_large:
        raise first_fault or too_large from None


class _RepeatedKey(Exception):
    """An object gives the key `args[0]` twice."""


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    made = dict(pairs)
    if len(made) < len(pairs):
        raise _RepeatedKey(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return made


def _invalid(path: Path, detail: str) -> InvalidInput:
    return InvalidInput([fault_at(path, detail)])


def _measure(text: str, path: Path, most: float) -> int:
    """Counts the objects, lists and texts of the value at `path`. It may have `most`, and must not be too deep."""
    found = documents.extent(text)
    if len(path) + found.depth > documents.MAX_DEPTH:
        raise documents.Unreadable(documents.TOO_DEEP)
    if found.values > most:
        raise documents.too_many_values(path)
    return found.values


def _storable(items: list[Any], path: Path) -> list[Any]:
    try:
        storable: list[Any] = as_json(items, is_parsed=True)
    except InvalidInput as invalid:
        raise _invalid(path, f"In one of the items: {invalid.errors[0]['detail']}") from None
    return storable


class _Reader:
    """Walks down to the long lists and leaves each value to the standard library.

    It raises `Unreadable` or `InvalidInput` at the first fault.
    """

    def __init__(self, file: IO[bytes]) -> None:
        file.seek(0)
        self._decoder = codecs.getincrementaldecoder(json.detect_encoding(file.read(4)))()
        file.seek(0)
        self._file = file
        self._parse = json.JSONDecoder(object_pairs_hook=_without_repeats).raw_decode
        self._spool = Spool()
        self._text = ""
        self._at = 0
        self._ahead: deque[str] = deque()
        self._lines_before = 0
        self._held_values = 0

    def document(self) -> Any:
        """Reads the whole request. Marks at its start and Ctrl-Z at its end are passed over."""
        self._pass_over("\ufeff")
        found = self._node(())
        self._pass_over("\x1a")
        if self._next():
            raise self._unreadable("Extra data")
        return found

    def _node(self, path: Path) -> Any:
        sign = self._next()
        if sign == "{" and path in _WALKED:
            return self._object(path)
        if sign == "[" and (path == ("cases",) or path[:-1] in (("table", "columns"), ("sweep",))):
            return self._list(path)
        value, text = self._value(path)
        if isinstance(value, dict | list):
            self._held_values += _measure(text, path, documents.MAX_VALUES - self._held_values)
        return value

    def _object(self, path: Path) -> dict[str, Any]:
        self._take("{")
        if self._next() == "}":
            self._take("}")
            return {}
        members: dict[str, Any] = {}
        most = MAX_AXES if path == ("sweep",) else MAX_COLUMNS
        sign = ","
        while sign == ",":
            if self._next() != '"':
                raise self._unreadable("Expecting property name enclosed in double quotes")
            key, _ = self._value(path)
            if key in members:
                raise _invalid((*path, key), documents.DUPLICATE_KEY)
            if len(members) == most:
                raise _invalid(path, f"This object may have at most {most} keys.")
            self._take(":")
            members[key] = self._node((*path, key))
            if path == ("sweep",) and _combinations(members) > MAX_CASES:
                raise _invalid(path, too_many("more"))
            sign = self._take(",}")
        if path == ("sweep",):  # A sweep's values are held, since every case looks them up.
            return {key: list(item) if isinstance(item, LongList) else item for key, item in members.items()}
        return members

    def _list(self, path: Path) -> LongList | list[Any]:
        self._take("[")
        if self._next() == "]":
            self._take("]")
            return []
        found = LongList(self._spool)
        items: list[Any] = []
        texts: list[str] = []
        start = self._file.tell()
        sign = ","
        while sign == ",":
            if plain := self._plain_items():
                items += plain
            else:
                item, text = self._value((*path, len(found) + len(items)))
                items.append(item)
                texts.append(text)
                sign = self._take(",]")
            if sign == "]" or len(items) >= _AT_ONCE or self._file.tell() > start + _BLOCK:
                _measure(f"[{','.join(texts)}]", path, math.inf)
                found.extend(_storable(items, path))
                items = []
                texts = []
                start = self._file.tell()
                if len(found) > MAX_CASES:
                    raise _invalid(path, too_many("more"))
        return found

    def _plain_items(self) -> list[Any]:
        """Reads many items at once, if plain ones follow."""
        run = _PLAIN_ITEMS.match(self._text, self._at)
        if not run:
            return []
        try:
            items: list[Any] = json.loads(f"[{run[0]}0]")
        except json.JSONDecodeError as error:
            raise self._unreadable(error.msg, self._at + error.pos - 1) from None
        except ValueError:
            raise documents.Unreadable(documents.TOO_MANY_DIGITS) from None
        self._at = run.end()
        return items[:-1]

    def _value(self, path: Path) -> tuple[Any, str]:
        """Gives a value and its text. A long one is measured before it is parsed.

        A value that the window cuts short fails to parse, or is a number that nothing follows.
        """
        is_nested = self._next() in ("[", "{")
        while True:
            if is_nested and len(self._text) - self._at > 4 * _BLOCK:
                _measure(self._text[self._at :], path, documents.MAX_VALUES)
            try:
                value, end = self._parse(self._text, self._at)
            except json.JSONDecodeError as error:
                if not self._read_on():
                    raise self._unreadable(error.msg, error.pos) from None
                continue
            except _RepeatedKey as repeated:
                raise _invalid(path, f"The key {repeated.args[0][:80]!r} stands twice in one object here.") from None
            except RecursionError:
                raise documents.Unreadable(documents.TOO_DEEP) from None
            except ValueError:
                raise documents.Unreadable(documents.TOO_MANY_DIGITS) from None
            if _AFTER_A_NUMBER.search(self._text, end) or not self._read_on():
                break
        text = self._text[self._at : end]
        self._at = end
        if len(self._text) - end > 2 * _BLOCK:
            self._narrow()
        return value, text

    def _narrow(self) -> None:
        """Sets aside what a long value's window holds beyond it, so that later values are not measured with that."""
        ahead = self._text[self._at :]
        self._ahead.extendleft(reversed([ahead[at : at + _BLOCK] for at in range(0, len(ahead), _BLOCK)]))
        self._text = self._text[: self._at]

    def _next(self) -> str:
        """Gives the next character that is not a space, or "" at the end."""
        while True:
            self._at = space.end() if (space := _SPACE.match(self._text, self._at)) else self._at
            if self._at < len(self._text) or not self._read_on():
                return self._text[self._at : self._at + 1]

    def _pass_over(self, sign: str) -> None:
        while self._next() == sign:
            self._at = len(self._text) - len(self._text[self._at :].lstrip(sign))

    def _take(self, signs: str) -> str:
        sign = self._next()
        if not sign or sign not in signs:
            raise self._unreadable(f"Expecting {signs[0]!r} delimiter")
        self._at += 1
        return sign

    def _read_on(self) -> bool:
        """The window doubles for a value that outgrows it, so none is parsed more than a few times."""
        wanted = max(1, (len(self._text) - self._at) // _BLOCK)
        blocks = list(islice(iter(self._block, ""), wanted))
        if blocks:
            self._lines_before += self._text.count("\n", 0, self._at)
            self._text = "".join([self._text[self._at :], *blocks])
            self._at = 0
        return bool(blocks)

    def _block(self) -> str:
        """Gives the next piece of the text, or "" at its end."""
        if self._ahead:
            return self._ahead.popleft()
        block = self._file.read(_BLOCK)
        try:
            return self._decoder.decode(block, final=len(block) < _BLOCK)
        except UnicodeError:
            raise documents.Unreadable("The request is not valid text: save as UTF-8.") from None

    def _unreadable(self, cause: str, at: int | None = None) -> documents.Unreadable:
        line = 1 + self._lines_before + self._text.count("\n", 0, self._at if at is None else at)
        return documents.Unreadable(f"Not valid JSON at line {line}: {cause.removesuffix(' at')}.")


def _combinations(axes: Mapping[str, Any]) -> int:
    return math.prod(len(values) for values in axes.values() if isinstance(values, LongList))
