"""Earth pressure against a trial wedge and closed forms."""

import math
import random

import numpy as np
import pytest
from pytest import approx

from tests.walls.samples import BLOCK, CANTILEVER, any_wall, changed, check, checks, load_cases

UNFACTORED = dict.fromkeys(("gamma_phi", "gamma_c", "gamma_Q"), 1)


def trial_wedge(H, gamma, phi, c, q, beta, delta, eta, k_h=0.0, g=1.0):
    """The largest horizontal thrust of any plane wedge from the foot of a back that leans by η. Angles in degrees."""
    phi, beta, delta, eta = np.radians([phi, beta, delta, eta])
    alpha = np.linspace(beta + 1e-4, math.pi / 2 + eta - 1e-4, 100_000)
    top = np.array([-H * math.tan(eta), H])
    length = (top[1] - top[0] * math.tan(beta)) / (np.sin(alpha) - np.cos(alpha) * math.tan(beta))
    x, y = length * np.cos(alpha), length * np.sin(alpha)
    W = gamma * (x * top[1] - y * top[0]) / 2 + q * (x - top[0])
    # Resolve across the soil's reaction, which leans by φ from the plane's normal.
    pushing = g * W * np.sin(alpha - phi) + k_h * W * np.cos(alpha - phi) - c * length * math.cos(phi)
    across = np.cos(alpha - phi - delta - eta)
    return (pushing / across)[across > 0].max() * math.cos(delta + eta)


@pytest.mark.parametrize("seed", range(12))
def test_coulomb_and_mononobe_okabe_are_the_worst_trial_wedge(seed):
    rng = random.Random(seed)
    phi, beta, eta, ratio, q, k_h = (
        rng.uniform(*span) for span in ((30, 42), (0, 15), (0, 24), (0, 1), (0, 30), (0, 0.15))
    )
    values = check(
        BLOCK,
        wall={"stem_top_m": 3 - 5 * math.tan(math.radians(eta)), "back_taper_ratio": 1},
        backfill=[{"gamma_kN_m3": 18, "phi_deg": phi}],
        slope_deg=beta,
        surcharge={"permanent_kPa": q},
        pressure={"method": "coulomb", "delta_ratio": ratio},
        seismic={"k_h": k_h},
        factors={"seismic": UNFACTORED},
    )["values"]
    wedge = (5, 18, phi, 0, q, beta, ratio * phi, eta)
    static, shaken = trial_wedge(*wedge), max(trial_wedge(*wedge, k_h, 1 + sign * k_h / 2) for sign in (-1, 1))
    assert values["traditional"]["E_h_kN_m"] == approx(static, rel=1e-6)
    assert values["traditional"]["E_v_kN_m"] == approx(static * math.tan(math.radians(ratio * phi + eta)), rel=1e-6)
    assert values["seismic"]["dE_h_kN_m"] == approx(shaken - static, rel=1e-5)


@pytest.mark.parametrize(("beta", "eta", "ratio"), [(0, 0, 0), (0, 0, 2 / 3), (10, 20, 2 / 3), (15, 10, 1)])
def test_cohesion_is_never_kinder_than_a_trial_wedge(beta, eta, ratio):
    """K_h and K_c each belong to their own worst wedge, so their sum is on the safe side of any single one."""
    found = check(
        BLOCK,
        wall={"stem_top_m": 3 - 5 * math.tan(math.radians(eta)), "back_taper_ratio": 1},
        backfill=[{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 6}],
        slope_deg=beta,
        pressure={"method": "coulomb", "delta_ratio": ratio, "tension": "counted"},
    )["values"]["traditional"]["E_h_kN_m"]
    wedge = trial_wedge(5, 18, 30, 6, 0, beta, 30 * ratio, eta)
    of_weight, of_cohesion = (trial_wedge(5, gamma, 30, c, 0, beta, 30 * ratio, eta) for gamma, c in ((18, 0), (0, 6)))
    assert found == approx(of_weight + of_cohesion, rel=1e-6)
    assert found >= wedge * (1 - 1e-6)


def test_the_vertical_through_the_heel_has_rankines_thrust():
    result = check(slope_deg=20, pressure={"method": "coulomb"})
    h = 5 + 2.6 * math.tan(math.radians(20))
    assert result["values"]["h_m"] == approx(h)
    assert result["values"]["traditional"]["E_h_kN_m"] == approx(trial_wedge(h, 18, 30, 0, 0, 20, 20, 0), rel=1e-6)
    assert "wall_friction_ignored" in [warning["id"] for warning in result["warnings"]]


