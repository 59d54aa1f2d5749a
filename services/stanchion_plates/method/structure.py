"""The supported assembly that both methods solve, the effort that they may take, and the solution that they give."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra import Block, Plan
from stanchion_plates.method.geometry import Edge, Mesh, Plate, cut
from stanchion_plates.method.section import FIELDS, Part

FLOPS = 2e10
"""The operations that one core does in a second."""

MOST_SECONDS = 150
MOST_SERIES_SECONDS = 1800
"""Half of what a worker allows a job. Dynamic stiffness repeats its elimination for each trial frequency."""

MOST_BYTES = 3 * 2**30
WIDEST_MATRIX = 5000
"""One step of elimination in a wider matrix would keep a cancelled job waiting."""

Sampler = Callable[[int, Array, Array], Array]
"""Takes an element's index and shares of its two sides. Gives u, v, w, ψx, ψy there, as (field, x, y, mode)."""


@dataclass(frozen=True)
class Support:
    """A support. `at` holds one axis with its coordinate in m for a plane, or two for a line."""

    type: str
    at: tuple[tuple[int, float], ...]


def edges_in(mesh: Mesh, support: Support) -> list[Edge]:
    """The edges that lie in a support's plane or line."""
    edges = list(mesh.edges)
    for axis, coordinate in support.at:
        index = mesh.index(axis, coordinate)
        edges = [edge for edge in edges if edge.start[axis] == index and edge.axis != axis]
    return edges


def restrained_by(kind: str, plate: Plate, along: int) -> set[int]:
    """The components that a type of support restrains in one plate, on an edge along this axis."""
    across = 3 - along - plate.normal
    diaphragm = {plate.normal, along, 3 + across}
    return {"diaphragm": diaphragm, "simple": diaphragm | {across}, "clamped": set(plate.components)}[kind]


@dataclass(frozen=True)
class Structure:
    """A mesh with its `restraints`: of an edge's three translations and three rotations, by their places 0 to 5."""

    mesh: Mesh
    restraints: Mapping[Edge, frozenset[int]]
    parts: tuple[Part, ...]

    def moving(self, plate: Plate) -> set[int]:
        """Which of a joint's translations and rotations this plate moves with."""
        return {plate.components[field] for part in self.parts for field in FIELDS[part]}

    @cached_property
    def rigid(self) -> tuple[int, int]:
        """The numbers of rigid-body translations and of rigid-body rotations that the supports leave free."""
        mesh = self.mesh
        places = [(node, k) for edge, own in self.restraints.items() for node in (edge.start, edge.end) for k in own]
        arms = (np.reshape([mesh.point(node) for node, _ in places], (-1, 3)) - mesh.plates[0].low) / mesh.size
        rows = np.eye(6)[[k for _, k in places]]
        rows[:, 3:] += np.cross(arms, rows[:, :3])  # a rotation θ moves a point by θ × arm
        moving = range(6) if "membrane" in self.parts else mesh.plates[0].components[2:]
        translations = len([k for k in moving if k < 3 and not rows[:, k].any()])
        rank = np.linalg.matrix_rank(np.vstack([rows, np.zeros(6)])[:, moving], tol=1e-10)
        return translations, len(moving) - int(rank) - translations

    @cached_property
    def edge_plan(self) -> Plan:
        """The order of elimination with one unknown for each edge, from which any solve's effort is estimated."""
        number = {edge: k for k, edge in enumerate(self.mesh.edges)}
        elements = self.mesh.elements
        return Plan([Block(np.array([number[edge] for edge in e.all_edges]), np.ones(4), e.centre) for e in elements])


@dataclass(frozen=True)
class Solution:
    """The circular frequencies `omega` in rad/s, without rigid-body modes, and those of a `coarser` solution.

    `found` and `counted` are numbers of modes below the circular frequency `probe`, with the rigid-body modes.
    """

    omega: Array
    coarser: Array
    probe: float
    found: int
    counted: int
    unknowns: int
    order: int
    sample: Sampler


def structure_of(plates: Sequence[Plate], supports: Sequence[Support], motion: str = "all") -> Structure:
    """The plates, cut into elements and restrained by the supports. Restraints on one edge add up."""
    mesh = mesh_of(plates, supports)
    restraints: dict[Edge, frozenset[int]] = defaultdict(frozenset)
    for support in supports:
        for edge in edges_in(mesh, support):
            for element in mesh.edges[edge]:
                restraints[edge] |= restrained_by(support.type, element.plate, edge.axis)
    return Structure(mesh, dict(restraints), ("bending",) if motion == "bending" else ("bending", "membrane"))


def mesh_of(plates: Sequence[Plate], supports: Sequence[Support]) -> Mesh:
    """The plates, cut at all their corners and at the supports."""
    return cut(plates, [place for support in supports for place in support.at])


@dataclass(frozen=True)
class Effort:
    """The time, the memory and the widest full matrix that a solution needs, with its limit of time."""

    seconds: float
    bytes: float
    widest: int
    most_seconds: float

    def excess(self, time_factor: float = 1) -> str | None:
        """The limit that is exceeded, in words, or None. `time_factor` allows more time to a job that has started."""
        if self.bytes > MOST_BYTES:
            return f"about {self.bytes / 2**30:.1f} GiB of memory, and the limit is {MOST_BYTES / 2**30:g} GiB"
        if self.seconds > time_factor * self.most_seconds:
            return f"about {self.seconds:.0f} s of work, and the limit is {self.most_seconds} s"
        if self.widest > WIDEST_MATRIX:
            return f"a full matrix of {self.widest} unknowns, and the limit is {WIDEST_MATRIX}"
        return None


def edge_effort(structure: Structure, functions: Mapping[Edge, int]) -> tuple[float, float, int]:
    """The operations, stored numbers and widest matrix of an elimination with so many `functions` for each motion."""
    unknowns = np.zeros(len(structure.mesh.edges))
    for k, (edge, elements) in enumerate(structure.mesh.edges.items()):
        moving = {component for element in elements for component in structure.moving(element.plate)}
        unknowns[k] = functions[edge] * len(moving - structure.restraints.get(edge, frozenset()))
    sizes = np.array([unknowns[front.unknowns].sum() for front in structure.edge_plan.fronts])
    pivots = np.array([unknowns[front.unknowns[: front.own]].sum() for front in structure.edge_plan.fronts])
    # Moving a number into a front takes about as long as 150 operations.
    flops = 2 * pivots * sizes * (sizes - pivots / 2) + 150 * sizes**2
    return float(flops.sum()), float(pivots @ sizes), int(sizes.max())
