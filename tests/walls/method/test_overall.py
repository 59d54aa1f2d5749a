"""Slip circles: Bishop's factor against thin slices and a closed form, and the search against a dense grid."""

import math
import random
from itertools import product

import numpy as np
import pytest
from pytest import approx

from stanchion import registry, running
from stanchion.working import unrecorded
from stanchion_walls.method import geometry, given
from stanchion_walls.method.combination import Combination
from stanchion_walls.method.solvers import bishop, circles
from stanchion_walls.method.wall import Wall
from tests.walls.samples import BLOCK, CANTILEVER, any_wall, changed, check, checks

CIRCLE = {"x_m": 0.5, "y_m": 6.5, "R_m": 8}


def test_the_factor_agrees_with_many_thin_columns():
    """The reference weighs each column from small cells, and iterates Bishop's formula as it is written."""
    request = changed(
        CANTILEVER,
        backfill=[
            {"gamma_kN_m3": 17, "phi_deg": 26, "c_kPa": 5, "thickness_m": 2},
            {"gamma_kN_m3": 19, "gamma_sat_kN_m3": 21, "phi_deg": 34},
        ],
        foundation={"c_kPa": 4, "gamma_sat_kN_m3": 22},
        water={"behind_m": 2.5, "front_m": 1.6},
        surcharge={"permanent_kPa": 5, "variable_kPa": 20},
        strip_loads=[{"distance_m": 3, "width_m": 2, "permanent_kPa": 30}],
        crest={"permanent": {"V_kN_m": 25, "H_kN_m": 10, "M_kNm_m": 4}},
        slope_deg=8,
        approaches=["da1"],
    )
    (x_0, y_0, R), b, dy = CIRCLE.values(), 0.01, 0.005
    x = np.arange(-8 + b / 2, 8.5, b)
    surface = np.select([x < 1, x < 1.4], [1, 5], 5 + (x - 1.4) * math.tan(math.radians(8)))
    arc = y_0 - np.sqrt(np.maximum(R**2 - (x - x_0) ** 2, 0))
    x, surface, arc = (values[arc < surface] for values in (x, surface, arc))
    y, water = np.arange(-2 + dy / 2, 7, dy)[:, None], np.interp(x, [0, 4], [1.6, 2.5])
    concrete = (y > 0) & ((x > 0) & (x < 4) & (y < 0.5) | (x > 1) & (x < 1.4) & (y < 5))
    is_fill = (x > 1.4) & (y > 0)
    choices = [concrete, y > surface, is_fill & (y > 3), is_fill], [25, 9.81 * (y < 1.6), 17, np.where(y < 2.5, 21, 19)]
    cells = np.select(*choices, np.where(y < np.where(y > 0, 1.6, water), 22, 20))
    w = (
        (cells * (y > arc)).sum(axis=0) * dy
        + (x > 1.4) * (5 + 1.3 * 20)
        + 30 * ((x > 4.4) & (x < 6.4))
        + 25 / 0.4 * ((x > 1) & (x < 1.4))
    )
    soil = np.where(x > 4, (arc > 0).astype(int) + (arc > 3), 0)
    c, tan_phi = np.array([4, 0, 5])[soil] / 1.25, np.tan(np.radians([30, 34, 26]))[soil] / 1.25
    sin, F = (x - x_0) / R, 1.0
    driving = (w * b * sin).sum() + (10 * (y_0 - 5) - 4 - 9.81 * 0.6**2 / 2 * (y_0 - 1.2)) / R
    for _ in range(50):
        m = np.sqrt(1 - sin**2) + sin * tan_phi / F
        F = ((c + (w - 9.81 * np.maximum(water - arc, 0)) * tan_phi) * b / m).sum() / driving
    result = check(request, circle=CIRCLE)
    assert result["values"]["da1_2"]["overall"] == approx(CIRCLE | {"F": F, "crack_depth_m": 0}, rel=3e-3)
    assert checks(result)["da1_1_overall"]["demand"] == 1.35


