"""A team's caps on requests in flight and on workers, and the time at which each upload was last used."""

import time

from alembic import op
from sqlalchemy import BigInteger, Column

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("teams", Column("max_requests_in_flight", BigInteger))
    op.add_column("teams", Column("max_workers", BigInteger))
    op.add_column("files", Column("used_at", BigInteger))
    # Earlier versions recorded no use, so every upload counts as used now and gets a full retention period.
    op.execute(f"UPDATE files SET used_at = {time.time_ns() // 1000}")
