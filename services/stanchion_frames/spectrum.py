"""`frames/spectrum`: the response spectrum of a record, and the factor that fits it to the spectrum of EN 1998-1."""

import math
from pathlib import Path

import numpy as np

from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC8_1
from stanchion.results import Result, number
from stanchion_frames.method.frame.model import G
from stanchion_frames.method.seismic.record import POINTS_A_PERIOD, intensity, response_spectrum, scale_to_code
from stanchion_frames.report import corrections, notes, outputs, plots, tables
from stanchion_frames.request.inputs import Spectrum
from stanchion_frames.request.spectrum import SpectrumRequest, spectrum_from


def cost(request: Spectrum) -> float:
    """The estimated time of a solve, in seconds."""
    periods = np.concatenate([request.periods, request.fitted_periods])
    points = len(request.record.a) * np.ceil(POINTS_A_PERIOD * request.record.dt / periods).sum()
    return float(2e-4 * len(periods) + 2e-8 * points)


def solve(request: Spectrum, context: Context) -> Result:
    """Compute the spectrum and the intensity of the record, and compare the record with the elastic spectrum."""
    record = request.record
    code = request.code
    T = request.periods
    S_a = response_spectrum(record, T, request.damping, context.part(0, 2))
    S_e = code.at(T, request.damping) if code else [None] * len(T)
    values = intensity(record, context.working)
    scale = None
    if code and request.T_1 and record.peak > 1e-12:
        scale = number(scale_to_code(record, code, request.fitted_periods, context.part(1, 2), context.working))
    warnings = notes.record_warnings(record)
    if request.T_1 and not code:
        warnings["unused_period"] = "T_1_s is used only with a spectrum, to find scale_to_code. Give a spectrum too."
    return Result(
        values=values | {"scale_to_code": scale},
        tables={"spectrum": {"T_s": T, "S_d_mm": 1e3 * G * S_a * (T / math.tau) ** 2, "S_a_g": S_a, "S_e_g": S_e}},
        warnings=warnings,
        assumptions=notes.SPECTRUM_ASSUMPTIONS,
        not_checked=[notes.SPECTRUM_NOT_CHECKED],
        analysis=True,
        extra={"record": tables.trace(record)},
    )


CALCULATION = Calculation(
    name="frames/spectrum",
    title="Response spectrum of a record",
    standard=f"{EC8_1} 3.2.2.2, 3.2.3.1.2",
    description="Gives the response spectrum, the intensity and the duration of an accelerogram. Finds the scale "
    "factor that fits the record to the elastic spectrum of EN 1998-1.",
    schema=SpectrumRequest(),
    build=spectrum_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parent / "examples/spectrum.json",
    values=outputs.SPECTRUM_VALUES,
    tables=outputs.SPECTRUM_TABLES,
    corrections=corrections.SPECTRUM,
    result_keys=outputs.RECORD_KEYS,
    figures=plots.spectrum,
)
