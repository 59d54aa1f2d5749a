"""HBK catman's binary files (BIN), in the layout with the file id 5012.

The file has a global header, a header for each channel, and then the values of one channel after another.
"""

import math
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from stanchion.results import Array
from stanchion.tables.errors import BadFile
from stanchion.tables.files.formats.channels import Channel, channel_header, is_time_header
from stanchion.tables.files.formats.streams import ROWS_AT_ONCE, Stream, StreamSheet
from stanchion.tables.files.options import Options, listed
from stanchion.tables.files.sheet import Sheet
from stanchion.tables.files.text import MAX_COLUMNS

_FILE_ID = 5012
_FILE_IDS = range(5001, 5030)
_RESERVED_TEXTS = 31
_NUMERIC_FORMATS = (0, 4)

# Places in a channel's extended header.
_EXTENDED_BYTES = 148
_STEP_AT = 8
_STORAGE_AT = 140
_CHANNEL_TYPE_AT = 141
_CONTENT_AT = 144

_TIME_TYPES = (-3, 3)
"""The format's description gives -3 for a time channel, and real files have 3."""

_OTHER_CONTENTS = range(1, 14)
"""Histograms, spectra and the like. A signal has 0, or a blank in an older file."""

_STORAGES = {0: "<f8", 1: "<f4", 2: "<i2"}
_RANGE_BYTES = 16
_RANGE_STEPS = 32767
"""A channel of 2-byte values starts with its least and its largest value, and divides that range into these steps."""

_HARDWARE_TIME = re.compile(r"hardware|\b(?:NTP|PTP|IRIG)", re.IGNORECASE)
_EXPORT = "Save it again in a current catman, or export it as ASCII."


@dataclass(frozen=True)
class _Stored:
    """Where and how a channel's values are stored. `dtype` is None for text, images and histograms."""

    channel: Channel
    dtype: str | None
    size: int
    offset: int = 0


class _Header:
    """Reads the header's fields, and never past the place where the values begin."""

    def __init__(self, file: BinaryIO, end: int, encoding: str) -> None:
        self._file = file
        self._end = end
        self._encoding = encoding

    def take(self, size: int) -> bytes:
        if not 0 <= size <= min(self._end - self._file.tell(), 2**20):
            raise BadFile(f"The catman file is damaged: its header cannot be read at byte {self._file.tell():,}.")
        return self._file.read(size)

    def integer(self, code: str) -> int:
        return int(struct.unpack(f"<{code}", self.take(struct.calcsize(f"<{code}")))[0])

    def text(self) -> str:
        raw = self.take(self.integer("h")).partition(b"\0")[0]
        try:
            return raw.decode("utf-8")
        except UnicodeDecodeError:
            return raw.decode(self._encoding, "replace")


def is_catman(head: bytes) -> bool:
    """Tells whether a file starts with one of catman's file ids, and with a size that no text has there."""
    return len(head) >= 6 and int.from_bytes(head[:2], "little") in _FILE_IDS and head[5] == 0


def open_catman(path: Path, options: Options) -> list[Sheet]:
    """Opens all the numeric channels as one table. Raises `BadFile`."""
    stored = _channels(path, options.encoding or "cp1252")
    numeric = [item for item in stored if item.dtype and item.channel.count]
    if not numeric:
        raise BadFile("The catman file has no channel with measured values.")
    notes = []
    if others := [item.channel.header.title for item in stored if not (item.dtype and item.channel.count)]:
        notes.append(f"Channels that are empty or hold no measured signal are left out: {listed(others)}.")
    if any(item.dtype == "<i2" for item in numeric):
        notes.append(f"The file stores 2-byte values, which divide each channel's range into {_RANGE_STEPS:,} steps.")
    streams = [Stream(item.channel, partial(_values, path, item)) for item in _without_second_clocks(numeric)]
    return [StreamSheet(streams, {"format": "catman", "first_row": None}, notes)]


