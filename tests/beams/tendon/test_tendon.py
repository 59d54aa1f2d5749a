import math
import random

import numpy as np
import pytest
from pytest import approx

import stanchion
from tests.beams.support import faults, pointers, run, verdicts, warned
from tests.beams.tendon import cells

TENDON = {"A_p_mm2": 1000, "P_max_kN": 1300, "draw_in_mm": 6, "mu": 0.19, "k_rad_m": 0.01}
EA = 195_000
MEMBER = {"A_c_mm2": 5e5, "I_c_mm4": 5e10, "E_cm_MPa": 39_000, "phi": 0, "eps_cs": 0}


def course(*segments):
    return {"segments": [{"length_m": length, "theta_deg": theta} for length, theta in segments]}


DRAPED = course((12, 9), (3, 20), (20, 0), (15, 11))
UNIFORM = TENDON | course((20, 0)) | {"mu": 0, "draw_in_mm": 0}


def assert_as_the_cells(request):
    result, (x, P, envelope, anchors) = run("tendon", request), cells.stressed(request)
    values, table = result["values"], result["tables"]["force"]
    longest_cell = max(segment["length_m"] for segment in request["segments"]) / cells.CELLS
    for anchor, (elongation, l_set) in anchors.items():
        assert values[anchor]["elongation_mm"] == approx(elongation, rel=1e-6, abs=1e-6)
        assert values[anchor]["l_set_m"] == approx(l_set, abs=longest_cell)
    assert table["x_m"] == approx(np.linspace(0, x[-1], 101))
    assert values["P_lock_mean_kN"] == approx(np.trapezoid(P, x) / x[-1], rel=1e-7)
    # The cells cut a kink off by up to half a cell's step in the force.
    kink = np.abs(np.diff(envelope)).max() + 1e-6
    assert P.max() - 1e-4 <= values["P_lock_max_kN"] <= P.max() + kink
    assert table["P_lock_kN"] == approx(np.interp(table["x_m"], x, P), abs=kink)
    assert table["P_jack_kN"] == approx(np.interp(table["x_m"], x, envelope), abs=kink)


@pytest.mark.parametrize("stressing", ["start", "both"])
@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({}, id="draped"),
        pytest.param({"mu": 0}, id="no friction"),
        pytest.param({"draw_in_mm": 0}, id="no draw-in"),
        pytest.param({"mu": 0, "draw_in_mm": 0}, id="neither"),
        pytest.param({"k_rad_m": 0, "draw_in_mm": 12}, id="a stretch with no friction"),
        pytest.param({"draw_in_mm": 30}, id="draw-in past the middle"),
        pytest.param({"draw_in_mm": 90}, id="draw-in to the far end"),
        pytest.param(course((6, 3)), id="short"),
        pytest.param(course((10, 0), (0.2, 25), (10, 0)) | {"k_rad_m": 0}, id="a deviator"),
        pytest.param({"mu": 1e-9}, id="nearly no friction"),
    ],
)
def test_the_exact_integrals_agree_with_the_cells(changes, stressing):
    assert_as_the_cells(TENDON | DRAPED | changes | {"stressing": stressing})


def test_random_tendons_agree_with_the_cells():
    rng = random.Random(1)
    for _ in range(40):
        segments = [(rng.uniform(3, 30), rng.choice([0, rng.uniform(0, 60)])) for _ in range(rng.randint(1, 5))]
        friction = {"mu": rng.uniform(0.03, 0.5), "k_rad_m": rng.choice([0, 0.005, 0.01])}
        jack = {"draw_in_mm": rng.uniform(0, 12), "stressing": rng.choice(["start", "both"])}
        assert_as_the_cells(TENDON | course(*segments) | friction | jack)


def test_one_arc_has_closed_forms():
    slope = 0.19 * (math.radians(20) / 50 + 0.01)
    l_set = -math.log(1 - math.sqrt(0.006 * EA * slope / 1300)) / slope
    values = run("tendon", TENDON | course((50, 20)))["values"]
    elongation = 1000 * 1300 * (1 - math.exp(-50 * slope)) / (slope * EA)
    assert (values["start"], values["end"]) == (
        approx({"elongation_mm": elongation, "l_set_m": l_set}, rel=1e-11),
        None,
    )
    assert (values["x_lock_max_m"], values["P_lock_max_kN"]) == approx((l_set, 1300 * math.exp(-slope * l_set)))


def test_without_friction_the_second_jack_only_takes_back_the_draw_in():
    values = run("tendon", UNIFORM | {"draw_in_mm": 6, "stressing": "both"})["values"]
    assert values["end"] == approx({"elongation_mm": 6, "l_set_m": 20})
    assert (values["P_lock_max_kN"], values["P_lock_mean_kN"]) == approx((1300 - 0.006 * EA / 20,) * 2)


