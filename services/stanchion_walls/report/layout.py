"""Puts the working of a wall's combinations in order, and states once what they share."""

from typing import NamedTuple

from stanchion.working import Working
from stanchion_walls.method import actions, factors
from stanchion_walls.method.combination import CHECKS, Combination, Loaded
from stanchion_walls.method.geometry import Plane
from stanchion_walls.method.members import lines_members
from stanchion_walls.method.members.forces import Found, Largest, Members
from stanchion_walls.method.overall import CLAUSE, Circle
from stanchion_walls.method.pressure import thrust as lines_pressure
from stanchion_walls.method.pressure.thrust import Diagram
from stanchion_walls.method.wall import DIAGRAMS, Push, Wall
from stanchion_walls.request.inputs import WallCheck

_STATES = {"": "", "_G": " without the variable loads", "_k": " without factors"}
"""Of a push, by its suffix."""


class Judged(NamedTuple):
    """A combination, with each check and a case that governs it. It has none of the rest if it is out of scope."""

    combination: Combination
    worst: list[tuple[str, Loaded]]
    forces: Found | None
    circles: list[Circle]


_Block = tuple[list[str], str, Working]
"""Lines under one heading: the combinations that they hold for, and then the title."""


class Layout:
    """A block that is the same as the last of its kind is not repeated: its heading names both combinations.

    So that this happens, combinations with the same design strengths follow one another.
    """

    def __init__(self, request: WallCheck, wall: Wall, members: Members | None, working: Working) -> None:
        self._request, self._wall, self._members, self._working = request, wall, members, working
        self._blocks: list[_Block] = []
        self._last: dict[str, tuple[object, _Block]] = {}
        self._of_members: dict[object, list[_Block]] = {}
        self._name = ""
        working.section("Overburden")
        self._bands = lines_pressure.bands(wall, wall.plane, working)
        if members:
            self._stem_bands = lines_pressure.bands(wall, members.stem.plane, working)
            working.section("Loads on the members, without factors")
            lines_members.of_loads(members, working)

    def write(self, judged: list[Judged]) -> None:
        alike: dict[object, list[Judged]] = {}
        for item in judged:
            alike.setdefault(item.combination.strengths, []).append(item)
        for group in alike.values():
            for item in group:
                self._add(*item)
        for names, title, lines in self._blocks:
            heading = names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
            self._working.extend(lines, heading + title)

    def _block(self, title: str, lines: Working | None = None) -> Working:
        self._blocks.append(([self._name], title, lines := lines or Working()))
        return lines

    def _once(self, kind: str, key: object, title: str, lines: Working | None = None) -> Working | None:
        """A new block, unless the last of its kind has this key. Blocks of two kinds define no symbol in common that
        a later line uses."""
        if kind in self._last and self._last[kind][0] == key:
            self._share(self._last[kind][1])
            return None
        lines = self._block(title, lines)
        self._last[kind] = key, self._blocks[-1]
        return lines

    def _share(self, block: _Block) -> None:
        if self._name not in block[0]:
            block[0].append(self._name)

    def _add(
        self, combination: Combination, worst: list[tuple[str, Loaded]], forces: Found | None, circles: list[Circle]
    ) -> None:
        self._name, chosen = factors.NAMES[combination.name], combination.factors
        self._factors(combination, bool(circles))
        if combination.out_of_scope:
            return
        key = combination.strengths, combination.seismic
        self._once("coefficients", key, ": coefficients of earth pressure", combination.coefficient_lines)
        if combination.ground:
            self._once("ground", (combination.strengths, chosen.cu), ": foundation soil", combination.ground.lines)
            if combination.ground.passive:
                key_of_passive = combination.actions, chosen.cu, chosen.R_e
                self._once("passive", key_of_passive, ": passive resistance", combination.ground.passive_lines)
        if forces and combination.actions in self._of_members:
            for block in self._of_members[combination.actions]:
                self._share(block)
            forces = None
        self._cases(combination, worst, forces)
        for circle in circles:
            self._once(circle.title, circle.key, f": {circle.title.lower()}", circle.lines)

    def _factors(self, combination: Combination, has_circles: bool) -> None:
        design, site, chosen, lines = (
            self._request.design,
            self._wall.site,
            combination.factors,
            self._block(": factors"),
        )
        needs = {
            "Q": self._wall.has_variable or design.shape.key or has_circles,
            "Q_wall": site.crest,
            "cu": site.c_u,
            "R_e": site.passive or design.shape.key,
        }
        unused = {cell for cell in needs if not needs[cell]} | (set() if has_circles else {"R_slip"})
        if self._wall.joint_friction is not None:
            unused |= {"R_v", "R_over"}
        factors.record(combination.name, chosen, design.factors.get(combination.name, {}), unused, lines)
        if has_circles:
            title = "Factor of safety that a slip circle needs"
            formula = "gamma_G" if combination.seismic else "gamma_G*gamma_R_slip"
            lines.step("F_req", title, formula, chosen.F_slip, "", CLAUSE)

    def _cases(self, combination: Combination, worst: list[tuple[str, Loaded]], forces: Found | None) -> None:
        """Those that govern a check come first, and then those that govern only a member."""
        checks: dict[str, list[str]] = {}
        base: dict[str, list[Largest]] = {}
        stem: dict[str, list[Largest]] = {}
        for check, loaded in worst:
            checks.setdefault(loaded.case.name, []).append(check)
        for item in forces.largest if forces else ():
            (stem if item.member == "stem" else base).setdefault(item.loaded.case.name, []).append(item)
        by_name, own = {loaded.case.name: loaded for loaded in combination.cases}, []
        for name in checks | base:
            loaded = by_name[name]
            self._push(combination, self._wall.plane, loaded.pushed)
            if lines := self._once("resultant", (combination.actions, name), f", {name}: resultant"):
                actions.record_resultant(loaded.terms, loaded.design, lines)
            if name in checks:
                self._checks(combination, loaded, checks[name])
            if forces and self._members and name in base:
                on_stem = forces.pushes[loaded.pushed.ending]
                if any(item.dragged for item in base[name]):
                    self._push(combination, self._members.stem.plane, on_stem)
                lines = self._block(f", {name}: {' and '.join(dict.fromkeys(item.member for item in base[name]))}")
                lines_members.of_base(self._members, base[name], on_stem, lines)
                own.append(self._blocks[-1])
        if forces and self._members:
            for name, largest in stem.items():
                whole = by_name[name].pushed
                self._push(combination, self._wall.plane, whole)
                own.append(self._push(combination, self._members.stem.plane, forces.pushes[whole.ending]))
                lines = self._block(f", {name}: stem")
                lines_members.of_stem(self._members, combination, largest, forces.pushes[whole.ending], lines)
                own.append(self._blocks[-1])
            lines_members.of_sections(forces, self._block(": largest forces along the members"))
            self._of_members[combination.actions] = [*own, self._blocks[-1]]

    def _checks(self, combination: Combination, loaded: Loaded, checks: list[str]) -> None:
        name = loaded.case.name
        if loaded.plain:
            pushed, terms = loaded.plain
            self._push(combination, self._wall.plane, pushed)
            actions.record_resultant(terms, loaded.resisted, self._block(f", {name}: resultant without factors"), "_k")
        for check in checks:
            self._block(f", {name}: {CHECKS[check][0].lower()}", loaded.checks[check].lines)

    def _push(self, combination: Combination, plane: Plane, pushed: Push) -> _Block:
        is_whole = plane is self._wall.plane
        title = f": earth pressure{'' if is_whole else ' on the stem'}{_STATES[pushed.suffix]}"
        title += f", {DIAGRAMS[pushed.diagram]}" if pushed.diagram else ""
        if lines := self._once(title, (combination.strengths, combination.seismic, pushed.variable), title):
            Diagram(self._wall, plane, self._bands if is_whole else self._stem_bands, pushed, lines).record()
        return self._last[title][1]
