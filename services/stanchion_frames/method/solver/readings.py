"""What is read off a frame in its present state, in kN and m."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Flags, Indices
from stanchion_frames.method.solver import element, twist
from stanchion_frames.method.solver.structure import Structure


@dataclass(frozen=True)
class Snapshot:
    """For each element's stations: where they stood, how far they have moved, and the share that has yielded."""

    points: Array
    moved: Array
    yielded: Array
    owners: Indices
    sheared: list[int]

    @classmethod
    def of(cls, structure: Structure) -> "Snapshot":
        mesh = structure.mesh
        sheared = {int(mesh.owners[at]) for webs in structure.webs for at in webs.elements[webs.have_yielded()]}
        return cls(
            _between(mesh.points[mesh.nodes]), moved(structure), structure.yielded(), mesh.owners, sorted(sheared)
        )

    @classmethod
    def of_a_mode(cls, structure: Structure, shape: Array) -> "Snapshot":
        structure.propose(shape, 0)
        return replace(cls.of(structure), moved=_translations(structure, shape, structure.proposed_e))

    def as_table(self) -> dict[str, Any]:
        """For a figure: a row for each point along the members, which are numbered from 0."""
        is_last = np.append(np.diff(self.owners) > 0, True)
        kept = np.column_stack([np.ones((len(is_last), 4), bool), is_last])
        yielded = self.yielded.copy()
        yielded[1:, 0] = np.maximum(yielded[1:, 0], yielded[:-1, 4] * ~is_last[:-1])
        members = np.broadcast_to(self.owners[:, None], kept.shape)[kept]
        table: dict[str, Any] = {
            "member": members,
            "yielded": yielded[kept].round(2),
            "sheared": np.isin(members, self.sheared),
        }
        table |= dict(zip(("x_m", "y_m", "z_m"), self.points[kept].round(4).T, strict=True))
        return table | dict(zip(("ux_mm", "uy_mm", "uz_mm"), (1e3 * self.moved[kept]).round(4).T, strict=True))


def in_six(structure: Structure, vector: Array) -> Array:
    """By node, with all six freedoms."""
    found = np.zeros((len(structure.numbers), 6))
    found[:, structure.model.freedoms] = vector[structure.numbers]
    return found


def moved(structure: Structure) -> Array:
    """The translation of each element's stations."""
    return _translations(structure, structure.u, structure.e)


def _translations(structure: Structure, u: Array, e: Array) -> Array:
    mesh, lengths = structure.mesh, structure.properties[:, element.LENGTH]
    bent = (element.DEFLECTION @ e) * (lengths**2)[:, None, None]
    across = bent[:, :, 2, None] * mesh.axes[:, None, 1] - bent[:, :, 1, None] * mesh.axes[:, None, 2]
    return np.asarray(_between(in_six(structure, u)[mesh.nodes, :3]) + across)


def furthest(structure: Structure, judged: Flags | None = None) -> float:
    """The largest translation of any section, or of those that `judged` marks."""
    squares = (moved(structure) ** 2).sum(axis=2)
    return float(np.sqrt((squares if judged is None else squares[judged]).max()))


def strains(structure: Structure) -> Array:
    """The largest at the edge of each element, without the residual strain."""
    e, properties = np.abs(structure.e), structure.properties
    reach_z, reach_y = properties[:, element.REACH_Z, None], properties[:, element.REACH_Y, None]
    return np.asarray((e[:, :, 0] + reach_z * e[:, :, 1] + reach_y * e[:, :, 2]).max(axis=1))


def most_strained(structure: Structure) -> str:
    """A member's id."""
    return structure.model.members[int(structure.mesh.owners[strains(structure).argmax()])].id


def displacements(structure: Structure) -> Array:
    """Of the model's nodes. In space a rotation is its axis times its angle."""
    found = in_six(structure, structure.u)[: len(structure.model.points)]
    if structure.model.is_spatial:
        R = structure.rotations[: len(found)]
        sines = (R - R.transpose(0, 2, 1))[:, [2, 0, 1], [1, 2, 0]] / 2
        angles = np.arctan2(np.linalg.norm(sines, axis=1), (np.trace(R, axis1=1, axis2=2) - 1) / 2)
        found[:, 3:] = sines / np.sinc(angles / np.pi)[:, None]
        mesh = structure.mesh
        found[:, 3:] += twist.missing_turns(mesh.model, mesh.owners, mesh.twist_flexibility, structure.q[:, 5])
    return found


def reactions(structure: Structure) -> Array:
    """What the supports exert on each of the model's nodes."""
    held = structure.model.held
    return -in_six(structure, structure.unbalanced)[: len(held)] * held


def end_forces(structure: Structure) -> Array:
    """What the nodes exert on each member's start and end, along and about its own axes as they were built."""
    mesh, model = structure.mesh, structure.model
    forces = np.zeros((len(mesh.nodes), 2, 6))
    forces[:, :, model.freedoms] = np.einsum("mai,ma->mi", structure.gradient, structure.q).reshape(len(forces), 2, -1)
    forces[:, :, :3] -= structure.carried()[:, None] / 2
    ends = np.stack([forces[mesh.firsts[:-1], 0], forces[mesh.firsts[1:] - 1, 1]], axis=1)
    return np.asarray(np.einsum("mij,mekj->meki", model.axes, ends.reshape(-1, 2, 2, 3)).reshape(-1, 2, 6))


def _between(ends: Array) -> Array:
    return np.asarray(ends[:, :1] + element.STATIONS[:, None] * (ends[:, 1:] - ends[:, :1]))
