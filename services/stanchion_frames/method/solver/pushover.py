"""Pushes a loaded frame sideways, with the displacement of its top level as the control."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stanchion.calculation import Progress
from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_frames.method.members.findings import Findings
from stanchion_frames.method.seismic.capacity import FALLEN
from stanchion_frames.method.solver.demands import Demands, Recorder
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.modes import Inertia, modes_of
from stanchion_frames.method.solver.newton import ByMovement, Newton, directions
from stanchion_frames.method.solver.path import apply_loads, solver_failure
from stanchion_frames.method.solver.readings import Snapshot, edge_strains
from stanchion_frames.method.solver.structure import Structure

_STEPS = 200
_HALVINGS = 5
_FIRST_STRAIN = 1e-4


@dataclass(frozen=True)
class PushResponse:
    """The top displacement in m, the base shear in kN, the largest storey drift and the findings, at each step.

    `phi` is the pattern's shape by level. `unstable_at` is the first d at which the frame could leave this path.
    """

    d: Array
    V: Array
    drifts: Array
    findings: Findings
    phi: Array
    strain: float
    unstable_at: float | None
    snapshot: Snapshot


def push_over(
    mesh: Mesh, demands: Demands, heading: Array, pattern: str, max_drift: float, progress: Progress
) -> PushResponse:
    """Push until the top level reaches `max_drift`, or until the base shear has fallen to 0.8 of its peak."""
    model = mesh.model
    done = 0.0
    structure = Structure(mesh)
    newton = apply_loads(structure, lambda: progress(done))
    inertia = Inertia.of(structure)
    phi = pattern_shape(structure, pattern, heading, lambda: progress(0))
    forces = model.levels.masses * phi[model.levels.of_mass]
    if forces.sum() <= 0:
        raise CalculationFailed("The top level moves against the others in the dominant mode. Use another pattern.")
    structure.scale(model.on_masses(forces / forces.sum(), heading))
    top = np.zeros(len(structure.u))
    top[inertia.equations] = inertia.level_means(heading)[-1]
    end = max_drift * model.levels.heights[-1]
    stepper = _Stepper(newton, top, end)
    recorder = Recorder(structure, demands, keeps_states=True)
    recorder.note()
    at_rest = structure.u[inertia.equations]
    storeys = inertia.storey_drifts(heading)
    drifts = [0.0]
    while stepper.d[-1] < end * (1 - 1e-9) and not stepper.has_fallen:
        stepper.advance()
        recorder.note()
        drifts.append(float(np.abs(storeys @ (structure.u[inertia.equations] - at_rest)).max()))
        done = min(stepper.d[-1] / end, 1)
    strain = float(edge_strains(structure).max())
    d, V = np.array([stepper.d, stepper.V])
    snapshot = Snapshot.of(structure)
    return PushResponse(d, V, np.array(drifts), recorder.findings(), phi, strain, stepper.unstable_at, snapshot)


def pattern_shape(structure: Structure, pattern: str, heading: Array, watch: Callable[[], None]) -> Array:
    """Φ of each level, with 1 at the top (EN 1998-1 4.3.3.4.2.2). The dominant mode has most mass along the push."""
    levels = structure.model.levels
    if pattern == "modal":
        modes = modes_of(structure, 2 * len(levels.masses), watch)
        phi = modes.inertia.level_means(heading) @ modes.shapes[modes.effective_masses(heading).argmax()]
        if not abs(phi[-1]) > 1e-6 * np.abs(phi).max():
            raise CalculationFailed("The top level does not move in the dominant mode. Use another pattern.")
    else:
        phi = levels.heights if pattern == "triangular" else np.ones(len(levels.z))
    return np.asarray(phi / phi[-1])


class _Stepper:
    """`top` has the weights that turn the displacements into d. The load factor is the base shear."""

    def __init__(self, newton: Newton, top: Array, end: float) -> None:
        self._newton = newton
        self._top = top
        self._end = end
        self._unstable_modes = 0
        self._halvings = 0
        self.d = [0.0]
        self.V = [0.0]
        self.unstable_at: float | None = None
        tangent = directions(newton.structure)[1]
        if not top @ tangent > 0:
            raise CalculationFailed("The top level does not move along the push. Check whether a support restrains it.")
        # A stiff frame may yield within the first of the even steps, so the steps start shorter.
        self._first_step = _FIRST_STRAIN / newton.structure.propose(tangent / (top @ tangent), 1 / (top @ tangent))

    @property
    def has_fallen(self) -> bool:
        return self.V[-1] < FALLEN * max(self.V)

    def advance(self) -> None:
        """A step in which the frame gains an unstable mode is shortened, so that no brace stays straight too long."""
        newton = self._newton
        structure = newton.structure
        d = self.d[-1]
        full_step = min(self._end / _STEPS, self._end - d, max(d / 20, self._first_step))
        for halvings in range(max(self._halvings - 1, 0), _HALVINGS + 1):
            control = ByMovement(self._top, full_step / 2**halvings, structure.u.copy())
            if newton.solve(control):
                is_stable = structure.instabilities() <= self._unstable_modes
                if is_stable or (halvings == _HALVINGS and not newton.could_buckle(control)):
                    break
                structure.revert()
        else:
            if not newton.relax(control):
                raise solver_failure(structure, f"Convergence was lost at a base shear of {self.V[-1]:.5g} kN")
        self._halvings = halvings
        self._unstable_modes = structure.instabilities()
        self.d.append(d + control.length)
        self.V.append(structure.factor)
        if self.unstable_at is None and not self.has_fallen and newton.could_buckle(control):
            self.unstable_at = self.d[-1]
        structure.commit()
