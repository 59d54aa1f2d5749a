"""Warnings for fields that a request gives although they cannot act in it. None of them could change the verdict.

A field that has its default value counts as not given, since a job's stored input holds every default.
"""

from stanchion_walls.method import geometry
from stanchion_walls.request.inputs import DRY, Design
from stanchion_walls.request.part_schemas import DELTA_RATIO, K_MIN


def warnings(design: Design, combinations: list[str], has_friction: bool, others: list[str]) -> dict[str, str]:
    """`has_friction` says whether any plane has wall friction. `others` are the calculation's own sentences."""
    site = design.site
    found = {}
    if site.rigid_wall_factor is not None and (site.is_active or not site.fill_loads):
        found["rigid_wall_factor_unused"] = (
            "pressure.rigid_wall_factor is not used. It acts only on the elastic pressure of strip and line loads, "
            "with the methods at_rest and mean."
        )
    if names := [name for name, given in design.factors.items() if given and name not in combinations]:
        found["factors_unused"] = f"The factors given for {', '.join(names)} are not used by the approaches asked for."
    if sentences := _of_design(design, has_friction) + others:
        found["fields_unused"] = " ".join(sentences)
    return found


def _of_design(design: Design, has_friction: bool) -> list[str]:
    shape = design.shape
    site = design.site
    has_cohesion = any(layer.soil.c for layer in site.layers)
    has_active = site.is_active or geometry.has_wedges(site) or site.tension == "water_filled_crack"
    has_least_pressure = has_cohesion and site.tension != "counted" and has_active
    soils = [site.foundation, *(layer.soil for layer in site.layers)]
    has_joint_fields = shape.joint_levels is not None or shape.joint_friction is not None
    is_unused = {
        "The joint fields are not used, because a cantilever's stem is reinforced.": (
            has_joint_fields and not shape.is_gravity
        ),
        "pressure.delta_ratio is not used, because the pressure acts on a vertical plane that has no wall friction.": (
            site.delta_ratio != DELTA_RATIO and not has_friction
        ),
        "pressure.K_min is not used, because it acts only on the active pressure of cohesive fill that cracks.": (
            site.K_min != K_MIN and not has_least_pressure
        ),
        "pressure.tension is not used, because the fill has no cohesion.": (
            site.tension == "water_filled_crack" and not has_cohesion
        ),
        "OCR is not used, because it acts only on the pressure at rest.": (
            site.is_active and any(layer.OCR != 1 for layer in site.layers)
        ),
        "gamma_sat_kN_m3 is not used, because the request has no water.": (
            site.water_behind == DRY and any(soil.gamma_sat != soil.gamma for soil in soils)
        ),
        "front.passive adds nothing, because no soil is left in front of the wall.": site.passive and site.D == 0,
    }
    return [sentence for sentence, holds in is_unused.items() if holds]
