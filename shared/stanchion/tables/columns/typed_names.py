"""Compares the headers that people type with the names of columns: as a whole, or as a near miss."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from difflib import SequenceMatcher

from stanchion.tables.cells import Row
from stanchion.tables.columns.headers import Header, header, letters
from stanchion.tables.columns.units import unit_for
from stanchion.tables.columns.wanted import Column, NamedColumn

_NEARLY = 0.8
_TOO_SHORT = 3
"""Names of up to so many letters are too easily alike by chance."""

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def is_spelt_out(column: Column, item: Header) -> bool:
    """Tells whether a header is the column's own name with its unit, in any case and spacing."""
    return _spelling(item) == letters(column.name)


def spellings(column: Column) -> list[str]:
    """Lists the letters of the column's name and aliases, without units, in the order in which they are preferred."""
    names = [column.own.name, *(header(alias).name for alias in column.aliases)]
    return list(dict.fromkeys(letters(text) for name in names for text in (name, name.lower().translate(_UMLAUTS))))


class Names:
    """Finds the columns that a header names."""

    def __init__(self, columns: Iterable[Column]) -> None:
        self._spelt_out: dict[str, list[NamedColumn]] = defaultdict(list)
        self._without_unit: dict[str, list[NamedColumn]] = defaultdict(list)
        for column in columns:
            if isinstance(column, NamedColumn):
                self._spelt_out[letters(column.name)].append(column)
                for spelling in spellings(column):
                    self._without_unit[spelling].append(column)

    def of(self, item: Header) -> list[NamedColumn]:
        """Gives the columns that fit a header best, whatever its case. A unit tells E_MPa from e_mm."""
        if found := self._spelt_out.get(_spelling(item)):
            return found
        found = self._without_unit.get(letters(item.name), [])
        return [column for column in found if _fits_unit(column, item)] or found

    def known(self, row: Row) -> int:
        """Counts the columns that a row names, to tell how much like the headers it looks."""
        headers = [header(cell) for cell in row.cells if isinstance(cell, str)]
        return len({found[0].name for item in headers if (found := self.of(item))})

    def claims(self, headers: Mapping[int, Header]) -> dict[int, list[NamedColumn]]:
        """Gives for each header the column that it names, or all those between which it does not decide.

        Letter case decides between two columns only if the file keeps the case of its other headers, or has both.
        """
        claims = {index: found for index, item in headers.items() if (found := self.of(item))}
        keeps_case = all(any(_has_case(column, headers[index]) for column in claims[index]) for index in claims)
        for index, columns in claims.items():
            same = [column for column in columns if _has_case(column, headers[index])]
            has_all = columns[1:] and all(any(_has_case(c, item) for item in headers.values()) for c in columns)
            if len(same) == 1 and (keeps_case or has_all):
                claims[index] = same
        return claims


def near_misses(item: Header, columns: Sequence[Column]) -> list[Column]:
    """Gives the columns whose name a header nearly is, the nearest first."""
    if item.title.startswith("#"):
        return []
    scores = [(_nearness(column, item), column) for column in columns]
    return [column for score, column in sorted(scores, key=lambda pair: -pair[0]) if score]


def _nearness(column: Column, item: Header) -> float:
    """Gives a score from 0, for no near miss, to 1."""
    name = letters(item.name)
    if {name, letters(item.title)} & set(map(letters, column.hints)) - {""}:
        return 1
    scores = [0.0]
    for own in spellings(column):
        if min(len(own), len(name)) > _TOO_SHORT:
            # A short word counts only as the start of a name: "Corr." may be corrugation, but "Rail" is no new_rail.
            is_part = name in own if len(name) > _TOO_SHORT + 1 else own.startswith(name)
            ratio = SequenceMatcher(None, own, name).ratio()
            scores.append(ratio if is_part or own in name or ratio >= _NEARLY else 0)
    return max(scores)


def _spelling(item: Header) -> str:
    """Gives a title's letters. A unit that is only a sign is kept, so that "ratio [%]" does not spell ratio."""
    is_sign = item.unit and not item.below and not letters(item.written)
    return letters(item.title) + (item.written if is_sign else "")


def _fits_unit(column: Column, item: Header) -> bool:
    wanted = column.own.unit
    return bool(unit_for(wanted, item.written)) if wanted else not item.written


def _has_case(column: Column, item: Header) -> bool:
    return item.title == column.name or item.name == column.own.name
