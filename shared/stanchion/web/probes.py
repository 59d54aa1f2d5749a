"""Probes for a proxy or a supervisor. They need no key."""

import sqlalchemy as sa
from flask import Blueprint, Response

from stanchion.jobs.tables import teams
from stanchion.web.responses import answer
from stanchion.web.state import stores

blueprint = Blueprint("probes", __name__)


@blueprint.get("/healthz")
def health() -> Response:
    return answer({"status": "ok"})


@blueprint.get("/readyz")
def readiness() -> Response:
    """503 without the database. Without the broker jobs are still taken and quick ones run, so that is a 200."""
    with stores().database.read() as connection:
        connection.execute(sa.select(teams.c.id).limit(1))
    broker_is_up = stores().broker.is_up()
    return answer(
        {"status": "ok" if broker_is_up else "degraded", "database": "up", "broker": "up" if broker_is_up else "down"}
    )
