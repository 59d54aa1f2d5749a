"""The pulse that one strain gauge shows under one impact, and the faults that its record can have.

Strains are in µm/m. The thresholds are Stanchion's own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion import evidence
from stanchion.evidence import Channel, Finding
from stanchion.results import Array
from stanchion.tables import Columns
from stanchion_fastenings.common.method.records import with_positive_peak
from stanchion_fastenings.impact.request import GAUGES

CLEAR = 10
"""A clear impact has a peak of at least this many times the noise before it."""

_PLAUSIBLE_PEAKS = (10.0, 5000.0)
_MOST_SHIFT = 0.1
_MOST_PARTING = 0.15
_FEWEST_LOGGED = 10
_STRAINED = 0.2
_FEWEST_STRAINED = 5
_LEAST_HIDDEN_SPIKE = 0.03
_LEAST_IN_STEP = 0.5
_REPEAT = "Check the gauge and its lead, and repeat the impact."


@dataclass(frozen=True)
class Pulse:
    """`strain` counts from the preload and has its peak positive. The `outliers` were taken out of it."""

    strain: Channel
    outliers: list[Finding]

    @cached_property
    def row(self) -> int:
        """The row of the peak."""
        return int(self.strain.values.argmax())

    @property
    def peak(self) -> float:
        """The largest change of the strain from the preload."""
        return abs(float(self.strain.values[self.row]))

    @property
    def is_clear(self) -> bool:
        """Whether the peak stands out from the scatter and the trend of the rows that show the preload."""
        values = self.strain.values
        # One row cannot show whether the sleeper was still at rest.
        first = values[:2] if _FEWEST_LOGGED <= len(values) < 40 else _preload(values)
        half = (len(first) + 1) // 2
        trend = abs(first[-half:].mean() - first[:half].mean())
        return bool(self.peak >= CLEAR * max(first.std(), trend))

    @property
    def end_level(self) -> float:
        """The mean strain in the last quarter of the rows, as a share of the peak."""
        values = self.strain.values
        return float(values[3 * len(values) // 4 :].mean()) / self.peak

    @cached_property
    def dead(self) -> list[Finding]:
        """The finding about a gauge that is constant or shows only noise, if it is such a one."""
        return evidence.dead(self.strain, least=1e-9)

    @cached_property
    def shift(self) -> float:
        """How far the strain stays from the preload in the later half of the rows after the peak.

        It is 0 if the strain reaches or crosses the preload there, as it does while the sleeper still rings.
        """
        values = self.strain.values
        tail = values[(self.row + len(values)) // 2 :]
        return float(np.clip(0, tail.min(), tail.max()))

    def finding_of_drift(self) -> Finding:
        """The finding about a strain that does not return to its preload."""
        count = len(self.strain.values)
        return self.strain.finding(
            "drift",
            "Drift",
            [((self.row + count) // 2, count - 1)],
            f"After the impact, the strain stays {abs(self.shift):.3g} µm/m away from its first readings.",
            "The record must start and end at the preload. Check the trigger and the gauge's zero.",
        )


def read(columns: Columns, record: str) -> dict[str, Pulse]:
    """The pulse of each gauge. `record` names the impact in the findings, such as `test_2`."""
    pulses = {}
    for gauge, column in GAUGES.items():
        strain, outliers = evidence.screened(Channel(column.name, columns[column.name], record))
        from_preload = strain.values - np.median(_preload(strain.values))
        pulses[gauge] = Pulse(strain.with_values(with_positive_peak(from_preload)), outliers)
    top = pulses["top"]
    bottom = pulses["bottom"]
    return {"top": _without_hidden_spike(top, bottom), "bottom": _without_hidden_spike(bottom, top)}


def findings(pulses: dict[str, Pulse]) -> list[Finding]:
    """What is wrong with the record of one impact, which has these pulses."""
    top = pulses["top"]
    bottom = pulses["bottom"]
    return [*_of_gauge(top, bottom), *_of_gauge(bottom, top), *_same_gauge(top, bottom)]


def _preload(strain: Array) -> Array:
    """The first twentieth of the rows shows it."""
    return strain[: max(1, len(strain) // 20)]


def _without_hidden_spike(pulse: Pulse, other: Pulse) -> Pulse:
    """A steep pulse of few rows hides a spike on its peak. It shows once the other gauge's pulse is taken off."""
    own = pulse.strain.values
    theirs = other.strain.values
    is_strained = theirs > _STRAINED * other.peak
    if np.count_nonzero(is_strained) < _FEWEST_STRAINED or pulse.dead or other.dead:
        return pulse
    expected = np.median(own[is_strained] / theirs[is_strained]) * theirs
    near = slice(max(pulse.row - 2, 0), pulse.row + 3)
    if _roughness(own[near]) <= _roughness(expected[near]):
        return pulse
    rest = own - expected
    natural = (rest < 0) | (np.abs(np.arange(len(own)) - pulse.row) > 1)
    least = _LEAST_HIDDEN_SPIKE * pulse.peak
    smooth, spikes = evidence.without_spikes(pulse.strain.with_values(rest), least=least, natural=natural)
    if not spikes:
        return pulse
    return Pulse(pulse.strain.with_values(own - (rest - smooth.values)), pulse.outliers + spikes)


