"""Lets the threads of a process share a commit, which costs more than the writes in it."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import sqlalchemy as sa

from stanchion.jobs.database.connection import Database

Item = TypeVar("Item")


@dataclass
class _Waiting(Generic[Item]):
    item: Item
    is_woken: threading.Event = field(default_factory=threading.Event)
    is_leader: bool = False
    is_committed: bool = False


class GroupCommit(Generic[Item]):
    """One thread, the leader, writes the items of all waiting threads. If that fails, each thread writes its own."""

    def __init__(self, database: Database, write: Callable[[sa.Connection, Sequence[Item]], None]) -> None:
        self._database = database
        self._write = write
        self._lock = threading.Lock()
        self._waiting: list[_Waiting[Item]] = []
        self._has_leader = False

    def commit(self, item: Item) -> None:
        """Returns once the item is committed. It may be written twice, if the first transaction is rolled back."""
        own = _Waiting(item)
        if self._database.is_sqlite:  # SQLite has one writer. PostgreSQL groups commits by itself.
            self._join(own)
        if not own.is_committed:
            with self._database.write() as connection:
                self._write(connection, [item])

    def _join(self, own: _Waiting[Item]) -> None:
        with self._lock:
            self._waiting.append(own)
            own.is_leader = not self._has_leader
            self._has_leader = True
        if not own.is_leader:
            own.is_woken.wait()
        if own.is_leader:
            self._lead()

    def _lead(self) -> None:
        group: list[_Waiting[Item]] = []
        try:
            with self._database.write() as connection:
                group = self._take_all()
                self._write(connection, [waiting.item for waiting in group])
            for waiting in group:
                waiting.is_committed = True
        except Exception:
            group = group or self._take_all()
            if len(group) == 1:
                raise
        finally:
            with self._lock:
                self._has_leader = bool(self._waiting)
                if self._waiting:
                    self._waiting[0].is_leader = True
                    self._waiting[0].is_woken.set()
            for waiting in group:
                waiting.is_woken.set()

    def _take_all(self) -> list[_Waiting[Item]]:
        with self._lock:
            group = self._waiting
            self._waiting = []
        return group
