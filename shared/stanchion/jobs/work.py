"""What a claim has a worker do: a whole job, a chunk of a batch, a part of a calculation, or its last step."""

from typing import Any

import orjson
import sqlalchemy as sa

from stanchion import registry, running
from stanchion.batches import chunk
from stanchion.calculation import Progress
from stanchion.jobs import parts
from stanchion.jobs.database import Database
from stanchion.jobs.leases import Claim
from stanchion.jobs.outcome import Outcome, to_json
from stanchion.jobs.tables import documents
from stanchion.jobs.tables import parts as stored
from stanchion.tables.sources import Locate


class Stopped(BaseException):
    """The job is no longer this worker's. Not an `Exception`, so that no calculation swallows it."""


def work(database: Database, claim: Claim, locate: Locate, progress: Progress) -> Outcome:
    calculation, job_id = registry.find(claim.calculation), claim.parent_id or claim.job_id
    with database.read() as connection:
        plan = part = request = found = None
        if claim.parent_id:
            plan = parts.plan_of(connection, job_id)
            own = sa.select(stored.c.start, stored.c["items"]).where(parts.one(job_id, claim.part))
            part = connection.execute(own).first()
        if plan is None:
            request = connection.scalar(sa.select(documents.c.request).where(documents.c.job_id == job_id))
        if claim.parent_id and not part:
            found = _outcomes(connection, job_id)
    if plan and part:
        done = chunk.run(calculation, plan, part.start, orjson.loads(part[1]), locate, progress)
        return Outcome("succeeded", chunk=done)
    if request is None or (found is not None and len(found) != claim.part) or found == []:
        raise Stopped
    prepared = running.prepare(calculation, orjson.loads(request), locate)
    if part:
        return Outcome("succeeded", result=to_json(running.execute_part(prepared, claim.part, progress)))
    return Outcome.of(running.execute(prepared, progress, found))


def _outcomes(connection: sa.Connection, job_id: str) -> list[Any]:
    query = sa.select(stored.c.outcome).where(stored.c.job_id == job_id).order_by(stored.c.part)
    return list(map(orjson.loads, connection.scalars(query)))
