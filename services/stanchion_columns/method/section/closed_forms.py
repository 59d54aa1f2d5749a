"""Plates, corners and circles as formulas for the working, about one axis and with their mirror images.

A form is made of symbols, so it serves every section of its kind. `Sizes` has the numbers that tell where the neutral
axis lies, in mm.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

Sizes = Mapping[str, float]


class Terms(NamedTuple):
    """An area and a plastic modulus. Each can follow a minus sign."""

    A: str
    W: str


class Form(ABC):
    """`whole` and `I` are of all of it; `within` is of its part within ±h_n where the neutral axis cuts it."""

    whole: Terms
    I: str
    within: Terms

    @abstractmethod
    def span(self, sizes: Sizes) -> tuple[float, float]:
        """Its least and greatest distance from the axis."""


class Plate(Form):
    """A rectangle of the depth `outer` across the axis, less one of the depth `inner`."""

    def __init__(self, x: str, width: str, outer: str, inner: str = "") -> None:
        self._outer, self._inner, h_n = outer, inner, f"h_n_{x}"
        if inner:
            self.whole = Terms(f"{width}*({outer} - {inner})", f"{width}*({outer}^2 - {inner}^2)/4")
            self.I = f"{width}*({outer}^3 - {inner}^3)/12"
            self.within = Terms(f"{width}*(2*{h_n} - {inner})", f"{width}*({h_n}^2 - {inner}^2/4)")
        else:
            self.whole, self.I = Terms(f"{width}*{outer}", f"{width}*{outer}^2/4"), f"{width}*{outer}^3/12"
            self.within = Terms(f"2*{h_n}*{width}", f"{width}*{h_n}^2")

    def span(self, sizes: Sizes) -> tuple[float, float]:
        return sizes[self._inner] / 2 if self._inner else 0.0, sizes[self._outer] / 2


class Arc(Form):
    """A form with a round edge. Where the neutral axis cuts it, its part has lines of its own in the working.

    `lines` are the symbol, title and formula of each number that `part` gives. A circle that is centred on the axis
    has no first line, since h_n is that distance. `excess` has the symbols and titles of what the solver adds.
    """

    lines: tuple[tuple[str, str, str], ...]
    excess: tuple[tuple[str, str], tuple[str, str]]

    @abstractmethod
    def part(self, sizes: Sizes, h_n: float) -> tuple[float, float, float, float]:
        """The distance s from the arc's centre to the neutral axis, the half chord c there, an area and a modulus."""

    def _describe(self, tag: str, name: str, part: str, s: str, radius: str, A: str, W: str) -> Terms:
        """In `A` and `W`, {s} and {c} stand for those lengths, {angle} for asin(s/r) and {A} for the area."""
        symbols = Terms(f"A_{tag}_n", f"W_{tag}_n")
        own = {"s": s if s.isidentifier() else f"s_{tag}", "c": f"c_{tag}", "A": symbols.A}
        own["angle"] = "atan({s}/{c})*pi/180".format(**own)
        self.lines = (
            (own["s"], f"Neutral axis in the {name}, from the arc's centre", s),
            (own["c"], f"Half chord of the {name} at the neutral axis", f"sqrt({radius} - {own['s']}^2)"),
            (symbols.A, f"Area of the {name} {part} ±h_n", A.format(**own)),
            (symbols.W, f"Plastic modulus of the {name} {part} ±h_n", W.format(**own)),
        )[s.isidentifier() :]
        self.excess = (
            (f"Delta_A_{tag}", "What the solver adds to that area"),
            (f"Delta_W_{tag}", "What the solver adds to that modulus"),
        )
        return Terms(f"({symbols.A} + Delta_A_{tag})", f"({symbols.W} + Delta_W_{tag})")


