"""Section properties, curves and the surface, against closed forms and a fibre model."""

import math
import random

import numpy as np
import pytest
from pytest import approx

from stanchion import calculate
from tests.columns import samples
from tests.columns.fibres import Fibres
from tests.support import checker


def interaction(section, **more):
    return calculate("columns/interaction", {"section": section, "steel": "S355", "concrete": "C30/37", **more})


def test_a_sharp_box_has_its_closed_form():
    b, h, t, f_a, f_c = 200, 300, 10, 355, 20
    box = {"type": "filled_rectangular", "b_mm": b, "h_mm": h, "t_mm": t, "r_out_mm": 0, "r_in_mm": 0}
    values = interaction(box)["values"]
    W_c = (b - 2 * t) * (h - 2 * t) ** 2 / 4
    M_max = (b * h**2 / 4 - W_c) * f_a + W_c * f_c / 2
    h_n = (b - 2 * t) * (h - 2 * t) * f_c / (2 * (b - 2 * t) * f_c + 8 * t * f_a)
    assert values["M_max_Rd_y_kNm"] == approx(M_max / 1e6, rel=1e-12)
    assert values["M_pl_Rd_y_kNm"] == approx((M_max - h_n**2 * (2 * t * f_a + (b - 2 * t) * f_c / 2)) / 1e6, rel=1e-12)


def test_a_tube_has_its_closed_form_in_every_direction():
    R, r, f_a, f_c = 200, 190, 355, 20

    def segment(radius, c):
        return radius**2 * math.acos(c / radius) - c * math.sqrt(radius**2 - c**2), 2 / 3 * (radius**2 - c**2) ** 1.5

    exact = []
    for c in (-189, -170, -100, -13, 0, 20):
        (A_out, S_out), (A_in, S_in) = segment(R, c), segment(r, c)
        N = f_a * (2 * (A_out - A_in) - math.pi * (R**2 - r**2)) + f_c * A_in
        exact.append((N / 1e3, (2 * f_a * (S_out - S_in) + f_c * S_in) / 1e6))
    N, M = np.array(exact).T
    tube = {"type": "filled_circular", "d_mm": 2 * R, "t_mm": R - r}
    surface = interaction(tube, surface={"N_kN": N, "angles": 8})["tables"]["surface"]
    assert np.hypot(surface["M_y_kNm"], surface["M_z_kNm"]) == approx(np.repeat(M, 8), rel=2.1e-4)


def test_a_rolled_profile_has_its_published_properties():
    """HEB 300 in steel makers' tables: 149.1 cm², 25170 and 8563 cm⁴, 1869 and 870.1 cm³, A_vz = 47.43 cm²."""
    section = {"type": "partially_encased", "profile": "HEB 300"}
    request = {"section": section, "steel": "S355", "concrete": "C30/37", "length_m": 3, "loads": [{"N_Ed_kN": 1}]}
    lines = checker.follow(calculate("columns/check", request))
    published = {"A_a": 149.1e2, "I_a_y": 25170e4, "I_a_z": 8563e4, "W_a_y": 1869e3, "W_a_z": 870.1e3, "A_v_z": 47.43e2}
    assert {symbol: lines[symbol] for symbol in published} == approx(published, rel=3e-4)


@pytest.mark.parametrize("kind", samples.TYPES)
@pytest.mark.parametrize("seed", range(3))
def test_curves_and_surface_agree_with_fibres(kind, seed):
    request = samples.usual_section(random.Random(f"{kind}{seed}"), kind) | {"surface": {"levels": 9, "angles": 91}}
    result, fibres = calculate("columns/interaction", request), Fibres(samples.filled(request))
    assert result["values"]["N_pl_Rd_kN"] == approx(fibres.N_pl, rel=5e-4)
    for i, axis in enumerate("yz"):
        curve = result["tables"][f"interaction_{axis}"]
        expected = fibres.moments(curve["N_kN"], i * math.pi / 2)[i]
        assert curve["M_kNm"] == approx(expected, abs=1e-3 * max(expected))
    surface = {name: np.reshape(column, (9, 91))[:-1] for name, column in result["tables"]["surface"].items()}
    radii = np.hypot(surface["M_y_kNm"], surface["M_z_kNm"])
    for theta in (0.1, 0.6, 1.1, 1.45):
        # The fibres' point is the farthest of its level in the direction of the neutral axis's normal.
        M_y, M_z = fibres.moments(surface["N_kN"][:, 0], theta)
        farthest = (radii * np.cos(np.radians(surface["angle_deg"]) - theta)).max(axis=1)
        assert farthest == approx(M_y * math.cos(theta) + M_z * math.sin(theta), rel=3e-3)


