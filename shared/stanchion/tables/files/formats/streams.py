"""The table of a binary file, which stores each channel apart from the others."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import Cell, Row
from stanchion.tables.errors import BadFile
from stanchion.tables.files.clocks import is_clock, is_test_time, runs_of
from stanchion.tables.files.formats.channels import SAMPLE_ROWS, Channel, ChannelSheet, time_header, unpaired
from stanchion.tables.files.sheet import MOST_SURVEYED_ROWS, Sheet, Specimen

ROWS_AT_ONCE = 200_000


class Stream(NamedTuple):
    """A channel, with a function that yields its first so many values in pieces of any size."""

    channel: Channel
    read: Callable[[int], Iterator[Array]]


class StreamSheet(ChannelSheet):
    """Adds a time column for the channels that have a time step but no time channel."""

    def __init__(self, streams: Sequence[Stream], facts: dict[str, Any], notes: Sequence[str]) -> None:
        self._own_streams = streams
        self._own_notes = notes
        clocks = _missing_clocks(streams)
        has_time = any(stream.channel.is_time for stream in streams)
        self._streams = _with_one_time([*streams, *clocks] if has_time else [*clocks, *streams])
        sample, self._faults = _sample(self._streams)
        notes = [*notes, *self._faults.values()]
        for clock in clocks:
            title = clock.channel.header.title
            notes.append(f"{title!r} is built from the stated step of {clock.channel.step:.6g} s, with no pauses.")
        super().__init__([stream.channel for stream in self._streams], sample, facts, notes)

    def specimens(self) -> list[Specimen]:
        """Channels of one length are divided where the file's own time starts again."""
        count = self.block.count
        if count > MOST_SURVEYED_ROWS or any(channel.count != count for channel in self.channels):
            return []
        clocks = [stream for stream in self._own_streams if is_clock(stream.channel.header)]
        time = next((item for item in clocks if item.channel.is_time and is_test_time(item.channel.header)), None)
        if time is None:
            return []
        try:
            runs = runs_of(_whole(time), (_whole(clock) for clock in clocks if clock is not time))
        except BadFile:
            return []  # The fault is named if the channel is read.
        if len(runs) == 1:
            return []
        return [Specimen(None, run.start + 1, len(run), (range(run.start + 1, run.stop + 1),)) for run in runs]

    def only(self, specimen: Specimen) -> Sheet:
        if not specimen.rows:
            return self
        rows = specimen.rows[0]
        streams = [
            Stream(replace(stream.channel, count=len(rows)), partial(_values_from, stream, rows.start - 1))
            for stream in self._own_streams
        ]
        sheet = StreamSheet(streams, self._facts, self._own_notes)
        sheet.specimen = specimen
        return sheet

    def use(self, columns: Collection[int]) -> None:
        super().use(columns)
        reference = self._reference(columns)
        self.notes = list(self._file_notes)
        for index in columns:
            stream = self._stream(index, reference)
            if stream is not self._streams[index]:
                self.notes.append(f"The time is read from {stream.channel}, which belongs to the channels in use.")

    def _stream(self, index: int, reference: Channel) -> Stream:
        """A time column of another rate gives way to the one that belongs to the `reference` channel.

        A channel that cannot be read is refused only here, where it is used.
        """
        if index in self._faults:
            raise BadFile(self._faults[index])
        stream = self._streams[index]
        why = reference.mismatch(stream.channel)
        if not why:
            return stream
        for other in self._streams:
            is_alike = other.channel.is_time and other.channel.header.unit == stream.channel.header.unit
            if is_alike and not reference.mismatch(other.channel):
                return other
        raise unpaired(reference, stream.channel, why)

    def _read(self, wanted: list[int], may_be_empty: Collection[int], reference: Channel) -> Iterator[dict[int, Array]]:
        readers = [_even_pieces(self._stream(index, reference), reference.count) for index in wanted]
        for pieces in zip(*readers, strict=True):
            yield dict(zip(wanted, pieces, strict=True))


def _whole(stream: Stream) -> Array:
    return np.concatenate(list(_even_pieces(stream, stream.channel.count)))


def _values_from(stream: Stream, first: int, count: int) -> Iterator[Array]:
    """Yields `count` values, from the index `first` on."""
    passed = 0
    for piece in _even_pieces(stream, first + count):
        yield piece[max(first - passed, 0) :]
        passed += len(piece)


def _missing_clocks(streams: Sequence[Stream]) -> list[Stream]:
    times = [stream.channel for stream in streams if stream.channel.is_time]
    clocks = []
    for channel, _ in streams:
        if channel.step and all(channel.mismatch(time) for time in times):
            title = f"Time of {channel.header.title}" if times else "Time"
            times.append(replace(channel, header=time_header(title), is_time=True))
            clocks.append(Stream(times[-1], partial(_ticks, channel.step)))
    return clocks


def _ticks(step: float, count: int) -> Iterator[Array]:
    for first in range(0, count, ROWS_AT_ONCE):
        yield step * np.arange(first, min(first + ROWS_AT_ONCE, count), dtype=float)


def _with_one_time(streams: list[Stream]) -> list[Stream]:
    """The time columns of further rates lose their name, so that nobody is asked which of them is the time."""
    first = next((stream.channel for stream in streams if stream.channel.is_time), None)
    renamed = []
    for channel, read in streams:
        if first and channel.is_time and first.mismatch(channel):
            channel = replace(channel, header=channel.header._replace(name="Further rate"))
        renamed.append(Stream(channel, read))
    return renamed


def _even_pieces(stream: Stream, count: int) -> Iterator[Array]:
    """Yields exactly `count` values, in pieces of `ROWS_AT_ONCE` and a last shorter one."""
    waiting: list[Array] = []
    buffered = 0
    total = 0
    for piece in stream.read(count):
        waiting.append(piece)
        buffered += len(piece)
        total += len(piece)
        if total > count:
            break
        if buffered >= ROWS_AT_ONCE:
            joined = np.concatenate(waiting) if len(waiting) > 1 else piece
            whole = buffered - buffered % ROWS_AT_ONCE
            for first in range(0, whole, ROWS_AT_ONCE):
                yield joined[first : first + ROWS_AT_ONCE].astype(float)
            waiting = [joined[whole:]]
            buffered -= whole
    if total != count:
        raise BadFile(f"The file is damaged: channel {stream.channel} does not hold the values that it announces.")
    if buffered:
        yield np.concatenate(waiting).astype(float)


def _sample(streams: Sequence[Stream]) -> tuple[list[Row], dict[int, str]]:
    """Reads the first rows, and says by its index why a channel cannot be read."""
    columns: list[list[Cell]] = []
    faults = {}
    for index, stream in enumerate(streams):
        try:
            columns.append(next(_even_pieces(stream, min(stream.channel.count, SAMPLE_ROWS))).tolist())
        except BadFile as error:
            columns.append(["unreadable"])
            faults[index] = str(error)
    rows = [
        Row(row + 1, [column[row] if row < len(column) else "" for column in columns])
        for row in range(max(map(len, columns)))
    ]
    return rows, faults
