"""The CEB-FIP Model Code 1990 and the fib Model Code 2010. Their φ refers to the modulus at 28 days."""

from stanchion.arithmetic import Value
from stanchion.engineering.creep import adjusted_age
from stanchion.working import Working
from stanchion_creep.method.models.base import CEMENT_CLASS, HARDENING_RATE, Model, hardening


class _ModelCode(Model):
    modulus_formula = "21500*(f_cm/10)^(1/3)"

    def ageing_formula(self) -> str:
        return f"sqrt({hardening(self._hardening_rate(), 't_0')})"

    def _hardening_rate(self) -> float:
        return HARDENING_RATE[self.concrete.cement]

    def _compute_drying(self, notional_formula: str, swells_from_RH: float, working: Working[Value]) -> Value:
        working.compute("eps_cd_0", "Notional drying shrinkage", notional_formula, "", self.source)
        if swells_from_RH > self.concrete.RH:
            working.compute("beta_RH", "Factor for the humidity", "1.55*(1 - (RH/100)^3)", "", self.source)
        else:
            working.compute("beta_RH", "Factor for a humidity at which concrete swells", "-0.25", "", self.source)
        formula = "eps_cd_0*beta_RH*sqrt(x/(0.035*h_0^2 + x))"
        return working.compute("eps_cd", "Drying shrinkage", formula, "", self.source)


class Mc90(_ModelCode):
    """The model of the Model Code 1990, 2.1.6. It has no autogenous shrinkage."""

    name = "mc90"
    title = "Model Code 1990"
    source = "CEB-FIP Model Code 1990, 2.1.6"
    f_ck_range = (12.0, 80.0)

    def compute_phi(self, working: Working[Value]) -> Value:
        """Compute φ as a notional coefficient times a function of the time under load."""
        adjusted_age(CEMENT_CLASS[self.concrete.cement], working, self.source)
        formula = "(1 + (1 - RH/100)/(0.46*(h_0/100)^(1/3)))*5.3/sqrt(f_cm/10)/(0.1 + t_0_adj^0.2)"
        working.compute("phi_0", "Notional creep coefficient", formula, "", self.source)
        formula = "min(1.5*(1 + (0.012*RH)^18)*h_0 + 250, 1500)"
        working.compute("beta_H", "Time scale of creep", formula, "days", self.source)
        return working.compute("phi", "Creep coefficient", "phi_0*(d/(beta_H + d))^0.3", "", self.source)

    def compute_drying(self, working: Working[Value]) -> Value:
        """Compute ε_cd. The concrete swells from a humidity of 99 %."""
        beta_sc = self.by_cement(4, 5, 8)
        return self._compute_drying(f"(160 + {beta_sc}*(90 - f_cm))/10^6", 99, working)


class Mc2010(_ModelCode):
    """The model of the Model Code 2010, 5.1.9.4."""

    name = "mc2010"
    title = "Model Code 2010"
    source = "fib Model Code 2010, 5.1.9.4"
    has_autogenous = True
    f_cm_range = (20.0, 130.0)

    def compute_phi(self, working: Working[Value]) -> Value:
        """Compute φ as the sum of basic creep and drying creep."""
        adjusted_age(CEMENT_CLASS[self.concrete.cement], working, self.source)
        working.compute("phi_bc", "Basic creep", "1.8*f_cm^-0.7*ln((30/t_0_adj + 0.035)^2*d + 1)", "", self.source)
        formula = "min(1.5*h_0 + 250*sqrt(35/f_cm), 1500*sqrt(35/f_cm))"
        working.compute("beta_h", "Time scale of drying creep", formula, "days", self.source)
        working.compute("gamma_t", "Exponent of drying creep", "1/(2.3 + 3.5/sqrt(t_0_adj))", "", self.source)
        formula = "412*f_cm^-1.4*(1 - RH/100)*(h_0/1000)^(-1/3)/(0.1 + t_0_adj^0.2)*(d/(beta_h + d))^gamma_t"
        working.compute("phi_dc", "Drying creep", formula, "", self.source)
        return working.compute("phi", "Creep coefficient", "phi_bc + phi_dc", "", self.source)

    def compute_drying(self, working: Working[Value]) -> Value:
        """Compute ε_cd. A concrete with f_cm above 35 MPa swells from a humidity below 99 %."""
        alpha_ds1 = self.by_cement(3, 4, 6)
        alpha_ds2 = self.by_cement(0.013, 0.012, 0.012)
        beta_s1 = min((35 / self.f_cm) ** 0.1, 1)
        return self._compute_drying(f"(220 + 110*{alpha_ds1})*exp(-{alpha_ds2}*f_cm)/10^6", 99 * beta_s1, working)

    def compute_autogenous(self, working: Working[Value]) -> Value:
        """Compute ε_ca, which this code calls basic shrinkage."""
        formula = f"{self.by_cement(800, 700, 600)}*(f_cm/(60 + f_cm))^2.5*(1 - exp(-0.2*sqrt(t)))/10^6"
        return working.compute("eps_ca", "Basic shrinkage", formula, "", self.source)

    def _hardening_rate(self) -> float:
        return 0.2 if self.f_cm > 60 else super()._hardening_rate()
