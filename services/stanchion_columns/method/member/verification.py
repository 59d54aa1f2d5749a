"""The member's steps, for one load or all at once, on one cross-section or on many."""

import math
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import Value, anywhere, everywhere, larger, quotient, smaller, unless, where
from stanchion.engineering.standards import EC4
from stanchion.results import SLACK, utilisation
from stanchion.working import SOLVED, TABULATED, UNRECORDED, Working
from stanchion_columns.method.member import second_order as bending
from stanchion_columns.method.member.bending import Resistance, curve_force, resistance, smaller_about_both_axes
from stanchion_columns.method.member.buckling import Buckling, buckling
from stanchion_columns.method.member.imperfection import imperfection
from stanchion_columns.method.member.load_working import LoadWorking
from stanchion_columns.method.member.loads import (
    Actions,
    has_span_moment,
    prepare,
    span_is_below_ends,
    with_end_moments_in_span,
)
from stanchion_columns.method.member.ring_direction import remaining_share
from stanchion_columns.method.member.shear import Weakened, shear, weaken
from stanchion_columns.method.member.stiffness import stiffness
from stanchion_columns.method.member.worse_cases import implied_moments
from stanchion_columns.method.section.resistance import Composite, for_member_check
from stanchion_columns.method.section.section_types import OWN_RULE
from stanchion_columns.method.solver.shapes import AXES
from stanchion_columns.request.inputs import Column, Loads

NOT_NEEDED = -1.0
"""The utilisation of a check that a load does not need."""


def _by_axis(*names: str) -> list[str]:
    return [name.replace("#", x) for name in names for x in AXES]


_AXIAL_COLUMNS = _by_axis("N_cr_#_kN", "lambda_#", "chi_#", "rho_#")
_BENDING_COLUMNS = _by_axis("N_cr_eff_#_kN", "k1_#", "k2_#", "M_Ed_#_kNm", "M_Rd_#_kNm", "mu_d_#", "biaxial_#")
_BENDING_COLUMNS.append("bow_factor")


class Requirement(NamedTuple):
    """demand ≤ capacity for each load. `formula` is the utilisation's; `needed` says which loads it applies to."""

    id: str
    title: str
    clause: str
    formula: str
    demand: Value
    capacity: Value
    unit: str
    needed: Value = True


class Member(NamedTuple):
    """`ratios` has the utilisations of each requirement, and `table` the other numbers of each load.

    `curves` is the section whose interaction curves were used. `lines` are the loads' working: of them all, of those
    that are `bent`, and of their utilisations. `doubts` has each load's utilisation in a worse case that is
    possible, by the id of its check in `doubts.py`.
    """

    requirements: list[Requirement]
    ratios: list[Value]
    slenderness: Value
    table: dict[str, Value]
    bent: Value
    phi: Value
    actions: Actions
    curves: Composite
    lines: tuple[Working, LoadWorking, Working]
    doubts: dict[str, Value]

    @property
    def utilisation(self) -> Value:
        """The highest of each load."""
        return reduce(larger, self.ratios)

    @property
    def utilisation_with_doubts(self) -> Value:
        """The highest of each load, in any of its possible cases."""
        return reduce(larger, self.doubts.values(), self.utilisation)


# Instability and lost capacity are carried as infinities, and come out as failed checks.
@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def respond(column: Column, composite: Composite, working: Working) -> Member:
    """Check the member under each load."""
    member = _in_worse_axes(column, composite, working)
    outcome = member.lines[-1]
    loads = column.loads
    is_doubtful = span_is_below_ends(loads, "y") | span_is_below_ends(loads, "z")
    if anywhere(is_doubtful):
        loads = with_end_moments_in_span(loads)
        ratio = _under_other_loads(column, composite, loads, is_doubtful)
        title = "Highest utilisation if the larger end moment is added to the span moment"
        outcome.section("span moment")
        member.doubts["span_moment"] = outcome.step("U_span_moment", title, SOLVED, ratio, "", OWN_RULE, is_doubtful)
    if M_0 := implied_moments(column, member.table, outcome):
        is_doubtful = (M_0["y"] > 0) | (M_0["z"] > 0)
        ratio = _under_other_loads(column, composite, replace(loads, M_lateral=M_0), is_doubtful)
        title = "Highest utilisation if that lateral load is added"
        outcome.section("lateral load")
        member.doubts["lateral_load"] = outcome.step("U_lateral_load", title, SOLVED, ratio, "", OWN_RULE, is_doubtful)
    return member


