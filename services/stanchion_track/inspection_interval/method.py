"""The delay-time model: the share of defects that break a rail before a run of the test train finds them.

A defect can be found for a time T, its P-F interval. Runs come every τ, and u = T/τ is their mean number in that time.
Each finds it with probability p, whatever the others did. The share missed, Q, is convex and falling in u.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion.working import INTEGRATED, SOLVED, UNRECORDED, Working

CLAUSE = "Delay-time model"

_NO_SCATTER = 1e-6
"""A smaller coefficient of variation counts as none."""

_TOLERANCE = 1e-13
_LEAST_SHARE = 1e-300


@dataclass(frozen=True)
class Detection:
    """`cov` is the coefficient of variation of T, which has a gamma distribution."""

    p: float
    cov: float

    @property
    def q(self) -> float:
        return 1 - self.p

    @property
    def shape(self) -> float:
        return self.cov**-2

    @property
    def is_fixed(self) -> bool:
        return self.cov < _NO_SCATTER


def share_missed(detection: Detection, u: float, working: Working = UNRECORDED) -> float:
    p, q = detection.p, detection.q
    if detection.is_fixed:
        n = working.step("n", "Runs that every defect meets", SOLVED, math.floor(u), "", "The whole part of u")
        return working.step("Q", "Share missed", "q^n*(1 - p*(u - n))", q**n * (1 - p * (u - n)), "", CLAUSE)
    Q = min(float(series(detection, u)["term"].sum()), 1.0)
    return working.step("Q", "Share missed", INTEGRATED, Q, "", "The series in the assumptions")


def gain(detection: Detection, u: float) -> float:
    """-dQ/du: by how much one more run would lower Q, at the present rate. At a kink it is that of the next run."""
    p, q = detection.p, detection.q
    if detection.is_fixed:
        return p * q ** math.floor(u)
    terms = series(detection, u)
    return float(p**2 * q ** (terms["n"] - 1) @ terms["G_1"])


def series(detection: Detection, u: float) -> dict[str, Any]:
    """Q = p² Σ qⁿ⁻¹ [n G(a, n/s) - a s G(a + 1, n/s)], with a = cov⁻² and a s = u.

    A bracket is at most n, so all terms after the Nth come to less than q^N (1 + N p).
    """
    from scipy.special import gammainc

    p, q, a = detection.p, detection.q, detection.shape
    count = first_count(detection)
    while True:
        n: Array = np.arange(1.0, count + 1)
        G_0, G_1 = gammainc(a, n * a / u), gammainc(a + 1, n * a / u)
        term = p**2 * q ** (n - 1) * np.maximum(n * G_0 - u * G_1, 0)
        if q**count * (1 + count * p) <= max(_TOLERANCE * term.sum(), _LEAST_SHARE):
            return {"n": n, "G_0": G_0, "G_1": G_1, "term": term}
        count *= 2


def first_count(detection: Detection) -> int:
    """So many terms of the series are enough unless Q is very small."""
    return math.ceil(45 / -math.log(detection.q)) if detection.q else 1
