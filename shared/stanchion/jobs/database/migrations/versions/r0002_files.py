"""Teams' uploaded files."""

from alembic import op
from sqlalchemy import BigInteger, Column, ForeignKey, Integer, String, Text

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "files",
        Column("team_id", Integer, ForeignKey("teams.id"), primary_key=True),
        Column("id", String(64), primary_key=True),
        Column("name", Text),
        Column("size", BigInteger, nullable=False),
        Column("created_at", BigInteger, nullable=False),
    )
    op.create_index("files_by_time", "files", ["team_id", "created_at", "id"])
