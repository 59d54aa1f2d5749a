"""Resistance to axial compression (6.7.3.5), with the confinement of circular tubes (6.7.3.2(6))."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from stanchion.arithmetic import Value, hypot, larger, quotient, smaller, sqrt, unless, where
from stanchion.engineering.standards import EC3, EC4
from stanchion.working import TABULATED, Working
from stanchion_columns.method.member.stiffness import Stiffness
from stanchion_columns.method.section.resistance import Composite, plastic_force
from stanchion_columns.method.section.section_types import FilledCircular
from stanchion_columns.method.solver.shapes import AXES
from stanchion_columns.request.inputs import Column

_ALPHA = (0.21, 0.34, 0.49)
"""Of the buckling curves a, b and c."""

_MOST_SLENDER_CONFINED = 0.5
"""The largest relative slenderness at which confinement counts (6.7.3.2(6))."""


class Buckling(NamedTuple):
    """By axis, an item for each load. Forces are in kN.

    `gain` is the factor for confinement in buckling, and `section_gain` that for the interaction curves.
    """

    N_cr: dict[str, Value]
    slenderness: dict[str, Value]
    chi: dict[str, Value]
    gain: Value
    N_b_Rd: dict[str, Value]
    section_gain: Value


class _Confinement(NamedTuple):
    """The loads that are confined, and the factors of (6.33) on the steel and on the concrete's own strength."""

    applies: Value
    eta_a: Value
    on_concrete: Value


def by_curve(composite: Composite, axis: str, of_curves: Sequence[Value]) -> Value:
    """Picks what belongs to the buckling curve of Table 6.5, from what belongs to a, b and c."""
    section, (a, b, c) = composite.geometry.section, of_curves
    if not section.filled:
        return b if axis == "y" else c
    return b if section.profile else where(composite.rho_s > 0.03, b, a)


def buckling(
    column: Column, composite: Composite, EI: Stiffness, M_1: dict[str, Value], working: Working, by_load: Working
) -> Buckling:
    materials, step = composite.materials, by_load.step
    working.section("Member")
    working.given("L", "Length", column.L, "m")
    working.given("gamma_M1", "Partial factor for steel in buckling", materials.gamma_M1)
    N_pl = plastic_force(composite.geometry, materials.f_y / materials.gamma_M1, composite.f_sd, composite.N_pm_Rd)
    formula = "(A_a*f_y/gamma_M1 + A_s*f_sd)/1000 + N_pm_Rd"
    working.step("N_pl_Rd_1", "Plastic resistance with γ_M1", formula, N_pl, "kN", f"{EC4} 6.7.3.5(2)")

    by_load.section("buckling")
    N_cr, slenderness, chi = {}, {}, {}
    for x in AXES:
        L_cr = working.given(f"L_cr_{x}", f"Buckling length about {x}", column.L_cr[x], "m")
        alpha, name = by_curve(composite, x, _ALPHA), by_curve(composite, x, "abc") if working.recording else ""
        working.step(f"alpha_{x}", f"Imperfection factor, curve {name}", TABULATED, alpha, "", f"{EC4} Table 6.5")
        EI_eff = EI.steel[x] + 0.6 * EI.concrete[x]
        formula = f"EI_as_{x} + 0.6*E_c_eff*I_c_{x}/10^9"
        step(f"EI_eff_{x}", f"Effective stiffness about {x}", formula, EI_eff, "kNm²", f"{EC4} (6.40)")
        N_cr[x] = EI_eff * (math.pi / L_cr) ** 2
        step(f"N_cr_{x}", "Elastic critical force", f"pi^2*EI_eff_{x}/L_cr_{x}^2", N_cr[x], "kN", f"{EC4} 6.7.3.3(2)")
        squared = composite.N_pl_Rk / N_cr[x]
        slenderness[x] = sqrt(squared)
        step(f"lambda_{x}", "Relative slenderness", f"sqrt(N_pl_Rk/N_cr_{x})", slenderness[x], "", f"{EC4} (6.39)")
        Phi = 0.5 * (1 + alpha * (slenderness[x] - 0.2) + squared)
        formula = f"0.5*(1 + alpha_{x}*(lambda_{x} - 0.2) + lambda_{x}^2)"
        step(f"Phi_{x}", "Auxiliary value", formula, Phi, "", f"{EC3} 6.3.1.2(1)")
        chi[x] = smaller(1.0, 1 / (Phi + sqrt(Phi * Phi - squared)))
        formula = f"min(1, 1/(Phi_{x} + sqrt(Phi_{x}^2 - lambda_{x}^2)))"
        step(f"chi_{x}", "Reduction factor", formula, chi[x], "", f"{EC3} (6.49)")

    section = composite.geometry.section
    confinement = None
    gain = 1.0
    if column.confinement and isinstance(section, FilledCircular) and not section.profile:
        confinement = _confinement(column, composite, section, slenderness, M_1, by_load)
        gain = _gain(confinement, composite, "gamma_M1", N_pl, "N_pl_Rd_1", by_load)
    confined = confinement.applies if confinement else False
    N_b_Rd = {x: chi[x] * gain * N_pl for x in AXES}
    for x in AXES:
        for formula, when in ((f"chi_{x}*g*N_pl_Rd_1", confined), (f"chi_{x}*N_pl_Rd_1", unless(confined))):
            step(f"N_b_Rd_{x}", f"Buckling resistance about {x}", formula, N_b_Rd[x], "kN", f"{EC4} (6.44)", when)
    section_gain = gain
    if confinement and materials.gamma_M0 > materials.gamma_M1:
        by_load.section("confinement of the cross-section")
        section_gain = _gain(confinement, composite, "gamma_M0", composite.N_pl_Rd, "N_pl_Rd", by_load)
    return Buckling(N_cr, slenderness, chi, gain, N_b_Rd, section_gain)


