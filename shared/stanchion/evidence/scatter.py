"""The noise and the resolution of a channel, which keep the checks from raising findings on sound records."""

import numpy as np

from stanchion.results import Array

_MOST_ROWS = 20_000
_BLOCKS = 100
_MEDIAN_BEND = 0.6745 * 6**0.5
"""The median size of a second difference of white noise whose standard deviation is 1."""

_MEDIAN_SIXTH = 0.6745 * 924**0.5
"""The same for a sixth difference."""

_COARSEST = 0.05
_FEWEST_NOISY = 40
_NOISY_SHARE = 0.55


def noise(values: Array) -> float:
    """The standard deviation of the noise, from the median second difference.

    It overestimates the noise of a record that has only a few rows in a cycle.
    """
    if len(values) < 3:
        return 0.0
    return float(np.median(np.abs(np.diff(_sample(values), 2)))) / _MEDIAN_BEND


def noise_on_curve(values: Array) -> float:
    """The noise without the bends of a smooth curve that has few rows in a cycle. Sixth differences leave those out."""
    if len(values) < _FEWEST_NOISY:
        return noise(values)
    return min(noise(values), float(np.median(np.abs(np.diff(_sample(values), 6)))) / _MEDIAN_SIXTH)


def is_noisy(values: Array) -> bool:
    """Whether noise shows in most rows. The bends of noise keep changing their sign, and those of a curve do not."""
    if len(values) < _FEWEST_NOISY:
        return False
    bends = np.diff(_sample(values), 2)
    signs = np.where(np.abs(bends) > 1e-9 * np.ptp(values), np.sign(bends), 0)
    return bool(np.mean(signs[:, 1:] * signs[:, :-1] < 0) > _NOISY_SHARE)


def resolution(values: Array) -> float:
    """The smallest step between two rows. It is 0 if that is over 5 % of the range, since that is no rounding."""
    if len(values) < 2:
        return 0.0
    size = float(np.ptp(values))
    steps = np.abs(np.diff(_sample(values)))
    smallest = float(steps.min(where=steps > 1e-9 * size, initial=np.inf))
    return smallest if smallest <= _COARSEST * size else 0.0


def _sample(values: Array) -> Array:
    """Blocks of neighbouring rows from all over a long record, one block in each row of the array."""
    if len(values) <= _MOST_ROWS:
        return values[None, :]
    length = len(values) // _BLOCKS
    return values[: length * _BLOCKS].reshape(_BLOCKS, length)[:, : _MOST_ROWS // _BLOCKS]
