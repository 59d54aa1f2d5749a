"""The Ritz element: sums of Kronecker products of its two sides' integrals, in four classes of symmetry.

A class says whether w is even or odd in x and in y; the vector's x component has the other parity in x, and its y
component in y. Classes do not couple within an element. In each, the coordinates are (field, i, j), with i and j
counting the functions along x and y. Those with i = 0 or j = 0 move the edges.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra.elimination import Indices, Tick
from stanchion_plates.method.algebra.pivots import Condensed, condense
from stanchion_plates.method.ritz.basis import Basis
from stanchion_plates.method.section import FIELDS, Part, Section

_PARITY_X = np.array([0, 0, 1, 1])[:, None] ^ np.array([1, 0, 0])
_PARITY_Y = np.array([0, 1, 0, 1])[:, None] ^ np.array([0, 1, 0])
_VALUE, _X, _Y = range(3)


class Layout(NamedTuple):
    """Which coordinates of a class are `inner`, and which `outer`, with the latter's field, i and j.

    The element's edge coordinates are (x, y, outer), where x is the low or high end if i = 0, and otherwise the
    parity; likewise y. `to_classes` takes them to (class, outer) by sums and differences.
    """

    inner: Indices
    outer: Indices
    field: Indices
    i: Indices
    j: Indices
    to_classes: Array


@dataclass(frozen=True)
class RitzElement:
    section: Section
    part: Part
    x: Basis
    y: Basis

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(FIELDS[self.part]), self.x.pairs, self.y.pairs

    @property
    def layout(self) -> Layout:
        return _layout(*self.shape)

    @property
    def inertias(self) -> Array:
        s = self.section
        return np.array([s.I, s.I, s.m] if self.part == "bending" else [s.m, s.m])

    def matrices(self, shift: float) -> Array:
        """K − shift·M of each class."""
        fields, nx, ny = self.shape
        moduli, f = self._moduli(), np.arange(fields)
        moduli[f, f, _VALUE, _VALUE] -= shift * self.inertias
        along_x, along_y = (
            basis.integrals.reshape(16, -1).take(_integral_of(fields, own), 0)
            for basis, own in ((self.x, _X), (self.y, _Y))
        )
        sums: Array = (along_x * moduli.reshape(fields, fields, 9, 1)).mT @ along_y
        sums = sums.reshape(4, fields, fields, nx, nx, ny, ny).transpose(0, 1, 3, 5, 2, 4, 6)
        return sums.reshape(4, fields * nx * ny, -1)

    def condensed(self, shift: float, tick: Tick) -> tuple[list[Condensed], Array]:
        """Each class with its inside eliminated, and what is left of K − shift·M on the edge coordinates."""
        layout, classes = self.layout, []
        order = np.concatenate([layout.inner, layout.outer])
        for matrix in self.matrices(shift):
            tick()
            classes.append(condense(matrix.take(order, 0).take(order, 1), len(layout.inner)))
        rests = np.array([one.rest for one in classes]) @ layout.to_classes.reshape(4, len(layout.outer), -1)
        return classes, layout.to_classes.T @ rests.reshape(layout.to_classes.shape)

    def responses(self, classes: list[Condensed], tick: Tick) -> tuple[Array, Array]:
        """In coordinates times R, where RᵀR = M: each class's flexibility with its edges held, and its motion for a
        unit of each of its outer coordinates.
        """
        (fields, nx, ny), layout = self.shape, self.layout
        x, y = self.x.mass_root[_PARITY_X[:, :fields]], self.y.mass_root[_PARITY_Y[:, :fields]]
        x = x * np.sqrt(self.inertias)[:, None, None]
        root = x[:, :, :, None, :, None] * y[:, :, None, :, None, :]
        inside = np.ascontiguousarray(root[..., 1:, 1:]).reshape(4, fields, nx * ny, -1)

        def scaled(rows: Array) -> Array:
            tick()
            found: Array = inside @ rows.reshape(4, fields, inside.shape[3], -1)
            return found.reshape(4, fields * nx * ny, -1)

        n = len(layout.inner)
        inverse, carry = np.empty((4, n, n)), np.empty((4, n, len(layout.outer)))
        for k, one in enumerate(classes):
            tick()
            inverse[k], carry[k] = one.inverse()
        motion = -scaled(carry)
        on_edges = root[:, layout.field, :, :, layout.i, layout.j].reshape(-1, 4, nx * ny)
        motion.reshape(4, fields, nx * ny, -1)[:, layout.field, :, np.arange(len(layout.outer))] += on_edges
        return scaled(scaled(inverse).mT), motion

    def fields_at(self, scaled: Array, along_x: Array, along_y: Array) -> Array:
        """From coordinates times R, as (class, field, i, j, mode), to (field, x, y, mode).

        The places are given by each side's `orthonormal_at`.
        """
        fields, nx, ny = self.shape
        x, y = along_x[_PARITY_X[:, :fields]], along_y[_PARITY_Y[:, :fields]]
        rows = (x @ scaled.reshape(4, fields, nx, -1)).reshape(4, fields, x.shape[2], ny, -1)
        found: Array = (y[:, :, None] @ rows).sum(axis=0) / np.sqrt(self.inertias)[:, None, None, None]
        return found

    def _moduli(self) -> Array:
        """Twice the strain energy, between two fields and their value or slopes: (field, field, term, term)."""
        s, moduli = self.section, np.zeros((self.shape[0], self.shape[0], 3, 3))

        def add(rigidity: float, *strain: tuple[int, int]) -> None:
            for f, a in strain:
                for g, b in strain:
                    moduli[f, g, a, b] += rigidity

        rigidity = s.D if self.part == "bending" else s.C
        add(rigidity * s.nu, (0, _X), (1, _Y))
        add(rigidity * (1 - s.nu), (0, _X))
        add(rigidity * (1 - s.nu), (1, _Y))
        add(rigidity * (1 - s.nu) / 2, (0, _Y), (1, _X))
        if self.part == "bending":
            add(s.S, (2, _X), (0, _VALUE))
            add(s.S, (2, _Y), (1, _VALUE))
        return moduli


def orthonormal_at(basis: Basis, shares: Array) -> Array:
    """A side's functions over their `mass_root`, at shares of its length, as (parity, point, function)."""
    return np.asarray(np.linalg.solve(basis.mass_root.mT, basis.at((shares - 0.5) * basis.length)[0]).mT, dtype=float)


