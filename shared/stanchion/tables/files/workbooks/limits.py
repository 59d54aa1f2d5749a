"""How much memory the sheets of a workbook may take, whatever its format is."""

from collections.abc import Collection
from typing import NamedTuple

from stanchion.tables.errors import BadFile

MAX_CELLS = 12_000_000
"""The most cells in the rectangle from A1 to a sheet's last row and column."""

MAX_CELLS_IN_ALL = 2 * MAX_CELLS
MAX_ROWS_IN_ALL = 5_000_000
MAX_TEXT = 200 * 2**20
"""Bytes of shared text. A file stores such a text once, and it takes memory in every cell that shows it."""


Merged = tuple[tuple[int, int], tuple[int, int]]
"""The first and the last cell of a merged range, each as its row and column from 0."""


class TooLargeTogether(BadFile):
    """A sheet is within the limits, but not together with those that were read before it."""


class SheetSize(NamedTuple):
    """What a sheet takes once it is read. `cells` and `rows` include the empty ones before the last filled one."""

    cells: int
    rows: int
    text: int


def size_refusal(size: SheetSize, name: str, others: Collection[SheetSize]) -> BadFile | None:
    """Gives the refusal of a sheet that is too large, alone or with the `others` that have been read."""
    if size.cells > MAX_CELLS or size.rows > MAX_ROWS_IN_ALL:
        limit = f"{MAX_CELLS:,} cells" if size.cells > MAX_CELLS else f"{MAX_ROWS_IN_ALL:,} rows"
        return BadFile(
            f"Sheet {name[:80]!r} spans more than {limit}, counted from A1 to its last filled cell. "
            "Clear the cells that lie far from the table, or save the sheet as CSV."
        )
    if size.text > MAX_TEXT:
        return BadFile(
            f"The cells of sheet {name[:80]!r} hold more than {MAX_TEXT // 2**20} MiB of text, because long texts are "
            "repeated in many cells. Clear those cells."
        )
    total = SheetSize(*map(sum, zip(size, *others, strict=True)))
    if total.cells > MAX_CELLS_IN_ALL:
        return TooLargeTogether(f"The workbook's sheets together span more than {MAX_CELLS_IN_ALL:,} cells.")
    if total.rows > MAX_ROWS_IN_ALL:
        return TooLargeTogether(f"The workbook's sheets together span more than {MAX_ROWS_IN_ALL:,} rows.")
    if total.text > MAX_TEXT:
        return TooLargeTogether(f"The workbook's sheets together hold more than {MAX_TEXT // 2**20} MiB of text.")
    return None
