"""Work that is tried in the web process, and given up there as soon as it proves to be heavy.

Code calls `needs_isolation` before it does anything heavy. It must not have stored anything by then, since the work
is started again from its beginning in an isolated process.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from stanchion.isolation import overrun

Value = TypeVar("Value")

HEAVY_LIBRARIES = frozenset({"matplotlib", "numba", "pyarrow", "python_calamine", "typst"})
"""Each of these takes long to load, or keeps much memory once it has been used."""

_IS_LIGHT = ContextVar("is_light", default=False)

_PATIENCE_SECONDS = 3
_turns: dict[int, threading.Lock] = {}


class Heavy(BaseException):
    """The work must move to an isolated process. It is not an `Exception`, so that no calculation swallows it."""


def attempt(work: Callable[[], Value]) -> Value:
    """Runs `work` in this thread. Raises `Heavy` if it needs isolation or imports one of the `HEAVY_LIBRARIES`."""
    if _ImportGuard not in sys.meta_path:
        sys.meta_path.insert(0, _ImportGuard)
    token = _IS_LIGHT.set(True)
    try:
        return work()
    finally:
        _IS_LIGHT.reset(token)


def bounded(work: Callable[[], Value]) -> Value:
    """Runs `work`, which must store nothing. Within an `attempt`, it is `Heavy` if it overruns the quick time."""
    if not _IS_LIGHT.get():
        return work()
    try:
        return overrun.watched(work)
    except overrun.Overrun:
        raise Heavy from None


@contextmanager
def turn(team_id: int) -> Iterator[None]:
    """Within an `attempt`, lets one thread of a team compute at a time. Work that waits long for that is `Heavy`.

    Python runs one thread at a time anyway. Each thread that computes makes every other request wait for it, so a
    team's burst of checks would slow down all other teams and finish no sooner.
    """
    if not _IS_LIGHT.get():
        yield
        return
    lock = _turns.setdefault(team_id, threading.Lock())
    if not lock.acquire(timeout=_PATIENCE_SECONDS):
        raise Heavy
    try:
        yield
    finally:
        lock.release()


def is_light() -> bool:
    """Tells whether this thread is within an `attempt`."""
    return _IS_LIGHT.get()


def needs_isolation() -> None:
    """Raises `Heavy` within an `attempt`, and does nothing anywhere else."""
    if _IS_LIGHT.get():
        raise Heavy


class _ImportGuard:
    """A finder that finds nothing. Python asks it before it loads any module."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name in HEAVY_LIBRARIES:
            needs_isolation()
