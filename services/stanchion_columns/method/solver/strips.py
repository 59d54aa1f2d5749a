"""A section as it is seen along u, the distance from one principal axis, and what lies within ±u of that axis.

A_n and W_n are each part's area and plastic modulus there. They are exact, and in mm.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from stanchion.arithmetic import Value
from stanchion.results import Array
from stanchion_columns.method.solver.shapes import Block, Part, Piece, Quarter

_KNOTS_ON_A_FULL_RADIUS = 40
_AIR = len(Part)
_SIGNS = np.eye(_AIR + 1, _AIR)


class Strips(NamedTuple):
    """`knots` stand at every edge, and at even angles round each arc.

    A block is `width` wide from `start` to `end`. A round piece of radius `r` is `chords` half chords wide, from `low`
    to `high` radii beyond its `centre`. Each ends with the part that it is added to and the one that it is taken from.
    """

    knots: list[float]
    blocks: list[tuple[float, float, float, int, int]]
    rounds: list[tuple[float, float, int, int, int, int, int]]

    def within(self, u: float) -> tuple[list[float], list[float]]:
        """A_n and W_n by `Part`."""
        found = []
        for start, end, width, adds, removes in self.blocks:
            if u > start:
                found.append((_block(start, u if u < end else end, width), adds, removes))
        for centre, r, low, high, chords, adds, removes in self.rounds:
            if (x := (u - centre) / r) > low:
                found.append((_round(centre, r, low, x if x < high else high, chords, math), adds, removes))
        A, W = [0.0] * (_AIR + 1), [0.0] * (_AIR + 1)
        for (area, modulus), adds, removes in found:
            A[adds] += area
            A[removes] -= area
            W[adds] += modulus
            W[removes] -= modulus
        return A[:_AIR], W[:_AIR]


def of(pieces: list[Piece], axis: str) -> Strips:
    """For bending about `axis`."""
    blocks, rounds, knots, reach = [], [], {0.0}, 0.0
    for shape, added_to, taken_from in pieces:
        adds, removes = _AIR if added_to is None else int(added_to), _AIR if taken_from is None else int(taken_from)
        if isinstance(shape, Block):
            y0, y1, z0, z1 = shape
            start, end, width = (z0, z1, y1 - y0) if axis == "y" else (y0, y1, z1 - z0)
            blocks.append((start, end, 4 * width, adds, removes))
            knots.update((start, end))
            continue
        centre, across = (shape.z, shape.y) if axis == "y" else (shape.y, shape.z)
        if isinstance(shape, Quarter):
            low, high, chords = (-1, 0, 4) if axis == "z" and shape.towards_y < 0 else (0, 1, 4)
        else:
            low, high, chords = -1 if centre else 0, 1, 8 if across else 4
        rounds.append((centre, shape.r, low, high, chords, adds, removes))
        reach = max(reach, centre + shape.r * high)
    # The larger an arc is beside the section, the more knots it gets.
    reach = max(reach, *knots)
    for centre, r, first, last in {shape[:4] for shape in rounds}:
        count = math.ceil(_KNOTS_ON_A_FULL_RADIUS * math.sqrt(r / reach))
        knots.update([centre + r * sine for sine in _sines(first, last, count)])
    return Strips(sorted(knots), blocks, rounds)


def stacked(sections: Sequence[Strips]) -> list[Array]:
    """Their knots, blocks and round pieces. Shorter lists are filled up with their last knot, or with air."""
    arrays, fillers = [], (None, (0, 0, 0, _AIR, _AIR), (0, 1, 0, 0, 0, _AIR, _AIR))
    for lists, filler in zip(zip(*sections, strict=True), fillers, strict=True):
        longest = max(map(len, lists))
        arrays.append(np.array([items + [filler or items[-1]] * (longest - len(items)) for items in lists]))
    return arrays


def at_knots(knots: Array, blocks: Array, rounds: Array) -> tuple[Array, Array]:
    """A_n and W_n with a row for each knot and a column for each `Part`, of one section or of `stacked` ones."""
    u, found = knots[..., None, :], []
    if blocks.size:
        start, end, width = (blocks[..., k, None] for k in range(3))
        found.append((_block(start, np.minimum(np.maximum(u, start), end), width), blocks))
    if rounds.size:
        centre, r, low, high, chords = (rounds[..., k, None] for k in range(5))
        x = np.minimum(np.maximum((u - centre) / r, low), high)
        found.append((_round(centre, r, low, x, chords, np), rounds))
    A, W = np.zeros((2, *knots.shape, len(Part)))
    for (area, modulus), pieces in found:
        signs = _SIGNS[pieces[..., -2].astype(int)] - _SIGNS[pieces[..., -1].astype(int)]
        A += area.swapaxes(-1, -2) @ signs
        W += modulus.swapaxes(-1, -2) @ signs
    return A, W


def _block(start: Value, reached: Value, width: Value) -> tuple[Value, Value]:
    area = width * (reached - start)
    return area, area * ((reached + start) / 2)


def _round(centre: Value, r: Value, low: Value, x: Value, chords: Value, functions: Any) -> tuple[Value, Value]:
    """Up to `x` radii beyond its centre. `functions` is `math` or NumPy."""
    squared = 1 - x * x
    half_chord, scale = functions.sqrt(squared), chords * r * r
    area = scale / 2 * (x * half_chord + functions.asin(x) - low * (math.pi / 2))
    return area, area * centre + scale * r / 3 * (1 + low - squared * half_chord)


@cache
def _sines(low: int, high: int, count: int) -> list[float]:
    return [math.sin(k / count * math.pi / 2) for k in range(low * count, high * count + 1)]
