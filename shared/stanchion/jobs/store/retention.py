"""Removes the jobs that ended longer ago than an installation keeps them."""

import sqlalchemy as sa

from stanchion.isolation import cache
from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import jobs, now, teams
from stanchion.jobs.teams import limits
from stanchion.settings import Settings

_AT_ONCE = 200
"""One call removes at most this many jobs of each team, so that no request waits long for the database."""


def remove_old(database: Database, settings: Settings) -> int:
    """Removes some old jobs with their kept documents, and returns their number. An open job always stays."""
    cutoff = max(now() - int(settings.retention_days * 86_400e6), 0)
    removed = 0
    with database.read() as connection:
        team_ids = connection.scalars(sa.select(teams.c.id)).all()
    for team_id in team_ids:
        is_old = jobs.c.team_id == team_id, jobs.c.id < f"{cutoff:014x}", jobs.c.ended_at < cutoff
        with database.read() as connection:
            ids = connection.scalars(sa.select(jobs.c.id).where(*is_old).order_by(jobs.c.id).limit(_AT_ONCE)).all()
        if ids:
            with database.write() as connection:
                sizes = connection.scalars(jobs.delete().where(jobs.c.id.in_(ids)).returning(jobs.c.stored_bytes)).all()
                limits.charge(connection, team_id, -sum(sizes))
            cache.of_team(settings, team_id).forget(*ids)
            removed += len(sizes)
    return removed