def _confinement(
    column: Column,
    composite: Composite,
    tube: FilledCircular,
    slenderness: dict[str, Value],
    M_1: dict[str, Value],
    by_load: Working,
) -> _Confinement:
    """The factors of (6.34) to (6.37). They apply if λ ≤ 0.5 about both axes and e < d/10."""
    N = column.loads.N
    step = by_load.step
    clause = f"{EC4} 6.7.3.2(6)"
    lam = larger(slenderness["y"], slenderness["z"])
    title = "The larger slenderness; confinement needs at most 0.5"
    step("lambda_max", title, "max(lambda_y, lambda_z)", lam, "", clause)
    s = quotient(1e4 * hypot(M_1["y"], M_1["z"]), N) / tube.d
    formula = "10*(1000*sqrt(M_1_y^2 + M_1_z^2)/N_Ed)/d"
    step("s", "Eccentricity over d/10; confinement needs less than 1", formula, s, "", clause, N > 0)
    confined = (lam <= _MOST_SLENDER_CONFINED) & (s < 1) & (N > 0)
    eta_a0 = smaller(1.0, 0.25 * (3 + 2 * lam))
    eta_c0 = larger(0.0, 4.9 - 18.5 * lam + 17 * lam**2)
    eta_a = eta_a0 + (1 - eta_a0) * s
    eta_c = eta_c0 * (1 - s)
    concentric = "max(0, 4.9 - 18.5*lambda_max + 17*lambda_max^2)"
    for symbol, title, formula, value, equation in (
        ("eta_a0", "Factor on the steel, concentric", "min(1, 0.25*(3 + 2*lambda_max))", eta_a0, "(6.34)"),
        ("eta_c0", "Factor on the concrete, concentric", concentric, eta_c0, "(6.35)"),
        ("eta_a", "Factor on the steel, eccentric", "eta_a0 + (1 - eta_a0)*s", eta_a, "(6.36)"),
        ("eta_c", "Factor on the concrete, eccentric", "eta_c0*(1 - s)", eta_c, "(6.37)"),
    ):
        step(symbol, title, formula, value, "", f"{EC4} {equation}", confined)
    materials = composite.materials
    return _Confinement(confined, eta_a, 1 + eta_c * tube.t / tube.d * materials.f_y / materials.f_ck)


def _gain(
    confinement: _Confinement, composite: Composite, gamma: str, N_pl: Value, N_pl_symbol: str, by_load: Working
) -> Value:
    """g: the resistance (6.33) over the plain resistance `N_pl`, both with the partial factor named `gamma`."""
    f_yd = confinement.eta_a * composite.materials.f_y / getattr(composite.materials, gamma)
    N_confined = plastic_force(composite.geometry, f_yd, composite.f_sd, composite.N_pm_Rd * confinement.on_concrete)
    gain = where(confinement.applies, larger(1.0, N_confined / N_pl), 1.0)
    whole = f"(eta_a*A_a*f_y/{gamma} + A_s*f_sd)/1000 + N_pm_Rd*(1 + eta_c*t/d*f_y/f_ck)"
    formula = f"max(1, ({whole})/{N_pl_symbol})"
    return by_load.step("g", "Gain from confinement", formula, gain, "", f"{EC4} (6.33)", confinement.applies)
