"""The dynamic stiffness K = F·U⁻¹ of a rectangle, and the assembly of rectangles, harmonic by harmonic.

An element's coordinates are those of its low and its high edge along x, and then of those along y. Each edge has the
normal component of the vector (cosines 0 to 2M), the tangential one (sines 1 to 2M) and, for bending, w (cosines).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra import RESTRAINED, Block, Indices, Numbering, Plan, Singular, Tick, condense
from stanchion_plates.method.dynamic.series import Series, harmonics, sliding_modes, waves_of
from stanchion_plates.method.geometry import Element
from stanchion_plates.method.section import FIELDS, Part, Section
from stanchion_plates.method.structure import Structure

NORMAL = 0
TANGENTIAL = 1


@dataclass(frozen=True)
class Kind:
    """What determines the matrix of an element. Elements of one kind share it."""

    section: Section
    part: Part
    sides: tuple[float, ...]
    terms: int

    @property
    def counts(self) -> list[int]:
        """The number of harmonics that an edge has of each motion."""
        return [2 * self.terms if k == TANGENTIAL else 2 * self.terms + 1 for k in range(len(FIELDS[self.part]))]


class _Places(NamedTuple):
    """A class's coordinates among the element's: on the high edges, and on the low ones with their signs there."""

    high: Indices
    low: Indices
    signs: Array
    sliding: Indices


class _SymmetryClass(NamedTuple):
    series: tuple[Series, Series]
    places: _Places
    U: Array
    scale: Array
    K: Array


class DynamicElement:
    """One kind of element at the circular frequency ω, as four independent classes of symmetry."""

    def __init__(self, kind: Kind, omega: float) -> None:
        self.kind = kind
        self._waves = waves_of(kind.section, kind.part, omega)
        self._classes = [self._symmetry_class(x, y) for x, y in product((0, 1), repeat=2)]

    def stiffness(self) -> Array:
        """The dynamic stiffness matrix as computed. Only Betti's theorem makes it symmetric."""
        size = 4 * sum(self.kind.counts)
        matrix = np.zeros(size * size)
        for each in self._classes:
            high, low, signs, _ = each.places
            rows = np.concatenate([high, low])
            both = np.concatenate([np.ones(len(high)), signs])
            part = np.tile(each.K / 2, (2, 2)) * both * both[:, None]
            np.add.at(matrix, (rows[:, None] * size + rows).ravel(), part.ravel())
        return matrix.reshape(size, size)

    def clamped_modes(self) -> int:
        """J₀ = J_g − s(K_g): the modes below ω with all edges clamped. K_g lacks the normal components."""
        count = sliding_modes(self._waves, self.kind.part, self.kind.sides)
        for each in self._classes:
            K_g = each.K.take(each.places.sliding, 0).take(each.places.sliding, 1)
            count -= condense(K_g + K_g.T, len(K_g)).negatives
        return count

    def fields_at(self, edges: Array, x: Array, y: Array) -> Array:
        """The fields at shares of the sides, as (field, x, y, mode), from the edges' displacements in each mode."""
        found = np.zeros((3, len(x), len(y), edges.shape[1]))
        for (along_x, along_y), (high, low, signs, _), U, scale, _ in self._classes:
            amplitudes = np.linalg.solve(U, (edges[high] + signs[:, None] * edges[low]) / 2) * scale[:, None]
            first = int((high < 2 * sum(self.kind.counts)).sum())
            found += along_x.fields_at(amplitudes[:first], x, y)
            found += along_y.fields_at(amplitudes[first:], y, x)[[1, 0, 2]].swapaxes(1, 2)
        return found[: len(self.kind.counts)]

    def _symmetry_class(self, x: int, y: int) -> _SymmetryClass:
        kind = self.kind
        Lx, Ly = kind.sides
        along_x = Series(kind.section, kind.part, self._waves, Lx, Ly, kind.terms, (x, y))
        along_y = Series(kind.section, kind.part, self._waves, Ly, Lx, kind.terms, (y, x))
        U_xx, U_yx, F_xx, F_yx = along_x.projected()
        U_yy, U_xy, F_yy, F_xy = along_y.projected()
        U = np.hstack([np.vstack([U_xx, U_yx]), np.vstack([U_xy, U_yy])])
        F = np.hstack([np.vstack([F_xx, F_yx]), np.vstack([F_xy, F_yy])])
        scale = 1 / np.abs(U).max(axis=0)
        U *= scale
        try:
            K = np.linalg.solve(U.T, (F * scale).T).T
        except np.linalg.LinAlgError:
            raise Singular from None
        return _SymmetryClass((along_x, along_y), _places(tuple(kind.counts), kind.terms, x, y), U, scale, K)


