"""Turns a long log into its cycles, chunk by chunk, so that memory does not grow with the log."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from stanchion.calculation import Progress
from stanchion.results import Array
from stanchion.tables import Columns, Table
from stanchion_fastenings import turning
from stanchion_fastenings.columns import (
    CYCLE,
    DISPLACEMENT,
    DISPLACEMENT_MAX,
    DISPLACEMENT_MIN,
    FORCE,
    FORCE_MAX,
    FORCE_MIN,
    TEMPERATURE,
    TIME,
)
from stanchion_fastenings.turning import Rows

_MOST_CARRIED = 500_000


@dataclass(frozen=True)
class Cycles:
    """Some logged cycles. `channels` has, for each, rows of its largest value, its least, and that at peak force."""

    number: Array
    peak: Array
    valley: Array
    time: Array | None
    channels: dict[str, Array]


@dataclass(frozen=True)
class Survey:
    """What a first pass over a log finds. The force is `sign` × (recorded − `offset`)."""

    offset: float
    sign: float
    force_range: float
    median_length: float
    hottest: float | None


def is_trend(table: Table) -> bool:
    return FORCE_MAX.name in table.names


def channel_names(table: Table) -> list[str]:
    """Without their unit: displacement, displacement_1 and so on."""
    if not is_trend(table):
        return [name.removesuffix("_mm") for name in DISPLACEMENT.names if name in table.names]
    pairs = zip(DISPLACEMENT_MAX.names, DISPLACEMENT_MIN.names, strict=True)
    return [high.removesuffix("_max_mm") for high, low in pairs if high in table.names and low in table.names]


def survey(table: Table, offset: float, progress: Progress) -> Survey:
    low, high, hottest, lengths = np.inf, -np.inf, -np.inf, Counter[int]()
    last, open_length, rows = -np.inf, 0, 0
    for chunk in table.chunks(progress):
        for name in (FORCE_MAX.name, FORCE_MIN.name) if is_trend(table) else (FORCE.name,):
            low, high = min(low, chunk[name].min() - offset), max(high, chunk[name].max() - offset)
        if TEMPERATURE.name in chunk:
            hottest = np.fmax(hottest, np.fmax.reduce(chunk[TEMPERATURE.name]))
        if CYCLE.name in chunk:
            counter = np.floor(chunk[CYCLE.name])
            steps = np.diff(counter, prepend=last)
            if (steps < 0).any() or counter[0] < 0:
                row = int((steps < 0).argmax())
                raise table.invalid(
                    f"The cycle counter falls to {counter[row]:g} in data row {rows + row + 1}: it must only rise."
                )
            edges = np.concatenate([[-open_length], np.flatnonzero(steps), [len(counter)]])
            lengths.update(
                dict(zip(*(part.tolist() for part in np.unique(np.diff(edges)[:-1], return_counts=True)), strict=True))
            )
            last, open_length, rows = counter[-1], int(edges[-1] - edges[-2]), rows + len(counter)
    lengths.update([open_length])
    del lengths[0]
    return Survey(
        offset,
        -1.0 if abs(low) > abs(high) else 1.0,
        high - low,
        _median(lengths),
        float(hottest) if hottest > -np.inf else None,
    )


def _median(counts: Counter[int]) -> float:
    if not counts:
        return 0.0
    values = sorted(counts)
    ends = np.cumsum([counts[value] for value in values])
    return float(
        np.mean([values[np.searchsorted(ends, rank, "right")] for rank in ((ends[-1] - 1) // 2, ends[-1] // 2)])
    )


def logged(table: Table, found: Survey, gate: float, progress: Progress) -> Iterator[Cycles]:
    names = channel_names(table)
    if is_trend(table):
        return (_of_trend(chunk, found, names) for chunk in table.chunks(progress))

    def chunks() -> Iterator[Columns]:
        for chunk in table.chunks(progress):
            yield chunk | {FORCE.name: found.sign * (chunk[FORCE.name] - found.offset)}

    if CYCLE.name in table.names:
        return _by_counter(chunks(), names, 0.9 * found.median_length)
    return _by_valleys(chunks(), names, gate * found.force_range)


def _of_trend(chunk: Columns, found: Survey, names: list[str]) -> Cycles:
    """Negating the force swaps its two columns. No row says which displacement goes with the peak."""
    one, other = (found.sign * (chunk[name] - found.offset) for name in (FORCE_MAX.name, FORCE_MIN.name))
    channels = {name: np.array([chunk[f"{name}_max_mm"], chunk[f"{name}_min_mm"]]) for name in names}
    return Cycles(
        np.floor(chunk[CYCLE.name]), np.maximum(one, other), np.minimum(one, other), chunk.get(TIME.name), channels
    )


def _by_counter(chunks: Iterator[Columns], names: list[str], shortest: float) -> Iterator[Cycles]:
    """A group that is much shorter than the others is a cycle of which only a part was logged."""

    def groups(rows: Columns, edges: Rows) -> Cycles:
        return _cycles(rows, edges, names, np.floor(rows[CYCLE.name][edges[:-1]]), np.diff(edges) >= shortest)

    carried = None
    for chunk in chunks:
        rows = _joined(carried, chunk)
        edges = np.concatenate([[0], np.flatnonzero(np.diff(np.floor(rows[CYCLE.name]))) + 1])
        if len(edges) > 1:
            yield groups(rows, edges)
        carried = _from(rows, int(edges[-1]), edges[:0])
    if carried:
        yield groups(carried, np.array([0, len(carried[FORCE.name])]))


def _by_valleys(chunks: Iterator[Columns], names: list[str], gate: float) -> Iterator[Cycles]:
    """The open cycle is carried over from its valley, which is then known to be a turning point."""
    carried, count, is_under_way = None, 0, False
    for chunk in chunks:
        rows = _joined(carried, chunk)
        points = turning.turning_points(rows[FORCE.name], gate)
        valleys = turning.inner_valleys(rows[FORCE.name], points, keeps_first=is_under_way)
        if len(valleys) > 1:
            yield _cycles(rows, valleys, names, count + np.arange(1.0, len(valleys)), slice(None), closed=True)
            count += len(valleys) - 1
        is_under_way |= len(valleys) > 0
        carried = _from(rows, int(valleys[-1]) if len(valleys) else 0, points)


def _cycles(rows: Columns, edges: Rows, names: list[str], numbers: Array, kept: Any, *, closed: bool = False) -> Cycles:
    """Each runs from one edge to the next, and if `closed` includes that."""
    starts, end = edges[:-1], int(edges[-1])

    def extreme(function: np.ufunc, values: Array) -> Array:
        found: Array = function.reduceat(values[:end], starts)
        return function(found, values[edges[1:]]) if closed else found

    force = rows[FORCE.name]
    peak, channels = extreme(np.maximum, force), {}
    at_peak = starts[0] + np.flatnonzero(force[starts[0] : end] == np.repeat(peak, np.diff(edges)))
    at_peak = at_peak[np.searchsorted(at_peak, starts)]
    for name in names:
        d = rows[f"{name}_mm"]
        channels[name] = np.array([extreme(np.maximum, d), extreme(np.minimum, d), d[at_peak]])[:, kept]
    time = rows[TIME.name][starts][kept] if TIME.name in rows else None
    return Cycles(numbers[kept], peak[kept], extreme(np.minimum, force)[kept], time, channels)


def _joined(carried: Columns | None, chunk: Columns) -> Columns:
    return chunk if carried is None else {name: np.concatenate([carried[name], chunk[name]]) for name in chunk}


def _from(rows: Columns, start: int, points: Rows) -> Columns:
    """The rows from one on. Of a very long pause, only those that hold an extreme between turning points."""
    count = len(rows[FORCE.name])
    if count - start <= _MOST_CARRIED:
        return {name: values[start:] for name, values in rows.items()}
    marks = [start, *points[points > start].tolist(), count - 1]
    picks: tuple[Callable[[Array], np.intp], ...] = (np.argmin, np.argmax)
    extremes = [
        low + int(pick(values[low : high + 1]))
        for low, high in pairwise(marks)
        for values in rows.values()
        for pick in picks
    ]
    kept = np.unique([*marks, *extremes, *range(start, count, count // 10_000)])
    return {name: values[kept] for name, values in rows.items()}
