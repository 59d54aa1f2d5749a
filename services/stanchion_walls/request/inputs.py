"""The frozen inputs of the wall calculations, per metre run, in kN, m and degrees.

x runs from the toe into the fill, and y runs up from the underside of the base. Soil values are characteristic.
A field of the type `Value` may hold an array of samples.
"""

from collections.abc import Mapping
from typing import NamedTuple

from stanchion.arithmetic import DEGREE, Value, anywhere, tan
from stanchion.formulas import evaluate
from stanchion.schema import Data

GAMMA_W = 9.81
DRY = -1e6
"""The water level of dry ground."""

FRONT_LEVEL = "max(D_0 - d_exc, 0)"
LAYER_BOTTOM = "max({} - {}, 0)"


class Key(NamedTuple):
    """A shear key under the base. `x` is the position of its front face."""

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
    """Maksimović's hyperbolic envelope. Its secant angle at the normal stress s is φ_B + Δφ/(1 + s/p_N)."""

    delta_phi: Value
    p_N: Value


class Layer(NamedTuple):
    """A layer of backfill, which ends at y = `bottom`. The last layer has no `thickness` and ends at y = 0."""

    soil: Soil
    thickness: Value | None
    bottom: Value
    OCR: Value
    envelope: Envelope | None


class FillLoad(NamedTuple):
    """A strip load in kPa, from `near` to `far` behind the crest's back edge. A line load is in kN/m, at `near`.

    `tag` ends the load's symbols in the working.
    """

    name: str
    tag: str
    near: float
    far: float
    permanent: float
    variable: float

    @property
    def is_line(self) -> bool:
        return self.near == self.far


class CrestForces(NamedTuple):
    """V is positive downwards. H and M are positive if they tip the wall away from the fill."""

    V: float
    H: float
    M: float


class Crest(NamedTuple):
    """The forces on the crest. V acts at the distance `offset` behind the crest's front edge."""

    permanent: CrestForces
    variable: CrestForces
    offset: float


