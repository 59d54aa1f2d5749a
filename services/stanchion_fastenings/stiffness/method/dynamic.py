"""The dynamic stiffness and the damping from the loops of a record, EN 13146-9, and the faults of that record.

The ranges are read from a fitted curve, so that noise does not add to them. The thresholds are Stanchion's own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from stanchion import evidence
from stanchion.evidence import Channel, Finding
from stanchion.results import Array
from stanchion.schema import Data
from stanchion.working import INTEGRATED, SOLVED, Working
from stanchion_fastenings.common.method import records, turning
from stanchion_fastenings.common.method.records import Record
from stanchion_fastenings.common.request.columns import TIME
from stanchion_fastenings.stiffness.method import static
from stanchion_fastenings.stiffness.method.static import CLAUSE, LEAST_TRAVEL_MM, MOST_DISAGREEMENT, NO_TRAVEL_MM

_NEAR = 0.05
_VALUES = ("k_kN_mm", "frequency_Hz", "energy_J", "loss_factor", "damping_ratio", "c_kNs_m")
_MOST_DYNAMIC_DRIFT = 0.03
_LEAST_CORRELATION = 0.5
_DEGREE = 4
_WINDOWS = (0.03, 0.06, 0.12, 0.2)
"""Half-widths of the fit, as shares of a cycle."""

_FEWEST_BESIDE = 4
_MOST_BESIDE = 500
_NEGLIGIBLE_NOISE = 3e-4
_CYCLES_TRIED = 10
_SINE_ROWS = (8, 64)
_SINE_CORRELATION = -0.95


@dataclass(frozen=True)
class Loop:
    """The whole cycle with this `number`, which runs over the `rows` from valley to valley.

    `dF` and `dd` are its ranges of force and mean displacement, and `travels` those of the transducers. `middle` is
    the displacement midway between its extremes. Units are kN, mm, s and J.
    """

    number: int
    rows: tuple[int, int]
    peak: int
    dF: float
    dd: float
    middle: float
    travels: dict[str, float]
    period: float
    energy: float


def loops_of(record: Record, F_1: float, F_2: float, most: int) -> list[Loop]:
    """The last whole cycles whose peak and valleys are within 5 % of F_2 − F_1 of the two forces, which are in kN."""
    assert record.time is not None
    cycles = _last_cycles(record, F_1, F_2, most)
    if not cycles:
        return []
    spans = list(cycles.values())
    between_rows = _is_coarse_sine(record.force, spans[-1])
    forces = _extremes(record.force, spans, between_rows=between_rows)
    displacements = _extremes(record.d, spans, between_rows=between_rows)
    each = {
        channel.name: np.ptp(_extremes(channel.values, spans, between_rows=between_rows), axis=1)
        for channel in (record.transducers if len(record.transducers) > 1 else ())
    } or {record.mean.name: np.ptp(displacements, axis=1)}
    found = []
    for index, (number, (start, end)) in enumerate(cycles.items()):
        force = record.force[start : end + 1]
        d = record.d[start : end + 1]
        loop = Loop(
            number=number,
            rows=(start, end),
            peak=start + int(force.argmax()),
            dF=float(np.ptp(forces[index])),
            dd=float(np.ptp(displacements[index])),
            middle=float(displacements[index].mean()),
            travels={name: float(travel[index]) for name, travel in each.items()},
            period=float(record.time[end] - record.time[start]),
            energy=float(np.trapezoid(np.append(force, force[0]), np.append(d, d[0]))),
        )
        found.append(loop)
    return found


def travels(used: Sequence[Loop]) -> dict[str, float]:
    """Each transducer's mean range in mm."""
    return {name: float(np.mean([loop.travels[name] for loop in used])) for name in used[0].travels}


