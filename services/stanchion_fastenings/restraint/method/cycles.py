"""The cycles of a restraint record and their mean, EN 13146-1. Each cycle runs from one rest to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion import evidence
from stanchion.formulas import evaluate
from stanchion.results import Array
from stanchion.schema import Loaded
from stanchion.working import SOLVED, Working
from stanchion_fastenings.common.method import assessment, turning
from stanchion_fastenings.common.method.assessment import Limit
from stanchion_fastenings.common.method.records import Record, Screening
from stanchion_fastenings.restraint.request import USUAL_AVERAGED, USUAL_DISCARDED, USUAL_SLIP_MM, USUAL_STOP_FACTOR

UNLOADED = 0.1
"""A rest falls to this share of the largest force."""

LEAST_TRAVEL_MM = 0.02
"""Even a rail that does not slip moves elastically by this much."""

CLAUSE = "EN 13146-1"

_ELASTIC = "D_1 - D_2"
_REST_BAND = 0.02
_SMALLEST_CYCLE = 0.04
_NOISES = 10
_LARGEST_NOISY_GATE = 0.1
_DEEPEST_DIP = 0.25


class Rest(NamedTuple):
    """The rows between two cycles that are near their lowest force, and the rail's `position` there in mm."""

    rows: turning.Rows
    position: float

    @property
    def span(self) -> tuple[int, int]:
        """Its first and its last row."""
        return int(self.rows[0]), int(self.rows[-1])


@dataclass(frozen=True)
class Cycle:
    """One loading and unloading. `peak` and `farthest` are the rows of its largest force and displacement.

    The force `F` is read at the `place`, which may lie between rows. Both are None if the cycle is not valid.
    """

    before: Rest
    after: Rest
    peak: int
    farthest: int
    D_1: float
    D_2: float
    has_slipped: bool
    place: float | None
    F: float | None

    @property
    def D_3(self) -> float:
        """The elastic displacement in mm."""
        return evaluate(_ELASTIC, D_1=self.D_1, D_2=self.D_2)

    @property
    def rows(self) -> tuple[int, int]:
        """From the end of the rest before it to the end of the rest after it."""
        return self.before.span[1], self.after.span[1]


def _stick_slip(force: Array) -> NDArray[np.bool_]:
    """The rows whose force may be part of stick-slip: they are not unloaded, and no higher than the rows nearby."""
    padded = np.pad(force, 3, mode="edge")
    nearby = np.maximum.reduce([padded[shift : shift + len(force)] for shift in (0, 1, 5, 6)])
    level = float(np.quantile(force, 0.98))
    return np.asarray((force > UNLOADED * level) & (force <= nearby + _REST_BAND * level))


# The slip of all cycles adds up in a transducer's range, while the result rests on the small elastic part.
SCREENING = Screening(spike_share=0.002, natural=_stick_slip)


def cycles_of(record: Record, rests: Sequence[Rest], min_slip: float, stop_force: float) -> list[Cycle]:
    """Every cycle with a rest on both sides. It is valid beyond `min_slip` in mm, or else from `stop_force` in kN."""
    return [_cycle(record, before, after, min_slip, stop_force) for before, after in pairwise(rests)]


