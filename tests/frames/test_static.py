"""`frames/static`, against closed forms and statics."""

import copy
import math
import random

import numpy as np
import pytest

from stanchion import CalculationFailed
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.solver import newton
from stanchion_frames.method.solver.collapse import Search
from stanchion_frames.request.model import ModelSchema, model_from
from tests.frames import samples
from tests.frames.support import ELASTIC, I_T, I_Y, I_Z, M_PL, PLATES, A, E, bar, static, warned


def at_b(**load):
    return [{"node": "b", **load}]


@pytest.mark.parametrize(
    ("supports", "member", "share", "I"),
    [
        ({"a": "pinned", "b": ["ux"]}, {}, 1, I_Y),
        ({"a": "fixed", "b": ["ux", "ry"]}, {"pinned": "both"}, 1, I_Y),
        ({"a": "fixed", "b": ["ux", "ry"]}, {}, 4, I_Y),
        ({"a": "fixed", "b": ["ux"]}, {}, (4.4934 / math.pi) ** 2, I_Y),
        ({"a": "fixed"}, {}, 1 / 4, I_Y),
        ({"a": "pinned", "b": ["ux"]}, {"roll_deg": 90}, 1, I_Z),
    ],
)
def test_a_straight_strut_could_buckle_at_eulers_load(supports, member, share, I):
    result = static(bar((0, 20), supports, at_b(F_z_kN=-100), **member))
    assert 100 * result["values"]["lambda_u"] == pytest.approx(share * math.pi**2 * E * I / 20**2, rel=4e-3)
    assert "bifurcation" in warned(result)


@pytest.mark.parametrize(("roll", "I_x", "I_y"), [(0, I_Y, I_Z), (90, I_Z, I_Y)])
def test_bows_lie_along_the_unrolled_axes_and_grow_as_perry_says(roll, I_x, I_y):
    supports, N = {"a": ["ux", "uy", "uz", "rz"], "b": ["ux", "uy"]}, 100
    model = bar((0, 0, 20), supports, at_b(F_z_kN=-N), bow=1e-4, bow_y=2e-4, roll_deg=roll)
    nodes = static(model, u_max_mm=20)["tables"]["nodes"]
    # A vertical member's z is +x and its y is −y.
    turns = [1e3 * math.pi * bow / (math.pi**2 * E * I / 20**2 / N - 1) for bow, I in ((1e-4, I_x), (2e-4, I_y))]
    assert [nodes["ry_mrad"][0], nodes["rx_mrad"][0]] == pytest.approx(turns, rel=5e-3)


@pytest.mark.parametrize(
    ("supports", "factor", "sag"),
    [
        ({"a": "pinned", "b": ["uz"]}, 8, 200),
        ({"a": "fixed", "b": ["uz"]}, 6 + 4 * math.sqrt(2), 100),
        ({"a": "fixed", "b": ["uz", "ry"]}, 16, 60),
    ],
)
def test_a_beam_under_a_spread_load_reaches_its_plastic_mechanism(supports, factor, sag):
    """Each sags to two or three times what its mechanism needs. Further on, hardening in the hinges would show."""
    result = static(bar((6, 0), supports, [{"member": "m", "q_z_kN_m": -10}], PLATES), u_max_mm=sag)
    assert 10 * result["values"]["lambda_u"] == pytest.approx(factor * M_PL / 6**2, rel=0.015)
    assert result["values"]["limit"] == "displacement"
    assert result["values"]["u_u_mm"] == pytest.approx(sag, rel=1e-4)


def test_a_short_link_yields_in_shear():
    model = bar((0.5, 0), {"a": "fixed", "b": ["ry"]}, at_b(F_z_kN=-100), PLATES, link=True)
    result, A_v, I = static(model), 8 * 288e-6, (150 * 300**3 - 142 * 276**3) / 12e12
    assert 100 * result["values"]["lambda_u"] == pytest.approx(235e3 * A_v / math.sqrt(3), rel=3e-3)
    elastic = 100 * (0.5**3 / (12 * E * I) + 0.5 * 2.6 / (E * A_v))
    assert result["values"]["u_design_mm"] == pytest.approx(1e3 * elastic, rel=2e-3)
    assert all(result["shape"]["sheared"])


