"""Puts the working of a wall's combinations in order. What several combinations share is printed once."""

from typing import NamedTuple

from stanchion.arithmetic import Value
from stanchion.working import Working
from stanchion_walls.method.analysis import Analysis, Governing, Outcome
from stanchion_walls.method.combination import Combination, SolvedCase, ThrustOnPlane
from stanchion_walls.method.factors import NAMES
from stanchion_walls.method.joints import WorstJoint
from stanchion_walls.method.load_cases import DIAGRAMS
from stanchion_walls.method.members.forces import MemberForces
from stanchion_walls.report.checks import TITLES

_VARIABLE_LOADS = {"": "", "_G": " without the variable loads", "_k": " without factors"}


class _Block(NamedTuple):
    """Lines under one heading. The heading names the combinations that they hold for, and ends with the title."""

    names: list[str]
    title: str
    lines: Working[Value]


def write(analysis: Analysis, working: Working[Value]) -> None:
    """Adds the combinations to the working, and then each joint that governs. A joint gives symbols new values."""
    _Layout(analysis.outcomes).write(working)
    by_level: dict[float, dict[Combination, list[WorstJoint]]] = {}
    for joints in analysis.joints.values():
        for joint in joints or ():
            by_level.setdefault(joint.level, {}).setdefault(joint.combination, []).append(joint)
    for level, governed in sorted(by_level.items()):
        outcomes = [
            Outcome(combination, [Governing(joint.check, joint.solved) for joint in joints], None, [])
            for combination, joints in governed.items()
        ]
        lines = outcomes[0].combination.wall.working
        _Layout(outcomes).write(lines)
        working.include(lines, 0, f"Above the joint at y = {level:.4g} m")


class _Layout:
    """A block that is the same as the last one of its kind is not repeated: its heading names both combinations.

    So that this happens, combinations with the same design strengths follow one another. A later line must not use a
    symbol that blocks of two kinds define with different values.
    """

    def __init__(self, outcomes: list[Outcome]) -> None:
        self._blocks: list[_Block] = []
        self._last: dict[str, tuple[object, _Block]] = {}
        self._of_members: dict[MemberForces, list[_Block]] = {}
        alike: dict[object, list[Outcome]] = {}
        for outcome in outcomes:
            alike.setdefault(outcome.combination.strengths, []).append(outcome)
        for group in alike.values():
            for outcome in group:
                self._combination = outcome.combination
                self._add_combination(outcome)

    def write(self, working: Working[Value]) -> None:
        for (*others, last), title, lines in self._blocks:
            working.extend(lines, f"{', '.join(others)} and {last}{title}" if others else last + title)

    def _add(self, title: str, lines: Working[Value]) -> _Block:
        self._blocks.append(_Block([NAMES[self._combination.name]], title, lines))
        return self._blocks[-1]

    def _add_once(self, title: str, lines: Working[Value], key: object, kind: str = "") -> _Block:
        """Adds a block, unless the last one of its kind has the same key. By default its title is its kind."""
        kind = kind or title
        if kind in self._last and self._last[kind][0] == key:
            return self._share(self._last[kind][1])
        self._last[kind] = key, self._add(title, lines)
        return self._blocks[-1]

    def _share(self, block: _Block) -> _Block:
        if (name := NAMES[self._combination.name]) not in block.names:
            block.names.append(name)
        return block

    def _add_combination(self, outcome: Outcome) -> None:
        combination, governing, forces, slips = outcome
        factors = combination.factors
        self._add(": factors", combination.factor_lines)
        if combination.out_of_scope:
            return
        for diagram in combination.diagrams:
            title = _with_diagram(": coefficients of earth pressure", diagram)
            self._add_once(title, combination.pressure(diagram).lines, (combination.strengths, combination.quakes))
        if combination.has_foundation:
            self._add_once(": foundation soil", combination.foundation_lines, (combination.strengths, factors.cu))
        if combination.passive:
            key = (combination.actions, factors.cu, factors.R_e)
            self._add_once(": passive resistance", combination.passive_lines, key)
        if forces and forces in self._of_members:
            for block in self._of_members[forces]:
                self._share(block)
            forces = None
        self._add_cases(governing, forces)
        for check, _, circle, lines in slips:
            if circle:
                self._add_once(f": {TITLES[check].lower()}", lines, (circle.F, circle.state))

    def _add_cases(self, governing: list[Governing], forces: MemberForces | None) -> None:
        """The load cases that govern a check come first. Then come those that govern only a member."""
        by_name = {solved.case.name: solved for solved in self._combination.cases}
        checks: dict[str, list[str]] = {}
        for check, solved, _ in governing:
            checks.setdefault(solved.case.name, []).append(check)
        of_members = []
        for name in dict.fromkeys([*checks, *(forces.base_lines if forces else ())]):
            design = by_name[name].design
            self._add_thrust(design.earth)
            self._add_once(f", {name}: resultant", design.lines, (self._combination.actions, name), "resultant")
            if name in checks:
                self._add_checks(by_name[name], checks[name])
            if forces and name in forces.base_lines:
                if forces.is_heel_dragged:
                    self._add_thrust(forces.on_stem[name])
                of_members.append(self._add(f", {name}: forces in the base", forces.base_lines[name]))
        if forces:
            for name, lines in forces.stem_lines.items():
                of_members.append(self._add_thrust(forces.on_stem[name]))
                of_members.append(self._add(f", {name}: forces in the stem", lines))
            of_members.append(self._add(": largest forces along the members", forces.peak_lines))
            self._of_members[forces] = of_members

    def _add_checks(self, solved: SolvedCase, checks: list[str]) -> None:
        name = solved.case.name
        if solved.resisted is not solved.design:
            self._add_thrust(solved.resisted.earth)
            self._add(f", {name}: resultant without factors", solved.resisted.lines)
        for check in checks:
            self._add(f", {name}: {TITLES[check].lower()}", solved.checks[check].lines)

    def _add_thrust(self, earth: ThrustOnPlane) -> _Block:
        title = ": earth pressure on the stem" if earth.plane.tag else ": earth pressure"
        title = _with_diagram(title + _VARIABLE_LOADS[earth.variable.suffix], earth.diagram)
        return self._add_once(title, earth.thrust.lines, id(earth.thrust))


def _with_diagram(title: str, diagram: str) -> str:
    return f"{title}, {DIAGRAMS[diagram]}" if diagram else title
