"""The section of a checked wall, with the pressures, the forces and the resultant of the load case that governs."""

import math

import numpy as np

from stanchion.figures import Area, Arrow, Line, Plot, Point, Points, Symbols, Tone
from stanchion.results import Array
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_walls.method import geometry
from stanchion_walls.method.factors import NAMES
from stanchion_walls.method.wall import ACTIVE, DIAGRAMS, DRY_CRACK
from stanchion_walls.report.figures import section as drawing
from stanchion_walls.report.figures import stored
from stanchion_walls.report.figures.canvas import Box, Canvas
from stanchion_walls.report.figures.section import Scene
from stanchion_walls.request.inputs import GAMMA_W

_WIDTH, _VALUES, _GAP, _UPLIFT, _ARROW = 4.5, 3.2, 1.2, 1.8, 2.2
"""Of a diagram, its values, the gap before it, the uplift's diagram and a force's arrow, in lines of text."""

_FEW_POINTS = 12
_PASSIVE, _SEISMIC = 11, 6


def section(scene: Scene, result: Data) -> Plot:
    cases = {(row["combination"], row["case"]): row for row in stored.rows(result, "load_cases")}
    checks = [check for check in result["checks"] if (check["combination"], check["case"]) in cases]
    if not checks:
        canvas = drawing.section(scene)
        canvas.remarks.append("Every combination is out of scope, so there is no pressure and no resultant.")
        return canvas.plot("Section")
    check = max(checks, key=stored.severity)
    name, case = check["combination"], check["case"]
    y, p, u = stored.pressure(result, name)
    diagrams: list[tuple[str, Array, str, Tone]] = [("p", p, "Earth pressure p", 4)]
    diagrams += [("u", u, "Water pressure u, behind", "water")] if u.any() else []
    uplift = _UPLIFT * (scene.site.water_behind > 0)
    canvas = drawing.section(scene, beside=len(diagrams) * (_GAP + _WIDTH + _VALUES), under=1.3 + uplift)
    canvas.remarks.insert(
        0, f"For {NAMES[name]}, which has the highest utilisation, apart from slip circles and joints."
    )
    plane = _plane(canvas, scene)
    scale = _WIDTH * canvas.em / (max(np.ptp(np.append(values, 0)) for _, values, _, _ in diagrams) or 1)
    x = scene.extent().right
    for symbol, values, label, tone in diagrams:
        x += _GAP * canvas.em - scale * min(values.min(), 0)
        canvas.add(Area(x + scale * np.r_[0, values, 0], np.r_[y[0], y, y[-1]], label, tone, sheer=True))
        canvas.write(f"{symbol} (kPa)", (x - 0.3 * canvas.em, -1.4 * canvas.em, 1))
        _write_values(canvas, x, scale, y, values)
        if symbol == "u" and (front := scene.site.water_front) > 0:
            label = f"Water pressure in front, up to {typeset(GAMMA_W * front, 3)} kPa"
            canvas.add(Line([x, x + scale * GAMMA_W * front], [front, 0], label, "ink", dash="dashed", thin=True))
        x += scale * max(values.max(), 0) + _VALUES * canvas.em
    canvas.remarks.append("Pressures on the plane are horizontal, with the variable loads; all are before γ_G.")
    if uplift:
        _uplift(canvas, scene)
    _forces(canvas, scene, plane, result["values"][name])
    canvas.remarks.append(f"The resultant is that of “{case}”.")
    if any(words in case for words in (DIAGRAMS[ACTIVE], DIAGRAMS[DRY_CRACK], ", only ")):
        canvas.remarks.append("That case has another diagram of earth pressure than the one drawn.")
    _resultant(canvas, scene, cases[name, case], scene.foot - (1.2 + uplift) * canvas.em)
    canvas.remarks.append(_not_drawn(scene, name, result["values"][name]))
    return canvas.plot("Section, pressures and resultant")


def _plane(canvas: Canvas, scene: Scene) -> geometry.Plane:
    plane = geometry.plane(scene.wall, scene.site, bool(geometry.has_real_back(scene.wall, scene.site)))
    x, y = [plane.x_top, *(face.x for face in plane.faces)], [plane.top, *(face.bottom for face in plane.faces)]
    canvas.add(Line(x, y, "Plane of the pressure", 1, dash="dashed"))
    return plane


def _uplift(canvas: Canvas, scene: Scene) -> None:
    """The scale of the diagrams beside the wall would take too much of the height."""
    B, toe, heel = scene.wall.B, GAMMA_W * max(scene.site.water_front, 0), GAMMA_W * scene.site.water_behind
    depth, sizes = _UPLIFT * canvas.em, " to ".join(dict.fromkeys(typeset(u, 3) for u in (toe, heel)))
    x, y, label = [0, B, B, 0], [0, 0, -depth, -depth * toe / heel], f"Uplift, to its own scale: {sizes} kPa"
    # It goes behind the concrete, so that a key shows.
    behind = next(k for k, mark in enumerate(canvas.marks) if mark.tone == "concrete")
    canvas.marks.insert(behind, Area(x, y, label, "water", sheer=True))
    for share in (0.35, 0.65, 0.95):
        at, key = share * B, scene.key
        if not (key and key.x - canvas.em < at < key.x + key.width + 0.3 * canvas.em):
            canvas.add(Arrow((at, -depth * (toe / heel * (1 - share) + share)), (at, 0), tone="water"))


