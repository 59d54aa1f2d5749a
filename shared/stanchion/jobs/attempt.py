"""One attempt at a queued job, as a worker's process makes it."""

import logging
import os
import threading
import time
from pathlib import Path
from typing import Any

import orjson

from stanchion import registry, running
from stanchion.jobs.database import Unavailable
from stanchion.jobs.files import TeamFiles
from stanchion.jobs.leases import Claim, Leases
from stanchion.jobs.outcome import Outcome, outcome_of

logger = logging.getLogger(__name__)

_BEAT_SECONDS = 0.2
_SECONDS_TO_STOP = 3


class _Stopped(BaseException):
    """The job is no longer this worker's. Not an `Exception`, so that no calculation swallows it."""


class _Heartbeat(threading.Thread):
    """Stores progress, renews the lease and notices a cancel, however long the calculation goes without a word."""

    def __init__(self, leases: Leases, claim: Claim) -> None:
        super().__init__(daemon=True)
        self._leases, self._claim = leases, claim
        self._progress, self._is_held = 0.0, True
        self.done = threading.Event()

    def report(self, share: float) -> None:
        if not self._is_held:
            raise _Stopped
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


def attempt(leases: Leases, data: Path, job_id: str, worker: str) -> None:
    """Run the job if it is still queued. Whatever goes wrong here, the reconciler finds the job again."""
    if (claim := leases.claim(job_id, worker)) is None:
        return
    heartbeat = _Heartbeat(leases, claim)

    def run() -> dict[str, Any]:
        files = TeamFiles(leases.database, data, claim.team_id)
        prepared = running.prepare(registry.find(claim.calculation), orjson.loads(claim.request), files.locate)
        return running.execute(prepared, heartbeat.report)

    heartbeat.start()
    try:
        _store(leases, claim, outcome_of(run, job_id))
    except _Stopped:
        logger.info("Job %s was cancelled or handed on", job_id)
    finally:
        heartbeat.done.set()


def _store(leases: Leases, claim: Claim, outcome: Outcome) -> None:
    """A result is worth waiting for the database for as long as a lease lasts."""
    deadline = time.monotonic() + leases.seconds
    while True:
        try:
            leases.finish(claim, outcome)
            return
        except Unavailable:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)
