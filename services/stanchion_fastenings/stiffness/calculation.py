"""`fastenings/static-stiffness` and `fastenings/dynamic-stiffness` of a pad or an assembly, EN 13146-9."""

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Data, Loaded
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Outcome, Recalled, Usual
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.stiffness import report
from stanchion_fastenings.stiffness.method import dynamic, static
from stanchion_fastenings.stiffness.request import USUAL_CYCLES, USUAL_FREQUENCIES_HZ, USUAL_LOADINGS, usual_forces

CLAUSE = static.CLAUSE

_NO_TRAVEL = "The displacement does not grow with the force. Check the transducers, and repeat the test."
_FREQUENCY_SLACK = 0.02


def solve_static(data: Loaded, context: Context) -> Result:
    """The static stiffness as a result of its own."""
    return reduce_static(data, context).result(accepted=data.get("accepted"))


def solve_dynamic(data: Loaded, context: Context) -> Result:
    """The dynamic stiffness as a result of its own."""
    return reduce_dynamic(data, context).result(accepted=data.get("accepted"))


def reduce_static(data: Loaded, context: Context) -> Outcome:
    """The secant between the two forces on the last loading that spans them."""
    recalled = Recalled(data)
    record = records.conditioned(data["record"].table, data, context.progress)
    F_1 = recalled["F1_kN"]
    F_2 = recalled["F2_kN"]
    found = static.secants_of(record, F_1, F_2)
    k = found[-1].k if found else None
    context.working.section("Static stiffness")
    unmet = None
    if not found:
        unmet = f"No loading runs from {F_1:g} to {F_2:g} kN. Check F1_kN, F2_kN and the force's unit."
    elif k is None:
        unmet = _NO_TRAVEL
    else:
        static.write_working(record, found[-1], context.working)

    full = static.count_full(record, F_1, F_2, found)
    count = assessment.enough if k is None else assessment.repeats
    conditions = [
        assessment.condition("load_range", "A loading spans both forces", CLAUSE, unmet),
        count("loadings", "Loadings that reach F2", CLAUSE, full, recalled["min_loadings"]),
        *assessment.checks_of(static.findings(record, found, data)),
    ]
    readings = static.other_readings(record, found, data)
    machine_travel = records.machine_travel_findings(record)
    warnings = (
        ({} if k is None else notes.spread_warning(found[-1].travels(record)))
        | _lowered(data, {"min_loadings": USUAL_LOADINGS}, {})
        | notes.machine_warning(machine_travel)
        | notes.reading_warning(k, readings, "kN/mm")
    )
    return Outcome(
        {"k_kN_mm": k, "F1_kN": F_1, "F2_kN": F_2},
        conditions,
        {"loadings": report.static_table(found)},
        warnings,
        recalled.used,
        notes.rig_assumptions(data),
        {"record": report.static_trace(record, found)},
        machine_travel,
        readings,
    )


def reduce_dynamic(data: Loaded, context: Context) -> Outcome:
    """The mean range of force over the mean range of displacement in the last whole cycles, and their damping."""
    recalled = Recalled(data)
    record = records.conditioned(data["record"].table, data, context.progress)
    F_1 = recalled["F1_kN"]
    F_2 = recalled["F2_kN"]
    needed = recalled["n_cycles"]
    used = dynamic.loops_of(record, F_1, F_2, needed)
    values = dynamic.stiffness_and_damping(used, context.working)
    k = values["k_kN_mm"]

    title = "Whole cycles between the two forces"
    cycles = assessment.repeats("cycles", title, CLAUSE, len(used), needed)
    if used and k is None:
        cycles = assessment.condition("cycles", title, CLAUSE, _NO_TRAVEL)
    span = recalled["frequency_range_Hz"]
    frequency = assessment.within(
        "frequency", "Frequency", CLAUSE, values["frequency_Hz"], span, "Hz", "out_of_scope", _FREQUENCY_SLACK
    )
    findings = dynamic.findings(record, used, k, data)
    machine_travel = records.machine_travel_findings(record)
    lowest = "the lower bound of frequency_range_Hz"
    highest = "the upper bound of frequency_range_Hz"
    lowered = _lowered(
        {**data, lowest: span[0], highest: span[1]},
        {"n_cycles": USUAL_CYCLES, lowest: USUAL_FREQUENCIES_HZ[0]},
        {highest: USUAL_FREQUENCIES_HZ[1]},
    )
    spread = {} if k is None else notes.spread_warning(dynamic.travels(used))
    return Outcome(
        values | {"F1_kN": F_1, "F2_kN": F_2},
        [cycles, frequency, *assessment.checks_of(findings)],
        {"cycles": report.dynamic_table(used)},
        spread | lowered | notes.machine_warning(machine_travel),
        recalled.used,
        notes.rig_assumptions(data),
        report.dynamic_traces(record, used),
        machine_travel,
    )


def _lowered(data: Data, at_least: Usual, at_most: Usual) -> dict[str, str]:
    """A narrower range of force than the category's is an easement too."""
    F_1, F_2 = usual_forces(data)
    return assessment.lowered(data, at_least={"F2_kN": F_2, **at_least}, at_most={"F1_kN": F_1, **at_most})
