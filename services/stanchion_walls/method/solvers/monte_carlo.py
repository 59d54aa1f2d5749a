"""The probability of sliding or bearing failure, by Monte Carlo sampling with every partial factor equal to 1.

Samples are drawn in fixed blocks, so that a seed gives the same samples however the work is split.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from stanchion.arithmetic import Condition, magnitude
from stanchion.calculation import Progress
from stanchion.results import SLACK, Array
from stanchion.working import SOLVED, TABULATED, Working, unrecorded
from stanchion_walls.method import geometry, given, load_cases
from stanchion_walls.method.combination import Combination
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import Site
from stanchion_walls.request.random_variables import Reliability, Variable

Flags = NDArray[np.bool_]

MODES = ("sliding", "bearing", "system")
BLOCK = 8192

ROUGH_CELLS = 20
"""Trial wedges are slow. So every sample is first solved on this many cells."""

_CLOSE = 0.1
"""A sample that comes within this share of a limit on the rough cells is solved again on all cells."""

_CLOSE_AT_ONCE = 128
_METHOD = "Monte Carlo"


def count_failures(
    request: Reliability, widths: Iterable[float], progress: Progress
) -> tuple[dict[float, list[int]], bool]:
    """The number of samples that fail in each of `MODES`, by width. Also whether any is pushed into the fill."""
    site = request.sizing.design.site
    counts = {width: np.zeros(len(MODES), dtype=int) for width in widths}
    at_once = BLOCK // 8 if geometry.has_wedges(site) or site.curved_layers else BLOCK
    is_pushed = False
    for start in range(0, request.samples, at_once):
        if start % BLOCK == 0:
            drawn = block(request.variables, request.seed, start // BLOCK)
        count = min(at_once, request.samples - start)
        samples = [values[start % BLOCK :][:count] for values in drawn]
        for width, failures in counts.items():
            sliding, bearing, pushed = outcomes(request, samples, width, partial(progress, start / request.samples))
            failures += np.count_nonzero([sliding, bearing, sliding | bearing], axis=1)
            is_pushed = is_pushed or bool(pushed.any())
    return {width: failures.tolist() for width, failures in counts.items()}, is_pushed


def block(variables: tuple[Variable, ...], seed: int, index: int) -> list[Array]:
    """One block of samples of each variable, matched to its mean and its coefficient of variation."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))
    return [_draw(variable, rng) for variable in variables]


def outcomes(request: Reliability, samples: list[Array], width: float, progress: Callable[[], None]) -> Flags:
    """Three rows with a column for each sample: it slides, it fails in bearing, and it is pushed into the fill."""
    count = len(samples[0])
    site = request.site_with(samples)
    found = np.zeros((3, count), dtype=bool)
    is_close = np.zeros(count, dtype=bool)
    with np.errstate(all="ignore"):  # A formula may have no value in a sample that fails.
        for rough in _characteristic(request, site._replace(cells=ROUGH_CELLS), width, progress):
            found |= _failures(rough, count)
            if geometry.has_wedges(site):
                is_close |= _is_close(rough)
        again = np.flatnonzero(is_close)
        for start in range(0, len(again), _CLOSE_AT_ONCE):
            some = again[start : start + _CLOSE_AT_ONCE]
            site = request.site_with([values[some] for values in samples])
            failures = [_failures(fine, len(some)) for fine in _characteristic(request, site, width, progress)]
            found[:, some] = np.any(failures, axis=0)
    return found


def state_sampling(samples: int, working: Working) -> None:
    """States what the estimates of all modes share."""
    working.section("Sampling")
    working.given("n", "Number of samples", samples)
    working.step("z", "Normal quantile for 95 %", TABULATED, 1.645, "", "Wilson")


def estimate(failed: int, working: Working) -> dict[str, float | None]:
    """The probability of failure, its reliability index (EN 1990 C5), and Wilson's one-sided 95 % upper bound on it."""
    working.step("n_f", "Number of samples that fail", SOLVED, failed, "", _METHOD)
    p_f = working.compute("p_f", "Probability of failure", "n_f/n", "", _METHOD)
    beta = -NormalDist().inv_cdf(p_f) if 0 < p_f < 1 else None
    working.step("beta", "Reliability index, −Φ⁻¹(p_f)", SOLVED, beta, "", "EN 1990 C5", beta is not None)
    working.compute("s", "Spread of the count", "sqrt(n_f*(1 - p_f) + z^2/4)", "", "Wilson")
    formula = "min((n_f + z^2/2 + z*s)/(n + z^2), 1)"
    upper = working.compute("p_f_upper", "95 % upper bound on p_f", formula, "", "Wilson")
    return {"p_f": p_f, "beta": beta, "p_f_upper": upper}


def _draw(variable: Variable, rng: np.random.Generator) -> Array:
    _, distribution, mean, cov = variable
    if distribution == "lognormal":
        sigma = math.sqrt(math.log1p(cov**2))
        return mean * np.exp(sigma * rng.standard_normal(BLOCK) - sigma**2 / 2)
    if distribution == "normal":
        return mean + mean * cov * rng.standard_normal(BLOCK)
    scale = mean * cov * math.sqrt(6) / math.pi
    return mean + scale * (rng.gumbel(size=BLOCK) - np.euler_gamma)


def _characteristic(
    request: Reliability, site: Site, width: float, progress: Callable[[], None]
) -> Iterator[Combination]:
    """The wall with every factor 1, under all of its variable loads and under each subset of them."""
    with_all_loads = request.sizing.design._replace(site=site)
    for design in (with_all_loads, *load_cases.load_subsets(with_all_loads).values()):
        progress()
        working = unrecorded(B=width)
        given.state_design(design, working)
        yield Combination("characteristic", Wall(design, working))


def _failures(combination: Combination, count: int) -> Flags:
    failed = dict.fromkeys(("sliding", "bearing"), combination.out_of_scope)
    for solved in combination.cases:
        for name, (demand, capacity, _) in solved.checks.items():
            if (mode := name.removesuffix("_undrained")) in failed:
                failed[mode] = failed[mode] | np.logical_not((demand <= capacity * (1 + SLACK)) & (capacity > 0))
    return np.array([np.broadcast_to(row, count) for row in (*failed.values(), combination.is_pushed_into_fill)])


def _is_close(combination: Combination) -> Condition:
    """Whether a check is near its limit, or an undrained resistance is near the point where it drops to nothing."""
    wall = combination.wall
    is_close: Condition = False
    for solved in combination.cases:
        pairs = [(sides.demand, sides.capacity) for name, sides in solved.checks.items() if name != "eccentricity"]
        if wall.site.c_u is not None:
            load = solved.design.resultant
            pairs += [(magnitude(load.H), load.B_eff * wall.site.c_u), (magnitude(load.e), wall.outline.B / 2)]
        for demand, capacity in pairs:
            is_close = is_close | (magnitude(demand - capacity) < _CLOSE * magnitude(demand))
    return is_close
