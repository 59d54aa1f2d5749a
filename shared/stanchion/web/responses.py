"""JSON answers, and the one place where errors become RFC 9457 problems."""

import json
import logging
from typing import Any

import orjson
from flask import Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from stanchion.answers import Problem
from stanchion.documents import TooLarge, Unreadable
from stanchion.errors import InvalidInput, UnknownCalculation, problem
from stanchion.isolation.errors import LimitBroken
from stanchion.jobs.database import Unavailable
from stanchion.jobs.store.cases import NoSuchCase
from stanchion.jobs.store.printed import NotEnded
from stanchion.jobs.store.team_jobs import NoSuchJob, StillOpen
from stanchion.jobs.teams.limits import OverLimit
from stanchion.jobs.uploads.team_files import EmptyFile, FileInUse, FileTooLarge, NoSuchFile
from stanchion.reports.formats import NoSuchPart
from stanchion.web.in_flight import TooManyInFlight

logger = logging.getLogger(__name__)

_REFUSALS: dict[type[Exception], tuple[int, str]] = {
    Unreadable: (400, "Unreadable JSON"),
    NoSuchJob: (404, "Not found"),
    NoSuchCase: (404, "Not found"),
    UnknownCalculation: (404, "Not found"),
    NoSuchPart: (404, "Not found"),
    NotEnded: (409, "Conflict"),
    StillOpen: (409, "Job not ended"),
    TooLarge: (413, "Too large"),
    EmptyFile: (400, "Empty file"),
    NoSuchFile: (404, "Not found"),
    FileInUse: (409, "File in use"),
    OverLimit: (429, "Over limit"),
    TooManyInFlight: (429, "Too many requests in flight"),
    FileTooLarge: (413, "Too large"),
    LimitBroken: (413, "Too heavy"),
}


def answer(content: Any, status: int = 200) -> Response:
    return Response(orjson.dumps(content, option=orjson.OPT_APPEND_NEWLINE), status, mimetype="application/json")


def answer_error(error: Exception) -> Response:
    response = answer_problem(problem_of(error))
    if isinstance(error, OverLimit):
        response.headers["Retry-After"] = str(error.retry_seconds)
    elif isinstance(error, TooManyInFlight):
        response.headers["Retry-After"] = "1"
    elif isinstance(error, MethodNotAllowed):
        response.headers["Allow"] = ", ".join(sorted(error.valid_methods or ()))
    return response


def answer_problem(why: Problem, **more: str) -> Response:
    """Answers with a problem, and any `more` members beside its own."""
    # The standard library's encoder, since a refusal may quote text that is not valid Unicode.
    response = Response(json.dumps({**why, **more}) + "\n", why["status"], mimetype="application/problem+json")
    if why["status"] == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    elif why["status"] == 503:
        response.headers["Retry-After"] = "2"
    return response


def problem_of(error: Exception) -> Problem:
    """Describes an error for the caller. An unexpected error is logged, and its details are not shown."""
    if isinstance(error, InvalidInput):
        return error.problem
    if refusal := _REFUSALS.get(type(error)):
        return problem(*refusal, str(error))
    if isinstance(error, HTTPException):
        return problem(error.code or 500, error.name.capitalize(), error.description or error.name)
    if isinstance(error, Unavailable):
        logger.error("The store is unavailable: %s", error)
        detail = "The database or the storage of files cannot be used just now. Send the request again."
        return problem(503, "Store unavailable", detail)
    logger.error("Fault in %s %r", request.method, request.path, exc_info=error)
    return problem(500, "Internal error", "A fault in Stanchion stopped this request. The server's log has it.")
