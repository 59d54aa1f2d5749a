"""Loads a frame until it collapses, and finds the imperfections with which it collapses first (EN 1993-1-1 5.3.2(2)).

Each direction of sway is run with bows that follow the first-order deflection. With the worst of those, the bows whose
sign is uncertain then take the signs of a buckling mode. At last, bows that still oppose the collapse are reversed.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stanchion.calculation import Progress
from stanchion.results import Array
from stanchion_frames.method.frame.bows import Bows
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import Flags
from stanchion_frames.method.members.findings import Findings
from stanchion_frames.method.solver import readings
from stanchion_frames.method.solver.demands import Demands, Recorder
from stanchion_frames.method.solver.first_order import UNCERTAIN_AT_COLLAPSE, Braces, FirstOrder, Signs
from stanchion_frames.method.solver.mesh import Imperfection, Mesh, Sway, mesh_of
from stanchion_frames.method.solver.newton import Newton
from stanchion_frames.method.solver.path import LoadPath, carry
from stanchion_frames.method.solver.readings import Snapshot
from stanchion_frames.method.solver.structure import Structure

_STILL_RISING = 1.002

_LOWER = 1 - 1e-4
"""A run takes the place of an earlier one if its factor is under this share of the earlier factor."""

_WORTH_A_RUN = 1e-3
"""Bows are reversed if virtual work says that this lowers the factor by over this share."""

_REVERSALS = 2


class State(NamedTuple):
    """The nodes' displacements and reactions along the global axes, and the members' end forces, in kN and m."""

    displacements: Array
    reactions: Array
    end_forces: Array


@dataclass(frozen=True)
class Collapse:
    """The load factor at the limit, and the path that leads to it. Displacements are in m.

    `state` is at a factor of 1, or at the limit if that comes first. `snapshot` and `strain` are at the limit. The path
    goes a little past a peak. If it `rises_again` with no fall, the peak `is_bifurcation`.
    """

    factor: float
    limit: str
    rises_again: bool
    is_bifurcation: bool
    share_of_constant: float
    u_u: float
    u_design: float | None
    strain: float
    factors: Array
    monitored: Array
    state: State
    snapshot: Snapshot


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
    """The runs of one frame, each with other imperfections.

    Only points within braces may move further than `u_max`, in m. `monitor` is a node and one of its translations.
    `finer` cuts each element into so many.
    """

    def __init__(
        self, layout: Layout, u_max: float, monitor: tuple[int, int] | None, progress: Progress, finer: int = 1
    ) -> None:
        self._bows = Bows(layout)
        self._first_order = FirstOrder(self._bows, finer)
        self._finer = finer
        self._progress = progress
        self._ceiling = math.inf
        self._tried = set[tuple[Sway, bytes]]()
        self._worst: _Run | None = None
        self.u_max = u_max
        self.monitor = monitor
        self.braces = Braces.of(self._first_order)
        self.steps = 0
        self.demands: Demands | None = None
        self.findings = list[Findings]()

    def worst(self, sway: float | Array, gamma_M: float) -> Worst:
        """The worst run, with its member checks. `sway` is a stated vector, or the size of an unfavourable sway."""
        mesh = self._first_order.mesh
        self.demands = Demands(self._bows.layout, mesh, gamma_M)
        run = self._search(sway)
        # Below the design loads, the runs end at different loads. Only the worst run's forces then mean anything.
        findings = Findings.joined(self.findings if run.factor >= 1 else run.findings)
        bows = self._bows.vectors(run.imperfection.signs).sum(axis=1)
        braces = np.isfinite(self.braces.euler_loads[mesh.firsts[:-1]])
        return Worst(run.collapse(), run.imperfection.sway, bows, len(self._tried), braces, findings)

    def lowest_factor(self, sway: float | Array, ceiling: float) -> float:
        """The lowest load factor, or about `ceiling` (over 1) if the frame carries that much. No member is checked."""
        self._ceiling = ceiling
        return self._search(sway).factor

    def report_progress(self) -> None:
        """Tell the job how far the search is. This is also where a cancelled job stops."""
        self._progress(self.steps / (self.steps + 60))

    def _search(self, sway: float | Array) -> "_Run":
        first_order = self._first_order
        sways = [Sway(tuple(sway[:2]))] if isinstance(sway, np.ndarray) else first_order.sways(sway)
        signs = {direction: Signs(first_order, first_order.swayed(direction)) for direction in sways}
        for direction in sways:
            worst = self._try(Imperfection(direction, signs[direction].following))
        direction = worst.imperfection.sway
        for alternative in signs[direction].alternatives(worst.structure.q[:, 0].copy(), UNCERTAIN_AT_COLLAPSE):
            worst = self._try(Imperfection(direction, alternative))
        for _ in range(_REVERSALS):
            worst = self._try(Imperfection(direction, self._reversed_signs(worst)))
        return worst

    def _try(self, imperfection: Imperfection) -> "_Run":
        """Run an imperfection, unless it has been run. Returns the worst run so far."""
        key = imperfection.sway, imperfection.signs.tobytes()
        if self._worst and key in self._tried:
            return self._worst
        self._tried.add(key)
        enough = _LOWER * self._worst.factor if self._worst else self._ceiling
        run = _Run(self, imperfection, mesh_of(self._bows, imperfection, self._finer), enough)
        self.findings += run.findings
        if self._worst is None or run.is_worse_than(self._worst):
            self._worst = run
        return self._worst

    def _reversed_signs(self, run: "_Run") -> Array:
        """The signs with every bow reversed that opposes the last step of the collapse, if that is worth a run."""
        bows = self._bows
        signs = run.imperfection.signs
        compressions = self._first_order.compressions(run.structure.q[:, 0])
        growth = self._first_order.deflections(run.last_strains)
        work = signs * compressions * bows.amplitudes * growth * np.pi**2 / (2 * bows.lengths)
        gains = np.where(bows.is_free, -2 * work, 0).clip(0)
        if gains.sum() <= _WORTH_A_RUN * abs(run.factor * run.last_work):
            return signs
        return np.where(gains > 0.01 * gains.max(), -signs, signs)


class _Run:
    """Applies the constant loads, then raises the others to the limit, or until the factor has reached 1 and `enough`.

    `findings` are those under the constant loads alone, and at a factor of 1 or at the limit if that comes first.
    `last_strains` and `last_work` are the change of the deformations in the last step, and the work of the scaled
    loads on it for a factor of 1.
    """

    def __init__(self, search: Search, imperfection: Imperfection, mesh: Mesh, enough: float) -> None:
        self._search = search
        self.imperfection = imperfection
        self.structure = structure = Structure(mesh)
        self.findings = list[Findings]()
        self._factors = list[float]()
        self._monitored = list[float]()
        newton = Newton(structure, search.report_progress)
        recorder = Recorder(structure, search.demands) if search.demands else None
        self.end = carry(newton, mesh.model.constant, search.u_max, search.braces)
        self.share_of_constant = structure.factor
        if recorder:
            recorder.note()
        structure.scale(mesh.model.variable)
        self._u_before = structure.u.copy()
        self._e_before = structure.e.copy()
        self._path = LoadPath(newton, search.u_max, self._note_step, search.braces)
        self._note_step()
        if self.end == "target":
            self.end = self._path.rise(1)
        self._u_design = self._monitored[-1] if self.end == "target" else None
        if recorder:
            self._state = State(
                readings.displacements(structure), readings.reactions(structure), readings.end_forces(structure)
            )
            recorder.note()
            self.findings.append(recorder.findings())
        if self.end == "target" and enough > 1:
            self.end = self._path.rise(enough)
        self.factor = self._factors[-1]

    def is_worse_than(self, other: "_Run") -> bool:
        if min(self.share_of_constant, other.share_of_constant) < 1 - 1e-9:
            return self.share_of_constant < _LOWER * other.share_of_constant
        return self.end != "target" and self.factor < _LOWER * other.factor

    def collapse(self) -> Collapse:
        """Take some steps past the limit, which show what kind of limit it is."""
        count = len(self._factors)
        strain = float(readings.edge_strains(self.structure).max())
        snapshot = Snapshot.of(self.structure)
        for _ in self._path.beyond():
            self._note_step()
            if self.structure.factor > _STILL_RISING * self.factor:
                break
        rises_again = self._factors[-1] > _STILL_RISING * self.factor
        is_bifurcation = rises_again and min(self._factors[count:]) >= self.factor
        shown = slice(count if is_bifurcation else None)
        return Collapse(
            factor=self.factor,
            limit=self.end,
            rises_again=rises_again,
            is_bifurcation=is_bifurcation,
            share_of_constant=self.share_of_constant,
            u_u=self._monitored[count - 1],
            u_design=self._u_design,
            strain=strain,
            factors=np.array(self._factors[shown]),
            monitored=np.array(self._monitored[shown]),
            state=self._state,
            snapshot=snapshot,
        )

    def _note_step(self) -> None:
        structure = self.structure
        search = self._search
        self._factors.append(structure.factor)
        if search.monitor:
            self._monitored.append(float(readings.by_node(structure, structure.u)[search.monitor]))
        else:
            self._monitored.append(self._path.reached)
        self.last_work = float(structure.loads[1] @ (structure.u - self._u_before))
        self.last_strains = structure.e - self._e_before
        self._u_before = structure.u.copy()
        self._e_before = structure.e.copy()
        search.steps += 1
