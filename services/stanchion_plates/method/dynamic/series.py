"""One of Gorman's two series, in one class of symmetry: its terms' fields, and their projections on the edges.

s runs along the series and t across it. With F even or odd in t, and H of the other parity, a term has
w = w₀·cos(αs)·F, and a vector with p₀·sin(αs)·F along and q₀·cos(αs)·H across.

An edge's coordinates are, for each of its harmonics in turn: the normal component of the vector in cosines, the
tangential one in sines, and for bending w in cosines. All are orthonormal, and the edges here are the high ones.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra.elimination import Indices
from stanchion_plates.method.dynamic.waves import Wave, profiles
from stanchion_plates.method.section import Part, Section


def harmonics(terms: int, parity: int) -> Indices:
    return np.arange(parity, 2 * terms + 1, 2)


@dataclass(frozen=True)
class Series:
    """`parity` is that of w along and across it, 0 for even."""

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
            alpha, one = k * (np.pi / self.length), np.ones(len(k))
            r2 = alpha**2 - wave.root
            dF, dH = (one, r2) if self.parity[1] else (r2, one)
            if wave.gradient is None:
                columns.append([k, alpha, r2, 0 * one, dH, -alpha, -alpha, dF, dH])
            else:
                g = wave.gradient
                columns.append([k, alpha, r2, one, -g * alpha, g * dF, wave.shear * dF, dF, dH])
        return np.hstack(columns)

    def projected(self) -> tuple[Array, Array, Array, Array]:
        """Displacements on the edge that it runs along and on the one that it ends on; then the forces on both."""
        k, alpha, r2, w, p, q, shear, dF, dH = self._columns
        s, is_bending = self.section, self.part == "bending"
        rigidity, kept = s.D if is_bending else s.C, 3 if is_bending else 2
        F, H = self._profiles(r2, self.width / 2)
        M_tt, M_ss = rigidity * (q * dH + s.nu * alpha * p), rigidity * (alpha * p + s.nu * q * dH)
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
        pairs = (np.sin(angle) * p, F), (np.cos(angle) * q, H), (np.cos(angle) * w, F)
        return np.array([(first[:, None] * second) @ amplitudes for first, second in pairs])

    def _profiles(self, r2: Array, eta: Array | float) -> tuple[Array, Array]:
        even, odd = profiles(r2, self.width / 2, eta)
        return (odd, even) if self.parity[1] else (even, odd)

    def _integrals(self, r2: Array, dF: Array, H: Array) -> Array:
        """F on the cosines and H on the sines across, as (2, harmonic, term). `H` is its value at the edge."""
        j, b = harmonics(self.terms, self.parity[1])[:, None], self.width / 2
        beta, r = j * (np.pi / self.width), np.sqrt(np.maximum(-r2, 0))
        # Where r² + β² goes to zero so does H, and their ratio is taken from the difference of the angles.
        is_near = (np.abs(r - beta) * b < 1) & (j > 0)
        ratio = H / np.where(is_near | (j == 0), 1, r2 + beta**2)
        row, column = np.nonzero(is_near)
        if len(row):
            r, near = r[column], beta[row, 0]
            factor = np.sin(near * b) if self.parity[1] else -np.cos(near * b) / r
            ratio[row, column] = factor * b * np.sinc((r - near) * b / np.pi) / (r + near)
        scale = 2 * (1 - 2 * self.parity[1]) / _norm(j, self.width)
        return np.array([np.where(j == 0, H, dF * ratio) * scale, -beta * ratio * scale])


def _norm(harmonic: Indices, length: float) -> Array:
    return np.sqrt(np.where(harmonic == 0, length, length / 2))
