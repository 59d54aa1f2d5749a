"""The member's steps. Expected numbers are the method's formulas on values that the reference cases fix."""

import copy
import math
import random

import pytest
from pytest import approx

from stanchion import calculate
from tests.columns import samples
from tests.columns.fibres import Fibres
from tests.columns.members import check, checks, row, warnings
from tests.support import checker


@pytest.fixture
def tube():
    section = {"type": "filled_circular", "d_mm": 400, "t_mm": 10}
    return {"section": section, "steel": "S355", "concrete": "C30/37", "length_m": 2}


@pytest.mark.parametrize(
    ("moments", "changes", "beta"),
    [
        ({"M_z_top_kNm": 20, "M_z_bottom_kNm": 20}, {}, 1.1),
        ({"M_z_top_kNm": -10, "M_z_bottom_kNm": -20}, {}, 0.88),
        ({"M_z_top_kNm": 20, "M_z_bottom_kNm": -20}, {}, 0.44),
        ({"M_z_top_kNm": 20, "M_z_span_kNm": 5, "V_y_kN": 9}, {}, 1),
        ({"M_z_top_kNm": 20, "M_z_bottom_kNm": -20}, {"L_cr_z_m": 5.1}, 1),
    ],
)
def test_beta_of_table_6_4(column, moments, changes, beta):
    found = row(check(column, {"N_Ed_kN": 3000, **moments}, options={"k1_floor": False}, **changes))
    assert found["k2_z"] == approx(1 / (1 - 3000 / found["N_cr_eff_z_kN"]))
    assert found["k1_z"] == approx(beta * found["k2_z"])


def test_the_ends_govern_biaxial_bending_when_k1_may_be_small(column):
    load = {"N_Ed_kN": 2000, "M_y_top_kNm": 300, "M_y_bottom_kNm": -300, "M_z_top_kNm": -200, "M_z_bottom_kNm": 190}
    result = check(column, load, options={"k1_floor": False})
    assert checks(result)["biaxial"]["demand"] == approx(300 / 631.18 + 200 / 485.82, rel=1e-4)
    assert row(result)["M_Ed_y_kNm"] == 300


def test_mu_d_passes_1_only_if_the_moment_comes_from_N(column):
    at_point_D = {"N_Ed_kN": 3321.7 / 2, "M_y_top_kNm": 100}
    result = check(column, at_point_D, at_point_D | {"moment_from_N": True})
    assert result["tables"]["loads"]["M_Rd_y_kNm"] == approx([631.18, 717.59], rel=1e-4)


def test_the_plastic_curve_is_used_and_shown_when_chosen(column):
    result = check(column, options={"curve": "plastic"})
    assert row(result)["M_Rd_y_kNm"] == approx(532.91, rel=1e-4)  # case 07
    assert [len(r["tables"]["interaction_y"]["N_kN"]) for r in (result, check(column))] == [51, 4]


@pytest.mark.parametrize("kind", samples.TYPES)
@pytest.mark.parametrize(("share_y", "share_z"), [(0.9, 0.2), (0.7, 0.95)])
def test_shear_weakens_its_own_area(kind, share_y, share_z):
    request = samples.usual_section(random.Random(f"{kind}{share_y}"), kind)
    request |= {"length_m": 3, "options": {"curve": "plastic"}, "loads": [{"N_Ed_kN": 1}]}
    plain = check(request)
    V_y, V_z = (checks(plain)[f"shear_{x}"]["capacity"] for x in "yz")
    if kind == "filled_circular":
        V_y, V_z = 0.6 * V_y, 0.8 * V_z
        rho_y = rho_z = (2 * math.hypot(0.6 * share_y, 0.8 * share_z) - 1) ** 2
    else:
        rho_y, rho_z = (max(0, 2 * share - 1) ** 2 for share in (share_y, share_z))
    fibres = Fibres(samples.filled(request, "columns/check"), rho_y, rho_z)
    load = {"N_Ed_kN": 0.6 * fibres.N_pl, "M_y_top_kNm": 20, "moment_from_N": True}
    found = row(check(request, load | {"V_y_kN": share_y * V_y, "V_z_kN": -share_z * V_z}))
    assert (found["rho_y"], found["rho_z"]) == approx((rho_y, rho_z))
    for i, axis in enumerate("yz"):
        assert found[f"M_Rd_{axis}_kNm"] == approx(fibres.moments(load["N_Ed_kN"], i * math.pi / 2)[i], rel=2e-3)


