"""Turns the solver's states into the demands of the member checks, for many states at once.

A section's place in a flat array is 5 times its element's index, plus its index within the element.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import sparse

from stanchion.arithmetic import Value
from stanchion.formulas import evaluate
from stanchion.results import Array
from stanchion.working import Working, unrecorded
from stanchion_frames.method.frame.layout import Layout, Span
from stanchion_frames.method.frame.model import Flags, Indices
from stanchion_frames.method.members import buckling, classes, ductility, findings, first_yield, shear
from stanchion_frames.method.members.findings import NOT_APPLICABLE, Findings
from stanchion_frames.method.members.properties import Constants, record_properties
from stanchion_frames.method.members.restraints import Unrestrained, unrestrained_members
from stanchion_frames.method.solver import element
from stanchion_frames.method.solver.element import STATIONS, WEIGHTS
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.structure import Structure
from stanchion_frames.method.solver.twist import runs_of

_ELEMENTS_A_BLOCK = 8000
"""A block has so many states of single elements, so that its arrays stay in the processor's cache."""


class States(NamedTuple):
    """Arrays by state and element, in kN and m, along and about the element's own axes.

    `forces` and `strains` are those of the five sections. `shears` has V_z and V_y at both ends.
    """

    forces: Array
    strains: Array
    shears: Array
    torques: Array
    link_rotations: Array


class _Check(Protocol):
    DEMAND: dict[str, tuple[str, str]]

    def usage(self, working: Working[Value], constants: Constants, /) -> Value: ...


class _Cases(NamedTuple):
    """The usages and demands of one check, by state and case. `owners` has each case's member, in rising order."""

    owners: Indices
    usage: Array
    demand: list[Array]


