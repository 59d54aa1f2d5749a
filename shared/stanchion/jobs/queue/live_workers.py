"""Which workers are alive, for the probes and the metrics. No job depends on it."""

from collections.abc import Sequence

import sqlalchemy as sa

from stanchion.jobs.database import Database
from stanchion.jobs.database.tables import now, workers

EVERY_SECONDS = 5
_GONE_AFTER = 4 * EVERY_SECONDS * 1_000_000


def report(database: Database, name: str, services: Sequence[str], processes: int) -> None:
    """Records that a worker is alive. A worker that has stopped reports no services."""
    rows = [{"name": name, "service": service, "processes": processes, "seen_at": now()} for service in services]
    with database.write() as connection:
        connection.execute(workers.delete().where((workers.c.name == name) | (workers.c.seen_at < now() - _GONE_AFTER)))
        if rows:
            connection.execute(workers.insert(), rows)


def processes(database: Database, host: str | None = None) -> dict[str, int]:
    """Counts the processes that take each service's jobs, on all hosts or on one."""
    is_alive = workers.c.seen_at >= now() - _GONE_AFTER
    query = sa.select(workers.c.service, sa.func.sum(workers.c.processes)).where(is_alive)
    if host:
        query = query.where(workers.c.name.endswith(f"@{host}", autoescape=True))
    with database.read() as connection:
        return {service: int(count) for service, count in connection.execute(query.group_by(workers.c.service))}
