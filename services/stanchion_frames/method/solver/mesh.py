"""Cuts the members into elements, shorter where hinges form, with their nodes on the bows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.bows import Bows
from stanchion_frames.method.frame.model import Flags, Indices, Loads, Member, Model
from stanchion_frames.method.frame.sections import Section
from stanchion_frames.method.solver.element import STATIONS
from stanchion_frames.method.solver.twist import flexibilities


class Sway(NamedTuple):
    """An initial sway. For each metre of height, the frame shifts by `lean` and turns by `twist` about `centre`."""

    lean: tuple[float, ...] = (0.0, 0.0)
    twist: float = 0.0
    centre: tuple[float, ...] = (0.0, 0.0)

    def slopes(self, points: Array) -> Array:
        """The shift of each point for a metre of its height."""
        slopes = np.zeros_like(points)
        slopes[:, :2] = self.lean + self.twist * (points[:, :2] - self.centre)[:, ::-1] * [-1, 1]
        return slopes


class Imperfection(NamedTuple):
    """The sway of a frame, and the sign of each of its bows."""

    sway: Sway
    signs: Array


@dataclass(frozen=True)
class Mesh:
    """The model's nodes come first. `axes` are each element's x, y and z, `bows` its sections' initial curvatures.

    `extents` are the places of each element's ends, as shares of its member. `waves` are the values of the member's
    two half sine waves at the element's sections.
    """

    model: Model
    points: Array
    nodes: Indices
    owners: Indices
    axes: Array
    bows: Array
    released: Flags
    twist_flexibility: Array
    sections: Sequence[Section]
    extents: Array
    waves: Array

    @cached_property
    def kinds(self) -> list[Section]:
        """The distinct sections."""
        return list(dict.fromkeys(self.sections))

    @cached_property
    def kind_of(self) -> Indices:
        """The place of each element's section in `kinds`."""
        places = {section: place for place, section in enumerate(self.kinds)}
        return np.array([places[section] for section in self.sections])

    @cached_property
    def firsts(self) -> Indices:
        """The first element of each member, and after them the number of elements."""
        return np.searchsorted(self.owners, np.arange(len(self.model.members) + 1))

    @cached_property
    def is_tie(self) -> Flags:
        """Which elements are tension-only."""
        return np.array([member.is_tension_only for member in self.model.members])[self.owners]

    def elements_of(self, members: Sequence[int]) -> Indices:
        """The elements of these members, in their order."""
        return np.concatenate([np.arange(self.firsts[index], self.firsts[index + 1]) for index in members])

    @property
    def chords(self) -> Array:
        """The vector from each element's start to its end, in m."""
        return self.points[self.nodes[:, 1]] - self.points[self.nodes[:, 0]]

    @property
    def lengths(self) -> Array:
        """The length of each element in m."""
        return np.asarray(np.linalg.norm(self.chords, axis=1))

    def carried(self, loads: Loads) -> Array:
        """The total load on each element in kN. A bow or a sway adds none."""
        shares = self.lengths / np.bincount(self.owners, self.lengths)[self.owners]
        return np.asarray((loads.distributed * self.model.lengths[:, None])[self.owners] * shares[:, None])

    def element_loads(self, loads: Loads) -> tuple[Array, Array]:
        """The forces at the nodes, and in each section of elements that are simply supported between them."""
        nodal = np.zeros((len(self.points), 6))
        carried = self.carried(loads)
        L = self.lengths[:, None]
        nodal[: len(loads.nodal)] = loads.nodal
        np.add.at(nodal[:, :3], self.nodes, carried[:, None] / 2)
        q_x, q_y, q_z = np.einsum("mij,mj->im", self.axes, carried / L * ~self.is_tie[:, None])[:, :, None]
        parabola = L**2 * STATIONS * (1 - STATIONS) / 2
        return nodal, np.stack([q_x * L * (0.5 - STATIONS), q_z * parabola, -q_y * parabola], axis=2)


