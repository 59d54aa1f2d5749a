"""Warnings that depend on what a combination found. `scope` adds a check for those that could hide a failure."""

from stanchion_walls.method.combination import Combination
from stanchion_walls.method.factors import NAMES

PUSHED = {
    "pushed_into_fill": "The crest forces push the wall into the fill. That relies on the fill's passive pressure, "
    "which is not checked."
}


def of(combination: Combination, has_circles: bool) -> dict[str, str]:
    """The warnings of one combination that is in scope, by id."""
    site = combination.wall.site
    found = dict(PUSHED) if combination.is_pushed_into_fill else {}
    if has_circles and site.beta > 0 and site.c_u is not None:
        found["deep_circles"] = (
            "Under an endless slope, undrained circles become worse as they grow. Only those near the wall are "
            "checked, so check the real slope as a whole."
        )
    passive = combination.passive
    if passive and 0 in (passive.R_key, passive.R_key_undrained):
        state = "undrained sliding" if passive.R_key else "sliding"
        found["key_adds_nothing"] = (
            f"In {NAMES[combination.name]}, the key adds nothing against {state}. Over its depth, the soil and water "
            "behind push at least as hard as the soil in front resists. More soil in front of the wall, or a deeper "
            "key, can change that. The key is still designed for the whole horizontal force."
        )
    return found
