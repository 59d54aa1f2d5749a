"""Celery over Redis, used as a doorbell: a message only says that a service has a job, and losing one loses nothing."""

import logging
import ssl
import time
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

import redis
from celery import Celery
from kombu.exceptions import KombuError

from stanchion.errors import SetupError
from stanchion.jobs.store.parts import Queued
from stanchion.settings import Settings

logger = logging.getLogger(__name__)

TASK = "stanchion.run"

_BROKER_ERRORS = (KombuError, redis.RedisError, OSError, TypeError)  # the last is for an unknown option in the address
_OLDEST_REDIS_PY = (6, 1)
_PAUSE_AFTER_FAILURE = 2.0


@dataclass(frozen=True)
class Fault:
    """Why the broker cannot be used. The `reason` names no address, so anyone may see it. The `detail` is for logs."""

    reason: str
    detail: str

    def __str__(self) -> str:
        return f"{self.reason} ({self.detail})"


def queue_of(service: str) -> str:
    """Return the name of the list that holds a service's messages."""
    return f"stanchion.{service}"


def celery_app(settings: Settings) -> Celery:
    """Make the Celery application. Every connection to the broker comes from one of these."""
    _check_redis_version()
    url = _address(settings)
    app = Celery("stanchion", broker=url, set_as_current=False)
    app.conf.update(
        # These two stand above CELERY_BROKER_URL, which another program on the machine may have set.
        broker_read_url=url,
        broker_write_url=url,
        task_ignore_result=True,
        task_acks_late=True,
        # In KiB. What an earlier job left in a process must not count much against the next one's limit.
        worker_max_memory_per_child=settings.job_memory_bytes // 2048,
        # Otherwise jobs wait behind a long one while another worker is idle.
        worker_prefetch_multiplier=1,
        # Cancelling is a flag in SQL; Celery's revoke is forgotten on a restart.
        worker_enable_remote_control=False,
        worker_lost_wait=1,  # a process that died sends no result worth waiting for
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # A request must not hang on a dead or frozen broker: the reconciler sends the job later.
        task_publish_retry=False,
        broker_transport_options={
            "socket_timeout": 2,
            "socket_connect_timeout": 2,
            "max_retries": 0,
            # Acknowledging stays within the worker. One that failed in Redis would hold its process's place for
            # ever, and a worker with no place left would never notice that the broker is back.
            "ack_emulation": False,
        },
    )
    return app


def _check_redis_version() -> None:
    """kombu refuses an older version only as it connects, which would look like a broker that is away."""
    if redis.VERSION[:2] < _OLDEST_REDIS_PY:
        raise SetupError(
            f"The Python package redis has version {redis.__version__}, which is too old for Celery. "
            'Run: pip install "redis>=6.4"'
        )


class Broker:
    """The sending side of the broker. No method raises or waits long when the broker is away."""

    def __init__(self, settings: Settings) -> None:
        self._app = celery_app(settings)
        self._resting_until = 0.0

    def ring(self, job: Queued) -> None:
        """Tell the service's workers of a job, if the broker answers. After a failure it is left alone briefly."""
        if time.monotonic() < self._resting_until:
            return
        try:
            self._app.send_task(TASK, args=[job.job_id, job.service], queue=queue_of(job.service), ignore_result=True)
        except _BROKER_ERRORS as error:
            self._resting_until = time.monotonic() + _PAUSE_AFTER_FAILURE
            logger.warning("The broker did not take the job, which stays queued. %s", _fault_of(error))

    def depth(self, service: str) -> int | None:
        """How many messages wait for the service's workers; None if the broker does not answer."""
        try:
            return self._length(queue_of(service))
        except _BROKER_ERRORS:
            return None

    def fault(self) -> Fault | None:
        """Return why the broker cannot be used, or None if it answers."""
        try:
            self._length(queue_of(""))
        except _BROKER_ERRORS as error:
            return _fault_of(error)
        return None

    def is_up(self) -> bool:
        """Return whether the broker answers."""
        return self.fault() is None

    def _length(self, queue: str) -> int:
        with self._app.connection_for_write() as connection:
            return int(connection.default_channel.client.llen(queue))