def stiffness_and_damping(used: Sequence[Loop], working: Working) -> dict[str, Any]:
    """The dynamic stiffness in kN/mm and the frequency in Hz, EN 13146-9, with the damping, by their result keys.

    The damping is that of the ellipse with the loop's area. It is Stanchion's addition to the standard.
    """
    values: dict[str, Any] = dict.fromkeys(_VALUES)
    if not used:
        return values
    dF, dd, period, W = np.mean([(loop.dF, loop.dd, loop.period, loop.energy) for loop in used], axis=0).tolist()
    working.section("Dynamic stiffness")
    working.step("dF", "Mean fitted range of force", SOLVED, dF, "kN", CLAUSE)
    working.step("dd", "Mean fitted range of displacement", SOLVED, dd, "mm", CLAUSE)
    working.step("T", "Mean period", SOLVED, period, "s", CLAUSE)
    values["energy_J"] = working.step("W", "Mean area of the loop", INTEGRATED, W, "J", "Damping")
    if period > 1e-9:
        values["frequency_Hz"] = working.compute("f", "Frequency", "1/T", "Hz", CLAUSE)
    if dd <= NO_TRAVEL_MM or dF <= 0:
        return values
    values["k_kN_mm"] = working.compute("k", "Dynamic stiffness", "dF/dd", "kN/mm", CLAUSE)
    sine = working.compute("s", "Sine of the loss angle", "4*W/(pi*dF*dd)", "", "Damping")
    if abs(sine) < 1:
        values["loss_factor"] = working.compute("eta", "Loss factor", "s/sqrt(1 - s^2)", "", "Damping")
        values["damping_ratio"] = working.compute("zeta", "Damping ratio", "s/2", "", "Damping")
    if values["frequency_Hz"]:
        values["c_kNs_m"] = working.compute("c", "Damping coefficient", "1000*2*W/(pi^2*f*dd^2)", "kN·s/m", "Damping")
    return values


def _last_cycles(record: Record, F_1: float, F_2: float, most: int) -> dict[int, tuple[int, int]]:
    near = _NEAR * (F_2 - F_1)
    valleys = turning.inner_valleys(record.force, record.points).tolist()
    cycles = {}
    for number, (start, end) in reversed(list(enumerate(pairwise(valleys), 1))):
        force = record.force[start : end + 1]
        if max(abs(force.max() - F_2), abs(force[0] - F_1), abs(force[-1] - F_1)) <= near:
            cycles[number] = (start, end)
            if len(cycles) == most:
                break
    return dict(reversed(cycles.items()))


def findings(record: Record, used: Sequence[Loop], k: float | None, data: Data) -> list[Finding]:
    """The findings about a dynamic record. Its transducers are judged over the cycles that are used."""
    rows = (used[0].rows[0], used[-1].rows[1]) if used else (0, len(record.force) - 1)
    findings = static.channel_findings(record, rows, k, data)
    if used:
        strokes = [(loop.rows[0], loop.peak) for loop in used]
        findings += evidence.little_travel(record.transducers, strokes, least=LEAST_TRAVEL_MM)
        findings += _of_clock(record, rows)
        findings += [finding for channel in record.transducers for finding in _unrelated(record, channel, rows)]
    if len(used) > 1 and k is not None:
        findings += _unsteady(record, used)
    return records.without_consequences(findings)


def _unrelated(record: Record, channel: Channel, rows: tuple[int, int]) -> Iterator[Finding]:
    """An open lead may pick up a smooth hum, which is neither constant nor noise."""
    part = records.rows_of(channel, *rows)
    force = records.rows_of(record.load, *rows).values
    covariance = np.mean((part.values - part.values.mean()) * (force - force.mean()))
    if abs(covariance) < _LEAST_CORRELATION * part.values.std() * force.std():
        observation = "The reading does not follow the force."
        yield part.finding("unrelated", "Transducer that does not follow the load", None, observation)


def _unsteady(record: Record, used: Sequence[Loop]) -> Iterator[Finding]:
    travels = np.array([loop.dd for loop in used])
    usual = float(np.median(travels))
    rate = np.polyfit([loop.number for loop in used], [loop.middle for loop in used], 1)[0]
    if abs(rate) > _MOST_DYNAMIC_DRIFT * usual:
        observation = f"The reading moves by {rate:.2g} mm in each cycle, against a range of {usual:.2g} mm."
        yield record.mean.finding("drift", "Drift", [(used[0].rows[0], used[-1].rows[1])], observation)
    odd = [loop.rows for loop in used if abs(loop.dd - usual) > MOST_DISAGREEMENT * usual]
    if odd:
        observation = f"The ranges of the cycles run from {travels.min():.3g} to {travels.max():.3g} mm."
        yield record.mean.finding("unrepeatable", "Cycles that disagree", odd, observation)


