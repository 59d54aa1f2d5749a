"""Every limit of the creep calculations, just inside and just outside. The limits are those of docs/creep.md."""

import math

import pytest
from pytest import approx

from stanchion import InvalidInput, calculate, registry, running
from stanchion_creep.method.solver import volterra
from tests.creep.samples import FLOOR, MIX, by_id, changed
from tests.support import checker

BELOW = 0.999
ABOVE = 1.001
LOOSE = changed(FLOOR, {"deflection_limit_ratio": 10, "section.f_y_MPa": 1000})
"""Both checks pass by a wide margin, so only a limit of the theory can withhold the pass."""


def beam(request, changes=None):
    result = calculate("creep/beam", changed(request, changes or {}))
    checker.follow(result)
    return result


def material(model, t0_days=28, **concrete):
    concrete = {"f_ck_MPa": 30, "RH_percent": 60, "h0_mm": 200, **MIX, **concrete}
    request = {"models": [model], "t0_days": t0_days, "ages_days": [1000], "concrete": concrete}
    result = calculate("creep/material", request)
    checker.follow(result)
    return result


def verdicts(result):
    return [check["verdict"] for check in result["checks"]]


@pytest.mark.parametrize(
    ("check", "field", "inside", "outside", "others"),
    [
        ("en1992_strength", "f_ck_MPa", 12, 11.99, {}),
        ("en1992_strength", "f_ck_MPa", 90, 90.01, {"f_cm_MPa": 95}),
        ("en1992_strength", "f_ck_MPa", 80, 80.01, {"f_cm_MPa": 85, "density_kg_m3": 2000}),
        ("en1992_strength", "f_cm_MPa", 98, 98.01, {}),
        ("mc90_strength", "f_ck_MPa", 12, 11.99, {}),
        ("mc90_strength", "f_ck_MPa", 80, 80.01, {"f_cm_MPa": 85}),
        ("mc90_strength", "f_cm_MPa", 88, 88.01, {}),
        ("mc2010_strength", "f_cm_MPa", 20, 19.99, {"f_ck_MPa": 12}),
        ("mc2010_strength", "f_cm_MPa", 130, 130.01, {}),
        ("aci209_strength", "f_cm_MPa", 20, 19.99, {"f_ck_MPa": 12}),
        ("aci209_strength", "f_cm_MPa", 70, 70.01, {}),
        ("gl2000_strength", "f_cm_MPa", 16, 15.99, {"f_ck_MPa": 12}),
        ("gl2000_strength", "f_cm_MPa", 82, 82.01, {}),
        ("b3_strength", "f_cm_MPa", 17, 16.99, {"f_ck_MPa": 12}),
        ("b3_strength", "f_cm_MPa", 70, 70.01, {}),
        *((f"{model}_humidity", "RH_percent", 40, 39.99, {}) for model in ("en1992", "mc90", "mc2010", "aci209", "b3")),
        ("aci209_age", "t0_days", 7, 6.99, {}),
        ("gl2000_age", "t0_days", 10, 9.99, {"t_s_days": 10}),
        ("b3_age", "t0_days", 10, 9.99, {"t_s_days": 10}),
        ("b3_mix", "w_c", 0.35, 0.349, {}),
        ("b3_mix", "w_c", 0.85, 0.851, {}),
        ("b3_mix", "a_c", 2.5, 2.499, {}),
        ("b3_mix", "a_c", 13.5, 13.501, {}),
        ("b3_mix", "cement_kg_m3", 160, 159.9, {}),
        ("b3_mix", "cement_kg_m3", 720, 720.1, {}),
        *((f"{model}_density", "density_kg_m3", 2200, 2199.9, {}) for model in ("mc90", "mc2010", "gl2000", "b3")),
        *((f"{model}_density", "density_kg_m3", 2600, 2600.1, {}) for model in ("en1992", "aci209", "mc2010")),
    ],
)
def test_the_range_of_a_model(check, field, inside, outside, others):
    model = check.partition("_")[0]
    assert material(model, **others, **{field: inside})["checks"] == []
    result = material(model, **others, **{field: outside})
    assert (result["verdict"], list(by_id(result["checks"]))) == ("out_of_scope", [check])


