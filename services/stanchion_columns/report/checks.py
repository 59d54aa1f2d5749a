"""The checks of a result, each with the load that governs it and the reason if it is not met."""

from stanchion.arithmetic import Value, index_of_largest, item_at
from stanchion.engineering.standards import EC4
from stanchion.results import SLACK, Check
from stanchion.working import Working
from stanchion_columns.method import scope
from stanchion_columns.method.member.verification import Member, Requirement
from stanchion_columns.method.notation import AXES, OWN_RULE

_BENDING_AXES = {"bending_y": ("y",), "bending_z": ("z",), "biaxial": AXES}

_WORSE_CASES = {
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


def of_member(member: Member) -> list[Check]:
    """The checks of resistance, and then those of the worse cases."""
    checks = [_of_resistance(requirement, ratios, member) for requirement, ratios in member.ratios.items()]
    return checks + [_of_worse_case(id, ratios) for id, ratios in member.worse_cases.items()]


def of_limit(limit: scope.Limit, **extra: int | None) -> Check:
    """The check of one limit of scope."""
    id, title, clause, value, unit, low, high = limit
    return Check.scope(id, title, clause, float(value), unit, low=float(low), high=float(high), **extra)


def of_slenderness(member: Member) -> Check:
    """The check of scope for the load under which the column is most slender."""
    slenderness = member.cases["lambda_max"]
    load = index_of_largest(slenderness)
    return of_limit(scope.of_slenderness(item_at(slenderness, load)), load=load)


def _of_resistance(requirement: Requirement, ratios: Value, member: Member) -> Check:
    id, title, clause, demand, capacity, unit = requirement
    load = index_of_largest(ratios)
    symbols = member.bending if id in _BENDING_AXES else member.cases
    E_d = item_at(symbols[demand], load)
    R_d = item_at(symbols[capacity], load) if capacity else 1.0
    reason = _why_unbounded(id, load, symbols) if item_at(ratios, load) > 1 else None
    return Check.resistance(id, title, f"{EC4} {clause}", E_d, R_d, unit, reason=reason, load=load)


def _why_unbounded(id: str, load: int, symbols: Working[Value]) -> str | None:
    """The reason why a check of bending has no finite utilisation, if it has none."""
    reasons = []
    for x in _BENDING_AXES.get(id, ()):
        N, N_cr, L, M_Rd = (item_at(symbols[name], load) for name in ("N_Ed", f"N_cr_eff_{x}", f"L_2_{x}", f"M_Rd_{x}"))
        if N >= N_cr:
            reasons.append(
                f"The column is unstable about {x}: N_Ed = {N:.5g} kN reaches N_cr,eff = {N_cr:.5g} kN for a length of "
                f"{L:g} m."
            )
        if M_Rd <= 0:
            reasons.append(f"The axial force and the shear leave no resistance to bending about {x}.")
    return " ".join(reasons) or None


def _of_worse_case(id: str, ratios: Value) -> Check:
    """The verdict is `incomplete` if a load fails in the worse case, because that case is possible but not certain."""
    title, reason = _WORSE_CASES[id]
    load = index_of_largest(ratios)
    unmet = reason.format(load=load) if item_at(ratios, load) > 1 + SLACK else None
    return Check.condition(id, title, OWN_RULE, unmet, load=load)
