"""A specimen's load-slip record, and what is read from it. It is never sorted or re-zeroed."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.results import SLACK, Array
from stanchion.tables import Column, Columns
from stanchion.tables.columns import vocabulary
from stanchion.thinning import extremes

_TRAVEL = (
    *("displacement", "extension", "position", "travel", "weg", "verschiebung", "pomeranje", *vocabulary.MACHINE),
    *("axialdisplacement", "compressivedisplacement", "compressiveextension", "standardweg", "traversenweg"),
)

TIME = Column("time_s", "Time.", vocabulary.TIME)
FORCE = Column(
    "force_kN",
    "Force on the whole specimen, of either sign.",
    (*vocabulary.FORCE, "sila"),
    unlike=("stud", "connector", "dübel"),
)
SLIP = Column(
    "slip_mm",
    "Slip between the steel and the slabs, of either sign, from zero before the first loading.",
    ("slip", "schlupf", "klizanje", "lvdt"),
    channels=True,
    aliases=_TRAVEL,
    unlike=("uplift", "separation", "lateral", "transverse", "abheb", "odvajanje"),
    machine=vocabulary.MACHINE,
    sensors=vocabulary.SENSORS,
)

_LEAST_FORCE_KN = 1e-6
_MOST_DRAWN = 1000


@dataclass(frozen=True)
class Record:
    """In kN and mm. The force is positive at its peak, and each transducer's slip rises on the way there."""

    force: Array
    channels: tuple[Array, ...]

    @cached_property
    def slip(self) -> Array:
        mean: Array = np.mean(self.channels, axis=0)
        return mean

    @cached_property
    def peak(self) -> int:
        return int(self.force.argmax())

    def transducers_disagree(self, share: float) -> bool:
        """Whether a transducer, at the peak force, differs from their mean by more than this share of that mean."""
        mean = self.slip[self.peak]
        return any(abs(channel[self.peak] - mean) > share * abs(mean) for channel in self.channels)


@dataclass(frozen=True)
class Capacity:
    """The largest slip under a load. It is at the row `carrying`, or between that and the row `below` the load.

    Rows count from 0. `sampled` is the largest slip of the rows that carry the load.
    """

    slip: float
    sampled: float
    ends_early: bool
    carrying: int | None = None
    below: int | None = None


def fault_of(columns: Columns) -> str | None:
    force = columns[FORCE.name]
    if len(force) < 2:
        return "A load-slip record needs at least two rows."
    return "The force is zero throughout: is it the right column?" if np.abs(force).max() < _LEAST_FORCE_KN else None


def record_from(columns: Columns) -> Record:
    """The record with its signs turned, so that the force and the slips are positive."""
    force = direction(columns[FORCE.name]) * columns[FORCE.name]
    peak = int(force.argmax())
    channels = [columns[name] for name in SLIP.names if name in columns]
    # By its travel and not by its sign, which an offset may set: turning that round would make the offset a slip.
    return Record(force, tuple(direction(slip - slip[0], peak) * slip for slip in channels))


def direction(values: Array, row: int | None = None) -> int:
    """The sign at this row. With no row, or a zero there, that of the largest excursion."""
    decisive = values[row] if row is not None and values[row] else values[np.abs(values).argmax()]
    return -1 if decisive < 0 else 1


def capacity(record: Record, load: float) -> Capacity:
    """With straight lines between the rows. A record that never carries the load has no slip capacity."""
    force, slip = record.force, record.slip
    carries = force >= load * (1 - SLACK)
    if not carries.any():
        return Capacity(0.0, 0.0, False)
    row = int(np.where(carries, slip, -np.inf).argmax())
    sampled, ends_early = float(slip[row]), bool(carries[-1])
    steps = np.flatnonzero(carries[:-1] != carries[1:])
    high, low = steps + ~carries[steps], steps + carries[steps]
    high, low = high[force[high] > load], low[force[high] > load]
    crossings = slip[high] + (slip[low] - slip[high]) * (force[high] - load) / (force[high] - force[low])
    if crossings.max(initial=sampled) == sampled:
        return Capacity(sampled, sampled, ends_early, row)
    best = crossings.argmax()
    return Capacity(float(crossings[best]), sampled, ends_early, int(high[best]), int(low[best]))


def drawn_rows(record: Record, read: Capacity | None) -> list[int]:
    """Of equal groups of rows, those with the extreme forces and slips; also the ends, and the rows that were read."""
    count = len(record.force)
    if count <= _MOST_DRAWN:
        return list(range(count))
    size, kept = math.ceil(4 * count / _MOST_DRAWN), {0, count - 1}
    for values in (record.force, record.slip):
        kept.update(extremes(values, size).tolist())
    return sorted(kept.union(row for row in ((read.carrying, read.below) if read else ()) if row is not None))
