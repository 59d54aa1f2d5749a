"""Loads a frame until it gives way: the constant loads first, then the others by a rising factor."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.members.findings import Findings
from stanchion_frames.method.solver import path, readings
from stanchion_frames.method.solver.braces import Braces
from stanchion_frames.method.solver.demands import Demands
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.newton import Newton
from stanchion_frames.method.solver.recorder import Recorder
from stanchion_frames.method.solver.structure import Structure

_STILL_RISING = 1.002


class State(NamedTuple):
    displacements: Array
    reactions: Array
    end_forces: Array

    @classmethod
    def of(cls, structure: Structure) -> "State":
        return cls(readings.displacements(structure), readings.reactions(structure), readings.end_forces(structure))


class Limits(NamedTuple):
    """No point but those within `braces` may move further than `u_max`. `monitor` is a node and a translation."""

    u_max: float
    braces: Braces
    monitor: tuple[int, int] | None


@dataclass(frozen=True)
class Collapse:
    """`state` is at a factor of 1, or at the limit if that comes first. `snapshot` and `strain` are at the limit.

    The path goes a little past a peak. If it `rises_again` with no fall, the peak `is_bifurcation`.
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
    snapshot: readings.Snapshot


class Loading:
    """One run with one imperfection. It stops at its limit, or when its factor has reached 1 and `enough`.

    `findings` are those under the constant loads alone, and at a factor of 1 or at the limit if that comes first.
    `last_strains` and `last_work` are the change of the deformations in the last step, and the work of the scaled
    loads on it for a factor of 1. `watch` is called at each iteration, and `on_step` at each step.
    """

    def __init__(
        self,
        mesh: Mesh,
        limits: Limits,
        demands: Demands,
        watch: Callable[[], None],
        on_step: Callable[[], None],
        enough: float = math.inf,
    ) -> None:
        self.structure = structure = Structure(mesh)
        self._limits = limits
        self._on_step = on_step
        self._points = list[tuple[float, float]]()
        newton = Newton(structure, watch)
        recorder = Recorder(structure, demands)
        self.end = path.carry(newton, mesh.model.constant, limits.u_max, limits.braces)
        self.share_of_constant = structure.factor
        recorder.note()
        structure.scale(mesh.model.variable)
        self._before = structure.u.copy(), structure.e.copy()
        self._note()
        self._path = path.Path(newton, limits.u_max, self._note, limits.braces)
        if self.end == "target":
            self.end = self._path.rise(1)
        self._u_design = self._points[-1][1] if self.end == "target" else None
        self._state = State.of(structure)
        recorder.note()
        self.findings: Findings = recorder.findings()
        if self.end == "target" and enough > 1:
            self.end = self._path.rise(enough)
        self.factor = self._points[-1][0]

    def followed_beyond(self) -> Collapse:
        """Take some steps past the limit, which show what kind of limit it is."""
        structure = self.structure
        points = self._points
        factor, u_u = points[-1]
        count = len(points)
        strain = float(readings.strains(structure).max())
        snapshot = readings.Snapshot.of(structure)
        for _ in self._path.beyond():
            self._note()
            if structure.factor > _STILL_RISING * factor:
                break
        rises_again = points[-1][0] > _STILL_RISING * factor
        is_bifurcation = rises_again and min(own for own, _ in points[count:]) >= factor
        factors, monitored = np.array(points[:count] if is_bifurcation else points).T
        kind = self.end, rises_again, is_bifurcation
        movements = u_u, self._u_design, strain
        return Collapse(factor, *kind, self.share_of_constant, *movements, factors, monitored, self._state, snapshot)

    def _note(self) -> None:
        structure = self.structure
        monitor = self._limits.monitor
        judged = self._limits.braces.judged
        seen = readings.in_six(structure, structure.u)[monitor] if monitor else readings.furthest(structure, judged)
        self._points.append((structure.factor, float(seen)))
        self.last_work = float(structure.loads[1] @ (structure.u - self._before[0]))
        self.last_strains = structure.e - self._before[1]
        self._before = structure.u.copy(), structure.e.copy()
        self._on_step()
