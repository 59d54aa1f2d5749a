"""Creep and the flexural stiffness of a column (6.7.3.3), under each of its loads."""

from typing import NamedTuple

from stanchion.arithmetic import Value, quotient, unless, where
from stanchion.engineering import concrete, creep
from stanchion.engineering.standards import EC2, EC4
from stanchion.working import GIVEN, Working
from stanchion_columns.method.section.geometry import bar_area_formula
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import Encased
from stanchion_columns.method.solver.shapes import AXES
from stanchion_columns.request.inputs import Climate, Column


class Stiffness(NamedTuple):
    """In kNm² by axis: `steel` is that of the profile and bars, `concrete` is E_c,eff I_c for each load."""

    phi: Value
    E_c_eff: Value
    steel: dict[str, float]
    concrete: dict[str, Value]


def stiffness(column: Column, composite: Composite, working: Working, by_load: Working) -> Stiffness:
    m, loads, step = composite.materials, column.loads, working.step
    working.section("Stiffness and creep")
    working.given("E_a", "Modulus of the steel", m.E_a, "MPa")
    working.given("E_s", "Modulus of the bars", m.E_s, "MPa")
    f_cm = concrete.mean_strength(m.f_ck)
    step("f_cm", "Mean strength of the concrete", "f_ck + 8", f_cm, "MPa", f"{EC2} Table 3.1")
    is_default = working.recording and m.E_cm == concrete.secant_modulus(f_cm)
    formula, clause = ("22000*(f_cm/10)^0.3", f"{EC2} Table 3.1") if is_default else (GIVEN, "input")
    step("E_cm", "Modulus of the concrete", formula, m.E_cm, "MPa", clause)
    steel = {}
    share = composite.geometry.bar_share
    of_bars = "k_s*E_s" if working.recording and share < 1 else "E_s"
    for x in AXES:
        I_a, I_c, I_s = composite.geometry.I[x]
        if composite.layout:
            zones, clause = composite.layout.zones[x], f"{EC4} (6.40)"
            step(f"I_a_{x}", f"Second moment of the steel about {x}", zones["a"].I, I_a, "mm⁴", clause)
            step(f"I_s_{x}", f"Second moment of the bars about {x}", zones["s"].I, I_s, "mm⁴", clause)
            formula = f"{zones['c'].I} - I_a_{x} - I_s_{x}"
            step(f"I_c_{x}", f"Second moment of the concrete about {x}", formula, I_c, "mm⁴", clause)
        steel[x] = (m.E_a * I_a + share * m.E_s * I_s) / 1e9
        formula = f"(E_a*I_a_{x} + {of_bars}*I_s_{x})/10^9"
        step(f"EI_as_{x}", f"Stiffness of steel and bars about {x}", formula, steel[x], "kNm²", f"{EC4} (6.40)")
    if isinstance(column.creep, Climate):
        phi = _creep_coefficient(column.creep, f_cm, composite, bar_area_formula(column.cross_section.bars), working)
        step("phi", "Creep coefficient at infinite time", "phi_0", phi, "", f"{EC2} (B.1)")
    else:
        phi = working.given("phi", "Creep coefficient", column.creep)

    by_load.section("stiffness")
    loaded = loads.N > 0
    E_c_eff = m.E_cm / (1 + phi * where(loaded, quotient(loads.N_G, loads.N), 1.0))
    for formula, when in (("E_cm/(1 + phi*N_G_Ed/N_Ed)", loaded), ("E_cm/(1 + phi)", unless(loaded))):
        by_load.step("E_c_eff", "Effective modulus of the concrete", formula, E_c_eff, "MPa", f"{EC4} (6.41)", when)
    return Stiffness(phi, E_c_eff, steel, {x: E_c_eff * (composite.geometry.I[x][1] / 1e9) for x in AXES})


def _creep_coefficient(climate: Climate, f_cm: float, composite: Composite, bars: str, working: Working) -> Value:
    """Drying is that of the real concrete, whatever of it counts. `bars` is the formula of the area of them all."""
    section = composite.geometry.section
    if section.filled:
        working.given("RH", "Relative humidity of concrete sealed in a tube", 100.0, "%")
        working.given("h_0", "Notional size, which has no effect at that humidity", 1000.0, "mm")
    else:
        working.given("RH", "Relative humidity", climate.RH, "%")
        if isinstance(section, Encased):
            outline, perimeter, u = "b_c*h_c", "2*(b_c + h_c)", 2 * (section.b + section.h)
        else:
            outline, perimeter, u = "b*h", "2*(h - 2*t_f)", 2 * section.concrete_face[1]
        area, clause = section.b * section.h - composite.geometry.A_a - composite.geometry.A_all_bars, f"{EC2} (B.6)"
        formula = f"{outline} - A_a - ({bars})"
        working.step("A_c_real", "Area of all the concrete", formula, area, "mm²", clause)
        working.step("u", "Perimeter that dries", perimeter, u, "mm", clause)
        working.step("h_0", "Notional size", "2*A_c_real/u", 2 * area / u, "mm", clause)
    working.given("t_0", "Age at loading", climate.t_0, "days")
    return creep.notional_coefficient(climate.cement, working)
