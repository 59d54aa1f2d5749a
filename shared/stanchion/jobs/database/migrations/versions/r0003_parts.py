"""Jobs that workers share: batches, and calculations that come in parts."""

from alembic import op
from sqlalchemy import Column, ForeignKey, Integer, LargeBinary, String, Text, text

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("jobs", Column("parent_id", String(32)))
    for name in ("part", "size", "done", "case_count"):
        op.add_column("jobs", Column(name, Integer))
    is_part = text("parent_id IS NOT NULL")
    op.create_index("jobs_by_parent", "jobs", ["parent_id"], sqlite_where=is_part, postgresql_where=is_part)
    op.create_table(
        "job_plans",
        Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        Column("plan", Text, nullable=False),
    )
    op.create_table(
        "job_parts",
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
