"""Keeps child processes running, and leaves none behind."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import FrameType
from typing import Self

from stanchion.errors import SetupError

logger = logging.getLogger(__name__)

_PR_SET_PDEATHSIG = 1
_RESTART_PAUSE = 1.0
_SECONDS_TO_END_A_STEP = 1
_SECONDS_AFTER_A_CHILD = 2


class _Overdue(BaseException):
    """Ends a step that holds up the stop. It is not an `Exception`, so that no step swallows it."""


@dataclass
class Child:
    """A process and the group that it leads. Once told to stop it has `grace` seconds before it is killed.

    `on_exit` is called when the whole group is gone, with True if it was stopped on purpose. A child that
    `runs_once` is not started again. One that `stops_last` is told to stop when the others have ended.
    """

    name: str
    command: Sequence[str]
    grace: float
    keep_fds: Sequence[int] = ()
    on_exit: Callable[[bool], None] = lambda _: None
    runs_once: bool = False
    stops_last: bool = False
    process: subprocess.Popen[bytes] | None = None
    restart_at: float = 0.0


class Supervisor:
    """A context that stops its children on leaving. It starts no threads, so it may fork.

    A signal to stop gives the code within the context one second to end. After that it is interrupted, even if it
    waits for the database.
    """

    def __init__(self, environment: Mapping[str, str]) -> None:
        self._environment = {**os.environ, **environment}
        self._children: list[Child] = []
        self._may_interrupt = True
        self.is_stopping = False

    def __enter__(self) -> Self:
        signal.signal(signal.SIGALRM, self._interrupt)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                signal.signal(number, self._stop)
        return self

    def __exit__(self, _type: object, error: BaseException | None, _traceback: object) -> bool:
        self._may_interrupt = False
        self.is_stopping = True
        signal.alarm(0)
        self._end([child for child in self._children if not child.stops_last])
        self._end([child for child in self._children if child.stops_last])
        return isinstance(error, _Overdue)

    def start(self, child: Child) -> None:
        """Start a child, unless the supervisor has been told to stop."""
        if self.is_stopping:
            return
        self._children.append(child)
        try:
            self._spawn(child)
        except OSError as error:
            raise SetupError(f"Cannot start the {child.name}, {child.command[0]}: {error.strerror}.") from None

    def wait_until(self, is_ready: Callable[[], bool], what: str, seconds: float = 120) -> None:
        """For the start, when a child that exits is an error and not something to try again."""
        deadline = time.monotonic() + seconds
        while not self.is_stopping and not is_ready():
            for child in self._children:
                if child.process and (code := child.process.poll()) is not None:
                    raise SetupError(f"The {child.name} stopped as it started, with status {code}.")
            if time.monotonic() > deadline:
                raise SetupError(f"The {what} did not answer within {seconds:g} s.")
            time.sleep(0.02)

    def run(self, chore: Callable[[], None] = lambda: None, every: float = 1.0) -> None:
        """Start again whatever dies, and do the `chore` regularly, until a signal says to stop."""
        chore_at = 0.0
        while not self.is_stopping:
            for child in self._children:
                self._keep_running(child)
            if time.monotonic() >= chore_at:
                chore()
                chore_at = time.monotonic() + every
            time.sleep(0.1)

    def _end(self, children: Sequence[Child]) -> None:
        """The children get their grace at the same time."""
        running = [(child, child.process) for child in children if child.process]
        told_at = time.monotonic()
        for _, process in running:
            process.terminate()
        for child, process in sorted(running, key=lambda pair: pair[0].grace):
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(0, told_at + child.grace - time.monotonic()))
            self._bury(child)
            with self._time_limit(_SECONDS_AFTER_A_CHILD):
                child.on_exit(True)

    def _keep_running(self, child: Child) -> None:
        if child.process and (code := child.process.poll()) is not None:
            if not child.runs_once:
                logger.warning("The %s ended with status %s and is started again", child.name, code)
            self._bury(child)
            child.on_exit(False)
            child.restart_at = time.monotonic() + _RESTART_PAUSE
        if child.process is None and not child.runs_once and time.monotonic() >= child.restart_at:
            self._spawn(child)

    def _stop(self, number: int, frame: FrameType | None) -> None:
        if not self.is_stopping:
            signal.alarm(_SECONDS_TO_END_A_STEP)
        self.is_stopping = True

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        if self._may_interrupt and self.is_stopping:
            # The clean-up that the exception passes through may wait for the database too.
            signal.alarm(_SECONDS_TO_END_A_STEP)
            raise _Overdue

    @contextmanager
    def _time_limit(self, seconds: int) -> Iterator[None]:
        self._may_interrupt = True
        signal.alarm(seconds)
        try:
            yield
        except _Overdue:
            logger.warning("The stop goes on without the database, which did not answer in %s s", seconds)
        finally:
            self._may_interrupt = False
            signal.alarm(0)

    def _spawn(self, child: Child) -> None:
        # In a group of its own, a child does not see the terminal's Ctrl-C, and is stopped in its turn.
        child.process = subprocess.Popen(
            child.command,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            stdout=sys.stderr,
            pass_fds=child.keep_fds,
            start_new_session=True,
            preexec_fn=_die_with_parent,
        )

    def _bury(self, child: Child) -> None:
        if child.process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.process.pid, signal.SIGKILL)
            child.process.wait()
            child.process = None


def _die_with_parent() -> None:
    """Linux can take the children along even when the supervisor is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
