"""The working of friction, jacking and lock-off. It writes down what `duct` and `stressing` found."""

from stanchion.engineering.standards import EC2
from stanchion.working import GIVEN, SOLVED, Working
from stanchion_beams.tendon.method.duct import Point
from stanchion_beams.tendon.method.stressing import Change, Curve, Force, Stressing, area
from stanchion_beams.tendon.request.inputs import Tendon

FRICTION = f"{EC2} (5.45)"
DRAW_IN = f"{EC2} 5.10.5.3"

_EXACT = "Exact integral"
_FLAT = 1e-5
"""Under this rise of g, e^g at a stretch's middle is its mean to eleven digits, and the exact form nears 0/0."""


def curve_at(curve: Curve, g: str) -> str:
    return f"{curve.symbol}*exp({'-' * (curve.sign < 0)}{g})"


class Lines:
    """Points have subscripts: 0 is the start, a number the end of that segment, and a letter one within a segment."""

    def __init__(self, tendon: Tendon, working: Working) -> None:
        self._tendon, self._working, self._letters = tendon, working, iter("abc")
        self._nodes = tendon.duct.nodes
        self._names = {node: str(node.segment) for node in self._nodes}
        self.last = str(len(self._nodes) - 1)

    def name(self, point: Point) -> str:
        return self._names[point]

    def tendon(self) -> None:
        tendon, given = self._tendon, self._working.given
        self._working.section("Tendon")
        given("A_p", "Area of the steel", tendon.A_p, "mm²")
        given("E_p", "Modulus of the steel", tendon.E_p, "MPa")
        given("f_pk", "Tensile strength", tendon.f_pk, "MPa")
        given("f_p01k", "0.1 % proof stress", tendon.f_p01k, "MPa")
        given("P_max", "Force at the jack", tendon.P_max, "kN")
        given("Delta", "Draw-in", tendon.draw_in, "mm")
        given("mu", "Coefficient of friction", tendon.duct.mu)
        given("k", "Unintentional angle", tendon.duct.k, "rad/m")
        self._working.step("EA", "Axial stiffness", "E_p*A_p/1000", tendon.EA, "kN", "Hooke's law")

    def friction(self) -> None:
        step = self._working.step
        self._working.section("Friction: the exponent g, and I = ∫exp(−g) dx and J = ∫exp(g) dx from the start")
        for symbol, unit in (("x", "m"), ("g", ""), ("I", "m"), ("J", "m")):
            step(f"{symbol}_0", "At the start", GIVEN, 0.0, unit, "input")
        for i, (segment, node) in enumerate(zip(self._tendon.duct.segments, self._nodes[1:], strict=True), 1):
            self._working.given(f"L_{i}", f"Segment {i}: length", segment.length, "m")
            self._working.given(f"theta_{i}", "Its change of angle", segment.theta, "°")
            step(f"x_{i}", "Its end", f"x_{i - 1} + L_{i}", node.x, "m", "Geometry")
            step(f"g_{i}", "Exponent there", f"g_{i - 1} + mu*(theta_{i}*pi/180 + k*L_{i})", node.g, "", FRICTION)
            self._integrals(node, f"L_{i}")

    def stressing(self, done: Stressing) -> None:
        """S is ∫P dx along the whole tendon: S_j after jacking and S_l after lock-off, at anchor 1 or 2."""
        step, g_L, x_L, EA = self._working.step, f"g_{self.last}", f"x_{self.last}", self._tendon.EA
        n, where = (2, "end") if done.at_end else (1, "start")
        jack, lock = done.jacked.curve, done.locked.curve
        self._working.section(f"Jacking at the {where}")
        if done.at_end:
            step(jack.symbol, "The jack's curve is B_2 exp(g)", f"P_max*exp(-{g_L})", jack.at_start, "kN", FRICTION)
            self._reach(done.jacked)
        else:
            far = float(jack.at(self._nodes[-1].g))
            step("P_far", "Force at the far end", curve_at(jack, g_L), far, "kN", FRICTION)
        S_j = self._area(f"S_j{n}", done.jacked.force)
        rise = "(S_j2 - S_l1)" if done.at_end else "S_j1"
        step(f"delta_{n}", "Elongation at the jack", f"1000*{rise}/EA", done.elongation, "mm", "Hooke's law")

        self._working.section(f"Lock-off at the {where}")
        C = float(lock.at(self._nodes[-1].g)) if done.at_end else lock.at_start
        step(f"C_{n}", "Force left at the anchor", SOLVED if self._tendon.draw_in else "P_max", C, "kN", DRAW_IN)
        if done.at_end:
            step(lock.symbol, "The draw-in's curve is D_2 exp(−g)", f"C_2*exp({g_L})", lock.at_start, "kN", FRICTION)
        reach = f"x_{self._reach(done.locked)}"
        formula = f"{x_L} - {reach}" if done.at_end else reach
        step(f"l_set_{n}", "Length that the draw-in reaches", formula, done.l_set, "m", DRAW_IN)
        shortening = 1000 * (S_j - self._area(f"S_l{n}", done.locked.force)) / EA
        title = "Shortening of the steel, which is the draw-in"
        step(f"Delta_{n}", title, f"1000*(S_j{n} - S_l{n})/EA", shortening, "mm", DRAW_IN)

    def exponent_at(self, point: Point) -> str:
        """The symbol of g at a section, whose place is x."""
        if point in self._names:
            return f"g_{self.name(point)}"
        i = point.segment
        formula = f"g_{i - 1} + (g_{i} - g_{i - 1})*(x - x_{i - 1})/L_{i}"
        self._working.step("g", "Exponent of friction", formula, point.g, "", FRICTION)
        return "g"

    def _reach(self, change: Change) -> str:
        """The subscript of the point up to which the new curve holds."""
        point, i, step = change.reach, change.reach.segment, self._working.step
        if change.met and point not in self._names:
            name = self._names[point] = next(self._letters)
            falling, rising = sorted((change.curve, change.met), key=lambda curve: curve.sign)
            title = "Exponent where the new curve meets the force before it"
            step(f"g_{name}", title, f"ln({falling.symbol}/{rising.symbol})/2", point.g, "", FRICTION)
            formula = f"x_{i - 1} + L_{i}*(g_{name} - g_{i - 1})/(g_{i} - g_{i - 1})"
            step(f"x_{name}", f"That place, in segment {i}", formula, point.x, "m", "Geometry")
            self._integrals(point, f"(x_{name} - x_{i - 1})")
        return self.name(point)

    def _integrals(self, point: Point, length: str) -> None:
        own, before = self.name(point), point.segment - 1
        g, g_0 = f"g_{own}", f"g_{before}"
        if point.g - self._nodes[before].g < _FLAT:
            falling, rising = f"exp(-({g_0} + {g})/2)", f"exp(({g_0} + {g})/2)"
        else:
            falling, rising = f"(exp(-{g_0}) - exp(-{g}))/({g} - {g_0})", f"(exp({g}) - exp({g_0}))/({g} - {g_0})"
        for symbol, of, mean, value in (("I", "−g", falling, point.I), ("J", "g", rising, point.J)):
            formula = f"{symbol}_{before} + {length}*{mean}"
            self._working.step(f"{symbol}_{own}", f"∫exp({of}) dx up to there", formula, value, "m", _EXACT)

    def _area(self, symbol: str, force: Force) -> float:
        terms = []
        for curve, start, end in force:
            upper, lower = (f"{'J' if curve.sign > 0 else 'I'}_{self.name(point)}" for point in (end, start))
            terms.append(f"{curve.symbol}*({upper} - {lower})" if start.x else f"{curve.symbol}*{upper}")
        return self._working.step(symbol, "∫P dx along the tendon", " + ".join(terms), area(force), "kNm", _EXACT)
