"""`creep/uncertainty`: bands of deflection and stress under scatter in creep, shrinkage, modulus and load."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from stanchion.calculation import Calculation, Context, part_of
from stanchion.results import Array, Result, is_within
from stanchion.working import SOLVED, Working
from stanchion_creep import beam as mean_beam
from stanchion_creep.method import ages
from stanchion_creep.method.member import member_of
from stanchion_creep.method.models import MODELS
from stanchion_creep.method.solver import sampling
from stanchion_creep.report import corrections, figures, notes, outputs
from stanchion_creep.request import schemas
from stanchion_creep.request.inputs import Uncertainty

_DRAWN = [sampling.band_name(name, kind) for name in sampling.BANDED for kind in ("p05", "p50", "p95")]


def solve(request: Uncertainty, context: Context) -> Result:
    """Check the beam with no scatter, and then solve its samples by each model."""
    beam = request.beam
    study = beam.study
    share = mean_beam.cost(beam) / cost(request)
    result = mean_beam.solve(beam, replace(context, progress=lambda done: context.progress(share * done)))
    result = replace(result, tables={}, extra={})  # The samples need the memory.
    member = member_of(beam, Working(recording=False))
    psi = sampling.draw_factors(request)
    drawn = _drawn_ages(request)
    solved, rows = ages.merged(study.ages, drawn)
    drawn_rows = np.searchsorted(solved, drawn)
    p_exceed = {}
    tables = {}
    curves = {}
    for index, name in enumerate(study.models):
        progress = part_of(lambda done: context.progress(share + (1 - share) * done), index, len(study.models))
        model = MODELS[name](study.concrete, study.t_1)
        bands, largest = sampling.bands_of(member, model, solved, rows, psi, progress)
        p_exceed[name] = _share_over_limit(name, largest, context.working) if beam.deflection_limit_ratio else None
        tables[name] = {"age_days": study.ages} | {key: column[rows] for key, column in bands.items()}
        if len(drawn):
            curves[name] = figures.stored_curves(drawn, {key: bands[key][drawn_rows] for key in _DRAWN})
    return replace(
        result,
        values={**result.values, **{name: result.values[name] | {"p_exceed": p} for name, p in p_exceed.items()}},
        tables=tables,
        warnings={**result.warnings, **notes.uncertainty_warnings(request)},
        assumptions=[*result.assumptions, notes.scatter(request, p_exceed)],
        extra={"curves": curves or None},
    )


def cost(request: Uncertainty) -> float:
    """The estimated CPU time in seconds."""
    beam = request.beam
    rows = len(beam.study.ages) + len(_drawn_ages(request))
    for_each_sample = beam.action_count * (1e-5 + 1e-8 * rows) + 5e-8 * rows
    return 2 * mean_beam.cost(beam) + len(beam.study.models) * request.samples * for_each_sample


def _drawn_ages(request: Uncertainty) -> Array:
    """There are none where they would take the request past its limits of memory and time."""
    beam = request.beam
    drawn = ages.drawn_for_beam(beam)
    cells = (len(beam.study.ages) + len(drawn)) * request.samples
    work = cells * len(beam.steps) * len(beam.study.models)
    return drawn if cells <= sampling.MAX_CELLS and work <= sampling.MAX_WORK else np.empty(0)


def _share_over_limit(model: str, largest: Array, working: Working) -> float:
    """The share of the samples whose `largest` deflection in mm exceeds the limit w_lim."""
    n_over = int(np.count_nonzero(~is_within(largest, 0, working["w_lim"])))
    clause = "Latin hypercube sampling"
    working.section(f"{model}: the samples")
    working.given("n", "Number of samples", len(largest))
    working.step("n_over", "Samples whose deflection exceeds the limit in any row", SOLVED, n_over, "", clause)
    return working.compute("p_exceed", "Share of samples over the limit", "n_over/n", "", clause)


CALCULATION = Calculation(
    name="creep/uncertainty",
    title="Scatter of a composite beam over time",
    standard=outputs.STANDARDS,
    description="Gives the mean and the 5, 50 and 95 % values of a composite beam's deflection and stresses under "
    "scatter in creep, shrinkage, modulus and load.",
    schema=schemas.UncertaintyRequest(),
    build=schemas.uncertainty_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parent / "examples" / "uncertainty.json",
    values=outputs.BAND_VALUES,
    tables=outputs.BAND_TABLES,
    result_keys=outputs.RESULT_KEYS,
    figures=figures.of_uncertainty,
    corrections=corrections.OF_BEAMS,
)
