"""A team's documents that have been made once, in a folder of that team's own.

Nothing here is a record. The folder may be emptied at any time, and work goes on without it if it cannot be written.
"""

import fcntl
import hashlib
import importlib.util
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import IO, Any

import orjson

from stanchion.registry import GROUP
from stanchion.settings import Settings
from stanchion.version import __version__

logger = logging.getLogger(__name__)

_MOST_ENTRIES = 2000
_UNUSED_SECONDS = 7 * 86400

_FOLDER = "document-cache"
_LOCK = ".lock"
_PART = ".part"


@dataclass(frozen=True)
class TeamCache:
    """Holds at most `most_bytes`. The entry that was used longest ago is removed first."""

    folder: Path
    most_bytes: int

    def entry(self, subject: str, *key: object) -> "Entry":
        """`subject` is the id of a stored job or file. `key` is all else that decides the content, as JSON values."""
        digest = hashlib.sha256(ascii(key).encode()).hexdigest()
        return Entry(self, self.folder / f"{subject}-{digest}")

    def forget(self, *subjects: str) -> None:
        """Removes all that was made from these jobs or files."""
        prefixes = tuple(f"{subject}-" for subject in subjects)
        with suppress(OSError):
            for path in self.folder.iterdir():
                if path.name.startswith(prefixes):
                    path.unlink(missing_ok=True)

    def trim(self) -> None:
        """Removes what is over the size limit, and what has not been used for a week."""
        found = []
        with suppress(OSError):
            for path in self.folder.iterdir():
                with suppress(FileNotFoundError):
                    found.append((path.stat(), path))
        found.sort(key=lambda pair: pair[0].st_mtime_ns, reverse=True)
        size = 0
        for count, (status, path) in enumerate(found):
            size += status.st_size
            is_over_limit = (size > self.most_bytes or count >= _MOST_ENTRIES) and not path.suffix
            if is_over_limit or status.st_mtime < time.time() - _UNUSED_SECONDS:
                with suppress(OSError):
                    path.unlink()


@dataclass(frozen=True)
class Entry:
    """One document. Its file has a line of notes in JSON, and then the content."""

    cache: TeamCache
    path: Path

    def open(self) -> tuple[Any, IO[bytes]] | None:
        """Gives the notes and the file, which is at the start of the content. The caller closes the file."""
        try:
            file = self.path.open("rb")
        except OSError:
            return None
        try:
            notes = orjson.loads(file.readline())
        except (OSError, ValueError):
            file.close()
            return None
        with suppress(OSError):
            os.utime(file.fileno())
        return notes, file

    def keep(self, content: IO[bytes], notes: Any = None) -> None:
        """Stores a copy of all of `content`. A reader sees the whole entry or none, even after a power cut."""
        if content.seek(0, os.SEEK_END) > self.cache.most_bytes / 2 or not self.cache.most_bytes:
            return
        content.seek(0)
        try:
            self._make_folder()
            descriptor, part = tempfile.mkstemp(_PART, f"{self.path.name}-", self.cache.folder)
            try:
                with os.fdopen(descriptor, "wb") as file:
                    file.write(orjson.dumps(notes, option=orjson.OPT_APPEND_NEWLINE))
                    shutil.copyfileobj(content, file)
                    file.flush()
                    os.fsync(descriptor)
                Path(part).replace(self.path)
            finally:
                Path(part).unlink(missing_ok=True)
        except OSError as error:
            logger.warning("A document could not be kept: %s", error)
        self.cache.trim()

    @contextmanager
    def making(self) -> Iterator[None]:
        """Lets one thread of one process make the document, while the others wait to find it made."""
        with ExitStack() as stack:
            with suppress(OSError):
                if self.cache.most_bytes:
                    self._make_folder()
                    self._lock(stack)
            yield

    def _lock(self, stack: ExitStack) -> None:
        """The holder removes the lock's file. A waiter that wakes with a removed file tries again with a new one."""
        path = self.path.with_suffix(_LOCK)
        while True:
            with ExitStack() as attempt:
                file = attempt.enter_context(path.open("ab"))
                fcntl.flock(file, fcntl.LOCK_EX)
                if os.fstat(file.fileno()).st_nlink:
                    stack.push(attempt.pop_all())
                    stack.callback(path.unlink, missing_ok=True)
                    return

    def _make_folder(self) -> None:
        for folder in (self.cache.folder.parent, self.cache.folder):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)


@cache
def code_digest() -> str:
    """Digests the version, and the size and time of each file of Stanchion and of its services.

    It also changes when a private service is replaced without a new release of Stanchion.
    """
    packages = {"stanchion", *(entry.module.partition(".")[0] for entry in entry_points(group=GROUP))}
    digest = hashlib.sha256(__version__.encode())
    for package in sorted(packages):
        for path in sorted(_files_of(package)):
            status = path.lstat()
            digest.update(ascii((path.name, status.st_size, status.st_mtime_ns)).encode())
    return digest.hexdigest()


def _files_of(package: str) -> Iterator[Path]:
    spec = importlib.util.find_spec(package)
    if spec is None:
        return
    if spec.submodule_search_locations is None and spec.origin:
        yield Path(spec.origin)
    for root in spec.submodule_search_locations or ():
        for folder, subfolders, names in os.walk(root):
            subfolders[:] = [name for name in subfolders if name != "__pycache__"]
            yield from (Path(folder, name) for name in names)


def of_team(settings: Settings, team_id: int) -> TeamCache:
    """Gives a team's cache."""
    return TeamCache(settings.data / _FOLDER / str(team_id), settings.cache_bytes)


def clear(settings: Settings) -> None:
    """Removes the documents of all teams."""
    shutil.rmtree(settings.data / _FOLDER, ignore_errors=True)


def trim(settings: Settings) -> None:
    """Removes what has not been used for a week, also for teams that make no new documents."""
    with suppress(OSError):
        for folder in (settings.data / _FOLDER).iterdir():
            TeamCache(folder, settings.cache_bytes).trim()
