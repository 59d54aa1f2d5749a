"""Counts the cycles of a log that were at load, and compares its clock with its counter.

A hole is a gap far wider than the others, as a counter that jumps leaves it. The thresholds are Stanchion's own.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array
from stanchion_fastenings.repeated_load.method.cycles import Cycles, weighted_median
from stanchion_fastenings.repeated_load.method.sensors import Places, Series
from stanchion_fastenings.repeated_load.request import USUAL_TOLERANCE

SHORT_GAP = 10
SPARE_SHARE = 0.001
"""The share of the required cycles that may be missing."""

FREQUENCY_SLACK = 0.02
FAST_SHARE = 0.01

_GAP_SHARE = 0.1
_LONGEST_GAP = 150_000
_HOLE_SHARE = 0.01
_GROWING_SHARE = 0.25
_GROWTH = 1.5
_OVERLOAD_SHARE = 0.1
_SLACK_KN = 1e-9
_MOST_HOLES = 3
_WIDER = 3
_RATE_AGREEMENT = 0.05
_TICK_S = 1.0
"""A clock may be rounded to whole seconds, so a stretch may have lasted this much longer or shorter than it reads."""

_SLOW_SHARE = 0.1
_ALIKE = 0.1
_RATES_HZ = (1e-4, 1e6)


class Load(NamedTuple):
    """The forces that a cycle must reach, and the `tolerance` above and below each, in kN."""

    P_max: float
    P_min: float
    tolerance: float

    @property
    def least_swing(self) -> float:
        """The least range of force in a cycle at load. A very wide tolerance leaves half of the full range."""
        full = self.P_max - self.P_min
        return max(full - 2 * self.tolerance, full / 2)


class Gap(NamedTuple):
    """The logged cycle `end` comes `length` cycles after the one before it."""

    length: float = 0.0
    end: float = 0.0


class Count:
    """The count of a log. A logged cycle at load stands for those since the one before it, up to a bound.

    `claimed` is the count with no bound, and `unlogged` has the rows that exceed theirs. `first_gap` is the first
    logged cycle's and `later_gap` the widest after it, each only of a cycle at load. `overloads` and `reversals` have
    the rows in which the force went far above the load, or past zero.
    `peaks` and `valleys` follow the cycles at load. `off_load` has the rows of the other cycles, and `off_forces` the
    least and the largest of their peaks and of their valleys.
    """

    def __init__(self, load: Load, required: int) -> None:
        self.load = load
        self._required = required
        self.margin = max(load.tolerance, USUAL_TOLERANCE * load.P_max)
        self.bound = max(SHORT_GAP, min(int(_GAP_SHARE * required), _LONGEST_GAP))
        self.last = 0.0
        self.claimed = 0.0
        self.widest_gap = 0.0
        self.first_gap = Gap()
        self.later_gap = Gap()
        self.largest_force = -np.inf
        self.least_force = np.inf
        self.overloads = Places()
        self.reversals = Places()
        self.peaks = Series()
        self.valleys = Series()
        self.off_load = Places()
        self.off_forces = np.array([[np.inf, -np.inf], [np.inf, -np.inf]])
        self._unlogged = Places()
        self._widest = WidestGaps()
        self._first_rows: Array | None = None
        self._later = 0.0
        self._was_loaded = False
        self._force_sums = np.zeros(2)

    def add(self, logged: Cycles) -> NDArray[np.bool_]:
        """Takes the next cycles, and gives which of them are at load."""
        tolerance = self.load.tolerance + _SLACK_KN
        has_peak = np.abs(logged.peak - self.load.P_max) <= tolerance
        is_loaded = has_peak & (np.abs(logged.valley - self.load.P_min) <= tolerance)
        # A stop unloads the cycle that it falls in. That says nothing against the unlogged cycles before it.
        is_stop = has_peak & ~is_loaded & (np.abs(logged.valley) <= tolerance) & np.r_[self._was_loaded, is_loaded[:-1]]
        gaps = np.diff(logged.number, prepend=self.last)
        counted = gaps * is_loaded + np.maximum(gaps - 1, 0) * is_stop
        self.last = logged.number[-1]
        self.claimed += counted.sum()
        self.widest_gap = max(self.widest_gap, gaps.max())
        self._was_loaded = bool(is_loaded[-1])
        self._force_sums += ((counted * logged.peak).sum(), (counted * logged.valley).sum())
        if self._first_rows is None:
            self._first_rows = logged.rows[:, :1]
            self.first_gap = Gap(counted[0], logged.number[0])
            counted[0] = 0
        self._add_later(logged, counted)
        self._add_forces(logged, is_loaded)
        return is_loaded

    def finish(self, frequency: float | None) -> None:
        """Takes the holes off the count. `frequency` is that of the whole log in Hz, if it has a clock."""
        least = max(SHORT_GAP, _HOLE_SHARE * self._required)
        for hole in self._widest.holes(least, frequency):
            self._later -= hole.excess
            span = (int(hole.rows[0, 0]), int(hole.rows[1, 0]))
            if not any(first <= span[0] <= last for first, last in self._unlogged.spans):
                self._unlogged.spans.append(span)

    @property
    def at_load(self) -> float:
        """The cycles at load that the log shows."""
        return float(self._later + min(self.first_gap.length, self._first_bound))

    @property
    def unlogged(self) -> Places:
        """The rows that follow a longer gap than they may stand for."""
        places = Places()
        if self._first_rows is not None and self.first_gap.length > self._first_bound:
            places.add(self._first_rows)
        places.spans += self._unlogged.spans
        return places

    @property
    def mean_forces(self) -> tuple[float, float] | None:
        """The mean peak and the mean valley of the cycles at load, in kN and weighted by cycles."""
        if not self.claimed:
            return None
        peak, valley = self._force_sums / self.claimed
        return float(peak), float(valley)

    @property
    def _first_bound(self) -> float:
        """A first gap that is far wider than the later ones suggests a counter that was not reset."""
        return min(self.bound, max(SHORT_GAP, int(SPARE_SHARE * self._required), 2 * self.later_gap.length))

    def _add_later(self, logged: Cycles, counted: Array) -> None:
        """In a logarithmic log the gaps grow gradually, and may then be up to a quarter of the count."""
        widest_before = np.maximum.accumulate(np.r_[self.later_gap.length, counted[:-1]])
        growing = np.floor(np.minimum(_GROWING_SHARE * logged.number, _GROWTH * widest_before))
        bounds = np.maximum(self.bound, growing)
        bounded = np.minimum(counted, bounds)
        self._later += bounded.sum()
        self._widest.add(logged, bounded)
        self._unlogged.add(logged.rows[:, counted > bounds])
        widest = counted.argmax()
        if counted[widest] > self.later_gap.length:
            self.later_gap = Gap(counted[widest], logged.number[widest])

    def _add_forces(self, logged: Cycles, is_loaded: NDArray[np.bool_]) -> None:
        self.largest_force = max(self.largest_force, logged.peak.max())
        self.least_force = min(self.least_force, logged.valley.min())
        too_high = self.load.P_max + max(self.margin, _OVERLOAD_SHARE * self.load.P_max)
        self.overloads.add(logged.rows[:, logged.peak > too_high + _SLACK_KN])
        self.reversals.add(logged.rows[:, logged.valley < -self.margin - _SLACK_KN])
        if not is_loaded.all():
            self.off_load.add(logged.rows[:, ~is_loaded])
            forces = np.array([logged.peak[~is_loaded], logged.valley[~is_loaded]])
            self.off_forces[:, 0] = np.minimum(self.off_forces[:, 0], forces.min(axis=1))
            self.off_forces[:, 1] = np.maximum(self.off_forces[:, 1], forces.max(axis=1))
        self.peaks.add(logged.peak[is_loaded], logged.rows[:, is_loaded])
        self.valleys.add(logged.valley[is_loaded], logged.rows[:, is_loaded])


class Hole(NamedTuple):
    """The `rows` of the logged cycle after a hole, and the `excess` of cycles that it cannot stand for."""

    rows: Array
    excess: float


class WidestGaps:
    """Keeps the widest gaps of a log. The narrowest of them shows how the log was planned."""

    def __init__(self) -> None:
        # A gap is a column: the cycles that were counted for it, its seconds, and the first and last row after it.
        self._gaps: Array = np.empty((4, 0))
        self._last_time = np.nan

    def add(self, logged: Cycles, counted: Array) -> None:
        """Takes the next cycles, and the number of cycles that each is counted for."""
        time = np.full(len(counted), np.nan) if logged.time is None else logged.time
        seconds = np.diff(time, prepend=self._last_time)
        self._last_time = time[-1]
        is_gap = counted > 1
        gaps = np.hstack([self._gaps, [counted[is_gap], seconds[is_gap], *logged.rows[:, is_gap]]])
        self._gaps = gaps[:, np.argsort(-gaps[0], kind="stable")[: _MOST_HOLES + 1]]

    def holes(self, least: float, frequency: float | None) -> list[Hole]:
        """The gaps of over `least` cycles that are far wider than planned.

        A gap is no hole if the clock shows that it ran at the log's `frequency`, in Hz.
        """
        planned = self._gaps[0, _MOST_HOLES] if self._gaps.shape[1] > _MOST_HOLES else 1
        bound = max(least, _WIDER * planned)
        holes = []
        for gap in self._gaps.T:
            cycles, seconds = gap[:2]
            is_timed = frequency is not None and abs(frequency * seconds - cycles) <= _RATE_AGREEMENT * cycles
            if cycles > bound and not is_timed:
                holes.append(Hole(gap[2:, None], float(cycles - bound)))
        return holes


class Clock:
    """Times a log in stretches of 10 cycles up to cycle 1000, of 100 up to 10,000, and of 1000 after that.

    A stretch is longer where the log has no rows. All of these attributes are numbers of cycles:
    `timed` are in a stretch, `fast` ran above the allowed frequencies, and `slow` ran below them or kept a pause.
    `steadily_slow` ran below them at the rate of the two stretches before, which a pause does not explain.
    `unexplained` are those that the clock has no time for at the highest allowed frequency. `places` has their rows.
    """

    def __init__(self, span_Hz: Sequence[float]) -> None:
        self.span_Hz = span_Hz
        self._low = span_Hz[0] * (1 - FREQUENCY_SLACK)
        self._high = span_Hz[1] * (1 + FREQUENCY_SLACK)
        self.timed = 0.0
        self.fast = 0.0
        self.slow = 0.0
        self.steadily_slow = 0.0
        self.unexplained = 0.0
        self.places = Places()
        self._rates = Counter[float]()
        self._last_rates = np.full(2, np.nan)
        self._period = np.nan
        self._stretch = -1.0
        self._last: tuple[float, float] | None = None
        # Each of these holds a cycle's row, and the cycles and seconds that were timed up to it.
        self._mark: Array = np.empty((3, 0))
        self._end: Array = np.zeros(3)

    def add(self, logged: Cycles, time: Array) -> None:
        """Takes the next cycles and their times. Where the clock goes back, the cycles in between are not timed."""
        number_before, time_before = self._last or (logged.number[0], time[0])
        counts = np.diff(logged.number, prepend=number_before)
        seconds = np.diff(time, prepend=time_before)
        goes_back = seconds < 0
        self.unexplained += counts[goes_back].sum()
        self.places.add(logged.rows[:, goes_back])
        counts[goes_back] = 0
        seconds[goes_back] = 0
        seconds = self._without_pauses(counts, seconds)
        totals = np.array([logged.rows[0], self._end[1] + counts.cumsum(), self._end[2] + seconds.cumsum()])
        length = np.where(logged.number < 1000, 10, np.where(logged.number < 10_000, 100, 1000))
        stretch = np.floor(logged.number / length) * length
        self._time(totals[:, np.diff(stretch, prepend=self._stretch) > 0])
        self._stretch = stretch[-1]
        self._last = (logged.number[-1], time[-1])
        self._end = totals[:, -1]

    def finish(self) -> None:
        """Times the cycles after the last whole stretch."""
        self._time(self._end[:, None])

    @property
    def frequency(self) -> float | None:
        """The median frequency in Hz, weighted by cycles."""
        return weighted_median(self._rates) if self._rates else None

    def shares_outside(self, slow: float) -> list[str]:
        """Says which large shares of the cycles ran too fast or too slowly. `slow` is the number of slow cycles."""
        sides = ((self.fast, FAST_SHARE, "above", self.span_Hz[1]), (slow, _SLOW_SHARE, "below", self.span_Hz[0]))
        return [
            f"{100 * count / self.timed:.3g} % of the cycles ran {side} {bound:g} Hz."
            for count, share, side, bound in sides
            if count > share * self.timed
        ]

    def _without_pauses(self, counts: Array, seconds: Array) -> Array:
        """A gap that seems slow holds a pause if the burst of cycles before it ran at an allowed frequency."""
        periods = np.r_[self._period, np.where(counts == 1, seconds, np.nan)]
        self._period = periods[-1]
        before = periods[:-1]
        is_allowed = (before * self._low <= 1) & (before * self._high >= 1)
        is_pause = is_allowed & (counts > 1) & (counts < self._low * seconds)
        return np.where(is_pause, counts * before, seconds)

    def _time(self, new_marks: Array) -> None:
        marks = np.hstack([self._mark, new_marks])
        self._mark = marks[:, -1:]
        counts, seconds = np.diff(marks[1:])
        rows = np.array([marks[0, :-1], marks[0, 1:]])
        excess = counts - self._high * (seconds + _TICK_S)
        is_fast = excess > 1e-6
        is_slow = counts < self._low * (seconds - _TICK_S) - 1e-6
        self.timed += counts.sum()
        self.fast += counts[is_fast].sum()
        self.slow += counts[is_slow].sum()
        self.unexplained += excess[is_fast].sum()
        self.places.add(rows[:, is_fast])

        has_rate = (counts > 0) & (seconds > 1e-9)
        if not has_rate.any():
            return
        counts = counts[has_rate]
        rates = np.clip(counts / seconds[has_rate], *_RATES_HZ)
        with_earlier = np.r_[self._last_rates, rates]
        is_steady = np.maximum(np.abs(rates - with_earlier[:-2]), np.abs(rates - with_earlier[1:-1])) < _ALIKE * rates
        were_slow = np.maximum(with_earlier[:-2], with_earlier[1:-1]) < self._low
        self.steadily_slow += counts[is_slow[has_rate] & were_slow & is_steady].sum()
        self._last_rates = with_earlier[-2:]
        # Five digits keep the number of different rates bounded.
        for rate, count in zip(rates.tolist(), counts.tolist(), strict=True):
            self._rates[float(f"{rate:.5g}")] += count
