"""Prepares the loads for the member check: the signs of the end moments, and the axes of a round tube (own rules).

Forces are in kN and moments in kNm. End moments of equal sign mean single curvature.
"""

from typing import NamedTuple

from stanchion.arithmetic import Condition, Value, anywhere, hypot, larger, magnitude, where
from stanchion.engineering.standards import EC4
from stanchion.formulas import evaluate
from stanchion.results import SLACK
from stanchion.working import Piecewise, Working
from stanchion_columns.method.notation import AXES, OTHER_AXIS, OWN_RULE
from stanchion_columns.request.inputs import Loads

_ROUND_OFF = 1e-13
"""A turned moment below this share of its resultant is the round-off of a moment that is zero."""

_BALANCING_SHEAR = {x: f"abs(M_top_{x} - M_bottom_{x})/L" for x in AXES}


class Changes(NamedTuple):
    """Marks the loads that were changed. `signs` is by the moment's axis, and `shear` by the force's direction.

    `turn` is the angle of the axes in degrees, from y towards z.
    """

    signs: dict[str, Condition]
    shear: dict[str, Condition]
    turn: Value


def prepare(loads: Loads, turned: Condition, cases: Working[Value]) -> Changes:
    """Record the loads as they are checked. `turned` marks the loads that are checked in turned axes."""
    cases.section("actions")
    cases.given("N_Ed", "Axial force", loads.N, "kN")
    cases.given("N_G_Ed", "Permanent part of the axial force", loads.N_G, "kN")
    signs = {}
    shear = {}
    for x in AXES:
        cases.given(f"M_top_{x}", f"Moment about {x} at the top", loads.M_top[x], "kNm")
        cases.given(f"M_bottom_{x}", f"Moment about {x} at the bottom", loads.M_bottom[x], "kNm")
        cases.given(f"M_span_{x}", f"Moment about {x} in the span", loads.M_span[x], "kNm")
        if loads.M_lateral:
            cases.given(f"M_0_{x}", f"Moment about {x} of a uniform lateral load", loads.M_lateral[x], "kNm")
        shear[OTHER_AXIS[x]] = raise_shear(loads, x, cases)
        signs[x] = equalise_signs(loads, x, cases)
    turn = turn_axes(loads, turned, cases) if anywhere(turned) else 0.0
    for x in AXES:
        largest_moment(loads, x, cases)
    return Changes(signs, shear, turn)


def balancing_shear(M_top: Value, M_bottom: Value, L: Value) -> Value:
    """The size of the shear force that balances two end moments over the length `L` in m."""
    return evaluate(_BALANCING_SHEAR["y"], M_top_y=M_top, M_bottom_y=M_bottom, L=L)


def raise_shear(loads: Loads, x: str, cases: Working[Value]) -> Condition:
    """Record a shear force that at least balances the given end moments about `x`. Return where it was raised."""
    along = OTHER_AXIS[x]
    V = loads.V[along]
    V_min = balancing_shear(loads.M_top[x], loads.M_bottom[x], cases["L"])
    title = f"Shear force along {along}"
    if anywhere(V != V_min):
        cases.given(f"V_{along}", title, V, "kN", V != V_min)
    cases.compute(f"V_{along}", f"{title}, from the end moments", _BALANCING_SHEAR[x], "kN", "Equilibrium", V == V_min)
    if anywhere(is_raised := magnitude(V) < V_min * (1 - SLACK)):
        title += ", raised to balance the end moments"
        cases.compute(f"V_{along}", title, _BALANCING_SHEAR[x], "kN", OWN_RULE, is_raised)
    return is_raised


def equalise_signs(loads: Loads, x: str, cases: Working[Value]) -> Condition:
    """Give the bottom moment the sign of the top moment, where the given shear is too small for double curvature.

    Single curvature is safe under both sign rules. Return where the sign was changed.
    """
    top = loads.M_top[x]
    bottom = loads.M_bottom[x]
    is_small = magnitude(loads.V[OTHER_AXIS[x]]) * cases["L"] < larger(magnitude(top), magnitude(bottom)) * (1 - SLACK)
    if anywhere(is_changed := (top * bottom < 0) & is_small):
        title = f"Moment about {x} at the bottom, with the sign of the top: the shear contradicts double curvature"
        cases.compute(f"M_bottom_{x}", title, f"-M_bottom_{x}", "kNm", OWN_RULE, is_changed)
    return is_changed


