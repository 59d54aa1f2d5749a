"""Model B3 of Bažant and Baweja, for a slab. It gives the compliance itself; E and φ follow from that."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from stanchion_creep.method.models.base import Model

_STATIC_DAYS = 0.01
"""J(t, t) of this model is an asymptote, about twice too stiff for any real loading: J is never taken sooner."""


class B3(Model):
    name = "b3"
    source = "ACI 209.2R-08 A.2"

    def _mean_strength(self) -> tuple[str, float]:
        return "f_ck + 8.3", self.concrete.f_ck + 8.3

    def _modulus_at_28(self) -> tuple[str, float]:
        return "4734*sqrt(f_cm)", 4734 * self.f_cm**0.5

    def modulus(self, t_0: Any) -> Any:
        J = self._compliance_after(t_0, _STATIC_DAYS, str(_STATIC_DAYS), "J_0", "Compliance at loading")
        return self.step("E_0", "Modulus at loading", "1/J_0", 1 / J, "MPa")

    def compliance(self, t_0: Any, d: Any) -> Any:
        return self._compliance_after(t_0, np.maximum(d, _STATIC_DAYS), f"max(d, {_STATIC_DAYS})", "J", "Compliance")

    def phi(self, t_0: Any, d: Any) -> Any:
        crept = np.where(d > _STATIC_DAYS, self.modulus(t_0) * self.compliance(t_0, d) - 1, 0.0)
        return self.step("phi", "Creep coefficient", "E_0*J - 1", crept)

    def drying(self, t: Any) -> Any:
        if self.concrete.RH > 98:
            k_h = self.step("k_h", "Factor for the humidity", "12.74 - 12.94*RH/100", 12.74 - 12.94 * self.h)
        else:
            k_h = self.step("k_h", "Factor for the humidity", "1 - (RH/100)^3", 1 - self.h**3)
        tau_sh, final = self._shrinkage_constants
        strain = final * k_h * np.tanh(np.sqrt(self.drying_time(t) / tau_sh)) / 1e6
        return self.step("eps_cd", "Shrinkage", "eps_inf*k_h*tanh(sqrt(x/tau_sh))/10^6", strain)

    @property
    def _mix(self) -> tuple[float, float, float]:
        """Cement in kg/m³, w/c and a/c, which the schema requires for this model."""
        c = self.concrete
        assert c.cement_content and c.w_c and c.a_c  # noqa: PT018
        return c.cement_content, c.w_c, c.a_c

    @cached_property
    def _shrinkage_constants(self) -> tuple[float, float]:
        """The half-time in days, and the final shrinkage in millionths."""
        c, f, (cement, w_c, _) = self.concrete, self.f_cm, self._mix
        formula, tau_sh = "0.085*t_s^-0.08*f_cm^-0.25*h_0^2", 0.085 * c.t_s**-0.08 * f**-0.25 * c.h_0**2
        self.step("tau_sh", "Half-time of shrinkage", formula, tau_sh, "days")
        a_1, a_2, end = self.by_cement(0.85, 1, 1.1), 1.2 if c.curing == "protected" else 1, c.t_s + tau_sh
        stiffening = math.sqrt(607 / (4 + 0.85 * 607) * (4 + 0.85 * end) / end)
        return tau_sh, self.step(
            "eps_inf",
            "Final shrinkage",
            f"{a_1}*{a_2}*(0.019*(cement*w_c)^2.1*f_cm^-0.28 + 270)*sqrt(607/(4 + 0.85*607)*(4/(t_s + tau_sh) + 0.85))",
            a_1 * a_2 * (0.019 * (cement * w_c) ** 2.1 * f**-0.28 + 270) * stiffening,
            "10⁻⁶",
        )

    @cached_property
    def _q(self) -> tuple[float, ...]:
        (cement, w_c, a_c), f, (_, final) = self._mix, self.f_cm, self._shrinkage_constants
        q_2 = 185.4e-6 * cement**0.5 * f**-0.9
        lines = (
            ("Instantaneous compliance", "0.6/E_28", 0.6 / self.E_28),
            ("Ageing viscoelastic compliance", "185.4*sqrt(cement)*f_cm^-0.9/10^6", q_2),
            ("Non-ageing viscoelastic compliance", "0.29*w_c^4*q_2", 0.29 * w_c**4 * q_2),
            ("Flow compliance", "20.3*a_c^-0.7/10^6", 20.3e-6 * a_c**-0.7),
            ("Drying compliance", "0.757*eps_inf^-0.6/f_cm", 0.757 * final**-0.6 / f),
        )
        return tuple(self.step(f"q_{i}", *line, "1/MPa") for i, line in enumerate(lines, 1))

    def _compliance_after(self, t_0: Any, d: Any, d_formula: str, symbol: str, title: str) -> Any:
        step, (q_1, q_2, q_3, q_4, q_5) = self.step, self._q
        L = step("L_d", "Logarithm of the time under load", f"ln(1 + {d_formula}^0.1)", np.log1p(d**0.1))
        Q_f = 1 / (0.086 * t_0 ** (2 / 9) + 1.21 * t_0 ** (4 / 9))
        step("Q_f", "Final value of the ageing term", "1/(0.086*t_0^(2/9) + 1.21*t_0^(4/9))", Q_f)
        r = step("r_Q", "Exponent of the ageing term", "1.7*t_0^0.12 + 8", 1.7 * t_0**0.12 + 8)
        Q = Q_f * (1 + (Q_f * np.sqrt(t_0) / L) ** r) ** (-1 / r)
        step("Q", "Ageing term", "Q_f*(1 + (Q_f*sqrt(t_0)/L_d)^r_Q)^(-1/r_Q)", Q)
        dried = self._dryness("H_t", f"t_0 + {d_formula}", t_0 + d) - self._dryness("H_0", "t_0", t_0)
        J = q_1 + q_2 * Q + q_3 * L + q_4 * np.log1p(d / t_0) + q_5 * np.sqrt(np.maximum(dried, 0))
        formula = f"q_1 + q_2*Q + q_3*L_d + q_4*ln(1 + {d_formula}/t_0) + q_5*sqrt(max(H_t - H_0, 0))"
        return step(symbol, title, formula, J, "1/MPa")

    def _dryness(self, symbol: str, age: str, t: Any) -> Any:
        dried = np.tanh(np.sqrt(np.maximum(t - self.concrete.t_s, 0) / self._shrinkage_constants[0]))
        formula = f"exp(-8*(1 - (1 - RH/100)*tanh(sqrt(max({age} - t_s, 0)/tau_sh))))"
        return self.step(symbol, "Term for the pores' humidity", formula, np.exp(-8 * (1 - (1 - self.h) * dried)))
