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
"""Coordinates within a micrometre are equal. The margin keeps rounding from separating two that are 1 µm apart."""

Node = tuple[int, ...]
"""A place on the grid: an index for each axis."""

K = TypeVar("K", bound=Hashable)


class Edge(NamedTuple):
    """The line from a node to the next node along an axis."""

    start: Node
    axis: int

    @property
    def end(self) -> Node:
        """The node at which the edge ends."""
        return _moved(self.start, self.axis)


@dataclass(frozen=True)
class Plate:
    """A rectangle between its lowest and its highest corner, in m."""

    low: tuple[float, ...]
    high: tuple[float, ...]
    section: Section
    id: str = ""

    @cached_property
    def normal(self) -> int:
        """The axis that is normal to the plate."""
        return min(range(3), key=lambda axis: self.high[axis] - self.low[axis])

    @cached_property
    def axes(self) -> tuple[int, int]:
        """The axes that are the plate's own x and y."""
        return {0: (1, 2), 1: (0, 2), 2: (0, 1)}[self.normal]

    @property
    def sides(self) -> tuple[float, ...]:
        """The lengths along the plate's own x and y, in m."""
        return tuple(self.high[axis] - self.low[axis] for axis in self.axes)

    @cached_property
    def components(self) -> tuple[int, ...]:
        """The places of u, v, w, ψx and ψy among a joint's three translations and three rotations θ."""
        a, b = self.axes
        return a, b, self.normal, 3 + b, 3 + a

    @cached_property
    def signs(self) -> tuple[int, ...]:
        """The signs of those five components, by ψ = θ × n."""
        hand = -1 if self.normal == 1 else 1
        return 1, 1, 1, hand, -hand


@dataclass(frozen=True)
class Element:
    """One cell of the grid within a plate. `start` is its lowest node, and its `sides` are in m."""

    plate_index: int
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
        """The four edges in one sequence."""
        return self.edges[0] + self.edges[1]

    @property
    def intervals(self) -> list[tuple[int, int]]:
        """The axis and the step of the grid that it spans, along its own x and y."""
        return [(axis, self.start[axis]) for axis in self.plate.axes]

    @property
    def centre(self) -> tuple[float, ...]:
        """The centre, in steps of the grid."""
        return tuple(index + 0.5 if axis in self.plate.axes else index for axis, index in enumerate(self.start))


@dataclass(frozen=True)
class Mesh:
    """The plates, with the coordinates in m at which they are cut along each axis."""

    plates: tuple[Plate, ...]
    grid: tuple[tuple[float, ...], ...]

    def index(self, axis: int, coordinate: float) -> int:
        """The place of a coordinate on the grid."""
        return bisect_right(self.grid[axis], coordinate) - 1

    def point(self, node: Node) -> list[float]:
        """A node's coordinates in m."""
        return [self.grid[axis][index] for axis, index in enumerate(node)]

    def length(self, axis: int, step: int) -> float:
        """The length of a step in m. It is rounded, so that elements of equal size compare as equal."""
        return float(f"{self.grid[axis][step + 1] - self.grid[axis][step]:.11g}")

    @cached_property
    def steps(self) -> list[list[range]]:
        """For each plate and axis, the places on the grid at which its elements start."""
        found = []
        for plate in self.plates:
            ranges = [range(self.index(k, plate.low[k]), self.index(k, plate.high[k])) for k in range(3)]
            plane = ranges[plate.normal].start
            ranges[plate.normal] = range(plane, plane + 1)
            found.append(ranges)
        return found

    @property
    def element_count(self) -> int:
        """The number of elements, which is known without making them."""
        return sum(math.prod(map(len, steps)) for steps in self.steps)

    @cached_property
    def elements(self) -> list[Element]:
        """The elements, plate by plate."""
        return [
            Element(index, plate, start, tuple(self.length(axis, start[axis]) for axis in plate.axes))
            for index, plate in enumerate(self.plates)
            for start in product(*self.steps[index])
        ]

    @cached_property
    def edges(self) -> dict[Edge, list[Element]]:
        """Every edge, with the elements that meet on it."""
        found = defaultdict(list)
        for element in self.elements:
            for edge in element.all_edges:
                found[edge].append(element)
        return dict(found)

    @cached_property
    def corners(self) -> dict[tuple[Edge, int, int], tuple[Edge, int, int]]:
        """For each edge, end (0 or 1) and component, a representative of all those that move together there."""
        return joined(
            [(element.edges[0][y], x, component), (element.edges[1][x], y, component)]
            for element in self.elements
            for component in element.plate.components
            for x, y in product((0, 1), repeat=2)
        )

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around the plates, in m."""
        ends = [[end[axis] for plate in self.plates for end in (plate.low, plate.high)] for axis in range(3)]
        return math.hypot(*(max(along) - min(along) for along in ends))

    @property
    def is_flat(self) -> bool:
        """Whether all plates lie in one plane."""
        return len({(p.normal, steps[p.normal][0]) for p, steps in zip(self.plates, self.steps, strict=True)}) == 1

    def overlaps(self) -> Iterator[tuple[int, int]]:
        """The pairs of plates that share an area."""
        for i, j in combinations(range(len(self.plates)), 2):
            if self.plates[i].normal == self.plates[j].normal and all(
                max(a.start, b.start) < min(a.stop, b.stop) for a, b in zip(self.steps[i], self.steps[j], strict=True)
            ):
                yield i, j

    def pieces(self) -> list[list[int]]:
        """The groups of plates that are connected along edges. A shared corner connects nothing."""
        found = defaultdict(list)
        for index, piece in sorted(
            joined([element.plate_index for element in alike] for alike in self.edges.values()).items()
        ):
            found[piece].append(index)
        return list(found.values())


def cut(plates: Sequence[Plate], cuts: Iterable[tuple[int, float]] = ()) -> Mesh:
    """The mesh that is cut at every corner, and at the `cuts`. Each of those is an axis and a coordinate."""
    along = [{end[axis] for plate in plates for end in (plate.low, plate.high)} for axis in range(3)]
    for axis, coordinate in cuts:
        along[axis].add(coordinate)
    return Mesh(tuple(plates), tuple(map(_distinct, along)))


def joined(links: Iterable[Sequence[K]]) -> dict[K, K]:
    """For each key, a representative of all the keys that it is linked to, directly or indirectly."""
    parent: dict[K, K] = {}

    def root(key: K) -> K:
        while (above := parent.setdefault(key, key)) != key:
            parent[key] = parent[above]
            key = parent[key]
        return key

    for first, *others in links:
        top = root(first)
        for other in others:
            parent[root(other)] = top
    return {key: root(key) for key in parent}


def listed(noun: str, items: Sequence[object], most: int = 8) -> str:
    """Words such as "Plate deck" or "Modes 1, 2", with the first few items only."""
    shown = [*items[:most], "…"] if len(items) > most else items
    return f"{noun if len(items) == 1 else noun + 's'} {', '.join(map(str, shown))}"


def _distinct(coordinates: set[float]) -> tuple[float, ...]:
    """The coordinates in order, with only the lowest of each run of equal ones."""
    ordered = sorted(coordinates)
    return tuple(x for k, x in enumerate(ordered) if k == 0 or x - ordered[k - 1] > TOLERANCE)


def _moved(node: Node, axis: int) -> Node:
    return (*node[:axis], node[axis] + 1, *node[axis + 1 :])
