"""`walls/reliability`: the probability of sliding or bearing failure, by Monte Carlo with every factor 1."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.calculation import Context
from stanchion.results import SLACK, Array, Result
from stanchion.working import SOLVED, TABULATED, UNRECORDED, Working
from stanchion_walls import check, size
from stanchion_walls.method import factors, geometry, load_subsets
from stanchion_walls.method.combination import Combination
from stanchion_walls.method.wall import Wall
from stanchion_walls.report import cautions, notes, unused
from stanchion_walls.report import checks as scope
from stanchion_walls.request import sampling
from stanchion_walls.request.inputs import Site, Sizing
from stanchion_walls.request.part_schemas import JOINT_FRICTION, STEP, joint_levels
from stanchion_walls.request.sampling import BLOCK, Variable

Flags = NDArray[np.bool_]

MODES = ("sliding", "bearing", "system")
MAX_SECONDS = 3600
"""Of the samples' estimate without trial wedges. Only many curved layers with millions of samples come near it."""

_ROUGH_CELLS = 20
_CLOSE = 0.1
"""A sample within this share of a limit on the rough cells is judged again."""

_CLOSE_AT_ONCE = 128
_FEW = 100
_Z = 1.645
_METHOD = "Monte Carlo"


class Reliability(NamedTuple):
    """`B` is None if each approach is to be sized. `site_of` makes the site from an array for each variable."""

    sizing: Sizing
    B: float | None
    variables: tuple[Variable, ...]
    site_of: Callable[[list[Array]], Site]
    samples: int
    seed: int


