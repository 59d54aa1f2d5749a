"""Turns a valid request into a stored job. Nothing is acknowledged before it is committed.

A quick job is solved first and stored once, with its result. If it overruns its estimate, what was computed is
dropped, and it is stored as a queued job instead.
"""

import logging
from contextlib import nullcontext
from functools import partial

import orjson

from stanchion import running
from stanchion.batches import SUFFIX, chunk
from stanchion.batches.batch import Batch
from stanchion.batches.spool import Spool
from stanchion.batches.tally import Tally
from stanchion.errors import InvalidInput
from stanchion.isolation import light, overrun
from stanchion.jobs.database.tables import new_id
from stanchion.jobs.queue.broker import Broker
from stanchion.jobs.store.idempotency import digest_of
from stanchion.jobs.store.outcome import Outcome, outcome_of
from stanchion.jobs.store.parts import Part, Sharing
from stanchion.jobs.store.team_jobs import LIGHT_BYTES, Idempotency, Job, KeyTaken, TeamJobs
from stanchion.running import Prepared

logger = logging.getLogger(__name__)

QUICK_RESULT_BYTES = 16 * 2**20
"""A job whose results are larger as JSON is not a quick one."""

_LIGHT_SECONDS = 0.1
"""A quick job with a higher estimate is not solved in a web process."""

_INSTANT_SECONDS = 0.003
"""A job with a lower estimate ends so quickly that it takes no turn."""


def submit(jobs: TeamJobs, broker: Broker, prepared: Prepared | Batch, *, queue: bool, key: str | None) -> Job:
    """Solves a quick job here, or queues it. With an idempotency `key` that is known, it returns that job instead."""
    name = prepared.calculation.name + (SUFFIX if isinstance(prepared, Batch) else "")
    idempotency = Idempotency(key, digest_of(name, prepared.sent)) if key else None
    while True:
        if idempotency and (first := jobs.with_key(idempotency.key)):
            first_id, first_digest = first
            if first_digest != idempotency.request_digest:
                detail = "This Idempotency-Key was first sent with another request. Use a new key for a new request."
                raise InvalidInput([{"pointer": "", "detail": detail}])
            return jobs.get(first_id)
        job_id = new_id()
        outcome, sharing = _begin(prepared, not queue and prepared.is_quick, job_id, jobs.team_id)
        try:
            job, queued = jobs.add(job_id, prepared, outcome, idempotency, sharing)
        except KeyTaken:
            continue
        if queued:
            broker.ring(queued)
        return job


def _begin(
    prepared: Prepared | Batch, is_quick: bool, job_id: str, team_id: int
) -> tuple[Outcome | None, Sharing | None]:
    if is_quick:
        try:
            if isinstance(prepared, Batch):
                return overrun.watched(partial(_solve_batch, prepared))
            return _solve(prepared, job_id, team_id), None
        except overrun.Overrun:
            logger.info("A job of %s overran its estimate, and goes to a worker", prepared.calculation.name)
    if isinstance(prepared, Batch):
        return None, _chunks_of(prepared)
    count = prepared.parts
    if count <= 1:
        return None, None
    return None, Sharing(count + 1, [Part(number) for number in range(count)])  # the last step combines the parts


def _solve(prepared: Prepared, job_id: str, team_id: int) -> Outcome:
    cost = prepared.cost
    if cost > _LIGHT_SECONDS:
        light.needs_isolation()

    def solve() -> Outcome:
        return Outcome.of_run(*running.solved(prepared, lambda _: None))

    is_instant = cost <= _INSTANT_SECONDS and not prepared.tables
    with nullcontext() if is_instant else light.turn(team_id):
        outcome = outcome_of(partial(overrun.watched, solve), job_id)
    if outcome.invalid:
        raise outcome.invalid
    if outcome.size > QUICK_RESULT_BYTES:
        raise overrun.Overrun
    if outcome.size > LIGHT_BYTES:
        light.needs_isolation()
    return outcome


def _chunks_of(batch: Batch) -> Sharing:
    spool = Spool()
    parts = [Part(first, len(items), spool.add(orjson.dumps(items))) for first, items in batch.chunks()]
    return Sharing(batch.count, parts, batch.plan.dumps(), spool)


def _solve_batch(batch: Batch) -> tuple[Outcome, Sharing]:
    spool = Spool()
    parts = []
    size = 0

    def count_bytes(more: int) -> None:
        nonlocal size
        size += more
        if size > QUICK_RESULT_BYTES:
            raise overrun.Overrun

    for first, items in batch.chunks():
        done = chunk.run(
            batch.calculation, batch.plan, batch.count, first, items, batch.locate, lambda _: None, count_bytes
        )
        parts.append(Part(first, len(items), spool.add(orjson.dumps(items)), done))
    tally = Tally.of(part.done.tally for part in parts if part.done)
    return Outcome.of(tally.result(batch.count)), Sharing(batch.count, parts, batch.plan.dumps(), spool)
