"""Warnings, assumptions and what is not checked."""

from collections.abc import Sequence

from stanchion_plates.method.words import listed
from stanchion_plates.request.inputs import Problem

CONVERGED_PERCENT = 0.5
AGREED_PERCENT = 1
RITZ = "Ritz method"

_NOT_CHECKED = (
    "The response to loads, such as footfall or traffic, and any limit on the frequencies.",
    "Damping, cracking, and the effect of stresses on stiffness.",
    "The flexibility of supports and joints.",
)


def method(problem: Problem) -> str:
    return "Damnjanović et al. (2017)" if problem.terms else RITZ


def not_checked(problem: Problem, differences: Sequence[float]) -> list[str]:
    found = list(_NOT_CHECKED)
    if problem.terms and not differences:
        found.append("Agreement with the Ritz method, which could not solve this assembly.")
    return found


def assumptions(problem: Problem) -> list[str]:
    found = [
        "The plates are linear elastic, isotropic, undamped and unstressed, and follow Mindlin's theory.",
        "The only mass is that of the plates.",
    ]
    if not problem.structure.mesh.is_flat:
        found.append("Mid-surfaces meet rigidly and without offsets; mass that overlaps at a joint counts twice.")
        if any(support.type == "simple" for support in problem.supports):
            found.append(
                "A simple support also holds the plates in their own planes, so a girder or a rib acts as fixed "
                "there. For bearings use diaphragm."
            )
    if problem.motion == "bending":
        found.append("Modes in the plane of the plates are left out.")
    return found


def warnings(
    problem: Problem, changes: Sequence[float], differences: Sequence[float], unseen: Sequence[int]
) -> dict[str, str]:
    found, mesh = {}, problem.structure.mesh
    if problem.terms == 1:
        found["not_converged"] = "One term has nothing to be compared with, and can give false modes. Use more terms."
    elif unsettled := [k for k, change in enumerate(changes, 1) if abs(change) > CONVERGED_PERCENT]:
        advice = (
            "The error may be as large, or larger. Use more terms, or the method ritz."
            if problem.terms
            else "A higher order would pass the size limits, and the true frequencies are lower. Ask for fewer modes."
        )
        found["not_converged"] = (
            f"The change is over {CONVERGED_PERCENT} % for mode {listed(unsettled)}, and up to "
            f"{max(map(abs, changes)):.2f} %. {advice}"
        )
    if apart := [k for k, difference in enumerate(differences, 1) if abs(difference) > AGREED_PERCENT]:
        found["methods_differ"] = (
            f"Mode {listed(apart)} differs from the Ritz method's by over {AGREED_PERCENT} %, and up to "
            f"{max(differences, key=abs):+.1f} %. The series can misplace a mode, leave one out or add a false one, "
            "even where the change is small. Use the method ritz."
        )
    planes = {(axis, mesh.index(axis, x)) for s in problem.supports if len(s.at) == 1 for axis, x in s.at}
    if lying := [p.id for p in mesh.plates if (p.normal, mesh.index(p.normal, p.low[p.normal])) in planes]:
        found["support_in_plane"] = (
            f"Plate {listed(lying)} lies in a support's plane. It is held along its edges and along every cut "
            "through it, but not over its area. Give two coordinates to hold one line."
        )
    if thick := [plate.id for plate in mesh.plates if plate.section.h > min(plate.sides)]:
        found["thick_plate"] = f"Plate {listed(thick)} is thicker than it is wide, which plate theory does not cover."
    if unseen:
        found["shape_not_shown"] = (
            f"Mode {listed(unseen)} moves no point of the grid, as when only the normals turn. Its shape is zeros."
        )
    if problem.has_unused_terms:
        found["unused_fields"] = "terms has no effect, because it is used only by the method dynamic_stiffness."
    return found
