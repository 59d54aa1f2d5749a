"""Lightweight concrete, the checks of a beam, and the probability of exceeding the limit."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from stanchion import calculate
from tests.creep.samples import FLOOR, by_id, changed
from tests.support import checker

E_CM = 22000 * 3.8**0.3
F_CTM = 0.3 * 30 ** (2 / 3)
BELOW = 0.999
NO_SCATTER = {"creep": 0, "shrinkage": 0, "modulus": 0, "load": 0}


def run(changes, name="creep/beam", request=FLOOR):
    result = calculate(name, changed(request, changes))
    checker.follow(result)
    return result


@pytest.mark.parametrize(("f_ck", "eta_2", "eta_3"), [(20, 1, 1.2), (16, 1.3, 1.5)])
def test_lightweight_concrete_follows_en_1992_11_3(f_ck, eta_2, eta_3):
    request = {"concrete": {"f_ck_MPa": f_ck, "RH_percent": 50, "h0_mm": 200}, "t0_days": 28, "ages_days": [400]}
    normal = run({}, "creep/material", request)["values"]["en1992"]
    result = run({"concrete.density_kg_m3": 1650}, "creep/material", request)
    light = result["values"]["en1992"]
    autogenous = 2.5e-6 * (f_ck - 10) * (1 - math.exp(-4))
    assert light["E_28_MPa"] == approx(0.75**2 * normal["E_28_MPa"])
    assert light["phi"] == approx(0.75**2 * eta_2 * normal["phi"])
    assert light["eps_cs"] - autogenous == approx(eta_3 * (normal["eps_cs"] - autogenous))
    assert (result["verdict"], list(by_id(result["warnings"]))) == (None, ["lightweight"])


def test_a_given_modulus_of_lightweight_concrete_is_not_reduced():
    result = run({"concrete.density_kg_m3": 1650, "concrete.E_28_MPa": 20000})
    assert result["values"]["en1992"]["E_28_MPa"] == 20000


@pytest.mark.parametrize("model", ["en1992", "aci209", "mc90"])
def test_a_lightweight_slab_has_a_lower_tensile_strength_in_every_model(model):
    result = run({"models": [model], "concrete.density_kg_m3": 1650, "loads.0.M_kNm": -100})
    tension = -result["tables"][model]["sigma_c_top_MPa"][0]
    assert result["values"][model]["tension_ratio"] == approx(tension / (0.85 * F_CTM))
    assert result["verdict"] == ("out_of_scope" if model == "mc90" else None)


def test_the_steel_stress_is_checked_just_before_an_unloading():
    peak = -run({"ages_days": [5000]})["tables"]["en1992"]["sigma_a_bottom_MPa"][0]
    loads = [*FLOOR["loads"], {"age_days": 5000, "M_kNm": -200}]
    (check,) = run({"loads": loads, "section.f_y_MPa": 355})["checks"]
    assert (check["id"], check["demand"], check["capacity"]) == ("en1992_steel_stress", approx(peak), 355)


def test_a_load_after_the_last_row_withholds_both_passes():
    loads = [*FLOOR["loads"], {"age_days": 30000, "M_kNm": 250}, {"age_days": 30001, "M_kNm": -250}]
    limits = {"section.f_y_MPa": 235, "deflection_limit_ratio": 400, "ages_days": [20000]}
    assert run(limits)["verdict"] == "pass"
    for check in run(limits | {"loads": loads})["checks"]:
        assert (check["verdict"], "after the last row" in check["reason"]) == ("incomplete", True)


def test_a_check_that_fails_is_not_softened_by_non_linear_creep():
    result = run({"loads.0.M_kNm": 900, "deflection_limit_ratio": 250, "section.f_y_MPa": 355})
    assert "nonlinear_creep" in by_id(result["warnings"])
    assert [check["verdict"] for check in result["checks"]] == ["fail", "fail"]


def transformed_section(result):
    """The second moment in steel units, and the depth of the neutral axis below the slab's centroid."""
    A_c, I_c, A_a, I_a, r = result["values"]["section"].values()
    n = 210000 / E_CM
    return I_a + I_c / n + r**2 / (1 / A_a + n / A_c), A_a * r / (A_a + A_c / n)


