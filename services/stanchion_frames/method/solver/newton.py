"""Finds equilibrium at the end of one step, under whatever controls it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.solver import element
from stanchion_frames.method.solver.structure import Structure

_ITERATIONS = 25
_RELAXATIONS = 400
_UNLOADING = 0.02
"""A yielded section has about this share of its elastic stiffness once a few of its fibres unload."""

_NUDGE = 0.01
"""The share of their slack by which tension-only members are disturbed, when the frame starts to take it up."""

_LITTLE_DRAG = 0.01
"""With less than this share of their stiffness as drag, tension-only members are near enough to their own law."""

_UNBALANCED = 1e-6
"""The tolerance of equilibrium, as a share of the largest force in an element."""

_INCOMPATIBLE = 1e-9
"""The tolerance of compatibility, as a strain. It is a millionth of the yield strain."""


class Control(Protocol):
    """Decides where a step ends."""

    def correction(self, structure: Structure) -> tuple[Array, float]:
        """The change in the displacements and in the load factor."""

    def unbalanced(self, structure: Structure) -> Array:
        """The forces that are out of balance, in kN and kNm."""

    def unstable_modes(self, structure: Structure) -> int:
        """The number of unstable modes of the frame that this control does not restrain."""


class _AtRest:
    def unbalanced(self, structure: Structure) -> Array:
        return structure.unbalanced

    def unstable_modes(self, structure: Structure) -> int:
        return structure.instabilities()


def directions(structure: Structure) -> Array:
    """The displacements that restore equilibrium, and those for a unit rise in the load factor."""
    structure.instabilities()
    return structure.equations.solve(structure.right_sides())


@dataclass(frozen=True)
class ByLoad(_AtRest):
    """The step ends at this load factor."""

    factor: float

    def correction(self, structure: Structure) -> tuple[Array, float]:
        """The change in the displacements and in the load factor."""
        restoring, rising = directions(structure)
        rise = self.factor - structure.factor
        return restoring + rise * rising, rise


@dataclass(frozen=True)
class ByMovement(_AtRest):
    """The step ends where the displacements, weighted by `normal`, have grown by `length` from the `start`."""

    normal: Array
    length: float
    start: Array

    def unstable_modes(self, structure: Structure) -> int:
        """Past a peak, the control restrains the mode in which the load falls."""
        count = structure.instabilities()
        return count - 1 if count and self.normal @ directions(structure)[1] < 0 else count

    def correction(self, structure: Structure) -> tuple[Array, float]:
        """The change in the displacements and in the load factor."""
        restoring, rising = directions(structure)
        rise = float((self.length - self.normal @ (structure.u - self.start + restoring)) / (self.normal @ rising))
        return restoring + rise * rising, rise


class Newton:
    """Newton's method, with its tolerances times `looser`. It calls `watch` at each iteration, so a job can stop."""

    def __init__(self, structure: Structure, watch: Callable[[], None], looser: float = 1.0) -> None:
        self.structure = structure
        self._watch = watch
        self._looser = looser
        properties = structure.properties
        numbers = structure.numbers
        self._lever = float(np.median(properties[:, element.LENGTH]))
        self._per_force = np.zeros(len(structure.u))
        self._per_force[numbers] = [1 if freedom < 3 else 1 / self._lever for freedom in structure.model.freedoms]
        self._per_force[structure.count :] = 0
        self._rounding = 1e-14 * properties[:, element.EA].max()

    def solve(self, control: Control) -> bool:
        """Iterate to equilibrium. Returns False, and restores the last committed state, if there is no convergence.

        A fibre that unloads is far stiffer than the tangent said, and full steps can then swing about for ever. So once
        the residual stops falling, the change in strain is limited.
        """
        structure = self.structure
        limit = math.inf
        last = math.inf
        with np.errstate(all="ignore"):
            for iteration in range(_ITERATIONS):
                self._watch()
                strain = structure.propose(*control.correction(structure))
                if not math.isfinite(strain):
                    break
                share = min(1.0, limit / strain) if strain else 1.0
                structure.move(share)
                structure.evaluate()
                error = self._error(control)
                if error <= 1 and share == 1:
                    return True
                if not math.isfinite(error):
                    break
                if iteration > 1 and error > last:
                    limit = 0.5 * share * strain
                elif share < 1:
                    limit *= 2
                last = error
        structure.revert()
        return False

    def relax(self, control: Control) -> bool:
        """Where a member snaps, there is no equilibrium nearby. Add viscosity, and let it creep to the next.

        The states on the way are committed, so after False the frame is of no more use.
        """
        structure = self.structure
        viscosity = _UNLOADING
        for _ in range(_RELAXATIONS):
            structure.set_viscosity(viscosity)
            before = structure.e.copy()
            if not self.solve(control) or control.unstable_modes(structure):
                structure.revert()
                if (viscosity := 4 * viscosity) > 1e4:
                    break
                continue
            structure.commit()
            viscosity /= 2
            if viscosity * np.abs(structure.e - before).max() < 1e-7:
                structure.set_viscosity(0)
                if self.solve(control):
                    return True
        structure.set_viscosity(0)
        return False

    def take_up_slack(self, control: Control) -> bool:
        """Let the frame move through the play of its slack tension-only members, until enough of them are taut.

        Within that play a frame has no stiffness. So the members drag at first, and less in each pass. False, with the
        last committed state restored, if the frame comes to no stable equilibrium.
        """
        structure = self.structure
        drag = 1.0
        nudge = _NUDGE
        for _ in range(_RELAXATIONS):
            self._drag_ties(drag, nudge)
            if control.unstable_modes(structure):
                if (drag := 3 * drag) > 10:
                    break
                continue
            if any(ties.slack.any() for ties in structure.ties):
                nudge = 0.0
            if not self.solve(control):
                break
            self._drag_ties(0)
            if not control.unstable_modes(structure) and drag < _LITTLE_DRAG:
                if self.solve(control) and not control.unstable_modes(structure):
                    return True
                break
            drag /= 2
        self._drag_ties(0)
        structure.revert()
        return False

    def _drag_ties(self, share: float, nudge: float = 0.0) -> None:
        for ties in self.structure.ties:
            ties.drag(share, nudge)
        self.structure.evaluate()

    def could_buckle(self, control: Control) -> bool:
        """Whether the frame is unstable even if its yielded sections start to unload.

        The tangent assumes that every yielding fibre goes on yielding. An unstable tangent therefore often shows only
        that a hinge could shift a little.
        """
        structure = self.structure
        if not control.unstable_modes(structure):
            return False
        structure.set_viscosity(_UNLOADING * structure.softened())
        is_unstable = control.unstable_modes(structure) > 0
        structure.set_viscosity(0)
        return is_unstable

    def _error(self, control: Control) -> float:
        """The error over its tolerance."""
        structure = self.structure
        forces = np.abs(structure.q).max(axis=0)
        allowed = _UNBALANCED * max(forces[0], forces[1:].max() / self._lever) + self._rounding
        in_sections, incompatible = structure.misfit.max(axis=1)
        at_nodes = np.abs(control.unbalanced(structure) * self._per_force).max()
        return float((at_nodes + in_sections) / allowed + incompatible / _INCOMPATIBLE) / self._looser
