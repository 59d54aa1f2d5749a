"""What a model of creep and shrinkage gives.

`t` is an age, `t_0` the age at loading and `d` the time under load, all in days; each is a number or an array. They
are also the symbols of the working. Moduli are in MPa, and shrinkage is a plain strain, positive when it shortens.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, TypeVar

import numpy as np

from stanchion.engineering import concrete as table_3_1
from stanchion.working import GIVEN, UNRECORDED, Working, unrecorded
from stanchion_creep.request.inputs import Concrete

CEMENT_CLASS = {"slow": "S", "normal": "N", "rapid": "R"}

V = TypeVar("V")


def hardening(s: float, t: Any) -> Any:
    """β_cc, the strength at age t over that at 28 days. It is not capped at 1."""
    return np.exp(s * (1 - np.sqrt(28 / t)))


def hardening_rate(cement: str) -> float:
    """s of EN 1992-1-1 3.1.2(6)."""
    return {"slow": 0.38, "normal": 0.25, "rapid": 0.20}[cement]


class Model(ABC):
    """One concrete as one model sees it. A copy made with a recording `working` writes down what it evaluates."""

    name: ClassVar[str]
    source: ClassVar[str]

    def __init__(self, concrete: Concrete, t_1: float, working: Working = UNRECORDED) -> None:
        self.concrete, self.t_1, self.working = concrete, t_1, working
        self.h = concrete.RH / 100
        self.f_cm = self._given_or("f_cm", "Mean strength", concrete.f_cm, *self._mean_strength())
        self.E_28 = self._given_or("E_28", "Modulus at 28 days", concrete.E_28, *self._modulus_at_28())

    @abstractmethod
    def phi(self, t_0: Any, d: Any) -> Any:
        """The model's own creep coefficient. The models refer it to different moduli."""

    @abstractmethod
    def drying(self, t: Any) -> Any:
        """Shrinkage that starts at t_s."""

    def autogenous(self, t: Any) -> Any:
        """Shrinkage that starts at casting, if the model has any."""
        return 0 * t

    def shrinkage(self, t: Any) -> Any:
        total = self.drying(t) + self.autogenous(t)
        return self.step(
            "eps_cs", "Shrinkage since casting", "eps_cd + eps_ca" if self.has_autogenous else "eps_cd", total
        )

    @property
    def has_autogenous(self) -> bool:
        return type(self).autogenous is not Model.autogenous

    def modulus(self, t_0: Any) -> Any:
        """E at the age of loading."""
        formula, ratio = self._ageing(t_0) if self.concrete.is_ageing else ("", 1 + 0 * t_0)
        return self.step("E_0", "Modulus at loading", "E_28" + formula, self.E_28 * ratio, "MPa")

    def compliance(self, t_0: Any, d: Any) -> Any:
        """J: the strain that a lasting unit stress gives."""
        return self._compliance("1/E_0 + phi/E_28", 1 / self.modulus(t_0) + self.phi(t_0, d) / self.E_28)

    def step(self, symbol: str, title: str, formula: str, value: V, unit: str = "") -> V:
        return self.working.step(symbol, title, formula, value, unit, self.source)

    def at(self, t_0: Any, d: Any) -> Working[Any]:
        if self.working.recording:
            return self.working
        return unrecorded(f_cm=self.f_cm, RH=self.concrete.RH, h_0=self.concrete.h_0, t_0=t_0, d=d)

    def by_cement(self, slow: float, normal: float, rapid: float) -> float:
        return {"slow": slow, "normal": normal, "rapid": rapid}[self.concrete.cement]

    def drying_time(self, t: Any) -> Any:
        return self.step("x", "Time of drying", "max(t - t_s, 0)", np.maximum(t - self.concrete.t_s, 0), "days")

    def _compliance(self, formula: str, value: Any) -> Any:
        return self.step("J", "Compliance", formula, value, "1/MPa")

    def _mean_strength(self) -> tuple[str, float]:
        return "f_ck + 8", table_3_1.mean_strength(self.concrete.f_ck)

    @abstractmethod
    def _modulus_at_28(self) -> tuple[str, float]: ...

    def _ageing(self, t_0: Any) -> tuple[str, Any]:
        """E/E_28, with its formula as a factor to append. A model gives this, or a `modulus` of its own."""
        raise NotImplementedError

    def _given_or(self, symbol: str, title: str, given: float | None, formula: str, value: float) -> float:
        if given is None:
            return self.step(symbol, title, formula, value, "MPa")
        return self.working.step(symbol, title, GIVEN, given, "MPa", "input")
