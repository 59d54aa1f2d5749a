"""Reads the stored results of an installation, each with its request. Nothing here writes to the database."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import orjson
import sqlalchemy as sa

from stanchion import registry
from stanchion.errors import InvalidInput, UnknownCalculation
from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import jobs, teams
from stanchion.jobs.store.cases import Cases
from stanchion.jobs.store.team_jobs import Filters, Job, NoSuchJob, TeamJobs
from stanchion.jobs.teams.keys import UnknownTeam
from stanchion.recheck.comparison import Summary

_PAGE = 500


@dataclass(frozen=True)
class StoredResult:
    """A job, or one `case` of a batch. The `request` is None if this version cannot put the case together."""

    team_id: int
    team: str
    job: Job
    case: int | None
    label: str | None
    request: Any
    summary: Summary


@dataclass(frozen=True)
class Selection:
    """The jobs of one `team` and one `calculation`. None selects all."""

    database: Database
    team: str | None
    calculation: str | None

    def count(self) -> int:
        """The number of results at most: a batch counts all of its cases, also those that have no result."""
        query = sa.select(sa.func.sum(sa.func.coalesce(jobs.c.case_count, 1))).where(
            jobs.c.team_id.in_(self._teams()),
            jobs.c.parent_id.is_(None),
            (jobs.c.status == "succeeded") | jobs.c.case_count.is_not(None),
        )
        if self.calculation is not None:
            query = query.where(jobs.c.calculation == self.calculation)
        with self.database.read() as connection:
            return int(connection.scalar(query) or 0)

    def results(self) -> Iterator[StoredResult]:
        """Team by team, newest first. A batch that was cancelled, or is still running, gives its finished cases."""
        for team_id, team in self._teams().items():
            team_jobs = TeamJobs(self.database, team_id)
            for job in self._jobs(team_jobs):
                with suppress(NoSuchJob):  # someone has deleted it meanwhile
                    if job["case_count"] is not None:
                        yield from self._cases(team_id, team, job)
                    elif job["status"] == "succeeded":
                        yield _single(team_jobs, team, job)

    def _teams(self) -> dict[int, str]:
        query = sa.select(teams.c.id, teams.c.name).order_by(teams.c.name)
        with self.database.read() as connection:
            found = {row.id: row.name for row in connection.execute(query) if self.team in (None, row.name)}
        if self.team is not None and not found:
            raise UnknownTeam(f"There is no team {self.team[:64]!r}; `stanchion teams list` shows them.")
        return found

    def _jobs(self, team_jobs: TeamJobs) -> Iterator[Job]:
        cursor = None
        while True:
            page, cursor = team_jobs.page(Filters(_PAGE, cursor, self.calculation))
            yield from page
            if cursor is None:
                return

    def _cases(self, team_id: int, team: str, job: Job) -> Iterator[StoredResult]:
        cases = Cases(self.database, job)
        for case, brief in cases.with_briefs():
            if brief["status"] == "succeeded":
                try:
                    request = cases.request_of(case)
                except InvalidInput:
                    request = None
                summary = Summary(brief["verdict"], brief["utilisation"], brief["governing"], brief["values"])
                yield StoredResult(team_id, team, job, case.index, brief["label"] or job["label"], request, summary)


def _single(team_jobs: TeamJobs, team: str, job: Job) -> StoredResult:
    whole = team_jobs.get(job["id"])
    request = orjson.loads(orjson.dumps(whole["request"]))
    result = orjson.loads(orjson.dumps(whole["result"]))
    try:
        summary = Summary.of(result, registry.find(job["calculation"]))
    except UnknownCalculation:
        summary = Summary(result["verdict"], result["utilisation"], result["governing"], {})
    return StoredResult(team_jobs.team_id, team, job, None, job["label"], request, summary)
