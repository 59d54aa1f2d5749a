"""`creep/uncertainty`: bands of deflection and stress under scatter in creep, shrinkage, modulus and load."""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from stanchion.calculation import Context, Progress, part_of
from stanchion.results import Array, Result, is_within
from stanchion.working import SOLVED, Working
from stanchion_creep import beam as plain
from stanchion_creep.method import ages as curves
from stanchion_creep.method import member as response
from stanchion_creep.method.models import MODELS, Model
from stanchion_creep.method.solver import slab_forces as methods
from stanchion_creep.method.solver import volterra
from stanchion_creep.report import unused_fields as unused
from stanchion_creep.request.inputs import Beam, Uncertainty

FACTORS = ("creep", "shrinkage", "modulus", "load")
"""In the order in which they are drawn."""

BANDED = ("deflection_mm", *plain.STRESSES)
STATISTICS = ("mean", "p05", "p50", "p95")

MAX_CELLS = 12_500_000
"""Of ages × samples. Three numbers are held for each, 300 MB in all."""

MAX_WORK = 2_000_000_000
"""Of ages × loads × models × samples."""

_CELLS_AT_ONCE = 20_000
_SAMPLES_AT_ONCE = 1000


def band_name(column: str, statistic: str) -> str:
    name, _, unit = column.rpartition("_")
    return f"{name}_{statistic}_{unit}"


_DRAWN = [band_name(name, kind) for name in BANDED for kind in STATISTICS[1:]]


def solve(request: Uncertainty, context: Context) -> Result:
    beam, study = request.beam, request.beam.study
    share = plain.cost(beam) / cost(request)
    result = plain.solve(beam, replace(context, progress=lambda done: context.progress(share * done)))
    result = replace(result, tables={}, extra={})
    psi, tables, lines, drawn = factors(request), {}, {}, _drawn_ages(request)
    ages, rows = curves.among(study.ages, drawn)
    drawn_rows = np.searchsorted(ages, drawn)
    is_row = np.zeros(len(ages), bool)
    is_row[rows] = True
    values = dict(result.values)
    for index, name in enumerate(study.models):
        progress = part_of(lambda done: context.progress(share + (1 - share) * done), index, len(study.models))
        bands, largest = _bands(beam, MODELS[name](study.concrete, study.t_1), ages, is_row, psi, progress)
        values[name] = values[name] | {"p_exceed": _share_over_limit(beam, name, largest, context.working)}
        tables[name] = {"age_days": study.ages} | {key: column[rows] for key, column in bands.items()}
        if len(drawn):
            lines[name] = curves.stored(drawn, {key: bands[key][drawn_rows] for key in _DRAWN})
    scatter = ", ".join(f"{name} {cov:g}" for name, cov in request.cov.items())
    assumed = (
        f"The bands take independent lognormal factors of mean 1, with coefficients of variation of {scatter}. The "
        "default ones are Stanchion's, not a code's. The checks, the warnings and all values except p_exceed are "
        "those of the beam with no scatter."
    )
    for name in study.models:
        if p_exceed := values[name]["p_exceed"]:
            assumed += f" By {name}, the deflection exceeds the limit in {100 * p_exceed:.3g} % of the samples."
    return replace(
        result,
        values=values,
        tables=tables,
        warnings={**result.warnings, **unused.warning(unused.in_uncertainty(request))},
        assumptions=[*result.assumptions, assumed],
        extra={"curves": lines or None},
    )


def cost(request: Uncertainty) -> float:
    beam, rows = request.beam, len(request.beam.study.ages) + len(_drawn_ages(request))
    for_each_sample = beam.actions * (1e-5 + 1e-8 * rows) + 5e-8 * rows
    return 2 * plain.cost(beam) + len(beam.study.models) * request.samples * for_each_sample


def factors(request: Uncertainty) -> dict[str, Array]:
    """A Latin hypercube of lognormal factors with a mean of 1."""
    n, rng, normal = request.samples, np.random.default_rng(request.seed), NormalDist()
    z = np.array([normal.inv_cdf((rank + 0.5) / n) for rank in range(n)])
    sigmas = {name: math.sqrt(math.log1p(request.cov[name] ** 2)) for name in FACTORS}
    return {name: np.exp(sigma * z[rng.permutation(n)] - sigma**2 / 2) for name, sigma in sigmas.items()}


def _drawn_ages(request: Uncertainty) -> Array:
    """There are none where they would take the request past its limits of memory and time."""
    beam, ages = request.beam, curves.beam_ages(request.beam)
    cells = (len(beam.study.ages) + len(ages)) * request.samples
    is_affordable = cells <= MAX_CELLS and cells * len(beam.steps) * len(beam.study.models) <= MAX_WORK
    return ages if is_affordable else ages[:0]


