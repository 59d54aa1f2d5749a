"""Cases that are worse than a load as it is given, and that are possible but not certain (own rules).

Forces are in kN and moments in kNm.
"""

from dataclasses import replace

from stanchion.arithmetic import Condition, Value, anywhere, magnitude, where
from stanchion.formulas import evaluate
from stanchion.working import INTEGRATED, Piecewise, Working
from stanchion_columns.method.notation import AXES, OTHER_AXIS, OWN_RULE
from stanchion_columns.method.section.bars import ring_modulus_range
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.request.inputs import Column, Loads

_EXPLAINED_SHEAR = "abs(M_t - M_b)/(0.5*L) + 0.01*N_Ed"
"""The end moments may be those at the faces of the beams, as little as 0.5 L apart. The column may lean by 1/100."""


def span_is_below_ends(loads: Loads, x: str) -> Condition:
    """Whether the span moment is smaller than both end moments and has their sign, so that it cannot be a peak."""
    span = loads.M_span[x]
    return (span * (loads.M_top[x] - span) > 0) & (span * (loads.M_bottom[x] - span) > 0)


def with_end_moments_in_span(loads: Loads) -> Loads:
    """The loads if such a span moment is that of the lateral load alone. The larger end moment is added to it."""
    spans = {}
    for x in AXES:
        end = where(magnitude(loads.M_bottom[x]) > magnitude(loads.M_top[x]), loads.M_bottom[x], loads.M_top[x])
        spans[x] = loads.M_span[x] + where(span_is_below_ends(loads, x), end, 0.0)
    return replace(loads, M_span=spans)


def lateral_load_moment(column: Column, is_bent: Condition, x: str, cases: Working[Value]) -> Value:
    """The size of M₀ about `x`: the moment at midspan of the uniform load whose end shear is the unexplained shear.

    M₀ is 0 in a plane that has a span moment.
    """
    loads = column.loads
    along = OTHER_AXIS[x]
    V_ends = evaluate(_EXPLAINED_SHEAR, M_t=loads.M_top[x], M_b=loads.M_bottom[x], L=column.L, N_Ed=loads.N)
    when = (magnitude(loads.V[along]) > V_ends) & (loads.M_span[x] == 0)
    if not anywhere(when):
        return 0.0
    cases.section(f"unexplained shear along {along}")
    cases.given("M_t", f"Moment about {x} at the top, as given", loads.M_top[x], "kNm", when)
    cases.given("M_b", f"Moment about {x} at the bottom, as given", loads.M_bottom[x], "kNm", when)
    title = "Largest shear that the end moments and the sway explain"
    cases.compute(f"V_ends_{along}", title, _EXPLAINED_SHEAR, "kN", OWN_RULE, when)

    # Equal end moments M give the second-order shear M k tan(kL/2), with k² = N/EI. V_II is an upper bound of it.
    title = f"Critical force about {x} for the length L"
    N_E = cases.compute(f"N_E_{x}", title, f"N_cr_eff_{x}*(L_2_{x}/L)^2", "kN", OWN_RULE, when & is_bent)
    V_II = Piecewise(loads.N < N_E, f"pi^2/4*abs(M_t + M_b)/L*N_Ed/(N_E_{x} - N_Ed)", "0")
    title = "Largest shear that the column's own deflection explains"
    cases.compute(f"V_II_{along}", title, V_II, "kN", OWN_RULE, when)
    title = f"Moment about {x} of the uniform lateral load that explains the rest"
    formula = f"max(0, abs(V_{along}) - V_ends_{along} - V_II_{along})*L/4"
    return where(when, cases.compute(f"M_0_{x}", title, formula, "kNm", OWN_RULE, when), 0.0)


def ring_share(column: Column, composite: Composite, turn: Value, has_ring: Condition, cases: Working[Value]) -> Value:
    """k_ring, a lower bound of a round tube's resistance between its axes over M_Rd. It is 1 where nothing is lost.

    `turn` is the angle of the axes. `has_ring` marks the loads in turned axes that bend a tube with a ring of bars.
    """
    is_biaxial = (cases["M_1_y"] > 0) & (cases["M_1_z"] > 0)
    when = has_ring & (is_biaxial | (turn != 0)) & (cases["M_Rd_y"] > 0)
    if not anywhere(when):
        return 1.0
    cases.section("ring of bars")
    if cases.recording:
        ring_modulus_range(column.cross_section.bars, cases, when)
    else:
        cases.step("Delta_W_ring", "", INTEGRATED, composite.geometry.integrals["Delta_W_ring"], "mm³", OWN_RULE)
    formula = f"{'k_s*f_sd' if composite.has_capped_bars else 'f_sd'}*Delta_W_ring/10^6"
    cases.compute("Delta_M_ring", "Largest loss of moment between the axes", formula, "kNm", OWN_RULE, when)

    # The resistances form a convex curve, so a moment at a small angle to an axis loses less than the share t_ring.
    across = "2*min(M_1_y, M_1_z)/max(M_1_y, M_1_z)"
    title = "Measure of the angle between the moments and the given axes"
    cases.compute("t_ring", title, Piecewise(turn != 0, f"abs(sin(theta)) + {across}", across), "", OWN_RULE, when)

    # From C to A, the polygon is M_pl,Rd times a factor. Its loss has the same factor.
    loss = "min(1, mu_d_y)*Delta_M_ring" if column.curve == "polygon" else "Delta_M_ring"
    title = "Share of the resisting moment that remains"
    return where(when, cases.compute("k_ring", title, f"1 - min(1, t_ring, {loss}/M_Rd_y)", "", OWN_RULE, when), 1.0)
