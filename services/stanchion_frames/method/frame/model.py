"""A frame as the analyses take it, in kN, m and t. z is up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Flags, Indices
from stanchion_frames.method.frame.sections import Section

G = 9.80665
FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
IN_PLANE = (0, 2, 4)
NODAL = ("F_x_kN", "F_y_kN", "F_z_kN", "M_x_kNm", "M_y_kNm", "M_z_kNm")
SPREAD = ("q_x_kN_m", "q_y_kN_m", "q_z_kN_m")

USUAL_BOW = 0.001
USUAL_SWAY = 0.005

SAME_M = 1e-6
"""Coordinates that are nearer than this are equal."""


@dataclass(frozen=True)
class Member:
    """`ends` index the nodes. `bows` are the ratios along its unrolled y and z, and `roll` is in radians.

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


@dataclass(frozen=True)
class Loads:
    """Six components at each node, and three for each metre of each member, along the global axes."""

    nodal: Array
    spread: Array

    def __add__(self, other: "Loads") -> "Loads":
        return Loads(self.nodal + other.nodal, self.spread + other.spread)

    def __mul__(self, factor: float) -> "Loads":
        return Loads(factor * self.nodal, factor * self.spread)

    def __bool__(self) -> bool:
        return bool(self.nodal.any() or self.spread.any())


@dataclass(frozen=True)
class Model:
    """`held` says which of each node's six freedoms a support holds. `masses` are by node."""

    ids: Sequence[str]
    points: Array
    is_spatial: bool
    held: Flags
    members: Sequence[Member]
    constant: Loads
    variable: Loads
    masses: Mapping[int, float]

    @property
    def freedoms(self) -> Sequence[int]:
        return range(6) if self.is_spatial else IN_PLANE

    @cached_property
    def ends(self) -> Indices:
        return np.array([member.ends for member in self.members])

    @cached_property
    def lengths(self) -> Array:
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
        """The same after the roll about x."""
        x, y, z = self.unrolled_axes.transpose(1, 0, 2)
        cos, sin = (np.round(turn([[member.roll] for member in self.members]), 15) for turn in (np.cos, np.sin))
        return np.stack([x, cos * y + sin * z, cos * z - sin * y], axis=1)

    @cached_property
    def hinges(self) -> list[int]:
        """The nodes where only pinned ends meet. They have no rotation."""
        rigid = {
            node for member in self.members for node, free in zip(member.ends, member.pinned, strict=True) if not free
        }
        return sorted(set(self.ends.ravel().tolist()) - rigid)

    @cached_property
    def fixed(self) -> Flags:
        """The freedoms that are no unknowns."""
        found = self.held.copy()
        found[self.hinges, 3:] = True
        return found

    @cached_property
    def centre(self) -> Array:
        """The centroid of the members' axes."""
        return np.asarray(self.lengths @ self.points[self.ends].mean(axis=1) / self.lengths.sum())

    @property
    def base(self) -> float:
        """The lowest support's z."""
        return float(self.points[self.held.any(axis=1), 2].min())

    @property
    def size(self) -> float:
        """The longest side of its bounding box."""
        return float(np.ptp(self.points, axis=0).max())

    def resultant(self, loads: Loads) -> Array:
        return np.asarray(loads.nodal[:, :3].sum(axis=0) + self.lengths @ loads.spread)
