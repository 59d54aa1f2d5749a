"""The frozen input of `track/formation`. Moduli are in MPa, and what was not measured is None."""

from collections.abc import Mapping
from dataclasses import dataclass

from stanchion.tables import Table
from stanchion_track.formation.method.geosynthetics import Geosynthetic
from stanchion_track.formation.method.grading import Grading
from stanchion_track.formation.method.plate import PlateTest
from stanchion_track.formation.method.requirements import THAW_MODULI, Required


@dataclass(frozen=True)
class Course:
    """What the earth and the layer have in common. `E_v2` is the plate test's, if there is one.

    `plate_record` holds that test's readings, and `E_v_ratio_max` is the limit of its E_v2/E_v1, if it has one.
    """

    E_v2: float | None
    E_vd: float | None
    plate: PlateTest | None
    plate_record: Table | None
    E_v_ratio_max: float | None
    grading: Grading | None


@dataclass(frozen=True)
class Earth(Course):
    soil: str | None
    hydrology: int
    is_hydrology_stated: bool
    is_fat_clay: bool

    @property
    def E_thaw(self) -> float | None:
        return THAW_MODULI[self.soil][self.hydrology - 1] if self.soil else None

    @property
    def E_0(self) -> float:
        return min(modulus for modulus in (self.E_v2, self.E_thaw) if modulus is not None)


@dataclass(frozen=True)
class Layer(Course):
    h: float | None
    D_Pr: float | None
    E: float


@dataclass(frozen=True)
class Pressure:
    """`sigma` is in kPa."""

    sigma: float
    N: float
    E_dyn: float
    is_E_dyn_given: bool


@dataclass(frozen=True)
class Formation:
    """`required` is None for a line that Table 1 does not have. `accepted` are the request's entries."""

    required: Required | None
    frost_zone: int
    is_acceptance: bool
    earth: Earth
    layer: Layer
    pressure: Pressure | None
    geosynthetic: Geosynthetic | None
    accepted: tuple[Mapping[str, str], ...]
