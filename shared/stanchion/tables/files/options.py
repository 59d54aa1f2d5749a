"""What a request may state about a file, where the file itself does not tell."""

from collections.abc import Sequence
from dataclasses import dataclass

from stanchion.tables.errors import Advice, BadFile, Message, Topic, shortened

_MOST_LISTED = 40


@dataclass(frozen=True)
class Options:
    """What a request may state, where a file does not tell. `specimen` is a number from 1, or a name.

    `dt_s` and `unit` describe an accelerogram of bare values.
    """

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    specimen: int | str | None = None
    dt_s: float | None = None
    unit: str | None = None


class SheetNeeded(BadFile):
    """The file can be read only if the request names one of its `sheets`."""

    def __init__(self, cause: str, sheets: Sequence[str]) -> None:
        super().__init__(Message(cause, Advice(Topic.SHEET, 'Add "sheet": one of'), f"{listed(sheets)}."))
        self.sheets = list(sheets)


def refuse_options(options: Options, kind: str, *names: str) -> None:
    """Raises `BadFile` if the request states one of the named options, which mean nothing for this `kind` of file."""
    for name in names:
        if getattr(options, name) is not None:
            raise BadFile(f'This is {kind}, for which "{name}" has no meaning. Leave it out.')


def chosen_parts(names: Sequence[str], options: Options, noun: str) -> list[int]:
    """Gives the places of the file's parts to open: the one that `sheet` names or numbers, or else all of them."""
    if options.sheet is None:
        return list(range(len(names)))
    if options.sheet in names:
        return [names.index(options.sheet)]
    wanted = options.sheet.strip().casefold()
    for place, name in enumerate(names):
        if name.strip().casefold() == wanted:
            return [place]
    raise BadFile(f"The file has no {noun} {options.sheet!r}. It has {listed(names)}.")


def listed(names: Sequence[str]) -> str:
    """Writes names for a message, and shortens a long list."""
    return shortened([repr(name[:200]) for name in names], _MOST_LISTED)
