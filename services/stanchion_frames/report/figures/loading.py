"""The figures of a frame under rising loads: its collapse, its pushover curve and their surface."""

import numpy as np

from stanchion.figures import Area, Axis, Level, Line, Mark, Note, Plot, Points, Symbols
from stanchion.results import Array
from stanchion.schema import Data
from stanchion_frames.report.figures.frame import sketch, strokes, xy
from stanchion_frames.report.figures.shapes import deformed

_D, _V = Axis("Displacement of the top", "mm", low=0), Axis("Base shear", "kN", low=0)
_RINGS = 8
_TILT, _TURN = 0.35, np.radians(-20)


def static(given: Data, result: Data) -> dict[str, Plot]:
    path, values, monitor = result["tables"]["path"], result["values"], given.get("monitor")
    marks: list[Mark] = [
        Line(path["u_mm"], path["lambda"], overlaid=True),
        Level(given["gamma_M"], Symbols("Required, γ_M")),
        Points([values["u_u_mm"]], [values["lambda_u"]], Symbols("Limit, λ_u")),
    ]
    watched = Axis(f"Monitored displacement along {monitor['dof'][1]}" if monitor else "Largest displacement", "mm")
    return {
        "frame": sketch(given),
        "shape": deformed("Deformed shape and spread of yield", result["shape"], "At λ_u."),
        "path": Plot("Load path", watched, Axis("Load factor λ", low=0), marks),
    }


def pushover(given: Data, result: Data) -> dict[str, Plot]:
    curve, ideal, values = result["tables"]["curve"], result["tables"]["idealised"], result["values"]
    marks: list[Mark] = [
        Line(curve["displacement_mm"], curve["base_shear_kN"], "Curve", overlaid=True),
        Line(ideal["displacement_mm"], ideal["base_shear_kN"], "Idealised", "ink", dash="dashed", marked=True),
    ]
    if values["d_t_mm"] is not None:
        marks.append(Level(values["d_t_mm"], Symbols("Target, d_t"), upright=True))
    caption = "It ends at 0.8 V_max." if values["capacity_reached"] else "It ends before it falls to 0.8 V_max."
    plots = {"curve": Plot("Pushover curve", _D, _V, marks, caption, wide=True)}
    if result["shape"]:
        shape = deformed("Deformed shape and spread of yield", result["shape"], "At the end of the push.")
        plots |= {"frame": sketch(given), "shape": shape}
    return plots


def surface(given: Data, result: Data) -> dict[str, Plot]:
    table, directions = result["tables"]["surface"], result["tables"]["directions"]
    points = np.column_stack([table["displacement_mm"], table["base_shear_kN"]])
    curves = np.split(points, np.flatnonzero(np.diff(table["angle_deg"])) + 1)
    plots = {"surface": _surface(curves, directions), "base": _base(directions), "curves": _curves(curves, directions)}
    return plots | ({"frame": sketch(given)} if "model" in given else {})


def _surface(curves: list[Array], directions: Data) -> Plot:
    """Each curve stands on its own direction, with d outwards and V up."""
    reach, height = np.concatenate(curves).max(axis=0)
    turned = np.radians(directions["angle_deg"]) + _TURN
    outwards = np.column_stack([np.cos(turned), _TILT * np.sin(turned)])

    def seen(curve: Array, way: Array) -> Array:
        return np.asarray(curve[:, :1] / reach * way + curve[:, 1:] / height * [0, 1])

    def sampled(curve: Array) -> Array:
        d = curve[-1, 0] * np.arange(1, _RINGS + 1) / _RINGS
        return np.column_stack([d, np.interp(d, curve[:, 0], curve[:, 1])])

    rings = np.stack([seen(sampled(curve), way) for curve, way in zip(curves, outwards, strict=True)], axis=1)
    feet = outwards * np.c_[directions["d_u_mm"]] / reach
    marks: list[Mark] = [
        Area(*xy(feet), outlined=False),
        Line(*strokes(np.stack([feet, rings[-1]], axis=1)), tone="muted", dash="dotted", thin=True),
        Line(*strokes(_closed(ring) for ring in rings[:-1]), tone="muted", thin=True),
        Line(*strokes(map(seen, curves, outwards)), tone=0, thin=True),
        Line(*xy(_closed(rings[-1])), Symbols("At d_u"), 1),
    ]
    for k in range(0, len(curves), len(curves) // 4):
        marks.append(Note(tuple(feet[k]), f"{directions['angle_deg'][k]:g}°", "right" if feet[k, 0] > 0 else "left"))
    caption = f"Displacement runs outwards, to {reach:.4g} mm, and base shear upwards, to {height:.4g} kN."
    return Plot("Pushover surface", Axis(low=-1.25, high=1.25), Axis(), marks, caption, to_scale=True)


def _base(directions: Data) -> Plot:
    angles = np.radians(directions["angle_deg"])
    ways = _closed(np.column_stack([np.cos(angles), np.sin(angles)]))
    mu, mu_h = (ways * _closed(np.c_[directions[name]]) for name in ("mu", "mu_h"))
    marks = [
        Line(*xy(mu), "Ductility", marked=True, overlaid=True),
        Line(*xy(mu_h), "To the start of collapse", 1, dash="dashed"),
        Line(*xy(ways), "Yield", "muted", thin=True),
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
