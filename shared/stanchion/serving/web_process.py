"""A web process in which a connection has a thread only from the end of its headers to the end of its answer.

gunicorn's own threaded worker reads headers in a thread with no deadline, and closes a connection by waiting for the
client in its main loop. Here the main loop does both without waiting, so slow clients cost only their sockets.
"""

import json
import resource
import selectors
import socket
import time
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Any
from wsgiref.types import WSGIEnvironment

from gunicorn.http.body import LengthReader
from gunicorn.workers.gthread import ThreadWorker

from stanchion import garbage
from stanchion.errors import problem
from stanchion.serving.balancing import Balancer
from stanchion.settings import Settings
from stanchion.web import isolated
from stanchion.web.pacing import PacedSocket
from stanchion.web.traffic import NO_ROUTE, NO_TEAM, TRAFFIC, Labels

_MOST_CONNECTIONS = 4096
_MOST_HEAD_BYTES = 2**16
_MOST_SKIPPED_BYTES = 2**15
_HEAD_BLOCK_BYTES = 2**13
_DISCARDED_BLOCK_BYTES = 2**18
_SECONDS_WHEN_STOPPING = 1


@dataclass
class _Wait:
    """A connection without a thread. It sends its headers, or has had its last answer and `is_closing`."""

    is_closing: bool
    since: float = field(default_factory=time.monotonic)
    head: bytes = b""


