"""What the metrics tell. All of it is read from SQL, so every process gives the same figures."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from stanchion.jobs.database import Database
from stanchion.jobs.database.direct import Statement
from stanchion.jobs.database.tables import counts, jobs, now, teams

BOUNDS_MS = (10, 50, 250, 1000, 5000, 30_000, 120_000, 600_000, 3_600_000)
UNBOUNDED_MS = 2**62

_KEY = ("team_id", "calculation", "status", "verdict", "up_to_ms")
_COUNT = Statement(
    sa.text(
        "INSERT INTO job_counts VALUES (:team_id, :calculation, :status, :verdict, :up_to_ms, :jobs, :seconds)"
        " ON CONFLICT (team_id, calculation, status, verdict, up_to_ms)"
        " DO UPDATE SET jobs = job_counts.jobs + excluded.jobs, seconds = job_counts.seconds + excluded.seconds"
    )
)


def count_ends(connection: sa.Connection, ended: Iterable[Any]) -> None:
    """In the transaction that ends these jobs, so that each end is counted exactly once."""
    durations: dict[tuple[Any, ...], list[float]] = {}
    for job in ended:
        seconds = max(job.ended_at - (job.started_at or job.ended_at), 0) / 1e6
        up_to_ms = next((bound for bound in BOUNDS_MS if 1e3 * seconds <= bound), UNBOUNDED_MS)
        key = job.team_id, job.calculation, job.status, job.verdict or "", up_to_ms
        durations.setdefault(key, []).append(seconds)
    for key, times in durations.items():
        _COUNT.rows(connection, **dict(zip(_KEY, key, strict=True)), jobs=len(times), seconds=sum(times))


@dataclass(frozen=True)
class Figures:
    """`open` has the number of jobs and parts, and the age in seconds of the oldest, by service and status."""

    open: dict[tuple[str, str], tuple[int, float]]
    ended: list[Any]
    stored_bytes: int


def figures(database: Database, team_id: int | None) -> Figures:
    """Of one team, or of all."""

    def of(column: sa.Column[Any]) -> sa.ColumnElement[bool]:
        return sa.true() if team_id is None else column == team_id

    by_queue = jobs.c.service, jobs.c.status
    is_open = jobs.c.due_at.is_not(None), of(jobs.c.team_id)
    queues = sa.select(*by_queue, sa.func.count(), sa.func.min(jobs.c.created_at)).where(*is_open).group_by(*by_queue)
    stored = sa.select(sa.func.sum(teams.c.stored_bytes)).where(of(teams.c.id))
    with database.read() as connection:
        return Figures(
            {(row[0], row[1]): (row[2], max(now() - row[3], 0) / 1e6) for row in connection.execute(queues)},
            list(connection.execute(sa.select(counts).where(of(counts.c.team_id)))),
            int(connection.scalar(stored) or 0),
        )
