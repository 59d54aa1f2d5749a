"""The mode shapes, and the sketch of the plates and their supports."""

from collections.abc import Iterator

import numpy as np

from stanchion.figures import Area, Axis, Listing, Mark, Note, Plot
from stanchion.results import Array
from stanchion.rounding import significant
from stanchion.schema import Data
from stanchion_plates.method.algebra.elimination import Indices
from stanchion_plates.method.geometry import Mesh
from stanchion_plates.method.structure import mesh_of
from stanchion_plates.method.supports import edges_in
from stanchion_plates.report.projection import TONES, View, outline
from stanchion_plates.request.inputs import COORDINATES, plates_from, supports_from

_SUPPORT_TONES = {"diaphragm": 2, "simple": 0, "clamped": 1}
_MOST_NAMES = 12


def sketch(given: Data) -> Plot:
    plates, supports = plates_from(given), supports_from(given)
    view, mesh = View.of(plates), mesh_of(plates, supports)
    outlines = np.array([outline(plate) for plate in plates])
    marks: list[Mark] = view.axes()
    for plate, seen in zip(plates, outlines @ view.matrix.T, strict=True):
        tone = "muted" if plate.normal == 2 else TONES[plate.normal]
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
    caption = f"Mid-surfaces, within {extent} m along x, y and z. Black edges are free or joined."
    return Plot("Plates and supports", Axis(), Axis(), marks, caption, to_scale=True)


def of_modes(given: Data, result: Data) -> dict[str, Plot]:
    plates, shapes = plates_from(given), result["tables"]["shapes"]
    view, frequencies = View.of(plates), result["tables"]["modes"]["f_Hz"]
    rows = len(shapes["mode"]) // len(frequencies)
    points = np.array([shapes[key][:rows] for key in COORDINATES]).T
    moves = np.array([shapes[key] for key in ("ux", "uy", "uz")]).T.reshape(len(frequencies), rows, 3)
    grids = list(_grids(mesh_of(plates, supports_from(given)), points))
    outlines = np.array([outline(plate) for plate in plates])
    # Large enough to see, and small enough that a narrow section does not fold through itself.
    reach = min(0.08 * view.size, 0.25 * float(np.sort(view.corners[-1] - view.corners[0])[1]))
    plots = {"plates": sketch(given)}
    for k, (f, move) in enumerate(zip(frequencies, moves, strict=True), 1):
        surfaces = view.surfaces(grids, points, points + reach * move, [plate.normal for plate in plates])
        marks = [*view.axes(), view.lines(outlines, "", "water", thin=True), *surfaces]
        row, axis = divmod(int(move.argmax()), 3)
        where = f", in plate {shapes['plate'][row]}" * (len(plates) > 1)
        caption = f"The largest motion is along {'xyz'[axis]}{where}." if move.any() else "No point of the grid moves."
        caption += " Blue is at rest; the scale is arbitrary." * (k == 1)
        plots[f"mode_{k}"] = Plot(f"Mode {k}, {significant(f, 4)} Hz", Axis(), Axis(), marks, caption, to_scale=True)
    return plots


def listings(_given: Data, result: Data) -> list[Listing]:
    modes = result["tables"]["modes"]
    columns = modes["mode"], modes["f_Hz"], modes["T_s"], [f"{round(x, 3) + 0.0:.3f}" for x in modes["change_percent"]]
    note = "The change is by how much a coarser solution is higher."
    if rigid := result["values"]["rigid_body_modes"]:
        note += f" Rigid-body modes, which are not listed: {rigid}."
    headers = "Mode", "Frequency (Hz)", "Period (s)", "Change (%)"
    return [Listing("Natural frequencies", headers, list(zip(*columns, strict=True)), note)]


def _grids(mesh: Mesh, points: Array) -> Iterator[Indices]:
    """Each plate's rows of the table, in the shape of its grid. They end at its far corner."""
    first = 0
    for plate, steps in zip(mesh.plates, mesh.steps, strict=True):
        at_x, at_y = (points[first:, axis] > mesh.grid[axis][steps[axis].stop] - 1e-7 for axis in plate.axes)
        width, count = 1 + int(at_y.argmax()), 1 + int((at_x & at_y).argmax())
        yield np.arange(first, first + count).reshape(-1, width)
        first += count
