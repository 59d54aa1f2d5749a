"""What every kind of storage shares: the description of an upload, its errors, and checked writing to a disk."""

import hashlib
import os
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from stanchion.errors import StanchionError
from stanchion.jobs.database import Unavailable

BLOCK_BYTES = 2**20

ABANDONED_SECONDS = 86_400
"""A partial file is abandoned when nothing has been written to it for this time."""

_PARTIAL = "part-"


class StorageUnavailable(Unavailable):
    """The storage of uploads cannot be used now. That is no fault of the request or of the job."""


class LostContent(StanchionError):
    """The storage answers, but it does not have the content that the database lists."""


@dataclass(frozen=True)
class Upload:
    """A row of the table of files. The `id` is the SHA-256 digest of the content."""

    team_id: int
    id: str
    size: int
    created_at: int

    @property
    def place(self) -> str:
        """The path of the content within a data folder, and its name within a backup."""
        return f"files/{self.team_id}/{self.id}"


@dataclass(frozen=True)
class Received:
    """Content that is on the local disk, as a partial file, but is not yet stored."""

    path: Path
    id: str
    size: int


def receive(blocks: Iterable[bytes], folder: Path, mark: str = "") -> Received:
    """Write the blocks durably to a new partial file in the folder. Nothing is left if that fails.

    The `mark` is put in the file's name.
    """
    make_private(folder)
    digest = hashlib.sha256()
    size = 0
    descriptor, name = tempfile.mkstemp(dir=folder, prefix=_PARTIAL + mark)
    path = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            for block in blocks:
                size += len(block)
                digest.update(block)
                file.write(block)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    return Received(path, digest.hexdigest(), size)


@contextmanager
def checked_copy(upload: Upload, blocks: Iterable[bytes], folder: Path) -> Iterator[Path]:
    """Give a partial file that has the upload's content, and remove that name afterwards. Raises `LostContent`."""
    received = receive(checked(upload, blocks), folder, upload.id)
    try:
        yield received.path
    finally:
        received.path.unlink(missing_ok=True)


def checked(upload: Upload, blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Pass the blocks on, and raise `LostContent` at their end unless they match the upload's digest."""
    digest = hashlib.sha256()
    size = 0
    for block in blocks:
        digest.update(block)
        size += len(block)
        if size > upload.size:
            break
        yield block
    if size != upload.size or digest.hexdigest() != upload.id:
        raise LostContent(f"The content of the upload {upload.place} does not match its digest.")


def blocks_of(path: Path) -> Iterator[bytes]:
    """Read a file in blocks."""
    with path.open("rb") as file:
        while block := file.read(BLOCK_BYTES):
            yield block


def make_private(folder: Path) -> None:
    """Make a team's folder, and the two folders above it, for their owner alone."""
    for level in (folder.parent.parent, folder.parent, folder):
        level.mkdir(mode=0o700, parents=True, exist_ok=True)


def remove_partial_copies(upload: Upload, folder: Path) -> None:
    """Remove what `checked_copy` left in the folder when its process was killed."""
    for path in folder.glob(f"{_PARTIAL}{upload.id}*"):
        path.unlink(missing_ok=True)


def remove_abandoned(root: Path) -> None:
    """Remove the partial files that killed processes left in the teams' folders below `root`."""
    for path in root.glob(f"*/{_PARTIAL}*"):
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - ABANDONED_SECONDS:
                path.unlink()
