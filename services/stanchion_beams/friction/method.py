"""Weighted least squares for y = ln(P_active/P_passive) = μθ + βL, where β = μk.

The fit of both unknowns works on u = θ − rL, the part of the angle that does not go with the length. That is the same
fit, but it stays accurate where θ and L are nearly in proportion, and shows that only u tells μ from k.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion.working import TABULATED, UNRECORDED, Working

METHOD = "Least squares"

_SINGULAR = 1e6
_NOTHING = 1e-60
"""A column whose squares add up to less is zero."""


@dataclass(frozen=True)
class Rows:
    """θ, L and y of each reading, times its weight."""

    theta: Array
    L: Array
    y: Array

    def __len__(self) -> int:
        return len(self.y)

    def turn(self, k: float) -> Array:
        """The intended and the unintentional angle together."""
        return self.theta + k * self.L

    def picked(self, which: Any) -> "Rows":
        return Rows(self.theta[which], self.L[which], self.y[which])


@dataclass(frozen=True)
class Fit:
    """`variance` is that of a weighted reading, and None for two of them. `is_bounded` if μ or β is held at 0."""

    condition: float
    mu: float
    beta: float
    mu_unbounded: float
    is_bounded: bool
    variance: float | None
    r: float
    S_uu: float
    S_LL: float


class Interval(NamedTuple):
    value: float
    low: float
    high: float


def total(working: Working, symbol: str, terms: str, first: Array, second: Array, unit: str = "") -> float:
    """A sum of products over the readings."""
    return working.step(symbol, f"Σ w² {terms}", TABULATED, float(first @ second), unit, "Sum over the readings")


def both_unknowns(rows: Rows, working: Working) -> Fit | None:
    """With μ ≥ 0 and β ≥ 0. None if every tendon has the same θ/L, or none has an angle."""
    theta, L, y, step = rows.theta, rows.L, rows.y, working.step
    S_tt, S_LL = total(working, "S_tt", "θ²", theta, theta), total(working, "S_LL", "L²", L, L, "m²")
    S_tL = total(working, "S_tL", "θ L", theta, L, "m")
    r = step("r", "Mean angle per metre", "S_tL/S_LL", S_tL / S_LL, "rad/m", METHOD)
    u = theta - r * L
    S_uu = total(working, "S_uu", "u², where u = θ − r L", u, u)
    if S_tt < _NOTHING or not S_uu:
        return None
    condition = (1 + S_tL / math.sqrt(S_tt * S_LL)) * math.sqrt(S_tt / S_uu)
    step("kappa", "Condition number", "(1 + S_tL/sqrt(S_tt*S_LL))*sqrt(S_tt/S_uu)", condition, "", METHOD)
    if condition >= _SINGULAR:
        return None
    S_Ly = total(working, "S_Ly", "L y", L, y, "m")
    S_uy = total(working, "S_uy", "u y", u, y - S_Ly / S_LL * L)  # u is at right angles to L, so this is Σ w² u y
    mu_0 = step("mu_0", "μ with no bounds", "S_uy/S_uu", S_uy / S_uu, "", METHOD)
    beta_0 = step("beta_0", "β with no bounds", "S_Ly/S_LL - r*mu_0", S_Ly / S_LL - r * mu_0, "1/m", METHOD)
    # No column or loss is negative, so at most one unknown is, and the best fit then has that one at its bound.
    if mu_0 < 0:
        mu = step("mu_fit", "μ is held at its bound", "max(mu_0, 0)", 0.0, "", METHOD)
        beta = step("beta", "β, fitted again alone", "S_Ly/S_LL", S_Ly / S_LL, "1/m", METHOD)
    elif beta_0 < 0:
        beta = step("beta", "β is held at its bound", "max(beta_0, 0)", 0.0, "1/m", METHOD)
        S_ty = total(working, "S_ty", "θ y", theta, y)
        mu = step("mu_fit", "μ, fitted again alone", "S_ty/S_tt", S_ty / S_tt, "", METHOD)
    else:
        mu = step("mu_fit", "μ of the fit", "mu_0", mu_0, "", METHOD)
        beta = step("beta", "β of the fit", "beta_0", beta_0, "1/m", METHOD)
    variance = None
    if len(rows) > 2:
        residuals = y - mu * theta - beta * L
        RSS = total(working, "RSS", "(y − μ_fit θ − β L)²", residuals, residuals)
        variance = step("v", "Variance of a reading", "RSS/(N - 2)", RSS / (len(rows) - 2), "", METHOD)
    return Fit(condition, mu, beta, mu_0, min(mu_0, beta_0) < 0, variance, r, S_uu, S_LL)


def best_mu(rows: Rows, k: float, working: Working = UNRECORDED) -> float | None:
    """For a known k. None if no tendon turns at all."""
    z = rows.turn(k)
    if (S_zz := total(working, "S_zz", "z², where z = θ + k L", z, z)) < _NOTHING:
        return None
    S_zy = total(working, "S_zy", "z y", z, rows.y)
    return working.step("mu", "Coefficient of friction", "S_zy/S_zz", S_zy / S_zz, "", METHOD)


def mu_alone(rows: Rows, k: float, t: float, working: Working = UNRECORDED) -> Interval | None:
    """The same with its interval. `t` is Student's for one unknown."""
    if (mu := best_mu(rows, k, working)) is None:
        return None
    z = rows.turn(k)
    residuals = rows.y - mu * z
    half = t * math.sqrt(total(working, "RSS", "(y − μ z)²", residuals, residuals) / ((len(rows) - 1) * (z @ z)))
    working.step("mu_half", "Half the width of its interval", "t*sqrt(RSS/((N - 1)*S_zz))", half, "", METHOD)
    return interval(mu, half, "mu", "", working)


