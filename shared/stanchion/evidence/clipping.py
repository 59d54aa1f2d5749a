"""A channel that has reached the end of its range."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from stanchion.evidence.findings import Channel, Finding, as_spans, extremes_in, runs_of
from stanchion.evidence.scatter import is_noisy, noise, noise_on_curve, resolution
from stanchion.results import Array

_FEWEST_ROWS = 3
_FEWEST_QUIET = 8
_NOISES = 8
_RESOLUTIONS = 4
_LONG_RUN = 5
_LONG_ROUNDINGS = 6
_SHORT_ROUNDINGS = 10
_SHORT_NOISES = 20

Runs = NDArray[np.intp]


def clipped(
    channel: Channel,
    others: Sequence[Array] = (),
    *,
    one_way: float | None = 0.25,
    out_and_back: float = 0.02,
    sides: Sequence[int] = (1, -1),
) -> list[Finding]:
    """Finds runs of equal readings at the channel's largest (side 1) or least (side -1) value.

    A run is clipped if one of the `others` goes out and comes back during it by the share `out_and_back` of its range,
    which neither creep nor friction does. It is clipped if one of them moves one way by the share `one_way`. Give None
    for a force that may stay level while the specimen yields. It is also clipped if the channel is noisy elsewhere.
    With no `others`, a run is clipped if it is entered and left steeply.
    """
    values = channel.values
    if len(values) < _FEWEST_ROWS or np.ptp(values) == 0:
        return []
    findings = []
    for side in sides:
        extreme = values.max() if side > 0 else values.min()
        is_extreme = values == extreme
        if np.count_nonzero(is_extreme) < _FEWEST_ROWS:
            continue
        runs = runs_of(is_extreme)
        runs = runs[runs[:, 1] - runs[:, 0] + 1 >= _FEWEST_ROWS]
        if not len(runs):
            continue
        if len(others):
            is_clipped = np.any([_moves(other, values, runs, one_way, out_and_back) for other in others], axis=0)
            is_clipped |= _is_quiet(values, is_extreme, runs)
        else:
            is_clipped = _is_steep(values, runs)
        if is_clipped.any():
            findings.append(finding_of_clipping(channel, runs[is_clipped]))
    return findings


def finding_of_clipping(channel: Channel, runs: Runs) -> Finding:
    """The finding about runs of rows that are known to be clipped."""
    return channel.finding(
        "clipped",
        "Clipped channel",
        as_spans(runs),
        "The reading stays at its extreme value while the test goes on, so the true extreme is not recorded.",
        "Give the sensor or its amplifier more range, and repeat the test.",
    )


def _moves(other: Array, values: Array, runs: Runs, one_way: float | None, share: float) -> NDArray[np.bool_]:
    size = float(np.ptp(other))
    low, high = extremes_in(other, runs)
    ends = other[runs]
    out_and_back = np.maximum(high - ends.max(axis=1), ends.min(axis=1) - low)
    # A coarse channel stays on one reading while the other moves a little.
    rounding = _RESOLUTIONS * max(resolution(other), size * resolution(values) / float(np.ptp(values)))
    floor = max(_NOISES * noise_on_curve(other), min(rounding, 0.2 * size), share * size)
    moves = out_and_back > floor
    if one_way is not None:
        moves |= high - low > max(one_way * size, floor)
    return np.asarray(moves)


def _is_quiet(values: Array, is_extreme: NDArray[np.bool_], runs: Runs) -> NDArray[np.bool_]:
    """Noise that is above the resolution cannot give many equal readings in a row."""
    is_long = runs[:, 1] - runs[:, 0] + 1 >= _FEWEST_QUIET
    if not is_long.any():
        return is_long
    rest = values[~is_extreme]
    return is_long & (is_noisy(rest) and noise(rest) > resolution(rest))


def _is_steep(values: Array, runs: Runs) -> NDArray[np.bool_]:
    """A rounded peak flattens gradually: half a run's length away, it is within a few steps of rounding."""
    level = values[runs[0, 0]]
    lengths = runs[:, 1] - runs[:, 0] + 1
    reach = np.maximum(2, lengths // 2)
    before = values[np.maximum(runs[:, 0] - reach, 0)]
    after = values[np.minimum(runs[:, 1] + reach, len(values) - 1)]
    rise = np.minimum(np.abs(level - before), np.abs(level - after))
    rounding = _rounding_at(values, level)
    # Noise can make three or four readings at a rounded peak equal by chance.
    by_chance = _SHORT_ROUNDINGS * rounding + _SHORT_NOISES * noise(values) * is_noisy(values)
    return np.asarray(rise > np.where(lengths < _LONG_RUN, by_chance, _LONG_ROUNDINGS * rounding))


def _rounding_at(values: Array, level: float) -> float:
    """The step of the readings near a level. A meter that changes its range rounds its largest readings most."""
    distinct = np.unique(values)
    gaps = np.diff(distinct)
    finest = float(gaps[gaps > 1e-9 * np.ptp(distinct)].min(initial=np.inf))
    nearest = distinct[np.argsort(np.abs(distinct - level))[:4]]
    for step in 10.0 ** np.arange(1, -5, -1):
        if np.allclose(nearest / step, np.round(nearest / step), rtol=0, atol=1e-6):
            return max(finest, float(step))
    return finest
