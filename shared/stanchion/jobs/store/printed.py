"""A stored job, or one case of a batch, as its documents see it."""

from collections.abc import Iterator
from typing import Any

import orjson

from stanchion.errors import StanchionError
from stanchion.jobs.database.tables import OPEN
from stanchion.jobs.store import long_lists
from stanchion.jobs.store.cases import Cases
from stanchion.jobs.store.team_jobs import TeamJobs
from stanchion.jobs.uploads.team_files import TeamFiles
from stanchion.reports.printed import BatchCases, Printed


class NotEnded(StanchionError):
    def __init__(self) -> None:
        super().__init__(
            "The job has not ended. Wait for it, or cancel it. A cancelled batch keeps its finished cases."
        )


def printed(jobs: TeamJobs, files: TeamFiles, job_id: str, case: int | None = None) -> Printed:
    """Loads a job or a case for printing. Raises `NotEnded`."""
    job = jobs.get(job_id)
    if case is not None:
        found = _parsed(Cases(jobs.database, job).one(case))
        if found["status"] == "queued":
            raise NotEnded
        return Printed(job | found | {"case": case}, None, files.name_of)
    if job["status"] in OPEN:
        raise NotEnded
    if job["case_count"] is None:
        return Printed(_parsed(job), None, files.name_of)
    cases = Cases(jobs.database, job)

    def solved() -> Iterator[tuple[Any, Any]]:
        return map(_parsed, cases.solved())

    return Printed(_parsed(job | {"request": None, "input": None}), BatchCases(cases.plan, cases.table, solved))


def request_of(jobs: TeamJobs, job_id: str, case: int | None, longest: int) -> Any:
    """Gives the request as it was sent, or None if it is over `longest` bytes. A faulty case may have an empty one."""
    if case is not None:
        return Cases(jobs.database, jobs.summary(job_id)).one(case)["request"] or {}
    text = bytearray()
    for piece in request_text(jobs, job_id):
        text += piece
        if len(text) > longest:
            return None
    return orjson.loads(text)


def request_text(jobs: TeamJobs, job_id: str) -> Iterator[bytes]:
    """Gives the JSON of a job's request, in pieces."""
    return long_lists.whole(jobs.database, job_id, orjson.dumps(jobs.get(job_id)["request"]))


def _parsed(stored: Any) -> Any:
    return orjson.loads(orjson.dumps(stored))
