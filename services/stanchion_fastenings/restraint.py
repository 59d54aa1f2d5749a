"""Longitudinal rail restraint, EN 13146-1: the force at which the rail starts to slip for good."""

from collections.abc import Mapping, Sequence
from typing import Any

from stanchion.calculation import Context, Correction
from stanchion.results import Result
from stanchion.schema import Data, Derived, Loaded, Report, rule
from stanchion.tables import Form
from stanchion.working import SOLVED, UNRECORDED, Working
from stanchion_fastenings import (
    assessment,
    categories,
    fields,
    record_findings,
    records,
    requirements,
    restraint_cycles,
    restraint_findings,
    traces,
)
from stanchion_fastenings.assessment import Limit, Outcome, Recalled
from stanchion_fastenings.columns import DISPLACEMENT, FORCE
from stanchion_fastenings.records import Record
from stanchion_fastenings.restraint_cycles import Cycle

CLAUSE = "EN 13146-1"
REQUIRED_RESTRAINT = Derived("7; 9 from 250 km/h on, or for category D with no speed")

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Restraint records with a dead or clipped channel, a spike, an overflow marker, a wrong unit, or an "
        "offset or drift that changes the verdict, records near the limit whose rests cannot show a drift, and "
        "records of another test.",
        fault="The readings were trusted, so a fastening with too little restraint could pass.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Restraint records with stick-slip, or with a cycle that peaks under 30 % of the largest force.",
        fault="Stick-slip split a cycle, which was then lost. A small cycle was merged into its neighbour, so a "
        "collapse of the restraint could be missed.",
        direction="either",
    ),
    Correction(
        version="0.3.0",
        inputs="A stop_factor, min_slip_mm, discard_cycles or n_cycles that is not the usual one.",
        fault="A restraint could pass only because other cycles counted than the usual ones.",
        direction="unsafe",
    ),
)

_STOP_FACTOR = 4
_DISCARDED = 1
_AVERAGED = 3
_MIN_SLIP_MM = 0.5
# The whole of a hidden drift would withhold the change of sound records that are far inside its limit.
_HIDDEN_SHARE_IN_A_CHANGE = 0.25
# The slip of all cycles adds up in a transducer's range, while the result rests on the small elastic part.
_SCREENING = records.Screening(spike_share=0.002, natural=restraint_cycles.stick_slip)


class RestraintRequest(fields.Judged, fields.ForceTest):
    """The request of `fastenings/longitudinal-restraint`."""

    record = fields.record("Loadings of the rail along its length.", Form((FORCE, DISPLACEMENT)))
    category = fields.category()
    speed_km_h = fields.positive("Speed of the line.", 1000, None)
    required_kN = fields.positive("The least restraint that passes.", 1000, REQUIRED_RESTRAINT)
    discard_cycles = fields.recalled_count("Valid cycles that are left out first.", _DISCARDED, low=0)
    n_cycles = fields.recalled_count("Cycles averaged: the valid ones after those left out.", _AVERAGED)
    min_slip_mm = fields.recalled("A cycle that slips no more than this is not valid.", 100, _MIN_SLIP_MM)
    stop_factor = fields.recalled(
        "A cycle with no slip counts if its peak is this many times the required force.", 100, _STOP_FACTOR
    )
    force_offset_kN = fields.force_offset()
    gate = fields.gate()

    @rule("category", "speed_km_h")
    def requirement(self, data: Data, fault: Report) -> None:
        """The required restraint follows from the category and the speed."""
        data.setdefault("required_kN", categories.required_restraint(data.get("category"), data.get("speed_km_h")))


def limit(required: float) -> Limit:
    """The requirement of at least so many kN."""
    return Limit("longitudinal_restraint", "Longitudinal restraint", "EN 13481-2:2022 5.2", required, "kN")


def agreed(required: float, category: str | None, speed: float | None) -> dict[str, str]:
    """Warns of a required restraint that is below the usual one."""
    usual = categories.required_restraint(category, speed)
    message = f"The required restraint of {required:g} kN is below the usual {usual:g} kN, which needs an agreement."
    return {"reduced_by_agreement": message} if required < usual else {}


