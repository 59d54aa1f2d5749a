"""Celery over Redis, used as a doorbell: a message only says that a service has a job, and losing one loses nothing."""

import logging
import time

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from stanchion.errors import SetupError
from stanchion.jobs.parts import Queued
from stanchion.settings import Settings

logger = logging.getLogger(__name__)

TASK = "stanchion.run"

_BROKER_ERRORS = (KombuError, RedisError, OSError)
_PAUSE_AFTER_FAILURE = 2.0


def queue_of(service: str) -> str:
    return f"stanchion.{service}"


def celery_app(settings: Settings) -> Celery:
    url = settings.broker_url or f"redis+socket://{settings.broker_socket()}"
    if not url.startswith(("redis://", "rediss://", "redis+socket://")):
        raise SetupError("STANCHION_BROKER_URL must be a redis://, rediss:// or redis+socket:// address.")
    app = Celery("stanchion", broker=url, set_as_current=False)
    app.conf.update(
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


class Broker:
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
            logger.warning("The broker did not take the job, which stays queued: %s", error)

    def depth(self, service: str) -> int | None:
        """How many messages wait for the service's workers; None if the broker does not answer."""
        try:
            with self._app.connection_for_write() as connection:
                return int(connection.default_channel.client.llen(queue_of(service)))
        except _BROKER_ERRORS:
            return None

    def is_up(self) -> bool:
        return self.depth("") is not None
