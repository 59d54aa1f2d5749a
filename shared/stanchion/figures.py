"""What a calculation shows on its sheet, as plain data. The platform draws and prints it.

Figures are made from a stored job's `input` and `result`. They place what is there and solve nothing again. A result
from an earlier version may lack what a figure needs: leave that figure out.

Text is printed as it stands, so it may be a user's. Only in a `Symbols`, and in titles, captions and axes' labels, is
`N_Ed` set with a subscript.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

Numbers = Any
"""A list or an array. None is a gap."""

Point = tuple[float, float]

Tone = Literal["ink", "muted", "pass", "fail", "steel", "concrete", "soil", "clay", "ground", "water", "void"] | int
"""A number is a place in the series of colours, from 0."""


class Symbols(str):
    """The calculation's own text, in which `N_Ed` is set with a subscript."""


@dataclass(frozen=True)
class Line:
    """A curve. A batch's sheet compares the curves that are `overlaid` between its cases."""

    x: Numbers
    y: Numbers
    label: str = ""
    tone: Tone = 0
    _: KW_ONLY
    dash: Literal["solid", "dashed", "dotted"] = "solid"
    thin: bool = False
    marked: bool = False
    overlaid: bool = False


@dataclass(frozen=True)
class Points:
    """Markers that are not joined by a line."""

    x: Numbers
    y: Numbers
    label: str = ""
    tone: Tone = "ink"
    shape: Literal["dot", "ring", "square", "cross"] = "dot"


@dataclass(frozen=True)
class Band:
    """The filled region between two curves."""

    x: Numbers
    low: Numbers
    high: Numbers
    label: str = ""
    tone: Tone = 0


@dataclass(frozen=True)
class Area:
    """A filled polygon. A `sheer` polygon is partly transparent."""

    x: Numbers
    y: Numbers
    label: str = ""
    tone: Tone = "concrete"
    _: KW_ONLY
    sheer: bool = False
    outlined: bool = True


@dataclass(frozen=True)
class Bars:
    """Vertical bars at x = 0, 1, …, for an `Axis` with `names`. Several `Bars` are drawn side by side."""

    values: Numbers
    label: str = ""
    tone: Tone = 0


@dataclass(frozen=True)
class Level:
    """A horizontal dashed line at y = `value`. An `upright` line is vertical, at x = `value`."""

    value: float
    label: str = ""
    tone: Tone = "fail"
    upright: bool = False


@dataclass(frozen=True)
class Note:
    """Text on one `side` of a point."""

    at: Point
    text: str
    side: Literal["centre", "left", "right", "above", "below"] = "right"
    tone: Tone = "ink"


@dataclass(frozen=True)
class Arrow:
    """An arrow with its text at the tail. A `dimension` has two heads, and its text is in the middle."""

    tail: Point
    head: Point
    text: str = ""
    tone: Tone = "ink"
    dimension: bool = False


Mark = Line | Points | Band | Area | Bars | Level | Note | Arrow


@dataclass(frozen=True)
class Axis:
    """An axis of a plot. It is drawn only if it has a label or names.

    `low` and `high` fix its ends, which otherwise follow the marks. `whole` puts its ticks at whole numbers.
    """

    label: str = ""
    unit: str = ""
    _: KW_ONLY
    log: bool = False
    reversed: bool = False
    low: float | None = None
    high: float | None = None
    whole: bool = False
    names: Sequence[str] = ()


@dataclass(frozen=True)
class Plot:
    """A figure, whose marks are drawn in order. A `wide` plot takes the page's width, and any other takes half."""

    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    caption: str = ""
    _: KW_ONLY
    to_scale: bool = False
    wide: bool = False


@dataclass(frozen=True)
class Listing:
    """A table of the calculation's own, printed after the checks. Numbers are rounded for it.

    A verdict in a column headed "Verdict" is printed in words and colour.
    """

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str | float | bool | None]]
    note: str = ""
