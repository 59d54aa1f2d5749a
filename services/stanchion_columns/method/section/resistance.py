"""The resistances of a cross-section without shear or confinement (6.7.3.2)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import Value, where
from stanchion.engineering import steel
from stanchion.engineering.standards import EC2, EC3, EC4
from stanchion.results import Array
from stanchion.working import GIVEN, TABULATED, Working
from stanchion_columns.method.section import geometry, layouts
from stanchion_columns.method.section.geometry import MOST_BAR_RATIO, Counted, Geometry
from stanchion_columns.method.section.plastic_moments import (
    BARS,
    CAPPED_BARS,
    CONCRETE,
    PLASTIC_CLAUSE,
    STEEL,
    Zones,
    moment_formula,
    peak_formula,
    record_cut,
    record_moduli,
)
from stanchion_columns.method.section.section_types import OWN_RULE, Section
from stanchion_columns.method.solver import plastic
from stanchion_columns.method.solver.plastic import ByPart, weighted
from stanchion_columns.method.solver.shapes import AXES, STEEL_PARTS, Disc, Part
from stanchion_columns.request.inputs import CrossSection, Materials

_PLASTIC_FORCE = "(A_a*f_yd + A_s*f_sd)/1000 + N_pm_Rd"


class Composite(NamedTuple):
    """Of one cross-section or of many. Forces are in kN and moments in kNm.

    `strengths` is in MPa by `Part`, with f_c/2 for the concrete, as `plastic.Bands.cut` takes it. That of the
    bars is reduced by the share of them that counts. There is a `layout` only if the working is recording.
    """

    geometry: Geometry
    materials: Materials
    strengths: ByPart
    zones: Zones
    layout: layouts.Layout | None
    f_yd: Value
    f_sd: Value
    N_pm_Rd: Value
    N_pl_Rd: Value
    N_pl_Rk: Value
    delta: Value
    rho_s: Value
    alpha_M: Value
    M_pl_Rd: Mapping[str, Value]
    M_max_Rd: Mapping[str, Value]

    def cut(self, axis: str, N: Value, strengths: ByPart | None = None) -> plastic.Cut:
        """The plastic state at an axial force in kN, or at each of an array."""
        return self.geometry.bands[axis].cut(
            self.strengths if strengths is None else strengths, 1e3 * abs(N - self.N_pm_Rd / 2)
        )

    def curve(self, axis: str, points: int) -> dict[str, Array]:
        N = np.linspace(0, self.N_pl_Rd, points)
        return {"N_kN": N, "M_kNm": self.cut(axis, N).M / 1e6}

    def polygon(self, axis: str) -> dict[str, list[float]]:
        """The points B, D, C and A."""
        M_pl = self.M_pl_Rd[axis]
        return {
            "N_kN": [0.0, self.N_pm_Rd / 2, self.N_pm_Rd, self.N_pl_Rd],
            "M_kNm": [M_pl, self.M_max_Rd[axis], M_pl, 0.0],
        }

    def values(self) -> dict[str, float]:
        return {
            "A_a_mm2": self.geometry.A_a,
            "A_c_mm2": self.geometry.A_c,
            "A_s_mm2": self.geometry.A_s,
            "f_y_MPa": self.materials.f_y,
            "N_pl_Rd_kN": self.N_pl_Rd,
            "N_pl_Rk_kN": self.N_pl_Rk,
            "N_pm_Rd_kN": self.N_pm_Rd,
            "delta": self.delta,
            "rho_s": self.rho_s,
            "rho_s_real": self.geometry.A_s_real / self.geometry.A_c,
            "alpha_M": self.alpha_M,
            **{f"M_pl_Rd_{x}_kNm": self.M_pl_Rd[x] for x in AXES},
            **{f"M_max_Rd_{x}_kNm": self.M_max_Rd[x] for x in AXES},
        }


def analyse(cross_section: CrossSection, working: Working) -> tuple[Composite, Counted]:
    counted = geometry.count(cross_section.section, cross_section.bars)
    return resistances(geometry.of_one(counted), cross_section.materials, working, counted.bars), counted


def resistances(shape: Geometry, materials: Materials, working: Working, bars: tuple[Disc, ...] = ()) -> Composite:
    """`bars` are those that count, for the working alone."""
    step, clause = working.step, f"{EC4} 6.7.3.2(1)"
    f_yd, f_c, f_sd, kappa = _design_strengths(shape.section, materials, working)

    working.section("Cross-section")
    steel_formula, concrete_formula, layout = "", "", None
    if working.recording:
        steel_formula, concrete_formula = shape.section.record(working)
        layout = layouts.describe(shape.section, bars, working)
    A_a = step("A_a", "Area of the steel", steel_formula, shape.A_a, "mm²", clause)
    A_s = shape.A_s
    A_c = shape.A_c
    is_capped = working.recording and shape.bar_share < 1
    _record_bars_and_concrete(shape, layout.bar_area if layout else "", concrete_formula, is_capped, working)
    rho_s = step("rho_s", "Reinforcement ratio", "A_s/A_c", A_s / A_c, "", f"{EC4} 6.7.3.1(3)")

    working.section("Resistance to compression")
    N_pm = step("N_pm_Rd", "Resistance of the concrete", "A_c*f_c/1000", A_c * f_c / 1e3, "kN", f"{EC4} 6.7.3.2(5)")
    N_pl = plastic_force(shape, f_yd, f_sd, N_pm)
    step("N_pl_Rd", "Plastic resistance", _PLASTIC_FORCE, N_pl, "kN", f"{EC4} (6.30)")
    N_Rk = (A_a * materials.f_y + kappa * A_c * materials.f_ck + A_s * materials.f_sk) / 1e3
    formula = "(A_a*f_y + kappa*A_c*f_ck + A_s*f_sk)/1000"
    step("N_pl_Rk", "Characteristic plastic resistance", formula, N_Rk, "kN", f"{EC4} 6.7.3.3(2)")
    delta = A_a * f_yd / 1e3 / N_pl
    step("delta", "Steel contribution ratio", "A_a*f_yd/(1000*N_pl_Rd)", delta, "", f"{EC4} (6.38)")

    strengths = [f_c / 2, shape.bar_share * f_sd, *[f_yd] * len(STEEL_PARTS)]
    zones = (STEEL, CAPPED_BARS if is_capped else BARS, CONCRETE) if bars else (STEEL, CONCRETE)
    M_max, M_pl = _plastic_moments(shape, layout, zones, strengths, N_pm, "Resistance to bending about #", working)

    alpha_M = where((materials.f_y > 355) | (materials.grade in ("S420", "S460")), 0.8, 0.9)
    return Composite(
        shape, materials, strengths, zones, layout, f_yd, f_sd, N_pm, N_pl, N_Rk, delta, rho_s, alpha_M, M_pl, M_max
    )


def _record_bars_and_concrete(
    shape: Geometry, bar_formula: str, concrete_formula: str, is_capped: bool, working: Working
) -> None:
    """A_s and A_c. Bars over 6 % count as 6 % (6.7.3.1(3)), and the concrete stays net of the whole bars."""
    step = working.step
    clause = f"{EC4} 6.7.3.2(1)"
    symbol, title = ("A_s_real", "Area of the whole bars") if is_capped else ("A_s", "Area of the bars that count")
    step(symbol, title, bar_formula, shape.A_s_real, "mm²", clause)
    step("A_c", "Area of the concrete", f"{concrete_formula} - {symbol}", shape.A_c, "mm²", clause)
    if is_capped:
        clause = f"{EC4} 6.7.3.1(3)"
        step("rho_s_real", "Reinforcement ratio before the cap", "A_s_real/A_c", shape.A_s_real / shape.A_c, "", clause)
        step("k_s", "Share of the bars that counts", f"{MOST_BAR_RATIO}/rho_s_real", shape.bar_share, "", clause)
        step("A_s", "Area of the bars that count", "k_s*A_s_real", shape.A_s, "mm²", clause)


def for_member_check(composite: Composite, working: Working) -> Composite:
    """The section whose interaction curves a member is checked against.

    The second-order check is a stability check, so the steel takes the larger of γ_M0 and γ_M1 (our own rule). From
    here on, f_yd and the resistances in the working are those of these curves.
    """
    materials = composite.materials
    if materials.gamma_M1 <= materials.gamma_M0:
        return composite
    working.section("Interaction curves for the member check")
    f_yd = materials.f_y / materials.gamma_M1
    title = "Design strength of the steel in the interaction curves"
    working.step("f_yd", title, "f_y/max(gamma_M0, gamma_M1)", f_yd, "MPa", OWN_RULE)
    N_pl = plastic_force(composite.geometry, f_yd, composite.f_sd, composite.N_pm_Rd)
    working.step("N_pl_Rd", "Plastic resistance, point A", _PLASTIC_FORCE, N_pl, "kN", f"{EC4} (6.30)")
    strengths = [f_yd if part in STEEL_PARTS else f for part, f in zip(Part, composite.strengths, strict=True)]
    heading = "Interaction curve about # for the member check"
    M_max, M_pl = _plastic_moments(
        composite.geometry, composite.layout, composite.zones, strengths, composite.N_pm_Rd, heading, working
    )
    return composite._replace(strengths=strengths, f_yd=f_yd, N_pl_Rd=N_pl, M_pl_Rd=M_pl, M_max_Rd=M_max)


def plastic_force(shape: Geometry, f_yd: Value, f_sd: Value, N_pm: Value) -> Value:
    """N_pl,Rd of (6.30) in kN, from the strengths in MPa and the resistance of the concrete in kN."""
    return (shape.A_a * f_yd + shape.A_s * f_sd) / 1e3 + N_pm


def _plastic_moments(
    shape: Geometry,
    layout: layouts.Layout | None,
    zones: Zones,
    strengths: ByPart,
    N_pm: Value,
    heading: str,
    working: Working,
) -> tuple[dict[str, Value], dict[str, Value]]:
    """M_max,Rd and M_pl,Rd in kNm, by axis. In `heading`, # stands for the axis."""
    step = working.step
    M_max = {}
    M_pl = {}
    for x in AXES:
        working.section(heading.replace("#", x))
        record_moduli(x, zones, shape.bands[x], layout, working)
        M_max[x] = weighted(strengths, shape.bands[x].moduli) / 1e6
        step(f"M_max_Rd_{x}", "Largest moment, point D", peak_formula(x, zones), M_max[x], "kNm", PLASTIC_CLAUSE)
        cut = shape.bands[x].cut(strengths, 500 * N_pm)
        if layout:
            record_cut(x, zones, shape.bands[x], layout, cut, "N_pm,Rd/2", working)
        formula = moment_formula(x, zones, f"M_max_Rd_{x}")
        M_pl[x] = step(f"M_pl_Rd_{x}", "Plastic moment, points B and C", formula, cut.M / 1e6, "kNm", PLASTIC_CLAUSE)
    return M_max, M_pl


