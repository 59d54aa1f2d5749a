"""The drawings of a checked wall: its section with the pressures and the resultant, and its slip circles."""

import math

import numpy as np

from stanchion.figures import Area, Arrow, Line, Plot, Point, Points, Symbols, Tone
from stanchion.results import Array
from stanchion.rounding import typeset, utilisation_text
from stanchion.schema import Data
from stanchion_walls.method import geometry
from stanchion_walls.method.factors import NAMES
from stanchion_walls.method.load_cases import ACTIVE, DIAGRAMS, DRY_CRACK
from stanchion_walls.method.solvers import circles
from stanchion_walls.report.figures import section, stored
from stanchion_walls.report.figures.canvas import Box, Canvas
from stanchion_walls.report.figures.section import Scene
from stanchion_walls.request.inputs import GAMMA_W, Circle, circle_from

# The sizes of a diagram, of its values, of the gap before it, of the uplift and of an arrow, in lines of text.
_WIDTH = 4.5
_VALUES = 3.2
_GAP = 1.2
_UPLIFT = 1.8
_ARROW = 2.2

_FEW_POINTS = 12
_ARC_POINTS = 61
_PASSIVE_TONE = 11
_SEISMIC_TONE = 6


def forces(scene: Scene, result: Data) -> Plot:
    """The section in the combination with the highest utilisation."""
    cases = {(row["combination"], row["case"]): row for row in stored.rows(result, "load_cases")}
    checks = [check for check in result["checks"] if (check["combination"], check["case"]) in cases]
    if not checks:
        canvas = section.draw(scene)
        canvas.remarks.append("Every combination is out of scope, so there is no pressure and no resultant.")
        return canvas.plot("Section")
    check = max(checks, key=stored.severity)
    name = check["combination"]
    case = check["case"]
    y, p, u = stored.pressure(result, name)
    diagrams: list[tuple[str, Array, str, Tone]] = [("p", p, "Earth pressure p", 4)]
    diagrams += [("u", u, "Water pressure u, behind", "water")] if u.any() else []
    uplift = _UPLIFT if scene.site.water_behind > 0 else 0.0
    canvas = section.draw(scene, beside=len(diagrams) * (_GAP + _WIDTH + _VALUES), under=1.3 + uplift)
    canvas.remarks.insert(0, f"{NAMES[name]} has the highest utilisation, apart from slip circles and joints.")
    middle_of_plane = _plane(canvas, scene)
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
    canvas.remarks.append("The pressures are horizontal, with the variable loads and before γ_G.")
    if uplift:
        _uplift(canvas, scene)
    _forces(canvas, scene, middle_of_plane, result["values"][name])
    canvas.remarks.append(f"The resultant is that of “{case}”.")
    if any(words in case for words in (DIAGRAMS[ACTIVE], DIAGRAMS[DRY_CRACK], ", only ")):
        canvas.remarks.append("That case has another diagram of earth pressure than the one drawn.")
    _resultant(canvas, scene, cases[name, case], scene.foot - (1.2 + uplift) * canvas.em)
    canvas.remarks.append(_not_drawn(scene, name, result["values"][name]))
    return canvas.plot("Section, pressures and resultant")


