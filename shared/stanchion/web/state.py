"""What the routes share: the stores of this process, and the team of this request."""

from dataclasses import dataclass

from flask import current_app, g, request
from werkzeug.exceptions import Unauthorized

from stanchion.jobs.broker import Broker
from stanchion.jobs.database import Database
from stanchion.jobs.files import TeamFiles
from stanchion.jobs.store import TeamJobs
from stanchion.jobs.teams import Teams
from stanchion.settings import Settings


@dataclass(frozen=True)
class Stores:
    database: Database
    broker: Broker
    settings: Settings


def stores() -> Stores:
    found: Stores = current_app.extensions["stanchion"]
    return found


def authenticate() -> None:
    """Runs before every request. All of /v1 needs a key, so that no new route can be left open by mistake."""
    if not request.path.startswith("/v1/"):
        return
    scheme, _, key = request.headers.get("Authorization", "").strip().partition(" ")
    if scheme.lower() != "bearer" or not key:
        raise Unauthorized("Send the team's key in the header `Authorization: Bearer <key>`.")
    g.team_id = Teams(stores().database).team_of(key.strip())
    if g.team_id is None:
        raise Unauthorized("This key is unknown or revoked. `stanchion keys add TEAM` makes one.")


def team_jobs() -> TeamJobs:
    return TeamJobs(stores().database, g.team_id)


def team_files() -> TeamFiles:
    return TeamFiles(stores().database, stores().settings.data, g.team_id)
