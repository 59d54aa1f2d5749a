"""Finds the encoding of a text file, and says where that was a choice."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from stanchion.tables.errors import Advice, BadFile, Message, Topic, shortened
from stanchion.tables.files import code_pages

ENCODINGS = (
    *("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1257"),
    *("cp932", "gbk", "cp949", "cp950", "cp850", "mac-roman"),
)
"""The encodings that a request may state."""

STRAY_BYTES = "stanchion"
"""The name of the error handler with which a text file is opened."""

SEARCHED_BYTES = 64 * 2**20
"""Text that is not ASCII is looked for this far into a file. No typed table or schedule is longer."""

_BLOCK_BYTES = 2**20
_MOST_WORDS = 3000
_LONGEST_WORD = 100
_MOST_LINES = 200_000

# No byte below 0x40 is the second byte of a character in any of the code pages.
_WORD = re.compile(rb"[\x40-\xff]+")

START_BYTES = 2**15
"""A format is recognised within so many bytes."""


class Encoding(NamedTuple):
    """The best reading of a text. There is a `question` if another one is as likely, or if none makes sense."""

    name: str
    notes: tuple[str, ...] = ()
    question: str | None = None


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    """A stray byte in UTF-8 most often comes from a Western code page."""
    assert isinstance(error, UnicodeDecodeError)
    stray = error.object[error.start : error.end]
    return stray.decode("cp1252", "replace") if error.encoding == "utf-8" else "\ufffd", error.end


codecs.register_error(STRAY_BYTES, _stray_bytes)


def detect(path: Path, stated: str | None) -> Encoding:
    """Goes by a byte-order mark, then by what is `stated`, and then by the words that are not ASCII.

    Open the file with the error handler `STRAY_BYTES`. Raises `BadFile` if it is not text.
    """
    with path.open("rb") as file:
        head = file.read(_BLOCK_BYTES)
    if wide := _wide_encoding(head):
        return Encoding(wide)
    if head.rstrip(b"\0").count(0) > 2 + len(head) / 1000 or head.startswith((b"%PDF", b"\x1f\x8b")):
        raise BadFile("This is neither text nor an xlsx workbook. Export the record as CSV or text.")
    if head.startswith(codecs.BOM_UTF8):
        stated = "utf-8"
    if stated and stated != "utf-16":
        return _with_strays(stated, _words(path, stated))
    strays = _words(path, "utf-8")
    if not strays:
        return Encoding("utf-8")
    words = _words(path)
    if _is_mostly_utf8(words):
        return _with_strays("utf-8", strays)
    return _code_page(words)


def _wide_encoding(head: bytes) -> str | None:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        high_bytes = head[offset:400:2]
        low_bytes = head[1 - offset : 400 : 2]
        if high_bytes.count(0) > max(0.8 * len(high_bytes), 2 * low_bytes.count(0)):
            return name
    return None


def _blocks(path: Path) -> Iterator[bytes]:
    """Gives the searched part of the file in blocks of whole lines. Those that are all ASCII are passed over."""
    with path.open("rb") as file:
        rest = b""
        while file.tell() < SEARCHED_BYTES and (block := file.read(_BLOCK_BYTES)):
            if block.isascii() and rest.isascii():
                rest = block[-_LONGEST_WORD:]
                continue
            end = max(block.rfind(b"\n"), block.rfind(b"\r")) + 1 or len(block)
            yield rest + block[:end]
            rest = block[end:]
        if not file.read(1):
            yield rest


def _words(path: Path, invalid_in: str = "ascii") -> list[bytes]:
    """Lists the different words that are not valid in an encoding, in the order of the file."""
    found: dict[bytes, None] = {}
    lines_seen = 0
    for block in _blocks(path):
        if block.isascii() or _is_valid(block, invalid_in):
            continue
        lines = [line for line in block.splitlines() if not line.isascii()]
        lines_seen += len(lines)
        for word in dict.fromkeys(_WORD.findall(b"\n".join(lines))):
            if not _is_valid(word, invalid_in):
                found[word] = None
        if len(found) >= _MOST_WORDS or lines_seen >= _MOST_LINES:
            break
    return list(found)[:_MOST_WORDS]


def _is_valid(raw: bytes, encoding: str) -> bool:
    try:
        raw.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(words: list[bytes]) -> bool:
    """Text in a code page is valid UTF-8 only here and there, by chance, and then makes no sense."""
    valid_characters = 0
    stray_bytes = 0
    for word in words:
        text = word.decode("utf-8", "ignore")
        strays = len(word) - len(text.encode())
        stray_bytes += strays
        if strays <= 1 and code_pages.is_one_script(text):
            valid_characters += sum(not character.isascii() for character in text)
    return valid_characters >= stray_bytes


def _with_strays(name: str, strays: list[bytes]) -> Encoding:
    if not strays:
        return Encoding(name)
    words = shortened([_shown(word, name) for word in strays], 5)
    note = f"The text is read as {name}, but some bytes are not valid in it. Check these words: {words}."
    return Encoding(name, (note,))


def _code_page(words: list[bytes]) -> Encoding:
    likely = code_pages.likely(words)
    name = likely[0] if likely else code_pages.latin(words)
    if len(likely) == 1 and not code_pages.has_alternative(name, words):
        return Encoding(name)
    sample = code_pages.sample_word(name, words)
    note = (
        f"The encoding was detected as {name}, in which a word reads {_shown(sample, name)}. "
        'If that is wrong, add "encoding".'
    )
    if len(likely) == 1:
        return Encoding(name, (note,))
    readings = ", or ".join(f"{_shown(sample, page)} in {page}" for page in likely or (name, "cp850", "mac-roman"))
    advice = f'Save the file as UTF-8, or add "encoding": one of {", ".join(likely or ENCODINGS[2:])}.'
    question = Message(
        f"The encoding of the text is not clear. A word reads {readings}.", Advice(Topic.ENCODING, advice)
    )
    return Encoding(name, (note,), question)


def _shown(word: bytes, encoding: str) -> str:
    return repr(word.decode(encoding, STRAY_BYTES)[:40])


def decoded_roughly(raw: bytes) -> str:
    """Decodes a file whose keywords and numbers are ASCII. Text that is no UTF-16 or UTF-8 is taken for cp1252."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    for zeros_at, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if raw[zeros_at:40:2] == bytes(20):
            return raw.decode(encoding, "replace")
    try:
        return codecs.getincrementaldecoder("utf-8-sig")().decode(raw)
    except UnicodeDecodeError:
        return raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
