"""Counts of HTTP requests, in memory that the web processes of one server share.

Each process writes to a page of its own and reads all pages. A process that replaces another takes over its page, so
the counts outlive it. They start from zero only with the whole web server.
"""

import ctypes
import mmap
import threading
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

BOUNDS_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300)

NO_TEAM = 0
NO_ROUTE = "none"

_ROWS = 2**15
_ROWS_WITH_A_TEAM = _ROWS * 3 // 4
_ROUTE_BYTES = 120
_METHODS = frozenset(("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"))


class Labels(NamedTuple):
    """What requests are counted by. The route is a pattern such as /v1/jobs/<job_id>, never a path."""

    team_id: int
    method: str
    route: str
    status: int


@dataclass(frozen=True)
class Count:
    """`buckets` has the number of requests for each of `BOUNDS_SECONDS`, and last that of the longer ones."""

    labels: Labels
    buckets: list[int]
    seconds: float


class _Row(ctypes.Structure):
    _fields_ = (
        ("team_id", ctypes.c_int64),
        ("method", ctypes.c_char * 8),
        ("route", ctypes.c_char * _ROUTE_BYTES),
        ("status", ctypes.c_int64),
        ("buckets", ctypes.c_int64 * (len(BOUNDS_SECONDS) + 1)),
        ("seconds", ctypes.c_double),
    )

    def labels(self) -> Labels:
        return Labels(self.team_id, self.method.decode(), self.route.decode(errors="ignore"), self.status)


class _Page(ctypes.Structure):
    _fields_ = (
        ("threads", ctypes.c_int64),
        ("busy_threads", ctypes.c_int64),
        ("rows_used", ctypes.c_int64),
        ("rows", _Row * _ROWS),
    )


def _new_page() -> _Page:
    """Makes a page that forked processes share. Only its used part takes memory."""
    return _Page.from_buffer(mmap.mmap(-1, ctypes.sizeof(_Page)))


class Traffic:
    """The counts as one process sees them. Until it is given a shared page, the process counts alone."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pages = [_new_page()]
        self._page = self._pages[0]
        self._rows: dict[Labels, _Row] = {}

    def make_pages(self, count: int) -> None:
        """Makes the pages of the web processes. The web server's master calls it before it starts any."""
        self._pages = [_new_page() for _ in range(count)]

    def reserve_page(self, threads: int) -> int | None:
        """Gives the number of a free page to a process that the master is about to start, or None if none is free."""
        for number, page in enumerate(self._pages):
            if not page.threads:
                page.threads = threads
                return number
        return None

    def use_page(self, number: int) -> None:
        """Has this process go on with the counts of that page."""
        self._page = self._pages[number]
        self._rows = {row.labels(): row for row in self._page.rows[: self._page.rows_used]}

    def release_page(self, number: int) -> None:
        """Frees the page of a process that has ended. Its counts stay."""
        self._pages[number].threads = 0
        self._pages[number].busy_threads = 0

    def count(self, labels: Labels, seconds: float) -> None:
        """Counts a request that was answered after so many seconds."""
        if labels.method not in _METHODS:
            labels = labels._replace(method="other")
        with self._lock:
            row = self._row_of(labels)
            row.buckets[bisect_left(BOUNDS_SECONDS, seconds)] += 1
            row.seconds += seconds

    @contextmanager
    def busy_thread(self) -> Iterator[None]:
        """Counts this thread as busy."""
        with self._lock:
            self._page.busy_threads += 1
        try:
            yield
        finally:
            with self._lock:
                self._page.busy_threads -= 1

    def counts(self, team_id: int | None) -> Iterator[Count]:
        """Gives the counts of all processes, for one team or for all requests. Labels can come more than once."""
        for page in self._pages:
            for row in page.rows[: page.rows_used]:
                if team_id in (None, row.team_id):
                    yield Count(row.labels(), list(row.buckets), row.seconds)

    def threads(self) -> int:
        """Gives the number of threads that all processes together may start."""
        return sum(page.threads for page in self._pages)

    def busy_threads(self) -> int:
        """Gives the number of threads that hold a request, in all processes."""
        return sum(page.busy_threads for page in self._pages)

    def _row_of(self, labels: Labels) -> _Row:
        """Finds or adds a row. As the page fills, new rows lose their team, and at last the last row takes all."""
        page = self._page
        if labels not in self._rows and page.rows_used >= _ROWS_WITH_A_TEAM:
            labels = labels._replace(team_id=NO_TEAM)
        if labels not in self._rows and page.rows_used >= _ROWS - 1:
            labels = Labels(NO_TEAM, "other", NO_ROUTE, 0)
        if labels not in self._rows:
            row = page.rows[page.rows_used]
            row.team_id = labels.team_id
            row.method = labels.method.encode()
            row.route = labels.route.encode()[:_ROUTE_BYTES]
            row.status = labels.status
            page.rows_used += 1  # Only now do other processes read the row.
            self._rows[labels] = row
        return self._rows[labels]


TRAFFIC = Traffic()
