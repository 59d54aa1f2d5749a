"""Lets a web process leave a new connection to another process that has fewer.

Otherwise the process that wakes first takes all of a client's kept-alive connections, and the other cores stay idle.
"""

import mmap
import time

_SLOTS = 512
_PATIENCE_SECONDS = 0.005
_STALE_SECONDS = 2

# gunicorn's master makes these pages as it loads this module, so all web processes share them.
_connections = memoryview(mmap.mmap(-1, 8 * _SLOTS)).cast("d")
_seen_at = memoryview(mmap.mmap(-1, 8 * _SLOTS)).cast("d")


class Balancer:
    """One web process's part. `number` is the number that gunicorn gave the process."""

    def __init__(self, number: int) -> None:
        self._slot = number % _SLOTS
        self._waiting_since = 0.0

    def publish(self, connections: int) -> None:
        """Tells the other processes how many connections this one has."""
        _connections[self._slot] = connections
        _seen_at[self._slot] = time.monotonic()

    def should_accept(self, connections: int) -> bool:
        """Whether to take a new connection now. A process with fewer connections gets 5 ms to take it first."""
        now = time.monotonic()
        others = zip(_connections, _seen_at, strict=True)
        if connections > 1 and any(seen > now - _STALE_SECONDS and count + 1 < connections for count, seen in others):
            if now - self._waiting_since > 2 * _PATIENCE_SECONDS:
                self._waiting_since = now
            if now - self._waiting_since < _PATIENCE_SECONDS:
                time.sleep(0.0002)
                return False
        self._waiting_since = 0.0
        return True
