"""The Ritz frequencies of an assembly that dynamic stiffness has solved.

Halving the terms does not always show the series' error. A slender plate that bends in its own plane is so much too
stiff, with either number of terms, that this mode leaves the list and a settled one takes its place.
"""

from stanchion.calculation import Progress
from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_plates.method.ritz import solver as ritz
from stanchion_plates.method.structure import structure_of
from stanchion_plates.request.inputs import Problem


def by_ritz(problem: Problem, progress: Progress) -> Array | None:
    """Circular frequencies. None if Ritz cannot give them, which the result then lists as not checked."""
    structure = structure_of(problem.plates, problem.supports, problem.motion)
    if ritz.least_effort(structure, problem.modes).excess():
        return None
    try:
        return ritz.solve(structure, problem.modes, progress).omega
    except CalculationFailed:
        return None
