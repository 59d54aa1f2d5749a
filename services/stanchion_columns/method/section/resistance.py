"""The resistances of a cross-section without shear or confinement (6.7.3.2). Forces are in kN and moments in kNm."""

from typing import NamedTuple

from stanchion.arithmetic import Value, anywhere, magnitude, where
from stanchion.engineering import steel
from stanchion.engineering.standards import EC2, EC3, EC4
from stanchion.results import SLACK
from stanchion.working import INTEGRATED, TABULATED, Piecewise, Working
from stanchion_columns.method.notation import AXES, OWN_RULE
from stanchion_columns.method.section import geometry, layouts, plastic_moments
from stanchion_columns.method.section.geometry import Counted, Geometry
from stanchion_columns.method.section.plastic_moments import BARS, CAPPED_BARS, CONCRETE, STEEL, NeutralAxis, Zones
from stanchion_columns.method.section.section_types import Section
from stanchion_columns.method.solver.plastic import ByPart, Cut
from stanchion_columns.request.inputs import CrossSection, Materials

_MAX_BAR_RATIO = 0.06
"""The largest A_s/A_c that counts (6.7.3.1(3))."""

_PLASTIC_FORCE = "(A_a*f_yd + A_s*f_sd)/1000 + N_pm_Rd"


class Composite(NamedTuple):
    """One cross-section or many, with what the solver needs. All other values are symbols of the working."""

    geometry: Geometry
    materials: Materials
    layout: layouts.Layout
    zones: Zones
    strengths: ByPart
    N_pm_Rd: Value
    N_pl_Rd: Value

    @property
    def has_capped_bars(self) -> bool:
        """Whether only the share k_s of the bars counts, in at least one section."""
        return CAPPED_BARS in self.zones

    def cut(self, x: str, N: Value, strengths: ByPart | None = None) -> Cut:
        """The plastic state about `x` under the axial force `N` in kN. The state itself is in N and mm."""
        return self.geometry.bands[x].cut(strengths or self.strengths, 1e3 * magnitude(N - self.N_pm_Rd / 2))


def of_one(cross_section: CrossSection, working: Working) -> tuple[Composite, Counted]:
    """The resistances of one cross-section with γ_M0, and what counts of it."""
    section = cross_section.section
    counted = geometry.count(section, cross_section.bars)
    design_strengths(section, cross_section.materials, working)
    working.section("Cross-section")
    area_formulas = section.record(working)
    layout = layouts.describe(section, counted.reinforcement.bars, working)
    return _resistances(geometry.of_one(counted), cross_section.materials, layout, area_formulas, working), counted


def of_many(shape: Geometry, materials: Materials, working: Working[Value]) -> Composite:
    """The resistances of many cross-sections with γ_M0. The working keeps no lines."""
    design_strengths(shape.section, materials, working)
    return _resistances(shape, materials, layouts.NO_FORMULAS, shape.section.record(working), working)


def design_strengths(section: Section, materials: Materials, working: Working[Value]) -> None:
    """Compute f_yd, f_sd and the concrete's stress f_c, in MPa (2.4.1.2, 6.7.3.2(1))."""
    working.section("Materials")
    title = f"Yield strength of the steel, {materials.grade}"
    if working.recording and materials.f_y == steel.yield_strength(materials.grade, section.thickest_plate):
        working.step("f_y", title, TABULATED, materials.f_y, "MPa", f"{EC3} Table 3.1")
    else:
        working.given("f_y", title, materials.f_y, "MPa")
    working.step("f_ck", "Strength of the concrete", TABULATED, materials.f_ck, "MPa", f"{EC2} Table 3.1")
    working.given("f_sk", "Yield strength of the bars", materials.f_sk, "MPa")
    working.given("gamma_M0", "Partial factor for steel", materials.gamma_M0)
    working.given("gamma_C", "Partial factor for concrete", materials.gamma_C)
    working.given("gamma_S", "Partial factor for the bars", materials.gamma_S)
    title = "Factor on the concrete's strength: 0.85, or 1 in a tube"
    working.step("kappa", title, TABULATED, 1.0 if section.filled else 0.85, "", f"{EC4} 6.7.3.2(1)")
    clause = f"{EC4} 2.4.1.2"
    working.compute("f_yd", "Design strength of the steel", "f_y/gamma_M0", "MPa", clause)
    working.compute("f_c", "Design stress in the concrete", "kappa*f_ck/gamma_C", "MPa", clause)
    working.compute("f_sd", "Design strength of the bars", "f_sk/gamma_S", "MPa", clause)


