"""Reads results from a frame in its present state, in kN and m."""

from dataclasses import dataclass, replace

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import Flags, Indices
from stanchion_frames.method.solver import element, twist
from stanchion_frames.method.solver.structure import Structure


@dataclass(frozen=True)
class Snapshot:
    """The place, the translation and the yielded share of each element's sections, and the links that have yielded."""

    points: Array
    moved: Array
    yielded: Array
    owners: Indices
    sheared: list[int]

    @classmethod
    def of(cls, structure: Structure) -> "Snapshot":
        """The present state."""
        mesh = structure.mesh
        sheared = {int(mesh.owners[at]) for webs in structure.webs for at in webs.elements[webs.have_yielded()]}
        moved = translations(structure, structure.u, structure.e)
        return cls(_between(mesh.points[mesh.nodes]), moved, structure.yielded(), mesh.owners, sorted(sheared))

    @classmethod
    def of_a_mode(cls, structure: Structure, shape: Array) -> "Snapshot":
        """The frame with the displacements of a mode `shape`."""
        structure.propose(shape, 0)
        return replace(cls.of(structure), moved=translations(structure, shape, structure.proposed_e))


def by_node(structure: Structure, vector: Array) -> Array:
    """A vector of the solver as a row of six freedoms for each node."""
    values = np.zeros((len(structure.numbers), 6))
    values[:, structure.model.freedoms] = vector[structure.numbers]
    return values


def translations(structure: Structure, u: Array, e: Array) -> Array:
    """The translations of each element's sections, for the displacements `u` and the deformations `e`."""
    mesh = structure.mesh
    lengths = structure.properties[:, element.LENGTH]
    bent = (element.DEFLECTION @ e) * (lengths**2)[:, None, None]
    across = bent[:, :, 2, None] * mesh.axes[:, None, 1] - bent[:, :, 1, None] * mesh.axes[:, None, 2]
    return np.asarray(_between(by_node(structure, u)[mesh.nodes, :3]) + across)


def largest_translation(structure: Structure, is_limited: Flags | None = None) -> float:
    """The largest translation of any section, or of those that `is_limited` marks."""
    squares = (translations(structure, structure.u, structure.e) ** 2).sum(axis=2)
    return float(np.sqrt((squares if is_limited is None else squares[is_limited]).max()))


def edge_strains(structure: Structure) -> Array:
    """The largest strain at an edge of each element's sections, without its sign and the residual strain."""
    e = np.abs(structure.e)
    properties = structure.properties
    reach_z = properties[:, element.REACH_Z, None]
    reach_y = properties[:, element.REACH_Y, None]
    return np.asarray((e[:, :, 0] + reach_z * e[:, :, 1] + reach_y * e[:, :, 2]).max(axis=1))


def most_strained(structure: Structure) -> str:
    """The name of the member with the largest strain."""
    return structure.model.members[int(structure.mesh.owners[edge_strains(structure).argmax()])].id


def displacements(structure: Structure) -> Array:
    """The six displacements of each node of the model. In 3D a rotation is its axis times its angle in rad."""
    values = by_node(structure, structure.u)[: len(structure.model.points)]
    if structure.model.is_spatial:
        R = structure.rotations[: len(values)]
        sines = (R - R.transpose(0, 2, 1))[:, [2, 0, 1], [1, 2, 0]] / 2
        angles = np.arctan2(np.linalg.norm(sines, axis=1), (np.trace(R, axis1=1, axis2=2) - 1) / 2)
        values[:, 3:] = sines / np.sinc(angles / np.pi)[:, None]
        mesh = structure.mesh
        values[:, 3:] += twist.missing_turns(mesh.model, mesh.owners, mesh.twist_flexibility, structure.q[:, 5])
    return values


def reactions(structure: Structure) -> Array:
    """What the supports exert on each of the model's nodes."""
    restrained = structure.model.restrained
    return -by_node(structure, structure.unbalanced)[: len(restrained)] * restrained


def end_forces(structure: Structure) -> Array:
    """What the nodes exert on each member's start and end, along and about its own axes as they were built."""
    mesh = structure.mesh
    model = structure.model
    forces = np.zeros((len(mesh.nodes), 2, 6))
    forces[:, :, model.freedoms] = np.einsum("mai,ma->mi", structure.gradient, structure.q).reshape(len(forces), 2, -1)
    forces[:, :, :3] -= structure.carried()[:, None] / 2
    ends = np.stack([forces[mesh.firsts[:-1], 0], forces[mesh.firsts[1:] - 1, 1]], axis=1)
    return np.asarray(np.einsum("mij,mekj->meki", model.axes, ends.reshape(-1, 2, 2, 3)).reshape(-1, 2, 6))


def _between(ends: Array) -> Array:
    return np.asarray(ends[:, :1] + element.STATIONS[:, None] * (ends[:, 1:] - ends[:, :1]))
