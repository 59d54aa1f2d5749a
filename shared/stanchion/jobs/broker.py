"""Celery over Redis, used as a doorbell: a message only says that a service has a job, and losing one loses nothing."""

import logging
import ssl
import time
from dataclasses import dataclass

import redis
from celery import Celery
from kombu.exceptions import KombuError

from stanchion.errors import SetupError
from stanchion.jobs.broker_address import broker_address
from stanchion.jobs.parts import Queued
from stanchion.settings import Settings

logger = logging.getLogger(__name__)

TASK = "stanchion.run"

_BROKER_ERRORS = (KombuError, redis.RedisError, OSError, TypeError)  # the last is for an unknown option in the address
_OLDEST_REDIS_PY = (6, 1)
_PAUSE_AFTER_FAILURE = 2.0


@dataclass(frozen=True)
class Fault:
    """Why the broker cannot be used. The `reason` names no address, so anyone may see it. The `detail` is for logs."""

    reason: str
    detail: str

    def __str__(self) -> str:
        return f"{self.reason} ({self.detail})"


def queue_of(service: str) -> str:
    """Return the name of the list that holds a service's messages."""
    return f"stanchion.{service}"


def celery_app(settings: Settings) -> Celery:
    """Make the Celery application. Every connection to the broker comes from one of these."""
    _check_redis_version()
    url = broker_address(settings)
    app = Celery("stanchion", broker=url, set_as_current=False)
    app.conf.update(
        # These two stand above CELERY_BROKER_URL, which another program on the machine may have set.
        broker_read_url=url,
        broker_write_url=url,
        task_ignore_result=True,
        task_acks_late=True,
        # In KiB. What an earlier job left in a process must not count much against the next one's limit.
        worker_max_memory_per_child=settings.job_memory_bytes // 2048,
        # Otherwise jobs wait behind a long one while another worker is idle.
        worker_prefetch_multiplier=1,
        # Cancelling is a flag in SQL; Celery's revoke is forgotten on a restart.
        worker_enable_remote_control=False,
        worker_lost_wait=1,  # a process that died sends no result worth waiting for
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # A request must not hang on a dead or frozen broker: the reconciler sends the job later.
        task_publish_retry=False,
        broker_transport_options={
            "socket_timeout": 2,
            "socket_connect_timeout": 2,
            "max_retries": 0,
            # Acknowledging stays within the worker. One that failed in Redis would hold its process's place for
            # ever, and a worker with no place left would never notice that the broker is back.
            "ack_emulation": False,
        },
    )
    return app


def _check_redis_version() -> None:
    """kombu refuses an older version only as it connects, which would look like a broker that is away."""
    if redis.VERSION[:2] < _OLDEST_REDIS_PY:
        raise SetupError(
            f"The Python package redis has version {redis.__version__}, which is too old for Celery. "
            'Run: pip install "redis>=6.4"'
        )


class Broker:
    """The sending side of the broker. No method raises or waits long when the broker is away."""

    def __init__(self, settings: Settings) -> None:
        self._app = celery_app(settings)
        self._resting_until = 0.0

    def ring(self, job: Queued) -> None:
        """Tell the service's workers of a job, if the broker answers. After a failure it is left alone briefly."""
        if time.monotonic() < self._resting_until:
            return
        try:
            self._app.send_task(TASK, args=[job.job_id, job.service], queue=queue_of(job.service), ignore_result=True)
        except _BROKER_ERRORS as error:
            self._resting_until = time.monotonic() + _PAUSE_AFTER_FAILURE
            logger.warning("The broker did not take the job, which stays queued. %s", _fault_of(error))

    def depth(self, service: str) -> int | None:
        """How many messages wait for the service's workers; None if the broker does not answer."""
        try:
            return self._length(queue_of(service))
        except _BROKER_ERRORS:
            return None

    def fault(self) -> Fault | None:
        """Return why the broker cannot be used, or None if it answers."""
        try:
            self._length(queue_of(""))
        except _BROKER_ERRORS as error:
            return _fault_of(error)
        return None

    def is_up(self) -> bool:
        """Return whether the broker answers."""
        return self.fault() is None

    def _length(self, queue: str) -> int:
        with self._app.connection_for_write() as connection:
            return int(connection.default_channel.client.llen(queue))


def _fault_of(error: BaseException) -> Fault:
    """kombu and redis-py wrap the first error in their own, so the whole chain is searched."""
    cause: BaseException | None = error
    while cause is not None:
        if reason := _reason_of(cause):
            return Fault(reason, str(error))
        cause = cause.__cause__ or cause.__context__
    return Fault("The broker does not answer.", str(error))


def _reason_of(error: BaseException) -> str | None:
    if isinstance(error, ssl.SSLCertVerificationError):
        if "mismatch" in error.verify_message:
            return "The broker's certificate was refused: it is for another host name."
        return f"The broker's certificate was refused: {error.verify_message}."
    if isinstance(error, ssl.SSLError):
        return "The TLS handshake with the broker failed."
    if isinstance(error, redis.AuthenticationError):
        return "The broker refused the password, or needs one."
    if isinstance(error, redis.ResponseError):
        return "The broker refused a command."
    if isinstance(error, TypeError):
        return "STANCHION_BROKER_URL has an unknown option."
    return None
