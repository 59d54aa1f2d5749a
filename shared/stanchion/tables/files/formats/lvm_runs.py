"""Sorts the segments of an LVM file into runs: those that follow each other in time, with the same channels."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from stanchion.tables.cells import Row
from stanchion.tables.errors import BadFile
from stanchion.tables.files.clocks import rough_number
from stanchion.tables.files.formats.channels import SAMPLE_ROWS
from stanchion.tables.files.formats.lvm_segments import LvmFile, Segment, Stretch, contents
from stanchion.tables.files.text import MAX_LINE, is_cut_short

_SAMPLED_SEGMENTS = 200
"""Later segments keep only their first row."""

_LAST_LINES = 20
"""So many lines at the end show whether the last number is cut short."""

_NEARLY = 0.01
"""LabVIEW rounds Delta_X, so a segment follows the last one if it starts within this share of that one's duration."""

_NEARLY_BY_CLOCK = 0.1
"""The same for the computer's clock, which is read with a varying delay."""


class Layout(NamedTuple):
    """The columns of a segment. `channels` are the places of those with measured values, which the rest describes."""

    names: tuple[str, ...]
    channels: tuple[int, ...]
    units: tuple[str, ...]
    steps: tuple[float | None, ...]
    x_unit: str


class Span(NamedTuple):
    """Where some `rows` lie: from `start` up to `stop` in the block with that number. The first is in `line`."""

    block: int
    start: int
    stop: int
    line: int
    rows: int


@dataclass(slots=True)
class Part:
    """What is kept of a segment. `samples` and `x0` have an entry for each channel.

    `x` is its first x value, and `clock` the time of day at which it starts.
    """

    line: int
    layout: Layout
    samples: tuple[int | None, ...]
    x0: tuple[float, ...]
    x: float
    clock: float | None
    rows: int = 0
    sample: list[Row] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)

    @property
    def packet(self) -> int:
        """The rows that LabVIEW wrote at once: the samples of the longest channel."""
        return max(count or 0 for count in self.samples)

    @property
    def longest(self) -> int:
        """The place, among the channels, of the one that gives the rows their times."""
        return _longest(self.samples, self.layout.steps)

    @property
    def step(self) -> float | None:
        """The time step of the rows in seconds, if the header states one."""
        return self.layout.steps[self.longest]


def survey(file: LvmFile) -> tuple[list[Part], str | None]:
    """Gives the segments that have rows, without reading their numbers, and says how the file is cut off if it is."""
    parts: list[Part] = []
    layouts: dict[Layout, Layout] = {}
    last = None
    for item in contents(file):
        if isinstance(item, Segment):
            parts.append(_part(file, item, layouts))
        else:
            _add_rows(file, parts[-1], item, SAMPLE_ROWS if len(parts) <= _SAMPLED_SEGMENTS else 1)
            last = item
    ending = last.lines.ending(last.first, last.stop, _LAST_LINES) if last else ""
    # A last segment that ends with a whole row may have been trimmed on purpose. Its sheet warns of that.
    is_trimmed = bool(parts) and parts[-1].rows > 0 and ending.endswith("\n")
    shortages = map(missing_rows, parts[:-1] if is_trimmed else parts)
    fault = next((f"The LVM file is cut off. {text}" for text in shortages if text), None) or _cut_ending(file, ending)
    return [part for part in parts if part.rows], fault


def runs(parts: list[Part]) -> list[list[Part]]:
    """Groups the segments. A run ends where the channels change, or where the time starts again."""
    found = [[parts[0]]]
    for part in parts[1:]:
        last = found[-1][-1]
        is_single_readings = part.rows == last.rows == 1
        goes_on = part.x > last.x or is_single_readings or _follows_at_once(last, part)
        if part.layout is last.layout and goes_on:
            found[-1].append(part)
        else:
            found.append([part])
    return found


def starts(parts: list[Part], has_x_values: bool) -> list[float] | None:
    """Places the segments on one time axis. It gives None if the file does not tell when one of them starts."""
    placed = [parts[0].x]
    for last, part in pairwise(parts):
        elapsed = _elapsed(last, part)
        if elapsed is None:
            return None
        if last.step and _follows_at_once(last, part) and not (has_x_values and part.x > last.x):
            elapsed = last.rows * last.step
        placed.append(placed[-1] + elapsed)
    return placed


def _elapsed(last: Part, part: Part) -> float | None:
    if part.x > last.x:
        return part.x - last.x
    if part.clock is not None and last.clock is not None and part.clock > last.clock:
        return part.clock - last.clock
    return None


