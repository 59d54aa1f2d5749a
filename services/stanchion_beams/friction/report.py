"""The outputs, corrections, notes and figures of a result for friction readings."""

import math
from typing import Any

import numpy as np

from stanchion.calculation import Correction, Output, Outputs
from stanchion.figures import Axis, Band, Line, Listing, Mark, Plot, Points
from stanchion.results import is_within
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion.working import Working
from stanchion_beams.friction import method
from stanchion_beams.friction.method import Fit, Interval, Rows
from stanchion_beams.friction.request import Survey

_MU: Outputs = {
    "mu": "Coefficient of friction.",
    "mu_low": "Lower end of the interval of μ.",
    "mu_high": "Upper end of the interval of μ.",
}

VALUES: Outputs = {
    **_MU,
    "k_rad_m": Output("Unintentional angle: the fitted or the given value.", unit="rad/m"),
    "k_low_rad_m": Output("Lower end of the interval of k: it is null if k is given.", unit="rad/m"),
    "k_high_rad_m": Output("Upper end of the interval of k: it is null if k is given.", unit="rad/m"),
    "separable": Output("Whether the readings separate μ from k.", "boolean"),
    "condition": "Condition number: that of the weighted columns θ and L at unit length. It is null from a million on.",
    "fit": {
        "mu": "Coefficient of friction: from the fit of both unknowns. Use it only if they are separable.",
        "beta_per_m": "Wobble coefficient: μk.",
        "mu_unbounded": "The same fit's μ with no bounds: it may be negative.",
        "mu_half": "Half the width of the interval of μ: it is null for two readings.",
    },
}

TABLES: dict[str, Outputs] = {
    "mu_for_k": {"k_rad_m": Output("Unintentional angle: taken as known.", unit="rad/m"), **_MU},
    "readings": {
        "theta_rad": Output("Change of angle.", unit="rad"),
        "L_m": "Length.",
        "P_active_kN": "Force at the jack.",
        "P_passive_kN": "Force at the far end.",
        "w": "Weight: the active force over the largest.",
        "y": "Loss: ln(P_active/P_passive).",
    },
}

CURVES = Output(
    "The figure's curves of mu, mu_low and mu_high against k_rad_m. For up to six tendons, tendons has the mu of each.",
    "object",
)

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Readings without a fixed k that come from only two tendons, come from tendons that differ in their "
        "friction, or include a row that resembles a total or a mean.",
        fault="The separation of μ and k could pass on an interval that was too narrow.",
        direction="unsafe",
    ),
)

NOT_CHECKED = (
    "The load cells' calibration, and friction in the jack and anchors. Both would count as friction in the duct.",
    "Whether μ and k agree with the design or with the system's approval.",
)

_USUAL_K = [step / 1000 for step in range(1, 11)]
_MOST_TENDONS_DRAWN = 6


def values(mu: Interval, k: Interval, fit: Fit | None, is_separable: bool) -> dict[str, Any]:
    """The values of the result."""
    return {
        **dict(zip(_MU, mu, strict=True)),
        **dict(zip(("k_rad_m", "k_low_rad_m", "k_high_rad_m"), k, strict=True)),
        "separable": is_separable,
        "condition": fit and fit.condition,
        "fit": fit and {"mu": fit.mu, "beta_per_m": fit.beta, "mu_unbounded": fit.mu_unbounded, "mu_half": fit.mu_half},
    }


def tables(survey: Survey, rows: Rows, working: Working) -> dict[str, dict[str, Any]]:
    """μ for the usual values of k, and the readings."""
    columns = (survey.theta, survey.L, survey.active, survey.passive, survey.weights, survey.y)
    readings = dict(zip(TABLES["readings"], columns, strict=True))
    return {"mu_for_k": _mu_for(_USUAL_K, survey, rows, working), "readings": readings}


def curves(survey: Survey, rows: Rows, k: float | None, working: Working) -> dict[str, Any]:
    """μ over the usual range of k. The range is extended to include the result."""
    low = _USUAL_K[0] if k is None else min(_USUAL_K[0], k)
    ks = np.linspace(low, max(_USUAL_K[-1], 1.1 * (k or 0)), 28).tolist()
    trial = working.trial()
    tendons = []
    if 1 < len(survey.tendons) <= _MOST_TENDONS_DRAWN:
        for index, (theta, L) in enumerate(survey.tendons):
            own = Rows(*(column[survey.tendon_of == index] for column in rows))
            mu = [method.best_mu(own, k, trial) for k in ks]
            tendons.append({"theta_deg": math.degrees(theta), "length_m": L, "mu": mu})
    return _mu_for(ks, survey, rows, working) | {"tendons": tendons}


