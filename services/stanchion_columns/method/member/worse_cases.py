"""Finds a shear force that the given moments do not explain, and the lateral load that it implies (our own rule).

Forces are in kN and moments in kNm. The results are sizes, because the direction of the lateral load is unknown.
"""

import math
from collections.abc import Mapping

from stanchion.arithmetic import Value, anywhere, larger, quotient, unless, where
from stanchion.working import Working
from stanchion_columns.method.section.section_types import OWN_RULE
from stanchion_columns.method.solver.shapes import AXES, OTHER_AXIS
from stanchion_columns.request.inputs import Column

_LEAST_CLEAR_SHARE = 0.5
"""The end moments may be those at the faces of the beams, as little as this share of the length apart."""

_SWAY = 0.01
"""The lean of the column whose shear N_Ed·lean an analysis may report without any moment."""


def implied_moments(column: Column, table: Mapping[str, Value], lines: Working) -> dict[str, Value] | None:
    """M₀ by axis: the moment at midspan of the uniform load whose end shear is the unexplained shear.

    M₀ is 0 in a plane with a span moment. The result is None if it is 0 for every load. `table` has N_cr,eff.
    """
    moments = {x: _implied_moment(column, table, x, lines) for x in AXES}
    return moments if anywhere((moments["y"] > 0) | (moments["z"] > 0)) else None


def _implied_moment(column: Column, table: Mapping[str, Value], x: str, lines: Working) -> Value:
    loads = column.loads
    L = column.L
    along = OTHER_AXIS[x]
    top = loads.M_top[x]
    bottom = loads.M_bottom[x]
    V_ends = abs(top - bottom) / (_LEAST_CLEAR_SHARE * L) + _SWAY * loads.N
    V_rest = abs(loads.V[along]) - V_ends
    is_open = (V_rest > 0) & (loads.M_span[x] == 0)
    if not anywhere(is_open):
        return 0.0

    # Equal end moments M give the second-order shear M k tan(kL/2), with k² = N/EI. This is an upper bound of it.
    # N_cr,eff is NaN for a load with no moment, so such a load does not count as deflected.
    N_E = table[f"N_cr_eff_{x}_kN"] * (max(L, column.L_cr[x]) / L) ** 2
    is_deflected = loads.N < N_E
    V_II = where(is_deflected, math.pi**2 / 4 * abs(top + bottom) / L * quotient(loads.N, N_E - loads.N), 0.0)
    M_0 = where(is_open, larger(0.0, V_rest - V_II) * L / 4, 0.0)

    shown = M_0 > 0
    lines.section(f"unexplained shear along {along}")
    lines.given(f"M_t_{x}", f"Moment about {x} at the top, as given", top, "kNm", shown)
    lines.given(f"M_b_{x}", f"Moment about {x} at the bottom, as given", bottom, "kNm", shown)
    formula = f"abs(M_t_{x} - M_b_{x})/({_LEAST_CLEAR_SHARE}*L) + {_SWAY}*N_Ed"
    title = "Largest shear that the end moments and the sway explain"
    lines.step(f"V_ends_{along}", title, formula, V_ends, "kN", OWN_RULE, shown)
    formula = f"pi^2/4*abs(M_t_{x} + M_b_{x})/L*N_Ed/(N_cr_eff_{x}*(L_2_{x}/L)^2 - N_Ed)"
    title = "Largest shear that the column's own deflection explains"
    lines.step(f"V_II_{along}", title, formula, V_II, "kN", OWN_RULE, shown & is_deflected)
    lines.step(f"V_II_{along}", title, "0", V_II, "kN", OWN_RULE, shown & unless(is_deflected))
    formula = f"(abs(V_{along}) - V_ends_{along} - V_II_{along})*L/4"
    title = f"Moment about {x} of the uniform lateral load that explains the rest"
    return lines.step(f"M_0_{x}", title, formula, M_0, "kNm", OWN_RULE, shown)
