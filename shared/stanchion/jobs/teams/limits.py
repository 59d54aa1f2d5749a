"""What a team may use. The accounts are in SQL, so they hold across processes and machines.

In a transaction, a team's row is written after any job's, which keeps deadlocks away.
"""

import math
import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import sqlalchemy as sa

from stanchion.errors import StanchionError
from stanchion.jobs.database import Database, Unavailable
from stanchion.jobs.database.tables import OPEN, jobs, now, teams

_MINUTE = 60_000_000
_LOTS_A_MINUTE = 600
"""A process takes a team's allowance of requests in this many lots a minute. Each lot costs one write."""


@dataclass(frozen=True)
class Limits:
    """The limits of one team. `workers` counts worker processes of all services and machines; None is no cap."""

    requests_per_minute: int = 120_000
    waiting_jobs: int = 10_000
    stored_bytes: int = 500 * 2**30
    requests_in_flight: int = 64
    workers: int | None = None

    @classmethod
    def of(cls, stored: Sequence[int | None]) -> "Limits":
        """Reads a team's `COLUMNS`, in which null means the default."""
        return cls(**{name: value for name, value in zip(NAMES, stored, strict=True) if value is not None})


NAMES = [field.name for field in fields(Limits)]
COLUMNS = [teams.c[f"max_{name}"] for name in NAMES]

_CHARGE = (
    teams.update()
    .where(teams.c.id == sa.bindparam("team"))
    .values(stored_bytes=teams.c.stored_bytes + sa.bindparam("size"))
    .returning(teams.c.stored_bytes, *COLUMNS)
)


class OverLimit(StanchionError):
    def __init__(self, message: str, retry_seconds: float) -> None:
        super().__init__(f"{message} An operator can raise the limit with `stanchion teams limit`.")
        self.retry_seconds = max(1, math.ceil(retry_seconds))


def charge(connection: sa.Connection, team_id: int, size: int) -> Any:
    """Count bytes that are stored, or removed. The result of an accepted job is stored whatever the limit."""
    return connection.execute(_CHARGE, {"team": team_id, "size": size}).one()


def admit(connection: sa.Connection, team_id: int, size: int, *, waits: bool = False) -> None:
    """Count a new job or file that the transaction has just stored, or raise `OverLimit` to undo it."""
    stored_bytes, *own = charge(connection, team_id, size)
    limits = Limits.of(own)
    check_room(limits, stored_bytes)
    if waits and (connection.scalar(waiting(team_id)) or 0) > limits.waiting_jobs:
        raise OverLimit(f"This team has its limit of {limits.waiting_jobs:,} jobs queued or running.", 5)


def check_room(limits: Limits, stored_bytes: int) -> None:
    """Raises `OverLimit` if the team may not store so much."""
    if stored_bytes > limits.stored_bytes:
        limit = f"{limits.stored_bytes / 2**20:,.0f} MiB"
        raise OverLimit(f"This team would exceed the {limit} that it may store. Remove some jobs or files.", 300)


def waiting(team_id: Any) -> sa.Select[Any]:
    """Gives the query that counts a team's open jobs."""
    return sa.select(sa.func.count()).where(
        jobs.c.team_id == team_id, jobs.c.status.in_(OPEN), jobs.c.parent_id.is_(None)
    )


class Rates:
    """A team may send a minute's requests at once, and after that as fast as its limit refills.

    Its row holds the time up to which the allowance is spent. A process takes a lot at a time, and hands that out.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._left = Counter[tuple[int, int]]()  # by team and limit, so that a changed limit applies at once

    def count(self, team_id: int, limit: int, spent_until: int) -> None:
        """Counts a request, or raises `OverLimit`. `spent_until` has just been read, so a refusal writes nothing."""
        with self._lock:
            if self._left[team_id, limit]:
                self._left[team_id, limit] -= 1
                return
        lot = max(1, limit // _LOTS_A_MINUTE)
        span = lot * _MINUTE // limit
        moment = now()
        latest = moment + _MINUTE - span
        if spent_until > latest or not self._take(team_id, moment, span, latest):
            message = f"This team has used its {limit:,} requests a minute."
            raise OverLimit(message, (spent_until - latest if spent_until > latest else span) / 1e6)
        with self._lock:
            self._left[team_id, limit] += lot - 1

    def _take(self, team_id: int, moment: int, span: int, latest: int) -> bool:
        since = sa.case((teams.c.spent_until > moment, teams.c.spent_until), else_=sa.literal(moment, sa.BigInteger))
        taken = teams.update().where(teams.c.id == team_id, teams.c.spent_until <= latest)
        try:
            with self._database.write(patience=5) as connection:
                return bool(connection.execute(taken.values(spent_until=since + span)).rowcount)
        except Unavailable:
            return True  # with a full disk or a read-only database, jobs can still be read