def test_a_tube_that_shear_has_used_up_fails_with_a_reason(tube):
    result = check(tube, {"N_Ed_kN": 100, "M_y_top_kNm": 1, "V_z_kN": 5000})
    assert checks(result)["shear_y"]["capacity"] == approx(2 * 10 * 390 * 355 / math.sqrt(3) / 1e3)
    assert (result["verdict"], result["utilisation"]) == ("fail", None)
    assert "no resistance" in checks(result)["bending_y"]["reason"]


def test_a_shear_force_that_contradicts_the_moments_is_raised_and_their_signs_are_made_equal(column):
    load = {"N_Ed_kN": 3000, "M_y_top_kNm": 300, "M_y_bottom_kNm": -300}
    assert warnings(check(column, load, length_m=1)) == []
    result = check(column, load | {"V_z_kN": 0}, length_m=1)
    assert warnings(result) == ["shear_below_end_moments"]
    equal_signs = checks(check(column, load | {"M_y_bottom_kNm": 300, "V_z_kN": 600}, length_m=1))
    del equal_signs["lateral_load"]  # equal end moments do not explain a given shear
    assert checks(result) == equal_signs


def test_the_working_derives_a_shear_force_that_was_not_given(column):
    result = check(column, {"N_Ed_kN": 100, "M_y_top_kNm": 50, "M_z_top_kNm": 10, "V_y_kN": 3})
    formulas = {line["symbol"]: line["formula"] for line in result["working"]}
    assert (formulas["V_y"], formulas["V_z"]) == ("given", "abs(M_top_y - M_bottom_y)/L")


def test_encasing_concrete_without_bars_needs_a_cage(column, tube):
    load = {"N_Ed_kN": 100}
    for section in (column["section"] | {"bars": []}, {"type": "partially_encased", "profile": "HEB 300"}):
        result = check(column, load, section=section)
        assert (result["verdict"], warnings(result)) == ("pass", ["nominal_cage"])
    assert warnings(check(tube, load)) == []


def test_both_axes_of_a_round_tube_take_the_smaller_resistance(tube):
    section = tube["section"] | {"bars": [{"count": 6, "d_mm": 32, "edge_mm": 40}]}
    result = check(tube, {"N_Ed_kN": 0, "M_y_top_kNm": 100}, section=section)
    M_pl = [result["values"][f"M_pl_Rd_{x}_kNm"] for x in "yz"]
    assert max(M_pl) > 1.002 * min(M_pl)
    assert [row(result)[f"M_Rd_{x}_kNm"] for x in "yz"] == approx([min(M_pl)] * 2)
    assert [row(result)[f"mu_d_{x}"] for x in "yz"] == approx([min(M_pl) / own for own in M_pl])


def test_a_round_tube_takes_the_equivalent_moment_as_a_vector(tube):
    load = {"N_Ed_kN": 2000, "M_y_top_kNm": 50, "M_y_bottom_kNm": 40, "M_z_bottom_kNm": 20}
    found = row(check(tube, load, length_m=8))
    equivalent = math.hypot(0.66 * 50 + 0.44 * 40, 0.44 * 20)
    assert found["M_Ed_y_kNm"] == approx((equivalent + 2000 * 8 / 300) / (1 - 2000 / found["N_cr_eff_y_kN"]))


def test_a_span_moment_keeps_a_round_tubes_axes_unless_the_end_moments_alone_are_worse(tube):
    ends = {"M_y_top_kNm": 100, "M_z_top_kNm": 100, "M_y_bottom_kNm": 99, "M_z_bottom_kNm": -99}
    load = {"N_Ed_kN": 0, **ends, "V_y_kN": 100, "V_z_kN": 100}
    result = check(tube, load | {"M_z_span_kNm": 5}, load | {"M_z_span_kNm": 250})
    M_pl = result["values"]["M_pl_Rd_y_kNm"]
    assert result["tables"]["loads"]["turn_deg"] == approx([45, 0])
    assert result["tables"]["loads"]["utilisation"] == approx([199 * math.sqrt(2) / M_pl, 350 / M_pl])


