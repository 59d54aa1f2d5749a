"""Reads the cases of a stored batch, a chunk at a time, so that no batch is ever held whole."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, repeat
from typing import Any, get_args

import orjson
import sqlalchemy as sa

from stanchion import answers, registry
from stanchion.batches import chunk, entries, packing
from stanchion.batches.plan import Case, Plan
from stanchion.batches.shapes import Shape, shape_of
from stanchion.batches.tally import Tally
from stanchion.errors import InvalidInput, StanchionError, UnknownCalculation, problem
from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import parts as stored
from stanchion.jobs.store import parts
from stanchion.jobs.store.team_jobs import Job, NoSuchJob
from stanchion.reports.case_table import case_table
from stanchion.reports.spreadsheets import Table

STATUSES = get_args(answers.CaseStatus)

_NOT_RUN = problem(409, "Not run", "The batch was cancelled before this case had ended.")


class NoSuchCase(StanchionError):
    """The job is not a batch, or has no case with that index."""


@dataclass(frozen=True)
class Cases:
    """The cases of a batch. The caller has read the `job` through its team's `TeamJobs`."""

    database: Database
    job: Job

    def __post_init__(self) -> None:
        if self.job["case_count"] is None:
            raise NoSuchCase("This job is not a batch, so it has no cases.")

    def in_result(self) -> Iterator[dict[str, Any]]:
        """Gives the cases as the batch's result lists them. A large batch lists them in short."""
        if self.job["case_count"] <= entries.MOST_IN_FULL:
            return self.in_full(0)
        return (entries.in_short(brief) for row in self._rows(0) for brief in self._briefs(row))

    def in_full(self, first: int, wanted: dict[str, str] | None = None) -> Iterator[dict[str, Any]]:
        """Gives the cases from the index `first` on that have the `wanted` status and verdict."""
        for row in self._rows(first):
            briefs = [
                brief if brief["index"] >= first and (wanted or {}).items() <= brief.items() else None
                for brief in self._briefs(row)
            ]
            if any(briefs):
                for brief, result in zip(briefs, self._lines(row, "results"), strict=False):
                    if brief:
                        yield entries.in_full(brief, packing.as_json(result))

    def one(self, index: int) -> dict[str, Any]:
        """Gives one case, with the `request` and the `input` of a single run."""
        if not 0 <= index < self.job["case_count"]:
            raise NoSuchCase(f"The batch's cases are numbered from 0 to {self.job['case_count'] - 1}.")
        row = next(self._rows(index))
        columns = self._cases(row), self._briefs(row), self._lines(row, "inputs"), self._lines(row, "results")
        case, brief, given, result = next(islice(zip(*columns, strict=False), index - row.start, None))
        try:
            request = self.request_of(case)
        except InvalidInput:
            request = None
        return entries.in_full(brief, packing.as_json(result)) | {"request": request, "input": packing.as_json(given)}

    def solved(self) -> Iterator[tuple[orjson.Fragment, orjson.Fragment]]:
        """Gives each case's input and result."""
        for row in self._rows(0):
            lines = zip(self._cases(row), self._lines(row, "inputs"), self._lines(row, "results"), strict=False)
            yield from ((packing.as_json(given), packing.as_json(result)) for _, given, result in lines)

    def table(self) -> Table:
        with self.database.read() as connection:
            tally = Tally.of(parts.tallies(connection, self.job["id"]))
        if not tally.varied:  # no chunk has run
            tally = replace(tally, varied=dict.fromkeys(next(self._cases(next(self._rows(0)))).varied))
        return case_table(self.plan, self._shape, tally, self.with_briefs())

    def with_briefs(self) -> Iterator[tuple[Case, chunk.Brief]]:
        for row in self._rows(0):
            yield from zip(self._cases(row), self._briefs(row), strict=True)

    def request_of(self, case: Case) -> Any:
        """Gives the request for a single run of the case. Raises `InvalidInput`."""
        return self.plan.request(case, self._shape)

    def _rows(self, first: int) -> Iterator[Any]:
        """Each row is read on its own, so that a slow reader holds no connection."""
        ours = stored.c.job_id == self.job["id"]
        with self.database.read() as connection:
            later = sa.select(stored.c.part).where(ours, stored.c.start + stored.c.size > first)
            numbers = connection.scalars(later.order_by(stored.c.part)).all()
        if not numbers and first < self.job["case_count"]:
            raise NoSuchJob
        for number in numbers:
            yield self._read(number, "part", "start", "error", "items", "briefs")

    def _read(self, number: int, *names: str) -> Any:
        with self.database.read() as connection:
            query = sa.select(*(stored.c[name] for name in names)).where(parts.one(self.job["id"], number))
            if (row := connection.execute(query).first()) is None:
                raise NoSuchJob
        return row

    def _cases(self, row: Any) -> Iterator[Case]:
        return self.plan.cases(row.start, orjson.loads(row._mapping["items"]))

    def _briefs(self, row: Any) -> Iterator[chunk.Brief]:
        if row.briefs:
            return map(orjson.loads, packing.lines(row.briefs))
        if row.error:
            return (chunk.unsolved(case, "failed", orjson.loads(row.error)) for case in self._cases(row))
        if self.job["status"] == "cancelled":
            return (chunk.unsolved(case, "cancelled", _NOT_RUN) for case in self._cases(row))
        return (chunk.unsolved(case, "queued", None) for case in self._cases(row))

    def _lines(self, row: Any, name: str) -> Iterator[bytes]:
        return packing.lines(self._read(row.part, name)[0]) if row.briefs else repeat(b"null")

    @cached_property
    def plan(self) -> Plan:
        with self.database.read() as connection:
            if (plan := parts.plan_of(connection, self.job["id"])) is None:
                raise NoSuchJob
        return plan

    @cached_property
    def _shape(self) -> Shape:
        try:
            return shape_of(registry.find(self.job["calculation"]).schema)
        except UnknownCalculation:  # a batch outlives its service
            return Shape([])
