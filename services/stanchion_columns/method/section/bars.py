"""Places the reinforcement, and finds bars that cannot be where they are put."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stanchion_columns.method.section.section_types import TOUCHING, FilledCircular, Section, distance_to_profile
from stanchion_columns.method.solver.shapes import Disc

MAX_BARS = 200
MOST_BARS_IN_CONCRETE = 0.999
"""Bars that take more than this share of an area leave no concrete in it."""

_FEWEST_IN_A_ROUND_RING = 6
_OFF_THE_RING_MM = 0.5
"""A bar that is given by its coordinates may be this far from its place in a ring, radially and along the ring."""


@dataclass(frozen=True)
class Ring:
    """`count` bars of diameter `d` with their centres `edge` inside the concrete's face."""

    count: int
    d: float
    edge: float


@dataclass(frozen=True)
class PlacedRing:
    """`count` equal bars on a circle. `bar_area` is that of one bar, in mm², and `radius` is in mm."""

    count: int
    bar_area: float
    radius: float

    @property
    def modulus_range(self) -> float:
        """The most by which the plastic modulus changes with the direction of bending, in mm³.

        About a diameter, Σ|z| lies between 2R/tan(π/n) and 2R/sin(π/n). About other axes it varies less.
        """
        return 2 * self.bar_area * self.radius * math.tan(math.pi / (2 * self.count))


Item = Disc | Ring


def place(section: Section, items: Sequence[Item]) -> list[Disc]:
    """The bars of the quadrant y, z ≥ 0."""
    return [bar for item in items for bar in _place(section, item)]


def faults(section: Section, items: Sequence[Item]) -> Iterator[tuple[int | None, str]]:
    """What is wrong with the bars, each with its item's index: at most one fault an item."""
    total = sum(item.count if isinstance(item, Ring) else item.copies for item in items)
    if total > MAX_BARS:
        yield None, f"These make {total} bars once mirrored; a section may have at most {MAX_BARS}."
        return
    placed: list[tuple[int, Disc]] = []
    for index, item in enumerate(items):
        fault = _ring_fault(section, item) if isinstance(item, Ring) else None
        for bar in [] if fault else _place(section, item):
            if clash := _clash(section, bar, index, placed):
                fault = f"The {2 * bar.r:g} mm bar at y = {bar.y:.5g}, z = {bar.z:.5g} mm {clash}."
                break
            placed.append((index, bar))
        if fault:
            yield index, fault
    b, h, corner = section.concrete_face
    if sum(bar.area for _, bar in placed) > MOST_BARS_IN_CONCRETE * (b * h - (4 - math.pi) * corner**2):
        yield None, "The bars leave no concrete."


def is_round(section: Section, bars: Sequence[Disc]) -> bool:
    """Whether the section is a circular tube with no core, and with no bars other than rings of 6 or more.

    `bars` are those of the quadrant y, z ≥ 0. Their positions decide, so a ring may also be given bar by bar.
    """
    if not isinstance(section, FilledCircular) or section.profile:
        return False
    return all(map(_is_round_ring, _by_circle(bars)))


def rings_of(bars: Sequence[Disc]) -> list[PlacedRing]:
    """The rings of a round section, from the bars of the quadrant y, z ≥ 0."""
    return [
        PlacedRing(sum(bar.copies for bar in ring), math.pi * ring[0].r ** 2, _radius(ring[-1]))
        for ring in _by_circle(bars)
    ]


def _by_circle(bars: Sequence[Disc]) -> list[list[Disc]]:
    """The bars in groups of one diameter and one distance from the centre."""
    rings: list[list[Disc]] = []
    for bar in sorted(bars, key=lambda bar: (bar.r, _radius(bar))):
        if rings and bar.r == rings[-1][0].r and _radius(bar) - _radius(rings[-1][0]) <= _OFF_THE_RING_MM:
            rings[-1].append(bar)
        else:
            rings.append([bar])
    return rings


def _radius(bar: Disc) -> float:
    return math.hypot(bar.y, bar.z)


def _is_round_ring(bars: list[Disc]) -> bool:
    """Whether equal bars on one circle are enough in number, and evenly spaced."""
    count = sum(bar.copies for bar in bars)
    if count < _FEWEST_IN_A_ROUND_RING:
        return False
    angles = sorted(math.atan2(bar.z, bar.y) for bar in bars)
    spacing = math.tau / count
    first = spacing / 2 if angles[0] else 0.0
    largest_error = max(abs(angle - first - k * spacing) for k, angle in enumerate(angles))
    return largest_error * _radius(bars[0]) <= _OFF_THE_RING_MM


def _place(section: Section, item: Item) -> list[Disc]:
    if isinstance(item, Disc):
        return [item]
    b, h, _ = section.concrete_face
    y, z, r = b / 2 - item.edge, h / 2 - item.edge, item.d / 2
    if isinstance(section, FilledCircular):
        turns = [k / item.count for k in range(item.count // 4 + 1)]
        return [
            Disc(y * math.cos(math.tau * turn) * (turn != 0.25), y * math.sin(math.tau * turn), r) for turn in turns
        ]
    gaps = item.count // 4
    shares = [1 - 2 * k / gaps for k in range(1, gaps // 2 + 1)]
    return [Disc(y, z, r), *(Disc(y * share, z, r) for share in shares), *(Disc(y, z * share, r) for share in shares)]


def _ring_fault(section: Section, ring: Ring) -> str | None:
    if isinstance(section, FilledCircular):
        if ring.count % 2:
            return f"A ring in a circular tube needs an even count, not {ring.count}."
    elif ring.count % 4:
        return f"A ring in this section needs a count that is a multiple of 4, not {ring.count}."
    if ring.edge >= (room := min(section.concrete_face[:2]) / 2):
        return f"edge_mm must be under {room:g} mm, half the concrete's smaller size."
    return None


def _clash(section: Section, bar: Disc, index: int, placed: list[tuple[int, Disc]]) -> str | None:
    if section.profile and (overlap := bar.r - distance_to_profile(section.profile, bar.y, bar.z)) > TOUCHING:
        return "lies in the steel profile" if overlap >= bar.r else f"overlaps the steel profile by {overlap:.3g} mm"
    b, h, corner = section.concrete_face
    past_y, past_z = bar.y - b / 2 + corner, bar.z - h / 2 + corner
    outside = math.hypot(max(past_y, 0), max(past_z, 0)) + min(max(past_y, past_z), 0) - corner
    if (overlap := bar.r + outside) > TOUCHING:
        return f"sticks out of the concrete by {overlap:.3g} mm"
    for offset in (bar.y, bar.z):
        if offset and (overlap := 2 * (bar.r - offset)) > TOUCHING:
            return f"overlaps its own mirror image by {overlap:.3g} mm"
    for other_index, other in placed:
        if (overlap := bar.r + other.r - math.hypot(bar.y - other.y, bar.z - other.z)) > TOUCHING:
            whose = "its neighbour" if other_index == index else f"a bar of item {other_index}"
            return f"overlaps {whose} by {overlap:.3g} mm"
    return None
