"""Sloping fill over lighter or submerged soil, against the equilibrium of a wedge that is weighed by triangles."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.walls.samples import CANTILEVER, changed, check, load_cases

BETA = math.radians(20)
PHI = math.radians(36)
TOP = 5 + 2.6 * math.tan(BETA)
SOIL = {"gamma_kN_m3": 20, "phi_deg": 36}
SLOPE = changed(CANTILEVER, slope_deg=20, backfill=[SOIL], foundation=SOIL)
WET = changed(SLOPE, water={"behind_m": 4, "front_m": 0})


def layers(upper, lower):
    return [SOIL | {"gamma_kN_m3": upper, "thickness_m": 1}, SOIL | {"gamma_kN_m3": lower}]


def wedge(upper, lower, *, foot=0.0, k_h=0.0):
    """The largest horizontal thrust above the level `foot`, where the soil weighs `lower` below y = 4 m."""
    alpha = np.linspace(BETA + 1e-3, math.pi / 2, 4000)
    whole = (TOP - foot) ** 2 / (2 * (np.tan(alpha) - math.tan(BETA)))
    below = (4 - foot) ** 2 / (2 * np.tan(alpha))
    W = upper * (whole - below) + lower * below
    driving = np.sin(alpha - PHI) + k_h * np.cos(alpha - PHI)
    return (W * driving * math.cos(BETA) / np.cos(alpha - PHI - BETA)).max()


def thrust(request, **changes):
    return check(request, **changes)["values"]["traditional"]["E_h_kN_m"]


def test_water_or_light_fill_under_a_slope_gives_the_thrust_of_the_worst_wedge():
    assert thrust(WET) == approx(wedge(20, 20 - 9.81), rel=1e-4)
    assert thrust(SLOPE, backfill=layers(20, 5)) == approx(wedge(20, 5), rel=1e-4)


def test_a_light_slope_keeps_the_thrust_of_the_overburden():
    K_h = wedge(1, 1) / (TOP**2 / 2)
    stress_area = 10 * (TOP**2 - 4**2) / 2 + 20 * 4**2 / 2
    assert thrust(SLOPE, backfill=layers(10, 20)) == approx(K_h * stress_area, rel=1e-4)


@pytest.mark.parametrize("lower", [20 - 1e-6, 20 + 1e-6])
def test_the_thrust_is_continuous_where_the_slope_becomes_heavy(lower):
    assert thrust(SLOPE, backfill=layers(20, lower)) == approx(wedge(20, 20), rel=1e-4)


def test_a_tiny_line_load_adds_a_tiny_thrust():
    assert thrust(WET, line_loads=[{"distance_m": 4, "permanent_kN_m": 1e-6}]) == approx(thrust(WET), rel=1e-6)


def test_a_wall_at_rest_also_carries_the_wedge():
    H = load_cases(check(WET, pressure={"method": "at_rest"}))["permanent loads, active pressure"][1]
    assert H == approx(wedge(20, 20 - 9.81) + 9.81 * 4**2 / 2, rel=1e-4)


def test_the_seismic_increment_is_that_of_the_shaken_wedge():
    seismic = {"seismic": {"k_h": 0.15, "k_v": 0}, "factors": {"seismic": {"gamma_phi": 1}}}
    found = check(SLOPE, backfill=layers(20, 5), **seismic)["values"]["seismic"]["dE_h_kN_m"]
    assert found == approx(wedge(20, 5, k_h=0.15) - wedge(20, 5), rel=1e-3)


def test_a_key_carries_the_growth_of_the_wedge_over_its_depth():
    result = check(WET, wall={"key": {"depth_m": 1, "width_m": 0.5}})
    found = next(line["value"] for line in result["working"] if line["symbol"] == "E_a_key")
    assert found == approx(wedge(20, 20 - 9.81, foot=-1) - wedge(20, 20 - 9.81), rel=1e-3)
