"""The frozen inputs of the wall calculations, per metre run, in kN, m and radians.

x runs from the toe into the fill, and y up from the underside of the base. Soil values are characteristic.
"""

from collections.abc import Mapping
from typing import NamedTuple

from stanchion.arithmetic import Value

GAMMA_W = 9.81
DRY = -1e6
"""The level of water that is not there."""

CELLS = 200
"""A plane under strip or line loads is cut into at least this many cells for the trial wedges."""


class Key(NamedTuple):
    """`x` is that of its front face."""

    depth: float
    width: float
    x: float


class Shape(NamedTuple):
    """A wall without its width. A gravity stem with no `bottom` fills the base behind the toe.

    `joint_levels` and `joint_friction` are None where the request has none. Only a gravity stem has joints.
    """

    H: float
    t: float
    toe: float
    top: float
    bottom: float | None
    back_taper: float
    gamma: float
    key: Key | None
    is_gravity: bool
    joint_levels: tuple[float, ...] | None
    joint_friction: float | None


class Soil(NamedTuple):
    gamma: Value
    gamma_sat: Value
    phi: Value
    c: Value


class Envelope(NamedTuple):
    """Maksimović's hyperbolic envelope: the secant angle is φ_B + Δφ/(1 + s/p_N)."""

    delta_phi: Value
    p_N: Value


class Layer(NamedTuple):
    """It reaches from the layer above, or the ground, down to y = `bottom`."""

    soil: Soil
    bottom: Value
    OCR: Value
    envelope: Envelope | None


class FillLoad(NamedTuple):
    """A strip from `near` to `far` behind the crest's back edge, in kPa; or if they are equal a line, in kN/m."""

    near: float
    far: float
    permanent: Value
    variable: Value


class CrestForces(NamedTuple):
    """V is downwards; H and M tip the wall outwards."""

    V: float
    H: float
    M: float


class Crest(NamedTuple):
    """`offset` is where V acts, behind the crest's front edge."""

    permanent: CrestForces
    variable: CrestForces
    offset: float


class Site(NamedTuple):
    """Everything but the wall. `D` is the level of the ground in front: `depth` less the unplanned `excavation`.

    `dug` is how far that excavation reaches below the base's underside. `rigid_wall_factor` is None where the request
    neither gives nor needs it.
    """

    layers: tuple[Layer, ...]
    foundation: Soil
    delta_base: Value
    c_u: Value | None
    beta: Value
    q_G: Value
    q_Q: Value
    fill_loads: tuple[FillLoad, ...]
    crest: Crest | None
    water_behind: float
    water_front: float
    depth: float
    excavation: float
    D: float
    dug: float
    passive: bool
    method: str
    delta_ratio: float
    tension: str
    K_min: float
    rigid_wall_factor: float | None
    cells: int = CELLS

    @property
    def is_active(self) -> bool:
        """Whether the method takes the active pressure alone, for a wall that yields."""
        return self.method in ("rankine", "coulomb")


class Seismic(NamedTuple):
    k_h: float
    k_v: float


class Circle(NamedTuple):
    x: float
    y: float
    R: float


class Design(NamedTuple):
    """A wall of any width, and how it is judged. `factors` holds the cells that the request replaces."""

    shape: Shape
    site: Site
    approaches: tuple[str, ...]
    factors: Mapping[str, Mapping[str, float]]
    seismic: Seismic | None


class WallCheck(NamedTuple):
    """`overall` asks for a search of slip circles, and `circle` for one given circle."""

    design: Design
    B: float
    overall: bool = False
    circle: Circle | None = None

    @property
    def has_circles(self) -> bool:
        """Whether any slip circle is checked."""
        return self.overall or self.circle is not None


class Sizing(NamedTuple):
    design: Design
    step: float
    max_width: float
