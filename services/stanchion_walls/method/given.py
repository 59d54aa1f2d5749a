"""The lines of the working that repeat the input, and the lengths and levels that follow from it."""

from stanchion.arithmetic import DEGREE, atan
from stanchion.engineering.standards import EC7
from stanchion.working import SOLVED, TABULATED, Working
from stanchion_walls.method import geometry
from stanchion_walls.method.geometry import Outline
from stanchion_walls.method.symbols import load_name, load_tag
from stanchion_walls.request.inputs import DRY, GAMMA_W, Design

GEOMETRY = "Geometry"


def of_design(design: Design, working: Working) -> None:
    """What does not depend on the base's width."""
    shape, site, given, step = design.shape, design.site, working.given, working.step
    given("H_wall", "Height", shape.H, "m")
    given("t", "Thickness of the base", shape.t, "m")
    step("h_stem", "Height of the stem", "H_wall - t", shape.H - shape.t, "m", GEOMETRY)
    given("b_toe", "Length of the toe", shape.toe, "m")
    given("b_top", "Stem at the crest", shape.top, "m")
    given("gamma_wall", "Unit weight of the wall", shape.gamma, "kN/m³")
    if shape.key:
        given("d_key", "Depth of the key", shape.key.depth, "m")
    _soils(design, working)
    _ground(design, working)
    if any(layer.soil.c for layer in site.layers):
        given("K_min", "Least coefficient of cohesive fill", site.K_min, "", site.tension != "counted")
    given("q_G", "Permanent surcharge", site.q_G, "kPa")
    if site.q_Q or site.fill_loads or shape.key:
        given("q_Q", "Variable surcharge", site.q_Q, "kPa")
    for index, load in enumerate(site.fill_loads):
        tag = load_tag(site, index)
        unit = "kPa" if load.near < load.far else "kN/m"
        given(f"a_{tag}", f"Distance of {load_name(tag)}", load.near, "m")
        given(f"b_{tag}", "Its width", load.far - load.near, "m", load.near < load.far)
        given(f"G_{tag}", "Its permanent part", load.permanent, unit, load.permanent)
        given(f"Q_{tag}", "Its variable part", load.variable, unit, load.variable)
    if design.seismic:
        given("k_h", "Horizontal seismic coefficient", design.seismic.k_h)


def of_joint(whole: Design, part: Design, level: float, B: float, working: Working) -> None:
    """Restates the sizes and levels for the part of a stem above a joint, whose underside is the joint."""
    step = working.step
    site = part.site

    def lowered(symbol: str, title: str, above_base: float, value: float, *, is_floored: bool = False) -> None:
        formula = f"{above_base!r} - y_j"
        step(symbol, title, f"max({formula}, 0)" if is_floored else formula, value, "m", GEOMETRY)

    working.given("y_j", "Level of the joint", level, "m")
    working.given("mu_j", "Coefficient of friction in the joint", whole.shape.joint_friction)
    lowered("H_wall", "Height above the joint", whole.shape.H, part.shape.H)
    step("t", "This part has no base", "0", 0.0, "m", GEOMETRY)
    step("b_toe", "This part has no toe", "0", 0.0, "m", GEOMETRY)
    step("h_stem", "Height of the stem", "H_wall", part.shape.H, "m", GEOMETRY)
    step("B", "Width of the stem at the joint", SOLVED, B, "m", GEOMETRY)
    for index, layer in enumerate(site.layers[:-1]):
        if layer.bottom:
            title = f"Bottom of backfill {index}, above the joint"
            lowered(f"y_b_{index}", title, whole.site.layers[index].bottom, layer.bottom)
    lowered("D", "Ground in front, above the joint", whole.site.D, site.D, is_floored=True)
    if whole.site.water_behind > DRY:
        lowered("y_wb", "Water behind, above the joint", whole.site.water_behind, site.water_behind)
        lowered("y_wf", "Water in front, above the joint", whole.site.water_front, site.water_front)


