"""The checks `lateral_load` and `ring_direction`. Expected numbers are the closed forms of docs/columns.md."""

import math

import pytest
from pytest import approx

from stanchion import calculate
from tests.columns.members import SHEAR_OF, check, checks, row
from tests.support import checker

BELOW = 1 - 1e-6
ABOVE = 1 + 1e-6
SIZE = {"d_mm": 323.9, "t_mm": 8}
TUBE = {"section": {"type": "filled_circular", **SIZE}, "steel": "S355", "concrete": "C30/37", "length_m": 7}


def passing_candidates(load, *bars):
    candidates = {"type": "filled_circular", "sizes": [SIZE], "concretes": ["C30/37"], "bar_layouts": [list(bars)]}
    request = {"candidates": candidates, "steel": "S355", "length_m": 7, "loads": [load]}
    return calculate("columns/size", request)["values"]["passing"]


# A shear force that no moment explains


@pytest.mark.parametrize("x", "yz")
def test_an_unexplained_shear_keeps_the_numbers_and_is_tried_as_a_uniform_load(x):
    load = {"N_Ed_kN": 1800, SHEAR_OF[x]: -150}
    result = check(TUBE, {"N_Ed_kN": 100}, load)
    found = checks(result)["lateral_load"]
    assert (result["verdict"], found["load"]) == ("incomplete", 1)
    assert f"M_{x}_span_kNm" in found["reason"]
    assert result["utilisation"] == approx(check(TUBE, {"N_Ed_kN": 1800})["utilisation"])
    with_span = check(TUBE, load | {f"M_{x}_span_kNm": (150 - 18) * 7 / 4})
    assert "lateral_load" not in checks(with_span)
    shown = {line["symbol"]: line["value"] for line in result["working"]}
    assert shown["U_lateral_load"] == approx(with_span["utilisation"])
    assert passing_candidates(load) == 0


@pytest.mark.parametrize(("share", "verdict"), [(BELOW, "pass"), (ABOVE, "incomplete")])
@pytest.mark.parametrize("top", [0, 60])
def test_an_unexplained_shear_passes_only_if_its_lateral_load_does(share, verdict, top):
    """With no axial force, the peak M + (4M₀ − M)²/(16M₀) may reach 0.9 M_pl,Rd."""
    peak = share * 0.9 * check(TUBE, {"N_Ed_kN": 0})["values"]["M_pl_Rd_y_kNm"]
    M_0 = (2 * peak - top) / 4 + math.sqrt(peak * (peak - top)) / 2
    load = {"N_Ed_kN": 0, "M_y_top_kNm": top, "V_z_kN": (4 * M_0 + 2 * top) / 7}
    assert check(TUBE, load)["verdict"] == verdict
    assert passing_candidates(load) == (verdict == "pass")


@pytest.mark.parametrize("L_cr", [7, 8])
@pytest.mark.parametrize("bottom", [-40, 0, 40])
def test_the_doubt_begins_at_the_explained_shear_and_has_no_step(L_cr, bottom):
    request = TUBE | {"L_cr_y_m": L_cr, "L_cr_z_m": L_cr}
    load = {"N_Ed_kN": 1200, "M_y_top_kNm": 40, "M_y_bottom_kNm": bottom, "M_z_top_kNm": 15}
    given = check(request, load)
    N_E = row(given)["N_cr_eff_y_kN"] * (L_cr / 7) ** 2
    V = 2 * (40 - bottom) / 7 + 12 + math.pi**2 / 4 * (40 + bottom) / 7 * 1200 / (N_E - 1200)
    assert "lateral_load" not in checks(check(request, load | {"V_z_kN": V * BELOW}))
    lines = checker.follow(check(request, load | {"V_z_kN": V * ABOVE}))
    assert lines["U_lateral_load"] == approx(given["utilisation"], rel=1e-5)


def test_the_shear_of_a_second_order_analysis_is_explained():
    """Equal end moments M give the end shear M k tan(kL/2), with k² = N/EI (the beam-column equation)."""
    load = {"N_Ed_kN": 1800, "M_y_top_kNm": 50, "M_y_bottom_kNm": 50}
    k = math.pi / 7 * math.sqrt(1800 / row(check(TUBE, load))["N_cr_eff_y_kN"])
    V = 50 * k * math.tan(k * 3.5) + 1800 / 100
    assert "lateral_load" not in checks(check(TUBE, load | {"V_z_kN": V, "V_y_kN": 1e-9}))


# A ring of bars between the axes


def ringed(count, d):
    return TUBE | {"section": TUBE["section"] | {"bars": [{"count": count, "d_mm": d, "edge_mm": 40}]}}


def largest_loss(count, A_s):
    return 2 * 500 / 1.15 * A_s / count * (323.9 / 2 - 8 - 40) * math.tan(math.pi / (2 * count)) / 1e6


def skew(M, degrees):
    angle = math.radians(degrees)
    return {"N_Ed_kN": 0, "M_y_top_kNm": M * math.cos(angle), "M_z_top_kNm": M * math.sin(angle)}


@pytest.mark.parametrize(("share", "verdict"), [(BELOW, "pass"), (ABOVE, "incomplete")])
@pytest.mark.parametrize("curve", ["polygon", "plastic"])
@pytest.mark.parametrize("d", [20, 28])
def test_a_turned_load_passes_only_with_the_rings_largest_loss(share, verdict, curve, d):
    """The bars of 28 mm are capped."""
    request = ringed(8, d) | {"options": {"curve": curve}}
    values = check(request, {"N_Ed_kN": 0})["values"]
    M = share * 0.9 * (values["M_pl_Rd_y_kNm"] - largest_loss(8, values["A_s_mm2"]))
    result = check(request, skew(M, 22.5))
    assert (result["verdict"], checks(result)["ring_direction"]["verdict"]) == (verdict, verdict)
    assert result["utilisation"] == approx(M / (0.9 * values["M_pl_Rd_y_kNm"]))
    assert passing_candidates(skew(M, 22.5), *request["section"]["bars"]) == (verdict == "pass")


def test_a_moment_about_an_axis_loses_nothing_to_the_ring_even_with_round_off():
    request = ringed(8, 20)
    M = 0.9 * BELOW * check(request, {"N_Ed_kN": 0})["values"]["M_pl_Rd_y_kNm"]
    assert "ring_direction" not in checks(check(request, skew(M, 0)))
    assert check(request, skew(M, 1e-7))["verdict"] == "pass"
    assert "ring_direction" not in checks(check(TUBE, skew(100, 22.5)))


@pytest.mark.parametrize(("count", "d"), [(6, 28), (8, 25), (10, 20), (12, 20)])
def test_no_direction_of_the_biaxial_surface_loses_more_than_the_bound(count, d):
    request = {key: ringed(count, d)[key] for key in ("section", "steel", "concrete")}
    result = calculate("columns/interaction", request | {"surface": {"levels": 11, "angles": 25}})
    surface = result["tables"]["surface"]
    radii = list(map(math.hypot, surface["M_y_kNm"], surface["M_z_kNm"]))
    levels = [radii[start : start + 25] for start in range(0, len(radii), 25)]
    loss = max(min(level[0], level[-1]) - min(level) for level in levels)
    assert 0 < loss < largest_loss(count, result["values"]["A_s_mm2"])
