"""Faults of a whole channel: a dead sensor, an open lead, an offset, a wrong unit, or a record that is cut off."""

import math
from collections.abc import Sequence

import numpy as np

from stanchion.evidence.findings import Channel, Finding, Span, as_spans, extremes_in, runs_of
from stanchion.evidence.scatter import noise
from stanchion.results import Array
from stanchion.tables import Table

_SMALL_SHARE = 0.25
_WHOLE_RECORD = "Export the whole record, or repeat the test."
_NOISES = 1.5
_LEAST_CORRELATION = 0.5
_FEWEST_ROWS = 12
_MOST_ROWS = 20_000
_LONG_ROWS = 30
_LONG_SPAN = 12
_SHORT_SPAN = 5
_FEWEST_STUCK = 4
_MOST_REVERSALS = 0.1


def dead(
    channel: Channel, load: Array | None = None, *, least: float = 0.0, stuck: float | None = 0.5
) -> list[Finding]:
    """Finds a channel that is constant or only noise, or that sticks while the `load` moves.

    A channel whose whole range is at most `least`, in its own unit, counts as constant. It sticks if it keeps one
    reading while the load moves by the share `stuck` of its range. Give None if a sound channel may do so.
    """
    values = channel.values
    if len(values) < 2 or (load is not None and np.ptp(load) == 0):
        return []
    if np.ptp(values) <= least:
        observation = "The reading is constant, or nearly so, throughout the test."
        return [channel.finding("dead", "Dead channel", None, observation)]
    if _is_noise(values, load):
        return [channel.finding("dead", "Dead channel", None, "The reading shows only noise.")]
    rows = [] if load is None or stuck is None else _stuck(values, load, stuck)
    if rows:
        observation = "The reading stays the same while the load moves by much of its range."
        return [channel.finding("stuck", "Stuck channel", rows, observation)]
    return []


def left_out(table: Table, record: str = "record") -> list[Finding]:
    """The findings about transducers that the reader left out of a table because they never change."""
    observation = "The reading never changes, so the result rests on the other transducers alone."
    remedy = "Repair the transducer and repeat the test. If it was not in use, list those that count in the map."
    return [Finding("dead", "Dead channel", record, header, [], observation, remedy) for header in table.dead_channels]


def lead_off(channel: Channel) -> list[Finding]:
    """Finds a reading that should keep one sign, such as an r.m.s. current, but changes it in over 10 % of its rows."""
    signs = np.sign(channel.values[channel.values != 0])
    reversals = np.count_nonzero(signs[1:] != signs[:-1])
    if reversals < 3 or reversals <= _MOST_REVERSALS * len(signs):
        return []
    observation = f"The reading changes its sign {reversals:,} times, as it does when a lead is off."
    return [channel.finding("lead_off", "Open lead", None, observation)]


def little_travel(channels: Sequence[Channel], strokes: Sequence[Span], *, least: float = 0.0) -> list[Finding]:
    """Finds a transducer that hardly moves over one of the `strokes`, which are the loadings that the result uses.

    Its travel is too little if it is under `least`, or under a quarter of the mean travel of the others.
    """
    if not len(strokes):
        return []
    rows = np.array(strokes)
    travels = np.abs([channel.values[rows[:, 1]] - channel.values[rows[:, 0]] for channel in channels])
    findings = []
    for channel, travel in zip(channels, travels, strict=True):
        of_others = (travels.sum(axis=0) - travel) / max(len(channels) - 1, 1)
        is_little = (travel < least) | (travel < _SMALL_SHARE * of_others)
        if is_little.any():
            first = is_little.argmax()
            observation = f"The transducer moves by only {travel[first]:.2g} under the load"
            observation += f", while the others move by {of_others[first]:.2g}." if len(channels) > 1 else "."
            spans = as_spans(rows[is_little])
            findings.append(channel.finding("little_travel", "Transducer that hardly moves", spans, observation))
    return findings


