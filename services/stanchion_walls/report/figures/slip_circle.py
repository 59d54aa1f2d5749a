"""The slip circle with the highest utilisation, its slices, and the other combinations' circles."""

import numpy as np

from stanchion.figures import Line, Plot, Points
from stanchion.results import Array
from stanchion.rounding import typeset, utilisation_text
from stanchion.schema import Data
from stanchion_walls.method.factors import NAMES
from stanchion_walls.method.solvers import circles
from stanchion_walls.report.figures import loads as drawing_loads
from stanchion_walls.report.figures import section as drawing
from stanchion_walls.report.figures import stored
from stanchion_walls.report.figures.canvas import Box, Canvas
from stanchion_walls.report.figures.section import Scene
from stanchion_walls.request import freezing
from stanchion_walls.request.inputs import Circle

_POINTS = 61


def slip_circle(scene: Scene, result: Data) -> Plot | None:
    checks = [check for check in result["checks"] if stored.kind(check).startswith("overall") and check["capacity"]]
    if not checks:
        return None
    checks.sort(key=stored.severity, reverse=True)
    values = [result["values"][check["combination"]][stored.kind(check)] for check in checks]
    found = list(dict.fromkeys((freezing.circle_from(own), own.get("crack_depth_m", 0.0)) for own in values))
    circle, crack = found[0]
    arcs = [_arc(scene, *own) for own in found]
    others = arcs[1:]
    x, y = np.hstack(arcs)
    left, right = x.min() - 0.08 * np.ptp(x), x.max() + 0.08 * np.ptp(x)
    # A flat arc's centre would leave the wall too small to see.
    has_centre = left < circle.x < right and circle.y < scene.ground(right) + (right - left) / 2
    top = max(scene.ground(right), circle.y if has_centre else 0)
    canvas = Canvas(Box(left, right, y.min(), top), Box(0, 0, 1, drawing_loads.headroom(scene.site)), wide=True)
    drawing.ground(canvas, scene, right)
    _slices(canvas, scene, circle, [row for row in stored.rows(result, "slices") if row["check"] == checks[0]["id"]])
    drawing.concrete(canvas, scene)
    canvas.add(
        *(Line(arc[0], arc[1], "Circles of the other checks", "ink", dash="dashed", thin=True) for arc in others)
    )
    canvas.add(Line(arcs[0][0], arcs[0][1], _label(checks[0]), "fail"))
    if has_centre:
        (exit_x, *_, entry_x), (exit_y, *_, entry_y) = arcs[0][:, :_POINTS]
        canvas.add(
            Line([exit_x, circle.x, entry_x], [exit_y, circle.y, entry_y], tone="fail", dash="dotted", thin=True)
        )
        canvas.add(Points([circle.x], [circle.y], tone="fail", shape="cross"))
    canvas.remarks.append(
        f"The solid arc has the highest utilisation, {utilisation_text(checks[0]['utilisation'])}. Its centre is at "
        f"x = {typeset(circle.x)} m, y = {typeset(circle.y)} m, and its radius is {typeset(circle.R)} m."
    )
    if crack:
        canvas.remarks.append(f"It ends in a tension crack that is {typeset(crack, 3)} m deep.")
    drawing_loads.draw(canvas, scene.wall, scene.site, right)
    drawing.number_layers(canvas, scene, right)
    return canvas.plot("Slip circle")


def _label(check: Data) -> str:
    name = NAMES[check["combination"]] + ", undrained" * ("undrained" in check["id"])
    return f"{name}: F = {typeset(check['capacity'])}, needs {typeset(check['demand'])}"


def _level(circle: Circle, x: Array) -> Array:
    return np.asarray(circle.y - np.sqrt(np.maximum(circle.R**2 - (x - circle.x) ** 2, 0)))


def _arc(scene: Scene, circle: Circle, crack: float) -> Array:
    """x and y, in two rows, from the exit to the entry and then up any crack."""
    ends = circles.given(circle, scene.wall, scene.site, crack)
    first, last = np.arcsin(np.clip((np.r_[ends.exit, ends.entry] - circle.x) / circle.R, -1, 1))
    x = circle.x + circle.R * np.sin(np.linspace(first, last, _POINTS))
    arc = np.array([x, _level(circle, x)])
    return np.column_stack([arc, (x[-1], scene.ground(x[-1]))]) if crack else arc


def _slices(canvas: Canvas, scene: Scene, circle: Circle, rows: list[Data]) -> None:
    """Their sides, without the part over the base."""
    if not rows:
        return
    x = np.array([row["x_m"] + row["b_m"] / 2 for row in rows[:-1]])
    top = np.where(x < 0, scene.site.D, np.where(x > scene.wall.B, [scene.ground(at) for at in x], 0))
    sides = np.column_stack([_level(circle, x), top, np.full(len(x), np.nan)])
    canvas.add(Line(np.repeat(x, 3), sides.ravel(), "Slices of the table", "muted", thin=True))
