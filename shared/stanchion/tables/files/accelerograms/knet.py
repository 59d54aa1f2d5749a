"""The ASCII files of Japan's K-NET and KiK-net: a header of 17 lines, and then the recorder's counts."""

import re

from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms import parsing
from stanchion.tables.files.accelerograms.record import Accelerogram, check_count, is_vertical

_MOST_HEADER_LINES = 60
_SCALE = re.compile(rf"({parsing.NUMBER})\s*\(gal\)\s*/\s*({parsing.NUMBER})", re.IGNORECASE)

# KiK-net numbers its channels. The first three are at the bottom of the borehole.
_KIK_DIRECTIONS = {"1": "N-S", "2": "E-W", "3": "U-D", "4": "N-S", "5": "E-W", "6": "U-D"}
_KIK_PLACES = dict.fromkeys("123", ", in the borehole") | dict.fromkeys("456", ", at the surface")


def is_knet(lines: list[str]) -> bool:
    """Tells whether the header has K-NET's own entries."""
    header = parsing.header_lines(lines[:_MOST_HEADER_LINES])
    return all(_entry(header, name) is not None for name in ("Origin Time", "Sampling Freq(Hz)", "Scale Factor"))


def read_knet(lines: list[str], decimal: str | None) -> list[Accelerogram]:
    """Reads the one component of a file, and removes its offset, as NIED does for the peak. Raises `BadFile`."""
    header = parsing.header_lines(lines[:_MOST_HEADER_LINES])
    end = next((index + 1 for index, line in enumerate(header) if line.lstrip().startswith("Memo")), None)
    if end is None:
        raise BadFile("The header of a K-NET file must end with the line Memo. The file is cut off or damaged.")
    rate = parsing.stated_number((_entry(header, "Sampling Freq(Hz)") or "").removesuffix("Hz"), "Sampling Freq(Hz)")
    duration = parsing.stated_number(_entry(header, "Duration Time(s)") or "", "Duration Time(s)")
    scale = _SCALE.fullmatch(_entry(header, "Scale Factor") or "")
    if not scale or not 0 < parsing.to_float(scale[1]) < 1e9 or not 1e-9 < parsing.to_float(scale[2]) < 1e12:
        raise BadFile("The header must give a Scale Factor such as 3920(gal)/6182761.")
    check_count(rate * duration)
    counts = parsing.values_of(parsing.rows_of(lines[end:], end + 1, decimal))
    if len(counts) != round(rate * duration):
        raise BadFile(
            f"The header announces {duration:g} s at {rate:g} Hz, which is {rate * duration:.0f} values, but the file "
            f"has {len(counts)} values. It is cut off or damaged."
        )
    if _ends_within_a_count(lines):
        raise BadFile("The file is cut off within its last number. Copy it again.")
    if not len(counts) or not abs(counts).max() < 1e12 or (counts % 1).any():
        raise BadFile("The values of a K-NET file must be the recorder's counts, which are whole numbers.")
    values = counts * parsing.to_float(scale[1]) / parsing.to_float(scale[2])
    offset = float(values.mean())
    values -= offset
    parsing.check_peak(values, _entry(header, "Max. Acc. (gal)") or "", "cm/s2")
    channel = (_entry(header, "Dir.") or "")[:40]
    direction = _KIK_DIRECTIONS.get(channel, channel)
    place = _KIK_PLACES.get(channel, "")
    record = Accelerogram(
        "KiK-net" if place else "K-NET",
        values,
        1 / rate,
        "cm/s2",
        end + 1,
        name=direction + place,
        is_vertical=is_vertical(direction),
        uncorrected=f"Its constant offset, the mean of {offset:.4g} cm/s2, was removed. It is not filtered.",
    )
    return [record]


def _ends_within_a_count(lines: list[str]) -> bool:
    """The counts are right-aligned, so the last one must end where the one above it does."""
    end = len(lines[-1].rstrip())
    above = lines[-2] + " "
    return 0 < end < len(above) and above[end].isdecimal() and len(above) == len(lines[-3]) + 1


def _entry(header: list[str], name: str) -> str | None:
    for line in header:
        if line.lstrip().startswith(name):
            return line.lstrip().removeprefix(name).strip()
    return None