def _under_other_loads(column: Column, composite: Composite, loads: Loads, needed: Value) -> Value:
    """The utilisation of the `needed` loads under another reading of the input, with no working."""
    member = _in_worse_axes(replace(column, loads=loads), composite, UNRECORDED)
    return where(needed, member.utilisation_with_doubts, NOT_NEEDED)


def is_round(column: Column, composite: Composite) -> Value:
    """Whether the member is the same in every direction: a round section with one buckling length."""
    return composite.geometry.is_round & (column.L_cr["y"] == column.L_cr["z"])


def _in_worse_axes(column: Column, composite: Composite, working: Working) -> Member:
    """A round tube is checked in turned axes. A load with a span moment cannot be turned, and keeps its axes.

    Its end moments alone may be worse in turned axes than the whole load is in the given ones. They are then checked
    in its place, so that adding a span moment never lowers the utilisation.
    """
    turned = is_round(column, composite)
    if anywhere(turned) and anywhere(has_span := has_span_moment(column.loads)):
        in_given_axes = _in_axes(column, composite, False, UNRECORDED).utilisation
        in_turned_axes = _in_axes(column, composite, turned, UNRECORDED).utilisation
        turned = turned & (unless(has_span) | (in_turned_axes > in_given_axes * (1 + SLACK)))
    return _in_axes(column, composite, turned, working)


def _in_axes(column: Column, composite: Composite, turned: Value, working: Working) -> Member:
    """All steps of the check. `turned` marks the loads that are checked in turned axes."""
    by_load = working.for_cases()
    when_bent = LoadWorking(working.recording)
    outcome = working.for_cases()
    N = column.loads.N

    actions = prepare(column.loads, column.L, turned, by_load)
    EI = stiffness(column, composite, working, by_load)
    axial = buckling(column, composite, EI, actions.M_1, working, by_load)
    bow = imperfection(column, composite, actions, working, by_load)
    transverse = shear(actions.loads, composite, working, by_load)
    if anywhere(bow.bent):
        working.step("alpha_M", "Factor on the resisting moment", TABULATED, composite.alpha_M, "", f"{EC4} 6.7.3.6(1)")
    curves = for_member_check(composite, working)
    weakened = weaken(curves, transverse.rho, by_load) if anywhere(transverse.is_high) else None
    # Confinement needs the hoop strength of the tube, so the section does not gain from it under high shear.
    gain = where(transverse.is_high, 1.0, axial.section_gain)

    requirements = [
        Requirement(f"buckling_{x}", f"Buckling about {x}", "6.7.3.5", f"N_Ed/N_b_Rd_{x}", N, axial.N_b_Rd[x], "kN")
        for x in AXES
    ]
    for x in AXES:
        formula = f"V_Ed_{x}/V_pl_Rd_{x}"
        V_Ed = transverse.V_Ed[x]
        V_pl = transverse.V_pl_Rd[x]
        requirements.append(Requirement(f"shear_{x}", f"Shear along {x}", "6.7.3.2(3)", formula, V_Ed, V_pl, "kN"))
    requirements += _compression(N, curves, axial, weakened, gain, by_load)
    table = {"E_c_eff_MPa": EI.E_c_eff, "confinement_gain": axial.gain, "turn_deg": actions.turn}
    by_axis = axial.N_cr, axial.slenderness, axial.chi, transverse.rho
    table |= zip(_AXIAL_COLUMNS, [cells[x] for cells in by_axis for x in AXES], strict=True)

    cells: list[Value] = [math.nan] * len(_BENDING_COLUMNS)
    if anywhere(bow.bent):
        force = curve_force(N, curves, gain, when_bent)
        moments = {}
        resistances = {}
        for x in AXES:
            when_bent.section(f"bending about {x}")
            moments[x] = bending.second_order(column, actions, EI, bow, turned, x, when_bent)
            resistances[x] = resistance(column, curves, weakened, force, x, when_bent)
        if anywhere(round_member := is_round(column, composite)):
            resistances = smaller_about_both_axes(resistances, round_member, when_bent)
        when_bent.section("biaxial bending")
        sums = bending.biaxial(actions.loads, moments, resistances, when_bent)
        requirements += _bending(composite.alpha_M, moments, resistances, sums, bow.bent)
        cells = [*_bending_cells(moments, resistances, sums), bow.w]
        cells = cells if everywhere(bow.bent) else [where(bow.bent, cell, math.nan) for cell in cells]
    table |= zip(_BENDING_COLUMNS, cells, strict=True)

    outcome.section("utilisation")
    ratios = [_utilisation(needs, outcome) for needs in requirements]
    slenderness = larger(*axial.slenderness.values())
    lines = (by_load, when_bent, outcome)
    doubts = {}
    if anywhere(has_ring := turned & bow.bent & (composite.geometry.ring_modulus_range > 0)):
        share = remaining_share(column, composite, actions, table, has_ring, outcome)
        if anywhere(share < 1):
            doubts["ring_direction"] = _between_axes(requirements, ratios, share, outcome)
    return Member(requirements, ratios, slenderness, table, bow.bent, EI.phi, actions, curves, lines, doubts)


