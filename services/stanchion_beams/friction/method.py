"""Weighted least squares for y = ln(P_active/P_passive) = μθ + βL, with β = μk. This is EN 1992-1-1:2004 (5.45).

The fit of both unknowns uses u = θ − rL, the part of the angle that is not in proportion to the length. The fit is the
same, but it stays accurate where θ and L are nearly in proportion. It also shows that only u separates μ from k.
Angles are in rad and lengths in m.
"""

from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import Value
from stanchion.engineering.standards import EC2
from stanchion.results import Array, Check, is_within
from stanchion.working import TABULATED, Working
from stanchion_beams import student
from stanchion_beams.friction.request import Survey

LEAST_TENDONS = 3

_METHOD = "Least squares"
_ADVICE = "Give k, or add a tendon with a very different θ/L."
_SINGULAR = 1e6
_ZERO = 1e-60
"""A column whose squares add up to less is zero."""

_SAME_SHAPE = 0.01
"""Rows whose θ and L agree within this share may be readings of one tendon. This is Stanchion's own rule."""


class Rows(NamedTuple):
    """θ, L and y of each reading, times the reading's weight."""

    theta: Array
    L: Array
    y: Array


class Fit(NamedTuple):
    """The fit of both unknowns. `mu_half` is None for two readings. `is_bounded` is true if μ or β is set to 0."""

    condition: float
    mu: float
    beta: float
    mu_unbounded: float
    mu_half: float | None
    is_bounded: bool


class Interval(NamedTuple):
    """An estimate and the ends of its confidence interval. An unknown part is None."""

    value: float | None = None
    low: float | None = None
    high: float | None = None


def weighted_rows(survey: Survey) -> Rows:
    """The readings, weighted by their active forces."""
    weights = survey.weights
    return Rows(weights * survey.theta, weights * survey.L, weights * survey.y)


def _sum(symbol: str, terms: str, first: Array, second: Array, unit: str, working: Working[Value]) -> float:
    return working.step(symbol, f"Σ w² {terms}", TABULATED, float(first @ second), unit, "Sum over the readings")


def students_t(symbol: str, count: str, unknowns: int, survey: Survey, working: Working[Value]) -> float:
    """Student's t for a two-sided interval. `count` is the symbol of the number of independent readings."""
    title = f"Student's t for {100 * survey.confidence:g} %, two-sided, with {count} − {unknowns} degrees of freedom"
    t = student.quantile((1 + survey.confidence) / 2, int(working[count]) - unknowns)
    return working.step(symbol, title, TABULATED, t, "", _METHOD)


def fit_both(survey: Survey, rows: Rows, working: Working) -> Fit | None:
    """The fit with μ ≥ 0 and β ≥ 0 in 1/m. It is None if all tendons have the same θ/L, or no angle."""
    theta, L, y = rows
    working.section("Fit of y = μθ + βL, with θ, L, w and y from the table of readings")
    working.given("N", "Readings", len(y))
    S_tt = _sum("S_tt", "θ²", theta, theta, "", working)
    S_LL = _sum("S_LL", "L²", L, L, "m²", working)
    _sum("S_tL", "θ L", theta, L, "m", working)
    r = working.compute("r", "Mean angle per metre", "S_tL/S_LL", "rad/m", _METHOD)
    u = theta - r * L
    S_uu = _sum("S_uu", "u², where u = θ − r L", u, u, "", working)
    if S_tt < _ZERO or not S_uu:
        return None
    condition = working.compute("kappa", "Condition number", "(1 + S_tL/sqrt(S_tt*S_LL))*sqrt(S_tt/S_uu)", "", _METHOD)
    if condition >= _SINGULAR:
        return None
    S_Ly = _sum("S_Ly", "L y", L, y, "m", working)
    _sum("S_uy", "u y", u, y - S_Ly / S_LL * L, "", working)  # u is at right angles to L, so this is Σ w² u y
    mu_0 = working.compute("mu_0", "μ with no bounds", "S_uy/S_uu", "", _METHOD)
    beta_0 = working.compute("beta_0", "β with no bounds", "S_Ly/S_LL - r*mu_0", "1/m", _METHOD)
    # No column or loss is negative, so at most one unknown is. The best fit then has that unknown at its bound.
    if mu_0 < 0:
        mu = working.compute("mu_fit", "μ at its bound", "max(mu_0, 0)", "", _METHOD)
        beta = working.compute("beta", "β, fitted again alone", "S_Ly/S_LL", "1/m", _METHOD)
    elif beta_0 < 0:
        beta = working.compute("beta", "β at its bound", "max(beta_0, 0)", "1/m", _METHOD)
        _sum("S_ty", "θ y", theta, y, "", working)
        mu = working.compute("mu_fit", "μ, fitted again alone", "S_ty/S_tt", "", _METHOD)
    else:
        mu = working.compute("mu_fit", "μ of the fit", "mu_0", "", _METHOD)
        beta = working.compute("beta", "β of the fit", "beta_0", "1/m", _METHOD)
    mu_half = None
    if len(y) > 2:
        residuals = y - mu * theta - beta * L
        _sum("RSS", "(y − μ_fit θ − β L)²", residuals, residuals, "", working)
        working.compute("v", "Variance of a reading", "RSS/(N - 2)", "", _METHOD)
        students_t("t", "N", 2, survey, working)
        mu_half = working.compute("mu_half", "Half the width of the interval of μ", "t*sqrt(v/S_uu)", "", _METHOD)
    return Fit(condition, mu, beta, mu_0, mu_half, min(mu_0, beta_0) < 0)


