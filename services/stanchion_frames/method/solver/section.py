"""The forces and stiffness of fibre sections.

A section's deformations are ε, κ_y and κ_z, and its forces N, M_y and M_z. A fibre's strain is ε + z κ_y − y κ_z.
"""

import math

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Indices
from stanchion_frames.method.frame.sections import Section
from stanchion_frames.method.solver.compiled import kernel
from stanchion_frames.method.solver.steel import Fibres


class Sections:
    """Sections of one kind. `places` are their rows in the arrays of the whole frame."""

    def __init__(self, section: Section, places: Indices) -> None:
        steel, (y, z, area, residual) = section.steel, section.fibres.T
        self.section, self.places, self._is_biaxial = section, places, bool(y.any())
        self._layout = np.array([-y, z, area, residual / steel.f_y])
        self._fibres = Fibres(steel, np.repeat(self._layout[3], len(places)))
        shape = len(area), len(places)
        self._strain, self._stress, self._tangent = (
            own.reshape(shape) for own in (self._fibres.strain, self._fibres.stress, self._fibres.tangent)
        )
        self.commit = self._fibres.commit

    def respond(self, deformations: Array, forces: Array, stiffness: Array) -> None:
        steel = self.section.steel
        _strains(deformations, self.places, self._layout, steel.E / steel.f_y, self._strain)
        self._fibres.respond()
        _sums(
            self._stress,
            self._tangent,
            self._layout,
            self.places,
            steel.f_y,
            steel.E,
            self._is_biaxial,
            forces,
            stiffness,
        )

    def yielded(self) -> Array:
        """The share of each one's area that has ever yielded."""
        area = self._layout[2]
        return np.asarray(area @ self._fibres.have_yielded().reshape(self._strain.shape) / area.sum())


class Webs:
    """The webs of links of one section, which yield in shear by the steel's own law."""

    def __init__(self, section: Section, elements: Indices) -> None:
        self.elements, self._fibres = elements, Fibres(section.steel, np.zeros(len(elements)))
        self._strength, self._stiffness = section.A_v * section.steel.f_y / math.sqrt(3), section.A_v * section.steel.G
        self.commit, self.have_yielded = self._fibres.commit, self._fibres.have_yielded

    def respond(self, strains: Array, shear: Array) -> None:
        """`shear` gets each one's force and stiffness."""
        self._fibres.strain[:] = strains[self.elements] * (self._stiffness / self._strength)
        self._fibres.respond()
        shear[self.elements, 0] = self._strength * self._fibres.stress
        shear[self.elements, 1] = self._stiffness * self._fibres.tangent


@kernel("f2 i1 f2 f f2")
def _strains(deformations: Array, places: Indices, layout: Array, per_yield: float, strain: Array) -> None:
    own = np.empty((3, len(places)))
    for p in range(len(places)):
        for c in range(3):
            own[c, p] = per_yield * deformations[places[p], c]
    for f in range(layout.shape[1]):
        y, z, initial = layout[0, f], layout[1, f], layout[3, f]
        for p in range(len(places)):
            strain[f, p] = initial + own[0, p] + z * own[1, p] + y * own[2, p]


@kernel("f2 f2 f2 i1 f f b f2 f3")
def _sums(
    stress: Array,
    tangent: Array,
    layout: Array,
    places: Indices,
    f_y: float,
    E: float,
    is_biaxial: bool,
    forces: Array,
    stiffness: Array,
) -> None:
    count = len(places)
    s, k = np.zeros((3, count)), np.zeros((6, count))
    for f in range(layout.shape[1]):
        y, z, area = layout[0, f], layout[1, f], layout[2, f]
        for row, weight in ((0, area), (1, area * z), (2, area * y)):
            for p in range(count if is_biaxial or row < 2 else 0):
                s[row, p] += weight * stress[f, p]
        for row, weight in ((0, 1.0), (1, z), (2, z * z), (3, y), (4, y * z), (5, y * y)):
            for p in range(count if is_biaxial or row < 3 else 0):
                k[row, p] += weight * area * tangent[f, p]
    for p in range(count):
        for i in range(3):
            forces[places[p], i] = f_y * s[i, p]
            for j in range(i + 1):
                stiffness[places[p], i, j] = stiffness[places[p], j, i] = E * k[i * (i + 1) // 2 + j, p]
