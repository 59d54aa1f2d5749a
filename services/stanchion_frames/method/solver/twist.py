"""Where a space frame's members may twist.

An open section has no warping stiffness here, so it would buckle sideways far too soon, where the method says that it
does not at all. So one element has nearly all the torsional flexibility of a run of members. The run's ends then twist
against each other as far as they should, but it cannot twist between them.

A run is a member, or several in line that are joined rigidly at nodes where no torque can enter. The torque is then
the same all along it, so it is of no matter to the rest of the frame where the flexibility lies.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Indices
from stanchion_frames.method.frame.model import Model

_STIFFER = 1000
"""All of a run's elements but one are so, each against its member, and that one has the rest of the flexibility."""

_SQUARE = 2e-3
"""A sine or cosine up to this is taken for 0: coordinates are often rounded to the millimetre."""


class Run(NamedTuple):
    """Its members in order, and the nodes between them."""

    members: list[int]
    joints: list[int]


def runs_of(model: Model) -> Iterator[Run]:
    through, seen = _passages(model), set[int]()
    for first, member in enumerate(model.members):
        outer = [node for node in member.ends if first not in through.get(node, ())]
        if first in seen or not outer:
            continue
        run, node = Run([first], []), sum(member.ends) - outer[0]
        while run.members[-1] in through.get(node, ()):
            run.members.append(sum(through[node]) - run.members[-1])
            run.joints.append(node)
            node = sum(model.members[run.members[-1]].ends) - node
        seen.update(run.members)
        yield run


def _passages(model: Model) -> dict[int, list[int]]:
    """The nodes that a run goes through, each with its two members there."""
    rigid, pinned = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
    for index, member in enumerate(model.members):
        for node, is_pinned in zip(member.ends, member.pinned, strict=True):
            (pinned if is_pinned else rigid)[node].append(index)
    x, found = model.axes[:, 0], {}
    for node, pair in rigid.items():
        if len(pair) != 2:
            continue
        first, second = (x[index] * (1 if model.members[index].ends[0] == node else -1) for index in pair)
        moments = [loads.nodal[node, 3:] for loads in (model.constant, model.variable)]
        about = np.vstack([*moments, x[pinned[node]], np.eye(3)[model.held[node, 3:]]])
        is_untwisted = (np.abs(about @ first) <= _SQUARE * np.linalg.norm(about, axis=1)).all()
        if is_untwisted and np.linalg.norm(first + second) <= _SQUARE:
            found[node] = pair
    return found


def _of_members(model: Model) -> Array:
    return np.asarray(model.lengths / [member.section.steel.G * member.section.I_t for member in model.members])


def _is_tip(model: Model, member: int, node: int, meeting: Indices) -> bool:
    """Whether nothing holds this end of the member against twist."""
    return bool(meeting[node] == 1 and (np.abs(model.axes[member, 0]) * model.fixed[node, 3:]).max() <= _SQUARE)


def flexibilities(model: Model, owners: Indices, extents: Array) -> Array:
    """Of each element, whose member is in `owners`. `extents` are the places of its ends, as shares of that member.

    The soft one is at the run's tip, if it has one, since all beyond it could buckle. Otherwise it is near the middle.
    """
    whole, counts, meeting = _of_members(model), np.bincount(owners), np.bincount(model.ends.ravel())
    found, firsts = whole[owners] / _STIFFER, np.cumsum(counts) - counts
    starts, ends = model.points[model.ends[owners].T]
    centres = starts + extents.mean(axis=1, keepdims=True) * (ends - starts)
    lengths = np.diff(extents)[:, 0] * model.lengths[owners]
    for members, _ in runs_of(model):
        own = np.concatenate([firsts[member] + np.arange(counts[member]) for member in members])
        tips = (
            firsts[member] + end * (counts[member] - 1)
            for member in (members[0], members[-1])
            for end, node in enumerate(model.members[member].ends)
            if _is_tip(model, member, node, meeting)
        )
        middle = own[_middle_of(centres[own], lengths[own], model)]
        found[next(tips, middle)] += whole[members] @ (1 - counts[members] / _STIFFER)
    return np.asarray(found)


def _middle_of(centres: Array, lengths: Array, model: Model) -> int:
    """The element nearest to the middle of a run. Of two, it is the higher, or else that nearer the frame's centre.

    So the choice does not depend on the way in which a member is drawn.
    """
    from_middle = np.linalg.norm(centres - lengths @ centres / lengths.sum(), axis=1)
    from_frame = np.linalg.norm(centres - model.centre, axis=1)
    return int(np.lexsort(np.round([from_frame, -centres[:, 2], from_middle], 3))[0])


def missing_turns(model: Model, owners: Indices, flexibility: Array, torques: Array) -> Array:
    """What the nodes within runs would turn by in addition, were each member as flexible as it really is."""
    found = np.zeros((len(model.points), 3))
    torque = np.bincount(owners, torques) / np.bincount(owners)
    lacking = (_of_members(model) - np.bincount(owners, flexibility)) * torque
    for members, joints in runs_of(model):
        if joints:
            onwards = model.axes[members[0], 0] * (1 if model.members[members[0]].ends[1] == joints[0] else -1)
            found[joints] = np.outer(np.cumsum(lacking[members[:-1]]), onwards)
    return found