@pytest.mark.parametrize(
    ("model", "field", "limit", "name", "others"),
    [
        ("mc90", "RH_percent", 99, "eps_cs", {}),
        ("mc2010", "RH_percent", 99 * (35 / 50) ** 0.1, "eps_cs", {"f_cm_MPa": 50}),
        ("mc2010", "f_cm_MPa", 60, "E_t0_MPa", {"t0_days": 7}),
        ("aci209", "RH_percent", 80, "eps_cs", {}),
        ("en1992", "density_kg_m3", 2200, "eps_cs", {}),
        ("en1992", "f_ck_MPa", 20, "phi", {"density_kg_m3": 1800}),
    ],
)
def test_a_step_of_a_model_is_where_its_source_has_it(model, field, limit, name, others):
    below, above = (
        material(model, **others, **{field: limit * (1 + side * 1e-6)})["values"][model][name] for side in (-1, 1)
    )
    assert abs(above / below - 1) > 0.01


@pytest.mark.parametrize(
    ("model", "field", "limit", "symbol", "formulas"),
    [
        ("b3", "RH_percent", 98, "k_h", ["1 - (RH/100)^3", "12.74 - 12.94*RH/100"]),
        ("aci209", "fines_percent", 50, "gamma_sh_fines", ["0.3 + 0.014*fines", "0.9 + 0.002*fines"]),
    ],
)
def test_a_formula_changes_where_its_source_has_it(model, field, limit, symbol, formulas):
    lines = [line for value in (limit, limit + 0.01) for line in material(model, **{field: value})["working"]]
    assert [line["formula"] for line in lines if line["symbol"] == symbol] == formulas


@pytest.mark.parametrize(("f_ck", "f_ctm"), [(50, 0.3 * 50 ** (2 / 3)), (50.01, 2.12 * math.log(1 + 5.801))])
def test_the_tensile_strength_changes_its_formula_above_c50(f_ck, f_ctm):
    result = beam(FLOOR, {"concrete.f_ck_MPa": f_ck, "loads.0.M_kNm": -100})
    tension = -result["tables"]["en1992"]["sigma_c_top_MPa"][0]
    assert result["values"]["en1992"]["tension_ratio"] == approx(tension / f_ctm)


def at_ratio(request, name, target, sign=1):
    """The beam whose load is scaled so that its ratio `name` is `target`. Without shrinkage the ratio is linear."""
    unit = beam(request, {"loads.0.M_kNm": sign * 100})["values"]["en1992"][name]
    return beam(request, {"loads.0.M_kNm": sign * 100 * target / unit})


def test_non_linear_creep_withholds_a_pass_above_0_45():
    inside, outside = (at_ratio(LOOSE, "compression_ratio", 0.45 * side) for side in (BELOW, ABOVE))
    assert (verdicts(inside), inside["warnings"]) == (["pass", "pass"], [])
    assert (verdicts(outside), list(by_id(outside["warnings"]))) == (["incomplete"] * 2, ["nonlinear_creep"])
    assert "3.1.4(4)" in outside["checks"][0]["reason"]


def test_cracking_is_warned_of_above_1_and_withholds_a_pass_above_2():
    results = [at_ratio(LOOSE, "tension_ratio", ratio, sign=-1) for ratio in (BELOW, ABOVE, 2 * BELOW, 2 * ABOVE)]
    assert ["slab_cracking" in by_id(result["warnings"]) for result in results] == [False, True, True, True]
    assert [verdicts(result) for result in results] == [["pass"] * 2] * 3 + [["incomplete"] * 2]


def bare_steel(stress, t_flange=20):
    """A welded girder whose bare steel has this stress, by M/W."""
    I = (300 * 800**3 - 290 * (800 - 2 * t_flange) ** 3) / 12
    steel = {"h_mm": 800, "t_w_mm": 10, "b_top_mm": 300, "t_top_mm": t_flange}
    return changed(FLOOR, {"section.steel": steel, "loads": [], "M_steel_kNm": stress * I / 400 / 1e6})


@pytest.mark.parametrize(("t_flange", "f_y"), [(40, 235), (40.1, 215), (90, 215)])
@pytest.mark.parametrize("sign", [1, -1])
def test_steel_of_unknown_grade_may_yield_above_the_strength_of_s235(t_flange, f_y, sign):
    limit = {"deflection_limit_ratio": 100}
    inside = beam(bare_steel(sign * f_y, t_flange), limit)
    assert (verdicts(inside), inside["warnings"]) == (["pass"], [])
    request = bare_steel(sign * f_y * ABOVE, t_flange)
    outside = beam(request, limit)
    assert (verdicts(outside), list(by_id(outside["warnings"]))) == (["pass", "incomplete"], ["steel_may_yield"])
    analysis = beam(request)
    assert (analysis["verdict"], list(by_id(analysis["warnings"]))) == (None, ["steel_may_yield"])


def test_the_steel_stress_passes_up_to_f_y():
    results = [beam(bare_steel(355 * side), {"section.f_y_MPa": 355}) for side in (1, ABOVE)]
    assert [(result["verdict"], result["warnings"]) for result in results] == [("pass", []), ("fail", [])]
    assert [result["utilisation"] for result in results] == approx([1, ABOVE])


