"""An accelerogram as the analyses take it."""

from dataclasses import dataclass

import numpy as np

from stanchion.results import Array
from stanchion.thinning import extremes

_TRACED = 1000


@dataclass(frozen=True)
class Record:
    """Scaled, in g. It starts at t = 0 and is linear between its samples."""

    dt: float
    a: Array
    scale: float
    is_vertical: bool = False

    @property
    def duration(self) -> float:
        return float(f"{self.dt * (len(self.a) - 1):.12g}")

    @property
    def peak(self) -> float:
        return float(np.abs(self.a).max())

    def trace(self) -> dict[str, Array]:
        """For its figure: the least and the largest of each stretch."""
        kept = extremes(self.a, -(-len(self.a) // _TRACED))
        return {"time_s": np.round(self.dt * kept.astype(float), 6), "acceleration_g": self.a[kept].round(6)}
