"""`frames/pushover-surface`: pushover curves in all directions, and the symmetry of their ductility."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

import numpy as np

from stanchion.calculation import Calculation, Context, Progress, Split
from stanchion.errors import CalculationFailed
from stanchion.results import Result
from stanchion.working import Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.members.findings import Findings, member_checks
from stanchion_frames.method.members.properties import record_sections
from stanchion_frames.method.seismic.capacity import PAPER, Curve, symmetry_group
from stanchion_frames.method.seismic.pushes import assess, worst_push
from stanchion_frames.method.solver.cache import ON_A_WORKER, WARM_UP
from stanchion_frames.report import corrections, drawing, notes, outputs, plots, tables
from stanchion_frames.request.inputs import Push, Surface
from stanchion_frames.request.pushover import SurfaceRequest, surface_from


def push_direction(request: Surface, index: int, progress: Progress) -> Any:
    """One direction's curve, warnings and member findings, as JSON data that a worker can hand on."""
    if not isinstance(request.source, Push):
        return None
    try:
        run = worst_push(request.source, Layout(request.source.model), request.angles[index], None, progress)
    except CalculationFailed as error:
        raise CalculationFailed(f"At {request.angles[index]:g}°: {error}") from None
    return [[column.tolist() for column in astuple(run.curve)], notes.push_warnings(run), run.findings.as_json()]


def conclude(request: Surface, parts: list[Any], context: Context) -> Result:
    """Assess the curves of all directions, and check the members of a frame."""
    working = context.working
    if not isinstance(request.source, Push):
        return _result_of_curves(request, request.source, working)
    # A server that is upgraded during the job has parts from version 0.2.0, which have no findings.
    if any(len(part) < 3 for part in parts):
        raise CalculationFailed("An earlier version of Stanchion did not check all members. Run the job again.")
    model = request.source.model
    curves, messages, stored_findings = zip(*parts, strict=True)
    record_sections(model, working)
    result = _result_of_curves(request, [Curve(*map(np.array, columns)) for columns in curves], working)
    findings = Findings.joined(map(Findings.from_json, stored_findings))
    warnings = notes.gravity_warnings(model) | notes.mass_warnings(model)
    for angle, of_direction in zip(request.angles, messages, strict=True):
        for name, message in of_direction.items():
            warnings.setdefault(name, f"First at {angle:g}°: {message}")
    return replace(
        result,
        checks=member_checks(findings, Layout(model), 1.0, working),
        tables={**result.tables, "member_checks": tables.members(findings, model)},
        warnings={**warnings, **result.warnings},
        assumptions=[*notes.seismic_assumptions(model), notes.IDEALISATION],
        not_checked=[notes.DEMAND_NOT_CHECKED, *notes.NOT_MODELLED],
    )


def _result_of_curves(request: Surface, curves: Sequence[Curve], working: Working) -> Result:
    workings = [Working(working.recording) for _ in curves]
    assessments = [assess(curve, None, lines) for curve, lines in zip(curves, workings, strict=True)]
    rows = [assessment.values for assessment in assessments]
    mu = np.array([row["mu"] for row in rows])
    working.extend(workings[mu.argmin()], f"The least ductile direction, {request.angles[mu.argmin()]:g}°")
    return Result(
        values={
            "mu_min": mu.min(),
            "mu_max": mu.max(),
            "stiffness_sign": "constant" if len({row["trend"] for row in rows}) == 1 else "variable",
            "group": symmetry_group(mu, request.tolerance, working),
        },
        tables=tables.surface(request.angles, assessments),
        warnings=notes.capacity_warnings([row["capacity_reached"] for row in rows]),
        assumptions=[notes.RECALLED_CLAUSES, notes.IDEALISATION],
        not_checked=[notes.DEMAND_NOT_CHECKED, notes.CURVE_NOT_CHECKED],
        analysis=True,
    )


CALCULATION = Calculation(
    name="frames/pushover-surface",
    title="Pushover surface",
    standard=PAPER,
    description="Runs a pushover analysis of a 3D frame in every direction. Shows how the strength and the ductility "
    "depend on the direction.",
    schema=SurfaceRequest(),
    build=surface_from,
    solve=Split(lambda request: request.count if isinstance(request.source, Push) else 1, push_direction, conclude),
    cost=lambda request: ON_A_WORKER if isinstance(request.source, Push) else 0,
    example_file=Path(__file__).parent / "examples/surface.json",
    values=outputs.SURFACE_VALUES,
    tables=outputs.SURFACE_TABLES,
    check_keys=outputs.CHECK_KEYS,
    corrections=corrections.SURFACE,
    figures=plots.surface,
    sketch=drawing.sketch,
    warm_up=WARM_UP,
)
