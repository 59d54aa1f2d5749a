"""The tables as they are today. A change here needs a migration. Times are microseconds since 1970, UTC."""

import secrets
import time
from datetime import UTC, datetime, timedelta
from typing import get_args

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

from stanchion import answers

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

STATUSES = get_args(answers.JobStatus)
OPEN = ("queued", "running")

metadata = MetaData()

teams = Table(
    "teams",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    # Null stands for the default.
    Column("max_requests_per_minute", BigInteger),
    Column("max_waiting_jobs", BigInteger),
    Column("max_stored_bytes", BigInteger),
    Column("max_requests_in_flight", BigInteger),
    Column("max_workers", BigInteger),
    Column("stored_bytes", BigInteger, nullable=False, server_default="0"),
    # The time up to which its allowance of requests is spent, and when a worker last took one of its jobs.
    Column("spent_until", BigInteger, nullable=False, server_default="0"),
    Column("served_at", BigInteger, nullable=False, server_default="0"),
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

# The tokens of browsers, and of links that sign one in.
sign_ins = Table(
    "sign_ins",
    metadata,
    Column("digest", String(64), primary_key=True),
    Column("key_id", String(12), ForeignKey("keys.id"), nullable=False),
    Column("kind", String(16), nullable=False),
    Column("expires_at", BigInteger, nullable=False),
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
    # While running, when the lease runs out. While queued, when the workers were last notified.
    Column("due_at", BigInteger),
    # A job that workers share has `done` of its `size`, in cases or in steps, and no lease of its own. Each of its
    # parts that is due is a row here with a `parent_id`, which no team is shown.
    Column("parent_id", String(32)),
    Column("part", Integer),
    Column("size", Integer),
    Column("done", Integer),
    Column("case_count", Integer),
    Column("stored_bytes", BigInteger, nullable=False, server_default="0"),
    Index("jobs_by_team", "team_id", "id"),
    *(Index(f"jobs_by_{name}", "team_id", name, "id") for name in ("calculation", "status", "verdict")),
)


def _index_where_set(name: str, column: str, *columns: str, unique: bool = False) -> None:
    where = jobs.c[column].is_not(None)
    Index(name, *(jobs.c[item] for item in columns), unique=unique, sqlite_where=where, postgresql_where=where)


_index_where_set("jobs_by_parent", "parent_id", "parent_id")
_index_where_set("jobs_by_label", "label", "team_id", "id", "label")
_index_where_set("jobs_by_idempotency_key", "idempotency_key", "team_id", "idempotency_key", unique=True)
_index_where_set("jobs_open", "due_at", "status", "due_at")
_index_where_set("jobs_in_turn", "due_at", "team_id", "service", "status", "id")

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

# A large batch's `request` and `input` have the same gaps (see batches/spool.py). Each is filled by a list here, in
# blocks that are JSON arrays.
lists = Table(
    "job_lists",
    metadata,
    Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("list", Integer, primary_key=True),
    Column("block", Integer, primary_key=True),
    Column("items", Text, nullable=False),
)

# What the cases of a batch share, as JSON.
plans = Table(
    "job_plans",
    metadata,
    Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("plan", Text, nullable=False),
)

# `outcome` is JSON: a calculation's part, or a chunk's tally. A chunk has its cases' `items` as JSON too, and what
# came of them as in batches/packing.py. The large columns stand last, where SQLite need not read past them.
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

# The content is in the data folder or in a bucket. The id is its SHA-256 digest.
files = Table(
    "files",
    metadata,
    Column("team_id", Integer, ForeignKey("teams.id"), primary_key=True),
    Column("id", String(64), primary_key=True),
    Column("name", Text),
    Column("size", BigInteger, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    # When it was last uploaded or named by a job. Null stands for `created_at`. Formats before 0008 lack this column.
    Column("used_at", BigInteger),
    Index("files_by_time", "team_id", "created_at", "id"),
)

# Every job that has ended, also one that has been removed, under the least bound that its duration is within.
counts = Table(
    "job_counts",
    metadata,
    Column("team_id", Integer, ForeignKey("teams.id"), primary_key=True),
    Column("calculation", Text, primary_key=True),
    Column("status", String(16), primary_key=True),
    Column("verdict", String(16), primary_key=True),
    Column("up_to_ms", BigInteger, primary_key=True),
    Column("jobs", BigInteger, nullable=False),
    Column("seconds", Double, nullable=False),
)

workers = Table(
    "workers",
    metadata,
    Column("name", Text, primary_key=True),
    Column("service", Text, primary_key=True),
    Column("processes", Integer, nullable=False),
    Column("seen_at", BigInteger, nullable=False),
)


def now() -> int:
    """Gives the time as it is stored."""
    return time.time_ns() // 1000


def new_id() -> str:
    """A job's id starts with the time of creation, so that ids sort by it and tell nothing of other teams' jobs."""
    return f"{now():014x}{secrets.token_hex(9)}"


def timestamp(microseconds: int | None) -> str | None:
    """Writes a stored time in the form of RFC 3339."""
    if microseconds is None:
        return None
    return (EPOCH + timedelta(microseconds=microseconds)).isoformat(timespec="microseconds")[:26] + "Z"