def test_a_load_with_no_moment_cannot_pass_above_what_the_section_carries(column):
    factored = check(column, {"N_Ed_kN": 8100}, length_m=1, materials={"gamma_M0": 1.1})
    assert checks(factored)["compression"]["capacity"] == approx(8225.9 - 11845 * 0.355 * (1 - 1 / 1.1), rel=1e-4)
    sheared = check(column, {"N_Ed_kN": 8000, "V_y_kN": 1800}, length_m=1)
    assert [(result["verdict"], result["governing"]) for result in (factored, sheared)] == [("fail", "compression")] * 2
    # At 5 m, buckling leaves less resistance than this shear does.
    assert "compression" not in checks(check(column, {"N_Ed_kN": 4000, "V_y_kN": 1200}))


def test_a_confined_section_is_checked_with_gamma_M0_if_that_is_larger(tube):
    load = {"N_Ed_kN": 6000}
    factored = checks(check(tube, load, length_m=1, materials={"gamma_M0": 1.1}))
    both = checks(check(tube, load, length_m=1, materials={"gamma_M0": 1.1, "gamma_M1": 1.1}))
    assert factored["compression"]["capacity"] == approx(both["buckling_y"]["capacity"])  # χ = 1 at this length


def test_confinement_needs_a_stocky_tube_without_a_core(tube):
    load = {"N_Ed_kN": 3000}
    cored = tube["section"] | {"profile": "HEB 200"}
    assert row(check(tube, load))["confinement_gain"] > 1.03
    for change in ({"options": {"confinement": False}}, {"section": cored}, {"L_cr_z_m": 5}):
        assert row(check(tube, load, **change))["confinement_gain"] == 1
    assert row(check(tube, load | {"M_y_top_kNm": 3000 * 0.04}))["confinement_gain"] == 1


@pytest.mark.parametrize(
    ("more", "alpha", "bow"),
    [
        ({}, 0.21, 300),
        ({"profile": "HEB 200"}, 0.34, 200),
        ({"bars": [{"count": 12, "d_mm": 20, "edge_mm": 40}]}, 0.34, 200),
    ],
)
def test_a_core_or_heavy_bars_change_a_tubes_curve(tube, more, alpha, bow):
    lines = checker.follow(check(tube, {"N_Ed_kN": 100, "M_y_top_kNm": 1}, section=tube["section"] | more))
    assert (lines["alpha_z"], lines["e_0_z"]) == (alpha, 2 / bow)


def test_gamma_M1_enters_buckling_and_bending_but_not_shear(column):
    plain, factored = checks(check(column)), checks(check(column, materials={"gamma_M1": 1.1}))
    loss = 11845 * 355 * (1 - 1 / 1.1) / 1e3
    assert factored["buckling_z"]["capacity"] / plain["buckling_z"]["capacity"] == approx(1 - loss / 8225.9, rel=1e-4)
    assert factored["bending_z"]["capacity"] < 0.95 * plain["bending_z"]["capacity"]
    assert factored["shear_z"] == plain["shear_z"]


@pytest.mark.parametrize(
    ("cement", "age"), [("S", 7 / (9 / (2 + 7**1.2) + 1)), ("N", 7), ("R", 7 * (9 / (2 + 7**1.2) + 1))]
)
def test_creep_in_a_tube_is_that_of_sealed_concrete(tube, cement, age):
    result = check(tube, {"N_Ed_kN": 0}, creep={"RH_percent": 40, "t0_days": 7, "cement": cement})
    phi = (35 / 38) ** 0.2 * 16.8 / math.sqrt(38) / (0.1 + age**0.2)
    assert result["values"]["phi"] == approx(phi)
    assert row(result)["E_c_eff_MPa"] == approx(22000 * 3.8**0.3 / (1 + phi))


