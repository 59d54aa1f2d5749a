"""Structural steel grades, EN 1993-1-1:2005 Table 3.1."""

import re

from stanchion.schema import Designation

_YIELD_MPA = {"S235": (235, 215), "S275": (275, 255), "S355": (355, 335), "S420": (420, 390), "S460": (460, 430)}


def yield_strength(grade: str, thickness_mm: float) -> float | None:
    """The yield strength f_y in MPa for the thickest plate. It is None above 80 mm, where Table 3.1 ends."""
    if thickness_mm > 80:
        return None
    up_to_40_mm, above_40_mm = _YIELD_MPA[grade]
    return float(above_40_mm if thickness_mm > 40 else up_to_40_mm)


def _spell(text: str) -> str:
    """`s 355` is `S355`, and so is `S355J2H`: these qualities do not lower the strength."""
    return re.sub(r"(?<=[0-9])(JR|J0|J2|K2|NL?|ML?)H?$", "", re.sub(r"[\s_-]+", "", text).upper())


def grade_field() -> Designation:
    """The request's field for a steel grade."""
    return Designation(f"Grade of the structural steel: {', '.join(_YIELD_MPA)}.", "steel grade", _YIELD_MPA, _spell)
