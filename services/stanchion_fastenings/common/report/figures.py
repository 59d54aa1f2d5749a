"""What a result keeps of a record, since its file may be deleted, and how such a trace is drawn.

Every figure tells what was used from what was discarded in the same way.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from stanchion.figures import Axis, Level, Line, Mark, Note, Plot, Points, Symbols, Tone
from stanchion.results import Array, cells
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion.tables import Columns
from stanchion.thinning import extremes
from stanchion_fastenings.common.method import turning
from stanchion_fastenings.common.request.columns import DISPLACEMENT, FORCE, RESISTANCE

Trace = dict[str, Any]
OTHER = 0
DISCARDED = 1
USED = 2
"""These three are the values of a point's `use`, which applies up to the next point."""

MOST_POINTS = 2000
USED_TONE: Tone = 0
DISCARDED_TONE: Tone = 4
ROW_AXIS = Axis("Row of data", whole=True)
FORCE_AXIS = Axis("Force", "kN")
DISPLACEMENT_AXIS = Axis("Displacement", "mm")

_DIGITS = 5
_MOST_READINGS = 100
_MOST_NUMBERED = 8
_NEARLY_ALL = 0.9
_MOST_NAMED = 6


class Stretch(NamedTuple):
    """A cycle, loading or run, by its rows from 0. It was read at the `places`, which may lie between rows."""

    number: int
    start: int
    end: int
    is_used: bool
    places: Sequence[float] = ()


def trace_of(columns: Columns, stretches: Sequence[Stretch] = (), most: int = MOST_POINTS) -> Trace:
    """Thins the columns to at most so many points. A later stretch overrides an earlier one, and NaN is a blank."""
    count = len(next(iter(columns.values())))
    use = np.full(count, OTHER, np.int8)
    for stretch in stretches:
        use[stretch.start : stretch.end] = USED if stretch.is_used else DISCARDED
    read = [(stretch, place) for stretch in stretches for place in stretch.places]
    if len(read) > _MOST_READINGS:
        read = [(stretch, place) for stretch, place in read if stretch.is_used]
    read = read if len(read) <= _MOST_READINGS else []
    places = np.array([place for _, place in read], float)
    below = np.floor(places).astype(int)
    above = np.ceil(places).astype(int)
    rows = np.arange(count) if count <= most else _kept(columns, use, np.r_[below, above], most)

    points: Trace = {"row": rows + 1, "use": use[rows]}
    readings = {"number": [own.number for own, _ in read], "used": [own.is_used for own, _ in read]}
    found: Trace = {"row": np.round(places + 1, 2)}
    for name, values in columns.items():
        between = values[below] + (places - below) * (values[above] - values[below])
        both = rounded(np.concatenate([values[rows], between]), is_relative=name == RESISTANCE.name)
        points[name] = cells(both[: len(rows)])
        found[name] = cells(both[len(rows) :])
    return points | {"readings": readings | found}


def rounded(values: Array, *, is_relative: bool = False) -> Array:
    """Rounds to five digits of the values' range. With `is_relative`, each value keeps five digits of its own."""
    if is_relative:
        return np.array([float(f"{value:.{_DIGITS}g}") for value in values.tolist()])
    size = float(values.max() - values.min()) or abs(float(values.flat[0]))
    return np.round(values, min(_DIGITS - 1 - math.floor(math.log10(size or 1)), 15)) + 0.0


