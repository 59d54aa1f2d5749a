"""Finds the names and the units of a table among the rows above its first row of data."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from stanchion.tables.cells import Cell, Row, as_text, has_number, is_numeric
from stanchion.tables.columns.headers import header
from stanchion.tables.columns.units import find_unit, is_unit
from stanchion.tables.files import clocks
from stanchion.tables.files.blocks import Block, kind_of
from stanchion.tables.files.text import other_splits
from stanchion.tables.measured.layout import titles

_CHANNEL = re.compile(r"(?:(?:ch|chan|channel|kanal|ai)[ ._-]*)?[0-9]+", re.IGNORECASE)
_FEWEST_SETTINGS = 3
"""So many rows of words under the units show a header that lists the settings of each channel."""


# A log may repeat its header many thousands of times.
_header = lru_cache(4096)(header)
_find_unit = lru_cache(1024)(find_unit)
_is_unit = lru_cache(1024)(is_unit)


class _HeaderRows(NamedTuple):
    """`number` is that of the header's first row, and `more` holds its rows under the units."""

    number: int
    names: list[Cell]
    units: list[Cell]
    more: list[Row]
    group_titles: Row | None = None


def block_under(above: Sequence[Row], row: Row, by_spaces: bool) -> Block:
    """Gives the table that would start with `row`, named by the rows above it."""
    width = len(row.cells)
    found = _header_rows(_words(above, width), width, by_spaces)
    if not (found and found.units):
        fuller = _with_settings(above, found, width, by_spaces) or _for_each_group(above, width)
        found = fuller or found or _with_bare_numbers(above, row)
    found = found or _HeaderRows(row.number, [], [], [])
    below = [*map(as_text, found.units), *[""] * len(found.names)]
    headers = [_header(as_text(name).lstrip("# "), unit) for name, unit in zip(found.names, below, strict=False)]
    nameless = [_header(f"column {index + 1}") for index in range(width)]
    lead_column = next(index for index, cell in enumerate(row.cells) if cell != "")
    block = Block(
        headers or nameless, bool(headers), row.number, lead_column, kind_of(row.cells[lead_column]), found.more, row
    )
    block.names_row = found.number
    block.heading = [line for line in above if line.number < found.number]
    if found.group_titles:
        block.heading.append(found.group_titles)
    return block


def choose_watched_columns(block: Block) -> None:
    """Notes in a new table which columns may show that another specimen begins."""
    headers = list(enumerate(block.headers))
    block.clocks = [index for index, item in headers if clocks.is_clock(item)]
    block.test_time = next((index for index, item in headers if clocks.is_test_time(item)), None)
    block.label_column = titles.specimen_column(block.headers)


def is_numbered_header(row: Row) -> bool:
    """Tells a row of names that has numbers among them from a row of data.

    Bluehill heads its empty first column with the specimen's number. Other machines name a channel by its number,
    and then the units in the other names tell.
    """
    first, *rest = row.cells
    if len(rest) > 1 and as_text(first).isdecimal() and all(cell != "" and not is_numeric(cell) for cell in rest):
        return True
    if not _has_only_whole_numbers(row):
        return False
    with_unit = [cell for cell in map(as_text, row.cells) if _is_name_with_unit(cell)]
    return len(with_unit) > 1 or (is_numeric(first) and any(name.endswith((")", "]")) for name in with_unit))


def _is_name_with_unit(cell: str) -> bool:
    """`Force [kN]` and `Force kN` are such names, but the remark `Hold at 5 kN` is not."""
    return cell[:1].isalpha() and not re.search(r"[0-9] \w+$", cell) and _header(cell).unit is not None


def _has_only_whole_numbers(row: Row) -> bool:
    return all(as_text(cell).isdecimal() for cell in row.cells if has_number([cell]))


def _words(above: Sequence[Row], width: int) -> list[Row]:
    """Gives the last rows that may belong to a header. A row with numbers does if a row of units stands under it."""
    words: list[Row] = []
    for line in reversed(above):
        if has_number(line.cells):
            is_over_units = bool(words) and len(line.cells) >= width and _has_known_units(words[-1])
            if not (is_over_units or is_numbered_header(line)):
                break
        elif all(map(is_numeric, line.cells)):
            continue  # A rule of dashes.
        words.append(line)
    return words[::-1]