def thin_columns(crack=0.0, head=0.0, surcharge=0.0, k_h=0.0, g=1.0, water=-9.0):
    """Bishop's F of `CIRCLE` under the block, for fill with c = 15 kPa. Each column is a stack of uniform pieces."""
    x_0, y_0, R = CIRCLE.values()
    b = 0.002
    x = np.arange(-8 + b / 2, 8.5, b)
    arc = y_0 - np.sqrt(np.maximum(R**2 - (x - x_0) ** 2, 0))
    surface = np.where(x < 0, 1, 5)
    kept = arc < surface - crack * (x > 3)
    x, arc, surface = x[kept], arc[kept], surface[kept]
    gamma = np.select([x < 0, x < 3], [20, 24], 18)
    pieces = [(20, np.minimum(arc, 0), 0), (gamma, np.maximum(arc, 0), surface)]
    load = surcharge * (x > 3)
    w = load + sum(weight * (top - bottom) for weight, bottom, top in pieces)
    turning = load * (y_0 - 5) + sum(
        weight * (top - bottom) * (y_0 - (top + bottom) / 2) for weight, bottom, top in pieces
    )
    u = 9.81 * np.maximum(np.interp(x, [0, 3], [min(water, 0), water]) - arc, 0)
    sin = (x - x_0) / R
    driving = (g * w * b * sin).sum() + (
        k_h * (turning * b).sum() + 9.81 * head**2 / 2 * (y_0 - 5 + crack - head / 3)
    ) / R
    tan_phi = math.tan(math.radians(30))
    F = 1.0
    for _ in range(50):
        m = np.sqrt(1 - sin**2) + sin * tan_phi / F
        F = ((15 * (arc > 0) * (x > 3) + (g * w - u) * tan_phi) * b / m).sum() / driving
    return F


CLAY = changed(BLOCK, backfill=[{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 15}], circle=CIRCLE)
CRACK = 2 * 15 * math.sqrt(3) / 18


@pytest.mark.parametrize("method", ["rankine", "at_rest"])
def test_the_arc_ends_in_a_crack_full_of_water_whatever_the_method(method):
    result = check(CLAY, pressure={"method": method, "tension": "water_filled_crack"})
    found = result["values"]["traditional"]["overall"]
    assert (found["F"], found["crack_depth_m"]) == approx((thin_columns(CRACK, CRACK), CRACK), rel=2e-3)
    assert checks(result)["traditional_overall"]["case"].endswith("with the tension crack")


def test_ground_water_stands_in_a_dry_crack():
    crack = 0.5 + (2 * 15 * math.sqrt(3) - 18 * 0.5) / (18 - 9.81)
    result = check(CLAY, water={"behind_m": 4.5, "front_m": 0})
    assert crack > 5  # So the crack is as deep as the wall.
    expected = min(thin_columns(water=4.5), thin_columns(5, 4.5, water=4.5))
    assert result["values"]["traditional"]["overall"]["F"] == approx(expected, rel=3e-3)


def test_an_earthquake_shakes_the_sliding_mass():
    unfactored = {"seismic": {"gamma_phi": 1, "gamma_c": 1}}
    result = check(CLAY, seismic={"k_h": 0.2}, surcharge={"permanent_kPa": 20}, factors=unfactored)
    states = product((0, CRACK - 20 / 18), (0.9, 1.1))
    expected = min(thin_columns(crack, surcharge=20, k_h=0.2, g=g) for crack, g in states)
    assert checks(result)["seismic_overall"]["utilisation"] == approx(1 / expected, rel=3e-3)


