"""`creep/beam`: a simply supported composite beam over time."""

from pathlib import Path

import numpy as np

from stanchion.calculation import Calculation, Context, part_of
from stanchion.results import Result
from stanchion_creep.method import checks, scope
from stanchion_creep.method.ages import BeamAges
from stanchion_creep.method.analysis import analyse
from stanchion_creep.method.member import member_of
from stanchion_creep.method.models import MODELS
from stanchion_creep.method.solver.slab_forces import METHODS
from stanchion_creep.report import corrections, figures, notes, outputs
from stanchion_creep.request import schemas
from stanchion_creep.request.inputs import Beam


def solve(beam: Beam, context: Context) -> Result:
    """Analyse and check the beam by each model."""
    study = beam.study
    working = context.working
    member = member_of(beam, working)
    ages = BeamAges.of(beam)
    drawn = np.searchsorted(ages.solved, ages.drawn)
    all_checks = []
    analyses = {}
    tables = {}
    curves = {}
    for index, name in enumerate(study.models):
        progress = context.part(index, len(study.models))
        model = MODELS[name](study.concrete, study.t_1)
        model.record(working)
        analysis = analyses[name] = analyse(member, model, ages, part_of(progress, 0, _solutions(beam)), working)
        found = checks.of_beam(beam, analysis, working)
        if _solutions(beam) > 1:
            found = checks.confirmed(found, member, model, ages, part_of(progress, 1, 2), working)
        all_checks += scope.broken_limits(model) + found
        tables[name] = {"age_days": study.ages} | {key: column[ages.rows] for key, column in analysis.columns.items()}
        curves[name] = figures.stored_curves(ages.drawn, {key: analysis.columns[key][drawn] for key in figures.BEAM})
    return Result(
        checks=all_checks,
        values=outputs.beam_values(analyses, ages.last_row, working),
        tables=tables,
        warnings=notes.beam_warnings(beam, analyses),
        assumptions=notes.beam_assumptions(beam),
        not_checked=notes.not_checked(beam),
        extra={"curves": curves},
    )


def cost(beam: Beam) -> float:
    """The estimated CPU time in seconds."""
    rows = len(beam.study.ages)
    each = 5e-4 + beam.action_count * (1.5e-3 + 5e-8 * rows) + 1.5e-6 * rows
    return len(beam.study.models) * _solutions(beam) * each


def _solutions(beam: Beam) -> int:
    """How often each model is solved. The checks of an approximate method need the full solution too."""
    return 2 if beam.has_checks and METHODS[beam.method].is_approximate else 1


CALCULATION = Calculation(
    name="creep/beam",
    title="Composite beam over time",
    standard=outputs.STANDARDS,
    description="Gives the forces, stresses and deflection of a simply supported composite beam under staged loads, "
    "creep and shrinkage.",
    schema=schemas.BeamRequest(),
    build=schemas.beam_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parent / "examples" / "beam.json",
    values=outputs.BEAM_VALUES,
    tables=outputs.BEAM_TABLES,
    result_keys=outputs.RESULT_KEYS,
    figures=figures.of_beam,
    corrections=corrections.OF_BEAMS,
)
