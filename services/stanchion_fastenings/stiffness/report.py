"""The outputs, figures and corrections of the two stiffness tests."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stanchion.calculation import Correction
from stanchion.figures import Axis, Line, Mark, Plot
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_fastenings.common.method import turning
from stanchion_fastenings.common.method.records import Record
from stanchion_fastenings.common.report import figures, traces
from stanchion_fastenings.common.report.figures import DISPLACEMENT_AXIS, DISPLACEMENT_KEY, FORCE_AXIS, FORCE_KEY
from stanchion_fastenings.common.report.traces import USED, Stretch, Trace
from stanchion_fastenings.common.request.columns import FORCE, TIME
from stanchion_fastenings.stiffness.method.dynamic import Loop
from stanchion_fastenings.stiffness.method.static import Secant

_FAULTY_RECORDS = Correction(
    version="0.3.0",
    inputs="Stiffness records with a dead, clipped or drifting channel, a spike, an overflow marker or a wrong unit.",
    fault="The readings were trusted, so the stiffness could be far off and hide a change under the repeated load.",
    direction="either",
)

STATIC_CORRECTIONS = (
    _FAULTY_RECORDS,
    Correction(
        version="0.3.0",
        inputs="Static stiffness records in which some loadings stop short of F2, or come after the last one that "
        "starts from F1.",
        fault="Those loadings counted towards min_loadings, although they do not bed the assembly in.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Static stiffness records with a large offset of the force, and dynamic records given as static ones.",
        fault="The stiffness was read between other forces, on an unloading, or at the wrong rate.",
        direction="either",
    ),
)

DYNAMIC_CORRECTIONS = (
    _FAULTY_RECORDS,
    Correction(
        version="0.3.0",
        inputs="Dynamic stiffness records with a noisy displacement, or with under about 30 rows in a cycle.",
        fault="The ranges were those of the raw extremes. Noise made the stiffness too low, which could select too "
        "light a repeated load. Few rows could miss a peak.",
        direction="either",
    ),
)

_MOST_DRAWN = 10


def static_table(found: Sequence[Secant]) -> dict[str, Any]:
    """The result's table of loadings. The last one is used."""
    return {
        "loading": [secant.number for secant in found],
        "k_kN_mm": [secant.k for secant in found],
        "used": [secant is found[-1] for secant in found],
    }


def static_trace(record: Record, found: Sequence[Secant]) -> Trace:
    """The record for its figures, with the ends of the secant that is used."""
    stretches = [Stretch(number, *rows, False) for number, rows in enumerate(record.loadings, 1)]
    if found and found[-1].k is not None:
        stretches.append(Stretch(found[-1].number, *found[-1].rows, True, found[-1].places))
    return traces.trace_of(record.curve(), stretches)


def dynamic_table(used: Sequence[Loop]) -> dict[str, Any]:
    """The result's table of the cycles that are used."""
    return {
        "cycle": [loop.number for loop in used],
        "dF_kN": [loop.dF for loop in used],
        "dd_mm": [loop.dd for loop in used],
        "period_s": [loop.period for loop in used],
        "energy_J": [loop.energy for loop in used],
    }


def dynamic_traces(record: Record, used: Sequence[Loop]) -> dict[str, Trace]:
    """The last loops are kept on their own, since a long record's trace is too coarse to show them."""
    assert record.time is not None
    valleys = turning.inner_valleys(record.force, record.points)
    stretches = [Stretch(0, int(valleys[0]), int(valleys[-1]), False)] if len(valleys) else []
    stretches += [Stretch(own.number, *own.rows, True, (own.rows[0], own.peak, own.rows[1])) for own in used]
    found = {"record": traces.trace_of({TIME.name: record.time - record.time[0], FORCE.name: record.force}, stretches)}
    curve = record.curve()
    for loop in used[-_MOST_DRAWN:]:
        columns = {name: column[loop.rows[0] : loop.rows[1] + 1] for name, column in curve.items()}
        points = traces.trace_of(columns, most=traces.MOST_POINTS // _MOST_DRAWN)
        found[f"loop_{loop.number}"] = {name: points[name] for name in columns}
    return found


def _force_levels(values: Data) -> list[Mark]:
    return figures.level("F_1 =", values["F1_kN"], "kN", "muted") + figures.level("F_2 =", values["F2_kN"], "kN")


def static_plots(request: Data, result: Data) -> dict[str, Plot]:
    trace, k = result["traces"]["record"], result["values"]["k_kN_mm"]
    read, label = trace["readings"], "Ends of the secant"
    secant: list[Mark] = (
        [Line(read[DISPLACEMENT_KEY], read[FORCE_KEY], f"k = {typeset(k)} kN/mm", "ink", thin=True)] if k else []
    )
    caption = f"Loading {read['number'][0]} is the last that spans both forces." if k else "No loading gives a result."
    return {
        "record": figures.record_plot(trace, label, _force_levels(result["values"]), caption),
        "curve": figures.curve_plot(
            trace, label, secant, "The displacement is the mean of the channels, from their own zeros."
        ),
    }


def dynamic_plots(request: Data, result: Data) -> dict[str, Plot]:
    trace, cycles, time = result["traces"]["record"], result["tables"]["cycles"], Axis("Time", "s")
    used = cycles["cycle"]
    drawn = [
        *figures.lines(trace, "time_s", FORCE_KEY),
        *_force_levels(result["values"]),
        *figures.finding_marks(trace, "time_s", FORCE_KEY),
    ]
    read = figures.readings(trace, "time_s", FORCE_KEY, "Peaks and valleys")
    caption = f"Whole cycles used: {len(used):,}." + figures.thinning(trace)
    record = Plot("Record", time, FORCE_AXIS, drawn + read, caption)
    if not used:
        return {"record": record}
    found, when = {"record": record}, figures.part(trace, "time_s", USED)
    if 0 < when[-1] - when[0] < trace["time_s"][-1] / 4:
        found["record"] = replace(record, marks=drawn)
        close = [mark for mark in drawn if not isinstance(mark, Line) or mark.label == "Used"]
        found["cycles"] = Plot("Cycles used", time, FORCE_AXIS, close + read, figures.thinning(trace).strip())
    loops = [result["traces"][f"loop_{number}"] for number in used if f"loop_{number}" in result["traces"]]
    return found | {"curve": _loops(loops, cycles, result["values"]["k_kN_mm"])}


def _loops(loops: list[Data], cycles: Data, k: float | None) -> Plot:
    """The stiffness is the diagonal of the mean ranges, drawn about the middle of the loops."""
    d, F = (np.concatenate([[*loop[name], np.nan] for loop in loops])[:-1] for name in (DISPLACEMENT_KEY, FORCE_KEY))
    drawn: list[Mark] = [Line(d, F, "Used", figures.USED_TONE, thin=True, overlaid=True)]
    if k is not None:
        x, y = (
            np.mean([(min(loop[name]) + max(loop[name])) / 2 for loop in loops])
            + np.mean(cycles[span]) * np.array([-0.5, 0.5])
            for name, span in ((DISPLACEMENT_KEY, "dd_mm"), (FORCE_KEY, "dF_kN"))
        )
        drawn.append(Line(x, y, f"k = {typeset(k)} kN/mm", "ink", thin=True, marked=True))
    caption = f"The last {len(loops)} of the cycles used. " * (len(loops) < len(cycles["cycle"]))
    return Plot(
        "Force and displacement", DISPLACEMENT_AXIS, FORCE_AXIS, drawn, f"{caption}A loop's area is the energy lost."
    )