def _channels(path: Path, encoding: str) -> list[_Stored]:
    size = path.stat().st_size
    with path.open("rb") as file:
        file_id, offset = struct.unpack("<hi", file.read(6))
        if file_id != _FILE_ID:
            raise BadFile(f"This is a catman file of version {file_id}, and only {_FILE_ID} can be read. {_EXPORT}")
        if offset > size:
            raise BadFile("The catman file is cut off within its header. Copy it again.")
        header = _Header(file, offset, encoding)
        header.text()  # the file's comment
        stated_end = header.text().strip()
        for _ in range(_RESERVED_TEXTS):
            header.text()
        count = header.integer("h")
        if not 0 <= count <= MAX_COLUMNS:
            raise BadFile(f"The catman file announces {count} channels, and may have {MAX_COLUMNS} at most.")
        if header.integer("i"):
            raise BadFile(f"The catman file was written in append mode, which cannot be read. {_EXPORT}")
        header.take(4 * count)  # where each channel's length is written
        if header.integer("i") > 1:
            raise BadFile(f"The catman file is compressed by a reduction factor, which cannot be read. {_EXPORT}")
        channels = []
        for _ in range(count):
            channels.append(replace(_channel(header), offset=offset))
            offset += channels[-1].size
    if offset > size:
        raise BadFile(f"The catman file is cut off: its channels need {offset:,} bytes, but it has {size:,}.")
    if stated_end.isdecimal() and 0 < int(stated_end[:20]) != offset:
        raise BadFile(f"The catman file is damaged: the lengths of its channels do not fit its data. {_EXPORT}")
    return channels


def _channel(header: _Header) -> _Stored:
    header.integer("h")  # its place in catman's database
    count = header.integer("i")
    name = header.text()
    unit = header.text()
    header.text()  # its comment
    value_format = header.integer("h")
    width = header.integer("h")
    header.take(8)  # the date
    extended = header.take(header.integer("i"))
    header.take(2)  # the kind of scaling, which catman has already applied
    header.take(8 * header.integer("B") + 2)  # the points of that scaling, and the type of thermocouple
    header.text()  # the formula
    header.take(header.integer("i"))  # the sensor
    if count < 0 or width < 0 or len(extended) < _EXTENDED_BYTES or extended[_STORAGE_AT] not in _STORAGES:
        raise BadFile(f"The catman file is damaged: the header of channel {name[:80]!r} cannot be read.")

    step = struct.unpack_from("<d", extended, _STEP_AT)[0] / 1000
    title = channel_header(name, unit)
    is_clock = struct.unpack_from("<b", extended, _CHANNEL_TYPE_AT)[0] in _TIME_TYPES and unit == "s"
    if is_clock and not is_time_header(title):
        title = title._replace(name="Time")
    channel = Channel(title, count, step if 1e-9 < step < 1e9 else None, is_time=is_time_header(title))
    if value_format not in _NUMERIC_FORMATS:
        return _Stored(channel, None, count * width)
    dtype = _STORAGES[extended[_STORAGE_AT]]
    size = count * np.dtype(dtype).itemsize + (_RANGE_BYTES if dtype == "<i2" and count else 0)
    return _Stored(channel, None if extended[_CONTENT_AT] in _OTHER_CONTENTS else dtype, size)


def _without_second_clocks(stored: list[_Stored]) -> list[_Stored]:
    """An amplifier's absolute time is an ordinary channel, where catman has also logged its own time."""

    def is_absolute(item: _Stored) -> bool:
        return bool(_HARDWARE_TIME.search(item.channel.header.title))

    if not any(item.channel.is_time and not is_absolute(item) for item in stored):
        return stored
    renamed = []
    for item in stored:
        title = item.channel.header
        if title.unit and title.unit.kind == "time" and is_absolute(item):
            item = replace(item, channel=replace(item.channel, header=title._replace(name="Date"), is_time=False))
        renamed.append(item)
    return renamed


def _values(path: Path, stored: _Stored, count: int) -> Iterator[Array]:
    channel = stored.channel
    dtype = np.dtype(stored.dtype)
    with path.open("rb") as file:
        file.seek(stored.offset)
        least = quantum = 0.0
        if stored.dtype == "<i2":
            least, largest = struct.unpack("<dd", file.read(_RANGE_BYTES))
            quantum = (largest - least) / _RANGE_STEPS
            if not 0 <= quantum < math.inf:
                raise BadFile(f"The catman file is damaged: channel {channel.header.title!r} has no valid range.")
        start = 0.0
        for first in range(0, count, ROWS_AT_ONCE):
            raw = file.read(dtype.itemsize * min(ROWS_AT_ONCE, count - first))
            with np.errstate(all="ignore"):
                values = np.frombuffer(raw, dtype).astype(float)
                if stored.dtype == "<i2":
                    values = least + quantum * values
                if first == 0:
                    start = values[0]
                if channel.is_time and channel.step and channel.header.written == "s" and dtype.itemsize < 8:
                    # Short numbers round the time. A pause in the log is larger than that, and stays as it is.
                    exact = start + channel.step * np.arange(first, first + len(values))
                    values = np.where(np.abs(exact - values) <= quantum + 3e-7 * np.abs(values), exact, values)
            yield values
