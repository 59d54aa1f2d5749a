"""Where an installation keeps things, from the STANCHION_* environment variables."""

import hashlib
import os
import re
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from stanchion.errors import SetupError

_LONGEST_SOCKET_PATH = 100  # the kernel's limit is 104 bytes on macOS and 108 on Linux
_LOG_LEVELS = ("info", "warning", "error")
_SHORTEST_TOKEN = 16


@dataclass(frozen=True)
class BucketSettings:
    """An S3 bucket for the uploads. The endpoint and the credentials are always given, and are never looked for."""

    endpoint: str
    name: str
    access_key_id: str = field(repr=False)
    secret_access_key: str = field(repr=False)
    region: str = "us-east-1"
    prefix: str = ""
    ca_file: str | None = None
    cache_bytes: int = 8 * 2**30

    @classmethod
    def from_environment(cls) -> "BucketSettings | None":
        """Return None if no variable of a bucket is set. Raises `SetupError` if only some of them are."""
        if not any(re.match("STANCHION_S3_[A-Z]", name) and value for name, value in os.environ.items()):
            return None
        label = "[A-Za-z0-9]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?"
        port = "[1-5]?[0-9]{1,4}|6[0-4][0-9]{3}|65[0-4][0-9]{2}|655[0-2][0-9]|6553[0-5]"
        address = rf"https?://({label}(\.{label})*|\[[0-9a-fA-F:]+\])(:({port}))?/?"
        folders = r"/?([A-Za-z0-9_-][A-Za-z0-9._-]{0,62}(/|$)){1,8}"
        prefix = _read_text("STANCHION_S3_PREFIX", folders, "a path such as office/stanchion", "").strip("/")
        ca_file = os.environ.get("STANCHION_S3_CA_FILE") or None
        if ca_file and not Path(ca_file).is_file():
            raise SetupError(f"STANCHION_S3_CA_FILE must name a file of certificates. There is no file {ca_file!r}.")
        found = cls(
            endpoint=_read_text("STANCHION_S3_ENDPOINT", address, "an address such as https://s3.example.com:9000"),
            name=_read_text("STANCHION_S3_BUCKET", "[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]", "the name of a bucket"),
            access_key_id=_read_text("STANCHION_S3_ACCESS_KEY_ID", "[!-~]+", "the id of the store's access key"),
            secret_access_key=_read_text("STANCHION_S3_SECRET_ACCESS_KEY", "[!-~]+", "the secret of that access key"),
            region=_read_text("STANCHION_S3_REGION", "[A-Za-z][A-Za-z0-9-]{0,61}[A-Za-z0-9]", "a region", cls.region),
            prefix=f"{prefix}/" if prefix else "",
            ca_file=ca_file,
            cache_bytes=read_mebibytes("STANCHION_S3_CACHE_MB", cls.cache_bytes, 1, 10**8),
        )
        if find_spec("boto3") is None:
            raise SetupError("An S3 bucket needs boto3: install Stanchion with the `s3` extra.")
        return found


