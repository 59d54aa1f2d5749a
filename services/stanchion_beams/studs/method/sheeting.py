"""The reduction factors for studs in profiled sheeting, EN 1994-1-1:2004 6.6.4. Their limits are in `scope`."""

import math

from stanchion.engineering.standards import EC4
from stanchion.results import is_within
from stanchion.working import TABULATED, Working
from stanchion_beams.studs.inputs import Sheeting, Studs

_K_T_MAX = {
    ("through_deck", 1): (0.85, 1.0),
    ("through_deck", 2): (0.70, 0.80),
    ("holes", 1): (0.75, 0.75),
    ("holes", 2): (0.60, 0.60),
}
"""Table 6.2, by welding and studs per rib: for a sheet of up to 1 mm, and for a thicker one."""


def k_l(studs: Studs, sheeting: Sheeting, working: Working) -> float:
    """Ribs parallel to the beam."""
    h_p, b_0, clause = sheeting.h_p, sheeting.b_0, f"{EC4} 6.6.4.1(2)"
    h = working.step("h_eff", "Height that counts", "min(h_sc, h_p + 75)", min(studs.h_sc, h_p + 75), "mm", clause)
    factor = min(0.6 * b_0 / h_p * (h / h_p - 1), 1.0)
    formula = "min(0.6*(b_0/h_p)*(h_eff/h_p - 1), 1)"
    return working.step("k_l", "Factor for parallel ribs", formula, factor, "", f"{EC4} (6.22)")


def k_t_max(studs: Studs, sheeting: Sheeting, working: Working) -> float:
    assert sheeting.t
    assert sheeting.welding
    working.given("t", "Thickness of the sheet", sheeting.t, "mm")
    thin, thick = _K_T_MAX[sheeting.welding, studs.n_c]
    how = "through the sheeting" if sheeting.welding == "through_deck" else "in holes"
    limit = thin if is_within(sheeting.t, 0, 1) else thick
    return working.step(
        "k_t_max", f"Limit for {studs.n_c} per rib, welded {how}", TABULATED, limit, "", f"{EC4} Table 6.2"
    )


def k_t(studs: Studs, sheeting: Sheeting, limit: float, working: Working) -> float:
    """Ribs transverse to the beam. The standard calls the studs per rib n_r; here they are n_c."""
    h_p, b_0 = sheeting.h_p, sheeting.b_0
    factor = 0.7 / math.sqrt(studs.n_c) * b_0 / h_p * (studs.h_sc / h_p - 1)
    formula = "(0.7/sqrt(n_c))*(b_0/h_p)*(h_sc/h_p - 1)"
    working.step("k_t_0", "Factor by the rib's shape, with n_c studs per rib", formula, factor, "", f"{EC4} (6.23)")
    clause = f"{EC4} 6.6.4.2(2)"
    return working.step("k_t", "Factor for transverse ribs", "min(k_t_0, k_t_max)", min(factor, limit), "", clause)
