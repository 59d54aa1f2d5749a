"""Reads a record of force and displacement, and finds the faults of its channels.

The thresholds are Stanchion's own.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from stanchion import evidence
from stanchion.calculation import Progress
from stanchion.evidence import Channel, Finding
from stanchion.evidence.findings import as_spans, runs_of
from stanchion.evidence.scatter import is_noisy
from stanchion.results import Array
from stanchion.schema import Data
from stanchion.tables import Columns, Table
from stanchion.tables.field import Measured
from stanchion_fastenings.common.method import turning
from stanchion_fastenings.common.request.columns import DISPLACEMENT, FORCE, TIME

_SCALED_MARKERS = (1000.0,)
"""The marker 1,000,000 in a column of N or µm, after its conversion to kN or mm."""

_LEAST_SPIKE_MM = 0.005
SOFT_FRAME_KN_MM = 50.0
"""The softest frame that is thought likely, for a record of the machine's own travel."""

_MACHINE_REMEDY = (
    "Use transducers on the rail, or give frame_stiffness_kN_mm. If the column is such a transducer, "
    'say so in the record\'s map with "measured_on": "specimen".'
)


_SPIKE_SHARE = 0.01
_MARKER_S = 1e11
_STIFFEST_FRAME_KN_MM = 5000.0
_LEAST_RANGE_MM = 0.002
_MOST_TRAVEL_MM = 100.0
_LEAST_FORCE_KN = 0.1
_NEAR_ZERO = 0.05
_FEWEST_FROZEN = 12
_FROZEN_SHARE = 0.02


@dataclass(frozen=True)
class Record:
    """A record without its markers and spikes. Units are kN, mm and s.

    The force is positive and is that of one rail seat. Every transducer grows with it, and `d` is their mean.
    `findings` are about what was taken out. `machine_travel` names the channels that still include the frame.
    """

    load: Channel
    transducers: Sequence[Channel]
    d: Array
    time: Array | None
    points: turning.Rows
    loadings: list[tuple[int, int]]
    findings: Sequence[Finding]
    machine_travel: Sequence[str]

    @property
    def force(self) -> Array:
        """The readings of the force."""
        return self.load.values

    @property
    def mean(self) -> Channel:
        """The mean displacement as a channel. It has its transducer's name if there is only one."""
        name = self.transducers[0].name if len(self.transducers) == 1 else DISPLACEMENT.name
        return Channel(name, self.d, self.load.record)

    def curve(self, zero: float = 0.0) -> Columns:
        """The force and the mean displacement from `zero`, for a trace."""
        return {FORCE.name: self.force, DISPLACEMENT.name: self.d - zero}


@dataclass(frozen=True)
class Screening:
    """How a test tells spikes from readings.

    `spike_share` is the least spike of a displacement, as a share of its range. `natural` marks the rows of the force
    that may be sound outliers. With `zero_first`, the first row is a zero and is checked for a spike of its own.
    """

    spike_share: float = _SPIKE_SHARE
    natural: Callable[[Array], NDArray[np.bool_]] | None = None
    zero_first: bool = False


def with_positive_peak(values: Array) -> Array:
    """The values with their largest excursion made positive. They are not tared, since a record may start preloaded."""
    return -values if abs(values.min()) > abs(values.max()) else values


