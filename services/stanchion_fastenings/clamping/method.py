"""The clamping force, EN 13146-7: the level at which the rail sat, and the runs that rise through it.

The thresholds for faults are Stanchion's own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stanchion import evidence
from stanchion.calculation import Progress
from stanchion.evidence import Finding
from stanchion.schema import Data
from stanchion.tables import Table
from stanchion.working import SOLVED, Working
from stanchion_fastenings.common.method import assessment, records, turning
from stanchion_fastenings.common.method.assessment import OtherReading
from stanchion_fastenings.common.method.records import Record, Screening

CLAUSE = "EN 13146-7"
CORRECTED = "P + dP"

_UNLOADED = 0.05
_SCREENING = Screening(zero_first=True)
_MOST_FORCE_KN = 200.0
_LEAST_CLAMPING_KN = 0.5
_LEAST_TRAVEL_MM = 0.02
_STUCK = 0.9
_MOST_SPREAD = 0.1
_USUAL_SPREAD = 0.02
_SEATED_MM = 0.5
_TOP_OF_RUN = 1.1
_NOTICEABLE = 0.002


class Run(NamedTuple):
    """A loading of the `record` with that number. It carries `P` kN at the `place` where it reaches d = 0."""

    record: int
    rows: tuple[int, int]
    place: float
    P: float


@dataclass(frozen=True)
class Lift:
    """One record, numbered from 1. `zero` is the mean displacement of the seated rail, in mm."""

    number: int
    record: Record
    starts_seated: bool
    zero: float
    runs: list[Run]


def read(table: Table, number: int, data: Data, progress: Progress) -> Lift:
    """Reads a record. Its first row gives the seated level if it is unloaded, unless the request says `zeroed`."""
    record = records.read(table, data, progress, f"record_{number}", None if data["zeroed"] else _SCREENING)
    starts_seated = bool(record.force[0] < _UNLOADED * record.force.max()) and not data["zeroed"]
    zero = float(record.d[0]) if starts_seated else 0.0
    return Lift(number, record, starts_seated, zero, _runs(record, number, zero))


def _runs(record: Record, number: int, zero: float) -> list[Run]:
    """The first lift is no run, since it starts from no load. A falling branch is none, since friction helps there."""
    half = record.force.max() / 2
    runs = []
    for start, end in record.loadings:
        if record.force[start] > half and record.d[start] < zero:
            place = turning.first_reach(record.d, zero, start, end)
            if place is not None:
                runs.append(Run(number, (start, end), place, turning.at(record.force, place)))
    return runs


def mean_force(runs: Sequence[Run], unused: int, correction: float, working: Working) -> float | None:
    """The clamping force P_0 in kN, EN 13146-7, from the runs after the `unused` ones. `correction` is in kN."""
    working.section("Clamping force")
    working.given("dP", "Correction for weights", correction, "kN")
    forces = []
    for number, run in enumerate(runs[unused:], unused + 1):
        working.step("P", f"Run {number}: force at d = 0, on the rise", SOLVED, run.P, "kN", CLAUSE)
        working.compute(f"P_{number}", f"Run {number}: corrected for weights", CORRECTED, "kN", CLAUSE)
        forces.append(f"P_{number}")
    return assessment.mean("P_0", "Clamping force", forces, "kN", CLAUSE, working) if forces else None


def findings(lift: Lift, used: Sequence[Run], data: Data) -> list[Finding]:
    """The findings that apply whatever the result is."""
    record = lift.record
    found = [*record.findings, *records.force_findings(record, _MOST_FORCE_KN)]
    # The rail hardly moves until it lifts off, so the transducers are judged from the first peak on.
    first = int(record.force.argmax()) if len(record.loadings) < 2 else record.loadings[0][1]
    if lift.runs:
        first = min(first, lift.runs[0].rows[0])
    last = max([first, *(run.rows[1] for run in used)]) if used else len(record.force) - 1
    force = records.rows_of(record.load, first, last)
    for channel in record.transducers:
        found += records.transducer_findings(records.rows_of(channel, first, last), force, stuck=_STUCK, one_way=None)
    found += evidence.little_travel(record.transducers, [run.rows for run in used], least=_LEAST_TRAVEL_MM)
    if not used:
        return records.without_consequences(found)
    forces = [run.P for run in used]
    found += evidence.wrong_unit(record.load, "The clamping force", min(forces), "kN", low=_LEAST_CLAMPING_KN)
    if np.ptp(forces) > _MOST_SPREAD * np.mean(forces):
        found.append(_disagreement(lift, used))
    if _is_preloaded(lift) and not data["zeroed"] and abs(record.d[0]) > _SEATED_MM:
        found.append(_unseated(lift))
    return records.without_consequences(found)


def other_readings(lift: Lift, used: Sequence[Run], P_0: float, count: int, data: Data) -> list[OtherReading]:
    """The clamping force in kN without each small fault of this record. `P_0` is the mean of `count` runs."""
    return [
        OtherReading(P_0 + change * len(used) / count, finding)
        for change, finding in _changes(lift, used, data)
        if abs(change) > _NOTICEABLE * abs(P_0)
    ]


def _changes(lift: Lift, used: Sequence[Run], data: Data) -> Iterator[tuple[float, Finding]]:
    """By how many kN each suspected fault would change the mean of this record's runs."""
    record = lift.record
    forces = np.array([run.P for run in used])
    if record.force[0] < record.force.max() / 2:
        at_rest = float(record.force[0])
        # A weight correction may stand for the same reading already.
        offset = min(at_rest, at_rest + data["weight_correction_kN"], key=abs)
        observation = f"The force is {at_rest:.2g} kN before the rail is lifted, not 0."
        remedy = "If the rail was unloaded there, give that reading, as it was recorded, in force_offset_kN."
        finding = record.load.finding("offset", "Zero offset", [(0, 0)], observation, remedy)
        yield -offset, finding
        if _is_preloaded(lift) and not data["zeroed"]:
            change = _change_with_zero(lift, used, float(record.d[0]))
            yield change, _unseated(lift)
            yield change - offset, finding
    elif not data["zeroed"]:
        # Nothing in such a record shows the seated level, except that the procedure raises each run to 1.1 P.
        expected = float(np.mean([record.force[run.rows[1]] for run in used])) / _TOP_OF_RUN
        observation = "The record starts under load, so it does not show the reading of the seated rail."
        remedy = "Export the whole record, or give zeroed as true if that reading was 0."
        yield expected - forces.mean(), record.mean.finding("offset", "Zero offset", [(0, 0)], observation, remedy)
    if len(used) > 1 and np.ptp(forces) > _USUAL_SPREAD * forces.mean():
        # A steady drift moves each run a little further from what the first row's zero would give.
        at_start = np.polynomial.Polynomial.fit([run.place for run in used], forces, 1)(0)
        steps = np.diff(forces)
        is_steady = (steps > 0).all() or (steps < 0).all()
        for value in (np.median(forces), *([at_start] if is_steady else [])):
            yield float(value - forces.mean()), _disagreement(lift, used)
    for finding in records.machine_travel_findings(record):
        yield _change_with_zero(lift, used, lift.zero + forces.mean() / records.SOFT_FRAME_KN_MM), finding


def _change_with_zero(lift: Lift, used: Sequence[Run], zero: float) -> float:
    """A run that never reaches that level is read at its nearer end."""
    changes = []
    for run in used:
        place = turning.first_reach(lift.record.d, zero, *run.rows)
        changes.append(turning.at(lift.record.force, run.rows[1] if place is None else place) - run.P)
    return float(np.mean(changes))


def _is_preloaded(lift: Lift) -> bool:
    """Whether the first row is under load, but under too little to lift the rail."""
    return not lift.starts_seated and bool(lift.record.force[0] < lift.record.force.max() / 2)


def _unseated(lift: Lift) -> Finding:
    observation = f"The rail is still seated in the first row, but the transducers read {abs(lift.record.d[0]):.3g} mm."
    remedy = "Start the record with no load, or give force_offset_kN if the load cell's zero is off."
    return lift.record.mean.finding("offset", "Zero offset", [(0, 0)], observation, remedy)


def _disagreement(lift: Lift, used: Sequence[Run]) -> Finding:
    forces = [run.P for run in used]
    observation = f"The runs give from {min(forces):.4g} to {max(forces):.4g} kN, so the zero may have moved."
    return lift.record.mean.finding("drift", "Drift", [run.rows for run in used], observation)
