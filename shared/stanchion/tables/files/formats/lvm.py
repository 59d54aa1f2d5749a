"""LabVIEW measurement files (LVM). The table has the file's own columns, with the units and the time of its headers."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import Row, at_cell, number
from stanchion.tables.columns.headers import header
from stanchion.tables.columns.units import find_unit
from stanchion.tables.errors import BadFile
from stanchion.tables.files import arrow_csv, text
from stanchion.tables.files.formats.channels import SAMPLE_ROWS, Channel, ChannelSheet, channel_header, is_time_header
from stanchion.tables.files.formats.lvm_runs import Part, Span, missing_rows, runs, starts, survey
from stanchion.tables.files.formats.lvm_segments import LvmFile, read_file_header, without_comments
from stanchion.tables.files.options import Options, chosen_parts
from stanchion.tables.files.sheet import Chunk, Sheet
from stanchion.tables.files.text import MAX_LINE, SEPARATORS

MOST_RUNS = 200
"""So many separate records of one file can be chosen from. More can only be read together."""

_ALL = "all segments"


def open_lvm(path: Path, options: Options) -> list[Sheet] | None:
    """Opens each run of segments, or the one that `sheet` names. Raises `BadFile`."""
    file = read_file_header(path, options.encoding, options.decimal)
    if file is None:
        return None
    parts, fault = survey(file)
    if not parts:
        raise BadFile(fault or "The LVM file has no rows of measured values.")
    choices = _choices(parts)
    names = list(choices)
    places = chosen_parts(names, options, "segment")
    is_alone = len(names) == 1
    return [LvmSheet(file, choices[names[place]], None if is_alone else names[place], fault) for place in places]


def _choices(parts: list[Part]) -> dict[str, list[Part]]:
    """Names each run by its segments' numbers. Runs with the same channels may also be read together."""
    found = runs(parts)
    is_uniform = all(part.layout is parts[0].layout for part in parts)
    if len(found) > MOST_RUNS:
        if not is_uniform:
            raise BadFile(f"The LVM file holds over {MOST_RUNS} separate records. Save the one that is needed.")
        return {_ALL: parts}
    choices = {}
    first = 1
    for run in found:
        last = first + len(run) - 1
        choices[f"segment {first}" if first == last else f"segments {first} to {last}"] = run
        first = last + 1
    if is_uniform and len(found) > 1:
        choices[_ALL] = parts
    return choices


