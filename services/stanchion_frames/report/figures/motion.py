"""The figures of vibration: modes, time histories and spectra."""

import numpy as np

from stanchion.figures import Axis, Level, Line, Mark, Plot, Symbols
from stanchion.schema import Data
from stanchion_frames.history import ENERGIES
from stanchion_frames.report.figures import shapes
from stanchion_frames.report.figures.frame import sketch
from stanchion_frames.request.model import model_from

_TIME, _TOP, _SHEAR = Axis("Time", "s", low=0), Axis("Displacement of the top", "mm"), Axis("Base shear", "kN")


def modal(given: Data, result: Data) -> dict[str, Plot]:
    modes, plots = result["tables"]["modes"], {"frame": sketch(given)}
    for k, shape in enumerate(result["mode_shapes"]):
        x, y = (100 * modes[f"mass_ratio_{axis}"][k] for axis in "xy")
        caption = f"T = {modes['T_s'][k]:.3g} s. It has {x:.0f} % of the mass along x, and {y:.0f} % along y."
        plots[f"mode_{k + 1}"] = shapes.mode(f"Mode {k + 1}", shape, caption)
    return plots


def history(given: Data, result: Data) -> dict[str, Plot]:
    steps = result["tables"]["history"]
    time, top, V = steps["time_s"], steps["u_top_mm"], steps["V_kN"]
    labels = zip(ENERGIES, ("Input", "Kinetic", "Damping", "Strain"), strict=True)
    energies = [Line(time, steps[name], label, tone) for tone, (name, label) in enumerate(labels)]
    when = "At the top's largest displacement, with all that had yielded by the end."
    return {
        "frame": sketch(given),
        "shape": shapes.deformed("Deformed shape and spread of yield", result["shape"], when),
        "record": _record(result),
        "displacement": Plot("Displacement of the top", _TIME, _TOP, [Line(time, top, overlaid=True)], wide=True),
        "shear": Plot("Base shear", _TIME, _SHEAR, [Line(time, V)], wide=True),
        "hysteresis": Plot("Hysteresis", _TOP, _SHEAR, [Line(top, V, thin=True)]),
        "drifts": _drifts(given, result["tables"]["storeys"]),
        "energies": Plot("Energies", _TIME, Axis("Energy", "kJ"), energies, wide=True),
    }


def spectrum(given: Data, result: Data) -> dict[str, Plot]:
    table, factor = result["tables"]["spectrum"], result["values"]["scale_to_code"]
    T, S_d, S_a, S_e = (
        np.array(table[name], float)[np.argsort(table["T_s"])] for name in ("T_s", "S_d_mm", "S_a_g", "S_e_g")
    )
    is_sparse, period = len(T) <= 30, Axis("Period", "s", low=0)
    marks: list[Mark] = [Line(T, S_a, "The record", marked=is_sparse, overlaid=True)]
    if "spectrum" in given:
        marks.append(Line(T, S_e, "The code's", "ink", marked=is_sparse))
    if factor is not None:
        marks.append(Line(T, factor * S_a, f"The record × {factor:.3g}", 1, dash="dashed"))
        marks += [Level(k * given["T_1_s"], Symbols("0.2 and 2 T_1"), "muted", upright=True) for k in (0.2, 2)]
    caption, moved = f"At {100 * given['damping']:g} % damping.", [Line(T, S_d, marked=is_sparse)]
    return {
        "record": _record(result),
        "acceleration": Plot("Acceleration spectrum", period, Axis("S_a", "g", low=0), marks, caption),
        "displacement": Plot("Displacement spectrum", period, Axis("S_d", "mm", low=0), moved, caption),
    }


def _record(result: Data) -> Plot:
    line = Line(result["record"]["time_s"], result["record"]["acceleration_g"], tone="ink", thin=True)
    return Plot("The record, as scaled", _TIME, Axis("Acceleration", "g"), [line], wide=True)


def _drifts(given: Data, storeys: Data) -> Plot:
    z = np.repeat([model_from(given["model"]).base, *storeys["z_m"]], 2)[1:-1]
    marks: list[Mark] = [Line(100 * np.repeat(storeys["drift_max"], 2), z, overlaid=True)]
    if "drift_limit" in given:
        marks.append(Level(100 * given["drift_limit"], "Limit", upright=True))
    return Plot("Largest drifts", Axis("Drift", "%", low=0), Axis("z", "m"), marks)
