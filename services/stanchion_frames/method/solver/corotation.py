"""Takes the rigid movement out of each element, exactly, however large it is.

Each kernel gives the basic deformations `v`, their `gradient` by the ends' freedoms, and the `geometric` stiffness:
the sum of each basic force times the second derivatives of its deformation.
"""

import math

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import Indices
from stanchion_frames.method.solver.compiled import inlined, kernel


@kernel("f1 i2 f2 f2 f2 f3 f3")
def in_plane(
    u: Array, equations: Indices, chords: Array, q: Array, v: Array, gradient: Array, geometric: Array
) -> None:
    """For a plane frame. The freedoms are ux, uz and ry at each end. A positive ry turns z towards x."""
    for m in range(len(q)):
        x_0 = chords[m, 0]
        z_0 = chords[m, 2]
        du = u[equations[m, 3]] - u[equations[m, 0]]
        dw = u[equations[m, 4]] - u[equations[m, 1]]
        x = x_0 + du
        z = z_0 + dw
        length = math.sqrt(x * x + z * z)
        v[m, 0] = (du * (x + x_0) + dw * (z + z_0)) / (length + math.sqrt(x_0 * x_0 + z_0 * z_0))
        turn = math.atan2(du * z_0 - dw * x_0, x * x_0 + z * z_0)
        cos = x / length
        sin = z / length
        along = (-cos, -sin, 0.0, cos, sin, 0.0)
        across = (sin, -cos, 0.0, -sin, cos, 0.0)
        pull = q[m, 0] / length
        shear = (q[m, 1] + q[m, 2]) / (length * length)
        for i in range(6):
            gradient[m, 0, i] = along[i]
            gradient[m, 1, i] = gradient[m, 2, i] = across[i] / length
            for j in range(6):
                mixed = along[i] * across[j] + across[i] * along[j]
                geometric[m, i, j] = pull * across[i] * across[j] - shear * mixed
        for end in range(2):
            angle = u[equations[m, 2 + 3 * end]] - turn
            v[m, 1 + end] = angle - math.tau * np.floor(angle / math.tau + 0.5)
            gradient[m, 1 + end, 2 + 3 * end] = 1.0


@inlined
def _skew(a: Array, row: int, i: int, j: int) -> float:
    """An entry of the matrix that crosses a[row] with a vector."""
    return 0.0 if i == j else float(a[row, 3 - i - j]) * (1.0 if (i - j) % 3 == 1 else -1.0)


@inlined
def _cross(a: Array, first: int, second: int, i: int) -> float:
    j = (i + 1) % 3
    k = (i + 2) % 3
    return float(a[first, j] * a[second, k] - a[first, k] * a[second, j])


@inlined
def _dot(a: Array, first: int, second: int) -> float:
    return float(a[first, 0] * a[second, 0] + a[first, 1] * a[second, 1] + a[first, 2] * a[second, 2])


