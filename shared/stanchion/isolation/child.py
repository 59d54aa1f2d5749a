"""The life of an isolated process: it limits itself, and then answers one task after another."""

import ctypes
import os
import resource
import shutil
import signal
import socket
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Protocol

import psutil

from stanchion.isolation import channel

Handler = Callable[[Any, list[IO[bytes]]], Any]
"""Takes a task and the files that came with it, and gives the reply."""

_PR_SET_PDEATHSIG = 1

_NICENESS = 5
"""Quick checks go first. A lower priority would let busy workers starve a process that holds SQLite's write lock."""

_RESERVED_BYTES = 3 * 2**29
"""Address space that libraries reserve without using it, such as the arenas and thread stacks of pyarrow and Typst."""


class Program(Protocol):
    """What the isolated processes run. It is pickled to reach them."""

    def load(self) -> None:
        """Imports what every process needs. It runs once, before they are forked, and must start no thread."""

    def start(self) -> Handler:
        """Runs in each new process."""


def serve(program: Program, connection: socket.socket, memory_bytes: int, scratch_folder: Path) -> None:
    """Answers tasks until the web process closes the connection. `scratch_folder` exists only during a task."""
    _limit_this_process(memory_bytes)
    handle = program.start()
    with suppress(EOFError, ConnectionError):
        while True:
            _answer_one(handle, connection, scratch_folder)


def _answer_one(handle: Handler, connection: socket.socket, scratch_folder: Path) -> None:
    task, descriptors = channel.receive(connection)
    try:
        with ExitStack() as stack:
            files: list[IO[bytes]] = [stack.enter_context(os.fdopen(number, "r+b")) for number in descriptors]
            stack.enter_context(_temporary_files_in(scratch_folder))
            reply = handle(task, files)
    except MemoryError:
        reply = channel.OutOfMemory()
    channel.send(connection, reply)


@contextmanager
def _temporary_files_in(folder: Path) -> Iterator[None]:
    """The template knows this folder, and removes it if this process is killed."""
    folder.mkdir(mode=0o700)
    tempfile.tempdir = str(folder)
    try:
        yield
    finally:
        shutil.rmtree(folder)


def _limit_this_process(memory_bytes: int) -> None:
    """The web process watches the memory in use. The kernel's limit stops one huge allocation between two looks."""
    os.nice(_NICENESS)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform != "linux":
        return
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")  # a machine that is out of memory ends this process first
    most = psutil.Process().memory_info().data + memory_bytes + _RESERVED_BYTES
    with suppress(ValueError):  # a lower limit is already in force
        resource.setrlimit(resource.RLIMIT_DATA, (most, most))
