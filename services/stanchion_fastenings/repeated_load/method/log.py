"""Reads a repeated-load log once, and keeps what the result needs as its cycles stream past."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from stanchion.calculation import Progress
from stanchion.evidence import Finding
from stanchion.results import Array
from stanchion.schema import Data, Loaded
from stanchion.tables import Columns, Table
from stanchion.working import SOLVED, Working
from stanchion_fastenings.common.method.assessment import Recalled
from stanchion_fastenings.common.request.columns import TEMPERATURE
from stanchion_fastenings.repeated_load.method import blocks, cycles
from stanchion_fastenings.repeated_load.method.blocks import Scaling
from stanchion_fastenings.repeated_load.method.count import Clock, Count, Load
from stanchion_fastenings.repeated_load.method.cycles import Cutting, Cycles, Survey
from stanchion_fastenings.repeated_load.method.sensors import Mean, Movement, Temperature
from stanchion_fastenings.repeated_load.request import CLAUSE, USUAL_TOLERANCE

_TREND_ROWS = 2000
_GROUPS = 500
_MOST_HEAD_BLOCKS = 10
_MOVEMENT_KEYS = ("dynamic_start_mm", "dynamic_end_mm", "residual_mm")
_CYCLE_KEYS = ("start_first_cycle", "start_last_cycle", "end_first_cycle", "end_last_cycle")


class _Thinned:
    """Keeps every n-th row of a stream and its last, with n doubling so that they never exceed `most`."""

    def __init__(self, most: int) -> None:
        self._most = most - 1
        self._every = 1
        self._seen = 0
        self._parts: list[Array] = []
        self._last: Array | None = None

    def add(self, rows: Array) -> None:
        self._parts.append(rows[-self._seen % self._every :: self._every].copy())
        self._seen += len(rows)
        self._last = rows[-1:].copy()
        while sum(map(len, self._parts)) > self._most:
            self._parts = [np.concatenate(self._parts)[::2]]
            self._every *= 2

    def rows(self) -> Array | None:
        if self._last is None:
            return None
        return np.concatenate([*self._parts, self._last[: (self._seen - 1) % self._every]])


class Envelope:
    """The least and the largest of each series in groups of n cycles, with n doubling so that there are few groups."""

    def __init__(self) -> None:
        self._size = 1
        self._seen = 0
        self.bounds: list[Array] = []

    def add(self, series: Array) -> None:
        """A series is a row, and `bounds` then has the least and the largest in that shape."""
        count = series.shape[1]
        before = self.bounds or [series[:, :0]] * 2
        merged = 1
        while self._seen + count > _GROUPS * self._size:
            self._size *= 2
            merged *= 2
        held = before[0].shape[1]
        starts = np.r_[0:held:merged, held + -self._seen % self._size : held + count : self._size]
        self.bounds = [
            extreme.reduceat(np.hstack([bound, series]), starts, axis=1)
            for extreme, bound in zip((np.minimum, np.maximum), before, strict=True)
        ]
        self._seen += count


class Log:
    """All that is kept of a log. `row_findings` are the findings that its rows raise before they are cut into cycles.

    The `envelope` is of the cycle's number, its peak, its valley and whether it is at load, and then of the channels'
    ranges and of their own rows.
    """

    def __init__(self, data: Data, load: Load) -> None:
        self._data = data
        self._table: Table = data["record"].table
        self.load = load
        self.survey = Survey(self._table)
        self.count = Count(load, data["required_cycles"], USUAL_TOLERANCE)
        self.clock = Clock(data["frequency_range_Hz"])
        self.temperature = Temperature()
        self.movements = {name: Movement(name) for name in cycles.channel_names(self._table)}
        self.row_findings: list[Finding] = []
        self.trend = _Thinned(_TREND_ROWS)
        self.envelope = Envelope()

    @classmethod
    def of(cls, data: Data, load: Load, progress: Progress) -> "Log":
        """Reads the request's log.

        Its first rows nearly always show how it is to be cut into cycles. If they mislead, it is read a second time.
        """
        tally = cls(data, load)
        guess = tally._read(None, progress)
        cutting = tally._cutting()
        if not tally.survey.cuts_alike(guess, cutting):
            tally = cls(data, load)
            tally._read(cutting, lambda _: progress(1.0))
        return tally

    def _cutting(self) -> Cutting:
        return self.survey.cutting(self._data["gate"], self.load.least_swing)

    def _read(self, cutting: Cutting | None, progress: Progress) -> Cutting:
        blocks = self._blocks(progress)
        head = [next(blocks)]
        # A log may begin with a long rest, which shows neither the sign of the force nor its range.
        while len(head) < _MOST_HEAD_BLOCKS and self.survey.high - self.survey.low < self.load.least_swing:
            if (block := next(blocks, None)) is None:
                break
            head.append(block)
        cutting = cutting or self._cutting()
        for some in cycles.logged(self._table, chain(head, blocks), cutting):
            if len(some.number):
                self._add(some)
        self.clock.finish()
        self.count.finish(self.clock.frequency)
        for movement in self.movements.values():
            movement.finish()
        return cutting

    def _blocks(self, progress: Progress) -> Iterator[Columns]:
        swing = self.load.P_max - self.load.P_min
        scaling = Scaling(self._data["force_offset_kN"], self._data["rail_seats"], swing)
        for block in blocks.screened(self._table, scaling, self.row_findings, progress):
            self.survey.add(block)
            if TEMPERATURE.name in block:
                self.temperature.add_rows(block)
            yield block

    def _add(self, some: Cycles) -> None:
        is_loaded = self.count.add(some)
        ranges = [values[0] - values[1] for values in some.channels.values()]
        if ranges and is_loaded.any():
            loaded = slice(None) if is_loaded.all() else is_loaded
            widest = np.abs(ranges).max(axis=0)[loaded]
            for name, values in some.channels.items():
                self.movements[name].add(some.number[loaded], some.rows[:, loaded], values[:, loaded], widest)
        if some.time is not None:
            self.clock.add(some, some.time)
        if some.temperature is not None:
            self.temperature.add(some, some.temperature)
        self.trend.add(np.column_stack([some.number, some.peak, *ranges]))
        self.envelope.add(np.vstack([some.number, some.peak, some.valley, is_loaded, *ranges, *some.channels.values()]))


def load_of(data: Loaded, recalled: Recalled, working: Working) -> Load:
    P_max = recalled["P_max_kN"]
    P_min = recalled["P_min_kN"]
    share = data["load_tolerance"]
    working.section("Repeated load")
    working.given("P_max", "Largest force", P_max, "kN")
    working.given("P_min", "Least force", P_min, "kN")
    title = "Tolerance above and below both forces"
    return Load(P_max, P_min, working.step("dP", title, f"{share:.12g}*P_max", share * P_max, "kN", CLAUSE))


def residual_row(start: Mean, end: Mean) -> int:
    """The residual displacement is that at peak force. In a trend log it is that of the extreme that moved more."""
    return 2 if len(start.values) == 3 else int(np.abs(end.values - start.values).argmax())


def displacements(name: str, movement: Movement, working: Working) -> dict[str, float | None]:
    """The values of one channel. Channels are neither averaged nor negated."""
    if (ends := movement.ends()) is None:
        return dict.fromkeys((*_MOVEMENT_KEYS, *_CYCLE_KEYS))
    start, end = ends
    row = residual_row(start, end)
    reading = f"{name.replace('_', ' ').capitalize()}: {('largest value', 'least value', 'value at peak force')[row]}"
    at_start = f"cycles {start.cycles[0]:,.0f} to {start.cycles[-1]:,.0f}"
    at_end = f"cycles {end.cycles[0]:,.0f} to {end.cycles[-1]:,.0f}"
    clause = "TB/T 3396.4-2015" if movement.is_bedded_in else CLAUSE
    working.step("d_start", f"{reading} in {at_start}", SOLVED, start.values[row], "mm", clause)
    working.step("d_end", f"{reading} in {at_end}", SOLVED, end.values[row], "mm", CLAUSE)
    residual = end.values[row] - start.values[row]
    found = (
        working.step("dd_start", "Peak to peak at the start", SOLVED, start.range, "mm", clause),
        working.step("dd_end", "Peak to peak at the end", SOLVED, end.range, "mm", CLAUSE),
        working.step("d_res", "Residual displacement", "d_end - d_start", residual, "mm", CLAUSE),
    )
    used = (int(number) for mean in ends for number in mean.cycles[[0, -1]])
    return dict(zip((*_MOVEMENT_KEYS, *_CYCLE_KEYS), (*found, *used), strict=True))
