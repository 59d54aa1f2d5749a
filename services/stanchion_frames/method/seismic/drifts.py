"""The drift of single columns, which can exceed that of their storey."""

from typing import NamedTuple

import numpy as np

from stanchion.results import Array, Check
from stanchion.working import SOLVED, Working
from stanchion_frames.method.frame.arrays import Flags, Indices
from stanchion_frames.method.frame.layout import Layout, Span
from stanchion_frames.method.frame.levels import Levels
from stanchion_frames.method.frame.model import SAME_M


class Columns(NamedTuple):
    """Each column's end nodes and its height in m. A column runs from one level or support to the next."""

    ends: Indices
    heights: Array

    @classmethod
    def of(cls, layout: Layout) -> "Columns":
        """Find the columns of a frame. A post that stands free above the last level is not one."""
        model = layout.model
        z = model.points[:, 2]
        is_end = np.array(model.held[:, :2].any(axis=1))
        is_end |= (np.abs(z[:, None] - Levels.of(model).z) <= SAME_M).any(axis=1)
        ends = [
            (span.nodes[0], span.nodes[-1])
            for line in layout.lines
            if layout.is_upright(line)
            for span in _cut_at(line, is_end)
            if is_end[[span.nodes[0], span.nodes[-1]]].all() or not layout.overhangs.keys() >= set(span.members)
        ]
        found = np.array(ends, np.int64).reshape(-1, 2)
        return cls(found, np.abs(z[found[:, 1]] - z[found[:, 0]]))

    def checks(self, movements: Array, limit: float, layout: Layout, working: Working) -> list[Check]:
        """The largest drift of any column against the limit. `movements` are in m, in any horizontal direction."""
        if not len(movements):
            return []
        worst = int((movements / self.heights).argmax())
        foot, head = (layout.model.ids[node] for node in self.ends[worst])
        working.section(f"Drift of the column between nodes {foot} and {head}, the largest")
        h = working.given("h", "Its height", float(self.heights[worst]), "m")
        d_r = 1e3 * float(movements[worst])
        working.step("d_r", "Largest horizontal movement across it", SOLVED, d_r, "mm", "The analysis")
        drift = working.step("theta", "Drift", "d_r/(1000*h)", d_r / (1000 * h), "", "Definition")
        return [Check.resistance("column_drift", "Column drift", "Limit given in the request", drift, limit, "")]


def _cut_at(line: Span, is_end: Flags) -> list[Span]:
    return line.split(lambda place: bool(is_end[line.nodes[place]]))
