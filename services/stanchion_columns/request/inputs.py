"""The frozen inputs of the column calculations. Forces are in kN, moments in kNm, members in m, stresses in MPa."""

from collections.abc import Mapping
from dataclasses import dataclass

from stanchion.arithmetic import Condition, Value
from stanchion_columns.method.section.section_types import Section
from stanchion_columns.method.solver.shapes import Disc


@dataclass(frozen=True)
class Materials:
    """The strengths, moduli and partial factors. A sizing has arrays, with a row for each candidate."""

    grade: str
    f_y: Value
    f_ck: Value
    f_sk: float
    E_a: float
    E_s: float
    E_cm: Value
    gamma_M0: float
    gamma_M1: float
    gamma_C: float
    gamma_S: float


@dataclass(frozen=True)
class CrossSection:
    """A section with its materials. `bars` are all bars of the quadrant y, z ≥ 0, whether they count or not."""

    section: Section
    bars: tuple[Disc, ...]
    materials: Materials


@dataclass(frozen=True)
class Climate:
    """The relative humidity in %, the age at loading in days, and the class of the cement."""

    RH: float
    t_0: float
    cement: str


@dataclass(frozen=True)
class Loads:
    """Floats for one load, and arrays for more. Moments are keyed by their axis, shear forces by their direction.

    `M_lateral` is not a field of the request. It is the size of M₀, the moment of a uniform lateral load that is
    tried in addition to the given moments.
    """

    labels: tuple[str | None, ...]
    N: Value
    N_G: Value
    M_top: Mapping[str, Value]
    M_bottom: Mapping[str, Value]
    M_span: Mapping[str, Value]
    V: Mapping[str, Value]
    moment_from_N: Condition
    M_lateral: Mapping[str, Value] | None = None


@dataclass(frozen=True)
class Column:
    """The input of a check. `creep` is the coefficient itself, or the climate that gives it."""

    cross_section: CrossSection
    L: float
    L_cr: Mapping[str, float]
    loads: Loads
    creep: float | Climate
    curve: str
    confinement: bool
    k1_floor: bool


@dataclass(frozen=True)
class SurfaceGrid:
    """The points of a biaxial surface. `levels` is the number of axial forces, or the forces themselves."""

    levels: int | tuple[float, ...]
    angles: int

    @property
    def points(self) -> int:
        """The number of points in all."""
        return self.angles * (self.levels if isinstance(self.levels, int) else len(self.levels))


@dataclass(frozen=True)
class Interaction:
    """The input of `columns/interaction`."""

    cross_section: CrossSection
    points: int
    surface: SurfaceGrid | None
