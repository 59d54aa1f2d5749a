"""The OpenAPI paths that every installation has: jobs, cases, documents, files and probes."""

from collections.abc import Sequence
from typing import Any

from stanchion import answers
from stanchion.reports.formats import MEDIA_TYPES, SHEETS
from stanchion.web import files, jobs
from stanchion.web.batches import CASES_QUERY
from stanchion.web.documents import CSV_QUERY
from stanchion.web.openapi.operations import (
    BINARY,
    MINIMAL,
    TEXT,
    WAIT,
    Node,
    header,
    in_path,
    in_query,
    json_answer,
    operation,
    refusal,
    with_location,
)
from stanchion.web.openapi.schemas import record, ref, schema_of

_JOB = "/v1/jobs/{job_id}"
_JOB_ID = in_path("job_id")
_INDEX = in_path("index", {"type": "integer", "minimum": 0})
_REMOVED = {"204": {"description": "It was removed."}}
_BYTES = "application/octet-stream"


def paths() -> Node:
    """Gives every path but those that run a calculation."""
    return (
        _job_paths()
        | _case_paths()
        | _document_paths(_JOB, "", [])
        | _document_paths(_JOB + "/cases/{index}", "Case", [_INDEX])
        | _file_paths()
        | _platform_paths()
    )


def _page(name: str, item: Any, description: str) -> Node:
    cursor = {"type": ["string", "null"], "description": "The cursor of the next page. It is null on the last page."}
    page = record(description, **{name: schema_of(list[item])}, next_cursor=cursor)
    return {"200": json_answer("One page.", page)}


def _job_paths() -> Node:
    job = {"200": json_answer("The job.", ref("Job"))}
    page = _page("jobs", answers.JobSummary, "Jobs, newest first.")
    prefer = header("Prefer", f"{WAIT} {MINIMAL}")
    return {
        "/v1/jobs": {
            "get": operation("listJobs", "jobs", "The team's jobs", page, [422], parameters=in_query(jobs.LIST_QUERY))
        },
        _JOB: {
            "parameters": [_JOB_ID],
            "get": operation("getJob", "jobs", "One job", job, [404, 413], parameters=[prefer]),
            "delete": operation("deleteJob", "jobs", "Remove a job that has ended", _REMOVED, [404, 409]),
        },
        _JOB + "/cancel": {
            "parameters": [_JOB_ID],
            "post": operation("cancelJob", "jobs", "Stop a job, unless it has ended", job, [404, 413]),
        },
    }


def _case_paths() -> Node:
    page = _page("cases", answers.Case, "Cases, in the order of the request.")
    case = {"200": json_answer("The case.", schema_of(answers.WholeCase))}
    listed = operation("listCases", "jobs", "A batch's cases", page, [404, 413, 422], parameters=in_query(CASES_QUERY))
    one = operation("getCase", "jobs", "One case of a batch", case, [404, 413], parameters=[_INDEX])
    return {
        _JOB + "/cases": {"parameters": [_JOB_ID], "get": listed},
        _JOB + "/cases/{index}": {"parameters": [_JOB_ID], "get": one},
    }


def _document_paths(prefix: str, owner: str, parameters: list[Node]) -> Node:
    """`owner` is "Case" for the documents of a batch's case, and empty for those of a job."""

    def path(name: str, summary: str, answer: Node, more: Sequence[Node] = ()) -> Node:
        summary = f"{summary} of a {owner.lower() or 'job'}"
        get = operation(f"get{owner}{name}", "documents", summary, {"200": answer}, [404, 409, 413, 422])
        return {"parameters": [_JOB_ID], "get": get | {"parameters": [*parameters, *more]}}

    found = {}
    for kind, media_type in MEDIA_TYPES.items():
        stem = "report" if kind in SHEETS else "results"
        summary = "The calculation sheet" if kind in SHEETS else "The tables"
        query = in_query(CSV_QUERY) if kind == "csv" else []
        name = stem.title() + kind.title()
        found[f"{prefix}/{stem}.{kind}"] = path(name, f"{summary}, as {kind},", _document(media_type), query)
    figure = record("A figure.", name=TEXT, title=TEXT)
    names = record("The figures, in the sheet's order.", figures={"type": "array", "items": figure})
    found[prefix + "/figures"] = path("Figures", "The names of the figures", json_answer("The figures.", names))
    found[prefix + "/figures/{figure}.svg"] = path(
        "Figure", "A figure", _document("image/svg+xml"), [in_path("figure")]
    )
    return found


