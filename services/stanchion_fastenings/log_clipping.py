"""Finds clipped channels in a block of a waveform, also where a cycle has only a few rows."""

from collections.abc import Sequence

import numpy as np

from stanchion import evidence
from stanchion.evidence import Channel, Finding
from stanchion.evidence.clipping import finding_of_clipping
from stanchion.evidence.findings import runs_of
from stanchion.results import Array

_FEWEST_ROWS = 3
_LEAST_LOSS = 0.01
_OTHER_MOVES = 0.03
_FULL_SWING = 0.7
_SAMPLE_ROWS = 4000


def findings(force: Channel, transducers: Sequence[Channel], period: float) -> list[Finding]:
    """The findings about clipping. `period` is the number of rows in a cycle.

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
