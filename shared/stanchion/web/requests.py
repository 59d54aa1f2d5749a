"""A request's body and query string."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from flask import request
from werkzeug.exceptions import BadRequest

from stanchion.errors import InvalidInput, fault_at
from stanchion.schema import Count, Data, Field, Number, refuse
from stanchion.schema.base import JsonSchema
from stanchion.schema.request import Validated as Query

__all__ = ["Cursor", "Query", "body_blocks", "case_index", "query"]


class Cursor(Field[str]):
    def __init__(self, digits: int) -> None:
        self._pattern = f"^[0-9a-f]{{{digits}}}$"
        super().__init__("The next_cursor of the page before.", default=None)

    def read(self, value: Any) -> str:
        if not re.fullmatch(self._pattern, value):
            raise refuse("Expected the next_cursor of an earlier page.")
        return str(value)

    def constraints(self) -> JsonSchema:
        return {"type": "string", "pattern": self._pattern}


def query(schema: Query, chosen: Mapping[str, str] | None = None) -> Data:
    """Validates the query string, or only the parameters that were `chosen` from it."""
    if repeated := [name for name, values in request.args.lists() if len(values) > 1]:
        raise InvalidInput([fault_at([name], "Give this parameter only once.") for name in repeated])
    given: Data = request.args.to_dict() if chosen is None else dict(chosen)
    for name, text in given.items():
        if isinstance(schema.typed_fields.get(name), Count) and re.fullmatch("-?[0-9]{1,18}", text):
            given[name] = int(text)
        elif isinstance(schema.typed_fields.get(name), Number) and re.fullmatch(r"[0-9.eE+-]{1,30}", text):
            with suppress(ValueError):
                given[name] = float(text)
    return schema.validated(given)


def case_index(text: str) -> int:
    """Reads a case's index from a path. Other text gives -1, which no case has."""
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else -1


def body_blocks() -> Iterator[bytes]:
    """Gives the body, whatever its content type. A body that is shorter than its stated length is refused."""
    size = 0
    try:
        while block := request.stream.read(2**18):
            size += len(block)
            yield block
    except OSError:
        size = -1
    if size < (request.content_length or 0):
        raise BadRequest("The request's body broke off or is wrongly chunked.")
