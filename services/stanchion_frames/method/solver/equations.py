"""The frame's symmetric equations, as a sparse L D Lᵀ.

The nodes within members are eliminated first, which costs next to nothing. The joints follow in an order that keeps
their band narrow, so the work grows as a tall frame's storeys do.
"""

from collections.abc import Sequence

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import Flags, Indices
from stanchion_frames.method.solver.compiled import kernel
from stanchion_frames.method.solver.element import RESIDUAL, RISE


def narrow_order(count: int, links: Indices) -> list[int]:
    """An order of the nodes that gives a narrow band, by the reverse Cuthill-McKee method."""
    from scipy import sparse
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    graph = sparse.csr_array((np.ones(len(links)), links.T.astype(np.int32)), (count, count))
    return [int(node) for node in reverse_cuthill_mckee(graph)]


class Equations:
    """`numbers` has each node's equations. The free ones come first, `count` of them, and the fixed ones after.

    `values` holds the lower triangle by columns, each opening with its diagonal, and after `factor` its factors.
    """

    def __init__(self, order: Sequence[int], links: Indices, is_fixed: Flags) -> None:
        in_order = is_fixed[order]
        self.count = int((~is_fixed).sum())
        self.numbers = np.empty(is_fixed.shape, np.int64)
        self.numbers[order] = np.argsort(np.argsort(in_order.ravel(), kind="stable")).reshape(in_order.shape)
        free = [[number for number in numbers if number < self.count] for numbers in self.numbers[order].tolist()]
        columns = []
        for numbers, later in zip(free, _filled(order, links), strict=True):
            rows = numbers + [number for node in later for number in free[node]]
            columns += [rows[k:] for k in range(len(numbers))]
        self.starts = np.cumsum([0, *map(len, columns)])
        self._rows = np.fromiter((row for rows in columns for row in rows), np.int64, self.starts[-1])
        self._columns = np.repeat(np.arange(self.count), np.diff(self.starts))
        self._by_row = np.argsort(self._rows, kind="stable")
        self._row_starts = np.searchsorted(self._rows[self._by_row], np.arange(self.count + 1))
        self.values = np.zeros(self.starts[-1])

    def slots(self, equations: Indices) -> Indices:
        """Where each entry of each element's matrix goes in `values`; −1 for one that goes nowhere."""
        row = equations[:, :, None]
        column = equations[:, None, :]
        places = np.searchsorted(self._columns * self.count + self._rows, column * self.count + row)
        return np.where((column <= row) & (row < self.count), places, -1)

    def factor(self) -> int:
        """Factor the matrix in place. Returns the number of negative pivots, which is that of negative eigenvalues."""
        return _factor(self.values, self.starts, self._rows, self._columns, self._by_row, self._row_starts)

    def solve(self, right: Array) -> Array:
        """Solve in place for each row of `right`. The fixed equations get 0."""
        _solve(self.values, self.starts, self._rows, right)
        return right


def _filled(order: Sequence[int], links: Indices) -> list[list[int]]:
    """For each node in order, the later ones that it is coupled to once the earlier are eliminated."""
    later = [set[int]() for _ in order]
    for first, second in np.sort(np.argsort(order)[links]).tolist():
        later[first].add(second)
    for coupled in later:
        if coupled:
            later[min(coupled)] |= coupled - {min(coupled)}
    return list(map(sorted, later))


@kernel("f1 i1 i1 i1 i1 i1")
def _factor(
    values: Array, starts: Indices, rows: Indices, columns: Indices, by_row: Indices, row_starts: Indices
) -> int:
    work = np.zeros(len(starts))
    negative = 0
    for j in range(len(starts) - 1):
        for at in range(row_starts[j], row_starts[j + 1] - 1):
            place = by_row[at]
            column = columns[place]
            weight = values[place] * values[starts[column]]
            for p in range(np.uint64(place), np.uint64(starts[column + 1])):
                work[np.uint64(rows[p])] += values[p] * weight
        pivot = values[starts[j]] - work[j]
        values[starts[j]] = pivot
        work[j] = 0.0
        inverse = 1 / pivot
        negative += pivot < 0
        for p in range(np.uint64(starts[j] + 1), np.uint64(starts[j + 1])):
            row = np.uint64(rows[p])
            values[p] = (values[p] - work[row]) * inverse
            work[row] = 0.0
    return negative


@kernel("f1 i1 i1 f2")
def _solve(values: Array, starts: Indices, rows: Indices, right: Array) -> None:
    count = len(starts) - 1
    for c in range(len(right)):
        x = right[c]
        for j in range(count):
            known = x[j]
            if known != 0:
                for p in range(np.uint64(starts[j] + 1), np.uint64(starts[j + 1])):
                    x[np.uint64(rows[p])] -= values[p] * known
        for j in range(count - 1, -1, -1):
            total = x[j] / values[starts[j]]
            for p in range(np.uint64(starts[j] + 1), np.uint64(starts[j + 1])):
                total -= values[p] * x[np.uint64(rows[p])]
            x[j] = total
        for j in range(count, len(x)):
            x[j] = 0.0


@kernel("i2 i3 f3 f3 f2 f3 f1 f2")
def assemble(
    numbers: Indices, slots: Indices, gradient: Array, geometric: Array, q: Array, basic: Array, K: Array, forces: Array
) -> None:
    """Fill the tangent `K`. `forces` gets the resisting forces, and their change by residuals and by load."""
    count, size = gradient.shape[1:]
    K[:] = 0.0
    forces[:] = 0.0
    row = np.empty(count)
    for m in range(len(q)):
        for i in range(size):
            resisted = pending = rising = 0.0
            for a in range(count):
                resisted += gradient[m, a, i] * q[m, a]
                pending += gradient[m, a, i] * basic[m, a, RESIDUAL]
                rising += gradient[m, a, i] * basic[m, a, RISE]
                total = 0.0
                for b in range(count):
                    total += gradient[m, b, i] * basic[m, b, a]
                row[a] = total
            forces[0, numbers[m, i]] += resisted
            forces[1, numbers[m, i]] += pending
            forces[2, numbers[m, i]] += rising
            for j in range(size):
                if slots[m, i, j] >= 0:
                    total = geometric[m, i, j]
                    for a in range(count):
                        total += row[a] * gradient[m, a, j]
                    K[slots[m, i, j]] += total


@kernel("i2 f3 f1 f2")
def deform(equations: Indices, gradient: Array, du: Array, dv: Array) -> None:
    """Fill `dv` with the change in each element's basic deformations for the displacements `du`."""
    for m in range(len(dv)):
        for a in range(dv.shape[1]):
            total = 0.0
            for i in range(equations.shape[1]):
                total += gradient[m, a, i] * du[equations[m, i]]
            dv[m, a] = total
