"""Documents and previews that are made once, in an isolated process, and then answered from the team's cache."""

import io
import logging
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import IO, Any

import orjson

from stanchion.isolation import cache
from stanchion.isolation.cache import Entry, TeamCache, code_digest
from stanchion.web import isolated
from stanchion.web.state import stores, team, team_files

logger = logging.getLogger(__name__)

FileNames = Mapping[str, str | None]
"""The names that a document shows for uploads, by their ids. An upload that has been removed has none."""


def team_cache() -> TeamCache:
    """Gives the cache of the request's team."""
    return cache.of_team(stores().settings, team().id)


def entry(subject: str, *key: object) -> Entry:
    """Names something made from a job or a file by this code. The caller has just found that subject in the store."""
    return team_cache().entry(subject, code_digest(), *key)


def document(place: Entry, write: Callable[[IO[bytes]], FileNames], *, is_bulk: bool) -> IO[bytes]:
    """Gives the document as an open file. If it is not kept, `write` makes it in an isolated process."""
    if file := _current(place):
        return file
    with place.making():
        return _current(place) or isolated.write(partial(_write_and_keep, place, write), is_bulk=is_bulk)[1]


def value(place: Entry, make: Callable[[], Any]) -> Any:
    """Gives a JSON value, which `make` computes in this process if it is not kept.

    It takes no lock, since it is for isolated processes, and those must not wait for each other.
    """
    if file := _current(place):
        with file:
            return orjson.loads(file.read())
    text = orjson.dumps(make())
    place.keep(io.BytesIO(text), {})
    return orjson.loads(text)


def _current(place: Entry) -> IO[bytes] | None:
    """Opens the entry, unless an upload that it names has been removed or stored under another name since."""
    found = place.open()
    if found is None:
        return None
    names, file = found
    if all(team_files().name_of(file_id) == name for file_id, name in names.items()):
        return file
    file.close()
    return None


def _write_and_keep(place: Entry, write: Callable[[IO[bytes]], FileNames], output: IO[bytes]) -> None:
    start = time.process_time()
    place.keep(output, write(output))
    logger.info("Made a document", extra={"processor_seconds": round(time.process_time() - start, 3)})
