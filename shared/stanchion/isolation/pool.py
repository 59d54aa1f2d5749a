"""The isolated processes of one web process. They start when they are needed, and are used again while warm."""

import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

from stanchion.isolation import channel
from stanchion.isolation.child import Program
from stanchion.isolation.errors import ProcessLost
from stanchion.isolation.process import IsolatedProcess, Limits
from stanchion.isolation.turns import Turns

_PATIENCE_SECONDS = 300
"""How long a task waits for its turn."""

_IDLE_SECONDS = 300
_TEND_SECONDS = 1

_KEPT_BYTES = 400 * 2**20
"""A process that is larger after a task is replaced, since Typst and Python seldom give memory back."""


class Pool:
    """Runs tasks of a `program` in at most `size` processes. Making a pool starts nothing."""

    def __init__(self, program: Program, size: int, limits: Limits, idle_seconds: float = _IDLE_SECONDS) -> None:
        self._program = program
        self._limits = limits
        self._idle_seconds = idle_seconds
        self._turns = Turns(size)
        self._lock = threading.Lock()
        self._idle: list[IsolatedProcess] = []
        self._control: socket.socket | None = None

    def run(self, team_id: int, task: Any, files: Sequence[IO[bytes]] = (), *, is_bulk: bool = False) -> Any:
        """Waits for the team's turn and gives the reply. Raises `NoTurn`, `LimitBroken` or `ProcessLost`."""
        with self._turns.turn(team_id, _PATIENCE_SECONDS, is_bulk=is_bulk):
            process = self._warm_process() or self._new_process()
            try:
                reply = process.ask(task, files, self._limits)
            except BaseException:
                process.end()
                raise
            self._put_back(process)
            return reply

    def warm(self) -> None:
        """Starts the template without waiting for it, so that the first task finds the services imported."""
        with self._lock:
            self._template()

    def close(self) -> None:
        """Ends the template and all of its processes. A later task starts them again."""
        with self._lock:
            if self._control:
                self._control.close()
            self._control = None
            while self._idle:
                self._idle.pop().end()

    def _warm_process(self) -> IsolatedProcess | None:
        with self._lock:
            while self._idle:
                process = self._idle.pop()
                if process.is_ready():
                    return process
                process.end()
        return None

    def _new_process(self) -> IsolatedProcess:
        ours, theirs = socket.socketpair()
        try:
            with theirs, self._lock:
                channel.send(self._template(), "fork", [theirs.fileno()])
        except OSError as error:
            ours.close()
            raise ProcessLost(f"an isolated process did not start: {error}") from error
        return IsolatedProcess(ours)

    def _put_back(self, process: IsolatedProcess) -> None:
        if process.memory_bytes() > min(_KEPT_BYTES, 0.75 * self._limits.memory_bytes):
            process.end()
            return
        with self._lock:
            self._idle.append(process)

    def _template(self) -> socket.socket:
        """Gives the connection to the template, which is started if it does not run. The caller holds the lock."""
        if self._control and channel.has_message(self._control, 0):  # a template sends nothing, so it has ended
            self._control.close()
            self._control = None
        if self._control is None:
            control, theirs = socket.socketpair()
            with theirs:
                template = _start_template(theirs.fileno())
            self._control = control
            threading.Thread(target=self._tend, args=(template,), name="isolation", daemon=True).start()
            channel.send(control, (self._program, self._limits.memory_bytes))
        return self._control

    def _tend(self, template: subprocess.Popen[bytes]) -> None:
        """Ends the processes that have been idle for long, for as long as their template runs."""
        while template.poll() is None:
            time.sleep(_TEND_SECONDS)
            with self._lock:
                while self._idle and time.monotonic() - self._idle[0].last_used > self._idle_seconds:
                    self._idle.pop(0).end()


def _start_template(descriptor: int) -> subprocess.Popen[bytes]:
    """It finds its modules where this process does. A server that embeds Python is not itself an interpreter."""
    is_interpreter = Path(sys.executable or "").name.startswith("python")
    python = sys.executable if is_interpreter else Path(sys.exec_prefix, "bin", "python3")
    environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [python, "-P", "-m", "stanchion.isolation.template", str(descriptor)],
        stdin=subprocess.DEVNULL,
        pass_fds=[descriptor],
        env=os.environ | environment,
    )
