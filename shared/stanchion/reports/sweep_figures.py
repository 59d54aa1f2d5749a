"""The figures of a batch: a sweep's outcome along one axis, and the cases' own curves overlaid."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import islice, product
from typing import Any

from stanchion.batches.plan import Plan
from stanchion.batches.shapes import Shape, Steps, shape_of
from stanchion.calculation import Calculation
from stanchion.figures import Axis, Level, Line, Mark, Plot, Points
from stanchion.reports.blocks import cell, is_number
from stanchion.reports.naming import spelled, words
from stanchion.reports.sheet_results import naming_at
from stanchion.reports.spreadsheets import Table
from stanchion.reports.text import is_symbol
from stanchion.units import unit_of, without_unit

MOST_FIGURES = 24
MOST_LINES = 12
MOST_CASES = 5000
MOST_OVERLAID = 144
_MOST_VALUES = 6


def plots(
    calculation: Calculation[Any],
    plan: Plan,
    table: Callable[[], Table],
    solved: Callable[[], Iterator[tuple[Any, Any]]],
) -> dict[str, Plot]:
    """The figures of a batch, by name."""
    if not plan.axes:
        return dict(islice(_of_a_list(calculation, table(), solved()).items(), MOST_FIGURES))
    count = math.prod(len(axis.points) for axis in plan.axes)
    if count > MOST_CASES:
        return {}
    found = _along_an_axis(calculation, plan, table())
    if count <= MOST_OVERLAID:
        places = product(*(range(len(axis.points)) for axis in plan.axes))
        labels = [_label(calculation, plan, place) for place in places]
        found |= _overlaid(calculation, labels, _cases_in_a_figure(plan), solved())
    return dict(islice(found.items(), MOST_FIGURES))


def _of_a_list(calculation: Calculation[Any], table: Table, cases: Iterator[tuple[Any, Any]]) -> dict[str, Plot]:
    """Compares listed cases, if one figure can hold them all. A label that is not unique gets the case's number."""
    labels = [row[table.headers.index("label")] for row in islice(table.rows, MOST_LINES + 1)]
    if not 1 < len(labels) <= MOST_LINES:
        return {}
    own = [
        str(label) if label and labels.count(label) == 1 else f"Case {index}" + f": {label}" * bool(label)
        for index, label in enumerate(labels)
    ]
    return _overlaid(calculation, own, MOST_LINES, cases)


def _along_an_axis(calculation: Calculation[Any], plan: Plan, table: Table) -> dict[str, Plot]:
    """Plots the outcomes against the longest numeric axis, with a line for each combination of the other axes."""
    numeric = [k for k, axis in enumerate(plan.axes) if axis.points[1:] and all(is_number(p[0]) for p in axis.points)]
    if not numeric:
        return {}
    along = max(numeric, key=lambda k: len(plan.axes[k].points))
    order = sorted(range(len(plan.axes[along].points)), key=lambda k: plan.axes[along].points[k][0])
    rows = dict(zip(product(*(range(len(axis.points)) for axis in plan.axes)), table.rows, strict=True))
    others = list(dict.fromkeys((*place[:along], None, *place[along + 1 :]) for place in rows))
    x = [plan.axes[along].points[k][0] for k in order]
    found = dict[str, Plot]()
    for column in _outcomes(table.headers, list(rows.values())):
        header = table.headers[column]
        for start in range(0, min(len(others), MOST_LINES * MOST_FIGURES), MOST_LINES):
            marks: list[Mark] = [Level(1.0)] if header == "utilisation" else []
            gaps = set[float]()
            for tone, place in enumerate(others[start : start + MOST_LINES]):
                own = [rows[tuple(k if step is None else step for step in place)] for k in order]
                marks.append(
                    Line(x, [row[column] for row in own], _label(calculation, plan, place), tone, marked=len(x) <= 30)
                )
                marks += _not_passing(x, [(row[column], row[table.headers.index("verdict")]) for row in own])
                gaps |= {at for at, row in zip(x, own, strict=True) if row[column] is None}
            *group, last = (path := header.removeprefix("values.")).split(".")
            y = _axis(last, naming_at(path, calculation.values).unit)
            across = _input_axis(calculation, plan.axes[along].paths[0])
            caption = "A case with no finite number, or with an error, has no point." * bool(gaps)
            marks += [Level(at, "A case has no number", "muted", upright=True) for at in sorted(gaps)[:30]]
            if header == "utilisation" and any(isinstance(v := row[column], float) and v > 3 for row in rows.values()):
                y = replace(y, low=0, high=3)
                caption = f"The axis is cut at 3. {caption}"
            found[f"sweep-{len(found) + 1}"] = Plot(", ".join([y.label, *group]), across, y, marks, caption)
    return found


