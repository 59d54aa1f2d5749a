"""Slip circles: Bishop's factor against thin slices and a closed form, and the search against a dense grid."""

import math
import random
from itertools import product

import numpy as np
import pytest
from pytest import approx

from stanchion import registry, running
from stanchion_walls import bishop, circles, factors, geometry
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
    assert result["values"]["da1_2"]["overall"] == approx(CIRCLE | {"F": F}, rel=3e-3)
    assert checks(result)["da1_1_overall"]["demand"] == 1.35


def test_an_undrained_circle_has_its_closed_form():
    """Wall and fill weigh alike and the fill has almost no strength: a step load on clay, resisted along the arc."""
    fill = [{"gamma_kN_m3": 10, "phi_deg": 5}]
    request = changed(
        BLOCK, wall={"height_m": 0.3, "gamma_kN_m3": 10}, backfill=fill, foundation={"cu_kPa": 30}, front={"depth_m": 0}
    )
    R, y_0 = 20, 20 * math.cos(math.radians(66.8))
    found = check(request, circle={"x_m": 0, "y_m": y_0, "R_m": R})["values"]["traditional"]["overall_undrained"]["F"]
    assert found == approx(5.52 * 30 / 3, rel=0.012)  # Fellenius: q = 5.52 c


@pytest.mark.parametrize("seed", range(16))
def test_the_search_is_within_one_per_cent_of_a_dense_grid_of_centres_and_radii(seed):
    request = any_wall(random.Random(seed)) | {"approaches": ["traditional"], "overall": True}
    design, B, *_ = running.prepare(registry.find("walls/check"), request).frozen
    wall, site, key = geometry.outline(design.shape, B), design.site, design.shape.key
    corners = [(0, 0), (B, 0), *([(key.x, -key.depth), (key.x + key.width, -key.depth)] if key else [])]
    arcs = []
    for x, y, deeper in product(
        np.linspace(-wall.H, B + wall.H / 2, 30), np.linspace(1, 3.5, 36) * wall.H, (0, 0.03, 0.1, 0.2, 0.4, 0.8, 1.4)
    ):
        circle = circles.Circle(x, y, max(math.hypot(x - a, y - b) for a, b in corners) + deeper * wall.H)
        if circles.fault(circle, wall, site, key) is None:
            arc = circles.given(circle, wall, site)
            arcs += (
                [[arc.x, arc.y, arc.R, arc.exit, arc.entry]]
                if -3 * wall.H <= arc.exit <= arc.entry <= B + 3 * wall.H
                else []
            )
    values = check(request)["values"]["traditional"]
    for name in [name for name in ("overall", "overall_undrained") if name in values]:
        slope, found = bishop.Slope(wall, site, factors.UNITY, name != "overall"), values[name]
        assert found["F"] <= 1.01 * slope.factor(circles.Arcs(*np.array(arcs)[..., 0].T)).min()
        given = {key: found[key] for key in ("x_m", "y_m", "R_m")}
        assert check(request, circle=given)["values"]["traditional"][name]["F"] == approx(found["F"], rel=1e-6)


def test_no_admissible_circle_is_not_a_pass():
    wall = {"height_m": 0.5, "base_width_m": 40, "base_thickness_m": 0.2}
    result = check(
        wall=wall, front={"depth_m": 0}, slope_deg=44, backfill=[{"gamma_kN_m3": 18, "phi_deg": 50}], overall=True
    )
    assert checks(result)["traditional_overall"]["verdict"] == "incomplete"
