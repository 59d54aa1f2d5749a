"""The waves of a Mindlin plate at one frequency, and their profiles across an element, free of overflow.

Each comes from a potential with ∇²W + δ²W = 0.
"""

import math
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.section import Part, Section, bending_roots


class Wave(NamedTuple):
    """Its vector, ψ or (u, v), is `gradient`·∇W, or else the curl of W. With a gradient ∇w + ψ is `shear`·∇W."""

    root: float
    gradient: float | None
    shear: float = 0.0


def waves_of(section: Section, part: Part, omega: float) -> list[Wave]:
    s, square = section, omega**2
    if part == "membrane":
        return [Wave(s.m * square / s.C, 1.0), Wave(2 * s.m * square / (s.C * (1 - s.nu)), None)]
    shears = [(root, s.m * square / (s.S * root)) for root in bending_roots(s, omega)]
    twisting = Wave(2 * (s.I * square - s.S) / (s.D * (1 - s.nu)), None)
    return [*(Wave(root, shear - 1, shear) for root, shear in shears), twisting]


def profiles(r2: Array, b: float, eta: Array | float) -> tuple[Array, Array]:
    """The even and the odd solution of f'' = r²f at η from the centre line. even' = r²·odd, and odd' = even.

    They are cosh(rη)/cosh(rb) and sinh(rη)/(r·cosh(rb)); for r² < 0, the cosine and the sine over |r|.
    """
    r, far = np.maximum(np.sqrt(np.abs(r2)), 1e-100), np.abs(eta)
    decay, back = np.exp(r * (far - b)) / (1 + np.exp(-2 * r * b)), np.expm1(-2 * r * far)
    even = np.where(r2 < 0, np.cos(r * eta), decay * (2 + back))
    return even, np.where(r2 < 0, np.sin(r * eta), -np.sign(eta) * decay * back) / r


def sliding_modes(waves: list[Wave], part: Part, sides: tuple[float, ...]) -> int:
    """J_g: how many modes the plate has below this frequency if its edges slide."""
    count = 0
    for k, wave in enumerate(waves):
        if wave.root > 0:
            first = int(wave.gradient is None)
            alpha = np.arange(first, math.ceil(math.sqrt(wave.root) * sides[0] / math.pi)) * math.pi / sides[0]
            across = np.ceil(np.sqrt(np.maximum(wave.root - alpha**2, 0)) * sides[1] / math.pi)
            count += int(np.maximum(across - first, 0).sum())
            count -= not first and (part, k) != ("bending", 0)  # a constant potential moves nothing
    return count
