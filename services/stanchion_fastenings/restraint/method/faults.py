"""The faults of a restraint record, and the restraint without each of them. The thresholds are Stanchion's own."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from stanchion import evidence
from stanchion.evidence import Finding
from stanchion.results import Array
from stanchion_fastenings.common.method import records, turning
from stanchion_fastenings.common.method.assessment import OtherReading
from stanchion_fastenings.common.method.records import Record
from stanchion_fastenings.restraint.method.cycles import LEAST_TRAVEL_MM, UNLOADED, Cycle, Rest

HIDDEN_SHARE_IN_A_CHANGE = 0.25
"""All of a hidden drift would withhold the change of sound records that are far inside its limit."""

_MOST_FORCE_KN = 200.0
_FULL_CYCLE = 0.3
_OVERSHOOT = 1.25
_HIGHEST_STOP_KN = 42.0
_PRELOAD_KN = 0.3
_NOTICEABLE = 0.002
_UNLIKE = 0.03
_ODD = 0.25
_MOST_HIDDEN = 0.5
"""The largest drift that is usually tried, as a share of D3 in one cycle. A record with no rests could hide any."""

_EARLY_SHARE = 0.25
_MOST_UNLOADED_SLIP_MM = 0.2
_NOISES = 6
_DECAY = 1.5
_DECAYS_IN_A_REST = (2, 4, 8, 16)
_BETTER_FIT = 2


def findings(record: Record, cycles: Sequence[Cycle], used: Sequence[Cycle], stop_force: float) -> list[Finding]:
    """The findings that apply whatever the result is. `stop_force` is in kN."""
    found = [*record.findings, *records.force_findings(record, _MOST_FORCE_KN, may_yield=True)]
    for channel in record.transducers:
        found += records.transducer_findings(channel, record.load, one_way=0.5)
    largest = record.force.max()
    strokes = [(cycle.rows[0], cycle.peak) for cycle in cycles if record.force[cycle.peak] > _FULL_CYCLE * largest]
    found += evidence.little_travel(record.transducers, strokes, least=LEAST_TRAVEL_MM)
    found += _unlike_this_test(record, used, stop_force)
    found += _slip_without_load(record, used)
    found += _dips(record, used)
    found += _cut_off(record, cycles, used)
    return records.without_consequences(found)


def other_readings(record: Record, cycles: Sequence[Cycle], used: Sequence[Cycle]) -> list[OtherReading]:
    """The restraint in kN without each small fault that the record suggests."""
    if not used:
        return []
    F = _mean_force(record, used, record.d)
    readings = [
        *_without_offset(record, used, F),
        *_without_drift(record, cycles, used),
        *_without_clipping(record, used),
        *_with_usual_recovery(record, cycles, used),
        *_without_frame(record, used),
    ]
    return [reading for reading in readings if abs(reading.value - F) > _NOTICEABLE * abs(F)]


def with_usual_cycles(record: Record, used: Mapping[int, Cycle], usual: Mapping[int, Cycle]) -> list[OtherReading]:
    """The restraint from the usual cycles, if the request leaves out more cycles or averages more."""
    if not used or not usual or used.keys() == usual.keys():
        return []
    observation = f"The request does not count the usual cycles, which are {', '.join(map(str, usual))}."
    remedy = "Leave out discard_cycles and n_cycles."
    rows = [cycle.rows for cycle in usual.values()]
    finding = record.load.finding("chosen_cycles", "Other cycles than the usual ones", rows, observation, remedy)
    return [OtherReading(float(np.mean([cycle.F or 0.0 for cycle in usual.values()])), finding)]


def with_hidden_drift(
    record: Record, cycles: Sequence[Cycle], used: Sequence[Cycle], share: float = 1
) -> list[OtherReading]:
    """The restraint in kN without this share of the largest drift that the rests could hide, in each direction."""
    slipped = [cycle for cycle in used if cycle.has_slipped]
    if not slipped:
        return []
    rests = [cycles[0].before, *(cycle.after for cycle in cycles)]
    rows = np.mean([np.ptp(cycle.rows) for cycle in slipped])
    suspected = float(np.mean([_rate_from_stiffness(record, cycle) for cycle in slipped]))
    largest = max(_MOST_HIDDEN * np.mean([cycle.D_3 for cycle in slipped]), rows * suspected)
    hidden = share * min(rows * _hidden_rate(record, rests, suspected), largest)
    observation = (
        f"The rests are too short to rule out a drift of {hidden:.2g} mm in a cycle, which decides the verdict."
    )
    remedy = "Log a longer rest before the first cycle and after each one, or show that the transducers are steady."
    spans = [rest.span for rest in rests]
    finding = record.mean.finding("short_rests", "Rests that could hide a drift", spans, observation, remedy)
    ramp = hidden / rows * np.arange(len(record.d))
    return [OtherReading(_mean_force(record, used, record.d + own), finding) for own in (ramp, -ramp)]


def _rate_from_stiffness(record: Record, cycle: Cycle) -> float:
    """The backward drift, in mm for each row, that would explain a loading that starts stiffer than the unloading.

    Such a drift shortens the travel up to a quarter of the peak force, and lengthens the way back.
    """
    start = cycle.rows[0]
    place = turning.first_reach(record.force, _EARLY_SHARE * record.force[cycle.peak], start, cycle.peak)
    if place is None:
        return 0.0
    missing = _EARLY_SHARE * cycle.D_3 - (turning.at(record.d, place) - cycle.before.position)
    rows_up = place - np.mean(cycle.before.span)
    rows_back = np.mean(cycle.after.span) - cycle.farthest
    return float(missing / max(rows_up + _EARLY_SHARE * rows_back, 1))


def without_odd_cycle(record: Record, used: Sequence[Cycle]) -> list[OtherReading]:
    """The median of the cycles, if one is far from it. A false cycle in one record can hide a change of restraint."""
    if len(used) < 3:
        return []
    forces = np.array([cycle.F for cycle in used], dtype=float)
    median = float(np.median(forces))
    rows = [cycle.rows for cycle, F in zip(used, forces, strict=True) if abs(F - median) > _ODD * median]
    observation = f"The cycles that count give from {forces.min():.3g} to {forces.max():.3g} kN."
    finding = record.load.finding("unrepeatable", "Cycles that disagree", rows, observation)
    return [OtherReading(median, finding)] if rows else []


def _unlike_this_test(record: Record, used: Sequence[Cycle], stop_force: float) -> list[Finding]:
    """A restraint test stops soon after the stop force, and unloads fully. A stiffness test does neither."""
    without_slip = [cycle for cycle in used if not cycle.has_slipped]
    if not without_slip:
        return []
    peak = max(record.force[cycle.peak] for cycle in without_slip)
    at_rest = min(_force_at_rest(record, cycle.before) for cycle in without_slip)
    if peak > max(_OVERSHOOT * stop_force, _HIGHEST_STOP_KN):
        observation = f"The rail carries {peak:.4g} kN without slip, but this test stops at {stop_force:g} kN."
    elif at_rest > _PRELOAD_KN:
        observation = f"The rail does not slip, and it keeps a load of {at_rest:.2g} kN between the cycles."
    else:
        return []
    remedy = "Check that this is the record of the restraint test, and not that of a stiffness test."
    rows = [cycle.rows for cycle in without_slip]
    return [record.load.finding("other_test", "Record of another test", rows, observation, remedy)]


def _slip_without_load(record: Record, used: Sequence[Cycle]) -> list[Finding]:
    """A rail comes back once it is unloaded. If it goes on, the force has dropped out or the transducer drifts."""
    least = _MOST_UNLOADED_SLIP_MM + _scatter(record.d)
    rests = [cycle.after for cycle in used]
    rows = [rest.span for rest in rests if record.d[rest.rows].max() - record.d[rest.rows[0]] > least]
    observation = "The rail goes on slipping while the force reads no load."
    remedy = "Check the load cell's lead and the transducers, and repeat the test."
    return [record.load.finding("unloaded_slip", "Slip without load", rows, observation, remedy)] if rows else []


def _dips(record: Record, used: Sequence[Cycle]) -> list[Finding]:
    """A short dip of the force is taken for stick-slip, unless the restraint is read in it."""
    if not used:
        return []
    smooth, spikes = evidence.without_spikes(record.load)
    for cycle in used:
        assert cycle.place is not None
        assert cycle.F is not None
        if abs(turning.at(smooth.values, cycle.place) - cycle.F) > 0.01 * abs(cycle.F):
            rows = [(math.floor(cycle.place), math.ceil(cycle.place))]
            observation = "The restraint is read where the force lies far from its neighbours."
            return [record.load.finding("spike", spikes[0].title, rows, observation, spikes[0].remedy)]
    return []


def _cut_off(record: Record, cycles: Sequence[Cycle], used: Sequence[Cycle]) -> list[Finding]:
    """The last rest must be long enough for the rail to come back as far as it did in the rest before."""
    if not used or used[-1] is not cycles[-1] or len(cycles) < 2 or not used[-1].has_slipped:
        return []
    cycle = used[-1]
    last = len(record.force) - 1
    if cycle.after.span[1] < last:
        return []
    earlier = cycles[-2]
    limit = UNLOADED * record.force.max()
    unloaded = cycle.peak + int(np.argmax(record.force[cycle.peak :] <= limit))
    same_moment = earlier.peak + int(np.argmax(record.force[earlier.peak :] <= limit)) + last - unloaded
    is_loaded = record.force[last] - _force_at_rest(record, earlier.after) > _UNLIKE * record.force[cycle.peak]
    to_recover = record.d[min(same_moment, earlier.after.span[1])] - earlier.after.position
    is_short = same_moment < np.mean(earlier.after.span)
    if not is_loaded and not (is_short and to_recover > _UNLIKE * cycle.D_3 + _scatter(record.d)):
        return []
    observation = "The record ends before the rail has come to rest after the last cycle that counts."
    remedy = "Export the whole record, or repeat the test."
    return [record.mean.finding("cut_off", "Record that is cut off", [(unloaded, last)], observation, remedy)]


def _without_offset(record: Record, used: Sequence[Cycle], F: float) -> Iterator[OtherReading]:
    rests = [rest for cycle in used for rest in (cycle.before, cycle.after)]
    offset = float(np.mean([_force_at_rest(record, rest) for rest in rests]))
    observation = f"The force at rest is {offset:.2g} kN, not 0."
    remedy = "If the rail was unloaded there, give that reading, as it was recorded, in force_offset_kN."
    finding = record.load.finding("offset", "Zero offset", [rest.span for rest in rests], observation, remedy)
    yield OtherReading(F - offset, finding)


def _without_drift(record: Record, cycles: Sequence[Cycle], used: Sequence[Cycle]) -> Iterator[OtherReading]:
    drift = _drift(record, cycles)
    if drift is None:
        return
    rate, margin, rests = drift
    in_cycle = rate * np.mean([np.ptp(cycle.rows) for cycle in used])
    observation = f"The reading moves while the rail is unloaded, at a rate of {in_cycle:.2g} mm in a cycle."
    spans = [(int(rows[0]), int(rows[-1])) for rows in rests]
    finding = record.mean.finding("drift", "Drift", spans, observation)
    for likely in (rate, rate + math.copysign(margin, rate)):
        steady = record.d - likely * np.arange(len(record.d))
        yield OtherReading(_mean_force(record, used, steady), finding)


def _without_clipping(record: Record, used: Sequence[Cycle]) -> Iterator[OtherReading]:
    """A force that stays exactly level may be slip or a clipped load cell. Slip starts where the elastic line ends."""
    top = record.force.max()
    forces = []
    rows = []
    for cycle in used:
        start = cycle.rows[0]
        F = cycle.F or 0.0
        level = start + np.flatnonzero(record.force[start : cycle.rows[1]] == top)
        low, high = (turning.first_reach(record.force, share * top, start, cycle.peak) for share in (0.3, 0.9))
        if cycle.has_slipped and len(level) >= 3 and top - F < _UNLIKE * top and low and high:
            d_low, d_high = (turning.at(record.d, place) - cycle.before.position for place in (low, high))
            if d_high > d_low:
                F = max(F, top * (0.9 + 0.6 * (cycle.D_3 - d_high) / (d_high - d_low)))
                rows.append((int(level[0]), int(level[-1])))
        forces.append(F)
    observation = "The force stays exactly level before the rail has reached its elastic displacement."
    remedy = "Check the range of the load cell and its amplifier."
    finding = record.load.finding("clipped", "Clipped channel", rows, observation, remedy)
    yield OtherReading(float(np.mean(forces)), finding)


def _with_usual_recovery(record: Record, cycles: Sequence[Cycle], used: Sequence[Cycle]) -> Iterator[OtherReading]:
    """The elastic displacement for each kN is the same in all cycles. A knock or a spike at the peak changes it."""

    def force_at_farthest(cycle: Cycle) -> float:
        return float(record.force[cycle.farthest - 1 : cycle.farthest + 1].max(initial=0.0))

    slipped = [cycle for cycle in cycles if cycle.has_slipped and force_at_farthest(cycle) > 0]
    if len(slipped) < 3:
        return
    compliance = float(np.median([cycle.D_3 / force_at_farthest(cycle) for cycle in slipped]))
    changes = [compliance * force_at_farthest(cycle) - cycle.D_3 for cycle in used]
    changes = [
        change if cycle.has_slipped and abs(change) > _UNLIKE * cycle.D_3 + _scatter(record.d) else 0.0
        for cycle, change in zip(used, changes, strict=True)
    ]
    rows = [cycle.rows for cycle, change in zip(used, changes, strict=True) if change]
    observation = "The elastic displacement of a cycle is unlike that of the others at the same force."
    finding = record.mean.finding("unrepeatable", "Cycles that disagree", rows, observation)
    yield OtherReading(_mean_force(record, used, record.d, changes), finding)


def _without_frame(record: Record, used: Sequence[Cycle]) -> Iterator[OtherReading]:
    """The frame adds to the elastic displacement, which moves the reading towards the peak."""
    for finding in records.machine_travel_findings(record):
        compliance = min(cycle.D_3 / max(record.force[cycle.peak], 1e-9) for cycle in used)
        own = record.d - min(1 / records.SOFT_FRAME_KN_MM, compliance / 2) * record.force
        yield OtherReading(_mean_force(record, used, own), finding)


def _mean_force(record: Record, used: Sequence[Cycle], d: Array, changes: Sequence[float] = ()) -> float:
    """The restraint for another displacement `d`, with each cycle's D3 changed by so many mm."""
    forces = []
    for cycle, change in zip(used, changes or [0.0] * len(used), strict=True):
        start, end = cycle.rows
        farthest = start + int(d[start : end + 1].argmax())
        before, after = (np.median(d[rest.rows[len(rest.rows) // 2 :]]) for rest in (cycle.before, cycle.after))
        place = turning.first_reach(d, before + d[farthest] - after + change, start, farthest)
        forces.append(turning.at(record.force, place if cycle.has_slipped and place is not None else cycle.peak))
    return float(np.mean(forces))


class _Drift(NamedTuple):
    """A steady movement of the reading in mm for each row, and the rows of the rests that show it.

    Noise may hide a further `margin` of the rate.
    """

    rate: float
    margin: float
    rests: Sequence[turning.Rows]


def _drift(record: Record, cycles: Sequence[Cycle]) -> _Drift | None:
    """The drift of the unloaded reading, if the rests show one that is not the pad's recovery.

    Before the first cycle the pad has nothing to recover from, so any movement there is drift. A short first rest
    cannot show it. The later halves of the other rests then count, where recovery has died away. If those are too
    short as well, all rests count together.
    """
    first = [_unloaded_rows(record, cycles[0].before)] if cycles[0].before.span[0] == 0 else []
    later = [_unloaded_rows(record, cycle.after) for cycle in cycles]
    first_rate, first_margin = _rate(record, first)
    if abs(first_rate) > first_margin:
        return _Drift(first_rate, first_margin, first)

    late = [rows[len(rows) // 2 :] for rows in later]
    late_rate, late_margin = _rate(record, late)
    early_rate, _ = _rate(record, [rows[: len(rows) // 2 + 1] for rows in later])
    is_recovery = late_rate < 0 and early_rate < _DECAY * late_rate
    if abs(late_rate) > late_margin and abs(late_rate - first_rate) <= first_margin and not is_recovery:
        return _Drift(late_rate, late_margin, late)

    rate, margin = _rate(record, first + later)
    if abs(rate) <= margin or abs(rate - first_rate) > first_margin:
        return None
    return _Drift(rate, margin, first + later) if rate > 0 or _is_steady(record, first, later) else None


def _hidden_rate(record: Record, rests: Sequence[Rest], suspected: float) -> float:
    """The largest drift that the noise in these rests could hide, in mm for each row. It may be infinite.

    A larger slope is taken for the pad's recovery, unless the loadings give reason for a `suspected` rate.
    """
    rate, margin = _rate(record, [_unloaded_rows(record, rest) for rest in rests])
    # A rate within the margin is not taken for a drift, and the true one may be a further margin beyond it.
    return max(min(abs(rate), margin) + margin, min(abs(rate) + margin, suspected))


def _force_at_rest(record: Record, rest: Rest) -> float:
    """The start of the next loading belongs to the rest too, so only the rows near its lowest force count."""
    force = record.force[rest.rows]
    return float(np.median(force[force <= force.min() + _scatter(record.force)]))


def _scatter(values: Array) -> float:
    """What noise and rounding can do to a difference of two readings."""
    return max(_NOISES * evidence.noise(values), min(1.01 * evidence.resolution(values), 0.002 * float(np.ptp(values))))


def _unloaded_rows(record: Record, rest: Rest) -> turning.Rows:
    """The rows of a rest without the end of the unloading and the start of the next loading."""
    force = record.force[rest.rows]
    is_lowest = force <= force.min() + _scatter(record.force)
    first, last = rest.rows[is_lowest][[0, -1]]
    return np.arange(first, last + 1 - (last - first) // 10)


def _rate(record: Record, rests: Sequence[turning.Rows]) -> tuple[float, float]:
    """The common slope of the displacement in these rests in mm for each row, and what noise could give.

    It is 0 if the force moves there too, since the rail then only follows the force.
    """
    rests = [rows for rows in rests if len(rows) >= 2]
    if sum(len(rows) - 1 for rows in rests) < 2:
        return 0.0, math.inf
    rows = np.concatenate(rests)
    centred = np.concatenate([own - own.mean() for own in rests])
    length = math.sqrt(centred @ centred)
    if abs(centred @ record.force[rows]) / length > _scatter(record.force):
        return 0.0, math.inf
    return float(centred @ record.d[rows]) / length**2, _scatter(record.d) / 2 / length


def _is_steady(record: Record, first: Sequence[turning.Rows], later: Sequence[turning.Rows]) -> bool:
    """Whether one slope in all rests fits clearly better than a recovery that dies away after each cycle."""
    d = record.d[np.concatenate([*first, *later])]

    def explained(shapes: Sequence[Array]) -> float:
        shape = np.concatenate([own - own.mean() for own in shapes])
        return float((shape @ d) ** 2 / (shape @ shape)) if shape.any() else 0.0

    still = [np.zeros(len(rows)) for rows in first]
    by_recovery = max(
        explained(still + [np.exp(-decays * np.arange(len(rows)) / len(rows)) for rows in later])
        for decays in _DECAYS_IN_A_REST
    )
    by_drift = explained([rows.astype(float) for rows in (*first, *later)])
    return by_drift > by_recovery + _BETTER_FIT * (_scatter(record.d) / _NOISES) ** 2
