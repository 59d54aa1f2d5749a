"""The outputs, figures and corrections of the two stiffness tests."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stanchion.calculation import Output, Outputs
from stanchion.figures import Axis, Line, Mark, Plot
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_fastenings.common.method import turning
from stanchion_fastenings.common.method.records import Record
from stanchion_fastenings.common.report import figures, notes
from stanchion_fastenings.common.request.columns import DISPLACEMENT, FORCE, TIME
from stanchion_fastenings.stiffness.method.dynamic import Loop
from stanchion_fastenings.stiffness.method.static import Secant

_FORCES = {"F1_kN": "Lower force.", "F2_kN": "Upper force."}
STATIC_VALUES = {"k_kN_mm": "Static stiffness: the secant of the last loading that spans both forces.", **_FORCES}
DYNAMIC_VALUES = {
    "k_kN_mm": "Dynamic stiffness: the range of force divided by the range of displacement.",
    **_FORCES,
    "frequency_Hz": "Frequency of the cycles used.",
    "energy_J": "Energy lost in a cycle.",
    "loss_factor": "Loss factor, tan δ.",
    "damping_ratio": "Damping ratio, (sin δ)/2.",
    "c_kNs_m": "Equivalent viscous damping.",
}
LOADINGS: Outputs = {
    "loading": notes.count("Its number among all loadings, from 1."),
    "k_kN_mm": "Secant stiffness.",
    "used": notes.USED,
}
CYCLES: Outputs = {
    "cycle": notes.count("Its number among the whole cycles, from 1. Only those used are listed."),
    "dF_kN": "Range of force.",
    "dd_mm": "Range of displacement.",
    "period_s": Output("Duration of the cycle.", unit="s"),
    "energy_J": "Area of its loop.",
}

_FAULTY_RECORDS = notes.either(
    inputs="Stiffness records with a dead, clipped or drifting channel, a spike, an overflow marker or a wrong unit.",
    fault="The readings were trusted, so the stiffness could be far off and hide a change under the repeated load.",
)

STATIC_CORRECTIONS = (
    _FAULTY_RECORDS,
    notes.unsafe(
        inputs="Static stiffness records in which some loadings stop short of F2, or come after the last one that "
        "starts from F1.",
        fault="Those loadings counted towards min_loadings, although they do not bed the assembly in.",
    ),
    notes.either(
        inputs="Static stiffness records with a large offset of the force, and dynamic records given as static ones.",
        fault="The stiffness was read between other forces, on an unloading, or at the wrong rate.",
    ),
)

DYNAMIC_CORRECTIONS = (
    _FAULTY_RECORDS,
    notes.either(
        inputs="Dynamic stiffness records with a noisy displacement, or with under about 30 rows in a cycle.",
        fault="The ranges were those of the raw extremes. Noise made the stiffness too low, which could select too "
        "light a repeated load. Few rows could miss a peak.",
    ),
)

_SPREAD = 0.2
_MOST_DRAWN = 10


def spread_warning(travels: Mapping[str, float]) -> dict[str, str]:
    """Warns of transducers whose travel is over 20 % off the mean travel, which must be positive."""
    mean = sum(travels.values()) / len(travels)
    shares = {name: travel / mean - 1 for name, travel in travels.items()}
    off = [f"{name} by {100 * share:+.0f} %" for name, share in shares.items() if abs(share) > _SPREAD]
    message = f"The rail may tilt, because these transducers differ from the mean travel: {', '.join(off)}."
    return {"transducer_spread": message} if off else {}


def static_table(found: Sequence[Secant]) -> dict[str, Any]:
    """The result's table of loadings. The last one is used."""
    return {
        "loading": [secant.number for secant in found],
        "k_kN_mm": [secant.k for secant in found],
        "used": [secant is found[-1] for secant in found],
    }


def static_trace(record: Record, found: Sequence[Secant]) -> figures.Trace:
    """The record for its figures, with the ends of the secant that is used."""
    stretches = [figures.Stretch(number, *rows, False) for number, rows in enumerate(record.loadings, 1)]
    if found and found[-1].k is not None:
        stretches.append(figures.Stretch(found[-1].number, *found[-1].rows, True, found[-1].places))
    return figures.trace_of(record.curve(), stretches)


def dynamic_table(used: Sequence[Loop]) -> dict[str, Any]:
    """The result's table of the cycles that are used."""
    return {
        "cycle": [loop.number for loop in used],
        "dF_kN": [loop.dF for loop in used],
        "dd_mm": [loop.dd for loop in used],
        "period_s": [loop.period for loop in used],
        "energy_J": [loop.energy for loop in used],
    }


