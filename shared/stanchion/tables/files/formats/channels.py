"""A table whose columns are channels, each with its own length and sampling rate."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import Row
from stanchion.tables.columns.headers import Header, header
from stanchion.tables.columns.units import find_unit
from stanchion.tables.errors import BadFile
from stanchion.tables.files.blocks import Block
from stanchion.tables.files.options import Options
from stanchion.tables.files.sheet import Chunk, Sheet

SAMPLE_ROWS = 100
"""So many rows are read when a file is opened, for its preview and to find its columns."""

_MOST_LISTED = 20
_TIME_NAME = re.compile(r"(?:time|timestamp|zeit|temps|tiempo|tempo|czas)(?![^\W\d_])|时间|t$", re.IGNORECASE)

# NI's drivers write their units in words.
_SYMBOLS = {
    "volts": "V",
    "amps": "A",
    "ohms": "Ohm",
    "newtons": "N",
    "kilonewtons": "kN",
    "pounds": "lbf",
    "kilogram-force": "kgf",
    "meters": "m",
    "millimeters": "mm",
    "radians": "rad",
    "newton meters": "Nm",
    "strain": "m/m",
}


@dataclass(frozen=True)
class Channel:
    """One column of `count` values. `step` and `start` are in seconds, and None where the file does not state them.

    A channel that `is_occasional` has a value in only some rows, and the file says in which.
    """

    header: Header
    count: int
    step: float | None = None
    start: float | None = None
    is_time: bool = False
    is_occasional: bool = False

    def __str__(self) -> str:
        rate = f" at {1 / self.step:.6g} Hz" if self.step else ""
        return f"{self.header.title!r} ({self.count:,} values{rate})"

    def mismatch(self, other: "Channel") -> str | None:
        """Says why the values of two channels cannot be paired row by row, or gives None if they can."""
        if self.is_occasional or other.is_occasional:
            return None
        if self.step and other.step and not math.isclose(self.step, other.step, rel_tol=1e-6):
            return "were logged at different rates"
        if self.count != other.count:
            return "have different lengths"
        if self.step and other.step and self.start is not None and other.start is not None:
            delay = abs(self.start - other.start)
            if delay > self.step / 2:
                return f"start {delay:.6g} s apart"
        return None


class ChannelSheet(Sheet):
    """A table of channels. It gives the columns that a calculation reads only if their rows have the same times."""

    def __init__(
        self, channels: Sequence[Channel], sample: list[Row], facts: dict[str, Any], notes: Sequence[str]
    ) -> None:
        self.channels = list(channels)
        block = Block(
            headers=[channel.header for channel in channels],
            has_names=True,
            first_row=sample[0].number,
            lead_column=0,
            kind="number",
            more_header=[],
            last=sample[-1],
            count=max(channel.count for channel in channels),
            sample=sample,
        )
        super().__init__(block, True, Options())
        self._facts = {"encoding": None, "separator": None, "sheet": None} | facts
        self._file_notes = [*notes, *self._notes_on_rates()]
        self.notes = list(self._file_notes)

    def facts(self) -> dict[str, Any]:
        return self._facts

    def decimal(self, index: int) -> str | None:
        return None

    def decimal_question(self, columns: Collection[int] | None) -> str | None:
        """None of these formats writes thousands marks, so there is nothing to ask."""
        return None

    def use(self, columns: Collection[int]) -> None:
        """Raises `BadFile` if the columns cannot be paired."""
        self.count = self._reference(columns).count

    def column_sets(self) -> list[list[int]]:
        """Sorts the columns with measured values into sets that can be read together."""
        sets: list[list[int]] = []
        for index, channel in enumerate(self.channels):
            if channel.is_time or channel.is_occasional or not channel.count:
                continue
            fitting = [found for found in sets if not channel.mismatch(self.channels[found[0]])]
            if fitting:
                fitting[0].append(index)
            else:
                sets.append([index])
        return sets

    def chunks(self, wanted: Collection[int], may_be_empty: Collection[int] = ()) -> Iterator[Chunk]:
        if not wanted:
            return
        reference = self._reference(wanted)
        rows = 0
        for columns in self._read(list(wanted), may_be_empty, reference):
            for index, values in columns.items():
                self._check(index, values, rows, index in may_be_empty)
            rows += len(next(iter(columns.values())))
            yield columns, min(rows / max(reference.count, 1), 1)
        self.count = rows

    def _read(self, wanted: list[int], may_be_empty: Collection[int], reference: Channel) -> Iterator[dict[int, Array]]:
        """Yields equally long stretches of the wanted columns. A time column gives the times of the `reference`."""
        raise NotImplementedError

    def _reference(self, columns: Collection[int]) -> Channel:
        """Gives the channel whose instants all the columns share. Raises `BadFile` if they share none."""
        channels = [self.channels[index] for index in columns]
        measured = [channel for channel in channels if not channel.is_time and not channel.is_occasional]
        if not measured:
            return channels[0]
        reference = next((channel for channel in measured if channel.step), measured[0])
        for channel in measured:
            if why := reference.mismatch(channel):
                raise unpaired(reference, channel, why)
        return reference

    def _check(self, index: int, values: Array, rows_before: int, may_be_empty: bool) -> None:
        is_faulty = np.abs(values) > self.largest
        if not may_be_empty:
            is_faulty |= np.isnan(values)
        if is_faulty.any():
            at = int(is_faulty.argmax())
            problem = "is not a number" if np.isnan(values[at]) else f"is {values[at]:g}, too large for a measurement"
            raise BadFile(f"Value {rows_before + at + 1} of channel {self.channels[index].header.title!r} {problem}.")

    def _notes_on_rates(self) -> list[str]:
        sets = self.column_sets()
        if len(sets) < 2:
            return []
        described = []
        for first, *others in sets[:_MOST_LISTED]:
            described.append(str(self.channels[first]) + (f" and {len(others)} more" if others else ""))
        return [
            "The channels differ in rate, length or start. Only channels of one set can be read together. "
            f"The sets are: {'; '.join(described)}."
        ]


def unpaired(one: Channel, other: Channel, why: str) -> BadFile:
    """Makes the refusal for two channels whose rows do not belong together."""
    return BadFile(
        f"The channels {one} and {other} {why}, so their values cannot be paired. "
        'Export them on one time base, or choose other channels with "map".'
    )


def channel_header(name: str, unit: str) -> Header:
    """Makes the header of a channel whose file states its name and its unit apart."""
    unit = unit.strip()
    named = header(name)
    stated = header(name, _SYMBOLS.get(unit.casefold(), unit))
    # A program that scales a voltage often leaves the driver's unit, and writes the true unit into the name.
    if named.unit and stated.unit and stated.unit.symbol == "V" and named.unit.kind != "voltage":
        return named
    return stated


def time_header(title: str) -> Header:
    """Makes the header of a time column in seconds, which is found as the time whatever its title is."""
    return Header(title, "Time", "s", find_unit("s"))


def is_time_header(found: Header) -> bool:
    """Tells whether a channel's own name and unit say that it is the time."""
    return bool(found.unit and found.unit.kind == "time" and _TIME_NAME.match(found.name))
