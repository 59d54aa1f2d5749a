"""The rows of a typed table that are no data: totals, means and subheadings.

A row that clearly is one of these is left out. A row that may be one is kept. The result warns of both.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from stanchion.tables.cells import Cell, Row, has_number, title
from stanchion.tables.columns.vocabulary import fold
from stanchion.tables.errors import shortened
from stanchion.tables.typed.cell_values import BLANKS, FLAGS, NO_VALUE

_SUMS = (
    r"(?:grand |sub-?)?totals?|sum|summe|gesamt|ukupno|suma|totale|razem|итого|всего|合计|总计|小计|合計|小計|합계|소계"
)
_MEANS = "mean(?: value)?|average|avg|mittel(?:wert)?|prosek|moyenne|promedio|średnia|平均值?"
_WORDS = rf"{_SUMS}|{_MEANS}|st(?:d|andard)?\.? ?dev(?:iation)?"
_SUM = re.compile(rf"(?:{_SUMS})[.:]?|[Σ∑]", re.IGNORECASE)
_SUMMARY = re.compile(rf"(?:{_WORDS})[.:]?|[Σ∑]", re.IGNORECASE)
_LIKE_A_SUMMARY = re.compile(rf"(?:{_WORDS}|somm[ae]|median|min(?:imum)?|max(?:imum)?)\b|.*total:?$", re.IGNORECASE)
"""Max may be a load level, and Mean Creek or Somme a place."""

_WORD = re.compile(r"[^\W\d_]{3}")
_LETTER = re.compile(r"[^\W\d_]|[✓✔]")
_ROWS_NAMED = 10
_LEAST_NUMBERS = 3
"""With fewer in it, a row is too easily the mean of the others by chance."""


def first_text(cells: Sequence[Cell]) -> str:
    """Gives a row's first filled cell if that is text, and otherwise an empty text."""
    for cell in cells:
        if cell not in BLANKS:
            return cell if isinstance(cell, str) else ""
    return ""


def is_summary_word(words: str) -> bool:
    """Tells whether a cell says nothing but Total, Mean or the like."""
    return bool(_SUMMARY.fullmatch(words))


def is_sum_word(words: str) -> bool:
    """Tells whether a cell says nothing but Total, Sum or the like, as against Mean."""
    return bool(_SUM.fullmatch(words))


def is_like_summary_word(words: str) -> bool:
    """Tells whether a cell at least resembles a summary's, as Max and Total north do."""
    return bool(_LIKE_A_SUMMARY.match(words))


def has_units(rows: Iterable[Row], index: int) -> bool:
    """Tells whether a column has no bare number, so that its header needs no unit. A total may lack its unit."""
    return not any(
        has_number(row.cells[index : index + 1]) and not is_summary_word(first_text(row.cells)) for row in rows
    )


def warnings(left_out: Sequence[int], like_summary: Sequence[int], name_only: Sequence[int]) -> dict[str, str]:
    """Words the warnings about rows that may be no data. `left_out` and the others hold the numbers of rows."""
    texts = {
        "rows_left_out": ("A total, mean or subheading is left out.", left_out),
        "summary_row": ("A row like a total or a mean is read as data. Delete it unless it is data.", like_summary),
        "name_only_row": ("A row with nothing but a name is read as data. Delete it if it is a subheading.", name_only),
    }
    return {name: f"{text} {named(numbers)}" for name, (text, numbers) in texts.items() if numbers}


def is_no_data(cells: Sequence[Cell], marks: Sequence[int], required: Sequence[int]) -> bool:
    """Tells whether a row is a summary or a merged subheading.

    `marks` are the indices of the columns with flags and options, and `required` those of the columns that the table
    needs.
    """
    if is_summary_word(words := first_text(cells)):
        # A summary leaves the marks empty or counts them, so a row with an x or a defect is data whatever its name.
        return not any(cells[at] != words and _LETTER.search(title(cells[at])) for at in marks if at < len(cells))
    is_merged = cells.count(words) > 1 and all(at < len(cells) and cells[at] == words for at in required)
    return (
        is_merged
        and len(required) > 1
        and bool(_WORD.search(words))
        and not (fold(words) in FLAGS or NO_VALUE.fullmatch(words))
    )


def summary_like_rows(columns: Mapping[str, Any], labels: Collection[str], first_texts: Sequence[str]) -> list[int]:
    """Gives the indices of the rows that look like a summary: by their words, or the last one by its numbers."""
    names = first_texts, *(columns[name] for name in labels)
    found = {index for own in names for index, words in enumerate(own) if words and is_like_summary_word(words)}
    numbers = [own for own in columns.values() if own.dtype == float and not np.isnan(own).any()]
    if len(numbers) >= _LEAST_NUMBERS and _ends_in_summary(np.column_stack(numbers)):
        found.add(len(numbers[0]) - 1)
    return sorted(found)


def _ends_in_summary(rows: Any) -> bool:
    """Tells whether the last row is the sum or the mean of the others, as a spreadsheet would round it."""
    above = rows[:-1]
    last = rows[-1]
    if len(above) < 2 or np.allclose(above, last, rtol=0.02):
        return False
    return any(np.allclose(row, last, rtol=0.005) for row in (above.sum(axis=0), above.mean(axis=0)))


def name_only_rows(cells: Mapping[str, Sequence[Any]], labels: Collection[str]) -> list[int]:
    """Gives the indices of the rows with a label and nothing else. A form sends an empty flag as false."""
    names = zip(*(cells[name] for name in labels if name in cells), strict=True)
    found = [index for index, own in enumerate(names) if any(own)]
    for column in (column for name, column in cells.items() if name not in labels):
        found = [index for index in found if column[index] in (None, "") or column[index] is False]
    return found


def named(numbers: Sequence[int]) -> str:
    """Names the first few of some rows, as a sentence."""
    return f"{'Row' if len(numbers) == 1 else 'Rows'} {shortened(numbers, _ROWS_NAMED)}."
