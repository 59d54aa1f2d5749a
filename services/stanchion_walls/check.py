"""`walls/check`: every combination that the approaches ask for, and each check in its worst load case."""

from dataclasses import replace
from pathlib import Path

from stanchion.arithmetic import Value
from stanchion.calculation import Calculation, Context, Progress, part_of
from stanchion.engineering.standards import EC7, EC8_5
from stanchion.results import Result
from stanchion.working import Working
from stanchion_walls.method import analysis, factors, geometry, given, joints, load_cases
from stanchion_walls.report import checks, corrections, layout, notes, outputs, values
from stanchion_walls.report.figures import section, sheets
from stanchion_walls.request import inputs, schemas
from stanchion_walls.request.inputs import WallCheck


def solve(request: WallCheck, context: Context) -> Result:
    """Checks a wall of a given width."""
    _state_input(request, context.working)
    return assess(request, context.working, context.progress, has_members=True)


def assess(request: WallCheck, working: Working[Value], progress: Progress, *, has_members: bool) -> Result:
    """Checks a wall under all of its variable loads and under each subset of them. `working` must have the input."""
    designs = load_cases.load_subsets(request.design)
    count = 1 + len(designs)
    result = _result(request, working, part_of(progress, 0, count), has_members)
    for index, (name, design) in enumerate(designs.items(), start=1):
        subset = request._replace(design=design)
        lines: Working[Value] = Working()
        _state_input(subset, lines)
        other = _result(subset, lines, part_of(progress, index, count), has_members)
        result, governs = values.merged(result, other, name)
        if governs:
            working.include(lines, 0, f"Of the variable loads, {name}")
    if request.design.seismic:
        result = replace(result, checks=checks.with_soil_inertia(result.checks))
    return replace(result, values=values.with_approaches(request.design, result))


def cost(request: WallCheck) -> float:
    """The estimated time of a check, in seconds."""
    design = request.design
    site = design.site
    plane = 0.002 * site.curved_layers
    if geometry.has_wedges(site):
        plane += 0.0006 * len(site.layers) + 0.0001 * len(site.fill_loads) + 0.006 * site.curved_layers
    for_each = plane + (plane / 2 + 0.0005) * len(joints.levels(design.shape))
    combinations = len(factors.combinations(design))
    if request.overall:
        doublings = (site.has_variable_loads, site.layers[0].soil.c, site.crest and site.crest.variable.V, site.c_u)
        for_each += 0.006 * (1 + len(site.layers) / 20 + len(site.fill_loads) / 10) * 2 ** sum(map(bool, doublings))
        combinations += 2 if design.seismic else 0
    return combinations * for_each * (1 + len(load_cases.load_subsets(design)))


def _state_input(request: WallCheck, working: Working[Value]) -> None:
    given.state_design(request.design, working)
    working.given("B", "Width of the base", request.B, "m")


def _result(request: WallCheck, working: Working[Value], progress: Progress, has_members: bool) -> Result:
    found = analysis.analyse(request, working, progress, has_members=has_members)
    warnings = notes.warnings_of_check(request, found)
    result = Result(
        checks=checks.of_analysis(found) + checks.of_site(request.design.site, warnings),
        values=values.of_analysis(found),
        tables=values.tables(found, has_members),
        warnings=warnings,
        assumptions=notes.assumptions_of_check(found),
        not_checked=notes.NOT_CHECKED,
    )
    layout.write(found, working)  # This comes last, because the lines of a joint give symbols new values.
    return result


CALCULATION = Calculation(
    name="walls/check",
    title="Retaining wall check",
    standard=f"{EC7}, {EC8_5}",
    description="Checks a gravity or cantilever wall for sliding, bearing, eccentricity, overturning and slip circles "
    "by several design approaches. Checks the joints of a gravity stem, and gives the member forces.",
    schema=schemas.CheckRequest(),
    build=inputs.check_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parent / "examples" / "check.json",
    values=outputs.CHECK_VALUES,
    tables=outputs.CHECK_TABLES,
    check_keys=outputs.CHECK_KEYS,
    figures=sheets.of_check,
    corrections=corrections.OF_CHECK,
    sketch=section.sketch,
)