def is_precise(mu: float, half: float | None, survey: Survey) -> bool:
    """Whether the interval μ ± `half` stays above 0 and is as narrow as the request wants."""
    return half is not None and half < mu and bool(is_within(half, 0, survey.mu_precision))


def separation_check(survey: Survey, fit: Fit | None) -> Check:
    """The check that the readings give μ and k separately."""
    if fit is None:
        reason: str | None = f"Every tendon has the same angle per metre. {_ADVICE}"
    elif fit.mu_half is None:
        reason = f"Two readings always fit two unknowns, so the precision of the fit is not known. {_ADVICE}"
    else:
        reason = _imprecision(fit.mu, fit.mu_half, survey)
    return Check.condition("separation", "The readings separate μ from k", f"{EC2} (5.45)", reason)


def _imprecision(mu: float, half: float, survey: Survey) -> str | None:
    if is_precise(mu, half, survey):
        return None
    fault = "reaches 0" if half >= mu else f"is wider than the required ± {survey.mu_precision:g}"
    return f"The fit gives μ = {mu:.3g} ± {half:.3g}. This interval {fault}. {_ADVICE}"


def mu_and_k(working: Working) -> tuple[Interval, Interval]:
    """μ, and k in rad/m, from the fit of both. The formula for k's interval is arranged so that no terms cancel."""
    working.section("μ and k")
    working.compute("mu", "Coefficient of friction", "mu_fit", "", _METHOD)
    mu = _interval("mu", "", working)
    working.compute("k", "Unintentional angle", "beta/mu", "rad/m", _METHOD)
    formula = "t*sqrt(v*(1/S_LL + (r + k)^2/S_uu))/mu"
    working.compute("k_half", "Half the width of the interval of k, to first order", formula, "rad/m", _METHOD)
    return mu, _interval("k", "rad/m", working)


def best_mu(rows: Rows, k: float, working: Working[Value]) -> float | None:
    """The best μ for a known k in rad/m. It is None if every tendon is straight and k is 0."""
    z = rows.theta + k * rows.L
    if _sum("S_zz", "z², where z = θ + k L", z, z, "", working) < _ZERO:
        return None
    _sum("S_zy", "z y", z, rows.y, "", working)
    return float(working.compute("mu", "Coefficient of friction", "S_zy/S_zz", "", _METHOD))


