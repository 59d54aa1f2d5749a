"""A table as a calculation gets it: named arrays in the calculation's units, whole or in chunks."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from stanchion.errors import InvalidInput
from stanchion.results import Array

Columns = dict[str, Array]
Progress = Callable[[float], None]


class Table:
    """`names` are the columns that it has. `pointer` is its place in the request, and `warnings` join the result's.

    `machine_travel` gives the file's header for each column that is the testing machine's own travel.
    `dead_channels` lists the headers of the file's transducers that were left out because they never change.
    """

    def __init__(self, names: Sequence[str], most_rows: int) -> None:
        self.names, self.pointer, self._most_rows = list(names), "", most_rows
        self.warnings: dict[str, str] = {}
        self.machine_travel: dict[str, str] = {}
        self.dead_channels: list[str] = []
        self._kept: list[Columns] | None = None

    @classmethod
    def of(cls, columns: Columns) -> "Table":
        table = cls(list(columns), 0)
        table._kept = [columns]
        return table

    @property
    def expected_rows(self) -> float:
        """The number of rows, which is an estimate until a long file has been read."""
        return sum(len(chunk[self.names[0]]) for chunk in self._kept or ())

    @property
    def cost(self) -> float:
        """Seconds that it takes to read and reduce, roughly."""
        return 2e-7 * sum(len(chunk[self.names[0]]) for chunk in self._kept or ())

    def chunks(self, progress: Progress = lambda _: None) -> Iterator[Columns]:
        """In order, none of them empty. It may be called again: what is not too large is kept for that."""
        kept = self._kept or []
        for index, chunk in enumerate(kept):
            progress(index / len(kept))
            yield chunk

    def whole(self, progress: Progress = lambda _: None) -> Columns:
        chunks = list(self.chunks(progress))
        return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in self.names}

    def reading(self) -> dict[str, Any] | None:
        """How it was read from its file, if it has one."""
        return None

    def invalid(self, detail: str) -> InvalidInput:
        """For a fault that shows only while it is being reduced."""
        return InvalidInput([{"pointer": self.pointer, "detail": detail}])
