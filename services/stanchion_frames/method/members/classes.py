"""The class of a section under its forces (EN 1993-1-1 5.5 and Table 5.2).

A web is classified for its axial force and for as much bending as the section can take beside that force. So its class
does not change along a member as the moment does. The longer walls of a hollow section are its webs.
"""

from collections.abc import Sequence
from dataclasses import replace

from stanchion.arithmetic import Value, unless, where
from stanchion.engineering.standards import EC3
from stanchion.results import SLACK, Check
from stanchion.working import TABULATED, Piecewise, Working
from stanchion_frames.method.frame.model import Member
from stanchion_frames.method.frame.sections import Box, Section
from stanchion_frames.method.members.properties import OWN_RULE, Constants, plates_of, record_demand, values_of

_CLAUSE = f"{EC3} Table 5.2"
_OUTSTAND_LIMITS = (9, 10, 14)
_WALL_LIMITS = (33, 38, 42)

_UNCOMPRESSED = 0.01
"""A member whose compressive stress is at most this share of f_y cannot buckle locally, and counts as class 1."""

_TOTAL_BENDING = "max(M_y_Ed/W_el_y + M_z_Ed/W_el_z, 0.1*f_y/10^6)"
"""Bending stresses under 0.1 f_y are too small to show which walls of a hollow section are its flanges."""

DEMAND = {
    "N_Ed": ("Largest compression", "kN"),
    "M_y_Ed": ("Largest moment about y", "kNm"),
    "M_z_Ed": ("Largest moment about z", "kNm"),
    "sigma_c": ("Largest elastic compressive stress", "MPa"),
}


def constants(section: Section, working: Working[Value]) -> Constants:
    """The slenderness c/(t ε) of the web, and the class of the flange in compression (Table 5.2)."""
    plates = plates_of(section)
    if isinstance(plates, Box):
        working.compute("c_w", "Flat width of the longer walls", "max(max(h, b) - 3*t, t)", "mm", _CLAUSE)
        working.compute("s_w", "Slenderness of the longer walls", "c_w/(t*epsilon)", "", _CLAUSE)
        working.compute("A_c", "Flat area of the longer walls", "2*c_w*t", "mm²", _CLAUSE)
        working.compute("s_f", "Slenderness of the shorter walls", "(min(h, b) - 3*t)/(t*epsilon)", "", _CLAUSE)
        limits = _WALL_LIMITS
    else:
        working.compute("c_w", "Flat depth of the web", "max(h - 2*t_f - 2*r, t_w)", "mm", _CLAUSE)
        working.compute("s_w", "Slenderness of the web", "c_w/(t_w*epsilon)", "", _CLAUSE)
        working.compute("A_c", "Flat area of the web", "c_w*t_w", "mm²", _CLAUSE)
        working.compute("s_f", "Slenderness of the flange outstand", "(b - t_w - 2*r)/(2*t_f*epsilon)", "", _CLAUSE)
        limits = _OUTSTAND_LIMITS
    title = "Class of the flange, with the limits {}, {} and {}".format(*limits)
    working.step("class_f", title, TABULATED, _class_of(working["s_f"], limits), "", _CLAUSE)
    flags = {"is_box": isinstance(plates, Box), "is_deep": plates.h >= plates.b}
    return values_of(working, "f_y", "A", "W_el_y", "W_el_z", "s_w", "A_c", "class_f") | flags


def usage(working: Working[Value], member: Constants) -> Value:
    """The class from 1 to 4 (5.5.2(6)). `N_Ed` and `sigma_c` are positive in compression, and moments have no sign."""
    across = Piecewise(member["is_deep"] > 0, f"M_z_Ed/W_el_z/{_TOTAL_BENDING}", f"M_y_Ed/W_el_y/{_TOTAL_BENDING}")
    title = "Share of the bending stress that is uniform across the web"
    working.compute("k", title, Piecewise(member["is_box"] > 0, across, "0"), "", OWN_RULE)
    formula = "1 - (1 - k)*max(1 - 1000*N_Ed/(A_c*f_y), 0)/2"
    working.compute("alpha", "Compressed share of the plastic web", formula, "", _CLAUSE)
    formula = "1 - 2*(1 - k)*max(1 - 1000*N_Ed/(A*f_y), 0)"
    working.compute("psi", "Stress ratio of the web at first yield", formula, "", _CLAUSE)
    limits = (
        working.compute("s_1", "Limit of the web for class 1", "396/(13*alpha - 1)", "", _CLAUSE),
        working.compute("s_2", "Limit of the web for class 2", "456/(13*alpha - 1)", "", _CLAUSE),
        working.compute("s_3", "Limit of the web for class 3", "42/(0.67 + 0.33*psi)", "", _CLAUSE),
    )
    working.step("class_w", "Class of the web", TABULATED, _class_of(working["s_w"], limits), "", _CLAUSE)
    is_compressed = working["sigma_c"] > _UNCOMPRESSED * working["f_y"]
    working.compute("class_s", "Class of a section that is not compressed", "1", "", OWN_RULE, unless(is_compressed))
    formula = "max(class_f, class_w)"
    return working.compute("class_s", "Class of the section", formula, "", f"{EC3} 5.5.2(6)", is_compressed)


def check(member: Member, demand: Sequence[float], working: Working) -> Check:
    """Class 4 is out of scope, because the fibres do not buckle locally (5.5.2)."""
    slenderness = constants(member.section, working)
    record_demand(DEMAND, demand, working)
    usage(working, slenderness)
    scope = Check.scope("section_class", "Section class", _CLAUSE, working["class_s"], high=3, member=member.id)
    reason = "A class 4 section buckles locally before it yields. The analysis cannot show that. Use thicker plates."
    return replace(scope, reason=reason) if scope.reason else scope


def _class_of(slenderness: Value, limits: Sequence[Value]) -> Value:
    """Each limit that the slenderness exceeds raises the class by one."""
    return 1 + sum(where(slenderness > limit * (1 + SLACK), 1.0, 0.0) for limit in limits)
