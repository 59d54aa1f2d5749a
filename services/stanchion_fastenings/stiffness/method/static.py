"""The static stiffness as a secant, EN 13146-9, and the faults of its record. The thresholds are Stanchion's own."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from stanchion import evidence
from stanchion.evidence import Channel, Finding
from stanchion.evidence.clipping import finding_of_clipping
from stanchion.formulas import evaluate
from stanchion.results import Array
from stanchion.schema import Data
from stanchion.working import SOLVED, Working
from stanchion_fastenings.common.method import assessment, records, turning
from stanchion_fastenings.common.method.assessment import OtherReading
from stanchion_fastenings.common.method.records import Record
from stanchion_fastenings.common.request.columns import TIME
from stanchion_fastenings.stiffness.request import USUAL_CYCLES, USUAL_FREQUENCIES_HZ, USUAL_LOADINGS, usual_forces

CLAUSE = "EN 13146-9"
NO_TRAVEL_MM = 1e-9
LEAST_TRAVEL_MM = 0.002
MOST_DISAGREEMENT = 0.2

_SECANT = "(F_2 - F_1)/(d_2 - d_1)"
_NEAR = 0.02
_MOST_FORCE_KN = 500.0
_STIFFNESS_KN_MM = (1.0, 10_000.0)
_MOST_SET = 0.1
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


@dataclass(frozen=True)
class Secant:
    """The loading with this `number` runs over the `rows`, and passes the two forces at the `places`.

    `k` is in kN/mm. It is None if the displacement does not grow.
    """

    number: int
    rows: tuple[int, int]
    places: tuple[float, float]
    k: float | None

    def rise(self, values: Array) -> float:
        """How much the values grow from the lower force to the upper one."""
        return turning.at(values, self.places[1]) - turning.at(values, self.places[0])

    def travels(self, record: Record) -> dict[str, float]:
        """Each transducer's travel between the two forces, in mm."""
        return {channel.name: self.rise(channel.values) for channel in record.transducers}


def secants_of(record: Record, F_1: float, F_2: float) -> list[Secant]:
    """The secant of each loading that comes within 2 % of F_2 − F_1 of both forces, which are in kN."""
    force = record.force
    near = _NEAR * (F_2 - F_1)
    secants = []
    for number, (valley, peak) in enumerate(record.loadings, 1):
        if force[valley] <= F_1 + near and force[peak] >= F_2 - near:
            upper = turning.first_reach(force, min(F_2, force[peak]), valley, peak) or peak
            lower = turning.last_rise(force, max(F_1, force[valley]), valley, math.ceil(upper))
            F_low, F_high = (turning.at(force, place) for place in (lower, upper))
            d_1, d_2 = (turning.at(record.d, place) for place in (lower, upper))
            k = evaluate(_SECANT, F_1=F_low, F_2=F_high, d_1=d_1, d_2=d_2) if d_2 - d_1 > NO_TRAVEL_MM else None
            secants.append(Secant(number, (valley, peak), (lower, upper), k))
    return secants


def count_full(record: Record, F_1: float, F_2: float, secants: Sequence[Secant]) -> int:
    """The loadings that reach F_2, up to the one that is measured. A lighter or a later one does not bed it in."""
    loadings = record.loadings[: secants[-1].number] if secants else record.loadings
    return sum(bool(record.force[peak] >= F_2 - _NEAR * (F_2 - F_1)) for _, peak in loadings)


def stiffness(record: Record, secants: Sequence[Secant], working: Working) -> float | None:
    """The static stiffness k in kN/mm, EN 13146-9: the last secant. It is None if that has no travel."""
    if not secants or secants[-1].k is None:
        return None
    working.section("Static stiffness")
    for end, word, place in zip((1, 2), ("lower", "upper"), secants[-1].places, strict=True):
        title = f"Loading {secants[-1].number}: {word} force"
        working.step(f"F_{end}", title, SOLVED, turning.at(record.force, place), "kN", CLAUSE)
        working.step(f"d_{end}", "Mean displacement there", SOLVED, turning.at(record.d, place), "mm", CLAUSE)
    return working.compute("k", "Static stiffness", _SECANT, "kN/mm", CLAUSE)


def lowered(data: Data) -> dict[str, str]:
    """The warning about the eased fields of either stiffness test. A narrower range of force is eased too."""
    F_1, F_2 = usual_forces(data)
    at_least = {"F2_kN": F_2, "min_loadings": USUAL_LOADINGS, "n_cycles": USUAL_CYCLES}
    spans = {"frequency_range_Hz": USUAL_FREQUENCIES_HZ}
    return assessment.lowered(data, at_least=at_least, at_most={"F1_kN": F_1}, spans=spans)


def findings(record: Record, secants: Sequence[Secant], data: Data) -> list[Finding]:
    """The findings that apply whatever the result is."""
    k = secants[-1].k if secants else None
    findings = channel_findings(record, (0, len(record.force) - 1), k, data)
    # The secant does not use the time.
    findings = [finding for finding in findings if finding.channel != TIME.name]
    if secants:
        lower, upper = secants[-1].places
        findings += evidence.little_travel(record.transducers, [(int(lower), math.ceil(upper))], least=LEAST_TRAVEL_MM)
        for channel in record.transducers:
            findings += _clipped_early(record, channel, secants[-1])
    if k is not None:
        findings += _mirrored(record, secants[-1])
        findings += _too_fast(record)
        offsets = _without_offset(record, secants[-1], data)
        findings += [reading.finding for reading in offsets if abs(reading.value - k) > _MOST_BY_OFFSET * k]
        for channel in record.transducers:
            findings += _at_end_stop(record, channel, secants[-1])
    if len(secants) > 1 and k is not None:
        travel = secants[-1].rise(record.d)
        if abs(_permanent_set(record, secants)) > _MOST_SET * travel + _scatter(record):
            findings.append(_drift(record, secants))
        elif abs(_step(record, secants, -1)) > MOST_DISAGREEMENT * travel + _scatter(record) and len(secants) > 2:
            findings.append(_disagreement(record, secants))
    return records.without_consequences(findings)


