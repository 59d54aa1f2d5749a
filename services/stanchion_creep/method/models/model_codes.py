"""The CEB-FIP Model Code 1990 and the fib Model Code 2010."""

from typing import Any

import numpy as np

from stanchion.engineering import creep
from stanchion_creep.method.models.base import CEMENT_CLASS, Model, hardening, hardening_rate


class _ModelCode(Model):
    def _modulus_at_28(self) -> tuple[str, float]:
        return "21500*(f_cm/10)^(1/3)", 21500 * (self.f_cm / 10) ** (1 / 3)

    def _hardening_rate(self) -> float:
        return hardening_rate(self.concrete.cement)

    def _ageing(self, t_0: Any) -> tuple[str, Any]:
        s = self._hardening_rate()
        return f"*sqrt(exp({s}*(1 - sqrt(28/t_0))))", hardening(s / 2, t_0)

    def _adjusted_age(self, t_0: Any) -> Any:
        return creep.adjusted_age(CEMENT_CLASS[self.concrete.cement], self.at(t_0, 0), self.source)

    def _drying(self, t: Any, formula: str, notional: float, swells_from_RH: float) -> Any:
        self.step("eps_cd_0", "Notional drying shrinkage", formula, notional)
        if self.concrete.RH < swells_from_RH:
            beta_RH = self.step("beta_RH", "Factor for the humidity", "1.55*(1 - (RH/100)^3)", 1.55 * (1 - self.h**3))
        else:
            beta_RH = self.step("beta_RH", "Factor for the humidity: the concrete swells", "-0.25", -0.25)
        x = self.drying_time(t)
        strain = notional * beta_RH * np.sqrt(x / (0.035 * self.concrete.h_0**2 + x))
        return self.step("eps_cd", "Drying shrinkage", "eps_cd_0*beta_RH*sqrt(x/(0.035*h_0^2 + x))", strain)


class Mc90(_ModelCode):
    name = "mc90"
    source = "CEB-FIP Model Code 1990, 2.1.6"

    def phi(self, t_0: Any, d: Any) -> Any:
        h_0, age = self.concrete.h_0, self._adjusted_age(t_0)
        phi_0 = self.step(
            "phi_0",
            "Notional creep coefficient",
            "(1 + (1 - RH/100)/(0.46*(h_0/100)^(1/3)))*5.3/sqrt(f_cm/10)/(0.1 + t_0_adj^0.2)",
            (1 + (1 - self.h) / (0.46 * (h_0 / 100) ** (1 / 3))) * 5.3 / (self.f_cm / 10) ** 0.5 / (0.1 + age**0.2),
        )
        formula, beta_H = (
            "min(1.5*(1 + (0.012*RH)^18)*h_0 + 250, 1500)",
            min(1.5 * (1 + (0.012 * self.concrete.RH) ** 18) * h_0 + 250, 1500),
        )
        self.step("beta_H", "Time scale of creep", formula, beta_H, "days")
        return self.step("phi", "Creep coefficient", "phi_0*(d/(beta_H + d))^0.3", phi_0 * (d / (beta_H + d)) ** 0.3)

    def drying(self, t: Any) -> Any:
        beta_sc = self.by_cement(4, 5, 8)
        return self._drying(t, f"(160 + {beta_sc}*(90 - f_cm))/10^6", (160 + beta_sc * (90 - self.f_cm)) / 1e6, 99)


class Mc2010(_ModelCode):
    name = "mc2010"
    source = "fib Model Code 2010, 5.1.9.4"

    def _hardening_rate(self) -> float:
        return 0.2 if self.f_cm > 60 else super()._hardening_rate()

    def phi(self, t_0: Any, d: Any) -> Any:
        f, h_0, age = self.f_cm, self.concrete.h_0, self._adjusted_age(t_0)
        basic = self.step(
            "phi_bc",
            "Basic creep",
            "1.8*f_cm^-0.7*ln((30/t_0_adj + 0.035)^2*d + 1)",
            1.8 * f**-0.7 * np.log1p((30 / age + 0.035) ** 2 * d),
        )
        formula, root = "min(1.5*h_0 + 250*sqrt(35/f_cm), 1500*sqrt(35/f_cm))", (35 / f) ** 0.5
        beta_h = self.step(
            "beta_h", "Time scale of drying creep", formula, min(1.5 * h_0 + 250 * root, 1500 * root), "days"
        )
        gamma = self.step(
            "gamma_t", "Exponent of drying creep", "1/(2.3 + 3.5/sqrt(t_0_adj))", 1 / (2.3 + 3.5 / np.sqrt(age))
        )
        drying = self.step(
            "phi_dc",
            "Drying creep",
            "412*f_cm^-1.4*(1 - RH/100)*(h_0/1000)^(-1/3)/(0.1 + t_0_adj^0.2)*(d/(beta_h + d))^gamma_t",
            412 * f**-1.4 * (1 - self.h) * (h_0 / 1000) ** (-1 / 3) / (0.1 + age**0.2) * (d / (beta_h + d)) ** gamma,
        )
        return self.step("phi", "Creep coefficient", "phi_bc + phi_dc", basic + drying)

    def drying(self, t: Any) -> Any:
        a_1, a_2 = self.by_cement(3, 4, 6), self.by_cement(0.013, 0.012, 0.012)
        formula, notional = (
            f"(220 + 110*{a_1})*exp(-{a_2}*f_cm)/10^6",
            (220 + 110 * a_1) * np.exp(-a_2 * self.f_cm) / 1e6,
        )
        return self._drying(t, formula, notional, 99 * min((35 / self.f_cm) ** 0.1, 1))

    def autogenous(self, t: Any) -> Any:
        alpha = self.by_cement(800, 700, 600)
        return self.step(
            "eps_ca",
            "Basic shrinkage",
            f"{alpha}*(f_cm/(60 + f_cm))^2.5*(1 - exp(-0.2*sqrt(t)))/10^6",
            alpha * (self.f_cm / (60 + self.f_cm)) ** 2.5 * (1 - np.exp(-0.2 * np.sqrt(t))) / 1e6,
        )
