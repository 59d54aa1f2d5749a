"""The outputs, figures and corrections of the clamping test."""

from collections.abc import Sequence
from typing import Any

from stanchion.calculation import Outputs
from stanchion.figures import Level, Mark, Plot
from stanchion.formulas import evaluate
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_fastenings.clamping.method import CORRECTED, Lift, Run
from stanchion_fastenings.common.report import figures, notes
from stanchion_fastenings.common.request.columns import FORCE

RUNS: Outputs = {"record": notes.count("Its record, from 1."), "P0_kN": "Corrected force at d = 0.", "used": notes.USED}

CORRECTIONS = (
    notes.either(
        inputs="Clamping records with a dead, clipped or drifting channel, a spike, an overflow marker or a wrong "
        "unit, and a record that is given twice.",
        fault="The readings were trusted, so the clamping force could be far off and hide a loss under the repeated "
        "load.",
    ),
)


def table(runs: Sequence[Run], unused: int, correction: float) -> dict[str, Any]:
    """The table of all runs, corrected for weights."""
    return {
        "record": [run.record for run in runs],
        "P0_kN": [evaluate(CORRECTED, P=run.P, dP=correction) for run in runs],
        "used": [index >= unused for index in range(len(runs))],
    }


def assumptions(found: Sequence[Lift], is_zeroed: bool) -> list[str]:
    """Names the records that do not show the seated level."""
    numbers = [str(lift.number) for lift in found if not (lift.starts_seated or is_zeroed)]
    return [f"Record {', '.join(numbers)} starts under load, so d = 0 is the transducers' own zero."] if numbers else []


def trace(lift: Lift, runs: Sequence[Run], unused: int) -> figures.Trace:
    """One record for its figures. Its runs are numbered among those of all records."""
    stretches = [
        figures.Stretch(number, *run.rows, number > unused, [run.place])
        for number, run in enumerate(runs, 1)
        if run.record == lift.number
    ]
    return figures.trace_of(lift.record.curve(lift.zero), stretches)


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """For each record, the force by row and against the displacement."""
    seated: list[Mark] = [Level(0, "Rail seated", "ink", upright=True)]
    on_record = "A run is a rise through the seated level."
    on_curve = f"Clamping force P_0 = {typeset(P_0)} kN." if (P_0 := result["values"]["P0_kN"]) else "There is no run."
    if correction := request["weight_correction_kN"]:
        on_curve += f" The forces drawn lack the correction of {typeset(correction)} kN for weights."
    drawn = {}
    for number in range(1, len(result["traces"]) + 1):
        record = result["traces"][f"record_{number}"]
        suffix = f" {number}" if len(result["traces"]) > 1 else ""
        numbers = figures.numbers(record, "row", FORCE.name)
        drawn[f"record_{number}"] = figures.record_plot(record, "Read and used", numbers, on_record, f"Record{suffix}")
        title = f"Force and displacement{suffix}"
        drawn[f"curve_{number}"] = figures.curve_plot(record, "Read and used", seated, on_curve, title)
    return drawn
