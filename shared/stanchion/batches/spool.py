"""A batch's request as it is stored. Its long lists wait in a temporary file, so that they take no memory."""

import math
import os
import weakref
from collections.abc import Iterator, Mapping
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import Any

import orjson

from stanchion.errors import InvalidInput, fault_at

GAP = b"\x01"
"""Stands where a list has been left out of a document. JSON has no such byte."""

_IN_MEMORY = 2**18


class Spool:
    """Blocks of bytes, read back by their number."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115  # closed with the spool
        self._ends = [0]
        weakref.finalize(self, self._file.close)

    def add(self, block: bytes) -> int:
        """Stores a block, and gives its number."""
        self._file.seek(self.size)
        self._ends.append(self.size + self._file.write(block))
        self._file.flush()
        return len(self._ends) - 2

    def block(self, number: int) -> bytes:
        self._file.seek(self._ends[number])
        return self._file.read(self._ends[number + 1] - self._ends[number])

    @property
    def size(self) -> int:
        return self._ends[-1]


class LongList:
    """JSON values in a spool, which several lists may share. It can be read through any number of times."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._numbers: list[int] = []
        self._length = 0
        self.size = 0

    def extend(self, items: list[Any]) -> None:
        if items:
            self._numbers.append(self._spool.add(block := orjson.dumps(items)))
            self._length += len(items)
            self.size += len(block)

    def blocks(self) -> Iterator[bytes]:
        """Yields the items in blocks, each of which is a JSON array."""
        return map(self._spool.block, self._numbers)

    def __iter__(self) -> Iterator[Any]:
        return (item for block in self.blocks() for item in orjson.loads(block))

    def __len__(self) -> int:
        return self._length


def with_gaps(document: Any, option: int | None = None) -> tuple[bytes, list[LongList]]:
    """Gives JSON with a `GAP` for each long list, and those lists in order."""
    lists = []

    def gap(found: object) -> orjson.Fragment:
        if not isinstance(found, LongList):
            raise TypeError(type(found).__name__)
        lists.append(found)
        return orjson.Fragment(GAP)

    return orjson.dumps(document, default=gap, option=option), lists


def filled(text: bytes, lists: Iterator[Iterator[bytes]]) -> Iterator[bytes]:
    """Yields the pieces of the whole JSON. Each gap takes the blocks of the next list."""
    first, *others = text.split(GAP)
    yield first
    for following, blocks in zip(others, lists, strict=False):
        yield b"["
        yield from ((b"," if place else b"") + block[1:-1] for place, block in enumerate(blocks))
        yield b"]" + following


def as_json(request: Any, *, is_parsed: bool) -> Any:
    """Gives a request as it is once stored, so that a case is the same wherever it runs. Parsed JSON is not copied."""
    with suppress(orjson.JSONEncodeError):
        if b"null" not in (dumped := with_gaps(request)[0]):
            return request if is_parsed else orjson.loads(dumped)
    return _storable(request, ())


def _storable(node: Any, at: tuple[object, ...]) -> Any:
    """A number that JSON cannot hold becomes text, which fails its own case. As null it could pass for a gap."""
    if hasattr(node, "tolist"):
        node = node.tolist()
    node = os.fspath(node) if isinstance(node, os.PathLike) else node
    if isinstance(node, Mapping):
        return {_storable(str(key), at): _storable(item, (*at, key)) for key, item in node.items()}
    if isinstance(node, list | tuple | range):
        return [_storable(item, (*at, index)) for index, item in enumerate(node)]
    if isinstance(node, float):
        return node if math.isfinite(node) else str(node)
    if isinstance(node, int):
        return node if abs(node) < 2**63 else "a number of over 18 digits"
    if node is None or isinstance(node, LongList):
        return node
    if isinstance(node, str) and node.encode(errors="ignore").decode() == node:
        return node
    raise InvalidInput([fault_at(at, "This value is not text, a number, a list or an object of JSON.")])
