"""What the routes share: the stores of this process, and the team of this request."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from flask import current_app, g, request
from werkzeug.exceptions import Unauthorized

from stanchion.jobs.database import Database, Unavailable
from stanchion.jobs.queue.broker import Broker
from stanchion.jobs.store.team_jobs import TeamJobs
from stanchion.jobs.teams.keys import Team, Teams
from stanchion.jobs.teams.limits import Rates
from stanchion.jobs.uploads.team_files import TeamFiles
from stanchion.settings import Settings
from stanchion.web.in_flight import Places, hold
from stanchion.web.pacing import PacedSocket


@dataclass(frozen=True)
class Stores:
    """`services` are those that this process serves."""

    database: Database
    broker: Broker
    rates: Rates
    settings: Settings
    services: Sequence[str]
    places: Places = field(default_factory=Places)


def stores() -> Stores:
    """Gives the stores of this process."""
    found: Stores = current_app.extensions["stanchion"]
    return found


@contextmanager
def scratch_space() -> Iterator[None]:
    """Turns an error of a temporary file into `Unavailable`, since a full disk is no fault of the request."""
    try:
        yield
    except OSError as error:
        raise Unavailable(f"cannot write a temporary file: {error}") from error


def authenticate() -> None:
    """Runs before every request. All of /v1 needs a key, so that no new route can be left open by mistake."""
    if request.path.startswith("/v1/"):
        identify()


def bearer() -> str:
    scheme, _, key = request.headers.get("Authorization", "").strip().partition(" ")
    if scheme.lower() != "bearer" or not key:
        raise Unauthorized("Send the team's key in the header `Authorization: Bearer <key>`.")
    return key.strip()


def identify() -> Team:
    """Admits and gives the team whose key the request carries."""
    if (found := Teams(stores().database).team_of(bearer())) is None:
        raise Unauthorized("This key is unknown or revoked. `stanchion keys add TEAM` makes one.")
    admit(found)
    return found


def admit(found: Team) -> None:
    """Makes this the request's team. The request counts towards its limits, and may wait for one of its places."""
    g.team = found
    g.facts["team_id"] = found.id
    stores().rates.count(found.id, found.limits.requests_per_minute, found.spent_until)
    is_document = (request.blueprint or "").endswith("documents")
    hold(stores().places.place(found.id, found.limits.requests_in_flight, is_document=is_document))
    if isinstance(connection := request.environ.get("gunicorn.socket"), PacedSocket):
        connection.has_key = True


def team() -> Team:
    """Gives the team of this request."""
    found: Team = g.team
    return found


def team_jobs() -> TeamJobs:
    return TeamJobs(stores().database, team().id)


def team_files() -> TeamFiles:
    """Gives the team's uploads. The request keeps this object, which keeps the files that it has located on disk."""
    if "team_files" not in g:
        g.team_files = TeamFiles(stores().database, stores().settings, team().id)
    files: TeamFiles = g.team_files
    return files
