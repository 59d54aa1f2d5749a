"""Where the content of uploads lies: in the data folder, or in an S3 bucket with a cache on each machine."""

import logging
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from stanchion.jobs.uploads import content
from stanchion.jobs.uploads.bucket import bucket_of
from stanchion.jobs.uploads.cache import Cache
from stanchion.jobs.uploads.content import LostContent, StorageUnavailable, Upload
from stanchion.settings import BucketSettings, Settings


@dataclass(frozen=True)
class InFolder:
    """Uploads as `files/<team's id>/<id>`. A file and its row change in one transaction."""

    data: Path

    def send(self, upload: Upload, source: Path) -> None:
        """Do nothing: the content was received into this folder already."""

    def keep(self, upload: Upload, source: Path) -> None:
        """Move a partial file from the team's folder to its final name, durably."""
        target = self.local_path(upload)
        source.replace(target)
        descriptor = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)

    def local_path(self, upload: Upload) -> Path:
        """Return the path of the content."""
        return self.data / upload.place

    def blocks(self, upload: Upload) -> Iterator[bytes]:
        """Read the content. Raises `LostContent` if it is missing."""
        try:
            yield from content.blocks_of(self.local_path(upload))
        except FileNotFoundError:
            raise LostContent(f"The upload {self.local_path(upload)} is missing.") from None

    def drop(self, upload: Upload) -> None:
        """Remove the content."""
        self.local_path(upload).unlink(missing_ok=True)

    def discard(self, upload: Upload) -> None:
        """Do nothing: no content lies outside this folder."""

    def check(self) -> None:
        """Do nothing: a fault of the folder shows in the transaction, and undoes it."""

    def tidy(self) -> None:
        """Remove the partial files of uploads that were abandoned."""
        content.remove_abandoned(self.data / "files")


logger = logging.getLogger(__name__)


class InBucket:
    """An object is written before its row, and is removed after its row, so no row ever lacks its object.

    An upload from before the move to the bucket is read from the data folder, for as long as it lies there.
    """

    def __init__(self, data: Path, settings: BucketSettings) -> None:
        self._folder = InFolder(data)
        self._bucket = bucket_of(settings)
        self._cache = Cache(data / "cache", settings.cache_bytes)

    def send(self, upload: Upload, source: Path) -> None:
        """Write the object. The content also goes into the cache, since a new upload is usually read next."""
        self._bucket.put(upload, source)
        with suppress(OSError):
            self._cache.add(upload, source)

    def keep(self, upload: Upload, source: Path) -> None:
        """Remove an earlier copy from the data folder, which could be damaged. The new object replaces it."""
        self._folder.drop(upload)

    def local_path(self, upload: Upload) -> Path:
        """Return a checked copy in the cache. Raises `LostContent` or `StorageUnavailable`."""
        try:
            return self._cache.hold(upload, self.blocks)
        except OSError as error:
            raise StorageUnavailable(f"cannot keep a file in the cache: {error}") from error

    def blocks(self, upload: Upload) -> Iterator[bytes]:
        """Read the content, without the cache. Raises `LostContent` or `StorageUnavailable`."""
        if self._folder.local_path(upload).exists():
            return self._folder.blocks(upload)
        return self._bucket.blocks(upload)

    def drop(self, upload: Upload) -> None:
        """Remove this machine's copies."""
        self._folder.drop(upload)
        self._cache.remove(upload)

    def discard(self, upload: Upload) -> None:
        """Remove an object that has no row. If that fails, the log names the object that is left over."""
        try:
            self._bucket.remove(upload)
        except StorageUnavailable as error:
            logger.error("The object %s is no longer needed, and is left over: %s", self._bucket.key(upload), error)

    def check(self) -> None:
        """Raise `StorageUnavailable` unless the bucket answers."""
        self._bucket.check()

    def tidy(self) -> None:
        """Remove abandoned partial uploads, here and in the bucket, and trim the cache."""
        self._folder.tidy()
        self._cache.trim()
        self._bucket.abort_abandoned()


Storage = InFolder | InBucket
"""A transfer belongs in `send`, `local_path` or `discard`, which are never called in a database transaction.

`keep` and `drop` only rename or unlink a local file. They are called in the transaction that writes the file's row.
"""


def storage_of(settings: Settings) -> Storage:
    """Return the installation's storage. The paths that it gives are valid for as long as the object lives."""
    if settings.bucket is None:
        return InFolder(settings.data)
    return InBucket(settings.data, settings.bucket)


def is_up(settings: Settings) -> bool:
    """Tell within a few seconds whether the bucket answers. Without a bucket, the answer is True."""
    return settings.bucket is None or bucket_of(settings.bucket).is_up()
