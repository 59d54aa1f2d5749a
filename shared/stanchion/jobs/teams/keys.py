"""Teams and their keys. A key is 192 random bits behind a public id, so a plain SHA-256 digest keeps it safe."""

import hashlib
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from stanchion.errors import StanchionError
from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import keys, now, teams
from stanchion.jobs.teams import limits
from stanchion.jobs.teams.limits import Limits

_PREFIX = "stn_"

TEAM = sa.select(teams.c.id, teams.c.name, teams.c.stored_bytes, teams.c.spent_until, *limits.COLUMNS)
IS_VALID = keys.c.revoked_at.is_(None) | (keys.c.revoked_at > sa.bindparam("now", callable_=now))
_TEAM_OF_DIGEST = TEAM.join_from(keys, teams).where(keys.c.digest == sa.bindparam("digest"), IS_VALID)


class UnknownKey(StanchionError):
    """No key has that id."""


class UnknownTeam(StanchionError):
    """No team has that name."""


@dataclass(frozen=True)
class Team:
    id: int
    name: str
    stored_bytes: int
    spent_until: int
    limits: Limits

    @classmethod
    def of(cls, row: Any) -> "Team":
        """Reads the columns of `TEAM`."""
        team_id, name, stored_bytes, spent_until, *own = row
        return cls(team_id, name, stored_bytes, spent_until, Limits.of(own))


@dataclass(frozen=True)
class KeyRecord:
    id: str
    team: str
    created_at: int
    revoked_at: int | None


@dataclass(frozen=True)
class Teams:
    database: Database

    def add_key(self, team: str) -> str:
        """Make a key, and the team if it is new. This is the only time that the key itself is known."""
        with self.database.write() as connection:
            team_id = connection.scalar(sa.select(teams.c.id).where(teams.c.name == team))
            if team_id is None:
                team_id = connection.scalar(teams.insert().values(name=team, created_at=now()).returning(teams.c.id))
            return _new_key(connection, team_id)

    def names(self) -> list[str]:
        """Lists the teams, oldest first."""
        with self.database.read() as connection:
            return list(connection.scalars(sa.select(teams.c.name).order_by(teams.c.id)))

    def list_keys(self) -> list[KeyRecord]:
        query = sa.select(keys.c.id, teams.c.name, keys.c.created_at, keys.c.revoked_at).join(teams)
        with self.database.read() as connection:
            return [KeyRecord(*row) for row in connection.execute(query.order_by(teams.c.name, keys.c.created_at))]

    def revoke(self, key_or_id: str) -> str:
        """Revokes a key and returns its id. The team keeps its jobs."""
        with self.database.write() as connection:
            return str(_revoke(connection, key_or_id, now()).id)

    def rotate(self, key_or_id: str, grace_seconds: float) -> str:
        """Makes a new key for the same team. The old key stays valid for at most `grace_seconds`."""
        with self.database.write() as connection:
            return _new_key(connection, _revoke(connection, key_or_id, now() + int(grace_seconds * 1e6)).team_id)

    def team_of(self, key: str) -> Team | None:
        """Gives the team of a valid key."""
        with self.database.read() as connection:
            row = connection.execute(_TEAM_OF_DIGEST, {"digest": digest_of(key)}).first()
        return Team.of(row) if row else None

    def usage(self) -> list[tuple[Team, int]]:
        """Gives each team and its number of waiting jobs."""
        query = TEAM.add_columns(limits.waiting(teams.c.id).scalar_subquery()).order_by(teams.c.name)
        with self.database.read() as connection:
            return [(Team.of(row[:-1]), row[-1]) for row in connection.execute(query)]

    def set_limits(self, team: str, given: Mapping[str, int | None]) -> None:
        """Sets limits by their names in `Limits`. None restores the default."""
        values = {f"max_{name}": value for name, value in given.items()}
        changed = teams.update().where(teams.c.name == team).values(spent_until=0, **values)
        with self.database.write() as connection:
            if not connection.execute(changed).rowcount:
                raise UnknownTeam(f"There is no team {team[:64]!r}. `stanchion teams list` shows the teams.")


def _new_key(connection: sa.Connection, team_id: int | None) -> str:
    key_id = secrets.token_hex(6)
    key = f"{_PREFIX}{key_id}_{secrets.token_hex(24)}"
    connection.execute(keys.insert().values(id=key_id, team_id=team_id, digest=digest_of(key), created_at=now()))
    return key


def _revoke(connection: sa.Connection, key_or_id: str, moment: int) -> Any:
    key_id = key_or_id.strip().removeprefix(_PREFIX).partition("_")[0]
    sooner = sa.case((keys.c.revoked_at < moment, keys.c.revoked_at), else_=sa.literal(moment, sa.BigInteger))
    revoked = keys.update().where(keys.c.id == key_id).values(revoked_at=sooner).returning(keys.c.id, keys.c.team_id)
    if (row := connection.execute(revoked).first()) is None:
        raise UnknownKey(f"No key has the id {key_id[:12]!r}. `stanchion keys list` shows the keys.")
    return row


def digest_of(key: str) -> str:
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()
