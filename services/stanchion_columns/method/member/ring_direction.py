"""The resistance of a round tube between its axes, where a ring of bars can be weaker (our own rule)."""

from collections.abc import Mapping

from stanchion.arithmetic import DEGREE, Value, anywhere, larger, quotient, sin, smaller, where
from stanchion.working import Working
from stanchion_columns.method.member.loads import Actions
from stanchion_columns.method.section.bars import rings_of
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import OWN_RULE
from stanchion_columns.request.inputs import Column


def remaining_share(
    column: Column, composite: Composite, actions: Actions, table: Mapping[str, Value], applies: Value, lines: Working
) -> Value:
    """A lower bound of the resistance in the load's direction, over M_Rd. It is 1 where nothing is lost.

    `applies` marks the loads that have a moment and are checked in turned axes. Moments are in kNm.
    """
    shape = composite.geometry
    M_1 = actions.M_1
    M_Rd = table["M_Rd_y_kNm"]
    # The resistances form a convex curve, so a moment at a small angle to an axis loses less than this share.
    across = quotient(smaller(M_1["y"], M_1["z"]), larger(M_1["y"], M_1["z"]))
    obliquity = abs(sin(actions.turn * DEGREE)) + 2 * across
    applies = applies & (obliquity > 0) & (M_Rd > 0)
    if not anywhere(applies):
        return 1.0
    largest_loss = shape.bar_share * composite.f_sd * shape.ring_modulus_range / 1e6
    # From C to A, the polygon is M_pl,Rd times a factor, and so is its loss.
    is_polygon = column.curve == "polygon"
    on_curve = smaller(1.0, table["mu_d_y"]) if is_polygon else 1.0
    loss = smaller(on_curve * largest_loss, smaller(1.0, obliquity) * M_Rd)
    share = 1 - quotient(loss, M_Rd)

    if lines.recording:
        lines.section("ring of bars")
        terms = [
            f"{ring.bar_area:.12g}*{ring.radius:.12g}*tan(90/{ring.count})"
            for ring in rings_of(column.cross_section.bars)
        ]
        formula = f"2*{'k_s*' * (shape.bar_share < 1)}f_sd*({' + '.join(terms)})/10^6"
        title = "Largest loss of moment between the axes: 2 f_sd A_b R tan(90°/n) for each ring"
        lines.step("Delta_M_ring", title, formula, largest_loss, "kNm", OWN_RULE, applies)
    formula = "2*min(M_1_y, M_1_z)/max(M_1_y, M_1_z)"
    title = "Measure of the angle between the moments and the given axes"
    lines.step("t_ring", title, f"abs(sin(theta)) + {formula}", obliquity, "", OWN_RULE, applies & (actions.turn != 0))
    lines.step("t_ring", title, formula, obliquity, "", OWN_RULE, applies & (actions.turn == 0))
    formula = f"1 - min(1, t_ring, {'min(1, mu_d_y)*' * is_polygon}Delta_M_ring/M_Rd_y)"
    lines.step("k_ring", "Share of the resisting moment that remains", formula, share, "", OWN_RULE, applies)
    return where(applies, share, 1.0)
