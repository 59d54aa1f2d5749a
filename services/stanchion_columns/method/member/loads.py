"""Prepares the loads for the member check: the signs of the end moments, and the axes of a round tube.

Both rules are our own. Forces are in kN and moments in kNm. End moments of equal sign mean single curvature.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from stanchion.arithmetic import DEGREE, Value, anywhere, atan, cos, hypot, larger, quotient, sin, unless, where
from stanchion.engineering.standards import EC4
from stanchion.results import SLACK
from stanchion.working import Working
from stanchion_columns.method.section.section_types import OWN_RULE
from stanchion_columns.method.solver.shapes import AXES, OTHER_AXIS
from stanchion_columns.request.inputs import Loads

_ROUND_OFF = 1e-13
"""A turned moment below this share of its resultant is the round-off of a moment that is zero."""

_DEFAULT_SHEAR = {
    x: (f"Shear force along {x}, from the end moments", f"abs(M_top_{about} - M_bottom_{about})/L")
    for x, about in OTHER_AXIS.items()
}
"""The title and the formula of the shear that balances the end moments, by its direction."""


class Actions(NamedTuple):
    """The loads as they are checked, and what was done to them.

    `M_1` is the largest first-order moment about each axis. `signs_changed` is by the moment's axis, and
    `shear_raised` by the force's direction. `turn` is the angle of the axes in degrees, from y towards z.
    """

    loads: Loads
    M_1: dict[str, Value]
    signs_changed: dict[str, Value]
    shear_raised: dict[str, Value]
    turn: Value


def prepare(loads: Loads, L: float, turned: Value, by_load: Working) -> Actions:
    """`L` is the column's length in m. `turned` marks the loads that are checked in turned axes."""
    _record_given(loads, L, by_load)
    signs_changed = {}
    shear_raised = {}
    for x in AXES:
        # Both rules read the signs and the shear as they were given.
        signs_changed[x] = _signs_contradict_shear(loads, L, x)
        loads, shear_raised[OTHER_AXIS[x]] = _with_least_shear(loads, L, x, by_load)
        if anywhere(signs_changed[x]):
            loads = _with_equal_signs(loads, x, signs_changed[x], by_load)
    turn = 0.0
    if anywhere(turned):
        loads, turn = _in_turned_axes(loads, turned, by_load)
    M_1 = {x: _largest_moment(loads, x, by_load) for x in AXES}
    return Actions(loads, M_1, signs_changed, shear_raised, turn)


def balancing_shear(M_top: Value, M_bottom: Value, L: float) -> Value:
    """The size of the shear in kN that balances two end moments in kNm, over the length `L` in m."""
    return abs(M_top - M_bottom) / L


def has_span_moment(loads: Loads) -> Value:
    """Whether each load has a span moment about either axis."""
    return (loads.M_span["y"] != 0) | (loads.M_span["z"] != 0)


def span_is_below_ends(loads: Loads, x: str) -> Value:
    """Whether the span moment is smaller than both end moments and has their sign, so that it cannot be a peak."""
    span = loads.M_span[x]
    return (span * (loads.M_top[x] - span) > 0) & (span * (loads.M_bottom[x] - span) > 0)


def with_end_moments_in_span(loads: Loads) -> Loads:
    """The other reading of such a span moment: it is that of the lateral load alone, so the larger end moment adds."""
    spans = {}
    for x in AXES:
        end = where(abs(loads.M_bottom[x]) > abs(loads.M_top[x]), loads.M_bottom[x], loads.M_top[x])
        spans[x] = loads.M_span[x] + where(span_is_below_ends(loads, x), end, 0.0)
    return replace(loads, M_span=spans)


def _record_given(loads: Loads, L: float, by_load: Working) -> None:
    by_load.section("actions")
    by_load.given("N_Ed", "Axial force", loads.N, "kN")
    by_load.given("N_G_Ed", "Permanent part of the axial force", loads.N_G, "kN")
    for x in AXES:
        by_load.given(f"M_top_{x}", f"Moment about {x} at the top", loads.M_top[x], "kNm")
        by_load.given(f"M_bottom_{x}", f"Moment about {x} at the bottom", loads.M_bottom[x], "kNm")
        by_load.given(f"M_span_{x}", f"Moment about {x} in the span", loads.M_span[x], "kNm")
    for x in AXES:
        about = OTHER_AXIS[x]
        is_default = loads.V[x] == balancing_shear(loads.M_top[about], loads.M_bottom[about], L)
        title, formula = _DEFAULT_SHEAR[x]
        by_load.step(f"V_{x}", title, formula, loads.V[x], "kN", "Equilibrium", is_default)
        by_load.given(f"V_{x}", f"Shear force along {x}", loads.V[x], "kN", unless(is_default))


def _signs_contradict_shear(loads: Loads, L: float, x: str) -> Value:
    """Whether the end moments have opposite signs although the shear is far too small for double curvature."""
    top = loads.M_top[x]
    bottom = loads.M_bottom[x]
    is_small = abs(loads.V[OTHER_AXIS[x]]) * L < larger(abs(top), abs(bottom)) * (1 - SLACK)
    return (top * bottom < 0) & is_small


def _with_least_shear(loads: Loads, L: float, x: str, by_load: Working) -> tuple[Loads, Value]:
    """The loads with at least the shear that balances their end moments about `x`, and those whose shear was raised."""
    along = OTHER_AXIS[x]
    least = balancing_shear(loads.M_top[x], loads.M_bottom[x], L)
    is_raised = abs(loads.V[along]) < least * (1 - SLACK)
    if not anywhere(is_raised):
        return loads, is_raised
    V = where(is_raised, least, loads.V[along])
    title = f"Shear force along {along}, raised to balance the end moments"
    by_load.step(f"V_{along}", title, _DEFAULT_SHEAR[along][1], V, "kN", OWN_RULE, is_raised)
    return replace(loads, V={**loads.V, along: V}), is_raised


