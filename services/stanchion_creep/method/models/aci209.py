"""ACI 209R-92 for moist-cured concrete. Its φ refers to the modulus at loading."""

import math
from typing import Any

import numpy as np

from stanchion_creep.method.models.base import Model


class Aci209(Model):
    name = "aci209"
    source = "ACI 209.2R-08 A.1"

    def _mean_strength(self) -> tuple[str, float]:
        return "f_ck + 8.3", self.concrete.f_ck + 8.3

    def _modulus_at_28(self) -> tuple[str, float]:
        return "0.043*density^1.5*sqrt(f_cm)", 0.043 * self.concrete.density**1.5 * self.f_cm**0.5

    def _ageing(self, t_0: Any) -> tuple[str, Any]:
        a, b = (2.3, 0.92) if self.concrete.cement == "rapid" else (4, 0.85)
        return f"*sqrt(t_0/({a} + {b}*t_0))", np.sqrt(t_0 / (a + b * t_0))

    def phi(self, t_0: Any, d: Any) -> Any:
        c = self.concrete
        factors = {
            "age": ("min(1.25*t_0^-0.118, 1)", np.minimum(1.25 * t_0**-0.118, 1)),
            "humidity": ("1.27 - 0.67*RH/100", 1.27 - 0.67 * self.h),
            "size": ("2/3*(1 + 1.13*exp(-0.0213*h_0/2))", 2 / 3 * (1 + 1.13 * math.exp(-0.0213 * c.h_0 / 2))),
        }
        if c.slump is not None:
            factors["slump"] = "0.82 + 0.00264*slump", 0.82 + 0.00264 * c.slump
        if c.fines is not None:
            factors["fines"] = "0.88 + 0.0024*fines", 0.88 + 0.0024 * c.fines
        if c.air is not None:
            factors["air"] = "max(0.46 + 0.09*air, 1)", max(0.46 + 0.09 * c.air, 1)
        symbols, product = self._product("c", "creep", factors)
        power = d**0.6
        return self.step(
            "phi", "Creep coefficient", f"2.35*{symbols}*d^0.6/(10 + d^0.6)", 2.35 * product * (power / (10 + power))
        )

    def compliance(self, t_0: Any, d: Any) -> Any:
        return self._compliance("(1 + phi)/E_0", (1 + self.phi(t_0, d)) / self.modulus(t_0))

    def drying(self, t: Any) -> Any:
        c, h = self.concrete, self.h
        factors = {
            "curing": ("1.202 - 0.2337*log10(t_s)", 1.202 - 0.2337 * math.log10(c.t_s)),
            "humidity": ("3 - 3*RH/100", 3 - 3 * h) if c.RH > 80 else ("1.40 - 1.02*RH/100", 1.4 - 1.02 * h),
            "size": ("1.2*exp(-0.00472*h_0/2)", 1.2 * math.exp(-0.00472 * c.h_0 / 2)),
        }
        if c.slump is not None:
            factors["slump"] = "0.89 + 0.00161*slump", 0.89 + 0.00161 * c.slump
        if c.fines is not None:
            a, b = (0.9, 0.002) if c.fines > 50 else (0.3, 0.014)
            factors["fines"] = f"{a} + {b}*fines", a + b * c.fines
        if c.cement_content is not None:
            factors["cement"] = "0.75 + 0.00061*cement", 0.75 + 0.00061 * c.cement_content
        if c.air is not None:
            factors["air"] = "max(0.95 + 0.008*air, 1)", max(0.95 + 0.008 * c.air, 1)
        (symbols, product), x = self._product("sh", "shrinkage", factors), self.drying_time(t)
        formula = f"780*max(0.2, {symbols})*x/(35 + x)/10^6"
        return self.step("eps_cd", "Shrinkage", formula, 780e-6 * max(0.2, product) * x / (35 + x))

    def _product(self, subscript: str, of: str, factors: dict[str, tuple[str, Any]]) -> tuple[str, Any]:
        symbols = [f"gamma_{subscript}_{cause}" for cause in factors]
        for symbol, (cause, (formula, value)) in zip(symbols, factors.items(), strict=True):
            self.step(symbol, f"Factor on {of} for the {cause}", formula, value)
        return "*".join(symbols), math.prod(value for _, value in factors.values())
