"""The scan for the narrowest base that passes. A wider base can fail where a narrower one passes, so all are tried."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.calculation import Progress
from stanchion.results import SLACK, Array, utilisation
from stanchion.working import unrecorded
from stanchion_walls.method import factors, geometry, given, joints, load_cases
from stanchion_walls.method.combination import Combination
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import Design, Sizing

_AT_ONCE = 256
_AT_ONCE_WITH_WEDGES = 32


class Narrowest(NamedTuple):
    """The narrowest base in m, or None if none passes. `in_scope` says whether the method holds at any width tried."""

    width: float | None
    in_scope: bool


def candidates(request: Sizing) -> Array:
    """The multiples of the step, in m, from the least width that has room for the wall up to the greatest width."""
    first = math.ceil(geometry.least_width(request.design.shape) / request.step - 1e-9)
    last = math.floor(request.max_width / request.step + 1e-9)
    return np.round(np.arange(first, last + 1) * request.step, 9)


def narrowest(request: Sizing, progress: Progress) -> dict[str, Narrowest]:
    """The narrowest base that passes every check but those of slip circles, by approach."""
    design = request.design
    every = candidates(request)
    found = dict.fromkeys(design.approaches, Narrowest(None, not len(every)))
    at_once = _AT_ONCE_WITH_WEDGES if geometry.has_wedges(design.site) else _AT_ONCE
    for start in range(0, len(every), at_once):
        unsized = tuple(approach for approach in found if found[approach].width is None)
        if not unsized:
            break
        widths = every[start : start + at_once]
        scan = _Scan(design._replace(approaches=unsized), widths, progress, start / len(every))
        for approach in unsized:
            names = factors.combinations_of(approach, design)
            passes = np.all([scan.passes[name] for name in names], axis=0)
            in_scope = np.all([scan.in_scope[name] for name in names], axis=0)
            width = float(widths[passes.argmax()]) if passes.any() else None
            found[approach] = Narrowest(width, found[approach].in_scope or bool(in_scope.any()))
    return found


class _Scan:
    """Finds which of some widths pass each combination, and which are in its scope.

    Joints and subsets of the variable loads are tried only at the widths that have passed so far.
    """

    def __init__(self, design: Design, widths: Array, progress: Progress, share_done: float) -> None:
        self._widths = widths
        self._progress = progress
        self._share_done = share_done
        names = factors.combinations(design)
        self.passes = {name: np.ones(len(widths), bool) for name in names}
        self.in_scope = {name: np.ones(len(widths), bool) for name in names}
        self._try_with_joints(design, limits_scope=True)
        for subset in load_cases.load_subsets(design).values():
            self._try_with_joints(subset, limits_scope=False)

    def _try_with_joints(self, design: Design, *, limits_scope: bool) -> None:
        symbols = unrecorded()
        given.state_design(design, symbols)
        for level in (None, *joints.levels(design.shape)):
            names = [name for name, passes in self.passes.items() if passes.any() and (level is None or name != "equ")]
            if not names:
                return
            tried = np.flatnonzero(np.any([self.passes[name] for name in names], axis=0))
            working = symbols.trial(B=self._widths[tried])
            part = design
            if level is not None:
                part = joints.part_above(design, geometry.outline(design.shape, working), level, working)
            B = np.broadcast_to(working["B"], tried.shape)
            is_real = np.broadcast_to(geometry.has_real_back(geometry.outline(part.shape, working), part.site), B.shape)
            for group in (is_real, ~is_real):
                if group.any():
                    wall = Wall(part, working.trial(B=B[group]), stands_on_joint=level is not None)
                    self._try(wall, names, tried[group], limits_scope)

    def _try(self, wall: Wall, names: list[str], indices: NDArray[np.intp], limits_scope: bool) -> None:
        for name in names:
            self._progress(self._share_done)
            with np.errstate(all="ignore"):  # A formula may have no value at a width that fails.
                combination = Combination(name, wall)
            in_scope = np.logical_not(combination.out_of_scope)
            if limits_scope:
                self.in_scope[name][indices] &= in_scope | ~self.passes[name][indices]
            passes = in_scope
            for solved in combination.cases:
                for demand, capacity, _ in solved.checks.values():
                    passes = passes & (utilisation(demand, capacity) <= 1 + SLACK)
            self.passes[name][indices] &= passes
