"""The parts of which the OpenAPI document's operations are made: parameters, answers and refusals."""

from collections.abc import Iterable
from typing import Any

from stanchion.web.openapi.schemas import ref
from stanchion.web.prefer import MAX_WAIT_SECONDS
from stanchion.web.requests import Query

Node = dict[str, Any]

TEXT = {"type": "string"}
BINARY = {"type": "string", "format": "binary"}

WAIT = f"`wait=N` holds the request until the job ends or N seconds pass, {MAX_WAIT_SECONDS} at most."
MINIMAL = "`return=minimal` leaves out the job's request, input, result and error."

_PROBLEMS = {
    400: "The body is unreadable, or a header is malformed.",
    401: "The request has no valid key.",
    404: "The team has no such job, case, file or figure.",
    408: "The body stalled, or came too slowly. Nothing was stored.",
    409: "The job, or one that reads the file, has not ended.",
    413: "The body is over a size limit, or the work needs more time or memory than the server allows.",
    422: "The input is malformed or physically impossible, and `errors` lists every fault. No job was made.",
    429: "The team is over a limit on requests in flight, requests a minute, waiting jobs or stored bytes.",
    503: "The database or the storage of files cannot be used just now. A read-only database refuses only writes.",
}
_OF_EVERY_TEAM_ROUTE = (401, 429, 503)
_WORTH_A_RETRY = (429, 503)


def operation(name: str, tag: str, summary: str, answers: Node, problems: Iterable[int] = (), **more: Any) -> Node:
    """Describes an operation that needs a team's key. `problems` are its statuses beyond those that all have."""
    refusals = {str(status): refusal(status) for status in sorted({*problems, *_OF_EVERY_TEAM_ROUTE})}
    return {"operationId": name, "tags": [tag], "summary": summary, "responses": answers | refusals, **more}


def refusal(status: int) -> Node:
    """Describes the problem that is answered with this status."""
    content = {"application/problem+json": {"schema": ref("Problem")}}
    answer: Node = {"description": _PROBLEMS[status], "content": content}
    if status in _WORTH_A_RETRY:
        wait = {"description": "Send the request again after this many seconds.", "schema": {"type": "integer"}}
        answer["headers"] = {"Retry-After": wait}
    return answer


def json_answer(description: str, schema: Node) -> Node:
    """Describes an answer in JSON."""
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def with_location(answer: Node) -> Node:
    """Adds the header that tells where the new job or file can be read."""
    return answer | {"headers": {"Location": {"description": "Where it can be read.", "schema": TEXT}}}


def header(name: str, description: str, **limits: Any) -> Node:
    """Describes an optional header of a request."""
    return {"name": name, "in": "header", "description": description, "schema": TEXT | limits}


def in_path(name: str, schema: Node = TEXT) -> Node:
    """Describes a parameter that is a part of the path."""
    return {"name": name, "in": "path", "required": True, "schema": schema}


def in_query(query: Query) -> list[Node]:
    """Describes the parameters of a query string."""
    return [
        {"name": name, "in": "query", "description": field.description, "schema": field.json_schema(name)}
        for name, field in query.typed_fields.items()
    ]
