"""A cell as a person types it, read as the kind of value that its column holds."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from stanchion.schema import Choice, Count, Field, Flag, Number
from stanchion.tables.cells import UNCALCULATED, Cell, number, title
from stanchion.tables.columns.units import Unit, find_unit, is_unconverted, narrow, unit_for, units_of
from stanchion.tables.columns.vocabulary import fold
from stanchion.tables.columns.wanted import Source

FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "x", "✓", "✔", "wahr", "ja", "da"), True),
    **dict.fromkeys(("false", "no", "n", "0", "falsch", "nein", "ne"), False),
}
NO_VALUE = re.compile(rf"{UNCALCULATED}|#N/A|#(?:DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC)!|#NAME\?")
"""What a spreadsheet shows for a formula that failed."""

BLANKS = ("", "-", "–", "—")
_BETWEEN_WORDS = re.compile(r"(?<=\w)[\s-]+")
_WITH_UNIT = re.compile(r"([^a-zA-Z]{0,40}?[0-9](?:[eE][-+−]?[0-9]+)?)\s*([^\d\s.,'’][^.,]{0,20})")


def is_numeric(field: Field[Any]) -> bool:
    """Tells whether a field takes numbers."""
    return isinstance(field, Number | Count)


def key(text: str) -> str:
    """Gives a word as it is compared: without case, and with _ for its spaces and hyphens."""
    return _BETWEEN_WORDS.sub("_", fold(text).removesuffix("."))


def read(cell: Cell, field: Field[Any], decimal: str | None, source: Source, words: Mapping[str, Any]) -> Any:
    """Gives a cell's value in the wanted unit, or None for an empty cell. Raises `ValueError` with the cause.

    `words` are those that stand for a value in this column, by their `key`.
    """
    text = title(cell)
    if text in BLANKS:
        return None
    if (word := key(text)) in words:
        return words[word]
    if NO_VALUE.fullmatch(text):
        number(text, decimal)  # which says what is wrong with it
    if is_numeric(field):
        return quantity(cell, decimal, source.column.own.unit, source.factor)
    if isinstance(field, Flag):
        if fold(text) not in FLAGS:
            raise ValueError(f"{text[:40]!r} is neither yes (or x) nor no.")
        return FLAGS[fold(text)]
    if isinstance(field, Choice):
        return option(text, field.options)
    return text if isinstance(cell, str) else f"{cell:.15g}"


def option(text: str, options: Collection[str]) -> str:
    """Gives the option that a text spells, or else the text itself."""
    return next((word for word in (key(text), f"{key(text)}s") if word in options), text)


def without_unit(cell: Cell) -> Cell:
    """Gives a cell without the unit that follows its number."""
    found = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    return found[1] if found else cell


def quantity(cell: Cell, decimal: str | None, wanted: Unit | None, factor: float | None) -> float:
    """Gives a cell's number in the wanted unit. Raises `ValueError` with the cause.

    A cell may have a unit of its own, as 63 µm has among sieves in mm. `factor` converts a bare number; it is None if
    the column's header has no unit.
    """
    cell = narrow(cell) if isinstance(cell, str) else cell
    found = _WITH_UNIT.fullmatch(cell) if wanted and isinstance(cell, str) else None
    if wanted and found and (own := unit_for(wanted, found[2])) and not own.shift:
        cell = found[1]
        factor = own.scale / wanted.scale
    elif wanted and found and _is_some_unit(found[2], wanted):
        known = ", ".join(units_of(wanted.kind) or [wanted.symbol])
        raise ValueError(f"the unit of {title(cell)!r} cannot be converted. Use one of {known}.")
    value = number(cell, decimal)
    if factor is None:
        raise ValueError(f"{title(cell)!r} has no unit, and neither has its header.")
    return value if factor == 1 else float(f"{value * factor:.14g}")


def _is_some_unit(text: str, wanted: Unit) -> bool:
    """A text such as mn may be MN or mN, so it is a unit, but not a known one."""
    return bool(find_unit(text) or find_unit(text.upper()) or is_unconverted(text, wanted.kind))
