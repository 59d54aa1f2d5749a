"""Removes the jobs that ended longer ago than an installation keeps them."""

import sqlalchemy as sa

from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import jobs, now, teams
from stanchion.jobs.teams import limits

_AT_ONCE = 200
"""For each team, so that no request waits long for the database."""


def remove_old(database: Database, days: float) -> int:
    """Remove some, and say how many. An open job has no end, so it stays however old it is."""
    cutoff, removed = max(now() - int(days * 86_400e6), 0), 0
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
            removed += len(sizes)
    return removed
