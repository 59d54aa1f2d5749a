"""The geometry of a frame: its straight lines of members, the nodes that restrain them, and any mechanism.

A bow or a length between restraints belongs to the real bar. It must not depend on how many members the request cuts
that bar into.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import FREEDOMS, Model

LARGEST_KINK = 0.05
"""Two members are in line if the angle between them is at most this, in radians."""

LEAST_COMPONENT = 0.1
"""A support or a member restrains a node in a direction if the cosine between the two is over this."""

COLUMN_COSINE = 0.95
"""A member is a column if the cosine between it and the vertical is at least this."""

_LOOSE = 1e-8
"""A mechanism deforms by less than this for a unit of movement. A cantilever of a thousand members has 1e-6."""


@dataclass(frozen=True)
class Span:
    """Members in line, in their order. Member k lies between node k and node k + 1."""

    members: tuple[int, ...]
    nodes: tuple[int, ...]

    def split(self, is_cut: Callable[[int], bool]) -> list["Span"]:
        """Cut the span at each inner node whose place in `nodes` satisfies `is_cut`."""
        cuts = [0, *filter(is_cut, range(1, len(self.members))), len(self.members)]
        return [Span(self.members[first:last], self.nodes[first : last + 1]) for first, last in pairwise(cuts)]


class Layout:
    """The lines of a model. Every member is in exactly one line."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._meeting = defaultdict[int, list[int]](list)
        for index, member in enumerate(model.members):
            for node in member.ends:
                self._meeting[node].append(index)
        self.overhangs = self._overhangs()
        self.lines = self._lines()

    def length(self, span: Span) -> float:
        """The length of a span along its members, in m."""
        return float(self.model.lengths[list(span.members)].sum())

    def shares(self, span: Span) -> Array:
        """For each member of a span, the places of its start and its end, as shares of the span's length."""
        reach = np.cumsum([0, *self.model.lengths[list(span.members)]])
        places = np.column_stack([reach[:-1], reach[1:]]) / reach[-1]
        is_reversed = self.model.ends[list(span.members), 0] != span.nodes[:-1]
        return np.asarray(np.where(is_reversed[:, None], places[:, ::-1], places))

    def neighbours(self, span: Span, place: int) -> list[int]:
        """The other members at a node of a span. An overhang that the node carries is left out."""
        node = span.nodes[place]
        in_span = span.members[max(place - 1, 0) : place + 1]
        return [index for index in self._meeting[node] if index not in in_span and self.overhangs.get(index) != node]

    def is_restrained(self, span: Span, place: int, direction: Array) -> bool:
        """Whether a support or another member restrains a node of a span against movement in a direction."""
        supports = np.eye(3)[self.model.restrained[span.nodes[place], :3]]
        others = self.model.axes[self.neighbours(span, place), 0]
        return bool((np.abs(np.vstack([supports, others]) @ direction) > LEAST_COMPONENT).any())

    def is_hinge(self, span: Span, place: int) -> bool:
        """Whether a member of the span has a pinned end at this inner node."""
        members = [self.model.members[index] for index in span.members[place - 1 : place + 1]]
        return any(member.pinned[member.ends.index(span.nodes[place])] for member in members)

    def is_column(self, span: Span) -> bool:
        """Whether the span is a column."""
        return bool((np.abs(self.model.axes[list(span.members), 0, 2]) >= COLUMN_COSINE).all())

    def directions(self, line: Span) -> Array:
        """The directions in which a line can bend, for each of its members: one in a plane frame, and two in space.

        In space they are the section axes of the line's longest member, carried along the line.
        """
        model = self.model
        along = model.axes[list(line.members), 0] * np.sign(np.diff(self.shares(line)))
        if not model.is_spatial:
            return np.cross(along, [0.0, 1, 0])[None]
        longest = int(model.lengths[list(line.members)].argmax())
        across = np.empty_like(along)
        across[longest] = model.axes[line.members[longest], 1]
        for place in (*range(longest + 1, len(along)), *range(longest - 1, -1, -1)):
            previous = across[place - 1 if place > longest else place + 1]
            square = previous - (previous @ along[place]) * along[place]
            across[place] = square / np.linalg.norm(square)
        return np.stack([across, np.cross(along, across)])

    @cached_property
    def bars(self) -> list[Span]:
        """The lines, cut wherever a support restrains them across or another member joins them."""
        return [bar for line in self.lines for bar in self._bars_of(line)]

    def _bars_of(self, line: Span) -> list[Span]:
        if len(line.members) == 1:
            return [line]
        directions = self.directions(line)

        def is_cut(place: int) -> bool:
            is_supported = any(self.is_restrained(line, place, direction[place]) for direction in directions)
            return is_supported or bool(self.neighbours(line, place))

        return line.split(is_cut)

    def _overhangs(self) -> dict[int, int]:
        """Each member that leads only to free ends, with the node that carries it. The outermost come first."""
        model = self.model
        left = {node: set(members) for node, members in self._meeting.items()}
        tips = list(left)
        overhangs = {}
        while tips:
            tip = tips.pop()
            if len(left[tip]) == 1 and not model.restrained[tip].any():
                index = left[tip].pop()
                root = model.members[index].other_end(tip)
                overhangs[index] = root
                left[root].remove(index)
                tips.append(root)
        return overhangs

    def _continuations(self) -> dict[tuple[int, int], int]:
        """For a node and a member there, the member that goes on in line. Tension-only members never go on."""
        model = self.model
        continuations = {}
        for node, meeting in self._meeting.items():
            members = [index for index in meeting if not model.members[index].is_tension_only]
            if len(members) < 2:
                continue
            away = model.axes[members, 0] * np.where(model.ends[members, :1] == node, 1, -1)
            cosines = away @ away.T
            opposite = cosines.argmin(axis=1)
            for place, other in enumerate(opposite.tolist()):
                if opposite[other] == place and -cosines[place, other] >= np.cos(LARGEST_KINK):
                    continuations[node, members[place]] = members[other]
        return continuations

    def _lines(self) -> list[Span]:
        continuations = self._continuations()
        members = self.model.members
        every_end = [(node, index) for index, member in enumerate(members) for node in member.ends]
        seen = set[int]()
        lines = []
        # A closed ring has no outer end, so it starts at any of its nodes, after all the open lines.
        for node, first in sorted(every_end, key=continuations.__contains__):
            chain = list[int]()
            nodes = [node]
            index: int | None = first
            while index is not None and index not in seen:
                seen.add(index)
                chain.append(index)
                nodes.append(members[index].other_end(nodes[-1]))
                index = continuations.get((nodes[-1], index))
            if chain:
                lines.append(Span(tuple(chain), tuple(nodes)))
        return lines