@cache
def _integral_of(fields: int, own: int) -> Indices:
    """Which of a side's 16 matrices goes with each (class, field, field, pair of terms)."""
    slope, parity = (np.arange(3) == own).astype(int), (_PARITY_X if own == _X else _PARITY_Y)[:, :fields]
    which = slope[:, None], parity[:, :, None, None, None], slope, parity[:, None, :, None, None]
    return np.asarray(np.ravel_multi_index(which, (2, 2, 2, 2))).reshape(4, fields, fields, 9)


@lru_cache(maxsize=32)
def _layout(fields: int, nx: int, ny: int) -> Layout:
    field, i, j = np.indices((fields, nx, ny)).reshape(3, -1)
    inner, outer = np.flatnonzero(i * j), np.flatnonzero(i * j == 0)
    field, i, j, k = field[outer], i[outer], j[outer], np.arange(len(outer))
    mixing = np.array([[[0.5, 0.5], [-0.5, 0.5]], [[1, 0], [0, 1]]])
    x, y = mixing[np.sign(i), _PARITY_X[:, field]], mixing[np.sign(j), _PARITY_Y[:, field]]
    to_classes = np.zeros((4, len(k), 2, 2, len(k)))
    to_classes[:, k, :, :, k] = (x[:, :, :, None] * y[:, :, None, :]).swapaxes(0, 1)
    return Layout(inner, outer, field, i, j, to_classes.reshape(4 * len(k), -1))
