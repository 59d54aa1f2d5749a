"""The force-based element, between the ends of its chord.

Its basic forces q are N, M_y at each end, M_z at each end, and T; a plane frame has the first three. Its own unknowns
are the deformations of five Lobatto sections, and a link's shear strain. Two conditions tie them:

    equilibrium     a section's forces are those of q and of the loads on the element, and N times its deflection
    compatibility   the sections' deformations add up to the basic deformations v, the chord shortening as it bows

Both come from one potential, so the tangent is symmetric. Neither is iterated here: what is left of them goes into the
frame's own Newton step.
"""

import numpy as np
from numpy.polynomial import Polynomial

from stanchion.results import Array
from stanchion_frames.method.frame.model import Flags
from stanchion_frames.method.solver.compiled import inlined, kernel

STATIONS = (1 + np.array([-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1])) / 2
WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180

# The columns of an element's properties. A section's strain is about ε + REACH_Z |κ_y| + REACH_Y |κ_z| at the most.
LENGTH, TWIST_FLEXIBILITY, IS_LINK, REACH_Z, REACH_Y, EA = range(6)

# After a column for each basic force come those of the present residual and of a rise in the load factor.
RESIDUAL = 6
RISE = 7
COLUMNS = 8


def _deflections() -> list[Polynomial]:
    """From the chord of a unit length, for a unit curvature at one station and none at the others."""
    shapes = [Polynomial.fromroots(np.delete(STATIONS, k)) for k in range(5)]
    twice = [(shape / shape(at)).integ(2) for shape, at in zip(shapes, STATIONS, strict=True)]
    return [shape - Polynomial([0, shape(1)]) for shape in twice]


_SHAPES = _deflections()
DEFLECTION = np.array([shape(STATIONS) for shape in _SHAPES]).T
"""The deflection at each station of a unit length, for a unit curvature at each station."""

_BOWING = np.array([[(first.deriv() * second.deriv()).integ()(1) for second in _SHAPES] for first in _SHAPES])


def unknowns(planes: int) -> int:
    """The number of an element's own unknowns, if it bends in so many planes."""
    return 5 * (1 + planes) + 1


@inlined
def _solve(matrix: Array, right: Array, size: int) -> int:
    """Solve in place, from the upper triangle and with no exchange of rows. Returns the number of negative pivots."""
    negative = 0
    for i in range(size):
        negative += matrix[i, i] < 0
        matrix[i, i] = 1 / matrix[i, i]
        for j in range(i + 1, size):
            if matrix[i, j] != 0:
                factor = matrix[i, j] * matrix[i, i]
                for k in range(j, size):
                    matrix[j, k] -= factor * matrix[i, k]
                for c in range(COLUMNS):
                    right[j, c] -= factor * right[i, c]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            if matrix[i, j] != 0:
                factor = matrix[i, j]
                for c in range(COLUMNS):
                    right[i, c] -= factor * right[j, c]
        for c in range(COLUMNS):
            right[i, c] *= matrix[i, i]
    return negative


