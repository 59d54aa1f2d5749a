"""The plastic resistance about one principal axis (6.7.3.2), with no mesh and no iteration.

Steel and bars are at ± their design strength, concrete at f_c in compression only. With the neutral axis h_n from the
centre, let A_n and W_n be each part's area and plastic modulus within ±h_n of the centre. Then
|N − N_pm/2| = Σ f A_n and M = Σ f (W − W_n), where the concrete's f is f_c/2.

A_n and W_n are tabulated exactly at knots. Between knots they are interpolated as for a constant width, which is
exact for plates; round pieces get enough knots to keep M within 0.01 %. Units are N and mm.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from stanchion.results import Array
from stanchion_columns.shapes import Block, Part, Piece, Quarter

_KNOTS_ON_A_FULL_RADIUS = 40


@dataclass(frozen=True)
class Cut:
    """A neutral axis for each force: its distance from the centre, Σ f A_n, each part's A_n and W_n, and M."""

    h_n: Array
    N_n: Array
    A_n: Array
    W_n: Array
    M: Array


@dataclass(frozen=True)
class Bands:
    """`A` and `W` have a row for each knot and a column for each `Part`; their last rows are the whole section's."""

    knots: Array
    A: Array
    W: Array

    def cut(self, strengths: Array, force: Array) -> Cut:
        """Where Σ f A_n equals each `force`. `strengths` is one row of f by part, or a row for each force."""
        carried = strengths @ self.A.T
        force = np.minimum(force, carried[..., -1])
        upper = np.maximum((carried >= force[:, None]).argmax(axis=1), 1)
        rows = (np.arange(len(upper)),) if strengths.ndim == 2 else ()
        before, after = carried[(*rows, upper - 1)], carried[(*rows, upper)]
        share = (force - before) / np.maximum(after - before, 1e-300)
        h, A, W = self.knots[upper - 1], self.A[upper - 1], self.W[upper - 1]
        step, gain = self.knots[upper] - h, (self.A[upper] - A) * share[:, None]
        W_n = W + (self.W[upper] - W) * share[:, None] - gain * ((1 - share) * step / 2)[:, None]
        M = ((self.W[-1] - W_n) * strengths).sum(axis=1)
        return Cut(h + share * step, force, A + gain, W_n, np.where(force < carried[..., -1] * (1 - 1e-12), M, 0.0))


def bands(pieces: list[Piece], axis: str) -> Bands:
    """For bending about `axis`. u is the distance from that axis."""
    blocks, rounds, block_parts, round_parts = [], [], [], []
    for shape, adds, removes in pieces:
        if isinstance(shape, Block):
            y0, y1, z0, z1 = shape
            blocks.append((z0, z1, 4 * (y1 - y0)) if axis == "y" else (y0, y1, 4 * (z1 - z0)))
            block_parts.append(_signs(adds, removes))
            continue
        # A round piece is `chords` half chords wide, from `low` to `high` radii beyond its centre.
        centre, across = (shape.z, shape.y) if axis == "y" else (shape.y, shape.z)
        if isinstance(shape, Quarter):
            low, high, chords = (-1, 0, 4) if axis == "z" and shape.towards_y < 0 else (0, 1, 4)
        else:
            low, high, chords = -1 if centre else 0, 1, 8 if across else 4
        rounds.append((centre, shape.r, low, high, chords))
        round_parts.append(_signs(adds, removes))

    knots = _knots(blocks, rounds)
    u = knots[:, None]
    A, W = np.zeros((2, len(knots), len(Part)))
    if blocks:
        start, end, width = np.array(blocks).T
        reached = np.minimum(np.maximum(u, start), end)
        area, parts = width * (reached - start), np.array(block_parts)
        A += area @ parts
        W += (area * (reached + start) / 2) @ parts
    if rounds:
        centres, r, lows, highs, widths = np.array(rounds).T
        x = np.minimum(np.maximum((u - centres) / r, lows), highs)
        half_chord = np.sqrt(1 - x * x)
        scale, parts = widths * r * r, np.array(round_parts)
        area = scale / 2 * (x * half_chord + np.arcsin(x) - lows * (math.pi / 2))
        A += area @ parts
        W += (area * centres + scale * r / 3 * (1 + lows - half_chord**3)) @ parts
    return Bands(knots, A, W)


def _knots(blocks: list[tuple[float, float, float]], rounds: list[tuple[float, float, int, int, int]]) -> Array:
    """Every edge, and evenly spaced angles round each arc: more of them the larger it is beside the section."""
    knots = {0.0, *(edge for start, end, _ in blocks for edge in (start, end))}
    reach = max(*knots, *(centre + r * high for centre, r, _, high, _ in rounds), 0)
    for centre, r, low, high in {shape[:4] for shape in rounds}:
        count = math.ceil(_KNOTS_ON_A_FULL_RADIUS * math.sqrt(r / reach))
        knots.update([centre + r * sine for sine in _sines(low, high, count)])
    return np.array(sorted(knots))


@cache
def _sines(low: int, high: int, count: int) -> list[float]:
    return [math.sin(k / count * math.pi / 2) for k in range(low * count, high * count + 1)]


@cache
def _signs(adds: Part | None, removes: Part | None) -> tuple[float, ...]:
    return tuple(float((part is adds) - (part is removes)) for part in Part)
