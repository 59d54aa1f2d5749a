"""Lowered requirements and contradictions keep their verdict, and are never silent."""

import json

import numpy as np
import pytest

from stanchion import calculate, registry
from stanchion.uploads import with_paths
from tests.fastenings import examples, rig
from tests.fastenings.rig import table
from tests.fastenings.warned import assert_warns, example, run, trend, warned
from tests.support import cases


def approve(**changes):
    return run("approval", example("approval") | changes)


def folder():
    request = json.loads((examples.FOLDER / "approval.json").read_text())
    return with_paths(request, lambda name: {"path": str(examples.FOLDER / name)})


def test_the_examples_and_the_sound_reference_cases_raise_nothing():
    requests = [(item.name, item.example) for item in registry.calculations(["fastenings"])]
    requests.append(("fastenings/approval", folder()))
    loaded = [cases.load(file) for file in cases.FILES if file.parent.name == "fastenings"]
    requests += [(case["calculation"], case["request"]) for case in loaded if "expect" in case]
    assert {id for name, request in requests for id in warned(calculate(name, request))} == {
        "restraint_after_below_limit"
    }


@pytest.mark.parametrize(
    ("name", "field"),
    [
        ("electrical-resistance", "required_kOhm"),
        ("longitudinal-restraint", "stop_factor"),
        ("approval", "required_resistance_kOhm"),
        ("approval", "proof_load_kN"),
    ],
)
def test_a_lowered_requirement(name, field):
    assert_warns(run(name, example(name) | {field: 0.1}), {"requirement_lowered": f"{field} is 0.1"})


def test_an_approval_names_every_lowered_requirement():
    trial = {"sleepers": 500, "reference_sleepers": 500, "months": 12, "traffic_Mt": 1, "satisfactory": True}
    result = approve(
        repeated_load={"cycles_at_load": 10, "required_cycles": 10, "components_intact": True},
        in_service=trial | {"required_traffic_Mt": 1},
    )
    for words in ("repeated_load: required_cycles is 10", "required_traffic_Mt is 1"):
        assert_warns(result, {"requirement_lowered": words})


@pytest.mark.parametrize(("k", "expected"), [(120, {}), (210, {"requirement_lowered": "not the usual 83"})])
def test_a_given_load_is_held_against_the_measured_stiffness(k, expected):
    log = {"record": trend(high=75), "components_intact": True, "P_max_kN": 75}
    dynamic = {"record": table(rig.dynamic(np.random.default_rng(0), k, 0.1))}
    assert_warns(approve(repeated_load=log, dynamic_stiffness=dynamic), expected)


@pytest.mark.parametrize(("stated", "measured", "warns"), [(100, 400, True), (199, 201, True), (120, 121.3, False)])
def test_a_stated_stiffness_against_the_measured_one(stated, measured, warns):
    log = {"record": trend(high=75), "components_intact": True, "k_LF_kN_mm": stated}
    result = approve(repeated_load=log, dynamic_stiffness={"k_kN_mm": measured})
    assert_warns(result, {"stiffness_conflict": f"k_LF_kN_mm is {stated} "} if warns else {})


def test_a_pad_is_not_the_assembly():
    pad = example("dynamic-stiffness") | {"specimen": "pad", "F1_kN": 1, "F2_kN": 51.2}
    assert_warns(approve(dynamic_stiffness=pad), {"pad_as_assembly": "in dynamic_stiffness"})


def test_stiffnesses_between_other_forces_do_not_compare():
    request = folder()
    request["static_stiffness"]["after"] |= {"F1_kN": 2}
    assert_warns(run("approval", request), {"before_after_differ": "F1_kN (1.0 and 2"})


@pytest.mark.parametrize("name", ["longitudinal_restraint", "static_stiffness", "clamping_force"])
def test_the_same_record_before_and_after(name):
    request = folder()
    request[name]["after"] = folder()[name]["before"]
    assert_warns(run("approval", request), {"duplicate_record": f"repeats {name}.before"})
