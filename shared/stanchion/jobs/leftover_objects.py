"""Finds the objects in the bucket that the database does not list.

They stay behind when a transfer or a process breaks off at the wrong moment. They are removed only on an operator's
command, since a database that was restored, or is the wrong one, also lacks the rows of objects that are needed.
"""

import sqlalchemy as sa

from stanchion.jobs.database import Database
from stanchion.jobs.storage import Upload
from stanchion.jobs.storage.bucket import Bucket
from stanchion.jobs.tables import files


def leftovers(database: Database, bucket: Bucket) -> list[Upload]:
    """Return the objects that have no row and are over a day old. A newer one may be about to get its row."""
    old = list(bucket.old_objects())
    query = sa.select(files.c.team_id, files.c.id, files.c.created_at)
    with database.read() as connection:
        listed = {tuple(row) for row in connection.execute(query)}
    return [upload for upload in old if (upload.team_id, upload.id, upload.created_at) not in listed]
