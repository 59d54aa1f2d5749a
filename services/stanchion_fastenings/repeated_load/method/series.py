"""Follows a reading through the cycles of a log, to find the rows of a fault and a reading that stops changing."""

from typing import NamedTuple

import numpy as np

from stanchion.evidence import Finding
from stanchion.results import Array

_MOST_SPANS = 100
_FEWEST_FROZEN = 20
_FEWEST_REVERSALS = 8
_FEWEST_WAVERS = 3
_NOISY_SHARE = 0.4
_NOISY_OPPOSITE_SHARE = 0.25
_ROUNDING_SWING = 0.7
"""Flicker between two steps of rounding swings by at most half a step in a cycle, on average."""

_RESTLESS_SHARE = 0.85


class Places:
    """The rows in which a fault shows. After a hundred stretches, the last one grows to take in the rest."""

    def __init__(self) -> None:
        self.spans: list[tuple[int, int]] = []

    def add(self, rows: Array) -> None:
        """Takes the first rows and the last rows of some cycles."""
        if not rows.size:
            return
        firsts, lasts = rows.astype(int)
        is_apart = firsts[1:] > lasts[:-1] + 1
        for first, last in zip(firsts[np.r_[True, is_apart]], lasts[np.r_[is_apart, True]], strict=True):
            if self.spans and (len(self.spans) == _MOST_SPANS or self.spans[-1][0] <= first <= self.spans[-1][1] + 1):
                self.spans[-1] = (self.spans[-1][0], max(int(last), self.spans[-1][1]))
            else:
                self.spans.append((int(first), int(last)))

    def findings(self, fault: str, title: str, channel: str, observation: str, remedy: str) -> list[Finding]:
        """The finding about these rows, if there are any."""
        return [Finding(fault, title, "record", channel, sorted(self.spans), observation, remedy)] if self.spans else []


class Run(NamedTuple):
    """Logged cycles in a row with the same `value`. `other` holds another series in the first and the last of them."""

    length: int = 0
    value: float = np.nan
    rows: tuple[int, int] = (0, 0)
    other: tuple[float, float] = (0.0, 0.0)

    def then(self, later: "Run") -> "Run":
        """This run, continued by a later one."""
        rows = (self.rows[0], later.rows[1])
        return Run(self.length + later.length, self.value, rows, (self.other[0], later.other[1]))


class Series:
    """Follows one reading of each logged cycle, to find its `longest` and its `last` run of equal values."""

    def __init__(self) -> None:
        self.longest = Run()
        self.low = np.inf
        self.high = -np.inf
        self.last = Run()
        self._count = 0
        self._reversals = 0
        self._swing = 0.0
        self._finest = np.inf
        self._changes = 0
        self._step = 0.0

    def add(self, values: Array, rows: Array, other: Array | None = None) -> None:
        """Takes the next readings and their rows, with a series to note at the ends of a run."""
        if not len(values):
            return
        beside = values if other is None else other
        steps = np.diff(values, prepend=self.last.value)
        before = np.r_[self._step, steps[:-1]]
        is_reversal = steps * before < 0
        self._reversals += int(np.count_nonzero(is_reversal))
        self._swing += float(np.abs(steps - before).sum(where=is_reversal))
        self._finest = np.abs(steps).min(where=np.abs(steps) > 1e-9, initial=self._finest)
        self._changes += int(np.count_nonzero(steps))
        self._step = steps[-1]
        self._count += len(values)
        self.low = min(self.low, values.min())
        self.high = max(self.high, values.max())
        edges = np.r_[0, 1 + np.flatnonzero(steps[1:]), len(values)]

        def run(index: int) -> Run:
            first = edges[index]
            last = edges[index + 1] - 1
            span = (int(rows[0, first]), int(rows[1, last]))
            own = Run(int(last - first + 1), values[first], span, (beside[first], beside[last]))
            return self.last.then(own) if index == 0 and steps[0] == 0 else own

        candidates = (self.longest, run(0), run(int(np.diff(edges).argmax())))
        self.longest = max(candidates, key=lambda candidate: candidate.length)
        self.last = run(len(edges) - 2)

    @property
    def wavers(self) -> bool:
        """Whether the reading goes up and down, as a measured one does and a typed one does not."""
        return self._reversals >= _FEWEST_WAVERS

    def is_frozen(self, opposite: "Series | None" = None) -> bool:
        """Whether the reading stays exactly the same for a long time, although its sensor is noisy.

        The noise shows as steps up and down in turn: in the other cycles, or in the `opposite` extreme of the sensor.
        A few such steps are enough if the reading changes in nearly all of the other cycles.
        """
        if not self._count or self.longest.length < _FEWEST_FROZEN + 2 * np.log2(self._count):
            return False
        if opposite and opposite._is_noisier_than_rounding():
            return True
        others = self._count - self.longest.length
        is_noisy = self._reversals >= _NOISY_SHARE * others or self._changes >= _RESTLESS_SHARE * others
        return is_noisy and self._reversals >= _FEWEST_REVERSALS

    def _is_noisier_than_rounding(self) -> bool:
        is_often = self._reversals >= _NOISY_OPPOSITE_SHARE * self._count
        return bool(is_often and self._swing >= _ROUNDING_SWING * self._finest * self._count)

    def finding(self, channel: str, run: Run | None = None) -> Finding:
        """The finding about a run, by default the longest, for a caller that has found it to be a fault."""
        run = run or self.longest
        is_extreme = run.value in (self.low, self.high)
        fault, title = ("clipped", "Clipped channel") if is_extreme else ("stuck", "Stuck channel")
        observation = f"The reading stays at exactly {run.value:.6g} for {run.length:,} logged cycles."
        remedy = "Check the sensor, its range and its lead, and repeat the test."
        return Finding(fault, title, "record", channel, [run.rows], observation, remedy)
