"""Reads a repeated-load log once, and keeps what the result needs as its cycles stream past."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from stanchion.calculation import Progress
from stanchion.evidence import Finding
from stanchion.results import Array
from stanchion.schema import Data
from stanchion.tables import Columns, Table
from stanchion_fastenings.common.request.columns import TEMPERATURE
from stanchion_fastenings.repeated_load.method import blocks, cycles
from stanchion_fastenings.repeated_load.method.blocks import Scaling
from stanchion_fastenings.repeated_load.method.counting import Clock, Count, Load
from stanchion_fastenings.repeated_load.method.cycles import Cutting, Cycles, Survey
from stanchion_fastenings.repeated_load.method.sensors import Movement, Temperature

_TREND_ROWS = 2000
_GROUPS = 500
_MOST_HEAD_BLOCKS = 10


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
        """Takes an array with a row for each series. `bounds` then holds the least and the largest values likewise."""
        count = series.shape[1]
        before = self.bounds or [series[:, :0]] * 2
        merged = 1
        while self._seen + count > _GROUPS * self._size:
            self._size *= 2
            merged *= 2
        kept = before[0].shape[1]
        starts = np.r_[0:kept:merged, kept + -self._seen % self._size : kept + count : self._size]
        self.bounds = [
            extreme.reduceat(np.hstack([bound, series]), starts, axis=1)
            for extreme, bound in zip((np.minimum, np.maximum), before, strict=True)
        ]
        self._seen += count


class Log:
    """All that is kept of a log. Its rows raise the `row_findings` before they are cut into cycles.

    The series of the `envelope` are the cycle's number, its peak, its valley and whether it is at load. The ranges of
    the channels follow them, and then the channels' own values.
    """

    def __init__(self, data: Data, load: Load) -> None:
        self._data = data
        self.table: Table = data["record"].table
        self.load = load
        self.survey = Survey(self.table)
        self.count = Count(load, data["required_cycles"])
        self.clock = Clock(data["frequency_range_Hz"])
        self.temperature = Temperature()
        self.movements = {name: Movement(name) for name in cycles.channel_names(self.table)}
        self.row_findings: list[Finding] = []
        self.trend = _Thinned(_TREND_ROWS)
        self.envelope = Envelope()

    @classmethod
    def of(cls, data: Data, load: Load, progress: Progress) -> "Log":
        """Reads the request's log.

        Its first rows nearly always show how it is to be cut into cycles. If they mislead, it is read a second time.
        """
        log = cls(data, load)
        guess = log._read(None, progress)
        cutting = log._cutting()
        if not log.survey.cuts_alike(guess, cutting):
            log = cls(data, load)
            log._read(cutting, lambda _: progress(1.0))
        return log

    def _cutting(self) -> Cutting:
        return self.survey.cutting(self._data["gate"], self.load.least_swing)

    def _read(self, cutting: Cutting | None, progress: Progress) -> Cutting:
        rest = self._blocks(progress)
        head = [next(rest)]
        # A log may begin with a long rest, which shows neither the sign of the force nor its range.
        while len(head) < _MOST_HEAD_BLOCKS and self.survey.high - self.survey.low < self.load.least_swing:
            if (block := next(rest, None)) is None:
                break
            head.append(block)
        cutting = cutting or self._cutting()
        for logged in cycles.logged(self.table, chain(head, rest), cutting):
            if len(logged.number):
                self._add(logged)
        self.clock.finish()
        self.count.finish(self.clock.frequency)
        for movement in self.movements.values():
            movement.finish()
        return cutting

    def _blocks(self, progress: Progress) -> Iterator[Columns]:
        swing = self.load.P_max - self.load.P_min
        scaling = Scaling(self._data["force_offset_kN"], self._data["rail_seats"], swing)
        for block in blocks.screened(self.table, scaling, self.row_findings, progress):
            self.survey.add(block)
            if TEMPERATURE.name in block:
                self.temperature.add_rows(block)
            yield block

    def _add(self, logged: Cycles) -> None:
        is_loaded = self.count.add(logged)
        ranges = [values[0] - values[1] for values in logged.channels.values()]
        if ranges and is_loaded.any():
            loaded = slice(None) if is_loaded.all() else is_loaded
            widest = np.abs(ranges).max(axis=0)[loaded]
            for name, values in logged.channels.items():
                self.movements[name].add(logged.number[loaded], logged.rows[:, loaded], values[:, loaded], widest)
        if logged.time is not None:
            self.clock.add(logged, logged.time)
        if logged.temperature is not None:
            self.temperature.add(logged, logged.temperature)
        self.trend.add(np.column_stack([logged.number, logged.peak, *ranges]))
        self.envelope.add(
            np.vstack([logged.number, logged.peak, logged.valley, is_loaded, *ranges, *logged.channels.values()])
        )
