"""EN 1992-1-1:2004. Its φ refers to the tangent modulus, 1.05 E_cm."""

from typing import Any

import numpy as np

from stanchion.engineering import concrete, creep
from stanchion.working import TABULATED
from stanchion_creep.models.base import CEMENT_CLASS, Model, hardening, hardening_rate


class En1992(Model):
    name = "en1992"
    source = "EN 1992-1-1:2004 3.1.3, 3.1.4, Annex B"

    def _modulus_at_28(self) -> tuple[str, float]:
        return "22000*(f_cm/10)^0.3", concrete.secant_modulus(self.f_cm)

    def _ageing(self, t_0: Any) -> tuple[str, Any]:
        s = hardening_rate(self.concrete.cement)
        return f"*exp({s}*(1 - sqrt(28/t_0)))^0.3", hardening(0.3 * s, t_0)

    def phi(self, t_0: Any, d: Any) -> Any:
        c = self.concrete
        return creep.coefficient(self.f_cm, c.RH, c.h_0, t_0, d, CEMENT_CLASS[c.cement], self.working)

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
        return self.step("eps_cd", "Drying shrinkage", formula, k_h * basic * x / (x + 0.04 * h_0**1.5))

    def autogenous(self, t: Any) -> Any:
        strain = 2.5e-6 * (self.concrete.f_ck - 10) * (1 - np.exp(-0.2 * np.sqrt(t)))
        return self.step("eps_ca", "Autogenous shrinkage", "2.5*(f_ck - 10)*(1 - exp(-0.2*sqrt(t)))/10^6", strain)
