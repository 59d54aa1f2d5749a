"""Steel by Menegotto and Pinto, for many fibres at once. Strains and stresses are in units of those at yield."""

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Flags
from stanchion_frames.method.frame.sections import Steel
from stanchion_frames.method.solver.compiled import kernel
from stanchion_frames.method.solver.powers import exp, log

# The rows of a state: the last committed point, the way it was heading, the last reversal, the furthest reversals.
_STRAIN, _STRESS, _HEADING, _TURN_STRAIN, _TURN_STRESS, _MOST, _LEAST = range(7)

_BLOCK = 256
"""Fibres whose working stays in the nearest cache."""


class Fibres:
    """Set `strain`, and `respond` gives `stress` and `tangent`. A trial is judged against the committed state only."""

    def __init__(self, steel: Steel, initial_strain: Array) -> None:
        self._law = steel.b, steel.R0, steel.a1, steel.a2
        self._state = np.zeros((7, initial_strain.size))
        self._state[[_HEADING, _MOST]], self._state[_LEAST] = 1, -1
        self.strain = initial_strain.astype(float).ravel()
        self.stress, self.tangent = np.empty((2, initial_strain.size))
        self.respond()
        self.commit()

    def respond(self) -> None:
        _respond(self.strain, self._state, *self._law, self.stress, self.tangent)

    def commit(self) -> None:
        _commit(self.strain, self.stress, self._state)

    def have_yielded(self) -> Flags:
        state = self._state
        return np.asarray((state[_MOST] > 1) | (state[_LEAST] < -1) | (np.abs(state[_STRAIN]) > 1))


@kernel("f1 f2 f f f f f1 f1")
def _respond(
    strain: Array, state: Array, b: float, R0: float, a1: float, a2: float, stress: Array, tangent: Array
) -> None:
    """In short passes, since a processor overlaps the turns of a short loop but not those of a long one."""
    per_softening = 1 / (1 - b)
    origin_stress, away, R = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    power, lesser, knee = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    for first in range(0, len(strain), _BLOCK):
        count = min(_BLOCK, len(strain) - first)
        for i in range(count):
            k = np.uint64(first + i)
            last, last_stress, heading = state[_STRAIN, k], state[_STRESS, k], state[_HEADING, k]
            origin, at_origin = state[_TURN_STRAIN, k], state[_TURN_STRESS, k]
            most, least = state[_MOST, k], state[_LEAST, k]
            turns = (strain[k] - last) * heading < 0
            heading = -heading if turns else heading
            origin, at_origin = last if turns else origin, last_stress if turns else at_origin
            # Along the elastic line from the reversal, to the asymptote ahead.
            reach = 1 + heading * (b * origin - at_origin) * per_softening
            reach = reach if reach > 1e-12 else 1e-12
            xi = abs((most if heading > 0 else least) - origin - heading * reach)
            origin_stress[i], away[i], R[i] = at_origin, strain[k] - origin, R0 - a1 * xi / (a2 + xi)
            power[i] = abs(away[i]) / reach + 1e-300
        # ln |ε*|^R, and 1 + |ε*|^R with the larger term factored out, which would overflow.
        for i in range(count):
            power[i] = R[i] * log(power[i])
        for i in range(count):
            lesser[i] = exp(-abs(power[i]))
        for i in range(count):
            knee[i] = ((power[i] if power[i] > 0 else 0.0) + log(1 + lesser[i])) / R[i]
        for i in range(count):
            k, secant, small = np.uint64(first + i), (1 - b) * exp(-knee[i]), lesser[i]
            stress[k] = origin_stress[i] + away[i] * (b + secant)
            tangent[k] = b + secant * (small if power[i] > 0 else 1.0) / (1 + small)


@kernel("f1 f1 f2")
def _commit(strain: Array, stress: Array, state: Array) -> None:
    for k in range(len(strain)):
        last, last_stress, heading = state[_STRAIN, k], state[_STRESS, k], state[_HEADING, k]
        if (strain[k] - last) * heading < 0:
            state[_HEADING, k], state[_TURN_STRAIN, k], state[_TURN_STRESS, k] = -heading, last, last_stress
            # Within the yield strains, as most reversals are, the furthest ones need not be fetched.
            if abs(last) > 1:
                state[_MOST, k], state[_LEAST, k] = max(state[_MOST, k], last), min(state[_LEAST, k], last)
    for k in range(len(strain)):
        state[_STRAIN, k], state[_STRESS, k] = strain[k], stress[k]
