"""Integrates a section in strips along u, the distance from one principal axis. Lengths are in mm.

A_n and W_n are the exact area and plastic modulus of each part within ±u of that axis.
"""

import math
from collections.abc import Sequence
from functools import cache
from types import ModuleType
from typing import NamedTuple, TypeVar

import numpy as np

from stanchion.results import Array
from stanchion_columns.method.solver.shapes import Block, Part, Piece, Quarter

Real = TypeVar("Real", float, Array)

_KNOTS_ON_A_FULL_RADIUS = 40
_AIR = len(Part)
_SIGNS = np.eye(_AIR + 1, _AIR)


class Strips(NamedTuple):
    """A section along u. The `knots` are the values of u at every edge, and at even angles round each arc.

    A block is `width` wide from `start` to `end`. An arc of radius `r` is `chords` half chords wide, from `low` to
    `high` radii beyond its `centre`. The last two items of each are the parts that it is added to and removed from.
    """

    knots: list[float]
    blocks: list[tuple[float, float, float, int, int]]
    arcs: list[tuple[float, float, int, int, int, int, int]]

    def within(self, u: float) -> tuple[list[float], list[float]]:
        """A_n and W_n by `Part`."""
        A = [0.0] * (_AIR + 1)
        W = [0.0] * (_AIR + 1)
        for start, end, width, adds, removes in self.blocks:
            if u > start:
                area, modulus = _block(start, u if u < end else end, width)
                A[adds] += area
                A[removes] -= area
                W[adds] += modulus
                W[removes] -= modulus
        for centre, r, low, high, chords, adds, removes in self.arcs:
            if (x := (u - centre) / r) > low:
                area, modulus = _arc(centre, r, low, x if x < high else high, chords, math)
                A[adds] += area
                A[removes] -= area
                W[adds] += modulus
                W[removes] -= modulus
        return A[:_AIR], W[:_AIR]


def of(pieces: list[Piece], axis: str) -> Strips:
    """The strips of a section for bending about `axis`."""
    blocks = []
    arcs = []
    knots = {0.0}
    reach = 0.0
    for shape, added_to, removed_from in pieces:
        adds = _AIR if added_to is None else int(added_to)
        removes = _AIR if removed_from is None else int(removed_from)
        if isinstance(shape, Block):
            y0, y1, z0, z1 = shape
            start, end, width = (z0, z1, y1 - y0) if axis == "y" else (y0, y1, z1 - z0)
            blocks.append((start, end, 4 * width, adds, removes))
            knots.update((start, end))
            continue
        centre, across = (shape.z, shape.y) if axis == "y" else (shape.y, shape.z)
        if isinstance(shape, Quarter):
            low = -1 if axis == "z" and shape.towards_y < 0 else 0
            high = low + 1
            chords = 4
        else:
            low = -1 if centre else 0
            high = 1
            chords = 8 if across else 4
        arcs.append((centre, shape.r, low, high, chords, adds, removes))
        reach = max(reach, centre + shape.r * high)
    # An arc that is large compared with the section gets more knots.
    reach = max(reach, *knots)
    for centre, r, first, last in {arc[:4] for arc in arcs}:
        count = math.ceil(_KNOTS_ON_A_FULL_RADIUS * math.sqrt(r / reach))
        knots.update([centre + r * sine for sine in _sines(first, last, count)])
    return Strips(sorted(knots), blocks, arcs)


def stacked(sections: Sequence[Strips]) -> list[Array]:
    """The knots, blocks and arcs of many sections. A short list is filled up with its last knot, or with air."""
    fillers = (None, (0, 0, 0, _AIR, _AIR), (0, 1, 0, 0, 0, _AIR, _AIR))
    arrays = []
    for lists, filler in zip(zip(*sections, strict=True), fillers, strict=True):
        longest = max(map(len, lists))
        arrays.append(np.array([items + [filler or items[-1]] * (longest - len(items)) for items in lists]))
    return arrays


def at_knots(knots: Array, blocks: Array, arcs: Array) -> tuple[Array, Array]:
    """A_n and W_n with a row for each knot and a column for each `Part`, of one section or of `stacked` sections."""
    u = knots[..., None, :]
    found = []
    if blocks.size:
        start, end, width = (blocks[..., k, None] for k in range(3))
        found.append((_block(start, np.minimum(np.maximum(u, start), end), width), blocks))
    if arcs.size:
        centre, r, low, high, chords = (arcs[..., k, None] for k in range(5))
        x = np.minimum(np.maximum((u - centre) / r, low), high)
        found.append((_arc(centre, r, low, x, chords, np), arcs))
    A, W = np.zeros((2, *knots.shape, len(Part)))
    for (area, modulus), pieces in found:
        signs = _SIGNS[pieces[..., -2].astype(int)] - _SIGNS[pieces[..., -1].astype(int)]
        A += area.swapaxes(-1, -2) @ signs
        W += modulus.swapaxes(-1, -2) @ signs
    return A, W


def _block(start: Real, reached: Real, width: Real) -> tuple[Real, Real]:
    area = width * (reached - start)
    return area, area * ((reached + start) / 2)


def _arc(centre: Real, r: Real, low: Real, x: Real, chords: Real, functions: ModuleType) -> tuple[Real, Real]:
    """The area and the modulus up to `x` radii beyond the centre. `functions` is `math` or NumPy."""
    squared = 1 - x * x
    half_chord = functions.sqrt(squared)
    scale = chords * r * r
    area = scale / 2 * (x * half_chord + functions.asin(x) - low * (math.pi / 2))
    return area, area * centre + scale * r / 3 * (1 + low - squared * half_chord)


@cache
def _sines(low: int, high: int, count: int) -> list[float]:
    return [math.sin(k / count * math.pi / 2) for k in range(low * count, high * count + 1)]
