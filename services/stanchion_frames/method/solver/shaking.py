"""A loaded frame under ground motion, by Newmark's average acceleration with constant modal damping."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stanchion.calculation import Progress
from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Indices
from stanchion_frames.method.frame.levels import COLLAPSE_DRIFT
from stanchion_frames.method.members.findings import Findings
from stanchion_frames.method.solver import path, readings
from stanchion_frames.method.solver.demands import Demands
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.modes import Modes, modes_of
from stanchion_frames.method.solver.newton import Newton
from stanchion_frames.method.solver.recorder import Recorder
from stanchion_frames.method.solver.structure import Structure

DAMPED_MODES = 12
_HALVINGS = 4
_LOOSER = 100
"""Than in a static step: what is left unbalanced is carried into the next, and does not add up."""


@dataclass(frozen=True)
class Shaken:
    """A row a step: the levels' displacements, the base shear, and the input, kinetic, damping and strain energy.

    `drift_across` is the largest at right angles to the shaking. `unstable_at` is the first time
    at which a member without mass stayed in a state that it could have left. `column_movements` has the largest
    horizontal movement of each column's head against its foot, in any direction.
    """

    periods: Array
    levels: Array
    V: Array
    energies: Array
    strain: float
    drift_across: float
    unstable_at: float | None
    snapshot: readings.Snapshot
    column_movements: Array
    findings: Findings


class _Newmark:
    """The masses' motion relative to the ground, and the control of a step. C is Σ 2ζω (Mφ)(Mφ)ᵀ."""

    def __init__(self, structure: Structure, modes: Modes, damping: float, heading: Array, ground: float) -> None:
        inertia = modes.inertia
        self._structure, self._at, self._masses = structure, inertia.equations, inertia.masses
        self._pull = -inertia.masses * heading[inertia.axes]
        self._dampers = np.sqrt(2 * damping * modes.omega)[:, None] * modes.shapes * inertia.masses
        self._v, self._a, self._ground = np.zeros(len(self._at)), ground * self._pull / inertia.masses, ground
        self._restoring, self.energies = -structure.unbalanced, np.zeros(4)
        self._dt = self._next_ground = 0.0

    def begin(self, dt: float, ground: float) -> None:
        self._dt, self._next_ground, self._start = dt, ground, self._structure.u.copy()
        self._known = ground * self._pull + self._masses * (4 / dt * self._v + self._a) + self._damped(self._v)

    def ways(self, structure: Structure) -> int:
        return structure.instabilities(4 / self._dt**2, (self._at, self._masses))

    def _damped(self, velocities: Array) -> Array:
        return self._dampers @ velocities @ self._dampers

    def _dynamic(self) -> Array:
        moved = self._structure.u[self._at] - self._start[self._at]
        return np.asarray(self._known - 4 / self._dt**2 * self._masses * moved - 2 / self._dt * self._damped(moved))

    def unbalanced(self, structure: Structure) -> Array:
        found = structure.unbalanced
        found[self._at] += self._dynamic()
        return found

    def correction(self, structure: Structure) -> tuple[Array, float]:
        """Damping would fill the band, so it stays on the right side. Beside inertia it is small, and soon settles."""
        self.ways(structure)
        forces = structure.right_sides()[:1]
        forces[0, self._at] += self._dynamic()
        du = structure.equations.solve(forces)[0]
        damping = np.zeros((1, len(du)))
        damping[0, self._at] = 2 / self._dt * self._damped(du[self._at])
        return du - structure.equations.solve(damping)[0], 0.0

    def commit(self) -> None:
        structure, dt = self._structure, self._dt
        step, restoring = structure.u - self._start, -structure.unbalanced
        moved = step[self._at]
        v = 2 / dt * moved - self._v
        self.energies[0] += (self._ground + self._next_ground) / 2 * (self._pull @ moved)
        self.energies[1] = self._masses @ v**2 / 2
        self.energies[2] += moved @ self._damped(moved) / dt
        self.energies[3] += step @ (self._restoring + restoring) / 2
        self._a, self._v = 2 / dt * (v - self._v) - self._a, v
        self._ground, self._restoring = self._next_ground, restoring
        structure.commit()


