"""Finds the plastic neutral axis for bending about a principal axis (6.7.3.2). Units are N and mm.

Steel and bars work at ± their design strength, and concrete at f_c in compression only. The neutral axis lies h_n from
the centre. A_n and W_n are the area and the plastic modulus of each part within ±h_n of the centre. Then
|N − N_pm/2| = Σ f A_n and M = Σ f (W − W_n), where f of the concrete is f_c/2.

A_n and W_n are exact at the knots. Between two knots they are interpolated as for a constant width, which is exact for
plates. Arcs have enough knots to keep M within 0.01 %.
"""

from bisect import bisect_left
from collections.abc import Sequence
from operator import mul, sub
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.arithmetic import Value, larger, where
from stanchion.results import Array
from stanchion_columns.method.solver import strips
from stanchion_columns.method.solver.shapes import Part, Piece
from stanchion_columns.method.solver.strips import Real

ByPart = Sequence[Value]
"""A float or an array for each `Part`."""


class Cut(NamedTuple):
    """The plastic state under a force, or under each force of an array. `N_n` is Σ f A_n."""

    h_n: Value
    N_n: Value
    A_n: ByPart
    W_n: ByPart
    M: Value


class Table:
    """Solves for an array of forces. `A` and `W` have a row for each knot and a column for each `Part`.

    For many sections, they have one more axis in front. All arguments and results are then by section and load.
    """

    def __init__(self, knots: Array, A: Array, W: Array) -> None:
        self.knots = knots
        self._A = A
        self._W = W
        self.areas = _by_part(A[..., -1:, :])
        self.moduli = _by_part(W[..., -1:, :])

    @classmethod
    def of_many(cls, sections: Sequence[list[Piece]], axis: str, rows: NDArray[np.intp]) -> "Table":
        """The table of many sections. `rows` has the index of each row's section."""
        knots, blocks, arcs = strips.stacked([strips.of(pieces, axis) for pieces in sections])
        A, W = strips.at_knots(knots, blocks, arcs)
        return cls(knots[rows], A[rows], W[rows])

    def cut(self, strengths: ByPart, force: Value) -> Cut:
        """The states in which Σ f A_n equals each `force`. A strength may differ from force to force."""
        are_floats = all(isinstance(strength, float) for strength in strengths)
        f = np.array(strengths) if are_floats else np.stack(np.broadcast_arrays(*strengths), axis=-1)
        N_at_knots = f @ self._A.swapaxes(-1, -2)
        N_n = np.minimum(force, N_at_knots[..., -1])
        knot_below = np.maximum((N_at_knots >= N_n[..., None]).argmax(axis=-1), 1) - 1

        # `row` is the index of that knot in a flattened array.
        count = self.knots.shape[-1]
        row = knot_below + np.arange(0, N_at_knots.size, count).reshape(N_at_knots.shape[:-1])
        N_below = N_at_knots.take(row)
        share = (N_n - N_below) / np.maximum(N_at_knots.take(row + 1) - N_below, 1e-300)
        row = knot_below if self._A.ndim == 2 else knot_below + np.arange(0, self.knots.size, count)[:, None]
        below = self.knots.take(row)
        spacing = self.knots.take(row + 1) - below
        A = self._A.reshape(-1, len(Part))
        W = self._W.reshape(-1, len(Part))
        A_n, W_n = interpolate(A[row], W[row], A[row + 1], W[row + 1], share[..., None], spacing[..., None])
        M = _unless_crushed(((self._W[..., -1:, :] - W_n) * f).sum(axis=-1), N_n, N_at_knots[..., -1])
        return Cut(below + share * spacing, N_n, _by_part(A_n), _by_part(W_n), M)


class Bands:
    """Solves for one section. A single force needs only the few knots that a bisection visits."""

    def __init__(self, pieces: list[Piece], axis: str) -> None:
        self._strips = strips.of(pieces, axis)
        self._visited: dict[float, tuple[list[float], list[float]]] = {}
        self._table: Table | None = None
        self.knots = self._strips.knots
        self.areas, self.moduli = self._within(self.knots[-1])

    def cut(self, strengths: ByPart, force: Value) -> Cut:
        """The state in which Σ f A_n equals `force`. An array of forces goes to a `Table`."""
        if not isinstance(force, float):
            if self._table is None:
                knots, blocks, arcs = map(np.array, self._strips)
                self._table = Table(knots, *strips.at_knots(knots, blocks, arcs))
            return self._table.cut(strengths, force)

        N_max = sum(map(mul, strengths, self.areas))
        N_n = float(min(force, N_max))
        index = bisect_left(self.knots, N_n, 1, key=lambda u: sum(map(mul, strengths, self._within(u)[0])))
        below, above = self.knots[index - 1 : index + 1]
        A_0, W_0 = self._within(below)
        A_1, W_1 = self._within(above)
        N_below = sum(map(mul, strengths, A_0))
        share = (N_n - N_below) / larger(sum(map(mul, strengths, A_1)) - N_below, 1e-300)
        at_knots = zip(A_0, W_0, A_1, W_1, strict=True)
        A_n, W_n = zip(*[interpolate(*part, share, above - below) for part in at_knots], strict=True)
        M = sum(map(mul, strengths, map(sub, self.moduli, W_n)))
        return Cut(below + share * (above - below), N_n, A_n, W_n, _unless_crushed(M, N_n, N_max))

    def _within(self, u: float) -> tuple[list[float], list[float]]:
        if u not in self._visited:
            self._visited[u] = self._strips.within(u)
        return self._visited[u]


def interpolate(A_0: Real, W_0: Real, A_1: Real, W_1: Real, share: Real, spacing: Real) -> tuple[Real, Real]:
    """A_n and W_n at this share of the `spacing` from knot 0 to knot 1."""
    added = (A_1 - A_0) * share
    return A_0 + added, W_0 + (W_1 - W_0) * share - added * ((1 - share) * spacing / 2)


def _unless_crushed(M: Value, N_n: Value, N_max: Value) -> Value:
    return where(N_n < N_max * (1 - 1e-12), M, 0.0)


def _by_part(array: Array) -> ByPart:
    return [array[..., part] for part in range(len(Part))]
