"""The sections' lines in a result's working."""

from stanchion.working import INTEGRATED, Working
from stanchion_frames.method.frame.model import Model

_SECTIONS_SHOWN = 20


def record_sections(model: Model, working: Working) -> None:
    """What the fibres add up to, for a checker to hold against a table of sections."""
    for section in list(dict.fromkeys(member.section for member in model.members))[:_SECTIONS_SHOWN]:
        step, clause = working.step, "Sum of its fibres"
        working.section(f"Section {section.id}")
        A = step("A", "Area", INTEGRATED, 1e6 * section.area, "mm²", clause)
        axes = "yz" if model.is_spatial or any(own.roll and own.section is section for own in model.members) else "y"
        for x in axes:
            step(f"I_{x}", f"Second moment about {x}", INTEGRATED, 1e12 * section.moment(x, 2), "mm⁴", clause)
        if not section.is_elastic:
            f_y = working.given("f_y", "Yield strength", section.steel.f_y / 1e3, "MPa")
            step("N_pl", "Squash load", "A*f_y/1000", A * f_y / 1000, "kN", "Definition")
            for x in axes:
                W = step(
                    f"W_pl_{x}", f"Plastic modulus about {x}", INTEGRATED, 1e9 * section.moment(x, 1), "mm³", clause
                )
                step(f"M_pl_{x}", "Plastic moment", f"W_pl_{x}*f_y/10^6", W * f_y / 1e6, "kNm", "Definition")
