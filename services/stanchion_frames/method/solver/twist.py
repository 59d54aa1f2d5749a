"""Where a space frame's members may twist.

An open section has no warping stiffness here, so it would buckle sideways far too soon. So one element has nearly
all the torsional flexibility of a run of members. The run's ends then twist against each other as far as they should,
but the run cannot twist between them.

A run is a member, or several in line that are joined rigidly at nodes where no torque can enter. The torque is then
the same all along it, so the place of the flexibility does not affect the rest of the frame.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import Indices, Model

_STIFFER = 1000
"""All elements of a run but one are so many times as stiff as their member. That one has the rest."""

_SQUARE = 2e-3
"""A sine or cosine up to this is taken for 0: coordinates are often rounded to the millimetre."""


class Run(NamedTuple):
    """The members of a run in their order, and the nodes between them."""

    members: list[int]
    joints: list[int]


def runs_of(model: Model) -> Iterator[Run]:
    """All runs of the model. The members of a closed ring are in no run."""
    through = _passages(model)
    seen = set[int]()
    for first, member in enumerate(model.members):
        outer = [node for node in member.ends if first not in through.get(node, ())]
        if first in seen or not outer:
            continue
        run = Run([first], [])
        node = member.other_end(outer[0])
        while run.members[-1] in through.get(node, ()):
            run.members.append(next(index for index in through[node] if index != run.members[-1]))
            run.joints.append(node)
            node = model.members[run.members[-1]].other_end(node)
        seen.update(run.members)
        yield run


def _passages(model: Model) -> dict[int, list[int]]:
    """The nodes that a run goes through, each with its two members there."""
    rigid = defaultdict[int, list[int]](list)
    pinned = defaultdict[int, list[int]](list)
    for index, member in enumerate(model.members):
        for node, is_pinned in zip(member.ends, member.pinned, strict=True):
            (pinned if is_pinned else rigid)[node].append(index)
    x = model.axes[:, 0]
    passages = {}
    for node, pair in rigid.items():
        if len(pair) != 2:
            continue
        first, second = (x[index] * (1 if model.members[index].ends[0] == node else -1) for index in pair)
        moments = [loads.nodal[node, 3:] for loads in (model.constant, model.variable)]
        about = np.vstack([*moments, x[pinned[node]], np.eye(3)[model.restrained[node, 3:]]])
        is_untwisted = (np.abs(about @ first) <= _SQUARE * np.linalg.norm(about, axis=1)).all()
        if is_untwisted and np.linalg.norm(first + second) <= _SQUARE:
            passages[node] = pair
    return passages


def _of_members(model: Model) -> Array:
    return np.asarray(model.lengths / [member.section.steel.G * member.section.I_t for member in model.members])


def _is_tip(model: Model, member: int, node: int, meeting: Indices) -> bool:
    """Whether nothing holds this end of the member against twist."""
    return bool(meeting[node] == 1 and (np.abs(model.axes[member, 0]) * model.fixed[node, 3:]).max() <= _SQUARE)


def flexibilities(model: Model, owners: Indices, extents: Array) -> Array:
    """Each element's flexibility in rad/kNm. `extents` are the places of its ends, as shares of its member.

    The soft one is at the run's tip, if it has one, since all beyond it could buckle. Otherwise it is near the middle.
    """
    of_members = _of_members(model)
    counts = np.bincount(owners)
    meeting = np.bincount(model.ends.ravel())
    of_elements = of_members[owners] / _STIFFER
    firsts = np.cumsum(counts) - counts
    starts, ends = model.points[model.ends[owners].T]
    centres = starts + extents.mean(axis=1, keepdims=True) * (ends - starts)
    lengths = np.diff(extents)[:, 0] * model.lengths[owners]
    for members, _ in runs_of(model):
        elements = np.concatenate([firsts[member] + np.arange(counts[member]) for member in members])
        tips = (
            firsts[member] + end * (counts[member] - 1)
            for member in (members[0], members[-1])
            for end, node in enumerate(model.members[member].ends)
            if _is_tip(model, member, node, meeting)
        )
        middle = elements[_middle_of(centres[elements], lengths[elements], model)]
        of_elements[next(tips, middle)] += of_members[members] @ (1 - counts[members] / _STIFFER)
    return np.asarray(of_elements)


def _middle_of(centres: Array, lengths: Array, model: Model) -> int:
    """The element nearest to the middle of a run. Of two, it is the higher, or else that nearer the frame's centre.

    So the choice does not depend on the way in which a member is drawn.
    """
    from_middle = np.linalg.norm(centres - lengths @ centres / lengths.sum(), axis=1)
    from_frame = np.linalg.norm(centres - model.centre, axis=1)
    return int(np.lexsort(np.round([from_frame, -centres[:, 2], from_middle], 3))[0])


def missing_turns(model: Model, owners: Indices, flexibility: Array, torques: Array) -> Array:
    """The further rotation in rad of the nodes within runs, if each member had its real flexibility."""
    turns = np.zeros((len(model.points), 3))
    torque = np.bincount(owners, torques) / np.bincount(owners)
    lacking = (_of_members(model) - np.bincount(owners, flexibility)) * torque
    for members, joints in runs_of(model):
        if joints:
            onwards = model.axes[members[0], 0] * (1 if model.members[members[0]].ends[1] == joints[0] else -1)
            turns[joints] = np.outer(np.cumsum(lacking[members[:-1]]), onwards)
    return turns
