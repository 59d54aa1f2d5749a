"""One attempt at a queued job, as a worker's process makes it."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from stanchion import logs
from stanchion.jobs.broker import Broker
from stanchion.jobs.database import Unavailable
from stanchion.jobs.files import TeamFiles
from stanchion.jobs.heartbeat import Heartbeat
from stanchion.jobs.leases import Claim, Leases
from stanchion.jobs.outcome import outcome_of
from stanchion.jobs.work import Stopped, work
from stanchion.settings import Settings

logger = logging.getLogger(__name__)

_POSTPONED_SECONDS = 5
_RETRY_SECONDS = 0.5

Stored = TypeVar("Stored")


def attempt(leases: Leases, broker: Broker, settings: Settings, service: str, worker: str) -> None:
    """Run the service's job whose turn it is. Whatever goes wrong here, the reconciler finds the job again."""
    try:
        if (claim := leases.claim_next(service, worker)) is None:
            return
        _run(leases, broker, settings, claim)
        # The messages for jobs that waited for this place have been used up.
        for job in leases.held_back(claim.team_id) if claim.is_capped else ():
            broker.ring(job)
    except Unavailable as error:
        logger.warning("The worker cannot use the database, so the job waits: %s", error)


def _run(leases: Leases, broker: Broker, settings: Settings, claim: Claim) -> None:
    job_id = claim.parent_id or claim.job_id
    start = time.monotonic()
    files = TeamFiles(leases.database, settings, claim.team_id)  # its cached files stay for as long as it lives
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
        except Unavailable as error:
            logger.warning("The job cannot read its input, and is tried again later: %s", error)
            _store(leases, claim, heartbeat, lambda: leases.postpone(claim, _POSTPONED_SECONDS))
            return
        if following := _store(leases, claim, heartbeat, lambda: leases.finish(claim, outcome)):
            broker.ring(following)
        logger.info("The attempt %s", outcome.status, extra={"seconds": round(time.monotonic() - start, 4)})


def _store(leases: Leases, claim: Claim, heartbeat: Heartbeat, write: Callable[[], Stored]) -> Stored:
    """Repeat the attempt's last write for as long as an outage lasts, so that the outage costs the job nothing.

    If the database takes other writes but not this one, the attempt is given up after the time of a lease.
    """
    heartbeat.stop_clock()
    deadline = time.monotonic() + leases.seconds
    while True:
        try:
            return write()
        except Unavailable:
            if not _takes_writes(leases, claim, heartbeat.progress):
                deadline = time.monotonic() + leases.seconds
            elif time.monotonic() > deadline:
                raise
            time.sleep(_RETRY_SECONDS)


def _takes_writes(leases: Leases, claim: Claim, progress: float) -> bool:
    try:
        leases.renew(claim, progress)
    except Unavailable:
        return False
    return True
