"""The frozen input of `track/formation`. Moduli are in MPa, and a value that was not measured is None."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from stanchion.formulas import value_of
from stanchion.results import Array
from stanchion.tables import Table
from stanchion_track.formation.method.plate import PlateTest
from stanchion_track.formation.method.requirements import LOWEST_E_DYN_RATIO, THAW_MODULI, Required


@dataclass(frozen=True)
class Grading:
    """Sieve sizes in mm in rising order, and the shares in % that pass. `skipped` counts sieves with no reading."""

    size: Array
    passing: Array
    skipped: int

    def is_level_at(self, share: int) -> bool:
        """Whether several sieves pass exactly this share."""
        return bool(np.count_nonzero(self.passing == share) > 1)


def may_be_fractions(passing: Array) -> bool:
    """Whether no share is above 1 %."""
    return bool(0 < passing.max() <= 1)


@dataclass(frozen=True)
class Course:
    """What the earth and the layer have in common. `E_v2` is that of the plate test, if there is one."""

    E_v2: float | None
    E_vd: float | None
    plate: PlateTest | None
    plate_record: Table | None
    E_v_ratio_max: float | None
    grading: Grading | None


@dataclass(frozen=True)
class Earth(Course):
    """The earth formation. It has a measured modulus, a soil of Table 5, or both."""

    soil: str | None
    hydrology: int
    is_hydrology_stated: bool
    is_fat_clay: bool

    @property
    def E_thaw(self) -> float | None:
        return THAW_MODULI[self.soil][self.hydrology - 1] if self.soil else None

    @property
    def E_0_formula(self) -> str:
        if self.E_v2 is None:
            return "E_thaw"
        return "min(E_v2, E_thaw)" if self.soil else "E_v2"

    @property
    def E_0(self) -> float:
        return float(value_of(self.E_0_formula, {"E_v2": self.E_v2, "E_thaw": self.E_thaw}))


@dataclass(frozen=True)
class Layer(Course):
    """The protective layer. `h` is its thickness in m, and `E` is the modulus of its material."""

    h: float | None
    D_Pr: float | None
    E: float


@dataclass(frozen=True)
class Pressure:
    """The pressure `sigma` on the earth in kPa, which is repeated `N` times."""

    sigma: float
    N: float
    E_dyn: float
    is_E_dyn_given: bool


@dataclass(frozen=True)
class Geosynthetic:
    """A product with its declared properties, by their field names."""

    role: str
    properties: dict[str, float]

    @property
    def separates(self) -> bool:
        return self.role != "reinforcement"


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

    @property
    def courses(self) -> dict[str, Course]:
        return {"earth": self.earth, "layer": self.layer}

    @property
    def has_default_E_dyn(self) -> bool:
        """The default is known by its value, because a stored input that is sent again states it."""
        return self.pressure is not None and math.isclose(self.pressure.E_dyn, LOWEST_E_DYN_RATIO * self.earth.E_0)

    def with_modulus(self, course: str, E_v2: float) -> "Formation":
        """The same formation with another E_v2 of the earth or the layer. A default E_dyn follows the earth."""
        if course == "layer":
            return replace(self, layer=replace(self.layer, E_v2=E_v2))
        pressure = self.pressure and replace(self.pressure, is_E_dyn_given=not self.has_default_E_dyn)
        return replace(self, earth=replace(self.earth, E_v2=E_v2), pressure=pressure)
