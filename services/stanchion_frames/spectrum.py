"""`frames/spectrum`: the response spectrum of a record, and the factor that fits it to the code's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stanchion.calculation import Context, Progress, part_of
from stanchion.engineering.standards import EC8_1
from stanchion.results import Array, Result, number
from stanchion.working import INTEGRATED, SOLVED, Working
from stanchion_frames.method.frame.model import G
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum
from stanchion_frames.method.seismic.record import Record
from stanchion_frames.report import notes

_POINTS_A_PERIOD = 40
_AT_ONCE = 2**19
_FITTED = 50


@dataclass(frozen=True)
class Spectrum:
    record: Record
    damping: float
    periods: Sequence[float]
    code: ElasticSpectrum | None
    T_1: float | None

    @property
    def fitted_periods(self) -> list[float]:
        return np.geomspace(0.2 * self.T_1, 2 * self.T_1, _FITTED).tolist() if self.code and self.T_1 else []


def cost(request: Spectrum) -> float:
    periods = np.array([*request.periods, *request.fitted_periods])
    return float(
        2e-4 * len(periods)
        + 2e-8 * len(request.record.a) * np.ceil(_POINTS_A_PERIOD * request.record.dt / periods).sum()
    )


def solve(request: Spectrum, context: Context) -> Result:
    record, working, T = request.record, context.working, np.array(request.periods)
    S_a = accelerations(record, request.periods, request.damping, context.part(0, 2))
    values = _intensity(record, working)
    scale = _scale_to_code(request, working, context.part(1, 2))
    S_e = [request.code.at(period, request.damping) if request.code else None for period in request.periods]
    warnings = notes.record_warnings(record)
    if request.T_1 and not request.code:
        warnings["unused_period"] = "T_1_s is used only with a spectrum, to find scale_to_code. Give a spectrum too."
    return Result(
        values=values | {"scale_to_code": scale},
        tables={"spectrum": {"T_s": T, "S_d_mm": 1e3 * G * S_a * (T / math.tau) ** 2, "S_a_g": S_a, "S_e_g": S_e}},
        warnings=warnings,
        assumptions=notes.SPECTRUM_ASSUMPTIONS,
        not_checked=notes.SPECTRUM_NOT_CHECKED,
        analysis=True,
        extra={"record": record.trace()},
    )


def accelerations(record: Record, periods: Sequence[float], damping: float, progress: Progress) -> Array:
    """The pseudo-accelerations, in g."""
    parts = [part_of(progress, k, len(periods)) for k in range(len(periods))]
    return np.array([peak_acceleration(record, T, damping, part) for T, part in zip(periods, parts, strict=True)])


def peak_acceleration(record: Record, T: float, damping: float, progress: Progress, until: float = math.inf) -> float:
    """The peak of ω²u in g, from rest to one period after the record's end, or to the time `until` if that is earlier.

    The recurrence is exact for a load that is linear in a step.
    """
    from scipy.linalg import expm
    from scipy.signal import lfilter

    parts = math.ceil(_POINTS_A_PERIOD * record.dt / T)
    h = math.tau / T * record.dt / parts
    # Over one step, of ω²u, its rate, the load and the load's change.
    (A_11, A_12, held_1, rising_1), (A_21, A_22, held_2, rising_2) = expm(
        np.array([[0, h, 0, 0], [-h, -2 * damping * h, h, 0], [0, 0, 0, 1], [0, 0, 0, 0]])
    )[:2]
    first_1, first_2, carried = held_1 - rising_1, held_2 - rising_2, A_12 * rising_2 - A_22 * rising_1
    over, under = (
        [rising_1, first_1 + carried, A_12 * first_2 - A_22 * first_1],
        [1, -A_11 - A_22, A_11 * A_22 - A_12 * A_21],
    )
    state, peak = -record.a[0] * np.array([rising_1, carried]), 0.0
    count, samples = (len(record.a) - 1) * parts + 1 + math.ceil(math.tau / h), np.arange(len(record.a))
    count = round(min(count, 1 + until * parts / record.dt))
    for start in range(0, count, _AT_ONCE):
        progress(start / count)
        load = np.interp(np.arange(start, min(start + _AT_ONCE, count)) / parts, samples, record.a, right=0)
        response, state = lfilter(over, under, load, zi=state)
        peak = max(peak, float(np.abs(response).max()))
    return peak


def _intensity(record: Record, working: Working) -> dict[str, float | None]:
    squared = (G * record.a) ** 2
    so_far = np.concatenate([[0], np.cumsum(squared[1:] + squared[:-1]) * record.dt / 2])
    working.section("The record")
    working.given("f", "Scale", record.scale)
    working.step("PGA", "Peak acceleration, scaled", SOLVED, record.peak, "g", "The record")
    working.step("J", "Integral of a² over time", INTEGRATED, so_far[-1], "m²/s³", "Trapezoids")
    I_a = working.step("I_a", "Arias intensity", f"pi/(2*{G})*J", math.pi / (2 * G) * so_far[-1], "m/s", "Arias (1970)")
    if not I_a:
        return {"PGA_g": record.peak, "I_a_m_s": 0.0, "D_5_95_s": None}
    t_5, t_95 = np.interp([0.05, 0.95], so_far / so_far[-1], record.dt * np.arange(len(so_far)))
    working.step("t_5", "Time at 5 % of it", SOLVED, t_5, "s", "The record")
    working.step("t_95", "Time at 95 % of it", SOLVED, t_95, "s", "The record")
    duration = working.step("D", "Significant duration", "t_95 - t_5", t_95 - t_5, "s", "Definition")
    return {"PGA_g": record.peak, "I_a_m_s": I_a, "D_5_95_s": duration}


def _scale_to_code(request: Spectrum, working: Working, progress: Progress) -> float | None:
    code, periods, clause = request.code, request.fitted_periods, f"{EC8_1} 3.2.3.1.2"
    if not (code and periods and request.record.peak > 1e-12):
        return None
    S_a = accelerations(request.record, periods, 0.05, progress)
    worst = int(np.argmax([code.at(T) for T in periods] / S_a))
    code.record(working)
    working.section("Fit to the elastic spectrum, at 5 % damping")
    T = working.step("T", "Period that governs, from 0.2 to 2 T_1", SOLVED, periods[worst], "s", clause)
    S_e = code.at(T, working=working)
    working.step("S_a", "The record's acceleration there", INTEGRATED, S_a[worst], "g", "Exact recurrence")
    factor = max(code.a_g * code.S / request.record.peak, 0.9 * S_e / S_a[worst])
    return number(working.step("f_code", "Least further factor", "max(a_g*S/PGA, 0.9*S_e/S_a)", factor, "", clause))
