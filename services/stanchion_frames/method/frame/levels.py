"""A frame's masses by level."""

from dataclasses import dataclass

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Indices
from stanchion_frames.method.frame.model import SAME_M, Model

COLLAPSE_DRIFT = 0.2


@dataclass(frozen=True)
class Levels:
    """`nodes` have the `masses`, and `of_mass` is each one's level, from the bottom. `heights` start at the base."""

    nodes: Indices
    masses: Array
    of_mass: Indices
    z: Array
    heights: Array

    @classmethod
    def of(cls, model: Model) -> "Levels":
        nodes = np.array(
            sorted(
                (node for node in model.masses if not is_grounded(model, node)), key=lambda node: model.points[node, 2]
            )
        )
        z = model.points[nodes, 2]
        is_new = np.diff(z, prepend=-np.inf) > SAME_M
        masses = np.array([model.masses[node] for node in nodes])
        return cls(nodes, masses, np.cumsum(is_new) - 1, z[is_new], z[is_new] - model.base)

    @property
    def totals(self) -> Array:
        return np.bincount(self.of_mass, self.masses).astype(float)

    @property
    def means(self) -> Array:
        """A row for each level, which weighs a value for each mass into the level's mean."""
        return np.asarray((self.of_mass == np.arange(len(self.z))[:, None]) * self.masses / self.totals[:, None])


def is_grounded(model: Model, node: int) -> bool:
    """A mass that is held at the base moves with the ground, and makes no level."""
    return bool(model.points[node, 2] - model.base <= SAME_M and model.held[node, : 1 + model.is_spatial].all())


def heading(angle_deg: float) -> Array:
    """The unit vector in x and y."""
    return np.array([np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))]).round(15)
