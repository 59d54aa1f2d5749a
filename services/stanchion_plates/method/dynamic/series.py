"""The waves of a Mindlin plate at one frequency, and Gorman's series of them in one class of symmetry.

Each wave comes from a potential with ∇²W + δ²W = 0. s runs along a series and t across it. With F even or odd in t, and
H of the other parity, a term has w = w₀·cos(αs)·F, and a vector with p₀·sin(αs)·F along and q₀·cos(αs)·H across.

An edge's coordinates are, for each of its harmonics in turn: the normal component of the vector in cosines, the
tangential one in sines, and for bending w in cosines. All are orthonormal, and the edges here are the high ones.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra import Indices
from stanchion_plates.method.section import FIELDS, Part, Section, bending_roots


class Wave(NamedTuple):
    """A wave whose vector, ψ or (u, v), is `gradient`·∇W, or else the curl of W. ∇w + ψ is `shear`·∇W."""

    root: float
    gradient: float | None
    shear: float = 0.0


def waves_of(section: Section, part: Part, omega: float) -> list[Wave]:
    """The two membrane waves or the three bending waves at the circular frequency ω. `root` is δ² in 1/m²."""
    s = section
    if part == "membrane":
        return [Wave(s.m * omega**2 / s.C, 1.0), Wave(2 * s.m * omega**2 / (s.C * (1 - s.nu)), None)]
    shears = [(root, s.m * omega**2 / (s.S * root)) for root in bending_roots(section, omega)]
    twisting = Wave(2 * (s.I * omega**2 - s.S) / (s.D * (1 - s.nu)), None)
    return [*(Wave(root, shear - 1, shear) for root, shear in shears), twisting]


def profiles(r2: Array, b: float, eta: Array | float) -> tuple[Array, Array]:
    """The even and the odd solution of f'' = r²f at η from the centre line. even' = r²·odd, and odd' = even.

    They are cosh(rη)/cosh(rb) and sinh(rη)/(r·cosh(rb)); for r² < 0, the cosine and the sine over |r|.
    """
    r = np.maximum(np.sqrt(np.abs(r2)), 1e-100)
    decay = np.exp(r * (np.abs(eta) - b)) / (1 + np.exp(-2 * r * b))
    back = np.expm1(-2 * r * np.abs(eta))
    even = np.where(r2 < 0, np.cos(r * eta), decay * (2 + back))
    return even, np.where(r2 < 0, np.sin(r * eta), -np.sign(eta) * decay * back) / r


def sliding_modes(waves: list[Wave], part: Part, sides: tuple[float, ...]) -> int:
    """J_g: how many modes the plate has below this frequency if its edges slide."""
    count = 0
    for k, wave in enumerate(waves):
        if wave.root > 0:
            first = 1 if wave.gradient is None else 0
            alpha = np.arange(first, math.ceil(math.sqrt(wave.root) * sides[0] / math.pi)) * math.pi / sides[0]
            across = np.ceil(np.sqrt(np.maximum(wave.root - alpha**2, 0)) * sides[1] / math.pi)
            count += int(np.maximum(across - first, 0).sum())
            if first == 0 and (part, k) != ("bending", 0):
                count -= 1  # a constant potential moves nothing
    return count


def harmonics(terms: int, parity: int) -> Indices:
    """The even or the odd harmonics up to 2M, where M is the number of `terms`."""
    return np.arange(parity, 2 * terms + 1, 2)


@dataclass(frozen=True)
class Series:
    """A series along a `length`, in m. `parity` is that of w along it and across it: 0 for even, 1 for odd."""

    section: Section
    part: Part
    waves: list[Wave]
    length: float
    width: float
    terms: int
    parity: tuple[int, int]

    @cached_property
    def _columns(self) -> Array:
        """For each term: k, α, r², w₀, p₀, q₀, the amplitude of Q across, and F'/H and H'/F."""
        columns = []
        for wave in self.waves:
            k = harmonics(self.terms, self.parity[0])
            k = k[k > 0] if wave.gradient is None else k
            alpha = k * (np.pi / self.length)
            one = np.ones(len(k))
            r2 = alpha**2 - wave.root
            dF, dH = (one, r2) if self.parity[1] else (r2, one)
            if wave.gradient is None:
                columns.append([k, alpha, r2, 0 * one, dH, -alpha, -alpha, dF, dH])
            else:
                g = wave.gradient
                columns.append([k, alpha, r2, one, -g * alpha, g * dF, wave.shear * dF, dF, dH])
        return np.hstack(columns)

    def projected(self) -> tuple[Array, Array, Array, Array]:
        """The displacements on the edge along the series and on the edge at its end, and then the forces on both."""
        k, alpha, r2, w, p, q, shear, dF, dH = self._columns
        s = self.section
        rigidity = s.D if self.part == "bending" else s.C
        kept = len(FIELDS[self.part])
        F, H = self._profiles(r2, self.width / 2)
        M_tt = rigidity * (q * dH + s.nu * alpha * p)
        M_ss = rigidity * (alpha * p + s.nu * q * dH)
        M_st = rigidity * (1 - s.nu) / 2 * (p * dF - alpha * q)

        own = harmonics(self.terms, self.parity[0])
        cos = (own[:, None] == k) * _norm(own, self.length)[:, None]
        sin = cos[own > 0]
        F_cos, H_sin = self._integrals(r2, dF, H) * (1 - 2 * self.parity[0])
        H_sin = H_sin[1 - self.parity[1] :]
        return (
            np.vstack([cos * (q * H), sin * (p * F), cos * (w * F)][:kept]),
            np.vstack([0 * F_cos, H_sin * q, F_cos * w][:kept]),
            np.vstack([cos * (M_tt * F), sin * (M_st * H), cos * (s.S * shear * H)][:kept]),
            np.vstack([F_cos * M_ss, 0 * H_sin, 0 * F_cos][:kept]),
        )

    def fields_at(self, amplitudes: Array, along: Array, across: Array) -> Array:
        """The vector along and across, and w, at shares of the sides: (field, along, across, mode)."""
        _, alpha, r2, w, p, q, *_ = self._columns
        F, H = self._profiles(r2, (across[:, None] - 0.5) * self.width)
        angle = along[:, None] * self.length * alpha
        pairs = [(np.sin(angle) * p, F), (np.cos(angle) * q, H), (np.cos(angle) * w, F)]
        return np.array([(first[:, None] * second) @ amplitudes for first, second in pairs])

    def _profiles(self, r2: Array, eta: Array | float) -> tuple[Array, Array]:
        even, odd = profiles(r2, self.width / 2, eta)
        return (odd, even) if self.parity[1] else (even, odd)

    def _integrals(self, r2: Array, dF: Array, H: Array) -> Array:
        """F on the cosines and H on the sines across, as (2, harmonic, term). `H` is its value at the edge."""
        j = harmonics(self.terms, self.parity[1])[:, None]
        b = self.width / 2
        beta = j * (np.pi / self.width)
        r = np.sqrt(np.maximum(-r2, 0))
        # Where r² + β² goes to zero so does H, and their ratio is taken from the difference of the angles.
        is_near = (np.abs(r - beta) * b < 1) & (j > 0)
        ratio = H / np.where(is_near | (j == 0), 1, r2 + beta**2)
        row, column = np.nonzero(is_near)
        if len(row):
            r = r[column]
            near = beta[row, 0]
            factor = np.sin(near * b) if self.parity[1] else -np.cos(near * b) / r
            ratio[row, column] = factor * b * np.sinc((r - near) * b / np.pi) / (r + near)
        scale = 2 * (1 - 2 * self.parity[1]) / _norm(j, self.width)
        return np.array([np.where(j == 0, H, dF * ratio) * scale, -beta * ratio * scale])


def _norm(harmonic: Indices, length: float) -> Array:
    return np.sqrt(np.where(harmonic == 0, length, length / 2))
