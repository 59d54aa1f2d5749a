"""Bare values, whose time step and unit the request states. Lines of text may stand above them."""

import math
import re
from itertools import pairwise

import numpy as np

from stanchion.results import Array
from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms import parsing
from stanchion.tables.files.accelerograms.record import (
    MOST_SAMPLES,
    Accelerogram,
    acceleration_unit,
    check_count,
    names_vertical,
    not_acceleration,
)

_KIND = "bare"
_ALONG = "along the lines"
_MOST_HEADER_LINES = 200
_MOST_COMPONENTS = 20
_MOST_TITLE_WORDS = 3
_STEP_TOLERANCE = 0.02
"""A header may round its time step."""

_SMOOTHER = 0.8
"""Values belong along the lines if neighbours there differ by less than this share of those in a column."""

_MISSING_VALUE = re.compile(r"[-+]?(?:nan|inf)\b|n/?a$|#[a-z/0]+[!?]?$|\"\"$|[-+]?\d*\W\d+$", re.IGNORECASE)
_TWO_VALUES = re.compile(r"(?:[-+]?[0-9]*\.[0-9]+(?:e[-+]?[0-9]+)?[\s,;]+){2}", re.IGNORECASE)
_STEP = re.compile(
    rf"(?<![a-z])(?:dt|delta[ _]?t|time[ _]?step|sampling[ _]interval)\s*(?:[(\[](m?s)\w*[)\]])?\s*[:=]\s*"
    rf"({parsing.NUMBER})\s*(ms)?",
    re.IGNORECASE,
)
_OTHER_SERIES = re.compile(r"\b(?:velocit|displacement|spectr|period|psa\b)\w*", re.IGNORECASE)


def read_bare(lines: list[str], decimal: str | None, dt_s: float, unit: str) -> list[Accelerogram]:
    """Reads the values along each line. If the columns could be components instead, it gives both readings."""
    start = next((index for index, line in enumerate(lines[:_MOST_HEADER_LINES]) if _starts_values(line)), None)
    if start is None:
        raise BadFile(f"No line of bare values was found within the first {_MOST_HEADER_LINES} lines.")
    header = [line for line in parsing.header_lines(lines[:start]) if line.strip()]
    _check_header(header, unit)
    _check_step(header, dt_s)
    rows = parsing.rows_of(lines[start:], start + 1, decimal)
    if not rows:
        raise BadFile(f"Line {start + 1} has no value.")
    _check_gaps(lines, start)
    values = parsing.values_of(rows)
    check_count(len(values) / min(len(rows[0]), _MOST_COMPONENTS))
    _check_rows(rows, values, dt_s, start + 1)
    notes = ["The time step and the unit are those of the request."]
    if header:
        notes.append(f"The text above line {start + 1} is left out. It ends with {header[-1].strip()[:60]!r}.")

    def record(name: str, series: Array, title: str = "") -> Accelerogram:
        is_vertical = names_vertical(title)
        name = name or (title if is_vertical else "")
        return Accelerogram(
            _KIND, series, dt_s, unit, start + 1, name=name, is_vertical=is_vertical, notes=tuple(notes)
        )

    width = len(rows[0])
    titles = _titles(header, width)
    if width == 1:
        return [record("", values, titles[0])]
    if len(rows) == 1:
        return [record("", values)]
    table = values[: len(values) - len(values) % width].reshape(-1, width)
    with np.errstate(all="ignore"):
        if _rises_evenly(table[:, 0]):
            raise BadFile(
                'The first column rises evenly, as a time does. Leave out "dt_s" and "unit", and say with "map" '
                "which column is which."
            )
        is_along = _runs_along_lines(values, width)
    if is_along or width > _MOST_COMPONENTS:
        return [record("", values)]
    if len(values) % width:
        if len(rows) < 20:
            return [record("", values)]
        raise BadFile(
            "The columns look like separate components, but the last line is short. If the file is not cut off, "
            "put one value on each line."
        )
    columns = [record(f"column {index + 1}", table[:, index], titles[index]) for index in range(width)]
    return [*columns, record(_ALONG, values)] if len(values) <= MOST_SAMPLES else columns


def _starts_values(line: str) -> bool:
    """A missing value, or a line that starts as values do, must not be passed over as text."""
    start = line[:200].strip()
    return parsing.is_values(line) or bool(_MISSING_VALUE.match(start) or _TWO_VALUES.match(start))


