"""Keeps child processes running, and leaves none behind."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from types import FrameType
from typing import Self

from stanchion.errors import SetupError

logger = logging.getLogger(__name__)

_PR_SET_PDEATHSIG = 1
_RESTART_PAUSE = 1.0


@dataclass
class Child:
    """A process and the group that it leads. Once told to stop it has `grace` seconds before it is killed.

    `on_exit` is called when the whole group is gone, with True if it was stopped on purpose.
    """

    name: str
    command: Sequence[str]
    grace: float
    keep_fds: Sequence[int] = ()
    on_exit: Callable[[bool], None] = lambda _: None
    process: subprocess.Popen[bytes] | None = None
    restart_at: float = 0.0


class Supervisor:
    """A context that stops its children, last started first, on leaving. It starts no threads, so it may fork."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        self._environment = {**os.environ, **environment}
        self._children: list[Child] = []
        self.is_stopping = False

    def __enter__(self) -> Self:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                signal.signal(number, self._stop)
        return self

    def __exit__(self, *_: object) -> None:
        for child in reversed(self._children):
            if child.process:
                child.process.terminate()
                with suppress(subprocess.TimeoutExpired):
                    child.process.wait(child.grace)
                self._bury(child, on_purpose=True)

    def start(self, child: Child) -> None:
        self._children.append(child)
        self._spawn(child)

    def wait_until(self, is_ready: Callable[[], bool], what: str, seconds: float = 120) -> None:
        """For the start, when a child that exits is an error and not something to try again."""
        deadline = time.monotonic() + seconds
        while not self.is_stopping and not is_ready():
            for child in self._children:
                if child.process and child.process.poll() is not None:
                    raise SetupError(f"The {child.name} stopped as it started; its messages are above.")
            if time.monotonic() > deadline:
                raise SetupError(f"The {what} did not answer within {seconds:g} s.")
            time.sleep(0.02)

    def run(self, chore: Callable[[], None] = lambda: None, every: float = 1.0) -> None:
        """Start again whatever dies, and do the `chore` regularly, until a signal says to stop."""
        chore_at = 0.0
        while not self.is_stopping:
            for child in self._children:
                if child.process and (code := child.process.poll()) is not None:
                    logger.warning("The %s ended with status %s and is started again", child.name, code)
                    self._bury(child, on_purpose=False)
                    child.restart_at = time.monotonic() + _RESTART_PAUSE
                if child.process is None and time.monotonic() >= child.restart_at:
                    self._spawn(child)
            if time.monotonic() >= chore_at:
                chore()
                chore_at = time.monotonic() + every
            time.sleep(0.1)

    def _stop(self, number: int, frame: FrameType | None) -> None:
        self.is_stopping = True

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

    def _bury(self, child: Child, *, on_purpose: bool) -> None:
        if child.process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.process.pid, signal.SIGKILL)
            child.process.wait()
            child.process = None
            child.on_exit(on_purpose)


def _die_with_parent() -> None:
    """Linux can take the children along even when the supervisor is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
