"""Finds the imperfections with which a frame collapses first (EN 1993-1-1 5.3.2(2)).

Each direction of sway is run with bows that follow the first-order deflection. With the worst of those, the bows that
are in doubt then take the signs of a buckling mode. At last, bows that still oppose the collapse are reversed.
"""

import math
from dataclasses import dataclass

import numpy as np

from stanchion.calculation import Progress
from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Flags
from stanchion_frames.method.frame.bows import Bows
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.members.findings import Findings
from stanchion_frames.method.solver.braces import Braces
from stanchion_frames.method.solver.collapse import Collapse, Limits, Loading
from stanchion_frames.method.solver.demands import Demands
from stanchion_frames.method.solver.first_order import FirstOrder
from stanchion_frames.method.solver.mesh import Imperfection, Sway, mesh_of
from stanchion_frames.method.solver.signs import IN_DOUBT_AT_COLLAPSE, Signs

_LOWER = 1 - 1e-4
"""A run takes the place of an earlier one if its factor is under this share of the earlier factor."""

_WORTH_A_RUN = 1e-3
"""Bows are reversed if virtual work says that this lowers the factor by over this share."""

_REVERSALS = 2


@dataclass(frozen=True)
class Worst:
    """The collapse with the lowest factor among so many `runs`, and the imperfection that gave it.

    `bows` has the amplitudes of each member's bows as one vector in m. `braces` marks the members whose own deflection
    is not limited.
    """

    collapse: Collapse
    sway: Sway
    bows: Array
    runs: int
    braces: Flags
    findings: Findings


class Search:
    """The runs of one frame. `finer` cuts each element into so many."""

    def __init__(
        self,
        layout: Layout,
        u_max: float,
        monitor: tuple[int, int] | None,
        gamma_M: float,
        progress: Progress,
        finer: int = 1,
    ) -> None:
        self._bows = Bows(layout)
        self._first_order = FirstOrder(self._bows, finer)
        self._finer = finer
        self._progress = progress
        self._steps = 0
        self._ceiling = math.inf
        self._limits = Limits(u_max, Braces.of(self._first_order), monitor)
        self._demands = Demands(layout, self._first_order.mesh, gamma_M)
        self._tried = set[tuple[Sway, bytes]]()
        self._findings = list[Findings]()
        self._worst: tuple[Imperfection, Loading] | None = None

    def worst(self, sway: float | Array) -> Worst:
        """`sway` is the size of a sway that takes the unfavourable direction, or else a stated one as a vector."""
        first_order = self._first_order
        imperfection, loading = self._search(sway)
        # Below the design loads, the runs end at different loads. Only the worst one's forces then mean anything.
        findings = Findings.joined(self._findings) if loading.factor >= 1 else loading.findings
        bows = self._bows.vectors(imperfection.signs).sum(axis=1)
        braces = np.isfinite(self._limits.braces.euler_loads[first_order.mesh.firsts[:-1]])
        return Worst(loading.followed_beyond(), imperfection.sway, bows, len(self._tried), braces, findings)

    def lowest_factor(self, sway: float | Array, ceiling: float) -> float:
        """The lowest load factor, or about `ceiling` if the frame carries that much. `ceiling` is over 1."""
        self._ceiling = ceiling
        return self._search(sway)[1].factor

    def _search(self, sway: float | Array) -> tuple[Imperfection, Loading]:
        first_order = self._first_order
        sways = [Sway(tuple(sway[:2]))] if isinstance(sway, np.ndarray) else first_order.sways(sway)
        signs = {own: Signs(first_order, first_order.swayed(own)) for own in sways}
        for own in sways:
            imperfection, loading = self._run(Imperfection(own, signs[own].following))
        axial_forces = loading.structure.q[:, 0].copy()
        for alternative in signs[imperfection.sway].alternatives(axial_forces, IN_DOUBT_AT_COLLAPSE):
            imperfection, loading = self._run(Imperfection(imperfection.sway, alternative))
        for _ in range(_REVERSALS):
            imperfection, loading = self._run(Imperfection(imperfection.sway, self._reversed(imperfection, loading)))
        return imperfection, loading

    def _run(self, imperfection: Imperfection) -> tuple[Imperfection, Loading]:
        """Try an imperfection, unless it has been tried. Returns the worst so far, with its run."""
        key = imperfection.sway, imperfection.signs.tobytes()
        if self._worst and key in self._tried:
            return self._worst
        self._tried.add(key)
        enough = _LOWER * self._worst[1].factor if self._worst else self._ceiling
        mesh = mesh_of(self._bows, imperfection, self._finer)
        loading = Loading(mesh, self._limits, self._demands, self._watch, self._count, enough)
        self._findings.append(loading.findings)
        if self._worst is None or _is_lower(loading, self._worst[1]):
            self._worst = imperfection, loading
        return self._worst

    def _reversed(self, imperfection: Imperfection, loading: Loading) -> Array:
        """The signs with every bow reversed that opposes the last step of the collapse, if that is worth a run."""
        bows = self._bows
        compressions = self._first_order.compressions(loading.structure.q[:, 0])
        growth = self._first_order.deflections(loading.last_strains)
        work = imperfection.signs * compressions * bows.amplitudes * growth * np.pi**2 / (2 * bows.lengths)
        gains = np.where(bows.is_free, -2 * work, 0).clip(0)
        if gains.sum() <= _WORTH_A_RUN * abs(loading.factor * loading.last_work):
            return imperfection.signs
        return np.where(gains > 0.01 * gains.max(), -imperfection.signs, imperfection.signs)

    def _watch(self) -> None:
        self._progress(self._steps / (self._steps + 60))

    def _count(self) -> None:
        self._steps += 1


def _is_lower(loading: Loading, other: Loading) -> bool:
    if min(loading.share_of_constant, other.share_of_constant) < 1 - 1e-9:
        return loading.share_of_constant < _LOWER * other.share_of_constant
    return loading.end != "target" and loading.factor < _LOWER * other.factor
