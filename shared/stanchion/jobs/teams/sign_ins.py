"""The tokens of signed-in browsers, and of links that sign one in once. Each ends with the key that it came from."""

import secrets
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import keys, now, sign_ins, teams
from stanchion.jobs.teams.keys import HOLDS, TEAM, Team, UnknownTeam, digest_of

SECONDS = {"browser": 30 * 86_400, "link": 86_400}


@dataclass(frozen=True)
class SignIns:
    database: Database

    def with_key(self, key: str) -> str | None:
        """A browser's token, or None for a key that does not hold."""
        with self.database.read() as connection:
            key_id = connection.scalar(
                sa.select(keys.c.id).where(keys.c.digest == digest_of(key), HOLDS), {"now": now()}
            )
        return key_id and self._add(key_id, "browser")

    def with_link(self, token: str) -> str | None:
        """A browser's token. The link is used up."""
        if self.team_of(token, "link") is None:
            return None
        with self.database.write() as connection:
            key_id = connection.scalar(sign_ins.delete().where(_is(token, "link")).returning(sign_ins.c.key_id))
            return key_id and _insert(connection, key_id, "browser")

    def link_for(self, team: str, address: str) -> str:
        """From the team's newest key, for the server at `address`."""
        newest = sa.select(keys.c.id).join(teams).where(teams.c.name == team, HOLDS).order_by(keys.c.created_at.desc())
        with self.database.read() as connection:
            if (key_id := connection.scalar(newest.limit(1), {"now": now()})) is None:
                raise UnknownTeam(f"There is no team {team[:64]!r} with a key; `stanchion keys add` makes one.")
        return f"{address.rstrip('/')}/sign-in?link={self._add(key_id, 'link')}"

    def team_of(self, token: str, kind: str = "browser") -> Team | None:
        query = TEAM.join_from(sign_ins, keys).join(teams).where(_is(token, kind), HOLDS)
        with self.database.read() as connection:
            row = connection.execute(query, {"now": now()}).first()
        return Team.of(row) if row else None

    def end(self, token: str) -> None:
        with self.database.write() as connection:
            connection.execute(sign_ins.delete().where(sign_ins.c.digest == digest_of(token)))

    def _add(self, key_id: str, kind: str) -> str:
        with self.database.write() as connection:
            return _insert(connection, key_id, kind)


def _insert(connection: sa.Connection, key_id: str, kind: str) -> str:
    token, expires_at = secrets.token_hex(24), now() + SECONDS[kind] * 10**6
    connection.execute(sign_ins.delete().where(sign_ins.c.expires_at < now()))
    connection.execute(
        sign_ins.insert().values(digest=digest_of(token), key_id=key_id, kind=kind, expires_at=expires_at)
    )
    return token


def _is(token: str, kind: str) -> Any:
    return (sign_ins.c.digest == digest_of(token)) & (sign_ins.c.kind == kind) & (sign_ins.c.expires_at > now())
