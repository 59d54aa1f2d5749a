"""The limits of the simplified method that concern the cross-section."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from stanchion.results import Check
from stanchion.working import Working
from stanchion_columns.clauses import EC4
from stanchion_columns.composite import Composite
from stanchion_columns.sections import Encased, FilledCircular, FilledRectangular, PartiallyEncased


def section_checks(composite: Composite, working: Working, **extra: Any) -> list[Check]:
    section, materials = composite.cross_section.section, composite.cross_section.materials
    scope: Callable[..., Check] = partial(Check.scope, **extra)
    checks = [
        scope("scope_steel", "Strength of the steel", EC4 + "6.7.1(2)", materials.f_y, "MPa", high=460.0),
        scope(
            "scope_concrete", "Strength of the concrete", EC4 + "6.7.1(2)", materials.f_ck, "MPa", low=20.0, high=50.0
        ),
        scope("scope_delta", "Steel contribution ratio", EC4 + "6.7.1(4)", composite.delta, low=0.2, high=0.9),
        scope("scope_bars", "Reinforcement ratio", EC4 + "6.7.3.1(3)", 100 * composite.rho_s, "%", high=6.0),
        scope("scope_aspect", "Depth over width", EC4 + "6.7.3.1(4)", section.h / section.b, low=0.2, high=5.0),
    ]
    working.section("Scope")
    if isinstance(section, Encased):
        axis, cover, least = _tightest_cover(section, working)
        return [*checks, scope("scope_cover", f"Cover c_{axis} to the steel", _COVER, cover, "mm", low=least)]
    epsilon = math.sqrt(235 / materials.f_y)
    working.step("epsilon", "Strength ratio", "sqrt(235/f_y)", epsilon, "", _LOCAL_BUCKLING)
    match section:
        case FilledCircular():
            formulas, ratio, limit = ("d/t", "90*epsilon^2"), section.d / section.t, 90 * epsilon**2
        case FilledRectangular():
            formulas, ratio, limit = ("max(h, b)/t", "52*epsilon"), max(section.h, section.b) / section.t, 52 * epsilon
        case PartiallyEncased():
            formulas, ratio, limit = ("b/t_f", "44*epsilon"), section.b / section.profile.t_f, 44 * epsilon
    working.step("c_t", "Slenderness of the plate", formulas[0], ratio, "", _LOCAL_BUCKLING)
    working.step("c_t_max", "Its limit", formulas[1], limit, "", _LOCAL_BUCKLING)
    return [
        *checks,
        scope("scope_local_buckling", f"Local buckling, {formulas[0]}", _LOCAL_BUCKLING, ratio, high=limit),
    ]


_COVER = EC4 + "6.7.5.1(2)"
_LOCAL_BUCKLING = EC4 + "Table 6.3"


def _tightest_cover(section: Encased, working: Working) -> tuple[str, float, float]:
    """The direction in which the cover is least beside its limit, that cover, and the limit."""
    profile = section.profile
    c_y = working.step("c_y", "Cover to the flanges' tips", "(b_c - b)/2", (section.b - profile.b) / 2, "mm", _COVER)
    c_z = working.step("c_z", "Cover to the flanges' faces", "(h_c - h)/2", (section.h - profile.h) / 2, "mm", _COVER)
    least = working.step("c_z_min", "Its least value", "max(40, b/6)", max(40.0, profile.b / 6), "mm", _COVER)
    return ("z", c_z, least) if c_z / least <= c_y / 40 else ("y", c_y, 40.0)
