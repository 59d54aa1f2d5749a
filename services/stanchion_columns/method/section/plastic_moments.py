"""The working of the plastic moments: each zone's modulus, and its share of the band within ±h_n of the centre.

The values are those of `plastic`. The formulas are those of the section's `Layout`, with the neutral axis where it is.
"""

from functools import cache
from typing import NamedTuple

from stanchion.engineering.standards import EC4
from stanchion.working import SOLVED, Working
from stanchion_columns.method.section.closed_forms import Arc, Form, Sizes
from stanchion_columns.method.section.layouts import GEOMETRY, Layout, Sum, joined
from stanchion_columns.method.solver import plastic
from stanchion_columns.method.solver.shapes import STEEL_PARTS, Part

PLASTIC_CLAUSE = f"{EC4} 6.7.3.2(2)"

_ON_AN_EDGE = 1e-12
_STRIPS = "The solver takes an arc in straight strips"


class Zone(NamedTuple):
    """Parts that work at one strength: their subscript, name and strength's formula."""

    tag: str
    name: str
    strength: str
    parts: tuple[Part, ...]


Zones = tuple[Zone, ...]
"""The concrete comes last, since it is what the others leave of the outline."""

STEEL = Zone("a", "steel", "f_yd", STEEL_PARTS)
BARS = Zone("s", "bars", "f_sd", (Part.BARS,))
CAPPED_BARS = BARS._replace(strength="k_s*f_sd")
"""Bars over 6 %: their areas and moduli are those of the whole bars, of which the share k_s counts."""
CONCRETE = Zone("c", "concrete", "f_c/2", (Part.CONCRETE,))


@cache
def peak_formula(x: str, zones: Zones) -> str:
    return f"({_weighted('W_#', x, zones)})/10^6"


@cache
def moment_formula(x: str, zones: Zones, peak: str) -> str:
    return f"{peak} - ({_weighted('W_#n', x, zones)})/10^6"


def record_moduli(
    x: str, zones: Zones, bands: plastic.Bands | plastic.Table, layout: Layout | None, working: Working
) -> None:
    if not layout:
        return
    moduli, others = bands.moduli, ""
    for tag, name, _, parts in zones:
        symbol, formula = f"W_{tag}_{x}", layout.zones[x][tag].W + others * (tag == "c")
        modulus = sum([moduli[part] for part in parts])
        working.step(symbol, f"Plastic modulus of the {name}", formula, modulus, "mm³", PLASTIC_CLAUSE)
        others += f" - {symbol}"


def record_cut(
    x: str,
    zones: Zones,
    bands: plastic.Bands | plastic.Table,
    layout: Layout,
    cut: plastic.Cut,
    balanced: str,
    working: Working,
) -> None:
    """Record one neutral axis, which makes the band round the centre carry `balanced`."""
    assert isinstance(bands, plastic.Bands)  # many sections have no working
    step, clause, h_n = working.step, PLASTIC_CLAUSE, cut.h_n
    step(f"h_n_{x}", "Neutral axis, from the centre; N_n below proves it", SOLVED, h_n, "mm", clause)
    A_n, W_n, (lines, force), shown = cut.A_n, cut.W_n, _lines(x, zones), list[Form]()
    areas, moduli = [], []
    for (tag, _, _, parts), (area, modulus, whole, others) in zip(zones, lines, strict=True):
        A, W, is_whole, arcs = _within(layout.zones[x][tag], layout.sizes, h_n)
        for arc in arcs:
            if arc not in shown:
                shown.append(arc)
                _record_arc(arc, layout.sizes, h_n, bands, working)
        A, W = whole if is_whole else (A + others[0], W + others[1])
        # What the solver has of a zone that lies outside the band is rounding error.
        is_inside = A != "0"
        areas.append((*area, A, sum([A_n[part] for part in parts]) if is_inside else 0.0, "mm²", clause))
        moduli.append((*modulus, W, sum([W_n[part] for part in parts]) if is_inside else 0.0, "mm³", clause))
    for line in areas:
        step(*line)
    step(f"N_n_{x}", f"Force within ±h_n, which must equal {balanced}", force, cut.N_n / 1e3, "kN", clause)
    for line in moduli:
        step(*line)


def _within(zone: Sum, sizes: Sizes, h_n: float) -> tuple[str, str, bool, list[Arc]]:
    """The formulas of a zone's area and modulus within ±h_n, whether that is all of it, and the arcs that are cut."""
    A, W, is_whole, arcs = [], [], True, []
    for sign, form in zone.forms:
        low, high = form.span(sizes)
        if h_n >= high * (1 - _ON_AN_EDGE):
            terms = form.whole
        else:
            is_whole, terms = False, form.within
            if h_n <= low * (1 + _ON_AN_EDGE):
                continue
            if isinstance(form, Arc):
                arcs.append(form)
        A.append(sign + terms.A)
        W.append(sign + terms.W)
    return joined(A), joined(W), is_whole, arcs


def _record_arc(arc: Arc, sizes: Sizes, h_n: float, bands: plastic.Bands, working: Working) -> None:
    """The solver takes an arc as straight between two knots. What that adds to the closed form is shown as it is."""
    s, c, A, W = arc.part(sizes, h_n)
    below, above = bands.knots_round(h_n)
    *lengths, area, modulus = arc.lines
    for line, length in zip(lengths, (s, c)[-len(lengths) :], strict=True):
        working.step(*line, length, "mm", GEOMETRY)
    ends = *arc.part(sizes, below)[2:], *arc.part(sizes, above)[2:]
    A_solved, W_solved = plastic.between(*ends, (h_n - below) / (above - below), above - below)
    working.step(*area, A, "mm²", GEOMETRY + ", with atan in degrees")
    working.step(*modulus, W, "mm³", GEOMETRY)
    working.step(*arc.excess[0], SOLVED, A_solved - A, "mm²", _STRIPS)
    working.step(*arc.excess[1], SOLVED, W_solved - W, "mm³", _STRIPS)


_Pair = tuple[str, str]


@cache
def _lines(x: str, zones: Zones) -> tuple[list[tuple[_Pair, _Pair, _Pair, _Pair]], str]:
    """For each zone: the symbols and titles of its two lines, their formulas if it is whole, and what is taken from
    them. Then the formula of the band's force.
    """
    found = []
    for own in zones:
        tag, name, _, _ = own
        whole = "A_s_real" if own == CAPPED_BARS else f"A_{tag}"
        others = [zone.tag for zone in zones[:-1]] if tag == "c" else []
        area = f"A_{tag}n_{x}", f"Area of the {name} within ±h_n"
        modulus = f"W_{tag}n_{x}", f"Plastic modulus of the {name} within ±h_n"
        less_A, less_W = ("".join(f" - {kind}_{other}n_{x}" for other in others) for kind in "AW")
        found.append((area, modulus, (whole, f"W_{tag}_{x}"), (less_A, less_W)))
    return found, f"({_weighted('A_#n', x, zones)})/1000"


def _weighted(symbol: str, x: str, zones: Zones) -> str:
    return " + ".join(f"{symbol.replace('#', zone.tag)}_{x}*{zone.strength}" for zone in zones)
