"""The shape functions along the sides of the elements, and the choice of their orders and strips.

The functions are hierarchical, and have strips at both ends for the boundary layer. They span the continuous piecewise
polynomials, and come in pairs, one even and one odd about the middle. The first pair is linear, and all others are
zero at both ends. The integrated Legendre polynomials of the middle come last, so the functions of a lower order are
the leading ones. Neighbouring elements share the functions of each step of the grid, so they conform.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from stanchion.results import Array
from stanchion_plates.method.geometry import Edge, Element
from stanchion_plates.method.section import bending_roots
from stanchion_plates.method.structure import Structure, restrained_by

HIGHEST_ORDER = 121

# The strips' borders, in thicknesses from the edge.
_LAYER = 1.5
_CORNER = 0.15

_gauss = cache(legendre.leggauss)


@dataclass(frozen=True)
class Basis:
    """The functions along a `length` in m, up to an odd `order`. `cuts` are the cubic strips' borders from each end."""

    length: float
    order: int
    cuts: tuple[float, ...] = ()

    @property
    def pairs(self) -> int:
        """The number of pairs of functions."""
        return (self.order + 1) // 2 + 3 * len(self.cuts)

    def at(self, x: Array) -> Array:
        """Values and slopes at x from the middle, as (derivative, parity, function, point)."""
        half = self.length / 2
        r = np.abs(x)
        found = np.zeros((2, 2, self.pairs, len(x)))
        found[0, 0, 0] = 1
        found[0, 1, 0] = r / half
        found[1, 1, 0] = 1 / half
        borders = [half - cut for cut in (0.0, *self.cuts)]
        for k, (outer, inner) in enumerate(pairwise(borders)):
            width = outer - inner
            is_inside = r <= inner
            is_on = (inner < r) & (r <= outer)
            strip = found[:, :, 1 + 3 * k : 4 + 3 * k]
            strip[0, :, 0] = is_on * (outer - r) / width
            strip[1, :, 0] = is_on / -width
            strip[0, 0, 0] += is_inside
            strip[0, 1, 0] += is_inside * r / inner
            strip[1, 1, 0] += is_inside / inner
            strip[:, :, 1:] = _bubbles(r - inner - width / 2, width / 2, 3)[:, None] * is_on
        middle = _bubbles(r, borders[-1], self.order) * (r <= borders[-1])
        found[:, 0, 1 + 3 * len(self.cuts) :] = middle[:, ::2]
        found[:, 1, 1 + 3 * len(self.cuts) :] = middle[:, 1::2]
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
    P = legendre.legvander(np.clip(x / half, -1, 1), order).T
    n = np.arange(2, order + 1)[:, None]
    return np.array([(P[2:] - P[:-2]) / np.sqrt(4 * n - 2), P[1:-1] * np.sqrt(n - 0.5) / half])


Bases = dict[tuple[int, int], Basis]
"""The basis for each axis and step of the grid."""


def first_bases(structure: Structure, modes: int, is_reduced: bool = False) -> Bases:
    """The first orders, from 5 to 13 by length. The narrow strip serves corners where two boundary layers meet.

    An assembly that is too large for that starts reduced: at orders 5 and 7, and with the wide strip alone.
    """
    mesh = structure.mesh
    spanning = _spanning(structure)
    layered = {
        interval
        for element in mesh.elements
        for interval, ends in zip(element.intervals, reversed(element.edges), strict=True)
        if not all(_is_smooth(structure, edge, element) for edge in ends)
    }
    has_corners = not is_reduced and any(layered.issuperset(element.intervals) for element in mesh.elements)
    longest = max(mesh.length(*interval) for interval in spanning)
    rise = 1 if is_reduced else min(2 + modes // 8, 4)
    bases = {}
    for interval, elements in spanning.items():
        length = mesh.length(*interval)
        thinnest = min(element.plate.section.h for element in elements)
        # A strip that is very narrow for its element would cost more in rounding than its layer is worth.
        h = min(max(thinnest, length / 1000), length / (4 * _LAYER))
        cuts = (_CORNER * h, _LAYER * h) if has_corners else (_LAYER * h,)
        is_cut = interval in layered and length > thinnest / 10
        bases[interval] = Basis(length, 5 + 2 * round(rise * math.sqrt(length / longest)), cuts if is_cut else ())
    return bases


def raised(bases: Bases, by: int) -> Bases:
    """The same bases with every order raised, or lowered if `by` is negative."""
    return {interval: replace(basis, order=basis.order + by) for interval, basis in bases.items()}


def for_waves(structure: Structure, bases: Bases, omega: float) -> Bases:
    """The bases, raised by at most a half on sides that hold more bending waves at ω than their order can follow."""
    found = {}
    for interval, elements in _spanning(structure).items():
        basis = bases[interval]
        root = max(bending_roots(element.plate.section, omega)[0] for element in elements)
        needed = 2 * math.ceil(math.sqrt(root) * basis.length / 4) + 5
        half_more = 2 * (basis.order * 3 // 4) + 1
        found[interval] = replace(basis, order=max(basis.order, min(needed, half_more, HIGHEST_ORDER - 2)))
    return found


def _spanning(structure: Structure) -> dict[tuple[int, int], list[Element]]:
    found = defaultdict(list)
    for element in structure.mesh.elements:
        for interval in element.intervals:
            found[interval].append(element)
    return found


def _is_smooth(structure: Structure, edge: Edge, element: Element) -> bool:
    """Whether the edge is an outer one on a diaphragm. It is then a line of antisymmetry, with no boundary layer."""
    plate = element.plate
    moving = structure.moving(plate)
    fixed = structure.restraints.get(edge, frozenset()) & moving
    return len(structure.mesh.edges[edge]) == 1 and fixed == restrained_by("diaphragm", plate, edge.axis) & moving
