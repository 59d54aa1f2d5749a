"""A drawing to scale that knows how much room its text takes, and so keeps one label off another."""

from typing import NamedTuple

from stanchion.figures import Arrow, Axis, Line, Mark, Note, Plot, Point, Symbols, Tone
from stanchion.rounding import typeset

ROOM = {True: (44.5, 24.8), False: (19.3, 16.9)}
"""The width and height of a wide and of a narrow plot, in lines of text."""

_LETTER_WIDTH = 0.45
_LETTER_HEIGHT = 0.8


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.bottom < other.top and other.bottom < self.top
        )

    def contains(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.bottom <= y <= self.top


class Canvas:
    """Shows `content`, in metres, with `margins` round it, in lines of text. `em` is one such line in metres."""

    def __init__(self, content: Box, margins: Box, wide: bool) -> None:
        width, height = ROOM[wide]
        left, right, bottom, top = content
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
        self._wide = wide
        self._taken = list[Box]()

    def add(self, *marks: Mark) -> None:
        self.marks += marks

    def width_of(self, text: str) -> float:
        return self.em * _LETTER_WIDTH * (len(text.replace("_", "")) + 0.5)

    def reserve(self, box: Box) -> None:
        self._taken.append(box)

    def take(self, box: Box) -> bool:
        """Reserves the box if it is free."""
        is_inside = self.frame.contains(box.left, box.bottom) and self.frame.contains(box.right, box.top)
        if is_free := is_inside and not any(map(box.overlaps, self._taken)):
            self.reserve(box)
        return is_free

    def write(self, text: str, *places: tuple[float, float, int], tone: Tone = "ink") -> bool:
        """Writes at the first free place, if any. A place is x, y and a side: −1 is left, 0 centred and 1 right."""
        half = self.width_of(text) / 2
        tall = self.em * _LETTER_HEIGHT / 2
        for x, y, side in places:
            middle = x + side * (half + 0.3 * self.em)
            if self.take(Box(middle - half, middle + half, y - tall, y + tall)):
                self.add(Note((x, y), Symbols(text), "right" if side > 0 else "left" if side else "centre", tone))
                return True
        return False

    def horizontal(
        self, left: float, right: float, y: float, text: str = "", tone: Tone = "ink", side: int = -1
    ) -> bool:
        """Draws a horizontal dimension. Its text, by default its length, goes to one `side` if it lacks room above."""
        text = text or typeset(right - left)
        em = self.em
        self._dimension((left, y), (right, y), tone)
        above = y + 0.5 * em
        fitting = [((left + right) / 2, above, 0)] if self.width_of(text) < right - left + 0.5 * em else []
        beside = [(right, above, 1), (left, above, -1)] if side > 0 else [(left, above, -1), (right, above, 1)]
        if is_written := self.write(text, *fitting, *beside, tone=tone):
            # A neighbour's text over this line would be read as its own.
            self.reserve(Box(left + 0.3 * em, right - 0.3 * em, y, y + 0.8 * em))
        return is_written

    def vertical(self, x: float, bottom: float, top: float, name: str, side: int = -1) -> None:
        """Draws a vertical dimension. Its text goes to one `side` if it does not fit along the line."""
        text = f"{name}{typeset(top - bottom)}"
        middle = (bottom + top) / 2
        em = self.em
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
