"""A Mindlin plate's rigidities and inertias, in N, m and kg, and its two groups of fields."""

from typing import Literal, NamedTuple

from stanchion.working import Working

Part = Literal["bending", "membrane"]
"""The two parts of a plate's motion. They are independent within one plate, and interact only at joints."""

FIELDS: dict[Part, tuple[int, ...]] = {"membrane": (0, 1), "bending": (3, 4, 2)}
"""The places of each part's fields in (u, v, w, ψx, ψy): a vector in the plate's plane, and for bending also w."""

MINDLIN = "Mindlin plate theory"


class Section(NamedTuple):
    """A plate's properties, by the symbols of `section_of`. `given` are the inputs that they were computed from."""

    h: float
    nu: float
    m: float
    I: float
    S: float
    D: float
    C: float
    given: tuple[float, float, float, float, float]


def section_of(t: float, E: float, nu: float, rho: float, kappa: float, working: Working | None = None) -> Section:
    """Compute the inertias and rigidities from the thickness in mm, the modulus in MPa and the density in kg/m³."""
    working = working or Working(recording=False)
    working.given("t", "Thickness", t, "mm")
    working.given("E", "Modulus of elasticity", E, "MPa")
    working.given("nu", "Poisson's ratio", nu)
    working.given("rho", "Density", rho, "kg/m³")
    working.given("kappa", "Shear factor", kappa)
    h = working.compute("h", "Thickness", "t/1000", "m", MINDLIN)
    working.compute("G", "Shear modulus", "E/(2*(1 + nu))", "MPa", MINDLIN)
    m = working.compute("m", "Mass per area", "rho*h", "kg/m²", MINDLIN)
    I = working.compute("I", "Rotary inertia", "m*h^2/12", "kg", MINDLIN)
    S = working.compute("S", "Shear rigidity", "kappa*G*10^6*h", "N/m", MINDLIN)
    C = working.compute("C", "In-plane rigidity", "E*10^6*h/(1 - nu^2)", "N/m", MINDLIN)
    D = working.compute("D", "Bending rigidity", "C*h^2/12", "Nm", MINDLIN)
    return Section(h, nu, m, I, S, D, C, (t, E, nu, rho, kappa))


def bending_roots(section: Section, omega: float) -> tuple[float, float]:
    """δ² in 1/m² of the two bending waves at ω. The small root comes from their product, to keep its digits."""
    rotary = omega**2 * section.I / section.D
    shear = omega**2 * section.m / section.S
    flexural = omega**2 * section.m / section.D
    first = (rotary + shear) / 2 + ((rotary - shear) ** 2 / 4 + flexural) ** 0.5
    return first, (rotary * shear - flexural) / first
