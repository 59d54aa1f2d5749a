"""The lengths over which members can buckle sideways."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.layout import LEAST_COMPONENT, Layout, Span
from stanchion_frames.method.frame.model import Member
from stanchion_frames.method.frame.sections import Box, Section


class Unrestrained(NamedTuple):
    """The span that a member buckles with, between the nodes that restrain it sideways.

    `sideways` is that direction for each member of the span. `length` is in m. `weakest` is the span's section with
    the least resistance to buckling sideways.
    """

    span: Span
    sideways: Array
    length: float
    has_free_end: bool
    weakest: Section


def bending_axis(member: Member, is_spatial: bool) -> str:
    """The section's axis whose moment can buckle it sideways. In a plane frame it is the axis that it bends about."""
    if is_spatial:
        return "y" if member.section.second_moment("y") >= member.section.second_moment("z") else "z"
    return "z" if member.roll else "y"


def is_bent_about_major_axis(member: Member, is_spatial: bool) -> bool:
    """Whether the member can buckle lateral-torsionally. A square hollow section has no major axis."""
    plates = member.section.plates
    if isinstance(plates, Box) and plates.h == plates.b:
        return False
    axis = bending_axis(member, is_spatial)
    return member.section.second_moment(axis) > member.section.second_moment("z" if axis == "y" else "y")


def unrestrained_members(layout: Layout) -> dict[int, Unrestrained]:
    """The members that must be checked. In a plane frame those are only the ones that have a length `L_LT`."""
    model = layout.model
    wanted = {index for index, member in enumerate(model.members) if _can_buckle(member, model.is_spatial)}
    spans: dict[int, Unrestrained] = {}
    for span, sideways in _spans(layout, wanted):
        members = []
        for index, direction in zip(span.members, sideways, strict=True):
            if index in wanted and index not in spans and _buckles_along(layout, index, direction):
                members.append(index)
        if members:
            sections = [model.members[index].section for index in span.members]
            weakest = min((section for section in sections if not section.is_elastic), key=_sideways_stiffness)
            has_free_end = any(_is_free(layout, span, end, sideways) for end in (0, len(span.members)))
            spans |= dict.fromkeys(members, Unrestrained(span, sideways, layout.length(span), has_free_end, weakest))
    return dict(sorted(spans.items()))


def _can_buckle(member: Member, is_spatial: bool) -> bool:
    if member.section.is_elastic or member.is_tension_only or member.L_LT == 0:
        return False
    return is_bent_about_major_axis(member, is_spatial) if is_spatial else member.L_LT is not None


def _buckles_along(layout: Layout, index: int, direction: Array) -> bool:
    """Whether this is the nearer of a line's two directions to the member's bending axis."""
    model = layout.model
    axis = model.axes[index, "xyz".index(bending_axis(model.members[index], model.is_spatial))]
    return bool(abs(axis @ direction) > 0.7)


def _sideways_stiffness(section: Section) -> float:
    return section.steel.E**2 * min(section.second_moment("y"), section.second_moment("z")) * section.I_t


def _spans(layout: Layout, wanted: set[int]) -> Iterator[tuple[Span, Array]]:
    if not layout.model.is_spatial:
        for bar in layout.bars if wanted else ():
            yield bar, np.tile([0.0, 1, 0], (len(bar.members), 1))
        return
    for line in layout.lines:
        for directions in layout.directions(line) if wanted.intersection(line.members) else ():
            yield from _spans_along(layout, line, directions)


def _spans_along(layout: Layout, line: Span, directions: Array) -> Iterator[tuple[Span, Array]]:
    first = 0
    for span in line.split(
        lambda at: layout.is_restrained(line, at, directions[at]) or _prevents_twist(layout, line, at)
    ):
        yield span, directions[first : first + len(span.members)]
        first += len(span.members)


def _prevents_twist(layout: Layout, span: Span, place: int) -> bool:
    """Whether a support restrains this node against twist about the span."""
    model = layout.model
    along = model.axes[span.members[max(place - 1, 0)], 0]
    return bool((np.abs(along) * model.restrained[span.nodes[place], 3:] > LEAST_COMPONENT).any())


def _is_free(layout: Layout, span: Span, place: int, sideways: Array) -> bool:
    """Whether no other member joins this end, and no support restrains it both sideways and against twist."""
    if layout.neighbours(span, place):
        return False
    if not layout.model.is_spatial:
        return not layout.model.restrained[span.nodes[place]].any()
    is_restrained = layout.is_restrained(span, place, sideways[max(place - 1, 0)])
    return not (is_restrained and _prevents_twist(layout, span, place))