def _follows_at_once(last: Part, part: Part) -> bool:
    elapsed = _elapsed(last, part)
    if elapsed is None or not last.step:
        return False
    duration = last.rows * last.step
    return abs(elapsed - duration) <= (_NEARLY if part.x > last.x else _NEARLY_BY_CLOCK) * duration


def _part(file: LvmFile, segment: Segment, layouts: dict[Layout, Layout]) -> Part:
    """Segments with the same columns share one `Layout` object, which `layouts` remembers."""
    names = segment.names
    count = int(segment.number("Channels", 1) or 0)
    stride = 2 if file.x_columns == "Multi" else 1
    if count < 1 or 1 + (count - 1) * stride >= len(names):
        raise BadFile(f"The header at line {segment.line} must give the number of its Channels, and name each of them.")
    channels = tuple(range(1, 1 + count * stride, stride))
    stated = [segment.number("Samples", column) for column in channels]
    samples = tuple(None if number is None else max(int(number), 0) for number in stated)
    steps = _steps([segment.number("Delta_X", column) for column in channels], samples)
    longest = channels[_longest(samples, steps)]
    x_unit = segment.entry("X_Unit_Label", longest)
    if not x_unit and segment.entry("X_Dimension", longest) in ("Time", ""):
        x_unit = "s"
    units = tuple(segment.entry("Y_Unit_Label", column) for column in channels)
    layout = Layout(tuple(names), channels, units, steps, x_unit)
    x0 = tuple(segment.number("X0", column) or 0.0 for column in channels)
    layout = layouts.setdefault(layout, layout)
    return Part(segment.line, layout, samples, x0, x0[channels.index(longest)], segment.clock(longest))


def _longest(samples: tuple[int | None, ...], steps: tuple[float | None, ...]) -> int:
    return max(range(len(samples)), key=lambda place: (samples[place] or 0, steps[place] is not None))


def _steps(stated: list[float | None], samples: tuple[int | None, ...]) -> tuple[float | None, ...]:
    """LabVIEW writes a Delta_X of 1 for values that have no timing.

    These are single readings, and plain arrays that are as long as a waveform beside them.
    """
    waveform_lengths = {count for step, count in zip(stated, samples, strict=True) if step not in (None, 1)}
    steps: list[float | None] = []
    for step, count in zip(stated, samples, strict=True):
        is_default = step == 1 and (count in (0, 1) or count in waveform_lengths)
        steps.append(step if step and step > 1e-12 and not is_default else None)
    return tuple(steps)


def _add_rows(file: LvmFile, part: Part, stretch: Stretch, sampled: int) -> None:
    """Notes where the rows of a stretch lie, and fills the segment's sample up to `sampled` rows."""
    lines = stretch.lines
    rows = lines.rows(stretch.first, stretch.stop)
    if not len(rows):
        return
    for index in rows:
        if len(part.sample) >= sampled:
            break
        number = stretch.line + int(index)
        line = lines.text(index)
        if len(line) > MAX_LINE:
            raise BadFile(f"Line {number} is longer than {MAX_LINE:,} characters.")
        if cells := file.cells(line.strip("\x1a\0")):
            part.sample.append(Row(number, list(cells)))
    if part.sample and not part.rows and file.x_columns != "No":
        part.x = _first_x(part.sample[0], part.x)
    first = rows.item(0)
    stop = rows.item(-1) + 1
    part.spans.append(Span(stretch.block, lines.start(first), lines.start(stop), stretch.line + first, len(rows)))
    part.rows += len(rows)


def _first_x(row: Row, otherwise: float) -> float:
    x = rough_number(row.cells[0])
    return x if x is not None and abs(x) < 1e12 else otherwise


def missing_rows(part: Part) -> str | None:
    """Says so if a segment has fewer rows than its header announces."""
    if part.rows >= part.packet:
        return None
    return (
        f"The header at line {part.line} announces {part.packet:,} samples, but {part.rows:,} rows follow. "
        "If rows were removed on purpose, correct Samples in that header."
    )


def _cut_ending(file: LvmFile, ending: str) -> str | None:
    """LabVIEW ends every row with a line break."""
    if ending.endswith("\n") or not ending:
        return None
    rows = [file.cells(line) for line in ending.split("\n")[1:]]
    if not rows or not rows[-1]:
        return None
    column = len(rows[-1]) - 1
    if is_cut_short([row[column] for row in rows if column < len(row)]):
        return "The LVM file is cut off within its last number. Copy it again."
    return None