class WebProcess(ThreadWorker):  # type: ignore[misc]
    """gunicorn's threaded worker, with deadlines. Its methods run in the main loop, but for `_answer`."""

    def init_process(self) -> None:
        """Sets the limits. Half of the connections may be kept alive, and a quarter may wait without a thread."""
        self._settings = Settings.from_environment()
        self._waits: dict[Any, _Wait] = {}
        self.worker_connections = _allow_open_files(2 * _MOST_CONNECTIONS) // 2
        self.max_keepalived = self.worker_connections // 2
        self._most_waits = self.worker_connections // 4
        self._balancer = Balancer(self.age)
        super().init_process()

    def run(self) -> None:
        """Serves, once the application is loaded."""
        self._application = self.wsgi  # type: ignore[has-type]
        self.wsgi = self._answer
        if self._settings.warm_up:
            isolated.warm_soon(self._application)
        garbage.settle()
        super().run()

    def notify(self) -> None:
        """Runs before each wait for events, and at least once a second."""
        super().notify()
        self._balancer.publish(self.nr_conns)

    def accept(self, listener: Any) -> None:
        """Takes a new connection, unless another web process should."""
        if self._balancer.should_accept(self.nr_conns):
            super().accept(listener)

    def enqueue_req(self, connection: Any) -> None:
        """Takes a connection that is new, or is kept alive and has begun its next request."""
        if not connection.initialized:
            connection.sock = PacedSocket(connection.sock, self._settings.stall_seconds)
            connection.init()
        connection.sock.begin_request()
        wait = _Wait(is_closing=False, head=connection.parser.unreader.take_buffered())
        if not _is_ready(wait.head):
            wait.head += connection.sock.take(_HEAD_BLOCK_BYTES) or b""
        if _is_ready(wait.head):
            self._give_thread(connection, wait.head)
        else:
            self._begin_wait(connection, wait)

    def finish_request(self, connection: Any, handled: Future[bool]) -> None:
        """Takes a connection back from its thread."""
        if not handled.cancelled() and handled.exception() is None and handled.result():
            super().finish_request(connection, handled)
        else:
            self._close_gently(connection)

    def murder_pending(self) -> None:
        """Ends the waits that are overdue, and the oldest if there are too many. It runs at least once a second."""
        seconds = self._settings.stall_seconds if self.alive else _SECONDS_WHEN_STOPPING
        while self._waits:
            connection, wait = next(iter(self._waits.items()))
            is_crowded = len(self._waits) > self._most_waits
            if not is_crowded and time.monotonic() < wait.since + seconds:
                return
            if wait.head and self.alive:
                detail = f"The request's headers came too slowly. They may take {seconds:g} s at most."
                self._refuse(connection, HTTPStatus.REQUEST_TIMEOUT, detail)
            else:
                self._end_wait(connection)
                self._close(connection)

    def _answer(self, environ: WSGIEnvironment, start_response: Any) -> Iterable[bytes]:
        """Calls the application. An answer that leaves a body unread ends its connection, and says so."""

        def start(*arguments: Any) -> Any:
            if not _has_arrived(environ["wsgi.input"]):
                start_response.__self__.force_close()
            return start_response(*arguments)

        answer: Iterable[bytes] = self._application(environ, start)
        return answer

    def _read(self, connection: Any) -> None:
        """Takes what a waiting connection has sent, and gives it a thread once its headers are whole."""
        wait = self._waits[connection]
        received = connection.sock.take(_DISCARDED_BLOCK_BYTES if wait.is_closing else _HEAD_BLOCK_BYTES)
        if received is None:
            self._end_wait(connection)
            self._close(connection)
        elif not wait.is_closing:
            wait.head += received
            if _is_ready(wait.head):
                self._end_wait(connection)
                self._give_thread(connection, wait.head)
            elif len(wait.head) > _MOST_HEAD_BYTES:
                status = HTTPStatus(431 if b"\r\n" in wait.head else 414)
                self._refuse(connection, status, f"The URL and the headers may have {_MOST_HEAD_BYTES:,} bytes in all.")

    def _give_thread(self, connection: Any, head: bytes) -> None:
        connection.parser.unreader.unread(head)
        super().enqueue_req(connection)

    def _refuse(self, connection: Any, status: HTTPStatus, detail: str) -> None:
        """Answers a connection whose headers are not whole."""
        wait = self._end_wait(connection)
        TRAFFIC.count(Labels(NO_TEAM, "other", NO_ROUTE, status.value), time.monotonic() - wait.since)
        body = json.dumps(problem(status.value, status.phrase.capitalize(), detail)) + "\n"
        lines = (
            f"HTTP/1.1 {status.value} {status.phrase}",
            "Connection: close",
            "Content-Type: application/problem+json",
            f"Content-Length: {len(body)}",
            "",
            body,
        )
        with suppress(OSError):
            connection.sock.send("\r\n".join(lines).encode())
        self._close_gently(connection)

    def _close_gently(self, connection: Any) -> None:
        """Discards what the client still sends, until it hangs up.

        Many clients send all of a body before they read. Closing on them would lose the refusal that was just sent.
        """
        try:
            connection.sock.shutdown(socket.SHUT_WR)
        except OSError:
            self._close(connection)
        else:
            connection.parser = None  # Its buffers may be large.
            self._begin_wait(connection, _Wait(is_closing=True))

    def _begin_wait(self, connection: Any, wait: _Wait) -> None:
        self._waits[connection] = wait
        self.poller.register(connection.sock, selectors.EVENT_READ, lambda _: self._read(connection))

    def _end_wait(self, connection: Any) -> _Wait:
        self.poller.unregister(connection.sock)
        return self._waits.pop(connection)

    def _close(self, connection: Any) -> None:
        self.nr_conns -= 1
        connection.close()


def _is_ready(head: bytes) -> bool:
    """Says whether gunicorn can parse the headers without waiting. It refuses a bare line feed at once."""
    return b"\r\n\r\n" in head or head.count(b"\n") != head.count(b"\r\n")


def _has_arrived(body: Any) -> bool:
    """Says whether gunicorn can skip the rest of a request's body without waiting for the client."""
    reader = body.reader
    if body.failed:
        return False
    if isinstance(reader, LengthReader):
        return bool(reader.length <= min(len(reader.unreader.buf.getvalue()), _MOST_SKIPPED_BYTES))
    return reader.parser is None  # The last chunk has been read.


def _allow_open_files(wanted: int) -> int:
    """Raises this process's limit on open files towards `wanted`, and returns how many of those it may open."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    if soft != resource.RLIM_INFINITY and soft < allowed:
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return allowed
