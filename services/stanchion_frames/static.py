"""`frames/static`: the load factor at which a frame collapses."""

from pathlib import Path

from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC3
from stanchion.results import Result
from stanchion_frames.method import collapse, equivalent_imperfections
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.members.findings import member_checks
from stanchion_frames.method.members.properties import record_sections
from stanchion_frames.method.reliability import strength_checks
from stanchion_frames.method.solver.cache import ON_A_WORKER, WARM_UP
from stanchion_frames.report import corrections, drawing, notes, outputs, plots, tables
from stanchion_frames.request.inputs import Static
from stanchion_frames.request.static import StaticRequest, static_from


def solve(request: Static, context: Context) -> Result:
    """Find the worst imperfections, then check the load factor and the members."""
    model = request.model
    working = context.working
    layout = Layout(model)
    gamma_M = request.partial_factor
    needs_factored_run = gamma_M > 1 and bool(model.constant)
    stages = 3 if needs_factored_run else 2

    worst = collapse.worst_run(request, layout, context.part(0, stages))
    ultimate = worst.collapse
    record_sections(model, working)
    collapse.record_imperfections(request, worst, working)
    collapse.record_equilibrium(model, ultimate, working)
    checks = [collapse.check_load_factor(request, ultimate, working)]
    if needs_factored_run:
        checks.append(collapse.check_factored_loads(request, context.part(1, stages), working))
    is_passing = all(check.verdict == "pass" for check in checks)
    if is_passing and equivalent_imperfections.may_govern(model, ultimate.factor / gamma_M, ultimate.state.end_forces):
        checks += equivalent_imperfections.checks(request, layout, context.part(stages - 1, stages), working)
    checks += member_checks(worst.findings, layout, gamma_M, working)
    return Result(
        checks=checks + strength_checks(model),
        values={
            "lambda_u": ultimate.factor,
            "limit": ultimate.limit,
            "u_u_mm": 1e3 * ultimate.u_u,
            "u_design_mm": None if ultimate.u_design is None else 1e3 * ultimate.u_design,
            "strain_max": ultimate.strain,
        },
        tables=tables.static(model, worst),
        warnings=notes.static_warnings(model, ultimate),
        assumptions=notes.static_assumptions(request),
        not_checked=notes.NOT_MODELLED,
        extra={"shape": tables.shape(ultimate.snapshot)},
    )


CALCULATION = Calculation(
    name="frames/static",
    title="Collapse of a steel frame",
    standard=f"{EC3} 5.4.3",
    description="Finds the collapse load of a 2D or 3D frame by non-linear analysis, with spreading yield, residual "
    "stresses, bows and sway. Checks each member's section class, shear and lateral-torsional buckling.",
    schema=StaticRequest(),
    build=static_from,
    solve=solve,
    cost=lambda _: ON_A_WORKER,
    example_file=Path(__file__).parent / "examples/static.json",
    values=outputs.STATIC_VALUES,
    tables=outputs.STATIC_TABLES,
    check_keys=outputs.CHECK_KEYS,
    corrections=corrections.STATIC,
    result_keys=outputs.SHAPE_KEYS,
    figures=plots.static,
    sketch=drawing.sketch,
    warm_up=WARM_UP,
)