@kernel("f1 f3 i2 i2 f2 f3 f2 f2 f3 f3")
def in_space(
    u: Array,
    rotations: Array,
    equations: Indices,
    nodes: Indices,
    chords: Array,
    axes: Array,
    q: Array,
    v: Array,
    gradient: Array,
    geometric: Array,
) -> None:
    """The rotational freedoms are small turns about the global axes, from the nodes' present `rotations`.

    An end's rotation is the angle by which its section's y or z is out of square with the chord. The twist is the mean
    of what each end's y is out of square with the other's z.
    """
    a = np.empty((5, 3))  # the chord's direction, and then y and z at each end
    g = np.empty(12)
    K = np.empty((12, 12))
    for m in range(len(q)):
        growth = initial = 0.0
        for i in range(3):
            moved = u[equations[m, 6 + i]] - u[equations[m, i]]
            a[0, i] = chords[m, i] + moved
            growth += moved * (a[0, i] + chords[m, i])
            initial += chords[m, i] ** 2
            for row in range(4):
                a[1 + row, i] = 0.0
                for j in range(3):
                    a[1 + row, i] += rotations[nodes[m, row // 2], i, j] * axes[m, 1 + row % 2, j]
        length = math.sqrt(_dot(a, 0, 0))
        v[m, 0] = growth / (length + math.sqrt(initial))
        K[:] = 0.0
        for i in range(3):
            a[0, i] /= length
            gradient[m, 0, i] = -a[0, i]
            gradient[m, 0, 6 + i] = a[0, i]
        # K is first filled for the second end's translation, which stands for the chord's change.
        for i in range(3):
            for j in range(3):
                K[6 + i, 6 + j] = q[m, 0] * ((i == j) - a[0, i] * a[0, j]) / length
        for basic, row, sign in ((1, 2, 1.0), (2, 4, 1.0), (3, 1, -1.0), (4, 3, -1.0)):
            at = 3 if row < 3 else 9
            sine = _dot(a, 0, row)
            slope = sign / math.sqrt(max(1 - sine * sine, 1e-12))
            v[m, basic] = sign * math.asin(min(max(sine, -1.0), 1.0))
            force = q[m, basic] * slope
            g[:] = 0.0
            for i in range(3):
                g[6 + i] = (a[row, i] - sine * a[0, i]) / length
                g[at + i] = _cross(a, row, 0, i)
            curved = force * slope * slope * sine
            for i in range(3):
                gradient[m, basic, i] = -slope * g[6 + i]
                gradient[m, basic, 6 + i] = slope * g[6 + i]
                gradient[m, basic, at + i] = slope * g[at + i]
                for j in range(3):
                    bent = a[0, i] * g[6 + j] + g[6 + i] * a[0, j] + sine * ((i == j) - a[0, i] * a[0, j]) / length
                    K[6 + i, 6 + j] += curved * g[6 + i] * g[6 + j] - force * bent / length
                    turned = (a[0, i] * a[row, j] + a[row, i] * a[0, j]) / 2 - sine * (i == j)
                    K[at + i, at + j] += curved * g[at + i] * g[at + j] + force * turned
                    mixed = curved * g[at + i] * g[6 + j] + force * (_skew(a, row, i, j) - g[at + i] * a[0, j]) / length
                    K[at + i, 6 + j] += mixed
                    K[6 + j, at + i] += mixed
        v[m, 5] = 0.0
        g[:] = 0.0
        for first, second, half in ((2, 3, 0.5), (1, 4, -0.5)):
            sine = _dot(a, first, second)
            force = half * q[m, 5]
            v[m, 5] += half * sine
            for i in range(3):
                g[i] += half * _cross(a, first, second, i)
                for j in range(3):
                    turned = (a[first, i] * a[second, j] + a[second, i] * a[first, j]) / 2 - sine * (i == j)
                    K[3 + i, 3 + j] += force * turned
                    K[9 + i, 9 + j] += force * turned
                    mixed = force * (sine * (i == j) - a[second, i] * a[first, j])
                    K[3 + i, 9 + j] += mixed
                    K[9 + j, 3 + i] += mixed
        for i in range(3):
            gradient[m, 5, 3 + i] = g[i]
            gradient[m, 5, 9 + i] = -g[i]
        for i in range(12):
            for j in range(12):
                opposed = (i < 3) != (j < 3)
                geometric[m, i, j] = K[i + 6 if i < 3 else i, j + 6 if j < 3 else j] * (-1.0 if opposed else 1.0)


@kernel("f3 f1 i2")
def turn(rotations: Array, du: Array, equations: Indices) -> None:
    """Turn each node further by its part of `du`, by Rodrigues' formula."""
    a = np.empty((1, 3))
    old = np.empty((3, 3))
    for node in range(len(rotations)):
        for i in range(3):
            a[0, i] = du[equations[node, 3 + i]]
            for j in range(3):
                old[i, j] = rotations[node, i, j]
        angle = max(math.sqrt(_dot(a, 0, 0)), 1e-30)
        first = math.sin(angle) / angle
        second = 2 * (math.sin(angle / 2) / angle) ** 2
        for i in range(3):
            for k in range(3):
                change = first * _skew(a, 0, i, k) + second * (a[0, i] * a[0, k] - angle * angle * (i == k))
                for j in range(3):
                    rotations[node, i, j] += change * old[k, j]
