"""This machine's copies of the uploads in a bucket, as `<team's id>/<id>`. Many processes use them at once.

A reader has a shared lock on its file. A file is evicted only under an exclusive lock, so never while it is in use.
The locks end with their process. A file's modification time is the time at which it was last asked for.
"""

import fcntl
import os
import time
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from stanchion.jobs.uploads import content
from stanchion.jobs.uploads.content import Upload

_GRACE_SECONDS = 60
"""A file stays at least this long after it was asked for, so that another process can be told to open it."""

_IDLE_SECONDS = 86_400
"""A file that nobody asks for goes after this time, also if there is room. It may have been deleted elsewhere."""


class Cache:
    """It keeps at most `most_bytes`, unless more than that is in use."""

    def __init__(self, root: Path, most_bytes: int) -> None:
        self._root = root
        self._most_bytes = most_bytes
        self._held: dict[Path, int] = {}
        weakref.finalize(self, _close_all, self._held)

    def hold(self, upload: Upload, read: Callable[[Upload], Iterable[bytes]]) -> Path:
        """Return the path of a copy, which is not evicted while this object lives. `read` gives a missing one."""
        path = self._path(upload)
        while not self._lock(path, upload.size):
            with self._turn_to_fetch(upload):
                if not path.exists():
                    content.remove_partial_copies(upload, path.parent)
                    self.trim(room=upload.size)
                    with content.checked_copy(upload, read(upload), path.parent) as copy:
                        _link(copy, path)
        return path

    def add(self, upload: Upload, source: Path) -> None:
        """Take a file on the same disk that is known to have the upload's content."""
        path = self._path(upload)
        if not path.exists():
            self.trim(room=upload.size)
            content.make_private(path.parent)
            _link(source, path)

    def remove(self, upload: Upload) -> None:
        """Remove the copy of an upload that is being deleted."""
        self._path(upload).unlink(missing_ok=True)

    def trim(self, room: int = 0) -> None:
        """Evict the files that were asked for longest ago, until `room` more bytes fit in."""
        content.remove_abandoned(self._root)
        found = []
        for path in self._root.glob("*/" + "?" * 64):
            with suppress(FileNotFoundError):
                status = path.stat()
                found.append((status.st_mtime, status.st_size, path))
        total = room + sum(size for _, size, _ in found)
        for asked_at, size, path in sorted(found):
            if total <= self._most_bytes and asked_at > time.time() - _IDLE_SECONDS:
                return
            if _evict(path):
                total -= size

    def _path(self, upload: Upload) -> Path:
        return self._root / str(upload.team_id) / upload.id

    def _lock(self, path: Path, size: int) -> bool:
        """Lock the copy and mark it as asked for. Returns False if there is no whole copy."""
        try:
            descriptor = os.open(path, os.O_RDONLY)
        except FileNotFoundError:
            return False
        try:
            fcntl.flock(descriptor, fcntl.LOCK_SH)
            status = os.fstat(descriptor)
            if not _is_at(path, status):
                return False
            if status.st_size != size:
                path.unlink(missing_ok=True)
                return False
            os.utime(descriptor)
            earlier = self._held.get(path)
            self._held[path] = os.dup(descriptor)
            if earlier is not None:
                os.close(earlier)
            return True
        finally:
            os.close(descriptor)

    @contextmanager
    def _turn_to_fetch(self, upload: Upload) -> Iterator[None]:
        """One process fetches a file while the others wait for it. A team's files share 256 locks."""
        folder = self._path(upload).parent
        content.make_private(folder)
        with (folder / f"lock-{upload.id[:2]}").open("ab") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield


def _link(source: Path, path: Path) -> None:
    """Unlike a rename, a link never replaces a file that another process has locked."""
    os.utime(source)
    with suppress(FileExistsError):
        os.link(source, path)


def _evict(path: Path) -> bool:
    """Remove the file unless it is in use. Returns True if it is gone."""
    try:
        with path.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            status = os.fstat(file.fileno())
            if not _is_at(path, status) or status.st_mtime > time.time() - _GRACE_SECONDS:
                return False
            path.unlink()
    except BlockingIOError:
        return False
    except FileNotFoundError:
        pass
    return True


def _is_at(path: Path, opened: os.stat_result) -> bool:
    """A file can be evicted between its opening and its locking."""
    try:
        return os.path.samestat(path.stat(), opened)
    except FileNotFoundError:
        return False


def _close_all(held: dict[Path, int]) -> None:
    for descriptor in held.values():
        os.close(descriptor)
