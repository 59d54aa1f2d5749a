"""The solver for jacking and lock-off, one anchor after the other. Forces are in kN and places in m.

Each step replaces the force by a new curve, from its anchor up to the point where the two meet. Friction resists the
steel's movement, so the curve of a jack falls with the distance from the anchor, and the curve of the draw-in rises.
"""

import math
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import Value, exp
from stanchion.formulas import evaluate, value_of
from stanchion.results import SLACK, Array
from stanchion_beams.tendon.method.duct import Duct, Point
from stanchion_beams.tendon.request.inputs import Jacking

JACK_AT_END = "P_max*exp(-g_L)"
DRAW_IN_AT_END = "C_2*exp(g_L)"

_SAME = 1e-13
"""Curves whose logarithms differ by less are one curve."""


class Slack(Exception):
    """The draw-in is more than the tendon's elongation. The argument is that elongation, in mm."""


class Curve(NamedTuple):
    """The force P = at_start · e^(sign · g). `symbol` names `at_start` in the working."""

    symbol: str
    at_start: float
    sign: int

    def at(self, g: Value) -> Value:
        """The force at this exponent."""
        return self.at_start * exp(self.sign * g)

    def formula(self, g: str) -> str:
        """The formula of the force at the exponent with this symbol."""
        return f"{self.symbol}*exp({g})" if self.sign > 0 else f"{self.symbol}*exp(-{g})"


class Piece(NamedTuple):
    """A length of the tendon over which one curve applies."""

    curve: Curve
    start: Point
    end: Point


Force = tuple[Piece, ...]
"""The pieces from the start to the end of the tendon, with no gaps."""


class Change(NamedTuple):
    """The `force` after a new `curve` applies up to `reach`. If it crosses another curve there, that is `crossed`."""

    force: Force
    curve: Curve
    reach: Point
    crossed: Curve | None = None


class Anchor(NamedTuple):
    """The stressing at anchor 1, the start, or at anchor 2, the end. `C` is the force that is left at the anchor."""

    number: int
    jacked: Change
    locked: Change
    C: float

    @property
    def is_at_end(self) -> bool:
        return self.number == 2

    @property
    def name(self) -> str:
        return "end" if self.is_at_end else "start"


def stress(tendon: Jacking) -> list[Anchor]:
    """Jacks and locks off each anchor in turn, (5.45) and 5.10.5.3. Raises `Slack`."""
    duct = tendon.duct
    jack = Curve("P_max", tendon.P_max, -1)
    jacked = Change((Piece(jack, duct.nodes[0], duct.end),), jack, duct.end)
    first = Anchor(1, jacked, *_lock_off(tendon, jacked.force, at_end=False))
    if not tendon.is_from_both_ends:
        return [first]
    jack = Curve("B_2", evaluate(JACK_AT_END, P_max=tendon.P_max, g_L=duct.end.g), 1)
    jacked = _apply(duct, first.locked.force, jack, at_end=True)
    return [first, Anchor(2, jacked, *_lock_off(tendon, jacked.force, at_end=True))]


def curve_at(force: Force, x: float) -> Curve:
    """The curve that applies at `x` m from the start."""
    return next((piece for piece in force if x <= piece.end.x), force[-1]).curve


def along(duct: Duct, force: Force, x: Array) -> Array:
    """The force at each of the places `x`."""
    g = duct.g_at(x)
    return np.asarray(np.select([x <= piece.end.x for piece in force], [piece.curve.at(g) for piece in force]))


def peak(force: Force) -> tuple[Curve, Point]:
    """The first point with the largest force, and its curve. A piece only rises or only falls, so this is an end."""
    ends = [(piece.curve, point) for piece in force for point in (piece.start, piece.end)]
    forces = [float(curve.at(point.g)) for curve, point in ends]
    return next(end for end, P in zip(ends, forces, strict=True) if P >= max(forces) * (1 - _SAME))


def crossing(new: Curve, old: Curve) -> str:
    """The formula of the exponent g at which a new curve crosses an old curve of the other sign."""
    return f"{'' if new.sign > 0 else '-'}ln({old.symbol}/{new.symbol})/2"


def _area(force: Force) -> float:
    """∫P dx, in kNm."""
    return sum(curve.at_start * (end.J - start.J if curve.sign > 0 else end.I - start.I) for curve, start, end in force)


def _lock_off(tendon: Jacking, force: Force, at_end: bool) -> tuple[Change, float]:
    """Finds the force C at the anchor for which the steel has shortened by the draw-in."""
    from scipy.optimize import brentq

    duct = tendon.duct
    area = _area(force)
    lost_area = tendon.draw_in * tendon.EA / 1000
    if lost_area >= area * (1 - SLACK):
        raise Slack(1000 * area / tendon.EA)

    def locked(C: float) -> Change:
        curve = Curve("D_2", evaluate(DRAW_IN_AT_END, C_2=C, g_L=duct.end.g), -1) if at_end else Curve("C_1", C, 1)
        return _apply(duct, force, curve, at_end)

    def excess(C: float) -> float:
        return area - _area(locked(C).force) - lost_area

    # The curve of the least C leaves at most half of the area that must remain.
    least = (area - lost_area) * math.exp(-duct.end.g) / duct.end.x / 2
    C = brentq(excess, least, tendon.P_max, xtol=1e-14 * least, rtol=1e-15, maxiter=500) if lost_area else tendon.P_max
    return locked(C), C


def _apply(duct: Duct, force: Force, curve: Curve, at_end: bool) -> Change:
    """A jack's curve applies where it is above the force, and a draw-in's curve where it is below."""
    reach, crossed = _reach(duct, force, curve, at_end)
    if at_end:
        kept = [Piece(other, start, min(end, reach)) for other, start, end in force]
        pieces = [*kept, Piece(curve, reach, duct.end)]
    else:
        kept = [Piece(other, max(start, reach), end) for other, start, end in force]
        pieces = [Piece(curve, duct.nodes[0], reach), *kept]
    return Change(tuple(piece for piece in pieces if piece.start.x < piece.end.x), curve, reach, crossed)


def _reach(duct: Duct, force: Force, curve: Curve, at_end: bool) -> tuple[Point, Curve | None]:
    """No force is steeper than friction allows, so the gap to the new curve only shrinks away from its anchor."""
    side = curve.sign if at_end else -curve.sign  # 1 if the new curve is above the force

    def applies(other: Curve, point: Point) -> bool:
        return side * (math.log(curve.at_start / other.at_start) + (curve.sign - other.sign) * point.g) > _SAME

    for other, start, end in reversed(force) if at_end else force:
        near = end if at_end else start
        far = start if at_end else end
        if not applies(other, near):
            return near, None
        if not applies(other, far):
            g = value_of(crossing(curve, other), {curve.symbol: curve.at_start, other.symbol: other.at_start})
            return (duct.point_where(g), other) if start.g < g < end.g else (far, None)
    return far, None
