"""PEER's AT2 layout: some lines of text, the numbers NPTS and DT, and then the values, which are in g by default."""

import re

import numpy as np

from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms import parsing
from stanchion.tables.files.accelerograms.record import (
    Accelerogram,
    acceleration_unit,
    is_vertical,
    not_acceleration,
    required_unit,
)

_MOST_HEADER_LINES = 200
_USUAL_LINE = 3
_COUNT = re.compile("NPTS", re.IGNORECASE)
_STEP = re.compile("(?<![A-Z])DT", re.IGNORECASE)
_NAMED_STEP = re.compile(rf"(?<![A-Z])DT\s*[=:]\s*({parsing.NUMBER})\s*(MS)?", re.IGNORECASE)
_NAMED_COUNT = re.compile(r"NPTS\s*[=:]\s*([0-9]+)", re.IGNORECASE)
_UNIT = re.compile(
    r"(?:\bUNITS?\s*(?:OF|ARE|IS|IN|[:=])|\bACCELERATIONS?(?: TIME \w+)? IN(?! UNITS))\s*[(\[]?([^\s,;)\]]+)",
    re.IGNORECASE,
)
_UNIT_ANYWHERE = re.compile(r"\b(?:[CM]?M/S(?:EC)?(?:\^?2|²|/S(?:EC)?)?|GAL)\b", re.IGNORECASE)
_PEAKS = re.compile(rf"\bPG[AVD]\s*[=:]\s*({parsing.NUMBER})\s*([^\s,]*)", re.IGNORECASE)
_OTHER_SERIES = re.compile(r"\b(VELOCITY|DISPLACEMENT)\b", re.IGNORECASE)
_SPECTRUM = re.compile(
    r"^\s*(?:(?:PSEUDO|ACCELERATION|RESPONSE|FOURIER)[ -]+)*SPECTR(?:UM|A) IN\b", re.I | re.MULTILINE
)
_DIRECTION = re.compile(r",\s*([A-Z0-9-]{1,10})\s*(?:\([^()]*\))?\s*$", re.IGNORECASE)


def is_at2(lines: list[str]) -> bool:
    """Tells whether the header names NPTS and DT. A table that merely has such a remark above it is not AT2."""
    header = _header(lines)
    if not _STEP.search(text := "\n".join(header)) or not _COUNT.search(text):
        return False
    if len(header) > _USUAL_LINE and _COUNT.search(header[_USUAL_LINE]) and _STEP.search(header[_USUAL_LINE]):
        return True
    try:
        rows = parsing.rows_of([*lines[len(header) : len(header) + 20], ""], 1, None)
    except BadFile:
        return bool(_COUNT.search(header[-1]))
    firsts = [parsing.to_float(row[0]) for row in rows if len(row) > 1]
    with np.errstate(all="ignore"):
        steps = np.diff(firsts)
        return not (len(steps) > 1 and steps.min() > 0 and steps.max() < 1.01 * steps.min())


def read_at2(lines: list[str], decimal: str | None) -> list[Accelerogram]:
    """Reads the one component of an AT2 file. Raises `BadFile`."""
    header = _header(lines)
    count, step = _count_and_step(header)
    unit, is_stated = _unit(header)
    values = parsing.counted_values(_without_closing_words(lines[len(header) :]), len(header) + 1, count, decimal)
    text = "\n".join(header)
    peaks = [found for found in _PEAKS.finditer(text) if found[0][:3].upper() == "PGA"]
    has_peak = bool(peaks) and acceleration_unit(peaks[0][2]) == unit
    direction = _direction(header)
    is_uncorrected = re.search(r"\b(?:UNCORRECTED|UNPROCESSED)\b", text, re.IGNORECASE)
    record = Accelerogram(
        "PEER AT2",
        values,
        step,
        unit,
        len(header) + 1,
        name=direction,
        is_vertical=is_vertical(direction),
        uncorrected="Its header says so." if is_uncorrected else None,
        other_peak=parsing.stated_peak_mismatch(values, peaks[0][1], unit) if has_peak else None,
        notes=() if is_stated else ("The header states no unit, so the values are taken in g, as AT2 defines.",),
    )
    return [record]


