"""The steps of the member check, for one load or many, on one cross-section or many.

A quantity of the member is a symbol of `working`. A quantity of each load is a symbol of `cases`.
"""

import math
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import Condition, Value, anywhere, item_at, larger, smaller, unless, where
from stanchion.engineering.standards import EC4
from stanchion.results import SLACK
from stanchion.working import SOLVED, TABULATED, Piecewise, Working, unrecorded
from stanchion_columns.method.member import bending, buckling, loads, second_order, shear, stiffness, worse_cases
from stanchion_columns.method.notation import AXES, OWN_RULE
from stanchion_columns.method.section import resistance
from stanchion_columns.method.section.plastic_moments import NeutralAxis, Zones, record_moment
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.request.inputs import Column, Loads

NOT_NEEDED = -1.0
"""The utilisation of a check that a load does not need."""


class Requirement(NamedTuple):
    """demand ≤ capacity. Both are symbols of the working, and a `capacity` of None is the number 1."""

    id: str
    title: str
    clause: str
    demand: str
    capacity: str | None
    unit: str


_AXIAL = (
    *(Requirement(f"buckling_{x}", f"Buckling about {x}", "6.7.3.5", "N_Ed", f"N_b_Rd_{x}", "kN") for x in AXES),
    *(Requirement(f"shear_{x}", f"Shear along {x}", "6.7.3.2(3)", f"V_Ed_{x}", f"V_pl_Rd_{x}", "kN") for x in AXES),
)
_COMPRESSION = Requirement("compression", "Compression of the section", "6.7.3.2", "N_Ed", "N_c_Rd", "kN")
_BENDING = (
    Requirement("bending_y", "Compression and bending about y", "6.7.3.6", "M_Ed_y", "M_lim_y", "kNm"),
    Requirement("bending_z", "Compression and bending about z", "6.7.3.6", "M_Ed_z", "M_lim_z", "kNm"),
    Requirement("biaxial", "Compression and biaxial bending", "6.7.3.7", "S_max", None, ""),
)


class Member(NamedTuple):
    """A checked member.

    `cases` has the lines of all loads, `bending` those of the loads with a moment, and `further` those of the worse
    cases. Each of these workings can read the symbols of those before it.

    `ratios` are the utilisations of each requirement. `worse_cases` are those of `worse_cases.py`, by their check ids.
    `is_bent` marks the loads that are checked for bending, and `gain` is the factor g for confinement in buckling.
    """

    composite: Composite
    changes: loads.Changes
    gain: Value
    is_bent: Condition
    ratios: dict[Requirement, Value]
    worse_cases: dict[str, Value]
    cases: Working[Value]
    neutral_axes: list[NeutralAxis]
    bending: Working[Value]
    further: Working[Value]

    @property
    def utilisation(self) -> Value:
        """The highest utilisation of each load."""
        return reduce(larger, self.ratios.values())

    @property
    def worst_utilisation(self) -> Value:
        """The highest utilisation of each load, including its worse cases."""
        return reduce(larger, self.worse_cases.values(), self.utilisation)

    def record_load(self, index: int, heading: str, working: Working) -> None:
        """Copy the lines of one load into the working. The formulas of its neutral axes depend on where they lie."""
        working.include(self.cases, index, heading)
        if item_at(self.is_bent, index):
            for axis in self.neutral_axes:
                working.section(f"{heading}: neutral axis about {axis.x}")
                record_moment(axis, self.composite.geometry, self.composite.layout, working, index)
            working.include(self.bending, index, heading)
        working.include(self.further, index, heading)


# An unstable load or a lost resistance gives values that are not finite. They become failed checks.
@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def check_member(column: Column, composite: Composite, working: Working[Value]) -> Member:
    """Check the member under each load (6.7.3.3 to 6.7.3.7). The working already has the section's resistances."""
    stiffness.steel_stiffness(composite, working)
    stiffness.creep_coefficient(column.creep, composite, working)
    buckling.member_properties(column, working)
    shear.shear_resistance(composite.geometry.section, working)
    alpha_M = resistance.moment_factor(composite.materials)
    working.step("alpha_M", "Factor on the resisting moment", TABULATED, alpha_M, "", f"{EC4} 6.7.3.6(1)")
    composite = resistance.for_member_check(composite, working)
    member = _check_in_worse_axes(column, composite, working)

    def try_worse_case(id: str, title: str, other: Loads, when: Condition) -> None:
        ratio = _check_in_worse_axes(replace(column, loads=other), composite, working.trial()).worst_utilisation
        member.further.section(id.replace("_", " "))
        member.further.step(f"U_{id}", f"Highest utilisation if {title}", SOLVED, ratio, "", OWN_RULE, when)
        member.worse_cases[id] = where(when, ratio, NOT_NEEDED)

    other = column.loads
    is_below_ends = worse_cases.span_is_below_ends(other, "y") | worse_cases.span_is_below_ends(other, "z")
    if anywhere(is_below_ends):
        other = worse_cases.with_end_moments_in_span(other)
        try_worse_case("span_moment", "the larger end moment is added to the span moment", other, is_below_ends)
    M_0 = {x: worse_cases.lateral_load_moment(column, member.is_bent, x, member.further) for x in AXES}
    if anywhere(is_unexplained := (M_0["y"] > 0) | (M_0["z"] > 0)):
        try_worse_case("lateral_load", "that lateral load is added", replace(other, M_lateral=M_0), is_unexplained)
    return member


