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
    values, kept = force[rows].tolist(), []
    low = high = direction = 0
    for index, value in enumerate(values):
        low, high = index if value < values[low] else low, index if value > values[high] else high
        if direction <= 0 and value - values[low] >= gate:
            kept.append(low)
            direction, high = 1, index
        elif direction >= 0 and values[high] - value >= gate:
            kept.append(high)
            direction, low = -1, index
    return rows[[*kept, high if direction > 0 else low] if kept else []]


def _extremes(force: Array) -> Rows:
    """Every change of direction, at the first row of a flat one; and both ends."""
    steps = np.diff(force)
    moves = np.flatnonzero(steps)
    if not len(moves):
        return moves
    rising = steps[moves] > 0
    return np.concatenate([[0], moves[:-1][rising[1:] != rising[:-1]] + 1, moves[-1:] + 1])


def _thinned(force: Array, rows: Rows, gate: float) -> Rows:
    """Without most of the noise, all at once: a small swing that lies within both of its neighbours turns nothing."""
    while len(rows) > 100:
        swings = np.abs(np.diff(force[rows]))
        small = 1 + np.flatnonzero((swings[1:-1] < gate) & (swings[1:-1] <= swings[:-2]) & (swings[1:-1] < swings[2:]))
        rows = np.delete(rows, np.concatenate([small, small + 1]))
        if len(small) < len(rows) / 50:
            break
    return rows


def loadings(force: Array, points: Rows) -> list[tuple[int, int]]:
    """Each from its valley to its peak."""
    return [(start, end) for start, end in pairwise(points.tolist()) if force[end] > force[start]]


def inner_valleys(force: Array, points: Rows, *, keeps_first: bool = False) -> Rows:
    """The valleys that whole cycles run between: neither the first turning point nor the last."""
    if len(points) < 2:
        return points[:0]
    starts_low = force[points[0]] < force[points[1]]
    return points[(0 if keeps_first else 2) if starts_low else 1 : -1 : 2]


def first_reach(values: Array, level: float, start: int, end: int) -> float | None:
    """The place, between rows, where the values first reach a level from `start` up to and with `end`."""
    reached = values[start : end + 1] >= level
    if not reached.any():
        return None
    row = start + int(reached.argmax())
    return float(row) if row == start else _crossing(values, level, row - 1)


def last_rise(values: Array, level: float, start: int, end: int) -> float:
    """The place where the values last rise through a level before `end`; `start` if they are never below it."""
    below = np.flatnonzero(values[start:end] <= level)
    return _crossing(values, level, start + int(below[-1])) if len(below) else float(start)


def _crossing(values: Array, level: float, before: int) -> float:
    step = values[before + 1] - values[before]
    return before + (float((level - values[before]) / step) if step else 0.0)


def at(values: Array, place: float) -> float:
    row = min(int(place), len(values) - 2)
    return float(values[row] + (place - row) * (values[row + 1] - values[row]))
