"""A table as a calculation gets it: named arrays in the calculation's units, whole or in chunks."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from stanchion.errors import InvalidInput
from stanchion.results import Array

Columns = dict[str, Array]
Progress = Callable[[float], None]


class Table:
    """A table with the columns `names`. `pointer` is its place in the request, and the result takes its `warnings`.

    `machine_travel` gives the file's header for each column that is the testing machine's own travel.
    `dead_channels` lists the headers of the file's transducers that were left out because they never change.
    """

    def __init__(self, names: Sequence[str], most_rows: int) -> None:
        self.names = list(names)
        self.pointer = ""
        self._most_rows = most_rows
        self.warnings: dict[str, str] = {}
        self.machine_travel: dict[str, str] = {}
        self.dead_channels: list[str] = []
        self._kept: list[Columns] | None = None

    @classmethod
    def of(cls, columns: Columns) -> "Table":
        """Makes a table of columns that are already in memory."""
        table = cls(list(columns), 0)
        table._kept = [columns]
        return table

    @property
    def expected_rows(self) -> float:
        """The number of rows, which is an estimate until a long file has been read."""
        return sum(len(chunk[self.names[0]]) for chunk in self._kept or ())

    @property
    def cost(self) -> float:
        """An estimate of the seconds that it takes to read and evaluate the table."""
        return 2e-7 * sum(len(chunk[self.names[0]]) for chunk in self._kept or ())

    def chunks(self, progress: Progress = lambda _: None) -> Iterator[Columns]:
        """Yields the rows in order, in chunks that are never empty. It may be called more than once."""
        kept = self._kept or []
        for index, chunk in enumerate(kept):
            progress(index / len(kept))
            yield chunk

    def whole(self, progress: Progress = lambda _: None) -> Columns:
        """Gives all the rows at once."""
        chunks = list(self.chunks(progress))
        return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in self.names}

    def reading(self) -> dict[str, Any] | None:
        """Says how the table was read from its file, or gives None if it has no file."""
        return None

    def invalid(self, detail: str) -> InvalidInput:
        """Makes the refusal of a fault that shows only while the calculation runs."""
        return InvalidInput([{"pointer": self.pointer, "detail": detail}])
