"""The outputs, figures and corrections of the clamping test."""

from collections.abc import Sequence

from stanchion.calculation import Correction
from stanchion.figures import Level, Mark, Plot
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_fastenings.clamping.method import Lift, Run
from stanchion_fastenings.common.report import figures, traces
from stanchion_fastenings.common.report.figures import FORCE_KEY
from stanchion_fastenings.common.report.traces import Stretch, Trace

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


def assumptions(found: Sequence[Lift], is_zeroed: bool) -> list[str]:
    numbers = [str(lift.number) for lift in found if not (lift.starts_seated or is_zeroed)]
    return [f"Record {', '.join(numbers)} starts under load, so d = 0 is the transducers' own zero."] if numbers else []


def trace(lift: Lift, runs: Sequence[Run], unused: int) -> Trace:
    stretches = [
        Stretch(number, *run.rows, number > unused, [run.place])
        for number, run in enumerate(runs, 1)
        if run.record == lift.number
    ]
    return traces.trace_of(lift.record.curve(lift.zero), stretches)


def plots(request: Data, result: Data) -> dict[str, Plot]:
    found, label = {}, "Read and used"
    seated: list[Mark] = [Level(0, "Rail seated", "ink", upright=True)]
    on_record = "A run is a rise through the seated level."
    on_curve = f"Clamping force P_0 = {typeset(P_0)} kN." if (P_0 := result["values"]["P0_kN"]) else "There is no run."
    if correction := request["weight_correction_kN"]:
        on_curve += f" The forces drawn lack the correction of {typeset(correction)} kN for weights."
    for number in range(1, len(result["traces"]) + 1):
        trace, which = result["traces"][f"record_{number}"], f" {number}" * (len(result["traces"]) > 1)
        found[f"record_{number}"] = figures.record_plot(
            trace, label, figures.numbers(trace, "row", FORCE_KEY), on_record, f"Record{which}"
        )
        found[f"curve_{number}"] = figures.curve_plot(trace, label, seated, on_curve, f"Force and displacement{which}")
    return found