def _check_gaps(lines: list[str], start: int) -> None:
    """With no count to check, an empty line may be a lost value. Empty lines after every line are only line ends."""
    filled = [index for index in range(start, len(lines)) if lines[index].strip(' \t,;"\x1a\0')]
    if filled[0] != start:
        raise BadFile(f"Line {start + 1} is empty, so a value may be missing. Fill it or remove it.")
    for before, after in pairwise(filled):
        if after - before != filled[1] - filled[0]:
            empty = before + 2 if after - before > 1 else start + 2
            raise BadFile(f"Line {empty} is empty, so a value may be missing. Fill it or remove it.")


def _check_header(header: list[str], unit: str) -> None:
    """Refuses a text above the values that contradicts the request."""
    text = "\n".join(header)
    if (other := _OTHER_SERIES.search(text)) and "acc" not in text.lower():
        raise not_acceleration(f"{other[0].lower()[:20]}, by its text")
    written = re.findall(r"[(\[]([^()\[\]]+)[)\]]|(?:\bin|\bof|units? *[:=]) +(\S+)", text, re.IGNORECASE)
    stated = {found for pair in written if (found := acceleration_unit("".join(pair)))}
    if stated and unit not in stated:
        raise BadFile(f'The text above the values states the unit {min(stated)}, but "unit" is {unit}.')


def _check_step(header: list[str], dt_s: float) -> None:
    """Refuses a time step above the values that contradicts the request."""
    found = _STEP.search(re.sub(r"(?<=[0-9]),(?=[0-9])", ".", "\n".join(header)))
    if not found:
        return
    stated = parsing.to_float(found[2])
    unit = (found[3] or found[1] or "").lower()
    readings = {"ms": [stated / 1000], "s": [stated], "": [stated, stated / 1000]}[unit]
    if not any(math.isclose(reading, dt_s, rel_tol=_STEP_TOLERANCE) for reading in readings):
        raise BadFile(f'The text above the values states {found[0].strip()!r}, but "dt_s" is {dt_s:g}.')


def _titles(header: list[str], width: int) -> list[str]:
    """Gives the name that the last line of text has for each column. Without such a line, the names are empty."""
    line = re.sub(r"[(\[][^)\]]*[)\]]", "", header[-1]).strip("#% ") if header else ""
    for separator in (r"\s*[\t,;]\s*", r"\s{2,}", r"\s+"):
        if len(titles := re.split(separator, line)) == width:
            return [title[:60] if len(title.split()) <= _MOST_TITLE_WORDS else "" for title in titles]
    return [""] * width


def _check_rows(rows: list[list[str]], values: Array, dt_s: float, first: int) -> None:
    """A count or a time step above the values must not be read as an acceleration."""
    width = len(rows[0])
    if any(len(row) != width for row in rows[1:-1]) or len(rows[-1]) > width:
        raise BadFile(
            f"Line {first} has {width} values, but a later line has another number of them. Only the last line may "
            "be shorter. Remove any line with a count or a time step."
        )
    if width > 2 or len(rows) < 10:
        return
    later = {len(word.partition(".")[2]) for row in rows[2:10] for word in row}
    for place, word in enumerate([word for row in rows[:2] for word in row][:2]):
        is_count = word.isdecimal() and len(values) - values[place] in (1, 2)
        is_step = values[place] == dt_s and len(word.partition(".")[2]) not in later
        if is_count or is_step:
            raise BadFile(f"The value {word} at the start looks like a count or a time step. Remove it.")


def _rises_evenly(column: Array) -> bool:
    """A time may be rounded, so it need only rise, and stay near a straight line."""
    if len(column) < 3 or not column[-1] > column[0] or (np.diff(column) < 0).any():
        return False
    line = np.linspace(column[0], column[-1], len(column))
    return len(column) > 50 or bool(np.abs(column - line).max() < 0.01 * (column[-1] - column[0]))


def _runs_along_lines(values: Array, width: int) -> bool:
    """Tells whether every value is plainly closer to the next on its line than to the one below it."""
    if len(values) <= 2 * width:
        return True
    along = np.diff(values) ** 2
    down = np.mean((values[width:] - values[:-width]) ** 2)
    return all(along[place::width].mean() <= _SMOOTHER**2 * down for place in range(width))