@dataclass(frozen=True)
class Settings:
    """With no `database_url` or `broker_url`, the embedded ones of the `data` folder are meant.

    With `retention_days` 0 jobs are kept for ever, and with `web_processes` 0 their number follows the cores.
    """

    data: Path
    database_url: str | None = None
    broker_url: str | None = None
    lease_seconds: float = 20
    max_file_bytes: int = 2 * 2**30
    job_seconds: float = 3600
    job_memory_bytes: int = 4 * 2**30
    retention_days: float = 0
    web_processes: int = 0
    log_level: str = "info"
    metrics_token: str | None = None
    isolated_processes: int = 4
    isolated_seconds: float = 300
    isolated_memory_bytes: int = 2 * 2**30
    cache_bytes: int = 512 * 2**20
    file_retention_days: float = 0
    bucket: BucketSettings | None = None
    stall_seconds: float = 30
    broker_ca_file: str | None = None
    database_seconds: float = 5
    hung_worker_seconds: float = 30
    warm_up: bool = True

    @classmethod
    def from_environment(cls, data: Path | None = None) -> "Settings":
        if (level := (os.environ.get("STANCHION_LOG_LEVEL") or cls.log_level).lower()) not in _LOG_LEVELS:
            raise SetupError(f"STANCHION_LOG_LEVEL must be one of {', '.join(_LOG_LEVELS)}, not {level!r}.")
        if (token := os.environ.get("STANCHION_METRICS_TOKEN") or None) and len(token) < _SHORTEST_TOKEN:
            raise SetupError(f"STANCHION_METRICS_TOKEN must have at least {_SHORTEST_TOKEN} characters.")
        return cls(
            data=(data or Path(os.environ.get("STANCHION_DATA") or "stanchion-data")).expanduser().resolve(),
            database_url=os.environ.get("STANCHION_DATABASE_URL") or None,
            broker_url=os.environ.get("STANCHION_BROKER_URL") or None,
            lease_seconds=read_number("STANCHION_LEASE_SECONDS", cls.lease_seconds, 1, 3600),
            max_file_bytes=read_mebibytes("STANCHION_MAX_FILE_MB", cls.max_file_bytes, 1, 10**6),
            job_seconds=read_number("STANCHION_JOB_SECONDS", cls.job_seconds, 1, 10**6),
            job_memory_bytes=read_mebibytes("STANCHION_JOB_MEMORY_MB", cls.job_memory_bytes, 256, 10**7),
            retention_days=read_number("STANCHION_RETENTION_DAYS", cls.retention_days, 0, 10**5),
            web_processes=int(read_number("STANCHION_WEB_PROCESSES", cls.web_processes, 1, 256)),
            log_level=level,
            metrics_token=token,
            isolated_processes=int(read_number("STANCHION_ISOLATED_PROCESSES", cls.isolated_processes, 2, 64)),
            isolated_seconds=read_number("STANCHION_ISOLATED_SECONDS", cls.isolated_seconds, 1, 10**5),
            isolated_memory_bytes=read_mebibytes("STANCHION_ISOLATED_MEMORY_MB", cls.isolated_memory_bytes, 128, 10**6),
            cache_bytes=read_mebibytes("STANCHION_CACHE_MB", cls.cache_bytes, 0, 10**6),
            file_retention_days=read_number("STANCHION_FILE_RETENTION_DAYS", cls.file_retention_days, 1, 10**5),
            bucket=BucketSettings.from_environment(),
            stall_seconds=read_number("STANCHION_STALL_SECONDS", cls.stall_seconds, 1, 3600),
            broker_ca_file=os.environ.get("STANCHION_BROKER_CA_FILE") or None,
            database_seconds=read_number("STANCHION_DATABASE_SECONDS", cls.database_seconds, 2, 600),
            hung_worker_seconds=read_number("STANCHION_HUNG_WORKER_SECONDS", cls.hung_worker_seconds, 1, 3600),
            warm_up=_read_switch("STANCHION_WARM_UP", cls.warm_up),
        )

    def data_folder(self) -> Path:
        """The data folder, made for its owner alone if it is new."""
        try:
            self.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise SetupError(f"Cannot use {self.data} as the data folder: {error.strerror}.") from None
        return self.data

    def broker_socket(self) -> Path:
        """The embedded broker's socket: in the data folder, unless its path is too long or would not survive a URL."""
        socket = self.data / "broker.sock"
        if len(bytes(socket)) <= _LONGEST_SOCKET_PATH and all(c.isalnum() or c in "/._-" for c in str(socket)):
            return socket
        folder = Path(f"/tmp/stanchion-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        if folder.lstat().st_uid != os.getuid() or folder.lstat().st_mode & 0o077:
            raise SetupError(f"{folder} must be a folder that only this user can open; the broker's socket goes there.")
        return folder / f"{hashlib.sha256(bytes(self.data)).hexdigest()[:16]}.sock"


def read_number(variable: str, default: float, low: float, high: float) -> float:
    """Return the number in an environment variable, or `default` if the variable is unset or empty.

    Anything but a decimal number from `low` to `high` raises a `SetupError` that names the variable.
    """
    if not (text := os.environ.get(variable)):
        return default
    if not (text.replace(".", "", 1).isdecimal() and low <= float(text) <= high):
        raise SetupError(f"{variable} must be a number from {low} to {high}, not {text!r}.")
    return float(text)


def _read_switch(variable: str, default: bool) -> bool:
    if not (text := os.environ.get(variable)):
        return default
    if text.lower() not in ("on", "off"):
        raise SetupError(f"{variable} must be on or off, not {text!r}.")
    return text.lower() == "on"


def read_mebibytes(variable: str, default_bytes: int, low: float, high: float) -> int:
    """Return in bytes the size that an environment variable gives in MiB. `low` and `high` are in MiB too."""
    return int(2**20 * read_number(variable, default_bytes / 2**20, low, high))


def _read_text(variable: str, pattern: str, meaning: str, default: str | None = None) -> str:
    """Read a setting of the bucket. The message never repeats the value, which may hold a secret."""
    if text := os.environ.get(variable):
        if not re.fullmatch(pattern, text):
            raise SetupError(f"{variable} must be {meaning}.")
        return text
    if default is None:
        raise SetupError(f"{variable} is missing. To keep uploads in a bucket, set it to {meaning}.")
    return default