class Site(NamedTuple):
    """The soils, the water and the loads of a wall, with the options of its earth pressure.

    `D` is the level of the ground in front: `depth` less the unplanned `excavation`. `rigid_wall_factor` is None where
    the request neither gives nor needs it. Trial wedges cut a plane into at least `cells` cells.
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
    passive: bool
    method: str
    delta_ratio: float
    tension: str
    K_min: float
    rigid_wall_factor: float | None
    cells: int = 200

    @property
    def is_active(self) -> bool:
        """Whether the method takes the active pressure alone, for a wall that yields."""
        return self.method in ("rankine", "coulomb")

    @property
    def is_sloping(self) -> bool:
        """Whether the fill slopes in any sample."""
        return anywhere(self.beta > 0)

    @property
    def tan_beta(self) -> Value:
        """The rise of the fill for each metre."""
        return tan(self.beta * DEGREE)

    @property
    def has_cohesion(self) -> bool:
        return any(anywhere(layer.soil.c > 0) for layer in self.layers)

    @property
    def curved_layers(self) -> int:
        """The number of layers with a hyperbolic envelope."""
        return sum(layer.envelope is not None for layer in self.layers)

    @property
    def has_variable_loads(self) -> bool:
        return anywhere(self.q_Q > 0) or any(load.variable for load in self.fill_loads)

    @property
    def undermining(self) -> float:
        """How far the unplanned excavation reaches below the underside of the base."""
        return max(self.excavation - self.depth, 0.0)


class Seismic(NamedTuple):
    k_h: float
    k_v: float


class Circle(NamedTuple):
    x: float
    y: float
    R: float


class Design(NamedTuple):
    """A wall of any width, and the approaches that check it. `factors` holds the factors that the request replaces."""

    shape: Shape
    site: Site
    approaches: tuple[str, ...]
    factors: Mapping[str, Mapping[str, float]]
    seismic: Seismic | None


class WallCheck(NamedTuple):
    """The input of `walls/check`. `overall` asks for a search of slip circles, and `circle` for one given circle."""

    design: Design
    B: float
    overall: bool = False
    circle: Circle | None = None

    @property
    def has_circles(self) -> bool:
        return self.overall or self.circle is not None


class Sizing(NamedTuple):
    design: Design
    step: float
    max_width: float


def check_from(data: Data) -> WallCheck:
    circle = circle_from(data["circle"]) if "circle" in data else None
    return WallCheck(design_from(data), data["wall"]["base_width_m"], data["overall"], circle)


def sizing_from(data: Data) -> Sizing:
    return Sizing(design_from(data), data["step_m"], data["max_width_m"])


def design_from(data: Data) -> Design:
    seismic = Seismic(**data["seismic"]) if "seismic" in data else None
    approaches = tuple(dict.fromkeys(data["approaches"]))
    return Design(shape_from(data["wall"]), site_from(data), approaches, data.get("factors", {}), seismic)


def circle_from(data: Data) -> Circle:
    return Circle(data["x_m"], data["y_m"], data["R_m"])


def shape_from(wall: Data) -> Shape:
    key = wall.get("key")
    return Shape(
        H=wall["height_m"],
        t=wall["base_thickness_m"],
        toe=wall["toe_m"],
        top=wall["stem_top_m"],
        bottom=wall.get("stem_bottom_m"),
        back_taper=wall["back_taper_ratio"],
        gamma=wall["gamma_kN_m3"],
        key=Key(key["depth_m"], key["width_m"], key["x_m"]) if key else None,
        is_gravity=wall["type"] == "gravity",
        joint_levels=tuple(wall["joint_levels_m"]) if "joint_levels_m" in wall else None,
        joint_friction=wall.get("joint_friction"),
    )


def site_from(data: Data) -> Site:
    front = data["front"]
    pressure = data["pressure"]
    water = data.get("water")
    return Site(
        layers=_layers_from(data["backfill"], data["wall"]["height_m"]),
        foundation=_soil_from(data["foundation"]),
        delta_base=data["foundation"]["delta_deg"],
        c_u=data["foundation"].get("cu_kPa"),
        beta=data["slope_deg"],
        q_G=data["surcharge"]["permanent_kPa"],
        q_Q=data["surcharge"]["variable_kPa"],
        fill_loads=_fill_loads_from(data),
        crest=_crest_from(data["crest"]) if "crest" in data else None,
        water_behind=water["behind_m"] if water else DRY,
        water_front=water["front_m"] if water else DRY,
        depth=front["depth_m"],
        excavation=front["excavation_m"],
        D=evaluate(FRONT_LEVEL, D_0=front["depth_m"], d_exc=front["excavation_m"]),
        passive=front["passive"],
        method=pressure["method"],
        delta_ratio=pressure["delta_ratio"],
        tension=pressure["tension"],
        K_min=pressure.get("K_min", 0.0),  # The stored input of a job before version 0.3.0 has none.
        rigid_wall_factor=pressure.get("rigid_wall_factor"),
    )


def _soil_from(data: Data) -> Soil:
    return Soil(data["gamma_kN_m3"], data["gamma_sat_kN_m3"], data["phi_deg"], data["c_kPa"])


def _layers_from(backfill: list[Data], H: float) -> tuple[Layer, ...]:
    layers = []
    level = H
    for data in backfill:
        thickness = data.get("thickness_m")
        level = 0.0 if thickness is None else evaluate(LAYER_BOTTOM.format("y", "d"), y=level, d=thickness)
        curve = data.get("hyperbolic")
        envelope = Envelope(curve["delta_phi_deg"], curve["p_N_kPa"]) if curve else None
        layers.append(Layer(_soil_from(data), thickness, level, data["OCR"], envelope))
    return tuple(layers)


def _fill_loads_from(data: Data) -> tuple[FillLoad, ...]:
    loads = []
    for i, strip in enumerate(data["strip_loads"]):
        near = strip["distance_m"]
        far = near + strip["width_m"]
        loads.append(FillLoad(f"strip load {i}", f"s{i}", near, far, strip["permanent_kPa"], strip["variable_kPa"]))
    for i, line in enumerate(data["line_loads"]):
        near = line["distance_m"]
        loads.append(FillLoad(f"line load {i}", f"l{i}", near, near, line["permanent_kN_m"], line["variable_kN_m"]))
    return tuple(loads)


def _crest_from(data: Data) -> Crest:
    def forces(part: Data) -> CrestForces:
        return CrestForces(part["V_kN_m"], part["H_kN_m"], part["M_kNm_m"])

    return Crest(forces(data["permanent"]), forces(data["variable"]), data["offset_m"])
