"""NI's TDMS files, read with npTDMS. Each group of channels is one table."""

import io
import logging
import re
import struct
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from nptdms import TdmsFile
from nptdms.log import log_manager

from stanchion.results import Array
from stanchion.tables.columns.units import find_unit
from stanchion.tables.errors import BadFile
from stanchion.tables.files.formats.channels import Channel, channel_header, is_time_header
from stanchion.tables.files.formats.streams import Stream, StreamSheet
from stanchion.tables.files.options import Options, chosen_parts, listed
from stanchion.tables.files.sheet import Sheet
from stanchion.tables.files.text import MAX_COLUMNS

MOST_SEGMENTS = 300_000
MOST_CHANNELS = 2000
MOST_SEGMENT_BYTES = 2**30
MOST_METADATA_BYTES = 2**27
MOST_ENTRIES = 3_000_000
"""The most entries of npTDMS's index in memory: the sum, over the segments, of the channels known so far."""

_LEAD_IN_BYTES = 28
_HAS_METADATA = 1 << 1
_IS_BIG_ENDIAN = 1 << 6
_NOT_CLOSED = 2**64 - 1
_CHANNEL_PATH = re.compile(rb"/'[^\0]{0,300}?'/'[^\0]{0,300}?'(?!')")
_DEFRAGMENT = "Defragment it with LabVIEW or DIAdem, or export the channels that are needed."

_MOST_SCALES = 8
_UNSET_BEFORE = np.datetime64("1971-01-01")
"""LabVIEW writes the start of its calendar, 1904, where a waveform has no start time."""

_STRAY_BYTES = "Error decoding string"
_COMPLAINTS: ContextVar[list[str] | None] = ContextVar("tdms_complaints", default=None)


def check_segments(path: Path) -> None:
    """Measures a file before npTDMS parses it. Raises `BadFile` if the file is cut off, damaged or beyond a limit.

    npTDMS reads what it can of a file that is cut off, and it believes the sizes that a file states.
    """
    size = path.stat().st_size
    position = 0
    segments = 0
    metadata_bytes = 0
    entries = 0
    channels: set[bytes] = set()
    with path.open("rb") as file:
        while position < size:
            file.seek(position)
            length, metadata_length = _lengths(file.read(_LEAD_IN_BYTES), position, size)
            segments += 1
            metadata_bytes += metadata_length
            if metadata_bytes > MOST_METADATA_BYTES:
                raise BadFile(f"The TDMS file has over {MOST_METADATA_BYTES // 2**20} MiB of properties. {_DEFRAGMENT}")
            channels.update(_CHANNEL_PATH.findall(file.read(metadata_length)))
            entries += len(channels)
            if len(channels) > MOST_CHANNELS:
                raise BadFile(f"The TDMS file has over {MOST_CHANNELS} channels. Export the channels that are needed.")
            if segments > MOST_SEGMENTS or entries > MOST_ENTRIES:
                raise BadFile(
                    f"The TDMS file was written in too many small pieces. It may have {MOST_SEGMENTS:,} segments, "
                    f"and {MOST_ENTRIES:,} segments times channels. {_DEFRAGMENT}"
                )
            position += _LEAD_IN_BYTES + length


def _lengths(lead_in: bytes, position: int, size: int) -> tuple[int, int]:
    """Gives the lengths of a segment and of its metadata, both without the lead-in."""
    if len(lead_in) < _LEAD_IN_BYTES:
        raise BadFile(f"The TDMS file is cut off at byte {size:,}. Copy it again.")
    if not lead_in.startswith(b"TDSm"):
        raise BadFile(f"The TDMS file is damaged: no segment starts at byte {position:,}.")
    contents = int.from_bytes(lead_in[4:8], "little")
    order = ">" if contents & _IS_BIG_ENDIAN else "<"
    length, metadata_length = struct.unpack(f"{order}QQ", lead_in[12:])
    if length == _NOT_CLOSED:
        raise BadFile(
            "The TDMS file was not closed: the logging was interrupted, or is still running. "
            "Check that the record is complete, and save it again with LabVIEW or DIAdem."
        )
    end = position + _LEAD_IN_BYTES + length
    if end > size:
        raise BadFile(f"The TDMS file is cut off: it needs at least {end:,} bytes, but has {size:,}. Copy it again.")
    if metadata_length > length:
        raise BadFile(f"The TDMS file is damaged: the segment at byte {position:,} has impossible lengths.")
    if length > MOST_SEGMENT_BYTES:
        raise BadFile("A segment of the TDMS file is larger than 1 GiB. Export the channels that are needed.")
    return length, metadata_length if contents & _HAS_METADATA else 0


def _collect_complaint(record: logging.LogRecord) -> bool:
    """npTDMS logs a fault and reads on. While Stanchion reads, the fault is collected instead of printed."""
    complaints = _COMPLAINTS.get()
    if complaints is None or record.levelno < logging.WARNING:
        return True
    if not str(record.msg).startswith(_STRAY_BYTES):
        complaints.append(record.getMessage())
    return False


for _logger in log_manager.loggers.values():
    _logger.addFilter(_collect_complaint)


class _BoundedFile(io.BufferedReader):
    """Never reserves more memory for a read than the file has bytes."""

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path))
        self._size = path.stat().st_size

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > self._size:
            raise ValueError(f"a text of {size:,} bytes is announced")
        return super().read(size)


