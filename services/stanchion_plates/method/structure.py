"""The supported assembly that both methods solve, and what they give back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra.elimination import Block, Plan
from stanchion_plates.method.geometry import Mesh, Plate, cut
from stanchion_plates.method.section import FIELDS, Part
from stanchion_plates.method.supports import Held, Support, held_by, rigid_motions

Sampler = Callable[[int, Array, Array], Array]
"""Takes an element's index and shares of its two sides. Gives u, v, w, ψx, ψy there, as (field, x, y, mode)."""


@dataclass(frozen=True)
class Structure:
    mesh: Mesh
    held: Held
    parts: tuple[Part, ...]

    def moving(self, plate: Plate) -> set[int]:
        """Which of a joint's translations and rotations this plate moves with."""
        return {plate.components[field] for part in self.parts for field in FIELDS[part]}

    @cached_property
    def rigid(self) -> tuple[int, int]:
        """The free translations and the free rotations."""
        return rigid_motions(self.mesh, self.held, "membrane" not in self.parts)

    @cached_property
    def edge_plan(self) -> Plan:
        """The order of elimination with one unknown for each edge, from which any solve's effort is estimated."""
        number = {edge: k for k, edge in enumerate(self.mesh.edges)}
        return Plan(
            [Block(np.array([number[edge] for edge in e.all_edges]), np.ones(4), e.centre) for e in self.mesh.elements]
        )


@dataclass(frozen=True)
class Solution:
    """Circular frequencies, without rigid-body modes. Up to `probe` the search `found` as many as were `counted`.

    Those two include the rigid-body modes. `coarser` are the frequencies that `omega` is compared with.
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
    mesh = mesh_of(plates, supports)
    return Structure(mesh, held_by(mesh, supports), ("bending",) if motion == "bending" else ("bending", "membrane"))


def mesh_of(plates: Sequence[Plate], supports: Sequence[Support]) -> Mesh:
    return cut(plates, [place for support in supports for place in support.at])