def test_a_real_back_on_a_footing_is_two_faces():
    wall = {"base_thickness_m": 1, "stem_top_m": 2, "back_taper_ratio": 1}
    result = check(BLOCK, wall=wall, slope_deg=10, pressure={"method": "coulomb"}, water={"behind_m": 0, "front_m": 0})
    h, eta = 5 + math.tan(math.radians(10)), math.degrees(math.atan(1 / 4))
    footing = trial_wedge(h, 18, 30, 0, 0, 10, 20, 0) - trial_wedge(h - 1, 18, 30, 0, 0, 10, 20, 0)
    assert result["values"]["traditional"]["E_h_kN_m"] == approx(
        trial_wedge(4, 18, 30, 0, 0, 10, 20, eta) + footing, rel=1e-6
    )
    assert (result["values"]["h_m"], result["values"]["W_soil_kN_m"]) == (5, 0)


def test_at_rest_and_mean():
    fill, crack = [{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 6, "OCR": 4}], 2 * 6 * math.sqrt(3) / 18
    rest, mean = (
        check(backfill=fill, pressure={"method": name})["values"]["traditional"] for name in ("at_rest", "mean")
    )
    assert (rest["K_h"], rest["E_h_kN_m"], rest["crack_depth_m"]) == approx((1, 225, 0))
    assert (mean["K_h"], mean["E_h_kN_m"], mean["crack_depth_m"]) == approx(
        (2 / 3, (225 + 3 * (5 - crack) ** 2) / 2, 0)
    )