def _between_axes(requirements: list[Requirement], ratios: list[Value], share: Value, outcome: Working) -> Value:
    """The highest utilisation in bending if only this `share` of M_Rd remains about both axes."""
    by_id = {needs.id: ratio for needs, ratio in zip(requirements, ratios, strict=True)}
    highest = reduce(larger, (by_id["bending_y"], by_id["bending_z"], by_id["biaxial"]))
    ratio = where(share < 1, quotient(highest, share), NOT_NEEDED)
    title = "Highest utilisation in bending with the ring's weakest direction"
    formula = "max(U_bending_y, U_bending_z, U_biaxial)/k_ring"
    return outcome.step("U_ring_direction", title, formula, ratio, "", OWN_RULE, share < 1)


def _compression(
    N: Value, curves: Composite, axial: Buckling, weakened: Weakened | None, gain: Value, by_load: Working
) -> list[Requirement]:
    """High shear, or a γ_M0 above γ_M1, can leave the cross-section weaker than the member is in buckling.

    Such a load is checked against point A of its curve (our own rule). The check applies with or without a moment,
    so that adding a moment never removes it.
    """
    if not weakened and curves.materials.gamma_M0 <= curves.materials.gamma_M1:
        return []
    symbol = "N_pl_V_Rd" if weakened else "N_pl_Rd"
    N_c = gain * (weakened or curves).N_pl_Rd
    needed = N_c < smaller(*axial.N_b_Rd.values()) * (1 - SLACK)
    if not anywhere(needed):
        return []
    by_load.section("compression")
    title = "Resistance of the section to compression"
    by_load.step("N_c_Rd", title, f"g*{symbol}", N_c, "kN", OWN_RULE, needed & (gain > 1))
    by_load.step("N_c_Rd", title, symbol, N_c, "kN", OWN_RULE, needed & (gain <= 1))
    return [Requirement("compression", "Compression of the section", "6.7.3.2", "N_Ed/N_c_Rd", N, N_c, "kN", needed)]


def _bending(
    alpha_M: Value,
    moments: dict[str, bending.SecondOrder],
    resistances: dict[str, Resistance],
    sums: dict[str, Value],
    bent: Value,
) -> list[Requirement]:
    """The requirements (6.45) and (6.47) of the loads that have a moment."""
    requirements = []
    for x in AXES:
        title = f"Compression and bending about {x}"
        formula = f"M_Ed_{x}/(alpha_M*M_Rd_{x})"
        capacity = alpha_M * resistances[x].M_Rd
        requirements.append(
            Requirement(f"bending_{x}", title, "6.7.3.6", formula, moments[x].M_Ed, capacity, "kNm", bent)
        )
    largest = reduce(larger, sums.values())
    formula = "max(S_y, S_z, S_top, S_bottom)"
    requirements.append(
        Requirement("biaxial", "Compression and biaxial bending", "6.7.3.7", formula, largest, 1.0, "", bent)
    )
    return requirements


def _bending_cells(
    moments: dict[str, bending.SecondOrder], resistances: dict[str, Resistance], sums: dict[str, Value]
) -> list[Value]:
    """The values of those `_BENDING_COLUMNS` that belong to an axis."""
    by_axis = [
        (m.N_cr_eff, m.k_1, m.k_2, m.M_Ed, resistances[x].M_Rd, resistances[x].mu_d, sums[x])
        for x, m in moments.items()
    ]
    return [cell for pair in zip(*by_axis, strict=True) for cell in pair]


def _utilisation(needs: Requirement, outcome: Working) -> Value:
    ratio = where(needs.needed, utilisation(needs.demand, needs.capacity), NOT_NEEDED)
    return outcome.step(f"U_{needs.id}", needs.title, needs.formula, ratio, "", f"{EC4} {needs.clause}", needs.needed)
