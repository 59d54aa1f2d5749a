"""The Celery application of a worker: `celery -A stanchion.jobs.worker worker`, as `stanchion worker` starts it."""

from functools import cache
from typing import Any

import billiard.util
from celery import signals

from stanchion import garbage, logs, registry
from stanchion.jobs.database import Database
from stanchion.jobs.queue.attempt import attempt
from stanchion.jobs.queue.broker import TASK, Broker, celery_app
from stanchion.jobs.queue.leases import Leases
from stanchion.settings import Settings

_settings = Settings.from_environment()
registry.calculations()  # imported once, before the pool's processes are forked
garbage.settle()

app = celery_app(_settings)


def _set_up_logging(**_: Any) -> None:
    logs.set_up(_settings.log_level)
    billiard.util.get_logger().propagate = True  # or the pool would tell of its processes' ends in plain text


@cache
def _stores() -> tuple[Leases, Broker]:
    """First called in a process of the pool, so that no connection crosses a fork."""
    return Leases(Database(_settings), _settings.lease_seconds), Broker(_settings)


def _run(task: Any, job_id: str, service: str) -> None:
    attempt(*_stores(), _settings, service, task.request.hostname)


signals.setup_logging.connect(_set_up_logging)
app.task(_run, name=TASK, bind=True)
