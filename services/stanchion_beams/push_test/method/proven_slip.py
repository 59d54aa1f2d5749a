"""The slip that a record proves when its doubtful readings are not trusted. These rules are Stanchion's own."""

from collections.abc import Sequence

import numpy as np

from stanchion import evidence
from stanchion.results import Check
from stanchion.working import GIVEN, SOLVED, Working
from stanchion_beams.push_test.method.evaluation import DUCTILE_SLIP, DUCTILITY, REDUCTION, is_ductile
from stanchion_beams.push_test.method.records import Record, capacity

_CLAUSE = "Stanchion's own rule"
_LONGEST_STEP_MM = 2.0
_LEAST_SHARE_AFTER_STEP = 0.5
_LEAST_LOGGED_READINGS = 100
_JUMP_MM = 1.0
_MOST_SPREAD = 0.2
_FEWEST_STUCK = 3


def checks(records: Sequence[Record], working: Working) -> list[Check]:
    """An `incomplete` check if a specimen has enough slip capacity only by a doubtful reading."""
    findings = []
    for number, record in enumerate(records, 1):
        slip, reasons = proven_slip(record, number, working)
        if not is_ductile(slip):
            needed = f"{DUCTILE_SLIP / REDUCTION:.3g} mm"
            findings += [f"Specimen {number} proves a slip of only {slip:.3g} mm, and {needed} is needed.", *reasons]
    if not findings:
        return []
    reason = " ".join([*findings, "Check the transducers and the load cell, or repeat the test."])
    check = Check.condition("slip_evidence", "The records prove the slip capacity", DUCTILITY, reason)
    return [evidence.acceptable(check)]


def proven_slip(record: Record, number: int, working: Working) -> tuple[float, list[str]]:
    """The slip in mm that a specimen certainly reaches under F_k, and the reasons why it may be less than δ_u."""
    load = working["F_k"]
    reasons = []
    moving = _until_stuck(record)
    if _slip_from_start(moving, load) < _slip_from_start(record, load):
        record = moving
        reasons.append("The force keeps exactly one value in the last readings, so the load cell may be stuck there.")
    steady = _without_jumps(record)
    if _slip_from_start(steady, load) < _slip_from_start(record, load):
        record = steady
        reasons.append(f"The slip jumps by over {_JUMP_MM:g} mm between two readings, and such a jump does not count.")
    if record.transducers_disagree(_MOST_SPREAD):
        singles = [Record(record.force, (channel,)) for channel in record.channels]
        record = min(singles, key=lambda single: _slip_from_start(single, load))
        reasons.append("The transducers disagree, as when one drifts, so the one with the least slip counts.")
    slip, is_cut = _measured_slip(record, load)
    if is_cut:
        reasons.append("The connectors may have broken between two readings, so only the slip at a reading counts.")
    offset = _offset(record)
    if offset:
        reasons.append(f"The slip starts at {offset:.3g} mm, which may be the transducer's offset.")
    if reasons:
        working.step("delta_m", f"Specimen {number}: slip measured under F_k", SOLVED, slip, "mm", _CLAUSE)
        working.step("delta_0", "Slip at the first reading, if positive", GIVEN, offset, "mm", "Reading 1")
        slip = working.compute(f"delta_p_{number}", "Slip that is proven", "delta_m - delta_0", "mm", _CLAUSE)
    return slip, reasons


def _until_stuck(record: Record) -> Record:
    """The record up to the first of the equal forces that it ends with, if there are several."""
    stuck = int((record.force[::-1] != record.force[-1]).argmax())
    if stuck < _FEWEST_STUCK:
        return record
    end = len(record.force) - stuck + 1
    return Record(record.force[:end], tuple(channel[:end] for channel in record.channels))


def _without_jumps(record: Record) -> Record:
    """In a logger's record, a jump of the slip may be a fault of the signal or a transducer that was knocked."""
    if len(record.force) < _LEAST_LOGGED_READINGS:
        return record
    channels = []
    for channel in record.channels:
        steps = np.diff(channel, prepend=channel[0])
        channels.append(channel - np.cumsum(np.where(np.abs(steps) > _JUMP_MM, steps, 0)))
    return Record(record.force, tuple(channels))


def _slip_from_start(record: Record, load: float) -> float:
    slip, _ = _measured_slip(record, load)
    return slip - _offset(record)


def _offset(record: Record) -> float:
    """A negative first reading already lowers the slip, and earns no credit."""
    return max(float(record.slip[0]), 0.0)


def _measured_slip(record: Record, load: float) -> tuple[float, bool]:
    """The largest slip under the load, and whether it had to stop at a reading.

    The straight line between two readings is trusted only if they are close and the force has not collapsed.
    """
    read = capacity(record, load)
    if read.carrying is None or read.below is None:
        return read.slip, False
    is_long = abs(record.slip[read.below] - record.slip[read.carrying]) > _LONGEST_STEP_MM
    is_collapse = record.force[read.below] < _LEAST_SHARE_AFTER_STEP * load
    return (read.sampled, True) if is_long or is_collapse else (read.slip, False)