def of_outline(design: Design, wall: Outline, working: Working) -> None:
    """What follows from the width B, which is stated already."""
    site, given, step = design.site, working.given, working.step
    given("b_bottom", "Stem at its foot", wall.x_back - wall.toe, "m")
    if wall.heel:
        step("b_heel", "Length of the heel", "B - b_toe - b_bottom", wall.heel, "m", GEOMETRY)
    if front := wall.x_front - wall.toe:
        formula = f"{1 - design.shape.back_taper:.12g}*(b_bottom - b_top)".removeprefix("1*")
        step("b_front", "Batter of the stem's front", formula, front, "m", GEOMETRY)
    if back := wall.x_back - wall.x_crest:
        formula = "b_bottom - b_top - b_front" if front else "b_bottom - b_top"
        step("b_back", "Batter of the stem's back", formula, back, "m", GEOMETRY)
        if wall.heel:
            step("b_fill", "Width of the fill over the base", "b_back + b_heel", wall.B - wall.x_crest, "m", GEOMETRY)
    if site.beta and back and wall.heel:
        level = geometry.ground(wall, site, wall.x_back)
        step("y_s", "Level of the fill over the stem's foot", "H_wall + b_back*tan(beta)", level, "m", GEOMETRY)
    if site.beta and wall.B > wall.x_crest:
        level, formula = geometry.ground(wall, site, wall.B), f"H_wall + {fill_width(wall)}*tan(beta)"
        step("y_g", "Level of the fill over the base's end", formula, level, "m", GEOMETRY)
    if geometry.has_real_back(wall, site):
        step(
            "eta",
            "Lean of the back",
            "atan(b_back/h_stem)" if back else "0",
            atan(wall.tan_eta) / DEGREE,
            "°",
            GEOMETRY,
        )
    if geometry.has_real_back(wall, site) or (site.beta and geometry.has_short_heel(wall)):
        given("delta_ratio", "Wall friction over φ", site.delta_ratio)


def fill_width(wall: Outline) -> str:
    """From the crest's back edge to the base's end."""
    if wall.x_back > wall.x_crest:
        return "b_fill" if wall.heel else "b_back"
    return "b_heel" if wall.heel else "0"


def _soils(design: Design, working: Working) -> None:
    site, given = design.site, working.given
    soils = [(str(i), f"backfill {i}", layer.soil) for i, layer in enumerate(site.layers)]
    for tag, name, soil in [*soils, ("f", "the foundation", site.foundation)]:
        given(f"gamma_{tag}", f"Unit weight of {name}", soil.gamma, "kN/m³")
        if site.water_behind > DRY:
            given(f"gamma_sat_{tag}", "Its saturated unit weight", soil.gamma_sat, "kN/m³")
        given(f"phi_{tag}", "Its friction angle", soil.phi / DEGREE, "°")
        if soil.c or tag == "f":
            given(f"c_{tag}", "Its cohesion", soil.c, "kPa")
    if site.c_u:
        given("c_u", "Its undrained strength", site.c_u, "kPa")
    given("delta_b", "Friction angle under the base", site.delta_base / DEGREE, "°")


def _ground(design: Design, working: Working) -> None:
    site, given, step, clause = design.site, working.given, working.step, f"{EC7} 9.3.2.2"
    given("beta", "Slope of the fill", site.beta / DEGREE, "°")
    above, top = "H_wall", design.shape.H
    for index, layer in enumerate(site.layers[:-1]):
        formula, above = f"{above} - {top - layer.bottom:.12g}", f"y_b_{index}"
        top = step(above, f"Level of the bottom of backfill {index}", formula, layer.bottom, "m", GEOMETRY)
    if site.excavation:
        given("D_0", "Level of the ground in front", site.depth, "m")
        given("d_exc", "Unplanned excavation", site.excavation, "m")
        step("D", "That level after it", "max(D_0 - d_exc, 0)", site.D, "m", clause)
        if site.dug and (key := design.shape.key):
            step(
                "d_dug", "Depth of the key laid bare", "min(d_exc - D_0, d_key)", min(site.dug, key.depth), "m", clause
            )
    else:
        given("D", "Level of the ground in front", site.D, "m")
    if site.water_behind > DRY or site.tension == "water_filled_crack":
        step("gamma_w", "Unit weight of water", TABULATED, GAMMA_W, "kN/m³", f"{EC7} 9.6")
    if site.water_behind > DRY:
        given("y_wb", "Level of the water behind", site.water_behind, "m")
        given("y_wf", "Level of the water in front", site.water_front, "m")
