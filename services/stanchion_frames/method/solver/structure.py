"""A meshed frame in one state: its unknowns, what they resist with, and the tangent there."""

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import Indices, Loads
from stanchion_frames.method.solver import corotation, element
from stanchion_frames.method.solver.equations import Equations, assemble, deform, narrow_order
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.section import Sections, Ties, Webs

_FIBRES_AT_ONCE = 12_000
"""So many fibres stay in the processor's cache from their strains to their sums."""


class Structure:
    """The loads are the constant ones and `factor` times the scaled ones. Vectors have a place for each equation.

    The unknowns are the displacements `u`, the elements' basic forces `q`, the sections' deformations `e` and the
    links' shear strains `gamma`. `move` and `evaluate` make a trial state, which `commit` keeps and `revert` undoes.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.model = model = mesh.model
        count = len(mesh.nodes)
        self._chords = mesh.chords
        joints = len(model.points)
        freedoms = list(model.freedoms)
        is_fixed = np.zeros((len(mesh.points), len(freedoms)), bool)
        is_fixed[:joints] = model.fixed[:, freedoms]
        order = [*range(joints, len(mesh.points)), *narrow_order(joints, model.ends)]
        self.equations = Equations(order, mesh.nodes, is_fixed)
        self.numbers = self.equations.numbers
        self.count = self.equations.count
        self._of_elements = self.numbers[mesh.nodes].reshape(count, -1)
        self._slots = self.equations.slots(self._of_elements)
        self._make_sections()

        size = is_fixed.size
        basic = len(freedoms)
        shapes = [(size,), (count, basic), (count, 5, 3), (count,), (1,)]
        self._unknowns, self._change = np.zeros((2, sum(map(np.prod, shapes))))
        self.u, self.q, self.e, self.gamma, self._factor = _views(self._unknowns, shapes)
        self._du, self._dq, self.proposed_e, self._dgamma, self._rise = _views(self._change, shapes)
        self.rotations = np.tile(np.eye(3), (len(mesh.points) if model.is_spatial else 0, 1, 1))
        self._committed = self._unknowns.copy(), self.rotations.copy()
        self._committed_e = _views(self._committed[0], shapes)[2]

        self.loads = np.zeros((2, size))
        self.section_loads = np.zeros((2, count, 5, 3))
        self._carried = np.zeros((2, count, 3))
        self._v, self._dv = np.zeros((2, count, basic))
        self.gradient = np.zeros((count, basic, 2 * basic))
        self._geometric = np.zeros((count, 2 * basic, 2 * basic))
        self.section_forces = np.zeros((count, 5, 3))
        self._section_stiffness = np.zeros((count, 5, 3, 3))
        self._shear = np.tile([0.0, 1.0], (count, 1))
        self._inner = np.zeros((count, element.unknowns(basic // 3), element.COLUMNS))
        self._basic = np.zeros((count, basic, element.COLUMNS))
        self.misfit = np.zeros((2, count))
        self._forces = np.zeros((3, size))
        self._matrix = np.zeros_like(self.equations.values)
        self._unstable_within = 0
        self._factored = dict[float, int]()
        self._viscous: Array | None = None
        self.evaluate()
        self._elastic = self._section_stiffness.copy()

    def _make_sections(self) -> None:
        mesh = self.mesh
        is_link = np.array([member.is_link for member in self.model.members])[mesh.owners]
        self.sections = list[Sections | Ties]()
        self.webs = list[Webs]()
        self.ties = list[Ties]()
        self.properties = np.zeros((len(mesh.nodes), 6))
        self.properties[:, :3] = np.column_stack([mesh.lengths, mesh.twist_flexibility, is_link])
        for kind, section in enumerate(mesh.kinds):
            elements = np.flatnonzero(mesh.kind_of == kind)
            rows = 5 * elements[:, None] + np.arange(5)
            places = rows[~mesh.is_tie[elements]].ravel()
            if mesh.is_tie[elements].any():
                self.ties.append(Ties(section, rows[mesh.is_tie[elements]].ravel()))
            at_once = max(1, _FIBRES_AT_ONCE // len(section.fibres) // 16) * 16
            self.sections += [Sections(section, places[k : k + at_once]) for k in range(0, len(places), at_once)]
            if is_link[elements].any():
                self.webs.append(Webs(section, elements[is_link[elements]]))
            self.properties[elements, 3:] = section.reach[1], section.reach[0], section.steel.E * section.area
        self.sections += self.ties

    @property
    def factor(self) -> float:
        """The factor on the scaled loads."""
        return float(self._factor[0])

    @property
    def unbalanced(self) -> Array:
        """The loads less what the elements resist with. At a fixed freedom it is the reaction, reversed."""
        return np.asarray(self.loads[0] + self._factor[0] * self.loads[1] - self._forces[0])

    def yielded(self) -> Array:
        """The share of the area that has ever yielded, for each section of each element."""
        shares = np.zeros(self.e.size // 3)
        for sections in self.sections:
            shares[sections.places] = sections.yielded()
        return shares.reshape(-1, 5)

    def carried(self) -> Array:
        """The load in kN that acts along each element."""
        return np.asarray(self._carried[0] + self.factor * self._carried[1])

    def right_sides(self) -> Array:
        """The forces for the change that restores equilibrium, and for that of a unit rise in the factor."""
        return np.array([self.unbalanced - self._forces[1], self.loads[1] - self._forces[2]])

    def scale(self, loads: Loads) -> None:
        """Keep the present loads as constant ones, and take these as the scaled loads, from a factor of 0."""
        nodal, in_sections = self.mesh.element_loads(loads)
        for both in (self.loads, self.section_loads, self._carried):
            both[0] += self.factor * both[1]
        self.loads[1, self.numbers] = nodal[:, self.model.freedoms]
        self.section_loads[1] = in_sections
        self._carried[1] = self.mesh.carried(loads)
        self._factor[0] = 0
        self.evaluate()
        self.commit()

    def evaluate(self) -> None:
        """Compute the resisting forces and the tangent in the present state."""
        mesh = self.mesh
        geometry = self.q, self._v, self.gradient, self._geometric
        if self.model.is_spatial:
            frames = self._of_elements, mesh.nodes, self._chords, mesh.axes
            corotation.in_space(self.u, self.rotations, *frames, *geometry)
        else:
            corotation.in_plane(self.u, self._of_elements, self._chords, *geometry)
        flat = self.e.reshape(-1, 3), self.section_forces.reshape(-1, 3), self._section_stiffness.reshape(-1, 3, 3)
        for sections in self.sections:
            sections.respond(*flat)
        if self._viscous is not None:
            self._section_stiffness += self._viscous
            self.section_forces += np.einsum("mkij,mkj->mki", self._viscous, self.e - self._committed_e)
        for webs in self.webs:
            webs.respond(self.gamma, self._shear)
        given = self.properties, mesh.released, mesh.bows, self.section_loads, self.factor
        state = self._v, self.q, self.e, self.gamma, self.section_forces, self._section_stiffness, self._shear
        self._unstable_within = element.condense(*given, *state, self._inner, self._basic, self.misfit)
        parts = self._of_elements, self._slots, self.gradient, self._geometric, self.q, self._basic
        assemble(*parts, self._matrix, self._forces)
        self._factored.clear()

    def set_viscosity(self, viscosity: float | Array) -> None:
        """Make each section also resist its change since the last commit, with this share of its elastic stiffness."""
        self._viscous = np.asarray(viscosity)[..., None, None] * self._elastic if np.any(viscosity) else None
        self.evaluate()

    def softened(self) -> Array:
        """The share of its stiffness in bending that each section has lost."""
        return np.asarray(1 - self._section_stiffness[:, :, 1, 1] / self._elastic[:, :, 1, 1])

    def instabilities(self, weight: float = 0.0, masses: tuple[Indices, Array] | None = None) -> int:
        """Factor the tangent, with `weight` times the `masses` on their equations, and count its unstable modes."""
        if weight not in self._factored:
            self.equations.values[:] = self._matrix
            if masses:
                self.equations.values[self.equations.starts[masses[0]]] += weight * masses[1]
            self._factored = {weight: self.equations.factor() + self._unstable_within}
        return self._factored[weight]

    def propose(self, du: Array, rise: float) -> float:
        """Compute all changes that go with these displacements and this rise. Returns the largest change in strain."""
        self._du[:] = du
        self._rise[0] = rise
        deform(self._of_elements, self.gradient, self._du, self._dv)
        changes = self._dq, self.proposed_e, self._dgamma
        return element.recover(self.properties, self._inner, self._basic, self._dv, rise, *changes)

    def move(self, share: float = 1.0) -> None:
        """Change the state by this share of what was last proposed."""
        self._unknowns += self._change if share == 1 else share * self._change
        if self.model.is_spatial:
            corotation.turn(self.rotations, share * self._du, self.numbers)

    def commit(self) -> None:
        """Keep the present state as the start of the next step."""
        for sections in self.sections:
            sections.commit()
        for webs in self.webs:
            webs.commit()
        self._committed[0][:] = self._unknowns
        self._committed[1][:] = self.rotations

    def revert(self) -> None:
        """Return to the last committed state."""
        self._unknowns[:], self.rotations[:] = self._committed
        self.evaluate()

    @property
    def step(self) -> Array:
        """How far the nodes have moved since the last commit."""
        return self.u - self._committed[0][: len(self.u)]


def _views(vector: Array, shapes: list[tuple[int, ...]]) -> list[Array]:
    parts = np.split(vector, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
    return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]