def test_a_rolled_i_has_its_weak_plastic_moment():
    model = bar((2, 0), {"a": "fixed"}, at_b(M_y_kNm=10), PLATES, roll_deg=90)
    result = static(model, u_max_mm=800)
    assert 10 * result["values"]["lambda_u"] == pytest.approx(235 * 12 * 150**2 / 2e6, rel=0.01)
    assert np.abs(result["tables"]["members"]["M_z_kNm"]) == pytest.approx([10, 10])


def test_a_cantilever_in_space_stretches_bends_and_twists():
    loads = [*at_b(F_x_kN=0.01, F_y_kN=0.02, F_z_kN=-0.03, M_x_kNm=0.04), {"member": "m", "q_y_kN_m": 0.01}]
    nodes = static(bar((3, 0, 0), {"a": "fixed"}, loads), u_max_mm=1)["tables"]["nodes"]
    expected = [
        0.02 * 27 / (3 * E * I_Z) + 0.01 * 81 / (8 * E * I_Z),
        -0.03 * 27 / (3 * E * I_Y),
        0.12 * 2.6 / (E * I_T),
    ]
    assert [nodes[name][1] / 1e3 for name in ("uy_mm", "uz_mm", "rx_mrad")] == pytest.approx(expected, rel=1e-3)
    pulled = static(bar((3, 0, 0), {"a": "fixed"}, [{"member": "m", "q_x_kN_m": 100}]), u_max_mm=1)
    assert pulled["values"]["u_design_mm"] == pytest.approx(1e3 * 100 * 9 / (2 * E * A))


@pytest.mark.parametrize("end", [(4, 0), (4, 0, 0)])
def test_an_end_moment_rolls_a_cantilever_into_an_arc(end):
    angle, stocky = 1.5, ELASTIC | {"I_z_mm4": 1e9, "I_t_mm4": 1e9}
    nodes = static(bar(end, {"a": "fixed"}, at_b(M_y_kNm=angle * E * I_Y / 4), stocky), u_max_mm=3000)["tables"][
        "nodes"
    ]
    expected = [4 * math.sin(angle) / angle - 4, -4 * (1 - math.cos(angle)) / angle, angle]
    assert [nodes[name][1] / 1e3 for name in ("ux_mm", "uz_mm", "ry_mrad")] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("q", [0.05, 0.2, 1, 5])
def test_a_tie_that_stiffens_as_it_sags_lands_on_the_loads_as_given(q):
    """A string's sag is L (3 q L / 64 E A)^⅓."""
    string = {"shape": "elastic", "A_mm2": 1e4, "I_y_mm4": 1e2}
    model = bar((10, 0), {"a": "pinned", "b": "pinned"}, [{"member": "m", "q_z_kN_m": -q}], string)
    sag = static(model, u_max_mm=2000)["values"]["u_design_mm"]
    assert sag == pytest.approx(1e4 * (3 * q * 10 / (64 * E * A)) ** (1 / 3), rel=0.01)


def test_the_frame_sways_towards_its_load():
    model = bar((0, 3), {"a": "fixed"}, at_b(F_x_kN=-1e-3, F_z_kN=-1))
    moment = static(model, sway=0.01, u_max_mm=1)["tables"]["reactions"]["M_y_kNm"]
    assert moment == pytest.approx([3 * (1e-3 + 0.01)], rel=1e-3)


