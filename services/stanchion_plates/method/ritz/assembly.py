"""The Ritz element, as sums of Kronecker products of its two sides' integrals, and the assembly of such elements.

An element has four independent classes of symmetry. A class says whether w is even or odd in x and in y. The vector's x
component has the other parity in x, and its y component in y. A class's coordinates are (field, i, j), where i and j
count the functions along x and y. Those with i = 0 or j = 0 move the edges.

An assembly's vector holds each element's coordinates times the root of its mass matrix, so its length is its mass
norm. Equal elements share their matrices and lie together in it, as (class, field, i, j, element).
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra import RESTRAINED, Block, Condensed, Indices, Numbering, Plan, Tick, condense
from stanchion_plates.method.geometry import Element
from stanchion_plates.method.ritz.basis import Bases, Basis
from stanchion_plates.method.section import FIELDS, Part, Section
from stanchion_plates.method.structure import Sampler, Structure

# For each class and field: 0 if the field is even along that axis, and 1 if it is odd.
_PARITY_X = np.array([[1, 0, 0], [1, 0, 0], [0, 1, 1], [0, 1, 1]])
_PARITY_Y = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0], [1, 0, 1]])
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
    """One part of an element's motion, with the bases along its own x and y."""

    section: Section
    part: Part
    x: Basis
    y: Basis

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of fields, and of functions along x and along y, in one class."""
        return len(FIELDS[self.part]), self.x.pairs, self.y.pairs

    @property
    def layout(self) -> Layout:
        """Which of a class's coordinates move the edges."""
        return _layout(*self.shape)

    @property
    def inertias(self) -> Array:
        """The inertia of each field per area: in kg for a rotation, and in kg/m² for a translation."""
        s = self.section
        return np.array([s.I, s.I, s.m] if self.part == "bending" else [s.m, s.m])

    def matrices(self, shift: float) -> Array:
        """K − shift·M of each class."""
        fields, nx, ny = self.shape
        moduli = self._moduli()
        moduli[:, :, _VALUE, _VALUE] -= np.diag(shift * self.inertias)
        along_x = self.x.integrals.reshape(16, -1).take(_integral_of(fields, _X), 0)
        along_y = self.y.integrals.reshape(16, -1).take(_integral_of(fields, _Y), 0)
        sums: Array = (along_x * moduli.reshape(fields, fields, 9, 1)).mT @ along_y
        sums = sums.reshape(4, fields, fields, nx, nx, ny, ny).transpose(0, 1, 3, 5, 2, 4, 6)
        return sums.reshape(4, fields * nx * ny, -1)

    def condensed(self, shift: float, tick: Tick) -> tuple[list[Condensed], Array]:
        """Each class with its inside eliminated, and what is left of K − shift·M on the edge coordinates."""
        layout = self.layout
        classes = []
        order = np.concatenate([layout.inner, layout.outer])
        for matrix in self.matrices(shift):
            tick()
            classes.append(condense(matrix.take(order, 0).take(order, 1), len(layout.inner)))
        rests = np.array([each.rest for each in classes]) @ layout.to_classes.reshape(4, len(layout.outer), -1)
        return classes, layout.to_classes.T @ rests.reshape(layout.to_classes.shape)

    def responses(self, classes: list[Condensed], tick: Tick) -> tuple[Array, Array]:
        """Each class's flexibility with fixed edges, and its motion for a unit of each outer coordinate.

        Both are in coordinates times R, where RᵀR = M.
        """
        fields, nx, ny = self.shape
        layout = self.layout
        x = self.x.mass_root[_PARITY_X[:, :fields]] * np.sqrt(self.inertias)[:, None, None]
        y = self.y.mass_root[_PARITY_Y[:, :fields]]
        root = x[:, :, :, None, :, None] * y[:, :, None, :, None, :]
        inside = np.ascontiguousarray(root[..., 1:, 1:]).reshape(4, fields, nx * ny, -1)

        def scaled(rows: Array) -> Array:
            tick()
            return np.asarray(inside @ rows.reshape(4, fields, inside.shape[3], -1)).reshape(4, fields * nx * ny, -1)

        n = len(layout.inner)
        inverse = np.empty((4, n, n))
        coupling = np.empty((4, n, len(layout.outer)))
        for k, each in enumerate(classes):
            tick()
            inverse[k], coupling[k] = each.inverse()
        motion = -scaled(coupling)
        on_edges = root[:, layout.field, :, :, layout.i, layout.j].reshape(-1, 4, nx * ny)
        motion.reshape(4, fields, nx * ny, -1)[:, layout.field, :, np.arange(len(layout.outer))] += on_edges
        return scaled(scaled(inverse).mT), motion

    def fields_at(self, scaled: Array, along_x: Array, along_y: Array) -> Array:
        """The fields as (field, x, y, mode), from coordinates times R and from each side's `orthonormal_at`."""
        fields, nx, ny = self.shape
        x = along_x[_PARITY_X[:, :fields]]
        y = along_y[_PARITY_Y[:, :fields]]
        rows = (x @ scaled.reshape(4, fields, nx, -1)).reshape(4, fields, x.shape[2], ny, -1)
        return np.asarray((y[:, :, None] @ rows).sum(axis=0) / np.sqrt(self.inertias)[:, None, None, None])

    def _moduli(self) -> Array:
        """Twice the strain energy, between two fields and their value or slopes: (field, field, term, term)."""
        s = self.section
        moduli = np.zeros((self.shape[0], self.shape[0], 3, 3))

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


