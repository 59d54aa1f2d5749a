"""What an analysis finds in its members, and the checks that follow from it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.results import SLACK, Array, Check
from stanchion.working import Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.members import buckling, classes, ductility, first_yield, shear
from stanchion_frames.method.members.properties import record_properties
from stanchion_frames.method.members.restraints import unrestrained_members

CLASS = "section_class"
FIRST_YIELD = "first_yield"
SHEAR = "shear"
BUCKLING = "lateral_torsional_buckling"
DUCTILITY = "ductility"

NOT_APPLICABLE = -1.0
"""The usage of a member that a check does not apply to."""

HEADINGS = {
    CLASS: "Section class",
    FIRST_YIELD: "First yield",
    SHEAR: "Shear",
    BUCKLING: "Lateral-torsional buckling",
    DUCTILITY: "Deformation capacity",
}
_CHECKS = {CLASS: classes.check, FIRST_YIELD: first_yield.check, SHEAR: shear.check, DUCTILITY: ductility.check}


@dataclass(frozen=True)
class Findings:
    """For each check, an array with a row for each state of the frame.

    A row of `usages` has each member's usage. A row of `worst` has the largest usage, its member and its demand.
    """

    usages: Mapping[str, Array]
    worst: Mapping[str, Array]

    @classmethod
    def joined(cls, parts: Iterable["Findings"]) -> "Findings":
        """The states of all the parts, in order."""
        listed = list(parts)
        return cls(
            {name: np.concatenate([part.usages[name] for part in listed]) for name in listed[0].usages},
            {name: np.concatenate([part.worst[name] for part in listed]) for name in listed[0].worst},
        )

    @classmethod
    def from_json(cls, data: Any) -> "Findings":
        """The reverse of `as_json`."""
        return cls(*({name: np.array(rows) for name, rows in arrays.items()} for arrays in data))

    def as_json(self) -> Any:
        """Plain data, which one worker can hand to another."""
        return [{name: rows.tolist() for name, rows in arrays.items()} for arrays in (self.usages, self.worst)]

    def envelope(self, count: int | None = None) -> "Findings":
        """One state with the worst of the first `count` states, or of all."""
        return Findings(
            {name: rows[:count].max(axis=0, keepdims=True) for name, rows in self.usages.items()},
            {name: rows[[rows[:count, 0].argmax()]] for name, rows in self.worst.items()},
        )

    def first_unmet(self) -> tuple[int, str] | None:
        """The first state in which a check is not met, and the name of that check in words."""
        failures = []
        for name, rows in self.worst.items():
            states = np.flatnonzero(rows[:, 0] > (3 if name == CLASS else 1 + SLACK))
            failures += [(int(state), HEADINGS[name].lower()) for state in states[:1]]
        return min(failures, default=None)


def member_checks(findings: Findings, layout: Layout, gamma_M: float, working: Working) -> list[Check]:
    """Each check that applies to any member, recorded for the member that governs it. `gamma_M` divides f_y."""
    checks = []
    for name, rows in findings.envelope().worst.items():
        usage, place, *demand = rows[0].tolist()
        if usage == NOT_APPLICABLE:
            continue
        member = layout.model.members[int(place)]
        working.section(f"{HEADINGS[name]}: member {member.id}, section {member.section.id}")
        if name != DUCTILITY:
            record_properties(member.section, gamma_M, working)
        if name == BUCKLING:
            span = unrestrained_members(layout)[int(place)]
            checks.append(buckling.check(member, span, layout.model.is_spatial, demand, working))
        else:
            checks.append(_CHECKS[name](member, demand, working))
    return checks
