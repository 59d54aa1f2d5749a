"""The ASCII files of ESM and ITACA: lines of `KEY: value`, and then the values.

The present layout is called DYNA 1.2. The first version of ITACA had a header of ten lines with other keys.
"""

import re

from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms import parsing
from stanchion.tables.files.accelerograms.record import IN_G, Accelerogram, is_vertical, not_acceleration, required_unit

_MOST_HEADER_LINES = 200
_STEP = "SAMPLING_INTERVAL_S"
_COUNT = "NDATA"
_OLD_STEP = "TIME INCREMENT (S)"
_OLD_COUNT = "NUMBER OF DATA"
_ACCELERATION = re.compile(r"(?:(?:UN)?(?:PROCESSED|CORRECTED) )?ACCELERATION(?: TIME[ -]?(?:SERIES|HISTORY))?")
_UNCORRECTED = re.compile(r"\b(?:UNPROCESSED|UNCORRECTED|NOT REMOVED)\b|^(?:NONE|RAW)\b", re.IGNORECASE)
_OLD_CONTENT = re.compile(r"(\w+) time series in (\S+)", re.IGNORECASE)


def is_esm(lines: list[str]) -> bool:
    """Tells whether the header has the keys of either layout."""
    keys = _entries(_header(lines)).keys()
    is_present_layout = len(keys & {_STEP, _COUNT, "DATA_TYPE", "HEADER_FORMAT", "EVENT_NAME"}) >= 3
    return is_present_layout or keys >= {_OLD_STEP, _OLD_COUNT}


def read_esm(lines: list[str], decimal: str | None) -> list[Accelerogram]:
    """Reads the one component of a file. Raises `BadFile`."""
    header = _header(lines)
    entries = _entries(header)
    is_old = _OLD_STEP in entries
    unit = _old_unit(header) if is_old else _unit(entries)
    step_key = _OLD_STEP if is_old else _STEP
    count_key = _OLD_COUNT if is_old else _COUNT
    step = parsing.stated_number(entries.get(step_key, ""), step_key)
    count = parsing.stated_number(entries.get(count_key, ""), count_key)
    values = parsing.counted_values(lines[len(header) :], len(header) + 1, count, decimal)
    for key, stated in entries.items():
        if re.fullmatch(r"PGA[_ ]\(?C?M/S(?:\^?2|/S)\)?", key):
            peak_unit = required_unit(key[4:])
            parsing.check_peak(values * IN_G[unit] / IN_G[peak_unit], stated, peak_unit)
    direction = entries.get("STREAM") or entries.get("COMPONENT") or entries.get("ORIENTATION") or ""
    record = Accelerogram(
        "ITACA" if is_old else "ESM or ITACA",
        values,
        step,
        unit,
        len(header) + 1,
        name=direction[:40],
        is_vertical=is_vertical(direction),
        uncorrected=_uncorrected(entries),
    )
    return [record]


def _header(lines: list[str]) -> list[str]:
    start = lines[:_MOST_HEADER_LINES]
    end = next((index for index, line in enumerate(start) if parsing.is_values(line)), len(start))
    return parsing.header_lines(start[:end])


def _entries(header: list[str]) -> dict[str, str]:
    pairs = [line.partition(":") for line in header]
    return {key.strip().upper(): value.strip(' \t,;"') for key, colon, value in pairs if colon}


def _unit(entries: dict[str, str]) -> str:
    content = entries.get("DATA_TYPE", "").upper()
    if content and not _ACCELERATION.fullmatch(content):
        raise not_acceleration(f"data of the type {content[:60]!r}")
    if "UNITS" not in entries:
        raise BadFile("The header must give UNITS.")
    return required_unit(entries["UNITS"])


def _old_unit(header: list[str]) -> str:
    """ITACA spelled the word "Accelaration"."""
    found = _OLD_CONTENT.search("\n".join(header))
    if not found:
        raise BadFile('The header must end with a line such as "Acceleration time series in m/s/s".')
    if not found[1].lower().startswith("accel"):
        raise not_acceleration(found[1].lower()[:40])
    return required_unit(found[2])


def _uncorrected(entries: dict[str, str]) -> str | None:
    for key in ("DATA_TYPE", "PROCESSING", "PROCESSING INFO", "BASELINE_CORRECTION"):
        if _UNCORRECTED.search(entries.get(key, "")):
            return f"Its header says {key}: {entries[key][:60].rstrip('.')}."
    return None