def _of_clock(record: Record, rows: tuple[int, int]) -> list[Finding]:
    assert record.time is not None
    clock = records.rows_of(Channel(TIME.name, record.time), *rows)
    falls = np.diff(clock.values, prepend=clock.values[0]) < 0
    if not falls.any():
        return []
    observation = "The time runs backwards, so the frequency is not known."
    return [clock.finding("clock", "Faulty clock", evidence.spans_of(falls), observation, "Export the record again.")]


def _is_coarse_sine(force: Array, cycle: tuple[int, int]) -> bool:
    """Whether the cycle is a sine with so few rows that its peaks fall between them."""
    values = force[cycle[0] : cycle[1] + 1]
    if not _SINE_ROWS[0] <= len(values) - 1 <= _SINE_ROWS[1]:
        return False
    bends = np.diff(values, 2)
    return bool(
        np.ptp(bends) > 0 and np.ptp(values[1:-1]) > 0 and np.corrcoef(values[1:-1], bends)[0, 1] < _SINE_CORRELATION
    )


def _extremes(values: Array, cycles: Sequence[tuple[int, int]], *, between_rows: bool) -> Array:
    """The least and the largest value of each cycle, as an array of pairs.

    They are read from a quartic that is fitted about each row (Savitzky and Golay). With `between_rows`, an extreme
    is the vertex of the parabola through the three rows about it.
    """
    weights = _best_weights(values, cycles[-_CYCLES_TRIED:])
    found = np.empty((len(cycles), 2))
    for index, (start, end) in enumerate(cycles):
        fitted = _fitted(values, start - 1, end + 1, weights)
        inner = fitted[1:-1]
        for side, row in enumerate((1 + inner.argmin(), 1 + inner.argmax())):
            found[index, side] = _vertex(*fitted[row - 1 : row + 2]) if between_rows else fitted[row]
    return found


def _best_weights(values: Array, cycles: Sequence[tuple[int, int]]) -> Array:
    """The window that predicts each row best from its neighbours. A record with no noise to speak of is not fitted."""
    rows = float(np.median([end - start for start, end in cycles]))
    widths = {min(round(share * rows), _MOST_BESIDE) for share in _WINDOWS}
    best = np.ones(1)
    errors = []
    for width in sorted(width for width in widths if width >= _FEWEST_BESIDE):
        weights = _weights(width)
        misfit = np.concatenate(
            [values[start : end + 1] - _fitted(values, start, end, weights) for start, end in cycles]
        )
        errors.append(float(np.sqrt(np.mean(misfit**2))) / (1 - weights[width]))
        if errors[-1] == min(errors):
            best = weights
    start, end = cycles[-1]
    # Noise changes from row to row, while the misfit at a sharp corner stays in a few rows.
    noise = (
        np.median(np.abs(np.diff(values[start : end + 1], _DEGREE))) / 5.6 if errors and end - start > _DEGREE else 0
    )
    return best if noise > _NEGLIGIBLE_NOISE * np.ptp(values[start : end + 1]) else np.ones(1)


def _weights(width: int) -> Array:
    places = np.linspace(-1, 1, 2 * width + 1)
    return np.asarray(np.linalg.pinv(np.vander(places, _DEGREE + 1, increasing=True))[0], float)


def _fitted(values: Array, first: int, last: int, weights: Array) -> Array:
    """The fitted values from row `first` to row `last`. Beyond its ends, the record keeps its end values."""
    width = len(weights) // 2
    rows = np.clip(np.arange(first - width, last + width + 1), 0, len(values) - 1)
    return np.asarray(np.convolve(values[rows], weights, "valid"), float)


def _vertex(before: float, middle: float, after: float) -> float:
    bend = before - 2 * middle + after
    is_extreme = (middle - before) * (middle - after) >= 0 and bend != 0
    return middle - (after - before) ** 2 / (8 * bend) if is_extreme else middle
