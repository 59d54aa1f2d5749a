"""An accelerogram: its response spectrum, its intensity, and its fit to the elastic spectrum of EN 1998-1."""

import math
from dataclasses import dataclass

import numpy as np

from stanchion.calculation import Progress, part_of
from stanchion.engineering.standards import EC8_1
from stanchion.results import Array
from stanchion.working import INTEGRATED, SOLVED, Working
from stanchion_frames.method.frame.model import G
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum, elastic_acceleration, record_gravity

POINTS_A_PERIOD = 40
_POINTS_AT_ONCE = 2**19
_SOURCE = "The record"


@dataclass(frozen=True)
class Record:
    """The accelerations `a` in g, times `scale`, at steps of `dt` in s. It starts at t = 0 and is linear in a step."""

    dt: float
    a: Array
    scale: float
    is_vertical: bool = False

    @property
    def duration(self) -> float:
        """The time of the last sample, in s."""
        return float(f"{self.dt * (len(self.a) - 1):.12g}")

    @property
    def peak(self) -> float:
        """The largest acceleration in g, without its sign."""
        return float(np.abs(self.a).max())


def response_spectrum(record: Record, periods: Array, damping: float, progress: Progress) -> Array:
    """The pseudo-accelerations S_a in g, at these periods in s."""
    count = len(periods)
    return np.array([peak_response(record, T, damping, part_of(progress, k, count)) for k, T in enumerate(periods)])


def peak_response(record: Record, T: float, damping: float, progress: Progress, until: float = math.inf) -> float:
    """The peak of ω²u in g, from rest to one period after the record's end, or to the time `until` if that is earlier.

    The recurrence is exact for a load that is linear in a step. It runs as a digital filter.
    """
    from scipy.linalg import expm
    from scipy.signal import lfilter

    parts = math.ceil(POINTS_A_PERIOD * record.dt / T)
    h = math.tau / T * record.dt / parts
    # One step of the state, which is ω²u, its rate, the load and the load's change.
    transition = expm(np.array([[0, h, 0, 0], [-h, -2 * damping * h, h, 0], [0, 0, 0, 1], [0, 0, 0, 0]]))
    A_11, A_12, steady_1, ramp_1 = transition[0]
    A_21, A_22, steady_2, ramp_2 = transition[1]
    start_1 = steady_1 - ramp_1
    start_2 = steady_2 - ramp_2
    carried = A_12 * ramp_2 - A_22 * ramp_1
    numerator = [ramp_1, start_1 + carried, A_12 * start_2 - A_22 * start_1]
    denominator = [1, -A_11 - A_22, A_11 * A_22 - A_12 * A_21]
    state = -record.a[0] * np.array([ramp_1, carried])
    samples = np.arange(len(record.a))
    count = (len(record.a) - 1) * parts + 1 + math.ceil(math.tau / h)
    count = round(min(count, 1 + until * parts / record.dt))
    peak = 0.0
    for start in range(0, count, _POINTS_AT_ONCE):
        progress(start / count)
        load = np.interp(np.arange(start, min(start + _POINTS_AT_ONCE, count)) / parts, samples, record.a, right=0)
        response, state = lfilter(numerator, denominator, load, zi=state)
        peak = max(peak, float(np.abs(response).max()))
    return peak


def intensity(record: Record, working: Working) -> dict[str, float | None]:
    """The peak in g, the Arias intensity in m/s, and the time in s from 5 to 95 % of that intensity."""
    squared = (G * record.a) ** 2
    integral = np.concatenate([[0], np.cumsum(squared[1:] + squared[:-1]) * record.dt / 2])
    working.section(_SOURCE)
    record_gravity(working)
    working.given("f", "Scale factor", record.scale)
    working.step("PGA", "Peak acceleration of the scaled record", SOLVED, record.peak, "g", _SOURCE)
    working.step("J", "Integral of a² over time", INTEGRATED, integral[-1], "m²/s³", "Trapezoidal rule")
    I_a = working.compute("I_a", "Arias intensity", "pi/(2*g)*J", "m/s", "Arias (1970)")
    duration = None
    if I_a:
        t_5, t_95 = np.interp([0.05, 0.95], integral / integral[-1], record.dt * np.arange(len(integral)))
        working.step("t_5", "Time at 5 % of the intensity", SOLVED, t_5, "s", _SOURCE)
        working.step("t_95", "Time at 95 % of the intensity", SOLVED, t_95, "s", _SOURCE)
        duration = working.compute("D", "Significant duration", "t_95 - t_5", "s", "Definition")
    return {"PGA_g": record.peak, "I_a_m_s": I_a, "D_5_95_s": duration}


def scale_to_code(record: Record, code: ElasticSpectrum, periods: Array, progress: Progress, working: Working) -> float:
    """The least further factor for a peak of a_g S, and for 0.9 S_e at these periods (3.2.3.1.2). After `intensity`."""
    clause = f"{EC8_1} 3.2.3.1.2"
    S_a = response_spectrum(record, periods, 0.05, progress)
    worst = int(np.argmax(code.at(periods) / S_a))
    code.record(working)
    working.section("Fit to the elastic spectrum, at 5 % damping")
    working.step("T", "Governing period, from 0.2 T_1 to 2 T_1", SOLVED, periods[worst], "s", clause)
    elastic_acceleration("T", working)
    working.step("S_a", "Spectral acceleration of the record", INTEGRATED, S_a[worst], "g", "Exact recurrence")
    return working.compute("f_code", "Least further scale factor", "max(a_g*S/PGA, 0.9*S_e/S_a)", "", clause)
