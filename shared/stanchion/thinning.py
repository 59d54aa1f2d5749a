"""Thins a long record for a figure without losing its peaks."""

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array


def extremes(values: Array, size: int) -> NDArray[np.intp]:
    """The sorted indices of the smallest value, the largest value and the first NaN in each group of `size` values."""
    groups = np.pad(values, (0, -len(values) % size), "edge").reshape(-1, size)
    if (is_gap := np.isnan(groups)).any():
        picks = [np.where(is_gap, np.inf, sign * groups).argmin(axis=1) for sign in (1, -1)] + [is_gap.argmax(axis=1)]
    else:
        picks = [groups.argmin(axis=1), groups.argmax(axis=1)]
    return np.unique(size * np.arange(len(groups)) + picks)
