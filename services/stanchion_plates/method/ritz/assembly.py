"""Joins Ritz elements along their edges, and gives the count and the shifted inverse of the whole.

A vector holds every element's own coordinates times the root of its mass matrix, so that its length is its mass
norm. Equal elements share their matrices and stand together in it, as (class, field, i, j, element).
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra.elimination import HELD, Block, Plan, Tick
from stanchion_plates.method.geometry import Element
from stanchion_plates.method.ritz.basis import Basis
from stanchion_plates.method.ritz.element import RitzElement, orthonormal_at
from stanchion_plates.method.ritz.orders import Bases
from stanchion_plates.method.section import FIELDS
from stanchion_plates.method.structure import Sampler, Structure


def kinds_of(structure: Structure, bases: Bases) -> dict[RitzElement, list[int]]:
    """The distinct elements, each with the indices of those that are like it."""
    kinds, shared = defaultdict(list), {basis: basis for basis in bases.values()}
    for index, element in enumerate(structure.mesh.elements):
        x, y = (shared[bases[interval]] for interval in element.intervals)
        for part in structure.parts:
            kinds[RitzElement(element.plate.section, part, x, y)].append(index)
    return dict(kinds)


class Numbering:
    """Gives each free motion of an edge or a corner its unknowns. Corners are joined only through edges."""

    def __init__(self, structure: Structure) -> None:
        self._held, self._first, self._count = structure.held, dict[Hashable, int](), 0
        self._corner = structure.mesh.corners
        self._fixed = {corner for (edge, _, k), corner in self._corner.items() if k in self._held.get(edge, ())}

    def block(self, element: Element, kind: RitzElement) -> Block:
        (fields, nx, ny), layout = kind.shape, kind.layout
        unknowns = np.full((2, 2, fields, nx, ny), HELD)
        for f, field in enumerate(FIELDS[kind.part]):
            component = element.plate.components[field]
            for end in (0, 1):
                along_x, along_y = element.edges[0][end], element.edges[1][end]
                for edge, places in ((along_x, unknowns[:, end, f, 1:, 0]), (along_y, unknowns[end, :, f, 0, 1:])):
                    if component not in self._held.get(edge, ()):
                        first = self._take((edge, component), places.size)
                        places[:] = np.arange(first, first + places.size).reshape(2, -1)
                for x in (0, 1):
                    if (corner := self._corner[along_x, x, component]) not in self._fixed:
                        unknowns[x, end, f, 0, 0] = self._take(corner, 1)
        signs = np.array([element.plate.signs[field] for field in FIELDS[kind.part]], dtype=float)[layout.field]
        return Block(unknowns.reshape(4, -1)[:, layout.outer].ravel(), np.tile(signs, 4), element.centre)

    def _take(self, key: Hashable, count: int) -> int:
        if key not in self._first:
            self._first[key] = self._count
            self._count += count
        return self._first[key]


class Assembly:
    def __init__(self, structure: Structure, bases: Bases) -> None:
        self.kinds = kinds_of(structure, bases)
        numbering, elements = Numbering(structure), structure.mesh.elements
        self._blocks = [[numbering.block(elements[k], kind) for k in alike] for kind, alike in self.kinds.items()]
        self._plan = Plan([block for blocks in self._blocks for block in blocks])
        self._shapes = [(4, *kind.shape, len(alike)) for kind, alike in self.kinds.items()]
        self.size = sum(map(math.prod, self._shapes))
        self.unknowns = self._plan.size + sum(4 * len(k.layout.inner) * len(alike) for k, alike in self.kinds.items())

    def count(self, square: float, tick: Tick) -> int:
        """The negative pivots of K − ω²M, which number the modes below ω."""
        inside, matrices = 0, []
        for kind, alike in self.kinds.items():
            classes, matrix = kind.condensed(square, tick)
            inside += len(alike) * sum(one.negatives for one in classes)
            matrices += [matrix] * len(alike)
        return inside + self._plan.factor(matrices, tick, keep=False).negatives

    def inverse(self, shift: float, tick: Tick) -> Callable[[Array], Array]:
        """R(K − shift·M)⁻¹Rᵀ, whose eigenvalues are 1/(ω² − shift)."""
        matrices, insides = [], []
        for (kind, alike), blocks in zip(self.kinds.items(), self._blocks, strict=True):
            classes, matrix = kind.condensed(shift, tick)
            matrices += [matrix] * len(alike)
            unknowns, signs = np.array([b.unknowns for b in blocks]).T, np.array([b.signs for b in blocks]).T
            insides.append((*kind.responses(classes, tick), kind.layout.to_classes, unknowns, signs[:, :, None]))
        factors = self._plan.factor(matrices, tick)

        def apply(vectors: Array) -> Array:
            width, image = vectors.shape[1], np.empty(vectors.shape)
            edges = np.zeros((self._plan.size + 1, width))  # the last row is that of all that is held
            parts = [part.reshape(4, -1, part.shape[4] * width) for part in self._split(vectors)]
            for (_, motion, to_classes, unknowns, signs), loads in zip(insides, parts, strict=True):
                tick()
                outer = to_classes.T @ (motion.mT @ loads).reshape(len(unknowns), -1)
                outer = outer.reshape(*unknowns.shape, width) * signs
                for k in range(unknowns.shape[1]):
                    edges[unknowns[:, k]] += outer[:, k]
            edges[:-1], edges[HELD] = factors.solve(edges[:-1]), 0
            for inside, loads, part in zip(insides, parts, self._split(image), strict=True):
                tick()
                flexibility, motion, to_classes, unknowns, signs = inside
                outer = to_classes @ (edges[unknowns] * signs).reshape(len(unknowns), -1)
                moved = np.matmul(flexibility, loads, out=part.reshape(loads.shape))
                moved += motion @ outer.reshape(4, -1, loads.shape[2])
            return image

        return apply

    def embedded(self, lower: "Assembly", vectors: Array) -> Array:
        """The same motions, from an assembly of lower orders."""
        found = np.zeros((self.size, vectors.shape[1]))
        given = lower._by_element(vectors)
        for key, (_, target) in self._by_element(found).items():
            source = given[key][1]
            target[:, :, : source.shape[2], : source.shape[3]] = source
        return found

    def sampler(self, vectors: Array) -> Sampler:
        by_element, known = self._by_element(np.ascontiguousarray(vectors)), dict[tuple[Basis, bytes], Array]()

        def along(basis: Basis, shares: Array) -> Array:
            if (key := (basis, shares.tobytes())) not in known:
                known[key] = orthonormal_at(basis, shares)
            return known[key]

        def sample(index: int, x: Array, y: Array) -> Array:
            found = np.zeros((5, len(x), len(y), vectors.shape[1]))
            for part, fields in FIELDS.items():
                if (index, part) in by_element:
                    kind, scaled = by_element[index, part]
                    found[list(fields)] = kind.fields_at(scaled, along(kind.x, x), along(kind.y, y))
            return found

        return sample

    def _split(self, vectors: Array) -> list[Array]:
        parts, first = [], 0
        for shape in self._shapes:
            parts.append(vectors[first : (first := first + math.prod(shape))].reshape(*shape, -1))
        return parts

    def _by_element(self, vectors: Array) -> dict[tuple[int, str], tuple[RitzElement, Array]]:
        return {
            (index, kind.part): (kind, part[..., k, :])
            for (kind, alike), part in zip(self.kinds.items(), self._split(vectors), strict=True)
            for k, index in enumerate(alike)
        }
