"""Every threshold of the wall rules, just inside and just outside."""

import math

import numpy as np
import pytest
from pytest import approx

from stanchion import calculate, registry, running
from stanchion_walls.method.solvers import bishop, monte_carlo
from tests.walls.samples import BLOCK, CANTILEVER, changed, check, checks, load_cases, warning_ids, without_width

SIDES = (-1e-4, 1e-4)
CIRCLE = {"x_m": 0.5, "y_m": 8, "R_m": 9.5}
RANDOM = {"random": [{"paths": ["foundation.phi_deg"], "cov": 0.1}], "samples": 1000}
DESIGN_PHI = math.degrees(math.atan(math.tan(math.radians(30)) / 1.25))


def unmet(result):
    return {item["id"]: item["verdict"] for item in result["checks"] if item["verdict"] not in ("pass", "fail")}


def values(request=CANTILEVER, **changes):
    return check(request, **changes)["values"]["traditional"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (lambda step: {"slope_deg": 30 + step}, {"traditional_scope": "out_of_scope"}),
        (lambda step: {"front": {"excavation_m": 1 + step}}, {"scope_excavation": "out_of_scope"}),
        (
            lambda step: {"seismic": {"k_h": 0.1}, "water": {"behind_m": step, "front_m": -1}},
            {"seismic_scope": "out_of_scope"},
        ),
        (
            lambda step: {
                "seismic": {"k_h": 0.2},
                "slope_deg": DESIGN_PHI - math.degrees(math.atan(0.2 / 0.9)) + step,
                "backfill": [{"gamma_kN_m3": 18, "phi_deg": 40, "thickness_m": 4}, *CANTILEVER["backfill"]],
            },
            {"seismic_scope": "out_of_scope"},
        ),
        (
            # δ = 50° and η = 20°, so θ may reach 20°.
            lambda step: {
                "wall": {"base_width_m": 3, "stem_top_m": 2 - 4.5 * math.tan(math.radians(20))}
                | {"stem_bottom_m": 2, "back_taper_ratio": 1},
                "backfill": [{"gamma_kN_m3": 18, "phi_deg": 50}],
                "pressure": {"method": "coulomb", "delta_ratio": 1},
                "seismic": {"k_h": math.tan(math.radians(20 + step)), "k_v": 0},
                "factors": {"seismic": {"gamma_phi": 1}},
                "foundation": {"phi_deg": 45},
            },
            {"seismic_scope": "out_of_scope"},
        ),
        (lambda step: {"crest": {"variable": {"H_kN_m": -75 - step}}}, {"scope_pushed": "incomplete"}),
        (
            lambda step: {"slope_deg": max(step, 0), "foundation": {"cu_kPa": 70}, "circle": CIRCLE},
            {"scope_deep": "incomplete"},
        ),
        (lambda step: {"pressure": {"tension": "counted" if step > 0 else "crack"}}, {"scope_tension": "incomplete"}),
    ],
)
def test_limits_of_scope(changes, expected):
    inside, outside = (check(**changes(step)) for step in SIDES)
    assert (unmet(inside), unmet(outside)) == ({}, expected)
    assert outside["verdict"] != "pass"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"front": {"excavation_m": 1}}, {}),
        ({"front": {"excavation_m": 1.0001}}, {"scope_excavation": "out_of_scope"}),
        ({"pressure": {"tension": "counted"}}, {"scope_tension": "incomplete"}),
        ({"crest": {"variable": {"H_kN_m": -76}}}, {"scope_pushed": "incomplete"}),
    ],
)
def test_sizing_and_sampling_report_the_scope_and_still_give_their_numbers(changes, expected):
    sized = calculate("walls/size", changed(without_width(CANTILEVER), **changes))
    sampled = calculate("walls/reliability", changed(CANTILEVER | RANDOM, **changes))
    assert unmet(sized) == unmet(sampled) == expected
    assert sized["values"]["traditional"]["base_width_m"]
    assert sampled["verdict"] == next(iter(expected.values()), None)


@pytest.mark.parametrize(("H", "depth", "D"), [(5, 0.45, 0), (5, 0.46, 0.006), (7, 2.01, 1.511), (7, 1.99, 1.49)])
def test_the_default_excavation_is_a_tenth_of_the_height_but_no_more_than_half_a_metre_or_the_depth(H, depth, D):
    result = check(CANTILEVER | {"front": {"depth_m": depth}}, wall={"height_m": H})
    assert (result["values"]["D_m"], unmet(result)) == (approx(D), {})


def test_a_heel_shorter_than_a_tenth_of_the_height_limits_the_friction():
    short, long = (
        values(wall={"base_width_m": 1.9 + step}, slope_deg=20, pressure={"delta_ratio": 0.5}) for step in SIDES
    )
    leans = [math.degrees(math.atan(found["E_v_kN_m"] / found["E_h_kN_m"])) for found in (short, long)]
    assert leans == approx([15, 20])


