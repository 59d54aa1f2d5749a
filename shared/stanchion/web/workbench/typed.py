"""Values as people type them, and back. What cannot be read raises `ValueError` with the cause."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from stanchion.schema.base import JsonSchema
from stanchion.tables.columns.headers import header
from stanchion.tables.columns.matching import Matcher
from stanchion.tables.columns.questions import Unmatched
from stanchion.tables.columns.wanted import Form, typed_column
from stanchion.tables.typed.cell_values import BLANKS, FLAGS, key, option

_NUMBER = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[-+]?[0-9]{1,3}(?:\s[0-9]{3})+(?:[.,][0-9]*)?")
_DOUBTFUL = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_TWO_OR_ONE = re.compile(r"[0-9]{1,20},[0-9]+|(?<![0-9.])[0-9]{1,3}\s[0-9]{3}(?![0-9])")
_BETWEEN_WORDS = re.compile(r"\s*[;,\n]\s*")


def kinds_of(schema: JsonSchema) -> list[str]:
    """The JSON types that a field takes."""
    kinds = schema.get("type", [])
    return [kinds] if isinstance(kinds, str) else list(kinds)


def is_numeric(schema: JsonSchema) -> bool:
    """Whether a field takes numbers and no text."""
    kinds = kinds_of(schema)
    return "string" not in kinds and not {"number", "integer"}.isdisjoint(kinds)


def written(value: Any) -> str:
    """A value as a person would type it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def scalar(text: str, schema: JsonSchema, *, has_commas: bool = False) -> Any:
    """Reads one value of a field."""
    if is_numeric(schema):
        return number(text, has_commas=has_commas)
    return FLAGS.get(text.lower(), text) if "boolean" in kinds_of(schema) else text


def number(text: str, *, has_commas: bool = False) -> float:
    """Reads a number with a decimal point or comma. 4,200 is ambiguous, and is refused unless `has_commas` is set."""
    bare = text.replace("−", "-")
    bare = "".join(bare.split()) if _GROUPED.fullmatch(bare) else bare
    if len(bare) > 60 or not _NUMBER.fullmatch(bare) or not math.isfinite(found := float(bare.replace(",", "."))):
        raise ValueError(f"“{text[:40]}” is not a number. Write it without a unit or thousands separators.")
    if _DOUBTFUL.fullmatch(text.replace("−", "-")) and not has_commas:
        raise ValueError(f"{text} could be {text.replace(',', '')} or {found:g}: write one of these.")
    return int(found) if found.is_integer() and abs(found) < 1e15 else found


def values(text: str, item: JsonSchema) -> list[Any]:
    """Reads a list. Semicolons separate its items. Spaces do too, if no number could be read in another way."""
    if not is_numeric(item):
        return [scalar(word, item) for word in _BETWEEN_WORDS.split(text) if word]
    words = [word for part in re.split(r";" if ";" in text else r",?\s+|,$", text) if (word := part.strip())]
    if ";" not in text and (odd := _TWO_OR_ONE.search(text)):
        raise ValueError(f"“{odd[0][:40]}” could be one number or two. Put a semicolon after each number.")
    has_commas = _show_commas(words)
    return [number(word, has_commas=has_commas) for word in words]


def pairs(text: str, item: JsonSchema) -> dict[str, Any]:
    """Reads lines of the form name = value."""
    found = {}
    for line in filter(str.strip, text.splitlines()):
        name, sign, value = map(str.strip, line.rpartition("="))
        if not (sign and name) or name in found:
            raise ValueError(f"“{line[:40]}”: give each name once, on a line of its own, as name = value.")
        found[name] = scalar(value, item)
    return found


def table_text(columns: Mapping[str, Sequence[Any]]) -> str:
    """Columns as text with tabs, under a row of their names."""
    file = io.StringIO()
    rows = (map(written, row) for row in zip(*columns.values(), strict=False))
    csv.writer(file, delimiter="\t", lineterminator="\n").writerows([list(columns), *rows])
    return file.getvalue()


def table(text: str, known: Mapping[str, JsonSchema]) -> dict[str, list[Any]]:
    """Reads a pasted or typed table: a row of the columns' names, and then the cells."""
    first = text.lstrip().partition("\n")[0]
    separator = next((sign for sign in "\t;," if sign in first), " ")
    try:
        lines = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        rows = [(place, cells) for place, row in enumerate(lines, 1) if any(cells := [cell.strip() for cell in row])]
    except csv.Error as error:
        raise ValueError(f"The table cannot be read: {error}.") from None
    names = rows[0][1] if rows else []
    while names and not names[-1]:
        names.pop()
    factors = _factors(names, known)
    names = list(factors)
    items = [known[name]["items"] for name in names]
    numbers = [cell for _, row in rows[1:] for cell, item in zip(row, items, strict=False) if is_numeric(item)]
    has_commas = _show_commas(numbers)
    columns = {name: list[Any]() for name in names}
    for place, row in rows[1:]:
        if any(row[len(names) :]):
            raise ValueError(f"Line {place} has more cells than there are names.")
        for name, cell in zip(names, row + [""] * len(names), strict=False):
            try:
                value = _cell(cell, known[name], has_commas)
                is_converted = factors[name] != 1 and value is not None
                columns[name].append(float(f"{value * factors[name]:.14g}") if is_converted else value)
            except ValueError as error:
                raise ValueError(f"Line {place}, {name}: {error}") from None
    return columns


def _factors(titles: Sequence[str], known: Mapping[str, JsonSchema]) -> dict[str, float]:
    """Return the column that each title names, in order, with the factor that converts its numbers."""
    if "" in titles:
        raise ValueError(f"Column {titles.index('') + 1} has no name.")
    wanted = tuple(typed_column(name, is_number=is_numeric(column["items"])) for name, column in known.items())
    matcher = Matcher(list(map(header, titles)), range(len(titles)), (), {}, is_schedule=True)
    try:
        found = matcher.match([Form((), wanted)])
    except Unmatched as error:
        raise ValueError(f"{error.causes} For other headers, drop the file instead.") from None
    return {name: source.factor or 1 for name, source in sorted(found.items(), key=lambda item: item[1].position)}


def _cell(text: str, column: JsonSchema, has_commas: bool) -> Any:
    item = column["items"]
    words = column.get("x-words", {})
    if words and key(text) in words:
        return words[key(text)]
    if text not in BLANKS:
        return option(text, item["enum"]) if "enum" in item else scalar(text, item, has_commas=has_commas)
    if "null" in kinds_of(item):
        return None
    if "boolean" in kinds_of(item):
        return False
    raise ValueError("The cell is empty.")


def _show_commas(words: Sequence[str]) -> bool:
    commas = any("," in word and not _DOUBTFUL.fullmatch(word.replace("−", "-")) for word in words)
    return commas and not any("." in word for word in words)