def test_any_valid_section_gives_a_convex_finite_surface():
    rng = random.Random(2)
    for _ in range(150):
        request = samples.wild_section(rng) | {"surface": {"levels": 6, "angles": 7}, "points": 6}
        result = calculate("columns/interaction", request)
        checker.follow(result)
        tables = result["tables"]
        M_y, M_z = (np.reshape(tables["surface"][f"M_{x}_kNm"], (6, 7)) for x in "yz")
        about_y, about_z = (np.array(tables[f"interaction_{x}"]["M_kNm"]) for x in "yz")
        assert (M_y[:, 0], M_z[:, -1]) == (approx(about_y), approx(about_z)), request
        assert (M_y[-1] == 0).all()
        assert (np.diff(about_y, 2) <= 1e-9 * about_y.max()).all(), request
        # A convex, doubly symmetric contour lies between the rhombus and the rectangle of its two axes.
        shares = M_y[:-1] / about_y[:-1, None], M_z[:-1] / about_z[:-1, None]
        assert (sum(shares) >= 1 - 1e-9).all(), request
        assert (np.maximum(*shares) <= 1 + 1e-4).all(), request


def test_turning_a_box_swaps_its_axes():
    def surface(b, h):
        section = {"type": "filled_rectangular", "b_mm": b, "h_mm": h, "t_mm": 8}
        ring = [{"count": 12, "d_mm": 16, "edge_mm": 30}]
        return interaction(section | {"bars": ring}, surface={"N_kN": [900]})["tables"]["surface"]

    assert surface(200, 400)["M_y_kNm"] == approx(surface(400, 200)["M_z_kNm"][::-1], rel=2e-4)


def test_nothing_is_left_from_the_squash_load_up():
    result = interaction({"type": "filled_circular", "d_mm": 300, "t_mm": 8}, surface={"N_kN": [1e6], "angles": 3})
    assert result["tables"]["surface"]["M_y_kNm"] == [0, 0, 0]
    assert (result["verdict"], len(result["tables"]["interaction_y"]["N_kN"])) == (None, 51)


@pytest.mark.parametrize(
    ("section", "ring", "bars"),
    [
        ({"type": "encased", "profile": "HEB 260", "b_mm": 400, "h_mm": 410}, 8, [(160, 165), (0, 165), (160, 0)]),
        ({"type": "partially_encased", "profile": "HEB 300"}, 4, [(110, 91)]),
        (
            {"type": "filled_rectangular", "b_mm": 400, "h_mm": 280, "t_mm": 10},
            12,
            [(150, 90), (50, 90), (150, 30)],
        ),
        ({"type": "filled_circular", "d_mm": 400, "t_mm": 10}, 6, [(150, 0), (75, 75 * math.sqrt(3))]),
        ({"type": "filled_circular", "d_mm": 400, "t_mm": 10}, 4, [(150, 0), (0, 150)]),
    ],
)
def test_a_ring_is_the_bars_that_it_stands_for(section, ring, bars):
    as_ring = interaction(section | {"bars": [{"count": ring, "d_mm": 20, "edge_mm": 40}]})["values"]
    one_by_one = interaction(section | {"bars": [{"y_mm": y, "z_mm": z, "d_mm": 20} for y, z in bars]})["values"]
    assert as_ring == approx(one_by_one)
    assert as_ring["A_s_mm2"] == approx(ring * math.pi * 100)


def test_trimmed_cover_keeps_the_bars_outside_it():
    bars = [{"y_mm": 170, "z_mm": 150, "d_mm": 20}, {"y_mm": 171, "z_mm": 100, "d_mm": 20}]
    result = interaction({"type": "encased", "profile": "HEB 200", "b_mm": 500, "h_mm": 500, "bars": bars})
    values = result["values"]
    assert [warning["id"] for warning in result["warnings"]] == ["cover_trimmed", "bars_moved"]
    assert values["A_s_mm2"] == approx(800 * math.pi)
    assert values["A_a_mm2"] + values["A_c_mm2"] + values["A_s_mm2"] == approx(360 * 320)


def test_light_bars_count_only_in_a_tube():
    ring = {"bars": [{"count": 4, "d_mm": 6, "edge_mm": 40}]}
    assert interaction({"type": "partially_encased", "profile": "HEB 300"} | ring)["values"]["A_s_mm2"] == 0
    assert interaction({"type": "filled_circular", "d_mm": 400, "t_mm": 10} | ring)["values"]["A_s_mm2"] > 0


@pytest.mark.parametrize(
    ("steel", "t", "materials", "f_y", "alpha_M"),
    [
        ("S355", 40, {}, 355, 0.9),
        ("S355", 40.5, {}, 335, 0.9),
        ("S420", 80, {}, 390, 0.8),
        ("S420", 90, {"f_y_MPa": 340}, 340, 0.8),
        ("S355", 20, {"f_y_MPa": 380}, 380, 0.8),
    ],
)
def test_the_yield_strength_follows_the_thickest_plate(steel, t, materials, f_y, alpha_M):
    values = interaction({"type": "filled_circular", "d_mm": 900, "t_mm": t}, steel=steel, materials=materials)[
        "values"
    ]
    assert (values["f_y_MPa"], values["alpha_M"]) == (f_y, alpha_M)
