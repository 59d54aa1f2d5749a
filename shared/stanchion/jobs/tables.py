"""The tables as they are today. A change here needs a migration. Times are microseconds since 1970, UTC."""

import secrets
import time
from datetime import UTC, datetime, timedelta

from sqlalchemy import (
    BigInteger,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
)

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

metadata = MetaData()

teams = Table(
    "teams",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Index("teams_by_name", "name", unique=True),
)

keys = Table(
    "keys",
    metadata,
    Column("id", String(12), primary_key=True),
    Column("team_id", Integer, ForeignKey("teams.id"), nullable=False),
    Column("digest", String(64), nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("revoked_at", BigInteger),
    Index("keys_by_digest", "digest", unique=True),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("team_id", Integer, ForeignKey("teams.id"), nullable=False),
    Column("service", Text, nullable=False),
    Column("calculation", Text, nullable=False),
    Column("label", Text),
    Column("status", String(16), nullable=False),
    Column("progress", Double, nullable=False),
    Column("verdict", String(16)),
    Column("utilisation", Double),
    Column("version", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("started_at", BigInteger),
    Column("ended_at", BigInteger),
    Column("idempotency_key", Text),
    Column("request_digest", String(64)),
    # `attempt` counts claims and fences a worker's writes; `losses` counts those that ended with a lost worker.
    Column("attempt", Integer, nullable=False),
    Column("losses", Integer, nullable=False),
    Column("worker", Text),
    # While running, when the lease runs out. While queued, when the doorbell was last rung.
    Column("due_at", BigInteger),
    # A job that workers share has `done` of its `size`, in cases or in steps, and no lease of its own. Each of its
    # parts that is due is a row here with a `parent_id`, which no team is shown.
    Column("parent_id", String(32)),
    Column("part", Integer),
    Column("size", Integer),
    Column("done", Integer),
    Column("case_count", Integer),
    Index("jobs_by_team", "team_id", "id"),
)
_is_part = jobs.c.parent_id.is_not(None)
Index("jobs_by_parent", jobs.c.parent_id, sqlite_where=_is_part, postgresql_where=_is_part)
_has_key, _is_open = jobs.c.idempotency_key.is_not(None), jobs.c.due_at.is_not(None)
Index(
    "jobs_by_idempotency_key",
    jobs.c.team_id,
    jobs.c.idempotency_key,
    unique=True,
    sqlite_where=_has_key,
    postgresql_where=_has_key,
)
Index("jobs_open", jobs.c.status, jobs.c.due_at, sqlite_where=_is_open, postgresql_where=_is_open)

# JSON, apart from the job's row so that lists and heartbeats never touch it. `request` is as it was sent, which is
# what a worker runs and what tells a default from a given value; `input` has the defaults filled in.
documents = Table(
    "job_documents",
    metadata,
    Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("request", Text, nullable=False),
    Column("input", Text, nullable=False),
    Column("result", Text),
    Column("error", Text),
)

# What the cases of a batch share, as JSON.
plans = Table(
    "job_plans",
    metadata,
    Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("plan", Text, nullable=False),
)

# `outcome` is JSON: a calculation's part, or a chunk's tally. A chunk has its cases' `items` as JSON too, and what
# came of them as Zstandard-compressed JSON lines. The large columns stand last, where SQLite need not read past them.
parts = Table(
    "job_parts",
    metadata,
    Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("part", Integer, primary_key=True),
    Column("start", Integer, nullable=False),
    Column("size", Integer, nullable=False),
    Column("outcome", Text),
    Column("error", Text),
    Column("items", Text),
    Column("briefs", LargeBinary),
    Column("inputs", LargeBinary),
    Column("results", LargeBinary),
)

# The content is in the data folder, as files/<team's id>/<id>; the id is its SHA-256 digest.
files = Table(
    "files",
    metadata,
    Column("team_id", Integer, ForeignKey("teams.id"), primary_key=True),
    Column("id", String(64), primary_key=True),
    Column("name", Text),
    Column("size", BigInteger, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Index("files_by_time", "team_id", "created_at", "id"),
)


def now() -> int:
    return time.time_ns() // 1000


def new_id() -> str:
    """A job's id starts with the time of creation, so that ids sort by it and tell nothing of other teams' jobs."""
    return f"{now():014x}{secrets.token_hex(9)}"


def timestamp(microseconds: int | None) -> str | None:
    """RFC 3339."""
    if microseconds is None:
        return None
    return (EPOCH + timedelta(microseconds=microseconds)).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
