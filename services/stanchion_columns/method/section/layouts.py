"""Which forms make up each type of section, and the lines of the working that their formulas stand on."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from stanchion.engineering.profiles import compute_fillet
from stanchion.working import GIVEN, Working
from stanchion_columns.method.section.closed_forms import BarRow, Circles, Corners, Form, Plate, Sizes
from stanchion_columns.method.section.section_types import OWN_RULE, Encased, FilledCircular, FilledRectangular, Section
from stanchion_columns.method.solver.shapes import AXES, OTHER_AXIS, Disc

GEOMETRY = "Geometry"
"""The clause of a line that no standard rules."""

Signed = list[tuple[str, Form]]
Rows = tuple[tuple[int, int, bool], ...]
"""The bars by their distance from one axis: the number of their diameter, how many, and whether they are off it."""


class Sum:
    """Forms that are added or taken away, and the formulas of the whole."""

    def __init__(self, forms: Signed) -> None:
        self.forms = forms
        self.A = joined([sign + form.whole.A for sign, form in forms])
        self.W = joined([sign + form.whole.W for sign, form in forms])
        self.I = joined([sign + form.I for sign, form in forms])


class Layout(NamedTuple):
    """`zones` are by axis, and then by a zone's subscript. That of the concrete, `c`, is the outline that counts."""

    zones: Mapping[str, Mapping[str, Sum]]
    sizes: Sizes
    bar_area: str


def joined(terms: Sequence[str]) -> str:
    return "".join(terms).removeprefix(" + ") or "0"


def describe(section: Section, bars: tuple[Disc, ...], working: Working) -> Layout:
    """Record what the formulas need beyond the section's own dimensions."""
    sizes: dict[str, float] = {}
    if p := section.profile:
        p.record_parts(working, GEOMETRY)
        sizes = {"h": p.h, "b": p.b, "t_w": p.t_w, "r": p.r, "h_w": p.h_w}
        sizes |= {"(h - t_f)": p.h - p.t_f, "(t_w + 2*r)": p.t_w + 2 * p.r}
    if isinstance(section, Encased):
        sizes["b_eff"], sizes["h_eff"] = section.counted_size
    elif isinstance(section, FilledCircular):
        bore = working.step("d_in", "Inner diameter", "d - 2*t", section.concrete_face[0], "mm", GEOMETRY)
        sizes |= {"d": section.d, "d_in": bore}
    elif isinstance(section, FilledRectangular):
        b, h, _ = section.concrete_face
        sizes = {"b": section.b, "h": section.h, "r_out": section.r_out, "r_in": section.r_in}
        sizes["b_in"] = working.step("b_in", "Inner width", "b - 2*t", b, "mm", GEOMETRY)
        sizes["h_in"] = working.step("h_in", "Inner depth", "h - 2*t", h, "mm", GEOMETRY)
        compute_fillet("r_out", "corner that the outer radius cuts off", working, GEOMETRY)
        compute_fillet("r_in", "corner that the inner radius fills", working, GEOMETRY)
    *rows, bar_area = _record_bars(bars, sizes, working)
    return Layout(_zones(type(section), p is not None, *rows), sizes, bar_area)


