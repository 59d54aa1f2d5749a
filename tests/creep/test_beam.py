import random

import numpy as np
import pytest
from pytest import approx

from stanchion import calculate
from tests.creep import samples
from tests.creep.samples import FLOOR
from tests.support import checker

METHODS = ["volterra", "decoupled", "aaem", "en1994"]


def beam(request=FLOOR, **changes):
    result = calculate("creep/beam", request | changes)
    checker.follow(result)
    return result


def table(result, model="en1992"):
    return {name: np.array(column) for name, column in result["tables"][model].items()}


def warnings(result):
    return {warning["id"]: warning["message"] for warning in result["warnings"]}


def test_a_profile_has_its_published_properties():
    """IPE 400 in steel makers' tables: 84.46 cm² and 23130 cm⁴."""
    section = beam()["values"]["section"]
    assert (section["A_a_mm2"], section["I_a_mm4"], section["r_mm"]) == approx((8446, 23130e4, 260), rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("shape", "k"), [("uniform", 5 / 48), ("point", 1 / 12), ("constant", 1 / 8)])
def test_at_loading_every_method_is_the_transformed_section(method, shape, k):
    result = beam(method=method, loads=[{"age_days": 28, "M_kNm": 200, "shape": shape}], M_steel_kNm=50)
    A_c, I_c, A_a, I_a, r = result["values"]["section"].values()
    n = 210000 / (22000 * 3.8**0.3)
    I = I_a + I_c / n + r**2 / (1 / A_a + n / A_c)
    assert table(result)["deflection_mm"][0] == approx(9000**2 * (k * 200e6 / I + 5 / 48 * 50e6 / I_a) / 210000)


@pytest.mark.parametrize("method", METHODS)
def test_equilibrium_holds_in_every_row(method):
    rng = random.Random(method)
    for _ in range(5):
        request = samples.usual_beam(rng) | {"method": method}
        if method == "decoupled":
            request["section"]["rebar"] = []
        result, slab = beam(request), request["section"]["slab"]
        z_s = sum(layer["depth_mm"] - slab["h_mm"] / 2 for layer in request["section"]["rebar"])
        for model in samples.MODELS:
            t, r = table(result, model), result["values"]["section"]["r_mm"]
            assert t["N_c_kN"] + t["N_s_kN"] + t["N_a_kN"] == approx(0, abs=1e-8)
            assert t["M_c_kNm"] + t["M_a_kNm"] - (t["N_a_kN"] * r + t["N_s_kN"] * z_s) / 1e3 == approx(
                t["M_kNm"], abs=1e-8
            )


def test_actions_add_up_and_loads_may_come_in_any_order():
    loads, ages = [{"age_days": 400, "M_kNm": -80}, {"age_days": 28, "M_kNm": 200}], [400, 5, 28, 9000, 400]
    whole = table(beam(loads=loads, ages_days=ages, shrinkage=True))
    parts = [table(beam(loads=[load], ages_days=ages)) for load in loads]
    shrinkage = table(beam(loads=[], ages_days=ages, shrinkage=True))
    assert list(whole["age_days"]) == [5, 28, 400, 9000]
    assert whole["deflection_mm"] == approx(sum(part["deflection_mm"] for part in [*parts, shrinkage]))
    assert whole["deflection_shrinkage_mm"] == approx(shrinkage["deflection_mm"])


def test_shrinkage_counts_from_the_start_of_composite_action():
    found = table(beam(shrinkage=True, t_c_days=20, ages_days=[10, 20, 21]))["deflection_shrinkage_mm"]
    assert list(found[:2]) == [0, 0]
    assert found[2] > 0


def test_default_ages():
    assert list(table(beam(loads=[{"age_days": 4000, "M_kNm": 1}]))["age_days"]) == [4000, 18250, 36500]
    assert table(beam(loads=[], t_c_days=50))["age_days"][0] == 90
    assert list(table(beam(loads=[], t_c_days=50000))["age_days"]) == [50000]


def test_aaem_with_chi_of_one_is_the_effective_modulus():
    concrete = FLOOR["concrete"] | {"h0_mm": 120}
    J = calculate("creep/material", {"concrete": concrete, "t0_days": 28})["tables"]["en1992"]["J_per_MPa"][-1]
    elastic = beam(concrete=concrete | {"E_28_MPa": 1 / J}, ages_days=[28])
    assert table(beam(method="aaem", chi=1))["N_c_kN"][-1] == approx(table(elastic)["N_c_kN"][0])


def test_stresses_are_judged_at_load_ages_that_were_not_asked_for():
    early = [{"age_days": 2, "M_kNm": 500}, {"age_days": 3, "M_kNm": -500}, {"age_days": 40, "M_kNm": -900}]
    result = beam(loads=early, ages_days=[30], models=["en1992", "mc90"])
    assert all(words in warnings(result)["nonlinear_creep"] for words in ("en1992", "mc90", "2 days", "underestimated"))
    stress = table(beam(loads=early, ages_days=[2]))["sigma_c_top_MPa"][0]
    assert result["values"]["en1992"]["compression_ratio"] == approx(stress / (38 * np.exp(0.25 * (1 - 14**0.5)) - 8))
    assert "40 days" not in str(warnings(result))
    assert "40 days, at midspan" in warnings(beam(loads=early, ages_days=[50]))["slab_cracking"]


def test_the_deflection_limit_gives_each_model_a_check():
    last = beam()["values"]["en1992"]["deflection_mm"]
    result = beam(models=["en1992", "gl2000"], deflection_limit_ratio=250)
    assert [check["id"] for check in result["checks"]] == ["en1992_deflection", "gl2000_deflection"]
    assert (result["verdict"], result["checks"][0]["demand"], result["checks"][0]["capacity"]) == (
        "pass",
        approx(last),
        36,
    )
    assert beam(deflection_limit_ratio=9000 / last + 1)["verdict"] == "fail"
    assert (beam()["verdict"], warnings(result)) == (None, {})


def test_the_deflection_check_sees_the_peak_before_an_unloading_and_says_when_it_stops_early():
    peak = table(beam(ages_days=[5000]))["deflection_mm"][0]
    result = beam(
        loads=[*FLOOR["loads"], {"age_days": 5000, "M_kNm": -200}], ages_days=[6000], deflection_limit_ratio=250
    )
    assert result["checks"][0]["demand"] == approx(peak)
    assert "deflection_not_final" in warnings(result)
    assert "deflection_not_final" in warnings(beam(loads=[{"age_days": 36500, "M_kNm": 9}], deflection_limit_ratio=250))


def test_b3_loaded_before_drying_is_marked_as_less_accurate():
    concrete = FLOOR["concrete"] | samples.MIX
    found = [warnings(beam(models=["b3"], concrete=concrete | {"t_s_days": t_s})) for t_s in (28, 29)]
    assert ["low_accuracy" in each for each in found] == [False, True]


def test_any_valid_beam_gives_finite_numbers_and_a_working_that_holds():
    rng = random.Random(4)
    for index in range(60):
        result = beam(samples.wild_beam(rng), method=METHODS[index % 4])
        assert all(result["values"][model]["tension_ratio"] >= 0 for model in samples.MODELS)