def _forces(canvas: Canvas, scene: Scene, plane: geometry.Plane, values: Data) -> None:
    """Design values. A resistance enters sliding alone and so has no height: its arrow goes where there is room."""
    em, key = canvas.em, scene.key
    if increment := values.get("dE_h_kN_m"):
        label = f"Seismic increment ΔE_h, up to {typeset(increment)} kN/m"
        _arrow(canvas, [(plane.x_at(plane.top / 2), plane.top / 2)], 1, "ΔE_h", label, _SEISMIC)
    if R_p := values.get("R_p_kN_m"):
        label = f"Passive resistance R_p = {typeset(R_p)} kN/m"
        heads = [(-x * em, share * scene.site.D) for x in (1.6, 3.6, 4.6) for share in (0.5, 0.3, 0.7)]
        _arrow(canvas, heads, -1, "R_p", label, _PASSIVE)
    if key and (R_key := values.get("R_key_kN_m")):
        label = f"Net resistance of the key R_key = {typeset(R_key)} kN/m"
        _arrow(canvas, [(key.x - x * em, -0.6 * key.depth) for x in (0.6, 1.6, 3.0)], -1, "R_key", label, _PASSIVE)
    if values.get("R_p_kN_m") or values.get("R_key_kN_m"):
        canvas.remarks.append("The resistances are drained design values, and act against sliding only.")


def _arrow(canvas: Canvas, heads: list[Point], side: int, symbol: str, label: str, tone: Tone) -> None:
    """A level force from one `side`, at the first free place. The legend has its size, or else the caption."""
    em = canvas.em
    for x, y in heads:
        tail = x + side * _ARROW * em
        if canvas.take(Box(min(x, tail), max(x, tail), y - 0.15 * em, y + 0.15 * em)):
            canvas.add(Line([tail, (tail + x) / 2], [y, y], Symbols(label), tone), Arrow((tail, y), (x, y), tone=tone))
            canvas.write(symbol, (tail, y, side), *((tail, y + up * em, -side) for up in (0.6, -0.6)), tone=tone)
            return
    canvas.remarks.append(f"{label} has no room for an arrow.")


def _not_drawn(scene: Scene, name: str, values: Data) -> str:
    is_unstored = scene.site.passive and name not in ("equ", "seismic") and "R_p_kN_m" not in values
    acting = {
        "the weights": True,
        "their inertia": name == "seismic",
        f"the thrust's vertical part, {typeset(values['E_v_kN_m'])} kN/m factored": values["E_v_kN_m"],
        "the passive resistance": is_unstored,
        "the ground's pressure and friction on the base": True,
    }
    return f"Acting but not drawn: {'; '.join(words for words in acting if acting[words])}."


def _write_values(canvas: Canvas, x: float, scale: float, y: Array, values: Array) -> None:
    """Where room is short, the foot, the largest and the top come before jumps, peaks and a plain diagram's corners."""
    em, is_jump = canvas.em, (np.diff(y) == 0) & (np.abs(np.diff(values)) > 1e-6)
    nudge = 0.42 * em * (np.r_[is_jump, 0] - np.r_[0, is_jump])
    corners = np.arange(len(y) if len(y) <= _FEW_POINTS else 0)
    peaks = 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] > values[2:]))
    others = [k for k in np.r_[values.argmax(), 0, np.flatnonzero(nudge), peaks, corners] if abs(values[k]) >= 0.005]
    for k in dict.fromkeys([len(y) - 1, *others]):
        level = y[k] + nudge[k]
        edges = np.interp([level - 0.4 * em, level + 0.4 * em], y[::-1], values[::-1])
        clear = max(0, values[k], *edges, *values[np.abs(y - level) < 0.4 * em])
        canvas.write(typeset(round(values[k], 2), 3), (x + scale * clear, level, 1))


def _resultant(canvas: Canvas, scene: Scene, row: Data, y: float) -> None:
    """Its eccentricity is dimensioned at the level y."""
    B, em, V, H, e = scene.wall.B, canvas.em, row["V_kN_m"], row["H_kN_m"], row["e_m"]
    forces = f"V = {typeset(V)}, H = {typeset(H)} kN/m"
    if e is None or V <= 0:
        canvas.remarks.append(f"It does not press on the ground: {forces}.")
        return
    if row["combination"] == "da2_star":
        canvas.remarks.append("V and H are factored, and e is that without factors.")
    x = B / 2 - e
    if abs(e) >= B / 2:
        canvas.remarks.append(f"It lies outside the base: {forces}, e = {typeset(e)} m.")
    length = 5 * em / math.hypot(V, H)
    if not (canvas.frame.holds(x, 0) and canvas.frame.holds(x + length * H, length * V)) or x > scene.extent().right:
        canvas.remarks += [] if abs(e) >= B / 2 else [f"It has {forces}, e = {typeset(e)} m."]
        return
    canvas.add(Line([B / 2, B / 2], [0.6 * em, y], tone="ink", dash="dotted", thin=True))
    canvas.add(Line([x, x], [0, y], tone="fail", thin=True), Arrow((x + length * H, length * V), (x, 0), tone="fail"))
    canvas.add(Points([x], [0], f"Resultant: {forces}", "fail"))
    canvas.across(min(x, B / 2), max(x, B / 2), y, f"e = {typeset(e, 3)}", "fail", side=1)
