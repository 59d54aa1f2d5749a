"""What the ground resists a wall with: sliding (6.5.3) and bearing (Annex D)."""

import math
from typing import NamedTuple

from stanchion.arithmetic import DEGREE, TINY, Value, anywhere, atan, clamp, exp, larger, smaller, sqrt, tan
from stanchion.engineering.standards import EC7
from stanchion.working import Working
from stanchion_walls.method.actions import Resultant
from stanchion_walls.method.factors import Factors
from stanchion_walls.method.geometry import overburden, split_at_water
from stanchion_walls.method.resistance.passive import SLIDING, Passive, Strength
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import GAMMA_W, Key

DRAINED, UNDRAINED = f"{EC7} D.4", f"{EC7} D.3"
INERTIA = "Paolucci and Pecker (1997)"


class Shaking(NamedTuple):
    """An earthquake in the soil under the base: the horizontal coefficient, and the factor `g` on gravity."""

    k_h: float
    g: float


class Ground:
    """The foundation soil under one set of factors. Its constants go into `working`, kept as `lines`.

    Each resistance is 0 where there is none. `k` is the suffix of the resultant's symbols.
    """

    def __init__(self, wall: Wall, key: Key | None, factors: Factors, has_passive: bool, working: Working) -> None:
        site, step, self._B, self._factors = wall.site, working.step, wall.outline.B, factors
        self.lines, self.passive_lines = working, working.for_cases()
        soil, clause = site.foundation, f"{EC7} 2.4.6.2"
        self._tan_phi = tan_phi = tan(soil.phi) / factors.phi
        if working.recording:
            step(
                "phi_d",
                "Design friction angle of the foundation",
                "atan(tan(phi_f)/gamma_phi)",
                atan(tan_phi) / DEGREE,
                "°",
                clause,
            )
        self._c = step("c_d", "Its design cohesion", "c_f/gamma_c", soil.c / factors.c, "kPa", clause)
        self._c_u: Value = (
            None
            if site.c_u is None
            else step("c_u_d", "Its undrained strength", "c_u/gamma_cu", site.c_u / factors.cu, "kPa", clause)
        )
        friction = smaller(tan(site.delta_base) / factors.phi, tan_phi)
        self._friction = step(
            "mu_d", "Design friction under the base", "tan(min(delta_b, phi_f))/gamma_phi", friction, "", SLIDING
        )

        K_p = step(
            "K_p",
            "Passive coefficient",
            "tan(45 + phi_d/2)^2",
            (tan_phi + sqrt(1 + tan_phi * tan_phi)) ** 2,
            "",
            DRAINED,
        )
        self._N_q = step(
            "N_q", "Bearing factor for overburden", "exp(pi*tan(phi_d))*K_p", exp(math.pi * tan_phi) * K_p, "", DRAINED
        )
        self._N_c = step(
            "N_c", "Bearing factor for cohesion", "(N_q - 1)/tan(phi_d)", (self._N_q - 1) / tan_phi, "", DRAINED
        )
        self._N_gamma = step(
            "N_gamma", "Bearing factor for weight", "2*(N_q - 1)*tan(phi_d)", 2 * (self._N_q - 1) * tan_phi, "", DRAINED
        )
        in_front = split_at_water(0, soil, site.D, 0.0, site.water_front)
        formula = "gamma_f*D - (gamma_f - gamma_sat_f + gamma_w)*min(h_wf, D)" if site.water_front > 0 else "gamma_f*D"
        self._q = step("q_eff", "Effective overburden in front", formula, overburden(in_front), "kPa", DRAINED)
        wet = clamp(1 + site.water_behind / self._B, 0.0, 1.0)
        formula = "gamma_f - (gamma_f - gamma_sat_f + gamma_w)*min(1 + y_wb/B, 1)" if anywhere(wet > 0) else "gamma_f"
        gamma = soil.gamma - wet * (soil.gamma - soil.gamma_sat + GAMMA_W) if anywhere(wet > 0) else soil.gamma
        self._gamma = step("gamma_eff", "Effective unit weight of the soil below", formula, gamma, "kN/m³", DRAINED)

        self.passive = None
        if has_passive and (site.passive or key):
            strength = Strength(tan_phi, self._c, self._c_u, K_p, self._q)
            self.passive = Passive(wall, key, factors, strength, self.passive_lines)

    @property
    def has_undrained(self) -> bool:
        return self._c_u is not None

    def sliding(self, load: Resultant, k: str, working: Working) -> Value:
        passive, more = self.passive.drained if self.passive else (0.0, "")
        R = load.V * (self._friction / self._factors.R_h) + passive
        return working.step("R_h", "Resistance to sliding", f"V{k}*mu_d/gamma_R_h{more}", R, "kN/m", SLIDING)

    def sliding_undrained(self, load: Resultant, k: str, working: Working) -> Value:
        (passive, more), has_width = self.passive.undrained if self.passive else (0.0, ""), load.B_eff > 0
        R = smaller(smaller(self._B, 1.5 * load.B_eff) * self._c_u / self._factors.R_h, 0.4 * load.V) + passive
        formula = f"min(min(B, 1.5*B_eff{k})*c_u_d/gamma_R_h, 0.4*V{k}){more}"
        return (
            working.step("R_h_u", "Undrained resistance to sliding", formula, R, "kN/m", SLIDING, has_width) * has_width
        )

    def bearing(self, load: Resultant, k: str, working: Working, shaking: Shaking | None = None) -> Value:
        """In kN/m. With `shaking`, the inertia of the soil reduces each term."""
        step, B, has_c = working.step, larger(load.B_eff, 0.0), anywhere(self._c > 0)
        held = load.V + B * (self._c / self._tan_phi) if has_c else load.V
        upright = 1 - abs(load.H) / larger(held, TINY)
        step(
            "k_i",
            "Inclination of the load",
            f"1 - abs(H{k})/(V{k} + B_eff{k}*c_d/tan(phi_d))" if has_c else f"1 - abs(H{k})/V{k}",
            upright,
            "",
            DRAINED,
            B > 0,
        )
        upright = larger(upright, 0.0)
        stands = working.recording and B > 0 and upright > 0
        i_q = step("i_q", "Inclination factor for overburden", "k_i^2", upright * upright, "", DRAINED, stands)
        i_gamma = step("i_gamma", "Inclination factor for weight", "k_i^3", i_q * upright, "", DRAINED, stands)
        pressure = self._N_q * i_q * self._q + self._N_gamma * i_gamma * B * (self._gamma / 2)
        formula = f"q_eff*N_q*i_q + gamma_eff*B_eff{k}*N_gamma*i_gamma/2"
        if shaking:
            pressure = pressure * shaking.g * self._z_q(shaking, working)
            formula = f"{shaking.g:.12g}*z_q*({formula})"
        if has_c:
            i_c = step(
                "i_c",
                "Inclination factor for cohesion",
                "i_q - (1 - i_q)/(N_c*tan(phi_d))",
                i_q - (1 - i_q) / (self._N_q - 1),
                "",
                DRAINED,
                stands,
            )
            z_c, reduced = _z_c(shaking, working)
            pressure = pressure + self._c * self._N_c * i_c * z_c
            formula = f"c_d*N_c*i_c{reduced} + {formula}"
        step("q_ult", "Ultimate bearing pressure", formula, pressure, "kPa", DRAINED, stands)
        return step(
            "R_v",
            "Bearing resistance",
            f"B_eff{k}*q_ult/gamma_R_v",
            B * pressure / self._factors.R_v,
            "kN/m",
            DRAINED,
            stands,
        )

    def bearing_undrained(self, load: Resultant, k: str, working: Working, shaking: Shaking | None = None) -> Value:
        """In kN/m. With `shaking`, the inertia of the soil reduces each term."""
        B = larger(load.B_eff, 0.0)
        spare = 1 - abs(load.H) / larger(B * self._c_u, TINY)
        stands, i_c = (B > 0) & (spare >= 0), (1 + sqrt(larger(spare, 0.0))) / 2
        working.step(
            "i_c_u", "Inclination factor", f"(1 + sqrt(1 - abs(H{k})/(B_eff{k}*c_u_d)))/2", i_c, "", UNDRAINED, stands
        )
        z_c, reduced = _z_c(shaking, working)
        overburden_term = shaking.g * self._q if shaking else self._q
        gravity = f"{shaking.g:.12g}*" if shaking else ""
        R = B * ((math.pi + 2) * self._c_u * i_c * z_c + overburden_term) / self._factors.R_v
        formula = f"B_eff{k}*((pi + 2)*c_u_d*i_c_u{reduced} + {gravity}q_eff)/gamma_R_v"
        return working.step("R_v_u", "Undrained bearing resistance", formula, R, "kN/m", UNDRAINED, stands) * stands

    def _z_q(self, shaking: Shaking, working: Working) -> Value:
        """The reduction of the overburden and weight terms. It is 0 where friction cannot hold the shaken soil."""
        z_q = larger(1 - shaking.k_h / (shaking.g * self._tan_phi), 0.0) ** 0.35
        formula = f"max(1 - k_h/({shaking.g:.12g}*tan(phi_d)), 0)^0.35"
        return working.step("z_q", "Inertia factor for overburden and weight", formula, z_q, "", INERTIA)


def _z_c(shaking: Shaking | None, working: Working) -> tuple[float, str]:
    """The reduction of the cohesion term, as a value and as the end of a product."""
    if not shaking:
        return 1.0, ""
    z_c = 1 - 0.32 * shaking.k_h
    working.step("z_c_soil", "Inertia factor for cohesion", "1 - 0.32*k_h", z_c, "", INERTIA)
    return z_c, "*z_c_soil"
