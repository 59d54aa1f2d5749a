import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from stanchion import InvalidInput, calculate, registry, running
from stanchion_walls.method.solvers import monte_carlo
from stanchion_walls.request import random_variables
from tests.support import checker
from tests.support.server import until
from tests.walls.samples import BLOCK, CANTILEVER, any_wall, changed, checks, without_width

PHI = {"paths": ["backfill.0.phi_deg", "foundation.phi_deg"], "cov": 0.15}


def run(name, request, **changes):
    result = calculate(f"walls/{name}", changed(request, **changes))
    checker.follow(result)
    return result


@pytest.mark.parametrize("seed", range(10))
def test_the_size_is_the_first_width_that_a_check_passes(seed):
    rng = random.Random(seed)
    request = without_width(any_wall(rng)) | {"approaches": rng.sample(["da1", "da2_star", "traditional"], 2)}
    result, H = run("size", request, step_m=0.5), request["wall"]["height_m"]
    for approach, item in zip(request["approaches"], result["checks"][:2], strict=True):
        first = None
        for width in np.arange(0.5, 3 * H, 0.5):
            try:
                there = calculate("walls/check", changed(request, wall={"base_width_m": width}, approaches=[approach]))
            except InvalidInput:
                continue
            if there["verdict"] in ("pass", "incomplete") and "scope_soil_inertia" not in checks(there):
                first = width
                assert item["utilisation"] == approx(there["utilisation"])
                break
        assert result["values"][approach]["base_width_m"] == first


def test_no_width_is_a_fail_or_out_of_scope():
    request = without_width(CANTILEVER)
    for changes, verdict in (
        ({"max_width_m": 2}, "fail"),
        ({"max_width_m": 1}, "fail"),
        ({"slope_deg": 31}, "out_of_scope"),
    ):
        result = run("size", request, **changes)
        assert (result["verdict"], result["utilisation"], result["values"]["traditional"]) == (
            verdict,
            None,
            {"base_width_m": None},
        )


@pytest.mark.parametrize("distribution", random_variables.DISTRIBUTIONS)
def test_sliding_under_a_random_surcharge_has_its_closed_form(distribution):
    """The block carries 360 kN/m and the surcharge on none of it, so it slides once 75 + 5q/3 passes 360 tan 30°."""
    q, mean, cov, n = (360 / math.sqrt(3) - 75) * 3 / 5, 50, 0.3, 200_000
    sigma, scale = math.sqrt(math.log(1 + cov**2)), mean * cov * math.sqrt(6) / math.pi
    p = {
        "normal": stats.norm(mean, mean * cov),
        "lognormal": stats.lognorm(sigma, scale=mean * math.exp(-(sigma**2) / 2)),
        "gumbel": stats.gumbel_r(mean - np.euler_gamma * scale, scale),
    }[distribution].sf(q)
    variable = {"paths": ["surcharge.variable_kPa"], "mean": mean, "cov": cov, "distribution": distribution}
    found = run("reliability", BLOCK, random=[variable], samples=n)["values"]["given"]["sliding"]
    assert found["p_f"] == approx(p, abs=4 * math.sqrt(p / n))
    assert found["beta"] == approx(stats.norm.isf(found["p_f"]))
    wilson = stats.binomtest(round(found["p_f"] * n), n).proportion_ci(2 * stats.norm.cdf(1.645) - 1, "wilson")
    assert found["p_f_upper"] == approx(wilson.high)


@pytest.mark.parametrize("seed", range(6))
def test_each_sample_fails_as_a_check_of_it_would(seed):
    """Everything that may be random is, so the kernel runs on arrays throughout."""
    request = any_wall(random.Random(100 + seed)) | {"approaches": ["traditional"]}
    request.pop("seismic", None)
    request["wall"]["joint_levels_m"] = []  # Joints are no mode of failure, and they take most of a check's time.
    filled = running.prepare(registry.find("walls/check"), request).input
    paths = [
        f"backfill.{i}.{name}"
        for i, layer in enumerate(filled["backfill"])
        for name in ("phi_deg", "gamma_kN_m3", "thickness_m")
        if name in layer
    ]
    paths += [f"foundation.{name}" for name in ("phi_deg", "gamma_sat_kN_m3", "cu_kPa") if name in filled["foundation"]]
    variables = [{"paths": [path], "cov": 0.02 if "thickness" in path else 0.2} for path in paths]
    variables += [
        {"paths": [path], "mean": 8, "cov": 0.9, "distribution": "normal"}
        for path in ("slope_deg", "surcharge.variable_kPa", "foundation.c_kPa")
    ]
    frozen = running.prepare(registry.find("walls/reliability"), request | {"random": variables}).frozen
    drawn = [values[:24] for values in monte_carlo.block(frozen.variables, 0, 0)]
    sliding, bearing, _ = monte_carlo.outcomes(frozen, drawn, frozen.B, lambda: None)
    unity = {"traditional": dict.fromkeys(("gamma_R_v", "gamma_R_h", "gamma_R_e"), 1)}
    for index in range(24):
        one = random_variables.with_samples(filled, frozen.variables, [values[index] for values in drawn])
        for soil in (one["foundation"], *one["backfill"]):
            soil["gamma_sat_kN_m3"] = max(soil["gamma_sat_kN_m3"], 9.8101)
        failed = [
            item["id"] + (item["title"].lower() if item["id"].endswith("dry_crack") else "")
            for item in calculate("walls/check", one | {"factors": unity})["checks"]
            if item["verdict"] != "pass" and item["combination"] and "joint" not in item["id"]
        ]
        expected = [any(mode in name or "scope" in name for name in failed) for mode in ("sliding", "bearing")]
        assert [sliding[index], bearing[index]] == expected