def _roughness(strain: Array) -> float:
    return float(np.abs(np.diff(strain, 2)).sum())


def _of_gauge(pulse: Pulse, other: Pulse) -> list[Finding]:
    strain = pulse.strain
    if pulse.dead or not pulse.peak:
        return pulse.outliers + pulse.dead
    low, high = _PLAUSIBLE_PEAKS
    found = pulse.outliers + evidence.wrong_unit(strain, "The peak", pulse.peak, "µm/m", low=low, high=high)
    # Both gauges may clip at once, so the other one cannot be relied on to go on moving.
    found += evidence.clipped(strain, sides=(1,))
    is_other_live = other.peak > 0 and not other.dead
    if is_other_live:
        found += evidence.clipped(strain, [other.strain.values], sides=(1,))
        found += _out_of_step(pulse, other)
    if cut := evidence.cut_off(strain):
        return found + cut
    if abs(pulse.shift) > _MOST_SHIFT * pulse.peak:
        return [*found, pulse.finding_of_drift()]
    return found + _parting(pulse, other) if is_other_live else found


def _parting(pulse: Pulse, other: Pulse) -> list[Finding]:
    """While the sleeper rings, a drift shows only against the other gauge, which rings with it."""
    distance = abs(pulse.end_level - other.end_level)
    if distance <= _MOST_PARTING or abs(pulse.end_level) < abs(other.end_level):
        return []
    count = len(pulse.strain.values)
    observation = (
        f"At the end of the record, the gauge is {100 * distance:.0f} % of its peak away from the other gauge."
    )
    return [pulse.strain.finding("drift", "Drift", [(3 * count // 4, count - 1)], observation, _REPEAT)]


def _out_of_step(pulse: Pulse, other: Pulse) -> list[Finding]:
    """Both gauges are on one section of the sleeper, so they strain together."""
    strain = abs(pulse.strain.values[other.row])
    if strain >= _LEAST_IN_STEP * pulse.peak:
        return []
    observation = (
        f"The gauge shows only {100 * strain / pulse.peak:.0f} % of its peak when the other gauge has its peak."
    )
    return [pulse.strain.finding("out_of_step", "Gauges out of step", [(other.row, other.row)], observation, _REPEAT)]


def _same_gauge(top: Pulse, bottom: Pulse) -> list[Finding]:
    """Two gauges never have the same noise."""
    steps = np.diff(_preload(top.strain.values))
    has_noise = (steps > 0).any() and (steps < 0).any()
    if not (has_noise and np.array_equal(top.strain.values, bottom.strain.values)):
        return []
    observation = f"The readings are the same as those of {top.strain.name}."
    remedy = "Give each gauge's own column."
    return [bottom.strain.finding("used_twice", "Readings that are used twice", None, observation, remedy)]
