"""What the supports hold on each edge, and the rigid-body motions that they leave."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from stanchion_plates.method.geometry import Edge, Mesh, Plate

Held = Mapping[Edge, frozenset[int]]
"""Of an edge's three translations and three rotations, by their places 0 to 5."""


@dataclass(frozen=True)
class Support:
    type: str
    at: tuple[tuple[int, float], ...]
    """One axis and its coordinate for a plane, two for a line."""


def edges_in(mesh: Mesh, support: Support) -> list[Edge]:
    places = [(axis, mesh.index(axis, coordinate)) for axis, coordinate in support.at]
    edges = list(mesh.edges)
    for axis, index in places:
        edges = [edge for edge in edges if edge.start[axis] == index and edge.axis != axis]
    return edges


def restraints(kind: str, plate: Plate, along: int) -> set[int]:
    """What a support holds of one plate, on an edge along this axis."""
    across = 3 - along - plate.normal
    diaphragm = {plate.normal, along, 3 + across}
    return {"diaphragm": diaphragm, "simple": diaphragm | {across}, "clamped": set(plate.components)}[kind]


def held_by(mesh: Mesh, supports: Iterable[Support]) -> Held:
    held: dict[Edge, frozenset[int]] = defaultdict(frozenset)
    for support in supports:
        for edge in edges_in(mesh, support):
            for element in mesh.edges[edge]:
                held[edge] |= restraints(support.type, element.plate, edge.axis)
    return dict(held)


def rigid_motions(mesh: Mesh, held: Held, bending_only: bool) -> tuple[int, int]:
    """How many independent translations are free, and how many more motions that rotate."""
    places = [(mesh.point(node), k) for edge, own in held.items() for node in (edge.start, edge.end) for k in own]
    arms = (np.reshape([point for point, _ in places], (-1, 3)) - mesh.plates[0].low) / mesh.size
    rows = np.eye(6)[[k for _, k in places]]
    rows[:, 3:] += np.cross(arms, rows[:, :3])  # a rotation θ moves a point by θ × arm
    moving = mesh.plates[0].components[2:] if bending_only else range(6)
    restraint = np.vstack([rows, np.zeros(6)])[:, moving]
    sliding = int((~restraint[:, : 1 if bending_only else 3].any(axis=0)).sum())
    return sliding, len(moving) - int(np.linalg.matrix_rank(restraint, tol=1e-10)) - sliding
