"""The properties of a section, as lines of working."""

from collections.abc import Mapping, Sequence

from stanchion.arithmetic import Value
from stanchion.engineering.profiles import Profile
from stanchion.engineering.standards import EC3
from stanchion.working import GIVEN, INTEGRATED, SOLVED, Working
from stanchion_frames.method.frame.model import Model
from stanchion_frames.method.frame.sections import BOX_TORSION, THIN_PLATE_TORSION, Box, Section

Constants = dict[str, Value]
"""The values of symbols and flags: floats for one member, or arrays for many."""

OWN_RULE = "Stanchion's rule"
ANALYSIS = "The analysis"

_FIBRES = "Sum of the fibres"
_SECTIONS_SHOWN = 20


def plates_of(section: Section) -> Profile | Box:
    """The dimensions in mm of a section that is not elastic."""
    assert section.plates is not None
    return section.plates


def values_of(working: Working[Value], *symbols: str) -> Constants:
    """The present values of these symbols."""
    return {symbol: working[symbol] for symbol in symbols}


def record_demand(lines: Mapping[str, tuple[str, str]], values: Sequence[float], working: Working) -> None:
    """Record the values of the analysis under the symbols of a check's `DEMAND`."""
    for (symbol, (title, unit)), value in zip(lines.items(), values, strict=True):
        working.step(symbol, title, SOLVED, value, unit, ANALYSIS)


def record_sections(model: Model, working: Working) -> None:
    """Record the properties of the first 20 sections, so that a checker can compare them with a table of sections."""
    for section in list(dict.fromkeys(member.section for member in model.members))[:_SECTIONS_SHOWN]:
        is_rolled = any(member.roll and member.section is section for member in model.members)
        axes = "yz" if model.is_spatial or is_rolled else "y"
        working.section(f"Section {section.id}")
        _record_fibre_sums(section, axes, working)
        if not section.is_elastic:
            working.given("f_y", "Yield strength", section.steel.f_y / 1e3, "MPa")
            working.compute("N_pl", "Squash load", "A*f_y/1000", "kN", "Definition")
            for x in axes:
                working.compute(f"M_pl_{x}", f"Plastic moment about {x}", f"W_pl_{x}*f_y/10^6", "kNm", "Definition")


def record_dimensions(section: Section, working: Working[Value]) -> None:
    """Record h, b and t of a hollow section, or h, b, t_w, t_f and r of an I section, in mm."""
    plates = plates_of(section)
    if isinstance(plates, Box):
        working.given("h", "Depth", plates.h, "mm")
        working.given("b", "Width", plates.b, "mm")
        working.given("t", "Wall thickness", plates.t, "mm")
    else:
        plates.record(working)


def record_steel(section: Section, working: Working[Value]) -> None:
    """Record f_y and E in MPa, and the material factor `epsilon` of EN 1993-1-1 Table 5.2."""
    working.given("f_y", f"Yield strength of section {section.id}", section.steel.f_y / 1e3, "MPa")
    working.given("E", "Modulus of elasticity", section.steel.E / 1e3, "MPa")
    working.compute("epsilon", "Material factor", "sqrt(235/f_y*E/210000)", "", f"{EC3} Table 5.2")


def record_properties(section: Section, gamma_M: float, working: Working[Value]) -> None:
    """Record the dimensions, the strengths, the area and the moduli of a section that is not elastic."""
    record_dimensions(section, working)
    record_steel(section, working)
    working.step("gamma_M", "Partial factor of the member checks", GIVEN, gamma_M, "", f"{EC3} 6.1")
    working.compute("f_yd", "Design strength", "f_y/gamma_M", "MPa", f"{EC3} 6.1")
    _record_fibre_sums(section, "yz", working)
    working.compute("W_el_y", "Elastic modulus about y", "2*I_y/h", "mm³", "Definition")
    working.compute("W_el_z", "Elastic modulus about z", "2*I_z/b", "mm³", "Definition")


def torsion_constant(section: Section, working: Working[Value]) -> Value:
    """St Venant's I_t in mm⁴. For an I section it counts the junctions of web and flanges, as section tables do."""
    plates = plates_of(section)
    if isinstance(plates, Box):
        return working.compute("I_t", "Torsion constant", BOX_TORSION, "mm⁴", "Bredt's formula")
    if plates.t_w > plates.t_f or 2 * plates.t_f > plates.b:
        return working.compute("I_t", "Torsion constant", THIN_PLATE_TORSION, "mm⁴", "Thin plates")
    source = "Section tables' formula, recalled"
    formula = "((r + t_w/2)^2 + (r + t_f)^2 - r^2)/(2*r + t_f)"
    working.compute("D", "Largest circle in a junction", formula, "mm", source)
    formula = "(2*(b - 0.63*t_f)*t_f^3 + (h - 2*t_f)*t_w^3)/3 + 2*t_w/t_f*(0.145 + 0.1*r/t_f)*D^4"
    return working.compute("I_t", "Torsion constant", formula, "mm⁴", source)


def _record_fibre_sums(section: Section, axes: str, working: Working[Value]) -> None:
    working.step("A", "Area", INTEGRATED, 1e6 * section.area, "mm²", _FIBRES)
    for x in axes:
        working.step(f"I_{x}", f"Second moment about {x}", INTEGRATED, 1e12 * section.second_moment(x), "mm⁴", _FIBRES)
        if not section.is_elastic:
            W_pl = 1e9 * section.plastic_modulus(x)
            working.step(f"W_pl_{x}", f"Plastic modulus about {x}", INTEGRATED, W_pl, "mm³", _FIBRES)
