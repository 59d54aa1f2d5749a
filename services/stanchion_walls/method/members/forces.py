"""The design forces in the stem, the toe, the heel and the key: the largest over the load cases of a combination.

The forces at all sections show which load case governs. The forces at a member's root are then computed in that case.
"""

import numpy as np

from stanchion.arithmetic import Value
from stanchion.results import Array
from stanchion.working import SOLVED, Working
from stanchion_walls.method.actions import STATICS
from stanchion_walls.method.combination import Combination, SolvedCase, ThrustOnPlane
from stanchion_walls.method.members import slabs
from stanchion_walls.method.members.slabs import BaseLoads, Slab
from stanchion_walls.method.members.stem import Stem
from stanchion_walls.method.wall import Wall

KEY_FORCES = {"M": "2*abs(H)*d_key/3", "V": "abs(H)"}
"""A key is stiffer than the friction of the soil. So it takes all of H, at two thirds of its depth."""

_FORCES = {
    "M": ("moment", "kNm/m", "kNm_m"),
    "V": ("shear", "kN/m", "kN_m"),
    "M_max": ("moment", "kNm/m", "kNm_m"),
    "M_reversed": ("reversed moment", "kNm/m", "kNm_m"),
    "V_max": ("shear", "kN/m", "kN_m"),
}
"""The words and the unit of each force in the working, and the ending of its key in the result."""

_ROUND_OFF = 1e-9


class Members:
    """The stem and the slabs of one wall. It computes their loads without factors in the wall's working."""

    def __init__(self, wall: Wall) -> None:
        self.stem = Stem(wall)
        wall.working.section("Loads on the members, without factors")
        self.slabs = [Slab(name, wall) for name in ("toe", "heel") if wall.working[f"b_{name}"]]
        self.stem.state_loads(wall.working)
        self._found: dict[object, MemberForces] = {}

    def forces(self, combination: Combination) -> "MemberForces":
        """The forces in one combination. Combinations with the same actions share them."""
        if combination.actions not in self._found:
            self._found[combination.actions] = MemberForces(self, combination)
        return self._found[combination.actions]


class MemberForces:
    """Computes the member forces of one combination, in kN/m and kNm/m.

    `values` holds them by their keys in the result. Those of the toe and the heel are None if the resultant leaves the
    base in any load case. A member's `envelopes` has the rows distance, largest V, largest M, least V and least M.

    `on_stem` has the thrust on the stem in each load case. `stem_lines` and `base_lines` have the working of the cases
    that govern. All three are by the name of the case.
    """

    def __init__(self, members: Members, combination: Combination) -> None:
        self.values: dict[str, float | None] = {}
        self.envelopes: dict[str, Array] = {}
        self.on_stem: dict[str, ThrustOnPlane] = {}
        self.stem_lines: dict[str, Working[Value]] = {}
        self.base_lines: dict[str, Working[Value]] = {}
        self.peak_lines = combination.symbols.for_cases()
        self.is_heel_dragged = "V" in members.stem.plane.components
        self._cases = combination.cases
        self._add_stem(members.stem, combination)
        if all(slabs.has_contact(solved.design.resultant) for solved in self._cases):
            self._add_slabs(members.slabs)
        else:
            for slab in members.slabs:
                self.values |= {f"{slab.name}_{force}_{ending}": None for force, (*_, ending) in _FORCES.items()}
        if combination.wall.design.shape.key:
            solved = max(self._cases, key=lambda solved: abs(float(solved.design.resultant.H)))
            lines = self.base_lines.setdefault(solved.case.name, solved.design.lines.for_cases())
            self._add_root("key", ["M", "V"], KEY_FORCES, lines)

    def _add_stem(self, stem: Stem, combination: Combination) -> None:
        cases = [solved.case for solved in self._cases]
        for case, design, _, _ in self._cases:
            self.on_stem[case.name] = combination.thrust_on(stem.plane, design.earth.variable, case.diagram)
        by_force = stem.forces(cases, [self.on_stem[case.name].thrust for case in cases], combination.symbols)
        for index, governed in _governing_at_root(by_force).items():
            case = cases[index]
            lines = self.stem_lines[case.name] = combination.symbols.for_cases()
            self._add_root("stem", governed, stem.root_formulas(case, self.on_stem[case.name].thrust), lines)
        self._add_peaks("stem", stem.distances, by_force)

    def _add_slabs(self, members: list[Slab]) -> None:
        cases = [self._base_loads(solved) for solved in self._cases] if members else []
        for slab in members:
            forces = slab.forces(cases)
            for index, governed in _governing_at_root(forces).items():
                loads = cases[index]
                self.base_lines[loads.case.name] = loads.lines
                self._add_root(slab.name, governed, slab.root_formulas(loads), loads.lines)
            self._add_peaks(slab.name, slab.distances, forces)

    def _base_loads(self, solved: SolvedCase) -> BaseLoads:
        lines = solved.design.lines.for_cases()
        slabs.ground_pressure(lines)
        if self.is_heel_dragged:
            slabs.drag_on_heel(solved.case, solved.design.earth.thrust, self.on_stem[solved.case.name].thrust, lines)
        return BaseLoads(solved.case, lines, self.is_heel_dragged)

    def _add_root(self, member: str, forces: list[str], formulas: dict[str, str], lines: Working[Value]) -> None:
        for force in forces:
            words, unit, ending = _FORCES[force]
            title = f"Largest {words} at the root of the {member}"
            value = lines.compute(f"{force}_{member}", title, formulas[force], unit, STATICS)
            self.values[f"{member}_{force}_{ending}"] = float(value)

    def _add_peaks(self, member: str, distances: Array, forces: Array) -> None:
        """`forces` holds V and M, each with a row for each load case and a column for each section."""
        V, M = forces
        root_M = self.values[f"{member}_M_kNm_m"]
        root_V = self.values[f"{member}_V_kN_m"]
        for force, sizes, at_root in (("M_max", M, root_M), ("M_reversed", -M, 0.0), ("V_max", abs(V), root_V)):
            words, unit, ending = _FORCES[force]
            index, section = divmod(int(sizes.argmax()), len(distances))
            size = max(sizes.item(index, section), at_root or 0.0)  # Round-off must not leave it below the root's.
            title = f"Largest {words} along the {member}"
            if size > _ROUND_OFF:
                place = f"{distances.item(section):.3g} m from its root" if section else "at its root"
                title += f": {place}, {self._cases[index].case.name}"
            else:
                size = 0.0
            self.peak_lines.step(f"{force}_{member}", title, SOLVED, size, unit, STATICS)
            self.values[f"{member}_{force}_{ending}"] = size
        self.envelopes[member] = np.concatenate([distances[None], forces.max(axis=1), forces.min(axis=1)])


def _governing_at_root(forces: Array) -> dict[int, list[str]]:
    """Which of M and V each load case governs at a member's root, by the index of the case."""
    for_V, for_M = forces[:, :, 0].argmax(axis=1).tolist()
    return {for_M: ["M", "V"]} if for_M == for_V else {for_M: ["M"], for_V: ["V"]}
