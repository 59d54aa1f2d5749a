"""Probes for a proxy or a supervisor. They need no key."""

import os
import shutil
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from flask import Blueprint, Response

from stanchion.errors import problem
from stanchion.jobs.database import Database, ReadOnly, Unavailable
from stanchion.jobs.queue import live_workers
from stanchion.jobs.uploads import storage
from stanchion.web.responses import answer, answer_problem
from stanchion.web.state import stores

blueprint = Blueprint("probes", __name__)

_LEAST_FREE_BYTES = 2**20
_DATABASE_SECONDS = 6

# A request may wait longer for the database than a probe should, so it is asked from a thread that can be left.
_asking = ThreadPoolExecutor(1)


@blueprint.get("/healthz")
def health() -> Response:
    return answer({"status": "ok"})


@blueprint.get("/readyz")
def readiness() -> Response:
    """Answers 503 if no job can be stored. Without a broker, workers or a bucket it answers 200, as quick jobs run."""
    asked = _asking.submit(_database_and_workers, stores().database, stores().services)
    deadline = time.monotonic() + _DATABASE_SECONDS
    broker_fault = stores().broker.fault()
    parts = {"database": "down", "disk": _word(_has_room()), "broker": _word(not broker_fault), "workers": "unknown"}
    if stores().settings.bucket:
        parts["uploads"] = _word(storage.is_up(stores().settings))
    try:
        parts |= asked.result(max(0, deadline - time.monotonic()))
    except TimeoutError:
        asked.cancel()
    reasons = {"broker_fault": broker_fault.reason} if broker_fault else {}
    if parts["database"] == parts["disk"] == "up":
        return answer({"status": "ok" if set(parts.values()) == {"up"} else "degraded", **parts, **reasons})
    sentences = []
    if parts["database"] == "read-only":
        sentences.append("The database is read-only: stored jobs can be read, but nothing new can be stored.")
    if down := [name for name, state in parts.items() if state == "down"]:
        sentences.append(f"Down: {', '.join(down)}.")
    return answer_problem(problem(503, "Not ready", " ".join(sentences)), **parts, **reasons)


def _database_and_workers(database: Database, services: Sequence[str]) -> dict[str, str]:
    """Workers report by writing, so nothing is known of them while the database takes no writes."""
    try:
        database.check_writable()
        return {"database": "up", "workers": _word(live_workers.processes(database).keys() >= set(services))}
    except ReadOnly:
        return {"database": "read-only"}
    except Unavailable:
        return {"database": "down"}


def _word(is_up: bool) -> str:
    return "up" if is_up else "down"


def _has_room() -> bool:
    """The data folder is made with the first upload, if the database lies elsewhere."""
    data = stores().settings.data
    try:
        folder = next(folder for folder in (data, *data.parents) if folder.exists())
        return os.access(folder, os.W_OK) and shutil.disk_usage(folder).free >= _LEAST_FREE_BYTES
    except OSError:
        return False
