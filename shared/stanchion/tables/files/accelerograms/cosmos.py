"""The COSMOS strong-motion format, version 1.20. A file holds one or more series, each under a header of its own.

A header has lines of text, a block of integers, a block of real numbers, and comments.
"""

import re
from itertools import pairwise

from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms import parsing
from stanchion.tables.files.accelerograms.record import (
    Accelerogram,
    is_vertical,
    not_acceleration,
    peak_mismatch,
    required_unit,
)

_FIRST_LINE = re.compile(r"\(Format v0?1\.[0-9]+ with +[0-9]+ text lines\)", re.IGNORECASE)
_INTEGERS = re.compile(r"\s*[0-9]+ Integer-header values", re.IGNORECASE)
_REALS = re.compile(r"\s*[0-9]+ Real-header values", re.IGNORECASE)
_COMMENTS = re.compile(r"\s*[0-9]+ Comment line", re.IGNORECASE)
_VALUES = re.compile(r"\s*([0-9]+) +([a-z. ]+)pts,.*?units *= *([^(,]+)", re.IGNORECASE)
_END = re.compile(r"\s*(?:/&|End-of-data)", re.IGNORECASE)
_CHANNEL = re.compile(r"Sta Cha[n:] *([0-9?]*) *: *([^(]*)", re.IGNORECASE)
_STREAM = re.compile(r"(?:<SCNL>[^.\s]*|RcrdId:\s*\S*?)\.([A-Z][NLG][ENZ123])\.")
_MOST_HEADER_LINES = 400

# Places in the two blocks, from 0.
_STAGE = 0
_AZIMUTH = 53
_STEP_MS = 61
_PEAK = 63

_CORRECTED_STAGE = 2
_VERTICAL_AZIMUTHS = (400, 401, 402)
_UNKNOWN = -999


def is_cosmos(lines: list[str]) -> bool:
    """Tells whether one of the first lines names the format."""
    return any(_FIRST_LINE.search(line) for line in parsing.header_lines(lines[:10]))


def read_cosmos(lines: list[str], decimal: str | None) -> list[Accelerogram]:
    """Reads each series of accelerations, and passes over velocities and displacements. Raises `BadFile`."""
    starts = [index for index, line in enumerate(lines) if "(" in line and _FIRST_LINE.search(line[:200])]
    records: list[Accelerogram] = []
    for start, end in pairwise([*starts, len(lines)]):
        title = lines[start].lower()
        if "accel" in title and "spectr" not in title:
            records.append(_record(lines[start:end], start + 1, decimal, len(records) + 1))
    if not records:
        raise not_acceleration(repr(lines[starts[0]].partition("(")[0].strip()[:60]) if starts else "no series")
    return records


def _record(lines: list[str], first: int, decimal: str | None, place: int) -> Accelerogram:
    header = parsing.header_lines(lines[:_MOST_HEADER_LINES])
    at_integers, at_reals, at_comments, at_values = (
        _line_of(header, pattern, first) for pattern in (_INTEGERS, _REALS, _COMMENTS, _VALUES)
    )
    integers = parsing.values_of(
        parsing.rows_of([*lines[at_integers + 1 : at_reals], ""], first + at_integers + 1, ".")
    )
    reals = parsing.values_of(parsing.rows_of([*lines[at_reals + 1 : at_comments], ""], first + at_reals + 1, "."))
    announced = [int(header[at].split()[0]) for at in (at_integers, at_reals)]
    if [len(integers), len(reals)] != announced or len(integers) <= _AZIMUTH or len(reals) <= _PEAK:
        raise BadFile(f"The COSMOS header at line {first} is damaged: its blocks of numbers are not complete.")
    stated = _VALUES.match(header[at_values])
    assert stated
    if "accel" not in stated[2].lower():
        raise not_acceleration(stated[2].strip()[:40])
    if "count" in stated[3].lower():
        raise BadFile("This COSMOS file holds the recorder's raw counts (volume 0). Give the corrected record, V2.")
    unit = required_unit(stated[3])
    end = next((index for index in range(at_values, len(lines)) if _END.match(lines[index])), None)
    if end is None:
        raise BadFile(f"The file is cut off: the series at line {first} has no line End-of-data. Copy it again.")
    values = parsing.counted_values([*lines[at_values + 1 : end], ""], first + at_values + 1, float(stated[1]), decimal)
    mismatch = peak_mismatch(values, reals[_PEAK], 1e-5 if unit == "g" else 1e-3, unit)
    if mismatch and reals[_PEAK] not in (_UNKNOWN, 0):
        raise BadFile(f"{mismatch} {parsing.EDITED}")
    if reals[_STEP_MS] <= 0:
        raise BadFile(f"The COSMOS header at line {first} gives no time step. Give the corrected record, V2.")

    text = "\n".join(header[:at_values])
    channel = _CHANNEL.search(text)
    stream = _STREAM.search(text)
    directions = [" ".join(channel[2].split())[:20] if channel else "", stream[1] if stream else ""]
    number = channel[1] if channel and channel[1].isdecimal() else place
    is_corrected = integers[_STAGE] >= _CORRECTED_STAGE and not re.match(r"\s*(?:uncor|raw)", text, re.IGNORECASE)
    location = re.search(r"Location: *(\S.*)", text)
    return Accelerogram(
        "COSMOS",
        values,
        float(reals[_STEP_MS]) / 1000,
        unit,
        first + at_values + 1,
        name=f"{number}: {' '.join(filter(None, directions))}",
        is_vertical=integers[_AZIMUTH] in _VERTICAL_AZIMUTHS or any(map(is_vertical, directions)),
        uncorrected=None if is_corrected else "Its header gives a processing stage before volume 2.",
        notes=(f"The sensor's location is {location[1].strip()[:80]!r}.",) if location else (),
    )


def _line_of(header: list[str], pattern: re.Pattern[str], first: int) -> int:
    for index, line in enumerate(header):
        if pattern.match(line):
            return index
    raise BadFile(f"The COSMOS header at line {first} is cut off or damaged. Copy the file again.")
