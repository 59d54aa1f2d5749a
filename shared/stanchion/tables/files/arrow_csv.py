"""Arrow's CSV parser, for the plain stretches of long logs. What it does not take is read cell by cell."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import LARGEST

WORTH_USING = 300_000
"""A file with fewer bytes is read sooner than Arrow is imported."""


def parse(
    lines: bytes,
    separator: str,
    decimals: Mapping[int, str | None],
    widths: tuple[int, int],
    sparse: Collection[int] = (),
    stamps: int | None = None,
    label: tuple[int, str] | None = None,
) -> dict[int, Array] | None:
    """Reads the columns whose marks `decimals` gives, by index. Gives None unless every line is a row of numbers.

    The `lines` are in UTF-8. `widths` are the fewest cells that a line may have, and the most that may be filled.
    An empty cell of a `sparse` column is NaN. `stamps` is a column of dates or times, which is only checked. `label`
    is a column, and the only text that it may hold.
    """
    import pyarrow as arrow
    from pyarrow import csv

    width = lines.count(separator.encode(), 0, lines.find(b"\n")) + 1
    marks = set(decimals.values()) - {None}
    if len(marks) > 1 or separator in (*marks, " ") or width < widths[0]:
        return None
    if any(index >= width and index not in sparse for index in decimals) or (stamps or 0) >= width:
        return None
    if label and (label[0] >= width or label[0] in decimals):
        return None
    # A column with no known mark has held whole numbers so far, and one past the names nothing.
    types = {} if stamps is None else {str(stamps): arrow.binary()}
    types |= {str(index): arrow.float64() if mark else arrow.int64() for index, mark in decimals.items()}
    types |= {str(label[0]): arrow.string()} if label else {}
    types |= {str(index): arrow.null() for index in range(widths[1], width)}
    try:
        table = csv.read_csv(
            arrow.py_buffer(lines),
            csv.ReadOptions(column_names=list(map(str, range(width))), use_threads=False, block_size=2**24),
            csv.ParseOptions(delimiter=separator),
            csv.ConvertOptions(
                column_types=types,
                include_columns=list(types),
                include_missing_columns=True,
                null_values=[""],
                decimal_point=marks.pop() if marks else ".",
            ),
        )
    except arrow.ArrowInvalid:
        return None
    if not table.num_rows or (b'"' in lines and not _has_rows(lines, table.num_rows)):
        return None
    if stamps is not None and stamps not in decimals and not all(map(_are_stamps, table.column(str(stamps)).chunks)):
        return None
    if label and any(text.strip() not in ("", label[1]) for text in table.column(str(label[0])).unique().to_pylist()):
        return None
    columns = {}
    for index, mark in decimals.items():
        column = table.column(str(index))
        if column.null_count and index not in sparse:
            return None
        columns[index] = values = np.concatenate([_values(part, mark) for part in column.chunks], dtype=float)
        filled = values[~np.isnan(values)] if column.null_count else values
        if len(filled) + column.null_count < len(values):
            return None
        if len(filled) and not -LARGEST <= filled.min() <= filled.max() <= LARGEST:
            return None
    return columns


def _has_rows(lines: bytes, count: int) -> bool:
    """A quote that is never closed makes one cell of all the lines after it."""
    return count == lines.count(b"\n") + (not lines.endswith(b"\n")) or count == sum(map(bool, lines.splitlines()))


def _values(part: Any, mark: str | None) -> Array:
    """Reads an array from its buffers, since Arrow's own conversion imports pandas wherever that is installed."""
    if part.null_count == len(part):
        return np.full(len(part), np.nan)
    valid, data = part.buffers()
    values = np.frombuffer(data, float if mark else np.int64, len(part))
    if not part.null_count:
        return values
    return np.where(np.unpackbits(np.frombuffer(valid, np.uint8), count=len(part), bitorder="little"), values, np.nan)


def _are_stamps(part: Any) -> bool:
    """Tells whether every cell starts with a digit, or is padded and ends with one. A label such as Mean does not."""
    _, offsets, data = part.buffers()
    edges = np.frombuffer(offsets, np.int32, len(part) + 1)
    if not np.diff(edges).all():
        return False
    letters = np.frombuffer(data, np.uint8)
    firsts = letters[edges[:-1]]
    telling = np.where(firsts == ord(" "), letters[edges[1:] - 1], firsts)
    return bool(((telling >= ord("0")) & (telling <= ord("9"))).all())
