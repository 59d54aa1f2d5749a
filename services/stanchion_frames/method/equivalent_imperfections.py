"""Runs a frame again with equivalent imperfections, which reproduce the buckling curves of EN 1993-1-1 6.3.1.

A bow of L/1000 with the usual residual stress gives a typical strength, which can be well above those curves. A request
may also state smaller imperfections. So a frame passes only if it carries its loads in this run too.
"""

from dataclasses import replace

import numpy as np

from stanchion.calculation import Progress
from stanchion.engineering.standards import EC3
from stanchion.errors import CalculationFailed
from stanchion.results import SLACK, Array, Check
from stanchion.working import SOLVED, TABULATED, UNRECORDED, Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import USUAL_BOW, USUAL_SWAY, Member, Model
from stanchion_frames.method.frame.sections import Box, Section
from stanchion_frames.method.members.buckling import flexural_factor
from stanchion_frames.method.members.properties import plates_of, properties_of
from stanchion_frames.method.seismic.reliability import withheld

_CHECK = "equivalent_imperfections", "Collapse with equivalent imperfections", f"{EC3} 5.3.2, 6.3.1"
_SOURCE = "Stanchion's rule"

_BOW_DIVISOR = 150
"""The equivalent bow is α L/ε over this number. It stands for the residual stress too.

α L/150 is recalled from EN 1993-1-14. Dividing by ε keeps every steel equally near the curves.
"""

LEAST_SWAY = 0.00235
"""The smallest sway that (5.5) gives, with α_h = 2/3 and α_m = √0.5."""

AMPLE = 2.5
"""No imperfection takes away this factor: a perfect column is at most 2.15 times as strong as curve d."""

COMPRESSED = 1e-3
"""A member is compressed if it carries over this share of its squash load."""

_BEYOND = 1.1
"""The runs go on to this multiple of the required factor, so that the search can tell which one is the worst."""


def may_govern(model: Model, reserve: float, end_forces: Array) -> bool:
    """Whether the run is needed. `reserve` is λ_u over the required factor, and `end_forces` are those at λ = 1."""
    if model.constant:
        return True
    squash_loads = np.array([member.section.area * member.section.steel.f_y for member in model.members])
    compressions = np.maximum(end_forces[:, 0, 0], -end_forces[:, 1, 0])
    return reserve < AMPLE and bool((compressions > COMPRESSED * squash_loads).any())


def checks(
    layout: Layout, sway: float | Array, u_max: float, gamma_M: float, progress: Progress, working: Working
) -> list[Check]:
    """An `incomplete` check if the frame does not carry `gamma_M` times all its loads. No section may be elastic.

    `sway` is the size of a sway that takes the unfavourable direction, or else a stated one as a vector.
    """
    from stanchion_frames.method.solver.search import Search

    _, title, clause = _CHECK
    working.section(title)
    if np.linalg.norm(sway) < LEAST_SWAY:
        sway = USUAL_SWAY
    working.step("phi_eq", "Sway of this run", SOLVED, float(np.linalg.norm(sway)), "", f"{EC3} 5.3.2(3)")
    model = replace(layout.model, members=_members(layout, working), constant=layout.model.constant * gamma_M)
    try:
        factor = Search(Layout(model), u_max, None, gamma_M, progress).lowest_factor(sway, _BEYOND * gamma_M)
    except CalculationFailed as error:
        return withheld(*_CHECK, f"The run with equivalent imperfections could not be finished. {error}")
    working.step("lambda_eq", f"Load factor, followed up to {_BEYOND} γ_M at most", SOLVED, factor, "", clause)
    reason = (
        f"With the imperfections that the buckling curves stand for, the load factor is only {factor:.4g}, and "
        f"{gamma_M:g} is required. Use stronger members in compression."
    )
    plates = [member.section.plates for member in model.members if not member.is_tension_only]
    if any(isinstance(own, Box) and not own.is_hot_finished for own in plates):
        reason += " A hollow section counts as cold-formed unless it has hot_finished."
    return withheld(*_CHECK, reason if gamma_M > factor * (1 + SLACK) else None)


def _members(layout: Layout, working: Working) -> list[Member]:
    """The members with equivalent bows and no residual stress.

    A stated bow keeps its direction only if it has at least the usual size, and its member is a whole bar.
    """
    members = layout.model.members
    sections = dict.fromkeys(member.section for member in members if not member.is_tension_only)
    ratios = {section: _ratios(section, working) for section in sections}
    relieved = {section: replace(section, fibres=section.fibres * [1, 1, 1, 0]) for section in sections}
    whole = {bar.members[0] for bar in layout.bars if len(bar.members) == 1}
    found = []
    for index, member in enumerate(members):
        if member.is_tension_only:
            found.append(member)
            continue
        about_y, about_z = ratios[member.section]
        given = np.array(member.bows)
        is_kept = np.array(member.are_bows_stated) & (np.abs(given) >= USUAL_BOW) & (index in whole)
        # A bow along the section's y bends it about z. At a skew roll, both bows take the larger size.
        least = [max(about_y, about_z)] * 2
        if abs(np.sin(2 * member.roll)) < 1e-9:
            is_turned = abs(np.sin(member.roll)) > 0.5
            least = [about_y, about_z] if is_turned else [about_z, about_y]
        y, z = np.copysign(np.maximum(np.abs(given), least), given).tolist()
        bows = y * layout.model.is_spatial, z
        are_stated = bool(is_kept[0]), bool(is_kept[1])
        found.append(replace(member, section=relieved[member.section], bows=bows, are_bows_stated=are_stated))
    return found


def _ratios(section: Section, working: Working) -> list[float]:
    """The equivalent bow over the length, for buckling about the section's y and z."""
    epsilon = properties_of(section, 1, UNRECORDED).epsilon
    working.step("epsilon", f"Material factor of section {section.id}", TABULATED, epsilon, "", f"{EC3} Table 5.2")
    found = []
    for axis in "yz":
        alpha = flexural_factor(plates_of(section), axis)
        title = f"Its imperfection factor about {axis}"
        working.step(f"alpha_{axis}", title, TABULATED, alpha, "", f"{EC3} Tables 6.1, 6.2")
        formula = f"alpha_{axis}/({_BOW_DIVISOR}*epsilon)"
        ratio = alpha / (_BOW_DIVISOR * epsilon)
        found.append(working.step(f"e_{axis}", "Its bow over the length", formula, ratio, "", _SOURCE))
    return found