class Demands:
    """The member checks of one frame. `mesh` may have any imperfection, because only its numbering is used."""

    def __init__(self, layout: Layout, mesh: Mesh, gamma_M: float) -> None:
        self._layout = layout
        self._model = model = layout.model
        self._mesh = mesh
        self._properties = {member.section: unrecorded() for member in model.members if not member.section.is_elastic}
        for section, working in self._properties.items():
            record_properties(section, gamma_M, working)
        self._is_steel = np.array([not member.section.is_elastic for member in model.members])
        self._bent = np.flatnonzero(self._is_steel & [not member.is_tension_only for member in model.members])
        self._prepare_ductility()
        if len(self._bent):
            self._prepare_sections()
        self._unrestrained = unrestrained_members(layout)
        if self._unrestrained:
            self._prepare_buckling()

    def findings(self, states: States) -> Findings:
        """Check every member in every state."""
        rows = np.arange(len(states.forces))
        usages = {}
        worst = {}
        for name, (owners, usage, demand) in self._cases(states).items():
            usage = np.where(np.isnan(usage), NOT_APPLICABLE, usage)
            members, starts = np.unique(owners, return_index=True)
            usages[name] = np.full((len(rows), len(self._model.members)), NOT_APPLICABLE)
            usages[name][:, members] = np.maximum.reduceat(usage, starts, axis=1)
            case = usage.argmax(axis=1)
            worst[name] = np.column_stack([usage[rows, case], owners[case], *(values[rows, case] for values in demand)])
        return Findings(usages, worst)

    def _cases(self, states: States) -> dict[str, _Cases]:
        cases = {}
        section_class = np.ones((len(states.forces), len(self._model.members)))
        if len(self._bent):
            forces = states.forces[:, self._elements]
            N = forces[..., 0]
            M_y, M_z = self._about_section_axes(np.abs(forces[..., 1]), np.abs(forces[..., 2]))
            stresses = evaluate(first_yield.STRESS, N_Ed=-N, M_y_Ed=M_y, M_z_Ed=M_z, **self._moduli)
            demand = [self._largest_of_members(np.asarray(values)) for values in (-N, M_y, M_z, stresses)]
            cases[findings.CLASS] = _evaluate(classes, self._bent, self._plates, demand)
            section_class[:, self._bent] = cases[findings.CLASS].usage
            if self._may_be_slender.any():
                cases[findings.FIRST_YIELD] = self._first_yield(N, M_y, M_z, section_class)
            cases[findings.SHEAR] = self._shear(states, N, M_y, M_z)
        if self._unrestrained:
            owners = np.array(list(self._unrestrained))
            M, *of_spans = self._diagrams.read(states.forces)
            cases[findings.BUCKLING] = _evaluate(
                buckling, owners, self._lengths, [M, section_class[:, owners], *of_spans]
            )
        if self._is_steel.any():
            cases[findings.DUCTILITY] = self._ductility(states, section_class)
        return cases

    def _prepare_sections(self) -> None:
        model = self._model
        mesh = self._mesh
        members = [model.members[index] for index in self._bent.tolist()]
        self._elements = np.flatnonzero(np.isin(mesh.owners, self._bent))
        self._owners = mesh.owners[self._elements]
        self._starts = 5 * np.searchsorted(self._owners, self._bent)
        self._places = places = np.searchsorted(self._bent, self._owners)
        self._is_rolled = np.array([not model.is_spatial and member.roll != 0 for member in members])[places, None]
        plates = {section: classes.constants(section, working) for section, working in self._properties.items()}
        self._plates = _stack([plates[member.section] for member in members])
        moduli = _stack([first_yield.constants(self._properties[member.section]) for member in members])
        self._moduli = _take(moduli, places[:, None])
        kinds = {(member.section, member.is_link): member for member in members}
        areas = {kind: shear.constants(member, self._properties[member.section]) for kind, member in kinds.items()}
        self._areas = _take(_stack([areas[member.section, member.is_link] for member in members]), places[:, None])
        squashed = unrecorded(N_Ed=math.inf, M_y_Ed=0.0, M_z_Ed=0.0, sigma_c=math.inf, **self._plates)
        self._may_be_slender = np.asarray(classes.usage(squashed, self._plates))[self._places] >= 3
        if model.is_spatial:
            # A run has one torque. Its elements' torques also include parts of the moments, which cancel in the mean.
            runs = {index: run.members for run in runs_of(model) for index in run.members}
            rows = []
            for index in self._bent.tolist():
                elements = mesh.elements_of(runs.get(index, [index]))
                lengths = np.diff(mesh.extents[elements])[:, 0] * model.lengths[mesh.owners[elements]]
                rows.append((elements, lengths / lengths.sum()))
            self._mean_torques = Sums(rows, len(mesh.owners))

    def _about_section_axes(self, first: Array, second: Array) -> tuple[Array, Array]:
        """In a plane frame, the element's y is the z of a rolled section."""
        if not self._is_rolled.any():
            return first, second
        return np.where(self._is_rolled, second, first), np.where(self._is_rolled, first, second)

    def _largest_of_members(self, values: Array) -> Array:
        return np.asarray(np.maximum(np.maximum.reduceat(values.reshape(len(values), -1), self._starts, axis=1), 0))

    def _first_yield(self, N: Array, M_y: Array, M_z: Array, section_class: Array) -> _Cases:
        kept = self._may_be_slender
        owners = self._owners[kept]
        demand = [np.abs(N[:, kept]), M_y[:, kept], M_z[:, kept], np.repeat(section_class[:, owners, None], 5, axis=2)]
        return _evaluate(first_yield, np.repeat(owners, 5), _take(self._moduli, kept), demand)

    def _shear(self, states: States, N: Array, M_y: Array, M_z: Array) -> _Cases:
        """The shear is checked at both ends of each element."""
        shears = np.abs(states.shears[:, self._elements])
        V_z, V_y = self._about_section_axes(shears[..., 0], shears[..., 1])
        T = np.zeros_like(V_z)
        if self._model.is_spatial:
            T += np.abs(self._mean_torques(states.torques))[:, self._places, None]
        demand = [np.abs(N[..., ::4]), M_y[..., ::4].copy(), M_z[..., ::4].copy(), V_z, V_y, T]
        return _evaluate(shear, np.repeat(self._owners, 2), self._areas, demand)

    def _prepare_buckling(self) -> None:
        rows = []
        for index, span in self._unrestrained.items():
            member = self._model.members[index]
            rows.append(buckling.constants(member, span, self._model.is_spatial, self._properties[member.section]))
        self._lengths = _stack(rows)
        self._diagrams = Diagrams(self._unrestrained, self._layout, self._mesh)

    def _prepare_ductility(self) -> None:
        mesh = self._mesh
        self._bar_of = np.zeros(len(self._model.members), np.int64)
        means = []
        halves = []
        for place, bar in enumerate(self._layout.bars):
            self._bar_of[list(bar.members)] = place
            stations = Stations.of(bar, self._layout, mesh)
            means.append((stations.places, stations.weights))
            # A hinge lies within the first, the middle or the last half of its bar.
            for middle in (0.25, 0.5, 0.75):
                is_within = np.abs(stations.shares - middle) <= 0.25 + 1e-9
                halves.append((stations.places, 6 * stations.weights * is_within))
        self._means = Sums(means, 5 * len(mesh.owners))
        self._halves = Sums(halves, 5 * len(mesh.owners))
        per_moment = np.zeros((len(mesh.kinds), 2, 2))
        for kind, section in zip(per_moment, mesh.kinds, strict=True):
            for axis, x in enumerate("yz" if self._model.is_spatial else "y"):
                EI = section.steel.E * section.second_moment(x)
                kind[:, axis] = np.array([EI, 1]) / (section.steel.f_y * section.plastic_modulus(x))
        self._per_curvature, self._per_moment = per_moment[mesh.kind_of, :, None].transpose(1, 0, 2, 3)

    def _ductility(self, states: States, section_class: Array) -> _Cases:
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
        return _evaluate(ductility, owners, {}, [rotation, elongation, link_rotation])


