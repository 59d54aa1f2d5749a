"""Draws a stored trace. Every figure tells what was used from what was discarded in the same way."""

from itertools import pairwise

import numpy as np

from stanchion.figures import Axis, Level, Line, Mark, Note, Plot, Points, Symbols, Tone
from stanchion.results import Array
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_fastenings.common.report.traces import DISCARDED, OTHER, USED

USED_TONE: Tone = 0
DISCARDED_TONE: Tone = 4
FORCE_KEY, DISPLACEMENT_KEY = "force_kN", "displacement_mm"
ROW_AXIS, FORCE_AXIS, DISPLACEMENT_AXIS = (
    Axis("Row of data", whole=True),
    Axis("Force", "kN"),
    Axis("Displacement", "mm"),
)

_MOST_NUMBERED = 8
_WHOLE = 0.9
_MOST_NAMED = 6


def part(trace: Data, name: str, use: int) -> Array:
    """A column where the record has this use, with gaps between its stretches."""
    values, uses = np.array(trace[name], float), np.array(trace["use"][:-1])
    edges = np.flatnonzero(np.diff(uses, prepend=-1, append=-1)).tolist()
    runs = [np.append(values[start : end + 1], np.nan) for start, end in pairwise(edges) if uses[start] == use]
    return np.concatenate(runs)[:-1] if runs else values[:0]


def lines(trace: Data, x: str, y: str, *, overlaid: bool = False) -> list[Mark]:
    found = [
        Line(part(trace, x, OTHER), part(trace, y, OTHER), "Rest of the record", "muted", thin=True),
        Line(part(trace, x, DISCARDED), part(trace, y, DISCARDED), "Discarded", DISCARDED_TONE, dash="dashed"),
        Line(part(trace, x, USED), part(trace, y, USED), "Used", USED_TONE, overlaid=overlaid),
    ]
    return [line for line in found if len(line.x)]


def readings(trace: Data, x: str, y: str, label: str) -> list[Mark]:
    read = trace["readings"]
    xs, ys, is_used = np.array(read[x], float), np.array(read[y], float), np.array(read["used"], bool)
    found = [
        Points(xs[~is_used], ys[~is_used], "Read, not used", "ink", "ring"),
        Points(xs[is_used], ys[is_used], Symbols(label)),
    ]
    return [points for points in found if len(points.x)]


def numbers(trace: Data, x: str, y: str) -> list[Mark]:
    """Those of the working, beside the readings."""
    read = trace["readings"]
    notes = zip(read[x], read[y], read["number"], strict=True)
    return [Note((a, b), str(number), "left") for a, b, number in notes] if len(read[x]) <= _MOST_NUMBERED else []


def finding_marks(trace: Data, x: str, y: str, channel: str | None = None) -> list[Mark]:
    """Where the trace's `findings` lie in the record: a cross for a row or two, and a line for a longer stretch.

    A finding about the whole record is not drawn, since it has no place. With a `channel`, only its own are drawn.
    """
    rows = np.array(trace["row"], float)
    columns = [np.array(trace[name], float) for name in (x, y)]
    drawn: list[Mark] = []
    for check in trace["findings"]:
        if channel and check["where"]["channel"] != channel:
            continue
        spans = [span for span in check["where"]["rows"] if span[1] - span[0] < _WHOLE * (rows[-1] - 1)]
        label = check["where"]["fault"].replace("_", " ").capitalize()
        short = [first for first, last in spans if last - first < 2]
        if short:
            xs, ys = (np.interp(short, rows, column) for column in columns)
            has_value = ~np.isnan(ys)
            drawn += [Points(xs[has_value], ys[has_value], label, "fail", "cross")] if has_value.any() else []
        long = [
            np.r_[first, rows[(first < rows) & (rows < last)], last, np.nan]
            for first, last in spans
            if last - first >= 2
        ]
        if long:
            xs, ys = (np.interp(np.concatenate(long)[:-1], rows, column) for column in columns)
            drawn += [] if np.isnan(ys).all() else [Line(xs, ys, label, "fail")]
    return drawn


def level(name: str, value: float | None, unit: str, tone: Tone = "ink") -> list[Mark]:
    return [] if value is None else [Level(value, Symbols(f"{name} {typeset(value)} {unit}"), tone)]


def thinning(*traces: Data) -> str:
    """For a caption."""
    return " Thinned, with the peaks kept." if any(len(trace["row"]) < trace["row"][-1] for trace in traces) else ""


def record_plot(trace: Data, label: str, more: list[Mark], caption: str, title: str = "Record") -> Plot:
    drawn = [*lines(trace, "row", FORCE_KEY), *more, *readings(trace, "row", FORCE_KEY, label)]
    drawn += finding_marks(trace, "row", FORCE_KEY)
    return Plot(title, ROW_AXIS, FORCE_AXIS, drawn, caption + thinning(trace))


def curve_plot(trace: Data, label: str, more: list[Mark], caption: str, title: str = "Force and displacement") -> Plot:
    drawn = [
        *lines(trace, DISPLACEMENT_KEY, FORCE_KEY, overlaid=True),
        *more,
        *readings(trace, DISPLACEMENT_KEY, FORCE_KEY, label),
    ]
    drawn += finding_marks(trace, DISPLACEMENT_KEY, FORCE_KEY)
    return Plot(title, DISPLACEMENT_AXIS, FORCE_AXIS, drawn, caption)


def each_record(result: Data, word: str, x: str, y: str, label: str) -> list[Mark]:
    """All the records in one plot, with their readings on top."""
    traces = [result["traces"][f"record_{number}"] for number in range(1, len(result["traces"]) + 1)]
    are_few = len(traces) <= _MOST_NAMED
    lines = [
        Line(trace[x], trace[y], f"{word} {k + 1}" if are_few else f"{word}s", k * are_few, overlaid=are_few)
        for k, trace in enumerate(traces)
    ]
    read = [mark for trace in traces for mark in readings(trace, x, y, label)]
    return [*lines, *read, *(mark for trace in traces for mark in finding_marks(trace, x, y))]