def read(
    table: Table, data: Data, progress: Progress, name: str = "record", screening: Screening | None = None
) -> Record:
    """Reads a record by the request's `force_offset_kN`, `gate`, `rail_seats` and `frame_stiffness_kN_mm`."""
    screening = screening or Screening()
    columns = table.whole(progress)
    load, findings = screened_action(Channel(FORCE.name, columns[FORCE.name], name), data["force_offset_kN"], screening)
    transducers, more = screened_transducers(table, columns, name, screening)
    total_force = load.values
    load = load.with_values(total_force / data["rail_seats"])
    points = turning.turning_points(load.values, data["gate"] * float(np.ptp(load.values)))
    loadings = turning.loadings(load.values, points)
    transducers = [_growing(channel, loadings) for channel in transducers]
    machine_travel = list(table.machine_travel)
    if "frame_stiffness_kN_mm" in data:
        frame = total_force / data["frame_stiffness_kN_mm"]
        in_frame = machine_travel or [DISPLACEMENT.name]
        transducers = [own.with_values(own.values - frame) if own.name in in_frame else own for own in transducers]
        more += _too_stiff(Channel(in_frame[0], frame, name), data["frame_stiffness_kN_mm"])
        machine_travel = []
    d = np.mean([channel.values for channel in transducers], axis=0)
    time = None
    if TIME.name in columns:
        clock, markers = screened_time(columns, name)
        time = clock.values
        more += markers
    return Record(load, transducers, d, time, points, loadings, findings + more, machine_travel)


def screened_action(channel: Channel, offset: float, screening: Screening) -> tuple[Channel, list[Finding]]:
    """A force or a moment without its markers, spikes and offset, and made positive."""
    channel, markers = evidence.without_markers(channel, sizes=_SCALED_MARKERS)
    values = channel.values - offset
    # A spike may be the largest excursion, so it must not choose the sign of the rows that are natural.
    natural = screening.natural(values if values.mean() >= 0 else -values) if screening.natural else None
    channel, spikes = evidence.without_spikes(channel.with_values(values), natural=natural)
    return channel.with_values(with_positive_peak(channel.values)), markers + spikes


def screened_time(columns: Columns, record: str) -> tuple[Channel, list[Finding]]:
    """The time without its markers. It may count from 1970, so only a far larger value is a marker."""
    time = Channel(TIME.name, columns[TIME.name], record)
    return evidence.without_markers(time, largest=_MARKER_S, lowest=-evidence.MARKER)


def screened_transducers(
    table: Table, columns: Columns, record: str, screening: Screening
) -> tuple[list[Channel], list[Finding]]:
    """The displacement channels without their markers and spikes."""
    transducers = []
    findings = evidence.left_out(table, record)
    for name in (name for name in DISPLACEMENT.names if name in columns):
        channel, found = screened_movement(Channel(name, columns[name], record), _LEAST_SPIKE_MM, screening)
        transducers.append(channel)
        findings += found
    return transducers, findings


def screened_movement(channel: Channel, least: float, screening: Screening) -> tuple[Channel, list[Finding]]:
    """A displacement or an angle without its markers, and without spikes that are higher than `least`."""
    channel, markers = evidence.without_markers(channel, sizes=_SCALED_MARKERS)
    channel, spikes = evidence.without_spikes(channel, least=least, share=screening.spike_share)
    if screening.zero_first:
        least = max(least, screening.spike_share * float(np.ptp(channel.values)))
        channel, first = evidence.without_first_spike(channel, least=least)
        spikes += first
    return channel, markers + spikes


def rows_of(channel: Channel, first: int, last: int) -> Channel:
    """The part of a channel from its `first` row to its `last` row. Both rows are included."""
    return replace(channel, values=channel.values[first : last + 1], first_row=channel.first_row + first)


def _too_stiff(channel: Channel, frame_stiffness: float) -> list[Finding]:
    """A stiffness in N/mm takes next to nothing off the travel, which would then count as the rail's own."""
    if frame_stiffness <= _STIFFEST_FRAME_KN_MM:
        return []
    observation = f"A frame of {frame_stiffness:,.10g} kN/mm is stiffer than a test machine is."
    remedy = "Check the unit of frame_stiffness_kN_mm, or use transducers on the rail."
    return [channel.finding("stiff_frame", "Frame that is too stiff", None, observation, remedy)]


def _growing(channel: Channel, loadings: list[tuple[int, int]]) -> Channel:
    if not loadings:
        return channel
    starts, ends = np.transpose(loadings)
    shrinks = np.median(channel.values[ends] - channel.values[starts]) < 0
    return channel.with_values(-channel.values) if shrinks else channel


