"""Browsers that are signed in, and the links that sign one in."""

from alembic import op
from sqlalchemy import BigInteger, Column, ForeignKey, String

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "sign_ins",
        Column("digest", String(64), primary_key=True),
        Column("key_id", String(12), ForeignKey("keys.id"), nullable=False),
        Column("kind", String(16), nullable=False),
        Column("expires_at", BigInteger, nullable=False),
    )
