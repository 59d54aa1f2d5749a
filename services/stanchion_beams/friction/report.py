"""What a result for friction readings says in words."""

from stanchion.results import is_within
from stanchion_beams.friction.method import Fit, Interval
from stanchion_beams.friction.request import Survey

LEAST_TENDONS = 3

NOT_CHECKED = (
    "The load cells' calibration, and friction in the jack and anchors. Both would count as friction in the duct.",
    "Whether μ and k agree with the design or with the system's approval.",
)


def why_not_separable(fit: Fit | None, half: float | None, precision: float) -> str:
    if fit is None:
        why = "Every tendon has the same angle per metre."
    elif half is None:
        why = "Two readings fit two unknowns with nothing left to judge the fit by."
    else:
        limit = "reaches 0" if half >= fit.mu else f"is wider than the ± {precision:g} wanted"
        why = f"The fit gives μ = {fit.mu:.3g} ± {half:.3g}, an interval that {limit}."
    return f"{why} Fix k, or add a tendon of very different θ/L."


def warnings(survey: Survey, tendons: int, mu: Interval | None, *, is_at_bound: bool, differ: bool) -> dict[str, str]:
    found = {}
    if tendons < LEAST_TENDONS:
        found["few_tendons"] = (
            f"The readings are of {('one tendon', 'two tendons')[tendons - 1]}, going by angle and length. With fewer "
            "than three, the intervals miss the scatter between tendons."
        )
    if differ:
        found["tendons_differ"] = (
            "The tendons stray from the fit by more than the scatter of their own readings explains, so the intervals "
            "are too narrow. Run it again with one row for each tendon, at its highest load."
        )
    if is_at_bound:
        found["k_at_bound"] = "The best fit has a negative k, so k is held at 0. The intervals are then only rough."
    if survey.k is not None and mu and not is_within(mu.high - mu.value, 0, survey.mu_precision):
        found["mu_imprecise"] = (
            f"For the given k, μ is {mu.value:.3g} ± {mu.high - mu.value:.3g}. That interval is wider than the "
            f"± {survey.mu_precision:g} of mu_precision."
        )
    if survey.k is not None and mu is None:
        found["no_angle"] = "The tendons are straight and k is 0, so their losses say nothing of μ."
    return found


def assumptions(survey: Survey) -> list[str]:
    found = [
        "All tendons share one μ and one k, at every load level.",
        "Each reading is weighted by its active force, since low loads are noisy.",
        f"The intervals are at {100 * survey.confidence:g} % confidence, for the mean and not for a single tendon. "
        "They take the readings as independent: several load levels of one tendon are not quite.",
    ]
    return found + ["k is taken as exact: the interval of μ does not allow for an error in it."] * (
        survey.k is not None
    )
