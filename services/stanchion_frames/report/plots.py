"""The figures of each frame calculation, from a stored input and result."""

import numpy as np

from stanchion.figures import Area, Axis, Level, Line, Mark, Note, Plot, Points, Symbols
from stanchion.results import Array
from stanchion.schema import Data
from stanchion_frames.report import outputs
from stanchion_frames.report.drawing import deformed, mode_shape, sketch, strokes, xy
from stanchion_frames.request.model import model_from

_D = Axis("Displacement of the top", "mm", low=0)
_V = Axis("Base shear", "kN", low=0)
_TIME = Axis("Time", "s", low=0)
_TOP = Axis("Displacement of the top", "mm")
_SHEAR = Axis("Base shear", "kN")
_RINGS = 8
_TILT = 0.35
_TURN = np.radians(-20)


def static(given: Data, result: Data) -> dict[str, Plot]:
    path = result["tables"]["path"]
    values = result["values"]
    monitor = given.get("monitor")
    marks: list[Mark] = [
        Line(path["u_mm"], path["lambda"], overlaid=True),
        Level(given["gamma_M"], Symbols("Required, γ_M")),
        Points([values["u_u_mm"]], [values["lambda_u"]], Symbols("Limit, λ_u")),
    ]
    label = f"Monitored displacement along {monitor['dof'][1]}" if monitor else "Largest displacement"
    return {
        "frame": sketch(given),
        "shape": deformed(result["shape"], "At λ_u."),
        "path": Plot("Load path", Axis(label, "mm"), Axis("Load factor λ", low=0), marks),
    }


def pushover(given: Data, result: Data) -> dict[str, Plot]:
    curve = result["tables"]["curve"]
    ideal = result["tables"]["idealised"]
    values = result["values"]
    marks: list[Mark] = [
        Line(curve["displacement_mm"], curve["base_shear_kN"], "Curve", overlaid=True),
        Line(ideal["displacement_mm"], ideal["base_shear_kN"], "Idealised", "ink", dash="dashed", marked=True),
    ]
    if values["d_t_mm"] is not None:
        marks.append(Level(values["d_t_mm"], Symbols("Target, d_t"), upright=True))
    caption = f"The curve ends {'at' if values['capacity_reached'] else 'before it falls to'} 0.8 V_max."
    plots = {"curve": Plot("Pushover curve", _D, _V, marks, caption, wide=True)}
    if result["shape"]:
        shape = deformed(result["shape"], "At the end of the push.")
        plots |= {"frame": sketch(given), "shape": shape}
    return plots


def surface(given: Data, result: Data) -> dict[str, Plot]:
    table = result["tables"]["surface"]
    directions = result["tables"]["directions"]
    points = np.column_stack([table["displacement_mm"], table["base_shear_kN"]])
    curves = np.split(points, np.flatnonzero(np.diff(table["angle_deg"])) + 1)
    plots = {"surface": _surface(curves, directions), "base": _base(directions), "curves": _curves(curves, directions)}
    return plots | ({"frame": sketch(given)} if "model" in given else {})


