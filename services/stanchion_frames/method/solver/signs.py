"""Chooses the signs of the bows that a request leaves to the analysis (EN 1993-1-1 5.3.2(2))."""

from collections.abc import Iterator

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.solver.first_order import FirstOrder

IN_DOUBT_AT_COLLAPSE = 0.1
"""At collapse, a bow's sign is in doubt if its compression is over this share of its Euler load."""

IN_DOUBT_UNDER_A_PUSH = 0.25
"""The same for a pushover or a time history. It is the limit of EN 1993-1-1 5.3.2(6)."""

_NO_DEFLECTION = 1e-5
"""A deflection under this share of its bow is rounding error, and shows no direction."""


class Signs:
    """The signs of the bows, for the first-order deformations `strains`."""

    def __init__(self, first_order: FirstOrder, strains: Array) -> None:
        self._first_order = first_order
        self._bows = bows = first_order.bows
        self._euler_loads = first_order.euler_loads()
        self.axial_forces = first_order.axial_forces(strains)
        deflections = first_order.deflections(strains)
        # Without compression a bow still passes the pattern on to its neighbours, and the slender ones do so first.
        criticality = (first_order.compressions(self.axial_forces) + 1e-6) / self._euler_loads
        self._buckling = bows.buckling_signs(criticality, deflections)
        is_shown = bows.is_free & (np.abs(deflections) > _NO_DEFLECTION * bows.amplitudes)
        self.following = np.where(is_shown, np.sign(deflections), self._buckling)

    def alternatives(self, axial_forces: Array, in_doubt: float) -> Iterator[Array]:
        """The signs of a buckling mode, either way round, for bows that are compressed enough to be in doubt.

        A bow between two pins is never in doubt, because it does not act on its neighbours.
        """
        criticality = self._first_order.compressions(axial_forces) / self._euler_loads
        is_doubtful = self._bows.is_free & ~self._bows.is_pinned & (criticality > in_doubt)
        for way in (1, -1):
            signs = np.where(is_doubtful, way * self._buckling, self.following)
            if (signs != self.following).any():
                yield signs

    def under_a_push(self) -> list[Array]:
        """All the sets of signs that a pushover or a time history tries."""
        return [self.following, *self.alternatives(self.axial_forces, IN_DOUBT_UNDER_A_PUSH)]
