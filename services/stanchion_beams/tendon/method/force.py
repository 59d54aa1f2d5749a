"""The force in a tendon after friction and draw-in, and its limits, EN 1992-1-1:2004 5.10.2, 5.10.3 and 5.10.5.

The solver in `stressing` finds the force C that is left at each anchor, and which curve applies where. This module
computes the results from that solution. Forces are in kN, places in m, and elongations in mm.
"""

from collections.abc import Sequence

from stanchion.engineering.standards import EC2
from stanchion.results import Check
from stanchion.working import GIVEN, SOLVED, Working
from stanchion_beams.tendon.method import stressing
from stanchion_beams.tendon.method.duct import RISE, Point
from stanchion_beams.tendon.method.stressing import Anchor, Change, Force
from stanchion_beams.tendon.request.inputs import AXIAL_STIFFNESS, Tendon

_FRICTION = f"{EC2} (5.45)"
_DRAW_IN = f"{EC2} 5.10.5.3"
_EXACT = "Exact integral"
_FLAT = 1e-5
"""Under this rise of g, the exact integral nears 0/0. The value at the middle is then the mean to eleven digits."""


class TendonForce:
    """The steps from the jack to the final force. S is ∫P dx along the tendon, after jacking (j) or lock-off (l).

    A point's subscript is 0 for the start, a number for the end of that segment, and a letter within a segment.
    """

    def __init__(self, tendon: Tendon, anchors: Sequence[Anchor], working: Working) -> None:
        self._tendon = tendon
        self._last_anchor = anchors[-1]
        self._working = working
        self._subscripts = {node: str(node.segment) for node in tendon.duct.nodes}
        self._letters = iter("rst")

    def record_inputs(self) -> None:
        """Gives the working the symbols of the tendon."""
        tendon = self._tendon
        working = self._working
        working.section("Tendon")
        working.given("A_p", "Area of the steel", tendon.A_p, "mm²")
        working.given("E_p", "Modulus of the steel", tendon.E_p, "MPa")
        working.given("f_pk", "Tensile strength", tendon.f_pk, "MPa")
        working.given("f_p01k", "0.1 % proof stress", tendon.f_p01k, "MPa")
        working.given("P_max", "Force at the jack", tendon.P_max, "kN")
        working.given("Delta", "Draw-in", tendon.draw_in, "mm")
        working.given("mu", "Coefficient of friction", tendon.duct.mu)
        working.given("k", "Unintentional angle", tendon.duct.k, "rad/m")
        working.compute("EA", "Axial stiffness", AXIAL_STIFFNESS, "kN", "Hooke's law")

    def friction(self) -> None:
        """The exponent g of (5.45) and its integrals at the end of each segment.

        These lines prove the solver's nodes. Computing them from their text would compile four formulas a segment.
        """
        duct = self._tendon.duct
        working = self._working
        working.section("Friction: the exponent g, and I = ∫exp(−g) dx and J = ∫exp(g) dx from the start")
        for symbol, unit in (("x", "m"), ("g", ""), ("I", "m"), ("J", "m")):
            working.step(f"{symbol}_0", "At the start", GIVEN, 0.0, unit, "input")
        for i, (segment, node) in enumerate(zip(duct.segments, duct.nodes[1:], strict=True), 1):
            working.given(f"L_{i}", f"Segment {i}: length", segment.length, "m")
            working.given(f"theta_{i}", "Change of angle in the segment", segment.theta, "°")
            working.step(f"x_{i}", "End of the segment", f"x_{i - 1} + L_{i}", node.x, "m", "Geometry")
            working.step(f"g_{i}", "Exponent there", f"g_{i - 1} + {RISE.format(i=i)}", node.g, "", _FRICTION)
            self._integrals(node, f"L_{i}")
        working.compute("L", "Length of the tendon", f"x_{duct.end.segment}", "m", "Geometry")
        working.compute("g_L", "Exponent at the end of the tendon", f"g_{duct.end.segment}", "", _FRICTION)

    def jacking(self, anchor: Anchor) -> float:
        """The elongation at one jack in mm, from the force by (5.45). The second jack gives only what it adds."""
        working = self._working
        working.section(f"Jacking at the {anchor.name}")
        if anchor.is_at_end:
            working.compute("B_2", "The jack's curve is B_2 exp(g)", stressing.JACK_AT_END, "kN", _FRICTION)
            self._reach(anchor.jacked)
        else:
            working.compute("P_far", "Force at the far end", anchor.jacked.curve.formula("g_L"), "kN", _FRICTION)
        self._area(f"S_j{anchor.number}", anchor.jacked.force)
        formula = "1000*max(S_j2 - S_l1, 0)/EA" if anchor.is_at_end else "1000*S_j1/EA"
        return working.compute(f"delta_{anchor.number}", "Elongation at the jack", formula, "mm", "Hooke's law")

    def lock_off(self, anchor: Anchor) -> float:
        """The length in m that the draw-in reaches from one anchor, 5.10.5.3. The last line verifies the solver's C."""
        working = self._working
        n = anchor.number
        working.section(f"Lock-off at the {anchor.name}")
        working.step(f"C_{n}", "Force left at the anchor", SOLVED, anchor.C, "kN", _DRAW_IN)
        if anchor.is_at_end:
            working.compute("D_2", "The draw-in's curve is D_2 exp(−g)", stressing.DRAW_IN_AT_END, "kN", _FRICTION)
        reach = f"x_{self._reach(anchor.locked)}"
        formula = f"L - {reach}" if anchor.is_at_end else reach
        l_set = working.compute(f"l_set_{n}", "Length that the draw-in reaches", formula, "m", _DRAW_IN)
        self._area(f"S_l{n}", anchor.locked.force)
        title = "Shortening of the steel, which is the draw-in"
        working.compute(f"Delta_{n}", title, f"1000*(S_j{n} - S_l{n})/EA", "mm", _DRAW_IN)
        return l_set

    def after_lock_off(self) -> dict[str, float]:
        """The largest force in kN with its place in m, and the mean force in kN, 5.10.5.3."""
        working = self._working
        working.section("Force after lock-off, and its limits")
        mean = working.compute("P_lock_mean", "Mean force", f"S_l{self._last_anchor.number}/L", "kN", _DRAW_IN)
        curve, point = stressing.peak(self._last_anchor.locked.force)
        i = self._subscripts[point]
        largest = working.compute("P_lock_max", f"Largest force, at x_{i}", curve.formula(f"g_{i}"), "kN", _DRAW_IN)
        return {"P_lock_max_kN": largest, "x_lock_max_m": point.x, "P_lock_mean_kN": mean}

    def at_section(self, x: float) -> float:
        """The force after lock-off in kN at `x` m from the start, (5.45)."""
        working = self._working
        working.given("x", "Distance from the start", x, "m")
        point = self._tendon.duct.point_at(x)
        if point in self._subscripts:
            g = f"g_{self._subscripts[point]}"
        else:
            g = "g"
            i = point.segment
            formula = f"g_{i - 1} + (g_{i} - g_{i - 1})*(x - x_{i - 1})/L_{i}"
            working.compute(g, "Exponent of friction", formula, "", _FRICTION)
        curve = stressing.curve_at(self._last_anchor.locked.force, x)
        return working.compute("P_lock", "Force after lock-off", curve.formula(g), "kN", _FRICTION)

    def _reach(self, change: Change) -> str:
        """The subscript of the point up to which the new curve applies."""
        point = change.reach
        if change.crossed and point not in self._subscripts:
            a = self._subscripts[point] = next(self._letters)
            i = point.segment
            title = "Exponent where the new curve meets the earlier force"
            self._working.compute(f"g_{a}", title, stressing.crossing(change.curve, change.crossed), "", _FRICTION)
            formula = f"x_{i - 1} + L_{i}*(g_{a} - g_{i - 1})/(g_{i} - g_{i - 1})"
            self._working.compute(f"x_{a}", f"Place of that exponent, in segment {i}", formula, "m", "Geometry")
            self._integrals(point, f"(x_{a} - x_{i - 1})")
        return self._subscripts[point]

    def _integrals(self, point: Point, length: str) -> None:
        """The solver integrates with `expm1`, which loses no digits. These closed forms prove its values."""
        i = self._subscripts[point]
        h = point.segment - 1
        if point.g - self._tendon.duct.nodes[h].g < _FLAT:
            falling = f"exp(-(g_{h} + g_{i})/2)"
            rising = f"exp((g_{h} + g_{i})/2)"
        else:
            falling = f"(exp(-g_{h}) - exp(-g_{i}))/(g_{i} - g_{h})"
            rising = f"(exp(g_{i}) - exp(g_{h}))/(g_{i} - g_{h})"
        self._working.step(f"I_{i}", "∫exp(−g) dx up to there", f"I_{h} + {length}*{falling}", point.I, "m", _EXACT)
        self._working.step(f"J_{i}", "∫exp(g) dx up to there", f"J_{h} + {length}*{rising}", point.J, "m", _EXACT)

    def _area(self, symbol: str, force: Force) -> None:
        terms = []
        for curve, start, end in force:
            integral = "J" if curve.sign > 0 else "I"
            upper = f"{integral}_{self._subscripts[end]}"
            lower = f"{integral}_{self._subscripts[start]}"
            terms.append(f"{curve.symbol}*({upper} - {lower})" if start.x else f"{curve.symbol}*{upper}")
        self._working.compute(symbol, "∫P dx along the tendon", " + ".join(terms), "kNm", _EXACT)


def jacking_check(tendon: Tendon, working: Working) -> Check:
    """The force at the jack against its limit in kN: (5.41), or 5.10.2.1(2) for overstressing."""
    stress = "0.95*f_p01k" if tendon.is_overstressed else "min(0.8*f_pk, 0.9*f_p01k)"
    clause = f"{EC2} 5.10.2.1(2)" if tendon.is_overstressed else f"{EC2} (5.41)"
    limit = working.compute("P_max_lim", "Limit at the jack", f"A_p*{stress}/1000", "kN", clause)
    return Check.resistance("jacking", "Force at the jack", clause, tendon.P_max, limit, "kN")


def transfer_check(working: Working) -> Check:
    """The largest force after lock-off against its limit in kN, (5.43). The last tendon has no elastic loss."""
    clause = f"{EC2} (5.43)"
    limit = working.compute("P_m0_lim", "Limit after lock-off", "A_p*min(0.75*f_pk, 0.85*f_p01k)/1000", "kN", clause)
    return Check.resistance("transfer", "Largest force after lock-off", clause, working["P_lock_max"], limit, "kN")