def mu_for_known_k(rows: Rows, k: float, working: Working[Value]) -> Interval:
    """The best μ with its interval. The working must have Student's t for one unknown."""
    if (mu := best_mu(rows, k, working)) is None:
        return Interval()
    residuals = rows.y - mu * (rows.theta + k * rows.L)
    _sum("RSS", "(y − μ z)²", residuals, residuals, "", working)
    working.compute("mu_half", "Half the width of the interval of μ", "t*sqrt(RSS/((N - 1)*S_zz))", "", _METHOD)
    return _interval("mu", "", working)


def _interval(symbol: str, unit: str, working: Working[Value]) -> Interval:
    low = working.compute(f"{symbol}_low", "Lower end", f"max({symbol} - {symbol}_half, 0)", unit, _METHOD)
    high = working.compute(f"{symbol}_high", "Upper end", f"{symbol} + {symbol}_half", unit, _METHOD)
    return Interval(float(working[symbol]), float(low), float(high))


def tendons_differ(survey: Survey, rows: Rows, unknowns: int, working: Working) -> bool:
    """The F test for lack of fit, at 5 %: whether the tendons differ by more than their own readings scatter."""
    from scipy.special import fdtri

    freedom_between = len(survey.tendons) - unknowns
    freedom_within = len(rows.y) - len(survey.tendons)
    if min(freedom_between, freedom_within) < 1:
        return False
    means = _tendon_means(survey, rows)
    between = np.sum((means - working["mu"] * (rows.theta + working["k"] * rows.L)) ** 2)
    within = np.sum((rows.y - means) ** 2)
    is_more_than_rounding = between > 1e-18 * (rows.y @ rows.y)
    F_limit = fdtri(freedom_between, freedom_within, 0.95)
    return bool(is_more_than_rounding and between / freedom_between > F_limit * within / freedom_within)


def scatter_checks(survey: Survey, rows: Rows, differ: bool, working: Working) -> list[Check]:
    """An `incomplete` check if the scatter between tendons is not known. These rules are Stanchion's own."""
    reason = None
    if not _has_enough_shapes(survey):
        reason = (
            "Two tendons always fit two unknowns, so a difference in their friction shows as a wrong μ and k. Add a "
            "third tendon, or give k. Rows whose angles and lengths agree within 1 % count as one tendon, so the "
            "third must have another angle or length."
        )
    elif survey.may_have_summary:
        reason = "A row resembles a total or a mean, which would narrow the intervals. Remove, rename or move that row."
    elif differ and (fault := _imprecision(working["mu"], _half_by_tendons(survey, rows, working), survey)):
        reason = f"The tendons differ from each other, so all readings of a tendon count as one. {fault}"
    title = "The scatter between tendons is known"
    return [Check.condition("tendon_scatter", title, _METHOD, reason)] if reason else []


def _has_enough_shapes(survey: Survey) -> bool:
    """Whether the rows are of at least three tendons that clearly differ in angle or length."""
    shapes = np.column_stack([survey.theta, survey.L])
    for _ in range(LEAST_TENDONS - 1):
        is_other = (abs(shapes - shapes[:1]) > _SAME_SHAPE * shapes[:1]).any(axis=1)
        shapes = shapes[is_other]
    return len(shapes) > 0


def _half_by_tendons(survey: Survey, rows: Rows, working: Working) -> float:
    working.section("Scatter between the tendons")
    working.given("N_T", "Tendons", len(survey.tendons))
    students_t("t_T", "N_T", 2, survey, working)
    residuals = _tendon_means(survey, rows) - working["mu_fit"] * rows.theta - working["beta"] * rows.L
    _sum("RSS_T", "(ȳ − μ_fit θ − β L)², where ȳ is the mean y of the tendon", residuals, residuals, "", working)
    formula = "t_T*sqrt(RSS_T/((N_T - 2)*S_uu))"
    return working.compute("mu_half_T", "Half the width of the interval of μ, by tendons", formula, "", _METHOD)


def _tendon_means(survey: Survey, rows: Rows) -> Array:
    """For each reading, its weight times the weighted mean y of its tendon."""
    # Within a tendon, the weighted L is in proportion to the weight.
    y_per_L = np.bincount(survey.tendon_of, rows.L * rows.y) / np.bincount(survey.tendon_of, rows.L**2)
    return np.asarray(rows.L * y_per_L[survey.tendon_of])
