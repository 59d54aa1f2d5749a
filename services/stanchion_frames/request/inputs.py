"""The frozen inputs of the frame calculations. Lengths are in m, times in s, and angles in degrees from x towards y."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import Model
from stanchion_frames.method.seismic.capacity import Curve
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum
from stanchion_frames.method.seismic.record import Record


@dataclass(frozen=True)
class Static:
    """The input of `frames/static`. `monitor` is a node and one of its translations."""

    model: Model
    sway: float
    is_sway_stated: bool
    gamma_M: float
    u_max: float
    monitor: tuple[int, int] | None

    @property
    def partial_factor(self) -> float:
        """The factor that divides the resistances in the member checks."""
        return max(self.gamma_M, 1.0)

    @property
    def sway_to_search(self) -> float | Array:
        """The stated sway as a vector, or else the size of the sway whose direction the analysis finds."""
        return self.sway * self.model.load_direction if self.is_sway_stated else abs(self.sway)


@dataclass(frozen=True)
class Modal:
    """The input of `frames/modal`. `count` is the number of modes."""

    model: Model
    count: int


@dataclass(frozen=True)
class Push:
    """A frame with its pattern of forces, and the drift of its top at which a push ends."""

    model: Model
    pattern: str
    max_drift: float


@dataclass(frozen=True)
class Pushover:
    """The input of `frames/pushover`."""

    source: Push | Curve
    angle: float
    spectrum: ElasticSpectrum | None
    checks_all_pushes: bool


@dataclass(frozen=True)
class Surface:
    """The input of `frames/pushover-surface`. `count` is the number of directions."""

    source: Push | Sequence[Curve]
    count: int
    tolerance: float

    @property
    def angles(self) -> Array:
        """The directions, evenly spaced from 0."""
        return 360 * np.arange(self.count) / self.count


@dataclass(frozen=True)
class History:
    """The input of `frames/time-history`."""

    model: Model
    record: Record
    angle: float
    damping: float
    duration: float
    dt: float
    drift_limit: float | None


@dataclass(frozen=True)
class Spectrum:
    """The input of `frames/spectrum`. `code` is the elastic spectrum that the record is compared with."""

    record: Record
    damping: float
    periods: Array
    code: ElasticSpectrum | None
    T_1: float | None

    @property
    def fitted_periods(self) -> Array:
        """The 50 periods from 0.2 T_1 to 2 T_1 at which the record is fitted to `code`, if it is fitted."""
        return np.geomspace(0.2 * self.T_1, 2 * self.T_1, 50) if self.code and self.T_1 else np.empty(0)


def steps_of(duration: float, dt: float) -> int:
    """The number of steps of a time history."""
    return max(1, math.ceil(duration / dt - 1e-6))
