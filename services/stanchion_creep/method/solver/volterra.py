"""Solves J∘y + μy = g for one action, where J∘y = ∫J(t, τ) dy(τ) with the first jump included.

y is piecewise linear on a grid that is even in u = ln(1 + d/d₀), with d the time since the action began. The kernel
is integrated over each step, which keeps the error of second order although creep starts like d^0.3; the trapezoid
rule would give order 1.3. Two grids are then extrapolated, and the asked times interpolated in u.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from stanchion.arithmetic import Value
from stanchion.results import Array

Compliance = Callable[[Value, Array], Array]
"""Gives J in 1/MPa, from the age at loading and the time under load in days."""

STEPS_A_DECADE = 10
"""The number of steps of the coarse grid in each decade of time."""

_STENCIL = 6
_TO_POWERS = np.linalg.inv(np.vander(np.arange(_STENCIL) - (_STENCIL - 1) / 2, increasing=True))
_CELLS_AT_ONCE = 50_000

_GAUSS_2 = (1 + np.array([-1, 1]) / math.sqrt(3)) / 2
# The step that ends at t holds the kernel's singularity: there d = length·s⁴, with Gauss points in s.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_S = (_POINTS + 1) / 2
_LAST_POINTS = _S**4
_LAST_WEIGHTS = 2 * _S**3 * _WEIGHTS


@dataclass(frozen=True)
class Grid:
    """The fine grid's times `d` since `start`, in days. The coarse grid has every second one of them.

    `asked` are the times at which the answer is wanted.
    """

    start: float
    asked: Array
    d_0: float
    step: float
    d: Array

    @classmethod
    def reaching(cls, start: float, asked: Array) -> "Grid":
        """The grid for times that rise strictly from 0 or more. It starts a decade before the first positive one."""
        first = asked.min(where=asked > 0, initial=1.0)
        d_0 = max(min(0.01, first / 10), 1e-9)
        step = math.log(10) / STEPS_A_DECADE
        coarse = math.ceil(math.log1p(max(asked[-1], 1) / d_0) / step) + _STENCIL // 2 + 1
        return cls(start, asked, d_0, step, d_0 * np.expm1(np.arange(2 * coarse + 1) * (step / 2)))

    def weights(self, compliance: Compliance) -> tuple[Array, Array]:
        """For the fine and the coarse grid, W[i, j]: the mean of J(t_i, τ) over step j. Step 0 is the jump."""
        d = self.d
        lengths = np.diff(d)
        fine = np.zeros((len(d), len(d)))
        fine[:, 0] = compliance(self.start, d)
        # Two bands of rows leave out half of the upper triangle, and keep the formulas' temporary arrays small.
        for low, high in pairwise((0, len(d) // 2, len(d))):
            for point in d[: high - 1] + _GAUSS_2[:, None] * lengths[: high - 1]:
                fine[low:high, 1:high] += compliance(self.start + point, np.abs(d[low:high, None] - point)) / 2
        under_load = _LAST_POINTS[:, None] * lengths
        np.fill_diagonal(fine[1:, 1:], _LAST_WEIGHTS @ compliance(self.start + d[1:] - under_load, under_load))
        fine = np.tril(fine)
        summed = fine[::2, 1:] * lengths
        return fine, np.column_stack([fine[::2, 0], (summed[:, ::2] + summed[:, 1::2]) / np.diff(d[::2])])

    def answer(self, fine: Array, coarse: Array) -> Array:
        """y with a row for each asked time, from y on both grids with a row for each node."""
        found = np.empty((len(self.asked), fine.shape[1]))
        for rows, values in self.interpolated(extrapolated(fine, coarse)):
            found[rows] = values
        return found

    def interpolated(self, nodes: Array) -> Iterator[tuple[slice, Array]]:
        """Values with a row for each asked time, from a row for each coarse node. They come in small pieces."""
        at_once = max(1, _CELLS_AT_ONCE // nodes.shape[1])
        for first, start, stop in self._stencils:
            for low in range(start, stop, at_once):
                rows = slice(low, min(low + at_once, stop))
                yield rows, self._powers[:, rows].T @ (_TO_POWERS @ nodes[first : first + _STENCIL])
        if self.asked[0] == 0:
            yield slice(0, 1), nodes[:1]

    def error_estimate(self, fine: Array, coarse: Array) -> float:
        """The error of the fine grid over each history's peak. The extrapolated answer has a smaller error."""
        counted = self.d[::2] >= 8 * self.d_0
        peak = np.abs(fine).max(axis=0)
        error = np.abs(fine[::2] - coarse)[counted].max(axis=0) / 3
        return float((error / np.where(peak > 0, peak, 1)).max())

    @cached_property
    def _stencils(self) -> list[tuple[int, int, int]]:
        """The first node of each polynomial that is needed, and the range of asked times that it serves."""
        borders = np.searchsorted(self.asked, self.d[::2][_STENCIL // 2 - 1 :]).tolist()
        borders[0] = 1 if self.asked[0] == 0 else 0
        return [(first, start, stop) for first, (start, stop) in enumerate(pairwise(borders)) if start < stop]

    @cached_property
    def _powers(self) -> Array:
        """The powers of each asked time's distance in steps from the middle of its polynomial."""
        powers = np.ones((_STENCIL, len(self.asked)))
        powers[1] = np.log1p(self.asked / self.d_0) / self.step
        for first, start, stop in self._stencils:
            powers[1, start:stop] -= first + (_STENCIL - 1) / 2
        for k in range(2, _STENCIL):
            np.multiply(powers[k - 1], powers[1], out=powers[k])
        return powers


def extrapolated(fine: Array, coarse: Array) -> Array:
    """y at the coarse nodes, by Richardson's extrapolation from both grids."""
    return fine[::2] + (fine[::2] - coarse) / 3


def solve(W: Array, mu: float, g: Array) -> Array:
    """y at the nodes of one grid, for its weights `W` and the right side `g`."""
    from scipy.linalg import solve_triangular

    return np.cumsum(solve_triangular(W + mu, g, lower=True, check_finite=False))


def solve_samples(W: Array, elastic: Array, mu: Array, psi: Array, g: Array) -> Array:
    """y for many equations at once, with a column for each. Their creep is `psi` times that of `W`.

    `elastic` is the mean of J(τ, τ) over each step, and `g` has a row for each node.
    """
    creep = W - elastic
    steps = np.empty((len(W), len(mu)))
    stiff_part = np.zeros(len(mu))  # of the steps so far: the elastic strain, and μy
    for i, row in enumerate(creep):
        instant = elastic[i] + mu
        steps[i] = (g[i] - stiff_part - psi * (row[:i] @ steps[:i])) / (instant + psi * row[i])
        stiff_part += instant * steps[i]
    return np.cumsum(steps, axis=0, out=steps)


def relaxation(compliance: Compliance, t_0: float, asked: Array) -> tuple[Array, float]:
    """R in MPa after the `asked` times, and its error estimate. R is the stress under a unit strain from t₀ on."""
    grid = Grid.reaching(t_0, asked)
    fine, coarse = (solve(W, 0, np.ones(len(W)))[:, None] for W in grid.weights(compliance))
    return grid.answer(fine, coarse)[:, 0], grid.error_estimate(fine, coarse)