class Corners(Arc):
    """Four fillets of radius `r` in the corners of a rectangle of this `depth`, or `outside` its faces."""

    def __init__(self, x: str, r: str, depth: str, name: str, outside: bool = False) -> None:
        self._r, self._depth, self._side = r, depth, 1 if outside else -1
        out, back = "+-" if outside else "-+"
        lever, centre = f"({depth}/2 {out} e_{r})", f"({depth}/2 {out} {r})"
        self.whole, self.I = Terms(f"4*A_{r}", f"4*A_{r}*{lever}"), f"4*(I_{r} + A_{r}*{lever}^2)"
        # The part between the arc's centre and the neutral axis is the one with a short formula.
        A, W = self._describe(
            r,
            name,
            "beyond" if outside else "within",
            f"{centre} - h_n_{x}" if outside else f"h_n_{x} - {centre}",
            f"{r}^2",
            f"4*{r}*{{s}} - 2*{{s}}*{{c}} - 2*{r}^2*{{angle}}",
            f"{{A}}*{centre} {back} 2*{r}*{{s}}^2 {out} 4*({r}^3 - {{c}}^3)/3",
        )
        self.within = Terms(f"({self.whole.A} - {A})", f"({self.whole.W} - {W})") if outside else Terms(A, W)

    def span(self, sizes: Sizes) -> tuple[float, float]:
        face, r = sizes[self._depth] / 2, sizes[self._r]
        return (face, face + r) if self._side > 0 else (face - r, face)

    def part(self, sizes: Sizes, h_n: float) -> tuple[float, float, float, float]:
        r = sizes[self._r]
        centre = sizes[self._depth] / 2 + self._side * r
        s = self._side * (centre - h_n)
        c, strip = _strip(r, s)
        A = 4 * r * s - 2 * strip
        return s, c, A, A * centre - self._side * (2 * r * s**2 - 4 * (r**3 - c**3) / 3)


class Circles(Arc):
    """So many circles of diameter `d`, centred on the axis."""

    def __init__(self, x: str, d: str, tag: str, name: str, count: int = 1) -> None:
        self._d, self._count, n = d, count, f"{count}*" * (count > 1)
        self.whole, self.I = Terms(f"{n}pi*{d}^2/4", f"{n}{d}^3/6"), f"{n}pi*{d}^4/64"
        A, W = f"{2 * count}*({{s}}*{{c}} + {d}^2/4*{{angle}})", f"{n}({d}^3 - 8*{{c}}^3)/6"
        self.within = self._describe(tag, name, "within", f"h_n_{x}", f"{d}^2/4", A, W)

    def span(self, sizes: Sizes) -> tuple[float, float]:
        return 0.0, sizes[self._d] / 2

    def part(self, sizes: Sizes, h_n: float) -> tuple[float, float, float, float]:
        d = sizes[self._d]
        c, strip = _strip(d / 2, h_n)
        return h_n, c, 2 * self._count * strip, self._count * (d**3 - 8 * c**3) / 6


class BarRow(Arc):
    """So many bars of diameter `d` and area `A`, at the distance `u` on either side of the axis."""

    def __init__(self, x: str, d: str, A: str, u: str, tag: str, count: int) -> None:
        self._d, self._u, self._count = d, u, count
        self.whole, self.I = Terms(f"{count}*{A}", f"{count}*{A}*{u}"), f"{count}*{A}*({u}^2 + {d}^2/16)"
        area, modulus = f"{count}*({A}/2 + {{s}}*{{c}} + {d}^2/4*{{angle}})", f"{{A}}*{u} - {count}*2*{{c}}^3/3"
        self.within = self._describe(tag, f"bars at {u}", "within", f"h_n_{x} - {u}", f"{d}^2/4", area, modulus)

    def span(self, sizes: Sizes) -> tuple[float, float]:
        u, r = sizes[self._u], sizes[self._d] / 2
        return u - r, u + r

    def part(self, sizes: Sizes, h_n: float) -> tuple[float, float, float, float]:
        u, r = sizes[self._u], sizes[self._d] / 2
        c, strip = _strip(r, h_n - u)
        A = self._count * (math.pi * r**2 / 2 + strip)
        return h_n - u, c, A, A * u - self._count * 2 * c**3 / 3


def _strip(r: float, s: float) -> tuple[float, float]:
    """The half chord at s from a circle's centre, and the area between that chord and the diameter."""
    c = math.sqrt(max(r**2 - s**2, 0))
    return c, s * c + r**2 * math.atan2(s, c)
