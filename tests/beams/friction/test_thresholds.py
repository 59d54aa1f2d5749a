"""Every threshold of the friction surveys, just inside and just outside. The limits are those of docs/beams.md."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.beams.friction.test_friction import THETA, L, exact, friction, readings
from tests.beams.support import ABOVE, BELOW, verdicts, warned


def survey(mu_of_tendons, noise):
    """Four tendons with k = 0.005, each read twice at 1000 kN. The two losses differ from their mean by the noise."""
    losses = np.tile(mu_of_tendons, 2) * (np.radians(THETA) + 0.005 * L) + noise * np.repeat([1, -1], 4)
    return readings(THETA, L, [1000] * 8, 1000 * np.exp(-losses)), losses


def least_squares(losses, count):
    """The residual sum of squares of the first readings, and half the width of the 95 % interval of μ."""
    A = np.column_stack([np.radians(THETA), L])[:count]
    [RSS] = np.linalg.lstsq(A, losses[:count])[1]
    return RSS, stats.t.ppf(0.975, count - 2) * math.sqrt(RSS / (count - 2) * np.linalg.inv(A.T @ A)[0, 0])


def with_half(half):
    """Readings of μ = 0.2 whose interval has this half-width. Their k is so large that no loss is negative."""
    _, per_noise = least_squares(survey([0.2] * 4, 1)[1], 8)
    losses = survey([0.2] * 4, half / per_noise)[1] + 0.02 * L
    return readings(THETA, L, [1000] * 8, 1000 * np.exp(-losses))


@pytest.mark.parametrize(("half", "wanted"), [(0.04, {}), (0.02, {"mu_precision": 0.02}), (0.2, {"mu_precision": 1})])
def test_the_interval_of_mu_is_as_narrow_as_wanted_and_above_zero(half, wanted):
    results = [friction(with_half(half * factor), **wanted) for factor in (BELOW, ABOVE)]
    assert [result["verdict"] for result in results] == ["pass", "incomplete"]


UNEQUAL = [0.2, 0.21, 0.19, 0.2]


def test_the_f_test_at_5_percent():
    """With two readings of each tendon, F = (2 RSS/2)/(8 noise²/4)."""
    RSS, _ = least_squares(survey(UNEQUAL, 0)[1], 4)
    noise = math.sqrt(RSS / (2 * stats.f.ppf(0.95, 2, 4)))
    results = [friction(survey(UNEQUAL, noise * factor)[0]) for factor in (ABOVE, BELOW)]
    assert ["tendons_differ" in warned(result) for result in results] == [False, True]


def test_tendons_that_differ_count_once_each():
    request, losses = survey(UNEQUAL, 0)
    _, half = least_squares(losses, 4)
    assert verdicts(friction(request, mu_precision=half * ABOVE)) == {"separation": "pass"}
    assert verdicts(friction(request, mu_precision=half * BELOW)) == {
        "separation": "pass",
        "tendon_scatter": "incomplete",
    }


def test_two_tendons_do_not_show_their_scatter():
    """These two have μ = 0.21 and 0.17, and the exact fit of both lies outside that range."""
    theta = np.array([10, 30] * 2)
    losses = np.tile([0.21, 0.17], 2) * (np.radians(theta) + 0.005 * 40)
    result = friction(readings(theta, [40] * 4, [1000] * 4, 1000 * np.exp(-losses)))
    assert result["values"]["mu_high"] < 0.13
    assert (verdicts(result)["tendon_scatter"], "few_tendons" in warned(result)) == ("incomplete", True)
    three = friction(exact([10, 30, 50], [40, 40, 20]))
    assert (three["verdict"], warned(three)) == ("pass", set())


@pytest.mark.parametrize(("length", "verdict"), [(40.39, "incomplete"), (40.41, "pass")])
def test_a_length_within_one_percent_is_no_third_tendon(length, verdict):
    assert friction(exact([10, 30, 10], [40, 40, length]))["verdict"] == verdict


def test_a_row_that_may_be_a_mean_withholds_the_pass():
    columns = exact(THETA, L)["readings"]["columns"].values()
    result = friction(readings(*([*own, round(np.mean(own), 1)] for own in columns)))
    assert verdicts(result) == {"separation": "pass", "tendon_scatter": "incomplete"}


def test_the_precision_for_a_given_k():
    z = np.radians(THETA) + 0.005 * L
    half = stats.t.ppf(0.975, 7) * math.sqrt(8 * 0.01**2 / (7 * z @ z))
    request = survey([0.2] * 4, 0.01)[0] | {"k_rad_m": 0.005}
    results = [friction(request, mu_precision=half * factor) for factor in (ABOVE, BELOW)]
    assert [warned(result) for result in results] == [set(), {"mu_imprecise"}]


@pytest.mark.parametrize(("factor", "is_fitted"), [(0.999, True), (1.001, False)])
def test_the_largest_condition_number(factor, is_fitted):
    """For two unit columns at a small angle, the condition number is 2 over that angle."""
    theta = [10, 10 * (1 + 4 / (1e6 * factor))]
    result = friction(readings(theta, [10, 10], [1000, 1000], [950, 950]))
    assert (result["values"]["fit"] is not None) == is_fitted
