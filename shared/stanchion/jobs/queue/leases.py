"""The workers' side of the job table.

A worker claims a job with a conditional UPDATE and holds it on a lease. Each later write is fenced by the attempt
that it claimed, so a message that comes twice, a cancel or a worker that was given up for lost changes nothing.
"""

import logging
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from stanchion.errors import problem
from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import jobs, now, teams
from stanchion.jobs.queue.broker import Broker
from stanchion.jobs.store import parts, writing
from stanchion.jobs.store.outcome import Outcome
from stanchion.jobs.store.parts import Queued

logger = logging.getLogger(__name__)

MAX_LOSSES = 3
"""A job that has lost its worker this often is taken to be the cause, and fails."""


@dataclass(frozen=True)
class Claim:
    """The claim of a `part` of the job `parent_id` may have `released` the next part.

    `is_capped` says that the team has a cap on workers, so that other jobs may wait for this one's place.
    """

    job_id: str
    attempt: int
    calculation: str = ""
    team_id: int = 0
    parent_id: str | None = None
    part: int = 0
    released: Queued | None = None
    is_capped: bool = False

    @property
    def holds(self) -> sa.ColumnElement[bool]:
        return (jobs.c.id == self.job_id) & (jobs.c.attempt == self.attempt) & (jobs.c.status == "running")


def _open(status: str) -> sa.ColumnElement[bool]:
    """Naming `due_at` lets the query use the index that holds the open jobs alone."""
    return (jobs.c.status == status) & jobs.c.due_at.is_not(None)


def _due() -> sa.ColumnElement[bool]:
    """Queued and not postponed. A job that was never tried is due whatever the clock of its web process said."""
    return _open("queued") & ((jobs.c.attempt == 0) | (jobs.c.due_at <= sa.bindparam("now", callable_=now)))


def _free_places() -> sa.ColumnElement[Any]:
    """How many more workers the team of the enclosing query may have. It is null for a team without a cap."""
    own = jobs.alias("own")
    is_running = (own.c.team_id == teams.c.id) & (own.c.status == "running") & own.c.due_at.is_not(None)
    running = sa.select(sa.func.count()).where(is_running).correlate(teams).scalar_subquery()
    return teams.c.max_workers - running


_HAS_PLACE = teams.c.max_workers.is_(None) | (_free_places() > 0)


def _next_in_turn() -> sa.Select[Any]:
    """The oldest queued job of the team that has the fewest running and, among such, has waited longest."""
    theirs = (jobs.c.team_id == teams.c.id) & (jobs.c.service == sa.bindparam("service"))
    oldest = sa.select(jobs.c.id).where(theirs, _due()).order_by(jobs.c.id).limit(1).scalar_subquery()
    running = sa.select(sa.func.count()).where(theirs, _open("running")).scalar_subquery()
    turns = sa.select(oldest.label("id"), running.label("running"), teams.c.served_at).where(_HAS_PLACE).subquery()
    return sa.select(turns.c.id).where(turns.c.id.is_not(None)).order_by(turns.c.running, turns.c.served_at).limit(1)


def _queued_by_team() -> sa.Select[Any]:
    """For each service and team, the number of due jobs and of free places. The oldest job's row comes first."""
    queued = (
        sa.select(jobs.c.service, jobs.c.team_id, sa.func.count().label("jobs"), sa.func.min(jobs.c.id).label("oldest"))
        .where(_due())
        .group_by(jobs.c.service, jobs.c.team_id)
        .subquery()
    )
    found = sa.select(queued.c.service, queued.c.jobs, queued.c.oldest, _free_places().label("places"))
    return found.join_from(queued, teams, queued.c.team_id == teams.c.id).where(_HAS_PLACE).order_by(queued.c.oldest)


_NEXT_IN_TURN = _next_in_turn()
_QUEUED_BY_TEAM = _queued_by_team()


class _CapReached(Exception):
    """Undoes a claim that would take a team past its cap on workers."""


