"""What a solve will take, known before it starts, and the limits on that."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from stanchion_plates.method.geometry import Edge
from stanchion_plates.method.structure import Structure

FLOPS = 2e10
"""A second, on one core."""

MOST_SECONDS = 150
MOST_SERIES_SECONDS = 1800
"""Half of what a worker allows a job. Dynamic stiffness repeats its elimination for each trial frequency."""

MOST_BYTES = 3 * 2**30
WIDEST_MATRIX = 5000
"""One step of elimination in a wider one would keep a cancelled job waiting."""


@dataclass(frozen=True)
class Effort:
    seconds: float
    bytes: float
    widest: int
    most_seconds: float

    def plus(self, seconds: float) -> "Effort":
        return replace(self, seconds=self.seconds + seconds)

    def excess(self, patience: float = 1) -> str | None:
        """The limit that it is past, in words. A job that is under way has more `patience` with time."""
        if self.bytes > MOST_BYTES:
            return f"about {self.bytes / 2**30:.1f} GiB of memory, and the limit is {MOST_BYTES / 2**30:g} GiB"
        if self.seconds > patience * self.most_seconds:
            return f"about {self.seconds:.0f} s of work, and the limit is {self.most_seconds} s"
        if self.widest > WIDEST_MATRIX:
            return f"a full matrix of {self.widest} unknowns, and the limit is {WIDEST_MATRIX}"
        return None


class Elimination(NamedTuple):
    flops: float
    stored: float
    widest: int


def of_edges(structure: Structure, functions: Callable[[Edge], int]) -> Elimination:
    """Of eliminating the edges' unknowns, where each free motion of an edge has so many `functions`."""
    sizes = []
    for edge, elements in structure.mesh.edges.items():
        moving = {component for element in elements for component in structure.moving(element.plate)}
        sizes.append(functions(edge) * len(moving - structure.held.get(edge, frozenset())))
    weights, flops, stored, widest = np.array(sizes, dtype=float), 0.0, 0.0, 0
    for edges, eliminated, _, _ in structure.edge_plan.fronts:
        whole, own = float(weights[edges].sum()), float(weights[edges[:eliminated]].sum())
        # Moving a number into a front takes about as long as 150 operations.
        flops += 2 * own * whole * (whole - own / 2) + 150 * whole**2
        stored, widest = stored + own * whole, max(widest, int(whole))
    return Elimination(flops, stored, widest)
