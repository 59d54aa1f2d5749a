import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtri

from stanchion import InvalidInput, calculate, registry, running
from stanchion_creep.method.models import MODELS
from tests.creep import samples, stepping
from tests.support.server import until

GIRDER = registry.find("creep/beam").example
NO_SCATTER = {"creep": 0, "shrinkage": 0, "modulus": 0, "load": 0}
LONG = GIRDER | {"samples": 20_000, "loads": [{"age_days": 20 + 9 * i, "M_kNm": 50} for i in range(8)]}


def test_without_scatter_the_bands_are_the_plain_beam():
    request = GIRDER | {"models": samples.MODELS, "concrete": GIRDER["concrete"] | samples.MIX}
    plain, banded = (
        calculate("creep/beam", request),
        calculate("creep/uncertainty", request | {"cov": NO_SCATTER, "samples": 100}),
    )
    assert [banded["values"][model].pop("p_exceed") for model in samples.MODELS] == [0] * 6
    assert [banded[key] for key in ("values", "checks", "warnings")] == [
        plain[key] for key in ("values", "checks", "warnings")
    ]
    for model, table in banded["tables"].items():
        assert len(table) == 21
        for name, column in list(table.items())[1:]:
            quantity, _, unit = name.rsplit("_", 2)
            assert column == approx(plain["tables"][model][f"{quantity}_{unit}"], rel=1e-9)


def test_each_sample_is_the_beam_with_its_own_factors():
    """The reference draws the factors as the method says, and steps through each sample's scaled compliance."""
    cov, n = {"creep": 0.5, "shrinkage": 0.3, "modulus": 0.2, "load": 0.1}, 100
    request = samples.PAPER_GIRDER | {
        "shrinkage": True,
        "t_c_days": 60,
        "ages_days": [5060],
        "cov": cov,
        "samples": n,
        "seed": 9,
    }
    table = calculate("creep/uncertainty", request)["tables"]["mc90"]
    model = MODELS["mc90"](running.prepare(registry.find("creep/uncertainty"), request).frozen.beam.study.concrete, 60)
    rng, sigmas = np.random.default_rng(9), [math.sqrt(math.log(1 + value**2)) for value in cov.values()]
    factors = [np.exp(s * ndtri((rng.permutation(n) + 0.5) / n) - s**2 / 2) for s in sigmas]
    C, F = stepping.flexibilities(2940 * 300, 2940 * 300**3 / 12, 38325, 1.2179637e10, 1038.68)
    times, stresses = 60 + np.r_[0, 0, np.geomspace(0.01, 5000, 250)], []
    for creep, shrinkage, modulus, load in zip(*factors, strict=True):

        def J(t, tau, creep=creep, modulus=modulus):
            return (1 / 32000 + creep * (stepping.paper_compliance(t, tau) - 1 / 32000)) / modulus

        p = load * 1237e6 * F[:, 1] - shrinkage * np.outer(model.shrinkage(times) - model.shrinkage(60.0), [1, 0])
        N_c, M_c = stepping.slab_forces(J, C, F, times, p * (np.arange(len(times)) > 0)[:, None])[-1]
        stresses.append(N_c * C[0, 0] + M_c * 150 * C[1, 1])
    found = [table[f"sigma_c_top_{name}_MPa"][0] for name in ("mean", "p05", "p50", "p95")]
    assert found == approx([np.mean(stresses), *np.percentile(stresses, (5, 50, 95))], abs=1e-3)


def test_the_load_factor_scales_the_bare_steels_moment_too():
    request = GIRDER | {"shrinkage": False, "cov": NO_SCATTER | {"load": 0.2}, "samples": 4000}
    result, sigma = calculate("creep/uncertainty", request), math.sqrt(math.log(1.04))
    expected = result["values"]["en1992"]["deflection_mm"] * math.exp(1.6449 * sigma - sigma**2 / 2)
    assert result["tables"]["en1992"]["deflection_p95_mm"][-1] == approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"ages_days": list(range(1, 700))}, "12,500,000"),
        (
            {"ages_days": list(range(1, 600)), "loads": [{"age_days": i + 1, "M_kNm": 1} for i in range(200)]},
            "2,000,000,000",
        ),
    ],
)
def test_a_request_that_would_exhaust_a_worker_is_refused(changes, limit):
    with pytest.raises(InvalidInput, match=f"/samples: Too large.*{limit}"):
        calculate("creep/uncertainty", LONG | changes)


def test_a_long_run_shows_rising_progress_from_a_worker(api):
    response, seen = api.post("/v1/creep/uncertainty", LONG), []
    assert response.status == 202
    until(lambda: seen.append(api.job(response.json()["id"])["progress"]) or seen[-1] == 1, 120)
    assert seen == sorted(seen)
    assert len(set(seen)) >= 5


@pytest.mark.parametrize("name", ["creep/beam", "creep/uncertainty"])
def test_a_cancel_frees_the_worker(api, name):
    request = GIRDER | {"loads": [{"age_days": 20 + i, "M_kNm": 5} for i in range(200)]}
    if name == "creep/uncertainty":
        request |= {"samples": 20_000}
    else:  # long enough that it is still running when the cancel comes
        request |= {"models": samples.MODELS[:5], "ages_days": list(range(1, 20_001))}
    blocker, job_id = api.start(600), api.post(f"/v1/{name}", request).json()["id"]
    until(lambda: api.job(job_id)["status"] != "queued")
    assert api.post(f"/v1/jobs/{job_id}/cancel").json()["status"] == "cancelled"
    next_id = api.post("/v1/rig/wait", {}, Prefer="respond-async").json()["id"]
    until(lambda: api.job(next_id)["status"] == "succeeded")
    api.post(f"/v1/jobs/{blocker}/cancel")
