"""Collects the states of a run, and has its members checked in blocks of states."""

import numpy as np

from stanchion_frames.method.members.findings import Findings
from stanchion_frames.method.solver import element
from stanchion_frames.method.solver.demands import Demands, States
from stanchion_frames.method.solver.structure import Structure

_ELEMENTS_A_BLOCK = 8000
"""A block has so many states of single elements, so that its arrays stay in the processor's cache."""


class Recorder:
    """If it `keeps_states`, its findings have a row for each state. Otherwise only their envelope is of use."""

    def __init__(self, structure: Structure, demands: Demands, keeps_states: bool = False) -> None:
        self._structure = structure
        self._demands = demands
        self._keeps_states = keeps_states
        self._size = max(1, _ELEMENTS_A_BLOCK // len(structure.q))
        self._found = list[Findings]()
        self._count = 0
        self._forces, self._strains = np.empty((2, self._size, *structure.e.shape))
        self._q = np.empty((self._size, *structure.q.shape))
        self._gamma = np.empty((self._size, len(structure.q)))
        self._load_moments = np.empty((self._size, len(structure.q), 2))

    def note(self) -> None:
        """Add the present state."""
        structure = self._structure
        held, scaled = structure.section_loads[:, :, 2, 1:]
        self._forces[self._count] = structure.section_forces
        self._strains[self._count] = structure.e
        self._q[self._count] = structure.q
        self._gamma[self._count] = structure.gamma
        self._load_moments[self._count] = held + structure.factor * scaled
        self._count += 1
        if self._count == self._size:
            self._check()

    def findings(self) -> Findings:
        """The findings of all the states so far."""
        if self._count:
            self._check()
        return Findings.joined(self._found)

    def _check(self) -> None:
        count = self._count
        lengths = self._structure.properties[:, element.LENGTH, None]
        q = np.zeros((count, len(lengths), 6))
        q[:, :, : self._q.shape[2]] = self._q[:count]
        # The shear is the slope of the moment: that of the end moments, and that of the load's parabola.
        from_ends = (q[:, :, 1:5:2] + q[:, :, 2:5:2]) / lengths
        from_loads = 4 * self._load_moments[:count] / lengths
        shears = np.stack([from_ends + from_loads, from_ends - from_loads], axis=2)
        states = States(self._forces[:count], self._strains[:count], shears, q[:, :, 5], self._gamma[:count])
        self._found.append(self._demands.findings(states))
        if not self._keeps_states and len(self._found) > 16:
            self._found = [Findings.joined(self._found).envelope()]
        self._count = 0
