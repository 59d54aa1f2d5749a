"""The voltage and the current of one spraying: where the supply is on, where a short pulls it down, and their faults.

Voltages are in V and currents in mA, so their ratio is in kΩ. The thresholds are Stanchion's own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stanchion import evidence
from stanchion.evidence import Channel, Finding
from stanchion.results import Array
from stanchion.tables import Columns
from stanchion_fastenings.common.method.records import with_positive_peak
from stanchion_fastenings.common.request.columns import CURRENT, VOLTAGE

Mask = NDArray[np.bool_]

_PLAUSIBLE_VOLTAGES = (5.0, 100.0)
_STEADY = 0.05
_MOST_DRIFT = 0.1
_LEAST_SAG_MA = 0.05
_LEAST_SHORT_MA = 1.0
_SHORT_SHARE = 0.9
_DRY_SHARE = 0.1
_MOST_OFFSET = 0.01
_NOTICEABLE = 0.002
_NOISES = 5
_ZERO_AMMETER = "Zero the ammeter, and repeat the spraying."


@dataclass(frozen=True)
class Supply:
    """The voltage is positive, and so is the current's largest excursion. The `outliers` were taken out of both."""

    voltage: Channel
    current: Channel
    outliers: list[Finding]

    @cached_property
    def has_voltage(self) -> Mask:
        """The rows with at least half the largest voltage."""
        voltage = self.voltage.values
        return np.asarray((voltage >= voltage.max() / 2) & (voltage > 0))

    @cached_property
    def is_on(self) -> Mask:
        """The rows with that voltage in which a current flows."""
        return np.asarray(self.has_voltage & (self._size > 1e-12))

    @cached_property
    def is_short(self) -> Mask:
        """The rows in which the voltage is down, although the current is about as large as ever, or larger."""
        return self._is_down_with(max(_LEAST_SHORT_MA, _SHORT_SHARE * self._largest_on))

    @cached_property
    def is_sag(self) -> Mask:
        """The other rows in which the voltage is down while a current flows. A supply that is off drives none."""
        return self._is_down_with(max(_LEAST_SAG_MA, self._largest_on / 4)) & ~self.is_short

    def resistances(self, rows: Mask) -> Array:
        """The voltage over the current in these rows, and NaN in the others."""
        found = np.full(len(rows), np.nan)
        np.divide(self.voltage.values, self._size, out=found, where=rows)
        return found

    def findings(self, required_kOhm: float) -> list[Finding]:
        """The faults of the two channels. The required resistance sets the offset that the ammeter may have."""
        largest = float(self.voltage.values.max())
        low, high = _PLAUSIBLE_VOLTAGES
        found = self.outliers + evidence.wrong_unit(self.voltage, "The supply", largest, "V", low=low, high=high)
        # A dry fastening passes so little current that the noise changes its sign.
        is_wet = self.has_voltage & (self._size > _DRY_SHARE * self._largest_on)
        if open_lead := evidence.lead_off(self.current.with_values(self.current.values * is_wet)):
            return found + open_lead
        if dead := evidence.dead(self.current):
            return found + dead
        if not self.is_short.any():
            found += evidence.clipped(self.current, sides=(1,))
        offset = self._offset(_MOST_OFFSET * largest / required_kOhm)
        return found + self._drift(largest) + self._voltage_offset(2, _STEADY) + offset

    def zero_errors(self) -> tuple[list[Finding], float]:
        """What the meters read while the supply is off, and the share of the least resistance that this explains.

        A voltage above 0 and a current below 0 both raise the resistance.
        """
        if not self._is_off.any() or not self._largest_on:
            return [], 0.0
        found = self._voltage_offset(1, _NOTICEABLE)
        voltage_share = np.median(self.voltage.values[self._is_off]) / self.voltage.values.max() if found else 0.0
        current_share = max(-float(np.median(self.current.values[self._is_off])) / self._largest_on, 0.0)
        if current_share > _NOTICEABLE:
            found += evidence.offset(self.current, evidence.spans_of(self._is_off), 0.0, _ZERO_AMMETER)
        return found, float(1 - (1 - voltage_share) / (1 + current_share)) if found else 0.0

    def _voltage_offset(self, fewest: int, share: float) -> list[Finding]:
        """A steady voltage in at least `fewest` rows that drives no current is the voltmeter's zero.

        It raises every resistance. A single such row may also be a supply that is being switched on.
        """
        largest = self.voltage.values.max()
        readings = self.voltage.values[self._is_off]
        if len(readings) < fewest or np.ptp(readings) > _STEADY * largest:
            return []
        remedy = "Zero the voltmeter, and repeat the spraying."
        return evidence.offset(self.voltage, evidence.spans_of(self._is_off), share * largest, remedy)

    @cached_property
    def _is_off(self) -> Mask:
        return np.asarray(~self.has_voltage & (self._size <= _DRY_SHARE * self._largest_on))

    @cached_property
    def _size(self) -> Array:
        return np.abs(self.current.values)

    @cached_property
    def _largest_on(self) -> float:
        return float(self._size.max(where=self.is_on, initial=0))

    def _is_down_with(self, least_current: float) -> Mask:
        return np.asarray(~self.has_voltage & (self._size > least_current))

    def _drift(self, largest: float) -> list[Finding]:
        """Compares the voltage in the first and the last tenth of the rows that have one."""
        rows = np.flatnonzero(self.has_voltage)
        count = len(rows) // 10
        if count < 3:
            return []
        first = float(np.median(self.voltage.values[rows[:count]]))
        last = float(np.median(self.voltage.values[rows[-count:]]))
        # A wet fastening may pull a weak supply down, but it cannot raise it.
        if last - first <= _MOST_DRIFT * largest:
            return []
        observation = f"The voltage rises from {first:.3g} to {last:.3g} V during the test."
        remedy = "Check the supply and the voltmeter's zero, and repeat the spraying."
        return [self.voltage.finding("drift", "Drift", None, observation, remedy)]

    def _offset(self, allowed: float) -> list[Finding]:
        """An r.m.s. current is never negative. If it reads so, the ammeter also reads too little at the minimum."""
        allowed = max(allowed, _NOISES * evidence.noise(self.current.values))
        rests = evidence.spans_of(self.current.values < -allowed)
        return evidence.offset(self.current, rests, allowed, _ZERO_AMMETER)


