"""Opens a record's file for a calculation, and converts its units. All that is unclear is asked in one answer."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import LARGEST, cell_at, number
from stanchion.tables.columns.headers import header
from stanchion.tables.columns.matching import Matcher
from stanchion.tables.columns.questions import Unmatched
from stanchion.tables.columns.units import find_unit
from stanchion.tables.columns.wanted import Form, Source
from stanchion.tables.errors import BadFile, Message
from stanchion.tables.files.options import Options, SheetNeeded
from stanchion.tables.files.sheet import ALL, Chunk, SeveralSpecimens, Sheet
from stanchion.tables.measured import specimens
from stanchion.tables.measured.sheets import sheets
from stanchion.tables.table import Columns, Progress, Table

EAGER_ROWS = 50_000
"""A file up to this long is read as its request is validated, so that a bad cell is a 422 and makes no job."""

_FEWEST_IN_A_CHUNK = 20_000
_KEPT_BYTES = 250 * 2**20
_STEP = re.compile(r"dt\s*=\s*([0-9.,]+)\s*(\S+)")


@dataclass
class Match:
    """A table and the columns that were found in it, or the `question` that stands in the way."""

    sheet: Sheet
    sources: dict[str, Source] = field(default_factory=dict)
    question: Unmatched | None = None

    @property
    def lacks_columns(self) -> bool:
        """Whether the table has nothing like the wanted columns."""
        return self.question is not None and bool(self.question.missing)


class OpenQuestions(BadFile):
    """All that is unclear about a record's file.

    `missing` names the wanted columns of which it has nothing. With `lacks_names`, columns are asked about because
    no row names them.
    """

    def __init__(self, message: str, *, missing: Sequence[str] = (), lacks_names: bool = False) -> None:
        super().__init__(message)
        self.missing = missing
        self.lacks_names = lacks_names


class RecordFinder:
    """Finds a calculation's record in a file. `column_map` is the request's map."""

    def __init__(self, path: Path, options: Options, forms: Sequence[Form], column_map: Mapping[str, Any]) -> None:
        self._options = options
        self._forms = forms
        self._column_map = column_map
        self._sheets = sheets(path, options)
        matches = [self._match(sheet) for sheet in self._sheets]
        self._likely = [match for match in matches if not (match.question and (match.lacks_columns or column_map))]
        self._first = max(self._likely or matches, key=lambda match: match.sheet.expected_rows)

    def record(self) -> tuple[Sheet, dict[str, Source]]:
        """Gives the table and its columns. Raises `OpenQuestions`."""
        wanted = self._options.specimen
        match = self._first
        questions = []
        if wanted is not None and wanted != ALL:
            found = self._choices()
            try:
                index = specimens.place_of(wanted, found)
            except BadFile as error:
                index = 0
                questions.append(str(error))
            match = self._match(specimens.opened(found, index))
        else:
            questions += self._sheet_question()
            if wanted is None:
                match = self._one_specimen(match, questions)
        questions += _questions_of(match)
        if questions:
            missing = match.question.missing if match.question else ()
            lacks_names = match.question is not None and not match.sheet.block.has_names
            raise OpenQuestions(Message(*questions), missing=missing, lacks_names=lacks_names)
        if self._options.sheet is not None and match.sheet.name:
            match.sheet.opening_notes.insert(0, f"The record is read from {match.sheet.name!r}.")
        return match.sheet, match.sources

    def explained(self, sheet: Sheet, error: BadFile) -> BadFile:
        """A fault in reading a table may only be the start of its next specimen, which is then asked about."""
        if self._options.specimen is None and not (sheet.specimen and sheet.specimen.rows):
            whole = self._first.sheet
            with suppress(BadFile):
                if any(specimen.rows for specimen in whole.specimens()):
                    return SeveralSpecimens([choice.specimen for choice in self._choices()])
        return error

    def _choices(self) -> list[specimens.Choice]:
        return specimens.choices(self._sheets, [match.sheet for match in self._likely])

    def _sheet_question(self) -> list[str]:
        if len(self._sheets) == 1 or len(self._likely) == 1:
            return []
        names = [sheet.name or "" for sheet in [match.sheet for match in self._likely] or self._sheets]
        return [str(SheetNeeded("It is not clear which sheet holds the record.", names))]

    def _one_specimen(self, match: Match, questions: list[str]) -> Match:
        """Adds the question for the specimen, if there are several. The columns are then those of the first.

        A long file with no other question is not searched here, since reading it shows its specimens.
        """
        sheet = match.sheet
        if not (sheet.is_whole or questions or _questions_of(match) or specimens.side_by_side(sheet.block)):
            return match
        own = sheet.specimens()
        if len(own) < 2:
            return match
        found = [specimens.Choice(sheet, specimen) for specimen in own]
        if not match.question and not any(specimen.rows for specimen in own) and (mapped := self._mapped(match, found)):
            return mapped
        every = found if questions else self._choices()
        questions.append(str(SeveralSpecimens([choice.specimen for choice in every])))
        return self._match(sheet.only(own[0]))

    def _mapped(self, match: Match, groups: Sequence[specimens.Choice]) -> Match | None:
        """A map picks a group of columns by naming its columns. A map that names every column needs no group."""
        if self._column_map.keys().isdisjoint(match.sources):
            return None
        positions = {source.position for source in match.sources.values()}
        for index, (_, group) in enumerate(groups):
            if positions <= group.readable_columns and not positions <= group.shared_columns:
                return Match(specimens.opened(groups, index), match.sources)
        return match if match.sources.keys() <= self._column_map.keys() else None

    def _match(self, sheet: Sheet) -> Match:
        block = sheet.block
        readable = sheet.readable_columns
        for name, entry in self._column_map.items():
            number = entry["column"] if isinstance(entry, Mapping) else None
            if isinstance(number, int) and number <= len(block.headers) and number - 1 not in readable:
                problem = f"The map gives column {number} for {name}, but that column belongs to another specimen."
                return Match(sheet, question=Unmatched(problem))
        headers = [item if index in readable else header("") for index, item in enumerate(block.headers)]
        # One with a unit counts whatever its cells are, so that they are named rather than the column passed over.
        with_unit = [index for index in readable if headers[index].unit and block.column(index)]
        with_numbers = set(block.numeric_columns())
        numeric = sorted(with_numbers.union(with_unit).intersection(readable))
        non_numeric = [index for index in with_unit if index not in with_numbers]
        blank = [index for index in readable if index not in numeric and not block.column(index)]
        matcher = Matcher(headers, numeric, blank, self._column_map, _constancy_test(sheet), non_numeric=non_numeric)
        try:
            return Match(sheet, matcher.match(self._forms))
        except Unmatched as error:
            return Match(sheet, question=error)


def _questions_of(match: Match) -> list[str]:
    """The question about the columns comes last, since it ends with the map to send."""
    sheet = match.sheet
    used = {source.position for source in match.sources.values()}
    if match.question:
        used = set(match.question.positions)
    questions = []
    if match.question and sheet.encoding_question:
        questions.append(sheet.encoding_question)
    if decimal := sheet.decimal_question(used if len(used) > 1 or not match.question else None):
        questions.append(decimal)
    if match.question:
        nameless = "" if sheet.block.has_names else "No row of names was found that has a name for each column."
        questions.append(Message(nameless, str(match.question)))
    return questions


def _constancy_test(sheet: Sheet) -> Callable[[int], bool]:
    def is_constant(index: int) -> bool:
        if len(set(sheet.block.column(index))) > 1:
            return False
        seen: set[float] = set()
        try:
            for chunk, _ in sheet.chunks([index], [index]):
                values = chunk[index][~np.isnan(chunk[index])]
                seen |= {values.min(), values.max()} if len(values) else set()
                if len(seen) > 1:
                    return False
        except SeveralSpecimens:
            return True
        except BadFile:
            return False  # The fault is named when the column is read.
        return True

    return is_constant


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
