"""Teams' limits and usage, counts for metrics, live workers, and indexes for lists and for fair claims."""

from alembic import op
from sqlalchemy import BigInteger, Column, Double, ForeignKey, Integer, String, Text, text

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    for name in ("requests_per_minute", "waiting_jobs", "stored_bytes"):
        op.add_column("teams", Column(f"max_{name}", BigInteger))
    for name in ("stored_bytes", "spent_until", "served_at"):
        op.add_column("teams", Column(name, BigInteger, nullable=False, server_default="0"))
    op.add_column("jobs", Column("stored_bytes", BigInteger, nullable=False, server_default="0"))
    op.execute(
        f"UPDATE jobs SET stored_bytes = {_size('job_documents', 'request', 'input', 'result', 'error')}"
        f" + {_size('job_parts', 'items', 'briefs', 'inputs', 'results')}"
    )
    op.execute(
        "UPDATE teams SET stored_bytes = (SELECT coalesce(sum(stored_bytes), 0) FROM jobs WHERE team_id = teams.id)"
        " + (SELECT coalesce(sum(size), 0) FROM files WHERE team_id = teams.id)"
    )
    for name in ("calculation", "status", "verdict"):
        op.create_index(f"jobs_by_{name}", "jobs", ["team_id", name, "id"])
    for name, columns, where in (
        ("jobs_by_label", ["team_id", "id", "label"], "label IS NOT NULL"),
        ("jobs_in_turn", ["team_id", "service", "status", "id"], "due_at IS NOT NULL"),
    ):
        op.create_index(name, "jobs", columns, sqlite_where=text(where), postgresql_where=text(where))
    op.create_table(
        "job_counts",
        Column("team_id", Integer, ForeignKey("teams.id"), primary_key=True),
        Column("calculation", Text, primary_key=True),
        Column("status", String(16), primary_key=True),
        Column("verdict", String(16), primary_key=True),
        Column("up_to_ms", BigInteger, primary_key=True),
        Column("jobs", BigInteger, nullable=False),
        Column("seconds", Double, nullable=False),
    )
    op.create_table(
        "workers",
        Column("name", Text, primary_key=True),
        Column("service", Text, primary_key=True),
        Column("processes", Integer, nullable=False),
        Column("seen_at", BigInteger, nullable=False),
    )


def _size(table: str, *columns: str) -> str:
    lengths = " + ".join(f"coalesce(length({column}), 0)" for column in columns)
    return f"(SELECT coalesce(sum({lengths}), 0) FROM {table} WHERE job_id = jobs.id)"