def is_round(column: Column, composite: Composite) -> Condition:
    """Whether the member is the same in every direction: a round section with one buckling length."""
    return composite.geometry.is_round & (column.L_cr["y"] == column.L_cr["z"])


def _check_in_worse_axes(column: Column, composite: Composite, working: Working[Value]) -> Member:
    """A round tube is checked in turned axes. A load with a span moment cannot be turned, and keeps its axes.

    Its end moments alone may be worse in turned axes than the whole load is in the given axes. They are then checked
    in its place, so adding a span moment never lowers the utilisation.
    """
    turned = is_round(column, composite)
    has_span = (column.loads.M_span["y"] != 0) | (column.loads.M_span["z"] != 0)
    if anywhere(turned) and anywhere(has_span):
        in_given_axes = _check_loads(column, composite, False, working.trial()).utilisation
        in_turned_axes = _check_loads(column, composite, turned, working.trial()).utilisation
        turned = turned & (unless(has_span) | (in_turned_axes > in_given_axes * (1 + SLACK)))
    return _check_loads(column, composite, turned, working)


def _check_loads(column: Column, composite: Composite, turned: Condition, working: Working[Value]) -> Member:
    """The steps for each load. `turned` marks the loads that are checked in turned axes."""
    cases = working.for_cases()
    changes = loads.prepare(column.loads, turned, cases)
    stiffness.effective_modulus(cases)
    gain, section_gain = buckling.buckling_resistance(column, cases)
    is_bent = second_order.imperfection_share(cases)
    is_high_shear = shear.loss_of_strength(composite.geometry.section, cases)
    weakened = shear.weakened_steel(composite, cases) if anywhere(is_high_shear) else None
    # Confinement needs the hoop strength of the tube, so the section gains nothing under high shear.
    section_gain = where(is_high_shear, 1.0, section_gain)

    is_weaker = compression_resistance(weakened, section_gain, cases)
    cases.section("utilisation in compression and shear")
    ratios = {requirement: _utilisation(requirement, cases) for requirement in _AXIAL}
    if anywhere(is_weaker):
        ratios[_COMPRESSION] = where(is_weaker, _utilisation(_COMPRESSION, cases, is_weaker), NOT_NEEDED)

    axes = []
    in_bending = cases.for_cases()
    if anywhere(is_bent):
        N = bending.curve_force(section_gain, cases)
        axes = bending.neutral_axes(column, composite, weakened, N, cases)
        # The solver's moments enter as symbols only. `Member.record_load` writes their lines.
        in_bending.extend(unrecorded(**{axis.symbol: axis.cut.M / 1e6 for axis in axes}))
        _check_bending(column, composite, turned, N, "V_Rd" if weakened else "Rd", in_bending)
        in_bending.section("utilisation in bending")
        for requirement in _BENDING:
            ratios[requirement] = where(is_bent, _utilisation(requirement, in_bending), NOT_NEEDED)

    further = in_bending.for_cases()
    worse = {}
    if anywhere(has_ring := turned & is_bent & (composite.geometry.integrals["Delta_W_ring"] > 0)):
        is_reduced = worse_cases.ring_share(column, composite, changes.turn, has_ring, further) < 1
        if anywhere(is_reduced):
            title = "Highest utilisation in bending with the ring's weakest direction"
            formula = "max(U_bending_y, U_bending_z, U_biaxial)/k_ring"
            ratio = further.compute("U_ring_direction", title, formula, "", OWN_RULE, is_reduced)
            worse["ring_direction"] = where(is_reduced, where(ratio >= 0, ratio, math.inf), NOT_NEEDED)
    return Member(composite, changes, gain, is_bent, ratios, worse, cases, axes, in_bending, further)


def compression_resistance(weakened: Zones | None, gain: Value, cases: Working[Value]) -> Condition:
    """Compute N_c,Rd in kN, point A of each load's curve. Return the loads for which it is below N_b,Rd (own rule).

    High shear, or a γ_M0 above γ_M1, can cause this. The check also applies without a moment.
    """
    if not weakened and cases["gamma_M0"] <= cases["gamma_M1"]:
        return False
    cases.section("compression")
    N_pl = "N_pl_V_Rd" if weakened else "N_pl_Rd"
    formula = Piecewise(gain > 1, f"g*{N_pl}", N_pl)
    N_c_Rd = cases.compute("N_c_Rd", "Resistance of the section to compression", formula, "kN", OWN_RULE)
    return N_c_Rd < smaller(cases["N_b_Rd_y"], cases["N_b_Rd_z"]) * (1 - SLACK)


def _check_bending(
    column: Column, composite: Composite, turned: Condition, N: str, Rd: str, cases: Working[Value]
) -> None:
    """`N` is the symbol of the force at which the curves are read, and `Rd` is the subscript of their resistances."""
    for x in AXES:
        cases.section(f"bending about {x}")
        second_order.design_moment(column, turned, x, cases)
        if column.curve == "polygon":
            bending.polygon_moment(N, Rd, x, cases)
        bending.resisting_moment(column.loads.moment_from_N, Rd, x, cases)
    bending.uniaxial_limits(is_round(column, composite), Rd, cases)
    bending.biaxial_sum(cases)


def _utilisation(requirement: Requirement, cases: Working[Value], when: Condition = True) -> Value:
    """The utilisation of each load. It is infinite for an unstable load, and where there is no resistance."""
    id, title, clause, demand, capacity, _ = requirement
    formula = f"{demand}/{capacity}" if capacity else demand
    ratio = cases.compute(f"U_{id}", title, formula, "", f"{EC4} {clause}", when)
    return where(ratio >= 0, ratio, math.inf)
