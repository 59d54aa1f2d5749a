"""Clamping force, EN 13146-7: the load that holds the rail where it sat, once its pad is taken out."""

from collections.abc import Sequence

from stanchion.calculation import Context, Correction
from stanchion.results import Result
from stanchion.schema import Flag, Loaded, Number
from stanchion.tables import Form
from stanchion.working import SOLVED, Working
from stanchion_fastenings import (
    assessment,
    clamping_findings,
    duplicates,
    fields,
    lifts,
    record_findings,
    records,
    requirements,
    traces,
)
from stanchion_fastenings.assessment import Outcome, Recalled
from stanchion_fastenings.columns import DISPLACEMENT, FORCE
from stanchion_fastenings.lifts import Lift, Run

CLAUSE = "EN 13146-7"

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Clamping records with a dead, clipped or drifting channel, a spike, an overflow marker or a wrong "
        "unit, and a record that is given twice.",
        fault="The readings were trusted, so the clamping force could be far off and hide a loss under the repeated "
        "load.",
        direction="either",
    ),
)

_RUNS = 3


class ClampingRequest(fields.ForceTest):
    """The request of `fastenings/clamping-force`."""

    records = fields.records("Lifts of the rail; a record may hold several runs.", Form((FORCE, DISPLACEMENT)))
    n_runs = fields.recalled_count("Runs averaged: the last this many.", _RUNS)
    zeroed = Flag("True if the transducers read 0 with the rail seated, whatever the first row shows.", default=False)
    weight_correction_kN = Number(
        "Added to the force: plus sleeper and frame if the sleeper is pushed down, minus an untared rail.",
        -100,
        100,
        default=0,
    )
    force_offset_kN = fields.force_offset()
    gate = fields.gate(0.05)


def solve(data: Loaded, context: Context) -> Result:
    """The clamping force as a result of its own."""
    return reduce(data, context).result(accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean force at which the last runs rise through the seated level."""
    recalled = Recalled(data)
    found = [
        lifts.read(item.table, index + 1, data, context.part(index, len(data["records"])))
        for index, item in enumerate(data["records"])
    ]
    runs = [run for lift in found for run in lift.runs]
    unused = max(0, len(runs) - recalled["n_runs"])
    correction = data["weight_correction_kN"]
    P_0 = _mean(runs, unused, correction, context.working)

    findings = duplicates.findings(data["records"])
    readings = []
    machine_travel = []
    for lift in found:
        used = [run for run in runs[unused:] if run.record == lift.number]
        if used or not lift.runs:
            findings += clamping_findings.findings(lift, used, data)
        if used and P_0 is not None:
            readings += clamping_findings.other_readings(lift, used, P_0, len(runs) - unused, data)
            machine_travel += record_findings.of_machine_travel(lift.record)
    warnings = (
        duplicates.warning(findings)
        | requirements.lowered(data, at_least={"n_runs": _RUNS})
        | record_findings.machine_warning(machine_travel)
        | record_findings.reading_warning(P_0, readings, "kN")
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
        _own_zeros(found, data["zeroed"]) + records.assumptions(data),
        {f"record_{lift.number}": _trace(lift, runs, unused) for lift in found},
        other_readings=readings,
    )


def _mean(runs: Sequence[Run], unused: int, correction: float, working: Working) -> float | None:
    working.section("Clamping force")
    working.given("dP", "Correction for weights", correction, "kN")
    used = {}
    for number, run in enumerate(runs[unused:], unused + 1):
        working.step("P", f"Run {number}: force at d = 0, on the rise", SOLVED, run.P, "kN", CLAUSE)
        title = f"Run {number}: corrected for weights"
        used[f"P_{number}"] = working.step(f"P_{number}", title, "P + dP", run.P + correction, "kN", CLAUSE)
    return assessment.mean("P_0", "Clamping force", used, "kN", CLAUSE, working)


def _own_zeros(found: Sequence[Lift], is_zeroed: bool) -> list[str]:
    numbers = [str(lift.number) for lift in found if not (lift.starts_seated or is_zeroed)]
    return [f"Record {', '.join(numbers)} starts under load, so d = 0 is the transducers' own zero."] if numbers else []


def _trace(lift: Lift, runs: Sequence[Run], unused: int) -> traces.Trace:
    stretches = [
        traces.Stretch(number, *run.rows, number > unused, [run.place])
        for number, run in enumerate(runs, 1)
        if run.record == lift.number
    ]
    return traces.of(lift.record.curve(lift.zero), stretches)