def loose_freedom(model: Model) -> tuple[str, str] | None:
    """The node and the freedom that move most in a mechanism, or None. A translation comes before a rotation."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    is_free = ~model.fixed & np.isin(range(6), model.freedoms)
    if not (count := int(is_free.sum())):
        return None
    blocks = _deformations(model)
    columns = np.broadcast_to((6 * model.ends[:, :, None] + np.arange(6)).reshape(-1, 1, 12), blocks.shape)
    rows = np.repeat(np.arange(6 * len(blocks)), 12)
    B = sparse.csc_array((blocks.ravel(), (rows, columns.ravel())), (6 * len(blocks), is_free.size))[:, is_free.ravel()]
    solve = splu(sparse.csc_array(B.T @ B + 1e-13 * sparse.eye_array(count))).solve
    movement = np.random.default_rng(0).uniform(0.5, 1.5, count)
    for _ in range(6):
        movement = solve(movement)
        movement /= np.linalg.norm(movement)
    if np.linalg.norm(B @ movement) > _LOOSE:
        return None
    sizes = np.zeros(is_free.shape)
    sizes[is_free] = np.abs(movement)
    node, freedom = divmod(int((sizes * [1, 1, 1, 1e-6, 1e-6, 1e-6]).argmax()), 6)
    return model.ids[node], FREEDOMS[freedom]


def _deformations(model: Model) -> Array:
    """Each member's stretch, end rotations and twist for its ends' twelve freedoms, in units of the mean length."""
    x, y, z = model.unrolled_axes.transpose(1, 0, 2)
    short = (model.lengths / model.lengths.mean())[:, None]
    rigid = ~np.array([member.pinned for member in model.members])
    blocks = np.zeros((len(x), 6, 4, 3))
    # The axes are the member, its deformation, the ends' translations and rotations in turn, and their components.
    blocks[:, 0, 0] = blocks[:, 5, 1] = -x
    blocks[:, 0, 2] = blocks[:, 5, 3] = x
    for row, about, chord in ((1, y, z), (3, z, -y)):
        for end in (0, 1):
            blocks[:, row + end, 0] = -chord
            blocks[:, row + end, 2] = chord
            blocks[:, row + end, 1 + 2 * end] = about * short
            blocks[:, row + end] *= rigid[:, end, None, None] / np.hypot(1, short[:, None])
    return blocks.reshape(-1, 6, 12)
