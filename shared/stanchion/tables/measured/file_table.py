"""A record that is read from a file, and converted to the calculation's units."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import LARGEST, cell_at, number
from stanchion.tables.columns.units import find_unit
from stanchion.tables.columns.wanted import Form, Source
from stanchion.tables.errors import BadFile
from stanchion.tables.files.options import Options
from stanchion.tables.files.sheet import Chunk, Sheet
from stanchion.tables.measured.opening import RecordFinder
from stanchion.tables.table import Columns, Progress, Table

EAGER_ROWS = 50_000
"""A file up to this long is read as its request is validated, so that a bad cell is a 422 and makes no job."""

_FEWEST_IN_A_CHUNK = 20_000
_KEPT_BYTES = 250 * 2**20
_STEP = re.compile(r"dt\s*=\s*([0-9.,]+)\s*(\S+)")


class FileTable(Table):
    """A record in a file. A short one is read at once, and a long one when its chunks are asked for."""

    def __init__(
        self,
        path: Path,
        options: Options,
        forms: Sequence[Form],
        column_map: Mapping[str, Any],
        most_rows: int,
        largest: float = LARGEST,
    ) -> None:
        """Opens the record. A number beyond `largest` is refused. Raises `BadFile`."""
        self._finder = RecordFinder(path, options, forms, column_map)
        self._sheet, self._sources = self._finder.record()
        super().__init__(list(self._sources), most_rows)
        self._sheet.largest = largest
        self.warnings = self._sheet.warnings
        for name, source in self._sources.items():
            self.dead_channels += source.dead
            if source.is_machine_travel:
                self.machine_travel[name] = self._sheet.block.headers[source.position].title
        self._sheet.use({source.position for source in self._sources.values()})
        self._steps = {
            name: step for name, source in self._sources.items() if (step := _time_step(self._sheet, source))
        }
        if self._sheet.expected_rows > 1.5 * most_rows:
            raise self._too_long()
        if self._sheet.expected_rows <= EAGER_ROWS:
            self._kept = [chunk for chunk, _ in self._read()]

    @property
    def expected_rows(self) -> float:
        return self._sheet.expected_rows

    @property
    def cost(self) -> float:
        return super().cost if self._kept else 0.25 + 4e-7 * self._sheet.expected_rows

    def chunks(self, progress: Progress = lambda _: None) -> Iterator[Columns]:
        if self._kept is not None:
            yield from super().chunks(progress)
            return
        fits_in_memory = 8 * len(self.names) * self._sheet.expected_rows < _KEPT_BYTES
        kept = []
        try:
            for chunk, share in self._read():
                progress(share)
                if fits_in_memory:
                    kept.append(chunk)
                yield chunk
        except BadFile as error:
            raise self.invalid(str(error)) from None
        self._kept = kept if fits_in_memory else None

    def title_of(self, name: str) -> str:
        """Gives the file's header of one of the table's columns."""
        return self._sheet.block.headers[self._sources[name].position].title

    def reading(self) -> dict[str, Any]:
        sheet = self._sheet
        headers = sheet.block.headers
        used = {source.position for source in self._sources.values()}
        rebuilt = [f"{name} is rebuilt from the header's step of {step:g} s." for name, step in self._steps.items()]
        return {
            "rows": sheet.count,
            "first_row": sheet.block.first_row,
            **sheet.facts(),
            "columns": [
                source.described(name, headers, sheet.decimal(source.position))
                for name, source in self._sources.items()
            ],
            "unused": [str(headers[i]) for i in sheet.readable_columns if i not in used and headers[i].title],
            "notes": sheet.notes + rebuilt + sheet.opening_notes,
        }

    def _read(self) -> Iterator[tuple[Columns, float]]:
        wanted = [source.position for source in self._sources.values()]
        sparse = [source.position for source in self._sources.values() if source.column.sparse]
        rows = 0
        starts: dict[str, float] = {}
        for found, share in _merged(self._sheet_chunks(wanted, sparse)):
            chunk = {name: _converted(found[source.position], source) for name, source in self._sources.items()}
            count = len(found[wanted[0]])
            for name, step in self._steps.items():
                # catman rounds its time column. A pause in the log is left as it is.
                exact = starts.setdefault(name, chunk[name][0]) + step * np.arange(rows, rows + count)
                chunk[name] = np.where(np.abs(exact - chunk[name]) <= 1, exact, chunk[name])
            if (rows := rows + count) > self._most_rows:
                raise self._too_long()
            yield chunk, share

    def _sheet_chunks(self, wanted: list[int], sparse: list[int]) -> Iterator[Chunk]:
        try:
            yield from self._sheet.chunks(wanted, sparse)
        except BadFile as error:
            raise self._finder.explained(self._sheet, error) from None

    def _too_long(self) -> BadFile:
        return BadFile(f"The record has more than {self._most_rows:,} rows, the limit for this calculation.")


def _merged(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """Joins the many short stretches of a log whose header repeats."""
    waiting: list[dict[int, Array]] = []
    rows = 0
    for chunk, share in chunks:
        waiting.append(chunk)
        rows += len(next(iter(chunk.values())))
        if rows >= _FEWEST_IN_A_CHUNK:
            yield _joined(waiting), share
            waiting = []
            rows = 0
    if rows:
        yield _joined(waiting), share


def _joined(chunks: list[dict[int, Array]]) -> dict[int, Array]:
    if len(chunks) == 1:
        return chunks[0]
    return {index: np.concatenate([chunk[index] for chunk in chunks]) for index in chunks[0]}


def _converted(values: Array, source: Source) -> Array:
    wanted = source.column.own.unit
    if not source.unit or source.unit == wanted:
        return values
    return (values * source.unit.scale + source.unit.shift) / (wanted.scale if wanted else 1)


def _time_step(sheet: Sheet, source: Source) -> float | None:
    """Finds the step in seconds that catman writes above a time column, as in dt = 20 ms."""
    for row in sheet.block.more_header if source.unit and source.unit.kind == "time" else ():
        found = _STEP.fullmatch(str(cell_at(row, source.position)))
        if found and (unit := find_unit(found[2])) and unit.kind == "time":
            try:
                return number(found[1], sheet.decimal(source.position)) * unit.scale
            except ValueError:
                return None
    return None
