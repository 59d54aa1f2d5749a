"""The sections at which member forces are found, and the forces that a linear load gives in a cantilever."""

import numpy as np

from stanchion.arithmetic import Value
from stanchion.results import Array

SHARES = np.linspace(0.0, 1.0, 51)
"""The places of a member's evenly spaced sections, from its root to its free end."""

Forces = tuple[float, float]
"""A force, and its moment about the stem's face or foot."""


def linear_load(start: Value, length: Value, first: Value, last: Value, from_end: Array) -> Array:
    """V and M, in two rows, at sections that are `from_end` away from the free end.

    The load begins `start` away from that end, and runs from the pressure `first` to `last` over `length`.
    """
    beyond_start = np.maximum(from_end - start, 0.0)
    span = np.minimum(beyond_start, length)
    growth = span * ((last - first) / length)
    V = span * (first + growth / 2)
    return np.array([V, V * beyond_start - span * span * (first / 2 + growth / 3)])
