"""The class of a section under its forces (EN 1993-1-1 5.5 and Table 5.2).

A web is classified for its axial force and for as much bending as the section can take beside that force. So its class
does not change along a member as the moment does.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from stanchion.engineering.standards import EC3
from stanchion.results import SLACK, Check
from stanchion.working import SOLVED, TABULATED, UNRECORDED, Working
from stanchion_frames.method.frame.sections import Box, Section
from stanchion_frames.method.members.properties import Properties, Value, plates_of

_CLAUSE = f"{EC3} Table 5.2"
_OUTSTAND_LIMITS = (9, 10, 14)
_WALL_LIMITS = (33, 38, 42)

_UNCOMPRESSED = 0.01
"""A member whose compressive stress is at most this share of f_y cannot buckle locally, and counts as class 1."""

_LITTLE_BENDING = 0.1
"""Under this share of f_y, bending stresses are too small to show which walls of a box are its flanges."""


class Constants(NamedTuple):
    """The slenderness c/(t ε) of the web, and the class of the flange.

    In a box the longer walls are the webs. They lie along z if `is_deep`, and `is_box` lets them act as flanges too.
    """

    web: Value
    web_area: Value
    flange_class: Value
    is_box: Value
    is_deep: Value


class Demand(NamedTuple):
    """The largest values along a member. The axial force `N` and the stress `sigma_c` are positive in compression."""

    N: Value
    M_y: Value
    M_z: Value
    sigma_c: Value


def constants(section: Section, own: Properties, working: Working = UNRECORDED) -> Constants:
    """The flat widths are those of Table 5.2. That of a box's wall is its outer width less 3 t."""
    plates = plates_of(section)
    step = working.step
    limits: tuple[int, ...]
    if isinstance(plates, Box):
        c_w = max(max(plates.h, plates.b) - 3 * plates.t, plates.t)
        step("c_w", "Flat width of the longer walls", "max(max(h, b) - 3*t, t)", c_w, "mm", _CLAUSE)
        web = step("s_w", "Their slenderness", "c_w/(t*epsilon)", c_w / (plates.t * own.epsilon), "", _CLAUSE)
        web_area = step("A_c", "Their area", "2*c_w*t", 2 * c_w * plates.t, "mm²", _CLAUSE)
        flange = (min(plates.h, plates.b) - 3 * plates.t) / (plates.t * own.epsilon)
        step("s_f", "Slenderness of the shorter walls", "(min(h, b) - 3*t)/(t*epsilon)", flange, "", _CLAUSE)
        limits = _WALL_LIMITS
    else:
        c_w = max(plates.h_w - 2 * plates.r, plates.t_w)
        step("c_w", "Flat depth of the web", "max(h - 2*t_f - 2*r, t_w)", c_w, "mm", _CLAUSE)
        web = step("s_w", "Its slenderness", "c_w/(t_w*epsilon)", c_w / (plates.t_w * own.epsilon), "", _CLAUSE)
        web_area = step("A_c", "Its area", "c_w*t_w", c_w * plates.t_w, "mm²", _CLAUSE)
        flange = (plates.b - plates.t_w - 2 * plates.r) / (2 * plates.t_f * own.epsilon)
        step("s_f", "Slenderness of a flange's outstand", "(b - t_w - 2*r)/(2*t_f*epsilon)", flange, "", _CLAUSE)
        limits = _OUTSTAND_LIMITS
    title = "Class in compression, by the limits {}, {} and {}".format(*limits)
    flange_class = step("class_f", title, TABULATED, _class_of(flange, limits), "", _CLAUSE)
    return Constants(web, web_area, flange_class, isinstance(plates, Box), plates.h >= plates.b)


def usage(own: Properties, fixed: Constants, demand: Demand, working: Working = UNRECORDED) -> Value:
    """The class, from 1 to 4."""
    step = working.step
    N = step("N_Ed", "Largest compression", SOLVED, demand.N, "kN", "The analysis")
    step("sigma_c", "Largest elastic compressive stress", SOLVED, demand.sigma_c, "MPa", "The analysis")
    sigma_y = 1e6 * demand.M_y / own.W_el_y
    sigma_z = 1e6 * demand.M_z / own.W_el_z
    across = np.where(fixed.is_deep, sigma_z, sigma_y)
    share = fixed.is_box * across / np.maximum(sigma_y + sigma_z, _LITTLE_BENDING * own.f_y)
    if working.recording and fixed.is_box:
        step("M_y_Ed", "Largest moment about y", SOLVED, demand.M_y, "kNm", "The analysis")
        step("M_z_Ed", "Largest moment about z", SOLVED, demand.M_z, "kNm", "The analysis")
        part = "M_z_Ed/W_el_z" if fixed.is_deep else "M_y_Ed/W_el_y"
        formula = f"{part}/max(M_y_Ed/W_el_y + M_z_Ed/W_el_z, {_LITTLE_BENDING}*f_y/10^6)"
    else:
        formula = "0"
    step("k", "Share of the bending stress that is uniform across the web", formula, share, "", "Stanchion's rule")
    alpha = 1 - (1 - share) * np.maximum(1 - 1000 * N / (fixed.web_area * own.f_y), 0) / 2
    formula = "1 - (1 - k)*max(1 - 1000*N_Ed/(A_c*f_y), 0)/2"
    step("alpha", "Compressed share of the plastic web", formula, alpha, "", _CLAUSE)
    psi = 1 - 2 * (1 - share) * np.maximum(1 - 1000 * N / (own.A * own.f_y), 0)
    formula = "1 - 2*(1 - k)*max(1 - 1000*N_Ed/(A*f_y), 0)"
    step("psi", "Stress ratio of the web at first yield", formula, psi, "", _CLAUSE)
    limits = (
        step("s_1", "Limit of the web for class 1", "396/(13*alpha - 1)", 396 / (13 * alpha - 1), "", _CLAUSE),
        step("s_2", "Limit for class 2", "456/(13*alpha - 1)", 456 / (13 * alpha - 1), "", _CLAUSE),
        step("s_3", "Limit for class 3", "42/(0.67 + 0.33*psi)", 42 / (0.67 + 0.33 * psi), "", _CLAUSE),
    )
    web_class = step("class_w", "Class of the web", TABULATED, _class_of(fixed.web, limits), "", _CLAUSE)
    is_compressed = demand.sigma_c > _UNCOMPRESSED * own.f_y
    found = np.where(is_compressed, np.maximum(web_class, fixed.flange_class), 1)
    if working.recording and not is_compressed:
        return step("class_s", "Class of a section that is not compressed", "1", found, "", "Stanchion's rule")
    return step("class_s", "Class of the section", "max(class_f, class_w)", found, "", f"{EC3} 5.5.2(6)")


def check(member: str, own: Properties, fixed: Constants, demand: Demand, working: Working) -> Check:
    """Class 4 is out of scope, because the fibres do not buckle locally."""
    found = float(usage(own, fixed, demand, working))
    scope = Check.scope("section_class", "Section class", _CLAUSE, found, high=3, member=member)
    reason = "A class 4 section buckles locally before it yields, which the analysis cannot show. Use thicker plates."
    return replace(scope, reason=reason) if scope.reason else scope


def _class_of(slenderness: Value, limits: tuple[Value, ...]) -> Value:
    return 1 + sum(1 * (slenderness > limit * (1 + SLACK)) for limit in limits)
