"""Default bows and sway, slack braces and tension-only members."""

import itertools
import math
import random

import pytest

from tests.frames import samples, transforms
from tests.frames.support import I_Y, E, bar, check, faults, run, static, warned, with_default_bows
from tests.support import cases

HEB = {"profile": "HEB 200"}
COLUMN = cases.load("frames/correction-bow-relieves.json")["request"]["model"]
CROSS = cases.load("frames/correction-x-bracing.json")["request"]["model"]
DIAGONAL = math.hypot(6, 4)


def factor(model, **request):
    return run("static", model=model, **request)["values"]["lambda_u"]


def with_member(model, **fields):
    return model | {"members": [member | fields for member in model["members"]]}


def bows(result, axis):
    return result["tables"]["imperfections"][f"bow_{axis}_mm"]


def test_a_stated_bow_is_obeyed_unless_its_direction_is_left_open():
    """The factors 1.13 and 0.839 are those of OpenSeesPy 3.7.1.2, as in the case's source."""
    assert factor(with_member(COLUMN, bow=0.001)) == pytest.approx(1.13, rel=0.01)
    assert factor(with_member(COLUMN, bow=-0.001)) == pytest.approx(0.839, rel=0.01)
    assert factor(with_member(COLUMN, bow=0.001, bow_direction="unfavourable")) == pytest.approx(0.839, rel=0.01)


def test_the_default_sway_follows_a_moment_and_a_stated_one_does_not():
    model = bar((0, 4), {"a": "fixed"}, [{"node": "b", "F_z_kN": -500, "M_y_kNm": -5}], HEB)
    against, along = (factor(model, sway=sway) for sway in (0.005, -0.005))
    assert along < 0.95 * against
    assert [factor(model), factor(model, sway=0.005, sway_direction="unfavourable")] == pytest.approx([along] * 2, 1e-3)


def test_a_space_frame_sways_its_weak_way_whatever_a_small_load_does():
    model = bar((0, 0, 4), {"a": "fixed"}, [{"node": "b", "F_z_kN": -200, "F_x_kN": 0.01}], HEB)
    plane = bar((0, 4), {"a": "fixed"}, [{"node": "b", "F_z_kN": -200}], HEB, roll_deg=90)
    assert factor(model) == pytest.approx(factor(plane, sway=0.005), rel=2e-3)


def test_a_frame_that_is_weak_in_twist_starts_twisted():
    """A stout post carries the sway of a cross of beams, whose loads stand on pinned props."""
    tips = {"e": (3, 0), "n": (0, 3), "w": (-3, 0), "s": (0, -3)}
    model = with_default_bows(bar((0, 0, 4), {"a": "fixed"}, section={"profile": "HEM 300"}))
    model["sections"].append({"id": "box", "shape": "rhs", "h_mm": 150, "b_mm": 150, "t_mm": 10})
    for name, (x, y) in tips.items():
        model["nodes"] += [{"id": f"{name}{z}", "x_m": x, "y_m": y, "z_m": z} for z in (0, 4)]
        model["members"] += [
            {"id": f"beam {name}", "from": "b", "to": f"{name}4", "section": "box"},
            {"id": f"prop {name}", "from": f"{name}0", "to": f"{name}4", "section": "box", "pinned": "both"},
        ]
        model["supports"].append({"node": f"{name}0", "fix": "pinned"})
        model["loads"].append({"node": f"{name}4", "F_z_kN": -10})
    twists = [line["value"] for line in run("static", model=model)["working"] if line["symbol"] == "phi_t"]
    assert list(map(abs, twists)) == pytest.approx([0.005 / 3])


@pytest.mark.parametrize("q", [0, 0.01])
def test_a_continuous_column_bows_as_it_buckles(q):
    """With opposite bows each span acts as a pinned column, though a small load bends both spans the same way."""
    loads = [{"node": "b", "F_z_kN": -900}]
    single = with_default_bows(bar((0, 5), {"a": "pinned", "b": ["ux"]}, loads, HEB, roll_deg=90))
    double = with_default_bows(
        bar((0, 10), {"a": "pinned", "b": ["ux"]}, [*loads, {"member": "m", "q_x_kN_m": q}], HEB, roll_deg=90)
    )
    double = transforms.cut(double, "m")
    double["supports"].append({"node": "in m", "fix": ["ux"]})
    result = static(double)
    assert sorted(bows(result, "x")) == pytest.approx([-5, 5])
    assert result["values"]["lambda_u"] == pytest.approx(factor(single), rel=5e-3)


