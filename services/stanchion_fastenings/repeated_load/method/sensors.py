"""Follows the readings of a log through its cycles: the displacements, the temperature and their faults.

The thresholds are Stanchion's own.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from stanchion.evidence import Finding
from stanchion.evidence.findings import CHECK_SENSOR
from stanchion.results import Array
from stanchion.tables import Columns
from stanchion.working import SOLVED, Working
from stanchion_fastenings.common.request.columns import TEMPERATURE
from stanchion_fastenings.repeated_load.method.blocks import ROW
from stanchion_fastenings.repeated_load.method.cycles import Cycles
from stanchion_fastenings.repeated_load.request import CLAUSE

COLDEST_C = 5.0
BEDDED_IN = (900, 1000)
"""The cycles in which the first displacements are read, after TB/T 3396.4-2015."""

_MOST_SPANS = 100
_FEWEST_FROZEN = 20
_FEWEST_REVERSALS = 8
_FEWEST_WAVERS = 3
_NOISY_SHARE = 0.4
_NOISY_OPPOSITE_SHARE = 0.25
_ROUNDING_SWING = 0.7
"""Flicker between two steps of rounding swings by at most half a step in a cycle, on average."""

_RESTLESS_SHARE = 0.85

# The displacements.
_READINGS = ("largest value", "least value", "value at peak force")
_CYCLE_KEYS = ("start_first_cycle", "start_last_cycle", "end_first_cycle", "end_last_cycle")
_KEYS = ("dynamic_start_mm", "dynamic_end_mm", "residual_mm", *_CYCLE_KEYS)
_ENDS = 10
_WINDOW = 5
_LEAST_RANGE_MM = 0.02
_LEAST_SHARE_OF_OTHERS = 0.02
_LEAST_SHARE_OF_START = 0.1
_LARGEST_MM = 25.0
_SPIKE_SHARE = 0.3
_SPIKE_MM = 0.05
_SEATING_CYCLES = 10
_STEP_MM = 0.5
_STEP_CYCLES = 1000
_SCATTERS = 4
_FEWEST_CLIPPED = 5
_CLIPPED_SHARE = 0.1
_CLIPPED_SHARE_WITHOUT_NOISE = 0.16
# A cycle is a column of an array with these rows. In a waveform, the value at peak force follows them.
_NUMBER = 0
_ROWS = slice(1, 3)
_HIGH = 3
_LOW = 4
_AT_PEAK = 5

# The temperature.
_BLANK_SHARE = 0.1
_SHORT_BLANK = 10
_LEAST_CHANGE_K = 0.05
_WARMING_CYCLES = 100_000
_FALL_K = 5.0
_FEWEST_STUCK = 5
_CHECK_THERMOMETER = "Check the sensor, its lead and the column's unit."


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

    def findings(
        self, fault: str, title: str, channel: str, observation: str, remedy: str = CHECK_SENSOR
    ) -> list[Finding]:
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
        return Finding(fault, title, "record", channel, [run.rows], observation)


class Mean(NamedTuple):
    """The mean over some logged cycles. `values` are the largest, the least and any value at peak force, in mm."""

    cycles: Array
    values: Array

    @property
    def range(self) -> float:
        """Peak to peak, in mm."""
        return float(self.values[0] - self.values[1])


class Movement:
    """Follows a channel through the cycles at load. A cycle with a spike enters neither the start nor the end."""

    def __init__(self, name: str) -> None:
        self._column = f"{name}_mm"
        self._waiting: Array | None = None
        self._judged = 0
        self._first: Array = np.empty((0, 0))
        self._bedded: Array = np.empty((0, 0))
        self._last: Array = np.empty((0, 0))
        self._count = 0
        self._flips: Array = np.empty(0)
        self._highs = Series()
        self._lows = Series()
        self._dead = Places()
        self._little = Places()
        self._noise = Places()
        self._spikes = Places()
        self._steps = Places()
        self._too_large = Places()

    def add(self, number: Array, rows: Array, values: Array, widest: Array) -> None:
        """Takes the next cycles at load. `widest` is the largest range that any channel has in each of them."""
        ranges = np.abs(values[0] - values[1])
        is_little = (ranges >= _LEAST_RANGE_MM) & (ranges < _LEAST_SHARE_OF_OTHERS * widest) & (widest <= _LARGEST_MM)
        self._little.add(rows[:, is_little])
        cycles = np.vstack([number, rows, values])
        if self._waiting is None:
            self._waiting = self._first = self._bedded = self._last = cycles[:, :0]
        self._waiting = np.hstack([self._waiting, cycles])
        count = self._waiting.shape[1]
        if count >= _WINDOW:
            # The last two wait for their later neighbours.
            self._judge(self._waiting, count - _WINDOW // 2)
            self._waiting = self._waiting[:, -_WINDOW:]
            self._judged = _WINDOW - _WINDOW // 2

    def finish(self) -> None:
        """Judges the cycles that still wait for neighbours."""
        if self._waiting is not None:
            self._judge(self._waiting, self._waiting.shape[1])

    @property
    def is_bedded_in(self) -> bool:
        """Whether the start is read in cycles 900 to 1000. The log must also have later cycles at load."""
        return bool(self._bedded.size and self._last[_NUMBER, -1] > BEDDED_IN[1])

    def ends(self) -> tuple[Mean, Mean] | None:
        """The start and the end, or None if no cycle is at load."""
        if not self._first.size:
            return None
        if not self.is_bedded_in:
            return _mean(self._first), _mean(self._last)
        return _mean(self._bedded), _mean(self._last[:, self._last[_NUMBER] > BEDDED_IN[1]])

    def findings(self) -> list[Finding]:
        """The faults of the channel."""
        column = self._column
        dead = f"The range of a cycle at load is under {_LEAST_RANGE_MM:g} mm, or under a tenth of the first range."
        noise = "The reading does not follow the force. It shows only noise."
        little = "The transducer has under 2 % of another one's travel."
        spike = "The readings of these cycles are far from those of their neighbours, so they were left out."
        step = f"The reading jumps by over {_STEP_MM:g} mm and stays there, which changes the residual displacement."
        large = f"The rail moves by over {_LARGEST_MM:g} mm, which no fastening allows."
        findings = [
            *self._dead.findings("dead", "Dead channel", column, dead),
            *self._noise.findings("dead", "Dead channel", column, noise),
            *self._little.findings("little_travel", "Transducer that hardly moves", column, little),
            *self._spikes.findings("spike", "Spike", column, spike),
            *self._steps.findings("drift", "Shifted zero", column, step, "Check whether the transducer slipped."),
            *self._too_large.findings("wrong_unit", "Implausible size", column, large, "Check the column's unit."),
        ]
        for series, opposite in () if self._dead.spans else ((self._highs, self._lows), (self._lows, self._highs)):
            runs = [run for run in (series.longest, series.last) if self._is_clipped(series, run, opposite)]
            if runs or series.is_frozen(opposite):
                findings.append(series.finding(column, *runs[:1]))
        return findings

    def _is_clipped(self, series: Series, run: Run, opposite: Series) -> bool:
        """One extreme rests at the end of the range, from the start or once it gets there, and the other closes in."""
        if run.length < _FEWEST_CLIPPED or run.value not in (series.low, series.high):
            return False
        first, last = np.abs(run.value - np.array(run.other))
        least = _CLIPPED_SHARE * first + _LEAST_RANGE_MM
        if series.high - series.low <= _LEAST_RANGE_MM:
            is_far = run.value != 0 and first - last > _CLIPPED_SHARE_WITHOUT_NOISE * first
            return bool(first - last > least and (opposite.wavers or is_far))
        is_outward = (run.value == series.high) == (run.value > run.other[0])
        return bool(is_outward and first - last > least)

    def _judge(self, kept: Array, end: int) -> None:
        is_spike = (_spikes(kept) | _shifted(kept))[self._judged : end]
        cycles = kept[:, self._judged : end]
        if is_spike.any():
            self._spikes.add(cycles[_ROWS, is_spike])
            cycles = cycles[:, ~is_spike]
        if not cycles.size:
            return
        self._first = np.hstack([self._first, cycles[:, : _ENDS - self._first.shape[1]]])
        self._check_sizes(cycles)
        self._check_sequence(np.hstack([self._last[:, -1:], cycles]))
        self._highs.add(cycles[_HIGH], cycles[_ROWS], cycles[_LOW])
        self._lows.add(cycles[_LOW], cycles[_ROWS], cycles[_HIGH])
        is_bedded = (cycles[_NUMBER] >= BEDDED_IN[0]) & (cycles[_NUMBER] <= BEDDED_IN[1])
        self._bedded = np.hstack([self._bedded, cycles[:, is_bedded]])[:, -1000:]
        self._last = np.hstack([self._last, cycles[:, -_ENDS:]])[:, -_ENDS:]

    def _check_sizes(self, cycles: Array) -> None:
        ranges = np.abs(cycles[_HIGH] - cycles[_LOW])
        start = self._first[:, 0]
        least = max(_LEAST_RANGE_MM, _LEAST_SHARE_OF_START * min(abs(start[_HIGH] - start[_LOW]), _LARGEST_MM))
        self._dead.add(cycles[_ROWS, ranges < least])
        is_too_large = (ranges > _LARGEST_MM) | (np.abs(cycles[_HIGH] - start[_HIGH]) > _LARGEST_MM)
        self._too_large.add(cycles[_ROWS, is_too_large])

    def _check_sequence(self, cycles: Array) -> None:
        """Compares each cycle but the first with the one before it."""
        later = cycles[:, 1:]
        high_step, low_step = np.abs(np.diff(cycles[[_HIGH, _LOW]]))
        is_near = (np.diff(cycles[_NUMBER]) <= _STEP_CYCLES) & (cycles[_NUMBER, :-1] >= BEDDED_IN[0])
        self._steps.add(later[_ROWS, is_near & (np.minimum(high_step, low_step) > _STEP_MM)])
        if len(cycles) > _AT_PEAK:
            # A live channel is at the same end of its range at every peak of the force. Noise changes ends at random.
            is_high = 2 * cycles[_AT_PEAK] > cycles[_HIGH] + cycles[_LOW]
            new = np.flatnonzero(is_high[1:] != is_high[:-1])
            flips = np.r_[np.full(2 - len(self._flips), -np.inf), self._flips, self._count + new]
            self._noise.add(later[_ROWS][:, new[flips[2:] - flips[:-2] <= _ENDS]])
            self._flips = flips[-2:]
        self._count += later.shape[1]


def _mean(cycles: Array) -> Mean:
    return Mean(cycles[_NUMBER], np.ascontiguousarray(cycles[_HIGH:]).mean(axis=1))


def _shifted(cycles: Array) -> NDArray[np.bool_]:
    """Marks the cycles whose two extremes both lie far off the nearest five, once the rail has bedded in."""
    middles = (cycles[_HIGH] + cycles[_LOW]) / 2
    if len(middles) < _WINDOW or np.abs(np.diff(middles)).max() < _STEP_MM / 2:
        return np.zeros(len(middles), bool)
    windows = sliding_window_view(middles, _WINDOW)
    medians = np.median(windows, axis=1)
    scatter = np.median(np.abs(windows - medians[:, None]), axis=1)
    usual = np.pad(medians, _WINDOW // 2, "edge")
    allowed = np.pad(_STEP_MM + _SCATTERS * scatter, _WINDOW // 2, "edge")
    return np.asarray((np.abs(middles - usual) > allowed) & (cycles[_NUMBER] > BEDDED_IN[1]))


def _spikes(cycles: Array) -> NDArray[np.bool_]:
    """Marks the cycles whose range is far from the median of the nearest five. The first cycles seat the rail."""
    ranges = np.abs(cycles[_HIGH] - cycles[_LOW])
    count = len(ranges)
    if count < _WINDOW or np.ptp(ranges) < _SPIKE_MM + _SPIKE_SHARE * ranges.min():
        return np.zeros(count, bool)
    usual = np.pad(np.median(sliding_window_view(ranges, _WINDOW), axis=1), _WINDOW // 2, "edge")
    share = np.where((cycles[_NUMBER] <= _SEATING_CYCLES) & (ranges > usual), 1.0, _SPIKE_SHARE)
    return np.asarray(np.abs(ranges - usual) > _SPIKE_MM + share * usual)


def residual_row(start: Mean, end: Mean) -> int:
    """The index of the value that gives the residual: that at peak force, or in a trend log the one that moved more."""
    return 2 if len(start.values) == 3 else int(np.abs(end.values - start.values).argmax())


def displacements(name: str, movement: Movement, working: Working) -> dict[str, float | None]:
    """A channel's dynamic and residual displacements in mm, EN 13146-4. The residual has the channel's own sign."""
    if (ends := movement.ends()) is None:
        return dict.fromkeys(_KEYS)
    start, end = ends
    row = residual_row(start, end)
    channel = name.replace("_", " ").capitalize()
    clause = "TB/T 3396.4-2015" if movement.is_bedded_in else CLAUSE
    for symbol, mean, source in (("d_start", start, clause), ("d_end", end, CLAUSE)):
        title = f"{channel}: {_READINGS[row]} in cycles {mean.cycles[0]:,.0f} to {mean.cycles[-1]:,.0f}"
        working.step(symbol, title, SOLVED, mean.values[row], "mm", source)
    values = (
        working.step("dd_start", "Peak to peak at the start", SOLVED, start.range, "mm", clause),
        working.step("dd_end", "Peak to peak at the end", SOLVED, end.range, "mm", CLAUSE),
        working.compute("d_res", "Residual displacement", "d_end - d_start", "mm", CLAUSE),
        *(int(number) for mean in ends for number in mean.cycles[[0, -1]]),
    )
    return dict(zip(_KEYS, values, strict=True))


class Temperature:
    """Follows the temperature of the pad. `hottest` is its highest reading in any row, in °C."""

    def __init__(self) -> None:
        self.hottest: float | None = None
        self._cold = Places()
        self._series = Series()
        self._last_read = 0.0
        self._row_after_read = 0
        self._blank = 0.0
        self._blank_rows = (0, 0)
        self._span = (np.nan, 0.0)
        self._last_row = 0
        self._last_value = np.nan

    def add_rows(self, block: Columns) -> None:
        """Takes the next rows, also those that belong to no whole cycle."""
        values = block[TEMPERATURE.name]
        hottest = np.fmax.reduce(values)
        if not np.isnan(hottest):
            self.hottest = float(hottest if self.hottest is None else max(hottest, self.hottest))
        cold = block[ROW][values < COLDEST_C]
        self._cold.add(np.array([cold, cold]))

    def add(self, logged: Cycles, values: Array) -> None:
        """Takes the next cycles and their temperatures. A blank runs from a reading to the last cycle without one."""
        if np.isnan(self._span[0]):
            self._last_read = logged.number[0]
        self._span = (np.fmin(self._span[0], logged.number[0]), logged.number[-1])
        self._last_row = int(logged.rows[1, -1])
        has_reading = ~np.isnan(values)
        readings = np.r_[self._last_value, values[has_reading]]
        self._series.add(readings[1:], logged.rows[:, has_reading], other=np.diff(readings))
        self._last_value = readings[-1]
        last_read = np.maximum.accumulate(np.where(has_reading, logged.number, self._last_read))
        row_after_read = np.maximum.accumulate(np.where(has_reading, logged.rows[1] + 1, self._row_after_read))
        blanks = logged.number - last_read
        widest = blanks.argmax()
        if blanks[widest] > self._blank:
            self._blank = blanks[widest]
            self._blank_rows = (int(row_after_read[widest]), int(logged.rows[1, widest]))
        self._last_read = last_read[-1]
        self._row_after_read = int(row_after_read[-1])

    def findings(self) -> list[Finding]:
        """The faults of the channel."""
        name = TEMPERATURE.name
        cold = f"The reading is under {COLDEST_C:g} °C, which is too cold for a pad in a laboratory."
        findings = self._cold.findings("lead_off", "Implausibly cold pad", name, cold, _CHECK_THERMOMETER)
        cycles = self._span[1] - self._span[0]
        if self._blank > max(_SHORT_BLANK, _BLANK_SHARE * cycles):
            observation = f"There is no reading for {self._blank:,.0f} cycles, so the limit may have been exceeded."
            title = "Channel that is mostly blank"
            remedy = "Log the temperature throughout the test."
            findings.append(Finding("mostly_blank", title, "record", name, [self._blank_rows], observation, remedy))
        elif cycles >= _WARMING_CYCLES and self._series.high - self._series.low < _LEAST_CHANGE_K:
            observation = f"The reading does not change in {cycles:,.0f} cycles, although a loaded pad warms up."
            remedy = f"{_CHECK_THERMOMETER} If the value was typed in, accept this finding and say how it was measured."
            findings.append(Finding("dead", "Dead channel", "record", name, [(0, self._last_row)], observation, remedy))
        elif self._series.is_frozen() or self._falls_and_stays():
            findings.append(self._series.finding(name))
        return findings

    def _falls_and_stays(self) -> bool:
        """An open thermocouple may read its amplifier's own temperature from then on. A pad would warm up again."""
        run = self._series.longest
        step_into_it = run.other[0]
        is_long = run.length >= _FEWEST_STUCK and run.rows[1] - run.rows[0] > _BLANK_SHARE * self._last_row
        return bool(is_long and step_into_it < -_FALL_K)