def test_constant_loads_are_not_scaled_and_may_be_too_much():
    def factor(held):
        loads = at_b(F_x_kN=held, constant=True) + at_b(F_x_kN=100)
        return static(bar((1, 0), {"a": "fixed"}, loads, PLATES), gamma_M=1.1)

    squash, carried, broken = 0.235 * (3600 + 276 * 8), factor(1000), factor(1500)
    assert carried["values"]["lambda_u"] == pytest.approx(
        (squash * (1 + 1e-4 * (0.02 * 210e3 / 235 - 1)) - 1000) / 100, rel=1e-3
    )
    assert carried["checks"][0]["utilisation"] == pytest.approx(1.1 / carried["values"]["lambda_u"])
    assert (broken["verdict"], broken["values"]["lambda_u"], broken["values"]["u_design_mm"]) == ("fail", 0, None)
    assert "times its constant loads" in broken["checks"][0]["reason"]


@pytest.mark.parametrize(("seed", "is_spatial"), [(k, False) for k in range(8)] + [(1, True), (2, True)])
def test_reactions_and_end_forces_balance_the_loads(seed, is_spatial):
    given = samples.with_wind(samples.random_building(rng := random.Random(seed), is_spatial), rng)
    result, model = static(given), model_from(ModelSchema().read(given))
    factor, tables = min(1, result["values"]["lambda_u"]), result["tables"]
    nodal, spread = (
        getattr(model.constant, key) + factor * getattr(model.variable, key) for key in ("nodal", "distributed")
    )

    def vectors(name, form):
        return np.column_stack(
            [tables[name].get(form.format(x), np.zeros(len(next(iter(tables[name].values()))))) for x in "xyz"]
        )

    supported = [model.ids.index(node) for node in tables["reactions"]["node"]]
    for form, outer in (("F_{}_kN", nodal[:, :3]), ("M_{}_kNm", nodal[:, 3:])):
        on_members = np.einsum("mei,mij->mej", vectors("members", form).reshape(-1, 2, 3), model.axes)
        outer[supported] += vectors("reactions", form)
        np.subtract.at(outer, model.ends, on_members)
        assert outer == pytest.approx(0 * outer, abs=5e-3)
        if form[0] == "F":
            assert on_members.sum(axis=1) == pytest.approx(-spread * model.lengths[:, None], abs=5e-3)


@pytest.mark.parametrize("angle", [0, 30, 90])
def test_a_plane_frame_is_the_same_in_space_however_it_is_turned(angle):
    tube = {"shape": "rhs", "h_mm": 150, "b_mm": 300, "t_mm": 10}
    plane = samples.building(1, column=tube, beam=tube, mass=4)
    plane["loads"].append({"node": "0,0,1", "F_x_kN": 50})
    for member in plane["members"]:
        member |= {"bow": 0, "bow_y": 0}
    turned, cos, sin = copy.deepcopy(plane), math.cos(math.radians(angle)), math.sin(math.radians(angle))
    for node in turned["nodes"]:
        node |= {"x_m": cos * node["x_m"], "y_m": sin * node["x_m"]}
    for member in turned["members"]:
        member["roll_deg"] = angle * (member["section"] == "column")
    turned["loads"][-1] |= {"F_x_kN": 50 * cos, "F_y_kN": 50 * sin}
    flat, spatial = (static(model, sway=0.005, u_max_mm=150)["values"] for model in (plane, turned))
    assert spatial.pop("limit") == flat.pop("limit")
    assert spatial == pytest.approx(flat, rel=2e-3)


def test_a_mesh_four_times_finer_changes_little():
    given = samples.with_wind(samples.building(2, bracing="chevron"), random.Random(1))
    model = model_from(ModelSchema().read(given))
    usual, fine = (
        Search(Layout(model), 0.14, None, lambda _: None, finer).worst(np.array([0.005, 0, 0]), 1).collapse.factor
        for finer in (1, 4)
    )
    assert usual == pytest.approx(fine, rel=0.006)


def test_lost_convergence_is_no_capacity(monkeypatch):
    solve = newton.Newton.solve
    monkeypatch.setattr(
        newton.Newton, "solve", lambda self, control: self.structure.factor < 2 and solve(self, control)
    )
    with pytest.raises(CalculationFailed, match=r"lost at a load factor of 2.*member 'm'.*not a capacity"):
        static(bar((3, 0), {"a": "fixed"}, at_b(F_z_kN=-10), PLATES))
