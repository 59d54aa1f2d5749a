"""Teams, their keys and their jobs."""

from alembic import op
from sqlalchemy import BigInteger, Column, Double, ForeignKey, Integer, String, Text, text

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "teams",
        Column("id", Integer, primary_key=True),
        Column("name", Text, nullable=False),
        Column("created_at", BigInteger, nullable=False),
    )
    op.create_index("teams_by_name", "teams", ["name"], unique=True)
    op.create_table(
        "keys",
        Column("id", String(12), primary_key=True),
        Column("team_id", Integer, ForeignKey("teams.id"), nullable=False),
        Column("digest", String(64), nullable=False),
        Column("created_at", BigInteger, nullable=False),
        Column("revoked_at", BigInteger),
    )
    op.create_index("keys_by_digest", "keys", ["digest"], unique=True)
    op.create_table(
        "jobs",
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
        Column("attempt", Integer, nullable=False),
        Column("losses", Integer, nullable=False),
        Column("worker", Text),
        Column("due_at", BigInteger),
    )
    op.create_index("jobs_by_team", "jobs", ["team_id", "id"])
    has_key, is_open = text("idempotency_key IS NOT NULL"), text("due_at IS NOT NULL")
    op.create_index(
        "jobs_by_idempotency_key",
        "jobs",
        ["team_id", "idempotency_key"],
        unique=True,
        sqlite_where=has_key,
        postgresql_where=has_key,
    )
    op.create_index("jobs_open", "jobs", ["status", "due_at"], sqlite_where=is_open, postgresql_where=is_open)
    op.create_table(
        "job_documents",
        Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        Column("request", Text, nullable=False),
        Column("input", Text, nullable=False),
        Column("result", Text),
        Column("error", Text),
    )