def slip_circle(scene: Scene, result: Data) -> Plot | None:
    """The figure of the slip circles, or None if the result has none."""
    checks = [check for check in result["checks"] if stored.kind(check).startswith("overall") and check["capacity"]]
    if not checks:
        return None
    checks.sort(key=stored.severity, reverse=True)
    values = [result["values"][check["combination"]][stored.kind(check)] for check in checks]
    found = list(dict.fromkeys((circle_from(own), own.get("crack_depth_m", 0.0)) for own in values))
    circle, crack = found[0]
    arcs = [_arc(scene, *own) for own in found]
    worst, *others = arcs
    x, y = np.hstack(arcs)
    left = x.min() - 0.08 * np.ptp(x)
    right = x.max() + 0.08 * np.ptp(x)
    # A flat arc's centre would leave the wall too small to see.
    has_centre = left < circle.x < right and circle.y < scene.ground(right) + (right - left) / 2
    top = max(scene.ground(right), circle.y if has_centre else 0)
    canvas = Canvas(Box(left, right, y.min(), top), Box(0, 0, 1, section.headroom(scene.site)), wide=True)
    section.ground(canvas, scene, right)
    _slices(canvas, scene, circle, [row for row in stored.rows(result, "slices") if row["check"] == checks[0]["id"]])
    section.concrete(canvas, scene)
    canvas.add(*(Line(x, y, "Circles of the other checks", "ink", dash="dashed", thin=True) for x, y in others))
    canvas.add(Line(worst[0], worst[1], _label(checks[0]), "fail"))
    if has_centre:
        radii = np.column_stack([worst[:, 0], (circle.x, circle.y), worst[:, _ARC_POINTS - 1]])
        canvas.add(Line(radii[0], radii[1], tone="fail", dash="dotted", thin=True))
        canvas.add(Points([circle.x], [circle.y], tone="fail", shape="cross"))
    canvas.remarks.append(
        f"The solid arc has the highest utilisation, {utilisation_text(checks[0]['utilisation'])}. Its centre is at "
        f"x = {typeset(circle.x)} m, y = {typeset(circle.y)} m, and its radius is {typeset(circle.R)} m."
    )
    if crack:
        canvas.remarks.append(f"It ends in a tension crack that is {typeset(crack, 3)} m deep.")
    section.loads(canvas, scene, right)
    section.number_layers(canvas, scene, right)
    return canvas.plot("Slip circle")


def _plane(canvas: Canvas, scene: Scene) -> Point:
    """Draws the plane of the pressure, and returns its point at half of its height."""
    wall = scene.wall
    x = [wall.B, wall.B]
    y = [scene.ground(wall.B), 0.0]
    if geometry.has_real_back(wall, scene.site):
        y = [wall.H, wall.t, 0.0] if wall.t else [wall.H, 0.0]
        x = [wall.x_crest, wall.B, wall.B] if wall.t else [wall.x_crest, wall.B]
    canvas.add(Line(x, y, "Plane of the pressure", 1, dash="dashed"))
    return float(np.interp(y[0] / 2, y[::-1], x[::-1])), y[0] / 2


def _uplift(canvas: Canvas, scene: Scene) -> None:
    """The scale of the diagrams beside the wall would take too much of the height."""
    B = scene.wall.B
    toe = GAMMA_W * max(scene.site.water_front, 0)
    heel = GAMMA_W * scene.site.water_behind
    depth = _UPLIFT * canvas.em
    sizes = " to ".join(dict.fromkeys(typeset(u, 3) for u in (toe, heel)))
    x = [0, B, B, 0]
    y = [0, 0, -depth, -depth * toe / heel]
    label = f"Uplift, to its own scale: {sizes} kPa"
    # It goes behind the concrete, so that a key shows.
    behind = next(k for k, mark in enumerate(canvas.marks) if mark.tone == "concrete")
    canvas.marks.insert(behind, Area(x, y, label, "water", sheer=True))
    for share in (0.35, 0.65, 0.95):
        at = share * B
        key = scene.key
        if not (key and key.x - canvas.em < at < key.x + key.width + 0.3 * canvas.em):
            canvas.add(Arrow((at, -depth * (toe / heel * (1 - share) + share)), (at, 0), tone="water"))


