"""The workers' side of the job table.

A worker claims a job with a conditional UPDATE and holds it on a lease. Each later write is fenced by the attempt
that it claimed, so a message that comes twice, a cancel or a worker that was given up for lost changes nothing.
"""

import logging
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from stanchion.errors import problem
from stanchion.jobs import ending, parts
from stanchion.jobs.database import Database
from stanchion.jobs.outcome import Outcome
from stanchion.jobs.parts import Queued
from stanchion.jobs.tables import jobs, now, teams

logger = logging.getLogger(__name__)

MAX_LOSSES = 3
"""A job that has lost its worker this often is taken to be the cause, and fails."""


@dataclass(frozen=True)
class Claim:
    """The claim of a `part` of the job `parent_id` may have `released` the next part."""

    job_id: str
    attempt: int
    calculation: str = ""
    team_id: int = 0
    parent_id: str | None = None
    part: int = 0
    released: Queued | None = None

    @property
    def holds(self) -> sa.ColumnElement[bool]:
        return (jobs.c.id == self.job_id) & (jobs.c.attempt == self.attempt) & (jobs.c.status == "running")


def _open(status: str) -> sa.ColumnElement[bool]:
    """Naming `due_at` lets the query use the index that holds the open jobs alone."""
    return (jobs.c.status == status) & jobs.c.due_at.is_not(None)


def _next_in_turn() -> sa.Select[Any]:
    """The oldest queued job of the team that has the fewest running and, among such, has waited longest."""
    theirs = (jobs.c.team_id == teams.c.id) & (jobs.c.service == sa.bindparam("service"))
    oldest = sa.select(jobs.c.id).where(theirs, _open("queued")).order_by(jobs.c.id).limit(1).scalar_subquery()
    running = sa.select(sa.func.count()).where(theirs, _open("running")).scalar_subquery()
    turns = sa.select(oldest.label("id"), running.label("running"), teams.c.served_at).subquery()
    return sa.select(turns.c.id).where(turns.c.id.is_not(None)).order_by(turns.c.running, turns.c.served_at).limit(1)


_NEXT_IN_TURN = _next_in_turn()


@dataclass(frozen=True)
class Leases:
    database: Database
    seconds: float

    def claim_next(self, service: str, worker: str) -> Claim | None:
        """A message stands for one job of the service, not for a certain one. Teams take turns, whoever rang first."""
        while True:
            with self.database.read() as connection:
                job_id = connection.scalar(_NEXT_IN_TURN, {"service": service})
            if job_id is None:
                return None
            if claim := self.claim(job_id, worker):
                return claim

    def claim(self, job_id: str, worker: str) -> Claim | None:
        claimed = (
            jobs.update()
            .where(jobs.c.id == job_id, _open("queued"))
            .values(status="running", attempt=jobs.c.attempt + 1, worker=worker, started_at=now(), due_at=self._end())
            .returning(jobs.c.attempt, jobs.c.calculation, jobs.c.team_id, jobs.c.parent_id, jobs.c.part)
        )
        with self.database.write() as connection:
            parent = parts.lock_parent(connection, job_id)
            if (row := connection.execute(claimed).first()) is None:
                return None
            released = parts.start(connection, parent, row.part, row.attempt) if parent else None
            connection.execute(teams.update().where(teams.c.id == row.team_id).values(served_at=now()))
            return Claim(job_id, row.attempt, row.calculation, row.team_id, row.parent_id, row.part or 0, released)

    def is_held(self, claim: Claim) -> bool:
        with self.database.read() as connection:
            return connection.scalar(sa.select(jobs.c.id).where(claim.holds)) is not None

    def renew(self, claim: Claim, progress: float) -> bool:
        renewed = jobs.update().where(claim.holds).values(progress=progress, due_at=self._end())
        with self.database.write() as connection:
            parent = parts.lock_parent(connection, claim.job_id) if claim.parent_id else None
            if (is_held := bool(connection.execute(renewed).rowcount)) and parent:
                parts.advance(connection, parent, parent.done)
            return is_held

    def finish(self, claim: Claim, outcome: Outcome) -> Queued | None:
        """Store the outcome, if the claim still holds. Returns a step that is due now."""
        with self.database.write() as connection:
            return _finish(connection, claim.holds, claim.job_id, outcome)

    def recover(self, worker: str | None = None) -> list[Queued]:
        """Queue again the jobs whose lease has run out, or those of a `worker` that is known to be dead."""
        lost = _open("running") & (jobs.c.due_at < now() if worker is None else jobs.c.worker == worker)
        with self.database.read() as connection:
            rows = connection.execute(
                sa.select(jobs.c.id, jobs.c.parent_id, jobs.c.attempt, jobs.c.losses).where(lost)
            ).all()
        queued = []
        for row in rows:
            logger.warning("The job lost its worker", extra={"job_id": row.parent_id or row.id})
            still_lost = lost & Claim(row.id, row.attempt).holds
            with self.database.write() as connection:
                if row.losses + 1 < MAX_LOSSES:
                    queued += _requeue(connection, still_lost, losses=jobs.c.losses + 1)
                else:
                    detail = f"The worker died {MAX_LOSSES} times while running this job, so it is not tried again."
                    _finish(connection, still_lost, row.id, Outcome.failure(problem(500, "Worker lost", detail)))
        return queued

    def release(self, worker: str) -> list[Queued]:
        """Queue again the jobs of a worker that was stopped on purpose. That is not held against them."""
        with self.database.write() as connection:
            return _requeue(connection, _open("running") & (jobs.c.worker == worker))

    def waiting(self) -> dict[str, int]:
        """The number of queued jobs by service."""
        query = sa.select(jobs.c.service, sa.func.count()).where(_open("queued")).group_by(jobs.c.service)
        with self.database.read() as connection:
            return {service: count for service, count in connection.execute(query)}  # noqa: C416

    def holds_any(self, worker: str) -> bool:
        with self.database.read() as connection:
            return bool(
                connection.scalar(sa.select(jobs.c.id).where(_open("running"), jobs.c.worker == worker).limit(1))
            )

    def take_unanswered(self, service: str, most: int, seconds: float) -> list[Queued]:
        """The queued jobs that were rung for longest ago, at least `seconds`, marked as rung for now."""
        overdue = _open("queued") & (jobs.c.service == service) & (jobs.c.due_at <= now() - int(seconds * 1e6))
        with self.database.read() as connection:
            ids = connection.scalars(sa.select(jobs.c.id).where(overdue).order_by(jobs.c.due_at).limit(most)).all()
        if not ids:
            return []
        with self.database.write() as connection:
            return _requeue(connection, overdue & jobs.c.id.in_(ids))

    def _end(self) -> int:
        return now() + int(self.seconds * 1e6)


def _requeue(connection: sa.Connection, which: sa.ColumnElement[bool], **more: Any) -> list[Queued]:
    queued = jobs.update().where(which).values(status="queued", progress=0.0, started_at=None, due_at=now(), **more)
    return [Queued(*row) for row in sorted(connection.execute(queued.returning(jobs.c.id, jobs.c.service)))]


def _finish(connection: sa.Connection, held: sa.ColumnElement[bool], job_id: str, outcome: Outcome) -> Queued | None:
    if not (parent := parts.lock_parent(connection, job_id)):
        ending.end(connection, held, outcome)
    elif part := connection.execute(jobs.delete().where(held).returning(jobs.c.part, jobs.c.size)).first():
        following = parts.end(connection, parent, part.part, part.size, outcome)
        if not isinstance(following, Outcome):
            return following
        ending.end(connection, jobs.c.id == parent.id, following)
    return None
