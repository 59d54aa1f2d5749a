"""The linear algebra of both methods: elimination with a count of the negative pivots, and the search for modes.

Elements' matrices are assembled and eliminated front by front, in nested dissection. No step is long, so a job can be
cancelled between the steps. The work and the memory are known before the first step.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.errors import CalculationFailed
from stanchion.results import Array

Indices = NDArray[np.intp]

Tick = Callable[[], None]
"""Called between steps of the work. It raises once the job is cancelled."""

RESTRAINED = -1
"""Takes the place of an unknown that a support restrains."""

PIVOTS_A_STEP = 400
_MOST_BLOCKS_IN_A_LEAF = 4
_MOST_UNKNOWNS_IN_A_LEAF = 320
"""A few blocks with few unknowns are quicker in one front."""

BLOCKS_KEPT = 6
RESIDUAL = 1e-3
"""The largest residual, relative to the eigenvalue. The eigenvalue's error is about the square of this."""

_MOST_STEPS = 80
_ORTHOGONAL = 1e-11


class Block(NamedTuple):
    """Where one matrix goes: each row's unknown, or `RESTRAINED`, and its sign. `centre` is that of the element."""

    unknowns: Indices
    signs: Array
    centre: tuple[float, ...]


class Numbering:
    """Numbers the unknowns in the order in which they are first asked for."""

    def __init__(self) -> None:
        self._unknowns: dict[Hashable, Indices] = {}
        self._count = 0

    def of(self, key: Hashable, count: int) -> Indices:
        """The `count` unknowns that belong to a key, such as one motion of an edge."""
        if key not in self._unknowns:
            self._unknowns[key] = np.arange(self._count, self._count + count)
            self._count += count
        return self._unknowns[key]


class Front(NamedTuple):
    """One dense step. It sums `blocks` and its children's remainders, and eliminates its first `own` unknowns."""

    unknowns: Indices
    own: int
    blocks: list[tuple[int, Indices]]
    children: list[Indices]


@dataclass(frozen=True)
class Factors:
    """A factored matrix, with the number of its negative pivots and the logarithm of its determinant."""

    steps: list[tuple[Indices, Indices, Array, Array]]
    negatives: int
    log_det: float

    def solve(self, loads: Array) -> Array:
        """The displacements under one column of loads, or several."""
        x = loads.copy()
        for own, rest, _, coupling in self.steps:
            x[rest] -= coupling.T @ x[own]
        for own, rest, inverse, coupling in reversed(self.steps):
            x[own] = inverse @ x[own] - coupling @ x[rest]
        return x


class Plan:
    """The order of elimination, which holds for any matrices on these blocks."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = blocks
        self._rows = [np.flatnonzero(block.unknowns != RESTRAINED) for block in blocks]
        self._free = [block.unknowns[rows] for block, rows in zip(blocks, self._rows, strict=True)]
        self._uses = np.bincount(np.concatenate(self._free))
        self.size = len(self._uses)
        self.fronts: list[Front] = []
        self._dissect(list(range(len(blocks))))

    def factor(self, matrices: Sequence[Array], tick: Tick, keep: bool = True) -> Factors:
        """Factor the sum of these matrices. Without `keep`, only the count and the determinant are given."""
        steps = []
        negatives = 0
        log_det = 0.0
        remainders: list[Array] = []
        for unknowns, own, blocks, children in self.fronts:
            tick()
            size = len(unknowns)
            matrix = np.zeros((size, size))
            for index, places in blocks:
                rows = self._rows[index]
                signs = self.blocks[index].signs[rows]
                _add(matrix, places, matrices[index].take(rows, 0).take(rows, 1) * signs * signs[:, None])
            for places in reversed(children):
                _add(matrix, places, remainders.pop())
            for first in range(0, own, PIVOTS_A_STEP):
                tick()
                last = min(first + PIVOTS_A_STEP, own)
                step = condense(matrix, last - first)
                matrix = step.rest
                negatives += step.negatives
                log_det += step.log_det
                if keep:
                    steps.append((unknowns[first:last], unknowns[last:], *step.inverse()))
            remainders.append(matrix)
        return Factors(steps, negatives, log_det)

    def _dissect(self, members: list[int]) -> tuple[Indices, Array]:
        """Add these blocks' fronts. Gives the unknowns that others share, and how many of these blocks use each."""
        size = sum(len(self._free[index]) for index in members)
        is_small = len(members) <= _MOST_BLOCKS_IN_A_LEAF and size <= _MOST_UNKNOWNS_IN_A_LEAF
        halves = [] if is_small else _halves({index: self.blocks[index].centre for index in members})
        parts = [self._dissect(half) for half in halves] or [
            (self._free[index], np.ones(len(self._free[index]))) for index in members
        ]
        unknowns, where = np.unique(np.concatenate([part for part, _ in parts]), return_inverse=True)
        uses = np.bincount(where, np.concatenate([count for _, count in parts])).astype(float)
        is_shared = uses < self._uses[unknowns]
        order = np.argsort(is_shared, kind="stable")
        own = int((~is_shared).sum())
        places = np.split(order.argsort()[where], list(accumulate(len(part) for part, _ in parts[:-1])))
        blocks = [] if halves else list(zip(members, places, strict=True))
        self.fronts.append(Front(unknowns[order], own, blocks, places if halves else []))
        return unknowns[order[own:]], uses[order[own:]]


