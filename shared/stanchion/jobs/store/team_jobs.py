"""A team's jobs: adding, reading, cancelling and removing them. Every query here is bound to one team."""

from contextlib import suppress
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import orjson
import sqlalchemy as sa

from stanchion import answers
from stanchion.batches.batch import Batch
from stanchion.batches.spool import with_gaps
from stanchion.errors import StanchionError
from stanchion.isolation import light
from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import OPEN, documents, jobs, now, timestamp
from stanchion.jobs.store import parts, writing
from stanchion.jobs.store.outcome import Outcome
from stanchion.jobs.store.parts import Queued, Sharing
from stanchion.jobs.teams import limits
from stanchion.running import Prepared
from stanchion.version import __version__

Job = dict[str, Any]
"""A job as the API shows it. Stored JSON stays unparsed in it, as `orjson.Fragment`s."""

_TIMES = ("created_at", "started_at", "ended_at")
LIGHT_BYTES = 2**20
"""A web process does not hold a larger job in its memory."""

_PLAIN = tuple(name for name in answers.JobSummary.__annotations__ if name not in _TIMES)
_DOCUMENTS = tuple(name for name in answers.Job.__annotations__ if name not in answers.JobSummary.__annotations__)
_SUMMARY = sa.select(*(jobs.c[name] for name in (*_PLAIN, *_TIMES)))
_WHOLE = _SUMMARY.add_columns(*(documents.c[name] for name in _DOCUMENTS)).join_from(jobs, documents)
_LIGHT = _WHOLE.where(jobs.c.stored_bytes <= LIGHT_BYTES, jobs.c.case_count.is_(None) | jobs.c.status.in_(OPEN))
_WITH_KEY = sa.select(jobs.c.id, jobs.c.request_digest).where(
    jobs.c.team_id == sa.bindparam("team"), jobs.c.idempotency_key == sa.bindparam("key")
)


class NoSuchJob(StanchionError):
    """The job never existed, was removed, or belongs to another team. The message does not say which."""

    def __init__(self) -> None:
        super().__init__("This team has no job with that id.")


class StillOpen(StanchionError):
    def __init__(self) -> None:
        super().__init__("The job has not ended. Cancel it first.")


class KeyTaken(StanchionError):
    """Another request stored a job under the same idempotency key first."""


@dataclass(frozen=True)
class Idempotency:
    key: str
    request_digest: str


@dataclass(frozen=True)
class Filters:
    """`label` is a part of the label, in any case. `cursor` is the id of the last job already seen."""

    limit: int
    cursor: str | None = None
    calculation: str | None = None
    status: str | None = None
    verdict: str | None = None
    label: str | None = None
    created_after: int | None = None
    created_before: int | None = None


