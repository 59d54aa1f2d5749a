"""Probes for a proxy or a supervisor. They need no key."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor

from flask import Blueprint, Response

from stanchion.errors import problem
from stanchion.jobs import roster
from stanchion.jobs.database import Unavailable
from stanchion.web.responses import answer, answer_problem
from stanchion.web.state import stores

blueprint = Blueprint("probes", __name__)

_LEAST_FREE_BYTES = 2**20
_DATABASE_SECONDS = 6

# A frozen database never answers and never hangs up, so it is asked from a thread that can be left waiting.
_asking = ThreadPoolExecutor(1)


@blueprint.get("/healthz")
def health() -> Response:
    return answer({"status": "ok"})


@blueprint.get("/readyz")
def readiness() -> Response:
    """503 if no job can be stored. Without a broker or workers jobs are still taken and quick ones run: a 200."""
    found = {"database": True, "disk": _has_room(), "broker": stores().broker.is_up()}
    asked = _asking.submit(roster.processes, stores().database)
    try:
        found["workers"] = asked.result(_DATABASE_SECONDS).keys() >= set(stores().services)
    except (Unavailable, TimeoutError):
        asked.cancel()
        found["database"] = False
    parts = {name: "up" if is_up else "down" for name, is_up in found.items()}
    if not (found["database"] and found["disk"]):
        down = ", ".join(name for name, is_up in found.items() if not is_up)
        return answer_problem(problem(503, "Not ready", f"Down: {down}.", **{"workers": "unknown"} | parts))
    return answer({"status": "ok" if all(found.values()) else "degraded", **parts})


def _has_room() -> bool:
    """The data folder is made with the first upload, if the database lies elsewhere."""
    data = stores().settings.data
    try:
        folder = next(folder for folder in (data, *data.parents) if folder.exists())
        return os.access(folder, os.W_OK) and shutil.disk_usage(folder).free >= _LEAST_FREE_BYTES
    except OSError:
        return False
