"""The member's bow (Table 6.5), and how much of it a load with a tiny moment takes (our own rule)."""

from typing import NamedTuple

from stanchion.arithmetic import Value, anywhere, hypot, quotient, smaller, unless, where
from stanchion.engineering.standards import EC4
from stanchion.results import SLACK
from stanchion.working import Working
from stanchion_columns.method.member.buckling import by_curve
from stanchion_columns.method.member.loads import Actions
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import OWN_RULE
from stanchion_columns.method.solver.shapes import AXES
from stanchion_columns.request.inputs import Column

_BOW = (300, 200, 150)
"""The length over the imperfection, for the buckling curves a, b and c."""

_NO_MOMENT = 0.01
"""A load whose moment is at most this share of N e₀ counts as a load with no moment."""

_TRANSITION = 0.04
"""Over this further share of N e₀, the bow grows from nothing to its full size."""


class Imperfection(NamedTuple):
    """`length` is L* and `e_0` the bow, in m by axis. `bent` marks the loads with a moment; `w` scales their bows."""

    length: dict[str, float]
    e_0: dict[str, Value]
    bent: Value
    w: Value


def imperfection(
    column: Column, composite: Composite, actions: Actions, working: Working, by_load: Working
) -> Imperfection:
    """The bows, and the loads that are checked with them."""
    N = actions.loads.N
    M_1 = actions.M_1
    has_moment = (M_1["y"] > 0) | (M_1["z"] > 0)
    if not anywhere(has_moment):
        return Imperfection({}, {}, has_moment, 0.0)
    length = {}
    e_0 = {}
    for x in AXES:
        length[x] = max(column.L, column.L_cr[x])
        title = f"Length for second-order effects about {x}"
        working.step(f"L_2_{x}", title, f"max(L, L_cr_{x})", length[x], "m", f"{EC4} 6.7.3.4(5)")
        bow = by_curve(composite, x, _BOW)
        e_0[x] = length[x] / bow
        formula = f"L_2_{x}/{bow}" if working.recording else ""
        working.step(f"e_0_{x}", f"Member imperfection about {x}", formula, e_0[x], "m", f"{EC4} Table 6.5")

    by_load.section("imperfection")
    q = quotient(hypot(M_1["y"] / e_0["y"], M_1["z"] / e_0["z"]), N)
    bent = q > _NO_MOMENT * (1 + SLACK)
    w = where(bent, smaller(1.0, (q - _NO_MOMENT) / _TRANSITION), 0.0)
    loaded = N > 0
    title = f"Moment over that of the imperfection; up to {_NO_MOMENT}, the load has no moment"
    by_load.step("q", title, "sqrt((M_1_y/e_0_y)^2 + (M_1_z/e_0_z)^2)/N_Ed", q, "", OWN_RULE, has_moment & loaded)
    title = "Share of the imperfection that is applied"
    by_load.step("w", title, f"min(1, (q - {_NO_MOMENT})/{_TRANSITION})", w, "", OWN_RULE, bent & loaded)
    by_load.step("w", title, "1", w, "", OWN_RULE, bent & unless(loaded))
    return Imperfection(length, e_0, bent, w)
