"""The figures and listings of each sheet, and the charts among them."""

import math
from statistics import NormalDist
from typing import Any

import numpy as np

from stanchion.figures import Area, Axis, Bars, Level, Line, Listing, Mark, Note, Plot, Points, Tone
from stanchion.results import Array
from stanchion.rounding import fixed, typeset, utilisation_text
from stanchion.schema import Data
from stanchion_walls.method import factors
from stanchion_walls.method.factors import NAMES
from stanchion_walls.method.geometry import Outline
from stanchion_walls.method.solvers.monte_carlo import MODES
from stanchion_walls.report.checks import TITLES
from stanchion_walls.report.figures import drawings, section, stored
from stanchion_walls.request import inputs

_KINDS = TITLES | {"dry_crack": "With a dry crack"}
_HIGHEST = 3.0
"""Taller bars are cut, so that one of them does not flatten those near 1."""

_GROUP = 0.8

_FORCES = {"M": ("Bending moment", "kNm_m", "kNm/m"), "V": ("Shear force", "kN_m", "kN/m")}
_SIGNS = {
    ("stem", "M"): "Tension on the back is positive.",
    ("stem", "V"): "Shear away from the fill is positive.",
    ("base", "M"): "Tension is positive below the toe, on the left, and on top of the heel, on the right.",
    ("base", "V"): "A net upward load on the toe and a net downward load on the heel give positive shear.",
}
_ENVELOPE = "Solid lines are the largest values over the load cases, and dashed lines are the least."


def of_check(request: Data, result: Data) -> dict[str, Plot]:
    scene = section.scene_of(request, request["wall"]["base_width_m"])
    return _present(
        section=drawings.forces(scene, result),
        utilisation=_utilisation(request, result),
        slip_circle=drawings.slip_circle(scene, result),
        pressure=_pressures(request, result),
        **_member_forces(scene.wall, result),
    )


def of_size(request: Data, result: Data) -> dict[str, Plot]:
    return _present(section=_at_widths(request, result), widths=_widths(result))


def of_reliability(request: Data, result: Data) -> dict[str, Plot]:
    return _present(section=_at_widths(request, result), reliability=_indices(result))


def estimates(request: Data, result: Data) -> list[Listing]:
    """The listing of the probabilities of failure."""
    keys = ("p_f", "p_f_upper", "beta")
    rows = [
        (NAMES[name], wall["base_width_m"], mode.capitalize(), *(wall[mode][key] for key in keys))
        for name, wall in result["values"].items()
        for mode in MODES
        if mode in wall
    ]
    headers = ("Wall", "B, m", "Mode", "p_f", "Its 95 % upper bound", "β")
    return [Listing("Probability of failure", headers, rows, f"Of {request['samples']:,} samples.")] if rows else []


def _present(**plots: Plot | None) -> dict[str, Plot]:
    return {name: plot for name, plot in plots.items() if plot}


def _at_widths(request: Data, result: Data) -> Plot:
    """The widest wall, with the outlines of the others."""
    named: dict[float, list[str]] = {}
    for name, wall in result["values"].items():
        if wall["base_width_m"]:
            named.setdefault(wall["base_width_m"], []).extend([] if name == "given" else [NAMES[name]])
    scene = section.scene_of(request, max(named, default=None))
    canvas = section.draw(scene, widths={B: ", ".join(names) for B, names in named.items()})
    if len(named) > 1:
        canvas.remarks.append("The ground and the loads are drawn for the widest wall.")
    if "random" in request:
        canvas.remarks.append("The soils and loads have the values of the request, and not the means.")
    return canvas.plot("Section")