@kernel("f2 b2 f3 f4 f f2 f2 f3 f1 f3 f4 f2 f3 f3 f2")
def condense(
    properties: Array,
    released: Flags,
    bows: Array,
    loads: Array,
    factor: float,
    v: Array,
    q: Array,
    e: Array,
    gamma: Array,
    forces: Array,
    stiffness: Array,
    shear: Array,
    inner: Array,
    basic: Array,
    misfit: Array,
) -> int:
    """Eliminate each element's own unknowns. Returns the number of unstable modes between the elements' ends.

    `bows` are initial curvatures, and `loads` the sections' forces from the constant and from the scaled loads. `basic`
    gets the change in q for each column, `inner` the change in the own unknowns, and `misfit` what is left of
    equilibrium, as a force, and of compatibility, as a strain.
    """
    count = q.shape[1]
    n = inner.shape[1]
    planes = count // 3
    unstable = 0
    H = np.empty((n, n))
    X = np.empty((n, COLUMNS))
    B = np.empty((6, n))
    F = np.empty((6, 6))
    Y = np.empty((6, COLUMNS))
    gap = np.empty(6)
    for m in range(len(q)):
        L = properties[m, LENGTH]
        N = q[m, 0]
        H[:] = B[:] = Y[:] = gap[:] = 0.0
        for a in range(count):
            gap[a] = v[m, a]
        # Row 5c + k is deformation c of station k. B is the change in the v that they add up to.
        for k in range(5):
            weight = L * WEIGHTS[k]
            B[0, k] = weight
            gap[0] -= weight * e[m, k, 0]
            for c in range(1 + planes):
                X[5 * c + k, RESIDUAL] = weight * (loads[0, m, k, c] + factor * loads[1, m, k, c] - forces[m, k, c])
                X[5 * c + k, RISE] = weight * loads[1, m, k, c]
                for d in range(c, 1 + planes):
                    H[5 * c + k, 5 * d + k] += weight * stiffness[m, k, c, d]
            for c in range(1, 1 + planes):
                row = 5 * c + k
                bent = bowed = 0.0
                for j in range(5):
                    bowing = L * L * L * _BOWING[k, j]
                    H[row, 5 * c + j] += N * bowing
                    bent += bowing * e[m, j, c]
                    bowed += bowing * bows[m, j, c]
                B[0, row] = -bent - bowed
                B[2 * c - 1, row] = weight * (STATIONS[k] - 1)
                B[2 * c, row] = weight * STATIONS[k]
                gap[0] += e[m, k, c] * (bent / 2 + bowed)
                gap[2 * c - 1] -= B[2 * c - 1, row] * e[m, k, c]
                gap[2 * c] -= B[2 * c, row] * e[m, k, c]
        B[1, n - 1] = B[2, n - 1] = properties[m, IS_LINK]
        H[n - 1, n - 1] = L * shear[m, 1]
        X[n - 1, RESIDUAL] = -L * shear[m, 0]
        X[n - 1, RISE] = 0.0
        gap[1] -= gamma[m]
        gap[2] -= gamma[m]
        if planes == 2:
            gap[5] -= properties[m, TWIST_FLEXIBILITY] * q[m, 5]

        lever = max(properties[m, REACH_Z], properties[m, REACH_Y])
        unbalanced = incompatible = 0.0
        for row in range(n):
            for a in range(6):
                X[row, a] = B[a, row]
            for a in range(count):
                X[row, RESIDUAL] += B[a, row] * q[m, a]
            per = L if row == n - 1 else L * WEIGHTS[row % 5] * (1.0 if row < 5 else lever)
            unbalanced += abs(X[row, RESIDUAL]) / per
        negative = _solve(H, X, n)

        # The flexibility B H⁻¹ Bᵀ, solved for a unit of each v, for the gap that is left, and for the loads.
        for a in range(count):
            for row in range(n):
                if B[a, row] != 0:
                    for c in range(COLUMNS):
                        Y[a, c] += B[a, row] * X[row, c]
            for b in range(count):
                F[a, b] = 1.0 * (a == b) if released[m, a] or released[m, b] else Y[a, b]
                Y[a, b] = 1.0 * (a == b)
            Y[a, RESIDUAL] = gap[a] - Y[a, RESIDUAL]
            Y[a, RISE] = -Y[a, RISE]
            if released[m, a]:
                for c in range(COLUMNS):
                    Y[a, c] = 0.0
            else:
                incompatible += abs(gap[a]) * (1.0 if a == 0 else lever) / L
        if planes == 2:
            F[5, 5] = properties[m, TWIST_FLEXIBILITY]
        unstable += negative - _solve(F, Y, count)
        for c in range(COLUMNS):
            for a in range(count):
                basic[m, a, c] = Y[a, c]
        for row in range(n):
            for c in range(COLUMNS):
                inner[m, row, c] = X[row, c]
        misfit[0, m] = unbalanced / n
        misfit[1, m] = incompatible
    return unstable


@kernel("f2 f3 f3 f2 f f2 f3 f1")
def recover(
    properties: Array, inner: Array, basic: Array, dv: Array, rise: float, dq: Array, de: Array, dgamma: Array
) -> float:
    """The changes within the elements for `dv` and a `rise` in the load factor. Returns the largest in strain."""
    count = dq.shape[1]
    n = inner.shape[1]
    largest = 0.0
    for m in range(len(dq)):
        for a in range(count):
            change = basic[m, a, RESIDUAL] + rise * basic[m, a, RISE]
            for b in range(count):
                change += basic[m, a, b] * dv[m, b]
            dq[m, a] = change
        for row in range(n):
            change = inner[m, row, RESIDUAL] + rise * inner[m, row, RISE]
            for a in range(count):
                change += inner[m, row, a] * dq[m, a]
            if row < n - 1:
                de[m, row % 5, row // 5] = change
            else:
                dgamma[m] = change
        for k in range(5):
            bending = properties[m, REACH_Z] * abs(de[m, k, 1]) + properties[m, REACH_Y] * abs(de[m, k, 2])
            largest = max(largest, abs(de[m, k, 0]) + bending, abs(dgamma[m]))
    return largest