@dataclass(frozen=True)
class Leases:
    """Claims, renews and ends leases that last `seconds`."""

    database: Database
    seconds: float

    def claim_next(self, service: str, worker: str) -> Claim | None:
        """Takes the service's next job. Teams take turns, so it need not be the job that the message named."""
        while True:
            with self.database.read() as connection:
                job_id = connection.scalar(_NEXT_IN_TURN, {"service": service})
            if job_id is None:
                return None
            if claim := self.claim(job_id, worker):
                return claim

    def claim(self, job_id: str, worker: str) -> Claim | None:
        """Take a queued job. Return None if another worker was faster, or if its team has its cap of workers."""
        claimed = (
            jobs.update()
            .where(jobs.c.id == job_id, _open("queued"))
            .values(status="running", attempt=jobs.c.attempt + 1, worker=worker, started_at=now(), due_at=self._end())
            .returning(jobs.c.attempt, jobs.c.calculation, jobs.c.team_id, jobs.c.parent_id, jobs.c.part)
        )
        with suppress(_CapReached), self.database.write() as connection:
            parent = parts.lock_parent(connection, job_id)
            if (row := connection.execute(claimed).first()) is None:
                return None
            released = parts.start(connection, parent, row.part, row.attempt) if parent else None
            if is_capped := _take_place(connection, row.team_id):
                # The place may have become free during this transaction, and the job starts only now.
                connection.execute(jobs.update().where(jobs.c.id == job_id).values(started_at=now()))
            part = row.part or 0
            return Claim(job_id, row.attempt, row.calculation, row.team_id, row.parent_id, part, released, is_capped)
        return None

    def is_held(self, claim: Claim) -> bool:
        with self.database.read() as connection:
            return connection.scalar(sa.select(jobs.c.id).where(claim.holds)) is not None

    def renew(self, claim: Claim, progress: float) -> bool:
        """Extends the lease and stores the progress. Returns False if the claim no longer holds."""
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

    def postpone(self, claim: Claim, seconds: float) -> None:
        """Queue a job again that cannot run now. No worker takes it for `seconds`, and no loss is counted."""
        with self.database.write() as connection:
            _requeue(connection, claim.holds, due_at=now() + int(seconds * 1e6))

    def waiting(self) -> dict[str, int]:
        """By service, the number of queued jobs that a worker could take now. A team's cap holds the others back."""
        with self.database.read() as connection:
            rows = connection.execute(_QUEUED_BY_TEAM).all()
        counts = Counter[str]()
        for row in rows:
            counts[row.service] += row.jobs if row.places is None else min(row.jobs, row.places)
        return counts

    def held_back(self, team_id: int) -> list[Queued]:
        """If the team has a free place, return its oldest queued job of each service, the oldest first."""
        with self.database.read() as connection:
            rows = connection.execute(_QUEUED_BY_TEAM.where(teams.c.id == team_id))
            return [Queued(row.oldest, row.service) for row in rows]

    def holds_any(self, worker: str) -> bool:
        with self.database.read() as connection:
            return bool(
                connection.scalar(sa.select(jobs.c.id).where(_open("running"), jobs.c.worker == worker).limit(1))
            )

    def take_unanswered(self, service: str, most: int, seconds: float) -> list[Queued]:
        """Gives the queued jobs whose last message is oldest and at least `seconds` old, and marks them as sent now."""
        overdue = _open("queued") & (jobs.c.service == service) & (jobs.c.due_at <= now() - int(seconds * 1e6))
        has_place = jobs.c.team_id.in_(sa.select(teams.c.id).where(_HAS_PLACE))
        oldest = sa.select(jobs.c.id).where(overdue, has_place).order_by(jobs.c.due_at).limit(most)
        with self.database.read() as connection:
            ids = connection.scalars(oldest).all()
        if not ids:
            return []
        with self.database.write() as connection:
            return _requeue(connection, overdue & jobs.c.id.in_(ids))

    def _end(self) -> int:
        return now() + int(self.seconds * 1e6)


def _take_place(connection: sa.Connection, team_id: int) -> bool:
    """Count a claim that the transaction has just made. Return whether the team has a cap, or raise `_CapReached`.

    The update locks the team's row. So its claims pass here one at a time, and the count sees every earlier one.
    """
    team = teams.c.id == team_id
    if connection.scalar(teams.update().where(team).values(served_at=now()).returning(teams.c.max_workers)) is None:
        return False
    if connection.execute(sa.select(_free_places()).where(team)).scalar_one() < 0:
        raise _CapReached
    return True


def _requeue(connection: sa.Connection, which: sa.ColumnElement[bool], **more: Any) -> list[Queued]:
    values = {"status": "queued", "progress": 0.0, "started_at": None, "due_at": now()} | more
    queued = jobs.update().where(which).values(values)
    return [Queued(*row) for row in sorted(connection.execute(queued.returning(jobs.c.id, jobs.c.service)))]


def _finish(connection: sa.Connection, held: sa.ColumnElement[bool], job_id: str, outcome: Outcome) -> Queued | None:
    if not (parent := parts.lock_parent(connection, job_id)):
        writing.end(connection, held, outcome)
    elif part := connection.execute(jobs.delete().where(held).returning(jobs.c.part, jobs.c.size)).first():
        following = parts.end(connection, parent, part.part, part.size, outcome)
        if not isinstance(following, Outcome):
            return following
        writing.end(connection, jobs.c.id == parent.id, following)
    return None


GRACE_SECONDS = 3.0
"""A younger job may still be on its way to the broker, or from the broker to a worker."""

_MOST_AT_ONCE = 500


def reconcile(leases: Leases, broker: Broker, grace_seconds: float, *, recover: bool = True) -> set[str]:
    """Queues again what lost its worker, and sends again what lost its message. Returns the services with due jobs.

    Any number of reconcilers may run, since each change is a conditional UPDATE.
    Messages are missing only if a queue holds fewer than there are jobs that could start, so a long backlog is not
    sent over and over. The jobs that were rung for longest ago are the ones that a restarted broker forgot.
    """
    for job in leases.recover() if recover else ():
        broker.ring(job)
    waiting = leases.waiting()
    for service, queued in waiting.items():
        depth = broker.depth(service)
        if depth is None:
            break
        if depth < queued:
            for job in leases.take_unanswered(service, min(queued - depth, _MOST_AT_ONCE), grace_seconds):
                broker.ring(job)
    return set(waiting)