@dataclass(frozen=True)
class TeamJobs:
    database: Database
    team_id: int

    def add(
        self,
        job_id: str,
        prepared: Prepared | Batch,
        outcome: Outcome | None,
        idempotency: Idempotency | None,
        sharing: Sharing | None = None,
    ) -> tuple[Job, Queued | None]:
        """Store a job that has ended, or with no `outcome` a queued one. Returns it, and what to ring for."""
        created_at = int(job_id[:14], 16)
        ended = outcome or Outcome("queued")
        row = {
            "id": job_id,
            "team_id": self.team_id,
            "service": prepared.calculation.service,
            "calculation": prepared.calculation.name,
            "label": prepared.input.get("label"),
            "status": ended.status,
            "progress": float(ended.status == "succeeded"),
            "verdict": ended.verdict,
            "utilisation": ended.utilisation,
            "version": __version__,
            "created_at": created_at,
            "started_at": created_at if outcome else None,
            "ended_at": now() if outcome else None,
            "idempotency_key": idempotency and idempotency.key,
            "request_digest": idempotency and idempotency.request_digest,
            "attempt": 0,
            "losses": 0,
            "due_at": None if outcome or sharing else now(),
            "size": sharing and sharing.size,
            "done": sharing and (sharing.size if outcome else 0),
            "case_count": prepared.count if isinstance(prepared, Batch) else None,
        }
        request, lists = with_gaps(prepared.sent)
        given, _ = with_gaps(prepared.input)
        result, error = ended.texts()
        texts = {"request": request.decode(), "input": given.decode(), "result": result, "error": error}
        size = len(request) + len(given) + ended.size + sum(found.size for found in lists)
        if sharing:
            size += sharing.stored_bytes
        new = writing.NewJob(SimpleNamespace(**row, stored_bytes=size), texts, lists, sharing)
        try:
            writing.add(self.database, new)
        except sa.exc.IntegrityError:
            if idempotency is None:
                raise
            raise KeyTaken from None
        return _shown(row | texts), new.queued

    def with_key(self, key: str) -> tuple[str, str] | None:
        """Gives the id and the request's digest of the job that has this idempotency key."""
        with self.database.read() as connection:
            row = connection.execute(_WITH_KEY, {"team": self.team_id, "key": key}).first()
        return (row.id, row.request_digest) if row else None

    def get(self, job_id: str) -> Job:
        """Gives the whole job, but a batch's result without its cases. A large job or an ended batch is heavy."""
        if light.is_light():
            with suppress(NoSuchJob):
                return self._read(_LIGHT, job_id)
            self.summary(job_id)
            light.needs_isolation()
        return self._read(_WHOLE, job_id)

    def summary(self, job_id: str) -> Job:
        """Gives the job without its request, input, result and error."""
        return self._read(_SUMMARY, job_id)

    def is_open(self, job_id: str) -> bool:
        with self.database.read() as connection:
            return connection.scalar(sa.select(jobs.c.status).where(self._one(job_id))) in OPEN

    def page(self, filters: Filters) -> tuple[list[Job], str | None]:
        """Jobs without their documents, newest first, and the cursor of the next page if there is one."""
        query = _SUMMARY.where(self._ours).order_by(jobs.c.id.desc()).limit(filters.limit + 1)
        for name in ("calculation", "status", "verdict"):
            if (wanted := getattr(filters, name)) is not None:
                query = query.where(jobs.c[name] == wanted)
        if filters.label:
            # SQLite's LIKE ignores case as it is, and is twice as fast without lower().
            contains = jobs.c.label.contains if self.database.is_sqlite else jobs.c.label.icontains
            query = query.where(jobs.c.label.is_not(None), contains(filters.label, autoescape=True))
        if filters.cursor is not None:
            query = query.where(jobs.c.id < filters.cursor)
        if filters.created_after is not None:
            query = query.where(jobs.c.id >= f"{max(filters.created_after, 0):014x}")
        if filters.created_before is not None:
            query = query.where(jobs.c.id < f"{max(filters.created_before, 0):014x}")
        with self.database.read() as connection:
            rows = connection.execute(query).mappings().all()
        page = [_shown(row) for row in rows[: filters.limit]]
        return page, page[-1]["id"] if len(rows) > filters.limit else None

    def cancel(self, job_id: str) -> Job:
        """Ends an open job at once, and gives its summary. Its worker sees that and stops. An ended job stays."""
        still_open = sa.select(jobs).where(self._one(job_id), jobs.c.status.in_(OPEN)).with_for_update()
        with self.database.write() as connection:
            if job := connection.execute(still_open).first():
                writing.end(connection, jobs.c.id == job.id, parts.cancelled(connection, job))
        return self.summary(job_id)

    def remove(self, job_id: str) -> None:
        """Removes a job that has ended. Raises `StillOpen` or `NoSuchJob`."""
        with self.database.write() as connection:
            removed = jobs.delete().where(self._one(job_id), jobs.c.status.not_in(OPEN))
            if (size := connection.scalar(removed.returning(jobs.c.stored_bytes))) is not None:
                limits.charge(connection, self.team_id, -size)
                return
        raise StillOpen if self.is_open(job_id) else NoSuchJob

    def _read(self, query: sa.Select[Any], job_id: str) -> Job:
        with self.database.read() as connection:
            row = connection.execute(query.where(self._one(job_id))).mappings().first()
        if row is None:
            raise NoSuchJob
        return _shown(row)

    @property
    def _ours(self) -> sa.ColumnElement[bool]:
        return (jobs.c.team_id == self.team_id) & jobs.c.parent_id.is_(None)

    def _one(self, job_id: str) -> sa.ColumnElement[bool]:
        if not (job_id.isascii() and job_id.isalnum()):
            raise NoSuchJob
        return self._ours & (jobs.c.id == job_id)


def summary_of(job: Job) -> Job:
    """Leaves out a job's request, input, result and error."""
    return {name: value for name, value in job.items() if name not in _DOCUMENTS}


def _shown(row: Any) -> Job:
    job = {name: row[name] for name in _PLAIN} | {name: timestamp(row[name]) for name in _TIMES}
    return job | {name: row[name] and orjson.Fragment(row[name]) for name in _DOCUMENTS if name in row}
