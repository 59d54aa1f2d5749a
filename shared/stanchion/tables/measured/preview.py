"""Shows how a file is read, and what a run would refuse in it."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from marshmallow import ValidationError

from stanchion import answers
from stanchion.errors import InvalidInput
from stanchion.schema.base import faults_of
from stanchion.tables import sources
from stanchion.tables.cells import Cell, number
from stanchion.tables.errors import BadFile, Message
from stanchion.tables.field import TableField
from stanchion.tables.files.clocks import is_clock
from stanchion.tables.files.options import Options, SheetNeeded
from stanchion.tables.files.sheet import ALL, SeveralSpecimens, Sheet
from stanchion.tables.measured import specimens
from stanchion.tables.measured.sheets import sheets

MOST_READ_ROWS = 2_000_000
"""Of a longer file, a preview reads only the start."""

_FIRST_ROWS = 10


def preview(path: Path, options: Options, *, finds_problems: bool = True) -> dict[str, Any]:
    """Describes a file before any calculation says which columns it wants.

    `problem` says all that stands in the way of a run, beside whatever could be found. Without `finds_problems` the
    cells are not checked, as where `field_problem` does that.
    """
    found: dict[str, Any] = dict.fromkeys(answers.Preview.__annotations__)
    found |= {"rows_estimated": False, "sheets": [], "specimens": [], "columns": [], "first_rows": [], "notes": []}
    problems: list[str] = []
    try:
        every = sheets(path, options)
        found["sheets"] = [sheet.name for sheet in every if sheet.name]
        sheet = _specimen(every, options, found, problems)
        found |= _layout(sheet)
        if sheet.encoding_question:
            problems.append(sheet.encoding_question)
        if decimal := sheet.decimal_question(None):
            problems.append(decimal)
        _read(sheet, found, checks_cells=finds_problems and not decimal)
    except SheetNeeded as error:
        found["sheets"] = error.sheets
        problems.append(str(error))
    except BadFile as error:
        problems.append(str(error))
    except OSError as error:
        problems.append(f"The file cannot be read: {error.strerror}. Upload it again.")
    return found | {"problem": Message(*dict.fromkeys(problems)) or None}


def field_problem(field: TableField, table: Mapping[str, Any], locate: sources.Locate) -> str | None:
    """Reads a table as a run of its calculation would, and gives what that run would refuse in it."""
    try:
        with sources.reading_from(locate):
            opened = field.read(table).table
        if opened.expected_rows <= MOST_READ_ROWS:
            for _ in opened.chunks():
                pass
    except ValidationError as error:
        return Message(*(str(fault.detail) for fault in faults_of(error)))
    except InvalidInput as invalid:
        return Message(*(error["detail"] for error in invalid.errors))
    return None


def _specimen(every: list[Sheet], options: Options, found: dict[str, Any], problems: list[str]) -> Sheet:
    """Lists the specimens in `found`, and opens the one that is picked, or else the first."""
    if options.specimen is None and every[0].facts()["format"] == "accelerogram":
        return every[0]  # Its components are no specimens.
    longest = max(every, key=lambda sheet: sheet.expected_rows)
    if options.specimen is None and longest.expected_rows > MOST_READ_ROWS:
        return longest
    choices = specimens.choices(every)
    if len(choices) > 1:
        found["specimens"] = [_entry(number, choice) for number, choice in enumerate(choices, 1)]
    if options.specimen == ALL:
        return longest
    if options.specimen is None:
        if len(choices) > 1:
            problems.append(str(SeveralSpecimens([choice.specimen for choice in choices])))
        # Of several sheets the longest is shown, as where they are not specimens.
        return specimens.opened(choices, [choice.sheet for choice in choices].index(longest), "shown")
    try:
        index = specimens.place_of(options.specimen, choices)
    except BadFile as error:
        problems.append(str(error))
        return specimens.opened(choices, 0, "shown")
    found["specimen"] = index + 1
    return specimens.opened(choices, index)


def _entry(number: int, choice: specimens.Choice) -> answers.Specimen:
    specimen = choice.specimen
    return {
        "number": number,
        "name": specimen.name,
        "sheet": choice.sheet.name,
        "first_row": specimen.first_row,
        "columns": sorted(index + 1 for index in specimen.columns) if specimen.columns else None,
    }


def _layout(sheet: Sheet) -> dict[str, Any]:
    block = sheet.block
    numeric = block.numeric_columns()
    marks = {sheet.decimal(index) for index in numeric} - {None}
    columns: list[answers.FileColumn] = [
        {
            "number": index + 1,
            "header": item.title,
            "name": item.name,
            "unit": item.written or None,
            "numeric": index in numeric,
        }
        for index, item in enumerate(block.headers)
    ]
    first_rows = [
        [_cell(sheet, index, cell) for index, cell in enumerate(row.cells)] for row in block.sample[:_FIRST_ROWS]
    ]
    return {
        "decimal": marks.pop() if len(marks) == 1 else None,
        "rows": round(sheet.expected_rows),
        "rows_estimated": not sheet.is_whole,
        "first_row": block.first_row,
        "columns": columns,
        "first_rows": first_rows,
        "notes": sheet.opening_notes,
    } | sheet.facts()


def _read(sheet: Sheet, found: dict[str, Any], *, checks_cells: bool) -> None:
    """Counts the rows into `found`, and raises `BadFile` at the first fault."""
    if sheet.expected_rows > MOST_READ_ROWS:
        note = f"The file has more than {MOST_READ_ROWS:,} rows, so only its start was checked."
        found["notes"] = [*found["notes"], note]
        return
    for _ in sheet.chunks([]):
        pass
    notes = [*sheet.notes, *sheet.opening_notes, *sheet.warnings.values()]
    found |= {"rows": sheet.count, "rows_estimated": False, "notes": notes}
    for columns in _measured_columns(sheet) if checks_cells else ():
        for _ in sheet.chunks(columns, [index for index in columns if _may_have_gaps(sheet, index)]):
            pass


def _measured_columns(sheet: Sheet) -> Iterator[list[int]]:
    """Gives the sets of columns that a calculation may read: those with a unit and the counters, or else all."""
    headers = sheet.block.headers
    for columns in sheet.column_sets():
        measured = [index for index in columns if headers[index].unit or is_clock(headers[index])]
        if columns:
            yield measured or columns


def _may_have_gaps(sheet: Sheet, index: int) -> bool:
    unit = sheet.block.headers[index].unit
    return unit is not None and unit.kind == "temperature"


def _cell(sheet: Sheet, index: int, cell: Cell) -> Cell | None:
    with suppress(ValueError, KeyError):
        return number(cell, sheet.decimal(index))
    return str(cell)[:200] or None