class Recorder:
    """Collects the states of a run, and checks the members in blocks of states.

    If it `keeps_states`, its findings have a row for each state. Otherwise only their envelope is of use.
    """

    def __init__(self, structure: Structure, demands: Demands, keeps_states: bool = False) -> None:
        self._structure = structure
        self._demands = demands
        self._keeps_states = keeps_states
        self._size = max(1, _ELEMENTS_A_BLOCK // len(structure.q))
        self._findings = list[Findings]()
        self._count = 0
        self._forces, self._strains = np.empty((2, self._size, *structure.e.shape))
        self._q = np.zeros((self._size, len(structure.q), 6))
        self._gamma = np.empty((self._size, len(structure.q)))
        self._load_moments = np.empty((self._size, len(structure.q), 2))

    def note(self) -> None:
        """Add the present state."""
        structure = self._structure
        constant, scaled = structure.section_loads[:, :, 2, 1:]
        self._forces[self._count] = structure.section_forces
        self._strains[self._count] = structure.e
        self._q[self._count, :, : structure.q.shape[1]] = structure.q
        self._gamma[self._count] = structure.gamma
        self._load_moments[self._count] = constant + structure.factor * scaled
        self._count += 1
        if self._count == self._size:
            self._check()

    def findings(self) -> Findings:
        """The findings of all the states so far."""
        if self._count:
            self._check()
        return Findings.joined(self._findings)

    def _check(self) -> None:
        count = self._count
        lengths = self._structure.properties[:, element.LENGTH, None]
        q = self._q[:count]
        # The shear is the slope of the moment: that of the end moments, and that of the load's parabola.
        from_ends = (q[:, :, 1:5:2] + q[:, :, 2:5:2]) / lengths
        from_loads = 4 * self._load_moments[:count] / lengths
        shears = np.stack([from_ends + from_loads, from_ends - from_loads], axis=2)
        states = States(self._forces[:count], self._strains[:count], shears, q[:, :, 5], self._gamma[:count])
        self._findings.append(self._demands.findings(states))
        if not self._keeps_states and len(self._findings) > 16:
            self._findings = [Findings.joined(self._findings).envelope()]
        self._count = 0


def _evaluate(check: _Check, owners: Indices, constants: Constants, demand: list[Array]) -> _Cases:
    """Compute the `usage` of a check's module. The arrays of `demand` are in the order of its `DEMAND`."""
    working = unrecorded(**constants, **dict(zip(check.DEMAND, demand, strict=True)))
    usage = np.broadcast_to(check.usage(working, constants), demand[0].shape)
    shape = len(usage), len(owners)
    return _Cases(owners, usage.reshape(shape), [values.reshape(shape) for values in demand])


def _stack(rows: Sequence[Constants]) -> Constants:
    return {symbol: np.array([row[symbol] for row in rows], float) for symbol in rows[0]}


def _take(constants: Constants, places: Indices | Flags) -> Constants:
    return {symbol: np.asarray(values)[places] for symbol, values in constants.items()}


class Stations(NamedTuple):
    """The sections of a span, in order along it.

    `shares` are their places as shares of the span, and `weights` the shares that they stand for. `pieces` are the
    places of their members in the span, and `senses` are −1 where a member runs against the span.
    """

    places: Indices
    shares: Array
    weights: Array
    pieces: Indices
    senses: Array

    @classmethod
    def of(cls, span: Span, layout: Layout, mesh: Mesh) -> "Stations":
        """Find the sections of a span in a mesh."""
        elements = mesh.elements_of(span.members)
        pieces = np.repeat(np.arange(len(span.members)), np.diff(mesh.firsts)[list(span.members)])
        ends = layout.shares(span)[pieces]
        extents = ends[:, :1] + mesh.extents[elements] * np.diff(ends)
        lengths = np.diff(extents)
        shares = extents[:, :1] + STATIONS * lengths
        places = 5 * elements[:, None] + np.arange(5)
        columns = places, shares, WEIGHTS * np.abs(lengths), pieces[:, None], np.sign(lengths)
        # Two sections lie at each node. The one whose element comes first along the span stays first.
        order = np.argsort((shares + 1e-9 * extents.mean(axis=1, keepdims=True)).ravel())
        return cls(*(np.broadcast_to(column, shares.shape).ravel()[order] for column in columns))

    def at(self, share: float) -> Array:
        """The weights that interpolate the sections' values at this share of the span."""
        after = int(np.searchsorted(self.shares, share).clip(1, len(self.shares) - 1))
        part = (share - self.shares[after - 1]) / max(self.shares[after] - self.shares[after - 1], 1e-12)
        weights = np.zeros(len(self.shares))
        weights[after - 1] = 1 - part
        weights[after] = part
        return weights


class Sums:
    """Weighted sums. Each of the `rows` has the places of its terms among `size` values, and their weights."""

    def __init__(self, rows: Sequence[tuple[Indices, Array]], size: int) -> None:
        starts = np.cumsum([0, *(len(places) for places, _ in rows)])
        places, weights = map(np.concatenate, zip(*rows, strict=True))
        self._matrix: Any = sparse.csr_array((weights, places, starts), (len(rows), size))

    def __call__(self, values: Array) -> Array:
        """The sums for each state. `values` has a row for each state."""
        return np.asarray((self._matrix @ values.reshape(len(values), -1).T).T)


class Diagrams:
    """The moment diagrams of the spans that can buckle sideways."""

    def __init__(self, unrestrained: dict[int, Unrestrained], layout: Layout, mesh: Mesh) -> None:
        spans = list({id(span): span for span in unrestrained.values()}.values())
        places = {id(span): place for place, span in enumerate(spans)}
        self._span_of = np.array([places[id(span)] for span in unrestrained.values()])
        listed = [Stations.of(span.span, layout, mesh) for span in spans]
        counts = [len(stations.places) for stations in listed]
        self._starts = np.cumsum([0, *counts[:-1]])
        self._places = np.concatenate([stations.places for stations in listed])
        self._shares = np.concatenate([stations.shares for stations in listed])
        self._firsts = np.repeat(self._starts, counts)
        self._lasts = self._firsts + np.repeat(counts, counts) - 1
        sideways = np.concatenate(
            [span.sideways[at.pieces] * at.senses[:, None] for span, at in zip(spans, listed, strict=True)]
        )
        model = layout.model
        owners = mesh.owners[self._places // 5]
        axes = model.axes[owners, 1:] if model.is_spatial else np.array([[[0, 1, 0], [0, 0, 0]]])
        self._parts = (axes * sideways[:, None]).sum(axis=2)
        quarters = [
            (start + np.arange(len(stations.places)), stations.at(share))
            for start, stations in zip(self._starts, listed, strict=True)
            for share in (0.25, 0.5, 0.75)
        ]
        self._quarters = Sums(quarters, len(self._places))
        of_members = [
            self._starts[span] + np.flatnonzero(owners[self._starts[span] :][: counts[span]] == index)
            for index, span in zip(unrestrained, self._span_of, strict=True)
        ]
        self._of_members = np.concatenate(of_members)
        self._member_starts = np.cumsum([0, *map(len, of_members[:-1])])

    def read(self, forces: Array) -> list[Array]:
        """For each member, its own largest moment, and then its span's values in the order of `buckling.DEMAND`."""
        N, M_y, M_z = forces.reshape(len(forces), -1, 3)[:, self._places].transpose(2, 0, 1)
        M = M_y * self._parts[:, 0] + M_z * self._parts[:, 1]
        M_other = M_z * self._parts[:, 0] - M_y * self._parts[:, 1]
        from_ends = M[:, self._firsts] * (1 - self._shares) + M[:, self._lasts] * self._shares
        values = np.maximum(-N, 0), np.abs(M_other), np.abs(M), np.abs(M - from_ends)
        N, M_other, M_max, M_0 = (np.maximum.reduceat(column, self._starts, axis=1) for column in values)
        quarters = np.abs(self._quarters(M)).reshape(len(M), -1, 3).transpose(2, 0, 1)
        largest = np.maximum.reduceat(np.abs(M[:, self._of_members]), self._member_starts, axis=1)
        return [largest, *(column[:, self._span_of] for column in (N, M_other, M_max, *quarters, M_0))]
