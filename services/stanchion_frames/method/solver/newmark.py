"""A loaded frame under ground motion, by Newmark's average acceleration with constant modal damping."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stanchion.calculation import Progress
from stanchion.results import Array
from stanchion_frames.method.frame.model import COLLAPSE_DRIFT, Indices
from stanchion_frames.method.members.findings import Findings
from stanchion_frames.method.solver.demands import Demands, Recorder
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.modes import Modes, modes_of
from stanchion_frames.method.solver.newton import Newton
from stanchion_frames.method.solver.path import apply_loads, solver_failure
from stanchion_frames.method.solver.readings import Snapshot, edge_strains, translations
from stanchion_frames.method.solver.structure import Structure

_DAMPED_MODES = 12
_HALVINGS = 4
_LOOSER = 100
"""The tolerance is so many times that of a static step. What stays unbalanced is carried into the next step."""


class GroundMotion(NamedTuple):
    """The ground's accelerations in m/s² at steps of `dt` in s, along the horizontal unit vector `heading`."""

    a: Array
    dt: float
    heading: Array


@dataclass(frozen=True)
class Response:
    """The response along the ground motion and relative to the ground, in kN, m and s.

    `levels`, `V` and `energies` have a row for each `time`. The energies are input, kinetic, damping and strain energy.
    `unstable_at` is the first time at which a member without mass stayed in an unstable state. `column_movements` has
    the largest movement of each column's head against its foot, in any horizontal direction.
    """

    T_1: float
    time: Array
    levels: Array
    V: Array
    energies: Array
    strain: float
    drift_across: float
    unstable_at: float | None
    snapshot: Snapshot
    column_movements: Array
    findings: Findings

    @cached_property
    def storey_movements(self) -> Array:
        """The largest movement across each storey in m, without its sign."""
        return np.asarray(np.abs(np.diff(self.levels, axis=1, prepend=0)).max(axis=0))


class _Newmark:
    """The masses' motion relative to the ground. It is the `Control` of a step. C is Σ 2ζω (Mφ)(Mφ)ᵀ."""

    def __init__(self, newton: Newton, modes: Modes, damping: float, motion: GroundMotion) -> None:
        self._newton = newton
        self._structure = newton.structure
        self._at = modes.inertia.equations
        self._masses = modes.inertia.masses
        self._unit_forces = -self._masses * motion.heading[modes.inertia.axes]
        self._dampers = np.sqrt(2 * damping * modes.omega)[:, None] * modes.shapes * self._masses
        self._v = np.zeros(len(self._at))
        self._a = motion.a[0] * self._unit_forces / self._masses
        self._restoring = -newton.structure.unbalanced
        self._unstable_modes = 0
        self.energies = np.zeros(4)
        self.unstable_at: float | None = None

    def advance(self, time: float, dt: float, first: float, last: float, halvings: int = 0) -> None:
        """Take a step in which the ground's acceleration goes from `first` to `last`.

        A step is halved if it fails. It is also halved if it ends unstable, so that no brace stays straight too long.
        """
        newton = self._newton
        structure = self._structure
        self._dt = dt
        self._start = structure.u.copy()
        self._known = last * self._unit_forces + self._masses * (4 / dt * self._v + self._a) + self._damped(self._v)
        is_solved = newton.solve(self)
        is_less_stable = is_solved and self.unstable_modes(structure) > self._unstable_modes
        if is_less_stable and (halvings < _HALVINGS or newton.could_buckle(self)):
            structure.revert()
            is_solved = False
        if not is_solved and halvings < _HALVINGS:
            middle = (first + last) / 2
            self.advance(time, dt / 2, first, middle, halvings + 1)
            self.advance(time + dt / 2, dt / 2, middle, last, halvings + 1)
            return
        if not (is_solved or newton.relax(self)):
            raise solver_failure(structure, f"Convergence was lost at {time:.5g} s")
        self._unstable_modes = self.unstable_modes(structure)
        if self._unstable_modes and self.unstable_at is None and newton.could_buckle(self):
            self.unstable_at = time + dt
        self._commit((first + last) / 2)

    def unstable_modes(self, structure: Structure) -> int:
        return structure.instabilities(4 / self._dt**2, (self._at, self._masses))

    def unbalanced(self, structure: Structure) -> Array:
        forces = structure.unbalanced
        forces[self._at] += self._dynamic_forces()
        return forces

    def correction(self, structure: Structure) -> tuple[Array, float]:
        """Damping would fill the band, so it stays on the right side. Beside inertia it is small, and soon settles."""
        self.unstable_modes(structure)
        forces = structure.right_sides()[:1]
        forces[0, self._at] += self._dynamic_forces()
        du = structure.equations.solve(forces)[0]
        damping = np.zeros((1, len(du)))
        damping[0, self._at] = 2 / self._dt * self._damped(du[self._at])
        return du - structure.equations.solve(damping)[0], 0.0

    def _damped(self, velocities: Array) -> Array:
        return self._dampers @ velocities @ self._dampers

    def _dynamic_forces(self) -> Array:
        moved = self._structure.u[self._at] - self._start[self._at]
        return np.asarray(self._known - 4 / self._dt**2 * self._masses * moved - 2 / self._dt * self._damped(moved))

    def _commit(self, mean_acceleration: float) -> None:
        step = self._structure.u - self._start
        restoring = -self._structure.unbalanced
        moved = step[self._at]
        v = 2 / self._dt * moved - self._v
        self.energies[0] += mean_acceleration * (self._unit_forces @ moved)
        self.energies[1] = self._masses @ v**2 / 2
        self.energies[2] += moved @ self._damped(moved) / self._dt
        self.energies[3] += step @ (self._restoring + restoring) / 2
        self._a = 2 / self._dt * (v - self._v) - self._a
        self._v = v
        self._restoring = restoring
        self._structure.commit()


