"""The base of the tables in text files and workbooks, which are found by scanning their rows."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import Row, at_cell, number
from stanchion.tables.errors import BadFile
from stanchion.tables.files.options import Options
from stanchion.tables.files.sheet import ALL, MOST_SURVEYED_ROWS, Chunk, SeveralSpecimens, Sheet, Specimen
from stanchion.tables.measured.layout.filled_rows import FilledRows
from stanchion.tables.measured.layout.scanner import Scanner, scanned
from stanchion.tables.measured.specimens import Stack, side_by_side, stack


@dataclass
class Reading:
    """One pass over a table. In a survey no cell is read as a number, and no fault ends the pass."""

    scanner: Scanner
    filled: FilledRows
    wanted: Collection[int]
    may_be_empty: Collection[int]
    is_survey: bool = False


class ScannedSheet(Sheet):
    """A table that is found among rows. With a `specimen`, only that specimen's rows are given.

    `sample` holds the first rows, or all of them if it `is_whole`.
    """

    def __init__(self, sample: Iterable[Row], is_whole: bool, options: Options, specimen: Specimen | None) -> None:
        scanner = scanned(sample, self.separator)
        block = scanner.blocks.get(specimen.key) if specimen else None
        super().__init__(block or scanner.longest(), is_whole, options)
        self.specimen = specimen
        self._options = options
        self._survey = scanner if is_whole else None
        self._left_out: list[str] = []

    def specimens(self) -> list[Specimen]:
        groups = side_by_side(self.block)
        if self._survey is None and self.expected_rows > MOST_SURVEYED_ROWS:
            return groups
        stacked = self._stack(self._surveyed()).specimens
        if len(stacked) == 1:
            return groups or [replace(stacked[0], rows=(), key=())]
        found = []
        for specimen in stacked:
            groups = side_by_side(self._surveyed().blocks[specimen.key])
            found += [specimen.within(group) for group in groups] or [specimen]
        return found

    def chunks(self, wanted: Collection[int], may_be_empty: Collection[int] = ()) -> Iterator[Chunk]:
        reading = self._reading(wanted, may_be_empty)
        scanner = reading.scanner
        for chunk in self._chunks(reading):
            self._check(scanner)
            yield chunk
        if released := reading.filled.finish():
            yield self._values(reading, released), 1.0
        own = scanner.blocks[self.block.key]
        # Beside other specimens, an empty first cell only shows that the first of them has ended.
        if not reading.filled.pending and not (self.specimen and self.specimen.columns):
            scanner.finish(own)
        self._check(scanner)
        self._survey = scanner
        self._check_specimens(scanner)
        if (longest := scanner.longest()) and longest.rank > own.rank and not self.specimen:
            raise BadFile(
                f"There are long tables at rows {own.first_row} and {longest.first_row}. Keep one of them in the file."
            )
        self.count = own.count - len(reading.filled.pending)
        self.notes = scanner.notes(own) + self._filled_note(reading.filled.pending) + self._left_out

    def _chunks(self, reading: Reading) -> Iterator[Chunk]:
        raise NotImplementedError

    def _is_shifted(self, row: Row) -> bool:
        return False

    def _reading(self, wanted: Collection[int], may_be_empty: Collection[int]) -> Reading:
        filled = FilledRows(self.block, self.specimen.columns if self.specimen else None)
        return Reading(Scanner(by_spaces=self.separator == " "), filled, wanted, may_be_empty)

    def _surveyed(self) -> Scanner:
        if self._survey is None:
            reading = self._reading((), ())
            reading.is_survey = True
            for _ in self._chunks(reading):
                pass
            self._survey = reading.scanner
        return self._survey

    def _stack(self, scanner: Scanner) -> Stack:
        return stack(scanner.blocks[self.block.key], scanner.blocks.values(), scanner.parts)

    def _check(self, scanner: Scanner) -> None:
        own = scanner.blocks.get(self.block.key)
        if own and own.fault and own.first_row == self.block.first_row:
            raise BadFile(own.fault)

    def _check_specimens(self, scanner: Scanner) -> None:
        if self._options.specimen == ALL or (self.specimen and self.specimen.rows):
            return
        found = self._stack(scanner)
        if len(found.specimens) > 1:
            raise SeveralSpecimens(found.specimens)
        if found.unproven_joins:
            self.warnings["blocks_joined"] = (
                f"The header is repeated above row {found.unproven_joins[0]}, and the blocks are read as one test. "
                "The file has no time or counter that confirms this. Check that it holds only one specimen."
            )

    def _filled_note(self, rows: list[Row]) -> list[str]:
        if not rows or not any(cell != "" for index, cell in enumerate(rows[-1].cells) if self._is_own(index)):
            return []
        return [
            f"Rows {rows[0].number} to {rows[-1].number} are left out. They follow the last measurement, "
            "and hold only what formulas give when they are filled down."
        ]

    def _is_own(self, index: int) -> bool:
        return not (self.specimen and self.specimen.columns) or index in (self.specimen.columns or ())

    def _numbers(self, reading: Reading, rows: Iterable[Row]) -> dict[int, Array]:
        """Scans some rows, and reads the wanted columns of those that are data."""
        if reading.is_survey:
            for row in rows:
                reading.scanner.take(row)
            return {}
        return self._values(reading, self._data(reading, rows))

    def _data(self, reading: Reading, rows: Iterable[Row]) -> Iterator[Row]:
        own = None
        for row in rows:
            block = reading.scanner.take(row)
            if block is None or row.number < self.block.first_row:
                continue
            if block is not own and block.key != self.block.key:
                continue
            own = block
            if block.fault:
                raise BadFile(block.fault)
            yield from reading.filled.take(row)

    def _values(self, reading: Reading, rows: Iterable[Row]) -> dict[int, Array]:
        headers = self.block.headers
        columns = [
            (index, self.decimal(index), index in reading.may_be_empty, list[float]()) for index in reading.wanted
        ]
        for row in rows:
            for index, decimal, is_sparse, values in columns:
                cell = row.cells[index] if index < len(row.cells) else ""
                try:
                    values.append(np.nan if is_sparse and cell == "" else number(cell, decimal, self.largest))
                except ValueError as error:
                    raise BadFile(at_cell(row.number, index, headers[index].title, str(error))) from None
            if len(row.cells) < len(headers) and self._is_shifted(row):
                raise BadFile(
                    f"Row {row.number} has {len(row.cells)} cells for {len(headers)} columns, "
                    "and it is not clear which is missing."
                )
        return {index: np.array(values) for index, *_, values in columns}
