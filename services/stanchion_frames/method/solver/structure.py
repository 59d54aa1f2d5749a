"""A meshed frame in one state: its unknowns, what they resist with, and the tangent there."""

from collections import defaultdict

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Indices
from stanchion_frames.method.frame.model import Loads
from stanchion_frames.method.frame.sections import Section
from stanchion_frames.method.solver import assembly, corotation, element
from stanchion_frames.method.solver.equations import Equations, narrow_order
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.section import Sections, Webs
from stanchion_frames.method.solver.ties import Ties

_FIBRES_AT_ONCE = 12_000
"""So many stay in the processor's cache from their strains to their sums."""


class Structure:
    """The loads are the held ones and `factor` times the scaled ones. Vectors have a place for each equation.

    `move` and `evaluate` make a trial state, which is then either kept by `commit` or undone by `revert`.
    """

    def __init__(self, mesh: Mesh) -> None:
        model, count = mesh.model, len(mesh.nodes)
        self.mesh, self.model, self._chords = mesh, model, mesh.chords
        joints, freedoms = len(model.points), list(model.freedoms)
        is_fixed = np.zeros((len(mesh.points), len(freedoms)), bool)
        is_fixed[:joints] = model.fixed[:, freedoms]
        order = [*range(joints, len(mesh.points)), *narrow_order(joints, model.ends)]
        self.equations = Equations(order, mesh.nodes, is_fixed)
        self.numbers, self.count = self.equations.numbers, self.equations.count
        self._of_elements = self.numbers[mesh.nodes].reshape(count, -1)
        self._slots = self.equations.slots(self._of_elements)
        self._make_sections()

        size, basic = is_fixed.size, len(freedoms)
        shapes = [(size,), (count, basic), (count, 5, 3), (count,), (1,)]
        self._unknowns, self._change = np.zeros((2, sum(map(np.prod, shapes))))
        self.u, self.q, self.e, self.gamma, self._factor = _views(self._unknowns, shapes)
        self._du, self._dq, self.proposed_e, self._dgamma, self._rise = _views(self._change, shapes)
        self.rotations = np.tile(np.eye(3), (len(mesh.points) * model.is_spatial, 1, 1))
        self._committed = self._unknowns.copy(), self.rotations.copy()
        self._committed_e = _views(self._committed[0], shapes)[2]

        self.loads, self.section_loads = np.zeros((2, size)), np.zeros((2, count, 5, 3))
        self._carried = np.zeros((2, count, 3))
        self._v, self._dv = np.zeros((2, count, basic))
        self.gradient, self._geometric = np.zeros((count, basic, 2 * basic)), np.zeros((count, 2 * basic, 2 * basic))
        self.section_forces, self._section_stiffness = np.zeros((count, 5, 3)), np.zeros((count, 5, 3, 3))
        self._shear = np.tile([0.0, 1.0], (count, 1))
        self._inner = np.zeros((count, element.unknowns(basic // 3), element.COLUMNS))
        self._basic, self.misfit = np.zeros((count, basic, element.COLUMNS)), np.zeros((2, count))
        self._forces, self._matrix = np.zeros((3, size)), np.zeros_like(self.equations.values)
        self._unstable_within, self._factored = 0, dict[float, int]()
        self._viscous: Array | None = None
        self.evaluate()
        self._elastic = self._section_stiffness.copy()

    def _make_sections(self) -> None:
        mesh, kinds = self.mesh, defaultdict[Section, list[int]](list)
        for index, section in enumerate(mesh.sections):
            kinds[section].append(index)
        is_link = np.array([member.is_link for member in self.model.members])[mesh.owners]
        self.sections, self.webs = list[Sections | Ties](), list[Webs]()
        self.ties = list[Ties]()
        self.properties = np.zeros((len(mesh.nodes), 6))
        self.properties[:, :3] = np.column_stack([mesh.lengths, mesh.twist_flexibility, is_link])
        for section, listed in kinds.items():
            own = np.array(listed)
            rows = 5 * own[:, None] + np.arange(5)
            places = rows[~mesh.is_tie[own]].ravel()
            if mesh.is_tie[own].any():
                self.ties.append(Ties(section, rows[mesh.is_tie[own]].ravel()))
            at_once = max(1, _FIBRES_AT_ONCE // len(section.fibres) // 16) * 16
            self.sections += [Sections(section, places[k : k + at_once]) for k in range(0, len(places), at_once)]
            self.webs += [Webs(section, own[is_link[own]])] if is_link[own].any() else []
            self.properties[own, 3:] = section.reach[1], section.reach[0], section.steel.E * section.area
        self.sections += self.ties

    @property
    def has_slack(self) -> bool:
        """Whether any tension-only member is slack."""
        return any(ties.slack.any() for ties in self.ties)

    @property
    def factor(self) -> float:
        return float(self._factor[0])

    @property
    def unbalanced(self) -> Array:
        """The loads less what the elements resist with. At a fixed freedom it is the reaction, reversed."""
        return np.asarray(self.loads[0] + self._factor[0] * self.loads[1] - self._forces[0])

    def yielded(self) -> Array:
        """The share of the area that has ever yielded, for each section of each element."""
        found = np.zeros(self.e.size // 3)
        for sections in self.sections:
            found[sections.places] = sections.yielded()
        return found.reshape(-1, 5)

    def carried(self) -> Array:
        """The load that acts along each element."""
        return np.asarray(self._carried[0] + self.factor * self._carried[1])

    def right_sides(self) -> Array:
        """For the change that restores equilibrium, and for that of a unit rise in the factor."""
        return np.array([self.unbalanced - self._forces[1], self.loads[1] - self._forces[2]])

    def scale(self, loads: Loads) -> None:
        """Hold what acts now, and take these as the scaled loads, from a factor of 0."""
        nodal, in_sections = self.mesh.spread(loads)
        for both in (self.loads, self.section_loads, self._carried):
            both[0] += self.factor * both[1]
        self.loads[1, self.numbers], self.section_loads[1] = nodal[:, self.model.freedoms], in_sections
        self._carried[1], self._factor[0] = self.mesh.carried(loads), 0
        self.evaluate()
        self.commit()

    def evaluate(self) -> None:
        mesh, geometry = self.mesh, (self.q, self._v, self.gradient, self._geometric)
        if self.model.is_spatial:
            corotation.in_space(
                self.u, self.rotations, self._of_elements, mesh.nodes, self._chords, mesh.axes, *geometry
            )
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
        assembly.assemble(*parts, self._matrix, self._forces)
        self._factored.clear()

    def thicken(self, viscosity: float | Array) -> None:
        """Have each section also resist its change since the last commit, with this share of its elastic stiffness."""
        self._viscous = np.asarray(viscosity)[..., None, None] * self._elastic if np.any(viscosity) else None
        self.evaluate()

    def softened(self) -> Array:
        """The share of its stiffness in bending that each section has lost."""
        return np.asarray(1 - self._section_stiffness[:, :, 1, 1] / self._elastic[:, :, 1, 1])

    def instabilities(self, weight: float = 0.0, masses: tuple[Indices, Array] | None = None) -> int:
        """Factor the tangent, with `weight` times the `masses` on their equations, and count its ways to give way."""
        if weight not in self._factored:
            self.equations.values[:] = self._matrix
            if masses:
                self.equations.values[self.equations.starts[masses[0]]] += weight * masses[1]
            self._factored = {weight: self.equations.factor() + self._unstable_within}
        return self._factored[weight]

    def propose(self, du: Array, rise: float) -> float:
        """Work out all the changes that go with these. Returns the largest in any fibre's strain."""
        self._du[:], self._rise[0] = du, rise
        assembly.deform(self._of_elements, self.gradient, self._du, self._dv)
        changes = self._dq, self.proposed_e, self._dgamma
        return element.recover(self.properties, self._inner, self._basic, self._dv, rise, *changes)

    def move(self, share: float = 1.0) -> None:
        """By this share of what was last proposed."""
        self._unknowns += self._change if share == 1 else share * self._change
        if self.model.is_spatial:
            corotation.turn(self.rotations, share * self._du, self.numbers)

    def commit(self) -> None:
        for sections in self.sections:
            sections.commit()
        for webs in self.webs:
            webs.commit()
        self._committed[0][:], self._committed[1][:] = self._unknowns, self.rotations

    def revert(self) -> None:
        self._unknowns[:], self.rotations[:] = self._committed
        self.evaluate()

    @property
    def step(self) -> Array:
        """How far the nodes have moved since the last commit."""
        return self.u - self._committed[0][: len(self.u)]


def _views(whole: Array, shapes: list[tuple[int, ...]]) -> list[Array]:
    parts = np.split(whole, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
    return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]
