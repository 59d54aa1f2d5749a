"""One attempt at a queued job in a worker's process, and the thread that watches it."""

import faulthandler
import logging
import math
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import psutil

from stanchion import logs
from stanchion.errors import problem
from stanchion.jobs.database import Unavailable
from stanchion.jobs.queue.broker import Broker
from stanchion.jobs.queue.leases import Claim, Leases
from stanchion.jobs.queue.work import Stopped, work
from stanchion.jobs.store.outcome import Outcome, outcome_of
from stanchion.jobs.uploads.team_files import TeamFiles
from stanchion.settings import Settings

logger = logging.getLogger(__name__)

_BEAT_SECONDS = 0.2
_SECONDS_TO_STOP = 3
_LEAST_SILENCE_SECONDS = 60
_POSTPONED_SECONDS = 5
_RETRY_SECONDS = 0.5

Stored = TypeVar("Stored")


class Heartbeat(threading.Thread):
    """Stores the `progress`, renews the lease, notices a cancel, and ends a job that exceeds its time or memory."""

    def __init__(self, leases: Leases, claim: Claim, settings: Settings) -> None:
        super().__init__(daemon=True)
        self._leases = leases
        self._claim = claim
        self._settings = settings
        self._ids = {"job_id": claim.parent_id or claim.job_id}
        self._is_held = True
        self._deadline = time.monotonic() + settings.job_seconds
        self._done = threading.Event()
        self.progress = 0.0

    def stop_clock(self) -> None:
        """Lifts the time limit, since the wait to store an outcome does not count against it."""
        self._deadline = math.inf

    def report(self, share: float) -> None:
        """Takes the calculation's progress. Raises `Stopped` if the job is no longer this worker's."""
        if not self._is_held:
            raise Stopped
        self.progress = max(self.progress, min(float(share), 0.999))

    def __enter__(self) -> "Heartbeat":
        self._watch()
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self.join()
        faulthandler.cancel_dump_traceback_later()

    def run(self) -> None:
        stored = 0.0
        renewed_at = time.monotonic()
        is_reported = False
        while self._is_held and not self._done.wait(_BEAT_SECONDS):
            self._watch()
            progress = self.progress
            try:
                if psutil.Process().memory_info().rss > self._settings.job_memory_bytes:
                    self._end_for_memory()
                elif time.monotonic() > self._deadline:
                    cause = f"The job ran for more than {self._settings.job_seconds:g} s."
                    self._fail("Time limit", cause, "STANCHION_JOB_SECONDS")
                elif progress == stored and time.monotonic() < renewed_at + self._leases.seconds / 5:
                    self._is_held = self._leases.is_held(self._claim)
                else:
                    self._is_held = self._leases.renew(self._claim, progress)
                    stored = progress
                    renewed_at = time.monotonic()
                    is_reported = False
            except Unavailable as error:
                if not is_reported:
                    logger.warning("The job goes on without the database: %s", error, extra=self._ids)
                is_reported = True
                self._done.wait(1)
        if not self._done.wait(_SECONDS_TO_STOP):
            logger.warning("The job did not stop when told to, so its process ends", extra=self._ids)
            os._exit(1)  # the pool starts another

    def _watch(self) -> None:
        """Compiled code that never yields would silence this thread. This watchdog needs no Python to end it."""
        faulthandler.dump_traceback_later(max(3 * self._leases.seconds, _LEAST_SILENCE_SECONDS), exit=True, file=2)

    def _end_for_memory(self) -> None:
        """Ends the process to free its memory at once, even if the reason cannot be stored."""
        size = f"{self._settings.job_memory_bytes / 2**20:,.0f} MiB"
        with suppress(Unavailable):
            self._fail("Memory limit", f"The job took more than {size}.", "STANCHION_JOB_MEMORY_MB")
        os._exit(1)

    def _fail(self, title: str, cause: str, setting: str) -> None:
        detail = f"{cause} Make the request smaller, or ask an operator to raise {setting}."
        logger.warning("%s", detail, extra=self._ids)
        self._leases.finish(self._claim, Outcome.failure(problem(500, title, detail)))
        self._is_held = False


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
