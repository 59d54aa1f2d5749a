"""The columns that a calculation wants, and where they were found."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from stanchion.tables.columns.headers import Header, header
from stanchion.tables.columns.units import Unit, declared_unit
from stanchion.units import without_unit

CHANNELS = range(1, 9)

NONE = "none"
"""In a map, says that the file does not have the column."""


@dataclass(frozen=True)
class Column:
    """A column that a calculation reads. Its `name` gives its unit, and any qualifier such as max or top.

    A file's column is taken for it by its unit and one of the `words` within its name; with no words, by its unit
    alone. With `channels` it may also come as several numbered ones. Only a `sparse` one may have empty cells.

    `aliases` count only as a whole name, and as a last resort. A name with one of the `hints` looks like this column
    without being taken for it, and so does one with a word that it is `unlike`. A `sole` column is taken only if no
    other looks like it. `machine` words mark the machine's own travel, `sensors` a transducer, and `parts` what it
    stands on. All these words bring their translations from `stanchion.tables.vocabulary` with them.

    Channels that are averaged must be alike. If only some of them have a word of one of the groups in `apart`, they are
    asked about.

    An optional column with `if_plain` is never asked about. The first column that fits best is taken, or none.
    """

    name: str
    description: str
    words: tuple[str, ...] = ()
    channels: bool = False
    sparse: bool = False
    aliases: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    unlike: tuple[str, ...] = ()
    sole: bool = False
    machine: tuple[str, ...] = ()
    sensors: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    if_plain: bool = False
    apart: tuple[tuple[str, ...], ...] = ()

    @cached_property
    def own(self) -> Header:
        """The column's own name, read as a header."""
        return header(self.name)

    def channel(self, number: int) -> str:
        """Gives the name of one of its numbered channels."""
        first, _, rest = self.name.partition("_")
        return f"{first}_{number}_{rest}"

    @cached_property
    def names(self) -> list[str]:
        """Its own name, and those of its channels."""
        return [self.name, *(map(self.channel, CHANNELS) if self.channels else ())]


@dataclass(frozen=True)
class NamedColumn(Column):
    """A column of a typed table or a schedule. It is found only by its whole name or a whole alias.

    `unit` is the symbol of its field's unit, if it has one. Only a column that `is_number` is converted. Nothing is
    asked about one that `is_label`, since it enters no calculation. A header that is one of the `hints` is a near miss.
    """

    unit: str = ""
    is_number: bool = False
    is_label: bool = False

    @cached_property
    def own(self) -> Header:
        """The column's own name, parted from the unit that its field declares."""
        parent, dot, last = self.name.rpartition(".")
        name = parent + dot + without_unit(last, self.unit) if self.unit else self.name
        if name == self.name and (read := header(name)).unit and read.unit == declared_unit(self.unit):
            name = read.name
        return Header(self.name, name, self.unit, declared_unit(self.unit))


def typed_column(name: str, *, is_number: bool, is_label: bool = False, aliases: tuple[str, ...] = ()) -> NamedColumn:
    """Gives the column of a typed table. The name of a number ends in its unit."""
    unit = header(name).unit if is_number else None
    symbol = unit.symbol if unit else ""
    return NamedColumn(name, "", aliases=aliases, unit=symbol, is_number=is_number, is_label=is_label)


class Form(NamedTuple):
    """One set of columns that a calculation can work from."""

    required: tuple[Column, ...]
    optional: tuple[Column, ...] = ()

    @property
    def columns(self) -> tuple[Column, ...]:
        """The required columns, and then the optional ones."""
        return self.required + self.optional


class Source(NamedTuple):
    """Where a wanted column is in the file, and the unit that it has there.

    `is_machine_travel` says that it is the travel of the testing machine, and not of a transducer on the specimen.
    `dead` holds the headers of further transducers for this column, which were left out because they never change.
    """

    column: Column
    position: int
    unit: Unit | None
    is_machine_travel: bool = False
    dead: tuple[str, ...] = ()

    @property
    def factor(self) -> float | None:
        """The factor from a typed number to the wanted unit. It is None if each cell must state its own unit."""
        wanted = self.column.own.unit
        if not wanted:
            return 1
        return self.unit.scale / wanted.scale if self.unit else None

    def described(self, name: str, headers: Sequence[Header], decimal: str | None) -> dict[str, Any]:
        """Describes the column that was read as `name`, for the `files` of a result."""
        return {
            "name": name,
            "column": headers[self.position].title,
            "number": self.position + 1,
            "unit": self.unit.symbol if self.unit else None,
            "decimal": decimal,
        }
