"""What the rows above a table say of it: the specimen's name, a title, or a time of acquisition."""

import re
from collections.abc import Sequence
from itertools import pairwise

from stanchion.tables.cells import Row, as_text
from stanchion.tables.columns.headers import Header
from stanchion.tables.columns.units import find_unit
from stanchion.tables.files.clocks import rough_number

_SPECIMEN = (
    "specimen|sample|test ?piece|probe|proben|probek[öo]rper|pr[üu]fk[öo]rper|pr[üu]fling|[ée]prouvette|[ée]chantillon"
    "|probeta|muestra|provino|campione|pr[óo]bka|pr[óo]bki|uzorak|epruveta|образец|试样|试件|試験片|試料|시편"
)
_PRODUCT = "pad|assembly|zwischenlage"
"""These words may also give the type that several specimens share, so they count only if nothing else names one."""

_NAME = r"label|name|id|no\.?|nr\.?|n[°º]\.?|#|number|nummer|designation|bezeichnung|kennung|etykietka|名称?|编号"
_KEY = rf"(?:(?:{_NAME})[ _-]*)?(?:{_SPECIMEN}|{_PRODUCT})[ _-]*(?:{_NAME})?"

_KEY_ALONE = re.compile(rf"(?:.* : )?{_KEY}\s*[:=]?", re.IGNORECASE)
_KEY_AND_NAME = re.compile(rf"{_KEY}\s*(?:[:=]\s*(\S.*)|([\w./-]*[0-9][\w./-]*|\b[A-Z]{{1,3}})(?:\s*[:(–-].*)?)", re.I)
_COLUMN = re.compile(rf"{_KEY}|versuch|(?:test|versuch|essai|ensayo|prova)[ _-]*(?:{_NAME})", re.IGNORECASE)
_STAGE = re.compile(
    r"cycl|cicl|zykl|cykl|step|schritt|stufe|segment|stage|phase|loading|lastung|ramp|hold|page|seite|block|continu",
    re.IGNORECASE,
)
_DATE = re.compile(r"[0-9]+[-/.][0-9]+[-/.][0-9]+ [0-9]+:[0-9]")
_LONGEST_NAME = 200


def specimen_name(rows: Sequence[Row]) -> str | None:
    """Finds the last row such as `Specimen 2` or `Specimen label,B`, and gives the name in it."""
    product = None
    for row in reversed(rows):
        cells = [as_text(cell) for cell in row.cells if cell != ""]
        if name := _name_in(cells):
            if not _names_a_product(cells[0]):
                return name
            product = product or name
    return product


def _name_in(cells: Sequence[str]) -> str | None:
    if not 0 < len(cells) <= 3 or len(cells[0]) > _LONGEST_NAME:
        return None
    first = cells[0].strip("#/*=-[] ")
    if len(cells) == 2 and _KEY_ALONE.fullmatch(first):
        return cells[1][:_LONGEST_NAME]
    found = _KEY_AND_NAME.fullmatch(" ".join([first, *cells[1:]])[:_LONGEST_NAME])
    return found[1] or found[0] if found else None


def _names_a_product(text: str) -> bool:
    return bool(re.search(_PRODUCT, text, re.IGNORECASE)) and not re.search(_SPECIMEN, text, re.IGNORECASE)


def specimen_column(headers: Sequence[Header]) -> int | None:
    """Finds the column whose header promises the name or the number of a specimen in each row."""
    found = [index for index, header in enumerate(headers) if not header.unit and _COLUMN.fullmatch(header.name)]
    return min(found, key=lambda index: _names_a_product(headers[index].name), default=None)


def title_of(rows: Sequence[Row]) -> str:
    """Gives the text of the last row, or nothing if there is no row."""
    if not rows:
        return ""
    return " ".join(dict.fromkeys(as_text(cell) for cell in rows[-1].cells if cell != ""))[:_LONGEST_NAME]


def names_a_stage(title: str) -> bool:
    """Tells whether a title is that of a part of one test, such as `Cycle 2` or `Page 3`."""
    return bool(_STAGE.search(title))


def acquisition_time(rows: Sequence[Row]) -> float | None:
    """Finds the test's running time in the title that MTS 793 writes above each block, before the date."""
    for row in rows:
        if len(row.cells) < 4 or not _DATE.match(as_text(row.cells[-1])):
            continue
        for value, written in pairwise(row.cells[-3:-1]):
            unit = find_unit(as_text(written))
            seconds = rough_number(value)
            if unit and unit.kind == "time" and seconds is not None:
                return seconds * unit.scale
    return None


def opens_a_file(rows: Sequence[Row]) -> bool:
    """Tells whether one of the rows is the first line of an MTS file, as where two files were pasted together."""
    return any(row.cells and re.match(r"MTS\S*\|", as_text(row.cells[0])) for row in rows)
