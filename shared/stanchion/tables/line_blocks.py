"""A text file as blocks of whole lines in UTF-8. The plain rows of a long log pass through without being decoded."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from stanchion.tables import text
from stanchion.tables.cells import BadFile
from stanchion.tables.encodings import STRAY_BYTES

_BLOCK_BYTES = 2**20


def blocks(path: Path, encoding: str) -> Iterator[bytes]:
    """Yields the same blocks on every call. A line ends with LF or with CR LF. Raises `BadFile`."""
    if encoding.startswith(("utf-16", "utf-32")):
        for piece, _ in text.pieces(path, encoding, _BLOCK_BYTES):
            yield piece.encode()
        return
    with path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES):
            if len(block) == _BLOCK_BYTES:
                end = _end_of_whole_lines(block)
                file.seek(end - len(block), 1)
                block = block[:end]
            if _has_lone_return(block):
                block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            yield block if block.isascii() else block.decode(encoding, STRAY_BYTES).encode()


def decoded(lines: bytes) -> str:
    """Gives some lines of a block as text, with LF for every line end."""
    return lines.decode().replace("\r\n", "\n")


def _end_of_whole_lines(block: bytes) -> int:
    """A CR at the very end may be the first half of a line end."""
    line_feed = block.rfind(b"\n")
    end = max(line_feed, block.rfind(b"\r", line_feed + 1, -1)) + 1
    if not end:
        raise BadFile(f"A line is longer than {text.MAX_LINE:,} characters.")
    return end


def _has_lone_return(block: bytes) -> bool:
    if b"\r" not in block:
        return False
    letters = np.frombuffer(block, np.uint8)
    returns = np.flatnonzero(letters == ord("\r"))
    return bool((letters.take(returns + 1, mode="clip") != ord("\n")).any())
