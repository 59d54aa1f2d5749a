"""Solves a beam for many samples of its creep, shrinkage, modulus and load, and gives bands of the results."""

import math
from statistics import NormalDist

import numpy as np

from stanchion.calculation import Progress, part_of
from stanchion.results import Array
from stanchion_creep.method.ages import Rows
from stanchion_creep.method.analysis import moments
from stanchion_creep.method.member import STRESSES, Member
from stanchion_creep.method.models import Model
from stanchion_creep.method.section import Section
from stanchion_creep.method.solver import volterra
from stanchion_creep.method.solver.slab_forces import Action, actions_on
from stanchion_creep.request.inputs import Uncertainty

Factors = dict[str, Array]
"""The factors ψ on creep, shrinkage, modulus and load, with an item for each sample."""

BANDED = ("deflection_mm", *STRESSES)
STATISTICS = ("mean", "p05", "p50", "p95")

MAX_CELLS = 12_500_000
"""The limit on ages × samples. Three numbers are stored for each, 300 MB in all."""

MAX_WORK = 2_000_000_000
"""The limit on ages × loads × models × samples."""

_NORMAL = NormalDist()
_QUANTILES = np.array([0.05, 0.5, 0.95])
_CELLS_AT_ONCE = 20_000
_SAMPLES_AT_ONCE = 1000


def band_name(column: str, statistic: str) -> str:
    """The name of one statistic of a column, such as `deflection_p95_mm`."""
    name, _, unit = column.rpartition("_")
    return f"{name}_{statistic}_{unit}"


def draw_factors(request: Uncertainty) -> Factors:
    """A Latin hypercube of lognormal factors ψ with a mean of 1."""
    n = request.samples
    rng = np.random.default_rng(request.seed)
    z = np.array([_NORMAL.inv_cdf((rank + 0.5) / n) for rank in range(n)])
    sigmas = {name: math.sqrt(math.log1p(request.cov[name] ** 2)) for name in ("creep", "shrinkage", "modulus", "load")}
    return {name: np.exp(sigma * z[rng.permutation(n)] - sigma**2 / 2) for name, sigma in sigmas.items()}


def bands_of(
    member: Member, model: Model, ages: Array, rows: Rows, psi: Factors, progress: Progress
) -> tuple[dict[str, Array], Array]:
    """The bands at every age, and each sample's largest deflection in mm, up or down, in the table's `rows`.

    That deflection is needed only beside a limit. Without a limit it is left at 0.
    """
    beam = member.beam
    samples = len(psi["load"])
    causes = np.zeros((len(ages), 3, samples))  # N_c, M_c and Σkκ
    actions = actions_on(member, model, ages[-1])
    for index, action in enumerate(actions):
        _add_action(causes, ages, member.section, model, action, psi, part_of(progress, index, len(actions) + 1))

    of_M, of_M_steel, of_solved = np.hsplit(np.array([member.influence[name] for name in BANDED]), [1, 2])
    from_moments = moments(beam, ages)[:, None, None] * of_M + beam.M_steel * of_M_steel
    is_row = np.zeros(len(ages), bool)
    is_row[rows] = True
    largest = np.zeros(samples)
    bands = np.empty((len(ages), len(BANDED), len(STATISTICS)))
    at_once = max(1, _CELLS_AT_ONCE // samples)
    for start in range(0, len(ages), at_once):
        progress((len(actions) + start / len(ages)) / (len(actions) + 1))
        some = slice(start, start + at_once)
        values = of_solved @ causes[some]
        values += from_moments[some] * psi["load"]
        if beam.deflection_limit_ratio:
            deflections = values[is_row[some], BANDED.index("deflection_mm")]
            np.maximum(largest, np.abs(deflections).max(axis=0, initial=0), out=largest)
        bands[some] = _statistics(values)
    named = {
        band_name(name, kind): bands[:, i, j] for i, name in enumerate(BANDED) for j, kind in enumerate(STATISTICS)
    }
    return named, largest


def _statistics(values: Array) -> Array:
    """The `STATISTICS` along the last axis. Sorting in place is several times quicker than `np.percentile`."""
    values.sort()
    position = _QUANTILES * (values.shape[-1] - 1)
    below = position.astype(int)
    low = values[..., below]
    quantiles = low + (position - below) * (values[..., below + 1] - low)
    return np.concatenate([values.mean(axis=-1, keepdims=True), quantiles], axis=-1)


def _add_action(
    causes: Array, ages: Array, section: Section, model: Model, action: Action, psi: Factors, progress: Progress
) -> None:
    """Add one action's share. Dividing J by ψ_modulus is the same as multiplying μ and the right side by it."""
    samples = causes.shape[2]
    first = int(np.searchsorted(ages, action.start))
    grid = volterra.Grid.reaching(action.start, ages[first:] - action.start)
    mu, V = section.modes
    size = action.size(action.start + grid.d)
    to_forces = V * (action.direction @ V)
    W_fine, W_coarse = grid.weights(model.compliance)
    elastic_fine, elastic_coarse = map(np.diag, grid.weights(lambda t_0, d: 1 / model.modulus(t_0) + np.zeros_like(d)))
    psi_action = psi["load" if action.step else "shrinkage"]

    for start in range(0, samples, _SAMPLES_AT_ONCE):
        progress(start / samples)
        some = slice(start, start + _SAMPLES_AT_ONCE)
        # Each sample has two equations, one for each of the section's modes.
        mu_samples = np.outer(mu, psi["modulus"][some]).ravel()
        psi_creep = np.tile(psi["creep"][some], 2)
        fine = volterra.solve_samples(W_fine, elastic_fine, mu_samples, psi_creep, size)
        coarse = volterra.solve_samples(W_coarse, elastic_coarse, mu_samples, psi_creep, size[::2])
        y_1, y_2 = np.hsplit(volterra.extrapolated(fine, coarse) * np.tile(psi["modulus"][some], 2), 2)
        N_c, M_c = (a * y_1 + b * y_2 for a, b in to_forces)
        at_nodes = np.hstack(action.causes(section, N_c, M_c, action.scales))
        for rows, values in grid.interpolated(at_nodes * np.tile(psi_action[some], 3)):
            progress(start / samples)  # Many ages take a second here, and a cancel must not wait for that.
            causes[first:][rows, :, some] += values.reshape(len(values), 3, -1)
