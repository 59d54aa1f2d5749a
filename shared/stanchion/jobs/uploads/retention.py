"""Removes the uploads that are no longer used, what broken uploads left behind, and stale copies in the caches.

An upload is unused if no stored job of its team names it, and it has been neither uploaded nor read for the
retention time. So a stored job always keeps its files, for its sheet and for a recheck.
"""

import logging
import re
import threading
import time
from collections.abc import Iterator
from contextlib import suppress

import sqlalchemy as sa

from stanchion.isolation import cache
from stanchion.jobs.database import Database, Unavailable
from stanchion.jobs.database.tables import files, jobs, now
from stanchion.jobs.uploads.bucket import Bucket
from stanchion.jobs.uploads.content import Upload
from stanchion.jobs.uploads.storage import storage_of
from stanchion.jobs.uploads.team_files import ID, LAST_USE, NAMING_TEXTS, FileInUse, NoSuchFile, TeamFiles
from stanchion.settings import Settings

logger = logging.getLogger(__name__)

_EVERY_SECONDS = 6 * 3600
_AFTER_AN_OUTAGE_SECONDS = 300

_TEXTS_AT_ONCE = 50
"""One query searches so many texts, each of which can have many megabytes."""


class FileTidier:
    """Tidies in a thread, since a search of all jobs or a slow bucket must not delay the worker's other chores."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database = database
        self._settings = settings
        self._due_at = 0.0

    def start_if_due(self) -> None:
        """Start a round, unless one is under way or has ended lately."""
        if time.monotonic() >= self._due_at:
            self._due_at = float("inf")
            threading.Thread(target=self._tidy, name="file-tidier", daemon=True).start()

    def _tidy(self) -> None:
        pause = _EVERY_SECONDS
        days = self._settings.file_retention_days
        try:
            cache.trim(self._settings)
            if days and (count := remove_unused(self._database, self._settings)):
                logger.info("Removed %s uploads that were unused for over %g days", count, days)
            storage_of(self._settings).tidy()
        except Unavailable as error:
            logger.warning("The uploads are tidied later: %s", error)
            pause = _AFTER_AN_OUTAGE_SECONDS
        except Exception:
            logger.exception("The uploads could not be tidied")
        self._due_at = time.monotonic() + pause


def remove_unused(database: Database, settings: Settings) -> int:
    """Remove every upload that has been unused for `settings.file_retention_days`, and return their number.

    The search for jobs holds no lock. A job that arrives meanwhile is either still open when the removal looks, or
    has recorded its use of the file. Either stops the removal.
    """
    if not settings.file_retention_days:
        return 0
    cutoff = now() - int(settings.file_retention_days * 86_400e6)
    with database.read() as connection:
        rows = connection.execute(sa.select(files.c.team_id, files.c.id).where(LAST_USE < cutoff))
        unused = {(row.team_id, row.id) for row in rows}
    if not unused:
        return 0
    for named in _named_by_jobs(database):
        if named in unused:
            unused.remove(named)
            _count_as_used(database, *named)
        if not unused:
            break
    removed = 0
    for team_id, file_id in unused:
        with suppress(NoSuchFile, FileInUse):
            TeamFiles(database, settings, team_id).remove(file_id, unused_since=cutoff)
            cache.of_team(settings, team_id).forget(file_id)
            removed += 1
    return removed


def _count_as_used(database: Database, team_id: int, file_id: str) -> None:
    """The jobs need not be searched for this file again until another retention time has passed."""
    with database.write() as connection:
        connection.execute(
            files.update().where(files.c.team_id == team_id, files.c.id == file_id).values(used_at=now())
        )


def _named_by_jobs(database: Database) -> Iterator[tuple[int, str]]:
    """Yield the team and the text of everything in a stored job that has the form of a file's id."""
    for column in NAMING_TEXTS:
        key = sa.tuple_(*column.table.primary_key)
        for found in _keys_with_an_id(database, column):
            query = sa.select(jobs.c.team_id, column).join_from(column.table, jobs).where(key == found)
            with database.read() as connection:
                rows = connection.execute(query).all()
            for team_id, text in rows:
                yield from ((team_id, file_id) for file_id in set(re.findall(ID, text or "")))


def _keys_with_an_id(database: Database, column: sa.Column[str]) -> Iterator[tuple[object, ...]]:
    """Yield the primary key of each row in which the column may name a file."""
    key = list(column.table.primary_key)
    first_page = sa.select(column.regexp_match(ID), *key).order_by(*key).limit(_TEXTS_AT_ONCE)
    page = first_page
    while True:
        with database.read() as connection:
            rows = connection.execute(page).all()
        if not rows:
            return
        yield from (tuple(row[1:]) for row in rows if row[0])
        page = first_page.where(sa.tuple_(*key) > tuple(rows[-1][1:]))


def leftovers(database: Database, bucket: Bucket) -> list[Upload]:
    """Return the objects that have no row and are over a day old. A newer one may be about to get its row.

    Only an operator removes them, since a restored or a wrong database also lacks the rows of needed objects.
    """
    old = list(bucket.old_objects())
    query = sa.select(files.c.team_id, files.c.id, files.c.created_at)
    with database.read() as connection:
        listed = {tuple(row) for row in connection.execute(query)}
    return [upload for upload in old if (upload.team_id, upload.id, upload.created_at) not in listed]
