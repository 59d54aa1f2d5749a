"""The counts of jobs for the metrics. They are read from SQL, so every process gives the same figures."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import counts, jobs, now, teams

BOUNDS_MS = (10, 50, 250, 1000, 5000, 30_000, 120_000, 600_000, 3_600_000)
UNBOUNDED_MS = 2**62

_COUNT = sa.text(
    "INSERT INTO job_counts VALUES (:team_id, :calculation, :status, :verdict, :up_to_ms, 1, :seconds)"
    " ON CONFLICT (team_id, calculation, status, verdict, up_to_ms)"
    " DO UPDATE SET jobs = job_counts.jobs + 1, seconds = job_counts.seconds + excluded.seconds"
)


def count_ends(connection: sa.Connection, ended: Iterable[Any]) -> None:
    """Counts jobs in the transaction that ends them, so that each end is counted exactly once."""
    if rows := [_count_of(job) for job in ended]:
        connection.execute(_COUNT, rows)


def _count_of(job: Any) -> dict[str, Any]:
    seconds = max(job.ended_at - (job.started_at or job.ended_at), 0) / 1e6
    up_to_ms = next((bound for bound in BOUNDS_MS if 1e3 * seconds <= bound), UNBOUNDED_MS)
    outcome = {"calculation": job.calculation, "status": job.status, "verdict": job.verdict or ""}
    return {"team_id": job.team_id, **outcome, "up_to_ms": up_to_ms, "seconds": seconds}


@dataclass(frozen=True)
class Figures:
    """`open` has the number of jobs and parts, and the age in seconds of the oldest, by service and status."""

    open: dict[tuple[str, str], tuple[int, float]]
    ended: list[Any]
    stored_bytes: int


def figures(database: Database, team_id: int | None) -> Figures:
    """Gives the figures of one team, or of all teams if `team_id` is None."""

    def of(column: sa.Column[Any]) -> sa.ColumnElement[bool]:
        return sa.true() if team_id is None else column == team_id

    by_queue = jobs.c.service, jobs.c.status
    is_open = jobs.c.due_at.is_not(None), of(jobs.c.team_id)
    queues = sa.select(*by_queue, sa.func.count(), sa.func.min(jobs.c.created_at)).where(*is_open).group_by(*by_queue)
    stored = sa.select(sa.func.sum(teams.c.stored_bytes)).where(of(teams.c.id))
    with database.read() as connection:
        return Figures(
            {
                (service, status): (count, max(now() - oldest, 0) / 1e6)
                for service, status, count, oldest in connection.execute(queues)
            },
            list(connection.execute(sa.select(counts).where(of(counts.c.team_id)))),
            int(connection.scalar(stored) or 0),
        )
