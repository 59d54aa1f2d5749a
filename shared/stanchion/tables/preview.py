"""How a file is read, before any calculation says which columns it wants."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from stanchion.tables.cells import BadFile, Cell, number
from stanchion.tables.sheet import Options, Sheet, sheets

_FIRST_ROWS = 10
_MOST_COUNTED = 2_000_000


def preview(path: Path, options: Options) -> dict[str, Any]:
    """What cannot be read is said in `problem`, beside whatever was found before it."""
    found: dict[str, Any] = dict.fromkeys(
        ("format", "encoding", "separator", "decimal", "sheet", "rows", "first_row", "problem")
    )
    found |= {"rows_estimated": False, "sheets": [], "columns": [], "first_rows": [], "notes": []}
    try:
        every = sheets(path, options)
        sheet = max(every, key=lambda sheet: sheet.expected_rows)
        block, numeric = sheet.block, sheet.block.numeric_columns()
        marks = {sheet.decimal(index) for index in numeric} - {None}
        found |= sheet.facts() | {
            "decimal": marks.pop() if len(marks) == 1 else None,
            "sheets": [name for item in every if (name := item.facts()["sheet"])],
            "rows": round(sheet.expected_rows),
            "rows_estimated": not sheet.is_whole,
            "first_row": block.first_row,
            "columns": [
                {
                    "number": index + 1,
                    "header": item.title,
                    "name": item.name,
                    "unit": item.written or None,
                    "numeric": index in numeric,
                }
                for index, item in enumerate(block.headers)
            ],
            "first_rows": [
                [_cell(sheet, index, cell) for index, cell in enumerate(row.cells)]
                for row in block.sample[:_FIRST_ROWS]
            ],
        }
        if sheet.expected_rows <= _MOST_COUNTED:
            for _ in sheet.chunks([]):
                pass
            found |= {"rows": sheet.count, "rows_estimated": False, "notes": sheet.notes}
    except BadFile as error:
        found["problem"] = str(error)
    except OSError as error:
        found["problem"] = f"The file cannot be read: {error.strerror}. Upload it again."
    return found


def _cell(sheet: Sheet, index: int, cell: Cell) -> Cell | None:
    with suppress(ValueError, KeyError):
        return number(cell, sheet.decimal(index))
    return str(cell)[:200] or None
