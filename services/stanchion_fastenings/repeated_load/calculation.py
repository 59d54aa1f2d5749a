"""`fastenings/repeated-load`: whether the cycles were applied, and how the rail moved, EN 13146-4."""

from dataclasses import replace
from typing import Any

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion.working import SOLVED
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.repeated_load import report
from stanchion_fastenings.repeated_load.method import checks, log
from stanchion_fastenings.repeated_load.method.log import Log
from stanchion_fastenings.repeated_load.request import CLAUSE


def solve(data: Loaded, context: Context) -> Result:
    """The test by itself. An eased one passes only if the engineer accepts it as the test that was ordered."""
    found = reduce(data, context)
    eased = [evidence.acceptable(check) for check in assessment.lowered_checks(found.warnings)]
    found = replace(found, conditions=[*found.conditions, *eased])
    return found.result(passes=True, accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """Reads the log. Cycles in a gap that is too long count only if the request accepts that finding."""
    recalled = Recalled(data)
    table = data["record"].table
    working = context.working
    load = log.load_of(data, recalled, working)
    tally = Log.of(data, load, context.progress)
    count = tally.count
    required = recalled["required_cycles"]

    unlogged = checks.unlogged(count, required)
    accepted = {entry["check"] for entry in data.get("accepted") or ()}
    at_load = int(count.claimed if any(finding.id in accepted for finding in unlogged) else count.at_load)
    frequency = tally.clock.frequency
    if frequency is not None:
        working.step("f", "Median frequency, weighted by cycles", SOLVED, frequency, "Hz", CLAUSE)
    values: dict[str, Any] = {
        "cycles": working.step("n", "Last logged cycle", SOLVED, int(count.last), "", CLAUSE),
        "cycles_at_load": working.step("n_load", "Cycles within the tolerance", SOLVED, at_load, "", CLAUSE),
        "largest_gap_cycles": int(count.widest_gap),
        "P_max_kN": load.P_max,
        "alpha_deg": recalled["alpha_deg"],
        "X_mm": recalled["X_mm"],
        "frequency_Hz": frequency,
        "temperature_C": tally.temperature.hottest,
        **{name: log.displacements(name, movement, working) for name, movement in tally.movements.items()},
    }
    shortfall = checks.shortfall(tally, table, required)
    conditions = [
        *checks.of_track(data),
        *checks.endured(at_load, required, data.get("components_intact"), shortfall),
        *checks.of_category(data, *(count.mean_forces or (load.P_max, None))),
        *checks.of_columns(tally, table, recalled),
        *assessment.checks_of([*unlogged, *checks.findings(tally, table, required)]),
    ]
    warnings = {
        **checks.lowered(data),
        **report.gap_warnings(count),
        **report.overload_warning(count, load),
        **report.frequency_warning(tally.clock, data["frequency_range_Hz"]),
        **report.machine_warning(table),
    }
    assumptions = report.assumptions(tally, data["rail_seats"])
    measured = {key for key in ("frequency_Hz", "temperature_C") if values[key] is not None}
    found = Outcome(
        values,
        conditions,
        {"trend": report.trend_table(tally)},
        warnings,
        recalled.used,
        assumptions,
        report.traces_of(tally),
    )
    return replace(found, not_checked=checks.not_checked(data, {"P_max_kN", *measured, *data.given}))
