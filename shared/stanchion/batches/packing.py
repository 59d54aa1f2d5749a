"""A chunk's cases as they are stored: compressed JSON lines, one for each case.

A result's line is its JSON object, or the pair of that without its working and the working's rows. The pair is much
quicker to write and slower to read, so it is for batches too large to show their cases' results in their own.
"""

import io
from collections.abc import Iterator
from typing import Any

import orjson
import zstandard

from stanchion.working import lines_of


def as_line(value: Any) -> bytes:
    """Writes a value as one line of JSON. A working's rows may hold NumPy's numbers."""
    return orjson.dumps(value, default=float, option=orjson.OPT_APPEND_NEWLINE)


class Packer:
    """Compresses lines as they are added."""

    def __init__(self) -> None:
        self._compressor = zstandard.ZstdCompressor(level=1).compressobj()
        self._blocks: list[bytes] = []

    def add(self, line: bytes) -> None:
        self._blocks.append(self._compressor.compress(line))

    def packed(self) -> bytes:
        return b"".join([*self._blocks, self._compressor.flush()])


def lines(packed: bytes) -> Iterator[bytes]:
    """Yields the lines that a `Packer` has compressed."""
    with io.BufferedReader(zstandard.ZstdDecompressor().stream_reader(packed), 2**17) as reader:
        yield from (line.rstrip(b"\n") for line in reader)


def parsed(line: bytes) -> Any:
    """Reads the line of an input or a result."""
    found = orjson.loads(line)
    return found[0] | {"working": lines_of(found[1])} if isinstance(found, list) else found


def as_json(line: bytes) -> orjson.Fragment:
    """Gives the line of an input or a result as JSON for an answer."""
    return orjson.Fragment(orjson.dumps(parsed(line)) if line.startswith(b"[") else line)
