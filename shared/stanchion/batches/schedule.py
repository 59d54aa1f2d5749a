"""A schedule in a file: one row for each case, under headers that are dotted paths."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from stanchion.batches.plan import Heading
from stanchion.batches.schedule_totals import Totals
from stanchion.batches.shapes import BadPath, Shape, dotted
from stanchion.tables.cells import Row, cell_at, decimal_marks, has_number, is_numeric, title
from stanchion.tables.columns.headers import Header, header
from stanchion.tables.columns.matching import Matcher
from stanchion.tables.columns.questions import Unmatched
from stanchion.tables.columns.typed_names import Names
from stanchion.tables.columns.vocabulary import plain
from stanchion.tables.columns.wanted import Form, NamedColumn, Source
from stanchion.tables.errors import BadFile, Message
from stanchion.tables.files.options import Options
from stanchion.tables.typed import cell_values, rows, summary_rows
from stanchion.units import unit_of, without_unit


class Fields:
    """Knows the fields of a request by their dotted paths. `given` is the request's map, by path."""

    def __init__(self, shape: Shape, given: Mapping[str, Any]) -> None:
        self._shape = shape
        self._given = given
        self._column = cache(self._column_at)
        self.is_named = cache(self._is_named)
        self._names = Names(self.columns([""]))

    def columns(self, titles: Iterable[str]) -> list[NamedColumn]:
        """Gives a column for each field that the map or one of the titles could mean, and for their near misses."""
        paths = [*self._given, *(path for words in titles for path in self._beside(words)), *self._shape.paths(None)]
        return list(map(self._column, dict.fromkeys(paths)))

    def find_header(self, grids: list[rows.Grid]) -> tuple[rows.Grid, Row]:
        """Gives the reading and the row that hold the headers. Raises `BadFile`."""
        grid, row = rows.find_headers(grids, self._score, "schedule")
        return (grid, row) if self._score(row) else rows.find_headers(grids, self._count_named, "schedule")

    def count_paths(self, row: Row) -> int:
        """Counts the cells that are paths to the letter, or that the map names."""
        titles = list(map(title, row.cells))
        spellings = {plain(text) for words in titles for text in (words, header(words).name)} if self._given else set()
        named = [entry["column"] for entry in self._given.values() if isinstance(entry["column"], str)]
        mapped = sum(plain(title(name)) in spellings for name in named)
        return mapped + sum(self._shape.has(words) for words in titles)

    def is_all_names(self, row: Row) -> bool:
        """Tells whether a row has several cells, and each of them names a field or starts a note."""
        titles = [words for words in map(title, row.cells) if words and not words.startswith("#")]
        return len(titles) > 1 and all(map(self.is_named, titles))

    def _score(self, row: Row) -> int:
        """A title row may well say Steel or Section, so such a word counts only beside plainer headers."""
        paths = self.count_paths(row)
        return paths + max(paths, self._count_named(row)) if paths or self.is_all_names(row) else 0

    def _count_named(self, row: Row) -> int:
        return sum(self.is_named(title(cell)) for cell in row.cells if isinstance(cell, str))

    def _is_named(self, words: str) -> bool:
        item = header(words)
        if words.startswith("#"):
            return False
        deeper = (path for path in self._beside(words) if "." in path)
        return bool(self._names.of(item) or Names(map(self._column, deeper)).of(item))

    def _beside(self, words: str) -> list[str]:
        exact = [self._shape.find(words)[0]] if self._shape.has(words) else []
        others = [at for text in (words[:200], header(words).name) for at in self._shape.places_beside(text)]
        return list(map(dotted, exact + others))

    def _column_at(self, path: str) -> NamedColumn:
        steps, shape = self._shape.find(path)
        unit = shape.unit or unit_of(path.replace(".", "_"))
        last = str(steps[-1])
        is_number = not shape.kinds.isdisjoint(("number", "integer"))
        hints = () if last.isdecimal() else (last, without_unit(last, unit))
        return NamedColumn(path, "", hints=hints, unit=unit, is_number=is_number)


