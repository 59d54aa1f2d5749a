"""The GL2000 model of Gardner and Lockman."""

from typing import Any

import numpy as np

from stanchion_creep.method.models.base import Model, hardening


class Gl2000(Model):
    name = "gl2000"
    source = "ACI 209.2R-08 A.4"

    def _mean_strength(self) -> tuple[str, float]:
        return "1.1*f_ck + 5", 1.1 * self.concrete.f_ck + 5

    def _modulus_at_28(self) -> tuple[str, float]:
        return "3500 + 4300*sqrt(f_cm)", _modulus_of(self.f_cm)

    def _ageing(self, t_0: Any) -> tuple[str, Any]:
        s = self.by_cement(0.4, 0.335, 0.13)
        formula = f"*(3500 + 4300*sqrt(f_cm*exp({s}*(1 - sqrt(28/t_0)))))/(3500 + 4300*sqrt(f_cm))"
        return formula, _modulus_of(self.f_cm * hardening(s, t_0)) / _modulus_of(self.f_cm)

    def phi(self, t_0: Any, d: Any) -> Any:
        """Drying before the first loading lowers the creep of every later stress too, so Φ is fixed by t₁."""
        formula, dried = self._dried("max(t_1 - t_s, 0)", max(self.t_1 - self.concrete.t_s, 0))
        Phi = self.step("Phi", "Factor for drying before the first loading", f"sqrt(1 - {formula})", (1 - dried) ** 0.5)
        power, (formula, dried) = d**0.3, self._dried("d", d)
        return self.step(
            "phi",
            "Creep coefficient",
            f"Phi*(2*d^0.3/(d^0.3 + 14) + sqrt(7/t_0)*sqrt(d/(d + 7)) + 2.5*(1 - 1.086*(RH/100)^2)*{formula})",
            Phi * (2 * power / (power + 14) + np.sqrt(7 / t_0 * d / (d + 7)) + 2.5 * (1 - 1.086 * self.h**2) * dried),
        )

    def drying(self, t: Any) -> Any:
        k, (formula, dried) = self.by_cement(0.75, 1, 1.15), self._dried("x", self.drying_time(t))
        return self.step(
            "eps_cd",
            "Shrinkage",
            f"900*{k}*sqrt(30/f_cm)*(1 - 1.18*(RH/100)^4)*{formula}/10^6",
            900e-6 * k * (30 / self.f_cm) ** 0.5 * (1 - 1.18 * self.h**4) * dried,
        )

    def _dried(self, symbol: str, time: Any) -> tuple[str, Any]:
        """How far drying has come after a time."""
        return f"sqrt({symbol}/({symbol} + 0.12*(h_0/2)^2))", np.sqrt(
            time / (time + 0.12 * (self.concrete.h_0 / 2) ** 2)
        )


def _modulus_of(strength: Any) -> Any:
    return 3500 + 4300 * strength**0.5
