"""The plastic moments of a section (6.7.3.2(2)), zone by zone. Moments are in kNm.

The solver finds the neutral axis and integrates each zone. The closed formulas of the layout prove its values.
"""

from bisect import bisect_left
from functools import cache
from typing import NamedTuple

from stanchion.arithmetic import Value, item_at
from stanchion.engineering.standards import EC4
from stanchion.results import Array
from stanchion.working import SOLVED, Working
from stanchion_columns.method.section.closed_forms import Arc
from stanchion_columns.method.section.geometry import Geometry
from stanchion_columns.method.section.layouts import Layout, Sum, joined
from stanchion_columns.method.solver.plastic import ByPart, Cut, interpolate
from stanchion_columns.method.solver.shapes import STEEL_PARTS, Part

_CLAUSE = f"{EC4} 6.7.3.2(2)"
_ON_AN_EDGE = 1e-12


class Zone(NamedTuple):
    """Parts that work at one strength. `tag` is their subscript, and `strength` is a formula in MPa."""

    tag: str
    name: str
    strength: str
    parts: tuple[Part, ...]


Zones = tuple[Zone, ...]
"""The concrete comes last, because it is what the other zones leave of the outline."""

STEEL = Zone("a", "steel", "f_yd", STEEL_PARTS)
BARS = Zone("s", "bars", "f_sd", (Part.BARS,))
CAPPED_BARS = Zone("s", "bars", "k_s*f_sd", (Part.BARS,))
CONCRETE = Zone("c", "concrete", "f_c/2", (Part.CONCRETE,))


class NeutralAxis(NamedTuple):
    """A neutral axis about `x` that the solver has found, with the `symbol` and `title` of its moment.

    `M_max` is the symbol of the largest moment of these `zones`. `balances` names the force within ±h_n.
    """

    x: str
    zones: Zones
    cut: Cut
    symbol: str
    title: str
    M_max: str
    balances: str = "N_pm,Rd/2"


def strengths_of(zones: Zones, working: Working[Value]) -> ByPart:
    """The strength of each `Part` in MPa, as the solver takes it."""
    trial = working.trial()
    strengths: list[Value] = [0.0] * len(Part)
    for zone in zones:
        strength = trial.compute("f", "Strength of the zone", zone.strength, "MPa", _CLAUSE)
        for part in zone.parts:
            strengths[part] = strength
    return strengths


def record_moduli(x: str, zones: Zones, shape: Geometry, layout: Layout, working: Working[Value]) -> None:
    """Record the plastic modulus of each zone about `x`, in mm³."""
    moduli = shape.bands[x].moduli
    for tag, name, _, parts in zones:
        W = sum([moduli[part] for part in parts])
        working.step(f"W_{tag}_{x}", f"Plastic modulus of the {name}", layout[x][tag].W, W, "mm³", _CLAUSE)


def largest_moment(symbol: str, title: str, x: str, zones: Zones, working: Working[Value]) -> Value:
    """M_max,Rd = Σ W f about `x`, which is point D of the interaction curve."""
    return working.compute(symbol, title, f"({_sum_over('W_#', x, zones)})/10^6", "kNm", _CLAUSE)


def record_moment(axis: NeutralAxis, shape: Geometry, layout: Layout, working: Working[Value], load: int = 0) -> None:
    """Record the moment M_max,Rd − Σ W_n f of one load's neutral axis, and the lines that prove it."""
    x, zones, cut, *_ = axis
    h_n = item_at(cut.h_n, load)
    working.step(f"h_n_{x}", "Neutral axis, from the centre; N_n below proves it", SOLVED, h_n, "mm", _CLAUSE)
    arcs: dict[str, Arc] = {}
    formulas = [_within(zone, zones, x, h_n, layout[x][zone.tag], arcs, working) for zone in zones]
    for arc in arcs.values():
        _record_arc(arc, x, h_n, shape.bands[x].knots, working)
    for (tag, name, _, parts), (A, W) in zip(zones, formulas, strict=True):
        A_n = W_n = 0.0
        if A != "0":  # the solver's values for a zone outside the band are round-off
            for part in parts:
                A_n += item_at(cut.A_n[part], load)
                W_n += item_at(cut.W_n[part], load)
        working.step(f"A_{tag}n_{x}", f"Area of the {name} within ±h_n", A, A_n, "mm²", _CLAUSE)
        working.step(f"W_{tag}n_{x}", f"Plastic modulus of the {name} within ±h_n", W, W_n, "mm³", _CLAUSE)
    title = f"Force within ±h_n, which must equal {axis.balances}"
    working.compute(f"N_n_{x}", title, f"({_sum_over('A_#n', x, zones)})/1000", "kN", _CLAUSE)
    formula = f"{axis.M_max} - ({_sum_over('W_#n', x, zones)})/10^6"
    working.step(axis.symbol, axis.title, formula, item_at(cut.M, load) / 1e6, "kNm", _CLAUSE)


def _within(
    zone: Zone, zones: Zones, x: str, h_n: float, forms: Sum, arcs: dict[str, Arc], working: Working[Value]
) -> tuple[str, str]:
    """The formulas of a zone's area and modulus within ±h_n. The arcs that are cut are added to `arcs`."""
    A = []
    W = []
    is_all_within = True
    for sign, form in forms.forms:
        low, high = form.span(working)
        terms = form.total
        if h_n < high * (1 - _ON_AN_EDGE):
            is_all_within = False
            if h_n <= low * (1 + _ON_AN_EDGE):
                continue
            terms = form.within
            if isinstance(form, Arc):
                arcs[form.tag] = form
        A.append(sign + terms.A)
        W.append(sign + terms.W)
    if is_all_within:
        return "A_s_real" if zone.tag == BARS.tag else f"A_{zone.tag}", f"W_{zone.tag}_{x}"
    if zone is CONCRETE:
        A += [f" - A_{other.tag}n_{x}" for other in zones[:-1]]
        W += [f" - W_{other.tag}n_{x}" for other in zones[:-1]]
    return joined(A), joined(W)


def _record_arc(arc: Arc, x: str, h_n: float, knots: list[float] | Array, working: Working[Value]) -> None:
    """The solver takes an arc as straight between two knots. The Δ lines show what that adds to the closed form."""
    A, W = arc.compute_part(working)
    index = bisect_left(knots, h_n)
    below, above = knots[index - 1 : index + 1]
    at_below = arc.compute_part(working.trial(**{f"h_n_{x}": below}))
    at_above = arc.compute_part(working.trial(**{f"h_n_{x}": above}))
    A_solved, W_solved = interpolate(*at_below, *at_above, (h_n - below) / (above - below), above - below)
    clause = "The solver takes an arc in straight strips"
    working.step(f"Delta_A_{arc.tag}", "What the solver adds to that area", SOLVED, A_solved - A, "mm²", clause)
    working.step(f"Delta_W_{arc.tag}", "What the solver adds to that modulus", SOLVED, W_solved - W, "mm³", clause)


@cache
def _sum_over(symbol: str, x: str, zones: Zones) -> str:
    """The formula that adds each zone's `symbol` times its strength. In the symbol, # stands for the zone."""
    return " + ".join(f"{symbol.replace('#', zone.tag)}_{x}*{zone.strength}" for zone in zones)