def _not_passing(x: Sequence[float], outcomes: Sequence[tuple[Any, Any]]) -> list[Points]:
    """Marks the cases that do not pass, which a line alone would hide."""
    places = [k for k, (y, verdict) in enumerate(outcomes) if y is not None and verdict not in ("pass", None)]
    marked = Points([x[k] for k in places], [outcomes[k][0] for k in places], "Does not pass", "fail", "cross")
    return [marked] if places else []


def _outcomes(headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[int]:
    """The columns to plot: the first few values that vary, or the utilisation where there are many."""
    varying = [
        k
        for k in (headers.index("utilisation"), *range(headers.index("warnings") + 1, len(headers)))
        if all(row[k] is None or is_number(row[k]) for row in rows) and len({row[k] for row in rows} - {None}) > 1
    ]
    has_utilisation = headers.index("utilisation") in varying
    if has_utilisation and len(headers) - headers.index("warnings") - 1 > _MOST_VALUES:
        return varying[:1]
    return varying[has_utilisation:][:_MOST_VALUES] or varying


def _cases_in_a_figure(plan: Plan) -> int:
    """The number of cases in one figure. Cases that differ only in the last axes share a figure."""
    size = 1
    for axis in reversed(plan.axes):
        if size * len(axis.points) > MOST_LINES:
            size *= next((n for n in range(MOST_LINES // size, 1, -1) if len(axis.points) % n == 0), 1)
            break
        size *= len(axis.points)
    return size if size > 2 else MOST_LINES


def _overlaid(
    calculation: Calculation[Any], labels: Sequence[str], size: int, cases: Iterator[tuple[Any, Any]]
) -> dict[str, Plot]:
    """Overlays the cases' own curves, with `size` cases in each figure."""
    found = dict[str, Plot]()
    titles = dict[Any, int]()
    for index, (name_of_case, (given, result)) in enumerate(zip(labels, cases, strict=True)):
        for name, plot in calculation.figures(given, result).items() if result else ():
            lines = [mark for mark in plot.marks if isinstance(mark, Line) and mark.overlaid]
            for line in lines:
                title = f"{plot.title}, {line.label}" if lines[1:] else plot.title
                key = f"{name}-{titles.setdefault((name, title, index // size), len(titles) + 1)}"
                # One case's limits would cut off another's curve.
                x, y = (replace(axis, low=0 if axis.low == 0 else None, high=None) for axis in (plot.x, plot.y))
                so_far = found.get(key) or Plot(title, x, y, [])
                is_outside = result["verdict"] == "out_of_scope"
                label = name_of_case + " (out of scope)" * is_outside
                own = Line(line.x, line.y, label, index % size, dash="dotted" if is_outside else "solid")
                found[key] = replace(so_far, marks=[*so_far.marks, own])
    return found


def _label(calculation: Calculation[Any], plan: Plan, place: Sequence[int | None]) -> str:
    """The label of a case or a line: its value on each axis."""
    terms = []
    for axis, step in zip(plan.axes, place, strict=True):
        if step is not None and axis.points[1:]:
            values = axis.points[step]
            own = _input_axis(calculation, axis.paths[0])
            if all(is_number(value) and value == values[0] for value in values):
                shown = own.label.lower() if re.match("[A-Z][a-z]{2}", own.label) else own.label.replace("_", " ")
                terms.append(f"{shown} = {cell(values[0], 8)} {own.unit}".strip().replace(" °", "°"))
            else:
                terms.append(" / ".join(str(cell(value, 8)) for value in values))
    return ", ".join(terms)


def _input_axis(calculation: Calculation[Any], steps: Steps) -> Axis:
    name = next((step for step in reversed(steps) if isinstance(step, str)), "")
    return _axis(name, reduce(Shape.child, steps, shape_of(calculation.schema)).unit or unit_of(name))


def _axis(name: str, unit: str) -> Axis:
    bare = without_unit(name, unit)
    return Axis(spelled(bare) if is_symbol(bare) else words(bare), unit)
