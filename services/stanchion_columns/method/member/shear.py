"""Transverse shear, which the steel alone carries, and the strength that it leaves (6.7.3.2(3)). Forces are in kN."""

from stanchion.arithmetic import Condition, Value
from stanchion.engineering.standards import EC3, EC4
from stanchion.working import Working
from stanchion_columns.method.notation import AXES
from stanchion_columns.method.section.plastic_moments import Zone, Zones
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import FilledCircular, Section
from stanchion_columns.method.solver.shapes import Part

_CLAUSE = f"{EC4} 6.7.3.2(3)"
_WEB = Zone("w", "web and fillets", "(1 - rho_z)*f_yd", (Part.SHEAR_Z,))
_FLANGES = Zone("f", "flanges outside the web's shear area", "(1 - rho_y)*f_yd", (Part.SHEAR_Y,))
_OVERLAP = Zone("o", "flanges inside the web's shear area", "(1 - max(rho_y, rho_z))*f_yd", (Part.SHEAR_BOTH,))
_TUBE = Zone("t", "tube", "(1 - max(rho_y, rho_z))*f_yd", (Part.SHEAR_BOTH,))
_CORE = Zone("k", "core", "f_yd", (Part.STEEL,))


def shear_resistance(section: Section, working: Working[Value]) -> None:
    """Compute V_pl,Rd of the steel along each axis, with γ_M0 (EN 1993-1-1 (6.18))."""
    for x in AXES:
        working.compute(f"A_v_{x}", f"Shear area along {x}", section.shear_areas[x], "mm²", f"{EC3} 6.2.6(3)")
        formula = f"A_v_{x}*f_yd/sqrt(3)/1000"
        working.compute(f"V_pl_Rd_{x}", f"Shear resistance along {x}", formula, "kN", f"{EC3} (6.18)")


def loss_of_strength(section: Section, cases: Working[Value]) -> Condition:
    """Compute V_Ed and ρ of (6.5) along each axis. Return the loads whose shear is above half the resistance."""
    cases.section("shear")
    for x in AXES:
        formula = "sqrt(V_y^2 + V_z^2)" if isinstance(section, FilledCircular) else f"abs(V_{x})"
        cases.compute(f"V_Ed_{x}", f"Shear force for the check along {x}", formula, "kN", _CLAUSE)
        formula = f"min(1, max(0, 2*V_Ed_{x}/V_pl_Rd_{x} - 1)^2)"
        cases.compute(f"rho_{x}", f"Loss of strength in the shear area along {x}", formula, "", f"{EC4} (6.5)")
    return (cases["rho_y"] > 0) | (cases["rho_z"] > 0)


def weakened_steel(composite: Composite, cases: Working[Value]) -> Zones:
    """The zones of the steel, with each shear area at (1 − ρ) f_yd. It also computes their N_pl,V,Rd."""
    section = composite.geometry.section
    zones: Zones = (_TUBE, _CORE) if section.profile else (_TUBE,)
    if not section.filled:
        zones = (_WEB, _FLANGES, _OVERLAP)
        cases.compute("b_o", "Width of the web's shear area in a flange", "t_w + 2*r", "mm", f"{EC3} 6.2.6(3)")
        cases.compute("h_o", "Depth of the web's shear area", "h - t_f", "mm", f"{EC3} 6.2.6(3)")
    for tag, name, _, (part,) in zones:
        area = composite.geometry.bands["y"].areas[part]
        cases.step(f"A_{tag}", f"Area of the {name}", composite.layout["z"][tag].A, area, "mm²", _CLAUSE)
    of_steel = " + ".join(f"A_{zone.tag}*{zone.strength}" for zone in zones)
    formula = f"({of_steel} + A_s*f_sd)/1000 + N_pm_Rd"
    cases.compute("N_pl_V_Rd", "Plastic resistance with shear", formula, "kN", _CLAUSE)
    return zones
