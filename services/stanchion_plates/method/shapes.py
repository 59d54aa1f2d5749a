"""The table of mode shapes: translations on a grid over each element, scaled so that the largest is +1.

Rows go by mode, then by plate, then along the plate's own x and last along its own y. A point that two elements of
one plate share appears once.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra import Tick
from stanchion_plates.method.geometry import Mesh
from stanchion_plates.method.structure import Sampler, Solution

_FEWEST_DIVISIONS = 4
_EQUAL = 1e-5
_UNSEEN = 1e-3
"""Translations this much smaller than the rotations times the thickness are rounding, and no shape."""


def table_of(mesh: Mesh, solution: Solution, tick: Tick) -> tuple[dict[str, Any], list[int]]:
    """The table, and the numbers of the modes that move no point of the grid. Their rows are zeros."""
    modes = len(solution.omega)
    points, moves, masses, rotations = _sampled(mesh, solution.sample, modes, tick)
    is_seen = np.abs(moves).max(axis=(0, 1)) > _UNSEEN * rotations
    moves = _orthogonal(moves, masses, solution.omega, is_seen).transpose(2, 0, 1).reshape(modes, -1)
    # Of peaks that are equal but for rounding, the first is taken, so that the sign does not depend on rounding.
    largest = np.abs(moves).max(axis=1, keepdims=True)
    first = np.argmax(np.abs(moves) >= largest * (1 - 1e-4), axis=1)[:, None]
    peaks = np.where(is_seen[:, None], np.take_along_axis(moves, first, axis=1), np.inf)
    moves = np.clip(moves / peaks, -1, 1).reshape(-1, 3).round(5) + 0.0
    places = np.concatenate(points).round(7) + 0.0
    table = {
        "mode": np.repeat(np.arange(1, modes + 1), len(places)),
        "plate": np.tile(np.repeat(np.array([p.id for p in mesh.plates], dtype=object), list(map(len, points))), modes),
        **{key: np.tile(places[:, axis], modes) for axis, key in enumerate(("x_m", "y_m", "z_m"))},
        **{key: moves[:, axis] for axis, key in enumerate(("ux", "uy", "uz"))},
    }
    return table, [int(k) + 1 for k in np.flatnonzero(~is_seen)]


def divisions(mesh: Mesh, modes: int) -> dict[tuple[int, int], int]:
    """The even number of divisions of each step of the grid. It rises with the modes, whose waves get shorter."""
    spacing = math.sqrt(sum(math.prod(plate.sides) for plate in mesh.plates) / (160 + 16 * modes))
    return {
        interval: min(max(2 * math.ceil(side / spacing / 2), _FEWEST_DIVISIONS), 24 + 4 * modes)
        for element in mesh.elements
        for interval, side in zip(element.intervals, element.sides, strict=True)
    }


def _sampled(mesh: Mesh, sample: Sampler, modes: int, tick: Tick) -> tuple[list[Array], Array, Array, Array]:
    """Each plate's points; (point, axis, mode) translations; the points' masses; each mode's largest h·ψ."""
    counts = divisions(mesh, modes)
    rotations = np.zeros(modes)
    rows: list[dict[int, list[Array]]] = [{} for _ in mesh.plates]
    for index, element in enumerate(mesh.elements):
        tick()
        plate = element.plate
        a, b = plate.axes
        x, y = (np.arange(counts[interval] + 1) / counts[interval] for interval in element.intervals)
        fields = sample(index, x, y)
        rotations = np.maximum(rotations, plate.section.h * np.abs(fields[3:]).max(axis=(0, 1, 2)))
        # For each point and axis, a patch holds the coordinate, the mass, and then the translation in each mode.
        patch = np.empty((len(x), len(y), 3, modes + 2))
        patch[..., 0] = mesh.point(element.start)
        patch[:, :, a, 0] += x[:, None] * (mesh.grid[a][element.start[a] + 1] - mesh.grid[a][element.start[a]])
        patch[:, :, b, 0] += y * (mesh.grid[b][element.start[b] + 1] - mesh.grid[b][element.start[b]])
        patch[..., 1] = plate.section.m * math.prod(element.sides) / (len(x) * len(y))
        patch[:, :, [a, b, plate.normal], 2:] = fields[:3].transpose(1, 2, 0, 3)
        rows[element.plate_index].setdefault(element.start[a], []).append(patch)
    grids = [_stitched([_stitched(row, 1) for row in own.values()], 0).reshape(-1, 3, modes + 2) for own in rows]
    points = np.concatenate(grids)
    return [grid[..., 0] for grid in grids], points[..., 2:], points[:, 0, 1], rotations


def _stitched(patches: Sequence[Array], axis: int) -> Array:
    return np.concatenate([patches[0], *(np.delete(patch, 0, axis) for patch in patches[1:])], axis)


def _orthogonal(moves: Array, masses: Array, omega: Array, is_seen: Array) -> Array:
    """Make the shapes of a multiple mode orthogonal, so that they look different. Any mix of them is a shape too."""
    for k in range(1, len(omega)):
        for earlier in np.flatnonzero(is_seen[:k] & (omega[:k] > omega[k] * (1 - _EQUAL))):
            weighted = moves[..., earlier] * masses[:, None]
            share = (weighted * moves[..., k]).sum() / (weighted * moves[..., earlier]).sum()
            moves[..., k] -= share * moves[..., earlier]
    return moves