def test_the_default_is_the_worst_of_all_stated_directions():
    model = samples.slender_frame(random.Random(1))
    columns = [member for member in model["members"] if member["section"] == "column"][:2]
    default = factor(model)
    stated = []
    for *signs, sway in itertools.product((1, -1), repeat=3):
        for member, sign in zip(columns, signs, strict=True):
            member["bow"] = 0.001 * sign
        stated.append(factor(model, sway=0.005 * sway))
    assert default == pytest.approx(min(stated), rel=1e-3)


def test_a_horizontal_strut_is_as_weak_as_an_upright_one():
    upright = bar((0, 4.7), {"a": "pinned", "b": ["ux"]}, [{"node": "b", "F_z_kN": -940}], HEB, roll_deg=90)
    lying = bar((4.7, 0), {"a": "pinned", "b": ["uz"]}, [{"node": "b", "F_x_kN": -940}], HEB, roll_deg=90)
    assert factor(with_default_bows(lying)) == pytest.approx(factor(with_default_bows(upright)), rel=2e-3)


@pytest.mark.parametrize(("holds", "along_x", "along_y"), [([], 6, 6), (["ux"], 3, 6), (["ux", "uy"], 3, 3)])
def test_a_cut_member_keeps_its_whole_bow_where_nothing_holds_it(holds, along_x, along_y):
    supports = {"a": ["ux", "uy", "uz", "rz"], "b": ["ux", "uy"]}
    model = transforms.cut(with_default_bows(bar((0, 0, 6), supports, [{"node": "b", "F_z_kN": -100}], HEB)), "m")
    model["supports"] += [{"node": "in m", "fix": holds}] * bool(holds)
    result = static(model, u_max_mm=1)
    assert [abs(bow) for bow in bows(result, "x") + bows(result, "y")] == pytest.approx([along_x] * 2 + [along_y] * 2)


def test_a_bracket_does_not_hold_the_column_that_carries_it():
    model = transforms.cut(COLUMN, "a-b")
    model["nodes"].append({"id": "tip", "x_m": 0.4, "z_m": 2.5})
    model["members"].append({"id": "bracket", "from": "in a-b", "to": "tip", "section": "HEB 200"})
    assert factor(model) == pytest.approx(factor(COLUMN), rel=5e-3)


def test_a_perfect_column_whose_path_would_go_on_rising_cannot_pass():
    box = {"shape": "rhs", "h_mm": 100, "b_mm": 100, "t_mm": 5}
    result = static(bar((0, 6), {"a": "pinned", "b": ["ux"]}, [{"node": "b", "F_z_kN": -100}], box))
    assert (result["verdict"], "bifurcation" in warned(result)) == ("incomplete", True)


def cross(side=40, t=4, gravity=0, **brace):
    """The X-braced bay of the case, whose joints are pinned."""
    members = [member | brace if member["section"] == "br" else member for member in CROSS["members"]]
    section = {"id": "br", "shape": "rhs", "h_mm": side, "b_mm": side, "t_mm": t}
    weights = [{"node": node, "F_z_kN": -gravity, "constant": True} for node in ("A1", "B1")]
    return CROSS | {
        "members": members,
        "sections": [*CROSS["sections"][:2], section],
        "loads": CROSS["loads"] + weights,
    }


def tie_alone(side, t, gravity):
    """The shear at which one diagonal yields, less the P-Δ force of the sway and of the drift at yield, in kN."""
    drift = 235 / 210e3 * DIAGONAL**2 / 6 / 4
    return 4 * t * (side - t) * 0.235 * 6 / DIAGONAL - 2 * gravity * (0.005 + drift)


