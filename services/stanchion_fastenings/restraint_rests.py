"""What the rests of a restraint record show of its zeros. The thresholds are Stanchion's own."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stanchion import evidence
from stanchion.results import Array
from stanchion_fastenings.records import Record
from stanchion_fastenings.restraint_cycles import Cycle, Rest
from stanchion_fastenings.turning import Rows

_NOISES = 6
_DECAY = 1.5
_DECAYS_IN_A_REST = (2, 4, 8, 16)
_BETTER_FIT = 2


class Drift(NamedTuple):
    """A steady movement of the reading in mm for each row, and the rows of the rests that show it.

    Noise may hide a further `margin` of the rate.
    """

    rate: float
    margin: float
    rests: Sequence[Rows]


def drift(record: Record, cycles: Sequence[Cycle]) -> Drift | None:
    """The drift of the unloaded reading, if the rests show one that is not the pad's recovery.

    Before the first cycle the pad has nothing to recover from, so any movement there is drift. A short first rest
    cannot show it. The later halves of the other rests then count, where recovery has died away. If those are too
    short as well, all rests count together.
    """
    first = [_unloaded_rows(record, cycles[0].before)] if cycles[0].before.span[0] == 0 else []
    later = [_unloaded_rows(record, cycle.after) for cycle in cycles]
    first_rate, first_margin = _rate(record, first)
    if abs(first_rate) > first_margin:
        return Drift(first_rate, first_margin, first)

    late = [rows[len(rows) // 2 :] for rows in later]
    late_rate, late_margin = _rate(record, late)
    early_rate, _ = _rate(record, [rows[: len(rows) // 2 + 1] for rows in later])
    is_recovery = late_rate < 0 and early_rate < _DECAY * late_rate
    if abs(late_rate) > late_margin and abs(late_rate - first_rate) <= first_margin and not is_recovery:
        return Drift(late_rate, late_margin, late)

    rate, margin = _rate(record, first + later)
    if abs(rate) <= margin or abs(rate - first_rate) > first_margin:
        return None
    return Drift(rate, margin, first + later) if rate > 0 or _is_steady(record, first, later) else None


def hidden_rate(record: Record, rests: Sequence[Rest], suspected: float) -> float:
    """The largest drift that the noise in these rests could hide, in mm for each row. It may be infinite.

    A larger slope is taken for the pad's recovery, unless the loadings give reason for a `suspected` rate.
    """
    rate, margin = _rate(record, [_unloaded_rows(record, rest) for rest in rests])
    # A rate within the margin is not taken for a drift, and the true one may be a further margin beyond it.
    return max(min(abs(rate), margin) + margin, min(abs(rate) + margin, suspected))


def force_at_rest(record: Record, rest: Rest) -> float:
    """The start of the next loading belongs to the rest too, so only the rows near its lowest force count."""
    force = record.force[rest.rows]
    return float(np.median(force[force <= force.min() + scatter(record.force)]))


def scatter(values: Array) -> float:
    """What noise and rounding can do to a difference of two readings."""
    return max(_NOISES * evidence.noise(values), min(1.01 * evidence.resolution(values), 0.002 * float(np.ptp(values))))


def _unloaded_rows(record: Record, rest: Rest) -> Rows:
    """The rows of a rest without the end of the unloading and the start of the next loading."""
    force = record.force[rest.rows]
    is_lowest = force <= force.min() + scatter(record.force)
    first, last = rest.rows[is_lowest][[0, -1]]
    return np.arange(first, last + 1 - (last - first) // 10)


def _rate(record: Record, rests: Sequence[Rows]) -> tuple[float, float]:
    """The common slope of the displacement in these rests in mm for each row, and what noise could give.

    It is 0 if the force moves there too, since the rail then only follows the force.
    """
    rests = [rows for rows in rests if len(rows) >= 2]
    if sum(len(rows) - 1 for rows in rests) < 2:
        return 0.0, math.inf
    rows = np.concatenate(rests)
    centred = np.concatenate([own - own.mean() for own in rests])
    length = math.sqrt(centred @ centred)
    if abs(centred @ record.force[rows]) / length > scatter(record.force):
        return 0.0, math.inf
    return float(centred @ record.d[rows]) / length**2, scatter(record.d) / 2 / length


def _is_steady(record: Record, first: Sequence[Rows], later: Sequence[Rows]) -> bool:
    """Whether one slope in all rests fits clearly better than a recovery that dies away after each cycle."""
    d = record.d[np.concatenate([*first, *later])]

    def explained(shapes: Sequence[Array]) -> float:
        shape = np.concatenate([own - own.mean() for own in shapes])
        return float((shape @ d) ** 2 / (shape @ shape)) if shape.any() else 0.0

    still = [np.zeros(len(rows)) for rows in first]
    by_recovery = max(
        explained(still + [np.exp(-decays * np.arange(len(rows)) / len(rows)) for rows in later])
        for decays in _DECAYS_IN_A_REST
    )
    by_drift = explained([rows.astype(float) for rows in (*first, *later)])
    return by_drift > by_recovery + _BETTER_FIT * (scatter(record.d) / _NOISES) ** 2
