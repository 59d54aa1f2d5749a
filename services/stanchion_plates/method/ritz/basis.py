"""Hierarchical shape functions along one side of an element, with strips at both ends for the boundary layer.

They span the continuous piecewise polynomials, and come in pairs, one even and one odd about the middle. The first
pair is linear, and all others are zero at both ends. The integrated Legendre polynomials of the middle come last, so
the functions of a lower order are the leading ones.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from stanchion.results import Array


@dataclass(frozen=True)
class Basis:
    """`order` is odd. `cuts` are the strips' inner borders, measured from each end; strips are cubic."""

    length: float
    order: int
    cuts: tuple[float, ...] = ()

    @property
    def pairs(self) -> int:
        return (self.order + 1) // 2 + 3 * len(self.cuts)

    def at(self, x: Array) -> Array:
        """Values and slopes at x from the middle, as (derivative, parity, function, point)."""
        half, r = self.length / 2, np.abs(x)
        found = np.zeros((2, 2, self.pairs, len(x)))
        found[0, 0, 0], found[0, 1, 0], found[1, 1, 0] = 1, r / half, 1 / half
        borders = [half - cut for cut in (0.0, *self.cuts)]
        for k, (outer, inner) in enumerate(pairwise(borders)):
            width, is_inside, is_on = outer - inner, r <= inner, (inner < r) & (r <= outer)
            strip = found[:, :, 1 + 3 * k : 4 + 3 * k]
            strip[0, :, 0], strip[1, :, 0] = is_on * (outer - r) / width, is_on / -width
            strip[0, 0, 0] += is_inside
            strip[0, 1, 0] += is_inside * r / inner
            strip[1, 1, 0] += is_inside / inner
            strip[:, :, 1:] = _bubbles(r - inner - width / 2, width / 2, 3)[:, None] * is_on
        middle = _bubbles(r, borders[-1], self.order) * (r <= borders[-1])
        found[:, 0, 1 + 3 * len(self.cuts) :], found[:, 1, 1 + 3 * len(self.cuts) :] = middle[:, ::2], middle[:, 1::2]
        side = np.where(x < 0, -1.0, 1.0)
        found[0, 1] *= side
        found[1, 0] *= side
        return found

    @cached_property
    def integrals(self) -> Array:
        """The four matrices of products of values and slopes, as (derivative, parity, derivative, parity, i, k)."""
        borders = [self.length / 2 - cut for cut in (0.0, *self.cuts)]
        spans = [(-borders[-1], borders[-1], self.order + 1)]
        spans += [span for b, a in pairwise(borders) for span in ((a, b, 4), (-b, -a, 4))]
        x = np.concatenate([(a + b + (b - a) * _gauss(n)[0]) / 2 for a, b, n in spans])
        weights = np.concatenate([(b - a) * _gauss(n)[1] / 2 for a, b, n in spans])
        values = self.at(x).reshape(-1, len(x))
        products: Array = ((values * weights) @ values.T).reshape(2, 2, self.pairs, 2, 2, self.pairs)
        return products.transpose(0, 1, 3, 4, 2, 5).copy()

    @cached_property
    def mass_root(self) -> Array:
        """For each parity the upper triangle R whose RᵀR is the products of the values."""
        return np.asarray(np.linalg.cholesky(self.integrals[0, [0, 1], 0, [0, 1]]).mT, dtype=float)


def _bubbles(x: Array, half: float, order: int) -> Array:
    """The integrated Legendre polynomials of orders 2 to `order` on −half to half, and their slopes."""
    P, n = legendre.legvander(np.clip(x / half, -1, 1), order).T, np.arange(2, order + 1)[:, None]
    return np.array([(P[2:] - P[:-2]) / np.sqrt(4 * n - 2), P[1:-1] * np.sqrt(n - 0.5) / half])


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    return legendre.leggauss(count)
