"""The linear elastic response of a frame, from which its imperfections take their directions."""

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.bows import Bows
from stanchion_frames.method.frame.model import Loads
from stanchion_frames.method.solver import element
from stanchion_frames.method.solver.mesh import Imperfection, Sway, mesh_of
from stanchion_frames.method.solver.newton import directions
from stanchion_frames.method.solver.structure import Structure

_ABOUT_YIELD = 1e-3
"""A strain at which steel is about to yield. It stands in for the yield strain where none is known."""

_SAME_DIRECTION = 0.999
"""Two directions of sway are one if the cosine between them is over this."""

_TWIST_MATTERS = 0.8
"""A twist is tried if the frame is at least this share as flexible in twist as in its weakest direction of sway."""


class FirstOrder:
    """The frame under all of its loads, with only the bows that the request states.

    `strains` are the deformations of every section, as the solver orders them.
    """

    def __init__(self, bows: Bows, finer: int = 1) -> None:
        self.bows = bows
        self._model = model = bows.layout.model
        self.mesh = mesh = mesh_of(bows, Imperfection(Sway(), 1.0 * bows.is_stated), finer)
        self._structure = structure = Structure(mesh)
        loads = model.constant + model.variable
        self._constant = np.zeros_like(structure.e)
        if model.constant:
            structure.scale(model.constant)
            structure.propose(directions(structure)[1], 1)
            self._constant = structure.proposed_e.copy()
        structure.scale(loads)
        self._u = directions(structure)[1]
        structure.propose(self._u, 1)
        self.strains = structure.proposed_e.copy()
        self._weights = -mesh.spread(loads)[0][:, 2]
        self._EA = structure.properties[:, element.EA]
        self._EI = np.array([[own.steel.E * own.moment(axis, 2) for axis in "yz"] for own in mesh.kinds])[mesh.kind_of]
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
        nodal = self.mesh.spread(push)[0]
        added = self._strains_under(nodal[:, :3])
        largest = np.abs(added[:, :, 0]) + self._edge_strains(added)
        return np.asarray(self.strains + added * _ABOUT_YIELD / max(float(largest.max()), 1e-300))

    def sways(self, size: float) -> list[Sway]:
        """The sways of this size that may be the unfavourable one, with the likeliest first (EN 1993-1-1 5.3.2(8))."""
        model = self._model
        if not size or np.ptp(model.points[:, 2]) == 0:
            return [Sway()]
        forces = np.array([self._forces_of(Sway(tuple(way))) for way in np.eye(2)])
        work = np.einsum("anj,nj->a", forces, self._translations(self._u))
        ways = [np.array([1.0, 0]), np.array([-1.0, 0])]
        twists = []
        if model.is_spatial:
            flexibility = np.einsum("anj,bnj->ab", forces, [self._translations(self._solved(own)) for own in forces])
            values, vectors = np.linalg.eigh(flexibility)
            axes = vectors.T[::-1] if values[0] < 0.999 * values[1] else np.eye(2)
            ways = [sign * axis for axis in axes for sign in (1, -1)]
            if (length := np.linalg.norm(work)) > 1e-9 * abs(values[1]):
                ways += [work / length] * bool(np.abs(axes @ work).max() < _SAME_DIRECTION * length)
            twists = self._twists(size, values[1])
        ways.sort(key=lambda way: -round(float(way @ work) / max(float(np.abs(work).sum()), 1e-12), 3))
        return [Sway(tuple(size * way)) for way in ways] + twists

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
        of_kinds = [_ABOUT_YIELD if own.is_elastic else own.steel.f_y / own.steel.E for own in mesh.kinds]
        yield_strain = np.array(of_kinds)[mesh.kind_of]
        bending = np.array([self._edge_strains(strains).max(axis=1) for strains in stages]) / yield_strain
        compression = -np.array([self.axial_forces(strains) for strains in stages])
        squash = compression / (self._EA * yield_strain)
        EI = self._EI[:, : 1 + model.is_spatial].min(axis=1)
        loads = np.abs(model.constant.nodal) + np.abs(model.variable.nodal)
        found = np.full(len(mesh.owners), np.inf)
        for bar in layout.bars:
            own = mesh.elements_of(bar)
            if layout.is_upright(bar) or loads[list(bar.nodes[1:-1])].any() or mesh.is_tie[own].any():
                continue
            euler = np.pi**2 * EI[own].min() / layout.length(bar) ** 2
            compressed = np.maximum(squash[:2, own], compression[:2, own] / euler).min(axis=1).clip(max=1)
            scaled = np.maximum(np.abs(squash[2, own]), compression[2, own] / euler).min()
            bent = bending[:, own].max(axis=1)
            if (compressed > bent[:2]).any() and scaled + 1e-9 > bent[2]:
                found[own] = euler
        return found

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
        right[0, structure.numbers[:, : 1 + self._model.is_spatial]] = forces[:, : 1 + self._model.is_spatial]
        return np.asarray(structure.equations.solve(right)[0])

    def _translations(self, u: Array) -> Array:
        found = np.zeros((len(self.mesh.points), 3))
        count = 1 + self._model.is_spatial
        found[:, :count] = u[self._structure.numbers[:, :count]]
        return found

    def _strains_under(self, forces: Array) -> Array:
        """The deformations under horizontal forces at the nodes."""
        self._structure.propose(self._solved(forces), 0)
        return self._structure.proposed_e.copy()
