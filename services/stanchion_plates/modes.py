"""`plates/modes`: the natural frequencies and mode shapes of an assembly of plates."""

from pathlib import Path

from stanchion.calculation import QUICK_SECONDS, Calculation, Context
from stanchion.results import Result
from stanchion_plates.method import frequencies, shapes
from stanchion_plates.report import figures, notes, outputs
from stanchion_plates.request import inputs, schemas

_SOLVING = 0.9
"""The share of the progress that the frequencies take. The shapes take the rest."""


def solve(problem: inputs.Problem, context: Context) -> Result:
    """Find the modes by the method asked for, and record their working."""
    structure = problem.structure
    working = context.working
    done = 0.0

    def progress(share: float) -> None:
        nonlocal done
        done = max(done, _SOLVING * share)
        context.progress(done)

    mass = frequencies.compute_mass(problem.plates, working)
    solution, by_ritz = frequencies.solve(problem, progress)
    shape_table, unseen = shapes.table_of(structure.mesh, solution, lambda: progress(1))
    modes = frequencies.compute_modes(problem, solution, working)
    frequencies.compute_count(problem, solution, working)
    differences = [] if by_ritz is None else frequencies.compute_differences(by_ritz, working)
    return Result(
        values={
            "f_1_Hz": modes["f_Hz"][0],
            "rigid_body_modes": sum(structure.rigid),
            "mass_kg": mass,
            "elements": structure.mesh.element_count,
            "unknowns": solution.unknowns,
        },
        tables={"modes": modes, "shapes": shape_table},
        warnings=notes.warnings(problem, modes["change_percent"], differences, unseen),
        assumptions=notes.assumptions(problem),
        not_checked=notes.not_checked(problem, differences),
        analysis=True,
    )


CALCULATION = Calculation(
    name="plates/modes",
    title="Natural frequencies of plate assemblies",
    standard="Mindlin plate theory; Damnjanović et al. (2017)",
    description="Gives the natural frequencies and mode shapes of slabs, ribbed slabs, stiffened panels and box "
    "girders. You do not supply a mesh.",
    schema=schemas.ModesRequest(),
    build=inputs.problem_from,
    solve=solve,
    # A job always goes to a worker, because the order that it will need is not known beforehand.
    cost=lambda problem: max(problem.effort.seconds, 2 * QUICK_SECONDS),
    example_file=Path(__file__).parent / "examples" / "modes.json",
    values=outputs.VALUES,
    tables=outputs.TABLES,
    figures=figures.of_modes,
    listings=figures.listings,
    sketch=figures.sketch,
)
