"""The frozen inputs of the creep calculations. Ages are in days from casting; other units are N, mm and MPa."""

from collections.abc import Mapping
from dataclasses import dataclass

from stanchion.results import Array
from stanchion_creep.section import Section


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


@dataclass(frozen=True)
class Study:
    """What every calculation has. `ages` are the rows, sorted; `t_1` is the age of the first loading."""

    models: tuple[str, ...]
    concrete: Concrete
    ages: Array
    t_1: float


@dataclass(frozen=True)
class LoadStep:
    """All the loads of one age: their midspan moments' sum, and that sum with each times its deflection factor."""

    age: float
    M: float
    kM: float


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


@dataclass(frozen=True)
class Uncertainty:
    beam: Beam
    samples: int
    seed: int
    cov: Mapping[str, float]
