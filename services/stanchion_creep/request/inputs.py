"""The frozen inputs of the creep calculations. Ages are in days from casting; other units are N, mm and MPa."""

from collections.abc import Mapping
from dataclasses import dataclass

from stanchion.engineering import concrete as en1992
from stanchion.results import Array
from stanchion_creep.method.section import Section

DEFAULT_DENSITY = 2350
DEFAULT_CURING = "protected"
DEFAULT_T_S = 7
DEFAULT_T_C = 1
DEFAULT_COV_SHRINKAGE = 0.35

LONG_TERM_DAYS = 18250
AFTER_LAST_LOAD_DAYS = 3650


@dataclass(frozen=True)
class Concrete:
    """A field that is None was not given, and each model takes its own."""

    f_ck: float
    RH: float
    h_0: float
    cement: str
    t_s: float
    f_cm: float | None
    E_28: float | None
    is_ageing: bool
    density: float
    slump: float | None
    fines: float | None
    air: float | None
    cement_content: float | None
    w_c: float | None
    a_c: float | None
    curing: str

    @property
    def is_lightweight(self) -> bool:
        """Whether EN 1992-1-1 Section 11 applies."""
        return en1992.is_lightweight(self.density)


@dataclass(frozen=True)
class Study:
    """What every calculation has. `ages` are the rows, sorted; `t_1` is the age of the first loading."""

    models: tuple[str, ...]
    concrete: Concrete
    ages: Array
    t_1: float


@dataclass(frozen=True)
class LoadStep:
    """All the loads of one age. `moments` holds the sum of their midspan moments for each shape of load."""

    age: float
    moments: Mapping[str, float]

    @property
    def M(self) -> float:
        """The midspan moment of all these loads, sagging positive."""
        return sum(self.moments.values())


@dataclass(frozen=True)
class Beam:
    study: Study
    span: float
    section: Section
    steps: tuple[LoadStep, ...]
    M_steel: float
    t_c: float
    shrinkage: bool
    method: str
    chi: float | None
    deflection_limit_ratio: float | None

    @property
    def actions(self) -> int:
        """How many histories are solved for each model, at most: shrinkage has two parts."""
        return len(self.steps) + 2 * self.shrinkage

    @property
    def has_checks(self) -> bool:
        """Whether the request gives a limit, so that the verdict can be `pass`."""
        return self.deflection_limit_ratio is not None or self.section.f_y is not None

    @property
    def last_load_age(self) -> float:
        """The age of the last load, or 0 if there is no load."""
        return self.steps[-1].age if self.steps else 0.0

    @property
    def final_age(self) -> float:
        """The age up to which the beam is solved.

        This is the last row. With checks it is also at least 50 years, and at least 10 years after the last load.
        """
        last_row = float(self.study.ages[-1])
        if not self.has_checks:
            return last_row
        return max(last_row, LONG_TERM_DAYS, self.last_load_age + AFTER_LAST_LOAD_DAYS)


@dataclass(frozen=True)
class Uncertainty:
    beam: Beam
    samples: int
    seed: int
    cov: Mapping[str, float]