def orthonormal_at(basis: Basis, shares: tuple[float, ...]) -> Array:
    """A side's functions over their `mass_root`, at shares of its length, as (parity, point, function)."""
    values, _ = basis.at((np.array(shares) - 0.5) * basis.length)
    return np.asarray(np.linalg.solve(basis.mass_root.mT, values).mT, dtype=float)


@cache
def _integral_of(fields: int, own: int) -> Indices:
    """Which of a side's 16 matrices goes with each (class, field, field, pair of terms)."""
    slope = (np.arange(3) == own).astype(int)
    parity = (_PARITY_X if own == _X else _PARITY_Y)[:, :fields]
    which = slope[:, None], parity[:, :, None, None, None], slope, parity[:, None, :, None, None]
    return np.asarray(np.ravel_multi_index(which, (2, 2, 2, 2))).reshape(4, fields, fields, 9)


@lru_cache(maxsize=32)
def _layout(fields: int, nx: int, ny: int) -> Layout:
    coordinates = np.indices((fields, nx, ny)).reshape(3, -1)
    is_inner = coordinates[1:].all(axis=0)
    field, i, j = coordinates[:, ~is_inner]
    k = np.arange(len(field))
    mixing = np.array([[[0.5, 0.5], [-0.5, 0.5]], [[1, 0], [0, 1]]])
    x = mixing[np.sign(i), _PARITY_X[:, field]]
    y = mixing[np.sign(j), _PARITY_Y[:, field]]
    to_classes = np.zeros((4, len(k), 2, 2, len(k)))
    to_classes[:, k, :, :, k] = (x[:, :, :, None] * y[:, :, None, :]).swapaxes(0, 1)
    return Layout(np.flatnonzero(is_inner), np.flatnonzero(~is_inner), field, i, j, to_classes.reshape(4 * len(k), -1))


def kinds_of(structure: Structure, bases: Bases) -> dict[RitzElement, list[int]]:
    """The distinct elements, each with the indices of those that are like it."""
    kinds = defaultdict(list)
    shared = {basis: basis for basis in bases.values()}
    for index, element in enumerate(structure.mesh.elements):
        x, y = (shared[bases[interval]] for interval in element.intervals)
        for part in structure.parts:
            kinds[RitzElement(element.plate.section, part, x, y)].append(index)
    return dict(kinds)


def _blocks(structure: Structure, kinds: Mapping[RitzElement, list[int]]) -> list[list[Block]]:
    """The unknowns of each element, by kind. Corners are joined only through edges."""
    numbering = Numbering()
    corners = structure.mesh.corners
    fixed = {corner for (edge, _, k), corner in corners.items() if k in structure.restraints.get(edge, ())}

    def block(element: Element, kind: RitzElement) -> Block:
        unknowns = np.full((2, 2, *kind.shape), RESTRAINED)
        for f, field in enumerate(FIELDS[kind.part]):
            component = element.plate.components[field]
            for end, (along_x, along_y) in enumerate(zip(*element.edges, strict=True)):
                for edge, places in ((along_x, unknowns[:, end, f, 1:, 0]), (along_y, unknowns[end, :, f, 0, 1:])):
                    if component not in structure.restraints.get(edge, ()):
                        places[:] = numbering.of((edge, component), places.size).reshape(2, -1)
                for x in (0, 1):
                    if (corner := corners[along_x, x, component]) not in fixed:
                        unknowns[x, end, f, 0, 0] = numbering.of(corner, 1).item()
        signs = np.array([element.plate.signs[field] for field in FIELDS[kind.part]], dtype=float)[kind.layout.field]
        return Block(unknowns.reshape(4, -1)[:, kind.layout.outer].ravel(), np.tile(signs, 4), element.centre)

    return [[block(structure.mesh.elements[k], kind) for k in alike] for kind, alike in kinds.items()]


