"""The sketch of the plates and their supports, and the mode shapes, in an axonometric view with z up."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from stanchion.figures import Area, Arrow, Axis, Line, Listing, Mark, Note, Plot, Tone
from stanchion.results import Array
from stanchion.rounding import significant
from stanchion.schema import Data
from stanchion_plates.method.algebra import Indices
from stanchion_plates.method.geometry import Mesh, Plate
from stanchion_plates.method.structure import edges_in, mesh_of
from stanchion_plates.request.inputs import COORDINATES, plates_from, supports_from

_TONES: tuple[Tone, ...] = ("ground", "soil", "concrete")
"""The tone of a plate, by its normal."""

_TURN = math.radians(33)
_TILT = math.radians(27)
_LAYERS = 40
_SUPPORT_TONES = {"diaphragm": 2, "simple": 0, "clamped": 1}
_MOST_NAMES = 12


@dataclass(frozen=True)
class _View:
    """The rows of `matrix` point to the right, upwards and towards the eye."""

    matrix: Array
    corners: Array

    @classmethod
    def of(cls, plates: Sequence[Plate]) -> "_View":
        """The view in which the longer of x and y runs across the page."""
        low = np.min([p.low for p in plates], axis=0)
        high = np.max([p.high for p in plates], axis=0)
        turn = _TURN if high[0] - low[0] >= high[1] - low[1] else math.pi / 2 - _TURN
        right = np.array([math.cos(turn), math.sin(turn), 0])
        eye = np.array([math.sin(turn) * math.cos(_TILT), -math.cos(turn) * math.cos(_TILT), math.sin(_TILT)])
        return cls(np.array([right, np.cross(eye, right), eye]), np.array(list(product(*zip(low, high, strict=True)))))

    def place(self, point: Array) -> tuple[float, float]:
        x, y, _ = self.matrix @ point
        return float(x), float(y)

    def lines(self, paths: Array, label: str, tone: Tone, *, thin: bool = False) -> Line:
        """One mark for several paths of equal length, which are given as (path, point, axis)."""
        return Line(*_gapped(paths @ self.matrix.T), label, tone, thin=thin)

    def surfaces(self, grids: Sequence[Indices], at_rest: Array, moved: Array, normals: Sequence[int]) -> list[Mark]:
        """The cells of grids of points' indices: upwards, and at each level from the far to the near.

        They are drawn in layers that are one mark each, since a mark for each cell is slow.
        """
        own = [np.stack([g[:-1, :-1], g[1:, :-1], g[1:, 1:], g[:-1, 1:]], axis=2).reshape(-1, 4) for g in grids]
        facing = np.repeat(normals, list(map(len, own)))
        cells = np.concatenate(own)
        centres = at_rest[cells].mean(axis=1)
        seen = moved[cells] @ self.matrix.T
        floors = np.unique(centres[facing == 2, 2].round(6))
        heights = centres[:, 2].round(6)
        levels = floors.searchsorted(heights, "left") + floors.searchsorted(heights, "right")
        order = np.lexsort((centres[:, :2] @ self.matrix[2, :2], levels))
        borders = {*np.flatnonzero(np.diff(levels[order])) + 1, *range(0, len(order), len(order) // _LAYERS + 1)}
        # Cells that overlap within one mark must wind the same way, or they leave a hole.
        first = seen[:, 2] - seen[:, 0]
        second = seen[:, 3] - seen[:, 1]
        is_clockwise = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
        seen[is_clockwise] = seen[is_clockwise, ::-1]
        return [
            Area(*_gapped(seen[drawn][:, [0, 1, 2, 3, 0]]), tone=_TONES[normal])
            for layer in np.split(order, sorted(borders))
            for normal in range(3)
            if len(drawn := layer[facing[layer] == normal])
        ]

    def axes(self) -> list[Mark]:
        """Three arrows, at the lower left."""
        seen = self.corners @ self.matrix.T
        length = float(0.07 * np.ptp(seen[:, 0]) + 0.06 * np.ptp(seen[:, 1]))
        x = float(seen[:, 0].min() - 0.3 * length)
        y = float(seen[:, 1].min() - 1.3 * length)
        marks: list[Mark] = []
        for axis, name in enumerate("xyz"):
            dx, dy = self.place(length * np.eye(3)[axis])
            marks += [Arrow((x, y), (x + dx, y + dy), tone="muted"), Note((x + 1.3 * dx, y + 1.3 * dy), name, "centre")]
        return marks


def _outlines(plates: Sequence[Plate]) -> Array:
    points = np.array([[plate.low] * 5 for plate in plates], float)
    for outline, plate in zip(points, plates, strict=True):
        a, b = plate.axes
        outline[1:3, a] = plate.high[a]
        outline[2:4, b] = plate.high[b]
    return points


def _gapped(paths: Array) -> tuple[Array, Array]:
    joined = np.concatenate([paths, np.full((len(paths), 1, 3), np.nan)], axis=1).reshape(-1, 3)
    return joined[:, 0], joined[:, 1]


def sketch(given: Data) -> Plot:
    plates = plates_from(given)
    supports = supports_from(given)
    view = _View.of(plates)
    mesh = mesh_of(plates, supports)
    outlines = _outlines(plates)
    marks: list[Mark] = view.axes()
    for plate, seen in zip(plates, outlines @ view.matrix.T, strict=True):
        tone = "muted" if plate.normal == 2 else _TONES[plate.normal]
        marks.append(Area(seen[:, 0], seen[:, 1], tone=tone, sheer=True, outlined=False))
    marks.append(view.lines(outlines, "", "ink", thin=True))
    for kind, colour in _SUPPORT_TONES.items():
        if edges := [edge for support in supports if support.type == kind for edge in edges_in(mesh, support)]:
            ends = np.array([[mesh.point(edge.start), mesh.point(edge.end)] for edge in edges])
            marks.append(view.lines(ends, kind.capitalize(), colour))
    if 1 < len(plates) <= _MOST_NAMES:
        for k, plate in enumerate(plates):
            span = np.subtract(plate.high, plate.low)
            staggered = np.where(np.arange(3) == span.argmax(), (k + 1) / (len(plates) + 1), 0.5)
            marks.append(Note(view.place(plate.low + staggered * span), plate.id, "centre"))
    extent = " × ".join(f"{side:.4g}" for side in view.corners[-1] - view.corners[0])
    caption = f"The mid-surfaces measure {extent} m along x, y and z. Black edges are free or joined."
    return Plot("Plates and supports", Axis(), Axis(), marks, caption, to_scale=True)


def of_modes(given: Data, result: Data) -> dict[str, Plot]:
    """The sketch, and a figure for each mode."""
    plates = plates_from(given)
    shapes = result["tables"]["shapes"]
    view = _View.of(plates)
    frequencies = result["tables"]["modes"]["f_Hz"]
    rows = len(shapes["mode"]) // len(frequencies)
    points = np.array([shapes[key][:rows] for key in COORDINATES]).T
    moves = np.array([shapes[key] for key in ("ux", "uy", "uz")]).T.reshape(len(frequencies), rows, 3)
    grids = list(_grids(mesh_of(plates, supports_from(given)), points))
    outlines = _outlines(plates)
    # Large enough to see, and small enough that a narrow section does not fold through itself.
    extent = view.corners[-1] - view.corners[0]
    reach = min(0.08 * np.linalg.norm(extent), 0.25 * np.median(extent))
    plots = {"plates": sketch(given)}
    for k, (f, move) in enumerate(zip(frequencies, moves, strict=True), 1):
        surfaces = view.surfaces(grids, points, points + reach * move, [plate.normal for plate in plates])
        marks = [*view.axes(), view.lines(outlines, "", "water", thin=True), *surfaces]
        row, axis = divmod(int(move.argmax()), 3)
        where = f", in plate {shapes['plate'][row]}" if len(plates) > 1 else ""
        caption = f"The largest motion is along {'xyz'[axis]}{where}." if move.any() else "No point of the grid moves."
        if k == 1:
            caption += " Blue lines show the plates at rest. The scale of the motion is arbitrary."
        plots[f"mode_{k}"] = Plot(f"Mode {k}, {significant(f, 4)} Hz", Axis(), Axis(), marks, caption, to_scale=True)
    return plots


def listings(_given: Data, result: Data) -> list[Listing]:
    modes = result["tables"]["modes"]
    columns = modes["mode"], modes["f_Hz"], modes["T_s"], [f"{round(x, 3) + 0.0:.3f}" for x in modes["change_percent"]]
    note = "The change says by how much a coarser solution gives a higher frequency."
    if rigid := result["values"]["rigid_body_modes"]:
        note += f" Rigid-body modes, which are not listed: {rigid}."
    headers = ("Mode", "Frequency (Hz)", "Period (s)", "Change (%)")
    return [Listing("Natural frequencies", headers, list(zip(*columns, strict=True)), note)]


def _grids(mesh: Mesh, points: Array) -> Iterator[Indices]:
    """Each plate's rows of the table, in the shape of its grid. They end at its far corner."""
    first = 0
    for plate, steps in zip(mesh.plates, mesh.steps, strict=True):
        at_x, at_y = (points[first:, axis] > mesh.grid[axis][steps[axis].stop] - 1e-7 for axis in plate.axes)
        width = 1 + int(at_y.argmax())
        count = 1 + int((at_x & at_y).argmax())
        yield np.arange(first, first + count).reshape(-1, width)
        first += count
