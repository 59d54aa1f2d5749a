"""The process from which the isolated processes are forked: `python -m stanchion.isolation.template DESCRIPTOR`.

A web process has threads, so it cannot fork safely, and a new interpreter takes seconds to import the services.
The template imports them once. Its children then start at once, and share that memory.
"""

import os
import secrets
import select
import shutil
import signal
import socket
import sys
import tempfile
import traceback
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from stanchion import garbage
from stanchion.isolation import channel, child


@dataclass(frozen=True)
class _Forked:
    connection: socket.socket
    scratch_folder: Path


class _Template:
    def __init__(self, control: socket.socket) -> None:
        self._control = control
        self._children: dict[int, _Forked] = {}
        self._signals, self._signal_writer = socket.socketpair()

    def run(self) -> None:
        """Forks a child for each connection that the web process sends. All end when the web process does."""
        (program, memory_bytes), _ = channel.receive(self._control)
        program.load()
        garbage.settle()
        self._signal_writer.setblocking(False)
        signal.set_wakeup_fd(self._signal_writer.fileno())
        signal.signal(signal.SIGCHLD, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: self._control.shutdown(socket.SHUT_RDWR))
        try:
            while True:
                ready, _, _ = select.select([self._control, self._signals], [], [])
                if self._signals in ready:
                    self._signals.recv(4096)
                    self._bury(os.WNOHANG)
                if self._control in ready:
                    _, (descriptor,) = channel.receive(self._control)
                    self._fork(program, socket.socket(fileno=descriptor), memory_bytes)
        finally:
            for pid in self._children:
                os.kill(pid, signal.SIGKILL)
            self._bury(0)

    def _fork(self, program: child.Program, connection: socket.socket, memory_bytes: int) -> None:
        forked = _Forked(connection, Path(tempfile.gettempdir(), f"stanchion-isolated-{secrets.token_hex(16)}"))
        pid = os.fork()
        if pid == 0:
            self._become_child(program, forked, memory_bytes)
        self._children[pid] = forked

    def _become_child(self, program: child.Program, forked: _Forked, memory_bytes: int) -> NoReturn:
        code = 1
        try:
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            siblings = [sibling.connection for sibling in self._children.values()]
            for inherited in (self._control, self._signals, self._signal_writer, *siblings):
                inherited.close()
            channel.send(forked.connection, os.getpid())
            child.serve(program, forked.connection, memory_bytes, forked.scratch_folder)
            code = 0
        except BaseException:  # noqa: BLE001  # a child must never return into its template's loop
            traceback.print_exc()
        finally:
            os._exit(code)

    def _bury(self, wait_options: int) -> None:
        """Tells the web process how each child has ended, and removes the temporary files that it left."""
        for pid in list(self._children):
            ended_pid, status = os.waitpid(pid, wait_options)
            if ended_pid:
                forked = self._children.pop(pid)
                with forked.connection, suppress(OSError):
                    channel.send(forked.connection, channel.Ended(os.waitstatus_to_exitcode(status)))
                shutil.rmtree(forked.scratch_folder, ignore_errors=True)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the web process
    with suppress(EOFError, ConnectionError):
        _Template(socket.socket(fileno=int(sys.argv[1]))).run()
