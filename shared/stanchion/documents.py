"""Reads a request from JSON as people's editors and shells save it."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from stanchion.errors import InvalidInput, StanchionError, fault_at

MAX_BYTES = 32 * 2**20
MAX_DEPTH = 32
MAX_FAULTS = 1000
MAX_VALUES = 1_250_000
"""Objects, lists and texts, keys included. Numbers are not counted, since they take little memory for their bytes.

An object of three numbers counts as one, so that `MAX_BYTES` can be filled with bars, the smallest of valid objects.
"""

TOO_DEEP = f"Objects and lists may be nested at most {MAX_DEPTH} deep."
TOO_MANY_DIGITS = "A number has too many digits."
DUPLICATE_KEY = "Duplicate key: give it once."

_NOT_MARKS = bytes(set(range(256)) - set(b'"[]{}'))
_THREE_NUMBERS = b'{""""""}'
# A text with so few brackets and characters is not worth measuring.
_FEW_BRACKETS = MAX_DEPTH - 4
_SHORT = 20_000

_MARKS_AT_ONCE = 2**16


class Unreadable(StanchionError):
    """The bytes are not JSON."""


class TooLarge(StanchionError):
    """The request has too many bytes."""

    def __init__(self) -> None:
        super().__init__(f"A request may hold at most {MAX_BYTES // 2**20} MiB.")


@dataclass(frozen=True)
class Document:
    """Parsed JSON, with the faults that the parsed value no longer shows."""

    value: Any
    faults: list[dict[str, str]] = field(default_factory=list)


def read(raw: bytes, *, is_bounded: bool = False) -> Document:
    """Parses UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    NaN and Infinity are let through, for the field that holds one to refuse it by name. A request that `is_bounded`
    raises `InvalidInput` before it is parsed if it has more than `MAX_VALUES`. Only a batch can need more.
    """
    if len(raw) > MAX_BYTES:
        raise TooLarge
    text = _decode(raw)
    if not text.strip():
        raise Unreadable("The request is empty. Send a JSON object.")
    found = extent(text)
    if found.depth > MAX_DEPTH:
        raise Unreadable(TOO_DEEP)
    if is_bounded and found.values > MAX_VALUES:
        raise too_many_values(())
    repeated: dict[int, tuple[object, list[str]]] = {}

    def make_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(pairs)
        if len(made) < len(pairs):
            repeated[id(made)] = made, [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
        return made

    try:
        value = json.loads(text, object_pairs_hook=make_object)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise Unreadable(f"Not valid JSON at line {error.lineno}, column {error.colno}: {cause}.") from None
    except ValueError:
        raise Unreadable(TOO_MANY_DIGITS) from None
    paths = islice(_repeated_keys(value, (), repeated), MAX_FAULTS) if repeated else ()
    return Document(value, [fault_at(path, DUPLICATE_KEY) for path in paths])


def _decode(raw: bytes) -> str:
    encoding = json.detect_encoding(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        name = encoding.upper().removesuffix("-SIG")
        raise Unreadable(f"Line {line} is not valid {name} (byte {raw[error.start]:#04x}): save as UTF-8.") from None
    # Old Windows tools end a file with Ctrl-Z, and a file that is converted twice gains a second mark.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


class Extent(NamedTuple):
    """How many objects, lists and texts a JSON value has, and how deeply it is nested."""

    values: int
    depth: int


def extent(text: str) -> Extent:
    """Measures the first value of a text without parsing it. The text may break off within that value.

    Where both measures are far below their limits, upper bounds are given instead.
    """
    brackets = text.count("[") + text.count("{")
    if brackets <= _FEW_BRACKETS and len(text) < _SHORT:
        return Extent(brackets + text.count('"') // 2, brackets)
    import numpy as np  # imported late, so that a command starts quickly

    marks = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_MARKS)
    marks = marks.replace(_THREE_NUMBERS, b"{}")
    values = 0
    deepest = 0
    depth = 0
    was_in_text = False
    for start in range(0, len(marks), _MARKS_AT_ONCE):
        signs = np.frombuffer(marks[start : start + _MARKS_AT_ONCE], np.uint8)
        is_quote = signs == ord('"')
        is_in_text = np.logical_xor.accumulate(is_quote) ^ was_in_text
        opens = ((signs == ord("[")) | (signs == ord("{"))) & ~is_in_text
        closes = ~(is_quote | is_in_text | opens)
        depths = depth + np.cumsum(opens.astype(np.int8) - closes, dtype=np.int32)
        is_ended = (depths <= 0) & ~is_in_text
        stop = int(is_ended.argmax()) + 1 if is_ended.any() else len(signs)
        values += int(np.count_nonzero((opens | (is_quote & is_in_text))[:stop]))
        deepest = max(deepest, int(depths[:stop].max()))
        if is_ended[stop - 1]:
            break
        depth = int(depths[-1])
        was_in_text = bool(is_in_text[-1])
    return Extent(values, deepest)


def too_many_values(path: tuple[object, ...]) -> InvalidInput:
    """Makes the refusal of a request, or of the part of it at `path`, that has more than `MAX_VALUES`."""
    detail = f"There are more than {MAX_VALUES:,} objects, lists and texts here, which is more than any field takes."
    return InvalidInput([fault_at(path, detail)])


def _repeated_keys(
    node: Any, path: tuple[object, ...], repeated: dict[int, tuple[object, list[str]]]
) -> Iterator[tuple[object, ...]]:
    if id(node) in repeated:
        yield from ((*path, key) for key in repeated[id(node)][1])
    for step, child in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(child, dict | list):
            yield from _repeated_keys(child, (*path, step), repeated)
