"""The limits of the simplified method, for one cross-section or many."""

import math
from typing import Any, NamedTuple

from stanchion.arithmetic import Value, everywhere, larger, where
from stanchion.engineering.standards import EC4
from stanchion.results import Check, is_within
from stanchion.working import Working
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import (
    OWN_RULE,
    Encased,
    FilledCircular,
    FilledRectangular,
    PartiallyEncased,
)

_MOST_BARS_PERCENT = 8
"""More bars than this leave too little room to place the concrete (our own rule)."""


class Limit(NamedTuple):
    id: str
    title: str
    clause: str
    value: Value
    unit: str = ""
    low: Value = -math.inf
    high: Value = math.inf

    @property
    def holds(self) -> Any:
        return is_within(self.value, self.low, self.high)

    def check(self, **extra: Any) -> Check:
        id, title, clause, value, unit, low, high = self
        clause = clause if clause == OWN_RULE else f"{EC4} {clause}"
        return Check.scope(id, title, clause, value, unit, low=float(low), high=float(high), **extra)


def of_slenderness(slenderness: Value) -> Limit:
    return Limit("scope_slenderness", "Relative slenderness", "6.7.3.1(1)", slenderness, high=2.0)


def of_section(composite: Composite, working: Working) -> list[Limit]:
    section, materials = composite.geometry.section, composite.materials
    working.section("Scope")
    return [
        Limit("scope_steel", "Strength of the steel", "6.7.1(2)", materials.f_y, "MPa", high=460),
        Limit("scope_concrete", "Strength of the concrete", "6.7.1(2)", materials.f_ck, "MPa", 20, 50),
        Limit("scope_delta", "Steel contribution ratio", "6.7.1(4)", composite.delta, "", 0.2, 0.9),
        _bars(composite, working),
        Limit("scope_aspect", "Depth over width", "6.7.3.1(4)", section.h / section.b, "", 0.2, 5),
        _cover(section, working) if isinstance(section, Encased) else _local_buckling(composite, working),
    ]


def _bars(composite: Composite, working: Working) -> Limit:
    """The limit is about congestion, so it takes the whole bars and all of the concrete, whatever of them counts."""
    shape = composite.geometry
    section = shape.section
    ratio = shape.A_s_real / shape.A_c
    if isinstance(section, Encased):
        ratio = shape.A_s_real / (section.b * section.h - shape.A_a - shape.A_s_real)
        if working.recording and section.is_trimmed:
            bars = "A_s_real" if shape.bar_share < 1 else "A_s"
            title = "Reinforcement ratio in all of the concrete"
            working.step("rho_s_whole", title, f"{bars}/(b_c*h_c - A_a - {bars})", ratio, "", OWN_RULE)
    return Limit("scope_bars", "Reinforcement ratio", OWN_RULE, 100 * ratio, "%", high=_MOST_BARS_PERCENT)


def _cover(section: Encased, working: Working) -> Limit:
    """In the direction where it is least beside its limit."""
    profile, clause = section.profile, f"{EC4} 6.7.5.1(2)"
    c_y = working.step("c_y", "Cover to the flanges' tips", "(b_c - b)/2", (section.b - profile.b) / 2, "mm", clause)
    c_z = working.step("c_z", "Cover to the flanges' faces", "(h_c - h)/2", (section.h - profile.h) / 2, "mm", clause)
    least = working.step(
        "c_z_min", "Least cover to the flanges' faces", "max(40, b/6)", larger(40.0, profile.b / 6), "mm", clause
    )
    is_z = c_z / least <= c_y / 40
    title = f"Cover c_{'z' if everywhere(is_z) else 'y'} to the steel"
    return Limit("scope_cover", title, "6.7.5.1(2)", where(is_z, c_z, c_y), "mm", where(is_z, least, 40))


def _local_buckling(composite: Composite, working: Working) -> Limit:
    section, clause = composite.geometry.section, f"{EC4} Table 6.3"
    epsilon = working.step(
        "epsilon", "Strength ratio", "sqrt(235/f_y)", (235 / composite.materials.f_y) ** 0.5, "", clause
    )
    ratio: Value
    match section:
        case FilledCircular():
            formulas, ratio, limit = ("d/t", "90*epsilon^2"), section.d / section.t, 90 * epsilon**2
        case FilledRectangular():
            formulas, ratio, limit = (
                ("max(h, b)/t", "52*epsilon"),
                larger(section.h, section.b) / section.t,
                52 * epsilon,
            )
        case PartiallyEncased():
            formulas, ratio, limit = ("b/t_f", "44*epsilon"), section.b / section.profile.t_f, 44 * epsilon
    working.step("c_t", "Slenderness of the plate", formulas[0], ratio, "", clause)
    working.step("c_t_max", "Limit of that slenderness", formulas[1], limit, "", clause)
    return Limit("scope_local_buckling", f"Local buckling, {formulas[0]}", "Table 6.3", ratio, high=limit)