def _design_strengths(section: Section, m: Materials, working: Working) -> tuple[Value, Value, Value, float]:
    """f_yd, f_c, f_sd and κ."""
    step = working.step
    working.section("Materials")
    is_tabulated = working.recording and m.f_y == steel.yield_strength(m.grade, section.thickest_plate)
    source, clause = (TABULATED, f"{EC3} Table 3.1") if is_tabulated else (GIVEN, "input")
    step("f_y", f"Yield strength of the steel, {m.grade}", source, m.f_y, "MPa", clause)
    step("f_ck", "Strength of the concrete", TABULATED, m.f_ck, "MPa", f"{EC2} Table 3.1")
    working.given("f_sk", "Yield strength of the bars", m.f_sk, "MPa")
    working.given("gamma_M0", "Partial factor for steel", m.gamma_M0)
    working.given("gamma_C", "Partial factor for concrete", m.gamma_C)
    working.given("gamma_S", "Partial factor for the bars", m.gamma_S)
    kappa = 1.0 if section.filled else 0.85
    step("kappa", "Factor on the concrete's strength: 0.85, or 1 in a tube", TABULATED, kappa, "", f"{EC4} 6.7.3.2(1)")
    clause = f"{EC4} 2.4.1.2"
    return (
        step("f_yd", "Design strength of the steel", "f_y/gamma_M0", m.f_y / m.gamma_M0, "MPa", clause),
        step("f_c", "Design stress in the concrete", "kappa*f_ck/gamma_C", kappa * m.f_ck / m.gamma_C, "MPa", clause),
        step("f_sd", "Design strength of the bars", "f_sk/gamma_S", m.f_sk / m.gamma_S, "MPa", clause),
        kappa,
    )
