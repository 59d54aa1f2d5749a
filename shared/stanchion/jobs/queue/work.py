"""Solves what a worker has claimed: a whole job, a chunk of a batch, a part of a calculation, or its last step."""

import orjson
import sqlalchemy as sa

from stanchion import registry, running
from stanchion.batches import chunk
from stanchion.calculation import Progress
from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import documents, jobs
from stanchion.jobs.database.tables import parts as stored
from stanchion.jobs.queue.leases import Claim
from stanchion.jobs.store import parts
from stanchion.jobs.store.outcome import Outcome
from stanchion.tables.sources import Locate

_PART = sa.select(stored.c.start, stored.c["items"], jobs.c.case_count).join_from(stored, jobs)


class Stopped(BaseException):
    """The job is no longer this worker's. It is not an `Exception`, so that no calculation swallows it."""


def work(database: Database, claim: Claim, locate: Locate, progress: Progress) -> Outcome:
    """Solves the claimed job or part."""
    if (job_id := claim.parent_id) is None:
        return Outcome.of_run(*running.solved(_prepared(database, claim, locate), progress))
    with database.read() as connection:
        plan = parts.plan_of(connection, job_id)
        part = connection.execute(_PART.where(parts.one(job_id, claim.part))).first()
    if part is None:
        return _last_step(database, claim, locate, progress)
    if plan:
        first, items, count = part
        done = chunk.run(registry.find(claim.calculation), plan, count, first, orjson.loads(items), locate, progress)
        return Outcome("succeeded", chunk=done)
    found = running.execute_part(_prepared(database, claim, locate), claim.part, progress)
    return Outcome("succeeded", result=orjson.dumps(found))


def _last_step(database: Database, claim: Claim, locate: Locate, progress: Progress) -> Outcome:
    """Combines the parts of a calculation. If parts are missing, the job has ended meanwhile."""
    query = sa.select(stored.c.outcome).where(stored.c.job_id == claim.parent_id).order_by(stored.c.part)
    with database.read() as connection:
        outcomes = connection.scalars(query).all()
    if not outcomes or len(outcomes) != claim.part:
        raise Stopped
    solved_parts = [orjson.loads(outcome) for outcome in outcomes]
    return Outcome.of_run(*running.solved(_prepared(database, claim, locate), progress, solved_parts))


def _prepared(database: Database, claim: Claim, locate: Locate) -> running.Prepared:
    query = sa.select(documents.c.request).where(documents.c.job_id == (claim.parent_id or claim.job_id))
    with database.read() as connection:
        if (request := connection.scalar(query)) is None:
            raise Stopped
    return running.prepare(registry.find(claim.calculation), orjson.loads(request), locate)
