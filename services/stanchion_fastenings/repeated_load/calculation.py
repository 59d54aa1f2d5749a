"""`fastenings/repeated-load`: whether the cycles were applied, and how the rail moved, EN 13146-4."""

from dataclasses import replace
from typing import Any

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion.working import SOLVED
from stanchion_fastenings.common.calculation import declare
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.repeated_load import report
from stanchion_fastenings.repeated_load.method import checks, sensors
from stanchion_fastenings.repeated_load.method.log import Log
from stanchion_fastenings.repeated_load.request import CLAUSE, RepeatedRequest


def solve(data: Loaded, context: Context) -> Result:
    """The test by itself. An eased test passes only if the engineer accepts it as the test that was ordered."""
    outcome = reduce(data, context)
    eased = [evidence.acceptable(check) for check in assessment.lowered_checks(outcome.warnings)]
    outcome = replace(outcome, conditions=[*outcome.conditions, *eased])
    return outcome.result(data, passes=True)


def reduce(data: Loaded, context: Context) -> Outcome:
    """Reads the log. Cycles in a gap that is too long count only if the request accepts that finding."""
    recalled = Recalled(data)
    working = context.working
    load = checks.load_of(data, recalled, working)
    log = Log.of(data, load, context.progress)
    count = log.count
    required = recalled["required_cycles"]

    unlogged = checks.unlogged(count, required)
    accepted = {entry["check"] for entry in data.get("accepted") or ()}
    at_load = int(count.claimed if any(finding.id in accepted for finding in unlogged) else count.at_load)
    frequency = log.clock.frequency
    working.step("f", "Median frequency, weighted by cycles", SOLVED, frequency, "Hz", CLAUSE, frequency is not None)
    values: dict[str, Any] = {
        "cycles": working.step("n", "Last logged cycle", SOLVED, int(count.last), "", CLAUSE),
        "cycles_at_load": working.step("n_load", "Cycles within the tolerance", SOLVED, at_load, "", CLAUSE),
        "largest_gap_cycles": int(count.widest_gap),
        "P_max_kN": load.P_max,
        "alpha_deg": recalled["alpha_deg"],
        "X_mm": recalled["X_mm"],
        "frequency_Hz": frequency,
        "temperature_C": log.temperature.hottest,
        **{name: sensors.displacements(name, movement, working) for name, movement in log.movements.items()},
    }
    measured = {key for key in ("frequency_Hz", "temperature_C") if values[key] is not None}
    return Outcome(
        values=values,
        conditions=[
            *checks.of_track(data),
            *checks.endured(at_load, required, data.get("components_intact"), checks.shortfall(log, required)),
            *checks.of_category(data, *(count.mean_forces or (load.P_max, None))),
            *checks.of_columns(log, recalled),
            *assessment.checks_of([*unlogged, *checks.findings(log, required)]),
        ],
        tables={"trend": report.trend_table(log)},
        warnings=checks.lowered(data)
        | report.gap_warnings(count)
        | report.overload_warning(count)
        | report.frequency_warning(log.clock)
        | report.machine_warning(log.table),
        assumed=recalled.used,
        assumptions=report.assumptions(log) + notes.rig_assumptions(data),
        traces=report.traces_of(log),
        not_checked=checks.not_checked(data, {"P_max_kN", *measured, *data.given}),
    )


REPEATED_LOAD = declare(
    name="repeated-load",
    title="Effect of repeated loading",
    standard=CLAUSE,
    description="Counts the cycles that reached their load in a log of any length, and follows the rail's movement.",
    schema=RepeatedRequest,
    solve=solve,
    values=report.VALUES,
    tables={"trend": report.TREND},
    plots=report.plots,
    corrections=(*report.CORRECTIONS, *notes.COLUMN_CORRECTIONS),
)
