"""`walls/reliability`: the probability of sliding or bearing failure under random soils and loads."""

from pathlib import Path
from typing import Any

from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC7
from stanchion.results import Result
from stanchion_walls import size
from stanchion_walls.method import factors, geometry, load_cases
from stanchion_walls.method.solvers import monte_carlo, widths
from stanchion_walls.report import checks, corrections, notes, outputs
from stanchion_walls.report.figures import section, sheets
from stanchion_walls.request import random_variables
from stanchion_walls.request.random_variables import Reliability


def solve(request: Reliability, context: Context) -> Result:
    """Sizes the wall for each approach unless its width is given, and then samples each wall."""
    design = request.sizing.design
    walls: dict[str, float | None] = {"given": request.B}
    if request.B is None:
        found = widths.narrowest(request.sizing, lambda _: context.progress(0))
        walls = {approach: narrowest.width for approach, narrowest in found.items()}
    sized = {name: B for name, B in walls.items() if B is not None}
    counts, is_pushed = monte_carlo.count_failures(request, sized.values(), context.progress)

    monte_carlo.state_sampling(request.samples, context.working)
    values: dict[str, dict[str, Any]] = {name: {"base_width_m": B} for name, B in walls.items()}
    failures = {}
    for name, B in sized.items():
        for mode, failed in zip(monte_carlo.MODES, counts[B], strict=True):
            context.working.section(f"{factors.NAMES[name]} at {B:g} m: {mode}")
            values[name][mode] = monte_carlo.estimate(failed, context.working)
            failures[f"{name} {mode}"] = failed
    warnings = notes.warnings_of_reliability(request, walls, failures, is_pushed)
    return Result(
        checks=checks.of_site(design.site, warnings),
        analysis=True,
        values=values,
        warnings=warnings,
        assumptions=[*notes.assumptions(design), notes.SAMPLING],
        not_checked=notes.NOT_SAMPLED,
    )


def cost(request: Reliability) -> float:
    """The estimated time of sizing and sampling, in seconds."""
    design = request.sizing.design
    site = design.site
    seconds = request.sampling_seconds + (size.cost(request.sizing) if request.B is None else 0.0)
    if geometry.has_wedges(site):
        for_each = 8e-6 * (len(site.fill_loads) + len(site.layers)) + (6e-5 if site.curved_layers else 0.0)
        seconds += request.walls * (1 + len(load_cases.load_subsets(design))) * request.samples * for_each
    return seconds


CALCULATION = Calculation(
    name="walls/reliability",
    title="Reliability of a retaining wall",
    standard=f"{EC7}, EN 1990:2002 Annex C",
    description="Estimates the probability of sliding and of bearing failure under random soils and loads, for a given "
    "wall or for the wall that each approach gives.",
    schema=random_variables.REQUEST,
    build=random_variables.reliability_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parent / "examples" / "reliability.json",
    values=outputs.RELIABILITY_VALUES,
    check_keys=outputs.CHECK_KEYS,
    corrections=corrections.OF_RELIABILITY,
    figures=sheets.of_reliability,
    listings=sheets.estimates,
    sketch=section.sketch,
)
