"""The few statements of every request, run on the driver's own cursor.

SQLAlchemy's work round each was a fifth of a quick job's time. Values are plain numbers and text, rows are tuples,
and errors are SQLAlchemy's as elsewhere.
"""

from collections.abc import Container, Mapping, Sequence
from contextlib import closing
from typing import Any

import sqlalchemy as sa
from sqlalchemy import exc
from sqlalchemy.pool import PoolProxiedConnection

Connection = sa.Connection | PoolProxiedConnection

_PLACES = {"sqlite": ("?", "CAST(? AS TEXT)"), "postgresql": ("%s", "convert_from(%s, 'UTF8')")}


class Statement:
    """Compiled once for each kind of database. All of its values must be named `bindparam`s."""

    def __init__(self, statement: sa.ClauseElement) -> None:
        self._statement, self._compiled = statement, dict[str, tuple[str, list[str] | None]]()

    def rows(self, connection: sa.Connection, **values: Any) -> list[Any]:
        return self.rows_on(connection, connection.dialect, values)

    def rows_on(self, connection: Connection, dialect: sa.Dialect, values: Mapping[str, Any]) -> list[Any]:
        if dialect.name not in self._compiled:
            compiled: Any = self._statement.compile(dialect=dialect)
            self._compiled[dialect.name] = str(compiled), compiled.positiontup
        text, order = self._compiled[dialect.name]
        return _run(connection, dialect, text, values if order is None else [values[name] for name in order])


def insert(
    connection: sa.Connection, table: sa.Table, rows: Sequence[Mapping[str, Any]], encoded: Container[str] = ()
) -> None:
    """In one statement. The rows have the same columns in the same order; text that is `encoded` comes as UTF-8."""
    dialect = connection.dialect
    plain, decoded = _PLACES[dialect.name]
    places = "(" + ",".join([decoded if name in encoded else plain for name in rows[0]]) + ")"
    names = '","'.join(rows[0])
    text = f'INSERT INTO {table.name} ("{names}") VALUES {",".join([places] * len(rows))}'
    _run(connection, dialect, text, [value for row in rows for value in row.values()])


def _run(connection: Connection, dialect: sa.Dialect, text: str, values: Any) -> list[Any]:
    pooled = connection.connection if isinstance(connection, sa.Connection) else connection
    try:
        with closing(pooled.cursor()) as cursor:
            cursor.execute(text, values)
            return list(cursor.fetchall()) if cursor.description else []
    except dialect.loaded_dbapi.Error as error:
        if dialect.is_disconnect(error, pooled, None):
            connection.invalidate(error)  # or rolling it back would fail too, and hide this cause
        raise exc.DBAPIError.instance(None, None, error, dialect.loaded_dbapi.Error, dialect=dialect) from error
