"""The linear elastic response of a frame, and the directions of the imperfections that follow from it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.bows import Bows
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import Flags, Loads
from stanchion_frames.method.solver import element
from stanchion_frames.method.solver.mesh import Imperfection, Mesh, Sway, mesh_of
from stanchion_frames.method.solver.newton import directions
from stanchion_frames.method.solver.structure import Structure

_ABOUT_YIELD = 1e-3
"""A strain at which steel is about to yield. It stands in for the yield strain where none is known."""

_SAME_DIRECTION = 0.999
"""Two directions of sway are one if the cosine between them is over this."""

_TWIST_MATTERS = 0.8
"""A twist is tried if the frame is at least this share as flexible in twist as in its weakest direction of sway."""

_BUCKLED = 0.8
"""A brace has buckled if it carries this share of its Euler load."""

UNCERTAIN_AT_COLLAPSE = 0.1
"""At collapse, a bow's sign is uncertain if its compression is over this share of its Euler load."""

UNCERTAIN_UNDER_A_PUSH = 0.25
"""The same for a pushover or a time history. It is the limit of EN 1993-1-1 5.3.2(6)."""

_NO_DEFLECTION = 1e-5
"""A deflection under this share of its bow is rounding error, and shows no direction."""


class FirstOrder:
    """The frame under all of its loads, with only the bows that the request states.

    `strains` are the deformations of every section, as the solver orders them.
    """

    def __init__(self, bows: Bows, finer: int = 1) -> None:
        self.bows = bows
        self._model = model = bows.layout.model
        self.mesh = mesh = mesh_of(bows, Imperfection(Sway(), bows.is_stated.astype(float)), finer)
        self._structure = structure = Structure(mesh)
        self._constant = np.zeros_like(structure.e)
        if model.constant:
            structure.scale(model.constant)
            structure.propose(directions(structure)[1], 1)
            self._constant = structure.proposed_e.copy()
        structure.scale(model.loads)
        self._u = directions(structure)[1]
        structure.propose(self._u, 1)
        self.strains = structure.proposed_e.copy()
        self._weights = -mesh.element_loads(model.loads)[0][:, 2]
        self._EA = structure.properties[:, element.EA]
        EI = [[kind.steel.E * kind.second_moment(axis) for axis in "yz"] for kind in mesh.kinds]
        self._EI = np.array(EI)[mesh.kind_of]
        self._owned = bows.index[mesh.owners]
        across = np.einsum("ekj,eaj->eka", bows.directions[mesh.owners], mesh.axes[:, 1:])
        # A positive curvature about y goes with a deflection along z, and one about z with a deflection against y.
        self._bending = np.stack([across[:, :, 1], -across[:, :, 0]], axis=2)
        self._waves = mesh.waves * element.WEIGHTS * mesh.lengths[:, None, None]

    def deflections(self, strains: Array) -> Array:
        """The amplitude of the half sine wave that these deformations add to each bow, in m."""
        parts = np.einsum("eks,eka,esa->ek", self._waves, self._bending, strains[:, :, 1:])
        return np.asarray(self._by_bow(parts) * 2 * self.bows.lengths / np.pi**2)

    def compressions(self, axial_forces: Array) -> Array:
        """The mean compression along each bow in kN, from the axial force of each element, tension positive."""
        parts = self._waves.sum(axis=2) * self._bending.any(axis=2)
        return np.asarray(np.maximum(-self._by_bow(parts * axial_forces[:, None]) / self._by_bow(parts), 0))

    def axial_forces(self, strains: Array) -> Array:
        """The elastic axial force of each element in kN, tension positive."""
        return np.asarray(self._EA * strains[:, 2, 0])

    def euler_loads(self) -> Array:
        """The buckling load of each bow's span between pins, with its least stiffness, in kN."""
        stiffness = np.einsum("eka,ea->ek", self._bending**2, self._EI)
        least = np.full(len(self.bows.lengths), np.inf)
        np.minimum.at(least, self._owned[stiffness > 0], stiffness[stiffness > 0])
        return np.asarray(np.pi**2 * least / self.bows.lengths**2)

    def swayed(self, sway: Sway) -> Array:
        """The deformations under the loads and the equivalent horizontal forces of a sway (EN 1993-1-1 5.3.2(7))."""
        return np.asarray(self.strains + self._strains_under(self._forces_of(sway)))

    def pushed(self, push: Loads) -> Array:
        """The deformations under the loads and so much of a push that it would about yield the frame."""
        nodal = self.mesh.element_loads(push)[0]
        added = self._strains_under(nodal[:, :3])
        largest = np.abs(added[:, :, 0]) + self._edge_strains(added)
        return np.asarray(self.strains + added * _ABOUT_YIELD / max(float(largest.max()), 1e-300))

    def sways(self, size: float) -> list[Sway]:
        """The sways of this size that may be the unfavourable one, with the likeliest first (EN 1993-1-1 5.3.2(8))."""
        model = self._model
        if not size or np.ptp(model.points[:, 2]) == 0:
            return [Sway()]
        forces = np.array([self._forces_of(Sway(tuple(heading))) for heading in np.eye(2)])
        work = np.einsum("anj,nj->a", forces, self._translations(self._u))
        headings = [np.array([1.0, 0]), np.array([-1.0, 0])]
        twists = []
        if model.is_spatial:
            flexibility = np.einsum("anj,bnj->ab", forces, [self._translations(self._solved(row)) for row in forces])
            values, vectors = np.linalg.eigh(flexibility)
            axes = vectors.T[::-1] if values[0] < 0.999 * values[1] else np.eye(2)
            headings = [sign * axis for axis in axes for sign in (1, -1)]
            length = np.linalg.norm(work)
            if length > 1e-9 * abs(values[1]) and np.abs(axes @ work).max() < _SAME_DIRECTION * length:
                headings.append(work / length)
            twists = self._twists(size, values[1])
        headings.sort(key=lambda heading: -round(float(heading @ work) / max(float(np.abs(work).sum()), 1e-12), 3))
        return [Sway(tuple(size * heading)) for heading in headings] + twists

    def brace_loads(self) -> Array:
        """The Euler load in kN of the brace that each element is in. It is infinite for any other element.

        A brace is a bar that is not a column, and whose compression uses more of its buckling or squash load than its
        bending uses of its yield moment. That may hold under the constant loads alone, or under all loads. Its
        bending must be elastic, and the loads that are scaled must act along it more than they bend it.
        """
        layout = self.bows.layout
        model = self._model
        mesh = self.mesh
        stages = self._constant, self.strains, self.strains - self._constant
        of_kinds = [_ABOUT_YIELD if kind.is_elastic else kind.steel.f_y / kind.steel.E for kind in mesh.kinds]
        yield_strain = np.array(of_kinds)[mesh.kind_of]
        bending = np.array([self._edge_strains(strains).max(axis=1) for strains in stages]) / yield_strain
        compression = -np.array([self.axial_forces(strains) for strains in stages])
        squash = compression / (self._EA * yield_strain)
        EI = self._EI.min(axis=1) if model.is_spatial else self._EI[:, 0]
        loads = np.abs(model.constant.nodal) + np.abs(model.variable.nodal)
        euler_loads = np.full(len(mesh.owners), np.inf)
        for bar in layout.bars:
            elements = mesh.elements_of(bar.members)
            if layout.is_column(bar) or loads[list(bar.nodes[1:-1])].any() or mesh.is_tie[elements].any():
                continue
            euler = np.pi**2 * EI[elements].min() / layout.length(bar) ** 2
            compressed = np.maximum(squash[:2, elements], compression[:2, elements] / euler).min(axis=1).clip(max=1)
            scaled = np.maximum(np.abs(squash[2, elements]), compression[2, elements] / euler).min()
            bent = bending[:, elements].max(axis=1)
            if (compressed > bent[:2]).any() and scaled + 1e-9 > bent[2]:
                euler_loads[elements] = euler
        return euler_loads

    def _twists(self, size: float, weakest: float) -> list[Sway]:
        """Both twists about the centre of the vertical loads (EN 1993-1-1 5.3.2(10)), if the frame is weak in twist."""
        weights = np.abs(self._weights)
        if not weights.any():
            return []
        plan = self.mesh.points[:, :2]
        centre = weights @ plan / weights.sum()
        squares = ((plan - centre) ** 2).sum(axis=1)
        mean_square = weights @ squares / weights.sum()
        forces = self._forces_of(Sway(twist=1.0, centre=tuple(centre)))
        flexibility = (forces * self._translations(self._solved(forces))).sum()
        if mean_square < 1e-4 or flexibility < _TWIST_MATTERS * weakest * mean_square:
            return []
        twist = size / np.sqrt(squares[weights > 0].max())
        return [Sway(twist=sign * twist, centre=tuple(centre)) for sign in (1, -1)]

    def _by_bow(self, parts: Array) -> Array:
        return np.bincount(self._owned.ravel(), parts.ravel(), len(self.bows.lengths)).astype(float)

    def _edge_strains(self, strains: Array) -> Array:
        reach = self._structure.properties[:, [element.REACH_Z, element.REACH_Y]]
        return np.asarray(np.einsum("esa,ea->es", np.abs(strains[:, :, 1:]), reach))

    def _forces_of(self, sway: Sway) -> Array:
        return np.asarray(self._weights[:, None] * sway.slopes(self.mesh.points))

    def _solved(self, forces: Array) -> Array:
        structure = self._structure
        right = np.zeros((1, len(structure.u)))
        right[0, structure.numbers[:, self._model.horizontal]] = forces[:, self._model.horizontal]
        return np.asarray(structure.equations.solve(right)[0])

    def _translations(self, u: Array) -> Array:
        translations = np.zeros((len(self.mesh.points), 3))
        translations[:, self._model.horizontal] = u[self._structure.numbers[:, self._model.horizontal]]
        return translations

    def _strains_under(self, forces: Array) -> Array:
        """The deformations under horizontal forces at the nodes."""
        self._structure.propose(self._solved(forces), 0)
        return self._structure.proposed_e.copy()


