"""Copies an installation's uploads between its data folder and its bucket. Nothing is removed from either."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import sqlalchemy as sa

from stanchion.calculation import Progress
from stanchion.errors import SetupError
from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import files
from stanchion.jobs.uploads import content
from stanchion.jobs.uploads.bucket import Bucket, required_bucket
from stanchion.jobs.uploads.content import LostContent, Upload
from stanchion.jobs.uploads.storage import InFolder
from stanchion.settings import Settings


@dataclass
class Copying:
    """The numbers of uploads that were `copied` or were `present` already, and what is wrong with each `lost` one."""

    copied: int = 0
    present: int = 0
    lost: list[str] = field(default_factory=list)


def copy_uploads(database: Database, settings: Settings, progress: Progress, *, to_bucket: bool) -> Copying:
    """Copy what the target lacks. An upload counts only when its content has been read back and matches its digest."""
    bucket = required_bucket(settings)
    bucket.check()
    folder = InFolder(settings.data)
    target = bucket if to_bucket else folder
    copy = _copy_to_bucket if to_bucket else _copy_to_folder
    uploads = _listed(database)
    done = Copying()
    for index, upload in enumerate(uploads):
        progress(index / len(uploads))
        try:
            if _is_whole(upload, target):
                done.present += 1
            else:
                copy(upload, folder, bucket)
                done.copied += 1
        except LostContent as error:
            if _listed(database, files.c.team_id == upload.team_id, files.c.id == upload.id) == [upload]:
                done.lost.append(str(error))  # otherwise its team has removed it meanwhile
        except OSError as error:
            raise SetupError(f"Cannot copy {upload.place} in {settings.data}: {error.strerror}.") from None
    return done


def _listed(database: Database, *which: sa.ColumnElement[bool]) -> list[Upload]:
    query = sa.select(files.c.team_id, files.c.id, files.c.size, files.c.created_at).where(*which)
    with database.read() as connection:
        return [Upload(*row) for row in connection.execute(query)]


def _copy_to_bucket(upload: Upload, folder: InFolder, bucket: Bucket) -> None:
    _verify(upload, folder.blocks(upload))
    bucket.put(upload, folder.local_path(upload))
    _verify(upload, bucket.blocks(upload))


def _copy_to_folder(upload: Upload, folder: InFolder, bucket: Bucket) -> None:
    target = folder.local_path(upload)
    with content.checked_copy(upload, bucket.blocks(upload), target.parent) as copy:
        folder.keep(upload, copy)


def _is_whole(upload: Upload, place: InFolder | Bucket) -> bool:
    try:
        _verify(upload, place.blocks(upload))
    except LostContent:
        return False
    return True


def _verify(upload: Upload, blocks: Iterator[bytes]) -> None:
    for _ in content.checked(upload, blocks):
        pass
