"""`fastenings/clamping-force`: the load that holds the rail at its seated level without its pad, EN 13146-7."""

from stanchion.calculation import Context
from stanchion.schema import Loaded
from stanchion_fastenings.clamping import method, report
from stanchion_fastenings.clamping.request import USUAL_RUNS, ClampingRequest
from stanchion_fastenings.common.calculation import declare, without_limit
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.report import notes


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean force at which the last runs rise through the seated level."""
    recalled = Recalled(data)
    lifts = [
        method.read(record.table, index + 1, data, context.part(index, len(data["records"])))
        for index, record in enumerate(data["records"])
    ]
    runs = [run for lift in lifts for run in lift.runs]
    unused = max(0, len(runs) - recalled["n_runs"])
    P_0 = method.mean_force(runs, unused, data["weight_correction_kN"], context.working)

    count = assessment.repeats("runs", "Rising runs through d = 0", method.CLAUSE, len(runs), data["n_runs"])
    findings = records.duplicate_findings(data["records"])
    readings = []
    machine_travel = []
    for lift in lifts:
        used = [run for run in runs[unused:] if run.record == lift.number]
        if used or not lift.runs:
            findings += method.findings(lift, used, data)
        if used and P_0 is not None:
            readings += method.other_readings(lift, used, P_0, len(runs) - unused, data)
            machine_travel += records.machine_travel_findings(lift.record)
    return Outcome(
        values={"P0_kN": P_0},
        conditions=[count, *assessment.checks_of(findings)],
        tables={"runs": report.table(runs, unused, data["weight_correction_kN"])},
        warnings=notes.duplicate_warning(findings)
        | assessment.lowered(data, at_least={"n_runs": USUAL_RUNS})
        | notes.machine_warning(machine_travel)
        | notes.reading_warning(P_0, readings, "kN"),
        assumed=recalled.used,
        assumptions=report.assumptions(lifts, data["zeroed"]) + notes.rig_assumptions(data),
        traces={f"record_{lift.number}": report.trace(lift, runs, unused) for lift in lifts},
        other_readings=readings,
    )


CLAMPING = declare(
    name="clamping-force",
    title="Clamping force",
    standard=method.CLAUSE,
    description="Finds the force that holds the rail at its seated level without its pad.",
    schema=ClampingRequest,
    solve=without_limit(reduce),
    values={"P0_kN": "Clamping force."},
    tables={"runs": report.RUNS},
    plots=report.plots,
    corrections=(*report.CORRECTIONS, *notes.COLUMN_CORRECTIONS),
)
