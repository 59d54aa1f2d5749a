"""The plastic resistance about one principal axis (6.7.3.2), with no mesh and no tolerance to converge to.

Steel and bars are at ± their design strength, concrete at f_c in compression only. With the neutral axis h_n from the
centre, let A_n and W_n be each part's area and plastic modulus within ±h_n of the centre. Then
|N − N_pm/2| = Σ f A_n and M = Σ f (W − W_n), where the concrete's f is f_c/2.

A_n and W_n are exact at knots. Between knots they are interpolated as for a constant width, which is exact for
plates; round pieces get enough knots to keep M within 0.01 %. Units are N and mm.
"""

from bisect import bisect_left
from collections.abc import Sequence
from operator import mul, sub
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.arithmetic import Value, larger, smaller, where
from stanchion.results import Array
from stanchion_columns.method.solver import strips
from stanchion_columns.method.solver.shapes import Part, Piece

ByPart = Sequence[Value]
"""A number or an array for each `Part`."""


class Cut(NamedTuple):
    """A neutral axis: its distance from the centre, Σ f A_n, each part's A_n and W_n, and M. Or one for each force."""

    h_n: Value
    N_n: Value
    A_n: ByPart
    W_n: ByPart
    M: Value

    def of_load(self, index: int) -> "Cut":
        if isinstance(self.M, float):
            return self
        A_n, W_n = (np.asarray(by_part)[:, index].tolist() for by_part in (self.A_n, self.W_n))
        return Cut(self.h_n.item(index), self.N_n.item(index), A_n, W_n, self.M.item(index))


class Table:
    """`A` and `W` have a row for each knot and a column for each `Part`; their last rows are the whole section's.

    Those of many sections have one more axis in front, and all that goes in and out is then by section and load.
    """

    def __init__(self, knots: Array, A: Array, W: Array) -> None:
        self.knots, self._A, self._W = knots, A, W
        self.areas: ByPart = _by_part(A[..., -1:, :])
        self.moduli: ByPart = _by_part(W[..., -1:, :])

    @classmethod
    def of_many(cls, sections: Sequence[list[Piece]], axis: str, rows: NDArray[np.intp]) -> "Table":
        """`rows` says which of the sections each row has."""
        knots, *pieces = strips.stacked([strips.of(pieces, axis) for pieces in sections])
        A, W = strips.at_knots(knots, *pieces)
        return cls(knots[rows], A[rows], W[rows])

    def cut(self, strengths: ByPart, force: Array) -> Cut:
        """Where Σ f A_n equals each `force`. A strength is one for all forces, or one for each."""
        is_same = all(isinstance(strength, float) for strength in strengths)
        f = np.array(strengths) if is_same else np.stack(np.broadcast_arrays(*strengths), axis=-1)
        carried, count = f @ self._A.swapaxes(-1, -2), self.knots.shape[-1]
        force = np.minimum(force, carried[..., -1])
        lower = np.maximum((carried >= force[..., None]).argmax(axis=-1), 1) - 1
        row = lower + np.arange(0, carried.size, count).reshape(carried.shape[:-1])
        share = _share(force, carried.take(row), carried.take(row + 1))
        row = lower if self._A.ndim == 2 else lower + np.arange(0, self.knots.size, count)[:, None]
        areas, moduli = self._A.reshape(-1, len(Part)), self._W.reshape(-1, len(Part))
        h = self.knots.take(row)
        step = self.knots.take(row + 1) - h
        A_n, W_n = between(areas[row], moduli[row], areas[row + 1], moduli[row + 1], share[..., None], step[..., None])
        M = _unless_crushed(((self._W[..., -1:, :] - W_n) * f).sum(axis=-1), force, carried[..., -1])
        return Cut(h + share * step, force, _by_part(A_n), _by_part(W_n), M)


class Bands:
    """Of one section. One force needs only the few knots that a bisection visits; an array of them takes a `Table`."""

    def __init__(self, pieces: list[Piece], axis: str) -> None:
        self._strips = strips.of(pieces, axis)
        self.knots = self._strips.knots
        self.areas, self.moduli = whole = self._strips.within(self.knots[-1])
        self._visited = {self.knots[-1]: whole}
        self._table: Table | None = None

    def knots_round(self, h_n: float) -> tuple[float, float]:
        """The knots on either side."""
        above = bisect_left(self.knots, h_n)
        return self.knots[above - 1], self.knots[above]

    def cut(self, strengths: ByPart, force: Value) -> Cut:
        """Where Σ f A_n equals `force`."""
        if not isinstance(force, float):
            if self._table is None:
                knots, *pieces = map(np.array, self._strips)
                self._table = Table(knots, *strips.at_knots(knots, *pieces))
            return self._table.cut(strengths, force)
        whole = weighted(strengths, self.areas)
        force = smaller(force, whole)
        above = bisect_left(self.knots, force, 1, key=lambda u: weighted(strengths, self._within(u)[0]))
        h, following = self.knots[above - 1 : above + 1]
        (A_0, W_0), (A_1, W_1), step = self._within(h), self._within(following), following - h
        share = _share(force, weighted(strengths, A_0), weighted(strengths, A_1))
        A_n, W_n = zip(*[between(A_0[k], W_0[k], A_1[k], W_1[k], share, step) for k in range(len(A_0))], strict=True)
        M = _unless_crushed(weighted(strengths, list(map(sub, self.moduli, W_n))), force, whole)
        return Cut(h + share * step, force, A_n, W_n, M)

    def _within(self, u: float) -> tuple[list[float], list[float]]:
        if u not in self._visited:
            self._visited[u] = self._strips.within(u)
        return self._visited[u]


def weighted(strengths: ByPart, amounts: ByPart) -> Value:
    """Σ f A, or Σ f W."""
    return sum(map(mul, strengths, amounts))


def between(A_0: Value, W_0: Value, A_1: Value, W_1: Value, share: Value, step: Value) -> tuple[Value, Value]:
    """A_n and W_n at this share of the `step` from one knot to the next."""
    gain = (A_1 - A_0) * share
    return A_0 + gain, W_0 + (W_1 - W_0) * share - gain * ((1 - share) * step / 2)


def _share(force: Value, before: Value, after: Value) -> Value:
    return (force - before) / larger(after - before, 1e-300)


def _unless_crushed(M: Value, force: Value, whole: Value) -> Value:
    return where(force < whole * (1 - 1e-12), M, 0.0)


def _by_part(array: Array) -> Value:
    """A view with the last axis first."""
    return array.transpose(-1, *range(array.ndim - 1))