def limit_of(request, deflection):
    return {"deflection_limit_ratio": 1000 * request["span_m"] / deflection}


def test_the_deflection_passes_up_to_its_limit():
    final = beam(FLOOR)["values"]["en1992"]["deflection_mm"]
    assert [beam(FLOOR, limit_of(FLOOR, final * side))["verdict"] for side in (ABOVE, BELOW)] == ["pass", "fail"]


@pytest.mark.parametrize(("load_age", "final_age"), [(28, 18250), (20000, 23650)])
def test_a_pass_must_hold_for_50_years_and_for_10_years_after_the_last_load(load_age, final_age):
    request = changed(FLOOR, {"loads.0.age_days": load_age, "models": ["mc2010"], "ages_days": [final_age]})
    final = beam(request)["values"]["mc2010"]["deflection_mm"]
    early = changed(request, {"ages_days": [100]})
    inside, outside = (beam(early, limit_of(request, final * side)) for side in (1 + 1e-6, 1 - 1e-6))
    assert (inside["verdict"], outside["verdict"]) == ("pass", "incomplete")
    assert f"{final_age} days" in outside["checks"][0]["reason"]
    results = [beam(request, {"ages_days": [age], "deflection_limit_ratio": 100}) for age in (final_age, final_age - 1)]
    assert [list(by_id(result["warnings"])) for result in results] == [[], ["deflection_not_final"]]


@pytest.mark.parametrize(
    ("steel", "A_w"),
    [
        ({"h_mm": 800, "t_w_mm": 10, "b_top_mm": 300, "t_top_mm": 20}, 8000),
        ({"h_mm": 800, "A_mm2": 20000, "I_mm4": 12000 * 400**2 + 8000 * 800**2 / 12}, 8000),
        ({"h_mm": 800, "A_mm2": 20000, "I_mm4": 20000 * 400**2}, 1000),
    ],
)
def test_shear_deformation_withholds_a_pass_above_1_1_times_the_limit(steel, A_w):
    """A uniform load on the bare steel: 5ML²/48EI from bending, and M/(G A_w) from shear."""
    request = changed(FLOOR, {"span_m": 5, "section.steel": steel, "loads": [], "M_steel_kNm": 500})
    I = beam(request)["values"]["section"]["I_a_mm4"]
    total = 5 * 500e6 * 5000**2 / (48 * 210000 * I) + 500e6 / (210000 / 2.6 * A_w)
    inside, outside = (beam(request, limit_of(request, total / 1.1 * side)) for side in (ABOVE, BELOW))
    assert (inside["verdict"], outside["verdict"]) == ("pass", "incomplete")
    assert "shear deformation" in outside["checks"][0]["reason"]


@pytest.mark.parametrize(("side", "warned"), [(BELOW, []), (ABOVE, ["decoupling_limit"])])
def test_the_decoupled_equations_are_warned_of_above_0_2(side, warned):
    A_c, I_c, A_a, I_a, _ = beam(FLOOR)["values"]["section"].values()
    E_28 = 210000 * math.sqrt(0.2 * side * A_a * I_a / (A_c * I_c))
    assert list(by_id(beam(FLOOR, {"method": "decoupled", "concrete.E_28_MPa": E_28})["warnings"])) == warned


@pytest.mark.parametrize(("side", "verdict", "warned"), [(BELOW, "pass", []), (ABOVE, "incomplete", ["low_accuracy"])])
def test_an_error_estimate_above_0_002_withholds_a_pass(monkeypatch, side, verdict, warned):
    monkeypatch.setattr(volterra.Grid, "error_estimate", lambda *_: 0.002 * side)
    result = beam(LOOSE)
    assert (verdicts(result), list(by_id(result["warnings"]))) == ([verdict] * 2, warned)


@pytest.mark.parametrize(("ages", "loads"), [(625, 1), (500, 200)])
def test_the_limits_of_size_for_sampling(ages, loads):
    """625 ages × 20,000 samples is 12,500,000. 500 ages × 200 loads × 20,000 samples is 2,000,000,000."""
    request = FLOOR | {"samples": 20_000, "loads": [{"age_days": 28 + i, "M_kNm": 1} for i in range(loads)]}
    calculation = registry.find("creep/uncertainty")
    assert not running.prepare(calculation, request | {"ages_days": list(range(1, ages + 1))}).is_quick
    with pytest.raises(InvalidInput, match="Too large"):
        running.prepare(calculation, request | {"ages_days": list(range(1, ages + 2))})
