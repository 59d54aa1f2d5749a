"""The long lists of a batch's request, which are stored and read back a block at a time."""

from collections.abc import Iterator, Sequence
from itertools import count

import sqlalchemy as sa

from stanchion.batches.spool import LongList, filled
from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import lists


def add(connection: sa.Connection, job_id: str, long_lists: Sequence[LongList]) -> None:
    for number, found in enumerate(long_lists):
        for place, block in enumerate(found.blocks()):
            row = {"job_id": job_id, "list": number, "block": place, "items": block.decode()}
            connection.execute(lists.insert(), row)


def whole(database: Database, job_id: str, document: bytes) -> Iterator[bytes]:
    """Gives the pieces of a job's `request` or `input`, with its long lists put back in."""
    return filled(document, (_blocks(database, job_id, number) for number in count()))


def _blocks(database: Database, job_id: str, number: int) -> Iterator[bytes]:
    """Each block is read on its own, so a slow reader holds no connection. It fails if the job is removed meanwhile."""
    ours = lists.c.job_id == job_id, lists.c.list == number
    with database.read() as connection:
        last = connection.scalar(sa.select(sa.func.max(lists.c.block)).where(*ours))
    for place in range((last or 0) + 1):
        with database.read() as connection:
            block = connection.execute(sa.select(lists.c["items"]).where(*ours, lists.c.block == place)).scalar_one()
        yield block.encode()
