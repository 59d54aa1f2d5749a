"""Plates on a grid of all their coordinates, cut into elements that meet along whole edges.

Axes are 0, 1 and 2 for x, y and z. A plate's own x and y are the two that it extends along, in that order.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple, TypeVar

from stanchion_plates.method.section import Section

TOLERANCE = 1e-6 * (1 + 1e-3)
"""Coordinates within a micrometre are equal. The margin keeps rounding from parting two that are exactly so."""

Node = tuple[int, ...]
"""A place on the grid: an index for each axis."""

Grid = tuple[tuple[float, ...], ...]

K = TypeVar("K", bound=Hashable)


class Edge(NamedTuple):
    """From a node to the next along an axis."""

    start: Node
    axis: int

    @property
    def end(self) -> Node:
        return _moved(self.start, self.axis)


@dataclass(frozen=True)
class Plate:
    low: tuple[float, ...]
    high: tuple[float, ...]
    section: Section
    id: str = ""

    @cached_property
    def normal(self) -> int:
        return min(range(3), key=lambda axis: self.high[axis] - self.low[axis])

    @cached_property
    def axes(self) -> tuple[int, int]:
        return ((1, 2), (0, 2), (0, 1))[self.normal]

    @property
    def sides(self) -> tuple[float, ...]:
        return tuple(self.high[axis] - self.low[axis] for axis in self.axes)

    @property
    def mass(self) -> float:
        return self.section.m * math.prod(self.sides)

    @cached_property
    def components(self) -> tuple[int, ...]:
        """Which of a joint's three translations and three rotations θ each of u, v, w, ψx and ψy is."""
        a, b = self.axes
        return a, b, self.normal, 3 + b, 3 + a

    @cached_property
    def signs(self) -> tuple[int, ...]:
        """Their signs, by ψ = θ × n."""
        hand = -1 if self.normal == 1 else 1
        return 1, 1, 1, hand, -hand


@dataclass(frozen=True)
class Element:
    index: int
    """That of its plate."""
    plate: Plate
    start: Node
    sides: tuple[float, ...]

    @cached_property
    def edges(self) -> tuple[tuple[Edge, Edge], ...]:
        """The low and the high edge that run along its own x, and then those along its y."""
        a, b = self.plate.axes
        return tuple((Edge(self.start, i), Edge(_moved(self.start, j), i)) for i, j in ((a, b), (b, a)))

    @property
    def all_edges(self) -> tuple[Edge, ...]:
        return self.edges[0] + self.edges[1]

    @property
    def intervals(self) -> list[tuple[int, int]]:
        """The axis and the step of the grid that it spans, along its own x and y."""
        return [(axis, self.start[axis]) for axis in self.plate.axes]

    @property
    def centre(self) -> tuple[float, ...]:
        """In steps of the grid."""
        return tuple(index + 0.5 * (axis != self.plate.normal) for axis, index in enumerate(self.start))


@dataclass(frozen=True)
class Mesh:
    plates: tuple[Plate, ...]
    grid: Grid

    def index(self, axis: int, coordinate: float) -> int:
        return bisect_right(self.grid[axis], coordinate) - 1

    def point(self, node: Node) -> list[float]:
        return [self.grid[axis][index] for axis, index in enumerate(node)]

    def length(self, axis: int, step: int) -> float:
        """Rounded, so that elements that are meant to be equal are."""
        return float(f"{self.grid[axis][step + 1] - self.grid[axis][step]:.11g}")

    @cached_property
    def steps(self) -> list[list[range]]:
        """For each plate and axis, where on the grid its elements start."""
        return [
            [
                range(
                    first := self.index(k, plate.low[k]), self.index(k, plate.high[k]) if k in plate.axes else first + 1
                )
                for k in range(3)
            ]
            for plate in self.plates
        ]

    @property
    def element_count(self) -> int:
        """Known without making them."""
        return sum(math.prod(map(len, steps)) for steps in self.steps)

    @cached_property
    def elements(self) -> list[Element]:
        return [
            Element(index, plate, start, tuple(self.length(axis, start[axis]) for axis in plate.axes))
            for index, plate in enumerate(self.plates)
            for start in product(*self.steps[index])
        ]

    @cached_property
    def edges(self) -> dict[Edge, list[Element]]:
        found = defaultdict(list)
        for element in self.elements:
            for edge in element.all_edges:
                found[edge].append(element)
        return dict(found)

    @cached_property
    def corners(self) -> dict[tuple[Edge, int, int], tuple[Edge, int, int]]:
        """For an edge, its end (0 or 1) and a component, the one that stands for all that move with it there."""
        return joined(
            [(element.edges[0][y], x, component), (element.edges[1][x], y, component)]
            for element in self.elements
            for component in element.plate.components
            for x, y in product((0, 1), repeat=2)
        )

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around the plates."""
        ends = [[end[axis] for plate in self.plates for end in (plate.low, plate.high)] for axis in range(3)]
        return math.hypot(*(max(along) - min(along) for along in ends))

    @property
    def is_flat(self) -> bool:
        return len({(p.normal, steps[p.normal][0]) for p, steps in zip(self.plates, self.steps, strict=True)}) == 1

    def overlaps(self) -> Iterator[tuple[int, int]]:
        """The pairs of plates that share an area."""
        for i, j in combinations(range(len(self.plates)), 2):
            if self.plates[i].normal == self.plates[j].normal and all(
                max(a.start, b.start) < min(a.stop, b.stop) for a, b in zip(self.steps[i], self.steps[j], strict=True)
            ):
                yield i, j

    def pieces(self) -> list[list[int]]:
        """The plates that hang together along edges. A shared corner joins nothing."""
        found = defaultdict(list)
        for index, piece in sorted(joined([item.index for item in on] for on in self.edges.values()).items()):
            found[piece].append(index)
        return list(found.values())


def cut(plates: Sequence[Plate], cuts: Iterable[tuple[int, float]] = ()) -> Mesh:
    """At every corner's coordinates, and at the `cuts`: each an axis and a coordinate."""
    along = [{end[axis] for plate in plates for end in (plate.low, plate.high)} for axis in range(3)]
    for axis, coordinate in cuts:
        along[axis].add(coordinate)
    return Mesh(tuple(plates), tuple(map(_distinct, along)))


def joined(links: Iterable[Sequence[K]]) -> dict[K, K]:
    """For each key, one that stands for all those that it is linked to, directly or not."""
    parent: dict[K, K] = {}

    def root(key: K) -> K:
        while (above := parent.setdefault(key, key)) != key:
            parent[key] = key = parent[above]
        return key

    for first, *others in links:
        top = root(first)
        for other in others:
            parent[root(other)] = top
    return {key: root(key) for key in parent}


def _distinct(coordinates: set[float]) -> tuple[float, ...]:
    """The lowest of each run of equal ones."""
    ordered = sorted(coordinates)
    return tuple(x for k, x in enumerate(ordered) if k == 0 or x - ordered[k - 1] > TOLERANCE)


def _moved(node: Node, axis: int) -> Node:
    return (*node[:axis], node[axis] + 1, *node[axis + 1 :])
