"""The refusal of a file, and messages whose advice a form can reword for its own controls."""

from collections.abc import Iterable, Mapping
from enum import Enum
from typing import NamedTuple, Self

from stanchion.errors import StanchionError


class Topic(Enum):
    """What a user is asked to choose."""

    SHEET = "sheet"
    SPECIMEN = "specimen"
    COLUMNS = "columns"


class Advice(NamedTuple):
    """The `words` that tell how to answer a question in a request's JSON."""

    topic: Topic
    words: str


class Message(str):
    """Its parts, joined by spaces. It is a text, so it passes unchanged through every fault and list of errors.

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


def _joined(parts: Iterable[str | Advice], words: Mapping[Topic, str]) -> str:
    texts = [words.get(part.topic, part.words) if isinstance(part, Advice) else part for part in parts]
    return " ".join(filter(None, texts))


class BadFile(StanchionError):
    """The file cannot be read as it is. The message says where, and what to do."""