def _header(lines: list[str]) -> list[str]:
    """The header ends with the first line of values after NPTS."""
    start = parsing.header_lines(lines[:_MOST_HEADER_LINES])
    named = next((index for index, line in enumerate(start) if _COUNT.search(line) and _STEP.search(line)), None)
    if named is None:
        named = next((index for index, line in enumerate(start) if _COUNT.search(line)), len(start))
    for index in range(named + 1, len(start)):
        if parsing.is_values(lines[index]) or re.match(
            r"\s*[-+]?\.?[0-9]+\.?[0-9]*(?:E[-+]?[0-9]+)?\s+[-+.0-9]", start[index]
        ):
            return start[:index]
    return start[: named + 1]


def _without_closing_words(lines: list[str]) -> list[str]:
    """A line such as "*** End Data ***" may follow the values."""
    end = len(lines)
    while end and not re.search("[0-9]", lines[end - 1]):
        end -= 1
    return lines if end == len(lines) else [*lines[:end], ""]


def _count_and_step(header: list[str]) -> tuple[float, float]:
    """The numbers follow their names. In the older layout both stand before the names, in the same order."""
    text = re.sub(r"(?i)(DT\s*[=:]\s*[0-9]?),(?=[0-9])", r"\1.", "\n".join(header))
    count = _NAMED_COUNT.search(text)
    step = _NAMED_STEP.search(text)
    if count and step:
        return float(count[1]), parsing.to_float(step[1]) / (1000 if step[2] else 1)
    for line in header:
        count = _COUNT.search(line)
        step = _STEP.search(line)
        numbers = [parsing.to_float(found) for found in re.findall(parsing.NUMBER, line)]
        if count and step and len(numbers) > 1:
            return (numbers[0], numbers[1]) if count.start() < step.start() else (numbers[1], numbers[0])
    raise BadFile("The header of an AT2 file must give the numbers NPTS and DT.")


def _unit(header: list[str]) -> tuple[str, bool]:
    """Gives the unit, and whether the header states it. The older header goes on to peaks in other units."""
    text = _PEAKS.sub("", "\n".join(header))
    # In the usual header only the third line describes the values. The lines above it are free text.
    description = _PEAKS.sub("", header[_USUAL_LINE - 1]) if len(header) == _USUAL_LINE + 1 else text
    stated = [found[1] for found in _UNIT.finditer(text)]
    known = {unit for written in stated if (unit := acceleration_unit(written))}
    if _SPECTRUM.search(description):
        raise not_acceleration("a spectrum")
    if (other := _OTHER_SERIES.search(description)) and "ACCEL" not in description.upper() and not known:
        raise not_acceleration(other[1].lower())
    if len(known) > 1:
        raise BadFile(f"The header states several units: {', '.join(stated)[:80]}. Keep only that of the values.")
    if known:
        return known.pop(), True
    if found := _UNIT_ANYWHERE.search(description):
        return required_unit(found[0]), True
    if written := next((written for written in stated if "/" in written or "%" in written), None):
        return required_unit(written), True
    return "g", False


def _direction(header: list[str]) -> str:
    """PEER's second line ends with the component, and in the older layout with the station in brackets."""
    filled = [line for line in header if line.strip()]
    found = _DIRECTION.search(filled[1]) if len(filled) > 1 else None
    if found and (is_vertical(found[1]) or re.fullmatch("[0-9]{1,3}|[A-Z]{1,3}[0-9]?", found[1])):
        return found[1]
    return "vertical" if re.search(r"\bVERTICAL COMPONENT\b", "\n".join(header), re.IGNORECASE) else ""
