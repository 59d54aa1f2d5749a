"""Turns the rows of a long log into its cycles, block by block, so that memory does not grow with the log."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion.tables import Columns, Table
from stanchion_fastenings.common.method import turning
from stanchion_fastenings.common.request.columns import (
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
from stanchion_fastenings.repeated_load.method.blocks import ROW, joined

MOST_CARRIED_ROWS = 500_000
_WHOLE_SHARE = 0.9


@dataclass(frozen=True)
class Cycles:
    """Some logged cycles. `rows` holds the first and the last row of each, and `temperature` its highest reading.

    `channels` has, for each displacement, its largest values, its least, and in a waveform those at peak force.
    """

    number: Array
    rows: Array
    peak: Array
    valley: Array
    time: Array | None
    temperature: Array | None
    channels: dict[str, Array]


class Cutting(NamedTuple):
    """How a log is cut into cycles.

    The force is multiplied by `sign`. With a counter, a cycle needs `shortest` rows. Without one, the force must come
    back from an extreme by `gate_kN`.
    """

    sign: float
    shortest: float
    gate_kN: float


class Survey:
    """What the rows of a log show as a whole. It refuses a counter that falls."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.rows = 0
        self.low = np.inf
        self.high = -np.inf
        self._force_sum = 0.0
        self._lengths = Counter[int]()
        self._open_length = 0
        self._count = -np.inf

    def add(self, block: Columns) -> None:
        """Takes the next rows."""
        for name in (FORCE.name, FORCE_MAX.name, FORCE_MIN.name):
            if name in block:
                self.low = min(self.low, block[name].min())
                self.high = max(self.high, block[name].max())
                self._force_sum += block[name].sum()
        if CYCLE.name in block:
            self._add_counter(np.floor(block[CYCLE.name]))
        self.rows += len(block[ROW])

    def _add_counter(self, counter: Array) -> None:
        steps = np.diff(counter, prepend=self._count)
        if (steps < 0).any() or counter[0] < 0:
            row = int((steps < 0).argmax())
            raise self._table.invalid(
                f"The cycle counter falls to {counter[row]:g} in data row {self.rows + row + 1}: it must only rise."
            )
        lengths = np.diff(np.concatenate([[-self._open_length], np.flatnonzero(steps), [len(counter)]]))
        found, counts = np.unique(lengths[:-1], return_counts=True)
        self._lengths.update(dict(zip(found.tolist(), counts.tolist(), strict=True)))
        self._count = counter[-1]
        self._open_length = int(lengths[-1])

    def cutting(self, gate: float, swing: float) -> Cutting:
        """How the rows so far are to be cut. `swing` is the least range of force in a cycle at load, in kN.

        The gate is a share of that swing unless the record's range is smaller, so one high reading hides no cycles.
        """
        lengths = self._lengths + Counter([self._open_length])
        del lengths[0]
        shortest = _WHOLE_SHARE * weighted_median(lengths) if lengths else 0.0
        return Cutting(-1.0 if self._force_sum < 0 else 1.0, shortest, gate * min(self.high - self.low, swing))

    def cuts_alike(self, one: Cutting, other: Cutting) -> bool:
        """Whether the two give the same cycles for this log."""
        if one.sign != other.sign:
            return False
        if is_trend(self._table):
            return True
        if CYCLE.name not in self._table.names:
            return one.gate_kN == other.gate_kN
        lengths = (*self._lengths, self._open_length)
        return all((length >= one.shortest) == (length >= other.shortest) for length in lengths)


def is_trend(table: Table) -> bool:
    """Whether the log has a row for each cycle."""
    return FORCE_MAX.name in table.names


def channel_names(table: Table) -> list[str]:
    """The displacements without their unit: displacement, displacement_1 and so on."""
    if not is_trend(table):
        return [name.removesuffix("_mm") for name in DISPLACEMENT.names if name in table.names]
    pairs = zip(DISPLACEMENT_MAX.names, DISPLACEMENT_MIN.names, strict=True)
    return [high.removesuffix("_max_mm") for high, low in pairs if high in table.names and low in table.names]


def weighted_median(weights: Mapping[Any, float]) -> float:
    """The median of the keys, each of which counts as often as its weight says."""
    values = sorted(weights)
    ends = np.cumsum([weights[value] for value in values])
    lower = values[np.searchsorted(ends, ends[-1] / 2, "left")]
    upper = values[np.searchsorted(ends, ends[-1] / 2, "right")]
    return float(lower + upper) / 2


