"""An embedded installation as one zip file: `stanchion.db`, and `files/<team's id>/<id>`. A server may be running.

The zip file is the same whether the uploads lie in the data folder or in a bucket, and can be restored to either.
"""

import os
import re
import shutil
import sqlite3
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from stanchion.errors import SetupError
from stanchion.isolation import cache
from stanchion.jobs.database import Database
from stanchion.jobs.database.connection import FILE_NAME
from stanchion.jobs.database.sqlite_locks import Locks
from stanchion.jobs.database.tables import now, timestamp
from stanchion.jobs.uploads import content
from stanchion.jobs.uploads.bucket import bucket_of
from stanchion.jobs.uploads.content import LostContent, Upload
from stanchion.jobs.uploads.storage import storage_of
from stanchion.jobs.uploads.team_files import ID
from stanchion.settings import Settings

_UPLOAD = re.compile(f"files/[0-9]{{1,10}}/{ID}")


def back_up(settings: Settings, target: Path) -> tuple[int, int]:
    """Writes a backup and returns its numbers of jobs and files. The target appears only when it is complete."""
    source = _embedded(settings)
    if not source.exists():
        raise SetupError(f"There is no database in {settings.data}: name the server's data folder with --data.")
    if target.exists():
        raise SetupError(f"{target} exists already, and is left as it is.")
    with _explained(f"Cannot back up to {target}"), TemporaryDirectory(dir=target.parent, prefix=".backup-") as folder:
        snapshot = Path(folder) / FILE_NAME
        draft = Path(folder) / "draft"
        _copy(source, snapshot)
        draft.touch(0o600)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            with closing(sqlite3.connect(snapshot)) as database, database:
                files = _add_uploads(database, settings, archive)
                (jobs,) = database.execute("SELECT count(*) FROM jobs").fetchone()
            archive.write(snapshot, FILE_NAME)
        _sync(draft)
        draft.rename(target)
    return jobs, files


def restore(settings: Settings, source: Path, *, replace: bool) -> Path | None:
    """Restores a backup, unless it is damaged. Returns the folder in which a replaced database is saved."""
    target = _embedded(settings)
    if target.exists() and not replace:
        raise SetupError(f"{settings.data} has a database already. Name an empty folder, or add --replace.")
    if settings.bucket and not replace and not bucket_of(settings.bucket).is_empty():
        raise SetupError(
            "The bucket holds uploads already, and two installations must not share them. Set another"
            " STANCHION_S3_PREFIX, or add --replace if this backup takes the place of that installation."
        )
    data = settings.data_folder()
    storage = storage_of(settings)
    with _explained(f"Cannot restore {source}"), TemporaryDirectory(dir=data, prefix="restore-") as name:
        folder = Path(name)
        uploads = _unpack(source, folder)
        Database.open(Settings(folder)).engine.dispose()
        with closing(sqlite3.connect(folder / FILE_NAME)) as database, database:
            database.execute("DELETE FROM workers")
            database.execute(
                "UPDATE jobs SET status = 'queued', progress = 0, started_at = NULL, due_at = 0"
                " WHERE status = 'running' AND due_at IS NOT NULL"
            )
        for upload in uploads:
            _sync(folder / upload.place)
            if settings.bucket:
                bucket_of(settings.bucket).put(upload, folder / upload.place)
        with Locks(target).restoring():
            saved = _set_aside(data) if target.exists() else None
            for upload in uploads:
                content.make_private((data / upload.place).parent)
                storage.keep(upload, folder / upload.place)
            _copy(folder / FILE_NAME, target)
        cache.clear(settings)
    return saved


def _set_aside(data: Path) -> Path:
    """Saves the database in a new data folder, with links to the uploads. A damaged database is moved there."""
    saved = data / f"before-restore-{re.sub('[-:.]', '', timestamp(now()) or '')}"
    saved.mkdir(mode=0o700)
    if (data / "files").exists():
        shutil.copytree(data / "files", saved / "files", copy_function=os.link)
    try:
        _copy(data / FILE_NAME, saved / FILE_NAME)
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode not in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            raise
        for name in (FILE_NAME, f"{FILE_NAME}-wal", f"{FILE_NAME}-shm"):
            with suppress(FileNotFoundError):
                (data / name).replace(saved / name)
    return saved


def _embedded(settings: Settings) -> Path:
    if settings.database_url is not None:
        raise SetupError("STANCHION_DATABASE_URL is set. Back up that database with its own tools, then the files.")
    return settings.data / FILE_NAME


def _copy(source: Path, target: Path) -> None:
    """Copies a database in one transaction on each side, so that a running server never sees a partial copy."""
    with closing(sqlite3.connect(source, timeout=60)) as old, closing(sqlite3.connect(target, timeout=60)) as new:
        old.backup(new)


def _add_uploads(database: sqlite3.Connection, settings: Settings, archive: zipfile.ZipFile) -> int:
    """An upload that was removed after the snapshot is left out of it too. A lost upload stops the backup."""
    storage = storage_of(settings)
    for upload in _uploads(database):
        blocks = content.checked(upload, storage.blocks(upload))
        try:
            first = next(blocks)
        except LostContent as error:
            if _is_still_listed(upload, settings.data):
                raise _lost(error) from None
            database.execute("DELETE FROM files WHERE team_id = ? AND id = ?", (upload.team_id, upload.id))
            database.execute(
                "UPDATE teams SET stored_bytes = stored_bytes - ? WHERE id = ?", (upload.size, upload.team_id)
            )
            continue
        with archive.open(upload.place, "w", force_zip64=True) as packed:
            try:
                packed.writelines(chain([first], blocks))
            except LostContent as error:
                raise _lost(error) from None
    return len(archive.namelist())


def _uploads(database: sqlite3.Connection) -> list[Upload]:
    return [Upload(*row) for row in database.execute("SELECT team_id, id, size, created_at FROM files")]


def _is_still_listed(upload: Upload, data: Path) -> bool:
    query = "SELECT 1 FROM files WHERE team_id = ? AND id = ? AND created_at = ?"
    with closing(sqlite3.connect(data / FILE_NAME, timeout=60)) as live:
        live.execute("BEGIN IMMEDIATE")  # waits for a removal that is under way
        return live.execute(query, (upload.team_id, upload.id, upload.created_at)).fetchone() is not None


def _lost(error: LostContent) -> SetupError:
    return SetupError(f"{error} Put it back, upload it again, or remove it.")


def _unpack(source: Path, folder: Path) -> list[Upload]:
    """Only names that a backup has are taken, and the checksum of each is verified on the way."""
    with zipfile.ZipFile(source) as archive:
        if FILE_NAME not in archive.namelist():
            raise SetupError(f"{source} is not a Stanchion backup.")
        places = list(dict.fromkeys(filter(_UPLOAD.fullmatch, archive.namelist())))
        for name in (FILE_NAME, *places):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with archive.open(name) as packed, (folder / name).open("wb") as file:
                shutil.copyfileobj(packed, file)
    with closing(sqlite3.connect(folder / FILE_NAME)) as database:
        uploads = _uploads(database)
        missing = {upload.place for upload in uploads} - set(places)
        if database.execute("PRAGMA quick_check").fetchone() != ("ok",) or missing:
            raise SetupError(f"{source} is damaged, so nothing was restored.")
    return uploads


def _sync(path: Path) -> None:
    with path.open("rb") as file:
        os.fsync(file.fileno())


@contextmanager
def _explained(what: str) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, sqlite3.Error, zipfile.BadZipFile, zlib.error) as error:
        raise SetupError(f"{what}: {getattr(error, 'strerror', None) or error}.") from None
