"""Jacking and lock-off, one anchor after the other.

Each lays a new curve over the force from its anchor on, up to where the two meet. Friction resists the steel's
movement, so the curve of a jack falls away from the anchor, and that of the draw-in rises.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from stanchion.results import SLACK, Array
from stanchion_beams.tendon.method.duct import Duct, Point
from stanchion_beams.tendon.request.inputs import Jacking

_SAME = 1e-13
"""Curves whose logarithms differ by less are one curve."""


class Slack(Exception):
    """The draw-in would take all of the tendon's stretch, which is the argument, in mm."""


class Curve(NamedTuple):
    """P = at_start · e^(sign · g). `symbol` names `at_start` in the working."""

    symbol: str
    at_start: float
    sign: int

    def at(self, g: Any) -> Any:
        return self.at_start * np.exp(self.sign * g)


class Piece(NamedTuple):
    curve: Curve
    start: Point
    end: Point

    @property
    def area(self) -> float:
        """∫P dx, in kNm."""
        return self.curve.at_start * (self.end.J - self.start.J if self.curve.sign > 0 else self.end.I - self.start.I)


Force = tuple[Piece, ...]
"""From the start to the end, with no gaps."""


class Change(NamedTuple):
    """The `force` after a `curve` has taken over up to `reach`. If they cross there, `met` is the other curve."""

    force: Force
    curve: Curve
    reach: Point
    met: Curve | None = None


@dataclass(frozen=True)
class Stressing:
    """At one anchor. The elongation is in mm."""

    at_end: bool
    jacked: Change
    locked: Change
    elongation: float
    l_set: float


def stress(tendon: Jacking) -> list[Stressing]:
    """Raises `Slack`."""
    duct, P_max = tendon.duct, tendon.P_max
    first = Curve("P_max", P_max, -1)
    done = [_at_anchor(tendon, 0.0, Change((Piece(first, duct.nodes[0], duct.end),), first, duct.end), False)]
    if tendon.is_from_both_ends:
        before = done[0].locked.force
        jacked = _laid_over(duct, before, Curve("B_2", P_max * math.exp(-duct.end.g), 1), True)
        done.append(_at_anchor(tendon, area(before), jacked, True))
    return done


def area(force: Force) -> float:
    return sum(piece.area for piece in force)


def piece_at(force: Force, x: float) -> Piece:
    return next((piece for piece in force if x <= piece.end.x), force[-1])


def along(duct: Duct, force: Force, x: Array) -> Array:
    g = duct.g_at(x)
    P: Array = np.select([x <= piece.end.x for piece in force], [piece.curve.at(g) for piece in force])
    return P


def peak(force: Force) -> tuple[Curve, Point]:
    """The first, if several are as high. A piece only rises or only falls, so it is at the end of one."""
    ends = [(piece.curve, point) for piece in force for point in (piece.start, piece.end)]
    highest = max(curve.at(point.g) for curve, point in ends)
    return next((curve, point) for curve, point in ends if curve.at(point.g) >= highest * (1 - _SAME))


def _at_anchor(tendon: Jacking, area_before: float, jacked: Change, at_end: bool) -> Stressing:
    locked, length = _locked_off(tendon, jacked.force, at_end), tendon.duct.end.x
    elongation = 1000 * max(area(jacked.force) - area_before, 0.0) / tendon.EA
    return Stressing(at_end, jacked, locked, elongation, length - locked.reach.x if at_end else locked.reach.x)


def _locked_off(tendon: Jacking, force: Force, at_end: bool) -> Change:
    """The force at the anchor falls to the C at which the steel has shortened by the draw-in."""
    from scipy.optimize import brentq

    duct, whole, lost = tendon.duct, area(force), tendon.draw_in * tendon.EA / 1000
    if lost >= whole * (1 - SLACK):
        raise Slack(1000 * whole / tendon.EA)

    def locked(C: float) -> Change:
        curve = Curve("D_2", C * math.exp(duct.end.g), -1) if at_end else Curve("C_1", C, 1)
        return _laid_over(duct, force, curve, at_end)

    def excess(C: float) -> float:
        return whole - area(locked(C).force) - lost

    if not lost:
        return locked(tendon.P_max)
    least = (whole - lost) * math.exp(-duct.end.g) / duct.end.x / 2  # its curve leaves at most half of what must stay
    return locked(brentq(excess, least, tendon.P_max, xtol=1e-14 * least, rtol=1e-15, maxiter=500))


def _laid_over(duct: Duct, force: Force, curve: Curve, at_end: bool) -> Change:
    """The larger of the two for a jack's curve, and the smaller for a draw-in's."""
    reach, met = _meeting(duct, force, curve, at_end)
    if at_end:
        kept = [piece._replace(end=min(piece.end, reach)) for piece in force]
        pieces = [*kept, Piece(curve, reach, duct.end)]
    else:
        kept = [piece._replace(start=max(piece.start, reach)) for piece in force]
        pieces = [Piece(curve, duct.nodes[0], reach), *kept]
    return Change(tuple(piece for piece in pieces if piece.start.x < piece.end.x), curve, reach, met)


def _meeting(duct: Duct, force: Force, curve: Curve, at_end: bool) -> tuple[Point, Curve | None]:
    """No force is steeper than friction allows, so the new curve's lead only shrinks with distance from its anchor."""
    side = curve.sign if at_end else -curve.sign  # 1 where the curve is laid above the force

    def leads(other: Curve, point: Point) -> bool:
        return side * (math.log(curve.at_start / other.at_start) + (curve.sign - other.sign) * point.g) > _SAME

    for other, start, end in reversed(force) if at_end else force:
        near, far = (end, start) if at_end else (start, end)
        if not leads(other, near):
            return near, None
        if not leads(other, far):
            g = curve.sign * math.log(other.at_start / curve.at_start) / 2
            return (duct.point_where(g), other) if start.g < g < end.g else (far, None)
    return far, None