def _is_left_out(index: int, words: str, ignored: Sequence[str | int]) -> bool:
    """Tells whether a column has no header, holds notes, or is in the request's `ignore`."""
    titles = [title(name).casefold() for name in ignored if isinstance(name, str)]
    return not words or words.startswith("#") or index + 1 in ignored or words.casefold() in titles


class _Marks:
    """The decimal marks that the columns of numbers show."""

    def __init__(self, columns: Sequence[int]) -> None:
        self._columns = columns
        self._shown: set[str] = set()
        self._has_commas = False

    def see(self, row: Row) -> None:
        for index in self._columns:
            if isinstance(cell := cell_at(row, index), str):
                self._has_commas |= "," in cell
                if any(mark in cell and mark not in self._shown for mark in ".,"):
                    self._shown.update(decimal_marks([cell_values.without_unit(cell)]))

    def only(self, separator: str | None) -> str | None:
        """Gives the one mark that the cells show. With None either mark is read, but 1,500 is refused."""
        if separator == "," and not self._has_commas:
            return "."
        return next(iter(self._shown)) if len(self._shown) == 1 else None


class Schedule:
    """Reads a schedule. Raises `BadFile`. Its cases are counted only up to one past `most`.

    `warnings` tell of the rows that were left out or that may be no cases, and of the encoding.
    """

    def __init__(self, path: Path, table: Mapping[str, Any], shape: Shape, most: int) -> None:
        given = _by_path(table.get("map", {}), shape)
        self._fields = Fields(shape, given)
        grids = rows.grids(path, table.get("sheet"), table.get("encoding"))
        self._grid, self._header = self._fields.find_header(grids)
        self._titles = list(map(title, self._header.cells))
        wanted = self._fields.columns(self._titles)
        headers, self._below = rows.split_off_units(self._grid, self._header, wanted, given, has_remarks=False)
        self._check_rows_above()
        sources = self._match(headers, wanted, given, table.get("ignore", ()))
        self._places = [source.position for source in sources]
        self._used = set(self._places)
        self._left_out: set[int] = set()
        self.count = 0
        self.warnings: dict[str, str] = {}
        self.headings = [_heading(source, shape) for source in sources]
        self._survey(shape, table.get("decimal"), most)

    def items(self) -> Iterator[list[Any]]:
        """Yields each case's item, as `Plan` takes it."""
        for row in self._rows():
            if row.number not in self._left_out:
                cells = [cell_at(row, index) for index in self._places]
                yield [row.number, cells, self._fault(row)]

    def _match(
        self,
        headers: Sequence[Header],
        wanted: Sequence[NamedColumn],
        given: Mapping[str, Any],
        ignored: Sequence[str | int],
    ) -> list[Source]:
        """Gives the columns that are read, from left to right."""
        matcher = Matcher(
            headers,
            [index for index, words in enumerate(self._titles) if not _is_left_out(index, words, ignored)],
            (),
            given,
            has_units=lambda index: summary_rows.has_units(self._below(), index),
            is_schedule=True,
            ignored=ignored,
        )
        try:
            sources = sorted(matcher.match([Form((), tuple(wanted))]).values(), key=lambda source: source.position)
        except Unmatched as error:
            where = f"The headers are read from row {self._header.number}."
            raise BadFile(self._grid.with_question(Message(where, str(error)))) from None
        for source in sources:
            if self._titles[source.position] and is_numeric(self._header.cells[source.position]):
                where = f"Row {self._header.number}, column {source.position + 1} ({self._titles[source.position]})"
                raise BadFile(f"{where}: a number stands where a header should. Put a row of headers above the cases.")
        if not sources:
            raise BadFile("Every column is a note or is ignored. Give at least one header that is a dotted path.")
        return sources

    def _survey(self, shape: Shape, decimal: str | None, most: int) -> None:
        """Finds the decimal mark, count the cases, and find the rows that are none."""
        marks = _Marks([at for at, heading in zip(self._places, self.headings, strict=True) if heading.takes_numbers])
        is_ascii = True
        has_summary = False
        for row in islice(self._rows(), 2 * most + 1):
            marks.see(row)
            if is_ascii and self._grid.notes:
                is_ascii = all(str(cell).isascii() for index, cell in enumerate(row.cells) if index in self._used)
            has_summary = has_summary or summary_rows.is_summary_word(summary_rows.first_text(row.cells))
        decimal = decimal or marks.only(self._grid.separator)
        self.headings = [replace(heading, decimal=decimal) for heading in self.headings]
        headings = dict(zip(self._places, self.headings, strict=True))
        options = {index: shape.find(dotted(heading.steps))[1].options for index, heading in headings.items()}
        totals = Totals(headings, options, keeps_numbers=has_summary)
        self.count = sum(1 for _ in islice(filter(totals.take, self._rows()), most + 1))
        self._left_out = set(totals.left_out)
        self.warnings = totals.warnings | ({} if is_ascii else self._grid.encoding_warnings())

    def _check_rows_above(self) -> None:
        """Refuses other headers above those that are read, since the cases between them would be lost."""
        earlier = None
        for row in self._grid.rows():
            if row.number == self._header.number:
                return
            if earlier and has_number(row.cells):
                raise self._two_headers(earlier)
            if _filled_titles(row) != _filled_titles(self._header):
                if self._fields.count_paths(row):
                    raise self._two_headers(row)
                earlier = row if self._fields.is_all_names(row) else earlier

    def _rows(self) -> Iterator[Row]:
        """A row that has nothing but notes is no case, nor are the same headers again."""
        titles = {self._titles[index] for index in self._used} - {""}
        for row in self._below():
            if not titles.isdisjoint(row.cells):
                if _filled_titles(row) == _filled_titles(self._header):
                    continue
                if self._fields.count_paths(row) > 1 or self._fields.is_all_names(row):
                    raise self._two_headers(row)
            is_used = any(cell_at(row, index) != "" for index in self._used)
            if is_used or self._headerless_column(row) is not None:
                yield row

    def _two_headers(self, row: Row) -> BadFile:
        both = " and ".join(map(str, sorted((row.number, self._header.number))))
        return BadFile(f"Rows {both} both name fields. Keep one row of headers, above all the cases.")

    def _headerless_column(self, row: Row) -> int | None:
        for index, cell in enumerate(row.cells):
            if cell != "" and not (index < len(self._titles) and (self._titles[index] or index in self._used)):
                return index
        return None

    def _fault(self, row: Row) -> str | None:
        if (index := self._headerless_column(row)) is not None:
            return f"Column {index + 1} has a value but no header. A header that starts with # makes it a note."
        if self._grid.separator and len(row.cells) > len(self._titles):
            return f"The row has {len(row.cells)} cells under {len(self._titles)} headers, so they may be out of place."
        named = self._places[-1] + 1
        if self._grid.separator and len(row.cells) < named:
            return f"The row ends after {len(row.cells)} of {named} cells, so they may be out of place."
        return None


def preview(path: Path, options: Options, shape: Shape) -> dict[str, Any]:
    """Shows how a file is read as a schedule."""
    fields = Fields(shape, {})
    return rows.preview(path, options, fields.find_header, fields.is_named)


def _by_path(entries: Mapping[str, Any], shape: Shape) -> dict[str, Any]:
    """Gives the request's map with each path in its plain form. Raises `BadFile` for all that name no field."""
    given = {}
    faults = []
    for path, entry in entries.items():
        try:
            plain = dotted(shape.find(path)[0])
        except BadPath as error:
            faults.append(f"In the map, {path[:80]}: {error}")
            continue
        if plain in given:
            faults.append(f"The map gives {plain} twice.")
        given[plain] = entry
    if faults:
        raise BadFile(" ".join(faults))
    return given


def _heading(source: Source, shape: Shape) -> Heading:
    steps, field = shape.find(source.column.name)
    return Heading(steps, sorted(field.kinds), factor=source.factor, unit=source.column.own.written)


def _filled_titles(row: Row) -> dict[int, str]:
    return {index: title(cell) for index, cell in enumerate(row.cells) if cell != ""}
