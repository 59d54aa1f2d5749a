"""`frames/pushover`: the pushover curve of a frame, or an imported curve, checked against its target displacement."""

from dataclasses import replace
from pathlib import Path

from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC8_1
from stanchion.results import Result
from stanchion.working import Working
from stanchion_frames.method import reliability
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import heading
from stanchion_frames.method.members.findings import Findings, member_checks
from stanchion_frames.method.members.properties import record_sections
from stanchion_frames.method.seismic.capacity import Curve
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum
from stanchion_frames.method.seismic.pushes import assess, most_sensitive, other_pushes, worst_push
from stanchion_frames.method.solver.cache import ON_A_WORKER, WARM_UP
from stanchion_frames.report import corrections, drawing, notes, outputs, plots, tables
from stanchion_frames.request.inputs import Push, Pushover
from stanchion_frames.request.pushover import PushoverRequest, pushover_from


def solve(request: Pushover, context: Context) -> Result:
    """Push the frame, assess its curve, and check the other pushes and the members."""
    working = context.working
    push = request.source
    if isinstance(push, Curve):
        return _result_of_curve(push, request.spectrum, working)
    model = push.model
    layout = Layout(model)
    has_others = bool(request.spectrum and request.checks_all_pushes)

    first = worst_push(push, layout, request.angle, request.spectrum, context.part(0, 4 if has_others else 1))
    record_sections(model, working)
    result = _result_of_curve(first.curve, request.spectrum, working)
    checks = list(result.checks)
    runs = [first]
    if has_others:
        check, others = other_pushes(request, push, layout, context)
        checks.append(check)
        runs += others
    findings = Findings.joined(run.findings for run in runs)
    checks += member_checks(findings, layout, 1.0, working)
    if request.spectrum:
        instabilities = (notes.push_warnings(run)["bifurcation"] for run in runs if run.is_unstable)
        checks += reliability.strength_checks(model)
        checks += reliability.gravity_checks(model, *most_sensitive(runs), working)
        checks += reliability.restrained_mass_checks(model, heading(request.angle))
        checks += reliability.stability_checks(next(instabilities, None))

    warnings = notes.plane_warnings(model) | notes.gravity_warnings(model) | notes.mass_warnings(model)
    warnings |= notes.push_warnings(first)
    if request.checks_all_pushes and not has_others:
        warnings["unused_pushes"] = "The other pushes were not run, because they have no target without a spectrum."
    storeys = {"z_m": model.levels.z, "m_t": first.curve.m, "phi": first.curve.phi}
    not_checked = [] if has_others else [notes.OTHER_PUSHES_NOT_CHECKED]
    return replace(
        result,
        checks=checks,
        tables={**result.tables, "storeys": storeys, "member_checks": tables.members(findings, model)},
        warnings={**warnings, **result.warnings},
        assumptions=[*notes.seismic_assumptions(model), notes.IDEALISATION, notes.TARGET],
        not_checked=[*not_checked, notes.TORSION_NOT_CHECKED, *notes.NOT_MODELLED],
        extra={"shape": tables.shape(first.response.snapshot)},
    )


def _result_of_curve(curve: Curve, spectrum: ElasticSpectrum | None, working: Working) -> Result:
    capacity, values, checks = assess(curve, spectrum, working)
    return Result(
        checks=checks,
        values=values if spectrum else values | {"q_u": None, "d_t_mm": None},
        tables={"curve": tables.curve(capacity.d, capacity.V), "idealised": tables.curve(*capacity.corners.T)},
        warnings=notes.period_warnings(values["T_star_s"]) if spectrum else {},
        assumptions=[notes.RECALLED_CLAUSES, notes.IDEALISATION, notes.TARGET],
        not_checked=[notes.CURVE_NOT_CHECKED, notes.OTHER_PUSHES_NOT_CHECKED, notes.TORSION_NOT_CHECKED],
        analysis=not spectrum,
        extra={"shape": None},
    )


CALCULATION = Calculation(
    name="frames/pushover",
    title="Pushover and target displacement",
    standard=f"{EC8_1} 4.3.3.4.2, Annex B",
    description="Runs a pushover analysis of a frame, or reads a pushover curve from a table. Gives the ductility and "
    "the target displacement for an earthquake.",
    schema=PushoverRequest(),
    build=pushover_from,
    solve=solve,
    cost=lambda request: ON_A_WORKER if isinstance(request.source, Push) else 0,
    example_file=Path(__file__).parent / "examples/pushover.json",
    values=outputs.PUSHOVER_VALUES,
    tables=outputs.PUSHOVER_TABLES,
    check_keys=outputs.PUSHOVER_CHECK_KEYS,
    corrections=corrections.PUSHOVER,
    result_keys=outputs.SHAPE_KEYS,
    figures=plots.pushover,
    sketch=drawing.sketch,
    warm_up=WARM_UP,
)
