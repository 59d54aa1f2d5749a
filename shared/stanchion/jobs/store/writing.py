"""The two writes that every job has: its addition and its end."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace

import sqlalchemy as sa

from stanchion.batches.spool import LongList
from stanchion.jobs.database import Database
from stanchion.jobs.database.group_commit import GroupCommit
from stanchion.jobs.database.tables import OPEN, documents, jobs, now
from stanchion.jobs.store import counts, long_lists, parts
from stanchion.jobs.store.outcome import Outcome
from stanchion.jobs.store.parts import Queued, Sharing
from stanchion.jobs.teams import limits
from stanchion.version import __version__

_INSERT_JOB = jobs.insert()
_INSERT_DOCUMENTS = documents.insert()


@dataclass
class NewJob:
    """`row` and `texts` go into `jobs` and `documents`. Once it is written, `queued` is what to ring for."""

    row: SimpleNamespace
    texts: dict[str, str | None]
    lists: Sequence[LongList]
    sharing: Sharing | None
    queued: Queued | None = None


def add(database: Database, job: NewJob) -> None:
    """Commits a new job, together with those of other threads. Raises `OverLimit` if its team has no room for it."""
    _group_commit(database).commit(job)


@cache
def _group_commit(database: Database) -> GroupCommit[NewJob]:
    return GroupCommit(database, _insert)


def _insert(connection: sa.Connection, new: Sequence[NewJob]) -> None:
    connection.execute(_INSERT_JOB, [vars(job.row) for job in new])
    connection.execute(_INSERT_DOCUMENTS, [{"job_id": job.row.id, **job.texts} for job in new])
    sizes = Counter[int]()
    waiting = set[int]()
    for job in new:
        row = job.row
        sizes[row.team_id] += row.stored_bytes
        if job.sharing:
            long_lists.add(connection, row.id, job.lists)
            parts.add(connection, row.id, job.sharing)
        if row.ended_at is None:
            job.queued = parts.release(connection, row, 0) if job.sharing else Queued(row.id, row.service)
            waiting.add(row.team_id)
    for team_id, size in sizes.items():
        limits.admit(connection, team_id, size, waits=team_id in waiting)
    counts.count_ends(connection, [job.row for job in new if job.row.ended_at is not None])


def end(connection: sa.Connection, which: sa.ColumnElement[bool], outcome: Outcome) -> None:
    """Ends a job as succeeded, failed or cancelled. Nothing happens unless it is still open, so none ends twice."""
    values = {"status": outcome.status, "verdict": outcome.verdict, "utilisation": outcome.utilisation}
    ended = jobs.update().where(which, jobs.c.status.in_(OPEN)).values(values).returning(jobs)
    # A job whose parts were solved before and after an upgrade keeps the earlier version, and shows its corrections.
    version = sa.case((jobs.c.done > 0, jobs.c.version), else_=__version__)
    ended = ended.values(version=version, ended_at=now(), due_at=None, stored_bytes=jobs.c.stored_bytes + outcome.size)
    job = connection.execute(ended.values(progress=1.0) if outcome.status == "succeeded" else ended).first()
    if job is None:
        return
    result, error = outcome.texts()
    connection.execute(documents.update().where(documents.c.job_id == job.id).values(result=result, error=error))
    if job.size:
        parts.close(connection, job)
    limits.charge(connection, job.team_id, outcome.size)
    counts.count_ends(connection, [job])