def turn_axes(loads: Loads, turned: Condition, cases: Working[Value]) -> Value:
    """Turn the axes by at most 45°, so that the larger resultant end moment lies on one of them. Return the angle.

    The shear forces are not turned, because a circular tube is checked for their resultant. The span moments are left
    out, because their heights are unknown. A load with a span moment is also checked in its given axes.
    """
    for x in AXES:
        title = f"Moment about {x} in the span, left out: the end moments alone are worse for the round tube"
        cases.compute(f"M_span_{x}", title, "0", "kNm", OWN_RULE, turned & (loads.M_span[x] != 0))
    resultants = {end: hypot(cases[f"M_{end}_y"], cases[f"M_{end}_z"]) for end in ("top", "bottom")}
    at_bottom = resultants["bottom"] > resultants["top"]
    M_y = where(at_bottom, cases["M_bottom_y"], cases["M_top_y"])
    M_z = where(at_bottom, cases["M_bottom_z"], cases["M_top_z"])
    is_oblique = turned & (M_y != 0) & (M_z != 0)
    if not anywhere(is_oblique):
        return 0.0

    onto_z = magnitude(M_z) > magnitude(M_y)
    formula = Piecewise(
        at_bottom,
        Piecewise(onto_z, "-atan(M_bottom_y/M_bottom_z)", "atan(M_bottom_z/M_bottom_y)"),
        Piecewise(onto_z, "-atan(M_top_y/M_top_z)", "atan(M_top_z/M_top_y)"),
    )
    title = "Turn of the round tube's axes, which puts the larger resultant end moment on an axis"
    theta = cases.compute("theta", title, formula, "°", OWN_RULE, is_oblique)
    trial = cases.trial()
    for end, resultant in resultants.items():
        about_u = f"M_{end}_y*cos(theta) + M_{end}_z*sin(theta)"
        about_v = f"M_{end}_z*cos(theta) - M_{end}_y*sin(theta)"
        for x, name, moment in (("y", "u", about_u), ("z", "v", about_v)):
            title = f"Moment at the {end} about {name}, the turned {x} axis"
            M = trial.compute("M", title, moment, "kNm", OWN_RULE)
            formula = Piecewise(magnitude(M) > _ROUND_OFF * resultant, moment, "0")
            cases.compute(f"M_{end}_{name}", title, formula, "kNm", OWN_RULE, is_oblique)
        _check_in_turned_axes(f"M_{end}", f"Moment at the {end}", is_oblique, cases)
    if loads.M_lateral:
        # The signs of these moments are unknown, so their parts add about both turned axes.
        title = "Moment of the lateral load"
        cases.compute("M_0_u", title, "M_0_y*cos(theta) + M_0_z*abs(sin(theta))", "kNm", OWN_RULE)
        cases.compute("M_0_v", title, "M_0_z*cos(theta) + M_0_y*abs(sin(theta))", "kNm", OWN_RULE)
        _check_in_turned_axes("M_0", title, is_oblique, cases)
    return where(is_oblique, theta, 0.0)


def _check_in_turned_axes(moment: str, title: str, when: Condition, cases: Working[Value]) -> None:
    cases.compute(f"{moment}_y", f"{title} that is checked about y", f"{moment}_u", "kNm", OWN_RULE, when)
    cases.compute(f"{moment}_z", f"{title} that is checked about z", f"{moment}_v", "kNm", OWN_RULE, when)


def largest_moment(loads: Loads, x: str, cases: Working[Value]) -> None:
    """Compute M₁, the size of the largest first-order moment about `x` along the member (6.7.3.4(5))."""
    title = f"Largest first-order moment about {x}"
    formula = f"max(abs(M_top_{x}), abs(M_bottom_{x}), abs(M_span_{x}))"
    cases.compute(f"M_1_{x}", title, formula, "kNm", f"{EC4} 6.7.3.4(5)")
    if loads.M_lateral:
        # A uniform load in the worse direction adds a parabola. The peak leaves the end if the parabola is steeper.
        formula = f"4*M_0_{x} - abs(M_top_{x} - M_bottom_{x})"
        slope = cases.compute("slope", "Slope of the moment at the larger end, times L", formula, "kNm", OWN_RULE)
        cases.compute(f"M_1_{x}", title, f"M_1_{x} + slope^2/(16*M_0_{x})", "kNm", OWN_RULE, slope > 0)