def _mu_for(ks: list[float], survey: Survey, rows: Rows, working: Working) -> dict[str, Any]:
    trial = working.trial()
    method.students_t("t", "N", 1, survey, trial)
    mu, low, high = zip(*(method.mu_for_known_k(rows, k, trial) for k in ks), strict=True)
    return {"k_rad_m": ks, "mu": mu, "mu_low": low, "mu_high": high}


def warnings(survey: Survey, mu: Interval, *, is_at_bound: bool, tendons_differ: bool) -> dict[str, str]:
    """The warnings by their ids."""
    found = {}
    if len(survey.tendons) < method.LEAST_TENDONS:
        count = "one tendon" if len(survey.tendons) == 1 else "two tendons"
        found["few_tendons"] = (
            f"The angles and lengths show only {count}. With fewer than three tendons, the intervals miss the scatter "
            "between tendons."
        )
    if tendons_differ:
        found["tendons_differ"] = (
            "The tendons differ by more than their own readings scatter, so the intervals are too narrow. Repeat the "
            "calculation with one row for each tendon, at its highest load."
        )
    if is_at_bound:
        found["k_at_bound"] = "The best fit has a negative k, so k is set to 0. The intervals are then approximate."
    if survey.k is not None:
        if mu.value is None or mu.high is None:
            found["no_angle"] = "The tendons are straight and k is 0, so their losses do not give μ."
        elif not is_within(mu.high - mu.value, 0, survey.mu_precision):
            found["mu_imprecise"] = (
                f"For the given k, μ is {mu.value:.3g} ± {mu.high - mu.value:.3g}. That interval is wider than the "
                f"± {survey.mu_precision:g} of mu_precision."
            )
    return found


def assumptions(survey: Survey) -> list[str]:
    """The assumptions of the fit."""
    found = [
        "All tendons share one μ and one k, at every load level.",
        "Each reading is weighted by its active force, because readings at low loads scatter more.",
        f"The intervals are at {100 * survey.confidence:g} % confidence, and apply to the mean of all tendons. They "
        "assume independent readings. Several load levels of one tendon are not fully independent.",
    ]
    return found if survey.k is None else [*found, "k is taken as exact. The interval of μ ignores any error in k."]


def listings(given: Data, result: Data) -> list[Listing]:
    """μ and k for the sheet's first page, or else μ for the usual values of k."""
    values = result["values"]
    note = f"Intervals are at {100 * given['confidence']:g} % confidence."
    if values["mu"] is None:
        table = result["tables"]["mu_for_k"]
        rows = list(zip(*(table[name] for name in ("k_rad_m", "mu", "mu_low", "mu_high")), strict=True))
        return [Listing("μ, if k is known", ["k, rad/m", "μ", "From", "To"], rows, note)]
    k = "k, rad/m, as given" if "k_rad_m" in given else "k, rad/m"
    rows = [
        ("μ", values["mu"], values["mu_low"], values["mu_high"]),
        (k, values["k_rad_m"], values["k_low_rad_m"], values["k_high_rad_m"]),
    ]
    return [Listing("Friction", ["Quantity", "Value", "From", "To"], rows, note)]


def plots(given: Data, result: Data) -> dict[str, Plot]:
    """μ against k."""
    if not (curves := result.get("curves")):
        return {}
    values = result["values"]
    k = curves["k_rad_m"]
    marks: list[Mark] = [Band(k, curves["mu_low"], curves["mu_high"], f"{100 * given['confidence']:g} % interval")]
    marks += [
        Line(k, own["mu"], f"{typeset(own['theta_deg'])}° in {typeset(own['length_m'])} m", tone, thin=True)
        for tone, own in enumerate(curves["tendons"], 1)
    ]
    marks.append(Line(k, curves["mu"], "All readings", overlaid=True))
    if (mu := values["mu"]) is not None:
        found = values["k_rad_m"]
        marks += [
            Line([found] * 2, [values["mu_low"], values["mu_high"]], tone="ink"),
            Line([values["k_low_rad_m"], values["k_high_rad_m"]], [mu] * 2, tone="ink"),
            Points([found], [mu], "Result, with its intervals"),
        ]
    # A straight tendon's own line has no bound as k goes to 0.
    top = 1.4 * max(value for value in (*curves["mu_high"], values["mu_high"]) if value is not None)
    caption = "The μ that fits the readings if k is known."
    if curves["tendons"]:
        caption += " Thin lines are single tendons. μ and k are separable where these lines cross at a clear angle."
    y = Axis("Coefficient of friction μ", low=0, high=top or None)
    return {"mu_for_k": Plot("μ against k", Axis("Unintentional angle k", "rad/m"), y, marks, caption, wide=True)}
