"""The natural modes of a frame in its present state. Only the masses' horizontal freedoms have inertia."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import Indices, Levels
from stanchion_frames.method.solver.readings import by_node
from stanchion_frames.method.solver.structure import Structure

_AT_ONCE = 16


@dataclass(frozen=True)
class Inertia:
    """The free horizontal freedoms of the masses: each one's equation, mass, axis, and index among the masses."""

    levels: Levels
    equations: Indices
    masses: Array
    axes: Indices
    owners: Indices

    @classmethod
    def of(cls, structure: Structure) -> "Inertia":
        """Find the freedoms that have inertia."""
        levels = structure.model.levels
        numbers = structure.numbers[levels.nodes, structure.model.horizontal]
        owners, axes = np.nonzero(numbers < structure.count)
        return cls(levels, numbers[owners, axes], levels.masses[owners], axes, owners)

    def level_means(self, heading: Array) -> Array:
        """A row for each level, which gives its mean movement along the heading from those of the freedoms."""
        return self.levels.means[:, self.owners] * heading[self.axes]

    def storey_drifts(self, heading: Array) -> Array:
        """A row for each storey, which gives its drift along the heading from the movements of the freedoms."""
        return np.asarray(np.diff(self.level_means(heading), axis=0, prepend=0) / self.levels.storey_heights[:, None])


@dataclass(frozen=True)
class Modes:
    """The modes, slowest first, with ω in rad/s. A row of `shapes` is on the inertia's freedoms, with a mass of 1."""

    inertia: Inertia
    omega: Array
    shapes: Array

    @property
    def periods(self) -> Array:
        """The periods in s."""
        return math.tau / self.omega

    def effective_masses(self, heading: Array) -> Array:
        """The effective mass of each mode in t, along a horizontal unit vector."""
        return np.asarray((self.shapes @ (self.inertia.masses * heading[self.inertia.axes])) ** 2)

    def scaled_shape(self, structure: Structure, mode: int) -> tuple[Array, Array]:
        """A mode on all equations, and its translations of the model's nodes. The largest of those is +1."""
        forces = np.zeros((1, len(structure.u)))
        forces[0, self.inertia.equations] = self.omega[mode] ** 2 * self.inertia.masses * self.shapes[mode]
        structure.instabilities()
        shape = structure.equations.solve(forces)[0]
        at_nodes = by_node(structure, shape)[: len(structure.model.ids), :3]
        largest = at_nodes.flat[np.abs(at_nodes).argmax()]
        return shape / largest, at_nodes / largest


def modes_of(structure: Structure, count: int, watch: Callable[[], None]) -> Modes:
    """The slowest `count` modes. They come from the flexibility at the masses, so none is missed."""
    inertia = Inertia.of(structure)
    equations = inertia.equations
    root = np.sqrt(inertia.masses)
    structure.instabilities()
    flexibility = np.empty((len(root), len(root)))
    for first in range(0, len(root), _AT_ONCE):
        watch()
        loaded = equations[first : first + _AT_ONCE]
        forces = np.zeros((len(loaded), len(structure.u)))
        forces[range(len(loaded)), loaded] = 1
        flexibility[first : first + _AT_ONCE] = structure.equations.solve(forces)[:, equations]
    values, vectors = np.linalg.eigh(root[:, None] * flexibility * root)
    # Under this a period is rounding error, as between masses that a rigid member ties together.
    kept = np.flatnonzero(values > 1e-13 * values[-1])[::-1][:count]
    shapes = _along_the_axes(values[kept], vectors[:, kept].T, root * (inertia.axes == 0)) / root
    signs = np.sign(shapes[range(len(kept)), np.abs(shapes).argmax(axis=1)])
    return Modes(inertia, values[kept] ** -0.5, shapes * signs[:, None])


def _along_the_axes(values: Array, vectors: Array, along_x: Array) -> Array:
    """Of two modes with one period any mixture is one too. The first is turned to take all their mass along x."""
    for k in np.flatnonzero(np.isclose(values[1:], values[:-1], rtol=1e-9, atol=0)):
        cos, sin = vectors[k : k + 2] @ along_x
        if (size := np.hypot(cos, sin)) > 0:
            vectors[k : k + 2] = np.array([[cos, sin], [-sin, cos]]) / size @ vectors[k : k + 2]
    return vectors