def _document(media_type: str) -> Node:
    """Some generators of clients know only one binary media type, so the server offers that one too."""
    if media_type.startswith("text/"):
        return {"description": "The document.", "content": {media_type: {"schema": TEXT}}}
    return {
        "description": f"The document. The same bytes are sent as `{_BYTES}` if `Accept` prefers that type.",
        "content": {media_type: {"schema": BINARY}, _BYTES: {"schema": BINARY}},
    }


def _file_paths() -> Node:
    content = BINARY | {"contentMediaType": _BYTES}
    form = record("A form with one file.", file=content)
    bodies = {_BYTES: {"schema": content}, "multipart/form-data": {"schema": form}}
    upload = operation(
        "uploadFile",
        "files",
        "Store a file of measurements",
        {"201": with_location(json_answer("The file was stored.", ref("File")))},
        [400, 408, 413, 422],
        parameters=in_query(files.UPLOAD_QUERY),
        requestBody={"required": True, "content": bodies},
    )
    page = _page("files", answers.File, "Files, newest first.")
    listed = operation("listFiles", "files", "The team's files", page, [422], parameters=in_query(files.LIST_QUERY))
    file = {"200": json_answer("The file.", ref("FileRead"))}
    options = in_query(files.READ_QUERY)
    read = operation("getFile", "files", "How a file is read", file, [404, 413, 422], parameters=options)
    remove = operation("deleteFile", "files", "Remove a file", _REMOVED, [404, 409])
    return {
        "/v1/files": {"post": upload, "get": listed},
        "/v1/files/{file_id}": {"parameters": [in_path("file_id")], "get": read, "delete": remove},
    }


def _platform_paths() -> Node:
    example = schema_of(dict[str, Any])
    entry = record("A calculation.", name=TEXT, title=TEXT, standard=TEXT, description=TEXT, example=example)
    catalogue = record("The catalogue.", calculations={"type": "array", "items": entry})
    listed = {"200": json_answer("Every calculation.", catalogue)}
    metrics = {
        "description": "The team's own figures, or all of them for the operator's token.",
        "content": {"text/plain": {"schema": TEXT}},
    }
    only = {
        "name": "only",
        "in": "query",
        "description": "Leaves out the figures from the database, which all servers share.",
        "schema": TEXT | {"enum": ["http"]},
    }
    scrape = operation("metrics", "platform", "Prometheus metrics", {"200": metrics}, [422], parameters=[only])
    alive = {"200": json_answer("The process answers.", record("Health.", status=TEXT))}
    not_ready = "The database is down or read-only, or the disk is full. The problem has each part's state too."
    ready = {
        "200": json_answer("The process can take jobs.", schema_of(answers.Readiness)),
        "503": refusal(503) | {"description": not_ready},
    }
    return {
        "/v1/calculations": {
            "get": operation("listCalculations", "platform", "The calculations, with examples", listed)
        },
        "/metrics": {"get": scrape},
        "/healthz": _probe("health", "Whether the process answers", alive),
        "/readyz": _probe("readiness", "Whether it can take jobs", ready),
    }


def _probe(name: str, summary: str, responses: Node) -> Node:
    """A probe needs no key, so it has none of a team's refusals."""
    get = {"operationId": name, "tags": ["platform"], "summary": summary, "responses": responses, "security": []}
    return {"get": get}
