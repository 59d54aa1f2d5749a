"""Tension-only members: straight bars that go slack instead of carrying compression."""

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Indices
from stanchion_frames.method.frame.sections import Section

_SLACK_STIFFNESS = 1e-7
"""A slack bar keeps this share of its stiffness, so that its equations can be solved."""

_RIGID_M2 = 1.0
"""The bar does not bend: its EI is its EA times this."""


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
        """The strain by which each one must lengthen before it carries a force."""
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
        """The share of each one's area that has ever yielded."""
        return np.asarray(self._plastic > 0, float)

    def drag(self, share: float, nudge: float = 0.0) -> None:
        """Have each one also resist any change from its present strain, with this share of its elastic stiffness.

        `nudge` disturbs each member by up to this share of its slack, so that a symmetric frame leaves its middle.
        """
        uneven = np.sin((self.places // 5) ** 2 + 1.0)
        self._drag = share
        self._anchor = self._strain + nudge * uneven * self.slack

    def tighten(self) -> None:
        """Take up all slack, without any prestress."""
        self._taken_up = self._taken_up + self.slack * (1 - 1e-6)
