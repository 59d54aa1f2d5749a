"""A team's uploads. Each is stored once for that team, under the digest of its content."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from stanchion import answers
from stanchion.errors import StanchionError
from stanchion.isolation import overrun
from stanchion.jobs.database import Database, Unavailable
from stanchion.jobs.database.tables import documents, files, jobs, now, parts, plans, timestamp
from stanchion.jobs.teams import limits
from stanchion.jobs.uploads import content
from stanchion.jobs.uploads.content import LostContent, Received, Upload
from stanchion.jobs.uploads.storage import Storage, storage_of
from stanchion.settings import Settings
from stanchion.tables.errors import BadFile

logger = logging.getLogger(__name__)

ID = "[0-9a-f]{64}"

File = dict[str, Any]

LAST_USE = sa.func.coalesce(files.c.used_at, files.c.created_at)

NAMING_TEXTS = (documents.c.request, plans.c.plan, parts.c["items"])
"""The columns in which a job can name a file."""

_LISTED = (files.c.id, files.c.name, files.c.size, files.c.created_at)
"""The columns that the older formats of the database have too."""

_USE_RESOLUTION = 3_600_000_000
"""A use is recorded at most once in so many microseconds, so that reading a file rarely needs a write."""

_MOST_TRIES = 10


class NoSuchFile(StanchionError):
    def __init__(self, message: str = "This team has no file with that id.") -> None:
        super().__init__(message)


class FileTooLarge(StanchionError):
    def __init__(self, limit: int) -> None:
        super().__init__(f"A file may hold at most {limit // 2**20:,} MiB.")


class EmptyFile(StanchionError):
    def __init__(self) -> None:
        super().__init__("The upload is empty. Send the file as the body, or as a part of a multipart form.")


class FileInUse(StanchionError):
    def __init__(self) -> None:
        super().__init__("An open job reads this file. Wait until that job has ended, or cancel it.")


@dataclass(frozen=True)
class TeamFiles:
    """The paths that it gives are valid for as long as it lives. Without `records_use`, reading writes no row."""

    database: Database
    settings: Settings
    team_id: int
    records_use: bool = True

    def receive(self, blocks: Iterable[bytes], limit: int) -> Received:
        """Write an upload to disk as it comes. Nothing is left if it fails."""
        try:
            return content.receive(_within(blocks, limit), self.settings.data / "files" / str(self.team_id))
        except OSError as error:
            raise Unavailable(f"cannot store a file: {error}") from error

    def add(self, received: Received, name: str | None) -> File:
        """Store what was received. The same content again is the same file, under its first name."""
        try:
            for _ in range(_MOST_TRIES):
                if stored := self._try_to_add(received, name):
                    return stored
            raise Unavailable("the same file is being added and removed over and over")
        except OSError as error:
            raise Unavailable(f"cannot store a file: {error}") from error
        finally:
            received.path.unlink(missing_ok=True)

    def get(self, file_id: str) -> File:
        """Return the file as it is listed. Raises `NoSuchFile`."""
        return _shown(self._row(file_id))

    def name_of(self, file_id: str) -> str | None:
        """Return the file's name, or None if it has no name or is gone."""
        try:
            name: str | None = self._row(file_id).name
        except NoSuchFile:
            return None
        return name

    def path(self, file_id: str) -> Path:
        """Return a local path with the file's content, which may have to be fetched. This counts as a use."""
        if self.records_use:
            row = self._row(file_id, LAST_USE.label("last_use"))
            if row.last_use < now() - _USE_RESOLUTION:
                self._record_use(file_id)
        else:
            row = self._row(file_id)
        try:
            return self._storage.local_path(self._upload(row))
        except LostContent as error:
            self._row(file_id)  # a file that was removed meanwhile is not lost
            logger.error("%s", error)
            raise NoSuchFile("The stored content of this file is missing or damaged. Upload the file again.") from None

    def locate(self, table: Mapping[str, Any]) -> Path:
        """Return the path of the file that a request's TABLE names. Raises `BadFile`."""
        if "path" in table:
            raise BadFile('A server never reads a path. Upload the file to /v1/files, and give {"file": "<its id>"}.')
        try:
            with overrun.paused():  # a quick batch locates its files while it is being solved
                return self.path(table["file"])
        except NoSuchFile as error:
            raise BadFile(str(error)) from None

    def page(self, limit: int, cursor: str | None) -> tuple[list[File], str | None]:
        """Lists files, newest first. A cursor is a time and an id, so it still works after its file is removed."""
        query = sa.select(*_LISTED).where(files.c.team_id == self.team_id)
        if cursor:
            query = query.where(sa.tuple_(files.c.created_at, files.c.id) < (int(cursor[:14], 16), cursor[14:]))
        with self.database.read() as connection:
            rows = connection.execute(
                query.order_by(files.c.created_at.desc(), files.c.id.desc()).limit(limit + 1)
            ).all()
        last = rows[limit - 1] if len(rows) > limit else None
        return [_shown(row) for row in rows[:limit]], f"{last.created_at:014x}{last.id}" if last else None

    def remove(self, file_id: str, unused_since: int | None = None) -> None:
        """Remove a file, unless an open job names it. Jobs that have ended keep their results.

        With `unused_since`, a file that has been used since that time stays, and `NoSuchFile` is raised.
        """
        which = self._one(file_id)
        if unused_since is not None:
            which &= LAST_USE < unused_since
        self._storage.check()
        with self.database.write() as connection:
            if (row := connection.execute(files.delete().where(which).returning(*_LISTED)).first()) is None:
                raise NoSuchFile
            if connection.scalar(self._open_jobs_naming(file_id).limit(1)):
                raise FileInUse
            limits.charge(connection, self.team_id, -row.size)
            self._storage.drop(self._upload(row))
        self._storage.discard(self._upload(row))

    @cached_property
    def _storage(self) -> Storage:
        return storage_of(self.settings)

    def _try_to_add(self, received: Received, name: str | None) -> File | None:
        """Returns None if another request added or removed the same content meanwhile.

        The content is sent also if the file is known, which repairs a file whose content was lost.
        """
        try:
            upload = self._upload(self._row(received.id))
            is_new = False
        except NoSuchFile:
            upload = Upload(self.team_id, received.id, received.size, now())
            is_new = True
        self._storage.send(upload, received.path)
        may_have_row = not is_new
        try:
            with self.database.write() as connection:
                row = self._insert(connection, upload, name) if is_new else self._renew(connection, upload)
                may_have_row = row is not None  # a commit that reports an error may still have been made
                if row is None:
                    return None
                self._storage.keep(upload, received.path)
            return _shown(row)
        except sa.exc.IntegrityError:
            return None
        finally:
            if not may_have_row:
                self._storage.discard(upload)

    def _insert(self, connection: sa.Connection, upload: Upload, name: str | None) -> Any:
        inserted = files.insert().values(
            team_id=self.team_id, id=upload.id, name=name, size=upload.size, created_at=upload.created_at
        )
        row = connection.execute(inserted.returning(*_LISTED)).one()
        limits.admit(connection, self.team_id, upload.size)
        return row

    def _renew(self, connection: sa.Connection, upload: Upload) -> Any:
        renewed = files.update().where(self._one(upload.id), files.c.created_at == upload.created_at)
        return connection.execute(renewed.values(used_at=now()).returning(*_LISTED)).first()

    def _record_use(self, file_id: str) -> None:
        """A file can still be read while the database takes no writes."""
        with suppress(Unavailable), self.database.write(patience=2) as connection:
            if not connection.execute(files.update().where(self._one(file_id)).values(used_at=now())).rowcount:
                raise NoSuchFile

    def _open_jobs_naming(self, file_id: str) -> sa.CompoundSelect[Any]:
        is_open = (jobs.c.team_id == self.team_id) & jobs.c.due_at.is_not(None)
        open_jobs = sa.select(sa.func.coalesce(jobs.c.parent_id, jobs.c.id)).where(is_open)
        queries = [
            sa.select(text.table.c.job_id).where(text.table.c.job_id.in_(open_jobs), text.contains(file_id))
            for text in NAMING_TEXTS
        ]
        return sa.union_all(*queries)

    def _row(self, file_id: str, *more: sa.ColumnElement[Any]) -> Any:
        with self.database.read() as connection:
            row = connection.execute(sa.select(*_LISTED, *more).where(self._one(file_id))).first()
        if row is None:
            raise NoSuchFile
        return row

    def _upload(self, row: Any) -> Upload:
        return Upload(self.team_id, row.id, row.size, row.created_at)

    def _one(self, file_id: str) -> sa.ColumnElement[bool]:
        if not re.fullmatch(ID, file_id):
            raise NoSuchFile
        return (files.c.team_id == self.team_id) & (files.c.id == file_id)


def _within(blocks: Iterable[bytes], limit: int) -> Iterator[bytes]:
    """Pass the blocks on, but refuse an upload that is empty or has more than `limit` bytes."""
    size = 0
    for block in blocks:
        size += len(block)
        if size > limit:
            raise FileTooLarge(limit)
        yield block
    if not size:
        raise EmptyFile


def _shown(row: Any) -> File:
    file = {name: getattr(row, name) for name in answers.File.__annotations__}
    return file | {"created_at": timestamp(row.created_at)}