def _record_bars(bars: tuple[Disc, ...], sizes: dict[str, float], working: Working) -> tuple[Rows, Rows, str]:
    """The rows about y and about z, and the formula of the bars' area. Their symbols are added to `sizes`."""
    counts: dict[float, int] = {}
    distances: dict[str, dict[tuple[float, float], int]] = {x: {} for x in AXES}
    for bar in bars:
        (y, z, r), n = bar, bar.copies
        counts[r] = counts.get(r, 0) + n
        distances["y"][r, z] = distances["y"].get((r, z), 0) + n
        distances["z"][r, y] = distances["z"].get((r, y), 0) + n
    numbers, area = {}, []
    for k, (r, count) in enumerate(counts.items(), 1):
        numbers[r], d, A = k, f"d_{k}", f"A_b_{k}"
        sizes[d] = working.step(d, f"Diameter of {_bars(count)}", GIVEN, 2 * r, "mm", "input")
        working.step(A, "Area of one such bar", f"pi*{d}^2/4", Disc(0, 0, r).area, "mm²", GEOMETRY)
        area.append(f" + {count}*{A}")
    rows: dict[str, list[tuple[int, int, bool]]] = {x: [] for x in AXES}
    for x in AXES:
        for k, ((r, u), count) in enumerate(distances[x].items(), 1):
            rows[x].append((numbers[r], count, u > 0))
            if u:
                symbol, title = f"{OTHER_AXIS[x]}_{k}", f"Distance of {count} bars Ø{2 * r:.4g} from the {x} axis"
                size = "h_eff" if x == "y" else "b_eff"
                if size in sizes and u == sizes[size] / 2 - r:
                    title += ", just inside the concrete that counts"
                    working.step(symbol, title, f"({size} - d_{numbers[r]})/2", u, "mm", OWN_RULE)
                else:
                    working.step(symbol, title, GIVEN, u, "mm", "Layout of the bars")
                sizes[symbol] = u
    return tuple(rows["y"]), tuple(rows["z"]), joined(area)


def _bars(count: int) -> str:
    return f"{count} bars" if count > 1 else "the bar"


@lru_cache(256)
def _zones(kind: type[Section], has_profile: bool, *rows: Rows) -> dict[str, dict[str, Sum]]:
    found = {}
    for x, own in zip(AXES, rows, strict=True):
        zones = _profile(x) if has_profile else {"k": []}
        if kind is FilledCircular:
            outline = _plus(Circles(x, "d", "out", "outer circle"))
            tube = outline + _minus(_plus(Circles(x, "d_in", "in", "inner circle")))
        elif kind is FilledRectangular:
            outline = _rounded(x, "b", "h", "r_out", "outer corners")
            tube = outline + _minus(_rounded(x, "b_in", "h_in", "r_in", "inner corners"))
        else:
            b, h = ("b_eff", "h_eff") if kind is Encased else ("b", "h")
            outline, tube = _plus(Plate(x, b, h) if x == "y" else Plate(x, h, b)), []
        bars = _plus(*(_bar_row(x, k, *row) for k, row in enumerate(own, 1)))
        zones |= {"t": tube, "a": tube + zones["k"], "c": outline, "s": bars}
        found[x] = {name: Sum(forms) for name, forms in zones.items()}
    return found


def _profile(x: str) -> dict[str, Signed]:
    """Whole, as `k`, and in the zones that shear weakens."""
    if x == "y":
        web = _plus(Plate(x, "t_w", "h_w"), Corners(x, "r", "h_w", "fillets"))
        flanges, strips = Plate(x, "b", "h", "h_w"), Plate(x, "(t_w + 2*r)", "(h - t_f)", "h_w")
    else:
        web = _plus(Plate(x, "h_w", "t_w"), Corners(x, "r", "t_w", "fillets", outside=True))
        flanges, strips = Plate(x, "2*t_f", "b"), Plate(x, "t_f", "(t_w + 2*r)")
    return {"k": _plus(flanges) + web, "w": web, "f": _plus(flanges) + _minus(_plus(strips)), "o": _plus(strips)}


def _rounded(x: str, b: str, h: str, r: str, name: str) -> Signed:
    width, depth = (b, h) if x == "y" else (h, b)
    return _plus(Plate(x, width, depth)) + _minus(_plus(Corners(x, r, depth, name)))


def _bar_row(x: str, k: int, size: int, count: int, is_off_axis: bool) -> Form:
    if is_off_axis:
        return BarRow(x, f"d_{size}", f"A_b_{size}", f"{OTHER_AXIS[x]}_{k}", f"b{k}", count)
    return Circles(x, f"d_{size}", f"b{k}", "bars on the axis", count)


def _plus(*forms: Form) -> Signed:
    return [(" + ", form) for form in forms]


def _minus(forms: Signed) -> Signed:
    return [(" - " if sign == " + " else " + ", form) for sign, form in forms]