def _fault_of(error: BaseException) -> Fault:
    """kombu and redis-py wrap the first error in their own, so the whole chain is searched."""
    cause: BaseException | None = error
    while cause is not None:
        if reason := _reason_of(cause):
            return Fault(reason, str(error))
        cause = cause.__cause__ or cause.__context__
    return Fault("The broker does not answer.", str(error))


def _reason_of(error: BaseException) -> str | None:
    if isinstance(error, ssl.SSLCertVerificationError):
        if "mismatch" in error.verify_message:
            return "The broker's certificate was refused: it is for another host name."
        return f"The broker's certificate was refused: {error.verify_message}."
    if isinstance(error, ssl.SSLError):
        return "The TLS handshake with the broker failed."
    if isinstance(error, redis.AuthenticationError):
        return "The broker refused the password, or needs one."
    if isinstance(error, redis.ResponseError):
        return "The broker refused a command."
    if isinstance(error, TypeError):
        return "STANCHION_BROKER_URL has an unknown option."
    return None


_SCHEMES = ("redis://", "rediss://", "redis+socket://")
_CERTIFICATE_RULES = ("required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE")
_ESCAPING = "In a password, write / as %2F, ? as %3F, # as %23 and ; as %3B."


def _address(settings: Settings) -> str:
    """Checks the address for Celery, which may be several with a semicolon between them.

    No message quotes any part of the address, because a mistyped password can end up in any part.
    """
    given = settings.broker_url or f"redis+socket://{settings.broker_socket()}"
    addresses = [address for address in given.split(";") if address]
    if not addresses or not addresses[0].startswith(_SCHEMES):
        raise SetupError("STANCHION_BROKER_URL must be a redis://, rediss:// or redis+socket:// address.")
    if settings.broker_ca_file:
        _check_authority(settings.broker_ca_file, addresses)
    for address in addresses:
        _check_form(address)
    return ";".join(_verifying(address, settings.broker_ca_file) for address in addresses)


def _check_form(address: str) -> None:
    if address.startswith("redis+socket://"):
        return
    try:
        parts = urlsplit(address)
        is_sound = address.startswith(_SCHEMES) and parts.port != 0 and not parts.fragment
    except ValueError:
        is_sound = False
    if not is_sound or ("@" in parts.query and not parts.hostname) or not (parts.path.strip("/") or "0").isdecimal():
        raise SetupError(f"STANCHION_BROKER_URL must have the form redis://:PASSWORD@HOST:PORT/NUMBER. {_ESCAPING}")


def _check_authority(file: str, addresses: list[str]) -> None:
    if not any(address.startswith("rediss://") for address in addresses):
        raise SetupError("STANCHION_BROKER_CA_FILE is set, but STANCHION_BROKER_URL is not a rediss:// address.")
    try:
        ssl.create_default_context(cafile=file)
    except ssl.SSLError:
        raise SetupError(f"STANCHION_BROKER_CA_FILE: {file} holds no certificate in PEM format.") from None
    except OSError as error:
        raise SetupError(f"STANCHION_BROKER_CA_FILE: cannot read {file}: {error.strerror}.") from None


def _verifying(address: str, authority_file: str | None) -> str:
    """The defaults go into the address, because kombu drops all other TLS options once the address has one."""
    if not address.startswith("rediss://"):
        return address
    start, _, query = address.partition("?")
    options = {"ssl_cert_reqs": "required"}
    if authority_file:
        options["ssl_ca_certs"] = authority_file
    options |= dict(parse_qsl(query))
    if options["ssl_cert_reqs"] not in _CERTIFICATE_RULES:
        raise SetupError("In STANCHION_BROKER_URL, ssl_cert_reqs must be required, optional or none.")
    if options["ssl_cert_reqs"] not in ("none", "CERT_NONE"):
        options.setdefault("ssl_check_hostname", "true")
    return f"{start}?{urlencode(options)}"