def _forces(canvas: Canvas, scene: Scene, middle_of_plane: Point, values: Data) -> None:
    """Draws design values. A resistance enters only sliding and has no height, so its arrow takes a free place."""
    em = canvas.em
    key = scene.key
    if increment := values.get("dE_h_kN_m"):
        label = f"Seismic increment ΔE_h, up to {typeset(increment)} kN/m"
        _arrow(canvas, [middle_of_plane], 1, "ΔE_h", label, _SEISMIC_TONE)
    if R_p := values.get("R_p_kN_m"):
        label = f"Passive resistance R_p = {typeset(R_p)} kN/m"
        heads = [(-x * em, share * scene.site.D) for x in (1.6, 3.6, 4.6) for share in (0.5, 0.3, 0.7)]
        _arrow(canvas, heads, -1, "R_p", label, _PASSIVE_TONE)
    if key and (R_key := values.get("R_key_kN_m")):
        label = f"Net resistance of the key R_key = {typeset(R_key)} kN/m"
        _arrow(canvas, [(key.x - x * em, -0.6 * key.depth) for x in (0.6, 1.6, 3.0)], -1, "R_key", label, _PASSIVE_TONE)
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
    em = canvas.em
    is_jump = (np.diff(y) == 0) & (np.abs(np.diff(values)) > 1e-6)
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
    B = scene.wall.B
    V = row["V_kN_m"]
    H = row["H_kN_m"]
    e = row["e_m"]
    sizes = f"V = {typeset(V)}, H = {typeset(H)} kN/m"
    if e is None or V <= 0:
        canvas.remarks.append(f"It does not press on the ground: {sizes}.")
        return
    if row["combination"] == "da2_star":
        canvas.remarks.append("V and H are factored, and e is that without factors.")
    x = B / 2 - e
    if abs(e) >= B / 2:
        canvas.remarks.append(f"It lies outside the base: {sizes}, e = {typeset(e)} m.")
    length = 5 * canvas.em / math.hypot(V, H)
    if (
        not (canvas.frame.contains(x, 0) and canvas.frame.contains(x + length * H, length * V))
        or x > scene.extent().right
    ):
        if abs(e) < B / 2:
            canvas.remarks.append(f"It has {sizes}, e = {typeset(e)} m.")
        return
    canvas.add(Line([B / 2, B / 2], [0.6 * canvas.em, y], tone="ink", dash="dotted", thin=True))
    canvas.add(Line([x, x], [0, y], tone="fail", thin=True), Arrow((x + length * H, length * V), (x, 0), tone="fail"))
    canvas.add(Points([x], [0], f"Resultant: {sizes}", "fail"))
    canvas.horizontal(min(x, B / 2), max(x, B / 2), y, f"e = {typeset(e, 3)}", "fail", side=1)


def _label(check: Data) -> str:
    name = NAMES[check["combination"]] + (", undrained" if "undrained" in check["id"] else "")
    return f"{name}: F = {typeset(check['capacity'])}, needs {typeset(check['demand'])}"


def _level(circle: Circle, x: Array) -> Array:
    return np.asarray(circle.y - np.sqrt(np.maximum(circle.R**2 - (x - circle.x) ** 2, 0)))


def _arc(scene: Scene, circle: Circle, crack: float) -> Array:
    """x and y, in two rows, from the exit to the entry and then up any crack."""
    ends = circles.given(circle, scene.wall, scene.site, crack)
    first, last = np.arcsin(np.clip((np.r_[ends.exit, ends.entry] - circle.x) / circle.R, -1, 1))
    x = circle.x + circle.R * np.sin(np.linspace(first, last, _ARC_POINTS))
    arc = np.array([x, _level(circle, x)])
    return np.column_stack([arc, (x[-1], scene.ground(x[-1]))]) if crack else arc


def _slices(canvas: Canvas, scene: Scene, circle: Circle, rows: list[Data]) -> None:
    """Draws the sides of the slices, without their parts over the base."""
    if not rows:
        return
    x = np.array([row["x_m"] + row["b_m"] / 2 for row in rows[:-1]])
    top = np.where(x < 0, scene.site.D, np.where(x > scene.wall.B, [scene.ground(at) for at in x], 0))
    sides = np.column_stack([_level(circle, x), top, np.full(len(x), np.nan)])
    canvas.add(Line(np.repeat(x, 3), sides.ravel(), "Slices of the table", "muted", thin=True))
