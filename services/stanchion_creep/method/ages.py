"""The ages in days that the figures draw and the checks examine.

The table's rows are too few for that, and they miss the jump at each load.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array
from stanchion_creep.request.inputs import Beam, Study

Rows = slice | NDArray[np.bool_]
"""Picks the table's rows from the solved ages."""

_DRAWN_A_DECADE = 8
_CHECKED_A_DECADE = 22
_CHECKED_BETWEEN_ROWS = 100

_SOONEST_DAYS = 0.1
"""An age sooner than this after an action's start would refine the solver's grid, and so change the rows."""

_AFTER_A_START = np.array([1.004, 1.015, 1.04, 1.09, 1.17])
"""Creep and drying are steepest as they start. These multiples of that age follow them."""

_MOST_STARTS = 12
_NEAR_ROW = 1.02


@dataclass(frozen=True)
class BeamAges:
    """`solved` are all the ages that are solved for, and `last_row` is the index of the last row among them.

    `instants` are those that do not depend on the rows: the `drawn` ones, and more for the checks.
    """

    solved: Array
    rows: Rows
    last_row: int
    drawn: Array
    instants: Array

    @classmethod
    def of(cls, beam: Beam) -> "BeamAges":
        """The ages for one beam."""
        drawn = drawn_for_beam(beam)
        instants = np.append(drawn, _checked(beam))
        solved, rows = merged(beam.study.ages, instants)
        return cls(solved, rows, int(np.searchsorted(solved, beam.study.last_age)), drawn, instants)


def drawn_for_beam(beam: Beam) -> Array:
    """The ages up to the last row, with each load's age and the instant before it."""
    study = beam.study
    starts = [step.age for step in beam.steps]
    if beam.shrinkage:
        starts += [beam.t_c, study.concrete.t_s]
    loads = beam.load_ages(study.last_age)
    return np.union1d(_spread(min(beam.t_c, study.ages[0]), study.ages, starts), [*loads, *np.nextafter(loads, 0)])


def drawn_for_material(study: Study) -> Array:
    """The ages for shrinkage, which is drawn against the age, and for creep, against the time under load."""
    t_0 = study.t_1
    longest = max(min(t_0, study.last_age - t_0), _SOONEST_DAYS)
    under_load = _geometric(_SOONEST_DAYS, longest, _DRAWN_A_DECADE // 2)
    loaded = np.maximum(t_0 + under_load, np.nextafter(t_0 + _SOONEST_DAYS, math.inf))
    return np.union1d(_spread(1, study.ages, [t_0, study.concrete.t_s]), loaded[loaded < study.last_age])


def merged(asked: Array, more: Array) -> tuple[Array, Rows]:
    """The asked ages with more ages added in order, and an index that picks the asked ones out again."""
    is_new = asked.take(np.searchsorted(asked, more), mode="clip") != more
    more = np.unique(more[is_new])
    places = np.searchsorted(asked, more)
    ages = np.insert(asked, places, more)
    if not places.any():
        return ages, slice(len(more), None)
    return ages, np.insert(np.ones(len(asked), bool), places, False)


def _checked(beam: Beam) -> Array:
    """The further ages that the checks look at, because a value can peak between the rows or after them."""
    if not beam.has_checks:
        return np.empty(0)
    last_age = beam.study.last_age
    between = np.geomspace(1, last_age, _CHECKED_BETWEEN_ROWS)[:-1]
    if beam.final_age == last_age:
        return between
    later_loads = [step.age for step in beam.steps if step.age > last_age]
    later = _geometric(last_age, beam.final_age, _CHECKED_A_DECADE)[1:-1]
    return np.concatenate([between, later, later_loads, np.nextafter(later_loads, 0), [beam.final_age]])


def _spread(first: float, asked: Array, starts: Sequence[float]) -> Array:
    """Ages from `first` to the last row. A row that is near enough replaces an age, so close rows need no more."""
    last = asked[-1]
    begun = np.unique(starts)
    after_starts = np.outer(begun, _AFTER_A_START).ravel() if len(begun) <= _MOST_STARTS else ()
    ages = np.append(_geometric(first, last, _DRAWN_A_DECADE), after_starts).round(2)
    latest_start = np.append(-math.inf, begun)[np.searchsorted(begun, ages)]
    ages = ages[(ages - latest_start > _SOONEST_DAYS) & (ages < last)]
    next_row = asked[np.searchsorted(asked, ages)]
    ages = np.concatenate([np.where(next_row < _NEAR_ROW * ages, next_row, ages), begun, [first, last]])
    return np.compress((first <= ages) & (ages <= last), ages)


def _geometric(first: float, last: float, a_decade: int) -> Array:
    return np.exp(np.linspace(math.log(first), math.log(last), 2 + int(a_decade * math.log10(last / first))))
