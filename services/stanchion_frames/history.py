"""`frames/time-history`: the response of a frame to an accelerogram."""

from pathlib import Path

import numpy as np

from stanchion.calculation import Calculation, Context
from stanchion.results import Check, Result
from stanchion_frames.method import reliability
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.members.findings import Findings, member_checks
from stanchion_frames.method.members.properties import record_sections
from stanchion_frames.method.seismic import time_history
from stanchion_frames.method.solver.cache import ON_A_WORKER, WARM_UP
from stanchion_frames.report import corrections, drawing, notes, outputs, plots, tables
from stanchion_frames.request.dynamics import HistoryRequest, history_from
from stanchion_frames.request.inputs import History


def solve(request: History, context: Context) -> Result:
    """Run the record, then check the drifts, the members and the reliability of the run."""
    model = request.model
    working = context.working
    layout = Layout(model)
    limit = request.drift_limit
    heights = model.levels.storey_heights

    runs = time_history.responses(request, layout, context)
    response = max(runs, key=lambda run: (run.storey_movements / heights).max())
    findings = Findings.joined(run.findings for run in runs)
    record_sections(model, working)
    drift = time_history.storey_drift(model, response, working)
    error = time_history.energy_error(response.energies, working)
    warnings = notes.history_warnings(request, response, drift, error)
    V_max = float(np.abs(response.V).max())

    checks = time_history.drift_checks(layout, runs, drift, limit, working) if limit else []
    if "collapse" in warnings:
        checks.append(Check.condition("collapse", "No collapse", time_history.CLAUSE, warnings["collapse"], "fail"))
    checks += member_checks(findings, layout, 1.0, working)
    if limit and "collapse" not in warnings:
        inaccuracy = warnings.get("long_step") or warnings.get("energy_balance")
        checks += reliability.strength_checks(model)
        checks += reliability.gravity_checks(model, drift, V_max, working)
        checks += reliability.stability_checks(warnings.get("bifurcation"))
        checks += reliability.incomplete_if("time_step", "Accuracy of the time step", time_history.CLAUSE, inaccuracy)
        checks += time_history.duration_checks(request, response, working)
        checks += time_history.direction_checks(request.record)

    u_top = 1e3 * response.levels[:, -1]
    energies = dict(zip(outputs.ENERGIES, response.energies.T, strict=True))
    return Result(
        checks=checks,
        values={
            "T_1_s": response.T_1,
            "u_top_max_mm": np.abs(u_top).max(),
            "u_top_end_mm": u_top[-1],
            "drift_max": drift,
            "V_max_kN": V_max,
            **{name: column[-1] for name, column in energies.items()},
            "energy_error": error,
            "strain_max": response.strain,
        },
        tables={
            "storeys": {"z_m": model.levels.z, "drift_max": response.storey_movements / heights},
            "history": {"time_s": response.time.round(9), "u_top_mm": u_top, "V_kN": response.V, **energies},
            "member_checks": tables.members(findings, model),
        },
        warnings=warnings,
        assumptions=[*notes.seismic_assumptions(model), notes.DAMPING],
        not_checked=[notes.HISTORY_NOT_CHECKED, *notes.NOT_MODELLED],
        analysis=not limit,
        extra={"shape": tables.shape(response.snapshot), "record": tables.trace(request.record)},
    )


CALCULATION = Calculation(
    name="frames/time-history",
    title="Earthquake time history",
    standard=time_history.CLAUSE,
    description="Runs a non-linear time-history analysis of a frame with an accelerogram. Gives the drifts, the base "
    "shear, the hysteresis loop and the energies.",
    schema=HistoryRequest(),
    build=history_from,
    solve=solve,
    cost=lambda _: ON_A_WORKER,
    example_file=Path(__file__).parent / "examples/history.json",
    values=outputs.HISTORY_VALUES,
    tables=outputs.HISTORY_TABLES,
    check_keys=outputs.CHECK_KEYS,
    corrections=corrections.HISTORY,
    result_keys=outputs.HISTORY_KEYS,
    figures=plots.history,
    sketch=drawing.sketch,
    warm_up=WARM_UP,
)
