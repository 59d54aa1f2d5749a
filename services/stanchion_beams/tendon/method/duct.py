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
from typing import Any, NamedTuple

import numpy as np


class Segment(NamedTuple):
    """Its angle, in degrees, is spread evenly over its length, in m."""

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
    segments: Sequence[Segment]
    mu: float
    k: float

    @cached_property
    def rises(self) -> list[float]:
        """Of g, in each segment."""
        return [self.mu * (math.radians(theta) + self.k * length) for length, theta in self.segments]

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

    def g_at(self, x: Any) -> Any:
        return np.interp(x, [node.x for node in self.nodes], [node.g for node in self.nodes])

    def point_at(self, x: float) -> Point:
        return self._point("x", x)

    def point_where(self, g: float) -> Point:
        """The first with this g."""
        return self._point("g", g)

    def _point(self, coordinate: str, value: float) -> Point:
        index = min(bisect_left(self.nodes, value, key=attrgetter(coordinate)), len(self.segments))
        before, after = self.nodes[max(index - 1, 0)], self.nodes[index]
        low, high = getattr(before, coordinate), getattr(after, coordinate)
        if not low < value < high:
            return after
        share = (value - low) / (high - low)
        found = before.ahead(share * (after.x - before.x), share * (after.g - before.g))
        return found._replace(g=value) if coordinate == "g" else found._replace(x=value)
