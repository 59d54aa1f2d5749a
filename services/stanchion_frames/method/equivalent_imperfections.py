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
from stanchion.working import SOLVED, TABULATED, Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import USUAL_BOW, USUAL_SWAY, Member, Model
from stanchion_frames.method.frame.sections import Box, Section
from stanchion_frames.method.members.buckling import flexural_factor
from stanchion_frames.method.members.properties import OWN_RULE, plates_of, record_steel
from stanchion_frames.method.reliability import incomplete_if
from stanchion_frames.request.inputs import Static

_ID = "equivalent_imperfections"
_TITLE = "Collapse with equivalent imperfections"
_CLAUSE = f"{EC3} 5.3.2, 6.3.1"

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


def checks(request: Static, layout: Layout, progress: Progress, working: Working) -> list[Check]:
    """An `incomplete` check if the frame does not carry γ_M times all its loads. No section may be elastic."""
    from stanchion_frames.method.solver.collapse import Search

    gamma_M = request.partial_factor
    sway = request.sway_to_search
    if np.linalg.norm(sway) < LEAST_SWAY:
        sway = USUAL_SWAY
    working.section(_TITLE)
    working.step("phi_eq", "Sway of this run", SOLVED, float(np.linalg.norm(sway)), "", f"{EC3} 5.3.2(3)")
    model = replace(layout.model, members=_members(layout, working), constant=layout.model.constant * gamma_M)
    try:
        factor = Search(Layout(model), request.u_max, None, progress).lowest_factor(sway, _BEYOND * gamma_M)
    except CalculationFailed as error:
        return incomplete_if(_ID, _TITLE, _CLAUSE, f"The run with equivalent imperfections did not finish. {error}")
    working.step("lambda_eq", f"Load factor, followed up to {_BEYOND} γ_M at most", SOLVED, factor, "", _CLAUSE)
    reason = (
        f"With imperfections that match the buckling curves, the load factor is only {factor:.4g}. The required "
        f"factor is {gamma_M:g}. Use stronger members in compression."
    )
    shapes = [member.section.plates for member in model.members if not member.is_tension_only]
    if any(isinstance(shape, Box) and not shape.is_hot_finished for shape in shapes):
        reason += " A hollow section counts as cold-formed unless it has hot_finished."
    return incomplete_if(_ID, _TITLE, _CLAUSE, reason if gamma_M > factor * (1 + SLACK) else None)


def equivalent_bows(section: Section, working: Working) -> tuple[float, float]:
    """The bow over the length, for buckling about the section's y and z. It stands for the residual stress too.

    α L/150 is recalled from EN 1993-1-14. The division by ε is Stanchion's rule: it keeps every steel near the curves.
    """
    record_steel(section, working)
    for x in "yz":
        alpha = flexural_factor(plates_of(section), x)
        working.step(f"alpha_{x}", f"Imperfection factor about {x}", TABULATED, alpha, "", f"{EC3} Tables 6.1, 6.2")
        working.compute(f"e_{x}", "Equivalent bow over the length", f"alpha_{x}/(150*epsilon)", "", OWN_RULE)
    return working["e_y"], working["e_z"]


def _members(layout: Layout, working: Working) -> list[Member]:
    """The members with equivalent bows and no residual stress.

    A stated bow keeps its direction only if it has at least the usual size, and its member is a whole bar.
    """
    members = list(layout.model.members)
    sections = dict.fromkeys(member.section for member in members if not member.is_tension_only)
    ratios = {section: equivalent_bows(section, working) for section in sections}
    relieved = {section: replace(section, fibres=section.fibres * [1, 1, 1, 0]) for section in sections}
    uncut = {bar.members[0] for bar in layout.bars if len(bar.members) == 1}
    for index, member in enumerate(members):
        if member.is_tension_only:
            continue
        about_y, about_z = ratios[member.section]
        given = np.array(member.bows)
        keeps_y, keeps_z = (np.array(member.are_bows_stated) & (np.abs(given) >= USUAL_BOW) & (index in uncut)).tolist()
        # A bow along the section's y bends it about z. At a skew roll, both bows take the larger size.
        least = [max(about_y, about_z)] * 2
        if abs(np.sin(2 * member.roll)) < 1e-9:
            least = [about_y, about_z] if abs(np.sin(member.roll)) > 0.5 else [about_z, about_y]
        bow_y, bow_z = np.copysign(np.maximum(np.abs(given), least), given).tolist()
        bows = (bow_y if layout.model.is_spatial else 0.0, bow_z)
        section = relieved[member.section]
        members[index] = replace(member, section=section, bows=bows, are_bows_stated=(keeps_y, keeps_z))
    return members
