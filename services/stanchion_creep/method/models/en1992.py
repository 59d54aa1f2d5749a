"""EN 1992-1-1:2004. Its φ refers to the tangent modulus, 1.05 E_cm. Lightweight concrete follows 11.3."""

import numpy as np

from stanchion.arithmetic import Value
from stanchion.engineering import creep
from stanchion.engineering.concrete import LIGHTWEIGHT_MODULUS_FACTOR, SECANT_MODULUS
from stanchion.engineering.standards import EC2
from stanchion.working import TABULATED, Working
from stanchion_creep.method.models.base import CEMENT_CLASS, HARDENING_RATE, Model, hardening
from stanchion_creep.request.inputs import Concrete

_WEAK_LIGHTWEIGHT_BELOW_MPA = 20
"""Lightweight concrete below LC20/22 creeps and shrinks more, 11.3.3."""


class En1992(Model):
    """The model of 3.1.3, 3.1.4 and Annex B."""

    name = "en1992"
    title = "EN 1992-1-1"
    source = f"{EC2} 3.1.3, 3.1.4, Annex B"
    modulus_formula = SECANT_MODULUS
    compliance_formula = "1/E_0 + phi/(1.05*E_28)"
    has_autogenous = True
    f_ck_range = (12.0, 90.0)
    covers_lightweight = True

    def __init__(self, concrete: Concrete, t_1: float) -> None:
        if concrete.is_lightweight:
            self.modulus_formula = f"eta_E*{SECANT_MODULUS}"
            self.f_ck_range = (12.0, 80.0)  # Table 11.3.1 ends at LC80/88.
        super().__init__(concrete, t_1)

    def compute_constants(self, working: Working[Value]) -> None:
        """Compute f_cm and E_28 by Table 3.1, and the factors of 11.3.2 and 11.3.3 for lightweight concrete."""
        if self.concrete.is_lightweight:
            is_weak = self.concrete.f_ck < _WEAK_LIGHTWEIGHT_BELOW_MPA
            title = "Factor on the modulus and creep of lightweight concrete"
            working.compute("eta_E", title, LIGHTWEIGHT_MODULUS_FACTOR, "", f"{EC2} 11.3.2(1)")
            title = "Factor on the creep of lightweight concrete, by its strength"
            working.step("eta_2", title, TABULATED, 1.3 if is_weak else 1.0, "", f"{EC2} 11.3.3(1)")
            title = "Factor on the drying shrinkage of lightweight concrete, by its strength"
            working.step("eta_3", title, TABULATED, 1.5 if is_weak else 1.2, "", f"{EC2} 11.3.3(2)")
        super().compute_constants(working)

    def ageing_formula(self) -> str:
        """E_cm(t)/E_cm by (3.5)."""
        return f"{hardening(HARDENING_RATE[self.concrete.cement], 't_0')}^0.3"

    def compute_phi(self, working: Working[Value]) -> Value:
        """Compute φ by (B.1), and by 11.3.3(1) for lightweight concrete."""
        creep.coefficient(CEMENT_CLASS[self.concrete.cement], working)
        title = "Creep coefficient of the lightweight concrete"
        return working.compute("phi", title, "eta_E*eta_2*phi", "", f"{EC2} 11.3.3(1)", self.concrete.is_lightweight)

    def compute_drying(self, working: Working[Value]) -> Value:
        """Compute ε_cd by (3.9), (3.10) and (B.11), and by 11.3.3(2) for lightweight concrete."""
        k_h = float(np.interp(self.concrete.h_0, [100, 200, 300, 500], [1, 0.85, 0.75, 0.7]))
        working.step("k_h", "Factor for the notional size", TABULATED, k_h, "", f"{EC2} Table 3.3")
        alpha_ds1 = self.by_cement(3, 4, 6)
        alpha_ds2 = self.by_cement(0.013, 0.012, 0.011)
        formula = f"0.85*(220 + 110*{alpha_ds1})*exp(-{alpha_ds2}*f_cm)*1.55*(1 - (RH/100)^3)/10^6"
        working.compute("eps_cd_0", "Basic drying shrinkage", formula, "", f"{EC2} (B.11)")
        working.compute("eps_cd", "Drying shrinkage", "k_h*eps_cd_0*x/(x + 0.04*h_0^1.5)", "", f"{EC2} (3.9), (3.10)")
        title = "Drying shrinkage of the lightweight concrete"
        return working.compute("eps_cd", title, "eta_3*eps_cd", "", f"{EC2} 11.3.3(2)", self.concrete.is_lightweight)

    def compute_autogenous(self, working: Working[Value]) -> Value:
        """Compute ε_ca by (3.11) to (3.13)."""
        formula = "2.5*(f_ck - 10)*(1 - exp(-0.2*sqrt(t)))/10^6"
        return working.compute("eps_ca", "Autogenous shrinkage", formula, "", f"{EC2} (3.11) to (3.13)")
