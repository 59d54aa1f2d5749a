"""The SQL database: its tables, connections, transactions and migrations."""

from stanchion.jobs.database.connection import Database, ReadOnly, Unavailable

__all__ = ["Database", "ReadOnly", "Unavailable"]
