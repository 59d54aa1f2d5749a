"""Compresses large text answers with gzip, for the clients that accept it."""

import zlib
from collections.abc import Iterable, Iterator

from flask import Response, request
from werkzeug.wsgi import ClosingIterator

LEAST_BYTES = 2048

_LEVEL = 1
_GZIP_FORMAT = 16 + zlib.MAX_WBITS
_TEXT_TYPES = ("text/", "application/json", "application/problem+json", "application/javascript", "image/svg+xml")
_NOT_THE_WHOLE_BODY = (204, 206, 304)


def compress(response: Response) -> Response:
    """Runs after every request. A streamed answer is compressed as it is sent."""
    if not _is_worth_it(response):
        return response
    response.vary.add("Accept-Encoding")
    if not _accepts_gzip():
        return response
    response.content_encoding = "gzip"
    if response.is_sequence:
        response.set_data(zlib.compress(response.get_data(), _LEVEL, _GZIP_FORMAT))
    else:
        close = getattr(response.response, "close", None)
        response.response = ClosingIterator(_compressed(response.iter_encoded()), close)
        response.direct_passthrough = False
        response.headers.remove("Content-Length")
    # A range or a strong tag would speak of the bytes before they were compressed.
    response.headers.remove("Accept-Ranges")
    if tag := response.get_etag()[0]:
        response.set_etag(tag, weak=True)
    return response


def _is_worth_it(response: Response) -> bool:
    """PDFs, workbooks and images are compressed already.

    A page is never compressed, unlike a sheet, which has a file name. It holds the form token beside what was typed or
    searched for, so its compressed size would let an eavesdropper guess the token (the BREACH attack).
    """
    is_page = response.mimetype == "text/html" and "Content-Disposition" not in response.headers
    return (
        (response.mimetype or "").startswith(_TEXT_TYPES)
        and (response.content_length is None or response.content_length >= LEAST_BYTES)
        and response.status_code not in _NOT_THE_WHOLE_BODY
        and "Content-Encoding" not in response.headers
        and not is_page
    )


def _accepts_gzip() -> bool:
    """Says whether the client allows gzip and does not prefer a plain answer (RFC 9110, 12.5.3)."""
    weights = {coding.lower(): weight for coding, weight in request.accept_encodings}
    of_others = weights.get("*", 0)
    of_gzip = weights.get("gzip", weights.get("x-gzip", of_others))
    return of_gzip > 0 and of_gzip >= weights.get("identity", of_others)


def _compressed(blocks: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(_LEVEL, wbits=_GZIP_FORMAT)
    for block in blocks:
        if packed := compressor.compress(block):
            yield packed
    yield compressor.flush()
