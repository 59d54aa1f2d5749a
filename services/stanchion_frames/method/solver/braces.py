"""The braces of a frame, whose buckling is no collapse as long as the frame holds."""

from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Flags
from stanchion_frames.method.solver.first_order import FirstOrder
from stanchion_frames.method.solver.structure import Structure

_BUCKLED = 0.8
"""A brace has buckled if it carries this share of its Euler load."""


class Braces(NamedTuple):
    """`euler_loads` has the Euler load of each element's brace, and is infinite outside braces.

    `judged` marks the sections whose movement is limited: all but those between the ends of a brace.
    """

    euler_loads: Array
    judged: Flags

    @classmethod
    def of(cls, first_order: FirstOrder) -> "Braces":
        """Find the braces from the frame's first-order forces."""
        euler_loads = first_order.brace_loads()
        judged = np.repeat(np.isinf(euler_loads)[:, None], 5, axis=1)
        ends = [node for bar in first_order.bows.layout.bars for node in (bar.nodes[0], bar.nodes[-1])]
        judged[:, [0, -1]] |= np.isin(first_order.mesh.nodes, ends)
        return cls(euler_loads, judged)

    def are_slack(self, structure: Structure) -> bool:
        """Whether some braces have buckled, and none of those has yielded."""
        is_buckled = -structure.q[:, 0] > _BUCKLED * self.euler_loads
        return bool(is_buckled.any() and not structure.yielded()[is_buckled].any())
