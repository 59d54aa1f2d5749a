"""The largest eigenvalues of a symmetric operator, by block Lanczos with full reorthogonalisation and restarts.

A block as wide as the modes that are wanted finds a multiple mode as often as it occurs.
"""

from collections.abc import Callable

import numpy as np

from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_plates.method.algebra.elimination import Tick

BLOCKS_KEPT = 6
RESIDUAL = 1e-3
"""Relative to the eigenvalue, whose own error is about the square of this."""

_MOST_STEPS = 80
_ORTHOGONAL = 1e-11


def largest(operator: Callable[[Array], Array], start: Array, wanted: int, tick: Tick) -> tuple[Array, Array]:
    """As many eigenvalues, descending, and vectors as `start` has columns. The first `wanted` have converged."""
    size, width = start.shape
    basis = np.empty((size, BLOCKS_KEPT * width), order="F")
    projected = np.zeros((basis.shape[1], basis.shape[1]))
    block, used = _orthonormal(start), 0
    for _ in range(_MOST_STEPS):
        new, used = slice(used, used + width), used + width
        basis[:, new] = block
        known, image = basis[:, :used], operator(np.ascontiguousarray(block))
        projected[:used, new] = along = known.T @ image
        image -= known @ along
        tick()
        values, vectors = np.linalg.eigh(projected[:used, :used], "U")
        values, vectors = values[::-1], np.ascontiguousarray(vectors[:, ::-1])
        last = vectors[new, :width]
        if (((image.T @ image @ last) * last).sum(axis=0) <= (RESIDUAL * values[:width]) ** 2)[:wanted].all():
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
    """From the columns' products, which is quick, unless they are so nearly dependent that it would lose digits."""
    from scipy.linalg import qr

    gram = block.T @ block
    lengths = np.sqrt(gram.diagonal()) + 1e-300
    values, vectors = np.linalg.eigh(gram / lengths / lengths[:, None])
    if values[0] > 1e-4:
        return np.asarray(block @ (vectors / np.sqrt(values) / lengths[:, None]), dtype=float)
    Q: Array = qr(block, mode="economic", check_finite=False)[0]
    return Q
