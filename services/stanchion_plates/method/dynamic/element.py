"""The dynamic stiffness of one rectangle, K = F·U⁻¹, and the number of its modes with all edges clamped.

Its coordinates are those of the low and the high edge along x, and then of those along y. On each come the normal
component of the vector (cosines 0 to 2M), the tangential one (sines 1 to 2M) and, for bending, w (cosines).
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra.elimination import Indices
from stanchion_plates.method.algebra.pivots import Singular, condense
from stanchion_plates.method.dynamic.series import Series, harmonics
from stanchion_plates.method.dynamic.waves import sliding_modes, waves_of
from stanchion_plates.method.section import FIELDS, Part, Section

NORMAL, TANGENTIAL, DEFLECTION = range(3)


@dataclass(frozen=True)
class Kind:
    """Elements that are equal in these share one matrix."""

    section: Section
    part: Part
    sides: tuple[float, ...]
    terms: int

    @property
    def counts(self) -> list[int]:
        """How many harmonics an edge has of each motion."""
        return [2 * self.terms + 1, 2 * self.terms, 2 * self.terms + 1][: len(FIELDS[self.part])]


class _Places(NamedTuple):
    """A class's coordinates among the element's: on the high edges, and on the low ones with their signs there."""

    high: Indices
    low: Indices
    signs: Array
    sliding: Indices


class _Class(NamedTuple):
    series: tuple[Series, Series]
    places: _Places
    U: Array
    scale: Array
    K: Array


class DynamicElement:
    def __init__(self, kind: Kind, omega: float) -> None:
        self.kind, self._waves = kind, waves_of(kind.section, kind.part, omega)
        self._classes = [self._class(x, y) for x, y in product((0, 1), repeat=2)]

    def stiffness(self) -> Array:
        """As computed: only Betti's theorem makes it symmetric."""
        size = 4 * sum(self.kind.counts)
        matrix = np.zeros(size * size)
        for one in self._classes:
            high, low, signs, _ = one.places
            rows, both = np.concatenate([high, low]), np.concatenate([np.ones(len(high)), signs])
            part = np.tile(one.K / 2, (2, 2)) * both * both[:, None]
            np.add.at(matrix, (rows[:, None] * size + rows).ravel(), part.ravel())
        return matrix.reshape(size, size)

    def clamped_modes(self) -> int:
        """J₀ = J_g − s(K_g), where K_g lacks the normal components."""
        count = sliding_modes(self._waves, self.kind.part, self.kind.sides)
        for one in self._classes:
            K_g = one.K.take(one.places.sliding, 0).take(one.places.sliding, 1)
            count -= condense(K_g + K_g.T, len(K_g)).negatives
        return count

    def fields_at(self, edges: Array, x: Array, y: Array) -> Array:
        """From the edges' displacements, a column a mode, to its part's fields as (field, x, y, mode)."""
        found = np.zeros((3, len(x), len(y), edges.shape[1]))
        for (along_x, along_y), (high, low, signs, _), U, scale, _ in self._classes:
            amplitudes = np.linalg.solve(U, (edges[high] + signs[:, None] * edges[low]) / 2) * scale[:, None]
            first = int((high < 2 * sum(self.kind.counts)).sum())
            found += along_x.fields_at(amplitudes[:first], x, y)
            found += along_y.fields_at(amplitudes[first:], y, x)[[1, 0, 2]].swapaxes(1, 2)
        return found[: len(self.kind.counts)]

    def _class(self, x: int, y: int) -> _Class:
        kind, (Lx, Ly) = self.kind, self.kind.sides
        along_x = Series(kind.section, kind.part, self._waves, Lx, Ly, kind.terms, (x, y))
        along_y = Series(kind.section, kind.part, self._waves, Ly, Lx, kind.terms, (y, x))
        a, b = along_x.projected(), along_y.projected()
        U, F = (np.hstack([np.vstack([a[k], a[k + 1]]), np.vstack([b[k + 1], b[k]])]) for k in (0, 2))
        scale = 1 / np.abs(U).max(axis=0)
        U, F = U * scale, F * scale
        try:
            K = np.linalg.solve(U.T, F.T).T
        except np.linalg.LinAlgError:
            raise Singular from None
        return _Class((along_x, along_y), _places(tuple(kind.counts), kind.terms, x, y), U, scale, K)


@lru_cache(maxsize=64)
def _places(counts: tuple[int, ...], terms: int, x: int, y: int) -> _Places:
    low, signs, is_sliding, edge = [], [], [], sum(counts)
    for direction, (along, across) in enumerate(((x, y), (y, x))):
        for motion in range(len(counts)):
            j = harmonics(terms, along)
            j = j[j > 0] - 1 if motion == TANGENTIAL else j
            low += list(2 * direction * edge + sum(counts[:motion]) + j)
            signs += [(-1.0) ** (across + (motion == NORMAL))] * len(j)
            is_sliding += [motion != NORMAL] * len(j)
    return _Places(np.array(low) + edge, np.array(low), np.array(signs), np.flatnonzero(is_sliding))
