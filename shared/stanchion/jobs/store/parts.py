"""Jobs that workers share: a batch in chunks, or a calculation in parts and a last step that combines them.

A part that is due has a row of its own among the jobs, with the same lease and recovery as any job. That row goes when
the part ends. Claiming a part makes the next one due, so a large job has one message in the queue at a time and
others' jobs take turns with it. The functions here work within their caller's transaction.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sqlalchemy as sa

from stanchion.batches import chunk
from stanchion.batches.plan import Plan
from stanchion.batches.spool import Spool
from stanchion.batches.tally import Tally
from stanchion.jobs.database.tables import jobs, new_id, now, parts, plans
from stanchion.jobs.store.outcome import Outcome
from stanchion.jobs.teams import limits
from stanchion.version import __version__


@dataclass(frozen=True)
class Queued:
    """A job or part of which the workers are to be notified."""

    job_id: str
    service: str


@dataclass(frozen=True)
class Part:
    """In a batch `start` and `size` count cases, and `block` numbers their items' JSON in the spool.

    A quick batch is `done` at once.
    """

    start: int
    size: int = 1
    block: int | None = None
    done: chunk.Chunk | None = None


@dataclass(frozen=True)
class Sharing:
    """How a new job is shared. Only a batch has a `plan` and a `spool`."""

    size: int
    parts: Sequence[Part]
    plan: str | None = None
    spool: Spool | None = None

    def items_of(self, part: Part) -> str | None:
        return None if self.spool is None or part.block is None else self.spool.block(part.block).decode()

    @property
    def stored_bytes(self) -> int:
        done = sum(part.done.size for part in self.parts if part.done)
        return len(self.plan or "") + (self.spool.size if self.spool else 0) + done


def add(connection: sa.Connection, job_id: str, sharing: Sharing) -> None:
    """Stores the plan and the parts of a new job."""
    if sharing.plan is not None:
        connection.execute(plans.insert(), {"job_id": job_id, "plan": sharing.plan})
    for number, part in enumerate(sharing.parts):
        row = {
            "job_id": job_id,
            "part": number,
            "start": part.start,
            "size": part.size,
            "items": sharing.items_of(part),
        }
        connection.execute(parts.insert(), row | (_stored(part.done) if part.done else {}))


def lock_parent(connection: sa.Connection, job_id: str) -> Any:
    """Locks and gives the row of a part's job, or gives None. Locking it before its parts prevents deadlocks."""
    parent_id = connection.scalar(sa.select(jobs.c.parent_id).where(jobs.c.id == job_id))
    return parent_id and connection.execute(sa.select(jobs).where(jobs.c.id == parent_id).with_for_update()).first()


def release(connection: sa.Connection, parent: Any, number: int) -> Queued | None:
    """Make a part due, if the job has it."""
    size = connection.scalar(sa.select(parts.c.size).where(one(parent.id, number)))
    return None if size is None else _queue(connection, parent, number, size)


def start(connection: sa.Connection, parent: Any, number: int, attempt: int) -> Queued | None:
    """Marks the job as running when one of its parts is claimed, and makes the next part due."""
    if parent.status == "queued":
        connection.execute(jobs.update().where(jobs.c.id == parent.id).values(status="running", started_at=now()))
    return release(connection, parent, number + 1) if attempt == 1 else None


def advance(connection: sa.Connection, parent: Any, done: int) -> None:
    """Stores the job's progress, which never falls, not even when a lost part starts again."""
    under_way = sa.select(sa.func.sum(jobs.c.progress * jobs.c.size)).where(jobs.c.parent_id == parent.id)
    progress = max(parent.progress, min((done + (connection.scalar(under_way) or 0)) / parent.size, 0.999))
    connection.execute(jobs.update().where(jobs.c.id == parent.id).values(progress=progress, done=done))


def end(connection: sa.Connection, parent: Any, number: int, size: int, outcome: Outcome) -> Outcome | Queued | None:
    """Stores a part's outcome. Returns the whole job's outcome if that is now known, or a last step that is now due.

    If a chunk of a batch fails, only its own cases fail.
    """
    is_batch = parent.case_count is not None
    done = parent.done + size
    if not is_batch and (outcome.error or done == parent.size):
        return outcome
    result_text, error = outcome.texts()
    found = _stored(outcome.chunk) if outcome.chunk else {"outcome": result_text, "error": error}
    connection.execute(parts.update().where(one(parent.id, number)).values(found))
    if parent.done == 0:
        connection.execute(jobs.update().where(jobs.c.id == parent.id).values(version=__version__))
    advance(connection, parent, done)
    if is_batch:
        connection.execute(
            jobs.update().where(jobs.c.id == parent.id).values(stored_bytes=jobs.c.stored_bytes + outcome.size)
        )
        limits.charge(connection, parent.team_id, outcome.size)
        return Outcome.of(_result(connection, parent)) if done == parent.size else None
    return _queue(connection, parent, done, 1) if done == parent.size - 1 else None


def close(connection: sa.Connection, parent: Any) -> None:
    """Stops the parts of a job that has ended. Only a batch keeps its parts."""
    connection.execute(jobs.delete().where(jobs.c.parent_id == parent.id))
    if parent.case_count is None:
        connection.execute(parts.delete().where(parts.c.job_id == parent.id))


def cancelled(connection: sa.Connection, job: Any) -> Outcome:
    """Gives the outcome of a cancelled job. A batch keeps its finished chunks, and has a result."""
    if job.case_count is None:
        return Outcome("cancelled")
    connection.execute(jobs.update().where(jobs.c.id == job.id).values(progress=job.done / job.size))
    return replace(Outcome.of(_result(connection, job)), status="cancelled")


def _result(connection: sa.Connection, batch: Any) -> dict[str, Any]:
    return Tally.of(tallies(connection, batch.id)).result(batch.case_count)


def tallies(connection: sa.Connection, job_id: str) -> Iterator[Tally]:
    """Gives the tally of each chunk that has ended."""
    ended = sa.select(parts.c.size, parts.c.outcome, parts.c.error).where(parts.c.job_id == job_id)
    for row in connection.execute(ended.order_by(parts.c.part)):
        if row.outcome or row.error:
            yield Tally.loads(row.outcome) if row.outcome else Tally({"errors": row.size})


def plan_of(connection: sa.Connection, job_id: str) -> Plan | None:
    text = connection.scalar(sa.select(plans.c.plan).where(plans.c.job_id == job_id))
    return None if text is None else Plan.loads(text)


def one(job_id: str, number: int) -> sa.ColumnElement[bool]:
    return (parts.c.job_id == job_id) & (parts.c.part == number)


def _stored(done: chunk.Chunk) -> dict[str, Any]:
    return {"outcome": done.tally.dumps(), "briefs": done.briefs, "inputs": done.inputs, "results": done.results}


def _queue(connection: sa.Connection, parent: Any, number: int, size: int) -> Queued:
    row = {"id": new_id(), "parent_id": parent.id, "part": number, "size": size, "status": "queued", "progress": 0.0}
    row |= {"team_id": parent.team_id, "service": parent.service, "calculation": parent.calculation}
    row |= {"version": __version__, "created_at": now(), "due_at": now(), "attempt": 0, "losses": 0}
    connection.execute(jobs.insert(), row)
    return Queued(row["id"], parent.service)
