"""Assembles elements' matrices and eliminates their unknowns, front by front, in nested dissection.

No step is long, so a job can be cancelled between them, and the work and memory are known before the first.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array
from stanchion_plates.method.algebra.pivots import condense

Indices = NDArray[np.intp]

Tick = Callable[[], None]
"""Called between steps of the work. It raises once the job is cancelled."""

HELD = -1
_PIVOTS_A_STEP = 400
_BLOCKS_A_LEAF, _SMALL = 4, 320
"""So few blocks with so few unknowns are quicker in one front."""


class Block(NamedTuple):
    """Where one matrix goes: each row's unknown, or `HELD`, and its sign. `centre` is the element's."""

    unknowns: Indices
    signs: Array
    centre: tuple[float, ...]


class Front(NamedTuple):
    """Sums `blocks` and the last fronts' remainders, at their places, and eliminates its first `own` unknowns."""

    unknowns: Indices
    own: int
    blocks: list[tuple[int, Indices]]
    children: list[Indices]


@dataclass(frozen=True)
class Factors:
    steps: list[tuple[Indices, Indices, Array, Array]]
    negatives: int
    log_det: float

    def solve(self, loads: Array) -> Array:
        """For a column of loads or several."""
        x = loads.copy()
        for own, rest, _, carry in self.steps:
            x[rest] -= carry.T @ x[own]
        for own, rest, inverse, carry in reversed(self.steps):
            x[own] = inverse @ x[own] - carry @ x[rest]
        return x


class Plan:
    """The order of elimination, which holds for any matrices on these blocks."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = blocks
        self._rows = [np.flatnonzero(block.unknowns != HELD) for block in blocks]
        self._free = [block.unknowns[rows] for block, rows in zip(blocks, self._rows, strict=True)]
        self._uses = np.bincount(np.concatenate(self._free))
        self.size = len(self._uses)
        self.fronts: list[Front] = []
        self._dissect(list(range(len(blocks))))

    def factor(self, matrices: Sequence[Array], tick: Tick, keep: bool = True) -> Factors:
        """Without `keep` there is only the count and the determinant."""
        steps, negatives, log_det = [], 0, 0.0
        remainders: list[Array] = []
        for unknowns, own, blocks, children in self.fronts:
            tick()
            size = len(unknowns)
            matrix = np.zeros((size, size))
            for index, places in blocks:
                rows = self._rows[index]
                signs = self.blocks[index].signs[rows]
                _add(matrix, places, matrices[index].take(rows, 0).take(rows, 1) * signs * signs[:, None])
            for places in reversed(children):
                _add(matrix, places, remainders.pop())
            for first in range(0, own, _PIVOTS_A_STEP):
                tick()
                last = min(first + _PIVOTS_A_STEP, own)
                step = condense(matrix, last - first)
                matrix, negatives, log_det = step.rest, negatives + step.negatives, log_det + step.log_det
                if keep:
                    steps.append((unknowns[first:last], unknowns[last:], *step.inverse()))
            remainders.append(matrix)
        return Factors(steps, negatives, log_det)

    def _dissect(self, members: list[int]) -> tuple[Indices, Array]:
        """Add these blocks' fronts. Gives the unknowns that others share, and how many of these blocks use each."""
        is_small = len(members) <= _BLOCKS_A_LEAF and sum(len(self._free[k]) for k in members) <= _SMALL
        halves = [] if is_small else _halves({index: self.blocks[index].centre for index in members})
        parts = [self._dissect(half) for half in halves] or [
            (self._free[index], np.ones(len(self._free[index]))) for index in members
        ]
        unknowns, where = np.unique(np.concatenate([part for part, _ in parts]), return_inverse=True)
        uses = np.bincount(where, np.concatenate([count for _, count in parts])).astype(float)
        is_shared = uses < self._uses[unknowns]
        order, own = np.argsort(is_shared, kind="stable"), int((~is_shared).sum())
        where, ends = order.argsort()[where], accumulate((len(part) for part, _ in parts), initial=0)
        places = [where[first:last] for first, last in pairwise(ends)]
        blocks = [] if halves else list(zip(members, places, strict=True))
        self.fronts.append(Front(unknowns[order], own, blocks, places if halves else []))
        return unknowns[order[own:]], uses[order[own:]]


def _halves(centres: dict[int, tuple[float, ...]]) -> list[list[int]]:
    """Parted across the axis with the most steps; none if they all belong to one element."""
    along = [sorted({centre[axis] for centre in centres.values()}) for axis in range(3)]
    axis = max(range(3), key=lambda k: len(along[k]))
    if len(along[axis]) == 1:
        return []
    middle = along[axis][len(along[axis]) // 2]
    return [[k for k, centre in centres.items() if (centre[axis] < middle) == side] for side in (True, False)]


def _add(matrix: Array, places: Indices, part: Array) -> None:
    np.add.at(matrix.reshape(-1), (places[:, None] * len(matrix) + places).ravel(), part.ravel())
