"""A frame as the analyses take it, in kN, m and t. z is up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array
from stanchion_frames.method.frame.sections import Section

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

G = 9.80665
FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
IN_PLANE = (0, 2, 4)
NODAL = ("F_x_kN", "F_y_kN", "F_z_kN", "M_x_kNm", "M_y_kNm", "M_z_kNm")
DISTRIBUTED = ("q_x_kN_m", "q_y_kN_m", "q_z_kN_m")

USUAL_BOW = 0.001
USUAL_SWAY = 0.005
COLLAPSE_DRIFT = 0.2

SAME_M = 1e-6
"""Coordinates that are nearer than this are equal."""


@dataclass(frozen=True)
class Member:
    """A straight member. `bows` are the ratios along its unrolled y and z, and `roll` is in radians.

    The analysis chooses the sign of a bow that is not stated. `L_LT` is the length between lateral restraints, if the
    request gives one.
    """

    id: str
    ends: tuple[int, int]
    section: Section
    roll: float
    pinned: tuple[bool, bool]
    bows: tuple[float, float]
    is_link: bool
    are_bows_stated: tuple[bool, bool]
    is_tension_only: bool
    L_LT: float | None

    def other_end(self, node: int) -> int:
        """The end node that is not this `node`."""
        return self.ends[1] if node == self.ends[0] else self.ends[0]


@dataclass(frozen=True)
class Loads:
    """Six components at each node, and three for each metre of each member, along the global axes."""

    nodal: Array
    distributed: Array

    def __add__(self, other: "Loads") -> "Loads":
        return Loads(self.nodal + other.nodal, self.distributed + other.distributed)

    def __mul__(self, factor: float) -> "Loads":
        return Loads(factor * self.nodal, factor * self.distributed)

    def __bool__(self) -> bool:
        return bool(self.nodal.any() or self.distributed.any())


@dataclass(frozen=True)
class Model:
    """A frame. `restrained` marks the freedoms of each node that a support restrains. `masses` are by node."""

    ids: Sequence[str]
    points: Array
    is_spatial: bool
    restrained: Flags
    members: Sequence[Member]
    constant: Loads
    variable: Loads
    masses: Mapping[int, float]

    @property
    def freedoms(self) -> Sequence[int]:
        """The places in `FREEDOMS` of the freedoms that the analysis has."""
        return range(6) if self.is_spatial else IN_PLANE

    @property
    def horizontal(self) -> slice:
        """The places of the horizontal translations among a node's freedoms: ux, and in 3D also uy."""
        return slice(2 if self.is_spatial else 1)

    @property
    def loads(self) -> Loads:
        """The constant and the scaled loads together."""
        return self.constant + self.variable

    @cached_property
    def ends(self) -> Indices:
        """The start node and the end node of each member."""
        return np.array([member.ends for member in self.members])

    @cached_property
    def lengths(self) -> Array:
        """The length of each member in m."""
        return np.asarray(np.linalg.norm(self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]], axis=1))

    @cached_property
    def unrolled_axes(self) -> Array:
        """Each member's x, y and z as rows: z is up in its vertical plane, or +x if it is vertical."""
        x = (self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]]) / self.lengths[:, None]
        is_vertical = np.hypot(x[:, 0], x[:, 1]) * self.lengths < SAME_M
        z = np.where(is_vertical[:, None], [1.0, 0, 0], [0, 0, 1.0])
        z = z - (z * x).sum(axis=1, keepdims=True) * x
        z /= np.linalg.norm(z, axis=1, keepdims=True)
        return np.stack([x, np.cross(z, x), z], axis=1)

    @cached_property
    def axes(self) -> Array:
        """Each member's x, y and z as rows, after the roll about x."""
        x, y, z = self.unrolled_axes.transpose(1, 0, 2)
        rolls = [[member.roll] for member in self.members]
        cos = np.cos(rolls).round(15)
        sin = np.sin(rolls).round(15)
        return np.stack([x, cos * y + sin * z, cos * z - sin * y], axis=1)

    @cached_property
    def hinges(self) -> list[int]:
        """The nodes where only pinned ends meet. They have no rotation."""
        rigid = {member.ends[end] for member in self.members for end in (0, 1) if not member.pinned[end]}
        return sorted(set(self.ends.ravel().tolist()) - rigid)

    @cached_property
    def fixed(self) -> Flags:
        """The freedoms that are not unknowns: those of the supports, and the rotations of the hinges."""
        fixed = self.restrained.copy()
        fixed[self.hinges, 3:] = True
        return fixed

    @cached_property
    def centre(self) -> Array:
        """The centroid of the members' axes."""
        return np.asarray(self.lengths @ self.points[self.ends].mean(axis=1) / self.lengths.sum())

    @property
    def base(self) -> float:
        """The height z of the lowest support, in m."""
        return float(self.points[self.restrained.any(axis=1), 2].min())

    @property
    def size(self) -> float:
        """The longest side of the frame's bounding box, in m."""
        return float(np.ptp(self.points, axis=0).max())

    @property
    def load_direction(self) -> Array:
        """The unit vector of the net horizontal load, or +x if there is no such load."""
        net = self.resultant(self.loads) * [1, 1, 0]
        gross = np.abs(self.loads.nodal[:, :2]).sum() + (self.lengths @ np.abs(self.loads.distributed[:, :2])).sum()
        size = np.linalg.norm(net)
        return net / size if size > 1e-9 * gross else np.array([1.0, 0, 0])

    @cached_property
    def levels(self) -> "Levels":
        """The masses that are not grounded, by level."""
        moving = [node for node in self.masses if not self.is_grounded(node)]
        nodes = np.array(sorted(moving, key=lambda node: self.points[node, 2]))
        z = self.points[nodes, 2]
        is_new = np.diff(z, prepend=-np.inf) > SAME_M
        masses = np.array([self.masses[node] for node in nodes])
        return Levels(nodes, masses, np.cumsum(is_new) - 1, z[is_new], z[is_new] - self.base)

    def is_grounded(self, node: int) -> bool:
        """Whether the node is restrained horizontally at the base. A mass there moves with the ground."""
        return bool(self.points[node, 2] - self.base <= SAME_M and self.restrained[node, self.horizontal].all())

    def on_masses(self, forces: Array, heading: Array) -> Loads:
        """The loads that put these `forces` in kN on the masses of `levels`, along a horizontal unit vector."""
        nodal = np.zeros((len(self.points), 6))
        nodal[self.levels.nodes, :2] = np.outer(forces, heading)
        return Loads(nodal, np.zeros((len(self.members), 3)))

    def resultant(self, loads: Loads) -> Array:
        """The sum of the forces in kN, along the global axes."""
        return np.asarray(loads.nodal[:, :3].sum(axis=0) + self.lengths @ loads.distributed)


@dataclass(frozen=True)
class Levels:
    """The masses by level. `of_mass` is each mass's level, from the bottom. `heights` start at the base."""

    nodes: Indices
    masses: Array
    of_mass: Indices
    z: Array
    heights: Array

    @property
    def storey_heights(self) -> Array:
        """The height of each storey in m, from the bottom."""
        return np.diff(self.heights, prepend=0)

    @property
    def totals(self) -> Array:
        """The mass of each level in t."""
        return np.bincount(self.of_mass, self.masses).astype(float)

    @property
    def means(self) -> Array:
        """A row of weights for each level, which turns a value for each mass into the level's mean."""
        return np.asarray((self.of_mass == np.arange(len(self.z))[:, None]) * self.masses / self.totals[:, None])


def heading(angle_deg: float) -> Array:
    """The horizontal unit vector at this angle from x towards y."""
    return np.array([np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))]).round(15)