def _kept(columns: Columns, use: Any, beside_readings: turning.Rows, most: int) -> turning.Rows:
    """The whole record, its stretches and those used get a share each, so that a short one keeps its shape."""
    edges = 1 + np.flatnonzero(np.diff(use))
    is_of_used = np.maximum(use[edges - 1], use[edges]) == USED
    kept = [np.array([0, len(use) - 1]), beside_readings, edges[is_of_used][: most // 10], edges[: most // 20]]
    shares = {len(rows): rows for least in (OTHER, DISCARDED, USED) if len(rows := np.flatnonzero(use >= least))}
    each = (most - sum(map(len, kept))) // (len(shares) * len(columns))
    kept += [_extremes(values, rows, each) for rows in shares.values() for values in columns.values()]
    return np.unique(np.concatenate(kept))


def _extremes(values: Array, rows: turning.Rows, most: int) -> turning.Rows:
    """The rows of the least and the largest value in each of equal groups of rows, and one blank row if it has any."""
    if len(rows) <= most:
        return rows
    per_group = 3 if np.isnan(values).any() else 2
    return rows[extremes(values[rows], math.ceil(len(rows) / (most // per_group)))]


def with_findings(plots: Callable[[Data, Data], dict[str, Plot]], request: Data, result: Data) -> dict[str, Plot]:
    """The `plots` of a test, once each trace has the findings of its record. A result with no traces has no plots."""
    if not result.get("traces"):
        return {}
    placed = [check for check in result.get("checks", ()) if check.get("where")]
    marked = {
        record: trace | {"findings": [check for check in placed if check["where"]["record"] == record]}
        for record, trace in result["traces"].items()
        if isinstance(trace, dict)
    }
    return plots(request, result | {"traces": result["traces"] | marked})


def part(trace: Data, name: str, use: int) -> Array:
    """A column where the record has this use, with gaps between its stretches."""
    values = np.array(trace[name], float)
    uses = np.array(trace["use"][:-1])
    edges = np.flatnonzero(np.diff(uses, prepend=-1, append=-1)).tolist()
    runs = [np.append(values[start : end + 1], np.nan) for start, end in pairwise(edges) if uses[start] == use]
    return np.concatenate(runs)[:-1] if runs else values[:0]


def lines(trace: Data, x: str, y: str, *, overlaid: bool = False) -> list[Mark]:
    """The record as lines: what was used, what was discarded, and the rest."""

    def line(use: int, label: str, tone: Tone) -> Line:
        return Line(part(trace, x, use), part(trace, y, use), label, tone)

    rest = replace(line(OTHER, "Rest of the record", "muted"), thin=True)
    discarded = replace(line(DISCARDED, "Discarded", DISCARDED_TONE), dash="dashed")
    used = replace(line(USED, "Used", USED_TONE), overlaid=overlaid)
    return [drawn for drawn in (rest, discarded, used) if len(drawn.x)]


def readings(trace: Data, x: str, y: str, label: str) -> list[Mark]:
    """The places where the record was read. A dot enters the result, and a ring does not."""
    read = trace["readings"]
    xs, ys = (np.array(read[name], float) for name in (x, y))
    is_used = np.array(read["used"], bool)
    found = [
        Points(xs[~is_used], ys[~is_used], "Read, not used", "ink", "ring"),
        Points(xs[is_used], ys[is_used], Symbols(label)),
    ]
    return [points for points in found if len(points.x)]


def numbers(trace: Data, x: str, y: str) -> list[Mark]:
    """The numbers that the readings have in the working, if they are few."""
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
        spans = [span for span in check["where"]["rows"] if span[1] - span[0] < _NEARLY_ALL * (rows[-1] - 1)]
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
    """A labelled horizontal line, if there is a value."""
    return [] if value is None else [Level(value, Symbols(f"{name} {typeset(value)} {unit}"), tone)]


def thinning(*records: Data) -> str:
    """The sentence for a caption that says whether a record was thinned."""
    is_thinned = any(len(trace["row"]) < trace["row"][-1] for trace in records)
    return " The record is thinned, with its peaks kept." if is_thinned else ""


def record_plot(trace: Data, label: str, more: list[Mark], caption: str, title: str = "Record") -> Plot:
    """The force against the rows of a record."""
    drawn = [*lines(trace, "row", FORCE.name), *more, *readings(trace, "row", FORCE.name, label)]
    drawn += finding_marks(trace, "row", FORCE.name)
    return Plot(title, ROW_AXIS, FORCE_AXIS, drawn, caption + thinning(trace))


def curve_plot(trace: Data, label: str, more: list[Mark], caption: str, title: str = "Force and displacement") -> Plot:
    """The force against the displacement."""
    axes = (DISPLACEMENT.name, FORCE.name)
    drawn = [*lines(trace, *axes, overlaid=True), *more, *readings(trace, *axes, label), *finding_marks(trace, *axes)]
    return Plot(title, DISPLACEMENT_AXIS, FORCE_AXIS, drawn, caption)


def each_record(result: Data, word: str, x: str, y: str, label: str) -> list[Mark]:
    """The lines of all records for one plot, with their readings and findings on top. Many records share one tone."""
    records = [result["traces"][f"record_{number}"] for number in range(1, len(result["traces"]) + 1)]
    if len(records) <= _MOST_NAMED:
        curves = [Line(trace[x], trace[y], f"{word} {k + 1}", k, overlaid=True) for k, trace in enumerate(records)]
    else:
        curves = [Line(trace[x], trace[y], f"{word}s", 0) for trace in records]
    read = [mark for trace in records for mark in readings(trace, x, y, label)]
    return [*curves, *read, *(mark for trace in records for mark in finding_marks(trace, x, y))]
