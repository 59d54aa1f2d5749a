"""Logarithm and exponential to 1e-13, with no branch or call, so that a loop over fibres takes several at once."""

import math

import numpy as np

from stanchion_frames.method.solver.compiled import inlined

_LN_2 = math.log(2)
_BITS_OF_ROOT_HALF = 0x3FE6A09E667F3BCD


@inlined
def log(x: float) -> float:
    """Of a positive number."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _BITS_OF_ROOT_HALF) >> 52
    near_1 = np.int64(bits - (twos << 52)).view(np.float64)
    s = (near_1 - 1) / (near_1 + 1)
    t = s * s
    series = 1 + t * (1 / 3 + t * (1 / 5 + t * (1 / 7 + t * (1 / 9 + t * (1 / 11 + t * (1 / 13 + t * (1 / 15)))))))
    return np.float64(np.int32(twos)) * _LN_2 + 2 * s * series


@inlined
def exp(x: float) -> float:
    """Of a number up to 0. Under −200 it is that of −200."""
    x = x if x > -200 else -200.0
    twos = np.floor(x * (1 / _LN_2) + 0.5)
    r = x - twos * _LN_2
    tail = 1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880 + r * (1 / 3628800 + r * (1 / 39916800)))))
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * tail)))))
    return float(series * np.int64((np.int64(np.int32(twos)) + 1023) << 52).view(np.float64))
