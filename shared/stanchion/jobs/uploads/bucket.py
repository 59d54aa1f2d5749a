"""The objects of an installation in an S3 bucket."""

import os
import re
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from stanchion.errors import SetupError
from stanchion.jobs.uploads.content import ABANDONED_SECONDS, BLOCK_BYTES, LostContent, StorageUnavailable, Upload
from stanchion.settings import BucketSettings, Settings

_PART_BYTES = 64 * 2**20
"""A larger file is sent in parts of this size, which are read from the disk as they are sent."""

_KEY = re.compile("([1-9][0-9]*)/([0-9a-f]{64})-([1-9][0-9]*)")

_TRANSFER_SECONDS = 10
_PROBE_SECONDS = 3


class Bucket:
    """Every method but `is_up` raises `StorageUnavailable` if the store is away or refuses. Threads may share it."""

    def __init__(self, settings: BucketSettings) -> None:
        self._name = settings.name
        self._root = f"{settings.prefix}files/"
        self._client = new_client(settings, seconds=_TRANSFER_SECONDS, attempts=2)
        self._probe = new_client(settings, seconds=_PROBE_SECONDS, attempts=1)

    def key(self, upload: Upload) -> str:
        """Return the object's key, which ends with the time of the upload.

        Content that is deleted and uploaded again thus has a new key. The removal of the old object cannot hit the
        new one, although no lock is held during either transfer.
        """
        return f"{self._root}{upload.team_id}/{upload.id}-{upload.created_at}"

    def put(self, upload: Upload, source: Path) -> None:
        """Write the upload's object from a local file."""
        from boto3.s3.transfer import S3Transfer, TransferConfig

        config = TransferConfig(
            multipart_threshold=_PART_BYTES,
            multipart_chunksize=_PART_BYTES,
            use_threads=False,
            preferred_transfer_client="classic",  # the other one makes connections by its own settings
        )
        with self._outages(), S3Transfer(self._client, config) as transfer:
            transfer.upload_file(str(source), self._name, self.key(upload))

    def blocks(self, upload: Upload) -> Iterator[bytes]:
        """Read the upload's object. Raises `LostContent` if the bucket has none."""
        with self._outages():
            try:
                body = self._client.get_object(Bucket=self._name, Key=self.key(upload))["Body"]
            except self._client.exceptions.NoSuchKey:
                raise LostContent(f"The object {self.key(upload)} is missing from the bucket.") from None
            with closing(body):
                yield from body.iter_chunks(BLOCK_BYTES)

    def remove(self, upload: Upload) -> None:
        """Remove the upload's object, if there is one."""
        with self._outages():
            self._client.delete_object(Bucket=self._name, Key=self.key(upload))

    def is_empty(self) -> bool:
        """Tell whether no upload lies under the installation's prefix."""
        with self._outages():
            return not self._client.list_objects_v2(Bucket=self._name, Prefix=self._root, MaxKeys=1).get("Contents")

    def old_objects(self) -> Iterator[Upload]:
        """Yield the uploads whose objects were written over a day ago. Keys of another form are passed over."""
        with self._outages():
            for page in self._client.get_paginator("list_objects_v2").paginate(Bucket=self._name, Prefix=self._root):
                for found in page.get("Contents", ()):
                    match = _KEY.fullmatch(found["Key"].removeprefix(self._root))
                    if match and found["LastModified"].timestamp() < time.time() - ABANDONED_SECONDS:
                        yield Upload(int(match[1]), match[2], found["Size"], int(match[3]))

    def abort_abandoned(self) -> None:
        """Free the parts of large uploads that were begun over a day ago and never completed."""
        with self._outages():
            pages = self._client.get_paginator("list_multipart_uploads").paginate(Bucket=self._name, Prefix=self._root)
            for page in pages:
                for begun in page.get("Uploads", ()):
                    if _is_abandoned(begun):
                        self._client.abort_multipart_upload(
                            Bucket=self._name, Key=begun["Key"], UploadId=begun["UploadId"]
                        )

    def check(self) -> None:
        """Ask the store whether the bucket exists and accepts the credentials."""
        with self._outages():
            self._probe.head_bucket(Bucket=self._name)

    def is_up(self) -> bool:
        """Tell whether `check` succeeds."""
        try:
            self.check()
        except StorageUnavailable:
            return False
        return True

    @contextmanager
    def _outages(self) -> Iterator[None]:
        from boto3.exceptions import Boto3Error
        from botocore.exceptions import BotoCoreError, ClientError
        from urllib3.exceptions import HTTPError

        try:
            yield
        except (Boto3Error, BotoCoreError, ClientError, HTTPError) as error:
            raise StorageUnavailable(f"The bucket {self._name} cannot be used: {error}") from error


