"""An accelerogram as its file states it, and the checks that every format shares."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from stanchion.results import Array
from stanchion.tables.errors import BadFile

MOST_SAMPLES = 500_000
SHORTEST_STEP_S = 1e-5
LONGEST_STEP_S = 0.1

IN_G = {"g": 1.0, "m/s2": 1 / 9.80665, "cm/s2": 1 / 980.665, "mm/s2": 1 / 9806.65}
"""The units that a record may have, each in g."""

Finding = Literal["uncorrected", "vertical", "other_peak"]

_PEAK_TOLERANCE = 0.01
_SPELLINGS = {"g": "g", "g's": "g", "gal": "cm/s2", "gals": "cm/s2"}
_PER_SECOND_SQUARED = re.compile(r"(m|cm|mm)/(?:s|sec)(?:2|²|/s|/sec)")
_VERTICAL = re.compile(r"up|down|dwn|dn|u-?d[12]?|v|z|ver(?:t(?:ical)?)?|[A-Z][NLG]Z", re.IGNORECASE)
_VERTICAL_WORD = re.compile(
    r"(?<![a-z0-9])(?:up|u-?d|a?z|acc?z|vert|[hbe][nlg]z)(?![a-z])|verti[ck]al|pionow|竖向|垂直|上下", re.IGNORECASE
)


@dataclass(frozen=True)
class Accelerogram:
    """One component: `values` in a unit of `IN_G`, `dt_s` apart, which start in the file's line `first_line`.

    `kind` names the file's format, and `name` is what a request chooses the component by. `uncorrected` and
    `other_peak` are sentences for the user, where they apply.
    """

    kind: str
    values: Array
    dt_s: float
    unit: str
    first_line: int
    name: str = ""
    is_vertical: bool = False
    uncorrected: str | None = None
    other_peak: str | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_count(len(self.values))
        if not SHORTEST_STEP_S <= self.dt_s <= LONGEST_STEP_S:
            raise BadFile(f"The time step must be from {SHORTEST_STEP_S:g} to {LONGEST_STEP_S} s, not {self.dt_s:g} s.")

    @property
    def findings(self) -> dict[Finding, str]:
        """What the user must know before the record is used."""
        found: dict[Finding, str] = {}
        if self.uncorrected:
            found["uncorrected"] = f"The record is uncorrected. {self.uncorrected}"
        if self.is_vertical:
            found["vertical"] = f"The record is a vertical component ({self.name})."
        if self.other_peak:
            found["other_peak"] = self.other_peak
        return found


def check_count(count: float) -> None:
    """Raises `BadFile` if a record with so many values cannot be used."""
    if not 0 < count <= MOST_SAMPLES:
        raise BadFile(f"A record may have from 1 to {MOST_SAMPLES:,} values, not {count:,.0f}.")


def acceleration_unit(written: str) -> str | None:
    """Gives a unit of `IN_G`, however it is written, or None for any other unit."""
    plain = re.sub(r"[\s^*]", "", written.lower()).strip(".,;()[]")
    if found := _PER_SECOND_SQUARED.fullmatch(plain):
        return f"{found[1]}/s2"
    return _SPELLINGS.get(plain)


def required_unit(written: str) -> str:
    """Gives a unit of `IN_G`. Raises `BadFile` for any other unit."""
    if unit := acceleration_unit(written):
        return unit
    raise BadFile(f"The file's unit is {written.strip()[:40]!r}, but a record must be in {', '.join(IN_G)} or gal.")


def not_acceleration(content: str) -> BadFile:
    """Makes the refusal of a file that holds something else, such as velocities."""
    return BadFile(f"This file holds {content}, not accelerations over time. Give the acceleration file of the record.")


def names_vertical(title: str) -> bool:
    """Tells whether a column's header, such as `Acc UD (g)` or `Vertical acceleration`, names the vertical."""
    return bool(_VERTICAL_WORD.search(title))


def is_vertical(direction: str) -> bool:
    """Tells whether a component's name, such as UP, U-D or HNZ, means the vertical."""
    return bool(_VERTICAL.fullmatch(direction.strip()))


def peak_mismatch(values: Array, stated: float, last_digit: float, unit: str) -> str | None:
    """Compares the largest value with the header's peak, which is rounded to `last_digit`."""
    peak = float(np.abs(values).max())
    if abs(peak - abs(stated)) <= _PEAK_TOLERANCE * abs(stated) + last_digit:
        return None
    return f"The header gives a peak of {abs(stated):.6g} {unit}, but the largest value is {peak:.6g} {unit}."
