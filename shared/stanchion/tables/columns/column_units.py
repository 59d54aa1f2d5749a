"""The unit that a file's column has for a wanted one: from the map, from its header, or from its cells."""

from stanchion.tables.columns import header_scores, typed_names
from stanchion.tables.columns.headers import Header, header
from stanchion.tables.columns.units import COUNTS, Unit, count_unit, find_unit, is_unconverted, unit_for, units_of
from stanchion.tables.columns.wanted import Column, NamedColumn


class UnclearUnit(ValueError):
    """A column's unit is not known or cannot be converted. The message names the column."""


class NoUnit(UnclearUnit):
    """The header says nothing of a unit, so the cells of a typed table still may."""


def unit_choices(column: Column) -> list[str]:
    """Lists the units that a map may give for a column."""
    wanted = column.own.unit
    if isinstance(column, NamedColumn) and not (wanted and column.is_number):
        return []
    if not wanted:
        return [unit.symbol for unit in COUNTS]
    return units_of(wanted.kind) or [wanted.symbol]


def stated_unit(column: Column, name: str, stated: str) -> Unit:
    """Gives the unit that a map gives. Raises `UnclearUnit`."""
    wanted = column.own.unit
    is_counter = not wanted and not isinstance(column, NamedColumn)
    unit = count_unit(stated) if is_counter else _converted(column, stated)
    if unit is None:
        takes = f"takes {', '.join(unit_choices(column))}" if unit_choices(column) else "is a plain value"
        raise UnclearUnit(f"The unit {stated!r} cannot be converted for {name}, which {takes}.")
    return unit


def header_unit(column: Column, item: Header) -> Unit | None:
    """Gives the unit that a header gives, or None for a column that needs none. Raises `UnclearUnit`."""
    wanted = column.own.unit
    unclear = f"The unit of {str(item)!r} is missing or not known."
    above = header(item.title).written
    if item.written == f"{above} or {item.below}":
        unclear = f"The header {item.title!r} says {above}, but the file also gives it the unit {item.below}."
    if not isinstance(column, NamedColumn):
        unit = item.unit if wanted else count_unit(item.written)
        if wanted and (not unit or unit.kind != wanted.kind):
            raise UnclearUnit(unclear)
        if not wanted and not header_scores.is_plain_count(item):
            raise UnclearUnit(unclear)
        return unit
    is_spelt_out = typed_names.is_spelt_out(column, item)
    written = item.below if is_spelt_out else item.written
    if not wanted:
        if column.is_number and (find_unit(written) or is_unconverted(written)):
            raise UnclearUnit(f"{str(item)!r} has the unit {written}, but {column.name} is a plain number.")
        return None
    if is_spelt_out and column.name != column.own.name:
        if written and _converted(column, written) != wanted:
            raise UnclearUnit(f"The header {item.title!r} says {wanted.symbol}, but the row below it says {written}.")
        return wanted
    if not written:
        if is_spelt_out or not column.is_number:
            return wanted
        raise NoUnit(f'{unclear} It may stand in the header, as in "{item.name} [{wanted.symbol}]".')
    if unit := _converted(column, item.unit.symbol if item.unit else written):
        return unit
    raise UnclearUnit(unclear)


def schedule_unit(column: Column, item: Header, *, is_mapped: bool) -> Unit | None:
    """Gives the unit of a schedule's column. Raises `UnclearUnit`.

    A header that the map names has its field's unit, unless it says otherwise. The N of "Force (N)" may be a symbol,
    so a schedule is never converted from it unasked.
    """
    wanted = column.own.unit
    if item.below or typed_names.is_spelt_out(column, item):
        return header_unit(column, item)
    if wanted and (is_mapped or item.written.upper() == "N"):
        unit = unit_for(wanted, item.written)
        if unit != wanted and (unit or is_unconverted(item.written, wanted.kind)):
            cause = f"The header says {item.written}, but {column.name} is in {wanted.symbol}."
            raise UnclearUnit(f"{cause} State the unit of {item.title!r}.")
    return wanted if is_mapped else header_unit(column, item)


def _converted(column: Column, text: str) -> Unit | None:
    """Gives the unit if the column can be converted from it. A typed number takes no shift, and a list no factor."""
    wanted = column.own.unit
    unit = unit_for(wanted, text) if wanted else None
    if unit and isinstance(column, NamedColumn) and unit != wanted and (unit.shift or not column.is_number):
        return None
    return unit
