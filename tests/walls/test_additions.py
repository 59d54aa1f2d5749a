"""Strip and line loads, crest forces and the shear key, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.walls.samples import BLOCK, CANTILEVER, check, checks

FORCES = ("V_kN_m", "H_kN_m", "M_stb_kNm_m", "M_dst_kNm_m")


def cases(result, combination="traditional"):
    table = result["tables"]["load_cases"]
    rows = [i for i, name in enumerate(table["combination"]) if name == combination]
    return {table["case"][i]: np.array([table[name][i] for name in FORCES]) for i in rows}


def added(request, **changes):
    """What the changes add to V, H, M_stb and M_dst."""
    return cases(check(request, **changes))["permanent loads"] - cases(check(request))["permanent loads"]


@pytest.mark.parametrize("factor", [1, 2])
def test_a_line_load_is_flamants(factor):
    z = (np.arange(20_000) + 0.5) * 5 / 20_000
    p = factor * 2 * 40 / math.pi * 2**2 * z / (2**2 + z**2) ** 2
    found = added(BLOCK, line_loads=[{"distance_m": 2, "permanent_kN_m": 40}], pressure={"rigid_wall_factor": factor})
    assert found == approx([0, factor * 40 / math.pi * 25 / 29, 0, (p * (5 - z)).mean() * 5])


def test_a_strip_has_jarquios_thrust_and_is_the_sum_of_its_lines():
    found = added(BLOCK, strip_loads=[{"distance_m": 1, "width_m": 3, "permanent_kPa": 20}])
    assert found[1] == approx(20 / 90 * 5 * math.degrees(math.atan(4 / 5) - math.atan(1 / 5)))
    lines = [{"distance_m": 1 + (i + 0.5) * 3 / 20, "permanent_kN_m": 3} for i in range(20)]
    assert found == approx(added(BLOCK, line_loads=lines), rel=2e-4)


def test_a_strip_over_the_heel_is_a_weight_there_and_presses_on_the_stem():
    strip = {"distance_m": 0.3, "width_m": 1, "permanent_kPa": 20}
    assert added(CANTILEVER, strip_loads=[strip]) == approx([20, 0, 20 * 2.2, 0], abs=1e-9)
    plain, loaded = (check(strip_loads=loads)["values"]["traditional"]["stem_V_kN_m"] for loads in ([], [strip]))
    assert loaded - plain == approx(2 * 20 / math.pi * 4.5 * (math.atan(1.3 / 4.5) - math.atan(0.3 / 4.5)))


def test_a_line_load_passes_smoothly_from_weight_to_thrust_at_the_end_of_the_heel():
    before, on, behind, halfway = (
        added(CANTILEVER, line_loads=[{"distance_m": 2.6 + shift, "permanent_kN_m": 40}])
        for shift in (-1e-6, 0, 1e-6, -0.625)
    )
    assert before == approx(on, abs=1e-3)
    assert on == approx(behind, abs=1e-3)
    assert halfway[:2] == approx([20, 2 * 20 / math.pi * 25 / (25 + 0.625**2)])


@pytest.mark.parametrize(
    ("warning", "safe", "unsafe"),
    [
        ("wedge_above_elastic", *({"line_loads": [{"distance_m": a, "permanent_kN_m": 100}]} for a in (9, 3))),
        ("pushed_into_fill", *({"crest": {"variable": {"H_kN_m": H}}} for H in (-10, -90))),
        ("passive_undrained", *({"front": {"passive": True}, "foundation": {"cu_kPa": cu}} for cu in (11, 9))),
        ("seismic_slope", *({"slope_deg": 15, "seismic": {"k_h": k_h}} for k_h in (0.1, 0.2))),
        ("deep_circles", *({"slope_deg": beta, "foundation": {"cu_kPa": 70}, "overall": True} for beta in (0, 5))),
    ],
)
def test_where_the_rules_may_be_unsafe_the_result_says_so(warning, safe, unsafe):
    assert [warning in [item["id"] for item in check(**changes)["warnings"]] for changes in (safe, unsafe)] == [
        False,
        True,
    ]


def test_a_push_towards_the_fill_reverses_the_stems_moment():
    found = check(crest={"variable": {"H_kN_m": -30}})["values"]["traditional"]
    assert found["stem_M_reversed_kNm_m"] == approx(30 * 4.5 - found["stem_M_kNm_m"])


def test_a_key_whose_soil_may_be_dug_away_adds_nothing():
    more = {"wall": {"key": {"depth_m": 0.4, "width_m": 0.4}}, "foundation": {"c_kPa": 30}}
    gains = [
        check(front={"depth_m": 0, "excavation_m": dug}, **more)["values"]["traditional"]["R_key_kN_m"]
        for dug in (0, 0.5)
    ]
    assert gains[0] > gains[1] == 0


def test_on_a_slope_a_far_load_acts_from_its_own_level():
    line, rise = [{"distance_m": 10, "permanent_kN_m": 40}], 10 * math.tan(math.radians(20))
    share = (5 + rise) ** 2 / (100 + (5 + rise) ** 2) - rise**2 / (100 + rise**2)
    assert added(BLOCK | {"slope_deg": 20}, line_loads=line)[1] == approx(2 * 40 / math.pi * share)


def test_a_variable_line_load_takes_its_factor_and_may_be_absent():
    found = cases(check(BLOCK, line_loads=[{"distance_m": 2, "variable_kN_m": 40}], approaches=["da2"]), "da2")
    assert (found["light, variable load behind"] - found["light, no variable load"])[1] == approx(
        1.5 * 80 / math.pi * 25 / 29
    )


def test_loads_on_the_wedge_have_inertia():
    plain, loaded = (
        cases(check(BLOCK, seismic={"k_h": 0.1, "k_v": 0}, line_loads=lines), "seismic")["g = 1"]
        for lines in ([], [{"distance_m": 2, "permanent_kN_m": 40}])
    )
    assert (loaded - plain)[1] == approx(80 / math.pi * 25 / 29 + 4)


def test_crest_forces_are_plain_statics():
    crest = {"permanent": {"V_kN_m": 30, "H_kN_m": 8, "M_kNm_m": 5}, "offset_m": 0.1}
    assert added(CANTILEVER, crest=crest) == approx([30, 8, 30 * 1.1, 8 * 5 + 5])
    assert added(CANTILEVER, crest={"permanent": {"V_kN_m": -10}}) == approx([-10, 0, 0, 12])
    plain, loaded = check()["values"]["traditional"], check(crest=crest)["values"]["traditional"]
    assert [loaded[name] - plain[name] for name in ("stem_V_kN_m", "stem_M_kNm_m")] == approx(
        [8, 8 * 4.5 + 5 + 30 * 0.1]
    )


def test_a_variable_crest_weight_never_helps_against_its_own_push():
    result = check(crest={"variable": {"V_kN_m": 30, "H_kN_m": 8}}, approaches=["da3"])
    found = cases(result, "da3")
    assert checks(result)["da3_sliding"]["case"] == "light, variable crest H and M"
    assert (found["light, variable crest V, H and M"] - found["light"])[:2] == approx([1.5 * 30, 1.5 * 8])


def test_a_permanent_push_on_the_crest_is_factored_by_its_sense():
    plain = cases(check(approaches=["da3"]), "equ")["light"]
    for H, factor in ((8, 1.1), (-8, 0.9)):
        assert cases(check(approaches=["da3"], crest={"permanent": {"H_kN_m": H}}), "equ")["light"][1] - plain[
            1
        ] == approx(factor * H)


def test_a_key_adds_its_net_passive_thrust_to_sliding_alone():
    key, more = {"key": {"depth_m": 0.6, "width_m": 0.4}}, {"seismic": {"k_h": 0.05}, "foundation": {"cu_kPa": 10}}
    plain, keyed = (checks(check(wall=wall, **more)) for wall in ({}, key))
    passive, active = 3 * (20 + 6) * 0.6, (90 + 6) * 0.6 / 3
    assert keyed["traditional_sliding"]["capacity"] - plain["traditional_sliding"]["capacity"] == approx(
        passive / 2 - active
    )
    # In soft clay the thrust behind the key outweighs what lies in front of it.
    assert [name for name in plain if plain[name] != keyed[name]] == ["traditional_sliding"]


def test_water_on_the_key_and_its_forces():
    values = check(
        wall={"key": {"depth_m": 1, "width_m": 0.4}}, front={"depth_m": 3}, water={"behind_m": 0.5, "front_m": 0}
    )["values"]
    found, buoyant = values["traditional"], 20 - 9.81
    active = (90 - 0.5 * 9.81 + buoyant / 2) / 3 + 9.81 * 0.5
    assert found["R_key_kN_m"] == approx(3 * (60 + buoyant / 2) / 2 - active)
    assert (found["key_V_kN_m"], found["key_M_kNm_m"]) == approx((found["H_kN_m"], found["H_kN_m"] * 2 / 3))
