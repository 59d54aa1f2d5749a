"""Steel by Menegotto and Pinto, for many fibres at once. Strains and stresses are in units of those at yield."""

import math

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import Flags
from stanchion_frames.method.frame.sections import Steel
from stanchion_frames.method.solver.compiled import inlined, kernel

# `log` and `exp` are exact to 1e-13. They have no branch or call, so a loop can take several fibres at once.
_LN_2 = math.log(2)
_BITS_OF_ROOT_HALF = 0x3FE6A09E667F3BCD

# The rows of a state: the last committed point, the way it was heading, the last reversal, the furthest reversals.
_STRAIN, _STRESS, _SIGN, _TURN_STRAIN, _TURN_STRESS, _MOST, _LEAST = range(7)

_BLOCK = 256
"""The intermediate values of so many fibres stay in the processor's nearest cache."""


@inlined
def log(x: float) -> float:
    """The natural logarithm of a positive number."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _BITS_OF_ROOT_HALF) >> 52
    near_1 = np.int64(bits - (twos << 52)).view(np.float64)
    s = (near_1 - 1) / (near_1 + 1)
    t = s * s
    series = 1 + t * (1 / 3 + t * (1 / 5 + t * (1 / 7 + t * (1 / 9 + t * (1 / 11 + t * (1 / 13 + t * (1 / 15)))))))
    return np.float64(np.int32(twos)) * _LN_2 + 2 * s * series


@inlined
def exp(x: float) -> float:
    """The exponential of a number up to 0. A number under −200 counts as −200."""
    x = x if x > -200 else -200.0
    twos = np.floor(x * (1 / _LN_2) + 0.5)
    r = x - twos * _LN_2
    tail = 1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880 + r * (1 / 3628800 + r * (1 / 39916800)))))
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * tail)))))
    return float(series * np.int64((np.int64(np.int32(twos)) + 1023) << 52).view(np.float64))


class Fibres:
    """Set `strain`, and `respond` gives `stress` and `tangent`. A trial is judged against the committed state only."""

    def __init__(self, steel: Steel, initial_strain: Array) -> None:
        self._law = steel.b, steel.R0, steel.a1, steel.a2
        self._state = np.zeros((7, initial_strain.size))
        self._state[[_SIGN, _MOST]] = 1
        self._state[_LEAST] = -1
        self.strain = initial_strain.astype(float).ravel()
        self.stress, self.tangent = np.empty((2, initial_strain.size))
        self.respond()
        self.commit()

    def respond(self) -> None:
        """Set `stress` and `tangent` for the present `strain`. Tension is positive."""
        _respond(self.strain, self._state, *self._law, self.stress, self.tangent)

    def commit(self) -> None:
        """Keep the present strain and stress, and note any reversal."""
        _commit(self.strain, self.stress, self._state)

    def have_yielded(self) -> Flags:
        """Whether each fibre's strain has ever exceeded the yield strain."""
        state = self._state
        return np.asarray((state[_MOST] > 1) | (state[_LEAST] < -1) | (np.abs(state[_STRAIN]) > 1))


@kernel("f1 f2 f f f f f1 f1")
def _respond(
    strain: Array, state: Array, b: float, R0: float, a1: float, a2: float, stress: Array, tangent: Array
) -> None:
    """In short passes, since a processor overlaps the turns of a short loop but not those of a long one."""
    per_softening = 1 / (1 - b)
    origin_stress = np.empty(_BLOCK)
    away = np.empty(_BLOCK)
    R = np.empty(_BLOCK)
    power = np.empty(_BLOCK)
    lesser = np.empty(_BLOCK)
    knee = np.empty(_BLOCK)
    for first in range(0, len(strain), _BLOCK):
        count = min(_BLOCK, len(strain) - first)
        for i in range(count):
            k = np.uint64(first + i)
            last = state[_STRAIN, k]
            last_stress = state[_STRESS, k]
            sign = state[_SIGN, k]
            origin = state[_TURN_STRAIN, k]
            at_origin = state[_TURN_STRESS, k]
            most = state[_MOST, k]
            least = state[_LEAST, k]
            reverses = (strain[k] - last) * sign < 0
            sign = -sign if reverses else sign
            origin = last if reverses else origin
            at_origin = last_stress if reverses else at_origin
            # Along the elastic line from the reversal, to the asymptote ahead.
            reach = 1 + sign * (b * origin - at_origin) * per_softening
            reach = reach if reach > 1e-12 else 1e-12
            xi = abs((most if sign > 0 else least) - origin - sign * reach)
            origin_stress[i] = at_origin
            away[i] = strain[k] - origin
            R[i] = R0 - a1 * xi / (a2 + xi)
            power[i] = abs(away[i]) / reach + 1e-300
        # ln |ε*|^R, and 1 + |ε*|^R with the larger term factored out, which would overflow.
        for i in range(count):
            power[i] = R[i] * log(power[i])
        for i in range(count):
            lesser[i] = exp(-abs(power[i]))
        for i in range(count):
            knee[i] = ((power[i] if power[i] > 0 else 0.0) + log(1 + lesser[i])) / R[i]
        for i in range(count):
            k = np.uint64(first + i)
            secant = (1 - b) * exp(-knee[i])
            small = lesser[i]
            stress[k] = origin_stress[i] + away[i] * (b + secant)
            tangent[k] = b + secant * (small if power[i] > 0 else 1.0) / (1 + small)


@kernel("f1 f1 f2")
def _commit(strain: Array, stress: Array, state: Array) -> None:
    for k in range(len(strain)):
        last = state[_STRAIN, k]
        last_stress = state[_STRESS, k]
        sign = state[_SIGN, k]
        if (strain[k] - last) * sign < 0:
            state[_SIGN, k] = -sign
            state[_TURN_STRAIN, k] = last
            state[_TURN_STRESS, k] = last_stress
            # Within the yield strains, as most reversals are, the furthest ones need not be fetched.
            if abs(last) > 1:
                state[_MOST, k] = max(state[_MOST, k], last)
                state[_LEAST, k] = min(state[_LEAST, k], last)
    for k in range(len(strain)):
        state[_STRAIN, k] = strain[k]
        state[_STRESS, k] = stress[k]
