"""An axonometric view with z up, and surfaces in it as plain marks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from stanchion.figures import Area, Arrow, Line, Mark, Note, Tone
from stanchion.results import Array
from stanchion_plates.method.algebra.elimination import Indices
from stanchion_plates.method.geometry import Plate

TONES: tuple[Tone, ...] = ("ground", "soil", "concrete")
"""By a plate's normal."""

_TURN, _TILT = math.radians(33), math.radians(27)
_LAYERS = 40


@dataclass(frozen=True)
class View:
    """The rows of `matrix` point to the right, upwards and towards the eye."""

    matrix: Array
    corners: Array

    @classmethod
    def of(cls, plates: Sequence[Plate]) -> "View":
        """The longer of x and y runs across the page."""
        low, high = np.min([p.low for p in plates], axis=0), np.max([p.high for p in plates], axis=0)
        turn = _TURN if high[0] - low[0] >= high[1] - low[1] else math.pi / 2 - _TURN
        right = np.array([math.cos(turn), math.sin(turn), 0])
        eye = np.array([math.sin(turn) * math.cos(_TILT), -math.cos(turn) * math.cos(_TILT), math.sin(_TILT)])
        return cls(np.array([right, np.cross(eye, right), eye]), np.array(list(product(*zip(low, high, strict=True)))))

    @property
    def size(self) -> float:
        return float(np.linalg.norm(self.corners[-1] - self.corners[0]))

    def place(self, point: Array) -> tuple[float, float]:
        x, y, _ = self.matrix @ point
        return float(x), float(y)

    def lines(self, paths: Array, label: str, tone: Tone, *, thin: bool = False) -> Line:
        """Several of as many points each, as (path, point, axis)."""
        return Line(*_gapped(paths @ self.matrix.T), label, tone, thin=thin)

    def surfaces(self, grids: Sequence[Indices], at_rest: Array, moved: Array, normals: Sequence[int]) -> list[Mark]:
        """The cells of grids of points' indices: upwards, and at each level from the far to the near.

        They are drawn in layers that are one mark each, since a mark for each cell is slow.
        """
        own = [np.stack([g[:-1, :-1], g[1:, :-1], g[1:, 1:], g[:-1, 1:]], axis=2).reshape(-1, 4) for g in grids]
        facing, cells = np.repeat(normals, list(map(len, own))), np.concatenate(own)
        centres, seen = at_rest[cells].mean(axis=1), moved[cells] @ self.matrix.T
        floors = np.unique(centres[facing == 2, 2].round(6))
        heights = centres[:, 2].round(6)
        levels = floors.searchsorted(heights, "left") + floors.searchsorted(heights, "right")
        order = np.lexsort((centres[:, :2] @ self.matrix[2, :2], levels))
        borders = {*np.flatnonzero(np.diff(levels[order])) + 1, *range(0, len(order), len(order) // _LAYERS + 1)}
        # Cells that overlap within one mark must wind the same way, or they leave a hole.
        first, second = seen[:, 2] - seen[:, 0], seen[:, 3] - seen[:, 1]
        is_clockwise = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
        seen[is_clockwise] = seen[is_clockwise, ::-1]
        return [
            Area(*_gapped(seen[drawn][:, [0, 1, 2, 3, 0]]), tone=TONES[normal])
            for layer in np.split(order, sorted(borders))
            for normal in range(3)
            if len(drawn := layer[facing[layer] == normal])
        ]

    def axes(self) -> list[Mark]:
        """Three arrows, at the lower left."""
        seen = self.corners @ self.matrix.T
        length = float(0.07 * np.ptp(seen[:, 0]) + 0.06 * np.ptp(seen[:, 1]))
        x, y = float(seen[:, 0].min() - 0.3 * length), float(seen[:, 1].min() - 1.3 * length)
        marks: list[Mark] = []
        for axis, name in enumerate("xyz"):
            dx, dy = self.place(length * np.eye(3)[axis])
            marks += [Arrow((x, y), (x + dx, y + dy), tone="muted"), Note((x + 1.3 * dx, y + 1.3 * dy), name, "centre")]
        return marks


def outline(plate: Plate) -> Array:
    points = np.tile(plate.low, (5, 1)).astype(float)
    a, b = plate.axes
    points[1:3, a], points[2:4, b] = plate.high[a], plate.high[b]
    return points


def _gapped(paths: Array) -> tuple[Array, Array]:
    joined = np.concatenate([paths, np.full((len(paths), 1, 3), np.nan)], axis=1).reshape(-1, 3)
    return joined[:, 0], joined[:, 1]
