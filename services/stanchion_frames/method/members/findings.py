"""What an analysis finds in its members, and the checks and the table that a result makes of it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.engineering.standards import EC3
from stanchion.results import SLACK, Array, Check, cells
from stanchion.working import Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import Model
from stanchion_frames.method.members import buckling, classes, ductility, first_yield, shear
from stanchion_frames.method.members.properties import properties_of
from stanchion_frames.method.members.restraints import unrestrained_members

CLASS = "section_class"
FIRST_YIELD = "first_yield"
SHEAR = "shear"
BUCKLING = "lateral_torsional_buckling"
DUCTILITY = "ductility"

NOT_APPLICABLE = -1.0
"""The usage of a member that a check does not apply to."""

_HEADINGS = {
    CLASS: "Section class",
    FIRST_YIELD: "First yield",
    SHEAR: "Shear",
    BUCKLING: "Lateral-torsional buckling",
    DUCTILITY: "Deformation capacity",
}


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
        return cls(*({name: np.array(rows) for name, rows in own.items()} for own in data))

    def as_json(self) -> Any:
        """Plain data, which one worker can hand to another."""
        return [{name: rows.tolist() for name, rows in own.items()} for own in (self.usages, self.worst)]

    def envelope(self, count: int | None = None) -> "Findings":
        """One state with the worst of the first `count` states, or of all."""
        return Findings(
            {name: rows[:count].max(axis=0, keepdims=True) for name, rows in self.usages.items()},
            {name: rows[[rows[:count, 0].argmax()]] for name, rows in self.worst.items()},
        )

    def first_unmet(self) -> tuple[int, str] | None:
        """The first state in which a check is not met, and the name of that check in words."""
        found = []
        for name, rows in self.worst.items():
            states = np.flatnonzero(rows[:, 0] > (3 if name == CLASS else 1 + SLACK))
            found += [(int(state), _HEADINGS[name].lower()) for state in states[:1]]
        return min(found, default=None)


def checks_of(findings: Findings, layout: Layout, gamma_M: float, working: Working) -> list[Check]:
    """Each check that applies to any member, recorded for the member that governs it."""
    model = layout.model
    checks = []
    for name, rows in findings.envelope().worst.items():
        usage, place, *demand = rows[0].tolist()
        if usage == NOT_APPLICABLE:
            continue
        member = model.members[int(place)]
        if name == DUCTILITY:
            working.section(f"{_HEADINGS[name]}: member {member.id}")
            checks.append(ductility.check(member.id, ductility.Demand(*demand), working))
            continue
        working.section(f"{_HEADINGS[name]}: member {member.id}, section {member.section.id}")
        own = properties_of(member.section, gamma_M, working)
        if name == CLASS:
            plates = classes.constants(member.section, own, working)
            checks.append(classes.check(member.id, own, plates, classes.Demand(*demand), working))
        elif name == FIRST_YIELD:
            checks.append(first_yield.check(member.id, own, first_yield.Demand(*demand), working))
        elif name == SHEAR:
            areas = shear.constants(member, own, working)
            checks.append(shear.check(member.id, own, areas, shear.Demand(*demand), working))
        else:
            span = unrestrained_members(layout)[int(place)]
            lengths = buckling.constants(member, span, model.is_spatial, own, working)
            checks.append(buckling.check(member.id, own, lengths, buckling.Demand(*demand), working))
    return checks


def table_of(findings: Findings, model: Model) -> dict[str, Any]:
    """Each member's class and utilisations. A cell is empty where the check does not apply."""
    usages = findings.envelope().usages
    table: dict[str, Any] = {"member": [member.id for member in model.members]}
    for name in _HEADINGS:
        column = usages[name][0] if name in usages else np.full(len(model.members), NOT_APPLICABLE)
        if name == CLASS:
            table[name] = [None if value == NOT_APPLICABLE else int(value) for value in column]
        else:
            table[name] = cells(np.where(column == NOT_APPLICABLE, np.nan, column))
    return table


def strength_checks(model: Model) -> list[Check]:
    """An `incomplete` check if any member has an elastic section, since such a section has no strength to check."""
    elastic = [member.id for member in model.members if member.section.is_elastic]
    if not elastic:
        return []
    reason = (
        f"Elastic sections have no strength, so the analysis cannot show that they hold. {len(elastic)} of the "
        f"{len(model.members)} members have one. Give them a profile or a shape."
    )
    return [Check.condition("elastic_sections", "Strength of every member", f"{EC3} 5.4.3", reason, member=elastic[0])]