def _with_equal_signs(loads: Loads, x: str, changed: Value, by_load: Working) -> Loads:
    """The bottom moment takes the sign of the top moment. Single curvature is safe for both readings of the signs."""
    bottom = where(changed, -loads.M_bottom[x], loads.M_bottom[x])
    title = f"Moment about {x} at the bottom, with the sign of the top: the shear contradicts double curvature"
    by_load.step(f"M_bottom_{x}", title, f"-M_bottom_{x}", bottom, "kNm", OWN_RULE, changed)
    return replace(loads, M_bottom={**loads.M_bottom, x: bottom})


def _in_turned_axes(loads: Loads, turned: Value, by_load: Working) -> tuple[Loads, Value]:
    """Turn the axes by at most 45°, so that the larger resultant end moment lies on one of them.

    The shear forces are not turned, because a circular tube is checked for their resultant. The span moments are set
    to zero, because the height at which each acts is unknown: `member` also checks such a load in its given axes.
    """
    ends = {"top": loads.M_top, "bottom": loads.M_bottom}
    resultants = {end: hypot(M["y"], M["z"]) for end, M in ends.items()}
    at_bottom = resultants["bottom"] > resultants["top"]
    M_y = where(at_bottom, loads.M_bottom["y"], loads.M_top["y"])
    M_z = where(at_bottom, loads.M_bottom["z"], loads.M_top["z"])
    onto_z = abs(M_z) > abs(M_y)
    is_oblique = turned & (M_y != 0) & (M_z != 0)
    angle = where(is_oblique, atan(where(onto_z, quotient(-M_y, M_z), quotient(M_z, M_y))), 0.0)
    turn = angle / DEGREE
    for end, is_larger in (("top", unless(at_bottom)), ("bottom", at_bottom)):
        for x, formula, is_nearer in (
            ("y", f"atan(M_{end}_z/M_{end}_y)", unless(onto_z)),
            ("z", f"-atan(M_{end}_y/M_{end}_z)", onto_z),
        ):
            title = f"Turn of the round tube's axes, which puts the resultant moment at the {end} on {x}"
            by_load.step("theta", title, formula, turn, "°", OWN_RULE, is_oblique & is_larger & is_nearer)

    found = {end: _turned_end(end, M, angle, is_oblique, by_load) for end, M in ends.items()}
    spans = {}
    for x in AXES:
        spans[x] = where(turned, 0.0, loads.M_span[x])
        title = f"Moment about {x} in the span, left out: the end moments alone are worse for the round tube"
        by_load.step(f"M_span_{x}", title, "0", spans[x], "kNm", OWN_RULE, turned & (loads.M_span[x] != 0))
    lateral = loads.M_lateral
    if lateral:
        # The signs of these moments are unknown, so their parts add about both turned axes.
        lateral = {x: lateral[x] * cos(angle) + lateral[OTHER_AXIS[x]] * abs(sin(angle)) for x in AXES}
    return replace(loads, M_top=found["top"], M_bottom=found["bottom"], M_span=spans, M_lateral=lateral), turn


def _turned_end(
    end: str, M: Mapping[str, Value], angle: Value, is_oblique: Value, by_load: Working
) -> dict[str, Value]:
    """The moments at one end about axes that are turned by `angle`, in radians."""
    noise = where(is_oblique, _ROUND_OFF * hypot(M["y"], M["z"]), 0.0)
    found = {}
    for x, name, formula, moment in (
        ("y", "u", f"M_{end}_y*cos(theta) + M_{end}_z*sin(theta)", M["y"] * cos(angle) + M["z"] * sin(angle)),
        ("z", "v", f"M_{end}_z*cos(theta) - M_{end}_y*sin(theta)", M["z"] * cos(angle) - M["y"] * sin(angle)),
    ):
        found[x] = where(abs(moment) > noise, moment, 0.0)
        title = f"Moment at the {end} about {name}, the turned {x} axis"
        by_load.step(f"M_{end}_{name}", title, formula, found[x], "kNm", OWN_RULE, is_oblique)
    for x, name in zip(AXES, "uv", strict=True):
        title = f"Moment at the {end} that is checked about {x}"
        by_load.step(f"M_{end}_{x}", title, f"M_{end}_{name}", found[x], "kNm", OWN_RULE, is_oblique)
    return found


def _largest_moment(loads: Loads, x: str, by_load: Working) -> Value:
    """M₁, the largest first-order moment along the member."""
    M_1 = larger(larger(abs(loads.M_top[x]), abs(loads.M_bottom[x])), abs(loads.M_span[x]))
    if loads.M_lateral:
        # A uniform load in the worse direction adds a parabola. Its peak leaves the end once its slope is the steeper.
        M_0 = loads.M_lateral[x]
        slope = 4 * M_0 - abs(loads.M_top[x] - loads.M_bottom[x])
        return M_1 + where(slope > 0, quotient(slope**2, 16 * M_0), 0.0)
    formula = f"max(abs(M_top_{x}), abs(M_bottom_{x}), abs(M_span_{x}))"
    return by_load.step(f"M_1_{x}", f"Largest first-order moment about {x}", formula, M_1, "kNm", f"{EC4} 6.7.3.4(5)")