def solve(request: Reliability, context: Context) -> Result:
    design, n = request.sizing.design, request.samples
    widths: dict[str, float | None] = {"given": request.B}
    if request.B is None:
        found = size.narrowest(request.sizing, lambda _: context.progress(0))
        widths = {approach: width for approach, (width, _) in found.items()}
    counts = {width: np.zeros(len(MODES), dtype=int) for width in widths.values() if width is not None}
    is_slow = geometry.has_wedges(design.site) or any(layer.envelope for layer in design.site.layers)
    at_once = BLOCK // (8 if is_slow else 1)
    is_pushed = False
    for start in range(0, n, at_once):
        if start % BLOCK == 0:
            drawn = sampling.block(request.variables, request.seed, start // BLOCK)
        count = min(at_once, n - start)
        samples = [values[start % BLOCK :][:count] for values in drawn]
        for width, failures in counts.items():
            sliding, bearing, pushed = outcomes(request, samples, width, partial(context.progress, start / n))
            failures += np.count_nonzero([sliding, bearing, sliding | bearing], axis=1)
            is_pushed = is_pushed or bool(pushed.any())

    values: dict[str, dict[str, Any]] = {name: {"base_width_m": width} for name, width in widths.items()}
    few = []
    context.working.section("Sampling")
    context.working.given("n", "Samples", n)
    context.working.step("z", "Normal quantile for 95 %", TABULATED, _Z, "", "Wilson")
    for name, B in widths.items():
        for mode, failed in zip(MODES, counts[B].tolist(), strict=True) if B is not None else ():
            context.working.section(f"{factors.NAMES[name]} at {B:g} m: {mode}")
            values[name][mode] = _estimate(failed, n, context.working)
            few += [f"{name} {mode} ({failed})"] if failed < _FEW else []
    warnings = _warnings(request, widths, few) | (cautions.PUSHED if is_pushed else {})
    return Result(
        checks=scope.of_wall(design.site, warnings),
        analysis=True,
        values=values,
        warnings=warnings,
        assumptions=_assumptions(request),
        not_checked=_NOT_CHECKED,
    )


def cost(request: Reliability) -> float:
    """The estimate in seconds, with the trial wedges."""
    design = request.sizing.design
    site = design.site
    walls = 1 if request.B is not None else len(design.approaches)
    seconds = cost_of_samples(request) + (size.cost(request.sizing) if request.B is None else 0.0)
    if geometry.has_wedges(site):
        curved = any(layer.envelope for layer in site.layers)
        walls *= 1 + len(load_subsets.designs(design))
        seconds += walls * request.samples * (8e-6 * (len(site.fill_loads) + len(site.layers)) + 6e-5 * curved)
    return seconds


def cost_of_samples(request: Reliability) -> float:
    """The part of the estimate that `MAX_SECONDS` limits."""
    design = request.sizing.design
    curved = sum(bool(layer.envelope) for layer in design.site.layers)
    parts = len(design.site.layers) + len(design.site.fill_loads) + len(request.variables) / 4
    for_each = 2e-7 * (1 + 3 * bool(design.site.crest)) + 1e-7 * parts + 8e-6 * curved
    return (1 if request.B is not None else len(design.approaches)) * request.samples * for_each


def outcomes(request: Reliability, samples: list[Array], width: float, progress: Callable[[], None]) -> Flags:
    """Three rows with a column for each sample: it slides, it fails in bearing, it is pushed into the fill.

    Trial wedges are slow. So every sample is judged on few cells first, and those near a limit again on all of them.
    """
    count = len(samples[0])
    site = request.site_of(samples)
    found = np.zeros((3, count), dtype=bool)
    close = np.zeros(count, dtype=bool)
    for rough in _characteristic(request, site._replace(cells=_ROUGH_CELLS), width, progress):
        found |= _judged(rough, count)
        if geometry.has_wedges(site):
            close |= _is_close(rough)
    again = np.flatnonzero(close)
    for start in range(0, len(again), _CLOSE_AT_ONCE):
        some = again[start : start + _CLOSE_AT_ONCE]
        site = request.site_of([values[some] for values in samples])
        judged = [_judged(fine, len(some)) for fine in _characteristic(request, site, width, progress)]
        found[:, some] = np.any(judged, axis=0)
    return found


def _characteristic(
    request: Reliability, site: Site, width: float, progress: Callable[[], None]
) -> Iterator[Combination]:
    """The wall with every factor 1, under all of its variable loads and under each subset of them."""
    whole = request.sizing.design._replace(site=site)
    for design in (whole, *load_subsets.designs(whole).values()):
        progress()
        wall = Wall(design, width, UNRECORDED)
        yield Combination("characteristic", wall, design.shape.key, factors.UNITY, None, recording=False)


def _judged(combination: Combination, count: int) -> Flags:
    failed: dict[str, Any] = dict.fromkeys(("sliding", "bearing"), combination.out_of_scope)
    for loaded in combination.cases:
        for name, (demand, capacity, _) in loaded.checks.items():
            if (mode := name.removesuffix("_undrained")) in failed:
                failed[mode] = failed[mode] | np.logical_not((demand <= capacity * (1 + SLACK)) & (capacity > 0))
    return np.array([np.broadcast_to(row, count) for row in (*failed.values(), combination.is_pushed_into_fill)])


def _is_close(combination: Combination) -> Any:
    """Where a check is near its limit, or an undrained resistance is near the point where it drops to nothing."""
    wall = combination.wall
    close: Any = False
    for loaded in combination.cases:
        pairs = [sides[:2] for name, sides in loaded.checks.items() if name != "eccentricity"]
        if wall.site.c_u is not None:
            load = loaded.design
            pairs += [(abs(load.H), load.B_eff * wall.site.c_u), (abs(load.e), wall.outline.B / 2)]
        for demand, capacity in pairs:
            close = close | (abs(demand - capacity) < _CLOSE * abs(demand))
    return close


def _estimate(failed: int, n: int, working: Working) -> dict[str, float | None]:
    working.step("n_f", "Those that fail", SOLVED, failed, "", _METHOD)
    p = working.step("p_f", "Probability of failure", "n_f/n", failed / n, "", _METHOD)
    beta = -NormalDist().inv_cdf(p) if 0 < p < 1 else None
    working.step("beta", "Reliability index, −Φ⁻¹(p_f)", SOLVED, beta, "", "EN 1990 C5", beta is not None)
    spread = math.sqrt(failed * (1 - p) + _Z**2 / 4)
    working.step("s", "Spread of the count", "sqrt(n_f*(1 - p_f) + z^2/4)", spread, "", "Wilson")
    upper = min((failed + _Z**2 / 2 + _Z * spread) / (n + _Z**2), 1.0)
    formula = "(n_f + z^2/2 + z*s)/(n + z^2)"
    return {
        "p_f": p,
        "beta": beta,
        "p_f_upper": working.step("p_f_upper", "95 % upper bound on p_f", formula, upper, "", "Wilson"),
    }


_NOT_CHECKED = (
    "Slip circles, the joints of a gravity stem, and the uncertainty of the formulas themselves.",
    *notes.NOT_CHECKED,
)


def _assumptions(request: Reliability) -> list[str]:
    own = (
        "The variables are independent, uniform along the wall, and clipped to their fields' ranges. Every factor is 1."
    )
    return [*notes.assumptions(request.sizing.design), own]


def _unused_at_a_given_width(request: Reliability) -> list[str]:
    if request.B is None:
        return []
    sizing = request.sizing
    shape = sizing.design.shape
    is_given = {
        "approaches": sizing.design.approaches != ("da1",),
        "step_m": sizing.step != STEP,
        "max_width_m": sizing.max_width != 3 * shape.H,
        "wall.joint_levels_m": shape.is_gravity and list(shape.joint_levels or ()) != joint_levels(shape.H, shape.t),
        "wall.joint_friction": shape.is_gravity and shape.joint_friction != JOINT_FRICTION,
    }
    names = ", ".join(name for name in is_given if is_given[name])
    return [f"These fields are not used, because they only choose a width and the width is given: {names}."] * bool(
        names
    )


def _warnings(request: Reliability, widths: dict[str, float | None], few: list[str]) -> dict[str, str]:
    design = request.sizing.design
    combinations = factors.combinations(design) if request.B is None else []
    warnings = notes.warnings(design, combinations, 0.0, False, True)
    has_friction = any(width is None or check.has_friction(design, width) for width in widths.values())
    warnings |= unused.warnings(design, combinations, has_friction, _unused_at_a_given_width(request))
    if few:
        warnings["few_failures"] = (
            f"Fewer than {_FEW} samples fail in {', '.join(few)}: use p_f_upper, or more samples."
        )
    if unsized := [name for name, width in widths.items() if width is None]:
        warnings["no_width"] = f"No base up to {request.sizing.max_width:g} m passes {', '.join(unsized)}."
    return warnings
