"""Between the elements' basic forces and the frame's equations."""

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Indices
from stanchion_frames.method.solver.compiled import kernel
from stanchion_frames.method.solver.element import RESIDUAL, RISE


@kernel("i2 i3 f3 f3 f2 f3 f1 f2")
def assemble(
    equations: Indices,
    slots: Indices,
    gradient: Array,
    geometric: Array,
    q: Array,
    basic: Array,
    values: Array,
    forces: Array,
) -> None:
    """`forces` gets what the elements resist with, and its change by their residuals and by a rise in the factor."""
    count, size = gradient.shape[1:]
    values[:], forces[:] = 0.0, 0.0
    row = np.empty(count)
    for m in range(len(q)):
        for i in range(size):
            resisted, pending, rising = 0.0, 0.0, 0.0
            for a in range(count):
                resisted += gradient[m, a, i] * q[m, a]
                pending += gradient[m, a, i] * basic[m, a, RESIDUAL]
                rising += gradient[m, a, i] * basic[m, a, RISE]
                total = 0.0
                for b in range(count):
                    total += gradient[m, b, i] * basic[m, b, a]
                row[a] = total
            forces[0, equations[m, i]] += resisted
            forces[1, equations[m, i]] += pending
            forces[2, equations[m, i]] += rising
            for j in range(size):
                if slots[m, i, j] >= 0:
                    total = geometric[m, i, j]
                    for a in range(count):
                        total += row[a] * gradient[m, a, j]
                    values[slots[m, i, j]] += total


@kernel("i2 f3 f1 f2")
def deform(equations: Indices, gradient: Array, du: Array, dv: Array) -> None:
    for m in range(len(dv)):
        for a in range(dv.shape[1]):
            total = 0.0
            for i in range(equations.shape[1]):
                total += gradient[m, a, i] * du[equations[m, i]]
            dv[m, a] = total
