"""The refusal of a file, and messages whose advice a form can reword for its own controls."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from typing import NamedTuple, Self

from stanchion.errors import StanchionError


class BadFile(StanchionError):
    """The file cannot be read as it is. The message says where the fault is, and what to do."""


class Topic(Enum):
    """What a user is asked to choose."""

    SHEET = "sheet"
    SPECIMEN = "specimen"
    COLUMNS = "columns"
    DECIMAL = "decimal"
    ENCODING = "encoding"


class Advice(NamedTuple):
    """The `words` that tell how to answer a question in a request's JSON."""

    topic: Topic
    words: str


class Message(str):
    """A text that is joined from parts, some of which may be advice. It passes through every fault as any text does.

    A part that is a `Message` keeps its advice. Empty parts are left out.
    """

    parts: tuple[str | Advice, ...]

    def __new__(cls, *parts: str | Advice) -> Self:
        flat: list[str | Advice] = []
        for part in parts:
            flat += part.parts if isinstance(part, Message) else [part]
        message = super().__new__(cls, _joined(flat, {}))
        message.parts = tuple(flat)
        return message

    def __str__(self) -> str:
        """`str(error)` keeps the advice."""
        return self


def reworded(text: str, words: Mapping[Topic, str]) -> str:
    """Gives a text with other `words` for its advice, if it has any."""
    return _joined(text.parts, words) if isinstance(text, Message) else text


def topics_of(text: str) -> set[Topic]:
    """Gives what a text asks the user to choose."""
    return {part.topic for part in Message(text).parts if isinstance(part, Advice)}


def shortened(items: Sequence[object], most: int) -> str:
    """Lists the first `most` items for a message, and counts the others."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def counted(count: int, noun: str) -> str:
    """Writes a count with its noun, as "1 row" or "1,200 rows"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def _joined(parts: Iterable[str | Advice], words: Mapping[Topic, str]) -> str:
    texts = [words.get(part.topic, part.words) if isinstance(part, Advice) else part for part in parts]
    return " ".join(filter(None, texts))
