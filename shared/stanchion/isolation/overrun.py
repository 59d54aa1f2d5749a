"""Stops a calculation that takes much longer than its estimate, even if it never reports its progress.

The time is the processor time of the calculation's own thread, so a busy machine does not count against it. The time
that it spends importing a library for the first time, writing to the log or being `paused` does not count either.
"""

import ctypes
import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import TypeVar

Value = TypeVar("Value")

SECONDS = 1.0
"""The processor time of quick work. It is four times the largest quick estimate, which allows for a slow machine."""

_CLOCK_SECONDS = 20
"""Work that waits uses no processor time. It is stopped after this long."""

_LOOK_SECONDS = 0.05

_UNSTOPPABLE = ("<frozen importlib", logging.__file__)
"""The code in these files holds locks that all threads need."""

# `threading.get_ident` would do, but a server with green threads replaces it by a number that names no real thread.
_thread_id = ctypes.PYFUNCTYPE(ctypes.c_ulong)(("PyThread_get_thread_ident", ctypes.pythonapi))


class Overrun(BaseException):
    """The work is not as quick as its estimate. It is not an `Exception`, so that no calculation swallows it."""


@dataclass
class _Watch:
    """`reading` is the last value of the thread's `clock`, and `spent` is the time that has been counted."""

    clock: int
    reading: float
    give_up_at: float
    spent: float = 0.0
    is_paused: bool = False


class _Watchdog:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Forgets the watching thread, which a fork does not copy."""
        self._lock = threading.Lock()
        self._watches: dict[int, _Watch] = {}
        self._is_running = False

    def begin(self, thread_id: int) -> None:
        clock = time.pthread_getcpuclockid(thread_id) if sys.platform == "linux" else time.CLOCK_PROCESS_CPUTIME_ID
        watch = _Watch(clock, time.clock_gettime(clock), time.monotonic() + _CLOCK_SECONDS)
        with self._lock:
            if not self._is_running:
                threading.Thread(target=self._run, name="overrun", daemon=True).start()
                self._is_running = True
            self._watches[thread_id] = watch

    def end(self, thread_id: int) -> None:
        with self._lock:
            was_stopped = self._watches.pop(thread_id, None) is None
        if was_stopped:
            time.sleep(0)  # an exception that is still on its way arrives here, and not in the caller's code

    def set_paused(self, thread_id: int, is_paused: bool) -> None:
        with self._lock:
            if watch := self._watches.get(thread_id):
                watch.is_paused = is_paused
        time.sleep(0)  # as in `end`

    def _run(self) -> None:
        while True:
            time.sleep(_LOOK_SECONDS)
            if not self._watches:
                continue
            with self._lock:
                frames = sys._current_frames()
                for thread_id, watch in list(self._watches.items()):
                    if _has_overrun(watch, frames.get(thread_id)):
                        del self._watches[thread_id]
                        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread_id), ctypes.py_object(Overrun))
                del frames


_watchdog = _Watchdog()
os.register_at_fork(after_in_child=_watchdog.reset)


def watched(work: Callable[[], Value]) -> Value:
    """Runs `work` in this thread, and raises `Overrun` in the middle of it once it has used its `SECONDS`.

    The exception can come between any two lines, so the work must store nothing. Calls must not be nested.
    """
    thread_id = _thread_id()
    try:
        _watchdog.begin(thread_id)
        return work()
    finally:
        _watchdog.end(thread_id)


@contextmanager
def paused() -> Iterator[None]:
    """Keeps `Overrun` out of code that takes locks or uses the database. Calls must not be nested."""
    _watchdog.set_paused(_thread_id(), True)
    try:
        yield
    finally:
        _watchdog.set_paused(_thread_id(), False)


def _has_overrun(watch: _Watch, frame: FrameType | None) -> bool:
    reading = time.clock_gettime(watch.clock)
    used = reading - watch.reading
    watch.reading = reading
    if watch.is_paused or _is_unstoppable(frame):
        return False
    watch.spent += used
    return watch.spent > SECONDS or time.monotonic() > watch.give_up_at


def _is_unstoppable(frame: FrameType | None) -> bool:
    while frame and not frame.f_code.co_filename.startswith(_UNSTOPPABLE):
        frame = frame.f_back
    return frame is not None
