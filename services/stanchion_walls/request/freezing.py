"""From a loaded request to the frozen input. A soil's or a load's field may hold an array of samples."""

from stanchion.arithmetic import DEGREE, larger
from stanchion.schema import Data
from stanchion_walls.request import inputs
from stanchion_walls.request.inputs import DRY, CrestForces, Design, Envelope, FillLoad, Layer, Shape, Site, Soil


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
        key=inputs.Key(key["depth_m"], key["width_m"], key["x_m"]) if key else None,
        is_gravity=wall["type"] == "gravity",
        joint_levels=tuple(wall["joint_levels_m"]) if "joint_levels_m" in wall else None,
        joint_friction=wall.get("joint_friction"),
    )


def _soil_from(data: Data) -> Soil:
    return Soil(data["gamma_kN_m3"], data["gamma_sat_kN_m3"], data["phi_deg"] * DEGREE, data["c_kPa"])


def _layers_from(backfill: list[Data], H: float) -> tuple[Layer, ...]:
    layers, level = [], H
    for data in backfill:
        level = larger(level - data["thickness_m"], 0.0) if "thickness_m" in data else 0.0
        curve = data.get("hyperbolic")
        envelope = Envelope(curve["delta_phi_deg"] * DEGREE, curve["p_N_kPa"]) if curve else None
        layers.append(Layer(_soil_from(data), level, data["OCR"], envelope))
    return tuple(layers)


def _crest_from(data: Data) -> inputs.Crest:
    permanent, variable = (
        CrestForces(part["V_kN_m"], part["H_kN_m"], part["M_kNm_m"]) for part in (data["permanent"], data["variable"])
    )
    return inputs.Crest(permanent, variable, data["offset_m"])


def site_from(data: Data) -> Site:
    foundation, front, pressure, water = data["foundation"], data["front"], data["pressure"], data.get("water")
    strips = [
        FillLoad(load["distance_m"], load["distance_m"] + load["width_m"], load["permanent_kPa"], load["variable_kPa"])
        for load in data["strip_loads"]
    ]
    lines = [
        FillLoad(load["distance_m"], load["distance_m"], load["permanent_kN_m"], load["variable_kN_m"])
        for load in data["line_loads"]
    ]
    return Site(
        layers=_layers_from(data["backfill"], data["wall"]["height_m"]),
        foundation=_soil_from(foundation),
        delta_base=foundation["delta_deg"] * DEGREE,
        c_u=foundation.get("cu_kPa"),
        beta=data["slope_deg"] * DEGREE,
        q_G=data["surcharge"]["permanent_kPa"],
        q_Q=data["surcharge"]["variable_kPa"],
        fill_loads=(*strips, *lines),
        crest=_crest_from(data["crest"]) if "crest" in data else None,
        water_behind=water["behind_m"] if water else DRY,
        water_front=water["front_m"] if water else DRY,
        depth=front["depth_m"],
        excavation=front["excavation_m"],
        D=max(front["depth_m"] - front["excavation_m"], 0.0),
        dug=max(front["excavation_m"] - front["depth_m"], 0.0),
        passive=front["passive"],
        method=pressure["method"],
        delta_ratio=pressure["delta_ratio"],
        tension=pressure["tension"],
        K_min=pressure.get("K_min", 0.0),  # The stored input of a job before version 0.3.0 has none.
        rigid_wall_factor=pressure.get("rigid_wall_factor"),
    )


def design_from(data: Data) -> Design:
    seismic = inputs.Seismic(**data["seismic"]) if "seismic" in data else None
    approaches = tuple(dict.fromkeys(data["approaches"]))
    return Design(shape_from(data["wall"]), site_from(data), approaches, data.get("factors", {}), seismic)


def circle_from(data: Data) -> inputs.Circle:
    return inputs.Circle(data["x_m"], data["y_m"], data["R_m"])


def check_from(data: Data) -> inputs.WallCheck:
    circle = circle_from(data["circle"]) if "circle" in data else None
    return inputs.WallCheck(design_from(data), data["wall"]["base_width_m"], data["overall"], circle)


def sizing_from(data: Data) -> inputs.Sizing:
    return inputs.Sizing(design_from(data), data["step_m"], data["max_width_m"])
