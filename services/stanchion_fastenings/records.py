"""The rules that all records of force and displacement share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from stanchion import evidence
from stanchion.calculation import Progress
from stanchion.evidence import Channel, Finding
from stanchion.results import Array
from stanchion.schema import Data
from stanchion.tables import Columns, Table
from stanchion_fastenings import turning
from stanchion_fastenings.columns import DISPLACEMENT, FORCE, TIME

SCALED_MARKERS = (1000.0,)
"""The marker 1,000,000 in a column of N or µm, after its conversion to kN or mm."""

LEAST_SPIKE_MM = 0.005

_SPIKE_SHARE = 0.01
_MARKER_S = 1e11
_STIFFEST_FRAME_KN_MM = 5000.0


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
    that may honestly stand apart. With `zero_first`, the first row is a zero and is checked for a spike of its own.
    """

    spike_share: float = _SPIKE_SHARE
    natural: Callable[[Array], NDArray[np.bool_]] | None = None
    zero_first: bool = False


def with_positive_peak(values: Array) -> Array:
    """With its largest excursion made positive. A force is never tared: records often start under a preload."""
    return -values if abs(values.min()) > abs(values.max()) else values


def conditioned(
    table: Table, data: Data, progress: Progress, name: str = "record", screening: Screening | None = None
) -> Record:
    """Reads a record by the request's `force_offset_kN`, `gate`, `rail_seats` and `frame_stiffness_kN_mm`."""
    screening = screening or Screening()
    columns = table.whole(progress)
    load, findings = screened_action(Channel(FORCE.name, columns[FORCE.name], name), data["force_offset_kN"], screening)
    transducers, more = screened_transducers(table, columns, name, screening)
    whole_force = load.values
    load = load.with_values(whole_force / data["rail_seats"])
    points = turning.turning_points(load.values, data["gate"] * float(np.ptp(load.values)))
    loadings = turning.loadings(load.values, points)
    transducers = [_growing(channel, loadings) for channel in transducers]
    machine_travel = list(table.machine_travel)
    if "frame_stiffness_kN_mm" in data:
        frame = whole_force / data["frame_stiffness_kN_mm"]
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


def assumptions(data: Data) -> list[str]:
    """Sentences for the sheet on how the request's rig changed the readings."""
    sentences = []
    if data["rail_seats"] == 2:
        sentences.append("The rig loads two rail seats at once, so the recorded forces are halved.")
    if "frame_stiffness_kN_mm" in data:
        stiffness = data["frame_stiffness_kN_mm"]
        sentences.append(f"The frame's deformation, the whole force over {stiffness:g} kN/mm, is taken off the travel.")
    return sentences


def screened_action(channel: Channel, offset: float, screening: Screening) -> tuple[Channel, list[Finding]]:
    """A force or a moment without its markers, spikes and offset, and made positive."""
    channel, markers = evidence.without_markers(channel, sizes=SCALED_MARKERS)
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
        channel, found = screened_movement(Channel(name, columns[name], record), LEAST_SPIKE_MM, screening)
        transducers.append(channel)
        findings += found
    return transducers, findings


def screened_movement(channel: Channel, least: float, screening: Screening) -> tuple[Channel, list[Finding]]:
    """A displacement or an angle without its markers, and without spikes that are higher than `least`."""
    channel, markers = evidence.without_markers(channel, sizes=SCALED_MARKERS)
    channel, spikes = evidence.without_spikes(channel, least=least, share=screening.spike_share)
    if screening.zero_first:
        least = max(least, screening.spike_share * float(np.ptp(channel.values)))
        channel, first = evidence.without_first_spike(channel, least=least)
        spikes += first
    return channel, markers + spikes


def rows_of(channel: Channel, first: int, last: int) -> Channel:
    """A part of a channel, from its `first` row up to and with its `last`."""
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