@lru_cache(maxsize=64)
def _places(counts: tuple[int, ...], terms: int, x: int, y: int) -> _Places:
    low = []
    signs = []
    is_sliding = []
    for direction, (along, across) in enumerate(((x, y), (y, x))):
        for motion in range(len(counts)):
            j = harmonics(terms, along)
            j = j[j > 0] - 1 if motion == TANGENTIAL else j
            low += list(2 * direction * sum(counts) + sum(counts[:motion]) + j)
            is_odd = (across == 1) != (motion == NORMAL)
            signs += [-1.0 if is_odd else 1.0] * len(j)
            is_sliding += [motion != NORMAL] * len(j)
    return _Places(np.array(low) + sum(counts), np.array(low), np.array(signs), np.flatnonzero(is_sliding))


class Count(NamedTuple):
    """The count J of Wittrick and Williams, the part of it that is ΣJ₀, and ln|det K|."""

    modes: int
    clamped: int
    log_det: float


def kinds_of(structure: Structure, terms: int) -> list[Kind]:
    """The kind of each part of each element, element by element."""
    return [Kind(e.plate.section, part, e.sides, terms) for e in structure.mesh.elements for part in structure.parts]


class Assembly:
    """All elements of a structure, with M `terms` in each series."""

    def __init__(self, structure: Structure, terms: int) -> None:
        self._structure = structure
        self.kinds = kinds_of(structure, terms)
        self._numbering = Numbering()
        elements = [element for element in structure.mesh.elements for _ in structure.parts]
        self._plan = Plan([self._block(element, kind) for element, kind in zip(elements, self.kinds, strict=True)])
        self.unknowns = self._plan.size

    def count(self, omega: float, tick: Tick) -> Count:
        """The number of modes below the circular frequency ω."""
        matrices = {}
        clamped = {}
        for element, K in self._elements(omega, tick):
            matrices[element.kind] = K
            clamped[element.kind] = element.clamped_modes()
        factors = self._plan.factor([matrices[kind] for kind in self.kinds], tick, keep=False)
        inside = sum(clamped[kind] for kind in self.kinds)
        return Count(inside + factors.negatives, inside, factors.log_det)

    def shapes(self, omega: float, count: int, tick: Tick) -> list[Array]:
        """The edge displacements, for each of `kinds`, of so many modes at this natural frequency.

        They are the resonant response to random forces on the edges and random gaps at them. Forces alone would
        give the null vectors of K, but not a mode in which no edge moves, as in two equal clamped spans.
        """
        random = np.random.default_rng(0)
        matrices = {element.kind: K for element, K in self._elements(omega, tick)}
        factors = self._plan.factor([matrices[kind] for kind in self.kinds], tick)
        loads = np.zeros((self.unknowns + 1, count))
        gaps = []
        for kind, block in zip(self.kinds, self._plan.blocks, strict=True):
            gaps.append(random.standard_normal((len(block.unknowns), count)) / self._structure.mesh.size)
            forces = random.standard_normal(gaps[-1].shape) * omega**2 * kind.section.m * min(kind.sides)
            loads[block.unknowns] += block.signs[:, None] * (forces - matrices[kind] @ gaps[-1])
        loads[:-1] = factors.solve(loads[:-1])
        loads[RESTRAINED] = 0
        return [b.signs[:, None] * loads[b.unknowns] + gap for b, gap in zip(self._plan.blocks, gaps, strict=True)]

    def _elements(self, omega: float, tick: Tick) -> Iterator[tuple[DynamicElement, Array]]:
        for kind in dict.fromkeys(self.kinds):
            tick()
            element = DynamicElement(kind, omega)
            K = element.stiffness()
            yield element, (K + K.T) / 2

    def _block(self, element: Element, kind: Kind) -> Block:
        fields = FIELDS[kind.part]
        unknowns = []
        signs = []
        for direction, edges in enumerate(element.edges):
            motions = fields[1 - direction], fields[direction], *fields[2:]
            for edge in edges:
                for field, count in zip(motions, kind.counts, strict=True):
                    component = element.plate.components[field]
                    signs.append(np.full(count, float(element.plate.signs[field])))
                    if component in self._structure.restraints.get(edge, ()):
                        unknowns.append(np.full(count, RESTRAINED))
                    else:
                        unknowns.append(self._numbering.of((edge, component), count))
        return Block(np.concatenate(unknowns), np.concatenate(signs), element.centre)
