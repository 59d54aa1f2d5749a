"""μ and k with their intervals, where the readings can give them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from stanchion.calculation import Context
from stanchion.engineering.standards import EC2
from stanchion.results import Array, Check, Result, is_within
from stanchion.working import TABULATED, UNRECORDED, Working
from stanchion_beams import student
from stanchion_beams.friction import method as fitting
from stanchion_beams.friction import report as notes
from stanchion_beams.friction.method import METHOD, Fit, Interval, Rows
from stanchion_beams.friction.request import Survey

_USUAL_K = [step / 1000 for step in range(1, 11)]
_MOST_TENDONS_DRAWN = 6
_SAME_SHAPE = 0.01
"""Rows whose θ and L agree within this share may be readings of one tendon (our own rule)."""


def solve(survey: Survey, context: Context) -> Result:
    working = context.working
    w, y = survey.active / survey.active.max(), np.log(survey.active / survey.passive)
    rows = Rows(w * survey.theta, w * survey.L, w * y)
    working.section("Fit of y = μθ + βL, with θ, L, w and y from the table of readings")
    working.given("N", "Readings", len(rows))
    fit = fitting.both_unknowns(rows, working)
    half = t = None
    if fit and fit.variance is not None:
        t = _student(survey, 2, working)
        half = t * math.sqrt(fit.variance / fit.S_uu)
        working.step("mu_half", "Half the width of the interval of μ", "t*sqrt(v/S_uu)", half, "", METHOD)
    is_separable = bool(fit and half is not None and _is_precise(fit.mu, half, survey))

    mu, k, checks = None, None, []
    if survey.k is not None:
        working.section("μ for the given k")
        working.given("k", "Unintentional angle", survey.k, "rad/m")
        mu = fitting.mu_alone(rows, survey.k, _student(survey, 1, working), working)
    else:
        unmet = None if is_separable else notes.why_not_separable(fit, half, survey.mu_precision)
        checks.append(Check.condition("separation", "The readings tell μ from k", f"{EC2} (5.45)", unmet))
        if is_separable and fit and t and half is not None:
            mu, k = _separated(fit, t, half, working)

    values = dict(zip(("mu", "mu_low", "mu_high"), mu or (None,) * 3, strict=True))
    values |= dict(zip(("k_rad_m", "k_low_rad_m", "k_high_rad_m"), k or (survey.k, None, None), strict=True))
    found = fit and {"mu": fit.mu, "beta_per_m": fit.beta, "mu_unbounded": fit.mu_unbounded, "mu_half": half}
    readings = {
        "theta_rad": survey.theta,
        "L_m": survey.L,
        "P_active_kN": survey.active,
        "P_passive_kN": survey.passive,
    }
    tendons, tendon_of = np.unique(np.column_stack([survey.theta, survey.L]), axis=0, return_inverse=True)
    differ = bool(
        mu and fitting.tendons_differ(rows, tendon_of.ravel(), mu.value, values["k_rad_m"] or 0, 2 if k else 1)
    )
    if fit and k and (doubt := _doubt_of_scatter(survey, rows, tendon_of.ravel(), fit, differ, working)):
        checks.append(Check.condition("tendon_scatter", "The scatter between tendons is known", METHOD, doubt))
    return Result(
        checks,
        values | {"separable": is_separable, "condition": fit and fit.condition, "fit": found},
        {"mu_for_k": _mu_for(_USUAL_K, rows, survey), "readings": readings | {"w": w, "y": y}},
        notes.warnings(survey, len(tendons), mu, is_at_bound=bool(k and fit and fit.is_bounded), differ=differ),
        notes.assumptions(survey),
        notes.NOT_CHECKED,
        extra={"curves": _curves(survey, rows, tendons, values["k_rad_m"])},
    )


def _is_precise(mu: float, half: float, survey: Survey) -> bool:
    """Whether the interval μ ± `half` stays above 0 and is as narrow as the request wants."""
    return half < mu and bool(is_within(half, 0, survey.mu_precision))


def _doubt_of_scatter(
    survey: Survey, rows: Rows, tendon_of: Any, fit: Fit, differ: bool, working: Working
) -> str | None:
    """Why readings that seem to tell μ from k may not do so. `differ` is the outcome of the F test."""
    count = int(tendon_of.max()) + 1
    if not _has_enough_shapes(survey):
        return (
            "Two tendons always fit two unknowns, so a difference in their friction shows as a wrong μ and k. Add a "
            "third tendon, or fix k. Rows whose angles and lengths agree within 1 % count as one tendon, so the "
            "third must have another angle or length."
        )
    if survey.may_have_summary:
        return "A row resembles a total or a mean, which would narrow the intervals. Remove it, or rename or move it."
    if not differ:
        return None
    working.section("Scatter between the tendons")
    working.given("N_T", "Tendons", count)
    t = student.quantile((1 + survey.confidence) / 2, count - 2)
    working.step("t_T", "Student's t with N_T − 2 degrees of freedom", TABULATED, t, "", METHOD)
    half = fitting.half_by_tendons(rows, tendon_of, fit, t, working)
    if _is_precise(fit.mu, half, survey):
        return None
    why = notes.why_not_separable(fit, half, survey.mu_precision)
    return f"The tendons differ from each other, so all readings of a tendon count as one. {why}"


def _has_enough_shapes(survey: Survey) -> bool:
    """Whether the rows are of at least three tendons that clearly differ in angle or length."""
    shapes = np.column_stack([survey.theta, survey.L])
    for _ in range(notes.LEAST_TENDONS - 1):
        is_other = (abs(shapes - shapes[:1]) > _SAME_SHAPE * shapes[:1]).any(axis=1)
        shapes = shapes[is_other]
    return len(shapes) > 0


def _student(survey: Survey, unknowns: int, working: Working = UNRECORDED) -> float:
    freedom = len(survey.L) - unknowns
    title = f"Student's t for {100 * survey.confidence:g} %, two-sided, with N − {unknowns} degrees of freedom"
    return working.step("t", title, TABULATED, student.quantile((1 + survey.confidence) / 2, freedom), "", METHOD)


def _separated(fit: Fit, t: float, half: float, working: Working) -> tuple[Interval, Interval]:
    """C_ββ − 2k C_μβ + k² C_μμ is v (1/S_LL + (r + k)²/S_uu), in which nothing cancels."""
    assert fit.variance is not None
    working.section("μ and k")
    working.step("mu", "Coefficient of friction", "mu_fit", fit.mu, "", METHOD)
    mu = fitting.interval(fit.mu, half, "mu", "", working)
    k = working.step("k", "Unintentional angle", "beta/mu", fit.beta / fit.mu, "rad/m", METHOD)
    k_half = t * math.sqrt(fit.variance * (1 / fit.S_LL + (fit.r + k) ** 2 / fit.S_uu)) / fit.mu
    formula = "t*sqrt(v*(1/S_LL + (r + k)^2/S_uu))/mu"
    working.step("k_half", "Half the width of its interval, to first order", formula, k_half, "rad/m", METHOD)
    return mu, fitting.interval(k, k_half, "k", "rad/m", working)


def _mu_for(ks: Sequence[float], rows: Rows, survey: Survey) -> dict[str, Any]:
    t = _student(survey, 1)
    found = [fitting.mu_alone(rows, k, t) or (None,) * 3 for k in ks]
    return {"k_rad_m": ks} | dict(zip(("mu", "mu_low", "mu_high"), zip(*found, strict=True), strict=True))


def _curves(survey: Survey, rows: Rows, tendons: Array, k: float | None) -> dict[str, Any]:
    """Over the usual range of k, and as far beyond it as the result lies."""
    low, high = _USUAL_K[0], _USUAL_K[-1]
    ks = np.linspace(low if k is None else min(low, k), max(high, 1.1 * (k or 0)), 28).tolist()
    own = []
    for theta, L in tendons if 1 < len(tendons) <= _MOST_TENDONS_DRAWN else ():
        alone = rows.picked((survey.theta == theta) & (survey.L == L))
        mu = [fitting.best_mu(alone, k) for k in ks]
        own.append({"theta_deg": math.degrees(theta), "length_m": L, "mu": mu})
    return _mu_for(ks, rows, survey) | {"tendons": own}
