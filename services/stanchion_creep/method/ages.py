"""The ages that the figures draw and the checks examine. The rows are too few, and miss the jump at each load."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stanchion.results import Array, cells
from stanchion_creep.request.inputs import Beam, Study

_A_DECADE = 8
_DIGITS = 5
_SOONEST_DAYS = 0.1
"""An age sooner than this after an action's start would refine the solver's grid, and so move the rows."""

_KNEE = np.array([1.004, 1.015, 1.04, 1.09, 1.17])
"""Creep and drying are steepest as they start: these multiples of that age follow them."""

_MOST_KNEES = 12
_NEAR = 1.02

_CHECKED_BETWEEN_ROWS = 100
_CHECKED_A_DECADE = 22


def beam_ages(beam: Beam) -> Array:
    """Up to the last row, with each load's age and the instant before it."""
    study, loads = beam.study, [step.age for step in beam.steps]
    starts = [*loads, beam.t_c, study.concrete.t_s] if beam.shrinkage else loads
    first, loads = min(beam.t_c, study.ages[0]), [age for age in loads if age <= study.ages[-1]]
    return np.union1d(_spread(first, study.ages, starts), [*loads, *np.nextafter(loads, 0)])


def checked_ages(beam: Beam) -> Array:
    """The further ages that the checks look at, because a value can peak between the rows or after them."""
    if not beam.has_checks:
        return np.empty(0)
    last_row = beam.study.ages[-1]
    between = np.geomspace(1, last_row, _CHECKED_BETWEEN_ROWS)[:-1]
    if beam.final_age == last_row:
        return between
    later_loads = [step.age for step in beam.steps if step.age > last_row]
    later = _geometric(last_row, beam.final_age, _CHECKED_A_DECADE)[1:-1]
    return np.concatenate([between, later, later_loads, np.nextafter(later_loads, 0), [beam.final_age]])


def material_ages(study: Study) -> Array:
    """Shrinkage is drawn against the age, and creep against the time under load: both need their points."""
    t_0, last = study.t_1, study.ages[-1]
    under_load = _geometric(_SOONEST_DAYS, max(min(t_0, last - t_0), _SOONEST_DAYS), _A_DECADE // 2)
    loaded = np.maximum(t_0 + under_load, np.nextafter(t_0 + _SOONEST_DAYS, math.inf))
    return np.union1d(_spread(1, study.ages, [t_0, study.concrete.t_s]), loaded[loaded < last])


def among(asked: Array, more: Array) -> tuple[Array, Any]:
    """The asked ages with more ages added in order, and an index that picks the asked ones out again."""
    more = np.unique(more[asked.take(np.searchsorted(asked, more), mode="clip") != more])
    places = np.searchsorted(asked, more)
    ages = np.insert(asked, places, more)
    if not places.any():
        return ages, slice(len(more), None)
    return ages, np.insert(np.ones(len(asked), bool), places, False)


def stored(ages: Array, columns: Mapping[str, Array]) -> dict[str, Any]:
    """Rounded, since every result carries them. The instant before a load then has the load's own age."""
    block = np.array(list(columns.values()))
    scale = 10 ** (_DIGITS - np.ceil(np.log10(np.fmax.reduce(np.abs(block), axis=1, keepdims=True, initial=1e-15))))
    return {"age_days": ages.round(9)} | dict(zip(columns, map(cells, np.rint(block * scale) / scale), strict=True))


def _spread(first: float, asked: Array, starts: Sequence[float]) -> Array:
    """A row that is near enough stands in for an age, so that close rows need none put between them."""
    begun, last = np.unique(starts), asked[-1]
    knees = np.outer(begun, _KNEE).ravel() if len(begun) <= _MOST_KNEES else ()
    ages = np.append(_geometric(first, last, _A_DECADE), knees).round(2)
    since = ages - np.append(-math.inf, begun)[np.searchsorted(begun, ages)]
    ages = ages[(since > _SOONEST_DAYS) & (ages < last)]
    rows = asked[np.searchsorted(asked, ages)]
    ages = np.concatenate([np.where(rows < _NEAR * ages, rows, ages), begun, [first, last]])
    return np.compress((first <= ages) & (ages <= last), ages)


def _geometric(first: float, last: float, a_decade: int) -> Array:
    return np.exp(np.linspace(math.log(first), math.log(last), 2 + int(a_decade * math.log10(last / first))))
