"""Friction along a duct, EN 1992-1-1:2004 (5.45): g(x) = μ(θ(x) + kx), from the start.

g is straight within a segment, so I = ∫e^(−g)dx and J = ∫e^(g)dx have closed forms. A force in the tendon is made of
multiples of e^(−g) and e^(g), so every area under it follows from I and J.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from stanchion.formulas import evaluate
from stanchion.results import Array

RISE = "mu*(theta_{i}*(pi/180) + k*L_{i})"
"""The rise of g in segment i."""


class Segment(NamedTuple):
    """A `length` in m, over which the angle `theta` in degrees is spread evenly."""

    length: float
    theta: float


class Point(NamedTuple):
    """A place in a `segment`, counted from 1, with g and the integrals from the start up to it."""

    x: float
    g: float
    I: float
    J: float
    segment: int

    def ahead(self, length: float, rise: float) -> "Point":
        """The point that is further along the next segment by this length and this much of g."""
        mean = math.expm1(rise) / rise if rise else 1.0  # of e^g over the stretch, as a multiple of its first value
        I = self.I + length * mean * math.exp(-self.g - rise)
        return Point(self.x + length, self.g + rise, I, self.J + length * mean * math.exp(self.g), self.segment + 1)


@dataclass(frozen=True)
class Duct:
    """The course of a tendon, with its coefficient of friction and its unintentional angle in rad/m."""

    segments: Sequence[Segment]
    mu: float
    k: float

    @cached_property
    def rises(self) -> list[float]:
        """The rise of g in each segment, (5.45)."""
        formula = RISE.format(i="i")
        return [evaluate(formula, mu=self.mu, k=self.k, theta_i=theta, L_i=length) for length, theta in self.segments]

    @cached_property
    def nodes(self) -> list[Point]:
        """The start, and the end of each segment."""
        nodes = [Point(0.0, 0.0, 0.0, 0.0, 0)]
        for segment, rise in zip(self.segments, self.rises, strict=True):
            nodes.append(nodes[-1].ahead(segment.length, rise))
        return nodes

    @property
    def end(self) -> Point:
        return self.nodes[-1]

    def g_at(self, x: Array) -> Array:
        """The exponent at each of the places `x`."""
        return np.interp(x, [node.x for node in self.nodes], [node.g for node in self.nodes])

    def point_at(self, x: float) -> Point:
        """The point at `x` m from the start."""
        return self._point("x", x)

    def point_where(self, g: float) -> Point:
        """The first point that has this exponent."""
        return self._point("g", g)

    def _point(self, coordinate: str, value: float) -> Point:
        coordinate_of = attrgetter(coordinate)
        index = min(bisect_left(self.nodes, value, key=coordinate_of), len(self.segments))
        before = self.nodes[max(index - 1, 0)]
        after = self.nodes[index]
        low = coordinate_of(before)
        high = coordinate_of(after)
        if not low < value < high:
            return after
        share = (value - low) / (high - low)
        found = before.ahead(share * (after.x - before.x), share * (after.g - before.g))
        return found._replace(g=value) if coordinate == "g" else found._replace(x=value)
