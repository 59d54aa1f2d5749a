"""The horizontal elastic response spectrum of EN 1998-1:2004 3.2.2.2."""

from dataclasses import dataclass

from stanchion.arithmetic import Value
from stanchion.engineering.standards import EC8_1
from stanchion.results import Array
from stanchion.working import TABULATED, Piecewise, Working, unrecorded
from stanchion_frames.method.frame.model import G

_CLAUSE = f"{EC8_1} 3.2.2.2"

RECOMMENDED = {
    "A": {1: (1.0, 0.15, 0.4, 2.0), 2: (1.0, 0.05, 0.25, 1.2)},
    "B": {1: (1.2, 0.15, 0.5, 2.0), 2: (1.35, 0.05, 0.25, 1.2)},
    "C": {1: (1.15, 0.2, 0.6, 2.0), 2: (1.5, 0.1, 0.25, 1.2)},
    "D": {1: (1.35, 0.2, 0.8, 2.0), 2: (1.8, 0.1, 0.3, 1.2)},
    "E": {1: (1.4, 0.15, 0.5, 2.0), 2: (1.6, 0.05, 0.25, 1.2)},
}
"""S, T_B, T_C and T_D for each ground type, in a spectrum of type 1 (Table 3.2) and of type 2 (Table 3.3)."""


@dataclass(frozen=True)
class ElasticSpectrum:
    """The design ground acceleration in g, the soil factor, and the corner periods in s."""

    a_g: float
    S: float
    T_B: float
    T_C: float
    T_D: float

    def record(self, working: Working[Value], damping: float = 0.05) -> None:
        """Record the parameters, and the factor η of (3.6) for this damping ratio."""
        source = f"{_CLAUSE}, or input"
        working.section("Elastic spectrum")
        working.given("a_g", "Design ground acceleration", self.a_g, "g")
        working.step("S", "Soil factor", TABULATED, self.S, "", source)
        working.step("T_B", "Start of the plateau", TABULATED, self.T_B, "s", source)
        working.step("T_C", "End of the plateau", TABULATED, self.T_C, "s", source)
        working.step("T_D", "Start of constant displacement", TABULATED, self.T_D, "s", source)
        working.step("xi", "Damping ratio", TABULATED, damping, "", _CLAUSE)
        working.compute("eta", "Damping correction factor", "max(0.55, sqrt(10/(5 + 100*xi)))", "", _CLAUSE)

    def at(self, periods: Array, damping: float = 0.05) -> Value:
        """S_e in g at these periods in s, with no lines of working."""
        trial = unrecorded(T=periods)
        self.record(trial, damping)
        return elastic_acceleration("T", trial)


def elastic_acceleration(T: str, working: Working[Value]) -> Value:
    """S_e in g by (3.2) to (3.5), at the period that has the symbol `T`. The spectrum must be recorded first."""
    rising = f"a_g*S*(1 + (2.5*eta - 1)*{T}/T_B)"
    beyond = f"2.5*eta*a_g*S*min(1, T_C/{T})*min(1, T_D/{T})"
    formula = Piecewise(working[T] < working["T_B"], rising, beyond)
    return working.compute("S_e", "Elastic spectral acceleration", formula, "g", _CLAUSE)


def record_gravity(working: Working) -> None:
    """Record the acceleration of gravity `g` in m/s²."""
    working.step("g", "Acceleration of gravity", TABULATED, G, "m/s²", "Standard gravity")