def test_hogging_end_moments_crack_the_slab_at_the_supports():
    """The slab's top has the stress M y/(n I) there, although midspan is in compression."""
    loads = [{"age_days": 28, "M_kNm": 450}, {"age_days": 28, "M_kNm": -300, "shape": "constant"}]
    result = run({"loads": loads, "deflection_limit_ratio": 250, "section.f_y_MPa": 355})
    I, depth = transformed_section(result)
    assert checker.follow(result)["k_t_max"] == approx(300e6 * (depth + 60) / I * E_CM / 210000 / F_CTM)
    assert result["verdict"] == "incomplete"
    assert "at the supports" in result["checks"][0]["reason"]
    assert "at the supports" in by_id(run({"loads": loads})["warnings"])["slab_cracking"]["message"]


@pytest.mark.parametrize(("shape", "M"), [("point", -125), ("constant", -250 / 3)])
def test_the_largest_values_are_found_away_from_midspan(shape, M):
    """The loads leave no deflection at midspan. The reference integrates the elastic curvature twice."""
    loads = [{"age_days": 28, "M_kNm": 100}, {"age_days": 28, "M_kNm": M, "shape": shape}]
    result = run({"loads": loads, "deflection_limit_ratio": 250, "section.f_y_MPa": 355, "ages_days": [28]})
    I, depth = transformed_section(result)
    x = np.arange(4499.5, 0, -1)
    moment = 1e6 * (100 * x * (9000 - x) / 4500**2 + M * (x / 4500 if shape == "point" else 1))
    slope = np.cumsum(moment / (210000 * I))
    deflection = np.cumsum(slope[::-1])
    assert result["values"]["en1992"]["deflection_mm"] == approx(0, abs=1e-9)
    assert [check["demand"] for check in result["checks"]] == approx(
        [np.abs(deflection).max(), np.abs(moment).max() * (460 - depth) / I], rel=0.005
    )


def test_an_approximate_method_passes_only_where_the_full_solution_does():
    """With χ = 1 the age-adjusted modulus underestimates the effects of shrinkage."""
    request = changed(FLOOR, {"shrinkage": True, "section.f_y_MPa": 355, "deflection_limit_ratio": 250})
    approximate = changed(request, {"method": "aaem", "chi": 1})
    full, rough = (run({}, request=each)["checks"][0]["demand"] for each in (request, approximate))
    assert rough < BELOW * full
    results = [run({"deflection_limit_ratio": 9000 / (full * side)}, request=approximate) for side in (1.001, BELOW)]
    assert [[check["verdict"] for check in result["checks"]] for result in results] == [
        ["pass", "pass"],
        ["incomplete", "pass"],
    ]
    assert "volterra" in results[1]["checks"][0]["reason"]


def test_an_approximate_method_does_not_hide_steel_that_may_yield():
    request = changed(FLOOR, {"shrinkage": True, "deflection_limit_ratio": 100})
    approximate = changed(request, {"method": "aaem", "chi": 1})
    stresses = [run({"section.f_y_MPa": 355}, request=each)["checks"][1]["demand"] for each in (request, approximate)]
    I_a = run({})["values"]["section"]["I_a_mm4"]
    result = run({"M_steel_kNm": (235 - np.mean(stresses)) * I_a / 200 / 1e6}, request=approximate)
    assert (result["verdict"], result["governing"]) == ("incomplete", "en1992_steel_stress")


@pytest.mark.parametrize("sign", [1, -1])
def test_p_exceed_is_the_lognormal_tail_of_the_load_in_either_direction(sign):
    """The deflection is proportional to the load's factor. It peaks in the first row, since the load is removed."""
    loads = [{"age_days": 28, "M_kNm": sign * 200}, {"age_days": 500, "M_kNm": -sign * 200}]
    request = changed(FLOOR, {"loads": loads, "ages_days": [28, 18250]})
    deflection = abs(run({}, request=request)["tables"]["en1992"]["deflection_mm"][0])
    scatter = {"cov": NO_SCATTER | {"load": 0.2}, "deflection_limit_ratio": 9000 / (1.2 * deflection)}
    sigma = math.sqrt(math.log(1.04))
    expected = 1 - NormalDist(-(sigma**2) / 2, sigma).cdf(math.log(1.2))
    assert run(scatter, "creep/uncertainty", request)["values"]["en1992"]["p_exceed"] == approx(expected, abs=1e-3)


def test_p_exceed_is_null_without_a_limit():
    assert run({"samples": 100}, "creep/uncertainty")["values"]["en1992"]["p_exceed"] is None
