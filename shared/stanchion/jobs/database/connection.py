"""Connections, transactions and migrations, on SQLite or PostgreSQL."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy import exc

from stanchion.errors import SetupError, StanchionError
from stanchion.jobs.database.sqlite_locks import Locks
from stanchion.settings import Settings

REVISION = "0008"
"""The newest migration."""

_OLDEST_READABLE = "0004"
"""From this format on, the jobs can be read without a migration."""

FILE_NAME = "stanchion.db"
MIGRATIONS = Path(__file__).parent / "migrations"

_MIGRATION_LOCK = 0x5374616E  # any number that every process agrees on

# A connection has to read the schema and fill a cache of its own, so none is closed and the last one used goes first.
_SQLITE_OPTIONS = {"connect_args": {"timeout": 15}, "pool_size": 15, "max_overflow": 0, "pool_use_lifo": True}

# `Database.write` begins its own transactions. A read needs none, so it never holds a lock or a pooler's session.
_POSTGRESQL_OPTIONS = {"isolation_level": "AUTOCOMMIT", "pool_pre_ping": True}

_OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)


class Unavailable(StanchionError):
    """The database cannot be reached or written now. A transaction is stored whole or not at all."""


class ReadOnly(Unavailable):
    """The database answers but takes no writes, as a standby does."""

    def __init__(self) -> None:
        super().__init__("PostgreSQL is read-only: it is a standby, or default_transaction_read_only is on.")


class Database:
    """Open it after a fork, never before: a connection must not be shared between processes."""

    def __init__(self, settings: Settings) -> None:
        try:
            url = _url(settings)
            self.is_sqlite = url.get_backend_name() == "sqlite"
            options = _SQLITE_OPTIONS if self.is_sqlite else _POSTGRESQL_OPTIONS
            # Parameters hold users' data and digests of keys, so they are kept out of error messages.
            self.engine = sa.create_engine(url, pool_timeout=15, hide_parameters=True, **options)
        except (exc.ArgumentError, ValueError):
            raise SetupError("STANCHION_DATABASE_URL must be a postgresql:// or sqlite:/// address.") from None
        except ImportError:
            raise SetupError("PostgreSQL needs its driver: install Stanchion with the `postgresql` extra.") from None
        self._locks = Locks(url.database)
        if self.is_sqlite:
            sa.event.listen(self.engine, "connect", _set_up_sqlite)
        else:
            from stanchion.jobs.database.postgresql import Server

            sa.event.listen(self.engine, "do_connect", Server(self.engine, settings.database_seconds).connect)

    @classmethod
    def open(cls, settings: Settings) -> "Database":
        """Connect, and bring the tables up to this version."""
        database = cls(settings)
        with database._opening():
            database.migrate()
        return database

    @classmethod
    def open_unchanged(cls, settings: Settings) -> "Database":
        """Connect to read jobs. The database keeps its format, so the version that wrote it can still use it."""
        if settings.database_url is None and not (settings.data / FILE_NAME).is_file():
            raise SetupError(f"There is no database in {settings.data}: name the server's data folder with --data.")
        database = cls(settings)
        with database._opening(), database.read() as connection:
            found = _revision(connection)
        if found is None:
            raise SetupError("The database holds no Stanchion installation. Check STANCHION_DATABASE_URL and --data.")
        if found < _OLDEST_READABLE:
            raise SetupError(f"The database has the old format {found}. Run `stanchion migrate` first.")
        return database

    @contextmanager
    def _opening(self) -> Iterator[None]:
        try:
            yield
        except (Unavailable, exc.DatabaseError, OSError) as error:
            where = self.engine.url.difference_update_query(["password", "sslpassword"]).render_as_string()
            raise SetupError(f"Cannot open the database {where}: {getattr(error, 'orig', error)}") from None

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """Gives a connection for reading. An outage raises `Unavailable`."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except _OUTAGES as error:
            raise Unavailable(str(getattr(error, "orig", error))) from error

    @contextmanager
    def write(self, patience: float = 15) -> Iterator[sa.Connection]:
        """One transaction, committed durably on leaving. On SQLite it waits `patience` seconds for others' writes."""
        with self._begin_on_sqlite(patience) if self.is_sqlite else self._begin_on_postgresql() as connection:
            yield connection
            connection.commit()

    def check_writable(self) -> None:
        """Raise `ReadOnly` if PostgreSQL takes no writes now, or `Unavailable` if it does not answer."""
        if not self.is_sqlite:
            with self.write():
                pass

    @contextmanager
    def _begin_on_sqlite(self, patience: float) -> Iterator[sa.Connection]:
        with ExitStack() as stack:
            try:
                stack.enter_context(self._locks.turn_to_write(patience))
            except OSError as error:
                raise Unavailable(str(error)) from None
            connection = stack.enter_context(self.read())
            connection.begin()
            # A transaction that starts as a read would fail at once on meeting another writer.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def _begin_on_postgresql(self) -> Iterator[sa.Connection]:
        """Only a new connection proves the database read-only.

        An older one may lead to the former primary, or may keep a setting that has been taken back since.
        """
        from stanchion.jobs.database import postgresql

        asked_at = time.monotonic()
        while True:
            with self.read() as connection:
                connection.begin()
                if postgresql.begin(connection):
                    yield connection
                    return
                if postgresql.opened_at(connection) >= asked_at:
                    raise ReadOnly
                connection.invalidate()

    def migrate(self) -> None:
        """Brings the tables up to this version. Processes that start together take turns."""
        with self._locks.migrating() if self.is_sqlite else nullcontext():
            with self.read() as connection:
                found = _revision(connection)
                if self.is_sqlite:
                    connection.exec_driver_sql("PRAGMA journal_mode=WAL")
            if found == REVISION:
                return
            from alembic import command, config

            with self._write_migration() as connection:
                alembic = config.Config(attributes={"connection": connection})
                alembic.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
                command.upgrade(alembic, "head")

    @contextmanager
    def _write_migration(self) -> Iterator[sa.Connection]:
        with self.write() as connection:
            if self.is_sqlite:
                yield connection
                return
            from stanchion.jobs.database import postgresql

            with postgresql.unwatched(connection):
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
                yield connection


def _url(settings: Settings) -> sa.URL:
    if settings.database_url is None:
        return sa.URL.create("sqlite", database=str(settings.data_folder() / FILE_NAME))
    url = sa.make_url(settings.database_url)
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise exc.ArgumentError
    return url


def _set_up_sqlite(connection: Any, _: object) -> None:
    connection.isolation_level = None  # `Database.write` begins its own transactions
    connection.execute("PRAGMA synchronous=FULL")  # an accepted job must survive a power cut
    connection.execute("PRAGMA foreign_keys=ON")


def _revision(connection: sa.Connection) -> str | None:
    """The database's format, or None if it is empty. The format of a later version is refused."""
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    found: str | None = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if found is not None and found > REVISION:
        raise SetupError(f"The database has format {found}, from a later Stanchion; this one reads {REVISION}.")
    return found
