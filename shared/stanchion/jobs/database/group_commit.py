"""Lets the threads of a process share a commit, which costs more than the writes in it."""

import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any

import sqlalchemy as sa

Write = Callable[[sa.Connection, Sequence[Any]], object]
"""Writes any number of items."""


@dataclass
class _Waiting:
    write: Write
    item: Any
    woken: SimpleQueue[None] = field(default_factory=SimpleQueue)  # lighter than an Event
    is_leader: bool = False
    is_committed: bool = False


class Together:
    """One thread at a time writes for all that wait. If that fails, each writes alone and meets its own fault."""

    def __init__(self, transaction: Callable[[], AbstractContextManager[sa.Connection]]) -> None:
        self._transaction, self._lock = transaction, threading.Lock()
        self._waiting, self._is_led = list[_Waiting](), False

    def write(self, write: Write, item: Any) -> None:
        """Returns once `item` is committed. It may be written twice, the first time in vain."""
        own = _Waiting(write, item)
        with self._lock:
            self._waiting.append(own)
            own.is_leader, self._is_led = not self._is_led, True
        if not own.is_leader:
            own.woken.get()
        if own.is_leader:
            self._lead()
        if not own.is_committed:
            with self._transaction() as connection:
                write(connection, [item])

    def _lead(self) -> None:
        group = list[_Waiting]()
        try:
            with self._transaction() as connection:
                group = self._take()
                for write in dict.fromkeys(waiting.write for waiting in group):
                    write(connection, [waiting.item for waiting in group if waiting.write is write])
            for waiting in group:
                waiting.is_committed = True
        except Exception:
            if len(group := group or self._take()) == 1:
                raise
        finally:
            with self._lock:
                self._is_led = bool(self._waiting)
                for waiting in self._waiting[:1]:
                    waiting.is_leader = True
                for waiting in (*self._waiting[:1], *group):
                    waiting.woken.put(None)

    def _take(self) -> list[_Waiting]:
        with self._lock:
            group, self._waiting = self._waiting, []
        return group
