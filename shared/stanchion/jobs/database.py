"""Connections, transactions and migrations, on SQLite or PostgreSQL."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy import exc

from stanchion.errors import SetupError, StanchionError
from stanchion.jobs.direct import Statement
from stanchion.jobs.sqlite_locks import Locks
from stanchion.jobs.together import Together, Write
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

# A lost peer must not hold a request, or a lock, for long.
_POSTGRESQL_OPTIONS = {
    "connect_args": {"connect_timeout": 5, "tcp_user_timeout": 15_000, "keepalives_idle": 10, "keepalives_interval": 2},
    "pool_pre_ping": True,
}

_OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)
_BEGIN_IMMEDIATE = Statement(sa.text("BEGIN IMMEDIATE"))


class Unavailable(StanchionError):
    """The database cannot be reached or written now. Nothing of the failed transaction was stored."""


class Database:
    """Open it after a fork, never before: a connection must not be shared between processes."""

    def __init__(self, settings: Settings) -> None:
        try:
            url = _url(settings)
            self.is_sqlite = url.get_backend_name() == "sqlite"
            options = _SQLITE_OPTIONS if self.is_sqlite else _POSTGRESQL_OPTIONS
            # Parameters hold users' data and digests of keys, so they are kept out of error messages.
            self.engine = sa.create_engine(url, pool_timeout=15, hide_parameters=True, **options)
        except exc.ArgumentError:
            raise SetupError("STANCHION_DATABASE_URL must be a postgresql:// or sqlite:/// address.") from None
        except ImportError:
            raise SetupError("PostgreSQL needs its driver: install Stanchion with the `postgresql` extra.") from None
        self._locks, self._together = Locks(url.database), Together(self.write)
        if self.is_sqlite:
            sa.event.listen(self.engine, "connect", _set_up_sqlite)
        else:
            sa.event.listen(self.engine, "connect", _set_up_postgresql)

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
            where = self.engine.url.render_as_string(hide_password=True)
            raise SetupError(f"Cannot open the database {where}: {getattr(error, 'orig', error)}") from None

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except _OUTAGES as error:
            raise Unavailable(str(getattr(error, "orig", error))) from error

    def look_up(self, statement: Statement, **values: Any) -> list[Any]:
        """One query, with the least work round it."""
        driver = self.engine.dialect.loaded_dbapi
        try:
            with closing(self.engine.raw_connection()) as pooled:
                return statement.rows_on(pooled, self.engine.dialect, values)
        except (*_OUTAGES, driver.OperationalError, driver.InterfaceError) as error:
            raise Unavailable(str(getattr(error, "orig", error))) from error

    @contextmanager
    def write(self, patience: float = 15) -> Iterator[sa.Connection]:
        """One transaction, committed durably on leaving. It waits `patience` seconds for others' writes."""
        with ExitStack() as stack:
            if self.is_sqlite:
                try:
                    stack.enter_context(self._locks.turn_to_write(patience))
                except OSError as error:
                    raise Unavailable(str(error)) from None
            connection = stack.enter_context(self.read())
            connection.begin()
            if self.is_sqlite:
                # A transaction that starts as a read would fail at once on meeting another writer.
                _BEGIN_IMMEDIATE.rows(connection)
            yield connection
            connection.commit()

    def write_with_others(self, write: Write, item: object) -> None:
        """SQLite has one writer, so threads share a transaction. PostgreSQL groups commits by itself."""
        if self.is_sqlite:
            self._together.write(write, item)
        else:
            with self.write() as connection:
                write(connection, [item])

    def migrate(self) -> None:
        with self._locks.migrating() if self.is_sqlite else nullcontext():
            with self.read() as connection:
                found = _revision(connection)
                if self.is_sqlite:
                    connection.exec_driver_sql("PRAGMA journal_mode=WAL")
            if found == REVISION:
                return
            from alembic import command, config

            with self.write() as connection:
                if not self.is_sqlite:
                    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
                alembic = config.Config(attributes={"connection": connection})
                alembic.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
                command.upgrade(alembic, "head")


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


def _set_up_postgresql(connection: Any, _: object) -> None:
    connection.execute("SET idle_in_transaction_session_timeout = '30s'")  # a machine that dies gives up its locks
    connection.commit()


def _revision(connection: sa.Connection) -> str | None:
    """The database's format, or None if it is empty. The format of a later version is refused."""
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    found: str | None = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if found is not None and found > REVISION:
        raise SetupError(f"The database has format {found}, from a later Stanchion; this one reads {REVISION}.")
    return found
