"""What a wall result says in words: its assumptions, what it does not check, and its warnings.

A warning cannot change the verdict. `checks.of_site` adds an incomplete check to each one that could hide a failure.
"""

from collections.abc import Collection

from stanchion.results import Result
from stanchion_walls.method import factors, geometry, joints
from stanchion_walls.method.analysis import Analysis
from stanchion_walls.method.combination import Combination
from stanchion_walls.request import fields
from stanchion_walls.request.inputs import DRY, Design, WallCheck
from stanchion_walls.request.random_variables import Reliability

NOT_CHECKED = (
    "The strength of the concrete or masonry, and any reinforcement.",
    "Settlement, tilt, piping and frost.",
    "Pressure from compaction.",
    "Sloping or layered ground in front of the wall or below it.",
)
NOT_SAMPLED = (
    "Slip circles, the joints of a gravity stem, and the uncertainty of the formulas themselves.",
    *NOT_CHECKED,
)

SAMPLING = (
    "The random variables are independent, and each has one value along the wall. Samples are clipped to the ranges "
    "of their fields. Every partial factor is 1."
)

_FEW_FAILURES = 100
_PUSHED = "The crest forces push the wall into the fill. The passive pressure that must hold it is not checked."
_CRACKS = {
    "crack": "The crack is taken to stay dry. Choose “water_filled_crack” if rain can enter it.",
    "water_filled_crack": "The crack is taken to be full of water.",
    "counted": "The calculation does not allow for the crack.",
}


def assumptions(design: Design) -> list[str]:
    site = design.site
    found = ["Clause numbers and the standards' constants are not confirmed against their text."]
    if site.is_active:
        found.append("The wall can yield enough for the active pressure to develop.")
    if site.method == "at_rest" and site.has_cohesion:
        found.append("Cohesion does not reduce the pressure at rest.")
    if site.water_behind == DRY:
        found.append("The ground is dry on both sides, and stays drained.")
    if site.fill_loads:
        method = "Strip and line loads act by trial wedges."
        if not site.is_active:
            method = (
                "Strip and line loads press as on an elastic half-space, times a rigid-wall factor of "
                f"{site.rigid_wall_factor:g}. Further load cases take the active pressure by trial wedges."
            )
        found.append(f"{method} A load over the base counts as a weight, except near the end of the base.")
    if geometry.has_heavy_slope(site):
        found.append(
            "The slope is heavier than soil below it, which is lighter or under water. So the active thrust is at "
            "least that of trial wedges."
        )
    if design.shape.is_gravity:
        found.append("The stem is unreinforced. Its joints take no tension, and resist sliding by friction alone.")
    if design.shape.key:
        found.append(
            "The key resists only static sliding. Its weight is left out. Its width and position matter only to slip "
            "circles."
        )
    return found


def assumptions_of_check(analysis: Analysis) -> list[str]:
    """The assumptions of one wall, with the meaning of the names of its load cases."""
    found = assumptions(analysis.wall.design)
    if any(item.governing and item.combination.cases[-1].case.is_heavy for item in analysis.outcomes):
        found.append(
            "The weights over the base are favourable in “light” load cases, and unfavourable in “heavy” ones."
        )
    return found


def warnings_of_check(request: WallCheck, analysis: Analysis) -> dict[str, str]:
    design = request.design
    site = design.site
    solved = [item.combination for item in analysis.outcomes if item.governing]
    found: dict[str, str] = {}
    for combination in solved:
        found = _of_combination(combination, request.has_circles) | found
    cracks = [float(case.design.earth.thrust.crack) for combination in solved for case in combination.cases]
    if (crack := max(cracks, default=0.0)) > 0:
        found["tension_crack"] = f"The fill may crack to a depth of {crack:.3g} m. {_CRACKS[site.tension]}"
    ignores_friction = site.method == "coulomb" and not analysis.wall.plane.is_real
    found |= _of_design(design, ignores_friction=ignores_friction, lacks_circles=not request.has_circles)
    return found | _of_unused(design, [item.combination.name for item in analysis.outcomes], [request.B], [])


def warnings_of_size(design: Design, results: dict[float, Result]) -> dict[str, str]:
    """The warnings of `walls/size`, by id. `results` has the check at each width that was found."""
    found = _of_design(design, lacks_circles=True)
    for result in results.values():
        found |= {id: message for id, message in result.warnings.items() if not id.endswith("_unused")}
    return found | _of_unused(design, factors.combinations(design), list(results) or [None], [])


def warnings_of_reliability(
    request: Reliability, walls: dict[str, float | None], failures: dict[str, int], is_pushed: bool
) -> dict[str, str]:
    """The warnings of `walls/reliability`, by id. `walls` has the widths, and `failures` has the count of each mode."""
    design = request.sizing.design
    found = _of_design(design)
    if request.B is None:
        found |= _of_unused(design, factors.combinations(design), walls.values(), [])
    else:
        found |= _of_unused(design, [], [request.B], _unused_at_a_given_width(request))
    if few := [f"{name} ({failed})" for name, failed in failures.items() if failed < _FEW_FAILURES]:
        found["few_failures"] = (
            f"Fewer than {_FEW_FAILURES} samples fail in {', '.join(few)}. Use p_f_upper, or more samples."
        )
    if unsized := [name for name, width in walls.items() if width is None]:
        found["no_width"] = f"No base up to {request.sizing.max_width:g} m passes {', '.join(unsized)}."
    if is_pushed:
        found["pushed_into_fill"] = _PUSHED
    return found