def test_judging_on_few_cells_first_changes_no_sample(monkeypatch):
    request = changed(BLOCK, line_loads=[{"distance_m": 1, "permanent_kN_m": 60}], random=[PHI], samples=2000)
    request["backfill"][0]["c_kPa"] = 5
    request["foundation"]["cu_kPa"] = 90
    screened = run("reliability", request)["values"]
    assert 0.05 < screened["given"]["system"]["p_f"] < 0.95
    monkeypatch.setattr(monte_carlo, "ROUGH_CELLS", 200)
    assert run("reliability", request)["values"] == screened


def test_each_approach_is_sized_and_all_share_the_samples():
    request = without_width(CANTILEVER) | {
        "approaches": ["da1", "da2_star"],
        "random": [PHI],
        "samples": 20_000,
        "seed": 5,
    }
    result = run("reliability", request)
    sizes = run("size", without_width(CANTILEVER), approaches=request["approaches"])["values"]
    for approach, values in result["values"].items():
        assert values["base_width_m"] == sizes[approach]["base_width_m"]
        assert run("reliability", request, wall={"base_width_m": values["base_width_m"]})["values"] == {"given": values}
    assert result["verdict"] is None
    assert run("reliability", request, seed=6)["values"] != result["values"]
    assert run("reliability", request, max_width_m=2)["values"]["da1"] == {"base_width_m": None}


def test_few_failures_are_pointed_out():
    result = run("reliability", CANTILEVER, random=[PHI | {"cov": 0.01}], samples=1000)
    assert result["values"]["given"]["system"] == {
        "p_f": 0,
        "beta": None,
        "p_f_upper": approx(1.645**2 / (1000 + 1.645**2)),
    }
    assert [warning["id"] for warning in result["warnings"]] == ["fields_unused", "few_failures"]
    assert result["warnings"][0]["message"].endswith("the width is given: approaches.")


@pytest.mark.parametrize(
    ("variables", "pointer"),
    [
        ([PHI | {"paths": ["backfill.1.phi_deg"]}], "/random/0/paths/0"),
        ([PHI | {"paths": ["wall.height_m"]}], "/random/0/paths/0"),
        ([PHI | {"paths": ["foundation.cu_kPa"]}], "/random/0/paths/0"),
        ([PHI, PHI | {"paths": ["foundation.phi_deg"]}], "/random/1/paths/0"),
        ([PHI | {"paths": ["foundation.c_kPa"]}], "/random/0/mean"),
        ([PHI | {"paths": ["foundation.phi_deg"], "mean": 0.5}], "/random/0/mean"),
    ],
)
def test_refusals(variables, pointer):
    with pytest.raises(InvalidInput) as refusal:
        run("reliability", CANTILEVER, random=variables)
    assert [error["pointer"] for error in refusal.value.errors] == [pointer]


def test_any_valid_wall_is_sized_and_sampled():
    rng = random.Random(4)
    for _ in range(20):
        request = any_wall(rng, wild=True) | {"approaches": ["da2_star"]}
        assert run("size", without_width(request), step_m=0.5)["verdict"]
        request.pop("seismic", None)
        found = run("reliability", request, random=[PHI | {"cov": 1}], samples=1000)["values"]["given"]
        assert max(found["sliding"]["p_f"], found["bearing"]["p_f"]) <= found["system"]["p_f"] <= 1


def test_many_samples_run_on_a_worker_with_progress(api):
    response, seen = api.post("/v1/walls/reliability", CANTILEVER | {"random": [PHI], "samples": 10_000_000}), []
    assert response.status == 202
    until(lambda: seen.append(api.job(response.json()["id"])["progress"]) or seen[-1] == 1, 120)
    assert seen == sorted(seen)
    assert len(set(seen)) >= 3
