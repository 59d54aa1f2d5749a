"""Three models as ACI 209.2R-08 describes them: ACI 209R-92, GL2000 and B3."""

from collections.abc import Mapping

from stanchion.arithmetic import Value
from stanchion.working import Piecewise, Working
from stanchion_creep.method.models.base import MIX_LINES, Model, hardening

_CREEP_FACTORS = {
    "age": "min(1.25*t_0^-0.118, 1)",
    "humidity": "1.27 - 0.67*RH/100",
    "size": "2/3*(1 + 1.13*exp(-0.0213*h_0/2))",
    "slump": "0.82 + 0.00264*slump",
    "fines": "0.88 + 0.0024*fines",
    "air": "max(0.46 + 0.09*air, 1)",
}


class Aci209(Model):
    """ACI 209R-92 for moist-cured concrete, A.1. Its φ refers to the modulus at loading."""

    name = "aci209"
    title = "ACI 209"
    source = "ACI 209.2R-08 A.1"
    mean_strength_formula = "f_ck + 8.3"
    modulus_formula = "0.043*density^1.5*sqrt(f_cm)"
    compliance_formula = "(1 + phi)/E_0"
    options = ("density", "slump", "fines", "air", "cement", "modulus")
    f_cm_range = (20.0, 70.0)
    earliest_loading = 7.0
    covers_lightweight = True

    def ageing_formula(self) -> str:
        """The root of the strength at loading over that at 28 days."""
        return "sqrt(t_0/(2.3 + 0.92*t_0))" if self.concrete.cement == "rapid" else "sqrt(t_0/(4 + 0.85*t_0))"

    def compute_phi(self, working: Working[Value]) -> Value:
        """Compute φ as the standard value 2.35 times the correction factors and a function of time."""
        factors = self._compute_factors("gamma_c", "creep", _CREEP_FACTORS, working)
        working.compute("d_psi", "Time under load, to the power ψ", "d^0.6", "", self.source)
        return working.compute("phi", "Creep coefficient", f"2.35*{factors}*(d_psi/(10 + d_psi))", "", self.source)

    def compute_drying(self, working: Working[Value]) -> Value:
        """Compute ε_cd as the standard value 780·10⁻⁶ times the correction factors and a function of time."""
        formulas = {
            "curing": "1.202 - 0.2337*log10(t_s)",
            "humidity": "3 - 3*RH/100" if self.concrete.RH > 80 else "1.40 - 1.02*RH/100",
            "size": "1.2*exp(-0.00472*h_0/2)",
            "slump": "0.89 + 0.00161*slump",
            "fines": "0.9 + 0.002*fines" if self.concrete.mix.get("fines", 0) > 50 else "0.3 + 0.014*fines",
            "cement": "0.75 + 0.00061*cement",
            "air": "max(0.95 + 0.008*air, 1)",
        }
        factors = self._compute_factors("gamma_sh", "shrinkage", formulas, working)
        return working.compute("eps_cd", "Shrinkage", f"780*max(0.2, {factors})*x/(35 + x)/10^6", "", self.source)

    def _compute_factors(self, prefix: str, effect: str, formulas: Mapping[str, str], working: Working[Value]) -> str:
        """Compute the correction factors whose inputs are given, and return the formula of their product."""
        causes = [cause for cause in formulas if cause in self.concrete.mix or cause not in MIX_LINES]
        for cause in causes:
            title = f"Factor on {effect} for the {cause}"
            working.compute(f"{prefix}_{cause}", title, formulas[cause], "", self.source)
        return "*".join(f"{prefix}_{cause}" for cause in causes)


def _dried(time: str) -> str:
    """The formula of the share of all drying that is complete after this time."""
    return f"sqrt({time}/({time} + 0.12*(h_0/2)^2))"


class Gl2000(Model):
    """The model of Gardner and Lockman, A.4. Its φ refers to the modulus at 28 days."""

    name = "gl2000"
    title = "GL2000"
    source = "ACI 209.2R-08 A.4"
    mean_strength_formula = "1.1*f_ck + 5"
    modulus_formula = "3500 + 4300*sqrt(f_cm)"
    drying_affects_creep = True
    f_cm_range = (16.0, 82.0)
    lowest_RH = 0.0

    def ageing_formula(self) -> str:
        """The modulus for the strength at loading, over that for the strength at 28 days."""
        s = self.by_cement(0.4, 0.335, 0.13)
        return f"(3500 + 4300*sqrt(f_cm*{hardening(s, 't_0')}))/({self.modulus_formula})"

    def compute_phi(self, working: Working[Value]) -> Value:
        """Compute φ. Drying before the first loading lowers the creep of every later stress, so Φ is fixed by t₁."""
        formula = f"sqrt(1 - {_dried('max(t_1 - t_s, 0)')})"
        working.compute("Phi", "Factor for drying before the first loading", formula, "", self.source)
        working.compute("d_p", "Time under load, to the power 0.3", "d^0.3", "", self.source)
        formula = f"Phi*(2*d_p/(d_p + 14) + sqrt(7/t_0*d/(d + 7)) + 2.5*(1 - 1.086*(RH/100)^2)*{_dried('d')})"
        return working.compute("phi", "Creep coefficient", formula, "", self.source)

    def compute_drying(self, working: Working[Value]) -> Value:
        """Compute ε_cd, which is all the shrinkage of this model."""
        k = self.by_cement(0.75, 1, 1.15)
        formula = f"900*{k}*sqrt(30/f_cm)*(1 - 1.18*(RH/100)^4)*{_dried('x')}/10^6"
        return working.compute("eps_cd", "Shrinkage", formula, "", self.source)