def _utilisation(request: Data, result: Data) -> Plot | None:
    design = inputs.design_from(request)
    names = []
    groups = []
    for approach in design.approaches:
        own = [check for check in result["checks"] if check["combination"] in factors.combinations_of(approach, design)]
        worst = {stored.kind(check): stored.severity(check) for check in sorted(own, key=stored.severity)}
        groups.append({kind: worst[kind] for kind in _KINDS if worst.get(kind, -1) >= 0})
        own += [check for check in result["checks"] if check["combination"] is None]
        gaps = [gap for gap in ("out_of_scope", "incomplete") if any(check["verdict"] == gap for check in own)]
        names.append(NAMES[approach] + (f", {gaps[0].replace('_', ' ')}" if gaps else ""))
    if not (every := [value for group in groups for value in group.values()]):
        return None
    top = min(max([1.2, *filter(math.isfinite, every)]), _HIGHEST)
    marks: list[Mark] = []
    most = max(map(len, groups))
    shown = [kind for kind in _KINDS if any(kind in group for group in groups)]
    for place, group in enumerate(groups):
        for slot, (kind, value) in enumerate(group.items()):
            x, bar = _bar(place, slot, most, min(value, top), _KINDS[kind], shown.index(kind))
            marks.append(bar)
            if value == math.inf:
                marks.append(Points([x], [1.04 * top], "Fails, with no capacity", "fail", "cross"))
            elif most * len(groups) <= 16 or kind == max(group, key=group.__getitem__):
                # Just under 1, the line there would strike the text out.
                level = 1.0 if 1 - 0.1 * top < value < 1 else min(value, top)
                marks.append(Note((x, level), utilisation_text(value) if value < 10 else ">10", "above"))
    caption = "Each bar is the worst of the approach's combinations, which include EQU and any earthquake."
    if any(top < value < math.inf for value in every):
        caption += f" Bars are cut at {_HIGHEST:g}."
    axes = _named(names), Axis("Utilisation", low=0, high=1.12 * top)
    return Plot("Utilisation by approach and check", *axes, [*marks, Level(1.0)], caption, wide=True)


def _pressures(request: Data, result: Data) -> Plot | None:
    """The pressure in each combination. A batch overlays the first one, because the governing one may change."""
    combinations = factors.combinations(inputs.design_from(request))
    alike = dict[Any, list[str]]()
    for name in combinations:
        y, p, u = stored.pressure(result, name)
        if len(y):
            alike.setdefault((tuple(p + u), tuple(y)), []).append(name)
    marks = [
        Line(total, levels, ", ".join(NAMES[name] for name in names), tone, overlaid=combinations[0] in names)
        for tone, ((total, levels), names) in enumerate(alike.items())
    ]
    caption = "Earth and water together, horizontal and static, with the variable loads and before γ_G."
    axes = Axis("p + u", "kPa", low=None if request["pressure"]["tension"] == "counted" else 0), Axis("y", "m", low=0)
    return Plot("Pressure on the plane", *axes, marks, caption) if marks else None


def _widths(result: Data) -> Plot | None:
    checks = [check for check in result["checks"] if check["id"] in result["values"]]
    found = [result["values"][check["id"]]["base_width_m"] for check in checks]
    if not any(found):
        return None
    marks: list[Mark] = [Bars(found)]
    for place, (check, B) in enumerate(zip(checks, found, strict=True)):
        lacking = "Out of scope" if check["verdict"] == "out_of_scope" else "None passes"
        marks.append(Note((place, B), typeset(B), "above") if B else Note((place, 0), lacking, "above", "fail"))
    names = _named([NAMES[check["id"]] for check in checks])
    up = Axis("B", "m", low=0, high=1.15 * max(B or 0 for B in found))
    return Plot(
        "Base width by approach", names, up, marks, "No slip circle is checked.", wide=len(found) > 3 or not all(found)
    )


