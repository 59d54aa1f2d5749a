"""The closed forms that make up each zone of a section.

The zones are the steel `a`, the bars `s` and the concrete `c`. Under high shear, the steel is divided into the web `w`,
the flanges `f` and their overlap `o`, or into the tube `t` and the core `k`.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from stanchion.working import GIVEN, INTEGRATED, Working
from stanchion_columns.method.notation import AXES, GEOMETRY, OTHER_AXIS, OWN_RULE
from stanchion_columns.method.section.bars import LAYOUT_CLAUSE
from stanchion_columns.method.section.closed_forms import BarRow, Circles, Corners, Form, Plate
from stanchion_columns.method.section.section_types import Encased, FilledCircular, FilledRectangular, Section
from stanchion_columns.method.solver.shapes import Disc

Signed = list[tuple[str, Form]]
"""Forms, each with the sign " + " or " - "."""


class Sum(NamedTuple):
    """The forms of a zone, and the formulas of its area, plastic modulus and second moment."""

    forms: Signed
    A: str
    W: str
    I: str


Layout = Mapping[str, Mapping[str, Sum]]
"""The sums by axis and zone. The forms of the concrete are those of the outline that counts."""

NO_FORMULAS: Layout = {x: dict.fromkeys("ascwfotk", Sum([], INTEGRATED, INTEGRATED, INTEGRATED)) for x in AXES}
"""The layout of many sections at once. Their bars differ, so they have no formulas in common."""


class _Row(NamedTuple):
    """The bars of one size at one distance from an axis. `size` is the subscript of their diameter."""

    size: int
    number: int
    is_on_axis: bool


def joined(terms: Sequence[str]) -> str:
    """The formula that adds up terms with their signs."""
    return "".join(terms).removeprefix(" + ") or "0"


def describe(section: Section, bars: tuple[Disc, ...], working: Working) -> Layout:
    """Record the sizes and positions of the bars that count, and give the layout of the section."""
    sizes = {r: size for size, r in enumerate(dict.fromkeys(bar.r for bar in bars), 1)}
    for r, size in sizes.items():
        working.given(f"d_{size}", "Diameter of a bar", 2 * r, "mm")
        working.compute(f"A_b_{size}", "Area of that bar", f"pi*d_{size}^2/4", "mm²", GEOMETRY)
    rows = [_record_rows(section, bars, sizes, x, working) for x in AXES]
    return _layout(type(section), section.profile is not None, *rows)


def _record_rows(
    section: Section, bars: tuple[Disc, ...], sizes: dict[float, int], x: str, working: Working
) -> tuple[_Row, ...]:
    numbers: dict[tuple[float, float], int] = {}
    for bar in bars:
        row = (bar.r, bar.z if x == "y" else bar.y)
        numbers[row] = numbers.get(row, 0) + bar.copies
    depth = "h_eff" if x == "y" else "b_eff"
    for k, ((r, distance), number) in enumerate(numbers.items(), 1):
        symbol = f"{OTHER_AXIS[x]}_{k}"
        title = f"Distance of {number} bars Ø{2 * r:.4g} from the {x} axis"
        if distance and isinstance(section, Encased) and distance == working[depth] / 2 - r:
            title += ", just inside the concrete that counts"
            working.compute(symbol, title, f"({depth} - d_{sizes[r]})/2", "mm", OWN_RULE)
        elif distance:
            working.step(symbol, title, GIVEN, distance, "mm", LAYOUT_CLAUSE)
    return tuple([_Row(sizes[r], number, distance == 0) for (r, distance), number in numbers.items()])


@lru_cache(256)
def _layout(kind: type[Section], has_profile: bool, *rows: tuple[_Row, ...]) -> Layout:
    layout = {}
    for x, bar_rows in zip(AXES, rows, strict=True):
        zones = _profile(x) if has_profile else {"k": []}
        if kind is FilledCircular:
            outline = _plus(Circles(x, "d", "out", "outer circle"))
            tube = outline + _minus(_plus(Circles(x, "d_in", "in", "inner circle")))
        elif kind is FilledRectangular:
            outline = _rounded(x, "b", "h", "r_out", "outer corners")
            tube = outline + _minus(_rounded(x, "b_in", "h_in", "r_in", "inner corners"))
        else:
            b, h = ("b_eff", "h_eff") if kind is Encased else ("b", "h")
            outline = _plus(Plate(x, b, h) if x == "y" else Plate(x, h, b))
            tube = []
        bars = _plus(*(_bar_form(x, k, row) for k, row in enumerate(bar_rows, 1)))
        zones |= {"t": tube, "a": tube + zones["k"], "s": bars}
        sums = {tag: _sum(forms) for tag, forms in zones.items()}
        _, A, W, I = _sum(outline)
        W += f" - W_a_{x} - W_s_{x}" if bars else f" - W_a_{x}"
        layout[x] = sums | {"c": Sum(outline, A, W, f"{I} - I_a_{x} - I_s_{x}")}
    return layout


def _sum(forms: Signed) -> Sum:
    A = joined([sign + form.total.A for sign, form in forms])
    W = joined([sign + form.total.W for sign, form in forms])
    return Sum(forms, A, W, joined([sign + form.I for sign, form in forms]))


def _profile(x: str) -> dict[str, Signed]:
    """The whole profile as the zone `k`, and the zones that shear weakens."""
    if x == "y":
        web = _plus(Plate(x, "t_w", "h_w"), Corners(x, "r", "h_w", "fillets"))
        flanges = _plus(Plate(x, "b", "h", "h_w"))
        overlap = _plus(Plate(x, "b_o", "h_o", "h_w"))
    else:
        web = _plus(Plate(x, "h_w", "t_w"), Corners(x, "r", "t_w", "fillets", outside=True))
        flanges = _plus(Plate(x, "2*t_f", "b"))
        overlap = _plus(Plate(x, "t_f", "b_o"))
    return {"k": flanges + web, "w": web, "f": flanges + _minus(overlap), "o": overlap}


def _rounded(x: str, b: str, h: str, r: str, name: str) -> Signed:
    width, depth = (b, h) if x == "y" else (h, b)
    return _plus(Plate(x, width, depth)) + _minus(_plus(Corners(x, r, depth, name)))


def _bar_form(x: str, k: int, row: _Row) -> Form:
    if row.is_on_axis:
        return Circles(x, f"d_{row.size}", f"b{k}", "bars on the axis", row.number)
    return BarRow(x, f"d_{row.size}", f"A_b_{row.size}", f"{OTHER_AXIS[x]}_{k}", f"b{k}", row.number)


def _plus(*forms: Form) -> Signed:
    return [(" + ", form) for form in forms]


def _minus(forms: Signed) -> Signed:
    return [(" - " if sign == " + " else " + ", form) for sign, form in forms]
