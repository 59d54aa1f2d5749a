"""A table as CSV or xlsx, written a row at a time. Text stays text: no cell becomes a formula or a link."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from tempfile import TemporaryDirectory
from typing import IO, Any

Cell = str | float | bool | None

MEDIA_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}

_STARTS_A_FORMULA = tuple("=+-@\t\r\n＝＋－＠")
_LONGEST_TEXT = 32_000  # a spreadsheet's cell holds no more
_ROWS_AT_ONCE = 500
_FILLS = {"pass": "#D9EFD9", "fail": "#F7CFCB"} | dict.fromkeys(
    ("out_of_scope", "incomplete", "error", "not_run"), "#FCE9B8"
)


@dataclass(frozen=True)
class Table:
    """A worksheet. Its `rows` may be read only once."""

    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    frozen_columns: int = 0


def csv_blocks(tables: Sequence[Table]) -> Iterator[bytes]:
    """The tables as UTF-8 with a byte-order mark. Text that would start a formula gets an apostrophe.

    If there are several tables, each stands under its name, after an empty line.
    """
    yield "\ufeff".encode()
    for place, table in enumerate(tables):
        opening: list[Sequence[Cell]] = [[], [table.name]]
        rows = chain(opening[not place :] if tables[1:] else (), [table.headers], table.rows)
        while some := list(islice(rows, _ROWS_AT_ONCE)):
            block = io.StringIO()
            csv.writer(block).writerows([_inert(cell) if type(cell) is str else cell for cell in row] for row in some)
            yield block.getvalue().encode()


def write_xlsx(tables: Sequence[Table], file: IO[bytes]) -> None:
    """Writes a worksheet for each table. Numbers are stored in full, and only their display is rounded."""
    import xlsxwriter

    with (
        TemporaryDirectory() as scratch,
        xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch}) as book,
    ):
        taken = {"history"}  # Excel keeps this name for itself
        for place, table in enumerate(tables):
            name = re.sub(r"[\[\]:*?/\\']", "_", table.name)[:27]
            name += f" {place}" * (name.lower() in taken)
            taken.add(name.lower())
            _write_sheet(book, book.add_worksheet(name), table)


def _write_sheet(book: Any, sheet: Any, table: Table) -> None:
    rows = iter(table.rows)
    first = list(islice(rows, _ROWS_AT_ONCE))
    fills = {word: book.add_format({"bg_color": colour, "indent": 1}) for word, colour in _FILLS.items()}
    verdict_at = table.headers.index("verdict") if "verdict" in table.headers else None
    for place, header in enumerate(table.headers):
        cells = [row[place] for row in first]
        texts = [len(cell) for cell in cells if isinstance(cell, str)]
        # A header stands over its cells, and clear of its filter's button.
        is_numeric = sum(type(cell) in (int, float) for cell in cells) > len(texts)
        side = {"align": "right", "indent": 2} if is_numeric else {"align": "left", "indent": 1}
        shown = book.add_format({"num_format": _number_format(header, cells), **side})
        sheet.set_column(place, place, max(len(header) + 5, min(max(texts, default=0), 60) + 3, 14), shown)
        sheet.write_string(0, place, header, book.add_format({"bold": True, "bottom": 1, **side}))
    number = 0
    for number, row in enumerate(chain(first, rows), 1):
        for place, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(number, place, _plain(cell), fills.get(cell) if place == verdict_at else None)
            elif isinstance(cell, bool):
                sheet.write_boolean(number, place, cell)
            elif cell is not None:
                sheet.write_number(number, place, cell)
    sheet.freeze_panes(1, table.frozen_columns)
    sheet.autofilter(0, 0, number, len(table.headers) - 1)


def _inert(text: str) -> str:
    is_live = text.startswith(_STARTS_A_FORMULA) or text.lstrip().startswith(_STARTS_A_FORMULA)
    return "'" * is_live + text[:_LONGEST_TEXT]


def _plain(text: str) -> str:
    """XlsxWriter takes text between <r> and </r> for its own markup, and writes it unescaped."""
    text = text[:_LONGEST_TEXT]
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text


def _number_format(header: str, cells: Sequence[Cell]) -> str:
    """Shows four digits of the column's smallest number. Short numbers and mixed quantities are shown as they are."""
    numbers = [abs(cell) for cell in cells if isinstance(cell, float) and cell]
    if header == "utilisation":
        return '[<=1.000000001]0.000;[<1.001]"1.001";0.000'  # one that fails never shows as 1.000
    if header == "value" or all(round(number, 3) == number for number in numbers):
        return "General"
    least = min(numbers)
    if least < 1e-3 or max(numbers) >= 1e9:
        return "0.000E+00"
    return ("0." + "0" * sum(least < 10.0**power for power in range(-2, 4))).rstrip(".")
