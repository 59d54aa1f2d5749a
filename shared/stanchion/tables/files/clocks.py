"""The columns that only run forward within one test: times and counters."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import Cell, Row, cell_at, number
from stanchion.tables.columns import vocabulary
from stanchion.tables.columns.headers import Header
from stanchion.tables.columns.units import count_unit

BACK_AT_START = 0.1
"""A time starts again if it falls to within this share of the way that it had run."""

_PART_OF_A_TEST = re.compile(r"cycl|cicl|zykl|cykl|step|schritt|stufe|segment|stage|phase|delta|^dt$|period", re.I)

_FEWEST_ROWS = 3
MOST_RESTARTS = 200
"""A time that starts again more often than this, with no header, is that of a cycle."""


def is_clock(header: Header) -> bool:
    """Tells whether the column is a time or a counter."""
    if header.unit:
        return header.unit.kind == "time"
    if count_unit(header.written) or vocabulary.mentions(header.words, (*vocabulary.CYCLES, "segment")):
        return True
    return not header.written and vocabulary.mentions(header.words, vocabulary.TIME)


def is_test_time(header: Header) -> bool:
    """Tells whether the column is the time of the whole test, and not that of a cycle or a step."""
    return bool(header.unit and header.unit.kind == "time" and not _PART_OF_A_TEST.search(header.name))


def trend(columns: Sequence[int], before: Row, after: Row) -> int:
    """Gives 1 if any of these clocks runs on between two rows, -1 if one falls and none runs on, and otherwise 0."""
    signs = {_sign_of_step(cell_at(before, index), cell_at(after, index)) for index in columns}
    if 1 in signs:
        return 1
    return -1 if -1 in signs else 0


def rough_number(cell: Cell) -> float | None:
    """Reads a number quickly, with either decimal mark and no thousands mark. Gives None for anything else."""
    if not isinstance(cell, str):
        return cell
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None


def _sign_of_step(before: Cell, after: Cell) -> int:
    """Gives 0 if the sign depends on the decimal mark."""
    signs = set()
    for mark in ".,":
        with suppress(ValueError):
            change = number(after, mark) - number(before, mark)
            signs.add((change > 0) - (change < 0))
    return signs.pop() if len(signs) == 1 else 0


def runs_of(time: Array, other_clocks: Iterable[Array]) -> list[range]:
    """Divides the rows at each place where the time starts again while no other clock runs on.

    A single wrong time divides nothing, and neither does a time that starts again as often as that of a cycle.
    """
    falls = np.flatnonzero(time[1:] < time[:-1]) + 1
    if len(falls):
        for clock in other_clocks:
            falls = falls[~(clock[falls] > clock[falls - 1])]
    starts = [0]
    for row in falls.tolist():
        if row - starts[-1] < _FEWEST_ROWS or len(time) - row < _FEWEST_ROWS:
            continue
        first = time[starts[-1]]
        reached = min(time[row - 2], time[row - 1])
        if time[row] <= first + BACK_AT_START * (reached - first) and time[row + 1] < reached:
            starts.append(row)
        if len(starts) > MOST_RESTARTS + 1:
            return [range(len(time))]
    return [range(start, stop) for start, stop in pairwise([*starts, len(time)])]