def solve(data: Loaded, context: Context) -> Result:
    """Reduces the record and judges the restraint against its limit."""
    found = reduce(data, context)
    F = found.values["F_kN"]
    context.working.section("Assessment")
    check = limit(data["required_kN"]).judge(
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
    rests = restraint_cycles.rests_of(record, data["gate"])
    cycles = restraint_cycles.cycles_of(record, rests, min_slip, stop_force)
    used = _counted(cycles, recalled["discard_cycles"], recalled["n_cycles"])
    counted = list(used.values())
    F = _mean(used, context.working)

    findings = restraint_findings.findings(record, cycles, counted, stop_force)
    readings = restraint_findings.other_readings(record, cycles, counted)
    usual = _counted(restraint_cycles.cycles_of(record, rests, _MIN_SLIP_MM, _STOP_FACTOR * required))
    lowered = _lowered(data)
    eased = []
    if not lowered:
        readings += restraint_findings.with_usual_cycles(record, used, usual)
    elif least.is_met(F, data) and not (len(usual) == _AVERAGED and least.is_met(_mean(usual, UNRECORDED), data)):
        eased = requirements.as_checks(lowered)
    findings += least.deciding(F, [*readings, *restraint_findings.with_hidden_drift(record, cycles, counted)], data)
    count = assessment.repeats("cycles", "Valid cycles after those left out", CLAUSE, len(used), data["n_cycles"])
    warnings = (
        agreed(required, data.get("category"), data.get("speed_km_h"))
        | lowered
        | restraint_findings.dead_transducer_warning(record)
        | _below_limit(F, used, required)
        | record_findings.machine_warning(record_findings.of_machine_travel(record))
        | record_findings.reading_warning(F, readings, "kN")
    )
    stretches = [
        traces.Stretch(number, *cycle.rows, number in used, [] if cycle.place is None else [cycle.place])
        for number, cycle in enumerate(cycles, 1)
    ]
    likely = restraint_findings.with_hidden_drift(record, cycles, counted, _HIDDEN_SHARE_IN_A_CHANGE)
    return Outcome(
        {"F_kN": F, "required_kN": required, "n_used": len(used)},
        [count, *eased, *assessment.checks_of(findings)],
        {"cycles": _table(record, cycles, used)},
        warnings,
        recalled.used,
        records.assumptions(data),
        {"record": traces.of(record.curve(record.d[0]), stretches)},
        other_readings=[*readings, *likely, *restraint_findings.without_odd_cycle(record, counted)],
    )


def _counted(cycles: Sequence[Cycle], discarded: int = _DISCARDED, averaged: int = _AVERAGED) -> dict[int, Cycle]:
    """The cycles that are averaged, by their numbers."""
    valid = [number for number, cycle in enumerate(cycles, 1) if cycle.F is not None]
    return {number: cycles[number - 1] for number in valid[discarded:][:averaged]}


def _lowered(data: Loaded) -> dict[str, str]:
    """Any other least slip lets other cycles count, so it is compared both ways."""
    at_least = {
        "stop_factor": _STOP_FACTOR,
        "discard_cycles": _DISCARDED,
        "n_cycles": _AVERAGED,
        "min_slip_mm": _MIN_SLIP_MM,
    }
    return requirements.lowered(data, at_least=at_least, at_most={"min_slip_mm": _MIN_SLIP_MM})


def _below_limit(F: float | None, used: Mapping[int, Cycle], required: float) -> dict[str, str]:
    low = [
        f"cycle {number} has {cycle.F:.4g} kN"
        for number, cycle in used.items()
        if cycle.F is not None and round(cycle.F / required, 9) < 1
    ]
    if F is None or round(F / required, 9) < 1 or not low:
        return {}
    return {"record_below_limit": f"The mean reaches {required:g} kN, but {', '.join(low)}. Check the fastening."}


def _table(record: Record, cycles: Sequence[Cycle], used: Mapping[int, Cycle]) -> dict[str, Any]:
    return {
        "F_peak_kN": [record.force[cycle.peak] for cycle in cycles],
        "D1_mm": [cycle.D_1 for cycle in cycles],
        "D2_mm": [cycle.D_2 for cycle in cycles],
        "D3_mm": [cycle.D_3 for cycle in cycles],
        "F_kN": [cycle.F for cycle in cycles],
        "valid": [cycle.F is not None for cycle in cycles],
        "used": [number in used for number in range(1, len(cycles) + 1)],
    }


def _mean(used: Mapping[int, Cycle], working: Working) -> float | None:
    working.section("Longitudinal restraint")
    for number, cycle in used.items():
        working.step("D_1", f"Cycle {number}: largest displacement", SOLVED, cycle.D_1, "mm", CLAUSE)
        working.step("D_2", "Residual displacement", SOLVED, cycle.D_2, "mm", CLAUSE)
        working.step("D_3", "Elastic displacement", "D_1 - D_2", cycle.D_3, "mm", CLAUSE)
        title = "Force on first reaching D_3; the peak if there is no slip"
        working.step(f"F_{number}", title, SOLVED, cycle.F, "kN", CLAUSE)
    forces = {f"F_{number}": cycle.F for number, cycle in used.items()}
    return assessment.mean("F", "Longitudinal restraint", forces, "kN", CLAUSE, working)