def rests_of(record: Record, gate: float) -> list[Rest]:
    """The rests that cut a record into cycles. `gate` is a share of the force's range."""
    force = record.force
    size = float(np.ptp(force))
    above_noise = min(_NOISES * evidence.noise(force), _LARGEST_NOISY_GATE * size)
    points = turning.turning_points(force, min(gate * size, max(_SMALLEST_CYCLE * size, above_noise)))
    if len(points) < 2:
        return []
    first_valley = 0 if force[points[0]] < force[points[1]] else 1
    lowest = float(force.min())
    unloaded = UNLOADED * float(force.max())
    rests = []
    for index in range(first_valley, len(points), 2):
        start = int(points[index - 1]) if index else 0
        end = int(points[index + 1]) if index + 1 < len(points) else len(force) - 1
        valley = force[points[index]]
        # In a small cycle, a dip of stick-slip may be as low as the rest of a large one.
        lower_peak = force[points[max(index - 1, 0) : index + 2]]
        lower_peak = lower_peak[lower_peak > valley].min()
        if valley > unloaded or valley - lowest > max(_DEEPEST_DIP * (lower_peak - lowest), _REST_BAND * size):
            continue
        rows = start + np.flatnonzero(force[start : end + 1] <= valley + _REST_BAND * size)
        # The pad goes on recovering after the load is off, so the later half gives the position.
        rests.append(Rest(rows, float(np.median(record.d[rows[len(rows) // 2 :]]))))
    return rests


def _cycle(record: Record, before: Rest, after: Rest, min_slip: float, stop_force: float) -> Cycle:
    force = record.force
    d = record.d
    start = before.span[1]
    end = after.span[1]
    peak = start + int(force[start : end + 1].argmax())
    farthest = start + int(d[start : end + 1].argmax())
    D_1 = float(d[farthest]) - before.position
    D_2 = after.position - before.position
    has_slipped = D_2 > min_slip
    is_live = all(own.values[peak] - own.values[start] >= LEAST_TRAVEL_MM for own in record.transducers)
    place: float | None = None
    if has_slipped:
        place = turning.first_reach(d, before.position + D_1 - D_2, start, farthest)
    elif force[peak] >= stop_force and is_live:
        place = peak
    F = None if place is None else turning.at(force, place)
    return Cycle(before, after, peak, farthest, D_1, D_2, has_slipped, place, F)


def limit(required: float) -> Limit:
    """The least restraint of EN 13481-2 5.2, in kN."""
    return Limit("longitudinal_restraint", "Longitudinal restraint", "EN 13481-2:2022 5.2", required, "kN")


def counted(cycles: Sequence[Cycle], discarded: int, averaged: int) -> dict[int, Cycle]:
    """The cycles that are averaged, by their numbers from 1. They are the valid ones after those discarded."""
    valid = [number for number, cycle in enumerate(cycles, 1) if cycle.F is not None]
    return {number: cycles[number - 1] for number in valid[discarded:][:averaged]}


def usual_cycles(record: Record, rests: Sequence[Rest], required: float) -> dict[int, Cycle]:
    """The cycles that would be averaged with the default fields, for a required restraint in kN."""
    cycles = cycles_of(record, rests, USUAL_SLIP_MM, USUAL_STOP_FACTOR * required)
    return counted(cycles, USUAL_DISCARDED, USUAL_AVERAGED)


def is_proof(usual: Mapping[int, Cycle], data: Loaded) -> bool:
    """Whether the usual cycles are all there, and reach the required restraint."""
    F = mean_restraint(usual, Working(recording=False))
    return len(usual) == USUAL_AVERAGED and limit(data["required_kN"]).is_met(F, data)


def lowered(data: Loaded) -> dict[str, str]:
    """The warning about eased fields. Any other least slip lets other cycles count, so it is compared both ways."""
    at_least = {
        "stop_factor": USUAL_STOP_FACTOR,
        "discard_cycles": USUAL_DISCARDED,
        "n_cycles": USUAL_AVERAGED,
        "min_slip_mm": USUAL_SLIP_MM,
    }
    return assessment.lowered(data, at_least=at_least, at_most={"min_slip_mm": USUAL_SLIP_MM})


def mean_restraint(used: Mapping[int, Cycle], working: Working) -> float | None:
    """The longitudinal restraint F in kN, EN 13146-1. It is None if no cycle counts."""
    working.section("Longitudinal restraint")
    for number, cycle in used.items():
        working.step("D_1", f"Cycle {number}: largest displacement", SOLVED, cycle.D_1, "mm", CLAUSE)
        working.step("D_2", "Residual displacement", SOLVED, cycle.D_2, "mm", CLAUSE)
        working.compute("D_3", "Elastic displacement", _ELASTIC, "mm", CLAUSE)
        title = "Force on first reaching D_3" if cycle.has_slipped else "Peak force, since the rail does not slip"
        working.step(f"F_{number}", title, SOLVED, cycle.F, "kN", CLAUSE)
    forces = [f"F_{number}" for number in used]
    return assessment.mean("F", "Longitudinal restraint", forces, "kN", CLAUSE, working) if used else None
