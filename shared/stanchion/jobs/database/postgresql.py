"""What PostgreSQL needs beyond SQLAlchemy: a bound on the wait for a frozen server, and the start of a write.

Nothing here leaves state in a session, because a pooler may give each transaction a different one.
"""

import math
import select
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg.errors import ConnectionTimeout
from psycopg.waiting import Wait

_CONNECTION_OPTIONS: dict[str, Any] = {
    "autocommit": True,
    # A prepared statement belongs to one session, and PgBouncer in transaction mode does not keep us in it.
    "prepare_threshold": None,
    # These notice a lost machine. A frozen server's kernel still answers them.
    "tcp_user_timeout": 15_000,
    "keepalives_idle": 10,
    "keepalives_interval": 2,
}

# The timeout makes a machine that dies within a transaction give up its locks. Statements that are sent together
# share a transaction, so the first one, whose answer is read, speaks for it.
_BEGIN = "SHOW transaction_read_only; BEGIN; SET LOCAL idle_in_transaction_session_timeout = '30s'"
_IDLE_SESSIONS = "SELECT pid FROM pg_stat_activity WHERE state LIKE 'idle%'"


class _NoAnswer(psycopg.OperationalError):
    """The server has stopped working, but has not closed the connection."""

    def __init__(self) -> None:
        super().__init__("PostgreSQL has stopped answering.")


@dataclass(frozen=True)
class _Probe:
    """What a new connection found at one moment."""

    ended_at: float
    is_frozen: bool = False
    idle_sessions: frozenset[int] = frozenset()


class _Connection(psycopg.Connection[Any]):
    """A connection that gives up a statement when the server has stopped working on it.

    Time alone cannot tell a long statement from a frozen server. So after each spell of silence the `server` is asked
    on a second connection. A connection without a `server` gives up after the first spell.
    """

    opened_at = 0.0
    silence_seconds: float | None = None
    server: "Server | None" = None

    def wait(self, gen: Any, *args: Any, **options: Any) -> Any:
        """Wait as psycopg does. Every exchange with the server passes through this method."""
        try:
            return super().wait(self._watched(gen), *args, **options)
        except BaseException:
            if self.pgconn.transaction_status == psycopg.pq.TransactionStatus.ACTIVE:
                self.pgconn.finish()  # the answer is still owed, so the connection cannot be used again
            raise

    def _watched(self, exchange: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """Pass each step of an exchange on to psycopg once the socket is ready for it."""
        try:
            wanted = next(exchange)
            while True:
                while not self._becomes_ready(wanted, self.silence_seconds):
                    # The answer may come while the server is asked.
                    if self._is_abandoned() and not self._becomes_ready(wanted, 0):
                        raise _NoAnswer
                wanted = exchange.send((yield wanted))
        except StopIteration as end:
            return end.value

    def _becomes_ready(self, wanted: int, seconds: float | None) -> bool:
        events = select.POLLIN if wanted & Wait.R else 0
        if wanted & Wait.W:
            events |= select.POLLOUT
        poll = select.poll()
        poll.register(self.pgconn.socket, events)
        return bool(poll.poll(None if seconds is None else seconds * 1000))

    def _is_abandoned(self) -> bool:
        if self.server is None:
            return True
        probe = self.server.probe()
        # A session that is idle while we wait for it has not read our statement: it alone is frozen.
        return probe.is_frozen or self.pgconn.backend_pid in probe.idle_sessions


class Server:
    """The PostgreSQL server as one process sees it. It is frozen if a new connection gets no answer in `seconds`."""

    def __init__(self, engine: sa.Engine, seconds: float) -> None:
        self._seconds = seconds
        self._silence_seconds = seconds / 2
        from_address = engine.dialect.create_connect_args(engine.url)[1]
        self._options: dict[str, Any] = {**from_address, **_CONNECTION_OPTIONS, "connect_timeout": math.ceil(seconds)}
        self._probing = threading.Lock()
        self._last = _Probe(-math.inf)

    def connect(self, *_: object) -> psycopg.Connection[Any]:
        """Open a connection for the pool. Just after a freeze was found it fails at once, which frees the queue."""
        if self._last.is_frozen and self._is_recent():
            raise _NoAnswer
        try:
            connection = self._open(self._silence_seconds)
        except ConnectionTimeout:
            self._last = _Probe(time.monotonic(), is_frozen=True)
            raise
        connection.server = self
        return connection

    def probe(self) -> _Probe:
        """Ask the server on a new connection. Threads that ask together share the answer."""
        with self._probing:
            if not self._is_recent():
                self._last = self._ask()
            return self._last

    def _is_recent(self) -> bool:
        """A recent probe ended after the start of any silence that is long enough to ask about."""
        return time.monotonic() - self._last.ended_at < self._silence_seconds / 2

    def _ask(self) -> _Probe:
        try:
            with closing(self._open(self._seconds)) as connection:
                idle = frozenset(pid for (pid,) in connection.execute(_IDLE_SESSIONS))
        except (ConnectionTimeout, _NoAnswer):
            return _Probe(time.monotonic(), is_frozen=True)
        except psycopg.Error:
            return _Probe(time.monotonic())  # a refusal, such as "too many clients", is an answer
        return _Probe(time.monotonic(), idle_sessions=idle)

    def _open(self, silence_seconds: float) -> _Connection:
        connection = _Connection.connect(**self._options)
        connection.opened_at = time.monotonic()
        connection.silence_seconds = silence_seconds
        return connection


def begin(connection: sa.Connection) -> bool:
    """Begin a transaction, and return whether it may write."""
    return bool(connection.exec_driver_sql(_BEGIN).scalar() == "off")


def opened_at(connection: sa.Connection) -> float:
    """Return the time, by the monotonic clock, at which the pool opened this connection."""
    return _own(connection).opened_at


@contextmanager
def unwatched(connection: sa.Connection) -> Iterator[None]:
    """Let statements take any time. A migration blocks other sessions, which can fill a pooler and fail the probe."""
    own = _own(connection)
    usual = own.silence_seconds
    own.silence_seconds = None
    try:
        yield
    finally:
        own.silence_seconds = usual


def _own(connection: sa.Connection) -> _Connection:
    own = connection.connection.driver_connection
    assert isinstance(own, _Connection)
    return own
