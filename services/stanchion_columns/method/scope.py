"""The limits of the simplified method, for one cross-section or many."""

import math
from typing import NamedTuple

from stanchion.arithmetic import Condition, Value, everywhere, where
from stanchion.engineering.standards import EC4
from stanchion.results import is_within
from stanchion.working import TABULATED, Working
from stanchion_columns.method.notation import OWN_RULE
from stanchion_columns.method.section.section_types import (
    Encased,
    FilledCircular,
    FilledRectangular,
    PartiallyEncased,
    Section,
)

_MAX_BARS_PERCENT = 8
"""More bars than this leave too little room to place the concrete (own rule)."""

_PLATE_LIMITS: dict[type[Section], tuple[str, str]] = {
    FilledCircular: ("d/t", "90*epsilon^2"),
    FilledRectangular: ("max(h, b)/t", "52*epsilon"),
    PartiallyEncased: ("b/t_f", "44*epsilon"),
}


class Limit(NamedTuple):
    """The method applies if low ≤ value ≤ high."""

    id: str
    title: str
    clause: str
    value: Value
    unit: str = ""
    low: Value = -math.inf
    high: Value = math.inf

    @property
    def is_met(self) -> Condition:
        """Whether the value lies within the limits, which are inclusive."""
        met: Condition = is_within(self.value, self.low, self.high)
        return met


def of_slenderness(slenderness: Value) -> Limit:
    """The limit on the relative slenderness λ (6.7.3.1(1))."""
    return Limit("scope_slenderness", "Relative slenderness", f"{EC4} 6.7.3.1(1)", slenderness, high=2.0)


def of_section(section: Section, working: Working[Value]) -> list[Limit]:
    """The limits on the materials and the proportions of a section whose resistances are in the working."""
    working.section("Scope")
    return [
        Limit("scope_steel", "Strength of the steel", f"{EC4} 6.7.1(2)", working["f_y"], "MPa", high=460),
        Limit("scope_concrete", "Strength of the concrete", f"{EC4} 6.7.1(2)", working["f_ck"], "MPa", 20, 50),
        Limit("scope_delta", "Steel contribution ratio", f"{EC4} 6.7.1(4)", working["delta"], "", 0.2, 0.9),
        congestion(section, working),
        Limit("scope_aspect", "Depth over width", f"{EC4} 6.7.3.1(4)", section.h / section.b, "", 0.2, 5),
        cover(working) if isinstance(section, Encased) else local_buckling(section, working),
    ]


def congestion(section: Section, working: Working[Value]) -> Limit:
    """The limit on the bars in % of the concrete (own rule). It includes the cover that does not count."""
    ratio = working["rho_s_real"]
    if isinstance(section, Encased):
        title = "Reinforcement ratio in all of the concrete"
        ratio = working.compute("rho_s_whole", title, "A_s_real/(b_c*h_c - A_a - A_s_real)", "", OWN_RULE)
    return Limit("scope_bars", "Reinforcement ratio", OWN_RULE, 100 * ratio, "%", high=_MAX_BARS_PERCENT)


def cover(working: Working[Value]) -> Limit:
    """The limit on the cover to an encased profile in mm (6.7.5.1(2)), in the direction that governs."""
    clause = f"{EC4} 6.7.5.1(2)"
    c_y = working.compute("c_y", "Cover to the tips of the flanges", "(b_c - b)/2", "mm", clause)
    c_z = working.compute("c_z", "Cover to the faces of the flanges", "(h_c - h)/2", "mm", clause)
    c_min = working.step("c_min", "Minimum cover", TABULATED, 40.0, "mm", clause)
    c_z_min = working.compute("c_z_min", "Minimum cover to the faces of the flanges", "max(c_min, b/6)", "mm", clause)
    z_governs = c_z / c_z_min <= c_y / c_min
    title = f"Cover c_{'z' if everywhere(z_governs) else 'y'} to the steel"
    return Limit("scope_cover", title, clause, where(z_governs, c_z, c_y), "mm", where(z_governs, c_z_min, c_min))


def local_buckling(section: Section, working: Working[Value]) -> Limit:
    """The limit on the slenderness of a wall or a flange, below which it does not buckle locally (Table 6.3)."""
    clause = f"{EC4} Table 6.3"
    ratio_formula, limit_formula = _PLATE_LIMITS[type(section)]
    working.step("f_y_ref", "Reference yield strength", TABULATED, 235.0, "MPa", clause)
    working.compute("epsilon", "Strength ratio", "sqrt(f_y_ref/f_y)", "", clause)
    ratio = working.compute("c_t", "Slenderness of the plate", ratio_formula, "", clause)
    limit = working.compute("c_t_max", "Limit of that slenderness", limit_formula, "", clause)
    return Limit("scope_local_buckling", f"Local buckling, {ratio_formula}", clause, ratio, high=limit)
