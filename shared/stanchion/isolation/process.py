"""An isolated process as its web process sees it: something to ask, to watch and to end."""

import signal
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

import psutil

from stanchion.isolation import channel
from stanchion.isolation.errors import LimitBroken, ProcessLost

_LOOK_SECONDS = 0.05
_START_SECONDS = 120

_STALL_SECONDS = 120
"""The time limit counts processor time. A process that uses none for so long is given up."""


@dataclass(frozen=True)
class Limits:
    """What one task may use: `seconds` of processor time, in a process of at most `memory_bytes`."""

    seconds: float
    memory_bytes: int


class IsolatedProcess:
    """One thread uses it at a time. Raises `ProcessLost` unless a new process reports on the `connection`."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection
        self.last_used = time.monotonic()
        try:
            connection.settimeout(_START_SECONDS)
            pid, _ = channel.receive(connection)
            self._process = psutil.Process(pid)
        except (EOFError, OSError, TypeError, psutil.Error) as error:
            connection.close()
            raise ProcessLost(f"an isolated process did not start: {error!r}") from error

    def ask(self, task: Any, files: Sequence[IO[bytes]], limits: Limits) -> Any:
        """Gives the reply to a task. After `LimitBroken` or `ProcessLost` the process must be ended."""
        try:
            used_before = self._processor_seconds()
            channel.send(self._connection, task, [file.fileno() for file in files])
            self._watch(limits, used_before)
            reply, _ = channel.receive(self._connection)
        except (EOFError, OSError, psutil.Error) as error:
            raise ProcessLost(f"an isolated process was lost: {error!r}") from error
        # Compiled libraries abort when they are refused memory.
        if reply in (channel.OutOfMemory(), channel.Ended(-signal.SIGABRT)):
            raise LimitBroken.of_memory(limits.memory_bytes)
        if isinstance(reply, channel.Ended):
            raise ProcessLost(f"an isolated process ended with code {reply.code}")
        self.last_used = time.monotonic()
        return reply

    def is_ready(self) -> bool:
        """Tells whether it is still alive. An idle process sends nothing, so any message is the news of its end."""
        return not channel.has_message(self._connection, 0)

    def memory_bytes(self) -> int:
        """Gives its resident memory, without the files that it has mapped. A process that has ended has none."""
        try:
            memory = self._process.memory_info()
        except psutil.Error:
            return 0
        return int(memory.rss - getattr(memory, "shared", 0))

    def end(self) -> None:
        """Kills the process. Its database transaction, if any, is rolled back."""
        with suppress(psutil.Error):
            self._process.kill()
        self._connection.close()

    def _watch(self, limits: Limits, used_before: float) -> None:
        used = used_before
        active_at = time.monotonic()
        while not channel.has_message(self._connection, _LOOK_SECONDS):
            if self.memory_bytes() > limits.memory_bytes:
                raise LimitBroken.of_memory(limits.memory_bytes)
            with suppress(psutil.NoSuchProcess):  # the news of its end follows
                if (reading := self._processor_seconds()) > used:
                    used = reading
                    active_at = time.monotonic()
            if used - used_before > limits.seconds:
                raise LimitBroken.of_time(limits.seconds)
            if time.monotonic() - active_at > _STALL_SECONDS:
                raise ProcessLost(f"an isolated process did nothing for {_STALL_SECONDS} s")

    def _processor_seconds(self) -> float:
        times = self._process.cpu_times()
        return float(times.user + times.system)
