"""One table of a file, whatever the file's format is, and the specimens in it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from stanchion.results import Array
from stanchion.tables.cells import LARGEST
from stanchion.tables.errors import Advice, BadFile, Message, Topic, shortened
from stanchion.tables.files.blocks import Block, decimal_question, marks_of
from stanchion.tables.files.options import Options

ALL = "all"
"""As the `specimen`, says that the whole file is one test."""

_MOST_LISTED = 30

Chunk = tuple[dict[int, Array], float]
"""Some rows of the wanted columns, by index; and the share of the file that has been read."""

MOST_SURVEYED_ROWS = 2_000_000
"""A longer file is not searched for its specimens before it is read, so none can be picked from it."""


class NoTable(BadFile):
    """A file or a sheet has no rows of numbers."""


@dataclass(frozen=True)
class Specimen:
    """Where one specimen stands in a sheet. `count` is its number of rows, if that is known.

    `rows` are its spans of rows, header included, in the table with the `key`. Without any it has all the rows.
    `columns` are its own columns, beside the `shared_columns`. Without any it has all the columns.
    """

    name: str | None
    first_row: int | None
    count: int | None
    rows: tuple[range, ...] = ()
    key: tuple[object, ...] = ()
    columns: frozenset[int] | None = None
    shared_columns: frozenset[int] = frozenset()

    @property
    def readable_columns(self) -> frozenset[int]:
        """The specimen's own columns and the shared ones, if it stands beside other specimens."""
        return (self.columns or frozenset()) | self.shared_columns

    def within(self, group: "Specimen") -> "Specimen":
        """Gives the specimen that has these rows and the columns of the `group`."""
        name = ": ".join(filter(None, (self.name, group.name))) if group.name else None
        return replace(self, name=name, count=None, columns=group.columns, shared_columns=group.shared_columns)

    def shown(self, number: int) -> str:
        """Describes it for a message, by its number from 1, its name and its place."""
        facts = [repr(self.name[:80])] if self.name else []
        if self.columns:
            facts.append("columns " + ", ".join(str(index + 1) for index in sorted(self.columns)))
        if self.rows:
            facts.append(f"from row {self.first_row}")
        return f"{number} ({'; '.join(facts)})" if facts else str(number)


def listed(specimens: Sequence[Specimen]) -> str:
    """Lists specimens for a message, and shortens a long list."""
    return shortened([specimen.shown(number) for number, specimen in enumerate(specimens, 1)], _MOST_LISTED)


def is_confusable(number: int, specimens: Sequence[Specimen]) -> bool:
    """Tells whether a number from 1 may mean two specimens, as 1 does if `Specimen 1` stands below `Specimen 3`.

    It never does if the specimen in that place has no name of its own, since only its number can pick it.
    """
    names = [specimen.name or "" for specimen in specimens]
    own = names[number - 1]
    if not own or names.count(own) > 1 or _number_in(own) == number:
        return False
    return any(_number_in(name) == number for name in names)


def _number_in(name: str) -> int | None:
    """A number counts if it stands alone or after a word, and not within a mark such as P2."""
    found = re.fullmatch(r"(?:[^\W\d]{2,}(?: No| Nr)?[ #._-]*)?([0-9]{1,9})", name)
    return int(found[1]) if found else None


class SeveralSpecimens(BadFile):
    """The file holds several specimens, and the request has not picked one."""

    def __init__(self, specimens: Sequence[Specimen]) -> None:
        can_be_joined = len({specimen.key for specimen in specimens}) == 1 and bool(specimens[0].rows)
        otherwise = f' If they are all one test, add "specimen": "{ALL}".' if can_be_joined else ""
        needs_name = any(is_confusable(number, specimens) for number in range(1, len(specimens[:_MOST_LISTED]) + 1))
        answer = "the name of one in quotation marks" if needs_name else "the number or the name of one"
        advice = Advice(Topic.SPECIMEN, f'Add "specimen" beside the file, with {answer}.{otherwise}')
        super().__init__(Message(f"The file holds {len(specimens)} specimens: {listed(specimens)}.", advice))


class Sheet:
    """One table of a file. `block` is the table as the start of the file shows it, or all of it if it `is_whole`.

    `count`, `notes` and `warnings` are final once it has been read. `opening_notes` say how it was opened.
    `specimen` is set if it is only one of the specimens of its sheet. A number beyond `largest` is refused.
    """

    block: Block
    separator: str | None = None
    specimen: Specimen | None = None
    encoding_question: str | None = None
    largest: float = LARGEST

    def __init__(self, block: Block | None, is_whole: bool, options: Options) -> None:
        if block is None:
            raise NoTable("No rows of numbers were found.")
        self.block = block
        self.is_whole = is_whole
        self.count = block.count
        self.notes: list[str] = []
        self.opening_notes: list[str] = []
        self.warnings: dict[str, str] = {}
        self._decimal = options.decimal
        self._marks: dict[int, str | None] = {}
        self._used: Collection[int] = range(len(block.headers))

    def facts(self) -> dict[str, Any]:
        """Gives the format, the encoding, the separator and the sheet's name, as a result shows them."""
        raise NotImplementedError

    def chunks(self, wanted: Collection[int], may_be_empty: Collection[int] = ()) -> Iterator[Chunk]:
        """Reads the whole table. Raises `BadFile` at the first cell that is not a number.

        An empty cell is NaN in the columns that `may_be_empty`.
        """
        raise NotImplementedError

    @property
    def name(self) -> str | None:
        """The name by which the key `sheet` picks it."""
        name: str | None = self.facts()["sheet"]
        return name

    @property
    def expected_rows(self) -> float:
        """The number of rows, which is an estimate until a long table has been read."""
        return self.count

    @property
    def readable_columns(self) -> list[int]:
        """All the columns but those of other specimens."""
        columns = range(len(self.block.headers))
        if self.specimen and self.specimen.columns:
            return sorted(self.specimen.readable_columns.intersection(columns))
        return list(columns)

    def specimens(self) -> list[Specimen]:
        """Lists its specimens, which may take a pass over the file. The list is empty if it cannot be divided."""
        return []

    def only(self, specimen: Specimen) -> "Sheet":
        """Gives the table of one of its `specimens`."""
        return self

    def column_sets(self) -> list[list[int]]:
        """Sorts the columns with numbers into sets that can be read together."""
        numeric = self.block.numeric_columns()
        return [[index for index in self.readable_columns if index in numeric]]

    def use(self, columns: Collection[int]) -> None:
        """Says which columns the calculation reads."""
        self._used = columns
        self._marks = {}

    def decimal(self, index: int) -> str | None:
        """Gives a column's decimal mark, or None if nothing in the sample tells."""
        if self._decimal:
            return self._decimal
        self._marks = self._marks or marks_of(self.block, self.separator, self._used)
        return self._marks[index]

    def decimal_question(self, columns: Collection[int] | None) -> str | None:
        """Asks for the decimal mark if these columns need one. With None, they are the forces and the lengths."""
        if self._decimal:
            return None
        if columns is None:
            units = {index: self.block.headers[index].unit for index in self.readable_columns}
            columns = [index for index, unit in units.items() if unit and unit.kind in ("force", "length")]
            columns = columns if len(columns) > 1 else self.readable_columns
        marks = marks_of(self.block, self.separator, columns)
        return decimal_question(self.block, {index: marks[index] for index in columns})
