"""Places the bars, and finds those that do not fit. Lengths are in mm, and a list of bars is that of one quadrant."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stanchion.arithmetic import Condition, Value
from stanchion.working import GIVEN, Working
from stanchion_columns.method.notation import OWN_RULE
from stanchion_columns.method.section.section_types import TOUCHING, FilledCircular, Section, distance_to_profile
from stanchion_columns.method.solver.shapes import Disc

MAX_BARS = 200
MAX_SHARE_OF_CONCRETE = 0.999
"""Bars that take more than this share of an area leave no concrete in it."""

LAYOUT_CLAUSE = "Layout of the bars"

_FEWEST_IN_A_ROUND_RING = 6
_OFF_THE_RING_MM = 0.5
"""A bar that is given by its coordinates may be this far from its place in a ring, radially and along the ring."""


@dataclass(frozen=True)
class Ring:
    """`count` bars of diameter `d`, with their centres `edge` inside the concrete's face."""

    count: int
    d: float
    edge: float


Item = Disc | Ring


def place(section: Section, items: Sequence[Item]) -> list[Disc]:
    """The bars of the quadrant y, z ≥ 0."""
    return [bar for item in items for bar in _place(section, item)]


def number_of(items: Sequence[Item]) -> int:
    """The number of bars in the whole section."""
    return sum([item.count if isinstance(item, Ring) else item.copies for item in items])


def faults(section: Section, items: Sequence[Item]) -> Iterator[tuple[int | None, str]]:
    """The first fault of each item, with the item's index. The index is None for a fault of all bars together."""
    if (total := number_of(items)) > MAX_BARS:
        yield None, f"The section has {total} bars with the mirror images. It may have at most {MAX_BARS}."
        return
    placed: list[tuple[int, Disc]] = []
    for index, item in enumerate(items):
        if isinstance(item, Ring) and (fault := _ring_fault(section, item)):
            yield index, fault
            continue
        for bar in _place(section, item):
            if clash := _clash(section, bar, index, placed):
                yield index, f"The {2 * bar.r:g} mm bar at y = {bar.y:.5g}, z = {bar.z:.5g} mm {clash}."
                break
            placed.append((index, bar))
    b, h, corner = section.concrete_face
    if sum(bar.area for _, bar in placed) > MAX_SHARE_OF_CONCRETE * (b * h - (4 - math.pi) * corner**2):
        yield None, "The bars leave no concrete."


def is_round(section: Section, bars: Sequence[Disc]) -> bool:
    """Whether the section is a circular tube with no core, and with no bars other than rings of 6 or more.

    The positions of the bars decide, so a ring may also be given bar by bar.
    """
    return isinstance(section, FilledCircular) and not section.profile and all(map(_is_round_ring, _rings(bars)))


def ring_modulus_range(bars: Sequence[Disc], working: Working[Value], when: Condition = True) -> Value:
    """The most by which the plastic modulus of a round tube's bars changes with the direction of bending, in mm³.

    For n bars about a diameter, Σ|z| lies between 2R/tan(π/n) and 2R/sin(π/n). About other axes it varies less.
    """
    terms = []
    for k, ring in enumerate(_rings(bars), 1):
        working.step(f"d_ring_{k}", f"Diameter of the bars of ring {k}", GIVEN, 2 * ring[0].r, "mm", "input", when)
        working.step(f"R_ring_{k}", f"Radius of ring {k}", GIVEN, _radius(ring[-1]), "mm", LAYOUT_CLAUSE, when)
        terms.append(f"2*(pi*d_ring_{k}^2/4)*R_ring_{k}*tan(90/{number_of(ring)})")
    title = "Largest change of the bars' plastic modulus with the direction of bending"
    return working.compute("Delta_W_ring", title, " + ".join(terms), "mm³", OWN_RULE, when)


def _rings(bars: Sequence[Disc]) -> list[list[Disc]]:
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
    count = number_of(bars)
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
    y = b / 2 - item.edge
    z = h / 2 - item.edge
    r = item.d / 2
    gaps = item.count // 4
    if isinstance(section, FilledCircular):
        angles = [math.tau * (k / item.count) for k in range(gaps + 1)]
        # A bar on the z axis needs y = 0 exactly, because it is its own mirror image.
        return [Disc(0.0 if angle == math.pi / 2 else y * math.cos(angle), y * math.sin(angle), r) for angle in angles]
    shares = [1 - 2 * k / gaps for k in range(1, gaps // 2 + 1)]
    return [Disc(y, z, r), *(Disc(y * share, z, r) for share in shares), *(Disc(y, z * share, r) for share in shares)]


def _ring_fault(section: Section, ring: Ring) -> str | None:
    if isinstance(section, FilledCircular):
        if ring.count % 2:
            return f"A ring in a circular tube needs an even count, not {ring.count}."
    elif ring.count % 4:
        return f"A ring in this section needs a count that is a multiple of 4, not {ring.count}."
    b, h, _ = section.concrete_face
    if ring.edge >= (room := min(b, h) / 2):
        return f"edge_mm must be under {room:g} mm, which is half of the smaller size of the concrete."
    return None


def _clash(section: Section, bar: Disc, index: int, placed: list[tuple[int, Disc]]) -> str | None:
    if section.profile and (overlap := bar.r - distance_to_profile(section.profile, bar.y, bar.z)) > TOUCHING:
        return "lies in the steel profile" if overlap >= bar.r else f"overlaps the steel profile by {overlap:.3g} mm"
    b, h, corner = section.concrete_face
    past_y = bar.y - b / 2 + corner
    past_z = bar.z - h / 2 + corner
    outside = math.hypot(max(past_y, 0), max(past_z, 0)) + min(max(past_y, past_z), 0) - corner
    if (overlap := bar.r + outside) > TOUCHING:
        return f"projects out of the concrete by {overlap:.3g} mm"
    for offset in (bar.y, bar.z):
        if offset and (overlap := 2 * (bar.r - offset)) > TOUCHING:
            return f"overlaps its own mirror image by {overlap:.3g} mm"
    for other_index, other in placed:
        if (overlap := bar.r + other.r - math.hypot(bar.y - other.y, bar.z - other.z)) > TOUCHING:
            whose = "its neighbour" if other_index == index else f"a bar of item {other_index}"
            return f"overlaps {whose} by {overlap:.3g} mm"
    return None
