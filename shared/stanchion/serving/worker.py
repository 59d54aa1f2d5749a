"""A Celery worker, and the chores that are done beside it in the supervisor."""

import logging
import secrets
import socket
import time
from collections.abc import Sequence

from stanchion.jobs.database import Database, Unavailable
from stanchion.jobs.queue import live_workers
from stanchion.jobs.queue.broker import Broker, queue_of
from stanchion.jobs.queue.leases import GRACE_SECONDS, Leases, reconcile
from stanchion.jobs.store import retention
from stanchion.jobs.uploads.retention import FileTidier
from stanchion.serving.parts import PYTHON, cores
from stanchion.serving.supervisor import Child
from stanchion.settings import Settings

logger = logging.getLogger(__name__)

_LONGEST_ROUND_SECONDS = 10


class Worker:
    """`child` is the Celery worker. The supervisor calls `look_after` about once a second."""

    def __init__(self, settings: Settings, database: Database, services: Sequence[str], processes: int | None) -> None:
        self.broker = Broker(settings)
        self._file_tidier = FileTidier(database, settings)
        self._settings = settings
        self._leases = Leases(database, settings.lease_seconds)
        self._services = services
        self._processes = processes or cores()
        self._name = f"{secrets.token_hex(6)}@{socket.gethostname()}"
        self._grace_seconds = 0.0  # at the start nothing is on its way, and an embedded broker is empty
        self._report_at = self._tidy_at = 0.0
        self._hung_seconds = settings.hung_worker_seconds
        self._outage: str | None = None
        self._steady_since = self._reconciled_at = self._well_at = time.monotonic()
        command = [*PYTHON, "celery", "--quiet", "--app=stanchion.jobs.worker", "worker", f"--hostname={self._name}"]
        command += [f"--queues={','.join(map(queue_of, services))}", f"--concurrency={self._processes}"]
        command += ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=WARNING"]
        self.child = Child("worker", command, grace=3, on_exit=self._hand_back)

    def look_after(self) -> None:
        """Does each chore once. An outage of the database is logged once."""
        for chore in (self._reconcile, self._report, self._tidy):
            try:
                chore()
            except Unavailable as error:
                if str(error) != self._outage:
                    logger.warning("The reconciler waits for the database: %s", error)
                self._outage = str(error)
                self._steady_since = self._well_at = time.monotonic()
                return
            except Exception:
                logger.exception("The reconciler failed, and tries again")
        if self._outage is not None:
            logger.info("The database can be used again")
            self._outage = None

    def _reconcile(self) -> None:
        """No lease can be renewed while the database is away, so none is judged until it has been back that long."""
        self._leases.database.check_writable()
        if (moment := time.monotonic()) - self._reconciled_at > _LONGEST_ROUND_SECONDS:
            self._steady_since = self._well_at = moment
        self._reconciled_at = moment
        is_steady = moment - self._steady_since >= self._leases.seconds
        waiting = reconcile(self._leases, self.broker, self._grace_seconds, recover=is_steady)
        self._grace_seconds = GRACE_SECONDS
        self._end_if_hung(waiting.intersection(self._services))

    def _end_if_hung(self, waiting: set[str]) -> None:
        """A worker has hung if it stays idle while the `waiting` services have both jobs and messages for it."""
        if waiting and self._leases.holds_any(self._name):
            self._well_at = time.monotonic()
            self._hung_seconds = self._settings.hung_worker_seconds
        elif not any(map(self.broker.depth, waiting)):
            self._well_at = time.monotonic()
        elif time.monotonic() - self._well_at > self._hung_seconds and self.child.process:
            logger.warning("The worker has taken no job for %g s though some wait, so it is ended", self._hung_seconds)
            self.child.process.kill()
            # On a busy machine the next worker may need longer than that to start.
            self._hung_seconds = min(2 * self._hung_seconds, 8 * self._settings.hung_worker_seconds)

    def _report(self) -> None:
        if self.child.process and time.monotonic() >= self._report_at:
            live_workers.report(self._leases.database, self._name, self._services, self._processes)
            self._report_at = time.monotonic() + live_workers.EVERY_SECONDS

    def _tidy(self) -> None:
        if time.monotonic() < self._tidy_at:
            return
        days = self._settings.retention_days
        if days and (count := retention.remove_old(self._leases.database, self._settings)):
            logger.info("Removed %s jobs that ended over %g days ago", count, days)
        else:
            self._tidy_at = time.monotonic() + 60
            self._file_tidier.start_if_due()

    def _hand_back(self, on_purpose: bool) -> None:
        """Queues the jobs of a worker that has ended again, without waiting for their leases to run out."""
        self._well_at = time.monotonic()
        try:
            for job in self._leases.release(self._name) if on_purpose else self._leases.recover(self._name):
                self.broker.ring(job)
            live_workers.report(self._leases.database, self._name, (), 0)
        except Unavailable as error:
            logger.warning("The worker's jobs are queued again when their leases run out: %s", error)
