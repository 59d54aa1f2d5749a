"""The resistance to compression and bending (6.7.3.6, 6.7.3.7). Forces are in kN and moments in kNm.

`Rd` is the subscript of the section's resistances in the working: "V_Rd" under high shear, and otherwise "Rd".
"""

from stanchion.arithmetic import Condition, Value, anywhere
from stanchion.engineering.standards import EC4
from stanchion.working import Piecewise, Working
from stanchion_columns.method.notation import AXES, OWN_RULE
from stanchion_columns.method.section.plastic_moments import (
    NeutralAxis,
    Zones,
    largest_moment,
    record_moduli,
    strengths_of,
)
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.request.inputs import Column


def curve_force(gain: Value, cases: Working[Value]) -> str:
    """The symbol of the force at which the curves are read. It is below N_Ed if the load is confined (own rule).

    Confinement moves point A of the curve from N_pl,Rd to g N_pl,Rd, and leaves point C where it is.
    """
    is_confined = (gain > 1) & (cases["N_Ed"] > cases["N_pm_Rd"])
    if not anywhere(is_confined):
        return "N_Ed"
    cases.section("confinement in bending")
    reduced = "N_pm_Rd + (N_Ed - N_pm_Rd)*(N_pl_Rd - N_pm_Rd)/(g*N_pl_Rd - N_pm_Rd)"
    title = "Axial force at which the curve is read"
    cases.compute("N_curve", title, Piecewise(is_confined, reduced, "N_Ed"), "kN", OWN_RULE)
    return "N_curve"


def neutral_axes(
    column: Column, composite: Composite, weakened: Zones | None, N: str, cases: Working[Value]
) -> list[NeutralAxis]:
    """Solve for the moments that differ from load to load (6.7.3.2(2)). `N` is the symbol of the axial force.

    These are M_pl,V,Rd if shear has `weakened` the steel, and the moment at that force on the continuous curve.
    """
    zones = (*weakened, *composite.zones[1:]) if weakened else composite.zones
    strengths = strengths_of(zones, cases) if weakened else composite.strengths
    axes = []
    for x in AXES:
        M_max = f"M_max_V_Rd_{x}" if weakened else f"M_max_Rd_{x}"
        if weakened:
            cases.section(f"section with shear about {x}")
            record_moduli(x, weakened, composite.geometry, composite.layout, cases)
            largest_moment(M_max, "Largest moment with shear", x, zones, cases)
            cut = composite.cut(x, 0 * cases[N], strengths)
            axes.append(NeutralAxis(x, zones, cut, f"M_pl_V_Rd_{x}", "Plastic moment with shear", M_max))
        if column.curve == "plastic":
            cut = composite.cut(x, cases[N], strengths)
            title = f"Moment of the curve at {N}"
            axes.append(NeutralAxis(x, zones, cut, f"M_N_{x}", title, M_max, f"|{N} − N_pm,Rd/2|"))
    return axes


def polygon_moment(N: str, Rd: str, x: str, cases: Working[Value]) -> Value:
    """The moment about `x` on the polygon ACDB (6.7.3.2(5)). `N` is the symbol of the axial force."""
    M_max = f"M_max_{Rd}_{x}"
    M_pl = f"M_pl_{Rd}_{x}"
    from_B_to_C = f"{M_max} - ({M_max} - {M_pl})*abs(2*{N}/N_pm_Rd - 1)"
    from_C_to_A = f"{M_pl}*(N_pl_{Rd} - {N})/(N_pl_{Rd} - N_pm_Rd)"
    above_C = Piecewise(cases[N] < cases[f"N_pl_{Rd}"], from_C_to_A, "0")
    formula = Piecewise(cases[N] < cases["N_pm_Rd"], from_B_to_C, above_C)
    return cases.compute(f"M_N_{x}", f"Moment of the curve at {N}", formula, "kNm", f"{EC4} 6.7.3.2(5)")


def resisting_moment(moment_from_N: Condition, Rd: str, x: str, cases: Working[Value]) -> Value:
    """M_Rd = μ_d M_pl,Rd about `x`. μ_d exceeds 1 only if the moment comes from the axial force (6.7.3.6(2))."""
    formula = Piecewise(moment_from_N, f"M_N_{x}", f"min(M_N_{x}, M_pl_{Rd}_{x})")
    return cases.compute(f"M_Rd_{x}", "Resisting moment, μ_d M_pl,Rd", formula, "kNm", f"{EC4} 6.7.3.6(2)")


def uniaxial_limits(is_round: Condition, Rd: str, cases: Working[Value]) -> None:
    """Compute μ_d and the limit α_M M_Rd of (6.45) about each axis.

    A round tube may bend in any direction, so both axes take the smaller M_Rd (own rule).
    """
    cases.section("resistance to bending")
    for x in AXES:
        if anywhere(is_round):
            title = f"Resisting moment about {x} of the round tube: the smaller of both axes"
            cases.compute(f"M_Rd_{x}", title, "min(M_Rd_y, M_Rd_z)", "kNm", OWN_RULE, is_round)
        title = f"Resisting moment over M_pl,Rd about {x}"
        cases.compute(f"mu_d_{x}", title, f"M_Rd_{x}/M_pl_{Rd}_{x}", "", f"{EC4} 6.7.3.6(2)")
        title = f"Limit of the design moment about {x}"
        cases.compute(f"M_lim_{x}", title, f"alpha_M*M_Rd_{x}", "kNm", f"{EC4} (6.45)")


def biaxial_sum(cases: Working[Value]) -> Value:
    """The largest sum of (6.47): with the imperfection about y or about z, or of the end moments at either end."""
    cases.section("biaxial bending")
    for symbol, title, formula in (
        ("S_y", "Sum, imperfection about y", "(k_1_y*M_1_y + M_imp_y)/M_Rd_y + k_1_z*M_1_z/M_Rd_z"),
        ("S_z", "Sum, imperfection about z", "k_1_y*M_1_y/M_Rd_y + (k_1_z*M_1_z + M_imp_z)/M_Rd_z"),
        ("S_top", "Sum at the top", "abs(M_top_y)/M_Rd_y + abs(M_top_z)/M_Rd_z"),
        ("S_bottom", "Sum at the bottom", "abs(M_bottom_y)/M_Rd_y + abs(M_bottom_z)/M_Rd_z"),
        ("S_max", "Largest sum", "max(S_y, S_z, S_top, S_bottom)"),
    ):
        cases.compute(symbol, title, formula, "", f"{EC4} (6.47)")
    return cases["S_max"]