def test_a_crack_runs_on_through_layers_and_fills_with_water():
    clay = {"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 12}
    dry, wet = (
        check(backfill=[clay | {"thickness_m": 1}, clay], pressure={"tension": tension, "K_min": 0})
        for tension in ("crack", "water_filled_crack")
    )
    depth = 2 * 12 * math.sqrt(3) / 18
    assert wet["values"]["traditional"]["crack_depth_m"] == approx(depth)
    more = {
        name: wet["tables"]["load_cases"][name][0] - dry["tables"]["load_cases"][name][0]
        for name in ("H_kN_m", "M_dst_kNm_m")
    }
    assert list(more.values()) == approx([9.81 * depth**2 / 2, 9.81 * depth**2 / 2 * (5 - 2 * depth / 3)])


@pytest.mark.parametrize(("K_min", "least"), [({}, 0.2), ({"K_min": 0.3}, 0.3), ({"K_min": 0}, 0)])
def test_cohesive_fill_has_a_least_pressure_and_the_same_crack(K_min, least):
    z = (np.arange(5000) + 0.5) / 1000
    sigma = 4 + 18 * z
    p = np.maximum(sigma / 3 - 2 * 6 / math.sqrt(3), least * sigma)
    fill = [{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 6}]
    result = check(backfill=fill, surcharge={"permanent_kPa": 4}, pressure=K_min)
    assert load_cases(result)["permanent loads"][[1, 3]] == approx([5 * p.mean(), 5 * (p * (5 - z)).mean()])
    assert result["values"]["traditional"]["crack_depth_m"] == approx((12 * math.sqrt(3) - 4) / 18)


def test_the_least_pressure_is_no_more_than_that_without_cohesion():
    fill = [{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 60}]
    assert check(backfill=fill, pressure={"K_min": 1})["values"]["traditional"]["E_h_kN_m"] == approx(75)


def test_a_wall_whose_crack_may_fill_must_also_carry_the_least_pressure():
    """The sand on top keeps the clay from cracking, so the wet case has no water and almost no earth pressure."""
    fill = [{"gamma_kN_m3": 18, "phi_deg": 30, "thickness_m": 0.1}, {"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 40}]
    request = changed(BLOCK, backfill=fill, pressure={"tension": "water_filled_crack"})
    found = checks(check(request))
    assert found["traditional_sliding"]["demand"] == approx(0.03)
    dry = checks(check(request, pressure={"tension": "crack"}))
    assert dry["traditional_sliding"]["demand"] == approx(0.03 + 0.2 * 9 * (5**2 - 0.1**2))
    worst = max(item["utilisation"] for id, item in dry.items() if "joint" not in id)
    assert found["traditional_dry_crack"]["utilisation"] == worst
    assert check(request, wall={"base_width_m": 0.6, "stem_top_m": 0.6, "joint_levels_m": []})["verdict"] == "fail"
    assert "traditional_dry_crack" not in checks(check(request, pressure={"K_min": 0}))


def test_a_wall_that_yields_a_little_also_carries_the_water_in_the_crack():
    fill = [{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 40}]
    found = checks(check(backfill=fill, pressure={"method": "mean", "tension": "water_filled_crack"}))
    assert found["traditional_sliding"]["demand"] == approx(9.81 * 5**2 / 2)


@pytest.mark.parametrize("ratio", [0, 0.4, 1])
def test_a_wall_without_a_heel_has_no_more_friction_than_its_back_gives(ratio):
    delta = min(20, 30 * ratio)
    fill = [{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 3}]
    request = changed(BLOCK, backfill=fill, slope_deg=20, pressure={"delta_ratio": ratio, "tension": "counted"})
    thrust = trial_wedge(5, 18, 30, 0, 0, 20, delta, 0) + trial_wedge(5, 0, 30, 3, 0, 20, delta, 0)
    at_rest = 225 * 0.5 * (1 + math.sin(math.radians(20)))
    for method, expected in (("rankine", thrust), ("at_rest", at_rest), ("mean", (thrust + at_rest) / 2)):
        values = check(request, pressure={"method": method})["values"]["traditional"]
        assert (values["E_h_kN_m"], values["E_v_kN_m"]) == approx((expected, expected * math.tan(math.radians(delta))))


def test_a_surcharge_that_closes_a_wet_crack_is_not_the_worst_case():
    fill = [{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 25}]
    result = check(backfill=fill, pressure={"tension": "water_filled_crack"}, surcharge={"variable_kPa": 30})
    assert result["checks"][0]["case"] == "no variable load"


@pytest.mark.parametrize(("phi_B", "delta_phi", "p_N"), [(30, 16, 80), (25, 35, 5), (45, 30, 400), (30, 0, 80)])
def test_a_curved_envelope_is_touched_by_its_mohr_circles(phi_B, delta_phi, p_N):
    fill = [{"gamma_kN_m3": 18, "phi_deg": phi_B, "hyperbolic": {"delta_phi_deg": delta_phi, "p_N_kPa": p_N}}]
    values = check(backfill=fill, approaches=["da3"])["values"]["da3"]
    sigma = (np.arange(400) + 0.5)[:, None] * 90 / 400
    s = sigma * np.linspace(1e-4, 0.999, 4000)
    tau = s * np.tan(np.radians(phi_B + delta_phi / (1 + s / p_N))) / 1.25
    assert values["E_h_kN_m"] == approx(5 * (s - tau**2 / (sigma - s)).max(axis=1).mean(), rel=1e-4)


def test_the_diagram_has_the_area_of_the_thrust():
    rng = random.Random(1)
    for _ in range(40):
        request = any_wall(rng) | {"approaches": ["traditional"], "line_loads": []}
        request.pop("seismic", None)
        result = check(request)
        if result["verdict"] != "out_of_scope":
            table, E_h = result["tables"]["pressure"], result["values"]["traditional"]["E_h_kN_m"]
            assert -np.trapezoid(table["p_kPa"], table["y_m"]) == approx(E_h, rel=0.02), request
            assert (table["y_m"][0], table["y_m"][-1]) == approx((result["values"]["h_m"], 0))


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({"slope_deg": 30}, []),
        ({"slope_deg": 26, "approaches": ["da1"]}, ["da1_2_scope", "equ_scope"]),
        ({"seismic": {"k_h": 0.1}, "water": {"behind_m": 0, "front_m": 0}}, []),
        ({"seismic": {"k_h": 0.1}, "water": {"behind_m": 0.1, "front_m": 0}}, ["seismic_scope"]),
        ({"seismic": {"k_h": 0.1}, "pressure": {"method": "mean"}}, ["seismic_scope"]),
    ],
)
def test_scope(changes, broken):
    result = check(CANTILEVER, **changes)
    out = [item for item in result["checks"] if item["verdict"] == "out_of_scope"]
    assert [item["id"] for item in out] == broken
    assert all(item["reason"] for item in out)
    assert not [item for item in result["checks"] if item not in out and item["combination"] + "_scope" in broken]
