"""One attempt at a queued job, as a worker's process makes it."""

import logging
import os
import threading
import time
from pathlib import Path

from stanchion.jobs.broker import Broker
from stanchion.jobs.database import Unavailable
from stanchion.jobs.files import TeamFiles
from stanchion.jobs.leases import Claim, Leases
from stanchion.jobs.outcome import Outcome, outcome_of
from stanchion.jobs.parts import Queued
from stanchion.jobs.work import Stopped, work

logger = logging.getLogger(__name__)

_BEAT_SECONDS = 0.2
_SECONDS_TO_STOP = 3


class _Heartbeat(threading.Thread):
    """Stores progress, renews the lease and notices a cancel, however long the calculation goes without a word."""

    def __init__(self, leases: Leases, claim: Claim) -> None:
        super().__init__(daemon=True)
        self._leases, self._claim = leases, claim
        self._progress, self._is_held = 0.0, True
        self.done = threading.Event()

    def report(self, share: float) -> None:
        if not self._is_held:
            raise Stopped
        self._progress = max(self._progress, min(float(share), 0.999))

    def run(self) -> None:
        stored, renew_at = 0.0, time.monotonic() + self._leases.seconds / 5
        while self._is_held and not self.done.wait(_BEAT_SECONDS):
            progress = self._progress
            try:
                if progress == stored and time.monotonic() < renew_at:
                    self._is_held = self._leases.is_held(self._claim)
                else:
                    self._is_held = self._leases.renew(self._claim, progress)
                    stored, renew_at = progress, time.monotonic() + self._leases.seconds / 5
            except Unavailable as error:
                logger.warning("Job %s goes on without the database: %s", self._claim.job_id, error)
                self.done.wait(1)
        if not self.done.wait(_SECONDS_TO_STOP):
            logger.warning("Job %s did not stop when told to, so its process ends", self._claim.job_id)
            os._exit(1)  # the pool starts another


def attempt(leases: Leases, broker: Broker, data: Path, job_id: str, worker: str) -> None:
    """Run the job if it is still queued. Whatever goes wrong here, the reconciler finds the job again."""
    if (claim := leases.claim(job_id, worker)) is None:
        return
    heartbeat, files = _Heartbeat(leases, claim), TeamFiles(leases.database, data, claim.team_id)
    heartbeat.start()
    try:
        if claim.released:
            broker.ring(claim.released)
        outcome = outcome_of(
            lambda: work(leases.database, claim, files.locate, heartbeat.report), claim.parent_id or job_id
        )
        if following := _store(leases, claim, outcome):
            broker.ring(following)
    except Stopped:
        logger.info("Job %s was cancelled or handed on", job_id)
    finally:
        heartbeat.done.set()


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
