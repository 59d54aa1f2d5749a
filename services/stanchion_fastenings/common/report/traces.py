"""What a result keeps of a record for its figures: its shape, and where it was read. The file may be deleted later."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from stanchion.results import Array, cells
from stanchion.tables import Columns
from stanchion.thinning import extremes
from stanchion_fastenings.common.method.turning import Rows
from stanchion_fastenings.common.request.columns import RESISTANCE

Trace = dict[str, Any]
OTHER, DISCARDED, USED = range(3)
"""A point's `use`, which holds up to the next point."""

MOST_POINTS = 2000

_DIGITS = 5
_MOST_READINGS = 100


class Stretch(NamedTuple):
    """A cycle, loading or run, by its rows from 0. It was read at the `places`, which may lie between rows."""

    number: int
    start: int
    end: int
    is_used: bool
    places: Sequence[float] = ()


def trace_of(columns: Columns, stretches: Sequence[Stretch] = (), most: int = MOST_POINTS) -> Trace:
    """A later stretch overrides an earlier one. NaN is a row with no value."""
    count = len(next(iter(columns.values())))
    use = np.full(count, OTHER, np.int8)
    for stretch in stretches:
        use[stretch.start : stretch.end] = USED if stretch.is_used else DISCARDED
    read = [(stretch, place) for stretch in stretches for place in stretch.places]
    if len(read) > _MOST_READINGS:
        read = [(stretch, place) for stretch, place in read if stretch.is_used]
    read = read if len(read) <= _MOST_READINGS else []
    places = np.array([place for _, place in read], float)
    below, above = np.floor(places).astype(int), np.ceil(places).astype(int)
    rows = np.arange(count) if count <= most else _kept(columns, use, np.r_[below, above], most)

    points: Trace = {"row": rows + 1, "use": use[rows]}
    readings = {"number": [own.number for own, _ in read], "used": [own.is_used for own, _ in read]}
    found: Trace = {"row": np.round(places + 1, 2)}
    for name, values in columns.items():
        between = values[below] + (places - below) * (values[above] - values[below])
        both = rounded(np.concatenate([values[rows], between]), is_relative=name == RESISTANCE.name)
        points[name], found[name] = cells(both[: len(rows)]), cells(both[len(rows) :])
    return points | {"readings": readings | found}


def rounded(values: Array, *, is_relative: bool = False) -> Array:
    """To five digits of their range, or of each value where they span decades."""
    if is_relative:
        return np.array([float(f"{value:.{_DIGITS}g}") for value in values.tolist()])
    size = float(values.max() - values.min()) or abs(float(values.flat[0]))
    return np.round(values, min(_DIGITS - 1 - math.floor(math.log10(size or 1)), 15)) + 0.0


def _kept(columns: Columns, use: Any, beside_readings: Rows, most: int) -> Rows:
    """The whole record, its stretches and those used get a share each, so that a short one keeps its shape."""
    edges = 1 + np.flatnonzero(np.diff(use))
    is_of_used = np.maximum(use[edges - 1], use[edges]) == USED
    kept = [np.array([0, len(use) - 1]), beside_readings, edges[is_of_used][: most // 10], edges[: most // 20]]
    shares = {len(rows): rows for least in (OTHER, DISCARDED, USED) if len(rows := np.flatnonzero(use >= least))}
    each = (most - sum(map(len, kept))) // (len(shares) * len(columns))
    kept += [_extremes(values, rows, each) for rows in shares.values() for values in columns.values()]
    return np.unique(np.concatenate(kept))


def _extremes(values: Array, rows: Rows, most: int) -> Rows:
    """Of equal groups of the rows, those with the least and the largest value, and one with none if there is one."""
    if len(rows) <= most:
        return rows
    per_group = 2 + bool(np.isnan(values).any())
    return rows[extremes(values[rows], math.ceil(len(rows) / (most // per_group)))]
