"""The turning points of a force record, and the crossings between them."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array

Rows = NDArray[np.intp]


def turning_points(force: Array, gate: float) -> Rows:
    """The rows of the extremes that the force comes back from by `gate`, in kN; and of the first and the last one."""
    rows = _thinned(force, _extremes(force), gate)
    if len(rows) < 2 or gate <= 0:
        return rows[:0]
    if (np.abs(np.diff(force[rows])) >= gate).all():
        return rows
    values = force[rows].tolist()
    kept = []
    low = high = direction = 0
    for index, value in enumerate(values):
        low = index if value < values[low] else low
        high = index if value > values[high] else high
        if direction <= 0 and value - values[low] >= gate:
            kept.append(low)
            direction = 1
            high = index
        elif direction >= 0 and values[high] - value >= gate:
            kept.append(high)
            direction = -1
            low = index
    return rows[[*kept, high if direction > 0 else low] if kept else []]


def _extremes(force: Array) -> Rows:
    """The rows of both ends and of every change of direction. A flat extreme counts at its first row."""
    steps = np.diff(force)
    moves = np.flatnonzero(steps)
    if not len(moves):
        return moves
    rising = steps[moves] > 0
    return np.concatenate([[0], moves[:-1][rising[1:] != rising[:-1]] + 1, moves[-1:] + 1])


def _thinned(force: Array, rows: Rows, gate: float) -> Rows:
    """Removes most of the noise quickly. A small swing that lies within both of its neighbours is no turning point."""
    while len(rows) > 100:
        swings = np.abs(np.diff(force[rows]))
        small = 1 + np.flatnonzero((swings[1:-1] < gate) & (swings[1:-1] <= swings[:-2]) & (swings[1:-1] < swings[2:]))
        rows = np.delete(rows, np.concatenate([small, small + 1]))
        if len(small) < len(rows) / 50:
            break
    return rows


def loadings(force: Array, points: Rows) -> list[tuple[int, int]]:
    """The first and the last row of each loading, which runs from a valley to a peak."""
    return [(start, end) for start, end in pairwise(points.tolist()) if force[end] > force[start]]


def inner_valleys(force: Array, points: Rows, *, keeps_first: bool = False) -> Rows:
    """The valleys that whole cycles run between: neither the first turning point nor the last."""
    if len(points) < 2:
        return points[:0]
    starts_low = force[points[0]] < force[points[1]]
    valleys = points[:-1:2] if starts_low else points[1:-1:2]
    return valleys[1:] if starts_low and not keeps_first else valleys


def first_reach(values: Array, level: float, start: int, end: int) -> float | None:
    """The place between rows where the values first reach a level. The search includes both `start` and `end`."""
    reached = values[start : end + 1] >= level
    if not reached.any():
        return None
    row = start + int(reached.argmax())
    return float(row) if row == start else _crossing(values, level, row - 1)


def last_rise(values: Array, level: float, start: int, end: int) -> float:
    """The place where the values last rise through a level before `end`. It is `start` if they are never below it."""
    below = np.flatnonzero(values[start:end] <= level)
    return _crossing(values, level, start + int(below[-1])) if len(below) else float(start)


def _crossing(values: Array, level: float, before: int) -> float:
    step = values[before + 1] - values[before]
    return before + (float((level - values[before]) / step) if step else 0.0)


def at(values: Array, place: float) -> float:
    """The value at a place between two rows, by linear interpolation."""
    row = min(int(place), len(values) - 2)
    return float(values[row] + (place - row) * (values[row + 1] - values[row]))
