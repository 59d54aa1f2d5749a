"""The horizontal elastic response spectrum of EN 1998-1:2004 3.2.2.2, in g."""

import math
from dataclasses import dataclass

from stanchion.engineering.standards import EC8_1
from stanchion.schema import Choice, Count, Data, Derived, Group, Number, Report, Schema, rule
from stanchion.working import TABULATED, UNRECORDED, Working

_NAMES = ("S", "T_B_s", "T_C_s", "T_D_s")
_RECOMMENDED: dict[int, dict[str, tuple[float, ...]]] = {
    1: {
        "A": (1, 0.15, 0.4, 2),
        "B": (1.2, 0.15, 0.5, 2),
        "C": (1.15, 0.2, 0.6, 2),
        "D": (1.35, 0.2, 0.8, 2),
        "E": (1.4, 0.15, 0.5, 2),
    },
    2: {
        "A": (1, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.1, 0.25, 1.2),
        "D": (1.8, 0.1, 0.3, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}
_BY_GROUND = Derived("by the ground and the type")


class _Spectrum(Schema):
    a_g_g = Number("Design ground acceleration, with the importance factor.", 0, 5, exclusive=True, unit="g")
    ground = Choice("Ground type.", "ABCDE")
    type = Count("Of the spectrum: 1, or 2 where the magnitude is up to 5.5.", 1, 2, default=1)
    S = Number("Soil factor.", 0.5, 5, default=_BY_GROUND)
    T_B_s = Number("Start of the plateau.", 0.005, 2, default=_BY_GROUND, unit="s")
    T_C_s = Number("End of the plateau.", 0.01, 5, default=_BY_GROUND, unit="s")
    T_D_s = Number("Start of constant displacement.", 0.1, 20, default=_BY_GROUND, unit="s")

    @rule("ground", "type", *_NAMES)
    def in_order(self, data: Data, fault: Report) -> None:
        for name, value in zip(_NAMES, _RECOMMENDED[data["type"]][data["ground"]], strict=True):
            data.setdefault(name, float(value))
        if not data["T_B_s"] <= data["T_C_s"] <= data["T_D_s"]:
            periods = ", ".join(f"{data[name]:g}" for name in _NAMES[1:])
            fault("", f"T_B, T_C and T_D must rise, but are {periods} s.")


def spectrum_field(description: str) -> Group:
    return Group(description, _Spectrum, default=None)


@dataclass(frozen=True)
class ElasticSpectrum:
    a_g: float
    S: float
    T_B: float
    T_C: float
    T_D: float

    @classmethod
    def of(cls, data: Data | None) -> "ElasticSpectrum | None":
        return cls(data["a_g_g"], *(data[name] for name in _NAMES)) if data else None

    def record(self, working: Working) -> None:
        working.section("Elastic spectrum")
        working.given("a_g", "Design ground acceleration", self.a_g, "g")
        lines = ("S", "Soil factor", self.S, ""), ("T_B", "Start of the plateau", self.T_B, "s")
        for symbol, title, value, unit in (*lines, ("T_C", "Its end", self.T_C, "s"), ("T_D", "Corner", self.T_D, "s")):
            working.step(symbol, title, TABULATED, value, unit, f"{EC8_1} 3.2.2.2, or input")

    def at(self, T: float, damping: float = 0.05, working: Working = UNRECORDED, symbol: str = "T") -> float:
        """S_e. Its line of working is for 5 % damping, with the period under `symbol`."""
        eta = max(0.55, math.sqrt(10 / (5 + 100 * damping)))
        if T < self.T_B:
            formula, value = f"a_g*S*(1 + 1.5*{symbol}/T_B)", 1 + (2.5 * eta - 1) * T / self.T_B
        else:
            formula = f"2.5*a_g*S*min(1, T_C/{symbol})*min(1, T_D/{symbol})"
            value = 2.5 * eta * min(1, self.T_C / T) * min(1, self.T_D / T)
        return working.step("S_e", "Elastic acceleration", formula, self.a_g * self.S * value, "g", f"{EC8_1} 3.2.2.2")