def areas(A_s: Value, bar_formula: str, area_formulas: tuple[str, str], working: Working[Value]) -> Zones:
    """Compute the areas that count, in mm², and give the zones of the section. `A_s` is the whole area of the bars.

    Bars over 6 % of the concrete count as 6 % (6.7.3.1(3)). The concrete stays net of the whole bars.
    """
    steel_formula, concrete_formula = area_formulas
    clause = f"{EC4} 6.7.3.2(1)"
    working.compute("A_a", "Area of the steel", steel_formula, "mm²", clause)
    working.step("A_s_real", "Area of the bars, before the limit of 6 %", bar_formula, A_s, "mm²", clause)
    working.compute("A_c", "Area of the concrete", f"{concrete_formula} - A_s_real", "mm²", clause)
    clause = f"{EC4} 6.7.3.1(3)"
    ratio = working.compute("rho_s_real", "Reinforcement ratio, before that limit", "A_s_real/A_c", "", clause)
    is_capped = ratio > _MAX_BAR_RATIO * (1 + SLACK)
    if anywhere(is_capped):
        share = Piecewise(is_capped, f"{_MAX_BAR_RATIO}/rho_s_real", "1")
        working.compute("k_s", "Share of the bars that counts", share, "", clause)
    formula = "k_s*A_s_real" if anywhere(is_capped) else "A_s_real"
    working.compute("A_s", "Area of the bars that count", formula, "mm²", clause)
    working.compute("rho_s", "Reinforcement ratio", "A_s/A_c", "", clause)
    if not anywhere(A_s > 0):
        return STEEL, CONCRETE
    return STEEL, CAPPED_BARS if anywhere(is_capped) else BARS, CONCRETE


def plastic_resistance(working: Working[Value]) -> Value:
    """N_pl,Rd (6.30). It also computes N_pm,Rd, N_pl,Rk, and the steel contribution ratio δ (6.38)."""
    working.section("Resistance to compression")
    working.compute("N_pm_Rd", "Resistance of the concrete", "A_c*f_c/1000", "kN", f"{EC4} 6.7.3.2(5)")
    N_pl_Rd = working.compute("N_pl_Rd", "Plastic resistance", _PLASTIC_FORCE, "kN", f"{EC4} (6.30)")
    formula = "(A_a*f_y + kappa*A_c*f_ck + A_s*f_sk)/1000"
    working.compute("N_pl_Rk", "Characteristic plastic resistance", formula, "kN", f"{EC4} 6.7.3.3(2)")
    working.compute("delta", "Steel contribution ratio", "A_a*f_yd/(1000*N_pl_Rd)", "", f"{EC4} (6.38)")
    return N_pl_Rd


def for_member_check(composite: Composite, working: Working[Value]) -> Composite:
    """The section whose interaction curves a member is checked against.

    The second-order check is a stability check, so the steel takes the larger of γ_M0 and γ_M1 (own rule). From here
    on, f_yd and the resistances in the working are those of these curves.
    """
    if composite.materials.gamma_M1 <= composite.materials.gamma_M0:
        return composite
    working.section("Interaction curves for the member check")
    title = "Design strength of the steel in the interaction curves"
    working.compute("f_yd", title, "f_y/max(gamma_M0, gamma_M1)", "MPa", OWN_RULE)
    N_pl_Rd = working.compute("N_pl_Rd", "Plastic resistance, point A", _PLASTIC_FORCE, "kN", f"{EC4} (6.30)")
    composite = composite._replace(strengths=plastic_moments.strengths_of(composite.zones, working), N_pl_Rd=N_pl_Rd)
    for x in AXES:
        working.section(f"Interaction curve about {x} for the member check")
        polygon_moments(composite, x, working)
    return composite


def polygon_moments(composite: Composite, x: str, working: Working[Value]) -> None:
    """Compute M_max,Rd at point D and M_pl,Rd at points B and C of the polygon about `x` (6.7.3.2(5))."""
    shape, _, layout, zones, *_ = composite
    M_max = f"M_max_Rd_{x}"
    plastic_moments.record_moduli(x, zones, shape, layout, working)
    plastic_moments.largest_moment(M_max, "Largest moment, point D", x, zones, working)
    axis = NeutralAxis(x, zones, composite.cut(x, 0.0), f"M_pl_Rd_{x}", "Plastic moment, points B and C", M_max)
    if working.recording:
        plastic_moments.record_moment(axis, shape, layout, working)
    else:
        working.step(axis.symbol, axis.title, INTEGRATED, axis.cut.M / 1e6, "kNm", f"{EC4} 6.7.3.2(2)")


def moment_factor(materials: Materials) -> Value:
    """α_M, the factor on the resistance to uniaxial bending (6.7.3.6(1))."""
    return where((materials.f_y > 355) | (materials.grade in ("S420", "S460")), 0.8, 0.9)


def _resistances(
    shape: Geometry,
    materials: Materials,
    layout: layouts.Layout,
    area_formulas: tuple[str, str],
    working: Working[Value],
) -> Composite:
    zones = areas(shape.integrals["A_s_real"], layout["y"]["s"].A, area_formulas, working)
    N_pl_Rd = plastic_resistance(working)
    strengths = plastic_moments.strengths_of(zones, working)
    composite = Composite(shape, materials, layout, zones, strengths, working["N_pm_Rd"], N_pl_Rd)
    for x in AXES:
        working.section(f"Resistance to bending about {x}")
        polygon_moments(composite, x, working)
    return composite
