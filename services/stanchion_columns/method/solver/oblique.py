"""Integrates the stress blocks beyond a neutral axis at any angle, exactly.

The axis is y·sin θ + z·cos θ = c, with 0 < θ < 90° and c ≥ 0, so nothing of the quadrant y, z < 0 is ever beyond it.
Each piece has a weight: the stress that it gains when the axis passes over it. Units are N and mm.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from stanchion.results import Array
from stanchion_columns.method.solver.shapes import Block, Piece, Quarter

_MIRRORS = ((1, 1), (-1, 1), (1, -1))

Integrals = tuple[Array, Array, Array, Array]
"""The force, M_y, M_z, and the weighted length of the axis, which is −d(force)/dc."""


@dataclass(frozen=True)
class StressBlocks:
    """The pieces of a section. Each array has a row for each property, and a column for each piece."""

    corners: Array
    quarters: Array
    discs: Array

    @classmethod
    def of(cls, pieces: list[Piece], weights: Array) -> "StressBlocks":
        """The blocks with `weights` by `Part`. A rectangle is the signed sum of the quadrants at its four corners."""
        corners: dict[tuple[float, float], float] = defaultdict(float)
        quarters = []
        discs = []
        for shape, adds, removes in pieces:
            weight = float((0 if adds is None else weights[adds]) - (0 if removes is None else weights[removes]))
            for m_y, m_z in _MIRRORS:
                if isinstance(shape, Block):
                    y0, y1, z0, z1 = shape
                    for y, z, sign in ((y1, z1, 1), (y0, z1, -1), (y1, z0, -1), (y0, z0, 1)):
                        corners[m_y * y, m_z * z] += sign * m_y * m_z * weight
                elif isinstance(shape, Quarter):
                    middle = math.atan2(m_y * shape.towards_y, m_z)
                    quarters.append((m_y * shape.y, m_z * shape.z, shape.r, middle, weight))
                elif (shape.y or m_y > 0) and (shape.z or m_z > 0):
                    discs.append((m_y * shape.y, m_z * shape.z, shape.r, weight))
        # A corner with no positive coordinate is never beyond the axis.
        kept = [(y, z, weight) for (y, z), weight in corners.items() if abs(weight) > 1e-9 and max(y, z) > 0]
        return cls(*(np.array(rows).T[..., None] for rows in (kept, quarters, discs)))

    def beyond(self, theta: Array, c: Array) -> Integrals:
        """The integrals beyond each axis (θ, c). θ is in radians."""
        sin = np.sin(theta)
        cos = np.cos(theta)
        total = np.zeros((4, len(c)))
        if self.corners.size:
            total += _corners(self.corners, sin, cos, c)
        if self.quarters.size:
            total += _quarters(self.quarters, theta, sin, cos, c)
        if self.discs.size:
            total += _discs(self.discs, sin, cos, c)
        return total[0], total[1], total[2], total[3]


def _corners(corners: Array, sin: Array, cos: Array, c: Array) -> Integrals:
    """The axis cuts a right-angled triangle of height `depth` from the quadrant below and left of each corner."""
    y, z, weight = corners
    depth = np.maximum(y * sin + z * cos - c, 0)
    length = weight * depth / (sin * cos)
    force = length * depth / 2
    third = (force * depth).sum(axis=0) / 3
    return force.sum(axis=0), z[:, 0] @ force - third / cos, y[:, 0] @ force - third / sin, length.sum(axis=0)


def _discs(discs: Array, sin: Array, cos: Array, c: Array) -> Integrals:
    """The axis cuts a circular segment from each disc."""
    y, z, r, weight = discs
    x = np.minimum(np.maximum((c - y * sin - z * cos) / r, -1), 1)
    half_chord = np.sqrt(1 - x * x)
    force = weight * r * r * (np.arccos(x) - x * half_chord)
    about_centre = (2 / 3 * weight * r**3)[:, 0] @ (half_chord * half_chord * half_chord)
    length = (2 * weight * r)[:, 0] @ half_chord
    return force.sum(axis=0), z[:, 0] @ force + about_centre * cos, y[:, 0] @ force + about_centre * sin, length


def _quarters(quarters: Array, theta: Array, sin: Array, cos: Array, c: Array) -> Integrals:
    """On the side of the axis away from its centre, a quarter disc is a sector less a triangle.

    Where the centre is itself beyond the axis, that part is taken from the whole quarter.
    """
    y, z, r, middle, weight = quarters
    offset = (c - y * sin - z * cos) / r
    inside = offset < 0
    x = np.minimum(np.abs(offset), 1)
    limit = np.arccos(x)
    turned = (middle - theta + np.where(inside, 0, math.pi)) % math.tau - math.pi
    first = np.minimum(np.maximum(turned - math.pi / 4, -limit), limit)
    last = np.minimum(np.maximum(turned + math.pi / 4, -limit), limit)
    sin_first, sin_last = map(np.sin, (first, last))
    cos_first, cos_last = map(np.cos, (first, last))
    start = x * sin_first / cos_first
    end = x * sin_last / cos_last
    chord = end - start
    area = (last - first - x * chord) / 2
    # Removing the part changes the sign of its moments, and reversing the normal changes it back.
    scale = (weight * r**3 / 3)[:, 0]
    normal = scale @ (sin_last - sin_first - x * x * chord)
    along = scale @ (cos_first - cos_last - x * chord * (end + start) / 2)
    force = weight * r * r * np.where(inside, math.pi / 4 - area, area)
    of_quarter = math.sqrt(2) * scale
    M_y = z[:, 0] @ force + normal * cos - along * sin + (of_quarter * np.cos(middle[:, 0])) @ inside
    M_z = y[:, 0] @ force + normal * sin + along * cos + (of_quarter * np.sin(middle[:, 0])) @ inside
    return force.sum(axis=0), M_y, M_z, (weight * r)[:, 0] @ chord
