"""Solves an assembly by the method asked for, and computes the lines of its mass, frequencies and count of modes."""

import math
from collections import defaultdict
from collections.abc import Sequence

from stanchion.calculation import Progress
from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion.working import SOLVED, Working
from stanchion_plates.method.dynamic import solver as dynamic
from stanchion_plates.method.geometry import Plate, listed
from stanchion_plates.method.ritz import solver as ritz
from stanchion_plates.method.section import MINDLIN, section_of
from stanchion_plates.method.structure import Solution, structure_of
from stanchion_plates.request.inputs import Problem

_RITZ = "Ritz method"


def solve(problem: Problem, progress: Progress) -> tuple[Solution, Array | None]:
    """The solution. For dynamic stiffness, also the circular frequencies by the Ritz method, if that finds them.

    Halving the terms does not always show the series' error. A slender plate that bends in its own plane is so much
    too stiff, with either number of terms, that this mode leaves the list and a converged one takes its place.
    """
    if not problem.terms:
        return ritz.solve(problem.structure, problem.modes, progress), None
    solution = dynamic.solve(problem.structure, problem.modes, problem.terms, lambda share: progress(0.9 * share))
    structure = structure_of(problem.plates, problem.supports, problem.motion)
    if ritz.least_effort(structure, problem.modes).excess():
        return solution, None
    try:
        return solution, ritz.solve(structure, problem.modes, lambda share: progress(0.9 + 0.1 * share)).omega
    except CalculationFailed:
        return solution, None


def compute_mass(plates: Sequence[Plate], working: Working) -> float:
    """The mass of all plates in kg. Plates of one thickness and material share the lines of their section."""
    groups = defaultdict(list)
    for plate in plates:
        groups[plate.section.given].append(plate)
    for k, (given, alike) in enumerate(groups.items(), 1):
        working.section(listed("Plate", [plate.id for plate in alike]))
        section_of(*given, working)
        for i, plate in enumerate(alike, 1):
            for symbol, axis, side in zip("ab", plate.axes, plate.sides, strict=True):
                working.given(f"{symbol}_{i}", f"Side of plate {plate.id} along {'xyz'[axis]}", side, "m")
        working.compute("A", "Area", " + ".join(f"a_{i}*b_{i}" for i in range(1, len(alike) + 1)), "m²", "geometry")
        working.compute(f"m_{k}", "Mass", "m*A", "kg", MINDLIN)
    working.section("The assembly")
    formula = " + ".join(f"m_{k}" for k in range(1, len(groups) + 1))
    return working.compute("m_tot", "Mass of the plates", formula, "kg", MINDLIN)


def compute_modes(problem: Problem, solution: Solution, working: Working) -> dict[str, list[float]]:
    """The table of modes: each frequency in Hz, its period in s, and the change from the coarser solution in %."""
    clause = "Damnjanović et al. (2017)" if problem.terms else _RITZ
    if problem.terms:
        working.step("M", "Terms in each symmetry class", SOLVED, solution.order, "", clause)
    else:
        working.step("p", "Highest polynomial order", SOLVED, solution.order, "", clause)
    coarser = f"with {dynamic.fewer_terms(problem.terms)} terms" if problem.terms else "at the order p − 2"
    table: dict[str, list[float]] = defaultdict(list)
    for k, (omega, omega_c) in enumerate(zip(solution.omega, solution.coarser, strict=True), 1):
        working.section(f"Mode {k}")
        # Neither search is exact to more than seven digits.
        working.step("omega", "Circular frequency", SOLVED, float(f"{omega:.7g}"), "rad/s", clause)
        working.step("omega_c", f"Circular frequency {coarser}", SOLVED, float(f"{omega_c:.7g}"), "rad/s", clause)
        table["mode"].append(k)
        table["f_Hz"].append(working.compute(f"f_{k}", "Frequency", "omega/(2*pi)", "Hz", clause))
        table["T_s"].append(working.compute(f"T_{k}", "Period", f"1/f_{k}", "s", clause))
        table["change_percent"].append(working.compute("Delta", "Change", "100*(omega_c/omega - 1)", "%", clause))
    return table


def compute_count(problem: Problem, solution: Solution, working: Working) -> None:
    """Show that no mode is missed: the count of the modes below a frequency equals the number that were found."""
    clause = "Wittrick and Williams" if problem.terms else "Sturm count"
    rigid = sum(problem.structure.rigid)
    working.section("No mode is missed")
    working.step("f_J", "Frequency just above the last mode", SOLVED, solution.probe / (2 * math.pi), "Hz", clause)
    working.step("J", "Modes below it, by the negative pivots", SOLVED, solution.counted, "", clause)
    working.step("n_r", "Rigid-body modes, from the supports", SOLVED, rigid, "", "geometry")
    working.step("n_f", "Elastic modes found below it", SOLVED, solution.found - rigid, "", clause)
    working.compute("n_m", "Modes missed", "J - n_r - n_f", "", clause)


def compute_differences(by_ritz: Array, working: Working) -> list[float]:
    """By how many % each frequency is above that of the Ritz method, whose circular frequencies are given."""
    working.section("Compared with the Ritz method")
    differences = []
    for k, omega in enumerate(by_ritz.tolist(), 1):
        working.step("f_R", f"Frequency of mode {k} by the Ritz method", SOLVED, omega / (2 * math.pi), "Hz", _RITZ)
        differences.append(working.compute("Delta_R", "Difference", f"100*(f_{k}/f_R - 1)", "%", _RITZ))
    return differences
