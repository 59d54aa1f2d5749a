"""Turns a valid request into a stored job. Nothing is acknowledged before it is committed."""

import hashlib
from typing import Any

import orjson

from stanchion import running
from stanchion.errors import InvalidInput
from stanchion.jobs.broker import Broker
from stanchion.jobs.leases import Queued
from stanchion.jobs.outcome import outcome_of
from stanchion.jobs.store import Idempotency, Job, KeyTaken, TeamJobs, new_id
from stanchion.running import Prepared


def submit(jobs: TeamJobs, broker: Broker, prepared: Prepared, *, queue: bool, key: str | None) -> Job:
    """Solve a quick job here, or queue it. With an idempotency `key` that is known, return that job instead."""
    idempotency = Idempotency(key, _digest(prepared)) if key else None
    while True:
        if idempotency and (first := jobs.with_key(idempotency.key)):
            if first[1] != idempotency.request_digest:
                detail = "This Idempotency-Key was first sent with another request: use a new key for a new request."
                raise InvalidInput([{"pointer": "", "detail": detail}])
            return jobs.get(first[0])
        job_id = new_id()
        is_quick = prepared.is_quick and not queue
        outcome = outcome_of(lambda: running.execute(prepared), job_id) if is_quick else None
        if outcome and outcome.invalid:
            raise outcome.invalid
        try:
            job = jobs.add(job_id, prepared, outcome, idempotency)
        except KeyTaken:
            continue
        if outcome is None:
            broker.ring(Queued(job_id, prepared.calculation.service))
        return job


def _digest(prepared: Prepared) -> str:
    """The same for the same JSON, however it is spaced, ordered or encoded. It is stored, so it cannot change."""
    canonical = orjson.dumps(
        [prepared.calculation.name, _one_kind_of_number(prepared.sent)], option=orjson.OPT_SORT_KEYS
    )
    return hashlib.sha256(canonical).hexdigest()


def _one_kind_of_number(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _one_kind_of_number(item) for key, item in node.items()}
    if isinstance(node, list):
        return list(map(_one_kind_of_number, node))
    return int(node) if isinstance(node, float) and node.is_integer() and abs(node) < 2**63 else node
