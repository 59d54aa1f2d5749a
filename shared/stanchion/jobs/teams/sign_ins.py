"""The tokens of signed-in browsers, and of links that sign one in once. Each ends with the key that it came from."""

import secrets
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import keys, now, sign_ins, teams
from stanchion.jobs.teams.keys import IS_VALID, TEAM, Team, UnknownTeam, digest_of

SECONDS = {"browser": 30 * 86_400, "link": 86_400}


@dataclass(frozen=True)
class SignIns:
    database: Database

    def with_key(self, key: str) -> str | None:
        """Gives a new token for a browser, or None if the key is not valid."""
        with self.database.read() as connection:
            key_id = connection.scalar(sa.select(keys.c.id).where(keys.c.digest == digest_of(key), IS_VALID))
        return key_id and self._add(key_id, "browser")

    def with_link(self, token: str) -> str | None:
        """Gives a new token for a browser, and uses the link up."""
        if self.team_of(token, "link") is None:
            return None
        with self.database.write() as connection:
            key_id = connection.scalar(sign_ins.delete().where(_is(token, "link")).returning(sign_ins.c.key_id))
            return key_id and _insert(connection, key_id, "browser")

    def link_for(self, team: str, address: str) -> str:
        """Makes a link to the server at `address`, from the team's newest key."""
        valid = sa.select(keys.c.id).join(teams).where(teams.c.name == team, IS_VALID)
        with self.database.read() as connection:
            if (key_id := connection.scalar(valid.order_by(keys.c.created_at.desc()).limit(1))) is None:
                raise UnknownTeam(f"There is no team {team[:64]!r} with a key. `stanchion keys add` makes one.")
        return f"{address.rstrip('/')}/sign-in?link={self._add(key_id, 'link')}"

    def team_of(self, token: str, kind: str = "browser") -> Team | None:
        query = TEAM.join_from(sign_ins, keys).join(teams).where(_is(token, kind), IS_VALID)
        with self.database.read() as connection:
            row = connection.execute(query).first()
        return Team.of(row) if row else None

    def end(self, token: str) -> None:
        with self.database.write() as connection:
            connection.execute(sign_ins.delete().where(sign_ins.c.digest == digest_of(token)))

    def _add(self, key_id: str, kind: str) -> str:
        with self.database.write() as connection:
            return _insert(connection, key_id, kind)


def _insert(connection: sa.Connection, key_id: str, kind: str) -> str:
    token = secrets.token_hex(24)
    expires_at = now() + SECONDS[kind] * 10**6
    connection.execute(sign_ins.delete().where(sign_ins.c.expires_at < now()))
    connection.execute(
        sign_ins.insert().values(digest=digest_of(token), key_id=key_id, kind=kind, expires_at=expires_at)
    )
    return token


def _is(token: str, kind: str) -> Any:
    return (sign_ins.c.digest == digest_of(token)) & (sign_ins.c.kind == kind) & (sign_ins.c.expires_at > now())
