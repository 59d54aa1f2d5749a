"""A workbook's cells that have no value, which the parser would give as empty or zero: errors and unworked formulas."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

UNCALCULATED = "#UNCALCULATED"
"""Stands for a formula that a script wrote and no spreadsheet has worked out."""

REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")
SIGNS = (b'"e"', b"'e'", b"</f>", b":f>")
"""A part with none of these has no such cell."""

_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c(?=[^<>]*\st\s*=\s*["']e["'])(\s[^<>]*)>((?:<(?!/?(?:\w+:)?c\b)[^<]*){0,4})""")
_ERROR_TEXT = re.compile(rb"v>(#[A-Z/0]+[!?]?)<")
_FORMULA_CELL = re.compile(
    rb"<(?:\w+:)?c(\s[^<>]*)>\s*<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?\s*(?:<(?:\w+:)?v\b[^<>]*>([^<]*))?"
)
_IS_TEXT = re.compile(rb"""\st\s*=\s*["'](?:str|inlineStr)["']""")

Valueless = tuple[int, int, str]
"""Its row and column from 1, and the text that stands for it."""


def by_sheet(archive: zipfile.ZipFile, parts: set[str]) -> dict[str, list[Valueless]]:
    if not parts:
        return {}
    book, found = ElementTree.fromstring(archive.read("xl/workbook.xml")), {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    # Libraries that cannot calculate store 0 for every formula, and ask for all of them to be worked out on loading.
    is_unworked = any(item.get("fullCalcOnLoad") in ("1", "true") for item in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind(".//{*}sheet"):
        target = next((targets[value] for key, value in sheet.items() if key.endswith("}id")), "")
        if (part := posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")) in parts:
            found[sheet.get("name", "")] = list(_cells(archive.read(part), is_unworked))
    return found


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8].upper())))


def _cells(xml: bytes, is_unworked: bool) -> Iterator[Valueless]:
    for cell in _FORMULA_CELL.finditer(xml):
        value = (cell[2] or b"").strip()
        if (is_unworked and value in (b"", b"0")) or not (value or _IS_TEXT.search(cell[1])):
            yield *_place(cell[1]), UNCALCULATED
    for cell in _ERROR_CELL.finditer(xml):
        shown = _ERROR_TEXT.search(cell[2] or b"")
        yield *_place(cell[1]), shown[1].decode() if shown else "#N/A"


def _place(attributes: bytes) -> tuple[int, int]:
    found = REFERENCE.search(attributes)
    return (int(found[2][:12]), column_number(found[1])) if found else (0, 0)
