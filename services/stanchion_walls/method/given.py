"""The first lines of a working, which give each input its symbol."""

from typing import NamedTuple

from stanchion.arithmetic import Value, anywhere
from stanchion.engineering.standards import EC7, EC8_5
from stanchion.working import TABULATED, Piecewise, Working
from stanchion_walls.request.inputs import DRY, FRONT_LEVEL, GAMMA_W, LAYER_BOTTOM, Design, Seismic, Shape, Site, Soil

GEOMETRY = "Geometry"
WATER = f"{EC7} 9.6"
EXCAVATION = f"{EC7} 9.3.2.2"
MONONOBE_OKABE = f"{EC8_5} Annex E"


class Quake(NamedTuple):
    """One direction of the vertical acceleration. `g` is the factor on gravity, and `theta` is the seismic angle.

    Their symbols are g_0 and theta_0 for 1 − k_v, and g_1 and theta_1 for 1 + k_v.
    """

    number: int
    g: float
    theta: float


def state_design(design: Design, working: Working[Value], heading: str = "Wall and ground") -> None:
    """States every input apart from the width of the base."""
    working.section(heading)
    state_shape(design.shape, working)
    _state_soils(design.site, working)
    _state_ground(design.site, working)
    _state_loads(design.site, working)
    if design.seismic:
        _state_earthquake(design.seismic, working)


def state_shape(shape: Shape, working: Working[Value]) -> None:
    """States the sizes of the wall that do not depend on the width of its base."""
    working.given("H_wall", "Height of the wall", shape.H, "m")
    working.given("t", "Thickness of the base", shape.t, "m")
    working.compute("h_stem", "Height of the stem", "H_wall - t", "m", GEOMETRY)
    working.given("b_toe", "Length of the toe", shape.toe, "m")
    working.given("b_top", "Thickness of the stem at the crest", shape.top, "m")
    if shape.bottom is not None:
        working.given("b_bottom", "Thickness of the stem at its foot", shape.bottom, "m")
    working.given("gamma_wall", "Unit weight of the wall", shape.gamma, "kN/m³")
    if shape.key:
        working.given("d_key", "Depth of the key", shape.key.depth, "m")


def quakes(seismic: Seismic | None, working: Working[Value]) -> tuple[Quake, ...]:
    """The directions of the earthquake that `state_design` has stated. There is only one if k_v is 0."""
    numbers = _directions(seismic) if seismic else ()
    return tuple(Quake(k, float(working[f"g_{k}"]), float(working[f"theta_{k}"])) for k in numbers)


def unstated(formula: str | Piecewise, working: Working[Value], **symbols: Value) -> Value:
    """The value of a formula for a solver, which adds no line. `symbols` are added to those of the working."""
    return working.trial(**symbols).compute("value", "", formula, "", "")


def gathered(working: Working[Value]) -> Working[Value]:
    """A copy of a working that is never printed. It gathers the symbols of other workings, so that all can be used."""
    copy = working.for_cases()
    copy.extend(working)
    return copy


def _state_soils(site: Site, working: Working[Value]) -> None:
    for i, layer in enumerate(site.layers):
        _state_soil(str(i), f"backfill {i}", layer.soil, site, working)
        if not site.is_active:
            working.given(f"OCR_{i}", f"Overconsolidation ratio of backfill {i}", layer.OCR)
    if site.has_cohesion and site.tension != "counted":
        working.given("K_min", "Least pressure coefficient of cohesive fill", site.K_min)
    _state_soil("f", "the foundation", site.foundation, site, working)
    if site.c_u is not None:
        working.given("c_u", "Undrained strength of the foundation", site.c_u, "kPa")
    working.given("delta_b", "Friction angle under the base", site.delta_base, "°")


def _state_soil(tag: str, name: str, soil: Soil, site: Site, working: Working[Value]) -> None:
    working.given(f"gamma_{tag}", f"Unit weight of {name}", soil.gamma, "kN/m³")
    if site.water_behind > DRY:
        working.given(f"gamma_sat_{tag}", f"Saturated unit weight of {name}", soil.gamma_sat, "kN/m³")
    working.given(f"phi_{tag}", f"Friction angle of {name}", soil.phi, "°")
    if soil is site.foundation or anywhere(soil.c > 0):
        working.given(f"c_{tag}", f"Cohesion of {name}", soil.c, "kPa")


def _state_ground(site: Site, working: Working[Value]) -> None:
    working.given("beta", "Slope of the fill", site.beta, "°")
    for i, layer in enumerate(site.layers):
        if layer.thickness is not None:
            working.given(f"d_{i}", f"Thickness of backfill {i}", layer.thickness, "m")
            formula = LAYER_BOTTOM.format(f"y_b_{i - 1}" if i else "H_wall", f"d_{i}")
            working.compute(f"y_b_{i}", f"Level of the bottom of backfill {i}", formula, "m", GEOMETRY)
    if site.excavation:
        working.given("D_0", "Planned level of the ground in front", site.depth, "m")
        working.given("d_exc", "Unplanned excavation", site.excavation, "m")
        working.compute("D", "Level of the ground in front, after excavation", FRONT_LEVEL, "m", EXCAVATION)
    else:
        working.given("D", "Level of the ground in front", site.D, "m")
    if site.water_behind > DRY or site.tension == "water_filled_crack":
        working.step("gamma_w", "Unit weight of water", TABULATED, GAMMA_W, "kN/m³", WATER)
    if site.water_behind > DRY:
        working.given("y_wb", "Level of the water behind", site.water_behind, "m")
        working.given("y_wf", "Level of the water in front", site.water_front, "m")


def _state_loads(site: Site, working: Working[Value]) -> None:
    working.given("q_G", "Permanent surcharge", site.q_G, "kPa")
    if site.has_variable_loads:
        working.given("q_Q", "Variable surcharge", site.q_Q, "kPa")
    for load in site.fill_loads:
        unit = "kN/m" if load.is_line else "kPa"
        working.given(f"a_{load.tag}", f"Distance from the crest to {load.name}", load.near, "m")
        working.given(f"a_far_{load.tag}", f"Distance to the far edge of {load.name}", load.far, "m", not load.is_line)
        working.given(f"G_{load.tag}", f"Permanent part of {load.name}", load.permanent, unit, load.permanent)
        working.given(f"Q_{load.tag}", f"Variable part of {load.name}", load.variable, unit, load.variable)


def _directions(seismic: Seismic) -> range:
    return range(2 if 1 - seismic.k_v < 1 + seismic.k_v else 1)


def _state_earthquake(seismic: Seismic, working: Working[Value]) -> None:
    working.given("k_h", "Horizontal seismic coefficient", seismic.k_h)
    working.given("k_v", "Vertical seismic coefficient", seismic.k_v)
    for k in _directions(seismic):
        g = working.compute(f"g_{k}", "Factor on gravity", "1 + k_v" if k else "1 - k_v", "", MONONOBE_OKABE)
        working.compute(f"theta_{k}", f"Seismic angle for g = {g:g}", f"atan(k_h/g_{k})", "°", MONONOBE_OKABE)
