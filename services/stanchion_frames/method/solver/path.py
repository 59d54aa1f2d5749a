"""Follows a frame under rising loads by arc length, to the first state in which it is no longer stable."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_frames.method.frame.model import Loads
from stanchion_frames.method.solver.first_order import Braces
from stanchion_frames.method.solver.newton import ByLoad, ByMovement, Control, Newton, directions
from stanchion_frames.method.solver.readings import edge_strains, largest_translation, most_strained
from stanchion_frames.method.solver.structure import Structure

End = Literal["target", "peak", "displacement"]

MOST_STEPS = 2000
_STEPS_TO_THE_LIMIT = 40
_STRAIN_A_STEP = 1e-4
_GROWTH_A_STEP = 0.08
"""A step adds so much to the largest strain, or this share of it if that is more."""

_SHARPNESS = 5e-4
"""A peak is found to this share of the way that leads to it."""

_LEAST_SHARE = 2.0**-30

_BRACE_STEPS = 0.02
"""Within a brace, the steps are those of a limit of displacement of at least this share of the frame's size."""

_PLAY = 0.1
"""A frame with slack braces may sway freely by this share of its limit of displacement."""

_STEPS_THROUGH_THE_PLAY = 200

_NO_LOAD = 2.0**-12
"""A frame that cannot take this share of its first step hangs on slack members, and carries nothing."""


class LoadPath:
    """`reached` is the largest translation outside the `braces`, and `u_max` its limit. Each step calls `on_step`."""

    def __init__(
        self, newton: Newton, u_max: float, on_step: Callable[[], None] = lambda: None, braces: Braces | None = None
    ) -> None:
        self._newton = newton
        self._u_max = u_max
        self._on_step = on_step
        self._braces = braces
        self._is_limited = braces.is_limited if braces else None
        self._structure = structure = newton.structure
        # In the arc length, a rotation counts as the movement that it gives to the edge of the deepest section.
        depth = max(max(group.section.reach) for group in structure.sections)
        self._weights = np.zeros(len(structure.u))
        self._weights[structure.numbers] = [1 if freedom < 3 else depth**2 for freedom in structure.model.freedoms]
        self._step_weights = np.sqrt(self._weights)
        if braces:
            # A tight limit of displacement must not make a brace buckle in tiny steps.
            within = structure.mesh.nodes[~braces.is_limited[:, [0, -1]]]
            looser = max(_BRACE_STEPS * structure.model.size / u_max, 1)
            self._step_weights[structure.numbers[np.unique(within)]] /= looser
        self._share = 1.0
        self._travelled = 0.0
        self._steps = 0
        self.reached = largest_translation(structure, self._is_limited)
        self._beyond: ByMovement | None = None

    def rise(self, target: float = math.inf) -> End:
        """Raise the load factor to the `target` or to a limit. Raises `CalculationFailed` if convergence is lost."""
        structure = self._structure
        is_easy = True
        while self.reached < self._u_max * (1 - 1e-5):
            start = structure.factor
            rise, control = self._next()
            reaches_target = start + rise >= target
            if not self._step(ByLoad(target) if reaches_target else control, min(start + rise, target)):
                if structure.ties and start == 0 and self._share < _NO_LOAD:
                    return "peak"
                self._shorten(0.5)
            elif not reaches_target and structure.factor > target:
                structure.revert()
                self._shorten(0.5)
            elif structure.factor <= start or self._is_past_its_limit():
                structure.revert()
                if structure.ties and start == 0 and self._share < _NO_LOAD:
                    return "peak"
                if control.length <= _SHARPNESS * self._travelled and rise <= _SHARPNESS * start:
                    if not self._passes_play(control, target):
                        self._beyond = control
                        return "peak"
                    if structure.factor >= target * (1 - 1e-12):
                        return "target"
                    continue
                self._shorten(0.5 * min(1, (target - start) / rise))
            elif (reached := largest_translation(structure, self._is_limited)) > self._u_max * (1 + 1e-5):
                structure.revert()
                share = (self._u_max - self.reached) / (reached - self.reached)
                self._shorten(share * min(1, (target - start) / rise))
            else:
                self._keep(reached)
                if reaches_target:
                    return "target"
                if is_easy:
                    self._share = min(1.0, 2 * self._share)
                is_easy = True
                continue
            is_easy = False
        return "displacement"

    def beyond(self) -> Iterator[None]:
        """After a peak, take some steps more, as far as they go. Yields in each state."""
        structure = self._structure
        control = self._beyond
        peak = structure.factor
        for _ in range(40):
            if control is None or structure.factor < 0.95 * peak or self.reached > self._u_max:
                return
            if self._newton.solve(control):
                longest = self._u_max / _STEPS_TO_THE_LIMIT * self._spread()
                control = self._along(structure.step, min(4 * control.length, self._travelled / 10, longest))
                structure.commit()
                self.reached = largest_translation(structure, self._is_limited)
                yield
            elif control.length > 1e-4 * self._travelled:
                control = replace(control, length=control.length / 4)
            else:
                return

    def _step(self, control: Control, factor: float) -> bool:
        """Solve one step. If tension-only members leave the frame loose, let it find a stable state at `factor`."""
        newton = self._newton
        structure = self._structure
        start = structure.factor
        is_solved = newton.solve(control)
        if not structure.ties or (is_solved and structure.factor > start and not structure.instabilities()):
            return is_solved
        structure.revert()
        return newton.take_up_slack(ByLoad(factor)) or (is_solved and newton.solve(control))

    def _passes_play(self, control: ByMovement, target: float) -> bool:
        """Go on past a peak at which braces are slack, if the frame is stable again after a short movement.

        Gravity can buckle both diagonals of a slender cross. The frame then sways freely until one of them is straight.
        """
        structure = self._structure
        if not (self._braces and self._braces.are_slack(structure)):
            return False
        peak = structure.factor
        reach = min(self.reached + _PLAY * self._u_max, self._u_max)
        for _ in range(_STEPS_THROUGH_THE_PLAY):
            before = structure.u.copy()
            if not self._newton.solve(control) or largest_translation(structure, self._is_limited) > reach:
                break
            if structure.factor > peak and not structure.instabilities():
                if structure.factor > target and not self._newton.solve(ByLoad(target)):
                    break
                self._keep(largest_translation(structure, self._is_limited))
                return True
            control = self._along(structure.u - before, min(2 * control.length, self._u_max / _STEPS_TO_THE_LIMIT))
        structure.revert()
        return False

    def _is_past_its_limit(self) -> bool:
        """Past a peak, a rise in load would take the frame back the way it came."""
        structure = self._structure
        if not structure.instabilities():
            return False
        is_falling = directions(structure)[1] @ (self._weights * structure.step) < 0
        return bool(is_falling) or self._newton.could_buckle(ByLoad(structure.factor))

    def _spread(self) -> float:
        """The last step's length for a unit of its largest movement."""
        step = self._structure.step
        return self._norm(step) / float(np.abs(step * np.sqrt(self._weights)).max())

    def _next(self) -> tuple[float, ByMovement]:
        """The rise in the load factor along the tangent, and the step that goes so far."""
        structure = self._structure
        tangent = directions(structure)[1]
        strain = max(_STRAIN_A_STEP, _GROWTH_A_STEP * float(edge_strains(structure).max()))
        movement = float(np.abs(tangent * self._step_weights).max())
        if not movement > 0:
            raise CalculationFailed("The scaled loads do not move the frame.")
        rise = self._share / max(structure.propose(tangent, 1) / strain, movement / (self._u_max / _STEPS_TO_THE_LIMIT))
        return rise, self._along(tangent, rise * self._norm(tangent))

    def _norm(self, movement: Array) -> float:
        return math.sqrt(movement @ (self._weights * movement))

    def _along(self, movement: Array, length: float) -> ByMovement:
        """The control of a step from the present state, in the direction of this movement."""
        return ByMovement(self._weights * movement / self._norm(movement), length, self._structure.u.copy())

    def _keep(self, reached: float) -> None:
        self._travelled += self._norm(self._structure.step)
        self.reached = reached
        self._structure.commit()
        self._on_step()
        self._steps += 1
        if self._steps > MOST_STEPS:
            raise self._failure(f"{MOST_STEPS} steps ended")

    def _shorten(self, by: float) -> None:
        self._share *= by
        if self._share < _LEAST_SHARE:
            raise self._failure("Convergence was lost")

    def _failure(self, what: str) -> CalculationFailed:
        return solver_failure(self._structure, f"{what} at a load factor of {self._structure.factor:.5g}")