_STATIC_DAYS = 0.01
"""J is never taken sooner after loading. J(t, t) is an asymptote, about twice too stiff for any real loading."""

_COMPLIANCE_CONSTANTS = {
    "q_1": ("Instantaneous compliance", "0.6/E_28"),
    "q_2": ("Ageing viscoelastic compliance", "185.4*sqrt(cement)*f_cm^-0.9/10^6"),
    "q_3": ("Non-ageing viscoelastic compliance", "0.29*w_c^4*q_2"),
    "q_4": ("Flow compliance", "20.3*a_c^-0.7/10^6"),
    "q_5": ("Drying compliance", "0.757*eps_inf^-0.6/f_cm"),
}


class B3(Model):
    """The model of Bažant and Baweja for a slab, A.2. It gives the compliance, and E and φ follow from that."""

    name = "b3"
    title = "B3"
    source = "ACI 209.2R-08 A.2"
    mean_strength_formula = "f_ck + 8.3"
    modulus_formula = "4734*sqrt(f_cm)"
    compliance_formula = "q_1 + q_2*Q + q_3*L_d + q_4*ln(1 + d_J/t_0) + q_5*sqrt(max(H_t - H_0, 0))"
    drying_affects_creep = True
    options = ("cement", "w_c", "a_c", "curing")
    f_cm_range = (17.0, 70.0)
    mix_ranges = (("w_c", 0.35, 0.85), ("a_c", 2.5, 13.5), ("cement", 160, 720))

    def compute_constants(self, working: Working[Value]) -> None:
        """Compute f_cm and E_28, the half-time and the final value of shrinkage, and q₁ to q₅ in 1/MPa."""
        super().compute_constants(working)
        working.compute("tau_sh", "Half-time of shrinkage", "0.085*t_s^-0.08*f_cm^-0.25*h_0^2", "days", self.source)
        alpha_1 = self.by_cement(0.85, 1, 1.1)
        alpha_2 = 1.2 if self.concrete.curing == "protected" else 1
        stiffening = "sqrt(607/(4 + 0.85*607)*(4/(t_s + tau_sh) + 0.85))"
        formula = f"{alpha_1}*{alpha_2}*(0.019*(cement*w_c)^2.1*f_cm^-0.28 + 270)*{stiffening}"
        working.compute("eps_inf", "Final shrinkage", formula, "10⁻⁶", self.source)
        for symbol, (title, formula) in _COMPLIANCE_CONSTANTS.items():
            working.compute(symbol, title, formula, "1/MPa", self.source)

    def compute_creep(self, working: Working[Value]) -> Value:
        """Compute E_0 and J, and then φ from them."""
        return self.compute_phi(working)

    def compute_modulus(self, working: Working[Value]) -> Value:
        """Compute E_0 in MPa from the compliance 0.01 day after loading."""
        self._compute_compliance("J_0", "Compliance at loading", f"{_STATIC_DAYS}", working)
        return working.compute("E_0", "Modulus at loading", "1/J_0", "MPa", self.source)

    def compute_compliance(self, working: Working[Value]) -> Value:
        """Compute J in 1/MPa as the sum of instantaneous strain, basic creep and drying creep."""
        return self._compute_compliance("J", "Compliance", f"max(d, {_STATIC_DAYS})", working)

    def compute_phi(self, working: Working[Value]) -> Value:
        """Compute φ, which refers to the modulus at loading."""
        self.compute_modulus(working)
        self.compute_compliance(working)
        formula = Piecewise(working["d"] > _STATIC_DAYS, "E_0*J - 1", "0")
        return working.compute("phi", "Creep coefficient", formula, "", self.source)

    def compute_drying(self, working: Working[Value]) -> Value:
        """Compute ε_cd, which is all the shrinkage of this model."""
        formula = "12.74 - 12.94*RH/100" if self.concrete.RH > 98 else "1 - (RH/100)^3"
        working.compute("k_h", "Factor for the humidity", formula, "", self.source)
        return working.compute("eps_cd", "Shrinkage", "eps_inf*k_h*tanh(sqrt(x/tau_sh))/10^6", "", self.source)

    def _compute_compliance(self, symbol: str, title: str, duration: str, working: Working[Value]) -> Value:
        working.compute("d_J", "Time under load at which the compliance is taken", duration, "days", self.source)
        working.compute("L_d", "Logarithm of that time", "ln(1 + d_J^0.1)", "", self.source)
        formula = "1/(0.086*t_0^(2/9) + 1.21*t_0^(4/9))"
        working.compute("Q_f", "Final value of the ageing term", formula, "", self.source)
        working.compute("r_Q", "Exponent of the ageing term", "1.7*t_0^0.12 + 8", "", self.source)
        working.compute("Q", "Ageing term", "Q_f*(1 + (Q_f*sqrt(t_0)/L_d)^r_Q)^(-1/r_Q)", "", self.source)
        for term, age, words in (("H_t", "t_0 + d_J", "after that time"), ("H_0", "t_0", "at loading")):
            formula = f"exp(-8*(1 - (1 - RH/100)*tanh(sqrt(max({age} - t_s, 0)/tau_sh))))"
            working.compute(term, f"Term for the humidity in the pores {words}", formula, "", self.source)
        return working.compute(symbol, title, self.compliance_formula, "1/MPa", self.source)