def test_the_real_back_needs_a_heel_of_at_most_a_millimetre_and_a_lean_of_at_most_25_degrees():
    request = changed(BLOCK, pressure={"method": "coulomb"}, wall={"back_taper_ratio": 1, "base_thickness_m": 1})
    heels = [{"stem_top_m": 2, "stem_bottom_m": 2.999 - step / 10} for step in SIDES]
    leans = [{"stem_top_m": 3 - 4 * math.tan(math.radians(25 + step))} for step in SIDES]
    found = ["wall_friction_ignored" in warning_ids(check(request, wall=wall)) for wall in heels + leans]
    assert found == [False, True, False, True]


def test_a_load_spills_within_a_quarter_of_the_height_from_the_plane():
    weights = [
        load_cases(check(line_loads=[{"distance_m": 2.6 - 1.25 + shift, "permanent_kN_m": 100}]))["permanent loads"][0]
        for shift in (-0.02, -0.01, 0.0125)
    ]
    assert [weights[0] - weight for weight in weights[1:]] == approx([0, 1], abs=1e-9)


def test_a_strip_that_reaches_one_height_past_the_plane_does_not_spill():
    narrow, wide = (
        load_cases(check(strip_loads=[{"distance_m": 0, "width_m": 7.6 + step, "permanent_kPa": 20}])) for step in SIDES
    )
    assert (wide["permanent loads"] - narrow["permanent loads"])[0] == approx(20 * 1.25 / 2)


def test_a_line_load_has_inertia_within_one_height_of_the_plane():
    request = changed(BLOCK, seismic={"k_h": 0.1, "k_v": 0})
    near, far = (
        load_cases(check(request, line_loads=[{"distance_m": 5 + step, "permanent_kN_m": 40}]), "seismic")["g = 1"][1]
        for step in SIDES
    )
    assert near - far == approx(4, abs=0.01)


@pytest.mark.parametrize(("c_u", "thrust"), [(9.99, 10 + 2 * 9.99), (10.01, 30)])
def test_undrained_sliding_takes_the_smaller_passive_resistance(c_u, thrust):
    """Over D = 1 m, the drained thrust is 3 · 20/2 and the undrained one is 20/2 + 2 c_u."""
    found = checks(check(front={"passive": True}, foundation={"cu_kPa": c_u}))
    assert found["traditional_sliding_undrained"]["capacity"] == approx(4 * c_u / 2 + thrust / 2)


def test_undrained_sliding_is_limited_to_two_fifths_of_the_weight():
    """The block weighs 360 kN/m and rests on all of its 3 m, so the limit is reached at c_u = 72 kPa."""
    found = [checks(check(BLOCK, foundation={"cu_kPa": c_u})) for c_u in (71.9, 72.1)]
    assert [own["traditional_sliding_undrained"]["capacity"] for own in found] == approx([143.8, 144])


def test_undrained_bearing_ends_where_the_horizontal_force_uses_all_of_the_strength():
    limit = 75 / (3 - 2 * 125 / 360)
    found = [checks(check(BLOCK, foundation={"cu_kPa": limit + step})) for step in SIDES]
    assert [own["traditional_bearing_undrained"]["utilisation"] is None for own in found] == [True, False]


def test_a_key_that_adds_nothing_is_pointed_out_and_still_designed():
    """It adds 3 (20 D + 6) · 0.6/2 − (90 + 6) · 0.6/3, which is zero at D = 23/30 m."""
    wall = {"key": {"depth_m": 0.6, "width_m": 0.4}}
    idle, useful = (check(wall=wall, front={"depth_m": 23 / 30 + step}) for step in SIDES)
    assert ["key_adds_nothing" in warning_ids(result) for result in (idle, useful)] == [True, False]
    assert idle["values"]["traditional"]["key_V_kN_m"] == approx(75)
    assert "key_adds_nothing" in warning_ids(check(wall=wall, foundation={"cu_kPa": 10}))


@pytest.mark.parametrize(
    ("approach", "name", "limit"), [("traditional", "traditional", 1 / 6), ("da1", "da1_1", 1 / 3)]
)
def test_the_eccentricity_of_the_base_and_of_a_joint_has_its_limit(approach, name, limit):
    """The fill gives no thrust, so a moment on the crest alone moves the resultant. Light weights govern."""
    request = changed(BLOCK, backfill=[{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 99}], pressure={"K_min": 0})
    factor = 1.35 if approach == "da1" else 1
    for kind, weight in (("eccentricity", 360), ("joint_eccentricity", 90)):
        crests = [{"permanent": {"M_kNm_m": weight * 3 * limit / factor + step}} for step in SIDES]
        found = [checks(check(request, crest=crest, approaches=[approach]))[f"{name}_{kind}"] for crest in crests]
        assert [item["verdict"] for item in found] == ["pass", "fail"]


