"""The rows of a long log, in blocks of a fixed length and without markers, spikes and noise.

The blocks do not depend on the chunks that a file is read in. Each is screened with some rows of its neighbours, so a
fault at its edge shows as it does anywhere else. The thresholds are Stanchion's own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from stanchion import evidence
from stanchion.calculation import Progress
from stanchion.evidence import Channel, Finding
from stanchion.evidence.clipping import finding_of_clipping
from stanchion.evidence.findings import runs_of
from stanchion.results import Array
from stanchion.tables import Columns, Table
from stanchion_fastenings.common.request.columns import CYCLE, DISPLACEMENT, EXTREME_FORCES, FORCE, TEMPERATURE, TIME

ROW = "row"
"""The column that holds each row's place among the rows of data, from 0."""

BLOCK_ROWS = 100_000

_OVERLAP = 32
_FORCES = (FORCE.name, *EXTREME_FORCES)
_LARGEST_COUNT = 1e11
_LOWEST_COUNT = -999_998.0
_LEAST_SPIKE_SHARE = 0.03
_LEAST_SPIKE_MM = 0.05
_FEWEST_SMOOTHED = 24
_WIDEST_HALF_WINDOW = 12
_LEAST_NOISE = 0.001
_SAMPLE_ROWS = 4000
_FEWEST_ROWS = 3
_LEAST_LOSS = 0.01
_OTHER_MOVES = 0.03
_FULL_SWING = 0.7


@dataclass(frozen=True)
class Scaling:
    """The force on one rail seat is (recorded − `offset`)/`seats`. `swing` is the range that the test asks for."""

    offset: float
    seats: int
    swing: float


def screened(table: Table, scaling: Scaling, findings: list[Finding], progress: Progress) -> Iterator[Columns]:
    """Gives blocks of rows with the force on one rail seat, still with its recorded sign, and adds to `findings`."""
    for rows, first_row, own in _overlapping(table.chunks(progress)):
        block = {name: _without_markers(Channel(name, rows[name], first_row=first_row), findings) for name in rows}
        for name in block.keys() & _FORCES:
            if scaling.offset or scaling.seats > 1:
                block[name] = (block[name] - scaling.offset) / scaling.seats
        if FORCE.name in block:
            block |= _waveform(block, first_row, scaling.swing, findings)
        block = {name: values[own] for name, values in block.items()}
        yield block | {ROW: np.arange(first_row + own.start, first_row + own.stop, dtype=float)}


def _overlapping(chunks: Iterator[Columns]) -> Iterator[tuple[Columns, int, slice]]:
    """Each block with its neighbouring rows, the number of rows before those, and which of them are its own."""
    waiting: list[Columns] = []
    count = 0
    first_row = 0
    start = 0
    for chunk in chunks:
        waiting.append(chunk)
        count += len(next(iter(chunk.values())))
        while count >= start + BLOCK_ROWS + _OVERLAP:
            rows = joined(waiting)
            end = start + BLOCK_ROWS
            yield {name: values[: end + _OVERLAP] for name, values in rows.items()}, first_row, slice(start, end)
            dropped = end - _OVERLAP
            waiting = [{name: values[dropped:] for name, values in rows.items()}]
            count -= dropped
            first_row += dropped
            start = _OVERLAP
    if count:
        yield joined(waiting), first_row, slice(start, count)


def joined(chunks: list[Columns]) -> Columns:
    """The rows of several chunks as one."""
    if len(chunks) == 1:
        return chunks[0]
    return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}


def _without_markers(channel: Channel, findings: list[Finding]) -> Array:
    """A marker must not stand for a load or a temperature that was kept, so those two are not interpolated."""
    if channel.name in (TIME.name, CYCLE.name):
        clean, found = evidence.without_markers(channel, largest=_LARGEST_COUNT, lowest=_LOWEST_COUNT)
    else:
        clean, found = evidence.without_markers(channel)
    findings += found
    if found and channel.name in (TEMPERATURE.name, *EXTREME_FORCES):
        unknown = np.nan if channel.name == TEMPERATURE.name else 0.0
        return np.where(clean.values == channel.values, channel.values, unknown)
    return clean.values


