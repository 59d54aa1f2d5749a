"""Where the content of uploads lies: in the data folder, or in an S3 bucket with a cache on each machine."""

from stanchion.jobs.storage.bucket import bucket_of
from stanchion.jobs.storage.content import LostContent, StorageUnavailable, Upload
from stanchion.jobs.storage.in_bucket import InBucket
from stanchion.jobs.storage.in_folder import InFolder
from stanchion.settings import Settings

__all__ = ["LostContent", "Storage", "StorageUnavailable", "Upload", "is_up", "storage_of"]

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
