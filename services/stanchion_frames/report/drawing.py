"""Drawings of the frame as it is given, and as it has moved and yielded."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from stanchion.figures import Area, Arrow, Axis, Line, Mark, Note, Plot, Points, Tone
from stanchion.results import Array
from stanchion.schema import Data
from stanchion_frames.method.frame.model import Loads, Model
from stanchion_frames.request.model import model_from

_OBLIQUE = np.array([[1, 0], [0.55, 0.33], [0, 1]])
_ELEVATION = np.array([[1.0, 0], [0, 0], [0, 1]])
_MOST_NAMED = 16
_MOST_VALUED = 10

_YIELD: tuple[tuple[float, float, str, Tone], ...] = (
    (0, 0.5, "Up to half yielded", 4),
    (0.5, 1, "Over half yielded", "fail"),
)


def _projected(points: Array, is_spatial: bool) -> Array:
    """The x-z plane keeps its true shape, and y runs back to the right."""
    return np.asarray(points @ (_OBLIQUE if is_spatial else _ELEVATION))


def xy(points: Array) -> tuple[Array, Array]:
    """The two columns of these points."""
    return points[:, 0], points[:, 1]


def strokes(pieces: Iterable[Array]) -> tuple[Array, Array]:
    """The x and y of polylines, as one with gaps."""
    return xy(np.concatenate([part for piece in pieces for part in (piece, [[np.nan, np.nan]])]))


def _to_scale(title: str, marks: Sequence[Mark], around: Array, caption: str = "") -> Plot:
    """A plot to scale, with a margin around these points."""
    room = 0.18 * np.ptp(around, axis=0).max()
    x, y = (Axis(low=values.min() - room, high=values.max() + room) for values in around.T)
    return Plot(title, x, y, marks, caption, to_scale=True)


def sketch(given: Data) -> Plot:
    """The frame of a stored input, with its supports, pins, loads and masses."""
    if "model" not in given:
        return Plot("No frame", Axis(), Axis(), [Note((0.5, 0.5), "The curves are taken from the table.", "centre")])
    model = model_from(given["model"])
    at = _projected(model.points, model.is_spatial)
    unit = float(np.ptp(at, axis=0).max()) / 30
    marks = [*_supports(model, at, unit), *_members(model, at, unit)]
    if model.masses:
        marks.append(Points(*xy(at[list(model.masses)]), "Mass", 2, "square"))
    marks += _loads(model, model.loads, at, unit)
    if len(at) <= _MOST_NAMED:
        places = at + unit * np.array([0.6, -1.3])
        marks += [Note(tuple(place), name, "right", "muted") for name, place in zip(model.ids, places, strict=True)]
    caption = "A block is a fixed support. A triangle is any other support. Arrows are not to scale."
    if model.is_spatial:
        caption += " The y axis runs back to the right."
    return _to_scale("The frame", marks, at, caption)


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
    block = np.array([(-1, 0), (1, 0), (1, -0.7), (-1, -0.7)])
    triangle = np.array([(0, 0), (0.8, -1.2), (-0.8, -1.2)])
    for point, restrained in zip(at, model.restrained[:, model.freedoms], strict=True):
        if restrained.any():
            x, y = (point + unit * (block if restrained.all() else triangle)).T
            yield Area(x, y, tone="concrete" if restrained[: 3 if model.is_spatial else 2].all() else "void")


def _loads(model: Model, loads: Loads, at: Array, unit: float) -> Iterator[Mark]:
    """A load along a member is a band on the side that it comes from."""
    directions = _projected(np.eye(3), model.is_spatial)
    directions /= np.maximum(np.linalg.norm(directions, axis=1, keepdims=True), 1e-9)
    is_valued = np.count_nonzero(loads.nodal) + np.count_nonzero(loads.distributed) <= _MOST_VALUED
    for member, axis in np.argwhere(loads.distributed):
        q = loads.distributed[member, axis]
        ends = at[model.ends[member]]
        outer = ends - np.sign(q) * unit * directions[axis]
        x, y = np.concatenate([ends, outer[::-1]]).T
        yield Area(x, y, "Load along a member", 1, sheer=True, outlined=False)
        if is_valued:
            yield Note(tuple(outer.mean(axis=0)), f"{abs(q):.4g} kN/m", "above", 1)
    for node, axis in np.argwhere(loads.nodal[:, :3]):
        force = loads.nodal[node, axis]
        tail, head = (tuple(at[node] - np.sign(force) * unit * away * directions[axis]) for away in (3.4, 0.4))
        yield Arrow(tail, head, tone=1)
        if is_valued:
            yield Note(tail, f"{abs(force):.4g} kN", "right" if axis == 2 else "above", 1)
    if (turned := loads.nodal[:, 3:].any(axis=1)).any():
        yield Points(*xy(at[turned]), "Moment", 1, "cross")


def deformed(shape: Data, when: str) -> Plot:
    """The deformed frame with its yielded sections. `when` opens the caption."""
    before, after, scale = _places(shape)
    marks = _outlines(shape, before, after)
    yielded = np.array(shape["yielded"])
    if any(shape["sheared"]):
        marks.append(Line(*_by_member(shape, np.where(np.c_[shape["sheared"]], after, np.nan)), "Yielded in shear", 3))
    for low, high, label, tone in _YIELD:
        if len(points := after[(low < yielded) & (yielded <= high)]):
            marks.append(Points(*xy(points), label, tone))
    how = "to scale" if scale == 1 else f"{scale:g} times as large"
    title = "Deformed shape and spread of yield"
    return _to_scale(title, marks, np.concatenate([before, after]), f"{when} Displacements are drawn {how}.")


def mode_shape(title: str, shape: Data, caption: str) -> Plot:
    """The frame in one of its modes."""
    before, after, _ = _places(shape)
    return _to_scale(title, _outlines(shape, before, after), before, caption)


def _places(shape: Data) -> tuple[Array, Array, float]:
    """The largest movement is drawn at about a tenth of the frame's size, and never smaller than it is."""
    points = np.column_stack([shape[f"{x}_m"] for x in "xyz"])
    moved = np.column_stack([shape[f"u{x}_mm"] for x in "xyz"]) / 1e3
    scale = max(1.0, float(f"{0.1 * np.ptp(points, axis=0).max() / max(np.abs(moved).max(), 1e-7):.1g}"))
    is_spatial = bool(np.ptp(points[:, 1]) or moved[:, 1].any())
    return _projected(points, is_spatial), _projected(points + scale * moved, is_spatial), scale


def _outlines(shape: Data, before: Array, after: Array) -> list[Mark]:
    return [Line(*_by_member(shape, before), tone="muted", thin=True), Line(*_by_member(shape, after), tone="steel")]


def _by_member(shape: Data, points: Array) -> tuple[Array, Array]:
    return strokes(np.split(points, np.flatnonzero(np.diff(shape["member"])) + 1))
