"""One attempt at a queued job, as a worker's process makes it."""

import logging
import time

from stanchion import logs
from stanchion.jobs.broker import Broker
from stanchion.jobs.database import Unavailable
from stanchion.jobs.files import TeamFiles
from stanchion.jobs.heartbeat import Heartbeat
from stanchion.jobs.leases import Claim, Leases
from stanchion.jobs.outcome import Outcome, outcome_of
from stanchion.jobs.parts import Queued
from stanchion.jobs.work import Stopped, work
from stanchion.settings import Settings

logger = logging.getLogger(__name__)


def attempt(leases: Leases, broker: Broker, settings: Settings, service: str, worker: str) -> None:
    """Run the service's job whose turn it is. Whatever goes wrong here, the reconciler finds the job again."""
    if (claim := leases.claim_next(service, worker)) is None:
        return
    job_id, start = claim.parent_id or claim.job_id, time.monotonic()
    files = TeamFiles(leases.database, settings, claim.team_id)
    facts = {"calculation": claim.calculation, "team_id": claim.team_id, "attempt": claim.attempt}
    facts |= {"part": claim.part} if claim.parent_id else {}
    with logs.context(job_id=job_id, **facts), Heartbeat(leases, claim, settings) as heartbeat:
        if claim.released:
            broker.ring(claim.released)
        try:
            outcome = outcome_of(lambda: work(leases.database, claim, files.locate, heartbeat.report), job_id)
        except Stopped:
            logger.info("The attempt was stopped")
            return
        if following := _store(leases, claim, outcome):
            broker.ring(following)
        logger.info("The attempt %s", outcome.status, extra={"seconds": round(time.monotonic() - start, 4)})


def _store(leases: Leases, claim: Claim, outcome: Outcome) -> Queued | None:
    """A result is worth waiting for the database for as long as a lease lasts."""
    deadline = time.monotonic() + leases.seconds
    while True:
        try:
            return leases.finish(claim, outcome)
        except Unavailable:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)
