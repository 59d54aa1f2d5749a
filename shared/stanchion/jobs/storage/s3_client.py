"""Makes a boto3 client that knows only Stanchion's settings.

By default boto3 looks for credentials, a region and an endpoint in AWS_* variables, in ~/.aws and at a cloud's
metadata address, and it follows a store that names another region. All of that is switched off here.
"""

from functools import cache
from typing import Any

from stanchion.settings import BucketSettings


def new_client(settings: BucketSettings, *, seconds: float, attempts: int) -> Any:
    """Return an S3 client. Each of its `attempts` waits `seconds` for a connection, and for each part of an answer."""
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