def _surface(curves: list[Array], directions: Data) -> Plot:
    """Each curve is drawn in its own direction, with d outwards and V up."""
    reach, height = np.concatenate(curves).max(axis=0)
    turned = np.radians(directions["angle_deg"]) + _TURN
    outwards = np.column_stack([np.cos(turned), _TILT * np.sin(turned)])

    def projected(curve: Array, heading: Array) -> Array:
        return np.asarray(curve[:, :1] / reach * heading + curve[:, 1:] / height * [0, 1])

    def sampled(curve: Array) -> Array:
        d = curve[-1, 0] * np.arange(1, _RINGS + 1) / _RINGS
        return np.column_stack([d, np.interp(d, curve[:, 0], curve[:, 1])])

    rings = np.stack(list(map(projected, map(sampled, curves), outwards)), axis=1)
    feet = outwards * np.c_[directions["d_u_mm"]] / reach
    marks: list[Mark] = [
        Area(*xy(feet), outlined=False),
        Line(*strokes(np.stack([feet, rings[-1]], axis=1)), tone="muted", dash="dotted", thin=True),
        Line(*strokes(_closed(ring) for ring in rings[:-1]), tone="muted", thin=True),
        Line(*strokes(map(projected, curves, outwards)), tone=0, thin=True),
        Line(*xy(_closed(rings[-1])), Symbols("At d_u"), 1),
    ]
    for k in range(0, len(curves), len(curves) // 4):
        marks.append(Note(tuple(feet[k]), f"{directions['angle_deg'][k]:g}°", "right" if feet[k, 0] > 0 else "left"))
    caption = f"Displacement runs outwards, to {reach:.4g} mm, and base shear upwards, to {height:.4g} kN."
    return Plot("Pushover surface", Axis(low=-1.25, high=1.25), Axis(), marks, caption, to_scale=True)


def _base(directions: Data) -> Plot:
    angles = np.radians(directions["angle_deg"])
    headings = _closed(np.column_stack([np.cos(angles), np.sin(angles)]))
    mu, mu_h = (headings * _closed(np.c_[directions[name]]) for name in ("mu", "mu_h"))
    marks = [
        Line(*xy(mu), "Ductility", marked=True, overlaid=True),
        Line(*xy(mu_h), "To the start of collapse", 1, dash="dashed"),
        Line(*xy(headings), "Yield", "muted", thin=True),
    ]
    reach = 1.1 * max(directions["mu"])
    x, y = (Axis(label, low=-reach, high=reach) for label in ("μ cos θ", "μ sin θ"))
    return Plot("Base of the surface", x, y, marks, to_scale=True)


def _curves(curves: list[Array], directions: Data) -> Plot:
    marks = [Line(*strokes(curves), "Other directions", "muted", thin=True)]
    for tone, k in enumerate(range(0, len(curves), len(curves) // 4)):
        marks.append(Line(*xy(curves[k]), f"{directions['angle_deg'][k]:g}°", tone))
    return Plot("Pushover curves", _D, _V, marks)


def _closed(points: Array) -> Array:
    return np.concatenate([points, points[:1]])


def modal(given: Data, result: Data) -> dict[str, Plot]:
    modes = result["tables"]["modes"]
    plots = {"frame": sketch(given)}
    for k, shape in enumerate(result["mode_shapes"]):
        x, y = (100 * modes[f"mass_ratio_{axis}"][k] for axis in "xy")
        caption = f"T = {modes['T_s'][k]:.3g} s. The mode has {x:.0f} % of the mass along x, and {y:.0f} % along y."
        plots[f"mode_{k + 1}"] = mode_shape(f"Mode {k + 1}", shape, caption)
    return plots


def history(given: Data, result: Data) -> dict[str, Plot]:
    steps = result["tables"]["history"]
    time = steps["time_s"]
    top = steps["u_top_mm"]
    V = steps["V_kN"]
    labels = zip(outputs.ENERGIES, ("Input", "Kinetic", "Damping", "Strain"), strict=True)
    energies = [Line(time, steps[name], label, tone) for tone, (name, label) in enumerate(labels)]
    when = "At the largest displacement of the top, with all yielding up to the end of the run."
    return {
        "frame": sketch(given),
        "shape": deformed(result["shape"], when),
        "record": _record(result),
        "displacement": Plot("Displacement of the top", _TIME, _TOP, [Line(time, top, overlaid=True)], wide=True),
        "shear": Plot("Base shear", _TIME, _SHEAR, [Line(time, V)], wide=True),
        "hysteresis": Plot("Hysteresis", _TOP, _SHEAR, [Line(top, V, thin=True)]),
        "drifts": _drifts(given, result["tables"]["storeys"]),
        "energies": Plot("Energies", _TIME, Axis("Energy", "kJ"), energies, wide=True),
    }


def spectrum(given: Data, result: Data) -> dict[str, Plot]:
    table = result["tables"]["spectrum"]
    factor = result["values"]["scale_to_code"]
    order = np.argsort(table["T_s"])
    T, S_d, S_a, S_e = (np.array(table[name], float)[order] for name in ("T_s", "S_d_mm", "S_a_g", "S_e_g"))
    is_sparse = len(T) <= 30
    period = Axis("Period", "s", low=0)
    marks: list[Mark] = [Line(T, S_a, "The record", marked=is_sparse, overlaid=True)]
    if "spectrum" in given:
        marks.append(Line(T, S_e, "EN 1998-1", "ink", marked=is_sparse))
    if factor is not None:
        marks.append(Line(T, factor * S_a, f"The record × {factor:.3g}", 1, dash="dashed"))
        marks += [Level(k * given["T_1_s"], Symbols("0.2 and 2 T_1"), "muted", upright=True) for k in (0.2, 2)]
    caption = f"At {100 * given['damping']:g} % damping."
    moved = [Line(T, S_d, marked=is_sparse)]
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
