"""The properties of a section that the member checks share."""

import math
from typing import Any, NamedTuple

from stanchion.engineering.profiles import Profile
from stanchion.engineering.standards import EC3
from stanchion.working import INTEGRATED, Working
from stanchion_frames.method.frame.sections import Box, Section

Value = Any
"""A number, or an array with a number for each case."""


class Properties(NamedTuple):
    """`f_yd` is the yield strength over the partial factor. `epsilon` is that of EN 1993-1-1 Table 5.2."""

    f_y: Value
    f_yd: Value
    E: Value
    epsilon: Value
    A: Value
    I_y: Value
    I_z: Value
    W_el_y: Value
    W_el_z: Value
    W_pl_y: Value
    W_pl_z: Value


def plates_of(section: Section) -> Profile | Box:
    """The dimensions of a section that is not elastic."""
    assert section.plates is not None
    return section.plates


def properties_of(section: Section, gamma_M: float, working: Working) -> Properties:
    """Record the dimensions and the properties of a section that is not elastic."""
    plates = plates_of(section)
    step = working.step
    if isinstance(plates, Box):
        working.given("h", "Depth", plates.h, "mm")
        working.given("b", "Width", plates.b, "mm")
        working.given("t", "Wall thickness", plates.t, "mm")
    else:
        plates.record(working)
    f_y = working.given("f_y", "Yield strength", section.steel.f_y / 1e3, "MPa")
    E = working.given("E", "Modulus of elasticity", section.steel.E / 1e3, "MPa")
    step("gamma_M", "Partial factor of the member checks", "given", gamma_M, "", f"{EC3} 6.1")
    f_yd = step("f_yd", "Design strength", "f_y/gamma_M", f_y / gamma_M, "MPa", f"{EC3} 6.1")
    epsilon = math.sqrt(235 / f_y * E / 210_000)
    step("epsilon", "Material factor", "sqrt(235/f_y*E/210000)", epsilon, "", f"{EC3} Table 5.2")
    fibres = "Sum of its fibres"
    A = step("A", "Area", INTEGRATED, 1e6 * section.area, "mm²", fibres)
    I_y = step("I_y", "Second moment about y", INTEGRATED, 1e12 * section.moment("y", 2), "mm⁴", fibres)
    I_z = step("I_z", "Second moment about z", INTEGRATED, 1e12 * section.moment("z", 2), "mm⁴", fibres)
    W_el_y = step("W_el_y", "Elastic modulus about y", "2*I_y/h", 2 * I_y / plates.h, "mm³", "Definition")
    W_el_z = step("W_el_z", "Elastic modulus about z", "2*I_z/b", 2 * I_z / plates.b, "mm³", "Definition")
    W_pl_y = step("W_pl_y", "Plastic modulus about y", INTEGRATED, 1e9 * section.moment("y", 1), "mm³", fibres)
    W_pl_z = step("W_pl_z", "Plastic modulus about z", INTEGRATED, 1e9 * section.moment("z", 1), "mm³", fibres)
    return Properties(f_y, f_yd, E, epsilon, A, I_y, I_z, W_el_y, W_el_z, W_pl_y, W_pl_z)


def torsion_constant(section: Section, working: Working) -> float:
    """St Venant's I_t in mm⁴. For an I section it counts the junctions of web and flanges, as section tables do."""
    plates = plates_of(section)
    title = "Torsion constant"
    if isinstance(plates, Box):
        formula = "2*t*(h - t)^2*(b - t)^2/(h + b - 2*t)"
        return working.step("I_t", title, formula, 1e12 * section.I_t, "mm⁴", "Bredt's formula")
    b = plates.b
    t_w = plates.t_w
    t_f = plates.t_f
    r = plates.r
    source = "Section tables' formula, recalled"
    D = ((r + t_w / 2) ** 2 + (r + t_f) ** 2 - r**2) / (2 * r + t_f)
    formula = "((r + t_w/2)^2 + (r + t_f)^2 - r^2)/(2*r + t_f)"
    working.step("D", "Largest circle in a junction", formula, D, "mm", source)
    if t_w > t_f or 2 * t_f > b:
        formula = "(2*b*t_f^3 + (h - 2*t_f)*t_w^3)/3"
        return working.step("I_t", title, formula, 1e12 * section.I_t, "mm⁴", "Thin plates")
    I_t = (2 * (b - 0.63 * t_f) * t_f**3 + plates.h_w * t_w**3) / 3 + 2 * t_w / t_f * (0.145 + 0.1 * r / t_f) * D**4
    formula = "(2*(b - 0.63*t_f)*t_f^3 + (h - 2*t_f)*t_w^3)/3 + 2*t_w/t_f*(0.145 + 0.1*r/t_f)*D^4"
    return working.step("I_t", title, formula, I_t, "mm⁴", source)
