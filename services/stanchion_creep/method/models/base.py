"""What every model of creep and shrinkage gives.

`t` is an age, `t_0` the age at loading and `d` the time under load, all in days. Each is a float or an array, and is
also a symbol of the formulas. A model writes each formula once, in a `compute_*` method. The sheet calls those methods
with its own working, and the solvers call them through `modulus`, `phi`, `compliance` and `shrinkage`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import ClassVar

import numpy as np

from stanchion.arithmetic import Value
from stanchion.engineering.concrete import MEAN_STRENGTH
from stanchion.results import Array
from stanchion.working import Working, unrecorded
from stanchion_creep.request.inputs import Concrete

CEMENT_CLASS = {"slow": "S", "normal": "N", "rapid": "R"}

HARDENING_RATE = {"slow": 0.38, "normal": 0.25, "rapid": 0.20}
"""The coefficient s of EN 1992-1-1 3.1.2(6)."""

MIX_LINES = {
    "slump": ("Slump", "mm"),
    "fines": ("Share of fine aggregate", "%"),
    "air": ("Air content", "%"),
    "cement": ("Cement content", "kg/m³"),
    "w_c": ("Water/cement ratio", ""),
    "a_c": ("Aggregate/cement ratio", ""),
}
"""The title and the unit of each symbol of the mix."""


def hardening(s: float, age: str) -> str:
    """The formula of β_cc, EN 1992-1-1 (3.2): the strength at the symbol `age` over that at 28 days."""
    return f"exp({s}*(1 - sqrt(28/{age})))"


class Model(ABC):
    """One concrete as one model describes it. `t_1` is the age at the first loading."""

    name: ClassVar[str]
    title: ClassVar[str]
    source: ClassVar[str]

    mean_strength_formula: ClassVar[str] = MEAN_STRENGTH
    modulus_formula: str
    compliance_formula: ClassVar[str] = "1/E_0 + phi/E_28"
    has_autogenous: ClassVar[bool] = False
    drying_affects_creep: ClassVar[bool] = False
    """Whether creep depends on t_s. The range of such a model starts with loading at t_s."""
    options: ClassVar[tuple[str, ...]] = ("modulus",)
    """The symbols of the mix that the model uses, and which of `density`, `curing` and `modulus` it uses."""

    # The range that the model was made for. It states one of the two ranges of strength. See `method/scope.py`.
    f_ck_range: tuple[float, float]
    f_cm_range: ClassVar[tuple[float, float] | None] = None
    mix_ranges: ClassVar[tuple[tuple[str, float, float], ...]] = ()
    lowest_RH: ClassVar[float] = 40.0
    earliest_loading: ClassVar[float] = 0.0
    covers_lightweight: ClassVar[bool] = False

    def __init__(self, concrete: Concrete, t_1: float) -> None:
        self.concrete = concrete
        self.t_1 = t_1
        self._constants = unrecorded()
        record_concrete(concrete, t_1, [type(self)], self._constants)
        self.compute_constants(self._constants)
        self.f_cm = float(self._constants["f_cm"])
        self.E_28 = float(self._constants["E_28"])

    def modulus(self, t_0: Value) -> Array:
        """The modulus E at the age of loading, in MPa."""
        return np.full(np.shape(t_0), self._evaluate(self.compute_modulus, t_0=t_0))

    def phi(self, t_0: float, d: Value) -> Array:
        """The model's own creep coefficient φ. The models refer it to different moduli."""
        return np.full(np.shape(d), self._evaluate(self.compute_phi, t_0=t_0, d=d))

    def compliance(self, t_0: Value, d: Value) -> Array:
        """The compliance J in 1/MPa: the strain under a unit stress that has acted since t₀."""
        return self._evaluate(self.compute_compliance, t_0=t_0, d=d)

    def drying(self, t: Value) -> Array:
        """The shrinkage strain that starts with drying at t_s. Shortening is positive."""
        return self._evaluate(self._compute_drying_since_t_s, t=t)

    def autogenous(self, t: Value) -> Array:
        """The shrinkage strain that starts at casting, for a model that `has_autogenous`."""
        return self._evaluate(self.compute_autogenous, t=t)

    def shrinkage(self, t: Value) -> Array:
        """The whole shrinkage strain since casting. Shortening is positive."""
        return self._evaluate(self._compute_shrinkage, t=t)

    def record(self, working: Working) -> None:
        """Compute the creep from t_1 to the age t, and the shrinkage at t, after the lines of `record_concrete`."""
        working.section(f"{self.name}: creep and shrinkage")
        self.compute_constants(working)
        working.compute("t_0", "Age at loading", "t_1", "days", self.source)
        working.compute("d", "Time under load", "max(t - t_0, 0)", "days", self.source)
        self.compute_creep(working)
        self._compute_shrinkage(working)

    def compute_constants(self, working: Working[Value]) -> None:
        """Compute f_cm and E_28 in MPa, and any other line that does not depend on time."""
        if self.concrete.f_cm is None:
            working.compute("f_cm", "Mean strength", self.mean_strength_formula, "MPa", self.source)
        else:
            working.given("f_cm", "Mean strength", self.concrete.f_cm, "MPa")
        if self.concrete.E_28 is None:
            working.compute("E_28", "Modulus at 28 days", self.modulus_formula, "MPa", self.source)
        else:
            working.given("E_28", "Modulus at 28 days", self.concrete.E_28, "MPa")

    def compute_creep(self, working: Working[Value]) -> Value:
        """Compute E_0, phi and J, in the order in which the model derives them."""
        return self.compute_compliance(working)

    def compute_modulus(self, working: Working[Value]) -> Value:
        """Compute E_0, the modulus at the age t_0 in MPa."""
        formula = f"E_28*{self.ageing_formula()}" if self.concrete.is_ageing else "E_28"
        return working.compute("E_0", "Modulus at loading", formula, "MPa", self.source)

    def compute_compliance(self, working: Working[Value]) -> Value:
        """Compute J in 1/MPa, from the modulus at loading and the creep coefficient."""
        self.compute_modulus(working)
        self.compute_phi(working)
        return working.compute("J", "Compliance", self.compliance_formula, "1/MPa", self.source)

    def ageing_formula(self) -> str:
        """The formula of E_0/E_28. A model gives this, or a `compute_modulus` of its own."""
        raise NotImplementedError

    @abstractmethod
    def compute_phi(self, working: Working[Value]) -> Value:
        """Compute the creep coefficient phi from t_0 and d."""

    @abstractmethod
    def compute_drying(self, working: Working[Value]) -> Value:
        """Compute the drying shrinkage eps_cd from x, the time of drying in days."""

    def compute_autogenous(self, working: Working[Value]) -> Value:
        """Compute the autogenous shrinkage eps_ca from t. A model that `has_autogenous` gives this."""
        raise NotImplementedError

    def by_cement(self, slow: float, normal: float, rapid: float) -> float:
        """The one of three coefficients that applies to this concrete's cement."""
        return {"slow": slow, "normal": normal, "rapid": rapid}[self.concrete.cement]

    def _compute_drying_since_t_s(self, working: Working[Value]) -> Value:
        working.compute("x", "Time of drying", "max(t - t_s, 0)", "days", self.source)
        return self.compute_drying(working)

    def _compute_shrinkage(self, working: Working[Value]) -> Value:
        self._compute_drying_since_t_s(working)
        if self.has_autogenous:
            self.compute_autogenous(working)
        formula = "eps_cd + eps_ca" if self.has_autogenous else "eps_cd"
        return working.compute("eps_cs", "Shrinkage since casting", formula, "", self.source)

    def _evaluate(self, compute: Callable[[Working[Value]], Value], **times: Value) -> Array:
        return np.asarray(compute(self._constants.trial(**times)))


def record_concrete(concrete: Concrete, t_1: float, models: Iterable[type[Model]], working: Working[Value]) -> None:
    """Record the inputs that the formulas of these models use."""
    options = {option for model in models for option in model.options}
    working.section("Concrete")
    working.given("f_ck", "Characteristic strength", concrete.f_ck, "MPa")
    working.given("RH", "Relative humidity", concrete.RH, "%")
    working.given("h_0", "Notional size", concrete.h_0, "mm")
    working.given("t_s", "Age at the start of drying", concrete.t_s, "days")
    working.given("density", "Density", concrete.density, "kg/m³", concrete.is_lightweight or "density" in options)
    for symbol, value in concrete.mix.items():
        title, unit = MIX_LINES[symbol]
        working.given(symbol, title, value, unit, when=symbol in options)
    working.given("t_1", "Age at first loading", t_1, "days")