@pytest.mark.parametrize("kind", samples.TYPES)
def test_loads_do_not_affect_each_other_and_the_worst_is_shown(kind):
    rng = random.Random(kind)
    for curve in ("polygon", "plastic"):
        request = samples.usual_section(rng, kind)
        values = calculate("columns/interaction", request)["values"]
        N, M = values["N_pl_Rd_kN"], values["M_pl_Rd_z_kNm"]
        request |= {"length_m": rng.uniform(2, 6), "options": {"curve": curve}}
        loads = samples.loads(rng, 12, 0.7 * N, 0.3 * M, 0.15 * N)
        together, alone = check(request, *loads), [check(request, load) for load in loads]
        for index, single in enumerate(alone):
            assert row(together, index) == approx(row(single))
        for name, shown in checks(together).items():
            if name in ("lateral_load", "ring_direction"):
                verdicts = [checks(single).get(name, {"verdict": "pass"})["verdict"] for single in alone]
                assert shown["verdict"] == verdicts[shown["load"]] == min(verdicts)
            elif not name.startswith("scope"):
                ratios = [checks(single).get(name, {"utilisation": -1})["utilisation"] for single in alone]
                assert shown["load"] == (ratios.index(None) if None in ratios else ratios.index(max(ratios)))
        mirrored = [{k: -v if k[0] in "MV" else v for k, v in load.items()} for load in loads]
        assert check(request, *mirrored)["checks"] == together["checks"]


def test_one_load_on_floats_meets_zeros_and_infinities_as_arrays_do():
    rng = random.Random(4)
    for _ in range(300):
        request = rng.choice([samples.wild_section(rng), samples.usual_section(rng, rng.choice(samples.TYPES))])
        request |= {"length_m": 10 ** rng.uniform(-1, 2), "options": {"curve": rng.choice(["polygon", "plastic"])}}
        (load,) = samples.loads(rng, 1, *(rng.choice([1e-100, 10 ** rng.uniform(-3, 6)]) for _ in range(3)))
        alone, twice = (calculate("columns/check", request | {"loads": [load] * count}) for count in (1, 2))
        assert row(alone) == approx(row(twice))
        for own, other in zip(alone["checks"], twice["checks"], strict=True):
            assert own == approx(other)


def test_a_section_that_was_checked_before_keeps_nothing_of_that_check(column):
    column["section"]["b_mm"] = 401.5
    first = calculate("columns/check", column)
    expected = copy.deepcopy(first)
    for item in (*first["working"], *first["checks"], first["values"], *first["tables"].values()):
        item.clear()
    check(column, {"N_Ed_kN": 100, "M_y_top_kNm": 5, "V_z_kN": 700}, options={"curve": "plastic"})
    for change in ({"concrete": "C30/37"}, {"steel": "S235"}, {"materials": {"gamma_S": 1.3}}):
        assert calculate("columns/check", column | change)["values"]["N_pl_Rd_kN"] < expected["values"]["N_pl_Rd_kN"]
    assert calculate("columns/check", column) == expected


def test_a_longer_column_is_never_better(column):
    column["loads"][0] |= {"V_y_kN": 4, "V_z_kN": 30}
    ratios = [check(column, length_m=length / 2)["utilisation"] for length in range(1, 17)]
    assert ratios == sorted(ratios)


def test_any_valid_column_gets_a_verdict_and_a_working_that_holds():
    rng = random.Random(3)
    for _ in range(250):
        sizes = [10 ** rng.uniform(-3, 6) for _ in range(3)]
        loads = [*samples.loads(rng, 3, *sizes), {"N_Ed_kN": rng.choice([1e-100, 1e8]), "M_z_top_kNm": 1e-100}]
        options = {"curve": rng.choice(["polygon", "plastic"]), "k1_floor": rng.random() < 0.5}
        result = check(samples.wild_section(rng), *loads, length_m=10 ** rng.uniform(-1, 2), options=options)
        failed = [item for item in result["checks"] if item["verdict"] == "fail"]
        assert all(item["reason"] or item["utilisation"] > 1 for item in failed)
        assert (result["verdict"] == "pass") <= (not failed and result["utilisation"] <= 1)