def solver_failure(structure: Structure, what: str) -> CalculationFailed:
    """The error that fails a job. It says `what` happened, how far the frame had moved, and where it was strained."""
    return CalculationFailed(
        f"{what} and a displacement of {1e3 * largest_translation(structure):.4g} mm, with member "
        f"{most_strained(structure)!r} the most strained. This is a limit of the solver. It is not a capacity."
    )


def carry(newton: Newton, loads: Loads, u_max: float, braces: Braces | None = None) -> End:
    """Apply these loads, up to a factor of 1 or up to the frame's limit."""
    structure = newton.structure
    structure.scale(loads)
    if not structure.right_sides()[1, : structure.count].any():
        if not newton.solve(ByLoad(1)):
            raise solver_failure(structure, "Convergence was lost under the residual stresses")
        structure.commit()
        return "target"
    return LoadPath(newton, u_max, braces=braces).rise(1)


def apply_loads(structure: Structure, watch: Callable[[], None]) -> Newton:
    """Apply all the model's loads in full, and tighten slack tension-only members. Raises `CalculationFailed`."""
    model = structure.model
    newton = Newton(structure, watch)
    if (end := carry(newton, model.loads, model.size / 5)) != "target":
        how = "is at its limit" if end == "peak" else "has moved by a fifth of its size"
        raise CalculationFailed(
            f"The frame cannot carry its own loads. It {how} at {structure.factor:.4g} times them, with member "
            f"{most_strained(structure)!r} the most strained. Run frames/static to see how it fails."
        )
    for ties in structure.ties:
        ties.tighten()
    return newton