class Braces(NamedTuple):
    """The braces of a frame. The buckling of a brace is no collapse, as long as the frame carries its loads.

    `euler_loads` has the Euler load in kN of each element's brace, and is infinite outside braces.
    `is_limited` marks the sections whose movement is limited: all but those between the ends of a brace.
    """

    euler_loads: Array
    is_limited: Flags

    @classmethod
    def of(cls, first_order: FirstOrder) -> "Braces":
        """Find the braces from the frame's first-order forces."""
        euler_loads = first_order.brace_loads()
        is_limited = np.repeat(np.isinf(euler_loads)[:, None], 5, axis=1)
        ends = [node for bar in first_order.bows.layout.bars for node in (bar.nodes[0], bar.nodes[-1])]
        is_limited[:, [0, -1]] |= np.isin(first_order.mesh.nodes, ends)
        return cls(euler_loads, is_limited)

    def are_slack(self, structure: Structure) -> bool:
        """Whether some braces have buckled, and none of those has yielded."""
        is_buckled = -structure.q[:, 0] > _BUCKLED * self.euler_loads
        return bool(is_buckled.any() and not structure.yielded()[is_buckled].any())


class Signs:
    """The signs of the bows, for the first-order deformations `strains`."""

    def __init__(self, first_order: FirstOrder, strains: Array) -> None:
        self._first_order = first_order
        self._bows = bows = first_order.bows
        self._euler_loads = first_order.euler_loads()
        self.axial_forces = first_order.axial_forces(strains)
        deflections = first_order.deflections(strains)
        # Without compression a bow still passes the pattern on to its neighbours, and the slender ones do so first.
        criticality = (first_order.compressions(self.axial_forces) + 1e-6) / self._euler_loads
        self._buckling = bows.buckling_signs(criticality, deflections)
        is_shown = bows.is_free & (np.abs(deflections) > _NO_DEFLECTION * bows.amplitudes)
        self.following = np.where(is_shown, np.sign(deflections), self._buckling)

    def alternatives(self, axial_forces: Array, threshold: float) -> Iterator[Array]:
        """The signs of a buckling mode, either way round, for bows whose compression is over this share of N_cr.

        A bow between two pins keeps its sign, because it does not act on its neighbours.
        """
        criticality = self._first_order.compressions(axial_forces) / self._euler_loads
        is_uncertain = self._bows.is_free & ~self._bows.is_pinned & (criticality > threshold)
        for sign in (1, -1):
            signs = np.where(is_uncertain, sign * self._buckling, self.following)
            if (signs != self.following).any():
                yield signs


def meshes_under_a_push(layout: Layout, heading: Array) -> list[Mesh]:
    """The frame with each set of bows that may be the unfavourable one, when its masses are pushed along `heading`."""
    bows = Bows(layout)
    first_order = FirstOrder(bows)
    levels = layout.model.levels
    strains = first_order.pushed(layout.model.on_masses(levels.masses * levels.heights[levels.of_mass], heading))
    signs = Signs(first_order, strains)
    tried = [signs.following, *signs.alternatives(signs.axial_forces, UNCERTAIN_UNDER_A_PUSH)]
    return [mesh_of(bows, Imperfection(Sway(), choice)) for choice in tried]


def mesh_at_rest(layout: Layout) -> Mesh:
    """The frame with bows that follow its deflection under its own loads."""
    bows = Bows(layout)
    first_order = FirstOrder(bows)
    return mesh_of(bows, Imperfection(Sway(), Signs(first_order, first_order.strains).following))
