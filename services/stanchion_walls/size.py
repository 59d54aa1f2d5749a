"""`walls/size`: the narrowest base that passes, for each design approach."""

from dataclasses import replace
from pathlib import Path

from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC7, EC8_5
from stanchion.results import Result
from stanchion.working import SOLVED, Working
from stanchion_walls import check
from stanchion_walls.method import factors, geometry, given, joints, load_cases
from stanchion_walls.method.solvers import widths
from stanchion_walls.report import checks, corrections, notes, outputs, values
from stanchion_walls.report.figures import section, sheets
from stanchion_walls.request import inputs, schemas
from stanchion_walls.request.inputs import Design, Sizing, WallCheck


def solve(request: Sizing, context: Context) -> Result:
    """Scans the widths, and then checks the wall in full at each width that it finds."""
    design = request.design
    found = widths.narrowest(request, context.progress)
    results = _check_at_widths(design, found, context.working)
    own_checks = []
    rows: list[values.Row] = []
    for approach, (width, in_scope) in found.items():
        if width is None:
            own_checks.append(checks.without_width(approach, request, in_scope))
            rows.append((approach, None, None))
        else:
            worst = max(checks.of_approach(approach, design, results[width].checks), key=lambda item: item.rank)
            own_checks.append(replace(worst, id=approach, title=f"{worst.title} at a base of {width:g} m"))
            rows.append((approach, width, worst.id))
    warnings = notes.warnings_of_size(design, results)
    return Result(
        checks=own_checks + checks.of_site(design.site, warnings),
        values={approach: {"base_width_m": width} for approach, (width, _) in found.items()},
        tables={"sizes": values.table(("approach", "base_width_m", "governing"), rows)},
        warnings=warnings,
        assumptions=max([notes.assumptions(design), *(result.assumptions for result in results.values())], key=len),
        not_checked=notes.NOT_CHECKED,
    )


def cost(request: Sizing) -> float:
    """The estimated time of a scan, in seconds."""
    design = request.design
    site = design.site
    has_wedges = geometry.has_wedges(site)
    for_each = 2e-6 * (len(site.layers) + len(site.fill_loads) + (3 if site.crest else 0)) + 2e-5 * site.curved_layers
    if has_wedges:
        for_each += (4e-5 if site.is_sloping else 2e-5) * (1 + len(site.fill_loads))
        for_each += 2e-4 if site.curved_layers else 0.0
    walls = (1 + len(joints.levels(design.shape))) * (1 + len(load_cases.load_subsets(design)) / 2)
    count = request.max_width / request.step + (20 if has_wedges else 500)
    return len(factors.combinations(design)) * walls * for_each * count


def _check_at_widths(design: Design, found: dict[str, widths.Narrowest], working: Working) -> dict[float, Result]:
    """Approaches that find the same width share one check and its working."""
    sharing: dict[float, list[str]] = {}
    for approach, (width, _) in found.items():
        if width is not None:
            sharing.setdefault(width, []).append(approach)
    given.state_design(design, working)
    results: dict[float, Result] = {}
    for width, approaches in sharing.items():
        if results and (joints.levels(design.shape) or load_cases.load_subsets(design)):
            # Joints and subsets of loads have given some symbols of the input new values.
            given.state_design(design, working, "Wall and ground, again")
        lines = working.for_cases()
        lines.section(f"Width for {' and '.join(factors.NAMES[name] for name in approaches)}")
        lines.step("B", "Narrowest base that passes", SOLVED, width, "m", checks.WIDTH)
        request = WallCheck(design._replace(approaches=tuple(approaches)), width)
        results[width] = check.assess(request, lines, lambda _: None, has_members=False)
        working.include(lines, 0, f"At {width:g} m")
    return results


CALCULATION = Calculation(
    name="walls/size",
    title="Base width of a retaining wall",
    standard=f"{EC7}, {EC8_5}",
    description="Finds the narrowest base that passes, for each design approach.",
    schema=schemas.SizeRequest(),
    build=inputs.sizing_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parent / "examples" / "size.json",
    values=outputs.SIZE_VALUES,
    tables=outputs.SIZE_TABLES,
    check_keys=outputs.CHECK_KEYS,
    figures=sheets.of_size,
    corrections=corrections.OF_SIZE,
    answers=("*.base_width_m",),
    sketch=section.sketch,
)
