"""Pushes a loaded frame sideways, by the displacement of its top level."""

from dataclasses import dataclass

import numpy as np

from stanchion.calculation import Progress
from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_frames.method.frame.model import Loads
from stanchion_frames.method.members.findings import Findings
from stanchion_frames.method.solver import path, readings
from stanchion_frames.method.solver.demands import Demands
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.modes import Inertia, modes_of
from stanchion_frames.method.solver.newton import ByMovement, Newton, directions
from stanchion_frames.method.solver.recorder import Recorder
from stanchion_frames.method.solver.structure import Structure

STEPS = 200
FALLEN = 0.8
_HALVINGS = 5
_FIRST_STRAIN = 1e-4


@dataclass(frozen=True)
class Pushed:
    """`phi` is the pattern's shape by level. `unstable_at` is the first d at which the frame could leave this path.

    `drifts` has the largest storey drift at each point of the curve, and `findings` has a state for each point.
    """

    d: Array
    V: Array
    phi: Array
    strain: float
    unstable_at: float | None
    snapshot: readings.Snapshot
    drifts: Array
    findings: Findings


def push(mesh: Mesh, demands: Demands, heading: Array, pattern: str, max_drift: float, progress: Progress) -> Pushed:
    """Push until the top level reaches `max_drift`, or until the base shear has fallen to 0.8 of its peak."""
    model = mesh.model
    done = [0.0]
    newton = path.loaded(structure := Structure(mesh), lambda: progress(done[0]))
    inertia = Inertia.of(structure)
    levels, means = inertia.levels, inertia.level_means(heading)
    if pattern == "modal":
        modes = modes_of(structure, len(inertia.masses), lambda: progress(0))
        phi = means @ modes.shapes[modes.effective_masses(heading).argmax()]
        if not abs(phi[-1]) > 1e-6 * np.abs(phi).max():
            raise CalculationFailed("The top level stands still in the mode that has most mass. Use another pattern.")
    else:
        phi = levels.heights if pattern == "triangular" else np.ones(len(levels.z))
    phi = phi / phi[-1]
    if (forces := levels.masses * phi[levels.of_mass]).sum() <= 0:
        raise CalculationFailed(
            "The top level moves against the others in the mode that has most mass. Use another pattern."
        )
    nodal, top = np.zeros((len(model.points), 6)), np.zeros(len(structure.u))
    nodal[levels.nodes, :2], top[inertia.equations] = np.outer(forces / forces.sum(), heading), means[-1]
    structure.scale(Loads(nodal, np.zeros((len(model.members), 3))))
    pusher = _Pusher(newton, top, end := max_drift * levels.heights[-1])
    recorder = Recorder(structure, demands, keeps_states=True)
    recorder.note()
    rest = structure.u[inertia.equations]
    storeys = inertia.storey_drifts(heading)
    drifts = [0.0]
    while pusher.d[-1] < end * (1 - 1e-9) and not pusher.has_fallen:
        pusher.advance()
        recorder.note()
        drifts.append(float(np.abs(storeys @ (structure.u[inertia.equations] - rest)).max()))
        done[0] = min(pusher.d[-1] / end, 1)
    strain = float(readings.strains(structure).max())
    curve = np.array(pusher.d), np.array(pusher.V)
    snapshot = readings.Snapshot.of(structure)
    return Pushed(*curve, phi, strain, pusher.unstable_at, snapshot, np.array(drifts), recorder.findings())


class _Pusher:
    """`top` weighs the displacements into d. The load factor is the base shear."""

    def __init__(self, newton: Newton, top: Array, end: float) -> None:
        self._newton, self._structure, self._top, self._end = newton, newton.structure, top, end
        self.d, self.V, self._ways, self._halvings = [0.0], [0.0], 0, 0
        self.unstable_at: float | None = None
        tangent = directions(self._structure)[1]
        if not top @ tangent > 0:
            raise CalculationFailed("The top level does not move along the push. Is it held by a support?")
        # A stiff frame may yield within the first of the even steps, so the steps start shorter.
        self._first = _FIRST_STRAIN / self._structure.propose(tangent / (top @ tangent), 1 / (top @ tangent))

    @property
    def has_fallen(self) -> bool:
        return self.V[-1] < FALLEN * max(self.V)

    def advance(self) -> None:
        """A step in which the frame gains a way to give way is shortened, lest a brace stay straight past buckling."""
        structure, newton, d = self._structure, self._newton, self.d[-1]
        whole = min(self._end / STEPS, self._end - d, max(d / 20, self._first))
        for halvings in range(max(self._halvings - 1, 0), _HALVINGS + 1):
            control = ByMovement(self._top, whole / 2**halvings, structure.u.copy())
            if newton.solve(control):
                if structure.instabilities() <= self._ways or (
                    halvings == _HALVINGS and not newton.could_buckle(control)
                ):
                    break
                structure.revert()
        else:
            if not newton.relax(control):
                raise path.lost(structure, f"Convergence was lost at a base shear of {self.V[-1]:.5g} kN")
        self._halvings, self._ways = halvings, structure.instabilities()
        self.d.append(d + control.length)
        self.V.append(structure.factor)
        if self.unstable_at is None and not self.has_fallen and newton.could_buckle(control):
            self.unstable_at = self.d[-1]
        structure.commit()
