"""The findings and warnings that all tests with a force and a displacement share. The thresholds are Stanchion's own."""

from collections.abc import Mapping, Sequence

import numpy as np

from stanchion import evidence
from stanchion.evidence import Channel, Finding
from stanchion.evidence.findings import as_spans, runs_of
from stanchion.evidence.scatter import is_noisy
from stanchion.results import Array
from stanchion_fastenings.assessment import OtherReading
from stanchion_fastenings.records import Record

SOFT_FRAME_KN_MM = 50.0
"""The softest frame that is thought likely, for a record of the machine's own travel."""

MACHINE_REMEDY = (
    "Use transducers on the rail, or give frame_stiffness_kN_mm. If the column is such a transducer, "
    'say so in the record\'s map with "measured_on": "specimen".'
)
REPEAT = "Check the sensors and their mounting, and repeat the test."

_LEAST_RANGE_MM = 0.002
_MOST_TRAVEL_MM = 100.0
_LEAST_FORCE_KN = 0.1
_NEAR_ZERO = 0.05
_SPREAD = 0.2
_FEWEST_FROZEN = 12
_FROZEN_SHARE = 0.02
_WORTH_A_WARNING = 0.03


def of_force(record: Record, most_kN: float, *, may_yield: bool = False) -> list[Finding]:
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


def of_transducer(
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
    """Finds a noisy channel that keeps exactly one reading, of over `above`, while the `other` channel moves."""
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
    return [channel.finding("stuck", "Stuck channel", as_spans(runs), observation, REPEAT)] if len(runs) else []


def without_echoes(findings: Sequence[Finding]) -> list[Finding]:
    """A dead channel shows in other checks too. Only the finding that it is dead is kept."""
    dead = {(finding.record, finding.channel) for finding in findings if finding.fault == "dead"}
    return [
        finding
        for finding in findings
        if finding.fault in ("dead", "overflow") or (finding.record, finding.channel) not in dead
    ]


def of_machine_travel(record: Record) -> list[Finding]:
    """A finding for each channel that still includes the machine's frame."""
    channels = [channel for channel in record.transducers if channel.name in record.machine_travel]
    return [evidence.machine_travel(channel, MACHINE_REMEDY) for channel in channels]


def machine_warning(findings: Sequence[Finding]) -> dict[str, str]:
    """The warning that goes with findings about the machine's own travel."""
    return {"machine_travel": f"{findings[0].observation} {findings[0].remedy}"} if findings else {}


def spread_warning(travels: Mapping[str, float]) -> dict[str, str]:
    """Warns of transducers whose travel is over 20 % off the mean travel, which must be positive."""
    mean = sum(travels.values()) / len(travels)
    shares = {name: travel / mean - 1 for name, travel in travels.items()}
    off = [f"{name} by {100 * share:+.0f} %" for name, share in shares.items() if abs(share) > _SPREAD]
    message = f"The rail may tilt: these differ from the mean travel, {', '.join(off)}."
    return {"transducer_spread": message} if off else {}


def reading_warning(value: float | None, readings: Sequence[OtherReading], unit: str) -> dict[str, str]:
    """Warns of other readings that are over 3 % off the result."""
    sentences: dict[str, str] = {}
    for other, finding in readings:
        if value is not None and abs(other - value) > _WORTH_A_WARNING * abs(value):
            sentence = f"{finding.observation} Without that, the result would be {other:.4g} {unit}."
            sentences.setdefault(finding.observation, sentence)
    return {"other_reading": " ".join(sentences.values())} if sentences else {}
