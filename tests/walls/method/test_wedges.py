"""Strip and line loads by trial wedges, against a search over many slip lines whose soil is weighed in thin bands."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from stanchion import registry, running
from stanchion.calculation import Context
from stanchion.working import Working
from stanchion_walls.check import solve
from tests.walls.samples import BLOCK, CANTILEVER, changed, check, checks, load_cases, warning_ids

HEIGHT = 5


def largest_thrust(depth, phi, delta, eta, beta, strata, strips, lines):
    """P at each depth of a back that leans by η. `strata` are (top, bottom, γ′) by depth, top first."""
    z = np.maximum(depth[:, None], 1e-12)
    foot = z * math.tan(eta)
    rise = math.tan(beta)
    edges = [edge for near, far, _ in strips for edge in (near, far)] + [near for near, _ in lines]
    angles = np.linspace(phi + 1e-6, math.pi / 2, 400)
    through_edges = np.arctan2(z + np.multiply(edges, rise), np.add(edges, 1e-10) - foot)
    alpha = np.clip(np.hstack([angles + 0 * z, through_edges]), phi + 1e-6, math.pi / 2)
    at_crest_level = foot + z / np.tan(alpha)
    reach = at_crest_level / (1 - rise / np.tan(alpha))
    W = strata[0][2] * at_crest_level * reach * rise / 2
    for top, bottom, gamma in strata:
        upper, lower = np.minimum(top, z), np.minimum(bottom, z)
        W = W + gamma * (lower - upper) * at_crest_level * (1 - (upper + lower) / (2 * z))
    W = W + sum(q * (np.clip(reach, near, far) - near) for near, far, q in strips)
    W = W + sum(Q * (reach >= near) for near, Q in lines)
    P = W * np.sin(alpha - phi) * math.cos(delta + eta) / np.cos(alpha - phi - delta - eta)
    return np.where(depth > 0, P.max(axis=1), 0)


@pytest.mark.parametrize("seed", range(16))
def test_thrust_and_moment_are_within_half_a_per_cent_of_thin_cells(seed):
    rng = random.Random(seed)
    eta = math.radians(rng.choice([0, rng.uniform(0, 24)]))
    beta = math.radians(rng.choice([0, rng.uniform(0, 24)]))
    ratio = rng.uniform(0, 1)
    upper_phi = rng.uniform(26, 33)
    soils = [(upper_phi, rng.choice([0, 8])), (upper_phi + rng.uniform(0, 8), rng.choice([0, 0, 8]))]
    near = rng.uniform(0, 4)
    strips = [(0, 1e6, rng.choice([0, 10])), (near, near + rng.uniform(0.2, 5), rng.uniform(0, 60))]
    lines = [(rng.choice([0, 0.02, rng.uniform(0, 4)]), rng.uniform(0, 100))]
    strata = [(0, 2, 20), (2, 3.5, 18), (3.5, 5, 21 - 9.81)]
    H = V = M = 0
    for (top, bottom, _), (degrees, c) in zip(strata, [*soils, soils[1]], strict=True):
        phi = math.radians(degrees)
        delta = ratio * phi
        z = top + (bottom - top) * np.linspace(0, 1, 301) ** (1 if top else 2)
        forces = np.diff(largest_thrust(z, phi, delta, eta, beta, strata, strips, lines))
        lean = math.cos(beta - eta) * math.cos(delta + eta) / math.cos(eta)
        K_c = 2 * math.cos(phi) * lean / (1 + math.sin(phi + delta + eta - beta))
        forces = np.maximum(forces - K_c * c * np.diff(z), 0)
        H += forces.sum()
        V += forces.sum() * math.tan(delta + eta)
        M += (forces * (HEIGHT - (z[1:] + z[:-1]) / 2)).sum()

    values = check(
        BLOCK,
        wall={"stem_top_m": 3 - HEIGHT * math.tan(eta), "back_taper_ratio": 1, "joint_levels_m": []},
        backfill=[
            {"gamma_kN_m3": 20, "phi_deg": soils[0][0], "c_kPa": soils[0][1], "thickness_m": 2},
            {"gamma_kN_m3": 18, "gamma_sat_kN_m3": 21, "phi_deg": soils[1][0], "c_kPa": soils[1][1]},
        ],
        water={"behind_m": 1.5, "front_m": 0},
        slope_deg=math.degrees(beta),
        surcharge={"permanent_kPa": strips[0][2]},
        strip_loads=[{"distance_m": near, "width_m": strips[1][1] - near, "permanent_kPa": strips[1][2]}],
        line_loads=[{"distance_m": lines[0][0], "permanent_kN_m": lines[0][1]}],
        pressure={"method": "coulomb", "delta_ratio": ratio, "K_min": 0},
    )["values"]["traditional"]
    found = values["E_h_kN_m"], values["E_v_kN_m"], values["stem_M_kNm_m"] - 9.81 * 1.5**3 / 6
    assert found == approx((H, V, M), rel=0.005)


@pytest.mark.parametrize("distance", [0, 0.01, 0.5, 2])
def test_a_curved_envelope_under_a_heavy_line_load_has_converged(distance):
    """Its angle changes with depth, so no closed form exists. The reference is the same method on 4000 cells."""
    fill = [{"gamma_kN_m3": 18, "phi_deg": 28, "hyperbolic": {"delta_phi_deg": 20, "p_N_kPa": 30}}]
    request = changed(CANTILEVER, backfill=fill, line_loads=[{"distance_m": distance, "permanent_kN_m": 150}])
    usual = running.prepare(registry.find("walls/check"), request).frozen
    fine = usual._replace(design=usual.design._replace(site=usual.design.site._replace(cells=4000)))
    found, converged = (solve(own, Context(Working(), lambda _: None)).values["traditional"] for own in (usual, fine))
    assert found == approx(converged, rel=0.005, abs=0.01)


def test_a_line_load_at_the_back_of_the_wall_pushes_at_the_top():
    """The slip line is then vertical, and P = Q/tan φ at once."""
    table = check(BLOCK, line_loads=[{"distance_m": 0, "permanent_kN_m": 300}])["tables"]["load_cases"]
    thrust = 300 / math.tan(math.radians(30))
    assert (table["H_kN_m"][0], table["M_dst_kNm_m"][0]) == approx((thrust, thrust * 5), rel=5e-4)


def test_a_load_beyond_every_wedge_adds_nothing():
    values = check(BLOCK, line_loads=[{"distance_m": 8.7, "permanent_kN_m": 5000}])["values"]["traditional"]
    assert values["E_h_kN_m"] == approx(75)  # A line at φ from the foot reaches 8.66 m.


def test_the_stem_feels_a_load_over_the_heel_at_its_distance_from_the_crest():
    wall = {"stem_bottom_m": 0.9, "back_taper_ratio": 1}
    values = check(wall=wall, line_loads=[{"distance_m": 0.3, "permanent_kN_m": 200}])["values"]["traditional"]
    assert values["E_h_kN_m"] == approx(75)
    assert values["stem_V_kN_m"] == approx((18 * 4.5 * 0.3 / 2 + 200) * math.tan(math.atan(4.5 / 0.3) - math.pi / 6))


def test_a_load_never_lowers_the_thrust_of_a_weak_layer_under_a_strong_one():
    """With φ held fixed, the weak layer would give back more than the strong one took."""
    fill = [{"gamma_kN_m3": 18, "phi_deg": 45, "thickness_m": 0.5}, {"gamma_kN_m3": 18, "phi_deg": 15}]
    thrusts = [
        check(BLOCK, backfill=fill, line_loads=[{"distance_m": 0.05, "permanent_kN_m": Q}])["values"]["traditional"]
        for Q in (0, 5, 20, 80)
    ]
    assert all(b["E_h_kN_m"] >= a["E_h_kN_m"] - 1e-9 for a, b in pairwise(thrusts))


@pytest.mark.parametrize("method", ["at_rest", "mean"])
def test_a_wall_at_rest_is_also_checked_under_the_active_wedges(method):
    request = changed(BLOCK, line_loads=[{"distance_m": 0.5, "permanent_kN_m": 300}])
    result = check(request, pressure={"method": method})
    name = "permanent loads, active pressure"
    assert load_cases(result)[name] == approx(load_cases(check(request))["permanent loads"])
    assert checks(result)["traditional_sliding"]["case"] == name
    assert checks(result)["traditional_sliding"]["demand"] == approx(322.5 * math.tan(math.atan(10) - math.pi / 6))


def test_the_rigid_wall_factor_is_pointed_out_where_it_is_given_and_not_used():
    request = changed(CANTILEVER, line_loads=[{"distance_m": 3, "permanent_kN_m": 10}])
    options = ({}, {"rigid_wall_factor": 2}, {"rigid_wall_factor": 1, "method": "mean"})
    found = ["rigid_wall_factor_unused" in warning_ids(check(request, pressure=option)) for option in options]
    assert found == [False, True, False]


def test_a_small_load_at_the_wall_does_not_drain_a_wet_crack():
    request = changed(
        BLOCK,
        backfill=[{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 12}],
        pressure={"tension": "water_filled_crack"},
        line_loads=[{"distance_m": 0, "permanent_kN_m": 0.01}],
    )
    assert check(request)["values"]["traditional"]["crack_depth_m"] == approx(2 * 12 * math.sqrt(3) / 18, rel=0.005)
