"""The Celery application of a worker: `celery -A stanchion.jobs.worker worker`, as `stanchion worker` starts it."""

from functools import cache
from typing import Any

from celery import signals

from stanchion import logs, registry
from stanchion.jobs.attempt import attempt
from stanchion.jobs.broker import TASK, Broker, celery_app
from stanchion.jobs.database import Database
from stanchion.jobs.leases import Leases
from stanchion.settings import Settings

_settings = Settings.from_environment()
registry.calculations()  # imported once, before the pool's processes are forked

app = celery_app(_settings)
signals.setup_logging.connect(lambda **_: logs.set_up(_settings.log_level), weak=False)


@cache
def _stores() -> tuple[Leases, Broker]:
    """First called in a process of the pool, so that no connection crosses a fork."""
    return Leases(Database(_settings), _settings.lease_seconds), Broker(_settings)


def _run(task: Any, job_id: str, service: str) -> None:
    attempt(*_stores(), _settings, service, task.request.hostname)


app.task(_run, name=TASK, bind=True)