def test_a_variable_load_that_adds_more_friction_than_drive_is_left_out():
    wall = {"toe_m": 0.1}
    load = [{"distance_m": 0.1, "variable_kN_m": 200}]  # It lies just behind the circle's centre.
    plain, loaded = (
        checks(check(wall=wall, circle=CIRCLE, line_loads=loads))["traditional_overall"] for loads in ([], load)
    )
    assert loaded["capacity"] == approx(plain["capacity"], rel=1e-3)
    assert "none on the fill" in loaded["case"]


def test_a_given_circle_does_not_replace_the_search():
    both, searched, given = (
        checks(check(**options))
        for options in ({"overall": True, "circle": CIRCLE}, {"overall": True}, {"circle": CIRCLE})
    )
    assert both["traditional_overall"] == given["traditional_overall"]
    assert both["traditional_overall_searched"]["capacity"] == searched["traditional_overall"]["capacity"]


def test_an_undrained_circle_has_its_closed_form():
    """Wall and fill weigh alike and the fill has almost no strength: a step load on clay, resisted along the arc."""
    fill = [{"gamma_kN_m3": 10, "phi_deg": 5}]
    request = changed(
        BLOCK, wall={"height_m": 0.3, "gamma_kN_m3": 10}, backfill=fill, foundation={"cu_kPa": 30}, front={"depth_m": 0}
    )
    R, y_0 = 20, 20 * math.cos(math.radians(66.8))
    found = check(request, circle={"x_m": 0, "y_m": y_0, "R_m": R})["values"]["traditional"]["overall_undrained"]["F"]
    assert found == approx(5.52 * 30 / 3, rel=0.012)  # Fellenius: q = 5.52 c


@pytest.mark.parametrize("seed", range(10))
def test_the_search_is_within_one_per_cent_of_a_dense_grid_of_centres_and_radii(seed):
    request = any_wall(random.Random(seed)) | {"approaches": ["traditional"], "overall": True}
    design, B, *_ = running.prepare(registry.find("walls/check"), request).frozen
    wall, site, key = geometry.outline_at(design.shape, B), design.site, design.shape.key
    working = unrecorded(B=B)
    given.state_design(design, working)
    combination = Combination("traditional", Wall(design, working))
    corners = [(0, 0), (B, 0), *([(key.x, -key.depth), (key.x + key.width, -key.depth)] if key else [])]
    grid = product(
        np.linspace(-wall.H, B + wall.H / 2, 30), np.linspace(1, 3.5, 36) * wall.H, (0, 0.03, 0.1, 0.2, 0.4, 0.8, 1.4)
    )
    tried = [
        circles.Circle(x, y, max(math.hypot(x - a, y - b) for a, b in corners) + deeper * wall.H)
        for x, y, deeper in grid
    ]
    tried = [circle for circle in tried if circles.why_inadmissible(circle, wall, site, key) is None]
    values = check(request)["values"]["traditional"]
    for name in [name for name in ("overall", "overall_undrained") if name in values]:
        found = values[name]
        state = bishop.State(1, 1, 1, found["crack_depth_m"])
        arcs = [circles.given(circle, wall, site, state.crack) for circle in tried]
        near = [list(arc) for arc in arcs if -3 * wall.H <= arc.exit <= arc.entry <= B + 3 * wall.H]
        slope = bishop.Slope(combination, name != "overall", state)
        assert found["F"] <= 1.01 * slope.factor(circles.Arcs(*np.array(near)[..., 0].T)).min()
        circle = {key: found[key] for key in ("x_m", "y_m", "R_m")}
        again = check(request, circle=circle, overall=False)["values"]["traditional"][name]["F"]
        assert 0.99 * found["F"] <= again <= found["F"] * (1 + 1e-6)


def test_no_admissible_circle_is_not_a_pass():
    wall = {"height_m": 0.5, "base_width_m": 40, "base_thickness_m": 0.2}
    result = check(
        wall=wall, front={"depth_m": 0}, slope_deg=44, backfill=[{"gamma_kN_m3": 18, "phi_deg": 50}], overall=True
    )
    assert checks(result)["traditional_overall"]["verdict"] == "incomplete"
