"""Teams and their keys. A key is 192 random bits behind a public id, so a plain SHA-256 digest keeps it safe."""

import hashlib
import secrets
from dataclasses import dataclass

import sqlalchemy as sa

from stanchion.errors import StanchionError
from stanchion.jobs.database import Database
from stanchion.jobs.tables import keys, now, teams

_PREFIX = "stn_"

_TEAM_OF_DIGEST = sa.select(keys.c.team_id).where(keys.c.digest == sa.bindparam("digest"), keys.c.revoked_at.is_(None))


class UnknownKey(StanchionError):
    pass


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
        key_id = secrets.token_hex(6)
        key = f"{_PREFIX}{key_id}_{secrets.token_hex(24)}"
        with self.database.write() as connection:
            team_id = connection.scalar(sa.select(teams.c.id).where(teams.c.name == team))
            if team_id is None:
                team_id = connection.scalar(teams.insert().values(name=team, created_at=now()).returning(teams.c.id))
            connection.execute(keys.insert().values(id=key_id, team_id=team_id, digest=_digest(key), created_at=now()))
        return key

    def names(self) -> list[str]:
        """Oldest first."""
        with self.database.read() as connection:
            return list(connection.scalars(sa.select(teams.c.name).order_by(teams.c.id)))

    def list_keys(self) -> list[KeyRecord]:
        query = sa.select(keys.c.id, teams.c.name, keys.c.created_at, keys.c.revoked_at).join(teams)
        with self.database.read() as connection:
            return [KeyRecord(*row) for row in connection.execute(query.order_by(teams.c.name, keys.c.created_at))]

    def revoke(self, key_or_id: str) -> str:
        """Returns the key's id. The team keeps its jobs."""
        key_id = key_or_id.strip().removeprefix(_PREFIX).partition("_")[0]
        revoked = keys.update().where(keys.c.id == key_id).values(revoked_at=sa.func.coalesce(keys.c.revoked_at, now()))
        with self.database.write() as connection:
            if not connection.execute(revoked).rowcount:
                raise UnknownKey(f"No key has the id {key_id[:12]!r}; `stanchion keys list` shows them.")
        return key_id

    def team_of(self, key: str) -> int | None:
        with self.database.read() as connection:
            team_id: int | None = connection.scalar(_TEAM_OF_DIGEST, {"digest": _digest(key)})
        return team_id


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()
