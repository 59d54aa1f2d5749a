"""The `Prefer` header of RFC 7240, and holding a request until its job ends."""

import math
import threading
import time
from contextlib import ExitStack
from dataclasses import dataclass

from flask import Response, request

from stanchion.jobs.store.team_jobs import TeamJobs
from stanchion.web.state import stores

MAX_WAIT_SECONDS = 60

_FIRST_PAUSE_SECONDS = 0.004

_prompt_waiters = threading.BoundedSemaphore(4)
"""So many of the waiting requests look at their jobs more often than the others."""


@dataclass(frozen=True)
class Preferences:
    respond_async: bool
    wait: int
    is_minimal: bool


def preferences() -> Preferences:
    """Reads the request's `Prefer` header. What cannot be understood is ignored, as the RFC asks."""
    found: dict[str, str] = {}
    for item in request.headers.get("Prefer", "").split(","):
        name, _, value = item.partition(";")[0].partition("=")
        found.setdefault(name.strip().lower(), value.strip(' \t"'))
    wait = found.get("wait", "")
    seconds = min(float(wait), MAX_WAIT_SECONDS) if wait.replace(".", "", 1).isdecimal() else 0
    return Preferences("respond-async" in found, math.ceil(seconds), found.get("return") == "minimal")


def with_applied(response: Response, applied: list[str]) -> Response:
    """Names the preferences that were followed, if any."""
    if applied:
        response.headers["Preference-Applied"] = ", ".join(applied)
    return response


def wait_for(jobs: TeamJobs, job_id: str, seconds: int) -> bool:
    """Waits until the job ends or the time is up, and holds no SQL connection meanwhile.

    Returns False at once if half of the team's places are taken by requests that wait so.
    """
    with ExitStack() as held:
        if not held.enter_context(stores().places.long_poll(jobs.team_id)):
            return False
        if is_prompt := _prompt_waiters.acquire(blocking=False):
            held.callback(_prompt_waiters.release)
        deadline = time.monotonic() + seconds
        pause = _FIRST_PAUSE_SECONDS
        while jobs.is_open(job_id) and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(pause, left))
            pause = min(1.25 * pause, 0.05 if is_prompt else 0.2)
    return True