def _share_over_limit(beam: Beam, name: str, largest: Array, working: Working) -> float | None:
    """The share of samples whose `largest` deflection in mm exceeds the limit. It is None without a limit."""
    if beam.deflection_limit_ratio is None:
        return None
    over = int(np.count_nonzero(~is_within(largest, 0, beam.span / beam.deflection_limit_ratio)))
    clause = "Latin hypercube sampling"
    working.section(f"{name}: the samples")
    working.given("n", "Number of samples", len(largest))
    working.step("n_over", "Samples whose deflection exceeds the limit in any row", SOLVED, over, "", clause)
    return working.step("p_exceed", "Share of samples over the limit", "n_over/n", over / len(largest), "", clause)


def _bands(
    beam: Beam, model: Model, ages: Array, is_row: NDArray[np.bool_], psi: dict[str, Array], progress: Progress
) -> tuple[dict[str, Array], Array]:
    """The bands at every age, and each sample's largest deflection in mm, up or down, in the table's rows.

    That deflection is needed only beside a limit. Without a limit it is left at 0.
    """
    samples = len(psi["load"])
    largest = np.zeros(samples)
    sums = np.zeros((len(ages), 3, samples))  # N_c, M_c and Σkκ
    actions = methods.actions(beam, model, ages[-1])
    for index, action in enumerate(actions):
        _add(sums, ages, beam, model, action, psi, part_of(progress, index, len(actions) + 1))

    influence = np.array([response.influence(beam)[name] for name in BANDED])
    of_moments = np.outer(plain.moments(beam, ages), influence[:, 0]) + beam.M_steel * influence[:, 1]
    below, share = np.divmod(np.array([0.05, 0.5, 0.95]) * (samples - 1), 1)
    bands, at_once = np.empty((len(ages), len(BANDED), len(STATISTICS))), max(1, _CELLS_AT_ONCE // samples)
    for start in range(0, len(ages), at_once):
        progress((len(actions) + start / len(ages)) / (len(actions) + 1))
        rows = slice(start, start + at_once)
        values = influence[:, 2:] @ sums[rows]
        values += of_moments[rows, :, None] * psi["load"]
        if beam.deflection_limit_ratio:
            deflections = values[is_row[rows], BANDED.index("deflection_mm")]
            np.maximum(largest, np.abs(deflections).max(axis=0, initial=0), out=largest)
        values.sort()  # several times quicker than the partitions of `np.percentile`
        low, high = values[..., below.astype(int)], values[..., below.astype(int) + 1]
        bands[rows, :, 0], bands[rows, :, 1:] = values.mean(axis=2), low + share * (high - low)
    named = {
        band_name(name, kind): bands[:, i, j] for i, name in enumerate(BANDED) for j, kind in enumerate(STATISTICS)
    }
    return named, largest


def _add(
    sums: Array,
    ages: Array,
    beam: Beam,
    model: Model,
    action: methods.Action,
    psi: dict[str, Array],
    progress: Progress,
) -> None:
    """Add one action's share. Dividing J by ψ_modulus is the same as multiplying μ and the right side by it."""
    section, samples = beam.section, sums.shape[2]
    first = int(np.searchsorted(ages, action.start))
    grid, (mu, V) = volterra.Grid.reaching(action.start, ages[first:] - action.start), section.modes
    size, to_forces = action.size(action.start + grid.d), V * (action.direction @ V)
    weights = grid.weights(model.compliance)
    elastic = [np.diag(W) for W in grid.weights(lambda t_0, d: 1 / model.modulus(t_0) + 0 * d)]
    scale = psi["load" if action.step else "shrinkage"]

    for start in range(0, samples, _SAMPLES_AT_ONCE):
        progress(start / samples)
        some = slice(start, start + _SAMPLES_AT_ONCE)
        stiffer, creepier = psi["modulus"][some], np.tile(psi["creep"][some], 2)
        fine, coarse = (
            volterra.solve_samples(W, instant, np.outer(mu, stiffer).ravel(), creepier, size[::every])
            for W, instant, every in zip(weights, elastic, (1, 2), strict=True)
        )
        y_1, y_2 = np.hsplit(volterra.extrapolated(fine, coarse) * np.tile(stiffer, 2), 2)
        N_c, M_c = (a * y_1 + b * y_2 for a, b in to_forces)
        shares = np.hstack(action.shares(section, N_c, M_c, action.scales))
        for rows, values in grid.interpolated(shares * np.tile(scale[some], 3)):
            progress(start / samples)  # Many ages take a second here, and a cancel must not wait for that.
            sums[first:][rows, :, some] += values.reshape(len(values), 3, -1)
