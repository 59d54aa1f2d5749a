"""Tells a line that leaves out its last, empty cells from one that has lost a cell and so shifted the others."""

from collections import Counter

from stanchion.tables import text
from stanchion.tables.blocks import Block
from stanchion.tables.cells import Row, is_numeric


class Widths:
    """`usual` is the least number of cells, empty ones included, that the table's lines commonly have."""

    def __init__(self, block: Block, separator: str) -> None:
        self._separator = separator
        counts = Counter(map(self._width, block.sample))
        common = [width for width, count in counts.items() if count >= max(3, len(block.sample) / 10)]
        self.usual = min(common or [max(counts, key=lambda width: (counts[width], width))])
        self._last_numeric = max(block.numeric_columns(), default=0)
        self._has_notes = any(block.column(index) for index in range(self._last_numeric + 1, len(block.headers)))
        self._places = text.spans(max(block.sample, key=lambda row: len(row.cells)).text) if separator == " " else []

    def is_shifted(self, row: Row) -> bool:
        """For a row with fewer cells than the table has columns."""
        cells = row.cells
        if self._has_notes and len(cells) > self._last_numeric and is_numeric(cells[self._last_numeric]):
            return False
        if self._separator != " ":
            return self._width(row) < self.usual
        places = zip(text.spans(row.text), self._places, strict=False)
        is_aligned = all(start == first or end == last for (start, end), (first, last) in places)
        return not (is_aligned and (len(cells) >= self.usual or "  " in row.text))

    def _width(self, row: Row) -> int:
        return len(row.cells) if self._separator == " " else len(text.parts(row.text, self._separator))
