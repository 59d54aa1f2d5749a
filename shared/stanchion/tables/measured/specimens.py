"""The specimens of a whole file, over all its sheets, and the one that a request picks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from stanchion.tables.columns.vocabulary import fold
from stanchion.tables.errors import BadFile
from stanchion.tables.files.sheet import MOST_SURVEYED_ROWS, Sheet, Specimen, is_confusable, listed
from stanchion.tables.measured.layout.stacked import are_alike


class Choice(NamedTuple):
    """A specimen, and the sheet that holds it."""

    sheet: Sheet
    specimen: Specimen


def choices(sheets: Sequence[Sheet], likely: Sequence[Sheet] = ()) -> list[Choice]:
    """Lists the specimens in the order of the file.

    They are those of the `likely` sheets, or else of the longest one, and of the sheets that are like it.
    """
    main = max(likely or sheets, key=lambda sheet: sheet.expected_rows)
    family = [sheet for sheet in sheets if sheet is main or sheet in likely or are_alike(main.block, sheet.block)]
    found = []
    for sheet in family:
        own = sheet.specimens() or [Specimen(None, sheet.facts().get("first_row", sheet.block.first_row), None)]
        for place, specimen in enumerate(own, 1):
            name = specimen.name
            if len(family) > 1:
                name = sheet.name if len(own) == 1 else f"{sheet.name}: {name or place}"
            found.append(Choice(sheet, replace(specimen, name=name)))
    return found


def place_of(wanted: int | str, found: Sequence[Choice]) -> int:
    """Gives the index of the specimen with this name, or with this number from 1. Raises `BadFile`."""
    if len(found) == 1 and found[0].sheet.expected_rows > MOST_SURVEYED_ROWS:
        raise BadFile(
            f"A specimen can be picked only from a file of up to {MOST_SURVEYED_ROWS:,} rows. "
            'Save the specimen as a file of its own, and leave "specimen" out.'
        )
    names = [_plain(choice.specimen.name or choice.sheet.name or "") for choice in found]
    named = [index for index, name in enumerate(names) if name == _plain(str(wanted))]
    known = listed([choice.specimen for choice in found])
    if isinstance(wanted, str) and len(named) == 1:
        return named[0]
    if isinstance(wanted, str) and named:
        raise BadFile(f"Several specimens are named {wanted!r}. Give the number of one: {known}.")
    number = int(wanted) if str(wanted).isascii() and str(wanted).isdigit() else 0
    if not 1 <= number <= len(found):
        raise BadFile(f"The file has no specimen {wanted!r}. It has {known}.")
    if is_confusable(number, [choice.specimen for choice in found]):
        raise BadFile(
            f"Specimen {number} may be the one in that place, or the one with {number} in its name. "
            f"Give its name in quotation marks: {known}."
        )
    return number - 1


def opened(found: Sequence[Choice], index: int, verb: str = "read") -> Sheet:
    """Opens one specimen as a table of its own, which says in its notes which one it is."""
    sheet, specimen = found[index]
    if len(found) == 1:
        return sheet
    own = sheet.only(specimen)
    own.opening_notes.insert(
        0, f"The file holds {len(found)} specimens. Only specimen {specimen.shown(index + 1)} is {verb}."
    )
    return own


def _plain(name: str) -> str:
    return " ".join(fold(name).split())
