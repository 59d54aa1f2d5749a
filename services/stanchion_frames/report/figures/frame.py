"""The frame as it is given: its members, supports, pins, loads and masses."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from stanchion.figures import Area, Arrow, Axis, Line, Mark, Note, Plot, Points
from stanchion.results import Array
from stanchion.schema import Data
from stanchion_frames.method.frame.model import Loads, Model
from stanchion_frames.request.model import model_from

_OBLIQUE = np.array([[1, 0], [0.55, 0.33], [0, 1]])
_ELEVATION = np.array([[1.0, 0], [0, 0], [0, 1]])
_MOST_NAMED, _MOST_VALUED = 16, 10


def projected(points: Array, is_spatial: bool) -> Array:
    """The x-z plane is seen true, and y runs back to the right."""
    return np.asarray(points @ (_OBLIQUE if is_spatial else _ELEVATION))


def xy(points: Array) -> tuple[Array, Array]:
    return points[:, 0], points[:, 1]


def strokes(pieces: Iterable[Array]) -> tuple[Array, Array]:
    """The x and y of polylines, as one with gaps."""
    return xy(np.concatenate([part for piece in pieces for part in (piece, [[np.nan, np.nan]])]))


def drawing(title: str, marks: Sequence[Mark], around: Array, caption: str = "") -> Plot:
    """To scale, with room round these points."""
    room = 0.18 * np.ptp(around, axis=0).max()
    x, y = (Axis(low=own.min() - room, high=own.max() + room) for own in around.T)
    return Plot(title, x, y, marks, caption, to_scale=True)


def sketch(given: Data) -> Plot:
    if "model" not in given:
        return Plot("No frame", Axis(), Axis(), [Note((0.5, 0.5), "The curves are taken from the table.", "centre")])
    model = model_from(given["model"])
    at = projected(model.points, model.is_spatial)
    unit = float(np.ptp(at, axis=0).max()) / 30
    marks = [*_supports(model, at, unit), *_members(model, at, unit)]
    if model.masses:
        marks.append(Points(*xy(at[list(model.masses)]), "Mass", 2, "square"))
    marks += _loads(model, model.constant + model.variable, at, unit)
    if len(at) <= _MOST_NAMED:
        marks += [
            Note((x + 0.6 * unit, y - 1.3 * unit), name, "right", "muted")
            for name, (x, y) in zip(model.ids, at, strict=True)
        ]
    caption = "A block is a fixed support, and a triangle any other. Arrows are not to scale."
    return drawing("The frame", marks, at, caption + " y runs back to the right." * model.is_spatial)


def _members(model: Model, at: Array, unit: float) -> Iterator[Mark]:
    ends = at[model.ends]
    yield Line(*strokes(ends), tone="steel")
    if links := [k for k, member in enumerate(model.members) if member.is_link]:
        yield Line(*strokes(ends[links]), "Link", 4)
    chords = ends[:, ::-1] - ends
    inwards = np.minimum(0.25, 1.3 * unit / np.maximum(np.linalg.norm(chords, axis=2, keepdims=True), 1e-9))
    if len(pins := (ends + inwards * chords)[np.array([member.pinned for member in model.members])]):
        yield Points(*xy(pins), "Pin", "ink", "ring")


def _supports(model: Model, at: Array, unit: float) -> Iterator[Mark]:
    block, triangle = np.array([(-1, 0), (1, 0), (1, -0.7), (-1, -0.7)]), np.array([(0, 0), (0.8, -1.2), (-0.8, -1.2)])
    for point, held in zip(at, model.held[:, model.freedoms], strict=True):
        if held.any():
            x, y = (point + unit * (block if held.all() else triangle)).T
            yield Area(x, y, tone="concrete" if held[: 2 + model.is_spatial].all() else "void")


def _loads(model: Model, loads: Loads, at: Array, unit: float) -> Iterator[Mark]:
    """A load along a member is a band on the side that it comes from."""
    ways = projected(np.eye(3), model.is_spatial)
    ways /= np.maximum(np.linalg.norm(ways, axis=1, keepdims=True), 1e-9)
    is_valued = np.count_nonzero(loads.nodal) + np.count_nonzero(loads.spread) <= _MOST_VALUED
    for member, axis in np.argwhere(loads.spread):
        q, ends = loads.spread[member, axis], at[model.ends[member]]
        outer = ends - np.sign(q) * unit * ways[axis]
        x, y = np.concatenate([ends, outer[::-1]]).T
        yield Area(x, y, "Load along a member", 1, sheer=True, outlined=False)
        if is_valued:
            yield Note(tuple(outer.mean(axis=0)), f"{abs(q):.4g} kN/m", "above", 1)
    for node, axis in np.argwhere(loads.nodal[:, :3]):
        force = loads.nodal[node, axis]
        tail, head = (tuple(at[node] - np.sign(force) * unit * away * ways[axis]) for away in (3.4, 0.4))
        yield Arrow(tail, head, tone=1)
        if is_valued:
            yield Note(tail, f"{abs(force):.4g} kN", "right" if axis == 2 else "above", 1)
    if (turned := loads.nodal[:, 3:].any(axis=1)).any():
        yield Points(*xy(at[turned]), "Moment", 1, "cross")
