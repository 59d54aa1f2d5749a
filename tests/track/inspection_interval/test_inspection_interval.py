"""The delay-time model, beside a simulation, a quadrature and a dense scan."""

import random

import numpy as np
import pytest
from scipy.stats import gamma

from tests.track.samples import ABOVE, BELOW, COSTS, by_id, faults, run, warning

BASE = {"pf_years": 2, "pf_cov": 0, "pod": 0.7, "defects_km_year": 0.5}


def interval(**request):
    return run("inspection-interval", BASE | request)


@pytest.mark.parametrize(
    ("cov", "pod", "tau"),
    [
        (0, 0.7, 0.8),
        (0, 1, 3),
        (0, 0.05, 0.1),
        (0.2, 0.9, 1),
        (0.5, 0.6, 0.5),
        (1, 1, 0.7),
        (2, 0.01, 0.02),
        (2, 0.8, 9),
    ],
)
def test_the_share_missed_beside_a_simulation(cov, pod, tau):
    """Each defect arises at a random time between two runs, and is found at a run drawn by tossing a coin at each."""
    rng, count = np.random.default_rng(1), 400_000
    lasts = rng.gamma(cov**-2, 2 * cov**2, count) if cov else 2
    missed = np.mean(tau * (rng.geometric(pod, count) - rng.random(count)) > lasts)
    Q = interval(pf_cov=cov, pod=pod, interval_years=tau)["values"]["p_miss"]
    assert Q == pytest.approx(missed, abs=4 * np.sqrt(missed * (1 - missed) / count))


@pytest.mark.parametrize(("pod", "u"), [(0.01, 700), (0.3, 4), (0.9, 0.01), (1, 2.5)])
def test_an_exponential_pf_interval_has_a_closed_form(pod, u):
    """With z = exp(-1/u), a defect lasts to the nth run with probability u (1 - z) z^(n-1)."""
    z = np.exp(-1 / u)
    found = pod * u * (1 - z) / (1 - (1 - pod) * z)
    assert interval(pf_cov=1, pod=pod, interval_years=2 / u)["values"]["p_miss"] == pytest.approx(1 - found, rel=1e-9)


@pytest.mark.parametrize("cov", [1e-300, 1e-6, 1e-5, 1e-3])
def test_a_vanishing_scatter_meets_the_fixed_interval(cov):
    assert interval(pf_cov=cov, interval_years=0.8)["values"]["p_miss"] == pytest.approx(0.3**2 * (1 - 0.7 / 2))


def scanned_share(request, taus):
    """Interpolates q^n between whole numbers of runs, and averages that over 2000 quantiles of the P-F interval."""
    T, cov, q = request["pf_years"], request["pf_cov"], 1 - request["pod"]
    lasts = gamma.ppf((np.arange(2000) + 0.5) / 2000, cov**-2, scale=T * cov**2) if cov else np.array([T])
    runs = np.arange(4000)
    return np.interp(lasts / np.reshape(taus, (-1, 1)), runs, q**runs).mean(axis=1)


@pytest.mark.parametrize("seed", range(24))
def test_both_intervals_beside_a_dense_scan(seed):
    rng, is_fixed = random.Random(seed), seed % 3 > 0
    costs = COSTS | {"inspection_km": 10 ** rng.uniform(1, 4.3)}
    request = {
        "pf_years": (T := rng.uniform(0.3, 6)),
        "pf_cov": 0 if is_fixed else rng.uniform(0.05, 1.5),
        "pod": rng.choice((1, rng.uniform(0.1, 1), rng.uniform(0.1, 1))),
        "defects_km_year": 0.5,
        "breaks_max_km_year": (limit := 10 ** rng.uniform(-2, -0.5)),
        "costs": costs,
    }
    values = interval(**request)["values"]
    kinks = T / np.arange(1, 365 * T) if is_fixed else []
    taus = np.sort([*np.geomspace(1 / 365, T, 20_000 if is_fixed else 600), *kinks])

    def cost(taus):
        Q = scanned_share(request, taus)
        return costs["inspection_km"] / taus + 0.5 * ((1 - Q) * 2000 + Q * 36_000)

    scan = cost(taus)
    assert cost(values["interval_cost_years"])[0] <= scan.min() * (1 + (1e-12 if is_fixed else 1e-4))
    assert values["interval_cost_years"] == pytest.approx(taus[scan.argmin()], rel=1e-12 if is_fixed else 0.03)
    safe = taus[0.5 * scanned_share(request, taus) <= limit]
    assert values["interval_risk_years"] == pytest.approx(max(safe, default=1 / 365), rel=0.001 if is_fixed else 0.02)
    assert values["interval_years"] == min(values["interval_risk_years"], values["interval_cost_years"])


