"""What a sheet is made of, whichever format prints it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from stanchion.reports import text
from stanchion.reports.formulas import Layout
from stanchion.reports.text import Text
from stanchion.rounding import fixed, typeset
from stanchion.units import unit_of, without_unit

_DIGEST = re.compile("[0-9a-f]{64}")


@dataclass(frozen=True)
class Heading:
    """The heading of a main part of the sheet."""

    title: Text
    kind: str = "heading"


@dataclass(frozen=True)
class Notes:
    """A titled list of sentences."""

    title: Text
    items: Sequence[Text]
    tone: str = ""
    kind: str = "notes"


@dataclass(frozen=True)
class Grid:
    """A table. `columns` has a letter for each: `l` and `r` are as wide as their cells, and `w` ones share the rest.

    A row of one cell is a heading within it.
    """

    title: Text | None
    columns: str
    headers: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    note: Text | None = None
    kind: str = "grid"


@dataclass(frozen=True)
class Step:
    """A line of working. `source` is the word that stands for a formula where there is none."""

    title: Text
    symbol: Layout
    formula: Sequence[Layout]
    numbers: Sequence[Layout]
    source: str
    result: str
    clause: str


@dataclass(frozen=True)
class Steps:
    """A section of the working."""

    title: Text
    steps: Sequence[Step]
    kind: str = "steps"


@dataclass(frozen=True)
class Picture:
    """A figure that has been drawn as SVG."""

    name: str
    title: Text
    caption: Text
    svg: str
    wide: bool


@dataclass(frozen=True)
class Pictures:
    pictures: Sequence[Picture]
    kind: str = "pictures"


Block = Heading | Notes | Grid | Steps | Pictures


@dataclass(frozen=True)
class Sheet:
    """A whole sheet. `verdict` is one word, and `outcome` holds the sentences beside it."""

    title: str
    calculation: str
    label: str
    reference: str
    facts: Sequence[tuple[str, str]]
    verdict: Text
    outcome: Sequence[Text]
    blocks: Sequence[Block] = field(default_factory=list)


def is_number(value: Any) -> bool:
    return type(value) in (int, float)


def cell(value: Any, digits: int = 4) -> Text:
    """Any value of a job, as the text of a table's cell."""
    if isinstance(value, bool):
        return text.plain("yes" if value else "no")
    if isinstance(value, list):
        return text.plain("; ".join(str(cell(item, digits)) for item in value) or "none")
    if isinstance(value, dict):
        return text.plain(
            "; ".join(
                f"{without_unit(key)} = {cell(item, digits)} {unit_of(key)}".strip() for key, item in value.items()
            )
        )
    if isinstance(value, int):
        return text.plain(str(value).replace("-", "−"))
    return text.plain(value if isinstance(value, str) else typeset(value, digits))


def column(values: Sequence[Any]) -> list[Text]:
    """The cells of a column. Its numbers share their decimals if the smallest keeps three digits."""
    sizes = [abs(value) for value in values if type(value) is float]
    largest = max(sizes, default=0)
    least = min((size for size in sizes if size > 1e-12 * largest), default=0)
    if not least or all(size.is_integer() for size in sizes):
        return list(map(cell, values))
    first, last = (math.floor(math.log10(size)) for size in (largest, least))
    decimals = max(0, 3 - first, 2 - last)
    if first < -3 or first + decimals > 5:
        return [cell(0 if is_number(value) and abs(value) < least else value) for value in values]
    while decimals and all(round(size, decimals - 1) == round(size, decimals + 6) for size in sizes):
        decimals -= 1
    return [text.plain(fixed(v, decimals).replace("-", "−")) if is_number(v) else cell(v) for v in values]


def alignment(values: Sequence[Any]) -> str:
    """The letter that lays out a column of these values in a `Grid`."""
    if all(isinstance(value, str) and _DIGEST.fullmatch(value) for value in values):
        return "l"
    if any(isinstance(value, str | list | dict) and len(str(value)) > 28 for value in values):
        return "w"
    return "r" if any(map(is_number, values)) else "l"
