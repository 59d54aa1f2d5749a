"""A grading as a request gives it, and the reasons to refuse it."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array
from stanchion.schema import Number
from stanchion.tables import Spreadsheet, TypedTable
from stanchion_track.formation.request.inputs import Grading, may_be_fractions


class _Share(Number):
    """A spreadsheet's running total may end a rounding error past 0 or 100."""

    def read(self, value: Any) -> float:
        return super().read(round(value, 9) + 0.0 if isinstance(value, float) else value)


def grading_field() -> Spreadsheet:
    """The request's field for a grading."""
    return Spreadsheet(
        "The grading curve, with the sieves in any order. A sieve with no reading is left out.",
        {
            "size_mm": Number("Size of the sieve.", 1e-5, 2000),
            "passing_percent": _Share("Share of the mass that passes the sieve.", 0, 100),
        },
        aliases={
            "size_mm": (
                *("sieve", "sieve size", "sieve opening", "opening", "aperture", "mesh size", "d", "diameter"),
                *("grain size", "particle size", "Sieb", "Siebweite", "Maschenweite", "Korngröße", "sito"),
            ),
            "passing_percent": (
                *("passed", "finer", "cumulative passing", "cum. passing", "total passing"),
                *("Durchgang", "Siebdurchgang", "prolaz"),
            ),
        },
        gaps={
            "size_mm": ("pan", "tray", "total", "sum", "Schale", "Summe", "dno"),
            "passing_percent": ("n/a", "na", "not measured", "not tested"),
        },
        most_rows=1000,
        default=None,
    )


def grading_faults(table: TypedTable) -> list[str]:
    """Up to five reasons why the table is not a grading curve."""
    size, passing, rows = _sieves(table)
    faults = [
        f"{table.place(int(row))} has a share but no size." for row in np.flatnonzero(np.isnan(size) & (passing > 0))
    ]
    if not len(rows):
        return [*faults, "No sieve has a reading."]
    if table.reading() and may_be_fractions(passing[rows]):
        faults.append(
            "No share is above 1 %, so the shares look like fractions. A workbook stores its per cent format so. "
            'Give the shares from 0 to 100, or give the column the unit "fraction" in its header or in the map.'
        )
    for finer, coarser in pairwise(rows):
        sides = [f"{passing[row]:g} % at {size[row]:g} mm ({table.place(row).lower()})" for row in (coarser, finer)]
        if size[finer] == size[coarser] and passing[finer] != passing[coarser]:
            faults.append(f"One sieve has two readings: {' and '.join(sides)}.")
        elif passing[coarser] < passing[finer]:
            faults.append(f"The curve falls: {' is less than '.join(sides)}. Give what passes, not what is retained.")
    return faults[:5]


def grading_from(table: TypedTable) -> Grading:
    """The curve of a table that has no faults."""
    size, passing, rows = _sieves(table)
    sizes, first = np.unique(size[rows], return_index=True)
    return Grading(sizes, passing[rows][first], int(np.count_nonzero(np.isnan(passing) & ~np.isnan(size))))


def _sieves(table: TypedTable) -> tuple[Array, Array, NDArray[np.intp]]:
    """The two columns, and the rows that have both, by rising size."""
    columns = table.whole()
    size = columns["size_mm"]
    passing = columns["passing_percent"]
    rows = np.argsort(size, kind="stable")
    return size, passing, rows[~np.isnan(size + passing)[rows]]