def other_readings(record: Record, secants: Sequence[Secant], data: Data) -> list[OtherReading]:
    """The stiffness in kN/mm without each small fault that the record suggests."""
    k = secants[-1].k if secants else None
    if k is None:
        return []
    readings = [*_without_drift(record, secants), *_without_offset(record, secants[-1], data)]
    return [reading for reading in readings if abs(reading.value - k) > _NOTICEABLE * k]


def channel_findings(record: Record, rows: tuple[int, int], k: float | None, data: Data) -> list[Finding]:
    """The faults of the channels of either stiffness test. The transducers are judged in these `rows`."""
    findings = [*record.findings, *records.force_findings(record, max(_MOST_FORCE_KN, 3 * data["F2_kN"]))]
    force = records.rows_of(record.load, *rows)
    for channel in record.transducers:
        findings += records.transducer_findings(records.rows_of(channel, *rows), force)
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


def _permanent_set(record: Record, secants: Sequence[Secant]) -> float:
    """How much further the last loading starts than the one before it, at the same force, in mm."""
    level = max(turning.at(record.force, secant.places[0]) for secant in secants[-2:])
    before, last = (
        turning.at(record.d, turning.last_rise(record.force, level, secant.rows[0], math.ceil(secant.places[1])))
        for secant in secants[-2:]
    )
    return (last - before) / (secants[-1].number - secants[-2].number)


def _step(record: Record, secants: Sequence[Secant], index: int) -> float:
    """How much more a loading travels than the one before it does over the same range of force, in mm."""
    own = secants[index]
    before = secants[index - 1]
    share = own.rise(record.force) / max(before.rise(record.force), 1e-12)
    return own.rise(record.d) - share * before.rise(record.d)


def _without_drift(record: Record, secants: Sequence[Secant]) -> Iterator[OtherReading]:
    if len(secants) < 2:
        return
    last = secants[-1]
    rise = last.rise(record.force)
    travel = last.rise(record.d)
    # A steady drift enters the secant for the share of a cycle that the loading takes.
    rows_in_cycle = (last.places[0] - secants[-2].places[0]) / (last.number - secants[-2].number)
    drift = _permanent_set(record, secants) * min((last.places[1] - last.places[0]) / rows_in_cycle, 1)
    if abs(_permanent_set(record, secants)) > _scatter(record) / 2 and drift < travel:
        yield OtherReading(rise / (travel - drift), _drift(record, secants))
    # Bedding-in dies away, so a step that is larger than the one before it has another cause.
    step = _step(record, secants, -1)
    is_growing = len(secants) > 2 and abs(step) > abs(_step(record, secants, -2)) + _scatter(record) / 2
    if is_growing and step < travel:
        yield OtherReading(rise / (travel - step), _disagreement(record, secants))


def _without_offset(record: Record, used: Secant, data: Data) -> Iterator[OtherReading]:
    """The rig only presses, so a force below 0 is a zero error. One above 0 cannot be told from a preload."""
    row = used.rows[0]
    lowest = float(record.force[row])
    offset = lowest + _NOISES / 2 * evidence.noise(record.force)
    if offset >= 0:
        return
    secants = secants_of(record, data["F1_kN"] + offset, data["F2_kN"] + offset)
    if secants and secants[-1].k is not None:
        observation = f"The force falls to {lowest:.2g} kN, although the rig only presses."
        remedy = "Give the reading at no load, as it was recorded, in force_offset_kN."
        finding = record.load.finding("offset", "Zero offset", [(row, row)], observation, remedy)
        yield OtherReading(secants[-1].k, finding)


def _drift(record: Record, secants: Sequence[Secant]) -> Finding:
    observation = (
        f"The unloaded reading still moves by {_permanent_set(record, secants):.2g} mm from one loading to the next, "
        f"against a travel of {secants[-1].rise(record.d):.2g} mm."
    )
    remedy = "Check that the transducers are held firmly, or add loadings until the assembly has bedded in."
    return record.mean.finding("drift", "Drift", [(secants[-2].rows[0], secants[-1].rows[0])], observation, remedy)


def _disagreement(record: Record, secants: Sequence[Secant]) -> Finding:
    before, last = (secant.rise(record.d) for secant in secants[-2:])
    observation = f"The last loading travels {last:.3g} mm, but the one before it travels {before:.3g} mm."
    return record.mean.finding("unrepeatable", "Loadings that disagree", [secants[-1].rows], observation)


def _scatter(record: Record) -> float:
    """What noise and rounding can do to a difference of displacements, in mm."""
    rounding = np.mean([evidence.resolution(channel.values) for channel in record.transducers])
    return max(_NOISES * evidence.noise(record.d), min(2 * float(rounding), 0.02))
