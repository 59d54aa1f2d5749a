"""Follows a frame under rising loads by arc length, to the first state in which it is no longer stable."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_frames.method.frame.model import Loads
from stanchion_frames.method.solver import readings
from stanchion_frames.method.solver.braces import Braces
from stanchion_frames.method.solver.newton import ByLoad, ByMovement, Control, Newton, directions
from stanchion_frames.method.solver.structure import Structure

End = Literal["target", "peak", "displacement"]

MOST_STEPS = 2000
_STEPS_TO_THE_LIMIT = 40
_STRAIN_A_STEP, _GROWTH_A_STEP = 1e-4, 0.08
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


class Path:
    """`on_step` is called in each state that is kept.

    No point may move further than `u_max`. That does not hold between the ends of the `braces`.
    """

    def __init__(
        self, newton: Newton, u_max: float, on_step: Callable[[], None] = lambda: None, braces: Braces | None = None
    ) -> None:
        self._newton, self._u_max, self._on_step = newton, u_max, on_step
        self._braces = braces
        self._judged = braces.judged if braces else None
        self._structure, self._weights = newton.structure, arc_weights(newton.structure)
        self._step_weights = np.sqrt(self._weights)
        if braces:
            # A tight limit of displacement must not make a brace buckle in tiny steps.
            within = newton.structure.mesh.nodes[~braces.judged[:, [0, -1]]]
            looser = max(_BRACE_STEPS * newton.structure.model.size / u_max, 1)
            self._step_weights[newton.structure.numbers[np.unique(within)]] /= looser
        self._share, self._way, self._steps = 1.0, 0.0, 0
        self._reached = readings.furthest(newton.structure, self._judged)
        self._beyond: ByMovement | None = None

    def rise(self, target: float = math.inf) -> End:
        """Raises `CalculationFailed` if convergence is lost, which says nothing of the frame's strength."""
        structure, is_easy = self._structure, True
        while self._reached < self._u_max * (1 - 1e-5):
            start, (rise, control) = structure.factor, self._next()
            lands = start + rise >= target
            if not self._step(ByLoad(target) if lands else control, min(start + rise, target)):
                if structure.ties and start == 0 and self._share < _NO_LOAD:
                    return "peak"
                self._shorten(0.5)
            elif not lands and structure.factor > target:
                structure.revert()
                self._shorten(0.5)
            elif structure.factor <= start or self._is_past_its_limit():
                structure.revert()
                if structure.ties and start == 0 and self._share < _NO_LOAD:
                    return "peak"
                if control.length <= _SHARPNESS * self._way and rise <= _SHARPNESS * start:
                    if not self._passes_play(control, target):
                        self._beyond = control
                        return "peak"
                    if structure.factor >= target * (1 - 1e-12):
                        return "target"
                    continue
                self._shorten(0.5 * min(1, (target - start) / rise))
            elif (reached := readings.furthest(structure, self._judged)) > self._u_max * (1 + 1e-5):
                structure.revert()
                self._shorten(
                    (self._u_max - self._reached) / (reached - self._reached) * min(1, (target - start) / rise)
                )
            else:
                self._keep(reached)
                if lands:
                    return "target"
                self._share, is_easy = min(1.0, self._share * (1 + is_easy)), True
                continue
            is_easy = False
        return "displacement"

    def beyond(self) -> Iterator[None]:
        """After a peak, take some steps more, as far as they go. Yields in each state."""
        structure, control, peak = self._structure, self._beyond, self._structure.factor
        for _ in range(40):
            is_far = readings.furthest(structure, self._judged) > self._u_max
            if control is None or structure.factor < 0.95 * peak or is_far:
                return
            if self._newton.solve(control):
                length = min(4 * control.length, self._way / 10, self._u_max / _STEPS_TO_THE_LIMIT * self._spread())
                control = ByMovement(along(structure.step, self._weights), length, structure.u.copy())
                structure.commit()
                yield
            else:
                control = replace(control, length=control.length / 4) if control.length > 1e-4 * self._way else None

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
        reach = min(self._reached + _PLAY * self._u_max, self._u_max)
        for _ in range(_STEPS_THROUGH_THE_PLAY):
            before = structure.u.copy()
            if not self._newton.solve(control) or readings.furthest(structure, self._judged) > reach:
                break
            if structure.factor > peak and not structure.instabilities():
                if structure.factor > target and not self._newton.solve(ByLoad(target)):
                    break
                self._keep(readings.furthest(structure, self._judged))
                return True
            length = min(2 * control.length, self._u_max / _STEPS_TO_THE_LIMIT)
            control = ByMovement(along(structure.u - before, self._weights), length, structure.u.copy())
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
        return size(step, self._weights) / float(np.abs(step * np.sqrt(self._weights)).max())

    def _next(self) -> tuple[float, ByMovement]:
        """The rise in the load factor along the tangent, and the step that goes so far."""
        structure = self._structure
        tangent = directions(structure)[1]
        strain = max(_STRAIN_A_STEP, _GROWTH_A_STEP * float(readings.strains(structure).max()))
        movement = float(np.abs(tangent * self._step_weights).max())
        if not movement > 0:
            raise CalculationFailed("The loads that are scaled do not move the frame.")
        rise = self._share / max(structure.propose(tangent, 1) / strain, movement / (self._u_max / _STEPS_TO_THE_LIMIT))
        return rise, ByMovement(along(tangent, self._weights), rise * size(tangent, self._weights), structure.u.copy())

    def _keep(self, reached: float) -> None:
        self._way, self._reached = self._way + size(self._structure.step, self._weights), reached
        self._structure.commit()
        self._on_step()
        self._steps += 1
        if self._steps > MOST_STEPS:
            raise lost(self._structure, f"{MOST_STEPS} steps ended at a load factor of {self._structure.factor:.5g}")

    def _shorten(self, by: float) -> None:
        self._share *= by
        if self._share < _LEAST_SHARE:
            raise lost(self._structure, f"Convergence was lost at a load factor of {self._structure.factor:.5g}")


