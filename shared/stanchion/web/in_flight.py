"""Shares the threads of a web process among the teams, so that no team can hold them all.

A request has one of its team's places from when its key is accepted until its answer has been sent. One that finds
them all taken waits in line while the team's other requests keep ending, so that a burst of quick checks is served.
"""

import threading
import time
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import IO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import request
from werkzeug.wsgi import ClosingIterator, FileWrapper

from stanchion.errors import StanchionError
from stanchion.web.traffic import TRAFFIC

THREADS = 640
"""The most threads of each web process. They are started as they are needed."""

TEAM_THREADS = 512
"""This many threads may hold a team's request. The others are kept for the probes and for requests with no key."""

PATIENCE_SECONDS = 3
"""A request is refused once its team's places have been taken by the same requests for so long."""

DOCUMENT_PATIENCE_SECONDS = 60
"""A download waits longer, since it usually waits behind other documents that take seconds each."""

DOCUMENT_SPACING_SECONDS = 0.015
"""A team's downloads begin so far apart. Many at once would take the interpreter from other teams' quick checks."""


class TooManyInFlight(StanchionError):
    """The team must wait until some of its requests have ended."""


@dataclass
class _Team:
    """`line` has an event for each waiting request, which is set when the request is given a place."""

    limit: int = 0
    served: int = 0
    long_polls: int = 0
    moved_at: float = 0.0
    next_document_at: float = 0.0
    line: deque[threading.Event] = field(default_factory=deque)


class Places:
    """The places of all teams in one web process."""

    def __init__(self, threads: int = TEAM_THREADS) -> None:
        self._lock = threading.Lock()
        self._teams = defaultdict[int, _Team](_Team)
        self._free_threads = threads

    @contextmanager
    def place(self, team_id: int, limit: int, *, is_document: bool = False) -> Iterator[None]:
        """Holds one of the team's `limit` places, after waiting for it if need be. Raises `TooManyInFlight`."""
        turn = threading.Event()
        with self._lock:
            team = self._teams[team_id]
            # A team holds no more threads than it leaves free, so there are always some for the next team.
            if team.served + len(team.line) >= self._free_threads:
                raise TooManyInFlight(
                    "This team has its share of the server's requests in flight. "
                    "Send the request again when some of them have ended."
                )
            self._free_threads -= 1
            team.limit = limit
            team.line.append(turn)
            _move_up(team)
        try:
            _wait_for(turn, team, DOCUMENT_PATIENCE_SECONDS if is_document else PATIENCE_SECONDS)
            if is_document:
                self._space_out(team)
            yield
        finally:
            with self._lock:
                self._free_threads += 1
                if turn.is_set():
                    team.served -= 1
                else:
                    team.line.remove(turn)
                _move_up(team)

    @contextmanager
    def long_poll(self, team_id: int) -> Iterator[bool]:
        """Says whether a request may use its place to wait for a job. Half of a team's places may be used so."""
        with self._lock:
            team = self._teams[team_id]
            is_allowed = 2 * team.long_polls < team.limit
            if is_allowed:
                team.long_polls += 1
        try:
            yield is_allowed
        finally:
            with self._lock:
                if is_allowed:
                    team.long_polls -= 1

    def _space_out(self, team: _Team) -> None:
        with self._lock:
            moment = time.monotonic()
            start = max(moment, team.next_document_at)
            team.next_document_at = start + DOCUMENT_SPACING_SECONDS
        time.sleep(start - moment)


def _wait_for(turn: threading.Event, team: _Team, patience_seconds: float) -> None:
    while not turn.is_set():
        seconds_left = team.moved_at + patience_seconds - time.monotonic()
        if seconds_left <= 0:
            raise TooManyInFlight(
                f"This team has its limit of {team.limit:,} requests in flight. Send the request again when some "
                "of them have ended. An operator can raise the limit with `stanchion teams limit`."
            )
        turn.wait(seconds_left)


def _move_up(team: _Team) -> None:
    """Gives the free places to the requests that have waited longest."""
    while team.line and team.served < team.limit:
        team.served += 1
        team.moved_at = time.monotonic()
        team.line.popleft().set()


_HELD = "stanchion.held"
_FILE_BLOCK_BYTES = 2**18


class _LargeBlocks(FileWrapper):
    """Sends a file in large blocks, since a thread must wait for its turn again after each."""

    def __init__(self, file: IO[bytes], buffer_size: int = 0) -> None:
        super().__init__(file, _FILE_BLOCK_BYTES)


@dataclass(frozen=True)
class Holding:
    """Wraps the application. Flask's own `call_on_close` would miss the answers that are files."""

    application: WSGIApplication

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with ExitStack() as held:
            held.enter_context(TRAFFIC.busy_thread())
            environ[_HELD] = held
            environ["wsgi.file_wrapper"] = _LargeBlocks
            answer = self.application(environ, start_response)
            held.callback(getattr(answer, "close", lambda: None))
            until_sent = held.pop_all()
        return ClosingIterator(_then_release(answer, until_sent), until_sent.close)


def _then_release(answer: Iterable[bytes], held: ExitStack) -> Iterator[bytes]:
    """Releases after the last block too, since Flask's test client reads an answer without closing it."""
    with held:
        yield from answer


def hold(resource: AbstractContextManager[object]) -> None:
    """Enters the context, and leaves it when this request's answer has been sent or its client has gone."""
    held: ExitStack | None = request.environ.get(_HELD)
    if held is not None:
        held.enter_context(resource)
