"""Transverse shear, all of it on the steel, and the strength that it leaves for bending (6.7.3.2(3))."""

import math
from typing import NamedTuple

from stanchion.arithmetic import Value, hypot, larger, smaller
from stanchion.engineering.standards import EC3, EC4
from stanchion.working import Working
from stanchion_columns.method.section.plastic_moments import Zone, Zones
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import FilledCircular
from stanchion_columns.method.solver.plastic import ByPart, weighted
from stanchion_columns.method.solver.shapes import AXES, Part
from stanchion_columns.request.inputs import Loads

_WEB = Zone("w", "web and fillets", "(1 - rho_z)*f_yd", (Part.SHEAR_Z,))
_FLANGES = Zone("f", "flanges outside the web's shear area", "(1 - rho_y)*f_yd", (Part.SHEAR_Y,))
_STRIPS = Zone("o", "flanges inside the web's shear area", "(1 - max(rho_y, rho_z))*f_yd", (Part.SHEAR_BOTH,))
_TUBE = Zone("t", "tube", "(1 - max(rho_y, rho_z))*f_yd", (Part.SHEAR_BOTH,))
_CORE = Zone("k", "core", "f_yd", (Part.STEEL,))


class Weakened(NamedTuple):
    """The section under high shear: its strengths and N_pl,Rd under each load, and the zones of its steel."""

    strengths: ByPart
    N_pl_Rd: Value
    steel: Zones


class Shear(NamedTuple):
    """By the force's direction, in kN. `is_high` marks the loads with shear above half the resistance."""

    V_Ed: dict[str, Value]
    V_pl_Rd: dict[str, float]
    rho: dict[str, Value]
    is_high: Value


def shear(loads: Loads, composite: Composite, working: Working, by_load: Working) -> Shear:
    """The shear forces, the steel's resistances with γ_M0, and the loss of strength ρ of (6.5)."""
    section = composite.geometry.section
    V = loads.V
    areas = section.shear_areas(composite.geometry.A_a, working)
    by_load.section("shear")
    V_Ed, V_pl, rho = {}, {}, {}
    for x in AXES:
        V_pl[x] = areas[x] * composite.f_yd / math.sqrt(3) / 1e3
        formula = f"A_v_{x}*f_yd/sqrt(3)/1000"
        working.step(f"V_pl_Rd_{x}", f"Shear resistance along {x}", formula, V_pl[x], "kN", f"{EC3} (6.18)")
        if isinstance(section, FilledCircular):
            formula, V_Ed[x] = "sqrt(V_y^2 + V_z^2)", hypot(V["y"], V["z"])
        else:
            formula, V_Ed[x] = f"abs(V_{x})", abs(V[x])
        by_load.step(f"V_Ed_{x}", f"Shear force for the check along {x}", formula, V_Ed[x], "kN", f"{EC4} 6.7.3.2(3)")
        rho[x] = smaller(1.0, larger(0.0, V_Ed[x] * (2 / V_pl[x]) - 1) ** 2)
        formula = f"min(1, max(0, 2*V_Ed_{x}/V_pl_Rd_{x} - 1)^2)"
        by_load.step(f"rho_{x}", f"Loss of strength in the shear area along {x}", formula, rho[x], "", f"{EC4} (6.5)")
    return Shear(V_Ed, V_pl, rho, (rho["y"] > 0) | (rho["z"] > 0))


def weaken(composite: Composite, rho: dict[str, Value], by_load: Working) -> Weakened:
    """The section with each shear area at (1 − ρ) f_yd."""
    section, clause = composite.geometry.section, f"{EC4} 6.7.3.2(3)"
    losses = {Part.SHEAR_Y: rho["y"], Part.SHEAR_Z: rho["z"], Part.SHEAR_BOTH: larger(rho["y"], rho["z"])}
    strengths = [f * (1 - losses.get(part, 0.0)) for part, f in zip(Part, composite.strengths, strict=True)]
    zones = ((_TUBE, _CORE) if section.profile else (_TUBE,)) if section.filled else (_WEB, _FLANGES, _STRIPS)
    areas = composite.geometry.bands["y"].areas
    for zone, name, _, (part,) in zones:
        formula = composite.layout.zones["z"][zone].A if composite.layout else ""
        by_load.step(f"A_{zone}", f"Area of the {name}", formula, areas[part], "mm²", clause)
    N_pl = weighted(strengths[Part.BARS :], areas[Part.BARS :]) / 1e3 + composite.N_pm_Rd
    formula = "(" + " + ".join(f"A_{zone}*{strength}" for zone, _, strength, _ in zones) + " + A_s*f_sd)/1000 + N_pm_Rd"
    by_load.step("N_pl_V_Rd", "Plastic resistance with shear", formula, N_pl, "kN", clause)
    return Weakened(strengths, N_pl, zones)