@pytest.mark.parametrize("gravity", [0, 300])
@pytest.mark.parametrize("brace", [{"tension_only": True}, {}], ids=["tension only", "slender"])
def test_a_cross_holds_until_its_tension_diagonal_yields(gravity, brace):
    """Under gravity both diagonals are slack at first. A slender one still carries its Euler load, under 1 %."""
    assert 90 * factor(cross(20, 2, gravity, **brace)) == pytest.approx(tie_alone(20, 2, gravity), rel=0.02)


def test_a_slack_brace_that_is_cut_or_carries_its_weight_is_no_collapse():
    model = transforms.cut(cross() | {"loads": [*CROSS["loads"], {"member": "B0-A1", "q_z_kN_m": -0.045}]}, "B0-A1")
    result = run("static", model=model)
    assert 90 * result["values"]["lambda_u"] > tie_alone(40, 4, 0)
    assert result["values"]["u_design_mm"] < 15


def test_a_frame_that_sways_too_far_before_a_diagonal_is_straight_has_collapsed():
    """The play of this cross is about 0.6 mm, so it fits in a tenth of the larger limit only."""
    narrow, wide = (run("static", model=cross(20, 2, 300), u_max_mm=u_max)["values"] for u_max in (4, 30))
    assert narrow["lambda_u"] < 0.05 < 0.25 < wide["lambda_u"]


def test_a_beam_under_a_constant_compression_is_no_brace():
    loads = [{"node": "b", "F_x_kN": -100, "constant": True}, {"member": "m", "q_z_kN_m": -0.1}]
    result = static(bar((6, 0), {"a": "pinned", "b": ["uz"]}, loads, HEB), u_max_mm=10)
    assert (result["tables"]["imperfections"]["brace"], result["values"]["u_u_mm"]) == (
        [False],
        pytest.approx(10, 1e-3),
    )


def test_a_tension_only_member_takes_no_compression():
    model = cross(tension_only=True)
    assert run("static", model=model)["tables"]["members"]["F_x_kN"][-2:] == pytest.approx([0, 0], abs=0.01)
    model["members"] = [member for member in model["members"] if member["id"] != "A0-B1"]
    result = run("static", model=model)
    assert (result["verdict"], result["values"]["lambda_u"]) == ("fail", pytest.approx(0, abs=1e-3))


def test_a_tension_only_cross_has_the_period_and_the_strength_of_one_diagonal():
    model = cross(gravity=50, tension_only=True)
    model |= {"loads": model["loads"][1:], "masses": [{"node": node, "m_t": 5} for node in ("A1", "B1")]}
    stiffness = E * 576e-6 * 36 / DIAGONAL**3
    assert run("modal", model=model)["values"]["T_1_s"] == pytest.approx(math.tau * math.sqrt(10 / stiffness), rel=0.03)
    strength = tie_alone(40, 4, 0)
    assert run("pushover", model=model, max_drift=0.005)["values"]["V_max_kN"] == pytest.approx(strength, rel=0.01)
    shaken = run("time-history", model=model, record=samples.shaking(1, 1.5, 0.8))
    assert shaken["values"]["V_max_kN"] == pytest.approx(strength, rel=0.02)
    assert "energy_balance" not in warned(shaken)


@pytest.mark.parametrize("field", [{"pinned": "start"}, {"bow": 0.002}, {"L_LT_m": 2}])
def test_a_tension_only_member_refuses_what_it_cannot_use(field):
    assert f"/model/members/3/{next(iter(field))}" in faults("static", model=cross(tension_only=True, **field))


def test_a_frame_with_an_elastic_section_can_fail_but_not_pass():
    euler = math.pi**2 * E * I_Y / 4 / 10**2
    results = [
        run("static", model=bar((0, 10), {"a": "fixed"}, [{"node": "b", "F_z_kN": -share * euler}]))
        for share in (0.3, 2)
    ]
    assert [check(result, "collapse")["verdict"] for result in results] == ["incomplete", "fail"]
    assert [result["verdict"] for result in results] == ["incomplete", "fail"]
