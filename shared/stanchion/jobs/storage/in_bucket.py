"""Uploads in an S3 bucket, which are read through a cache in the data folder."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from stanchion.jobs.storage.bucket import bucket_of
from stanchion.jobs.storage.cache import Cache
from stanchion.jobs.storage.content import StorageUnavailable, Upload
from stanchion.jobs.storage.in_folder import InFolder
from stanchion.settings import BucketSettings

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