@pytest.mark.parametrize(
    ("changes", "tau", "verdict"),
    [
        ({"breaks_max_km_year": 1}, 2, "pass"),
        ({"breaks_max_km_year": 1e-6, "pf_cov": 2}, 1 / 365, "fail"),
        ({"breaks_max_km_year": 1e-6, "defects_km_year": 0, "costs": COSTS}, 2, "pass"),
        ({"costs": COSTS | {"inspection_km": 0}}, 1 / 365, None),
        ({"costs": COSTS | {"defect_repair": 1e6}}, 2, None),
    ],
)
def test_an_end_of_the_range_warns(changes, tau, verdict):
    result = interval(**changes)
    assert (result["values"]["interval_years"], result["verdict"]) == (tau, verdict)
    assert "at_bound" in by_id(result["warnings"])


def test_a_given_interval_is_kept_even_beyond_the_pf_interval():
    result = interval(interval_years=4, costs=COSTS)
    Q = 1 - 0.7 / 2
    assert result["values"]["cost_km_year"] == pytest.approx(120 / 4 + 0.5 * ((1 - Q) * 2000 + Q * 36_000))
    assert (result["verdict"], set(by_id(result["warnings"]))) == (None, {"no_scatter", "beyond_pf"})


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"interval_years": None}, "/interval_years"),
        ({"pf_years": None}, "/pf_years"),
        ({"pf_years": 0.001}, "/pf_years"),
        ({"pf_MGT": 40, "traffic_MGT_year": 10}, "/pf_MGT"),
        ({"pf_years": None, "pf_MGT": 40}, "/traffic_MGT_year"),
        ({"pf_years": None, "pf_MGT": 4000, "traffic_MGT_year": 1}, "/pf_MGT"),
        ({"pod": 70}, "/pod"),
    ],
)
def test_refusals(changes, pointer):
    request = {name: value for name, value in (BASE | {"interval_years": 1} | changes).items() if value is not None}
    assert [fault.partition(":")[0] for fault in faults("inspection-interval", request)] == [pointer]


INSPECTION = {"pf_years": 2, "pf_cov": 0, "pod": 0.7, "defects_km_year": 0.5, "interval_years": 1}


def inspected(**changes):
    return run("inspection-interval", INSPECTION | changes)


def test_the_limit_on_breaks():
    """Two runs miss 0.3² of the defects."""
    assert [inspected(breaks_max_km_year=0.5 * 0.09 * x)["verdict"] for x in (1, BELOW)] == ["pass", "fail"]


def test_the_warnings_of_an_interval():
    assert [bool(warning(inspected(interval_years=2 * x), "beyond_pf")) for x in (1, ABOVE)] == [False, True]
    assert [bool(warning(inspected(pf_cov=1e-6 * x), "no_scatter")) for x in (1, BELOW)] == [False, True]
    results = [inspected(costs=COSTS | {"defect_repair": 36_000 * x}) for x in (1, ABOVE)]
    assert [bool(warning(result, "cheap_breaks")) for result in results] == [False, True]


def test_a_further_run_is_made_only_if_it_pays():
    """The third run within the P-F interval saves λ T (c_break - c_defect) p q²."""
    saving = 0.5 * 2 * 34_000 * 0.7 * 0.09
    results = [inspected(costs=COSTS | {"inspection_km": saving * x}) for x in (ABOVE, BELOW)]
    assert [result["values"]["interval_cost_years"] for result in results] == pytest.approx([2 / 2, 2 / 3])


@pytest.mark.parametrize(("years", "outside"), [(1 / 365, BELOW), (200, ABOVE)])
def test_the_range_of_the_pf_interval(years, outside):
    request = {name: value for name, value in INSPECTION.items() if name != "pf_years"} | {"traffic_MGT_year": 1}
    assert [bool(faults("inspection-interval", request | {"pf_MGT": years * x})) for x in (1, outside)] == [False, True]
