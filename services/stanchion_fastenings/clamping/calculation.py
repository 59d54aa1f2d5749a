"""`fastenings/clamping-force`: the load that holds the rail at its seated level without its pad, EN 13146-7."""

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion_fastenings.clamping import method, report
from stanchion_fastenings.clamping.method import CLAUSE
from stanchion_fastenings.clamping.request import USUAL_RUNS
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.report import notes


def solve(data: Loaded, context: Context) -> Result:
    """The clamping force as a result of its own."""
    return reduce(data, context).result(accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean force at which the last runs rise through the seated level."""
    recalled = Recalled(data)
    found = [
        method.read(item.table, index + 1, data, context.part(index, len(data["records"])))
        for index, item in enumerate(data["records"])
    ]
    runs = [run for lift in found for run in lift.runs]
    unused = max(0, len(runs) - recalled["n_runs"])
    correction = data["weight_correction_kN"]
    P_0 = method.mean_force(runs, unused, correction, context.working)

    findings = records.duplicate_findings(data["records"])
    readings = []
    machine_travel = []
    for lift in found:
        used = [run for run in runs[unused:] if run.record == lift.number]
        if used or not lift.runs:
            findings += method.findings(lift, used, data)
        if used and P_0 is not None:
            readings += method.other_readings(lift, used, P_0, len(runs) - unused, data)
            machine_travel += records.machine_travel_findings(lift.record)
    warnings = (
        notes.duplicate_warning(findings)
        | assessment.lowered(data, at_least={"n_runs": USUAL_RUNS})
        | notes.machine_warning(machine_travel)
        | notes.reading_warning(P_0, readings, "kN")
    )
    count = assessment.repeats("runs", "Rising runs through d = 0", CLAUSE, len(runs), data["n_runs"])
    table = {
        "record": [run.record for run in runs],
        "P0_kN": [run.P + correction for run in runs],
        "used": [index >= unused for index in range(len(runs))],
    }
    return Outcome(
        {"P0_kN": P_0},
        [count, *assessment.checks_of(findings)],
        {"runs": table},
        warnings,
        recalled.used,
        report.assumptions(found, data["zeroed"]) + notes.rig_assumptions(data),
        {f"record_{lift.number}": report.trace(lift, runs, unused) for lift in found},
        other_readings=readings,
    )
