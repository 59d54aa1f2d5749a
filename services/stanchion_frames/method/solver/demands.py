"""Turns the solver's states into the demands of the member checks, for many states at once."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from stanchion.results import Array
from stanchion.working import UNRECORDED
from stanchion_frames.method.frame.arrays import Indices
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.members import buckling, classes, ductility, findings, first_yield, shear
from stanchion_frames.method.members.findings import NOT_APPLICABLE, Findings
from stanchion_frames.method.members.properties import properties_of
from stanchion_frames.method.members.restraints import unrestrained_members
from stanchion_frames.method.solver.diagrams import Diagrams
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.stations import Stations, Sums
from stanchion_frames.method.solver.twist import runs_of

Row = TypeVar("Row", bound=tuple[Any, ...])

Outcome = tuple[str, Indices, Array, Sequence[Array]]
"""A check's name, the member of each of its cases in rising order, and the cases' usages and demands by state."""


class States(NamedTuple):
    """Arrays by state and element, along and about the element's own axes.

    `forces` and `strains` are those of the five sections. `shears` has V_z and V_y at both ends.
    """

    forces: Array
    strains: Array
    shears: Array
    torques: Array
    link_rotations: Array


class Demands:
    """The member checks of one frame. `mesh` may have any imperfection, since only its numbering is used."""

    def __init__(self, layout: Layout, mesh: Mesh, gamma_M: float) -> None:
        self._layout = layout
        self._mesh = mesh
        model = layout.model
        members = model.members
        sections = {member.section for member in members if not member.section.is_elastic}
        self._properties = {section: properties_of(section, gamma_M, UNRECORDED) for section in sections}
        self._is_steel = np.array([not member.section.is_elastic for member in members])
        self._bent = np.flatnonzero(self._is_steel & [not member.is_tension_only for member in members])
        self._is_rolled = np.array([not model.is_spatial and member.roll != 0 for member in members])[mesh.owners]
        self._prepare_ductility()
        if len(self._bent):
            self._prepare_sections()
        self._unrestrained = unrestrained_members(layout)
        if self._unrestrained:
            self._prepare_buckling()

    def findings(self, states: States) -> Findings:
        """Check every member in every state."""
        count = len(self._layout.model.members)
        every = np.arange(len(states.forces))
        usages = {}
        worst = {}
        for name, owners, usage, demand in self._outcomes(states):
            usage = np.where(np.isnan(usage), NOT_APPLICABLE, usage)
            members, starts = np.unique(owners, return_index=True)
            usages[name] = np.full((len(every), count), NOT_APPLICABLE)
            usages[name][:, members] = np.maximum.reduceat(usage, starts, axis=1)
            case = usage.argmax(axis=1)
            worst[name] = np.column_stack([usage[every, case], owners[case], *(own[every, case] for own in demand)])
        return Findings(usages, worst)

    def _outcomes(self, states: States) -> Iterator[Outcome]:
        section_class = np.ones((len(states.forces), len(self._layout.model.members)))
        if len(self._bent):
            forces = states.forces[:, self._elements]
            N = forces[..., 0]
            M_y, M_z = self._about_section_axes(np.abs(forces[..., 1]), np.abs(forces[..., 2]))
            stresses = first_yield.stress(self._of_elements, -N, M_y, M_z)
            demand = classes.Demand(*map(self._largest_of_members, (-N, M_y, M_z, stresses)))
            section_class[:, self._bent] = classes.usage(self._of_members, self._plates, demand)
            yield findings.CLASS, self._bent, section_class[:, self._bent], demand
            if self._may_be_slender.any():
                yield self._first_yield(N, M_y, M_z, section_class)
            yield self._shear(states, N, M_y, M_z)
        if self._unrestrained:
            yield self._buckling(states, section_class)
        if self._is_steel.any():
            yield self._ductility(states, section_class)

    def _prepare_sections(self) -> None:
        model = self._layout.model
        mesh = self._mesh
        members = [model.members[index] for index in self._bent.tolist()]
        self._elements = np.flatnonzero(np.isin(mesh.owners, self._bent))
        self._owners = mesh.owners[self._elements]
        self._starts = 5 * np.searchsorted(self._owners, self._bent)
        places = np.searchsorted(self._bent, self._owners)[:, None]
        self._of_members = _stacked([self._properties[member.section] for member in members])
        self._of_elements = _taken(self._of_members, places)
        plates = {section: classes.constants(section, own) for section, own in self._properties.items()}
        self._plates = _stacked([plates[member.section] for member in members])
        kinds = {(member.section, member.is_link): member for member in members}
        areas = {kind: shear.constants(member, self._properties[member.section]) for kind, member in kinds.items()}
        self._areas = _taken(_stacked([areas[member.section, member.is_link] for member in members]), places)
        squashed = classes.Demand(self._of_members.A * self._of_members.f_y, 0.0, 0.0, self._of_members.f_y)
        self._may_be_slender = (classes.usage(self._of_members, self._plates, squashed) >= 3)[places[:, 0]]
        if model.is_spatial:
            # A run has one torque. Its elements' own torques also hold parts of the moments, which cancel in the mean.
            runs = {index: run.members for run in runs_of(model) for index in run.members}
            rows = []
            for index in self._bent.tolist():
                own = np.concatenate([np.arange(*mesh.firsts[k : k + 2]) for k in runs.get(index, [index])])
                lengths = np.diff(mesh.extents[own])[:, 0] * model.lengths[mesh.owners[own]]
                rows.append((own, lengths / lengths.sum()))
            self._mean_torques = Sums(rows, len(mesh.owners))
        self._places = places[:, 0]

    def _about_section_axes(self, first: Array, second: Array) -> tuple[Array, Array]:
        """In a plane frame, the element's y is the z of a rolled section."""
        is_rolled = self._is_rolled[self._elements, None]
        if not is_rolled.any():
            return first, second
        return np.where(is_rolled, second, first), np.where(is_rolled, first, second)

    def _largest_of_members(self, values: Array) -> Array:
        return np.asarray(np.maximum(np.maximum.reduceat(values.reshape(len(values), -1), self._starts, axis=1), 0))

    def _first_yield(self, N: Array, M_y: Array, M_z: Array, section_class: Array) -> Outcome:
        kept = self._may_be_slender
        owners = self._owners[kept]
        forces = np.abs(N[:, kept]), M_y[:, kept], M_z[:, kept]
        demand = first_yield.Demand(*forces, np.broadcast_to(section_class[:, owners, None], forces[0].shape))
        usage = first_yield.usage(_taken(self._of_elements, kept), demand)
        return findings.FIRST_YIELD, np.repeat(owners, 5), _flat(usage), list(map(_flat, demand))

    def _shear(self, states: States, N: Array, M_y: Array, M_z: Array) -> Outcome:
        shears = np.abs(states.shears[:, self._elements])
        V_z, V_y = self._about_section_axes(shears[..., 0], shears[..., 1])
        T = np.zeros_like(V_z)
        if self._layout.model.is_spatial:
            T += np.abs(self._mean_torques(states.torques))[:, self._places, None]
        demand = shear.Demand(np.abs(N[..., ::4]), M_y[..., ::4].copy(), M_z[..., ::4].copy(), V_z, V_y, T)
        usage = shear.usage(self._of_elements, self._areas, demand)
        return findings.SHEAR, np.repeat(self._owners, 2), _flat(usage), list(map(_flat, demand))

    def _prepare_buckling(self) -> None:
        model = self._layout.model
        members = {index: model.members[index] for index in self._unrestrained}
        own = {index: self._properties[member.section] for index, member in members.items()}
        self._of_unrestrained = _stacked(list(own.values()))
        self._lengths = _stacked(
            [buckling.constants(members[k], span, model.is_spatial, own[k]) for k, span in self._unrestrained.items()]
        )
        self._diagrams = Diagrams(self._unrestrained, self._layout, self._mesh)

    def _buckling(self, states: States, section_class: Array) -> Outcome:
        owners = np.array(list(self._unrestrained))
        M, *of_spans = self._diagrams.read(states.forces)
        demand = buckling.Demand(M, section_class[:, owners], *of_spans)
        return findings.BUCKLING, owners, buckling.usage(self._of_unrestrained, self._lengths, demand), demand

    def _prepare_ductility(self) -> None:
        layout = self._layout
        model = layout.model
        mesh = self._mesh
        self._bar_of = np.zeros(len(model.members), np.int64)
        means = []
        halves = []
        for place, bar in enumerate(layout.bars):
            self._bar_of[list(bar.members)] = place
            stations = Stations.of(bar, layout, mesh)
            means.append((stations.places, stations.weights))
            # A hinge lies within the first, the middle or the last half of its bar.
            for middle in (0.25, 0.5, 0.75):
                is_within = np.abs(stations.shares - middle) <= 0.25 + 1e-9
                halves.append((stations.places, 6 * stations.weights * is_within))
        self._means = Sums(means, 5 * len(mesh.owners))
        self._halves = Sums(halves, 5 * len(mesh.owners))
        per_moment = np.zeros((len(mesh.kinds), 2, 2))
        for kind, section in zip(per_moment, mesh.kinds, strict=True):
            for axis in range(1 + model.is_spatial):
                EI = section.steel.E * section.moment("yz"[axis], 2)
                kind[:, axis] = np.array([EI, 1]) / (section.steel.f_y * section.moment("yz"[axis], 1))
        self._per_curvature, self._per_moment = per_moment[mesh.kind_of, :, None].transpose(1, 0, 2, 3)

    def _ductility(self, states: States, section_class: Array) -> Outcome:
        owners = np.flatnonzero(self._is_steel)
        bars = self._bar_of[owners]
        is_class_2 = section_class[:, owners] == 2
        rotation = np.zeros(is_class_2.shape)
        if is_class_2.any():
            plastic = states.strains[..., 1:] * self._per_curvature - states.forces[..., 1:] * self._per_moment
            halves = self._halves(np.hypot(plastic[..., 0], plastic[..., 1]))
            rotation = is_class_2 * halves.reshape(len(halves), -1, 3).max(axis=2)[:, bars]
        elongation = np.maximum(self._means(states.strains[..., 0]), 0)[:, bars]
        link_rotation = np.maximum.reduceat(np.abs(states.link_rotations), self._mesh.firsts[:-1], axis=1)[:, owners]
        demand = ductility.Demand(rotation, elongation, link_rotation)
        return findings.DUCTILITY, owners, ductility.usage(demand), demand


def _stacked(rows: Sequence[Row]) -> Row:
    """One named tuple of arrays from many of numbers."""
    return type(rows[0])(*np.array(rows, float).T)


def _taken(columns: Row, places: Any) -> Row:
    return type(columns)(*(column[places] for column in columns))


def _flat(values: Array) -> Array:
    return values.reshape(len(values), -1)