@contextmanager
def _refusing(subject: str) -> Iterator[None]:
    """Turns whatever npTDMS raises or logs into `BadFile`."""
    complaints: list[str] = []
    token = _COMPLAINTS.set(complaints)
    try:
        with np.errstate(all="ignore"):
            yield
    except (BadFile, OSError):
        raise
    except Exception as error:
        # npTDMS raises plain exceptions, and any other kind where a damaged size leads it astray.
        raise BadFile(f"{subject} is damaged or cannot be read: {str(error)[:150].rstrip('.')}.") from error
    finally:
        _COMPLAINTS.reset(token)
    if complaints:
        cause = complaints[0].partition(". ")[0]  # the rest says what npTDMS would have tried
        raise BadFile(f"{subject} is damaged or cannot be read: {cause[:150]}.")


class _OpenFile:
    """Keeps the file open for as long as one of its tables is in use."""

    def __init__(self, path: Path) -> None:
        file = _BoundedFile(path)
        weakref.finalize(self, file.close)
        with _refusing("The TDMS file"):
            self.tdms = TdmsFile.open(file)


def open_tdms(path: Path, options: Options) -> list[Sheet]:
    """Opens each group that has numeric channels, or the one that `sheet` names. Raises `BadFile`."""
    check_segments(path)
    opened = _OpenFile(path)
    groups = [group for group in opened.tdms.groups() if any(map(_is_numeric, group.channels()))]
    if not groups:
        raise BadFile("The TDMS file has no channel with measured values.")
    places = chosen_parts([group.name for group in groups], options, "group")
    return [_sheet(opened, groups[place]) for place in places]


def _is_numeric(channel: Any) -> bool:
    """Time stamps count as numbers. A DAQmx channel has no plain type, and always holds numbers."""
    if not len(channel) or channel.data_type is None:
        return False
    if channel.data_type.__name__ in ("TimeStamp", "DaqMxRawData"):
        return True
    return channel.data_type.nptype is not None and np.dtype(channel.data_type.nptype).kind in "biuf"


def _sheet(opened: _OpenFile, group: Any) -> Sheet:
    numeric = [channel for channel in group.channels() if _is_numeric(channel)]
    if len(numeric) > MAX_COLUMNS:
        raise BadFile(f"Group {group.name[:80]!r} has more than {MAX_COLUMNS} channels.")
    notes = []
    if others := [channel.name for channel in group.channels() if not _is_numeric(channel)]:
        notes.append(f"Channels that are empty or hold no numbers are left out: {listed(others)}.")
    origin = next(filter(None, (_start_time(channel.properties) for channel in numeric)), 0.0)
    streams = [Stream(_described(channel, origin), partial(_values, opened, group, channel)) for channel in numeric]
    return StreamSheet(streams, {"format": "tdms", "sheet": group.name, "first_row": None}, notes)


def _described(channel: Any, origin: float) -> Channel:
    properties = channel.properties
    if channel.data_type.__name__ == "TimeStamp":
        title = channel_header(channel.name, "s")._replace(name="Time")
        return Channel(title, len(channel), is_time=True)
    unit = properties.get("unit_string") or properties.get("NI_UnitDescription") or ""
    title = channel_header(channel.name, str(unit))
    step = _step(properties)
    return Channel(title, len(channel), step, _start(properties, origin) if step else None, is_time_header(title))


def _step(properties: dict[str, Any]) -> float | None:
    """Gives a waveform's time step, or None if the channel has none or only LabVIEW's default."""
    step = properties.get("wf_increment")
    unit = find_unit(str(properties.get("wf_xunit_string") or "s"))
    if not isinstance(step, int | float) or not 1e-12 < step < 1e9 or not unit or unit.kind != "time":
        return None
    if step == 1 and (properties.get("wf_samples") == 1 or _start_time(properties) is None):
        return None
    return step * unit.scale


def _start_time(properties: dict[str, Any]) -> float | None:
    stamp = properties.get("wf_start_time")
    if not isinstance(stamp, np.datetime64) or not stamp > _UNSET_BEFORE:
        return None
    return float((stamp - _UNSET_BEFORE) / np.timedelta64(1, "s"))


def _start(properties: dict[str, Any], origin: float) -> float | None:
    """Gives a waveform's start in seconds after the `origin`. One with no start time is taken to start there."""
    offset = properties.get("wf_start_offset", 0.0)
    if not isinstance(offset, int | float):
        return None
    return (_start_time(properties) or origin) - origin + offset


def _values(opened: _OpenFile, group: Any, channel: Any, count: int) -> Iterator[Array]:
    """Yields the scaled values. Time stamps become seconds from the first of them."""
    subject = f"Channel {channel.name[:80]!r} of the TDMS file"
    for owner in (channel, group, opened.tdms):
        _check_scales(owner.properties, subject)
    origin = None
    chunks = channel.data_chunks() if count == len(channel) else None
    is_done = False
    while not is_done:
        with _refusing(subject):
            if chunks is None:
                values = channel.read_data(0, count)
                is_done = True
            elif (chunk := next(chunks, None)) is not None:
                values = chunk[:]
            else:
                return
            if values.dtype.kind == "M" and len(values):
                origin = values[0] if origin is None else origin
                values = (values - origin) / np.timedelta64(1, "s")
        if len(values):
            yield values


def _check_scales(properties: dict[str, Any], subject: str) -> None:
    """npTDMS reserves memory for as many scales as a file announces."""
    numbers = [properties.get("NI_Number_Of_Scales", 0)]
    for name in properties:
        if name.startswith("NI_Scale[") and (digits := name[9:30].partition("]")[0]).isdecimal():
            numbers.append(int(digits) + 1)
    if not all(isinstance(number, int | float) and 0 <= number <= _MOST_SCALES for number in numbers):
        raise BadFile(f"{subject} cannot be read: it announces more than {_MOST_SCALES} scales.")
