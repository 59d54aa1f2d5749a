"""Splits a column's header into its name and its unit."""

import re
from typing import NamedTuple

from stanchion.tables.columns.units import BRACKETED, Unit, find_unit, narrow, unit_beside
from stanchion.tables.columns.vocabulary import Words, words_of

_SEPARATORS = re.compile(r"\s+[ie]n\s+|\s*[/,]\s*|[\s_]+|(?<=[\u4e00-\u9fff])(?![\u4e00-\u9fff])", re.IGNORECASE)
_PERCENT = re.compile(r"(?:%|per ?cent(?:age)?\b)\s*(.+)|(.*[^\W\d])%", re.IGNORECASE)


class Header(NamedTuple):
    """A column's header. `title` is the cell as it is written, and `name` is the same without its unit.

    `written` is the unit's own text. `below` is the column's cell in a row of units, if the file has such a row.
    """

    title: str
    name: str
    written: str
    unit: Unit | None
    below: str = ""

    def __str__(self) -> str:
        return self.title if self.title != self.name or not self.written else f"{self.title} [{self.written}]"

    @property
    def words(self) -> Words:
        """The name's plain words and runs of digits."""
        return words_of(self.name)


def letters(text: str) -> str:
    """Gives what is left of a name without case, accents, spaces and signs. Whole names are compared by this."""
    return "".join(words_of(text))


def header(title: str, below: str = "") -> Header:
    """Reads a header. `below` is its cell in a row of units. If that contradicts the title, the unit is not known."""
    title = " ".join(title.split())[:200]
    below = narrow(below).strip("()[] ")[:40]
    name, written, unit = _split(title)
    if below in ("", "-", "–"):
        return Header(title, name, written, unit)
    stated = unit_beside(name, below)
    if not (unit and stated and unit.kind == stated.kind):
        return Header(title, title, below, stated, below)
    if unit == stated:
        return Header(title, name, below, stated, below)
    return Header(title, name, f"{written} or {below}", None, below)


def _split(title: str) -> tuple[str, str, Unit | None]:
    """Gives the name, the unit's text and the unit. A share may also be headed as in "% passing" and "Passing%"."""
    text = narrow(title)
    if share := _PERCENT.fullmatch(text):
        name, written, unit = _split_off_unit(share[1] or share[2])
        if not written or unit == find_unit("%"):
            return name, "%", find_unit("%")
    name, written, unit = _split_off_unit(text)
    return title[: len(name)], written, unit


def _split_off_unit(text: str) -> tuple[str, str, Unit | None]:
    if (found := BRACKETED.fullmatch(text)) and found[1]:
        return found[1], found[2], unit_beside(found[1], found[2])
    for separator in _SEPARATORS.finditer(text):
        name = text[: separator.start()]
        written = text[separator.end() :]
        if name and (unit := unit_beside(name, written)):
            return name, written, unit
    return text, "", None