class _Stepper:
    def __init__(self, newton: Newton, newmark: _Newmark) -> None:
        self._newton, self._newmark, self._ways = newton, newmark, 0
        self.unstable_at: float | None = None

    def advance(self, start: float, dt: float, ground: Sequence[float], halvings: int = 0) -> None:
        """A step that fails is halved. So is one that ends unstable, lest a brace stay straight past buckling."""
        newton, newmark, structure = self._newton, self._newmark, self._newton.structure
        newmark.begin(dt, ground[1])
        is_solved = newton.solve(newmark)
        if (
            is_solved
            and newmark.ways(structure) > self._ways
            and (halvings < _HALVINGS or newton.could_buckle(newmark))
        ):
            structure.revert()
            is_solved = False
        if not is_solved and halvings < _HALVINGS:
            middle = (ground[0] + ground[1]) / 2
            self.advance(start, dt / 2, (ground[0], middle), halvings + 1)
            self.advance(start + dt / 2, dt / 2, (middle, ground[1]), halvings + 1)
            return
        if not (is_solved or newton.relax(newmark)):
            raise path.lost(structure, f"Convergence was lost at {start:.5g} s")
        self._ways = newmark.ways(structure)
        if self._ways and self.unstable_at is None and newton.could_buckle(newmark):
            self.unstable_at = start + dt
        newmark.commit()


def shake(
    mesh: Mesh,
    demands: Demands,
    columns: Indices,
    heading: Array,
    ground: Array,
    dt: float,
    damping: float,
    progress: Progress,
) -> Shaken:
    """`ground` has its acceleration at each step. The run ends early if a storey's drift reaches `COLLAPSE_DRIFT`.

    `columns` has the two end nodes of each column.
    """
    model = mesh.model
    done = [0.0]
    path.loaded(structure := Structure(mesh), lambda: progress(0))
    modes = modes_of(structure, DAMPED_MODES, lambda: progress(0))
    newton = Newton(structure, lambda: progress(done[0]), _LOOSER)
    inertia, rest = modes.inertia, structure.u.copy()
    means, heights = inertia.level_means(heading), np.diff(inertia.levels.heights, prepend=0)
    at_supports = np.zeros(len(rest))
    at_supports[structure.numbers[:, : 1 + model.is_spatial]] = heading[: 1 + model.is_spatial]
    at_supports[: structure.count] = 0
    stepper = _Stepper(newton, newmark := _Newmark(structure, modes, damping, heading, ground[0]))
    levels, V, energies = np.zeros((len(ground), len(heights))), np.zeros(len(ground)), np.zeros((len(ground), 4))
    V[0], strain, across = at_supports @ structure.unbalanced, 0.0, 0.0
    drifts = inertia.storey_drifts(heading)
    sideways = inertia.storey_drifts(heading[::-1] * [-1, 1])
    feet, heads = structure.numbers[columns.T, : 1 + model.is_spatial]
    squares = np.zeros(len(columns))
    recorder = Recorder(structure, demands)
    recorder.note()
    furthest, moved, step = 0.0, readings.moved(structure), 0
    for step in range(1, len(ground)):
        stepper.advance((step - 1) * dt, dt, ground[step - 1 : step + 1].tolist())
        recorder.note()
        u = structure.u - rest
        at_masses = u[inertia.equations]
        np.maximum(squares, np.square(u[heads] - u[feet]).sum(axis=1), out=squares)
        levels[step] = means @ at_masses
        if model.is_spatial:
            across = max(across, float(np.abs(sideways @ at_masses).max()))
        V[step], energies[step], done[0] = at_supports @ structure.unbalanced, newmark.energies, step / len(ground)
        strain = max(strain, float(readings.strains(structure).max()))
        if abs(levels[step, -1]) > furthest:
            furthest, moved = abs(levels[step, -1]), readings.moved(structure)
        if (np.abs(drifts @ at_masses) >= COLLAPSE_DRIFT).any():
            break
    snapshot = replace(readings.Snapshot.of(structure), moved=moved)
    found = levels[: step + 1], V[: step + 1], energies[: step + 1]
    periods = 2 * np.pi / modes.omega
    return Shaken(periods, *found, strain, across, stepper.unstable_at, snapshot, np.sqrt(squares), recorder.findings())
