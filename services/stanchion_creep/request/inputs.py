"""The frozen inputs of the creep calculations.

Ages are in days from casting, sizes in mm, strengths and moduli in MPa, and moments in kNm, sagging positive.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from stanchion.engineering.concrete import is_lightweight
from stanchion.engineering.profiles import Profile
from stanchion.formulas import evaluate
from stanchion.results import Array

DEFAULT_DENSITY = 2350
DEFAULT_CURING = "protected"
DEFAULT_T_S = 7
DEFAULT_T_C = 1
DEFAULT_COV_SHRINKAGE = 0.35

MIX_FIELDS = {
    "slump": "slump_mm",
    "fines": "fines_percent",
    "air": "air_percent",
    "cement": "cement_kg_m3",
    "w_c": "w_c",
    "a_c": "a_c",
}
"""The request's field for each symbol of the mix."""

FINAL_AGE = "max(t, 18250, t_last + 3650)"
"""The checks must hold up to the last row, for 50 years, and for 10 years after the last load."""


@dataclass(frozen=True)
class Concrete:
    """A concrete and its climate. `mix` holds those symbols of `MIX_FIELDS` that the request gives.

    Where `f_cm` or `E_28` is None, each model computes its own.
    """

    f_ck: float
    RH: float
    h_0: float
    cement: str
    t_s: float
    f_cm: float | None
    E_28: float | None
    is_ageing: bool
    density: float
    mix: Mapping[str, float]
    curing: str

    @property
    def is_lightweight(self) -> bool:
        """Whether EN 1992-1-1 Section 11 applies."""
        return is_lightweight(self.density)


@dataclass(frozen=True)
class Study:
    """What every calculation has. `ages` are those of the rows, sorted. `t_1` is the age at the first loading."""

    models: tuple[str, ...]
    concrete: Concrete
    ages: Array
    t_1: float

    @property
    def last_age(self) -> float:
        """The age of the last row."""
        return float(self.ages[-1])


@dataclass(frozen=True)
class CrossSection:
    """A slab on a steel beam. `bars` holds each layer's area and its depth below the slab's top.

    `slab` and `steel` hold the given sizes by their symbols, which `method/section.py` explains.
    """

    slab: Mapping[str, float]
    steel: Profile | Mapping[str, float]
    gap: float
    bars: tuple[tuple[float, float], ...]
    E_a: float
    f_y: float | None


@dataclass(frozen=True)
class LoadStep:
    """All the loads of one age. `moments` holds the sum of their midspan moments for each shape of load."""

    age: float
    moments: Mapping[str, float]

    @property
    def M(self) -> float:
        """The midspan moment of all these loads."""
        return sum(self.moments.values())


@dataclass(frozen=True)
class Beam:
    """A simply supported composite beam. Its `span` is in m, and its `steps` are sorted by age."""

    study: Study
    span: float
    section: CrossSection
    steps: tuple[LoadStep, ...]
    M_steel: float
    t_c: float
    shrinkage: bool
    method: str
    chi: float | None
    deflection_limit_ratio: float | None

    @property
    def action_count(self) -> int:
        """The largest number of histories that are solved for one model. Shrinkage has two parts."""
        return len(self.steps) + (2 if self.shrinkage else 0)

    @property
    def has_checks(self) -> bool:
        """Whether the request gives a limit, so that the verdict can be `pass`."""
        return self.deflection_limit_ratio is not None or self.section.f_y is not None

    @property
    def last_load_age(self) -> float:
        """The age of the last load, or 0 if there is no load."""
        return self.steps[-1].age if self.steps else 0.0

    @cached_property
    def final_age(self) -> float:
        """The age up to which the beam is solved. Without checks, this is the last row."""
        t = self.study.last_age
        return evaluate(FINAL_AGE, t=t, t_last=self.last_load_age) if self.has_checks else t

    def load_ages(self, until: float) -> list[float]:
        """The ages of the loads, up to and including the age `until`."""
        return [step.age for step in self.steps if step.age <= until]


@dataclass(frozen=True)
class Uncertainty:
    """A beam with the coefficients of variation of its creep, shrinkage, modulus and load."""

    beam: Beam
    samples: int
    seed: int
    cov: Mapping[str, float]
