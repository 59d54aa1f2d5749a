"""Finds natural frequencies from the count: bisection until a mode is alone, then secants on the determinant."""

import math
from collections.abc import Callable

from stanchion.errors import CalculationFailed
from stanchion_plates.method.algebra.pivots import Singular
from stanchion_plates.method.dynamic.assembly import Count

PRECISION = 2e-7
NOISE = 1e-4
"""Counts that are out of order within this share of a frequency are put down to rounding."""

_MOST_STEPS = 120


class Search:
    """Every evaluation is kept, as a bracket for the modes to come. At ω = 0 there are the `rigid` modes."""

    def __init__(self, count: Callable[[float], Count], rigid: int) -> None:
        self._count, self._known = count, {0.0: Count(rigid, -1, 0.0)}

    def at(self, omega: float) -> Count:
        if omega not in self._known:
            try:
                found = self._count(omega)
            except Singular:
                found = self._count(omega * (1 + PRECISION / 8))
            for other, known in self._known.items():
                if (found.modes - known.modes) * (omega - other) < 0 and abs(omega - other) > NOISE * omega:
                    raise CalculationFailed(
                        f"The count of modes falls as the frequency rises, near {omega / (2 * math.pi):.6g} Hz: "
                        "rounding has spoilt it. Use fewer terms, or the method ritz."
                    )
            self._known[omega] = found
        return self._known[omega]

    def root(self, number: int, guess: float) -> float:
        """The frequency at which the count reaches `number`. `guess` is tried if nothing above it is known."""
        tried: list[float] = []
        for _ in range(_MOST_STEPS):
            high = min((omega for omega, count in self._known.items() if count.modes >= number), default=math.inf)
            low = max(omega for omega in self._known if omega < high)
            if high == math.inf:
                self.at(max(guess, 1.5 * low))
                continue
            secant = self._secant(low, high, tried)
            if high - low <= PRECISION * high:
                return secant or (low + high) / 2
            margin = 0.45 * PRECISION * high
            tried.append(min(max(secant or (low + high) / 2, low + margin), high - margin))
            self.at(tried[-1])
        raise CalculationFailed(f"The search for a frequency did not converge in {_MOST_STEPS} steps.")

    def _secant(self, low: float, high: float, tried: list[float]) -> float | None:
        """Through the last two trials. None with a pole of K in the bracket, or if the steps have stopped shrinking."""
        below, above = self._known[low], self._known[high]
        if below.clamped != above.clamped or high - low > 0.1 * high:
            return None
        if len(tried) > 3 and abs(tried[-1] - tried[-2]) > abs(tried[-3] - tried[-4]) / 2:
            return None
        pair = tried[-2:]
        if len(pair) < 2 or any(self._known[x][:2] not in (below[:2], above[:2]) for x in pair):
            pair = [low, high]
        first, second = (self._known[omega] for omega in pair)
        # The n-th root of the determinant is straight at a mode that occurs n times.
        size = math.exp(min((second.log_det - first.log_det) / (above.modes - below.modes), 50))
        ratio = size if first.modes == second.modes else -size
        omega = pair[0] + (pair[1] - pair[0]) / (1 - ratio) if ratio != 1 else low - 1
        return omega if low <= omega <= high else None
