"""`fastenings/longitudinal-restraint`: the force at which the rail starts to slip, EN 13146-1."""

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion.working import UNRECORDED
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.method.records import Screening
from stanchion_fastenings.common.report import notes, traces
from stanchion_fastenings.common.report.traces import Stretch
from stanchion_fastenings.restraint import report
from stanchion_fastenings.restraint.method import cycles, faults
from stanchion_fastenings.restraint.method.cycles import (
    CLAUSE,
    counted_cycles,
    cycles_of,
    limit,
    lowered_fields,
    mean_restraint,
    rests_of,
)
from stanchion_fastenings.restraint.request import USUAL_AVERAGED, USUAL_SLIP_MM, USUAL_STOP_FACTOR

# The whole of a hidden drift would withhold the change of sound records that are far inside its limit.
_HIDDEN_SHARE_IN_A_CHANGE = 0.25
# The slip of all cycles adds up in a transducer's range, while the result rests on the small elastic part.
_SCREENING = Screening(spike_share=0.002, natural=cycles.stick_slip)


def solve(data: Loaded, context: Context) -> Result:
    """Reduces the record and judges the restraint against its limit."""
    found = reduce(data, context)
    F = found.values["F_kN"]
    context.working.section("Assessment")
    check = cycles.limit(data["required_kN"]).judge(
        F, assessment.expanded(F, data), assessment.guard_factor(data), context.working
    )
    return found.result(check, accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean force at which the cycles that count reach their elastic displacement."""
    recalled = Recalled(data)
    required = data["required_kN"]
    least = limit(required)
    record = records.conditioned(data["record"].table, data, context.progress, screening=_SCREENING)
    min_slip = recalled["min_slip_mm"]
    stop_force = recalled["stop_factor"] * required
    rests = rests_of(record, data["gate"])
    cycles = cycles_of(record, rests, min_slip, stop_force)
    used = counted_cycles(cycles, recalled["discard_cycles"], recalled["n_cycles"])
    counted = list(used.values())
    F = mean_restraint(used, context.working)

    findings = faults.findings(record, cycles, counted, stop_force)
    readings = faults.other_readings(record, cycles, counted)
    usual = counted_cycles(cycles_of(record, rests, USUAL_SLIP_MM, USUAL_STOP_FACTOR * required))
    lowered = lowered_fields(data)
    eased = []
    if not lowered:
        readings += faults.with_usual_cycles(record, used, usual)
    elif least.is_met(F, data) and not (
        len(usual) == USUAL_AVERAGED and least.is_met(mean_restraint(usual, UNRECORDED), data)
    ):
        eased = assessment.lowered_checks(lowered)
    findings += least.deciding(F, [*readings, *faults.with_hidden_drift(record, cycles, counted)], data)
    count = assessment.repeats("cycles", "Valid cycles after those left out", CLAUSE, len(used), data["n_cycles"])
    warnings = (
        report.agreement_warning(required, data.get("category"), data.get("speed_km_h"))
        | lowered
        | report.dead_transducer_warning(record)
        | report.below_limit_warning(F, used, required)
        | notes.machine_warning(records.machine_travel_findings(record))
        | notes.reading_warning(F, readings, "kN")
    )
    stretches = [
        Stretch(number, *cycle.rows, number in used, [] if cycle.place is None else [cycle.place])
        for number, cycle in enumerate(cycles, 1)
    ]
    likely = faults.with_hidden_drift(record, cycles, counted, _HIDDEN_SHARE_IN_A_CHANGE)
    return Outcome(
        {"F_kN": F, "required_kN": required, "n_used": len(used)},
        [count, *eased, *assessment.checks_of(findings)],
        {"cycles": report.table(record, cycles, used)},
        warnings,
        recalled.used,
        notes.rig_assumptions(data),
        {"record": traces.trace_of(record.curve(record.d[0]), stretches)},
        other_readings=[*readings, *likely, *faults.without_odd_cycle(record, counted)],
    )
