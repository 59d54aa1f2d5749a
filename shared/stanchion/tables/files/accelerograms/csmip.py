"""The files of California's CSMIP: corrected records (V2), and uncorrected ones with an even time step (V1).

A file holds one or more channels. In V2 each channel has its accelerations, velocities and displacements.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms import parsing
from stanchion.tables.files.accelerograms.record import (
    Accelerogram,
    acceleration_unit,
    check_count,
    is_vertical,
    not_acceleration,
    required_unit,
)

_FIRST_LINE = re.compile(r"\s*(?:(?:un)?corrected accelerogram|response and fourier amplitude spectra)", re.IGNORECASE)
_CHANNEL = re.compile(r"\s*Chan +([0-9]+) *: *([0-9]+ +Deg|[^\s(]*)", re.IGNORECASE)
_CORRECTED = re.compile(
    rf"\s*([0-9]+) +points of accel data equally spaced at +({parsing.NUMBER}) *sec[.,] *(?:in |\(units:) *([^\s()]+)",
    re.IGNORECASE,
)
_UNCORRECTED = re.compile(
    rf"\s*([0-9]+) +accelerogram points at +({parsing.NUMBER}) *pts/sec in units of +([^\s()]+)", re.IGNORECASE
)
_NEXT_SERIES = re.compile(r"\s*[0-9]+ +points of|\s*/&", re.IGNORECASE)
_PEAK = re.compile(rf"(?:Peak acceleration|Units of uncor.*?Max) *= *({parsing.NUMBER}) *([^\s,]+)", re.IGNORECASE)
_PAIRS = re.compile(r"No\. of points *= *([0-9]{1,9})\b.*\s+Units of uncor accel are sec and g/10", re.IGNORECASE)
_PAIRS_IN_A_LINE = 5
_MOST_HEADER_LINES = 120


class _Series(NamedTuple):
    values: Array
    dt_s: float
    unit: str
    first_line: int
    is_corrected: bool


def is_csmip(lines: list[str]) -> bool:
    """Tells whether the file starts with CSMIP's title, and names a channel as CSMIP does."""
    header = [line for line in parsing.header_lines(lines[:30]) if line.strip()]
    return any(map(_FIRST_LINE.match, header[:3])) and any(map(_CHANNEL.match, header))


def read_csmip(lines: list[str], decimal: str | None) -> list[Accelerogram]:
    """Reads the accelerations of each channel. Raises `BadFile`."""
    if any("fourier amplitude spectra" in line.lower() for line in lines[:6]):
        raise not_acceleration("spectra (V3)")
    records = []
    start = 0
    for index, line in enumerate(lines):
        if line.lstrip(' "').startswith("/&"):
            records.append(_record(lines[start : index + 1], start + 1, decimal))
            start = index + 1
    if any(line.strip(" \t,;\x1a\0") for line in lines[start:]):
        raise BadFile(f"The file is cut off: the channel at line {start + 1} has no line End of data. Copy it again.")
    return records


def _record(lines: list[str], first: int, decimal: str | None) -> Accelerogram:
    header = parsing.header_lines(lines[:_MOST_HEADER_LINES])
    series = _even_series(lines, header, first, decimal) or _paired_series(lines, header, first, decimal)
    if (peak := _PEAK.search("\n".join(header))) and acceleration_unit(peak[2]) == series.unit:
        parsing.check_peak(series.values, peak[1], series.unit)
    channel = next(filter(None, map(_CHANNEL.match, header)), None)
    if channel is None:
        raise BadFile(f"The header at line {first} is damaged: it does not name its channel.")
    direction = " ".join(channel[2].split())[:20]
    location = re.search(r"Location: *(\S.*)", channel.string, re.IGNORECASE)
    return Accelerogram(
        "CSMIP V2" if series.is_corrected else "CSMIP V1",
        series.values,
        series.dt_s,
        series.unit,
        series.first_line,
        name=f"{channel[1]}: {direction}",
        is_vertical=is_vertical(direction),
        uncorrected=None if series.is_corrected else "It is of volume 1, and the corrected record is volume 2.",
        notes=(f"The sensor's location is {location[1].strip()[:80]!r}.",) if location else (),
    )


def _even_series(lines: list[str], header: list[str], first: int, decimal: str | None) -> _Series | None:
    """Reads the accelerations under a line that gives their count, step and unit, if there is such a line."""
    for at, line in enumerate(header):
        if stated := _CORRECTED.match(line) or _UNCORRECTED.match(line):
            is_corrected = stated.re is _CORRECTED
            spacing = parsing.to_float(stated[2])
            step = spacing if is_corrected or not spacing else 1 / spacing
            end = next((index for index in range(at + 1, len(lines)) if _NEXT_SERIES.match(lines[index])), -1)
            values = parsing.counted_values([*lines[at + 1 : end], ""], first + at + 1, float(stated[1]), decimal)
            return _Series(values, step, required_unit(stated[3]), first + at + 1, is_corrected)
    return None


def _paired_series(lines: list[str], header: list[str], first: int, decimal: str | None) -> _Series:
    """Reads the older volume 1, which ends with pairs of a time and an acceleration in tenths of g."""
    stated = _PAIRS.search("\n".join(header))
    if not stated:
        raise BadFile(f"The header at line {first} announces no accelerations. Give the corrected record, V2.")
    count = int(stated[1])
    check_count(count)
    filled = [index for index, line in enumerate(lines[:-1]) if line.strip()]
    start = filled[max(len(filled) - math.ceil(count / _PAIRS_IN_A_LINE), 0)]
    numbers = parsing.values_of(parsing.rows_of([*lines[start:-1], ""], first + start, decimal))[: 2 * count]
    times = numbers[0::2]
    if len(numbers) < 2 * count or count < 2 or not 0 <= times[0] < 1 or not times.max() == times[-1] < 1e6:
        raise BadFile(f"The channel at line {first} does not have the {count} points that its header announces.")
    step = float(f"{(times[-1] - times[0]) / (count - 1):.6g}")
    if np.abs(times - times[0] - step * np.arange(count)).max() > 0.1 * step:
        raise BadFile(f"The channel at line {first} has an uneven time step. Give the corrected record, V2.")
    return _Series(numbers[1::2] / 10, step, "g", first + start, is_corrected=False)
