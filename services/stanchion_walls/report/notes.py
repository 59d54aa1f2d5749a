"""What a wall result says in words."""

from stanchion_walls.method import geometry
from stanchion_walls.method.combination import Loaded
from stanchion_walls.request.inputs import DRY, Design

NOT_CHECKED = (
    "The strength of the concrete or masonry, and any reinforcement.",
    "Settlement, tilt, piping and frost.",
    "Pressure from compaction.",
    "Sloping or layered ground in front of the wall or below it.",
)

WEIGHING = "A “light” load case takes the weights over the base as favourable, and a “heavy” one as unfavourable."


def assumptions(design: Design) -> list[str]:
    site = design.site
    found = ["Clause numbers and the standards' constants are not confirmed against their text."]
    if site.is_active:
        found.append("The wall can yield enough for the active pressure to develop.")
    if site.method == "at_rest" and any(layer.soil.c for layer in site.layers):
        found.append("Cohesion does not lessen the pressure at rest.")
    if site.water_behind == DRY:
        found.append("The ground is dry on both sides, and stays drained.")
    if site.fill_loads:
        pressing = "Strip and line loads act by trial wedges."
        if not site.is_active:
            pressing = (
                f"Strip and line loads press as on an elastic half-space, times a rigid-wall factor of "
                f"{site.rigid_wall_factor:g}. Further load cases take the active pressure by trial wedges."
            )
        found.append(f"{pressing} Their part over the base is a weight, except near its end.")
    if geometry.has_heavy_slope(site):
        found.append(
            "The slope is heavier than soil below it, which is lighter or under water. So the active thrust is at "
            "least that of trial wedges."
        )
    if design.shape.is_gravity:
        found.append("The stem is unreinforced. Its joints take no tension, and resist sliding by friction alone.")
    if design.shape.key:
        found.append(
            "The key resists only static sliding. Its weight is left out, and its width and position matter only to "
            "slip circles."
        )
    return found


def warnings(
    design: Design, combinations: list[str], crack: float, ignores_friction: bool, overall: bool
) -> dict[str, str]:
    site, found = design.site, {}
    if crack > 0:
        state = {
            "crack": "It is taken to stay dry; “water_filled_crack” is for where rain can enter it.",
            "water_filled_crack": "It is taken to be full of water.",
            "counted": "It is not allowed for.",
        }[site.tension]
        found["tension_crack"] = f"The fill may crack to a depth of {crack:.3g} m. {state}"
    if site.tension == "counted":
        found["soil_tension_counted"] = "The soil is allowed to pull on the wall. No soil does that: this is unsafe."
    if ignores_friction:
        found["wall_friction_ignored"] = (
            "The wall has a heel, or its back leans by more than 25°. So the pressure acts on the vertical through the "
            "base's end, and it is inclined by no more than the slope."
        )
    if site.D == 0:
        found["no_embedment"] = "No soil is left in front of the wall above the base's underside."
    if not overall:
        found["overall_not_checked"] = "No slip circle was checked: run walls/check with “overall”."
    if "seismic" in combinations:
        found["seismic_partial"] = (
            "The utilisation in seismic bearing leaves out the inertia of the soil under the base. The wall passes "
            "only if it also holds with the reduction for that inertia by Paolucci and Pecker (1997), which the "
            "working shows. The expression of EN 1998-5 Annex F is not evaluated."
        )
    return found


def why_no_capacity(check: str, loaded: Loaded) -> str:
    if check == "overturning":
        return "Nothing holds the wall down."
    if check.startswith("joint"):
        return "The stem lifts off this joint: the net vertical force is not downwards."
    if min(loaded.design.V, loaded.resisted.V) <= 0:
        return "The wall lifts off or floats: the net vertical force is not downwards."
    if loaded.resisted.B_eff <= 0:
        return f"The wall overturns: the resultant lies {-loaded.resisted.B_eff / 2:.3g} m outside the base."
    return "The load is so inclined that the ground has no bearing capacity left."
