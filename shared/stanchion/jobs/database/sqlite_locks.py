"""The lock files beside an SQLite database. A lock ends when its file is closed or its process dies."""

import fcntl
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Locks:
    def __init__(self, sqlite_file: object) -> None:
        self._file = sqlite_file
        self._among_threads = threading.Lock()

    @contextmanager
    def turn_to_write(self, patience: float) -> Iterator[None]:
        """SQLite has one writer, and its busy handler sleeps long past its turn. Threads and processes queue here.

        Raises `OSError` if the turn does not come.
        """
        start = time.monotonic()
        if not self._among_threads.acquire(timeout=patience):
            raise TimeoutError("database is locked")
        try:
            with self._opened("turn") as turn, self._opened("gate") as gate:
                while not _took(turn, fcntl.LOCK_EX):
                    if (waited := time.monotonic() - start) > patience:
                        raise TimeoutError("database is locked")
                    time.sleep(0.0002 + waited / 200)
                if not _took(gate, fcntl.LOCK_SH):
                    raise TimeoutError("a backup is being restored")
                yield
        finally:
            self._among_threads.release()

    @contextmanager
    def restoring(self) -> Iterator[None]:
        """Writes are refused meanwhile: what was accepted now would be overwritten."""
        with self._opened("gate") as gate:
            fcntl.flock(gate, fcntl.LOCK_EX)
            yield

    @contextmanager
    def migrating(self) -> Iterator[None]:
        """SQLite's switch to WAL does not wait for other processes, so those that start together take turns."""
        with self._opened("lock") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    @contextmanager
    def _opened(self, suffix: str) -> Iterator[int]:
        descriptor = os.open(f"{self._file}.{suffix}", os.O_WRONLY | os.O_CREAT, 0o666)
        try:
            yield descriptor
        finally:
            os.close(descriptor)


def _took(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
