"""`fastenings/static-stiffness` and `fastenings/dynamic-stiffness` of a pad or an assembly, EN 13146-9."""

from stanchion.calculation import Context
from stanchion.schema import Loaded
from stanchion_fastenings.common.calculation import declare, without_limit
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.stiffness import report
from stanchion_fastenings.stiffness.method import dynamic, static
from stanchion_fastenings.stiffness.method.static import CLAUSE
from stanchion_fastenings.stiffness.request import DynamicRequest, StaticRequest

_NO_TRAVEL = "The displacement does not grow with the force. Check the transducers, and repeat the test."
_FREQUENCY_SLACK = 0.02


def reduce_static(data: Loaded, context: Context) -> Outcome:
    """The secant between the two forces on the last loading that spans them."""
    recalled = Recalled(data)
    record = records.read(data["record"].table, data, context.progress)
    F_1 = recalled["F1_kN"]
    F_2 = recalled["F2_kN"]
    secants = static.secants_of(record, F_1, F_2)
    k = static.stiffness(record, secants, context.working)

    unmet = _NO_TRAVEL if k is None else None
    if not secants:
        unmet = f"No loading runs from {F_1:g} to {F_2:g} kN. Check F1_kN, F2_kN and the force's unit."
    full = static.count_full(record, F_1, F_2, secants)
    count = assessment.enough if k is None else assessment.repeats
    readings = static.other_readings(record, secants, data)
    machine_travel = records.machine_travel_findings(record)
    return Outcome(
        values={"k_kN_mm": k, "F1_kN": F_1, "F2_kN": F_2},
        conditions=[
            assessment.condition("load_range", "A loading spans both forces", CLAUSE, unmet),
            count("loadings", "Loadings that reach F2", CLAUSE, full, recalled["min_loadings"]),
            *assessment.checks_of(static.findings(record, secants, data)),
        ],
        tables={"loadings": report.static_table(secants)},
        warnings=({} if k is None else report.spread_warning(secants[-1].travels(record)))
        | static.lowered(data)
        | notes.machine_warning(machine_travel)
        | notes.reading_warning(k, readings, "kN/mm"),
        assumed=recalled.used,
        assumptions=notes.rig_assumptions(data),
        traces={"record": report.static_trace(record, secants)},
        machine_travel=machine_travel,
        other_readings=readings,
    )


def reduce_dynamic(data: Loaded, context: Context) -> Outcome:
    """The mean range of force divided by that of displacement in the last whole cycles, and their damping."""
    recalled = Recalled(data)
    record = records.read(data["record"].table, data, context.progress)
    F_1 = recalled["F1_kN"]
    F_2 = recalled["F2_kN"]
    used = dynamic.loops_of(record, F_1, F_2, recalled["n_cycles"])
    values = dynamic.stiffness_and_damping(used, context.working)
    k = values["k_kN_mm"]

    count = assessment.repeats("cycles", "Whole cycles between the two forces", CLAUSE, len(used), data["n_cycles"])
    if used and k is None:
        count = assessment.condition("cycles", count.title, CLAUSE, _NO_TRAVEL)
    f = values["frequency_Hz"]
    span = recalled["frequency_range_Hz"]
    frequency = assessment.within("frequency", "Frequency", CLAUSE, f, span, "Hz", "out_of_scope", _FREQUENCY_SLACK)
    machine_travel = records.machine_travel_findings(record)
    spread = {} if k is None else report.spread_warning(dynamic.travels(used))
    return Outcome(
        values=values | {"F1_kN": F_1, "F2_kN": F_2},
        conditions=[count, frequency, *assessment.checks_of(dynamic.findings(record, used, k, data))],
        tables={"cycles": report.dynamic_table(used)},
        warnings=spread | static.lowered(data) | notes.machine_warning(machine_travel),
        assumed=recalled.used,
        assumptions=notes.rig_assumptions(data),
        traces=report.dynamic_traces(record, used),
        machine_travel=machine_travel,
    )


STATIC = declare(
    name="static-stiffness",
    title="Static stiffness",
    standard=CLAUSE,
    description="Finds the secant stiffness of a pad or an assembly on its last loading.",
    schema=StaticRequest,
    solve=without_limit(reduce_static),
    values=report.STATIC_VALUES,
    tables={"loadings": report.LOADINGS},
    plots=report.static_plots,
    corrections=(*report.STATIC_CORRECTIONS, *notes.COLUMN_CORRECTIONS),
)

DYNAMIC = declare(
    name="dynamic-stiffness",
    title="Low-frequency dynamic stiffness",
    standard=CLAUSE,
    description="Finds the stiffness and damping of a pad or an assembly over its last cycles.",
    schema=DynamicRequest,
    solve=without_limit(reduce_dynamic),
    values=report.DYNAMIC_VALUES,
    tables={"cycles": report.CYCLES},
    plots=report.dynamic_plots,
    corrections=(*report.DYNAMIC_CORRECTIONS, *notes.COLUMN_CORRECTIONS),
)
