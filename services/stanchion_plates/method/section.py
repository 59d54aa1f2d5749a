"""A Mindlin plate's rigidities and inertias, in N, m and kg, and its two groups of fields."""

from dataclasses import dataclass
from typing import Literal

from stanchion.working import UNRECORDED, Working

Part = Literal["bending", "membrane"]
"""In one plate these do not couple. They meet only at joints."""

FIELDS: dict[Part, tuple[int, ...]] = {"membrane": (0, 1), "bending": (3, 4, 2)}
"""Places in (u, v, w, ψx, ψy): each part has a vector in the plate's plane, and bending has w after it."""

MINDLIN = "Mindlin plate theory"


@dataclass(frozen=True)
class Section:
    h: float
    nu: float
    m: float
    I: float
    S: float
    D: float
    C: float


def section_of(
    t_mm: float, E_MPa: float, nu: float, rho_kg_m3: float, kappa: float, working: Working = UNRECORDED
) -> Section:
    working.given("t", "Thickness", t_mm, "mm")
    working.given("E", "Modulus of elasticity", E_MPa, "MPa")
    working.given("nu", "Poisson's ratio", nu)
    working.given("rho", "Density", rho_kg_m3, "kg/m³")
    working.given("kappa", "Shear factor", kappa)
    h = working.step("h", "Thickness", "t/1000", t_mm / 1000, "m", MINDLIN)
    G = working.step("G", "Shear modulus", "E/(2*(1 + nu))", E_MPa / (2 * (1 + nu)), "MPa", MINDLIN)
    m = working.step("m", "Mass per area", "rho*h", rho_kg_m3 * h, "kg/m²", MINDLIN)
    I = working.step("I", "Rotary inertia", "m*h^2/12", m * h**2 / 12, "kg", MINDLIN)
    S = working.step("S", "Shear rigidity", "kappa*G*10^6*h", kappa * G * 1e6 * h, "N/m", MINDLIN)
    C = working.step("C", "In-plane rigidity", "E*10^6*h/(1 - nu^2)", E_MPa * 1e6 * h / (1 - nu**2), "N/m", MINDLIN)
    D = working.step("D", "Bending rigidity", "C*h^2/12", C * h**2 / 12, "Nm", MINDLIN)
    return Section(h, nu, m, I, S, D, C)


def bending_roots(section: Section, omega: float) -> tuple[float, float]:
    """δ² of the first two bending waves. The small root comes from their product, since subtraction loses it."""
    rotary, shear = omega**2 * section.I / section.D, omega**2 * section.m / section.S
    flexural = omega**2 * section.m / section.D
    first = (rotary + shear) / 2 + ((rotary - shear) ** 2 / 4 + flexural) ** 0.5
    return first, (rotary * shear - flexural) / first
