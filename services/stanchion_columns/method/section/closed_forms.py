"""The closed formulas of plates, corners and circles about the axis `x`, with their mirror images.

They prove the solver's areas, plastic moduli and second moments in the working. A form is made of symbols, so it
serves every section of its kind.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

from stanchion.arithmetic import Value
from stanchion.working import Working
from stanchion_columns.method.notation import GEOMETRY


class Terms(NamedTuple):
    """The formulas of an area and a plastic modulus. Each can follow a minus sign."""

    A: str
    W: str


class Form(ABC):
    """`total` and `I` are of the whole form. `within` is of its part within ±h_n, if the neutral axis cuts it."""

    total: Terms
    I: str
    within: Terms

    @abstractmethod
    def span(self, working: Working[Value]) -> tuple[Value, Value]:
        """The form's least and greatest distance from the axis, in mm."""


class Plate(Form):
    """A rectangle with the depth `outer` across the axis, less a rectangle with the depth `inner`."""

    def __init__(self, x: str, width: str, outer: str, inner: str = "") -> None:
        self._outer = outer
        self._inner = inner
        if inner:
            self.total = Terms(f"{width}*({outer} - {inner})", f"{width}*({outer}^2 - {inner}^2)/4")
            self.I = f"{width}*({outer}^3 - {inner}^3)/12"
            self.within = Terms(f"{width}*(2*h_n_{x} - {inner})", f"{width}*(h_n_{x}^2 - {inner}^2/4)")
        else:
            self.total = Terms(f"{width}*{outer}", f"{width}*{outer}^2/4")
            self.I = f"{width}*{outer}^3/12"
            self.within = Terms(f"2*h_n_{x}*{width}", f"{width}*h_n_{x}^2")

    def span(self, working: Working[Value]) -> tuple[Value, Value]:
        return working[self._inner] / 2 if self._inner else 0.0, working[self._outer] / 2


class Arc(Form):
    """A form with a round edge. If the neutral axis cuts it, its part has lines of its own, with the subscript `tag`.

    s is the distance from the arc's centre to the neutral axis, and c is the half chord there.
    """

    tag: str

    def compute_part(self, working: Working[Value]) -> tuple[float, float]:
        """The area in mm² and the plastic modulus in mm³ of the part that the working's h_n cuts off."""
        s, c, A, W = self._lines
        working.compute(*s)
        working.compute(*c)
        return float(working.compute(*A)), float(working.compute(*W))

    def _describe(self, tag: str, name: str, side: str, s: str, r_squared: str, A: str, W: str) -> Terms:
        """In `A` and `W`, {s} and {c} stand for those lengths, {angle} for asin(s/r), and {A} for the area."""
        self.tag = tag
        symbols = {"s": f"s_{tag}", "c": f"c_{tag}", "A": f"A_{tag}_n", "angle": f"atan(s_{tag}/c_{tag})*pi/180"}
        half_chord = f"sqrt(max(0, {r_squared} - s_{tag}^2))"
        in_degrees = f"{GEOMETRY}, with atan in degrees"
        self._lines = (
            (f"s_{tag}", f"Neutral axis in the {name}, from the arc's centre", s, "mm", GEOMETRY),
            (f"c_{tag}", f"Half chord of the {name} at the neutral axis", half_chord, "mm", GEOMETRY),
            (f"A_{tag}_n", f"Area of the {name} {side} ±h_n", A.format(**symbols), "mm²", in_degrees),
            (f"W_{tag}_n", f"Plastic modulus of the {name} {side} ±h_n", W.format(**symbols), "mm³", GEOMETRY),
        )
        return Terms(f"(A_{tag}_n + Delta_A_{tag})", f"(W_{tag}_n + Delta_W_{tag})")


class Corners(Arc):
    """Four fillets of radius `r` in the corners of a rectangle of this `depth`, or `outside` its faces."""

    def __init__(self, x: str, r: str, depth: str, name: str, outside: bool = False) -> None:
        self._r = r
        self._depth = depth
        self._outside = outside
        sign = "+" if outside else "-"
        lever = f"({depth}/2 {sign} e_{r})"
        centre = f"({depth}/2 {sign} {r})"
        self.total = Terms(f"4*A_{r}", f"4*A_{r}*{lever}")
        self.I = f"4*(I_{r} + A_{r}*{lever}^2)"
        # The part between the arc's centre and the neutral axis has the shorter formulas.
        A = f"4*{r}*{{s}} - 2*{{s}}*{{c}} - 2*{r}^2*{{angle}}"
        if outside:
            W = f"{{A}}*{centre} - 2*{r}*{{s}}^2 + 4*({r}^3 - {{c}}^3)/3"
            beyond = self._describe(r, name, "beyond", f"{centre} - h_n_{x}", f"{r}^2", A, W)
            self.within = Terms(f"({self.total.A} - {beyond.A})", f"({self.total.W} - {beyond.W})")
        else:
            W = f"{{A}}*{centre} + 2*{r}*{{s}}^2 - 4*({r}^3 - {{c}}^3)/3"
            self.within = self._describe(r, name, "within", f"h_n_{x} - {centre}", f"{r}^2", A, W)

    def span(self, working: Working[Value]) -> tuple[Value, Value]:
        face = working[self._depth] / 2
        r = working[self._r]
        return (face, face + r) if self._outside else (face - r, face)


class Circles(Arc):
    """`count` circles of diameter `d` that are centred on the axis."""

    def __init__(self, x: str, d: str, tag: str, name: str, count: int = 1) -> None:
        self._d = d
        n = f"{count}*" if count > 1 else ""
        self.total = Terms(f"{n}pi*{d}^2/4", f"{n}{d}^3/6")
        self.I = f"{n}pi*{d}^4/64"
        A = f"{2 * count}*({{s}}*{{c}} + {d}^2/4*{{angle}})"
        W = f"{n}({d}^3 - 8*{{c}}^3)/6"
        self.within = self._describe(tag, name, "within", f"h_n_{x}", f"{d}^2/4", A, W)

    def span(self, working: Working[Value]) -> tuple[Value, Value]:
        return 0.0, working[self._d] / 2


class BarRow(Arc):
    """`count` bars of diameter `d` and area `A_b`, at the distance `u` on either side of the axis."""

    def __init__(self, x: str, d: str, A_b: str, u: str, tag: str, count: int) -> None:
        self._d = d
        self._u = u
        self.total = Terms(f"{count}*{A_b}", f"{count}*{A_b}*{u}")
        self.I = f"{count}*{A_b}*({u}^2 + {d}^2/16)"
        A = f"{count}*({A_b}/2 + {{s}}*{{c}} + {d}^2/4*{{angle}})"
        W = f"{{A}}*{u} - {count}*2*{{c}}^3/3"
        self.within = self._describe(tag, f"bars at {u}", "within", f"h_n_{x} - {u}", f"{d}^2/4", A, W)

    def span(self, working: Working[Value]) -> tuple[Value, Value]:
        r = working[self._d] / 2
        return working[self._u] - r, working[self._u] + r
