"""The initial bows of a frame's members (EN 1993-1-1 5.3.2), as half sine waves that are free of stress."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.layout import Layout, Span

_COUPLED = 0.1
"""Two bows act on each other at a joint if the cosine between the axes that they turn it about is over this."""


class _Bow(NamedTuple):
    """`slots` say whether it is each member's bow along y (0) or along z (1). `ratio` is amplitude over length."""

    span: Span
    slots: list[int]
    directions: Array
    ratio: float
    is_stated: bool


class Bows:
    """Every bow of a frame. A set of `signs`, one for each bow, gives the frame its shape.

    A stated bow lies on its own member, and its sign is always 1. Any other bow spans between the nodes that restrain
    its line of members in the bow's direction, and the analysis chooses its sign.

    `index`, `directions` and `shares` have a row for each member, and in it a place for its bow along y and along z.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._bows = [bow for line in layout.lines for bow in _bows_of(layout, line)]
        self.lengths = np.array([layout.length(bow.span) for bow in self._bows])
        self.amplitudes = self.lengths * [bow.ratio for bow in self._bows]
        self.is_stated = np.array([bow.is_stated for bow in self._bows])
        self.is_free = ~self.is_stated & (self.amplitudes != 0)
        count = len(layout.model.members)
        self.index = np.zeros((count, 2), np.int64)
        self.directions = np.zeros((count, 2, 3))
        self.shares = np.zeros((count, 2, 2))
        for index, bow in enumerate(self._bows):
            places = list(bow.span.members), bow.slots
            self.index[places] = index
            self.directions[places] = bow.directions
            self.shares[places] = layout.shares(bow.span)
        self._turns = [dict(_turns_of(layout, bow)) for bow in self._bows]
        self.is_pinned = np.array([not turns for turns in self._turns])

    def vectors(self, signs: Array) -> Array:
        """The amplitudes of each member's two bows, as vectors in m."""
        return np.asarray((signs * self.amplitudes)[self.index][:, :, None] * self.directions)

    def node_shifts(self, signs: Array) -> Array:
        """How far the bows move each node, in m. An overhang moves with the node that carries it."""
        model = self.layout.model
        shifts = np.zeros_like(model.points)
        # Two members of a span meet at each of its inner nodes, so each brings half.
        halves = np.einsum("mkj,mke->mej", self.vectors(signs), np.sin(np.pi * self.shares).round(15)) / 2
        np.add.at(shifts, model.ends, halves)
        for index, root in reversed(self.layout.overhangs.items()):
            member = model.members[index]
            shifts[member.other_end(root)] += shifts[root] - 2 * halves[index, member.ends.index(root)]
        return shifts

    def buckling_signs(self, criticality: Array, deflections: Array) -> Array:
        """Signs with which neighbouring bows turn their common joint the same way, as a buckling mode does.

        The pattern spreads from the bow with the largest `criticality`. Each connected group then takes the overall
        sign that agrees with the first-order `deflections`.
        """
        at_joint = defaultdict[int, list[int]](list)
        for index in np.flatnonzero(self.is_free).tolist():
            for node in self._turns[index]:
                at_joint[node].append(index)
        signs = np.where(self.is_free, 0.0, 1.0)
        for seed in np.argsort(-criticality, kind="stable").tolist():
            group = []
            waiting = [(0.0, 0.0, seed, 1.0)]
            while waiting:
                *_, index, sign = heapq.heappop(waiting)
                if signs[index]:
                    continue
                signs[index] = sign
                group.append(index)
                for node, turn in self._turns[index].items():
                    for other in at_joint[node]:
                        cosine = 0.0 if signs[other] else float(turn @ self._turns[other][node])
                        if abs(cosine) > _COUPLED:
                            order = -criticality[other], -criticality[index]
                            heapq.heappush(waiting, (*order, other, sign if cosine > 0 else -sign))
            if (signs * criticality * deflections / self.lengths)[group].sum() < 0:
                signs[group] *= -1
        return signs


def _bows_of(layout: Layout, line: Span) -> Iterator[_Bow]:
    model = layout.model
    members = list(line.members)
    directions = layout.directions(line)
    if model.is_spatial:
        first_slots = np.abs(np.einsum("mkj,mj->mk", model.unrolled_axes[members, 1:], directions[0])).argmax(axis=1)
        slots = [first_slots.tolist(), (1 - first_slots).tolist()]
    else:
        slots = [[1] * len(members)]
    for direction, slot in zip(directions, slots, strict=True):
        yield from _bows_along(layout, line, direction, slot)


def _bows_along(layout: Layout, line: Span, directions: Array, slots: list[int]) -> Iterator[_Bow]:
    model = layout.model
    members = [model.members[index] for index in line.members]
    is_stated = [member.are_bows_stated[slot] for member, slot in zip(members, slots, strict=True)]
    ratios = [member.bows[slot] for member, slot in zip(members, slots, strict=True)]

    def is_cut(place: int) -> bool:
        is_beside_stated = is_stated[place - 1] or is_stated[place]
        return is_beside_stated or layout.is_hinge(line, place) or layout.is_restrained(line, place, directions[place])

    first = 0
    for span in line.split(is_cut):
        part = slice(first, first + len(span.members))
        if is_stated[first]:
            alone = Span(span.members, members[first].ends)
            yield _Bow(alone, slots[part], model.unrolled_axes[span.members, 1 + slots[first]], ratios[first], True)
        else:
            yield _Bow(span, slots[part], directions[part], max(map(abs, ratios[part])), False)
        first = part.stop


def _turns_of(layout: Layout, bow: _Bow) -> Iterator[tuple[int, Array]]:
    """Each end of a bow that is not pinned, with the axis about which a positive bow turns that node."""
    model = layout.model
    for end in (0, -1):
        node = bow.span.nodes[end]
        index = bow.span.members[end]
        place = model.members[index].ends.index(node)
        if not model.members[index].pinned[place]:
            x, y, z = model.axes[index, 0] * (1 if place == 0 else -1)
            u, v, w = bow.directions[end]
            yield node, np.array([y * w - z * v, z * u - x * w, x * v - y * u])
