"""Strip and line loads, crest forces and the shear key, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

from stanchion import calculate
from tests.walls.samples import BLOCK, CANTILEVER, changed, check, checks, load_cases, without_width

AT_REST = {"pressure": {"method": "at_rest"}}
ELASTIC_BLOCK = BLOCK | AT_REST
ELASTIC_CANTILEVER = CANTILEVER | AT_REST


def added(request, **changes):
    """What the changes add to V, H, M_stb and M_dst."""
    return load_cases(check(request, **changes))["permanent loads"] - load_cases(check(request))["permanent loads"]


@pytest.mark.parametrize("factor", [1, 2])
def test_a_line_load_at_rest_is_flamants(factor):
    z = (np.arange(20_000) + 0.5) * 5 / 20_000
    p = factor * 2 * 40 / math.pi * 2**2 * z / (2**2 + z**2) ** 2
    found = added(
        ELASTIC_BLOCK, line_loads=[{"distance_m": 2, "permanent_kN_m": 40}], pressure={"rigid_wall_factor": factor}
    )
    assert found == approx([0, factor * 40 / math.pi * 25 / 29, 0, (p * (5 - z)).mean() * 5])


def test_a_strip_at_rest_has_jarquios_thrust_and_is_the_sum_of_its_lines():
    found = added(ELASTIC_BLOCK, strip_loads=[{"distance_m": 1, "width_m": 3, "permanent_kPa": 20}])
    assert found[1] == approx(20 / 90 * 5 * math.degrees(math.atan(4 / 5) - math.atan(1 / 5)))
    lines = [{"distance_m": 1 + (i + 0.5) * 3 / 20, "permanent_kN_m": 3} for i in range(20)]
    assert found == approx(added(ELASTIC_BLOCK, line_loads=lines), rel=2e-4)


def test_a_strip_over_the_heel_is_a_weight_there_and_presses_on_the_stem():
    strip = {"distance_m": 0.3, "width_m": 1, "permanent_kPa": 20}
    assert added(CANTILEVER, strip_loads=[strip]) == approx([20, 0, 20 * 2.2, 0], abs=1e-9)
    plain, loaded = (
        check(ELASTIC_CANTILEVER, strip_loads=loads)["values"]["traditional"]["stem_V_kN_m"] for loads in ([], [strip])
    )
    assert loaded - plain == approx(2 * 20 / math.pi * 4.5 * (math.atan(1.3 / 4.5) - math.atan(0.3 / 4.5)))


@pytest.mark.parametrize(
    ("request_", "thrust"),
    [
        (ELASTIC_CANTILEVER, 2 * 20 / math.pi * 25 / (25 + 0.625**2)),
        # The worst wedge has the load on it, 0.625 m or further from the plane.
        (
            CANTILEVER,
            max((45 * r + 20) * math.tan(math.atan(5 / r) - math.pi / 6) for r in np.arange(0.625, 5, 0.005)) - 75,
        ),
    ],
)
def test_a_line_load_passes_smoothly_from_weight_to_thrust_at_the_end_of_the_heel(request_, thrust):
    before, on, behind, halfway = (
        added(request_, line_loads=[{"distance_m": 2.6 + shift, "permanent_kN_m": 40}])
        for shift in (-1e-7, 0, 1e-7, -0.625)
    )
    assert before == approx(on, abs=1e-3)
    assert on == approx(behind, abs=1e-3)
    assert halfway[:2] == approx([20, thrust])


def test_a_push_towards_the_fill_reverses_the_stems_moment():
    found = check(crest={"variable": {"H_kN_m": -30}})["values"]["traditional"]
    depth = math.sqrt(30 / 3)  # The shear 3z² − 30 is zero there.
    assert found["stem_M_reversed_kNm_m"] == approx(30 * depth - depth**3, rel=1e-3)


def test_a_key_whose_soil_may_be_dug_away_adds_nothing():
    more = {"wall": {"key": {"depth_m": 0.4, "width_m": 0.4}}, "foundation": {"c_kPa": 30}}
    gains = [
        check(front={"depth_m": 0, "excavation_m": dug}, **more)["values"]["traditional"]["R_key_kN_m"]
        for dug in (0, 0.5)
    ]
    assert gains[0] > gains[1] == 0


def test_on_a_slope_a_far_load_at_rest_acts_from_its_own_level():
    line, rise = [{"distance_m": 10, "permanent_kN_m": 40}], 10 * math.tan(math.radians(20))
    share = (5 + rise) ** 2 / (100 + (5 + rise) ** 2) - rise**2 / (100 + rise**2)
    assert added(ELASTIC_BLOCK | {"slope_deg": 20}, line_loads=line)[1] == approx(2 * 40 / math.pi * share)


def test_a_variable_line_load_takes_its_factor_and_may_be_absent():
    found = load_cases(
        check(ELASTIC_BLOCK, line_loads=[{"distance_m": 2, "variable_kN_m": 40}], approaches=["da2"]), "da2"
    )
    assert (found["light, variable load behind"] - found["light, no variable load"])[1] == approx(
        1.5 * 80 / math.pi * 25 / 29
    )


def test_loads_on_the_wedge_have_inertia():
    plain, loaded = (
        load_cases(check(BLOCK, seismic={"k_h": 0.1, "k_v": 0}, line_loads=lines), "seismic")["g = 1"]
        for lines in ([], [{"distance_m": 2, "permanent_kN_m": 40}])
    )
    reach = np.linspace(2, 6, 4001)
    phi = math.atan(math.tan(math.pi / 6) / 1.25)
    wedge = ((45 * reach + 40) * np.tan(np.arctan(5 / reach) - phi)).max()
    assert (loaded - plain)[1] == approx(wedge - 225 * math.tan(math.pi / 4 - phi / 2) ** 2 + 0.1 * 40)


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
    found = load_cases(result, "da3")
    assert checks(result)["da3_sliding"]["case"] == "light, variable crest H and M"
    assert (found["light, variable crest V, H and M"] - found["light"])[:2] == approx([1.5 * 30, 1.5 * 8])


def test_a_permanent_push_on_the_crest_is_factored_by_its_sense():
    plain = load_cases(check(approaches=["da3"]), "equ")["light"]
    for H, factor in ((8, 1.1), (-8, 0.9)):
        assert load_cases(check(approaches=["da3"], crest={"permanent": {"H_kN_m": H}}), "equ")["light"][1] - plain[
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


def test_one_variable_load_does_not_hide_the_harm_of_another():
    """The line load on the heel moves the resultant towards the heel. The strip behind the base moves it back."""
    request = changed(CANTILEVER, line_loads=[{"distance_m": 1.3, "variable_kN_m": 900}])
    strip = [{"distance_m": 2.6, "width_m": 9, "variable_kPa": 5}]
    alone = check(request)
    both = check(request, strip_loads=strip)
    found = checks(both)["traditional_eccentricity"]
    assert found["case"] == "variable load behind and on the wall, only line load 0"
    assert found["demand"] == checks(alone)["traditional_eccentricity"]["demand"]
    for name in ("heel_M_kNm_m", "heel_M_reversed_kNm_m", "toe_V_max_kN_m"):
        assert both["values"]["traditional"][name] >= alone["values"]["traditional"][name]
    assert min(both["tables"]["members"]["M_min_kNm_m"]) == min(alone["tables"]["members"]["M_min_kNm_m"])

    sizes = [
        calculate("walls/size", without_width(request) | {"strip_loads": loads, "step_m": 0.25})
        for loads in ([], strip)
    ]
    assert [result["verdict"] for result in sizes] == ["pass", "pass"]
    assert sizes[1]["values"]["traditional"]["base_width_m"] >= sizes[0]["values"]["traditional"]["base_width_m"]
