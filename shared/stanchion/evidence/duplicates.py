"""Records that stand for separate measurements but hold the same readings."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from stanchion.evidence.findings import Finding
from stanchion.evidence.scatter import is_noisy
from stanchion.results import Array
from stanchion.tables import Columns, Table

_TITLE = "Readings that are used twice"
_CLOCK = "time_s"
_HEAD_ROWS = 1000
_ANCHOR_ROWS = 32
_LEAST_OVERLAP = 0.5


def used_twice(tables: Mapping[str, Table], earlier: Mapping[str, Table] | None = None) -> list[Finding]:
    """Compares each table with those before it, or else with the `earlier` ones. The keys name the records.

    Two tables repeat each other if the columns that they share, apart from the time, hold the same readings.
    Noisy readings also repeat each other if they were only trimmed or given another zero.
    """
    every = {**(earlier or {}), **tables}
    if len(every) < 2:
        return []
    heads = {name: next(table.chunks()) for name, table in every.items()}
    names = list(tables)
    found = []
    for index, name in enumerate(names):
        for other in names[:index] if earlier is None else earlier:
            is_same = _start_alike(heads[name], heads[other]) and _are_equal(every[name].whole(), every[other].whole())
            if is_same or _share_their_noise(heads[name], heads[other]):
                rows = sum(len(next(iter(chunk.values()))) for chunk in every[name].chunks())
                observation = f"The readings are the same as those of {other.replace('_', ' ')}."
                remedy = "Give each measurement's own record."
                found.append(Finding("used_twice", _TITLE, name, "", [(0, rows - 1)], observation, remedy))
                break
    return found


def _start_alike(one: Columns, other: Columns) -> bool:
    """Tells most records apart without joining their chunks."""
    rows = min(_HEAD_ROWS, *(len(values) for values in (*one.values(), *other.values())))
    return _are_equal(*({name: values[:rows] for name, values in head.items()} for head in (one, other)))


def _share_their_noise(one: Columns, other: Columns) -> bool:
    """Whether the steps from row to row agree in every column, over at least half of the shorter record."""
    names = sorted((one.keys() & other.keys()) - {_CLOCK})
    noisy = next((name for name in names if is_noisy(one[name]) and is_noisy(other[name])), None)
    if noisy is None:
        return False
    if len(one[noisy]) > len(other[noisy]):
        return _share_their_noise(other, one)
    shift = _shift(np.diff(one[noisy]), np.diff(other[noisy]))
    if shift is None:
        return False
    start = max(0, -shift)
    end = min(len(one[noisy]), len(other[noisy]) - shift)
    return end - start >= _LEAST_OVERLAP * len(one[noisy]) and all(
        _agree(np.diff(one[name][start:end]), np.diff(other[name][start + shift : end + shift])).all() for name in names
    )


def _shift(short: Array, long: Array) -> int | None:
    """How many rows later the middle of the short series comes in the long one, if it comes at all."""
    middle = (len(short) - _ANCHOR_ROWS) // 2
    places = np.arange(len(long) - _ANCHOR_ROWS + 1)
    for step in range(_ANCHOR_ROWS):
        places = places[_agree(long[places + step], short[middle + step : middle + step + 1])]
    return int(places[0]) - middle if len(places) else None


def _agree(one: Array, other: Array) -> NDArray[np.bool_]:
    return np.isclose(one, other, rtol=1e-9, atol=1e-9)


def _are_equal(one: Columns, other: Columns) -> bool:
    own = one.keys() - {_CLOCK}
    theirs = other.keys() - {_CLOCK}
    if not (own <= theirs or theirs <= own):
        return False
    return all(np.array_equal(one[name], other[name], equal_nan=True) for name in own & theirs)
