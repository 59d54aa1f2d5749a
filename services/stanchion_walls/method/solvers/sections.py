"""Shear forces and bending moments at the sections of a cantilever, for one wall.

An array of forces has V in kN/m in its first row and M in kNm/m in its second row, and a column for each section.
"""

import numpy as np

from stanchion.arithmetic import Value
from stanchion.results import Array

SHARES = np.linspace(0.0, 1.0, 51)
"""The places of a member's evenly spaced sections, from its root to its free end."""


def linear_load(start: Value, length: Value, first: Value, last: Value, from_end: Array) -> Array:
    """V and M at the sections that lie `from_end` away from the free end.

    The load begins `start` away from that end. It runs from the pressure `first` to `last` over `length`.
    """
    beyond_start = np.maximum(from_end - start, 0.0)
    span = np.minimum(beyond_start, length)
    growth = span * ((last - first) / length)
    V = span * (first + growth / 2)
    return np.array([V, V * beyond_start - span * span * (first / 2 + growth / 3)])


def whole_length_loads(pressures: list[tuple[Value, Value]], from_end: Array) -> Array:
    """V and M with a row for each load. Each load is its pressure at the free end, and its growth for each metre."""
    half_square = from_end * from_end / 2
    powers = np.array([from_end, half_square, half_square * from_end / 3])
    loads = np.array(pressures)
    return np.array([loads @ powers[:2], loads @ powers[1:]])
