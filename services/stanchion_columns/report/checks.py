"""The checks that leave the numbers as they are, and ask whether a load also passes in a worse case (our own rules).

Each gives `incomplete` if it does not, because that worse case is possible but not certain.
"""

from stanchion.arithmetic import Value, index_of_largest, item_at
from stanchion.results import SLACK, Check
from stanchion_columns.method.section.section_types import OWN_RULE

_TEXTS = {
    "span_moment": (
        "The span moment includes the end moments",
        "The span moment of load {load} is smaller than both end moments, so it may be that of the lateral load "
        "alone. The column fails if the larger end moment is added to it. Give the largest moment along the "
        "column as the span moment, even if it is an end moment.",
    ),
    "lateral_load": (
        "The moments explain the shear force",
        "The shear force of load {load} is larger than its end moments can explain, so a lateral load is probably "
        "missing. The column fails if a uniform lateral load causes that shear. Give the largest moment along the "
        "column as M_y_span_kNm (for V_z_kN) or M_z_span_kNm (for V_y_kN). If there is no lateral load, check the "
        "shear force and the signs of the end moments.",
    ),
    "ring_direction": (
        "The ring of bars is strong enough between the axes",
        "The moment of load {load} acts between the axes, where a ring of bars can be weaker than it is about them. "
        "The column fails with the largest possible loss of resistance. Use a stronger section, or a ring of more "
        "and thinner bars.",
    ),
}


def check(id: str, ratios: Value) -> Check:
    """`ratios` has each load's utilisation in the worse case."""
    title, reason = _TEXTS[id]
    load = index_of_largest(ratios)
    unmet = reason.format(load=load) if item_at(ratios, load) > 1 + SLACK else None
    return Check.condition(id, title, OWN_RULE, unmet, load=load)