def _header_rows(words: list[Row], width: int, by_spaces: bool) -> _HeaderRows | None:
    names = [_names(line, width, by_spaces) for line in words]
    for i in range(1, len(words)) if not by_spaces else ():
        if names[i] and not names[i - 1] and len(words[i - 1].cells) > 1 and _is_only_units(words[i]):
            names[i - 1] = [*words[i - 1].cells, *[""] * width][:width]  # The last name is merged over several columns.
    at_units = next((i for i in range(1, len(words)) if names[i - 1] and _is_units(words[i])), None)
    if at_units is None:
        at_names = next((i for i in reversed(range(len(words))) if names[i]), None)
        return None if at_names is None else _HeaderRows(words[at_names].number, names[at_names], [], [])
    if words[at_units + 1 :] and _has_known_units(words[at_units + 1]) and not _has_a_known_unit(words[at_units]):
        at_units += 1  # The names stand in brackets, as in (Load), and only looked like units.
    at_names = at_units - 1
    if at_names and names[at_names - 1] and _only_numbers_channels(names[at_names]):
        at_names -= 1
    return _HeaderRows(words[at_names].number, names[at_names], words[at_units].cells, words[at_units + 1 :])


def _with_settings(
    above: Sequence[Row], nearest: _HeaderRows | None, width: int, by_spaces: bool
) -> _HeaderRows | None:
    """Finds names and units that stand above rows of settings, of which some are numbers."""
    if not nearest or any(_header(as_text(name)).unit for name in nearest.names if as_text(name)[-1:] in ")]"):
        return None
    at_units = next((i for i in reversed(range(len(above))) if _has_known_units(above[i])), 0)
    settings = above[at_units + 1 :]
    if (
        not at_units
        or sum(len(line.cells) >= width and not has_number(line.cells) for line in settings) < _FEWEST_SETTINGS
    ):
        return None
    found = _header_rows(_words(above[: at_units + 1], width), width, by_spaces)
    return found._replace(more=list(settings)) if found and found.units else None


def _for_each_group(above: Sequence[Row], width: int) -> _HeaderRows | None:
    """Repeats names and units that stand over the first of several groups of columns only.

    A row of evenly spaced titles under the units shows the groups. Mecmesin's Emperor writes its specimens so.
    """
    if len(above) < 3:
        return None
    names, units, group_titles = above[-3:]
    size = len(names.cells)
    starts = [index for index, cell in enumerate(group_titles.cells) if cell != ""]
    if len(starts) < 2 or starts != list(range(0, width, size)) or has_number(names.cells):
        return None
    if len(units.cells) > size or not _has_known_units(units):
        return None
    group_units = [*units.cells, *[""] * size][:size]
    return _HeaderRows(names.number, names.cells * len(starts), group_units * len(starts), [], group_titles)


def _with_bare_numbers(above: Sequence[Row], row: Row) -> _HeaderRows | None:
    """Takes the row directly above a row of numbers for its names, if it has only words and whole numbers."""
    if not above or len(above[-1].cells) != len(row.cells) or not all(map(is_numeric, row.cells)):
        return None
    line = above[-1]
    words = sum(kind_of(cell) == "text" and not _is_unit(as_text(cell)) for cell in line.cells)
    return _HeaderRows(line.number, line.cells, [], []) if words > 1 and _has_only_whole_numbers(line) else None


def _only_numbers_channels(names: list[Cell]) -> bool:
    """Tells whether a row only numbers the channels, as `Ch0, Ch1, Ch2` and `Channel, 1, 2` do."""
    cells = [as_text(cell) for cell in names if cell != ""]
    return (
        len(cells) > 1
        and all(map(_CHANNEL.fullmatch, cells[1:]))
        and (len(cells) > 2 or bool(_CHANNEL.fullmatch(cells[0])))
    )


def _names(row: Row, width: int, by_spaces: bool) -> list[Cell]:
    """Gives the row's cells, if there are enough of them to name the data."""
    if not by_spaces:
        return row.cells if len(row.cells) >= width else []
    return next((cells for cells in (row.cells, *other_splits(row.text)) if len(cells) == width), [])


def _unit_cells(row: Row) -> list[str]:
    return [as_text(cell) for cell in row.cells if cell not in ("", "-")]


def _is_units(row: Row) -> bool:
    cells = _unit_cells(row)
    return 2 * sum(map(_is_unit, cells)) >= len(cells)


def _is_only_units(row: Row) -> bool:
    return all(map(_is_unit, _unit_cells(row)))


def _has_a_known_unit(row: Row) -> bool:
    return any(map(_find_unit, _unit_cells(row)))


def _has_known_units(row: Row) -> bool:
    cells = _unit_cells(row)
    known = sum(_find_unit(cell) is not None for cell in cells)
    return known > 1 and 2 * known >= len(cells) and not has_number(row.cells)