def _is_abandoned(begun: dict[str, Any]) -> bool:
    """Not every store says when an upload began. The key has that time too, unless the upload is a later copy."""
    if "Initiated" in begun:
        return bool(begun["Initiated"].timestamp() < time.time() - ABANDONED_SECONDS)
    microseconds = begun["Key"].rpartition("-")[2]
    return bool(microseconds.isdecimal() and int(microseconds) / 1e6 < time.time() - ABANDONED_SECONDS)


_buckets: dict[tuple[BucketSettings, int], Bucket] = {}
_making = threading.Lock()


def required_bucket(settings: Settings) -> Bucket:
    """Return the installation's bucket, for a command that needs one. Raises `SetupError` if there is none."""
    if settings.bucket is None:
        raise SetupError("No bucket is set. Set STANCHION_S3_ENDPOINT, STANCHION_S3_BUCKET and the access key.")
    return bucket_of(settings.bucket)


def bucket_of(settings: BucketSettings) -> Bucket:
    """Return this process's one `Bucket`. A forked process makes its own, since connections cannot be shared."""
    with _making:
        key = settings, os.getpid()
        if key not in _buckets:
            _buckets[key] = Bucket(settings)
        return _buckets[key]


def new_client(settings: BucketSettings, *, seconds: float, attempts: int) -> Any:
    """Return an S3 client. Each of its `attempts` waits `seconds` for a connection, and for each part of an answer.

    By default boto3 looks for credentials, a region and an endpoint in AWS_* variables, in ~/.aws and at a cloud's
    metadata address, and it follows a store that names another region. All of that is switched off here.
    """
    from botocore.config import Config
    from botocore.credentials import CredentialResolver
    from botocore.session import Session

    # Each of the library's settings keeps its default, and loses its environment variable and its key in a file.
    variables = {name: (None, None, *rest) for name, (_, _, *rest) in Session.SESSION_VARIABLES.items()}
    variables |= dict.fromkeys(("config_file", "credentials_file"), (None, None, "", None))
    session = Session(session_vars=variables)
    session.register_component("credential_provider", CredentialResolver([]))
    session.register_component("data_loader", _loader())
    config = Config(
        connect_timeout=min(seconds, 3),
        read_timeout=seconds,
        retries={"mode": "standard", "total_max_attempts": attempts},
        max_pool_connections=64,
        proxies={},
        signature_version="s3v4",
        # The signature covers a digest of the body. Many stores do not know the newer kinds of checksum.
        s3={"addressing_style": "path", "payload_signing_enabled": True, "use_accelerate_endpoint": False},
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
    )
    client = session.create_client(
        "s3",
        endpoint_url=settings.endpoint,
        region_name=settings.region,
        aws_access_key_id=settings.access_key_id,
        aws_secret_access_key=settings.secret_access_key,
        verify=settings.ca_file or True,
        config=config,
    )
    client.meta.events.register("before-call.s3", _forbid_redirect)
    return client


@cache
def _loader() -> Any:
    """Reads the library's own description of S3 once for all clients. It does not look in ~/.aws for another one."""
    from botocore.loaders import Loader

    return Loader([Loader.BUILTIN_DATA_PATH], include_default_search_paths=False)


def _forbid_redirect(context: dict[str, Any], **_: Any) -> None:
    """The library looks for the bucket's region only once for each request. This marks that as done."""
    context.setdefault("s3_redirect", {})["redirected"] = True
