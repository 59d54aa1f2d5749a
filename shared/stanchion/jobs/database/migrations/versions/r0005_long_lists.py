"""The long lists of a batch's request, in blocks. Earlier jobs keep theirs in their documents."""

from alembic import op
from sqlalchemy import Column, ForeignKey, Integer, String, Text

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "job_lists",
        Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        Column("list", Integer, primary_key=True),
        Column("block", Integer, primary_key=True),
        Column("items", Text, nullable=False),
    )