def respond(
    mesh: Mesh, demands: Demands, columns: Indices, motion: GroundMotion, damping: float, progress: Progress
) -> Response:
    """Run the motion, to its end or to a storey drift of `COLLAPSE_DRIFT`. `columns` has each column's end nodes."""
    horizontal = mesh.model.horizontal
    ground = motion.a.tolist()
    step = 0
    structure = Structure(mesh)
    apply_loads(structure, lambda: progress(0))
    modes = modes_of(structure, _DAMPED_MODES, lambda: progress(0))
    newmark = _Newmark(Newton(structure, lambda: progress(step / len(ground)), _LOOSER), modes, damping, motion)
    recorder = Recorder(structure, demands)
    recorder.note()

    # These weights and places read the results from the solver's vectors.
    level_means = modes.inertia.level_means(motion.heading)
    drifts_along = modes.inertia.storey_drifts(motion.heading)
    drifts_across = modes.inertia.storey_drifts(motion.heading[::-1] * [-1, 1])
    at_supports = np.zeros(len(structure.u))
    at_supports[structure.numbers[:, horizontal]] = motion.heading[horizontal]
    at_supports[: structure.count] = 0
    feet, heads = structure.numbers[columns.T, horizontal]

    at_rest = structure.u.copy()
    levels = np.zeros((len(ground), len(level_means)))
    energies = np.zeros((len(ground), 4))
    V = [at_supports @ structure.unbalanced]
    squares = np.zeros(len(columns))
    strain = drift_across = u_top_max = 0.0
    moved = translations(structure, structure.u, structure.e)
    for step in range(1, len(ground)):
        newmark.advance((step - 1) * motion.dt, motion.dt, ground[step - 1], ground[step])
        recorder.note()
        u = structure.u - at_rest
        at_masses = u[modes.inertia.equations]
        levels[step] = level_means @ at_masses
        energies[step] = newmark.energies
        V.append(at_supports @ structure.unbalanced)
        np.maximum(squares, np.square(u[heads] - u[feet]).sum(axis=1), out=squares)
        strain = max(strain, float(edge_strains(structure).max()))
        if mesh.model.is_spatial:
            drift_across = max(drift_across, float(np.abs(drifts_across @ at_masses).max()))
        if abs(levels[step, -1]) > u_top_max:
            u_top_max = abs(levels[step, -1])
            moved = translations(structure, structure.u, structure.e)
        if (np.abs(drifts_along @ at_masses) >= COLLAPSE_DRIFT).any():
            break
    return Response(
        T_1=modes.periods[0],
        time=motion.dt * np.arange(len(V), dtype=float),
        levels=levels[: len(V)],
        V=np.array(V),
        energies=energies[: len(V)],
        strain=strain,
        drift_across=drift_across,
        unstable_at=newmark.unstable_at,
        snapshot=replace(Snapshot.of(structure), moved=moved),
        column_movements=np.sqrt(squares),
        findings=recorder.findings(),
    )