def _waveform(block: Columns, first_row: int, swing: float, findings: list[Finding]) -> Columns:
    """The force and the displacements without spikes and noise. Rows of peaks and valleys come through unchanged."""
    force, found = evidence.without_spikes(
        Channel(FORCE.name, block[FORCE.name], first_row=first_row), least=_LEAST_SPIKE_SHARE * swing
    )
    findings += found
    transducers = []
    for name in DISPLACEMENT.names:
        if name in block:
            channel = Channel(name, block[name], first_row=first_row)
            channel, found = evidence.without_spikes(channel, least=_LEAST_SPIKE_MM)
            transducers.append(channel)
            findings += found
    channels = [force, *transducers]
    if np.ptp(force.values) < swing / 2:
        return {channel.name: channel.values for channel in channels}
    period = _rows_in_a_cycle(force.values)
    findings += _clipping(force, transducers, period)
    return {channel.name: _smoothed(channel.values, period) for channel in channels}


def _rows_in_a_cycle(force: Array) -> float:
    """The median distance between the rows in which the force comes up from its lowest to its highest quarter."""
    low = force.min()
    quarter = (force.max() - low) / 4
    is_high = force > low + 3 * quarter
    is_low = force < low + quarter
    highs = np.flatnonzero(is_high[1:] & ~is_high[:-1])
    lows = np.flatnonzero(is_low[1:] & ~is_low[:-1])
    rises = highs[np.diff(np.searchsorted(lows, highs), prepend=-1) > 0]
    return float(np.median(np.diff(rises))) if len(rises) > 1 else 0.0


def _smoothed(values: Array, period: float) -> Array:
    """Noise widens the extremes of a densely logged cycle, so each row is read from a parabola through its neighbours.

    The weights are those of Savitzky and Golay, over a sixth of a cycle at most. No row moves by more than three times
    the noise, which keeps the corners of a waveform that is not a sine.
    """
    if period < _FEWEST_SMOOTHED:
        return values
    half = min(int(period / 12), _WIDEST_HALF_WINDOW)
    weights = 3 * half**2 + 3 * half - 1 - 5.0 * np.arange(-half, half + 1) ** 2
    weights /= weights.sum()
    sample = values[:_SAMPLE_ROWS]
    residuals = sample[half:-half] - np.convolve(sample, weights, "valid")
    noise = float(np.median(np.abs(residuals))) / 0.6745
    if noise < _LEAST_NOISE * np.ptp(values):
        return values
    smooth = values.copy()
    inner = values[half:-half]
    smooth[half:-half] += np.clip(np.convolve(values, weights, "valid") - inner, -3 * noise, 3 * noise)
    return smooth


def _clipping(force: Channel, transducers: Sequence[Channel], period: float) -> list[Finding]:
    """Finds clipped channels, also in cycles of few rows. `period` is the number of rows in a cycle.

    The rig rests at its least force, so only the side of the peaks can show that the force is clipped.
    """
    peak_side = 1 if force.values.sum() >= 0 else -1
    if not transducers:
        found = evidence.clipped(force, sides=[peak_side])
    else:
        found = _flat_tops(force, [channel.values for channel in transducers], force.values, peak_side, period)
    for channel in transducers:
        for side in (1, -1):
            found += _flat_tops(channel, [force.values], force.values, side, period)
    return found


def _flat_tops(channel: Channel, others: list[Array], force: Array, side: int, period: float) -> list[Finding]:
    """Finds tops that are flat for longer than the rounding of a sine explains, while another channel moves.

    Only cycles with the full swing of the force count, since a coarse channel also stays flat in a ramp or a pause.
    """
    values = channel.values
    is_extreme = values == (values.max() if side > 0 else values.min())
    if period < 2 * _FEWEST_ROWS or np.count_nonzero(is_extreme) < _FEWEST_ROWS:
        return []
    runs = runs_of(is_extreme)
    lengths = runs[:, 1] - runs[:, 0] + 1
    size = np.ptp(values)
    rounding = np.diff(np.unique(values[:_SAMPLE_ROWS])).min(initial=size)
    loss = size * (1 - np.cos(np.pi * (lengths - 1) / period)) / 2
    runs = runs[(lengths >= _FEWEST_ROWS) & (lengths < period) & (loss > 2 * rounding + _LEAST_LOSS * size)]
    if not len(runs):
        return []
    middles = runs.sum(axis=1) // 2
    cycle = np.clip(middles[:, None] + np.round(np.linspace(-0.5, 0.5, 9) * period).astype(int), 0, len(force) - 1)
    is_full = np.ptp(force[cycle], axis=1) > _FULL_SWING * np.ptp(force)
    share = _OTHER_MOVES + 2 * rounding / size
    moves = [np.ptp(other[np.c_[runs, middles]], axis=1) > share * np.ptp(other) for other in others]
    runs = runs[is_full & np.any(moves, axis=0)]
    return [finding_of_clipping(channel, runs)] if len(runs) else []