def dynamic_traces(record: Record, used: Sequence[Loop]) -> dict[str, figures.Trace]:
    """The last loops are kept on their own, since a long record's trace is too coarse to show them."""
    assert record.time is not None
    valleys = turning.inner_valleys(record.force, record.points)
    stretches = [figures.Stretch(0, int(valleys[0]), int(valleys[-1]), False)] if len(valleys) else []
    stretches += [figures.Stretch(own.number, *own.rows, True, (own.rows[0], own.peak, own.rows[1])) for own in used]
    found = {"record": figures.trace_of({TIME.name: record.time - record.time[0], FORCE.name: record.force}, stretches)}
    curve = record.curve()
    for loop in used[-_MOST_DRAWN:]:
        columns = {name: column[loop.rows[0] : loop.rows[1] + 1] for name, column in curve.items()}
        points = figures.trace_of(columns, most=figures.MOST_POINTS // _MOST_DRAWN)
        found[f"loop_{loop.number}"] = {name: points[name] for name in columns}
    return found


def _force_levels(values: Data) -> list[Mark]:
    return figures.level("F_1 =", values["F1_kN"], "kN", "muted") + figures.level("F_2 =", values["F2_kN"], "kN")


def static_plots(request: Data, result: Data) -> dict[str, Plot]:
    """The loadings by row, and the secant on the curve of force against displacement."""
    trace = result["traces"]["record"]
    ends = trace["readings"]
    secant: list[Mark] = []
    on_record = "No loading gives a result."
    if k := result["values"]["k_kN_mm"]:
        secant.append(Line(ends[DISPLACEMENT.name], ends[FORCE.name], f"k = {typeset(k)} kN/mm", "ink", thin=True))
        on_record = f"Loading {ends['number'][0]} is the last that spans both forces."
    on_curve = "The displacement is the mean of the channels, from their own zeros."
    return {
        "record": figures.record_plot(trace, "Ends of the secant", _force_levels(result["values"]), on_record),
        "curve": figures.curve_plot(trace, "Ends of the secant", secant, on_curve),
    }


def dynamic_plots(request: Data, result: Data) -> dict[str, Plot]:
    """The force by time, and the loops. Cycles that take under a quarter of the record get a figure of their own."""
    trace = result["traces"]["record"]
    cycles = result["tables"]["cycles"]
    axes = (Axis("Time", "s"), figures.FORCE_AXIS)
    drawn = figures.lines(trace, TIME.name, FORCE.name) + _force_levels(result["values"])
    drawn += figures.finding_marks(trace, TIME.name, FORCE.name)
    read = figures.readings(trace, TIME.name, FORCE.name, "Peaks and valleys")
    caption = f"Whole cycles used: {len(cycles['cycle']):,}." + figures.thinning(trace)
    plots = {"record": Plot("Record", *axes, drawn + read, caption)}
    if not cycles["cycle"]:
        return plots
    times = figures.part(trace, TIME.name, figures.USED)
    if 0 < times[-1] - times[0] < trace[TIME.name][-1] / 4:
        plots["record"] = replace(plots["record"], marks=drawn)
        close = [mark for mark in drawn if not isinstance(mark, Line) or mark.label == "Used"]
        plots["cycles"] = Plot("Cycles used", *axes, close + read, figures.thinning(trace).strip())
    loops = [result["traces"][f"loop_{number}"] for number in cycles["cycle"] if f"loop_{number}" in result["traces"]]
    return plots | {"curve": _loops(loops, cycles, result["values"]["k_kN_mm"])}


def _loops(loops: list[Data], cycles: Data, k: float | None) -> Plot:
    """The stiffness is the diagonal of the mean ranges, drawn about the middle of the loops."""
    d, F = (np.concatenate([[*loop[name], np.nan] for loop in loops])[:-1] for name in (DISPLACEMENT.name, FORCE.name))
    drawn: list[Mark] = [Line(d, F, "Used", figures.USED_TONE, thin=True, overlaid=True)]
    if k is not None:
        x, y = (
            np.mean([(min(loop[name]) + max(loop[name])) / 2 for loop in loops])
            + np.mean(cycles[span]) * np.array([-0.5, 0.5])
            for name, span in ((DISPLACEMENT.name, "dd_mm"), (FORCE.name, "dF_kN"))
        )
        drawn.append(Line(x, y, f"k = {typeset(k)} kN/mm", "ink", thin=True, marked=True))
    caption = "The area of a loop is the energy lost."
    if len(loops) < len(cycles["cycle"]):
        caption = f"The last {len(loops)} of the cycles used are drawn. {caption}"
    return Plot("Force and displacement", figures.DISPLACEMENT_AXIS, figures.FORCE_AXIS, drawn, caption)
