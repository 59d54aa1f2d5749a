"""A drawing to scale that knows how much room its text takes, and so keeps one label off another."""

from typing import NamedTuple

from stanchion.figures import Arrow, Axis, Line, Mark, Note, Plot, Point, Symbols, Tone
from stanchion.rounding import typeset

_ROOM = {True: (44.5, 24.8), False: (19.3, 16.9)}
"""The width and height of a wide and of a narrow plot, in lines of text."""

_LETTER, _TALL = 0.45, 0.8


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.bottom < other.top and other.bottom < self.top
        )

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.bottom <= y <= self.top


class Canvas:
    """Shows `content`, in metres, with `margins` round it, in lines of text. `em` is one such line in metres."""

    def __init__(self, content: Box, margins: Box, wide: bool) -> None:
        (width, height), (left, right, bottom, top) = _ROOM[wide], content
        self.em = em = max(
            (right - left) / (width - margins.left - margins.right),
            (top - bottom) / (height - margins.bottom - margins.top),
        )
        # Width to spare shows more of the ground in front, which is level and so needs no more height.
        spare = min(em * (width - margins.left - margins.right) - (right - left), 4 * em)
        self.frame = Box(
            left - em * margins.left - spare,
            right + em * margins.right,
            bottom - em * margins.bottom,
            top + em * margins.top,
        )
        self.marks: list[Mark] = []
        self.remarks: list[str] = []
        self._wide, self._taken = wide, list[Box]()

    def add(self, *marks: Mark) -> None:
        self.marks += marks

    def width_of(self, text: str) -> float:
        return self.em * _LETTER * (len(text.replace("_", "")) + 0.5)

    def reserve(self, box: Box) -> None:
        self._taken.append(box)

    def take(self, box: Box) -> bool:
        """Reserves the box if it is free."""
        is_inside = self.frame.holds(box.left, box.bottom) and self.frame.holds(box.right, box.top)
        if is_free := is_inside and not any(map(box.meets, self._taken)):
            self.reserve(box)
        return is_free

    def write(self, text: str, *places: tuple[float, float, int], tone: Tone = "ink") -> bool:
        """At the first free place, if any. Each is x, y and a side: −1 left of it, 0 on it, 1 right of it."""
        half, tall = self.width_of(text) / 2, self.em * _TALL / 2
        for x, y, side in places:
            middle = x + side * (half + 0.3 * self.em)
            if self.take(Box(middle - half, middle + half, y - tall, y + tall)):
                self.add(Note((x, y), Symbols(text), "right" if side > 0 else "left" if side else "centre", tone))
                return True
        return False

    def across(self, left: float, right: float, y: float, text: str = "", tone: Tone = "ink", side: int = -1) -> bool:
        """A level dimension. Its text, by default its length, goes to one `side` if there is no room above."""
        text, em = text or typeset(right - left), self.em
        self._dimension((left, y), (right, y), tone)
        above = y + 0.5 * em
        fitting = [((left + right) / 2, above, 0)] if self.width_of(text) < right - left + 0.5 * em else []
        if is_written := self.write(text, *fitting, *[(right, above, 1), (left, above, -1)][::side], tone=tone):
            # A neighbour's text over this line would be read as its own.
            self.reserve(Box(left + 0.3 * em, right - 0.3 * em, y, y + 0.8 * em))
        return is_written

    def upright(self, x: float, bottom: float, top: float, name: str, side: int = -1) -> None:
        text, middle, em = f"{name}{typeset(top - bottom)}", (bottom + top) / 2, self.em
        half = self.width_of(text) / 2
        if 2 * half < top - bottom and self.take(Box(x - em, x, middle - half, middle + half)):
            self.add(Arrow((x, bottom), (x, top), text, dimension=True))
        else:
            self._dimension((x, bottom), (x, top), "ink")
            self.write(text, *((x, y, side) for y in (middle, bottom + 0.5 * em, top + 0.5 * em, bottom - 0.5 * em)))
        self.reserve(Box(x - 0.1 * em, x + 0.1 * em, bottom, top))

    def plot(self, title: str) -> Plot:
        left, right, bottom, top = self.frame
        axes = Axis("x", "m", low=left, high=right), Axis("y", "m", low=bottom, high=top)
        return Plot(title, *axes, self.marks, " ".join(self.remarks), to_scale=True, wide=self._wide)

    def _dimension(self, start: Point, end: Point, tone: Tone) -> None:
        if abs(end[0] - start[0]) + abs(end[1] - start[1]) > 0.45 * self.em:
            self.add(Arrow(start, end, tone=tone, dimension=True))
        else:  # Two heads would hide so short a line.
            self.add(Line([start[0], end[0]], [start[1], end[1]], tone=tone, thin=True))