def force_findings(record: Record, most_kN: float, *, may_yield: bool = False) -> list[Finding]:
    """Checks that the force is live, is not clipped, and is of a size that such a test gives.

    With `may_yield` the force may stay level while the rail slips.
    """
    load = record.load
    peak = float(load.values.max())
    findings = evidence.dead(load, record.d, stuck=None)
    if not findings:
        findings = evidence.wrong_unit(load, "The largest force", peak, "kN", low=_LEAST_FORCE_KN, high=most_kN)
    # Many machines log an exact 0 while the actuator is clear of the rail.
    sides = (1, -1) if abs(load.values.min()) > _NEAR_ZERO * peak else (1,)
    if may_yield:
        clipped = evidence.clipped(load, [record.d], one_way=None, out_and_back=0.002, sides=sides)
    else:
        clipped = evidence.clipped(load, [record.d], sides=sides)
    return findings + (clipped or frozen(load, record.d, above=_NEAR_ZERO * peak))


def transducer_findings(
    channel: Channel, force: Channel, *, stuck: float | None = 0.5, one_way: float | None = 0.25
) -> list[Finding]:
    """Checks that a transducer is live, is not clipped, and moves no more than a fastening can."""
    dead = evidence.dead(channel, force.values, least=_LEAST_RANGE_MM, stuck=stuck)
    if any(finding.fault == "dead" for finding in dead):
        return dead
    travel = float(np.ptp(channel.values))
    return [
        *(evidence.clipped(channel, [force.values], one_way=one_way) or dead or frozen(channel, force.values)),
        *evidence.wrong_unit(channel, "The travel", travel, "mm", high=_MOST_TRAVEL_MM),
    ]


def frozen(channel: Channel, other: Array, *, above: float = -np.inf) -> list[Finding]:
    """Finds a noisy channel that keeps exactly one reading while the `other` moves. The reading must exceed `above`."""
    values = channel.values
    is_repeat = np.diff(values, prepend=np.nan) == 0
    runs = runs_of(is_repeat & (values > above)) - np.array([1, 0])
    runs = runs[runs[:, 1] - runs[:, 0] + 1 >= _FEWEST_FROZEN]
    if not len(runs):
        return []
    is_live = np.ones(len(values), dtype=bool)
    for first, last in runs:
        is_live[first:last] = False
    live = values[is_live]
    if not is_noisy(live) or evidence.noise(live) <= 2 * evidence.resolution(live):
        return []
    least = max(_FROZEN_SHARE * float(np.ptp(other)), 8 * evidence.noise(other))
    runs = runs[[np.ptp(other[first : last + 1]) > least for first, last in runs]]
    observation = "The reading loses its noise and stays the same while the test goes on."
    return [channel.finding("stuck", "Stuck channel", as_spans(runs), observation)] if len(runs) else []


def without_consequences(findings: Sequence[Finding]) -> list[Finding]:
    """Keeps only the findings `dead` and `overflow` of a dead channel, since its other findings follow from those."""
    dead = {(finding.record, finding.channel) for finding in findings if finding.fault == "dead"}
    return [
        finding
        for finding in findings
        if finding.fault in ("dead", "overflow") or (finding.record, finding.channel) not in dead
    ]


def machine_travel_findings(record: Record) -> list[Finding]:
    """A finding for each channel that still includes the machine's frame."""
    channels = [channel for channel in record.transducers if channel.name in record.machine_travel]
    return [evidence.machine_travel(channel, _MACHINE_REMEDY) for channel in channels]


def duplicate_findings(records: Iterable[Measured]) -> list[evidence.Finding]:
    """The finding about each of a test's records that repeats an earlier one."""
    return evidence.used_twice({f"record_{number}": record.table for number, record in enumerate(records, 1)})
