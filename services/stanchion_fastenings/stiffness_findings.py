"""What may be wrong with a static or a dynamic stiffness record. The thresholds are Stanchion's own."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from stanchion import evidence
from stanchion.evidence import Channel, Finding
from stanchion.evidence.clipping import finding_of_clipping
from stanchion.schema import Data
from stanchion_fastenings import record_findings, records, secants, turning
from stanchion_fastenings.assessment import OtherReading
from stanchion_fastenings.columns import TIME
from stanchion_fastenings.loops import Loop
from stanchion_fastenings.records import Record
from stanchion_fastenings.secants import Secant

_MOST_FORCE_KN = 500.0
_STIFFNESS_KN_MM = (1.0, 10_000.0)
_LEAST_TRAVEL_MM = 0.002
_MOST_SET = 0.1
_MOST_DYNAMIC_DRIFT = 0.03
_MOST_DISAGREEMENT = 0.2
_MOST_OF_FRAME = 4
_EARLY = 0.05
_NOISES = 6
_NOTICEABLE = 0.005
_MOST_BY_OFFSET = 0.03
_TOP = 0.1
_SOFTENING = 1.05
_END_STOP = 0.05
_FAST_HZ = 2.5
_MANY_LOADINGS = 10
_LEAST_CORRELATION = 0.5


def of_static(record: Record, found: Sequence[Secant], data: Data) -> list[Finding]:
    """The findings that stand whatever the result is."""
    k = found[-1].k if found else None
    findings = _of_channels(record, (0, len(record.force) - 1), k, data)
    # The secant does not use the time.
    findings = [finding for finding in findings if finding.channel != TIME.name]
    if found:
        lower, upper = found[-1].places
        findings += evidence.little_travel(record.transducers, [(int(lower), math.ceil(upper))], least=_LEAST_TRAVEL_MM)
        findings += [
            finding for channel in record.transducers for finding in _clipped_early(record, channel, found[-1])
        ]
    if k is not None:
        findings += _mirrored(record, found[-1])
        findings += _too_fast(record)
        offsets = _without_offset(record, found[-1], data)
        findings += [reading.finding for reading in offsets if abs(reading.value - k) > _MOST_BY_OFFSET * k]
        findings += [finding for channel in record.transducers for finding in _at_end_stop(record, channel, found[-1])]
    if len(found) > 1 and k is not None:
        travel = found[-1].rise(record.d)
        if abs(_set(record, found)) > _MOST_SET * travel + _scatter(record):
            findings.append(_drift(record, found))
        elif abs(_step(record, found, -1)) > _MOST_DISAGREEMENT * travel + _scatter(record) and len(found) > 2:
            findings.append(_disagreement(record, found))
    return record_findings.without_echoes(findings)


def other_static_readings(record: Record, found: Sequence[Secant], data: Data) -> list[OtherReading]:
    """The stiffness without each small fault that the record hints at."""
    k = found[-1].k if found else None
    if k is None:
        return []
    readings = [*_without_drift(record, found), *_without_offset(record, found[-1], data)]
    return [reading for reading in readings if abs(reading.value - k) > _NOTICEABLE * k]


def of_dynamic(record: Record, used: Sequence[Loop], k: float | None, data: Data) -> list[Finding]:
    """The findings about a dynamic record. Its transducers are judged over the cycles that are used."""
    rows = (used[0].rows[0], used[-1].rows[1]) if used else (0, len(record.force) - 1)
    findings = _of_channels(record, rows, k, data)
    if used:
        strokes = [(loop.rows[0], loop.peak) for loop in used]
        findings += evidence.little_travel(record.transducers, strokes, least=_LEAST_TRAVEL_MM)
        findings += _of_clock(record, rows)
        findings += [finding for channel in record.transducers for finding in _unrelated(record, channel, rows)]
    if len(used) > 1 and k is not None:
        findings += _unsteady(record, used)
    return record_findings.without_echoes(findings)


def _of_channels(record: Record, rows: tuple[int, int], k: float | None, data: Data) -> list[Finding]:
    findings = [*record.findings, *record_findings.of_force(record, max(_MOST_FORCE_KN, 3 * data["F2_kN"]))]
    force = records.rows_of(record.load, *rows)
    for channel in record.transducers:
        findings += record_findings.of_transducer(records.rows_of(channel, *rows), force)
    low, high = _STIFFNESS_KN_MM
    findings += evidence.wrong_unit(record.mean, "The stiffness", k, "kN/mm", low=low, high=high)
    frame = data.get("frame_stiffness_kN_mm")
    if frame is not None and k is not None and k * data["rail_seats"] > _MOST_OF_FRAME * frame:
        observation = "Over 80 % of the travel is the frame's, so a small error in its stiffness governs the result."
        remedy = "Check frame_stiffness_kN_mm, or use transducers on the rail."
        findings.append(record.mean.finding("soft_frame", "Frame that is too soft", None, observation, remedy))
    return findings


def _clipped_early(record: Record, channel: Channel, secant: Secant) -> Iterator[Finding]:
    """A transducer must not reach its largest reading well before the upper force. This shows even in few rows."""
    start = secant.rows[0]
    rows = start + np.flatnonzero(channel.values[start : secant.rows[1] + 1] == channel.values.max())
    if len(rows) < 2 or secant.k is None:
        return
    missing = turning.at(record.force, secant.places[1]) - record.force[rows[0]]
    if missing > _EARLY * secant.rise(record.force) and missing / secant.k > _scatter(record):
        yield finding_of_clipping(channel, rows[None, [0, -1]])


def _at_end_stop(record: Record, channel: Channel, secant: Secant) -> Iterator[Finding]:
    """A transducer at the end of its stroke still shows noise, but it stops following the force before F2."""
    rise = secant.rise(record.force)
    level = turning.at(record.force, secant.places[1]) - _TOP * rise
    first = int(turning.last_rise(record.force, level, secant.rows[0], math.ceil(secant.places[1])))
    force = record.force[first : secant.rows[1] + 1]
    values = channel.values[first : secant.rows[1] + 1]
    centred = force - force.mean()
    length = math.sqrt(centred @ centred)
    if len(force) < 3 or length == 0:
        return
    compliance = float(centred @ values) / length**2
    margin = 3 * evidence.noise(channel.values) / length + evidence.resolution(channel.values) / np.ptp(force)
    usual = secant.rise(channel.values) / rise
    if compliance < _END_STOP * usual and compliance + margin < 3 * _END_STOP * usual:
        observation = "The reading stops growing before the force has reached F2."
        remedy = "Set the transducer so that it has stroke to spare, and repeat the test."
        yield channel.finding("clipped", "Clipped channel", [(first, secant.rows[1])], observation, remedy)


def _mirrored(record: Record, secant: Secant) -> Iterator[Finding]:
    """An offset of over half the range turns the force upside down, so that an unloading is taken for a loading.

    The record then starts at its largest force, and the pad seems to soften under load.
    """
    force = record.force
    if force[0] < force.max() - _TOP * np.ptp(force):
        return
    lower, upper = secant.places
    half = turning.at(force, lower) + secant.rise(force) / 2
    middle = turning.at(record.d, turning.last_rise(force, half, int(lower), math.ceil(upper)))
    if turning.at(record.d, upper) - middle > _SOFTENING * (middle - turning.at(record.d, lower)):
        observation = "The record starts at its largest force and softens under load, so the force may be upside down."
        remedy = "Give the reading at no load, as it was recorded, in force_offset_kN."
        yield record.load.finding("offset", "Zero offset", [(0, 0)], observation, remedy)


def _too_fast(record: Record) -> Iterator[Finding]:
    """A dynamic record spans the same forces as a static one, but it gives a higher stiffness."""
    if record.time is None or len(record.loadings) < _MANY_LOADINGS:
        return
    period = float(np.median(np.diff(record.time[[peak for _, peak in record.loadings]])))
    if 0 < period < 1 / _FAST_HZ:
        observation = f"The load is applied {1 / period:.2g} times in a second, as in a test of the dynamic stiffness."
        remedy = "Give the record of the slow loadings, or check the unit of the time."
        yield record.load.finding("other_test", "Record of another test", None, observation, remedy)


def _unrelated(record: Record, channel: Channel, rows: tuple[int, int]) -> Iterator[Finding]:
    """An open lead may pick up a smooth hum, which is neither constant nor noise."""
    part = records.rows_of(channel, *rows)
    force = records.rows_of(record.load, *rows).values
    covariance = np.mean((part.values - part.values.mean()) * (force - force.mean()))
    if abs(covariance) < _LEAST_CORRELATION * part.values.std() * force.std():
        observation = "The reading does not follow the force."
        yield part.finding(
            "unrelated", "Transducer that does not follow the load", None, observation, record_findings.REPEAT
        )


def _set(record: Record, found: Sequence[Secant]) -> float:
    """How much further the last loading starts than the one before it, at the same force, in mm."""
    level = max(turning.at(record.force, secant.places[0]) for secant in found[-2:])
    before, last = (
        turning.at(record.d, turning.last_rise(record.force, level, secant.rows[0], math.ceil(secant.places[1])))
        for secant in found[-2:]
    )
    return (last - before) / (found[-1].number - found[-2].number)


def _step(record: Record, found: Sequence[Secant], index: int) -> float:
    """How much more a loading travels than the one before it does over the same range of force, in mm."""
    own = found[index]
    before = found[index - 1]
    share = own.rise(record.force) / max(before.rise(record.force), 1e-12)
    return own.rise(record.d) - share * before.rise(record.d)


def _without_drift(record: Record, found: Sequence[Secant]) -> Iterator[OtherReading]:
    if len(found) < 2:
        return
    last = found[-1]
    rise = last.rise(record.force)
    travel = last.rise(record.d)
    # A steady drift enters the secant for the share of a cycle that the loading takes.
    rows_in_cycle = (last.places[0] - found[-2].places[0]) / (last.number - found[-2].number)
    drift = _set(record, found) * min((last.places[1] - last.places[0]) / rows_in_cycle, 1)
    if abs(_set(record, found)) > _scatter(record) / 2 and drift < travel:
        yield OtherReading(rise / (travel - drift), _drift(record, found))
    # Bedding-in dies away, so a step that is larger than the one before it has another cause.
    step = _step(record, found, -1)
    is_growing = len(found) > 2 and abs(step) > abs(_step(record, found, -2)) + _scatter(record) / 2
    if is_growing and step < travel:
        yield OtherReading(rise / (travel - step), _disagreement(record, found))


def _without_offset(record: Record, used: Secant, data: Data) -> Iterator[OtherReading]:
    """The rig only presses, so a force below 0 is a zero error. One above 0 cannot be told from a preload."""
    row = used.rows[0]
    lowest = float(record.force[row])
    offset = lowest + _NOISES / 2 * evidence.noise(record.force)
    if offset >= 0:
        return
    found = secants.secants_of(record, data["F1_kN"] + offset, data["F2_kN"] + offset)
    if found and found[-1].k is not None:
        observation = f"The force falls to {lowest:.2g} kN, although the rig only presses."
        remedy = "Give the reading at no load, as it was recorded, in force_offset_kN."
        yield OtherReading(found[-1].k, record.load.finding("offset", "Zero offset", [(row, row)], observation, remedy))


def _drift(record: Record, found: Sequence[Secant]) -> Finding:
    observation = (
        f"The unloaded reading still moves by {_set(record, found):.2g} mm from one loading to the next, "
        f"against a travel of {found[-1].rise(record.d):.2g} mm."
    )
    remedy = "Check that the transducers are held firmly, or add loadings until the assembly has bedded in."
    return record.mean.finding("drift", "Drift", [(found[-2].rows[0], found[-1].rows[0])], observation, remedy)


def _disagreement(record: Record, found: Sequence[Secant]) -> Finding:
    before, last = (secant.rise(record.d) for secant in found[-2:])
    observation = f"The last loading travels {last:.3g} mm, but the one before it travels {before:.3g} mm."
    return record.mean.finding(
        "unrepeatable", "Loadings that disagree", [found[-1].rows], observation, record_findings.REPEAT
    )


def _unsteady(record: Record, used: Sequence[Loop]) -> Iterator[Finding]:
    travels = np.array([loop.dd for loop in used])
    usual = float(np.median(travels))
    rate = np.polyfit([loop.number for loop in used], [loop.middle for loop in used], 1)[0]
    if abs(rate) > _MOST_DYNAMIC_DRIFT * usual:
        observation = f"The reading moves by {rate:.2g} mm in each cycle, against a range of {usual:.2g} mm."
        yield record.mean.finding(
            "drift", "Drift", [(used[0].rows[0], used[-1].rows[1])], observation, record_findings.REPEAT
        )
    odd = [loop.rows for loop in used if abs(loop.dd - usual) > _MOST_DISAGREEMENT * usual]
    if odd:
        observation = f"The ranges of the cycles run from {travels.min():.3g} to {travels.max():.3g} mm."
        yield record.mean.finding("unrepeatable", "Cycles that disagree", odd, observation, record_findings.REPEAT)


def _of_clock(record: Record, rows: tuple[int, int]) -> list[Finding]:
    assert record.time is not None
    clock = records.rows_of(Channel(TIME.name, record.time), *rows)
    falls = np.diff(clock.values, prepend=clock.values[0]) < 0
    if not falls.any():
        return []
    observation = "The time runs backwards, so the frequency is not known."
    return [clock.finding("clock", "Faulty clock", evidence.spans_of(falls), observation, "Export the record again.")]


def _scatter(record: Record) -> float:
    """What noise and rounding can do to a difference of displacements, in mm."""
    rounding = np.mean([evidence.resolution(channel.values) for channel in record.transducers])
    return max(_NOISES * evidence.noise(record.d), min(2 * float(rounding), 0.02))