def _of_combination(combination: Combination, has_circles: bool) -> dict[str, str]:
    site = combination.wall.site
    found = {"pushed_into_fill": _PUSHED} if combination.is_pushed_into_fill else {}
    if has_circles and site.is_sloping and site.c_u is not None:
        found["deep_circles"] = (
            "Under an endless slope, undrained circles become worse as they grow. Only those near the wall are "
            "checked, so check the real slope as a whole."
        )
    if "R_key" in combination.passive:
        drained = combination.passive_lines["R_key"]
        if drained == 0 or (site.c_u is not None and combination.passive_lines["R_key_u"] == 0):
            found["key_adds_nothing"] = (
                f"In {factors.NAMES[combination.name]}, the key adds nothing against "
                f"{'undrained sliding' if drained else 'sliding'}. Over its depth, the soil and water behind push at "
                "least as hard as the soil in front resists. More soil in front of the wall, or a deeper key, can "
                "change that. The key is still designed for the whole horizontal force."
            )
    return found


def _of_design(design: Design, *, ignores_friction: bool = False, lacks_circles: bool = False) -> dict[str, str]:
    found = {}
    if design.site.tension == "counted":
        found["soil_tension_counted"] = "The fill pulls on the wall, which soil cannot do. Use a tension crack."
    if ignores_friction:
        found["wall_friction_ignored"] = (
            "The wall has a heel, or its back leans by more than 25°. So the pressure acts on the vertical through the "
            "end of the base, and it is inclined by no more than the slope."
        )
    if design.site.D == 0:
        found["no_embedment"] = "No soil is left in front of the wall above the underside of the base."
    if lacks_circles:
        found["overall_not_checked"] = "No slip circle was checked. To check one, run walls/check with “overall”."
    if design.seismic:
        found["seismic_partial"] = (
            "The utilisation in seismic bearing leaves out the inertia of the soil under the base. The wall passes "
            "only if it also holds with the reduction for that inertia by Paolucci and Pecker (1997), which the "
            "working shows. The expression of EN 1998-5 Annex F is not evaluated."
        )
    return found


def _of_unused(
    design: Design, combinations: list[str], widths: Collection[float | None], sentences: list[str]
) -> dict[str, str]:
    """The warnings for fields that are given but cannot act. `sentences` are those of the calculation itself.

    A field that has its default value counts as not given, because a job's stored input holds every default.
    """
    site = design.site
    found = {}
    if site.rigid_wall_factor is not None and (site.is_active or not site.fill_loads):
        found["rigid_wall_factor_unused"] = (
            "pressure.rigid_wall_factor is not used. It acts only on the elastic pressure of strip and line loads, "
            "with the methods at_rest and mean."
        )
    if names := [name for name, given in design.factors.items() if given and name not in combinations]:
        found["factors_unused"] = f"The factors given for {', '.join(names)} are not used by the approaches asked for."
    if sentences := _unused_fields(design, widths) + sentences:
        found["fields_unused"] = " ".join(sentences)
    return found


def _unused_fields(design: Design, widths: Collection[float | None]) -> list[str]:
    shape = design.shape
    site = design.site
    has_active = site.is_active or geometry.has_wedges(site) or site.tension == "water_filled_crack"
    soils = [site.foundation, *(layer.soil for layer in site.layers)]
    found = []
    if not shape.is_gravity and (shape.joint_levels is not None or shape.joint_friction is not None):
        found.append("The joint fields are not used, because a cantilever's stem is reinforced.")
    has_friction = (B is None or joints.has_wall_friction(design, B) for B in widths)
    if site.delta_ratio != fields.DELTA_RATIO and not any(has_friction):
        found.append("pressure.delta_ratio is not used, because the pressure acts on a plane without wall friction.")
    if site.K_min != fields.K_MIN and not (site.has_cohesion and site.tension != "counted" and has_active):
        found.append("pressure.K_min is not used. It acts only on the active pressure of cohesive fill that cracks.")
    if site.tension == "water_filled_crack" and not site.has_cohesion:
        found.append("pressure.tension is not used, because the fill has no cohesion.")
    if site.is_active and any(layer.OCR != 1 for layer in site.layers):
        found.append("OCR is not used, because it acts only on the pressure at rest.")
    if site.water_behind == DRY and any(soil.gamma_sat != soil.gamma for soil in soils):
        found.append("gamma_sat_kN_m3 is not used, because the request has no water.")
    if site.passive and site.D == 0:
        found.append("front.passive adds nothing, because no soil is left in front of the wall.")
    return found


def _unused_at_a_given_width(request: Reliability) -> list[str]:
    sizing = request.sizing
    shape = sizing.design.shape
    is_given = {
        "approaches": sizing.design.approaches != ("da1",),
        "step_m": sizing.step != fields.STEP,
        "max_width_m": sizing.max_width != 3 * shape.H,
        "wall.joint_levels_m": shape.is_gravity
        and list(shape.joint_levels or ()) != fields.joint_levels(shape.H, shape.t),
        "wall.joint_friction": shape.is_gravity and shape.joint_friction != fields.JOINT_FRICTION,
    }
    names = ", ".join(name for name in is_given if is_given[name])
    return (
        [f"These fields are not used, because they only choose a width and the width is given: {names}."]
        if names
        else []
    )
