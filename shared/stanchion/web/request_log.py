"""Gives each request an id, a line in the log and a count in the metrics. Its query and headers are not logged."""

import logging
import re
import secrets
import time

from flask import Response, g, request

from stanchion import logs
from stanchion.web.traffic import NO_ROUTE, NO_TEAM, TRAFFIC, Labels

logger = logging.getLogger(__name__)

_SOUND_ID = re.compile(r"[0-9A-Za-z._:-]{8,64}")
_PROBES = ("/healthz", "/readyz", "/metrics")


def begin() -> None:
    """An id that a proxy or a client sent is kept."""
    given = request.environ.get("HTTP_X_REQUEST_ID", "")
    facts = {"request_id": given if _SOUND_ID.fullmatch(given) else secrets.token_hex(16)}
    if job_id := (request.view_args or {}).get("job_id"):
        facts["job_id"] = job_id[:64]
    g.start = time.monotonic()
    g.facts = facts
    logs.FACTS.set(facts)


def end(response: Response) -> Response:
    """Logs and counts the request once its answer is ready to be sent. A probe that went well is not logged."""
    response.headers["X-Request-Id"] = g.facts["request_id"]
    seconds = time.monotonic() - g.start
    is_probe = request.path in _PROBES
    if not is_probe or response.status_code != 200:
        facts = {"status": response.status_code, "seconds": round(seconds, 4)}
        logger.info("%s %s", request.method, request.path[:200], extra=facts)
    team_id = NO_TEAM if is_probe else g.facts.get("team_id", NO_TEAM)
    route = request.url_rule.rule if request.url_rule else NO_ROUTE
    TRAFFIC.count(Labels(team_id, request.method, route, response.status_code), seconds)
    logs.FACTS.set({})
    return response