def _halves(centres: dict[int, tuple[float, ...]]) -> list[list[int]]:
    """The blocks in two halves, split across the axis with the most steps. One element has no halves."""
    along = [sorted({centre[axis] for centre in centres.values()}) for axis in range(3)]
    axis = max(range(3), key=lambda k: len(along[k]))
    if len(along[axis]) == 1:
        return []
    middle = along[axis][len(along[axis]) // 2]
    return [[k for k, centre in centres.items() if (centre[axis] < middle) == side] for side in (True, False)]


def _add(matrix: Array, places: Indices, part: Array) -> None:
    np.add.at(matrix.reshape(-1), (places[:, None] * len(matrix) + places).ravel(), part.ravel())


class Singular(CalculationFailed):
    """A matrix cannot be factored."""

    def __init__(self) -> None:
        super().__init__("The stiffness matrix is singular to working precision. Check for extreme sizes or moduli.")


class Condensed(NamedTuple):
    """The result of eliminating A from [[A, B], [Bᵀ, C]]. `rest` is C − BᵀA⁻¹B. The count and `log_det` are of A."""

    rest: Array
    negatives: int
    log_det: float
    inverse: Callable[[], tuple[Array, Array]]
    """Gives A⁻¹ and A⁻¹B, which a count does not need."""


def condense(matrix: Array, count: int) -> Condensed:
    """Eliminate the first `count` unknowns: by Cholesky where that works, and else by LDLᵀ with pivoting."""
    from scipy.linalg import blas, lapack

    A = matrix[:count, :count].T
    B = matrix[count:, :count].T
    C = matrix[count:, count:]
    L, failed = lapack.dpotrf(A, lower=1)
    if not failed:
        half = blas.dtrsm(1.0, L, B, lower=1) if B.size else B

        def inverse() -> tuple[Array, Array]:
            root = lapack.dtrtri(L, lower=1)[0]
            return root.T @ root, root.T @ half

        return Condensed(C - half.T @ half, 0, 2 * float(np.log(L.diagonal()).sum()), inverse)
    L, swaps, coupling, failed = lapack.dsysv(A, B if B.size else np.zeros((count, 1)), lwork=64 * count, lower=1)
    if failed or not np.isfinite(coupling).all():
        raise Singular
    coupling = coupling[:, : len(C)]
    return Condensed(C - B.T @ coupling, *_inertia(L, swaps), lambda: (np.asarray(np.linalg.inv(A)), coupling))


def _inertia(L: Array, swaps: Array) -> tuple[int, float]:
    """A 2 × 2 pivot of Bunch and Kaufman has one eigenvalue of each sign."""
    diagonal = L.diagonal()
    single = diagonal[swaps > 0]
    pairs = np.flatnonzero(swaps < 0)[::2]
    double = diagonal[pairs] * diagonal[pairs + 1] - L[pairs + 1, pairs] ** 2
    return int((single < 0).sum()) + len(pairs), float(np.log(np.abs(single)).sum() + np.log(np.abs(double)).sum())


def lanczos(operator: Callable[[Array], Array], start: Array, wanted: int, tick: Tick) -> tuple[Array, Array]:
    """The largest eigenvalues of a symmetric operator and their vectors, by block Lanczos with restarts.

    There is one for each column of `start`, so a multiple mode is found as often as it occurs. The first `wanted` have
    converged. Every block is made orthogonal to all earlier ones.
    """
    size, width = start.shape
    basis = np.empty((size, BLOCKS_KEPT * width), order="F")
    projected = np.zeros((basis.shape[1], basis.shape[1]))
    block = _orthonormal(start)
    used = 0
    for _ in range(_MOST_STEPS):
        new = slice(used, used + width)
        used += width
        basis[:, new] = block
        known = basis[:, :used]
        image = operator(np.ascontiguousarray(block))
        projected[:used, new] = along = known.T @ image
        image -= known @ along
        tick()
        values, vectors = np.linalg.eigh(projected[:used, :used], "U")
        values = values[::-1]
        vectors = np.ascontiguousarray(vectors[:, ::-1])
        last = vectors[new, :width]
        squared_residuals = ((image.T @ image @ last) * last).sum(axis=0)
        if (squared_residuals[:wanted] <= (RESIDUAL * values[:wanted]) ** 2).all():
            # The residual makes this one more step of inverse iteration.
            better = known @ (vectors[:, :width] * values[:width]) + image @ last
            return values[:width], better / np.linalg.norm(better, axis=0)
        block = _orthonormal(image)
        tick()
        if np.abs(along := known.T @ block).max() > _ORTHOGONAL:
            block = _orthonormal(block - known @ along)
        tick()
        if used == basis.shape[1]:
            used //= 2
            basis[:, :used] = known @ vectors[:, :used]
            projected[:used, :used] = np.diag(values[:used])
    raise CalculationFailed(f"The search for the modes did not converge in {_MOST_STEPS} Lanczos steps.")


def _orthonormal(block: Array) -> Array:
    """An orthonormal basis: by the columns' products, which is quick, or by QR if they are nearly dependent."""
    from scipy.linalg import qr

    gram = block.T @ block
    lengths = np.sqrt(gram.diagonal()) + 1e-300
    values, vectors = np.linalg.eigh(gram / lengths / lengths[:, None])
    if values[0] > 1e-4:
        return np.asarray(block @ (vectors / np.sqrt(values) / lengths[:, None]), dtype=float)
    return np.asarray(qr(block, mode="economic", check_finite=False)[0])
