"""A team's uploads. Each is stored once under the digest of its content, in that team's own folder."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from stanchion.errors import StanchionError
from stanchion.jobs import limits
from stanchion.jobs.database import Database, Unavailable
from stanchion.jobs.tables import documents, files, jobs, now, parts, timestamp
from stanchion.settings import Settings
from stanchion.tables.cells import BadFile

ID = "[0-9a-f]{64}"

File = dict[str, Any]


class NoSuchFile(StanchionError):
    def __init__(self) -> None:
        super().__init__("This team has no file with that id.")


class FileTooLarge(StanchionError):
    def __init__(self, limit: int) -> None:
        super().__init__(f"A file may hold at most {limit // 2**20:,} MiB.")


class EmptyFile(StanchionError):
    def __init__(self) -> None:
        super().__init__("The upload is empty: send the file as the body, or as a part of a multipart form.")


class FileInUse(StanchionError):
    def __init__(self) -> None:
        super().__init__("A job that has not ended reads this file: wait for it, or cancel it.")


@dataclass(frozen=True)
class Received:
    """An upload that is on disk but not yet stored."""

    path: Path
    id: str
    size: int


@dataclass(frozen=True)
class TeamFiles:
    database: Database
    settings: Settings
    team_id: int

    def receive(self, blocks: Iterable[bytes], limit: int) -> Received:
        """Write an upload to disk as it comes. Nothing is left if it fails."""
        digest, size, path = hashlib.sha256(), 0, None
        try:
            for folder in (self.settings.data, self._folder.parent, self._folder):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=self._folder, prefix="part-", delete=False) as file:
                path = Path(file.name)
                for block in blocks:
                    if (size := size + len(block)) > limit:
                        raise FileTooLarge(limit)
                    digest.update(block)
                    file.write(block)
                if not size:
                    raise EmptyFile
                file.flush()
                os.fsync(file.fileno())
        except BaseException as error:
            if path:
                path.unlink()
            if isinstance(error, OSError):
                raise Unavailable(f"cannot store a file: {error}") from error
            raise
        return Received(path, digest.hexdigest(), size)

    def add(self, received: Received, name: str | None) -> File:
        """The same content again is the same file, under its first name."""
        row = {"team_id": self.team_id, "id": received.id, "name": name, "size": received.size, "created_at": now()}
        try:
            with self.settings.database.write() as connection:
                # In the transaction, so that a removal of the same content cannot come between file and row.
                if (
                    connection.execute(files.update().where(self._one(received.id)).values(size=received.size)).rowcount
                    == 0
                ):
                    connection.execute(files.insert(), row)
                    limits.admit(connection, self.team_id, received.size)
                received.path.replace(self._folder / received.id)
                _sync(self._folder)
        except OSError as error:
            raise Unavailable(f"cannot store a file: {error}") from error
        except sa.exc.IntegrityError:
            pass  # the same upload twice at once: the other one stored it
        finally:
            received.path.unlink(missing_ok=True)
        return self.get(received.id)

    def get(self, file_id: str) -> File:
        with self.settings.database.read() as connection:
            row = connection.execute(sa.select(files).where(self._one(file_id))).first()
        if row is None:
            raise NoSuchFile
        return _shown(row)

    def name_of(self, file_id: str) -> str | None:
        try:
            name: str | None = self.get(file_id)["name"]
        except NoSuchFile:
            return None
        return name

    def path(self, file_id: str) -> Path:
        return self._folder / str(self.get(file_id)["id"])

    def locate(self, table: Mapping[str, Any]) -> Path:
        """The file that a request's TABLE names."""
        if "path" in table:
            raise BadFile('A server never reads a path: upload the file to /v1/files, and give {"file": "<its id>"}.')
        try:
            return self.path(table["file"])
        except NoSuchFile as error:
            raise BadFile(str(error)) from None

    def page(self, limit: int, cursor: str | None) -> tuple[list[File], str | None]:
        """Newest first. A cursor is a time and an id, so it outlives the removal of its file."""
        query = sa.select(files).where(files.c.team_id == self.team_id)
        if cursor:
            query = query.where(sa.tuple_(files.c.created_at, files.c.id) < (int(cursor[:14], 16), cursor[14:]))
        with self.settings.database.read() as connection:
            rows = connection.execute(
                query.order_by(files.c.created_at.desc(), files.c.id.desc()).limit(limit + 1)
            ).all()
        last = rows[limit - 1] if len(rows) > limit else None
        return [_shown(row) for row in rows[:limit]], f"{last.created_at:014x}{last.id}" if last else None

    def remove(self, file_id: str) -> None:
        """Jobs that have ended keep their results."""
        is_open = (jobs.c.team_id == self.team_id) & jobs.c.due_at.is_not(None)
        open_jobs = sa.select(sa.func.coalesce(jobs.c.parent_id, jobs.c.id)).where(is_open)
        readers = sa.union_all(
            *(
                sa.select(text.table.c.job_id).where(text.table.c.job_id.in_(open_jobs), text.contains(file_id))
                for text in (documents.c.request, parts.c["items"])
            )
        )
        with self.settings.database.write() as connection:
            if (size := connection.scalar(files.delete().where(self._one(file_id)).returning(files.c.size))) is None:
                raise NoSuchFile
            if connection.scalar(readers.limit(1)):
                raise FileInUse
            limits.charge(connection, self.team_id, -size)
            (self._folder / file_id).unlink(missing_ok=True)

    @property
    def _folder(self) -> Path:
        return self.settings.data / "files" / str(self.team_id)

    def _one(self, file_id: str) -> sa.ColumnElement[bool]:
        if not re.fullmatch(ID, file_id):
            raise NoSuchFile
        return (files.c.team_id == self.team_id) & (files.c.id == file_id)


def _shown(row: Any) -> File:
    return {"id": row.id, "name": row.name, "size": row.size, "created_at": timestamp(row.created_at)}


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