def test_extreme_tendons_are_solved_or_refused():
    rng, solved = random.Random(2), 0
    for _ in range(400):
        segments = [(10 ** rng.uniform(-3, 3), rng.choice([0, 1e-12, 1, 500])) for _ in range(rng.randint(1, 4))]
        request = TENDON | course(*segments) | {"stressing": "both", "P_max_kN": rng.choice([0.1, 1300, 18_000])}
        request |= {"mu": rng.choice([0, 1e-300, 1e-13, 1e-6, 1]), "k_rad_m": rng.choice([0, 1e-9, 0.01])}
        request |= {"draw_in_mm": rng.choice([0, 1e-300, 1e-12, 1e-4, 6, 1000])}
        request["losses"] = MEMBER | {"sections": [{"x_m": rng.random() * segments[0][0], "z_cp_mm": 100}]}
        try:
            table = run("tendon", request)["tables"]["force"]
        except stanchion.InvalidInput:
            continue
        solved += 1
        assert all(0 < P <= jack * (1 + 1e-9) for P, jack in zip(table["P_lock_kN"], table["P_jack_kN"], strict=True))
    assert solved > 200


@pytest.mark.parametrize(
    ("changes", "jacking", "transfer"),
    [
        ({}, 0.9 * 0.86 * 1860, 0.85 * 0.86 * 1860),
        ({"f_p01k_MPa": 1700}, 0.8 * 1860, 0.75 * 1860),
        ({"f_p01k_MPa": 1700, "overstress": True}, 0.95 * 1700, 0.75 * 1860),
    ],
)
def test_the_limits_on_the_force(changes, jacking, transfer):
    assert [check["capacity"] for check in run("tendon", UNIFORM | changes)["checks"]] == approx([jacking, transfer])


def test_the_peak_inside_the_span_fails_where_the_anchor_would_pass():
    result = run("tendon", TENDON | course((50, 20)) | {"P_max_kN": 1439})
    assert result["tables"]["force"]["P_lock_kN"][0] < result["checks"][1]["capacity"]
    assert verdicts(result) == {"jacking": "pass", "transfer": "fail"}


def section(z=0, M=0, **member):
    result = run(
        "tendon", UNIFORM | {"losses": MEMBER | member | {"sections": [{"x_m": 20, "z_cp_mm": z, "M_qp_kNm": M}]}}
    )
    return {name: column[0] for name, column in result["tables"]["sections"].items()}, result


def test_the_elastic_loss_is_the_mean_of_the_tendons_in_turn():
    strain = 1300e3 * (1 / 5e5 + 200**2 / 5e10) / 30_000
    each = [later * strain * EA for later in range(5)]
    assert section(200, n_tendons=5, E_cm_t0_MPa=30_000)[0]["dP_el_kN"] == approx(np.mean(each))


@pytest.mark.parametrize(("kind", "a", "b", "rho"), [(1, 5.39, 6.7, 8), (2, 0.66, 9.1, 2.5), (3, 1.98, 8, 4)])
def test_relaxation_after_1000_hours(kind, a, b, rho):
    """EN 1992-1-1 (3.28) to (3.30), in which the factor for time is then 1."""
    found, _ = section(relaxation_class=kind, t_hours=1000)
    assert found["dsigma_pr_MPa"] == approx(1300 * a * rho * math.exp(b * 1300 / 1860) * 1e-5)


def test_the_time_dependent_loss_keeps_steel_and_concrete_at_one_strain():
    found, _ = section(300, 400, n_tendons=3, phi=2, eps_cs=3e-4)
    relief = 3 * 1000 * found["dP_csr_kN"] * (1 / 5e5 + 300**2 / 5e10)
    concrete = 3e-4 + (2 * found["sigma_c_MPa"] - (1 + 0.8 * 2) * relief) / 39_000
    assert (found["dP_csr_kN"] - 0.8 * found["dsigma_pr_MPa"]) / 195_000 == approx(concrete)


def test_tension_at_the_tendon_gives_no_gain():
    found, result = section(300, 5000, phi=2)
    assert (found["sigma_c_MPa"], warned(result)) == (0, {"tension_at_tendon", "concrete_stress"})


@pytest.mark.parametrize("member", [{"n_tendons": 4, "I_c_mm4": 5e6}, {"eps_cs": 0.01}])
def test_losses_that_leave_no_force_never_pass(member):
    found, result = section(300, **member)
    assert (found["P_mt_kN"], verdicts(result)["losses"]) == (None, "out_of_scope")


def test_a_tendon_that_would_go_slack_is_refused():
    assert faults("tendon", UNIFORM | course((0.9, 0)) | {"draw_in_mm": 6}) == [
        ("/draw_in_mm", "The tendon would go slack: the jack stretches it by only 6 mm.")
    ]
    assert run("tendon", UNIFORM | course((0.9, 0)) | {"draw_in_mm": 5.94})["values"]["P_lock_max_kN"] == approx(13)


def test_a_tendon_may_go_slack_at_the_second_anchor_alone():
    request = TENDON | course((10, 0), (1, 180)) | {"draw_in_mm": 55}
    assert run("tendon", request)["values"]["start"]["l_set_m"] == 11
    assert pointers("tendon", request | {"stressing": "both"}) == {"/draw_in_mm"}


def test_faults_come_together():
    losses = MEMBER | {"sections": [{"x_m": 20, "z_cp_mm": 0}, {"x_m": 20.1, "z_cp_mm": 0}]}
    request = UNIFORM | {"f_p01k_MPa": 1900, "draw_in_mm": 500, "losses": losses}
    assert pointers("tendon", request) == {"/f_p01k_MPa", "/draw_in_mm", "/losses/sections/1/x_m"}
    assert pointers("tendon", TENDON | course((2000, 1440)) | {"mu": 1, "A_p_mm2": 10}) == {"/segments", "/P_max_kN"}
