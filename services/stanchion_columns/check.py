"""`columns/check`: checks one column under each of its loads."""

from functools import lru_cache
from pathlib import Path

from stanchion.arithmetic import index_of_largest
from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC4
from stanchion.results import Check, Result
from stanchion.working import Working
from stanchion_columns.method import scope
from stanchion_columns.method.member.verification import check_member
from stanchion_columns.method.notation import AXES
from stanchion_columns.method.section import resistance
from stanchion_columns.report import checks, corrections, drawing, figures, notes, outputs
from stanchion_columns.request.inputs import Column, CrossSection
from stanchion_columns.request.member import CheckRequest, column_from

_CURVE_POINTS = 51
_SECTIONS_KEPT = 64


def solve(column: Column, context: Context) -> Result:
    """Check the section and the member, and write out the working of each load that governs a check."""
    working = context.working
    composite, section_warnings, section_checks, section_working = _section(column.cross_section)
    working.extend(section_working)
    member = check_member(column, composite, working)

    member_checks = checks.of_member(member)
    slenderness = checks.of_slenderness(member)
    governing_load = index_of_largest(member.utilisation)
    shown = {governing_load} | {check.extra["load"] for check in member_checks if check.utilisation != 0}
    if slenderness.verdict != "pass":
        shown.add(slenderness.extra["load"])
    for index in sorted(shown):
        label = column.loads.labels[index]
        member.record_load(index, f"Load {index} ({label})" if label else f"Load {index}", working)

    if column.curve == "polygon":
        curves = {f"interaction_{x}": outputs.polygon(x, working) for x in AXES}
    else:
        curves = {f"interaction_{x}": outputs.curve(x, member.composite, _CURVE_POINTS) for x in AXES}
    return Result(
        checks=[*member_checks, *section_checks, slenderness],
        values=outputs.section_values(composite, section_working)
        | {"phi": working["phi"], "governing_load": governing_load},
        tables={"loads": outputs.load_table(column.loads.labels, member), **curves},
        warnings=section_warnings | notes.member_warnings(column, member),
        assumptions=notes.member_assumptions(column, member),
        not_checked=notes.NOT_CHECKED,
    )


def cost(column: Column) -> float:
    """The expected time in seconds. Arrays take a millisecond or two more than floats, however short they are."""
    loads = len(column.loads.labels)
    return 0.0 if loads == 1 and column.curve == "polygon" else 0.0015 + 1e-5 * loads


@lru_cache(_SECTIONS_KEPT)
def _section(cross_section: CrossSection) -> tuple[resistance.Composite, dict[str, str], list[Check], Working]:
    """A section is half of the work of a check, and a building has few sections. Callers only read what is kept."""
    working = Working()
    composite, counted = resistance.of_one(cross_section, working)
    limits = scope.of_section(cross_section.section, working)
    warnings = notes.section_warnings(composite, counted, working)
    return composite, warnings, [checks.of_limit(limit, load=None) for limit in limits], working


CALCULATION = Calculation(
    name="columns/check",
    title="Composite column check",
    standard=f"{EC4} 6.7.3",
    description="Checks an encased or filled column for buckling, shear, and uniaxial and biaxial bending, "
    "with creep and second-order effects, under up to 1000 loads.",
    schema=CheckRequest(),
    build=column_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parent / "examples" / "check.json",
    values=outputs.CHECK_VALUES,
    tables=outputs.CHECK_TABLES,
    check_keys=outputs.CHECK_KEYS,
    figures=figures.of_check,
    sketch=drawing.section,
    corrections=corrections.OF_MEMBER,
)
