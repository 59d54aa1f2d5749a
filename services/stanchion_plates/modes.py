"""`plates/modes`: solves by the method asked for, and records the working."""

import math
from collections import defaultdict

import numpy as np

from stanchion.calculation import QUICK_SECONDS, Context
from stanchion.results import Array, Result
from stanchion.working import SOLVED, Working
from stanchion_plates.method import frequencies as second_opinion
from stanchion_plates.method import shapes
from stanchion_plates.method.dynamic import solver as dynamic
from stanchion_plates.method.ritz import solver as ritz
from stanchion_plates.method.section import MINDLIN, section_of
from stanchion_plates.method.structure import Solution
from stanchion_plates.method.words import listed
from stanchion_plates.report import notes
from stanchion_plates.request.inputs import Problem

_SOLVING = 0.9
"""The share of the progress; the rest is the shapes'."""

_SERIES = 0.9
"""The series' share of that; the rest is the comparison's."""


def cost(problem: Problem) -> float:
    """Always for a worker: how far the order must rise is not known beforehand."""
    return max(problem.effort.seconds, 2 * QUICK_SECONDS)


def solve(problem: Problem, context: Context) -> Result:
    structure, working = problem.structure, context.working
    done = 0.0

    def progress(share: float) -> None:
        nonlocal done
        context.progress(done := max(done, _SOLVING * share))

    mass = _mass(problem, working)
    if problem.terms:
        solution = dynamic.solve(structure, problem.modes, problem.terms, lambda share: progress(_SERIES * share))
        compared = second_opinion.by_ritz(problem, lambda share: progress(_SERIES + (1 - _SERIES) * share))
    else:
        solution, compared = ritz.solve(structure, problem.modes, progress), None
    table, unseen = shapes.table_of(structure.mesh, solution, lambda: progress(1))
    modes = _frequencies(problem, solution, working)
    _count(problem, solution, working)
    differences = [] if compared is None else _differences(modes["f_Hz"], compared, working)
    return Result(
        values={
            "f_1_Hz": modes["f_Hz"][0],
            "rigid_body_modes": sum(structure.rigid),
            "mass_kg": mass,
            "elements": structure.mesh.element_count,
            "unknowns": solution.unknowns,
        },
        tables={"modes": {"mode": np.arange(1, problem.modes + 1), **modes}, "shapes": table},
        warnings=notes.warnings(problem, modes["change_percent"], differences, unseen),
        assumptions=notes.assumptions(problem),
        not_checked=notes.not_checked(problem, differences),
        analysis=True,
    )


def _mass(problem: Problem, working: Working) -> float:
    """Plates of one thickness and material share their lines."""
    alike, masses = defaultdict(list), {}
    for properties, plate in zip(problem.properties, problem.plates, strict=True):
        alike[properties].append(plate)
    for k, (properties, plates) in enumerate(alike.items(), 1):
        working.section(f"Plate{'s' * (len(plates) > 1)} {listed(plate.id for plate in plates)}")
        section = section_of(*properties, working)
        areas = " + ".join("{:.12g}*{:.12g}".format(*plate.sides) for plate in plates)
        A = working.step("A", "Area", areas, sum(math.prod(plate.sides) for plate in plates), "m²", "geometry")
        masses[f"m_{k}"] = working.step(f"m_{k}", "Mass", "m*A", section.m * A, "kg", MINDLIN)
    working.section("The assembly")
    return working.step("m_tot", "Mass of the plates", " + ".join(masses), sum(masses.values()), "kg", MINDLIN)


def _frequencies(problem: Problem, solution: Solution, working: Working) -> dict[str, list[float]]:
    clause, table = notes.method(problem), defaultdict(list)
    coarse = f"with {dynamic.fewer_terms(problem.terms)} terms" if problem.terms else "at p − 2"
    order = "Terms in each symmetry class" if problem.terms else "Highest polynomial order"
    working.step("M" if problem.terms else "p", order, SOLVED, solution.order, "", clause)
    for k, pair in enumerate(zip(solution.omega, solution.coarser, strict=True), 1):
        omega, coarser = (float(f"{value:.7g}") for value in pair)  # neither search is more exact
        working.section(f"Mode {k}")
        working.step("omega", "Circular frequency", SOLVED, omega, "rad/s", clause)
        working.step("omega_c", f"Coarser, {coarse}", SOLVED, coarser, "rad/s", clause)
        f = working.step(f"f_{k}", "Frequency", "omega/(2*pi)", omega / (2 * math.pi), "Hz", clause)
        table["f_Hz"].append(f)
        table["T_s"].append(working.step(f"T_{k}", "Period", f"1/f_{k}", 1 / f, "s", clause))
        change = working.step("Delta", "Change", "100*(omega_c/omega - 1)", 100 * (coarser / omega - 1), "%", clause)
        table["change_percent"].append(change)
    return table


def _differences(frequencies: list[float], compared: Array, working: Working) -> list[float]:
    working.section("Compared with the Ritz method")
    found = []
    for k, (f, omega) in enumerate(zip(frequencies, compared, strict=True), 1):
        other = working.step("f_R", f"Mode {k} by Ritz", SOLVED, float(omega) / (2 * math.pi), "Hz", notes.RITZ)
        found.append(
            working.step("Delta_R", "Difference", f"100*(f_{k}/f_R - 1)", 100 * (f / other - 1), "%", notes.RITZ)
        )
    return found


def _count(problem: Problem, solution: Solution, working: Working) -> None:
    clause, rigid = "Wittrick and Williams" if problem.terms else "Sturm count", sum(problem.structure.rigid)
    working.section("No mode is missed")
    working.step("f_J", "A frequency just above the last", SOLVED, solution.probe / (2 * math.pi), "Hz", clause)
    working.step("J", "Modes below it, by the negative pivots", SOLVED, solution.counted, "", clause)
    working.step("n_r", "Rigid-body modes, from the supports", SOLVED, rigid, "", "geometry")
    working.step("n_f", "Elastic modes found below it", SOLVED, solution.found - rigid, "", clause)
    working.step("n_m", "Modes missed", "J - n_r - n_f", solution.counted - solution.found, "", clause)