class Assembly:
    """All elements of a structure, with one choice of bases."""

    def __init__(self, structure: Structure, bases: Bases) -> None:
        self.kinds = kinds_of(structure, bases)
        self._blocks = _blocks(structure, self.kinds)
        self._plan = Plan([block for blocks in self._blocks for block in blocks])
        self._shapes = [(4, *kind.shape, len(alike)) for kind, alike in self.kinds.items()]
        self.size = sum(map(math.prod, self._shapes))
        self.unknowns = self._plan.size + sum(4 * len(k.layout.inner) * len(alike) for k, alike in self.kinds.items())

    def count(self, square: float, tick: Tick) -> int:
        """The number of modes below ω, where `square` is ω². It is the number of negative pivots of K − ω²M."""
        inside = 0
        matrices = []
        for kind, alike in self.kinds.items():
            classes, matrix = kind.condensed(square, tick)
            inside += len(alike) * sum(each.negatives for each in classes)
            matrices += [matrix] * len(alike)
        return inside + self._plan.factor(matrices, tick, keep=False).negatives

    def inverse(self, shift: float, tick: Tick) -> Callable[[Array], Array]:
        """The operator R(K − shift·M)⁻¹Rᵀ, whose eigenvalues are 1/(ω² − shift)."""
        matrices = []
        insides = []
        for (kind, alike), blocks in zip(self.kinds.items(), self._blocks, strict=True):
            classes, matrix = kind.condensed(shift, tick)
            matrices += [matrix] * len(alike)
            unknowns = np.array([block.unknowns for block in blocks]).T
            signs = np.array([block.signs for block in blocks]).T
            insides.append((*kind.responses(classes, tick), kind.layout.to_classes, unknowns, signs[:, :, None]))
        factors = self._plan.factor(matrices, tick)

        def apply(vectors: Array) -> Array:
            width = vectors.shape[1]
            image = np.empty(vectors.shape)
            edges = np.zeros((self._plan.size + 1, width))  # the last row is that of all restrained motions
            parts = [part.reshape(4, -1, part.shape[4] * width) for part in self._split(vectors)]
            for (_, motion, to_classes, unknowns, signs), loads in zip(insides, parts, strict=True):
                tick()
                outer = to_classes.T @ (motion.mT @ loads).reshape(len(unknowns), -1)
                outer = outer.reshape(*unknowns.shape, width) * signs
                for k in range(unknowns.shape[1]):
                    edges[unknowns[:, k]] += outer[:, k]
            edges[:-1] = factors.solve(edges[:-1])
            edges[RESTRAINED] = 0
            for inside, loads, part in zip(insides, parts, self._split(image), strict=True):
                tick()
                flexibility, motion, to_classes, unknowns, signs = inside
                outer = to_classes @ (edges[unknowns] * signs).reshape(len(unknowns), -1)
                moved = np.matmul(flexibility, loads, out=part.reshape(loads.shape))
                moved += motion @ outer.reshape(4, -1, loads.shape[2])
            return image

        return apply

    def embedded(self, lower: "Assembly", vectors: Array) -> Array:
        """The `vectors` of an assembly of lower orders, in this assembly's coordinates."""
        found = np.zeros((self.size, vectors.shape[1]))
        given = lower._by_element(vectors)
        for key, (_, target) in self._by_element(found).items():
            source = given[key][1]
            target[:, :, : source.shape[2], : source.shape[3]] = source
        return found

    def sampler(self, vectors: Array) -> Sampler:
        """A function that gives the fields of these vectors within any element."""
        by_element = self._by_element(np.ascontiguousarray(vectors))
        along = cache(orthonormal_at)

        def sample(index: int, x: Array, y: Array) -> Array:
            found = np.zeros((5, len(x), len(y), vectors.shape[1]))
            for part, fields in FIELDS.items():
                if (index, part) in by_element:
                    kind, scaled = by_element[index, part]
                    found[list(fields)] = kind.fields_at(scaled, along(kind.x, tuple(x)), along(kind.y, tuple(y)))
            return found

        return sample

    def _split(self, vectors: Array) -> list[Array]:
        ends = np.cumsum([math.prod(shape) for shape in self._shapes])
        parts = np.split(vectors, ends[:-1])
        return [part.reshape(*shape, -1) for part, shape in zip(parts, self._shapes, strict=True)]

    def _by_element(self, vectors: Array) -> dict[tuple[int, str], tuple[RitzElement, Array]]:
        return {
            (index, kind.part): (kind, part[..., k, :])
            for (kind, alike), part in zip(self.kinds.items(), self._split(vectors), strict=True)
            for k, index in enumerate(alike)
        }
