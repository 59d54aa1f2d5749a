"""The routes of a team's jobs."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

from flask import Blueprint, Response

from stanchion.jobs.database.tables import EPOCH, STATUSES
from stanchion.jobs.store.team_jobs import Filters
from stanchion.results import VERDICTS
from stanchion.schema import Choice, Count, Field, Text, refuse
from stanchion.schema.base import JsonSchema, shown
from stanchion.web import kept
from stanchion.web.batches import answer_stored_job
from stanchion.web.prefer import preferences, wait_for, with_applied
from stanchion.web.requests import Cursor, Query, query
from stanchion.web.responses import answer
from stanchion.web.state import team_jobs

blueprint = Blueprint("jobs", __name__, url_prefix="/v1/jobs")

_LATEST = datetime(4000, 1, 1, tzinfo=UTC)  # an id has room for times up to here


class _Moment(Field[int]):
    def read(self, value: Any) -> int:
        try:
            # The plus sign of an offset arrives as a space unless it was escaped.
            moment = datetime.fromisoformat(re.sub(r"(:\d\d(?:\.\d+)?) (?=\d\d)", r"\1+", value))
        except ValueError:
            raise refuse(
                f"Expected a date or time such as 2026-03-31 or 2026-03-31T14:00Z, not {shown(value)}."
            ) from None
        return (min(moment.replace(tzinfo=moment.tzinfo or UTC), _LATEST) - EPOCH) // timedelta(microseconds=1)

    def constraints(self) -> JsonSchema:
        return {"type": "string", "examples": ["2026-03-31"]}


class ListQuery(Query):
    label = Text("Only jobs whose label contains this text.", default=None)
    calculation = Text("Only jobs of this calculation.", default=None)
    status = Choice("Only jobs with this status.", STATUSES, default=None)
    verdict = Choice("Only jobs with this verdict.", VERDICTS, default=None)
    created_after = _Moment("Only jobs created at this time or later. The default zone is UTC.", default=None)
    created_before = _Moment("Only jobs created before this time.", default=None)
    limit = Count("The number of jobs on a page.", 1, 1000, default=50)
    cursor = Cursor(32)


LIST_QUERY = ListQuery()


@blueprint.get("")
def index() -> Response:
    jobs, cursor = team_jobs().page(Filters(**query(LIST_QUERY)))
    return answer({"jobs": jobs, "next_cursor": cursor})


@blueprint.get("/<job_id>")
def show(job_id: str) -> Response:
    """Answers with one job, after waiting for it if the request prefers that."""
    prefer = preferences()
    applied = []
    if prefer.wait and wait_for(team_jobs(), job_id, prefer.wait):
        applied.append(f"wait={prefer.wait}")
    if prefer.is_minimal:
        return with_applied(answer(team_jobs().summary(job_id)), [*applied, "return=minimal"])
    return with_applied(answer_stored_job(job_id), applied)


@blueprint.post("/<job_id>/cancel")
def cancel(job_id: str) -> Response:
    team_jobs().cancel(job_id)
    return answer_stored_job(job_id)


@blueprint.delete("/<job_id>")
def remove(job_id: str) -> Response:
    team_jobs().remove(job_id)
    kept.team_cache().forget(job_id)
    return Response(status=204)
