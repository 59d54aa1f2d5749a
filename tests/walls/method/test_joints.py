"""The joints of a gravity stem, against statics and against the part above a joint given as a wall of its own."""

import math
import random

import pytest
from pytest import approx

from stanchion import InvalidInput, calculate
from tests.walls.samples import BLOCK, CANTILEVER, any_wall, changed, check, checks, warning_ids, without_width

STEM = changed(CANTILEVER, wall={"type": "gravity", "stem_top_m": 1.8, "stem_bottom_m": 1.8})


def test_the_foot_of_a_plain_stem_governs_and_has_no_passive_resistance():
    found = checks(check(STEM, front={"passive": True}, wall={"joint_friction": 0.7}))
    weight = 24 * 1.8 * 4.5
    thrust = 3 * 4.5**2
    assert found["traditional_joint_eccentricity"]["demand"] == approx(thrust * 1.5 / weight)
    assert found["traditional_joint_eccentricity"]["capacity"] == approx(1.8 / 6)
    assert found["traditional_joint_sliding"]["utilisation"] == approx(1.5 * thrust / (0.7 * weight))
    assert found["traditional_joint_sliding"]["case"] == "permanent loads, joint at y = 0.5 m"


def test_the_friction_of_a_joint_takes_the_factor_on_tan_phi_and_equ_has_no_joints():
    found = checks(check(STEM, approaches=["da1"]))
    assert found["da1_2_joint_sliding"]["capacity"] == approx(24 * 1.8 * 4.5 * 0.6 / 1.25)
    assert [id for id in found if id.startswith("equ")] == ["equ_overturning"]


@pytest.mark.parametrize("push", [12, -12])
def test_a_push_on_the_crest_slides_the_highest_joint_either_way(push):
    found = checks(check(STEM, crest={"permanent": {"H_kN_m": push}}, wall={"joint_levels_m": [2, 4.8]}))
    assert found["traditional_joint_sliding"]["demand"] == approx(abs(push + 3 * 0.2**2))
    assert found["traditional_joint_sliding"]["case"].endswith("joint at y = 4.8 m")


def test_a_stem_that_is_lifted_off_its_joint_fails_with_the_reason():
    found = checks(check(STEM, crest={"permanent": {"V_kN_m": -60}}))["traditional_joint_eccentricity"]
    assert (found["verdict"], found["utilisation"]) == ("fail", None)
    assert "lifts off" in found["reason"]


@pytest.mark.parametrize("seed", range(10))
def test_a_joint_is_the_base_of_the_wall_above_it(seed):
    rng = random.Random(seed)
    request = any_wall(rng)
    H = request["wall"]["height_m"]
    level = 0.05 * H
    top = request["wall"]["stem_top_m"]
    wall = {"type": "gravity", "height_m": H, "base_width_m": 0.5 * H, "stem_top_m": top, "joint_levels_m": [level]}
    wall |= {"back_taper_ratio": request["wall"]["back_taper_ratio"], "joint_friction": math.tan(math.radians(25))}
    request |= {"wall": wall, "front": {"depth_m": 0.2 * H, "excavation_m": 0}, "approaches": ["da1", "da2_star"]}
    request["foundation"]["delta_deg"] = 25
    request["pressure"]["tension"] = "crack"
    request.pop("crest", None)
    above = changed(
        request,
        wall={"height_m": H - level, "base_width_m": top + 0.95 * (0.5 * H - top), "joint_levels_m": []},
        front={"depth_m": 0.15 * H},
    )
    if "water" in request:
        above["water"] = {name: y - level for name, y in request["water"].items()}
    found = {id: item["utilisation"] for id, item in checks(check(request)).items() if "joint" in id}
    alone = checks(check(above))
    assert found == approx({id: alone[id.replace("joint_", "")]["utilisation"] for id in found})
    assert found


def test_a_width_is_chosen_for_the_joints_too():
    """The lowest joint is 3.75 m below the crest, and needs 0.1 · 24 · 3.75 · (mean width) ≥ 1.5 · 3 · 3.75²."""
    request = changed(without_width(BLOCK), wall={"stem_top_m": 0.5, "joint_friction": 0.1}, max_width_m=30)
    result = calculate("walls/size", request)
    mean_width = 1.5 * 3 * 3.75 / (0.1 * 24)
    at_joint = 2 * mean_width - 0.5
    assert result["values"]["traditional"]["base_width_m"] == approx(0.5 + (at_joint - 0.5) / 0.75, abs=0.05)
    assert result["tables"]["sizes"]["governing"] == ["traditional_joint_sliding"]


def test_a_cantilever_has_no_joints():
    result = check(wall={"joint_levels_m": [2]})
    assert not [id for id in checks(result) if "joint" in id]
    assert "fields_unused" in warning_ids(result)


@pytest.mark.parametrize("level", [0.499, 5])
def test_a_joint_outside_the_stem_is_refused(level):
    with pytest.raises(InvalidInput) as refusal:
        check(STEM, wall={"joint_levels_m": [0.5, 4.999, level]})
    assert [error["pointer"] for error in refusal.value.errors] == ["/wall/joint_levels_m/2"]
