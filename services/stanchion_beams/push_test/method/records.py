"""A specimen's load-slip record, and the slip that is read from it. A record is never sorted or re-zeroed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.formulas import evaluate
from stanchion.results import SLACK, Array
from stanchion.tables import Columns
from stanchion_beams.push_test.request import FORCE, SLIP

INTERPOLATED_SLIP = "delta_a + (delta_b - delta_a)*(F_a - F_k)/(F_a - F_b)"


@dataclass(frozen=True)
class Record:
    """The force in kN, positive at its peak, and each transducer's slip in mm, which rises towards that peak."""

    force: Array
    channels: tuple[Array, ...]

    @cached_property
    def slip(self) -> Array:
        """The mean of the transducers."""
        return np.asarray(np.mean(self.channels, axis=0))

    @cached_property
    def peak(self) -> int:
        """The row of the largest force."""
        return int(self.force.argmax())

    @property
    def F_max(self) -> float:
        """The largest force."""
        return float(self.force[self.peak])

    def transducers_disagree(self, share: float) -> bool:
        """Whether a transducer, at the peak force, differs from their mean by more than this share of that mean."""
        mean = self.slip[self.peak]
        return any(abs(channel[self.peak] - mean) > share * abs(mean) for channel in self.channels)


@dataclass(frozen=True)
class Capacity:
    """The largest slip under a load, in mm. It is at the row `carrying`, or between that and the row `below` the load.

    Rows count from 0. `sampled` is the largest slip of the rows that carry the load.
    """

    slip: float
    sampled: float
    ends_early: bool
    carrying: int | None = None
    below: int | None = None


def record_from(columns: Columns) -> Record:
    """The record with its signs turned, so that the force and the slips are positive."""
    force = direction(columns[FORCE.name]) * columns[FORCE.name]
    peak = int(force.argmax())
    channels = [columns[name] for name in SLIP.names if name in columns]
    # The travel decides, because an offset may set the sign of the readings. That offset must not become a slip.
    return Record(force, tuple(direction(slip - slip[0], peak) * slip for slip in channels))


def direction(values: Array, row: int | None = None) -> int:
    """The sign of the value in this row. Without a row, or for a zero there, it is the sign of the largest value."""
    decisive = values[row] if row is not None and values[row] else values[np.abs(values).argmax()]
    return -1 if decisive < 0 else 1


def capacity(record: Record, load: float) -> Capacity:
    """The largest slip under a load in kN, B.2.5, with straight lines between the rows. It is 0 above the peak."""
    force = record.force
    slip = record.slip
    carries = force >= load * (1 - SLACK)
    if not carries.any():
        return Capacity(0.0, 0.0, False)
    row = int(np.where(carries, slip, -np.inf).argmax())
    sampled = float(slip[row])
    ends_early = bool(carries[-1])
    # Each crossing of the load lies between a row a above the load and a row b below it.
    before = np.flatnonzero(carries[:-1] != carries[1:])
    a = np.where(carries[before], before, before + 1)
    b = np.where(carries[before], before + 1, before)
    crossings = evaluate(INTERPOLATED_SLIP, delta_a=slip[a], delta_b=slip[b], F_a=force[a], F_b=force[b], F_k=load)
    crossings = np.where(force[a] > load, crossings, -np.inf)
    if crossings.max(initial=sampled) == sampled:
        return Capacity(sampled, sampled, ends_early, row)
    best = crossings.argmax()
    return Capacity(float(crossings[best]), sampled, ends_early, int(a[best]), int(b[best]))