def arc_weights(structure: Structure) -> Array:
    """Translations count in full, and a rotation as what it moves a point at the edge of the deepest section."""
    weights, depth = np.zeros(len(structure.u)), max(max(own.section.reach) for own in structure.sections)
    weights[structure.numbers] = [1 if freedom < 3 else depth**2 for freedom in structure.model.freedoms]
    return weights


def size(movement: Array, weights: Array) -> float:
    return math.sqrt(movement @ (weights * movement))


def along(movement: Array, weights: Array) -> Array:
    return weights * movement / size(movement, weights)


def lost(structure: Structure, what: str) -> CalculationFailed:
    return CalculationFailed(
        f"{what} and a displacement of {1e3 * readings.furthest(structure):.4g} mm, with member "
        f"{readings.most_strained(structure)!r} the most strained. This is the solver's limit, not a capacity."
    )


def carry(newton: Newton, loads: Loads, u_max: float, braces: Braces | None = None) -> End:
    """Put loads on, to a factor of 1 if the frame takes them."""
    structure = newton.structure
    structure.scale(loads)
    if not structure.right_sides()[1, : structure.count].any():
        if not newton.solve(ByLoad(1)):
            raise lost(structure, "Convergence was lost under the residual stresses")
        structure.commit()
        return "target"
    return Path(newton, u_max, braces=braces).rise(1)


def loaded(structure: Structure, watch: Callable[[], None]) -> Newton:
    """With all of the model's loads on it and held. Tension-only members that are then slack are tightened."""
    model, newton = structure.model, Newton(structure, watch)
    if (end := carry(newton, model.constant + model.variable, model.size / 5)) != "target":
        how = "is at its limit" if end == "peak" else "has moved a fifth of its size"
        raise CalculationFailed(
            f"The frame cannot carry its own loads: it {how} at {structure.factor:.4g} times them, with member "
            f"{readings.most_strained(structure)!r} the most strained. frames/static shows how it gives way."
        )
    for ties in structure.ties:
        ties.tighten()
    return newton
