"""EN 1992-1-1:2004. Its φ refers to the tangent modulus, 1.05 E_cm. Lightweight concrete follows 11.3."""

from functools import cached_property
from typing import Any

import numpy as np

from stanchion.engineering import concrete, creep
from stanchion.engineering.standards import EC2
from stanchion.working import TABULATED
from stanchion_creep.method.models.base import CEMENT_CLASS, Model, hardening, hardening_rate

_WEAK_LIGHTWEIGHT_BELOW_MPA = 20
"""Lightweight concrete below LC20/22 creeps and shrinks more, 11.3.3."""


class En1992(Model):
    name = "en1992"
    source = "EN 1992-1-1:2004 3.1.3, 3.1.4, Annex B"

    def _modulus_at_28(self) -> tuple[str, float]:
        formula = "22000*(f_cm/10)^0.3"
        E_cm = concrete.secant_modulus(self.f_cm)
        if self.concrete.is_lightweight:
            return f"eta_E*{formula}", self._eta_E * E_cm
        return formula, E_cm

    @cached_property
    def _eta_E(self) -> float:
        """The factor on the modulus and on the creep coefficient of lightweight concrete."""
        factor = concrete.lightweight_modulus_factor(self.concrete.density)
        title = "Factor on the modulus and creep of lightweight concrete"
        return self.working.step("eta_E", title, "(density/2200)^2", factor, "", f"{EC2} 11.3.2(1)")

    def _lightweight_factor(self, symbol: str, effect: str, weak: float, strong: float, clause: str) -> float:
        """A factor of 11.3.3, which has one value below LC20/22 and another from that class on."""
        factor = weak if self.concrete.f_ck < _WEAK_LIGHTWEIGHT_BELOW_MPA else strong
        title = f"Factor on the {effect} of lightweight concrete, by its strength"
        return self.working.step(symbol, title, TABULATED, factor, "", clause)

    def _ageing(self, t_0: Any) -> tuple[str, Any]:
        s = hardening_rate(self.concrete.cement)
        return f"*exp({s}*(1 - sqrt(28/t_0)))^0.3", hardening(0.3 * s, t_0)

    def phi(self, t_0: Any, d: Any) -> Any:
        c = self.concrete
        phi = creep.coefficient(CEMENT_CLASS[c.cement], self.at(t_0, d))
        if not c.is_lightweight:
            return phi
        clause = f"{EC2} 11.3.3(1)"
        eta_2 = self._lightweight_factor("eta_2", "creep", 1.3, 1.0, clause)
        title = "Creep coefficient of the lightweight concrete"
        return self.working.step("phi", title, "eta_E*eta_2*phi", self._eta_E * eta_2 * phi, "", clause)

    def compliance(self, t_0: Any, d: Any) -> Any:
        return self._compliance(
            "1/E_0 + phi/(1.05*E_28)", 1 / self.modulus(t_0) + self.phi(t_0, d) / (1.05 * self.E_28)
        )

    def drying(self, t: Any) -> Any:
        h_0, x = self.concrete.h_0, self.drying_time(t)
        a_1, a_2 = self.by_cement(3, 4, 6), self.by_cement(0.013, 0.012, 0.011)
        k_h = np.interp(h_0, [100, 200, 300, 500], [1, 0.85, 0.75, 0.7])
        self.step("k_h", "Factor for the size, Table 3.3", TABULATED, k_h)
        basic = self.step(
            "eps_cd_0",
            "Basic drying shrinkage",
            f"0.85*(220 + 110*{a_1})*exp(-{a_2}*f_cm)*1.55*(1 - (RH/100)^3)/10^6",
            0.85 * (220 + 110 * a_1) * np.exp(-a_2 * self.f_cm) * 1.55 * (1 - self.h**3) / 1e6,
        )
        formula = "k_h*eps_cd_0*x/(x + 0.04*h_0^1.5)"
        strain = self.step("eps_cd", "Drying shrinkage", formula, k_h * basic * x / (x + 0.04 * h_0**1.5))
        if not self.concrete.is_lightweight:
            return strain
        clause = f"{EC2} 11.3.3(2)"
        eta_3 = self._lightweight_factor("eta_3", "drying shrinkage", 1.5, 1.2, clause)
        title = "Drying shrinkage of the lightweight concrete"
        return self.working.step("eps_cd", title, "eta_3*eps_cd", eta_3 * strain, "", clause)

    def autogenous(self, t: Any) -> Any:
        strain = 2.5e-6 * (self.concrete.f_ck - 10) * (1 - np.exp(-0.2 * np.sqrt(t)))
        return self.step("eps_ca", "Autogenous shrinkage", "2.5*(f_ck - 10)*(1 - exp(-0.2*sqrt(t)))/10^6", strain)
