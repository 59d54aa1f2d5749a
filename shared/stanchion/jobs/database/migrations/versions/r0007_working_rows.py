"""A large batch's results may hold their workings as rows. No table changes, but earlier versions cannot read those."""

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    pass