def _indices(result: Data) -> Plot | None:
    walls = result["values"]
    marks = list[Mark]()
    heights = [0.0, 1.0]
    if not any(wall["base_width_m"] for wall in walls.values()):
        return None
    for place, wall in enumerate(walls.values()):
        if not wall["base_width_m"]:
            marks.append(Note((place, 0), "No width passes", "above", "fail"))
            continue
        for slot, mode in enumerate(MODES):
            beta = wall[mode]["beta"]
            is_bound = wall[mode]["p_f"] == 0
            height = -NormalDist().inv_cdf(wall[mode]["p_f_upper"]) if is_bound else beta or 0.0
            label = f"{mode.capitalize()}, no failures" if is_bound else mode.capitalize()
            x, bar = _bar(place, slot, len(MODES), height, label, slot, is_bound)
            bound = f">{math.floor(10 * height) / 10:.1f}"
            text = bound if is_bound else "all fail" if beta is None else fixed(beta, 2).replace("-", "−")
            marks += [bar, Note((x, max(height, 0)), text, "above", "fail" if wall[mode]["p_f"] == 1 else "ink")]
            heights.append(height)
    low = min(heights)
    high = max(heights)
    caption = "System is sliding or bearing. Where no sample fails, the pale bar is the 95 % lower bound on β."
    axes = (
        _named([NAMES[name] for name in walls]),
        Axis("Reliability index β", low=1.1 * low, high=high + 0.12 * (high - low)),
    )
    return Plot("Reliability by wall and mode", *axes, marks, caption, wide=len(walls) > 2)


def _member_forces(wall: Outline[float], result: Data) -> dict[str, Plot]:
    """The diagrams of M and V, by name. A result from before version 0.3.0 has no table of members, and so none."""
    columns = {name: np.array(column) for name, column in result["tables"].get("members", {}).items()}
    plots = {}
    for member, parts in (("stem", ("stem",)), ("base", ("toe", "heel"))) if columns else ():
        for force, (title, _, unit) in _FORCES.items():
            if marks := _envelopes(wall, columns, parts, force):
                is_stem = member == "stem"
                axes = (Axis(force, unit), Axis("y", "m")) if is_stem else (Axis("x", "m"), Axis(force, unit))
                zero = Level(0.0, tone="muted", upright=is_stem)
                caption = f"{_SIGNS[member, force]} {_ENVELOPE}"
                plots[f"{member}_{force}"] = Plot(f"{title} in the {member}", *axes, [zero, *marks], caption)
    return plots


def _envelopes(wall: Outline[float], columns: dict[str, Array], parts: tuple[str, ...], force: str) -> list[Mark]:
    """Combinations with the same forces share their lines. A gap stands between the toe and the heel."""
    unit = _FORCES[force][1]
    alike: dict[bytes, tuple[list[str], Array]] = {}
    for name in dict.fromkeys(columns["combination"].tolist()):
        pieces = []
        for part in parts:
            rows = (columns["combination"] == name) & (columns["part"] == part)
            distances = columns["distance_m"][rows]
            places = {"stem": wall.t + distances, "toe": wall.toe - distances, "heel": wall.x_back + distances}[part]
            if rows.any():
                pieces.append([places, columns[f"{force}_max_{unit}"][rows], columns[f"{force}_min_{unit}"][rows]])
                pieces.append([np.full(1, np.nan)] * 3)
        if pieces:
            curves = np.hstack(pieces[:-1])
            alike.setdefault(curves.tobytes(), ([], curves))[0].append(NAMES[name])
    marks: list[Mark] = []
    for tone, (names, (places, largest, least)) in enumerate(alike.values()):
        upper, lower = ((values, places) if parts == ("stem",) else (places, values) for values in (largest, least))
        marks.append(Line(*upper, ", ".join(names), tone))
        if not np.array_equal(largest, least, equal_nan=True):
            marks.append(Line(*lower, tone=tone, dash="dashed", thin=True))
    return marks


def _named(names: list[str]) -> Axis:
    return Axis(names=names, low=-0.5, high=len(names) - 0.5)


def _bar(
    place: int, slot: int, slots: int, height: float, label: str, tone: Tone, pale: bool = False
) -> tuple[float, Area]:
    """The middle of a bar, which its text needs, and the bar itself."""
    left, right = (place + _GROUP * (k / slots - 0.5) for k in (slot, slot + 1))
    bar = Area([left, right, right, left], [0, 0, height, height], label, tone, sheer=pale, outlined=pale)
    return (left + right) / 2, bar