def logged(table: Table, blocks: Iterator[Columns], cutting: Cutting) -> Iterator[Cycles]:
    """The cycles in the blocks of a table, in order."""
    names = channel_names(table)
    if is_trend(table):
        return (_of_trend(block, cutting.sign, names) for block in blocks)
    if cutting.sign < 0:
        blocks = (block | {FORCE.name: -block[FORCE.name]} for block in blocks)
    if CYCLE.name in table.names:
        return _by_counter(blocks, names, cutting.shortest)
    return _by_valleys(blocks, names, cutting.gate_kN)


def _of_trend(block: Columns, sign: float, names: list[str]) -> Cycles:
    """Negating the force swaps its two columns. No row says which displacement goes with the peak."""
    one = sign * block[FORCE_MAX.name]
    other = sign * block[FORCE_MIN.name]
    return Cycles(
        number=np.floor(block[CYCLE.name]),
        rows=np.array([block[ROW], block[ROW]]),
        peak=np.maximum(one, other),
        valley=np.minimum(one, other),
        time=block.get(TIME.name),
        temperature=block.get(TEMPERATURE.name),
        channels={name: np.array([block[f"{name}_max_mm"], block[f"{name}_min_mm"]]) for name in names},
    )


def _by_counter(blocks: Iterator[Columns], names: list[str], shortest: float) -> Iterator[Cycles]:
    """A group that is much shorter than the others is a cycle of which only a part was logged."""

    def groups(rows: Columns, edges: turning.Rows) -> Cycles:
        return _cycles(rows, edges, names, np.floor(rows[CYCLE.name][edges[:-1]]), np.diff(edges) >= shortest)

    carried = None
    for block in blocks:
        rows = block if carried is None else joined([carried, block])
        edges = np.concatenate([[0], np.flatnonzero(np.diff(np.floor(rows[CYCLE.name]))) + 1])
        if len(edges) > 1:
            yield groups(rows, edges)
        carried = _from(rows, int(edges[-1]), edges[:0])
    if carried:
        yield groups(carried, np.array([0, len(carried[FORCE.name])]))


def _by_valleys(blocks: Iterator[Columns], names: list[str], gate: float) -> Iterator[Cycles]:
    """The open cycle is carried over from its valley, which is then known to be a turning point."""
    carried = None
    count = 0
    is_under_way = False
    for block in blocks:
        rows = block if carried is None else joined([carried, block])
        points = turning.turning_points(rows[FORCE.name], gate)
        valleys = turning.inner_valleys(rows[FORCE.name], points, keeps_first=is_under_way)
        if len(valleys) > 1:
            yield _cycles(rows, valleys, names, count + np.arange(1.0, len(valleys)), slice(None), closed=True)
            count += len(valleys) - 1
        is_under_way |= len(valleys) > 0
        carried = _from(rows, int(valleys[-1]) if len(valleys) else 0, points)


def _cycles(
    rows: Columns, edges: turning.Rows, names: list[str], numbers: Array, kept: Any, *, closed: bool = False
) -> Cycles:
    """Each runs from one edge to the next, and if `closed` includes that."""
    starts = edges[:-1]
    end = int(edges[-1])

    def extreme(function: np.ufunc, values: Array) -> Array:
        found: Array = function.reduceat(values[:end], starts)
        return function(found, values[edges[1:]]) if closed else found

    force = rows[FORCE.name]
    peak = extreme(np.maximum, force)
    at_peak = starts[0] + np.flatnonzero(force[starts[0] : end] == np.repeat(peak, np.diff(edges)))
    at_peak = at_peak[np.searchsorted(at_peak, starts)]
    channels = {}
    for name in names:
        d = rows[f"{name}_mm"]
        channels[name] = np.array([extreme(np.maximum, d), extreme(np.minimum, d), d[at_peak]])[:, kept]
    return Cycles(
        number=numbers[kept],
        rows=np.array([rows[ROW][starts], rows[ROW][edges[1:] - 1]])[:, kept],
        peak=peak[kept],
        valley=extreme(np.minimum, force)[kept],
        time=rows[TIME.name][starts][kept] if TIME.name in rows else None,
        temperature=extreme(np.fmax, rows[TEMPERATURE.name])[kept] if TEMPERATURE.name in rows else None,
        channels=channels,
    )


def _from(rows: Columns, start: int, points: turning.Rows) -> Columns:
    """The rows from one on. Of a very long pause, only those that hold an extreme between turning points."""
    count = len(rows[FORCE.name])
    if count - start <= MOST_CARRIED_ROWS:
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
