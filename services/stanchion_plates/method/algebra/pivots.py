"""Symmetric elimination within one dense matrix, with the count of its negative pivots."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stanchion.errors import CalculationFailed
from stanchion.results import Array


class Singular(CalculationFailed):
    def __init__(self) -> None:
        super().__init__("The stiffness matrix is singular to working precision. Check for extreme sizes or moduli.")


class Condensed(NamedTuple):
    """Of [[A, B], [Bᵀ, C]]: `rest` is C − BᵀA⁻¹B. The count and the determinant are A's."""

    rest: Array
    negatives: int
    log_det: float
    inverse: Callable[[], tuple[Array, Array]]
    """Gives A⁻¹ and A⁻¹B, which a count does not need."""


def condense(matrix: Array, count: int) -> Condensed:
    """Eliminate the first `count` unknowns: by Cholesky where that works, and else by LDLᵀ with pivoting."""
    from scipy.linalg import blas, lapack

    A, B, C = matrix[:count, :count].T, matrix[count:, :count].T, matrix[count:, count:]
    L, failed = lapack.dpotrf(A, lower=1)
    if not failed:
        half = blas.dtrsm(1.0, L, B, lower=1) if B.size else B

        def inverse() -> tuple[Array, Array]:
            root = lapack.dtrtri(L, lower=1)[0]
            return root.T @ root, root.T @ half

        return Condensed(C - half.T @ half, 0, 2 * float(np.log(L.diagonal()).sum()), inverse)
    L, swaps, carry, failed = lapack.dsysv(A, B if B.size else np.zeros((count, 1)), lwork=64 * count, lower=1)
    if failed or not np.isfinite(carry).all():
        raise Singular
    carry = carry[:, : len(C)]
    return Condensed(C - B.T @ carry, *_inertia(L, swaps), lambda: (np.asarray(np.linalg.inv(A), float), carry))


def _inertia(L: Array, swaps: Array) -> tuple[int, float]:
    """A 2 × 2 pivot of Bunch and Kaufman has one eigenvalue of each sign."""
    diagonal = L.diagonal()
    single, pairs = diagonal[swaps > 0], np.flatnonzero(swaps < 0)[::2]
    double = diagonal[pairs] * diagonal[pairs + 1] - L[pairs + 1, pairs] ** 2
    return int((single < 0).sum()) + len(pairs), float(np.log(np.abs(single)).sum() + np.log(np.abs(double)).sum())
