"""The frame as it has moved, and where it has yielded."""

import numpy as np

from stanchion.figures import Line, Mark, Plot, Points, Tone
from stanchion.results import Array
from stanchion.schema import Data
from stanchion_frames.report.figures.frame import drawing, projected, strokes, xy

_YIELD: tuple[tuple[float, float, str, Tone], ...] = (
    (0, 0.5, "Up to half yielded", 4),
    (0.5, 1, "Over half yielded", "fail"),
)


def deformed(title: str, shape: Data, when: str) -> Plot:
    """`when` opens the caption."""
    before, after, scale = _places(shape)
    marks, yielded = _outlines(shape, before, after), np.array(shape["yielded"])
    if any(shape["sheared"]):
        marks.append(Line(*_by_member(shape, np.where(np.c_[shape["sheared"]], after, np.nan)), "Yielded in shear", 3))
    for low, high, label, tone in _YIELD:
        if len(own := after[(low < yielded) & (yielded <= high)]):
            marks.append(Points(*xy(own), label, tone))
    how = "to scale" if scale == 1 else f"{scale:g} times as large"
    return drawing(title, marks, np.concatenate([before, after]), f"{when} Displacements are drawn {how}.")


def mode(title: str, shape: Data, caption: str) -> Plot:
    before, after, _ = _places(shape)
    return drawing(title, _outlines(shape, before, after), before, caption)


def _places(shape: Data) -> tuple[Array, Array, float]:
    """The largest movement is drawn at about a tenth of the frame's size, and never smaller than it is."""
    points = np.column_stack([shape[f"{x}_m"] for x in "xyz"])
    moved = np.column_stack([shape[f"u{x}_mm"] for x in "xyz"]) / 1e3
    scale = max(1.0, float(f"{0.1 * np.ptp(points, axis=0).max() / max(np.abs(moved).max(), 1e-7):.1g}"))
    is_spatial = bool(np.ptp(points[:, 1]) or moved[:, 1].any())
    return projected(points, is_spatial), projected(points + scale * moved, is_spatial), scale


def _outlines(shape: Data, before: Array, after: Array) -> list[Mark]:
    return [Line(*_by_member(shape, before), tone="muted", thin=True), Line(*_by_member(shape, after), tone="steel")]


def _by_member(shape: Data, points: Array) -> tuple[Array, Array]:
    return strokes(np.split(points, np.flatnonzero(np.diff(shape["member"])) + 1))