class LvmSheet(ChannelSheet):
    """Segments with the same channels, one after the other. Column 1 is the time of the channels that are read."""

    def __init__(self, file: LvmFile, parts: list[Part], name: str | None, fault: str | None) -> None:
        self._file = file
        self._parts = parts
        self._fault = fault
        self._layout = parts[0].layout
        self._has_x_values = file.x_columns != "No"
        self._starts = starts(parts, self._has_x_values)
        self._is_long = file.path.stat().st_size > arrow_csv.WORTH_USING
        self._has_comments = False  # whether the rows that were read last had any
        self._is_timed = self._has_x_values or self._can_build_time()
        sample = self._sample()
        self._mark = file.decimal or self._usual_mark(sample)
        facts = {"format": "lvm", "encoding": file.encoding, "separator": SEPARATORS[file.separator], "sheet": name}
        super().__init__(self._channels(), sample, facts, self._notes())
        if missing := missing_rows(parts[-1]):
            self.warnings["rows_missing"] = f"The LVM file may be cut off. {missing}"

    def decimal(self, index: int) -> str | None:
        return self._mark

    def chunks(self, wanted: Collection[int], may_be_empty: Collection[int] = ()) -> Iterator[Chunk]:
        if self._fault:
            raise BadFile(self._fault)
        return super().chunks(wanted, may_be_empty)

    def use(self, columns: Collection[int]) -> None:
        if self._fault:
            raise BadFile(self._fault)
        super().use(columns)

    def _can_build_time(self) -> bool:
        is_stepped = all(part.step or part.rows == 1 for part in self._parts)
        return is_stepped and self._starts is not None and (len(self._parts) > 1 or bool(self._parts[0].step))

    def _usual_mark(self, sample: list[Row]) -> str | None:
        """Older files have no Decimal_Separator, and a spreadsheet changes the mark but not that entry."""
        width = self._layout.channels[-1] + 1
        written = "".join(cell for row in sample for cell in row.cells[:width] if isinstance(cell, str))
        mark = max(".,", key=written.count)
        return mark if mark in written else None

    def _sample(self) -> list[Row]:
        rows: list[Row] = []
        for place, part in enumerate(self._parts[:SAMPLE_ROWS]):
            for index, row in enumerate(part.sample[: SAMPLE_ROWS - len(rows)]):
                if self._is_timed and not self._has_x_values and self._starts:
                    row = Row(row.number, [self._starts[place] + index * (part.step or 0), *row.cells[1:]])
                rows.append(row)
        return rows

    def _channels(self) -> list[Channel]:
        layout = self._layout
        rows = sum(part.rows for part in self._parts)
        # The comment, and the further x columns, are columns too, so that the file's column numbers hold.
        channels = [Channel(header(name), rows, is_occasional=True) for name in layout.names]
        for place, column in enumerate(layout.channels):
            title = channel_header(layout.names[column], layout.units[place])
            count = sum(_count(part, place) for part in self._parts)
            is_occasional = count < rows and all((part.samples[place] or 0) <= 1 for part in self._parts)
            channels[column] = Channel(
                title, count, layout.steps[place], self._parts[0].x0[place], False, is_occasional
            )
        has_own_time = any(is_time_header(channel.header) for channel in channels[1:])
        unit = find_unit(layout.x_unit)
        title = header(layout.names[0])
        if self._is_timed and not title.unit:
            title = title._replace(written=layout.x_unit, unit=unit)
        if title.unit and title.unit.kind == "time" and not has_own_time:
            title = title._replace(name="Time")
        channels[0] = Channel(title, rows, is_time=True)
        return channels

    def _notes(self) -> list[str]:
        first = self._parts[0]
        notes = []
        if len(self._parts) > 1:
            notes.append(f"{len(self._parts):,} segments with the same channels are read as one record.")
        if not self._is_timed:
            notes.append("The file has no x values, and its headers do not give the time of each row.")
        elif not self._has_x_values and first.step:
            notes.append(f"X_Value is built from X0 and Delta_X = {first.step:g}, with no pauses within a segment.")
            notes += _note_on_step(first.step)
        elif not self._has_x_values:
            notes.append("X_Value is built from the start of each segment.")
        elif self._starts is None:
            notes.append("X_Value starts again in a later segment, and the headers do not say when that one began.")
        elif not math.isclose(self._starts[-1], self._parts[-1].x, abs_tol=1e-6):
            notes.append("X_Value starts again in a later segment. It is continued by the times in the headers.")
        last = self._parts[-1]
        if 1 < last.packet < last.rows and last.rows % last.packet:
            notes.append(
                f"LabVIEW wrote {last.packet:,} samples at first, and the {last.rows:,} rows are no multiple of that. "
                "Check that the file is complete."
            )
        return notes

    def _read(self, wanted: list[int], may_be_empty: Collection[int], reference: Channel) -> Iterator[dict[int, Array]]:
        if 0 in wanted and not self._is_timed and 0 not in may_be_empty:
            raise BadFile("Column 1 (X_Value) is empty, and the headers do not give the time of each row.")
        column = next((index for index in self._layout.channels if self.channels[index] is reference), None)
        place = self._parts[0].longest if column is None else self._layout.channels.index(column)
        is_slower = column is not None and not reference.is_occasional and reference.count < self.block.count
        x_column = self._x_column(place, is_slower) if 0 in wanted else None
        checked_x = self._further_x_columns(wanted, place)
        parsed = {*(index for index in wanted if index != 0), *checked_x}
        if x_column is not None:
            parsed.add(x_column)
        counted = self._layout.channels[place]
        parsed = parsed or {counted}
        # Rows without a value of a slower channel belong to the faster channels.
        optional = parsed if is_slower else {*may_be_empty, *({counted} - set(wanted))}
        segment = None
        rows_before = 0
        for part_place, columns in self._stretches(parsed, optional):
            if part_place != segment:
                segment = part_place
                rows_before = 0
            if is_slower:
                is_kept = ~np.isnan(columns[counted])
                columns = {index: values[is_kept] for index, values in columns.items()}
            count = len(next(iter(columns.values())))
            self._compare_x(columns, checked_x, reference)
            if 0 in wanted:
                x_values = None if x_column is None else columns[x_column]
                columns[0] = self._times(part_place, place, x_values, rows_before, count)
            rows_before += count
            if count:
                yield {index: columns[index] for index in wanted}

    def _x_column(self, place: int, is_slower: bool) -> int | None:
        """Gives the column with a channel's x values, or None if they must be built from its header."""
        if self._file.x_columns == "Multi":
            return self._layout.channels[place] - 1
        step = self._layout.steps[place]
        has_own_step = is_slower or (step is not None and step != self._parts[0].step)
        return 0 if self._file.x_columns == "One" and not (has_own_step and step) else None

    def _further_x_columns(self, wanted: list[int], place: int) -> list[int]:
        """Gives the x columns of the waveforms that are read together, where each has its own."""
        if self._file.x_columns != "Multi" or not self._layout.steps[place]:
            return []
        used = [index for index in self._layout.channels if index in wanted and self.channels[index].step]
        return [index - 1 for index in used] if len(used) > 1 else []

    def _compare_x(self, columns: dict[int, Array], x_columns: list[int], reference: Channel) -> None:
        for index in x_columns[1:]:
            if (np.abs(columns[index] - columns[x_columns[0]]) > (reference.step or 0) / 2).any():
                names = [self.channels[x_column + 1].header.title for x_column in (x_columns[0], index)]
                raise BadFile(
                    f"The channels {names[0]!r} and {names[1]!r} have different x values, so their values cannot be "
                    "paired. Export them on one time base."
                )

    def _times(self, part_place: int, place: int, x_values: Array | None, rows_before: int, count: int) -> Array:
        part = self._parts[part_place]
        if not self._is_timed:
            return np.full(count, np.nan)
        shift = self._starts[part_place] - part.x if self._starts else 0.0
        if x_values is not None:
            return x_values + shift if abs(shift) > 1e-6 else x_values
        step = self._layout.steps[place] or part.step or 0.0
        return part.x0[place] + shift + step * np.arange(rows_before, rows_before + count, dtype=float)

    def _stretches(self, columns: set[int], optional: Collection[int]) -> Iterator[tuple[int, dict[int, Array]]]:
        """Reads some columns a span at a time, each with its segment's place. An empty `optional` cell is NaN."""
        by_block: dict[int, list[tuple[int, Span]]] = defaultdict(list)
        for place, part in enumerate(self._parts):
            for span in part.spans:
                by_block[span.block].append((place, span))
        blocks = text.blocks(self._file.path, self._file.encoding)
        for block_number, block in zip(range(max(by_block) + 1), blocks, strict=False):
            if block_number in by_block:
                places, spans = zip(*by_block[block_number], strict=True)
                yield from zip(places, self._parsed(block, spans, columns, optional), strict=True)

    def _parsed(
        self, block: bytes, spans: Sequence[Span], columns: set[int], optional: Collection[int]
    ) -> Iterator[dict[int, Array]]:
        """Reads each span of a block. Those of many short segments go through Arrow's parser together."""
        lines = b"".join([block[span.start : span.stop] for span in spans])
        found = self._by_arrow(lines, columns, optional)
        if len(spans) == 1:
            yield found or self._cell_by_cell(lines, spans[0].line, columns, optional)
        elif found and len(next(iter(found.values()))) == sum(span.rows for span in spans):
            first = 0
            for span in spans:
                yield {index: values[first : first + span.rows] for index, values in found.items()}
                first += span.rows
        else:
            for span in spans:
                yield from self._parsed(block, [span], columns, optional)

    def _by_arrow(self, lines: bytes, columns: set[int], optional: Collection[int]) -> dict[int, Array] | None:
        if not (self._is_long and self._mark and len(lines) > 2000):
            return None
        separator = self._file.separator
        marks = dict.fromkeys(columns, self._mark)
        widths = (self._least_width, len(self._layout.names))
        empty = None if self._has_x_values else (0, "")
        if not self._has_comments:
            found = arrow_csv.parse(lines, separator, marks, widths, optional, None, empty)
            if found is not None:
                return found
        plain = without_comments(lines, separator, max(self._layout.channels[-1], *columns) + 1)
        self._has_comments = len(plain) < len(lines)
        return arrow_csv.parse(plain, separator, marks, widths, optional, None, empty)

    def _cell_by_cell(self, lines: bytes, first: int, columns: set[int], optional: Collection[int]) -> dict[int, Array]:
        values: dict[int, list[float]] = {index: [] for index in columns}
        for line_number, line in enumerate(text.decoded(lines).split("\n"), first):
            if len(line) > MAX_LINE:
                raise BadFile(f"Row {line_number} is longer than {MAX_LINE:,} characters.")
            if cells := self._file.cells(line.strip("\x1a\0")):
                self._check_row(line, cells, line_number)
                for index in columns:
                    values[index].append(self._number(cells, index, index in optional, line_number))
        return {index: np.array(found) for index, found in values.items()}

    @cached_property
    def _least_width(self) -> int:
        """The cells of a row up to the last channel that has a value in every row."""
        full = [index for index in self._layout.channels if self.channels[index].count == self.block.count]
        return max(full, default=0) + 1

    def _check_row(self, line: str, cells: list[str], line_number: int) -> None:
        """A cell that is lost or added would move the later ones into other channels."""
        if len(cells) < self._least_width and line.count(self._file.separator) + 1 < self._least_width:
            raise BadFile(f"Row {line_number} has too few cells. The file is cut off or damaged.")
        if not self._has_x_values and cells[0]:
            raise BadFile(f"Row {line_number} has a value in column 1, although the header says X_Columns No.")

    def _number(self, cells: list[str], index: int, is_optional: bool, line_number: int) -> float:
        cell = cells[index] if index < len(cells) else ""
        if is_optional and not cell:
            return math.nan
        mark = self._mark or ("," if "," in cell else ".")
        try:
            if ("," if mark == "." else ".") in cell:
                raise ValueError(f"{cell[:40]!r} is not a number with the decimal mark {mark!r}.")
            return number(cell, mark, self.largest)
        except ValueError as error:
            raise BadFile(at_cell(line_number, index, self._layout.names[index], str(error))) from None


def _count(part: Part, place: int) -> int:
    """Gives a channel's values in a segment. Under a single header, its first packet stands for the later ones."""
    samples = part.samples[place]
    if samples is None or not part.packet:
        return part.rows
    packets, rest = divmod(part.rows, part.packet)
    return packets * samples + min(rest, samples)


def _note_on_step(step: float) -> list[str]:
    """LabVIEW writes Delta_X with six decimals, which leaves three digits of the step of 1024 Hz."""
    if step == 1:
        return ["LabVIEW also writes a Delta_X of 1 where it does not know the step. Check that the step was 1 s."]
    error = 5e-7 / step
    is_round_rate = math.isclose(1 / step, round(1 / step), rel_tol=1e-9)
    if is_round_rate or error < 1e-4 or not math.isclose(step, round(step, 6), rel_tol=1e-12) or step < 1e-4:
        return []
    return [f"LabVIEW rounds Delta_X, so times and frequencies can be wrong by {100 * error:.2g} %."]