def offset(channel: Channel, rests: Sequence[Span], allowed: float, remedy: str) -> list[Finding]:
    """Finds a reading that should be 0 in the `rests`, but whose size is over `allowed` in the channel's unit."""
    levels = [float(np.median(channel.values[first : last + 1])) for first, last in rests]
    largest = max(levels, key=abs, default=0.0)
    if abs(largest) <= allowed:
        return []
    rows = [rest for rest, level in zip(rests, levels, strict=True) if abs(level) > allowed]
    observation = f"The reading at rest is {largest:.3g}, not 0, which is enough to change the result."
    return [channel.finding("offset", "Zero offset", rows, observation, remedy)]


def wrong_unit(
    channel: Channel, what: str, value: float | None, unit: str, *, low: float = -math.inf, high: float = math.inf
) -> list[Finding]:
    """Finds a `value` from this channel that is far outside what such a test gives. `what` is like "The travel"."""
    if value is None or low <= value <= high:
        return []
    bound = f"at least {low:g}" if value < low else f"at most {high:g}"
    observation = f"{what} is {value:.4g} {unit}, but such a test gives {bound} {unit}."
    remedy = "Check the column's unit and the sensor's calibration."
    return [channel.finding("wrong_unit", "Implausible size", None, observation, remedy)]


def machine_travel(channel: Channel, remedy: str) -> Finding:
    """The finding about a displacement that the caller knows to be the travel of the crosshead or the actuator."""
    observation = "The displacement is the machine's own travel, which includes the deformation of its frame."
    return channel.finding("machine_travel", "The machine's own travel", None, observation, remedy)


def cut_off(channel: Channel, *, near: float = 0.1, side: int = 1) -> list[Finding]:
    """Finds a record that ends within the share `near` of its range of its largest (side 1) or least (-1) reading."""
    values = side * channel.values
    size = np.ptp(values)
    if size == 0 or values.max() - values[-1] > near * size:
        return []
    last = len(values) - 1
    observation = "The record ends at or near its extreme reading, so the test may have gone on after it."
    return [channel.finding("cut_off", "Record that is cut off", [(last, last)], observation, _WHOLE_RECORD)]


def too_short(time: Channel, least_s: float) -> list[Finding]:
    """Finds a record that lasts less than the procedure does. Its last row stands for one more step of time."""
    values = time.values
    lasts = float(np.ptp(values)) * len(values) / max(len(values) - 1, 1)
    if lasts >= least_s * (1 - 1e-9):
        return []
    observation = f"The record lasts {lasts:.4g} s, but the procedure takes {least_s:g} s."
    return [time.finding("too_short", "Record that is too short", None, observation, _WHOLE_RECORD)]


def _is_noise(values: Array, load: Array | None) -> bool:
    """A log of peaks and valleys is as rough as noise, but it follows its load."""
    if len(values) < _FEWEST_ROWS:
        return False
    # A few steep steps make a short hump rough too, but noise never spans that many of its own steps.
    steps = np.abs(np.diff(values[:_MOST_ROWS]))
    finest = steps.min(where=steps > 0, initial=np.ptp(values))
    if np.ptp(values) > (_LONG_SPAN if len(values) >= _LONG_ROWS else _SHORT_SPAN) * max(noise(values), finest):
        return False
    spread = float(values.std())
    # The mean step stands in where rounding leaves most of the steps at 0.
    roughness = max(noise(values), float(np.diff(values[:_MOST_ROWS]).std()) / 2**0.5)
    if spread > _NOISES * roughness:
        return False
    if load is None:
        return True
    return not (_follows(values, load) or _follows(np.diff(values), np.diff(load)))


def _follows(values: Array, load: Array) -> bool:
    covariance = float(np.dot(values - values.mean(), load - load.mean())) / len(values)
    return abs(covariance) > _LEAST_CORRELATION * float(values.std()) * float(load.std())


def _stuck(values: Array, load: Array, share: float) -> list[Span]:
    runs = runs_of(values[1:] == values[:-1]) + np.array([0, 1])
    runs = runs[runs[:, 1] - runs[:, 0] + 1 >= _FEWEST_STUCK]
    if not len(runs):
        return []
    low, high = extremes_in(load, runs)
    return as_spans(runs[high - low > share * np.ptp(load)])
