"""The forces and stiffness of fibre sections, of the webs of links, and of tension-only members, in kN and m.

A section's deformations are ε, κ_y and κ_z, and its forces N, M_y and M_z. A fibre's strain is ε + z κ_y − y κ_z.
"""

import math

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import Indices
from stanchion_frames.method.frame.sections import Section
from stanchion_frames.method.solver.compiled import kernel
from stanchion_frames.method.solver.steel import Fibres

_SLACK_STIFFNESS = 1e-7
"""A slack bar keeps this share of its stiffness, so that its equations can be solved."""

_RIGID_M2 = 1.0
"""A tension-only member does not bend: its EI is its EA times this area."""


class Sections:
    """Sections of one kind. `places` are their rows in the arrays of the whole frame."""

    def __init__(self, section: Section, places: Indices) -> None:
        steel = section.steel
        y, z, area, residual = section.fibres.T
        self.section = section
        self.places = places
        self._layout = np.array([-y, z, area, residual / steel.f_y])
        self._fibres = Fibres(steel, np.repeat(self._layout[3], len(places)))
        shape = len(area), len(places)
        self._strain = self._fibres.strain.reshape(shape)
        self._stress = self._fibres.stress.reshape(shape)
        self._tangent = self._fibres.tangent.reshape(shape)
        self.commit = self._fibres.commit

    def respond(self, deformations: Array, forces: Array, stiffness: Array) -> None:
        """Set the forces and the stiffness of these sections for their `deformations`."""
        steel = self.section.steel
        _strains(deformations, self.places, self._layout, steel.E / steel.f_y, self._strain)
        self._fibres.respond()
        _sums(self._stress, self._tangent, self._layout, self.places, steel.f_y, steel.E, forces, stiffness)

    def yielded(self) -> Array:
        """The share of each section's area that has ever yielded."""
        area = self._layout[2]
        return np.asarray(area @ self._fibres.have_yielded().reshape(self._strain.shape) / area.sum())


class Webs:
    """The webs of links of one section, which yield in shear by the steel's own law."""

    def __init__(self, section: Section, elements: Indices) -> None:
        self.elements = elements
        self._fibres = Fibres(section.steel, np.zeros(len(elements)))
        self._strength = section.A_v * section.steel.f_y / math.sqrt(3)
        self._stiffness = section.A_v * section.steel.G
        self.commit = self._fibres.commit
        self.have_yielded = self._fibres.have_yielded

    def respond(self, strains: Array, shear: Array) -> None:
        """Fill `shear` with each web's force and stiffness, for the elements' shear `strains`."""
        self._fibres.strain[:] = strains[self.elements] * (self._stiffness / self._strength)
        self._fibres.respond()
        shear[self.elements, 0] = self._strength * self._fibres.stress
        shear[self.elements, 1] = self._stiffness * self._fibres.tangent


@kernel("f2 i1 f2 f f2")
def _strains(deformations: Array, places: Indices, layout: Array, per_yield: float, strain: Array) -> None:
    scaled = np.empty((3, len(places)))
    for p in range(len(places)):
        for c in range(3):
            scaled[c, p] = per_yield * deformations[places[p], c]
    for f in range(layout.shape[1]):
        y = layout[0, f]
        z = layout[1, f]
        initial = layout[3, f]
        for p in range(len(places)):
            strain[f, p] = initial + scaled[0, p] + z * scaled[1, p] + y * scaled[2, p]


@kernel("f2 f2 f2 i1 f f f2 f3")
def _sums(
    stress: Array, tangent: Array, layout: Array, places: Indices, f_y: float, E: float, forces: Array, stiffness: Array
) -> None:
    count = len(places)
    is_biaxial = layout[0].any()
    s = np.zeros((3, count))
    k = np.zeros((6, count))
    for f in range(layout.shape[1]):
        y = layout[0, f]
        z = layout[1, f]
        area = layout[2, f]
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


class Ties:
    """The sections of tension-only members of one kind. `places` are their rows in the arrays of the whole frame.

    In tension the steel is bilinear. What it stretches plastically is slack when the member shortens again.
    """

    def __init__(self, section: Section, places: Indices) -> None:
        self.section = section
        self.places = places
        self._strain = np.zeros(len(places))
        self._taken_up = np.zeros(len(places))
        self._plastic = np.zeros(len(places))
        self._trial_plastic = self._plastic
        self._drag = 0.0
        self._anchor = self._strain

    @property
    def slack(self) -> Array:
        """The strain by which each section must lengthen before it carries a force."""
        return np.asarray(np.maximum(self._plastic - self._taken_up - self._strain, 0))

    def respond(self, deformations: Array, forces: Array, stiffness: Array) -> None:
        """Set the forces and the stiffness of these sections for their `deformations`."""
        steel = self.section.steel
        EA = steel.E * self.section.area
        self._strain = deformations[self.places, 0]
        stretch = self._strain + self._taken_up
        elastic = stretch - self._plastic
        yielding = (1 - steel.b) * steel.f_y / steel.E + steel.b * stretch
        is_slack = elastic < 0
        is_yielding = ~is_slack & (elastic > yielding)
        stress = np.where(is_slack, _SLACK_STIFFNESS * elastic, np.minimum(elastic, yielding))
        tangent = np.where(is_slack, _SLACK_STIFFNESS, np.where(is_yielding, steel.b, 1.0))
        self._trial_plastic = np.where(is_yielding, stretch - yielding, self._plastic)
        forces[self.places, 0] = EA * (stress + self._drag * (self._strain - self._anchor))
        forces[self.places, 1:] = EA * _RIGID_M2 * deformations[self.places, 1:]
        stiffness[self.places] = EA * _RIGID_M2 * np.eye(3)
        stiffness[self.places, 0, 0] = EA * (tangent + self._drag)

    def commit(self) -> None:
        """Keep the plastic strain of the present state."""
        self._plastic = self._trial_plastic

    def yielded(self) -> Array:
        """The share of each section's area that has ever yielded."""
        return np.asarray(self._plastic > 0, float)

    def drag(self, share: float, nudge: float = 0.0) -> None:
        """Make each section also resist any change from its present strain, with this share of its stiffness.

        `nudge` disturbs each member by up to this share of its slack, so that a symmetric frame leaves its middle.
        """
        uneven = np.sin((self.places // 5) ** 2 + 1.0)
        self._drag = share
        self._anchor = self._strain + nudge * uneven * self.slack

    def tighten(self) -> None:
        """Take up all slack, without any prestress."""
        self._taken_up = self._taken_up + self.slack * (1 - 1e-6)
