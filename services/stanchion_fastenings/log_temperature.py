"""The temperature channel of a log, and the findings about it. The thresholds are Stanchion's own."""

import numpy as np

from stanchion.evidence import Finding
from stanchion.results import Array
from stanchion.tables import Columns
from stanchion_fastenings.columns import TEMPERATURE
from stanchion_fastenings.cycles import Cycles
from stanchion_fastenings.log_faults import Places, Series
from stanchion_fastenings.log_rows import ROW

_COLDEST_C = 5.0
_BLANK_SHARE = 0.1
_SHORT_BLANK = 10
_LEAST_CHANGE_K = 0.05
_WARMING_CYCLES = 100_000
_FALL_K = 5.0
_FEWEST_STUCK = 5

_REMEDY = "Check the sensor, its lead and the column's unit."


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
        cold = block[ROW][values < _COLDEST_C]
        self._cold.add(np.array([cold, cold]))

    def add(self, some: Cycles, values: Array) -> None:
        """Takes the next cycles and their temperatures. A blank runs from a reading to the last cycle without one."""
        if np.isnan(self._span[0]):
            self._last_read = some.number[0]
        self._span = (np.fmin(self._span[0], some.number[0]), some.number[-1])
        self._last_row = int(some.rows[1, -1])
        has_reading = ~np.isnan(values)
        readings = np.r_[self._last_value, values[has_reading]]
        self._series.add(readings[1:], some.rows[:, has_reading], other=np.diff(readings))
        self._last_value = readings[-1]
        last_read = np.maximum.accumulate(np.where(has_reading, some.number, self._last_read))
        row_after_read = np.maximum.accumulate(np.where(has_reading, some.rows[1] + 1, self._row_after_read))
        blanks = some.number - last_read
        widest = blanks.argmax()
        if blanks[widest] > self._blank:
            self._blank = blanks[widest]
            self._blank_rows = (int(row_after_read[widest]), int(some.rows[1, widest]))
        self._last_read = last_read[-1]
        self._row_after_read = int(row_after_read[-1])

    def findings(self) -> list[Finding]:
        """What is in doubt about the channel."""
        name = TEMPERATURE.name
        cold = f"The reading is under {_COLDEST_C:g} °C, which a pad in a laboratory is not."
        findings = self._cold.findings("lead_off", "Implausibly cold pad", name, cold, _REMEDY)
        cycles = self._span[1] - self._span[0]
        if self._blank > max(_SHORT_BLANK, _BLANK_SHARE * cycles):
            observation = f"There is no reading for {self._blank:,.0f} cycles, so the limit is not shown to be kept."
            title = "Channel that is mostly blank"
            remedy = "Log the temperature throughout the test."
            findings.append(Finding("mostly_blank", title, "record", name, [self._blank_rows], observation, remedy))
        elif cycles >= _WARMING_CYCLES and self._series.high - self._series.low < _LEAST_CHANGE_K:
            observation = f"The reading does not change in {cycles:,.0f} cycles, although a loaded pad warms up."
            remedy = f"{_REMEDY} If the value was typed in, accept this finding and say how it was measured."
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
