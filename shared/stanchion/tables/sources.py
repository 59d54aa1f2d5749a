"""Where a request's files come from: this machine's paths, or a team's uploads on a server."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from stanchion.tables.errors import BadFile

Locate = Callable[[Mapping[str, Any]], Path]
"""Finds the file that a table's `file` or `path` names. Raises `BadFile`."""


def local(table: Mapping[str, Any]) -> Path:
    """Finds the file that a table's `path` names on this machine."""
    if "path" not in table:
        raise BadFile('A file id is valid only on a server. Give {"path": ...} here.')
    path = Path(table["path"]).expanduser()
    if not path.is_file():
        raise BadFile(f"There is no file {str(path)!r}.")
    return path


def nowhere(table: Mapping[str, Any]) -> Path:
    """Refuses every file. It applies outside `reading_from`."""
    raise BadFile("No files can be read here.")


@dataclass
class Reading:
    """The reading of one request. A faulty request is loaded twice, so `opened` keeps each table or its fault."""

    locate: Locate
    opened: dict[Any, Any] = field(default_factory=dict)


_READING: ContextVar[Reading | None] = ContextVar("tables", default=None)


@contextmanager
def reading_from(locate: Locate) -> Iterator[Reading]:
    """Makes the table fields find their files with `locate`, while a request is validated."""
    token = _READING.set(reading := Reading(locate))
    try:
        yield reading
    finally:
        _READING.reset(token)


def current() -> Reading:
    """Gives the reading of the request that is being validated."""
    return _READING.get() or Reading(nowhere)
