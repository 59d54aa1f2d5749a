import json

import numpy as np
import pytest
from pytest import approx

from stanchion import InvalidInput, calculate, registry
from tests.fastenings import examples, rig
from tests.fastenings.rig import table
from tests.support import checker
from tests.support.server import command

COMPLETE = registry.find("fastenings/approval").example
TRIAL = {"sleepers": 500, "reference_sleepers": 500, "months": 12, "traffic_Mt": 20, "satisfactory": True}


def approve(request=COMPLETE, **changes):
    result = calculate("fastenings/approval", request | changes)
    checker.follow(result)
    return result


def not_passed(result):
    return {check["id"]: check["verdict"] for check in result["checks"] if check["verdict"] != "pass"}


def own(name, *dropped):
    """A test's example, without what it inherits."""
    request = registry.find(f"fastenings/{name}").example
    return {key: value for key, value in request.items() if key not in ("category", *dropped)}


def test_one_command_takes_a_folder_of_records_to_an_approval(api):
    for flags in ((), ("--server", api.url)):
        done = command(
            "run",
            "fastenings/approval",
            examples.FOLDER / "approval.json",
            "--json",
            *flags,
            env={"STANCHION_API_KEY": api.key},
        )
        result = json.loads(done.stdout)
        checker.follow(result)
        values = result["values"]
        assert (done.returncode, result["verdict"], len(result["files"])) == (0, "pass", 19)
        assert values["clamping_force"]["change_percent"] == approx(-10, abs=0.1)
        assert values["repeated_load"]["assumed"]["P_max_kN"] == 75


def test_a_category_alone_lists_everything_as_missing():
    result = approve({"category": "B"})
    assert result["verdict"] == "incomplete"
    assert result["tables"]["missing"]["check"] == [check["id"] for check in result["checks"][1:]]


@pytest.mark.parametrize("name", sorted(COMPLETE.keys() - {"label", "category", "line"}))
def test_leaving_out_any_evidence_is_never_a_pass(name):
    assert approve({key: value for key, value in COMPLETE.items() if key != name})["verdict"] == "incomplete"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"rigid": True}, {"scope": "out_of_scope"}),
        ({"line": {"axle_load_kN": 261, "radius_m": 149}}, {"axle_load": "fail", "radius": "fail"}),
        ({"line": {"axle_load_kN": 351}}, {"scope": "out_of_scope", "axle_load": "fail"}),
        ({"static_stiffness": {"before": {"k_kN_mm": 80}, "after": {"k_kN_mm": 100}}}, {}),
        ({"clamping_force": {"before": {"P0_kN": 20}, "after": {"P0_kN": 24.1}}}, {"clamping_force_change": "fail"}),
        ({"clamping_force": {}, "acts_on": "web"}, {}),
        ({"claimed_attenuation": "high", "impact_attenuation": {"a_percent": 30}}, {"impact_attenuation": "fail"}),
        ({"claimed_attenuation": "medium"}, {"impact_attenuation": "incomplete"}),
        ({"repeated_load": {"cycles_at_load": 2_997_000, "components_intact": True}}, {}),
        ({"repeated_load": {"cycles_at_load": 2_996_999, "components_intact": True}}, {"repeated_load": "incomplete"}),
        ({"repeated_load": {"components_intact": False}}, {"repeated_load": "fail"}),
        ({"gauge_variation_mm": -1.1, "salt_spray_passed": False}, {"gauge": "fail", "salt_spray": "fail"}),
        ({"pull_out": {"load_kN": 59, "undamaged": True}}, {"pull_out": "incomplete"}),
        ({"pull_out": {"load_kN": 40, "undamaged": False}}, {"pull_out": "fail"}),
        ({"pull_out": {}, "pull_out_required": False}, {}),
        ({"in_service_required": True}, {"in_service": "incomplete"}),
        ({"in_service": TRIAL | {"sleepers": 200, "metro": True}}, {}),
        ({"in_service": TRIAL | {"reference_sleepers": 499}}, {"in_service": "incomplete"}),
        ({"in_service": TRIAL | {"satisfactory": False}}, {"in_service": "fail"}),
        (
            {"torsional_resistance": own("torsional-resistance") | {"gauge_arm_mm": 500}},
            {"torsional_resistance": "incomplete"},
        ),
        (
            {"electrical_resistance": own("electrical-resistance") | {"n_tests": 4}},
            {"electrical_resistance": "incomplete"},
        ),
        (
            {
                "electrical_resistance": own("electrical-resistance") | {"conductivity_mS_m": 99},
                "required_resistance_kOhm": 99,
            },
            {"electrical_resistance": "incomplete"},
        ),
    ],
)
def test_each_requirement(changes, expected):
    assert not_passed(approve(**changes)) == expected


def test_correlated_errors_cancel_in_a_change():
    pair = {"before": {"k_kN_mm": 100, "U_percent": 4}, "after": {"k_kN_mm": 120, "U_percent": 3}}
    for rho, U, verdict in ((0, 6, "fail"), (1, 1.2, "pass")):
        result = approve(static_stiffness=pair, correlation=rho, decision_rule="guard_band")
        check = next(check for check in result["checks"] if check["id"] == "static_stiffness_change")
        assert (result["values"]["static_stiffness"]["U_change_percent"], check["utilisation"], check["verdict"]) == (
            approx(U),
            approx((20 + U) / 25),
            verdict,
        )


def test_the_repeated_load_takes_the_measured_dynamic_stiffness():
    log = own("repeated-load", "k_LF_kN_mm")
    stiff = {"record": table(rig.dynamic(np.random.default_rng(0), 210, 0.1))}
    assert approve(repeated_load=log)["values"]["repeated_load"]["P_max_kN"] == 75
    assert approve(repeated_load=log, dynamic_stiffness=stiff)["values"]["repeated_load"]["P_max_kN"] == 83
    with pytest.raises(InvalidInput, match="/repeated_load/P_max_kN: Required"):
        approve(repeated_load=log, dynamic_stiffness=stiff, category="D")


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"dynamic_stiffness": own("dynamic-stiffness") | {"k_kN_mm": 100}}, "/dynamic_stiffness"),
        ({"dynamic_stiffness": own("dynamic-stiffness") | {"category": "E"}}, "/dynamic_stiffness/category"),
        ({"dynamic_stiffness": own("dynamic-stiffness"), "category": "F"}, "/category"),
        (
            {"longitudinal_restraint": {"before": own("longitudinal-restraint") | {"required_kN": 9}}},
            "/longitudinal_restraint/before/required_kN",
        ),
    ],
)
def test_refusals(changes, pointer):
    with pytest.raises(InvalidInput) as refusal:
        approve(**changes)
    assert [error["pointer"] for error in refusal.value.errors] == [pointer]
