"""A client's socket that gives up on a body, or on an answer, that moves too slowly."""

import errno
import logging
import selectors
import socket
import struct
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from werkzeug.exceptions import RequestTimeout

logger = logging.getLogger(__name__)

LEAST_BYTES_A_SECOND = 1000

KEYLESS_THREADS = 64
"""So many threads of a web process may wait for clients that have shown no key."""

_ANSWER_PATIENCE = 2
"""An answer may stall this many times as long as a body, since buffers on the way hide a slow reader's progress."""

_LOOK_AGAIN_SECONDS = 1.0
_RESET_ON_CLOSE = struct.pack("ii", 1, 0)


class _Allowance:
    """How long the server will still wait for a client. Waiting uses it up, and each byte earns a little back.

    It never grows past its first value, so a fast start buys no long stall. The server's own work does not count.
    """

    def __init__(self, seconds: float) -> None:
        self._most = seconds
        self.seconds = seconds

    def earn(self, size: int) -> None:
        self.seconds = min(self._most, self.seconds + size / LEAST_BYTES_A_SECOND)


class PacedSocket(socket.socket):
    """Takes over an accepted socket. Its `recv` and `sendall` wait only while the client keeps the least rate."""

    def __init__(self, accepted: socket.socket, stall_seconds: float) -> None:
        super().__init__(accepted.family, accepted.type, accepted.proto, accepted.detach())
        self._stall_seconds = stall_seconds
        self.setblocking(False)
        self.begin_request()

    def setblocking(self, flag: bool) -> None:
        """Keeps the socket from blocking, whatever gunicorn asks for. `recv` and `sendall` do their own waiting."""
        super().setblocking(False)

    def begin_request(self) -> None:
        """Gives the next request its own allowances. Whoever accepts its key sets `has_key`."""
        self.has_key = False
        self._for_body = _Allowance(self._stall_seconds)
        self._for_answer = _Allowance(_ANSWER_PATIENCE * self._stall_seconds)

    def take(self, size: int) -> bytes | None:
        """Reads what has arrived, which may be nothing, without waiting. Returns None if the client has hung up."""
        try:
            return super().recv(size) or None
        except BlockingIOError:
            return b""
        except OSError:
            return None

    def recv(self, size: int, flags: int = 0) -> bytes:
        """Reads a part of the body. Raises `RequestTimeout` if the body is too slow."""
        while True:
            with suppress(BlockingIOError):
                received = super().recv(size, flags)
                self._for_body.earn(len(received))
                return received
            if not self._wait(selectors.EVENT_READ, self._for_body):
                raise RequestTimeout(
                    f"The request's body came too slowly, and nothing of it was stored. A body may stall for "
                    f"{self._stall_seconds:g} s at most, and must arrive at {LEAST_BYTES_A_SECOND} bytes a second."
                )

    def sendall(self, data: Any, flags: int = 0) -> None:
        """Sends a part of the answer. Raises `BrokenPipeError` if the client reads too slowly."""
        left = memoryview(data)
        while left:
            try:
                sent = self.send(left, flags)
            except BlockingIOError:
                if not self._wait(selectors.EVENT_WRITE, self._for_answer):
                    raise self._cut_off() from None
            else:
                self._for_answer.earn(sent)
                left = left[sent:]

    def _wait(self, event: int, allowance: _Allowance) -> bool:
        """Waits a while for the client. Returns False if the client is to be given up."""
        if allowance.seconds <= 0:
            return False
        started = time.monotonic()
        with selectors.PollSelector() as selector:
            selector.register(self, event)
            # The system reports room to write only when much is free, so the caller also tries now and then.
            seconds = min(allowance.seconds, _LOOK_AGAIN_SECONDS)
            if self.has_key:
                selector.select(seconds)
            else:
                with _keyless.waiting(self, event) as is_displaced:
                    selector.select(seconds)
                if is_displaced.is_set():
                    return False
        allowance.seconds -= time.monotonic() - started
        return True

    def _cut_off(self) -> BrokenPipeError:
        """Has the connection reset when it is closed, which frees what the system still holds of the answer."""
        logger.info("An answer was cut off, because the client did not read it")
        with suppress(OSError):
            self.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _RESET_ON_CLOSE)
        return BrokenPipeError(errno.EPIPE, "The client does not read its answer.")


class _KeylessWaits:
    """The threads that wait for clients with no key. When there are too many, the longest wait is ended.

    Refusing the newest instead would let a few stalled connections keep everybody from signing in.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waits: dict[PacedSocket, tuple[int, threading.Event]] = {}

    @contextmanager
    def waiting(self, client: PacedSocket, event: int) -> Iterator[threading.Event]:
        """Counts a wait. The event that it gives is set if a newer wait has displaced this one."""
        is_displaced = threading.Event()
        with self._lock:
            self._waits[client] = (event, is_displaced)
            if len(self._waits) > KEYLESS_THREADS:
                self._displace(next(iter(self._waits)))
        try:
            yield is_displaced
        finally:
            with self._lock:
                self._waits.pop(client, None)

    def _displace(self, client: PacedSocket) -> None:
        event, is_displaced = self._waits.pop(client)
        is_displaced.set()
        with suppress(OSError):  # Shutting the socket wakes its thread.
            client.shutdown(socket.SHUT_RD if event == selectors.EVENT_READ else socket.SHUT_RDWR)


_keyless = _KeylessWaits()