def is_flicker(readings: Array, smooth: Array) -> Mask:
    """The rows in which a current or a conductance, with and without its spikes, is under half of its largest.

    Drops of water make and break paths while the fastening wets and dries. That cannot set the least resistance.
    """
    return np.asarray(np.maximum(readings, smooth) < smooth.max() / 2)


def read(columns: Columns, record: str) -> Supply:
    """Reads both meters without their markers and spikes. `record` names the spraying in the findings.

    A row in which the voltage dips and the current jumps with it is a short or a switching, and no spike.
    """
    voltage, voltage_markers = evidence.without_markers(Channel(VOLTAGE.name, columns[VOLTAGE.name], record))
    current, current_markers = evidence.without_markers(Channel(CURRENT.name, columns[CURRENT.name], record))
    smoothed, current_spikes = evidence.without_spikes(current)
    smooth = smoothed.values
    size = np.abs(current.values)
    is_event = (smooth != current.values) | (size <= np.abs(smooth).max() / 4)

    usual = float(np.median(np.abs(voltage.values)))
    natural = is_event & (np.abs(voltage.values) <= usual)
    voltage, voltage_spikes = evidence.without_spikes(voltage, least=_STEADY * usual, natural=natural)
    volts = np.abs(voltage.values)
    if current_spikes:
        natural = (volts < (1 - _STEADY) * usual) | is_flicker(size, np.abs(smooth))
        current, current_spikes = evidence.without_spikes(current, natural=natural)

    # Where the polarity of the supply is reversed, that of the current is too.
    is_reversed = with_positive_peak(voltage.values) < -volts.max() / 2
    forwards = with_positive_peak(np.where(is_reversed, -current.values, current.values))
    outliers = voltage_markers + current_markers + voltage_spikes + current_spikes
    return Supply(voltage.with_values(volts), current.with_values(forwards), outliers)