def cuts_of(member: Member, is_loaded: bool) -> Sequence[float]:
    """The places of a member's inner nodes, as shares of its length."""
    if member.is_tension_only:
        return ()
    if is_loaded:
        return 0.06, 0.22, 0.38, 0.5, 0.62, 0.78, 0.94
    if all(member.pinned):
        return 0.38, 0.5, 0.62
    return 0.1, 0.5, 0.9


def _chains(model: Model, finer: int) -> tuple[Indices, Indices, Array, Flags]:
    """Each element's nodes, its member, the places of its ends in that member, and its pinned ends."""
    spread = np.hstack([model.constant.distributed, model.variable.distributed])
    rows = []
    following = len(model.points)
    for index, member in enumerate(model.members):
        coarse = [0, *cuts_of(member, bool(spread[index].any())), 1]
        parts = 1 if member.is_tension_only else finer
        count = (len(coarse) - 1) * parts
        edges = np.interp(np.arange(count + 1) / parts, range(len(coarse)), coarse)
        chain = [member.ends[0], *range(following, following + count - 1), member.ends[1]]
        following += count - 1
        for k in range(count):
            pinned = member.pinned[0] and k == 0, member.pinned[1] and k == count - 1
            rows.append((chain[k : k + 2], index, edges[k : k + 2], pinned))
    links, owner, span, pins = map(np.array, zip(*rows, strict=True))
    return links, owner, span, pins


def mesh_of(initial: Bows, imperfection: Imperfection, finer: int = 1) -> Mesh:
    """The mesh of the frame with these imperfections. `finer` cuts each element into so many."""
    model = initial.layout.model
    links, owner, span, pins = _chains(model, finer)
    amplitudes = initial.vectors(imperfection.signs)[owner]
    shares = initial.shares[owner]
    stations = span[:, :1] + STATIONS * np.diff(span)
    waves = np.sin(np.pi * (shares[:, :, :1] + stations[:, None] * np.diff(shares)))
    at_ends = np.sin(np.pi * shares)
    from_chord = waves[:, :, -1] - at_ends[:, :, 0] - span[:, 1:] * np.diff(at_ends)[:, :, 0]
    joints = model.points + initial.node_shifts(imperfection.signs)
    start, end = joints[model.ends[owner].T]
    points = np.empty((len(model.points) + len(links) - len(model.members), 3))
    points[links[:, 1]] = start + span[:, 1:] * (end - start) + np.einsum("ek,ekj->ej", from_chord, amplitudes)
    points[: len(model.points)] = joints
    points += (points[:, 2:] - model.base) * imperfection.sway.slopes(points)

    x = points[links[:, 1]] - points[links[:, 0]]
    x /= np.linalg.norm(x, axis=1, keepdims=True)
    z = np.cross(x, model.axes[owner, 1] if model.is_spatial else [0.0, 1, 0])
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    y = np.cross(z, x)
    curvature = np.einsum("eks,ek,ekj->esj", waves, (np.pi / initial.lengths[initial.index[owner]]) ** 2, amplitudes)
    bows = np.einsum("esj,eaj->esa", curvature, np.stack([0 * x, z, -y], axis=1)).copy()

    released = np.column_stack([np.zeros(len(pins), bool), pins, pins, np.zeros(len(pins), bool)])
    twist = flexibilities(model, owner, span) if model.is_spatial else np.zeros(len(owner))
    sections = _as_bent(model)
    axes = np.stack([x, y, z], axis=1)
    return Mesh(model, points, links, owner, axes, bows, released, twist, [sections[k] for k in owner], span, waves)


def _as_bent(model: Model) -> list[Section]:
    if model.is_spatial:
        return [member.section for member in model.members]
    kinds = [(member.section, member.roll != 0) for member in model.members]
    merged = {kind: kind[0].in_plane(kind[1]) for kind in dict.fromkeys(kinds)}
    return [merged[kind] for kind in kinds]
