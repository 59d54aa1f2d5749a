"""The biaxial surface: the resisting moment in a given direction at a given axial force.

At one force the resistances form a convex curve in (M_y, M_z) whose outward normal is the neutral axis's normal.
Between two exact points the chord is therefore a lower bound and their tangents give an upper one. Each ray's chord
is split, at the point whose tangent is parallel to it, until the bounds agree; the lower one is reported.
"""

import math

import numpy as np
from numpy.typing import NDArray

from stanchion.calculation import Progress
from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.solver.oblique import StressBlocks
from stanchion_columns.method.solver.shapes import Piece

TOLERANCE = 2e-4
"""A reported moment is at most this share below the exact one."""

_RAYS_AT_ONCE = 2000
_THETA, _OFFSET, _M_Y, _M_Z = range(4)  # the rows of an array of points
_MAX_SPLITS = 60
_MAX_NEWTON_STEPS = 100
_MIN_THETA = 1e-5  # nearer to a principal axis the closed forms lose digits


def resistances(
    composite: Composite, pieces: list[Piece], N: Array, angles_deg: Array, progress: Progress
) -> tuple[Array, Array]:
    """M_y and M_z in kNm, with a row for each force N in kN and a column for each angle atan2(M_z, M_y)."""
    directions = np.array([np.sin(np.radians(90 - angles_deg)), np.sin(np.radians(angles_deg))])
    blocks = StressBlocks.of(pieces, 2 * np.array(composite.strengths))
    about_y = composite.cut("y", N)
    about_z = composite.cut("z", N)
    # The curve is symmetric about N_pm/2, so the smaller side of the axis serves for every force.
    forces = 1e3 * (composite.N_pl_Rd - composite.N_pm_Rd / 2 - np.abs(N - composite.N_pm_Rd / 2))
    reach = math.hypot(composite.geometry.bands["y"].knots[-1], composite.geometry.bands["z"].knots[-1])
    zero = np.zeros_like(N)
    ends = np.array([[zero, about_y.h_n, about_y.M, zero], [zero + math.pi / 2, about_z.h_n, zero, about_z.M]])

    radii = np.zeros((len(N), len(angles_deg)))
    loaded = np.flatnonzero((about_y.M > 0) & (about_z.M > 0))
    at_once = max(1, _RAYS_AT_ONCE // len(angles_deg))
    for start in range(0, len(loaded), at_once):
        progress(start / len(loaded))
        levels = loaded[start : start + at_once]
        radii[levels] = _radii(blocks, forces[levels], ends[..., levels], directions, reach) / 1e6
    return radii * directions[0], radii * directions[1]


def _radii(blocks: StressBlocks, forces: Array, ends: Array, directions: Array, reach: float) -> Array:
    """The resultant moment along each ray. `ends` has the two points of each level's first chord."""
    angles = directions.shape[1]
    radii = np.empty(len(forces) * angles)
    rays = np.arange(len(radii))
    chord_of: NDArray[np.intp] = rays // angles
    left, right = ends
    for _ in range(_MAX_SPLITS):
        cos, sin = directions[:, rays % angles]
        normal = np.arctan2(left[_M_Y] - right[_M_Y], right[_M_Z] - left[_M_Z])
        lower = _reach_of_line(normal, left, chord_of, cos, sin)
        upper = np.minimum(*(_reach_of_line(end[_THETA], end, chord_of, cos, sin) for end in (left, right)))
        radii[rays] = lower
        still_open = upper - lower > TOLERANCE * lower
        if not still_open.any():
            return radii.reshape(-1, angles)
        rays, cos, sin = (array[still_open] for array in (rays, cos, sin))
        split, chord_of = np.unique(chord_of[still_open], return_inverse=True)
        left, right, forces = (array[..., split] for array in (left, right, forces))
        lowest = np.maximum(left[_THETA], _MIN_THETA)
        theta = np.clip(normal[split], lowest, np.minimum(right[_THETA], math.pi / 2 - _MIN_THETA))
        share = (theta - left[_THETA]) / np.maximum(right[_THETA] - left[_THETA], 1e-300)
        first_guess = left[_OFFSET] + share * (right[_OFFSET] - left[_OFFSET])
        middle = _equilibrium(blocks, theta, forces, first_guess, reach)
        is_past_middle = sin * middle[_M_Y, chord_of] > cos * middle[_M_Z, chord_of]
        chord_of = np.where(is_past_middle, chord_of + len(split), chord_of)
        left = np.hstack([left, middle])
        right = np.hstack([middle, right])
        forces = np.tile(forces, 2)
    raise CalculationFailed("The biaxial surface of this section did not converge.")


def _reach_of_line(normal: Array, point: Array, chord_of: NDArray[np.intp], cos: Array, sin: Array) -> Array:
    """How far each ray runs to the line through its chord's `point` that has that `normal`."""
    n_y = np.cos(normal)
    n_z = np.sin(normal)
    distance: Array = (point[_M_Y] * n_y + point[_M_Z] * n_z)[chord_of]
    return distance / np.maximum(cos * n_y[chord_of] + sin * n_z[chord_of], 1e-200)


def _equilibrium(blocks: StressBlocks, theta: Array, forces: Array, c: Array, reach: float) -> Array:
    """The points at which the force beyond the axis is `forces`, by Newton's method within a bracket."""
    found = np.empty((4, len(c)))
    todo: NDArray[np.intp] = np.arange(len(c))
    low = np.zeros_like(c)
    high = np.full_like(c, reach)
    for _ in range(_MAX_NEWTON_STEPS):
        force, M_y, M_z, length = blocks.beyond(theta, c)
        found[:, todo] = theta, c, M_y, M_z
        excess = force - forces
        unsolved = (np.abs(excess) > 1e-6 * forces) & (high - low > 1e-14 * reach)
        if not unsolved.any():
            return found
        low = np.where(excess > 0, c, low)
        high = np.where(excess > 0, high, c)
        c = c + excess / np.maximum(length, 1e-100)
        c = np.where((low < c) & (c < high), c, (low + high) / 2)
        todo = todo[unsolved]
        theta, forces, c, low, high = (array[unsolved] for array in (theta, forces, c, low, high))
    raise CalculationFailed("No neutral axis was found for a point of the biaxial surface.")