def test_up_to_three_variable_loads_are_independent_and_more_act_by_kind():
    def subsets(count):
        lines = [{"distance_m": 3 + index, "variable_kN_m": 10} for index in range(count)]
        names = load_cases(check(line_loads=lines, surcharge={"variable_kPa": 5}))
        return {name.partition(", only ")[2] for name in names} - {""}

    assert len(subsets(2)) == 6
    assert subsets(3) == {"the surcharge", "the line loads"}


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"pressure": {"delta_ratio": 0.5}}, "delta_ratio"),
        ({"pressure": {"K_min": 0.3}}, "K_min"),
        ({"pressure": {"tension": "water_filled_crack"}}, "tension"),
        ({"backfill": [CANTILEVER["backfill"][0] | {"OCR": 2}]}, "OCR"),
        ({"foundation": {"gamma_sat_kN_m3": 21}}, "gamma_sat"),
        ({"front": {"passive": True, "depth_m": 0}}, "passive"),
    ],
)
def test_a_field_that_cannot_act_is_named_and_one_that_acts_is_not(changes, field):
    (message,) = [item["message"] for item in check(**changes)["warnings"] if item["id"] == "fields_unused"]
    assert field in message
    acting = changed(BLOCK, slope_deg=20, water={"behind_m": 1, "front_m": 0}, **changes)
    acting = changed(acting, front={"depth_m": 1}, pressure={"method": "mean" if field == "OCR" else "rankine"})
    acting["backfill"][0]["c_kPa"] = 5
    assert "fields_unused" not in warning_ids(check(acting))


def test_the_default_joints_lie_at_the_quarter_points_of_the_stem():
    request = changed(BLOCK, wall={"base_thickness_m": 1})
    assert running.prepare(registry.find("walls/check"), request).input["wall"]["joint_levels_m"] == [2, 3, 4]


def test_beyond_the_middle_third_the_base_lifts_off_and_less_of_it_resists_undrained_sliding():
    """The block's 360 kN/m and the thrust's 125 kNm/m give e = 0.5 m = B/6 with 55 kNm/m more on the crest."""
    request = changed(BLOCK, foundation={"cu_kPa": 40})
    found = [checks(check(request, crest={"permanent": {"M_kNm_m": M}})) for M in (54.9, 58.6)]
    capacities = [own["traditional_sliding_undrained"]["capacity"] for own in found]
    assert capacities == approx([3 * 40 / 1.5, 1.5 * (3 - 2 * 0.51) * 40 / 1.5])


def test_the_ground_pressure_turns_from_a_trapezoid_into_a_triangle_at_a_sixth_of_the_base():
    plain = load_cases(check())["permanent loads"]
    to_the_limit = plain[0] * (4 / 6 - 2) + plain[2] - plain[3]
    results = [check(crest={"permanent": {"M_kNm_m": to_the_limit + step}}) for step in SIDES]
    lengths = [line["formula"] for result in results for line in result["working"] if line["symbol"] == "l_c"]
    assert lengths == ["B", "1.5*B_eff"]


@pytest.mark.parametrize("count", [99, 100])
def test_fewer_than_a_hundred_failures_are_pointed_out(count, monkeypatch):
    monkeypatch.setattr(monte_carlo, "outcomes", lambda *_: np.arange(1000) < np.array([[count], [count], [0]]))
    assert ("few_failures" in warning_ids(calculate("walls/reliability", CANTILEVER | RANDOM))) == (count < 100)


def test_the_search_reaches_three_heights_from_the_base():
    """Under an endless slope on clay the widest circle is the worst, so it enters at the end of the search."""
    found = values(slope_deg=15, foundation={"cu_kPa": 30}, overall=True)["overall_undrained"]
    entry = 4 + 3 * 5
    ground = 5 + (entry - 1.4) * math.tan(math.radians(15))
    assert math.hypot(entry - found["x_m"], ground - found["y_m"]) == approx(found["R_m"])


@pytest.mark.parametrize(("tan_phi", "m"), [(0.49, 0.6 - 0.8 * 0.49), (0.51, 0.2)])
def test_bishops_m_is_at_least_a_fifth_where_the_arc_rises_to_its_exit(tan_phi, m):
    """One slice with sin α = −0.8 and cos α = 0.6, at F = 1."""
    columns = {"x": 0, "b": 1, "sin": -0.8, "cos": 0.6, "w": 10, "u": 0, "c": 0, "tan_phi": tan_phi}
    slices = bishop.Slices(**{name: np.array([[value]]) for name, value in columns.items()}, other=0, inertia=0)
    assert bishop.resisting(slices, 1.0) == approx(10 * tan_phi / m)
