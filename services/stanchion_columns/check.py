"""`columns/check`: finds the load that governs each check, and writes out its working."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from stanchion.arithmetic import Value, index_of_largest, item_at
from stanchion.calculation import Context
from stanchion.engineering.standards import EC4
from stanchion.results import Check, Result, cells, number
from stanchion.working import Working
from stanchion_columns.method import scope
from stanchion_columns.method.member.verification import Requirement, respond
from stanchion_columns.method.section.resistance import Composite, analyse
from stanchion_columns.method.solver.shapes import AXES
from stanchion_columns.report import checks as doubts
from stanchion_columns.report import notes
from stanchion_columns.request.inputs import Column, CrossSection

_CURVE_POINTS = 51
_SECTIONS_KEPT = 64


def solve(column: Column, context: Context) -> Result:
    working, loads = context.working, column.loads
    composite, warnings, of_section, section_lines = _section(column.cross_section)
    working.extend(section_lines)
    member = respond(column, composite, working)
    by_row, worst_loads = member.utilisation, map(index_of_largest, member.ratios)
    checks = [
        _check(needs, load, column, member.table) for needs, load in zip(member.requirements, worst_loads, strict=True)
    ]
    checks += [doubts.check(id, ratios) for id, ratios in member.doubts.items()]
    load = index_of_largest(member.slenderness)
    scope_checks = [*of_section, scope.of_slenderness(item_at(member.slenderness, load)).check(load=load)]

    shown = {check.extra["load"] for check in checks if check.utilisation != 0}
    shown |= {index_of_largest(by_row)} | ({load} if scope_checks[-1].verdict != "pass" else set())
    always, when_bent, outcome = member.lines
    for index in sorted(shown):
        heading = f"Load {index}" + (f" ({loads.labels[index]})" if loads.labels[index] else "")
        for lines in (always, when_bent.of_load(index), outcome) if item_at(member.bent, index) else (always, outcome):
            working.include(lines, index, heading)

    numbers = {"utilisation": by_row} | member.table
    section = member.curves
    curves = {x: section.polygon(x) if column.curve == "polygon" else section.curve(x, _CURVE_POINTS) for x in AXES}
    return Result(
        checks=checks + scope_checks,
        values=composite.values() | {"phi": member.phi, "governing_load": index_of_largest(by_row)},
        tables={
            "loads": {"label": loads.labels} | _columns(numbers, len(loads.labels)),
            **{f"interaction_{x}": curves[x] for x in AXES},
        },
        warnings={**warnings, **notes.member_warnings(column, member.actions)},
        assumptions=notes.member_assumptions(column, member),
        not_checked=notes.NOT_CHECKED,
    )


def cost(column: Column) -> float:
    """Arrays take a millisecond or two more than floats, however short they are."""
    loads = len(column.loads.labels)
    return 0.0 if loads == 1 and column.curve == "polygon" else 0.0015 + 1e-5 * loads


@lru_cache(_SECTIONS_KEPT)
def _section(cross_section: CrossSection) -> tuple[Composite, Mapping[str, str], Sequence[Check], Working]:
    """With its warnings, scope checks and working. That is half of a check, and a building has few sections."""
    working = Working()
    composite, counted = analyse(cross_section, working)
    checks = [limit.check(load=None) for limit in scope.of_section(composite, working)]
    return composite, counted.warnings, checks, working


def _columns(numbers: dict[str, Value], loads: int) -> dict[str, Value]:
    """A float holds for every load."""
    return {name: [number(cell)] * loads if isinstance(cell, float) else cells(cell) for name, cell in numbers.items()}


def _check(needs: Requirement, load: int, column: Column, table: dict[str, Value]) -> Check:
    demand, capacity, reasons = item_at(needs.demand, load), item_at(needs.capacity, load), []
    for x in AXES if needs.id == "biaxial" else needs.id[-1] if needs.id.startswith("bending") else ():
        if (N := item_at(column.loads.N, load)) >= (N_cr := item_at(table[f"N_cr_eff_{x}_kN"], load)):
            over = f"over {max(column.L, column.L_cr[x]):g} m"
            reasons.append(
                f"N_Ed = {N:.5g} kN reaches N_cr,eff = {N_cr:.5g} kN about {x}, {over}: the column is unstable."
            )
        if item_at(table[f"M_Rd_{x}_kNm"], load) <= 0:
            reasons.append(f"The axial force and the shear leave no resistance to bending about {x}.")
    clause, reason = f"{EC4} {needs.clause}", " ".join(reasons) or None
    return Check.resistance(needs.id, needs.title, clause, demand, capacity, needs.unit, reason=reason, load=load)
