"""`fastenings/longitudinal-restraint`: the force at which the rail starts to slip, EN 13146-1."""

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion_fastenings.common.calculation import declare
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.restraint import report
from stanchion_fastenings.restraint.method import cycles, faults
from stanchion_fastenings.restraint.method.cycles import CLAUSE
from stanchion_fastenings.restraint.request import RestraintRequest


def solve(data: Loaded, context: Context) -> Result:
    """Reduces the record, and judges the restraint against its limit."""
    outcome = reduce(data, context)
    check = cycles.limit(data["required_kN"]).assess(outcome.values["F_kN"], data, context.working)
    return outcome.result(data, check)


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean force at which the cycles that count reach their elastic displacement."""
    recalled = Recalled(data)
    required = data["required_kN"]
    limit = cycles.limit(required)
    record = records.read(data["record"].table, data, context.progress, screening=cycles.SCREENING)
    min_slip = recalled["min_slip_mm"]
    stop_force = recalled["stop_factor"] * required
    rests = cycles.rests_of(record, data["gate"])
    every = cycles.cycles_of(record, rests, min_slip, stop_force)
    used = cycles.counted(every, recalled["discard_cycles"], recalled["n_cycles"])
    counted = list(used.values())
    F = cycles.mean_restraint(used, context.working)

    count = assessment.repeats("cycles", "Valid cycles after those left out", CLAUSE, len(used), data["n_cycles"])
    eased = []
    readings = faults.other_readings(record, every, counted)
    usual = cycles.usual_cycles(record, rests, required)
    lowered = cycles.lowered(data)
    if not lowered:
        readings += faults.with_usual_cycles(record, used, usual)
    elif limit.is_met(F, data) and not cycles.is_proof(usual, data):
        eased = assessment.lowered_checks(lowered)
    findings = faults.findings(record, every, counted, stop_force)
    findings += limit.deciding(F, [*readings, *faults.with_hidden_drift(record, every, counted)], data)
    in_a_change = faults.with_hidden_drift(record, every, counted, faults.HIDDEN_SHARE_IN_A_CHANGE)

    return Outcome(
        values={"F_kN": F, "required_kN": required, "n_used": len(used)},
        conditions=[count, *eased, *assessment.checks_of(findings)],
        tables={"cycles": report.table(record, every, used)},
        warnings=report.agreement_warning(required, data.get("category"), data.get("speed_km_h"))
        | lowered
        | report.dead_transducer_warning(record)
        | notes.below_limit_warning({f"cycle {number}": cycle.F for number, cycle in used.items()}, F, limit)
        | notes.machine_warning(records.machine_travel_findings(record))
        | notes.reading_warning(F, readings, "kN"),
        assumed=recalled.used,
        assumptions=notes.rig_assumptions(data),
        traces={"record": report.trace(record, every, used)},
        other_readings=[*readings, *in_a_change, *faults.without_odd_cycle(record, counted)],
    )


RESTRAINT = declare(
    name="longitudinal-restraint",
    title="Longitudinal rail restraint",
    standard=CLAUSE,
    description="Finds the force at which the rail slips, and judges it against 7 or 9 kN.",
    schema=RestraintRequest,
    solve=solve,
    values=report.VALUES,
    tables=report.TABLES,
    plots=report.plots,
    corrections=(*report.CORRECTIONS, *notes.COLUMN_CORRECTIONS),
)
