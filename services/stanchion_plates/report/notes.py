"""Warnings, assumptions and what is not checked."""

from collections.abc import Sequence

from stanchion_plates.method.geometry import listed
from stanchion_plates.request.inputs import Problem

CONVERGED_PERCENT = 0.5
AGREED_PERCENT = 1


def not_checked(problem: Problem, differences: Sequence[float]) -> list[str]:
    """What the result does not cover."""
    found = [
        "The response to loads, such as footfall or traffic, and any limit on the frequencies.",
        "Damping, cracking, and the effect of stresses on stiffness.",
        "The flexibility of supports and joints.",
    ]
    if problem.terms and not differences:
        found.append("Agreement with the Ritz method, which could not solve this assembly.")
    return found


def assumptions(problem: Problem) -> list[str]:
    """The assumptions that apply to this assembly."""
    found = [
        "The plates are linear elastic, isotropic, undamped and unstressed, and follow Mindlin's theory.",
        "The only mass is that of the plates.",
    ]
    if not problem.structure.mesh.is_flat:
        found.append("Mid-surfaces meet rigidly and without offsets. Mass that overlaps at a joint counts twice.")
        if any(support.type == "simple" for support in problem.supports):
            found.append(
                "A simple support also restrains the plates in their own planes, so a girder or a rib acts as fixed "
                "there. For bearings, use the type diaphragm."
            )
    if problem.motion == "bending":
        found.append("Modes in the plane of the plates are left out.")
    return found


def warnings(
    problem: Problem, changes: Sequence[float], differences: Sequence[float], unseen: Sequence[int]
) -> dict[str, str]:
    """The warnings, from each mode's change and difference in %, and the numbers of the modes with no shape."""
    found = {}
    if problem.terms == 1:
        found["not_converged"] = "With one term, convergence is not checked and false modes can appear. Use more terms."
    elif modes := [k for k, change in enumerate(changes, 1) if abs(change) > CONVERGED_PERCENT]:
        advice = (
            "The error may be as large, or larger. Use more terms, or the method ritz."
            if problem.terms
            else "The true frequencies are lower, but a higher order exceeds the size limits. Ask for fewer modes."
        )
        found["not_converged"] = (
            f"The change from the coarser solution is over {CONVERGED_PERCENT} % for {listed('mode', modes)}. The "
            f"largest change is {max(map(abs, changes)):.2f} %. {advice}"
        )
    if modes := [k for k, difference in enumerate(differences, 1) if abs(difference) > AGREED_PERCENT]:
        found["methods_differ"] = (
            f"The frequency of {listed('mode', modes)} differs from that of the Ritz method by over {AGREED_PERCENT} "
            f"%. The largest difference is {max(differences, key=abs):+.1f} %. The series can give a wrong frequency, "
            "miss a mode or add a false one, even where the change is small. Use the method ritz."
        )
    mesh = problem.structure.mesh
    planes = {(axis, mesh.index(axis, x)) for s in problem.supports if len(s.at) == 1 for axis, x in s.at}
    if plates := [p.id for p in mesh.plates if (p.normal, mesh.index(p.normal, p.low[p.normal])) in planes]:
        found["support_in_plane"] = (
            f"A support lies in the plane of {listed('plate', plates)}. It restrains the edges and every cut through "
            "the plate, but not the plate's area. Give two coordinates to restrain one line."
        )
    if plates := [plate.id for plate in mesh.plates if plate.section.h > min(plate.sides)]:
        found["thick_plate"] = (
            f"The thickness of {listed('plate', plates)} exceeds the width, so plate theory does not apply."
        )
    if unseen:
        found["shape_not_shown"] = (
            f"No point of the grid moves in {listed('mode', unseen)}, so the table of shapes shows zeros. This happens "
            "when only the plate's normals rotate."
        )
    if problem.has_unused_terms:
        found["unused_fields"] = "terms has no effect, because it is used only by the method dynamic_stiffness."
    return found
