"""The design values of the foundation soil, and its bearing resistance (EN 1997-1 6.5.2, Annex D).

Each resistance is in kN/m, for a strip on level ground. It is 0 where the formula gives none.
In a formula, k is the suffix of the resultant's symbols.
"""

from stanchion.arithmetic import Value, anywhere, magnitude, where
from stanchion.engineering.standards import EC7
from stanchion.working import Working
from stanchion_walls.method import geometry
from stanchion_walls.method.actions import Resultant
from stanchion_walls.method.geometry import ZERO, Position
from stanchion_walls.method.given import Quake
from stanchion_walls.method.pressure.coefficients import design_angle
from stanchion_walls.request.inputs import Site

DRAINED = f"{EC7} D.4"
UNDRAINED = f"{EC7} D.3"
SOIL_INERTIA = "Paolucci and Pecker (1997)"

_DESIGN_VALUES = f"{EC7} 2.4.6.2"


def foundation_values(site: Site, working: Working[Value]) -> None:
    """Computes the design strength of the foundation soil, its bearing factors and its effective weights."""
    compute = working.compute
    compute("phi_d", "Design friction angle of the foundation", design_angle("phi_f", working), "°", _DESIGN_VALUES)
    compute("tan_phi_d", "Tangent of that angle", "tan(phi_d)", "", _DESIGN_VALUES)
    compute("c_d", "Design cohesion of the foundation", "c_f/gamma_c", "kPa", _DESIGN_VALUES)
    if site.c_u is not None:
        compute("c_u_d", "Design undrained strength", "c_u/gamma_cu", "kPa", _DESIGN_VALUES)
    compute("K_p", "Passive coefficient", "tan(45 + phi_d/2)^2", "", DRAINED)
    compute("N_q", "Bearing factor for overburden", "exp(pi*tan_phi_d)*K_p", "", DRAINED)
    compute("N_c", "Bearing factor for cohesion", "(N_q - 1)/tan_phi_d", "", DRAINED)
    compute("N_gamma", "Bearing factor for weight", "2*(N_q - 1)*tan_phi_d", "", DRAINED)
    in_front = geometry.foundation(site, Position("D", site.D), ZERO)
    compute("q_eff", "Effective overburden in front", geometry.overburden(in_front), "kPa", DRAINED)
    formula = "gamma_f"
    if anywhere(site.water_behind > -working["B"]):  # Water within one width below the base reduces the weight.
        formula = "gamma_f - (gamma_f - gamma_sat_f + gamma_w)*min(max(1 + y_wb/B, 0), 1)"
    compute("gamma_eff", "Effective unit weight of the soil below", formula, "kN/m³", DRAINED)


def drained_resistance(load: Resultant, working: Working[Value], quake: Quake | None = None) -> Value:
    """The drained bearing resistance under an inclined load (D.4). With `quake`, the soil's inertia reduces it."""
    k = load.suffix
    has_cohesion = anywhere(working["c_d"] > 0)
    holds = load.B_eff > 0
    if not anywhere(holds):
        return 0.0
    formula = f"1 - abs(H{k})/(V{k} + B_eff{k}*c_d/tan_phi_d)" if has_cohesion else f"1 - abs(H{k})/V{k}"
    holds = holds & (working.compute("k_i", "Inclination of the load", formula, "", DRAINED) > 0)
    if not anywhere(holds):
        return 0.0
    working.compute("i_q", "Inclination factor for overburden", "k_i^2", "", DRAINED)
    working.compute("i_gamma", "Inclination factor for weight", "i_q*k_i", "", DRAINED)
    pressure = f"q_eff*N_q*i_q + gamma_eff/2*B_eff{k}*N_gamma*i_gamma"
    if quake:
        formula = f"max(1 - k_h/(g_{quake.number}*tan_phi_d), 0)^0.35"
        working.compute("z_q", "Inertia factor for overburden and weight", formula, "", SOIL_INERTIA)
        pressure = f"g_{quake.number}*z_q*({pressure})"
    if has_cohesion:
        working.compute("i_c", "Inclination factor for cohesion", "i_q - (1 - i_q)/(N_c*tan_phi_d)", "", DRAINED)
        pressure = f"{_with_inertia('c_d*N_c*i_c', quake, working)} + {pressure}"
    working.compute("q_ult", "Ultimate bearing pressure", pressure, "kPa", DRAINED)
    return where(holds, working.compute("R_v", "Bearing resistance", f"B_eff{k}*q_ult/gamma_R_v", "kN/m", DRAINED), 0.0)


def undrained_resistance(load: Resultant, working: Working[Value], quake: Quake | None = None) -> Value:
    """The undrained bearing resistance under an inclined load (D.3). With `quake`, the soil's inertia reduces it."""
    k = load.suffix
    holds = (load.B_eff > 0) & (magnitude(load.H) <= load.B_eff * working["c_u_d"])
    if not anywhere(holds):
        return 0.0
    working.compute("i_c_u", "Inclination factor", f"(1 + sqrt(1 - abs(H{k})/(B_eff{k}*c_u_d)))/2", "", UNDRAINED)
    cohesion = _with_inertia("(pi + 2)*c_u_d*i_c_u", quake, working)
    overburden = f"g_{quake.number}*q_eff" if quake else "q_eff"
    formula = f"B_eff{k}*({cohesion} + {overburden})/gamma_R_v"
    return where(holds, working.compute("R_v_u", "Undrained bearing resistance", formula, "kN/m", UNDRAINED), 0.0)


def _with_inertia(cohesion_term: str, quake: Quake | None, working: Working[Value]) -> str:
    if quake is None:
        return cohesion_term
    working.compute("z_c_soil", "Inertia factor for cohesion", "1 - 0.32*k_h", "", SOIL_INERTIA)
    return f"{cohesion_term}*z_c_soil"
