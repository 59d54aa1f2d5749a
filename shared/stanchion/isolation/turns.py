"""Shares a fixed number of places among teams, so that no team can take them all."""

import itertools
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from stanchion.isolation.errors import NoTurn


@dataclass(eq=False)
class _Waiter:
    team_id: int
    is_bulk: bool
    is_admitted: threading.Event = field(default_factory=threading.Event)


class Turns:
    """A free place goes to the team that holds the fewest, and among those to the one served longest ago.

    A team that already holds a place never gets the last free one. Bulk work, such as a download, leaves one more
    place free and goes after the team's other work, so that it does not hold up the team's own forms.
    """

    def __init__(self, places: int) -> None:
        self._places = places
        self._lock = threading.Lock()
        self._waiters: list[_Waiter] = []
        self._held = Counter[int]()
        self._last_turns: dict[int, int] = {}
        self._turn_numbers = itertools.count(1)

    @contextmanager
    def turn(self, team_id: int, seconds: float, *, is_bulk: bool = False) -> Iterator[None]:
        """Holds a place. Raises `NoTurn` if the team gets none within `seconds`."""
        waiter = _Waiter(team_id, is_bulk)
        with self._lock:
            self._waiters.append(waiter)
            self._admit()
        try:
            if not waiter.is_admitted.wait(seconds):
                raise NoTurn
            yield
        finally:
            with self._lock:
                if waiter.is_admitted.is_set():
                    self._held[team_id] -= 1
                else:
                    self._waiters.remove(waiter)
                self._admit()

    def waiting(self) -> int:
        """Counts the requests that wait for a place."""
        return len(self._waiters)

    def _admit(self) -> None:
        while waiter := min(filter(self._has_room, self._waiters), key=self._rank, default=None):
            self._waiters.remove(waiter)
            self._held[waiter.team_id] += 1
            self._last_turns[waiter.team_id] = next(self._turn_numbers)
            waiter.is_admitted.set()

    def _has_room(self, waiter: _Waiter) -> bool:
        kept_free = 0
        if self._held[waiter.team_id]:
            kept_free = 2 if waiter.is_bulk else 1
        return self._places - self._held.total() > kept_free

    def _rank(self, waiter: _Waiter) -> tuple[int, int, bool]:
        return self._held[waiter.team_id], self._last_turns.get(waiter.team_id, 0), waiter.is_bulk
