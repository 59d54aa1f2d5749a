"""Creep and the flexural stiffness of a column (6.7.3.3). Moduli are in MPa, and stiffnesses in kNm²."""

from stanchion.arithmetic import Value, everywhere
from stanchion.engineering import concrete, creep
from stanchion.engineering.standards import EC2, EC4
from stanchion.formulas import evaluate
from stanchion.working import GIVEN, Piecewise, Working
from stanchion_columns.method.notation import AXES
from stanchion_columns.method.section.bars import LAYOUT_CLAUSE
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import Encased
from stanchion_columns.request.inputs import Climate


def steel_stiffness(composite: Composite, working: Working[Value]) -> None:
    """Record the moduli and the second moments, and compute E_a I_a + E_s I_s of (6.40) about each axis."""
    materials = composite.materials
    working.section("Stiffness and creep")
    working.given("E_a", "Modulus of the steel", materials.E_a, "MPa")
    working.given("E_s", "Modulus of the bars", materials.E_s, "MPa")
    f_cm = working.compute("f_cm", "Mean strength of the concrete", concrete.MEAN_STRENGTH, "MPa", f"{EC2} Table 3.1")
    if everywhere(materials.E_cm == evaluate(concrete.SECANT_MODULUS, f_cm=f_cm)):
        working.compute("E_cm", "Modulus of the concrete", concrete.SECANT_MODULUS, "MPa", f"{EC2} Table 3.1")
    else:
        working.given("E_cm", "Modulus of the concrete", materials.E_cm, "MPa")
    clause = f"{EC4} (6.40)"
    integrals = composite.geometry.integrals
    of_bars = "k_s*E_s" if composite.has_capped_bars else "E_s"
    for x in AXES:
        for zone, name in (("a", "steel"), ("s", "bars"), ("c", "concrete")):
            symbol = f"I_{zone}_{x}"
            title = f"Second moment of the {name} about {x}"
            working.step(symbol, title, composite.layout[x][zone].I, integrals[symbol], "mm⁴", clause)
        formula = f"(E_a*I_a_{x} + {of_bars}*I_s_{x})/10^9"
        working.compute(f"EI_as_{x}", f"Stiffness of steel and bars about {x}", formula, "kNm²", clause)


def creep_coefficient(given: float | Climate, composite: Composite, working: Working[Value]) -> Value:
    """The creep coefficient φ at infinite time (EN 1992-1-1 Annex B), unless it is given."""
    if not isinstance(given, Climate):
        return working.given("phi", "Creep coefficient", given)
    if composite.geometry.section.filled:
        working.given("RH", "Relative humidity of concrete sealed in a tube", 100.0, "%")
        working.given("h_0", "Notional size, which has no effect at that humidity", 1000.0, "mm")
    else:
        working.given("RH", "Relative humidity", given.RH, "%")
        notional_size(composite, working)
    working.given("t_0", "Age at loading", given.t_0, "days")
    creep.notional_coefficient(given.cement, working)
    return working.compute("phi", "Creep coefficient at infinite time", "phi_0", "", f"{EC2} (B.1)")


def notional_size(composite: Composite, working: Working[Value]) -> Value:
    """h₀ in mm (EN 1992-1-1 (B.6)). It uses the whole concrete section, including the cover that does not count."""
    shape = composite.geometry
    clause = f"{EC2} (B.6)"
    is_encased = isinstance(shape.section, Encased)
    title = "Area of all bars, whether they count or not"
    working.step("A_s_all", title, GIVEN, shape.integrals["A_s_all"], "mm²", LAYOUT_CLAUSE)
    outline = "b_c*h_c" if is_encased else "b*h"
    working.compute("A_c_real", "Area of all the concrete", f"{outline} - A_a - A_s_all", "mm²", clause)
    working.compute("u", "Perimeter that dries", "2*(b_c + h_c)" if is_encased else "2*h_w", "mm", clause)
    return working.compute("h_0", "Notional size", "2*A_c_real/u", "mm", clause)


def effective_modulus(cases: Working[Value]) -> Value:
    """E_c,eff of each load (6.41). A load with no axial force counts as permanent."""
    cases.section("stiffness")
    formula = Piecewise(cases["N_Ed"] > 0, "E_cm/(1 + phi*N_G_Ed/N_Ed)", "E_cm/(1 + phi)")
    return cases.compute("E_c_eff", "Effective modulus of the concrete", formula, "MPa", f"{EC4} (6.41)")