def tendons_differ(rows: Rows, tendon_of: Any, mu: float, k: float, unknowns: int) -> bool:
    """The F test for lack of fit, at 5 %: whether tendons stray further from the fit than their own readings scatter.

    `tendon_of` numbers each reading's tendon from 0. The test needs repeated readings, and a tendon to spare.
    """
    from scipy.special import fdtri

    count = int(tendon_of.max()) + 1
    between, within = count - unknowns, len(rows) - count
    if min(between, within) < 1:
        return False
    own = _tendon_means(rows, tendon_of)
    strays, scatter = np.sum((own - mu * rows.turn(k)) ** 2), np.sum((rows.y - own) ** 2)
    is_more_than_rounding = strays > 1e-18 * (rows.y @ rows.y)
    return bool(is_more_than_rounding and strays / between > fdtri(between, within, 0.95) * scatter / within)


def half_by_tendons(rows: Rows, tendon_of: Any, fit: Fit, t: float, working: Working) -> float:
    """Half the width of the interval of μ, if all readings of a tendon count as one.

    `tendon_of` numbers each reading's tendon from 0, and `t` is Student's for two fewer than the tendons.
    """
    count = int(tendon_of.max()) + 1
    strays = _tendon_means(rows, tendon_of) - fit.mu * rows.theta - fit.beta * rows.L
    RSS = total(working, "RSS_T", "(ȳ − μ_fit θ − β L)², where ȳ is the mean y of the tendon", strays, strays)
    half = t * math.sqrt(RSS / ((count - 2) * fit.S_uu))
    formula = "t_T*sqrt(RSS_T/((N_T - 2)*S_uu))"
    return working.step("mu_half_T", "Half the width of the interval of μ, by tendons", formula, half, "", METHOD)


def _tendon_means(rows: Rows, tendon_of: Any) -> Array:
    """For each reading, its weight times the weighted mean y of its tendon."""
    # Within a tendon, the weighted L is in proportion to the weight.
    means: Array = rows.L * (np.bincount(tendon_of, rows.L * rows.y) / np.bincount(tendon_of, rows.L**2))[tendon_of]
    return means


def interval(value: float, half: float, symbol: str, unit: str, working: Working) -> Interval:
    """The working has the value as `symbol`, and the half-width as `symbol`_half."""
    width = f"{symbol}_half"
    low = working.step(
        f"{symbol}_low", "Lower end", f"max({symbol} - {width}, 0)", max(value - half, 0.0), unit, METHOD
    )
    high = working.step(f"{symbol}_high", "Upper end", f"{symbol} + {width}", value + half, unit, METHOD)
    return Interval(value, low, high)
