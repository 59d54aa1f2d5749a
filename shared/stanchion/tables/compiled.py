"""Arrow's CSV parser, for the plain stretches of long logs. What it does not take is read cell by cell instead."""

from collections.abc import Mapping

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import LARGEST


def parse(lines: str, separator: str, decimals: Mapping[int, str | None], most_cells: int) -> dict[int, Array] | None:
    """The columns that `decimals` gives the marks of, by index; None unless every line is plainly a row of numbers."""
    import pyarrow as arrow
    from pyarrow import csv

    first = lines[: lines.find("\n")].split(separator)
    marks = set(decimals.values()) - {None}
    if len(marks) > 1 or separator in (*marks, " ") or len(first) <= max(decimals):
        return None
    # A column with no known mark has held whole numbers so far, and one past the names nothing.
    types = {str(index): arrow.float64() if mark else arrow.int64() for index, mark in decimals.items()}
    types |= {str(index): arrow.null() for index in range(most_cells, len(first))}
    try:
        table = csv.read_csv(
            arrow.py_buffer(lines.encode()),
            csv.ReadOptions(column_names=list(map(str, range(len(first)))), use_threads=False, block_size=2**24),
            csv.ParseOptions(delimiter=separator),
            csv.ConvertOptions(
                column_types=types,
                include_columns=list(types),
                null_values=[""],
                decimal_point=marks.pop() if marks else ".",
            ),
        )
    except arrow.ArrowInvalid:
        return None
    columns = {}
    for index, mark in decimals.items():
        column = table.column(str(index))
        if column.null_count or not len(column):
            return None
        # By its buffers, since Arrow's own conversion imports pandas wherever that is installed.
        parts = [np.frombuffer(part.buffers()[1], float if mark else np.int64, len(part)) for part in column.chunks]
        columns[index] = values = np.concatenate(parts, dtype=float)
        if not -LARGEST <= values.min() <= values.max() <= LARGEST:
            return None
    return columns
