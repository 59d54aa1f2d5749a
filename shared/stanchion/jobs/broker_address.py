"""Checks the broker's address, and makes a `rediss://` address verify the server.

No message here quotes any part of the address, because a mistyped password can end up in any part.
"""

import ssl
from urllib.parse import parse_qsl, urlencode, urlsplit

from stanchion.errors import SetupError
from stanchion.settings import Settings

_SCHEMES = ("redis://", "rediss://", "redis+socket://")
_CERTIFICATE_RULES = ("required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE")
_ESCAPING = "In a password, write / as %2F, ? as %3F, # as %23 and ; as %3B."


def broker_address(settings: Settings) -> str:
    """Return the address for Celery. Like Celery, it takes several addresses with a semicolon between them."""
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
