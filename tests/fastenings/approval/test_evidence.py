"""An approval does not pass on eased requirements, or on tests that contradict each other."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from stanchion import InvalidInput, calculate, registry
from stanchion.cli import stanchion
from stanchion.uploads import with_paths
from tests.fastenings import examples, rig
from tests.fastenings.rig import table
from tests.fastenings.warned import EVERY_THOUSAND, example, run, trend, warned

ENDURED = {"cycles_at_load": 3_000_000, "components_intact": True}
TRIAL = {"sleepers": 500, "reference_sleepers": 500, "months": 12, "traffic_Mt": 1, "satisfactory": True}


def approve(**changes):
    return run("approval", example("approval") | changes)


def unmet(result):
    return {check["id"] for check in result["checks"] if check["verdict"] != "pass"}


def folder(*names):
    """The example's tests that are given as records."""
    request = json.loads((examples.FOLDER / "approval.json").read_text())
    request = with_paths(request, lambda name: {"path": str(examples.FOLDER / name)})
    return {name: request[name] for name in names or request}


def log(high=75, **changes):
    return {"record": trend(high=high), "components_intact": True} | changes


def test_the_examples_are_sound_evidence():
    requests = [(item.name, item.example) for item in registry.calculations(["fastenings"])]
    for name, request in [*requests, ("fastenings/approval", folder())]:
        result = calculate(name, request)
        assert (name, unmet(result), warned(result)) == (name, set(), {})


@pytest.mark.parametrize(
    ("changes", "check", "words"),
    [
        ({"required_resistance_kOhm": 4}, "electrical_resistance", "required_resistance_kOhm is 4"),
        ({"proof_load_kN": 50}, "pull_out", "proof_load_kN is 50"),
        ({"max_stiffness_change_percent": 30}, "static_stiffness_change", "max_stiffness_change_percent is 30"),
        ({"max_gauge_variation_mm": 2}, "gauge", "max_gauge_variation_mm is 2"),
        ({"in_service": TRIAL | {"required_traffic_Mt": 1}}, "in_service", "required_traffic_Mt is 1"),
        ({"repeated_load": ENDURED | {"required_cycles": 10}}, "repeated_load", "required_cycles is 10"),
        ({"repeated_load": ENDURED | {"P_max_kN": 74}}, "repeated_load", "P_max_kN is 74, not the usual 75"),
        ({"repeated_load": log(max_temperature_C=60)}, "repeated_load", "max_temperature_C is 60"),
        ({"dynamic_stiffness": example("dynamic-stiffness") | {"n_cycles": 2}}, "dynamic_stiffness", "n_cycles is 2"),
    ],
)
def test_an_eased_requirement_cannot_pass_or_be_accepted(changes, check, words):
    accepted = [{"check": id, "reason": "Agreed."} for id in ("requirement_lowered", check)]
    result = approve(accepted=accepted, **changes)
    assert (unmet(result), result["deviations"]) == ({"requirement_lowered", check}, [])
    assert words in warned(result)["requirement_lowered"]


def test_a_reduced_restraint_is_left_to_agreement():
    result = approve(required_restraint_kN=4, longitudinal_restraint={"before": {"F_kN": 5}, "after": {"F_kN": 4.5}})
    assert (result["verdict"], list(warned(result))) == ("pass", ["reduced_by_agreement"])


@pytest.mark.parametrize(
    ("stated", "measured", "P_max", "warns"),
    [(100, 400, 83, True), (199, 201, 83, True), (250, 120, 75, True), (120, 121.3, 75, False)],
)
def test_the_measured_stiffness_governs(stated, measured, P_max, warns):
    result = approve(repeated_load=log(k_LF_kN_mm=stated), dynamic_stiffness={"k_kN_mm": measured})
    assert result["values"]["repeated_load"]["P_max_kN"] == P_max
    assert (result["verdict"] == "pass", "stiffness_conflict" in warned(result)) == (P_max == 75, warns)


def test_a_reduced_stiffness_governs_over_a_stated_stiffness_and_a_given_load():
    dynamic = {"record": table(rig.dynamic(np.random.default_rng(0), 210, 0.1))}
    assert unmet(approve(repeated_load=log(k_LF_kN_mm=120), dynamic_stiffness=dynamic)) == {"repeated_load"}
    assert "requirement_lowered" in unmet(approve(repeated_load=log(P_max_kN=75), dynamic_stiffness=dynamic))


@pytest.mark.parametrize(("static", "dynamic", "conflicts"), [(100, 80, False), (100, 79, True), (220, 199, True)])
def test_a_dynamic_stiffness_below_the_static_one(static, dynamic, conflicts):
    pair = {when: {"k_kN_mm": static} for when in ("before", "after")}
    result = approve(static_stiffness=pair, dynamic_stiffness={"k_kN_mm": dynamic})
    assert (result["verdict"] == "incomplete", "stiffness_conflict" in warned(result)) == (conflicts, conflicts)


def test_the_machines_travel_does_not_select_the_lower_load():
    dynamic = folder("dynamic_stiffness")["dynamic_stiffness"]
    dynamic["record"]["map"] = {"displacement_mm": {"column": "LVDT 1", "measured_on": "machine"}}
    assert "dynamic_stiffness" in unmet(approve(dynamic_stiffness=dynamic, repeated_load=log()))
    assert not unmet(approve(dynamic_stiffness=dynamic, repeated_load=log(83, P_max_kN=83)))


def test_the_machines_travel_passes_a_change_only_without_its_frame():
    pair = folder("static_stiffness")["static_stiffness"]
    for test in pair.values():
        test["record"]["map"] = {"displacement_mm": {"column": "LVDT 1", "measured_on": "machine"}}
    assert unmet(approve(static_stiffness=pair)) == {"static_stiffness_change"}
    corrected = {when: test | {"frame_stiffness_kN_mm": 2000} for when, test in pair.items()}
    assert not unmet(approve(static_stiffness=corrected))


def test_a_pad_is_not_the_assembly():
    pad = example("dynamic-stiffness") | {"specimen": "pad", "F1_kN": 1, "F2_kN": 51.2}
    result = approve(dynamic_stiffness=pad)
    assert "dynamic_stiffness" in unmet(result)
    assert "in dynamic_stiffness" in warned(result)["pad_as_assembly"]


def test_stiffnesses_between_other_forces_do_not_compare():
    request = folder("static_stiffness")
    request["static_stiffness"]["after"] |= {"F2_kN": 51.5}
    result = approve(**request)
    assert unmet(result) == {"static_stiffness_change"}
    assert "F2_kN (51.2 and 51.5)" in warned(result)["before_after_differ"]


@pytest.mark.parametrize("name", ["longitudinal_restraint", "static_stiffness", "clamping_force"])
def test_the_same_record_before_and_after(name):
    result = approve(**{name: {"before": folder(name)[name]["before"], "after": folder(name)[name]["before"]}})
    record = "record_1" if name == "clamping_force" else "record"
    assert unmet(result) == {f"{name}_change", f"{name}_after:used_twice:{record}"}
    assert f"{name}.after" in warned(result)["duplicate_record"]


def test_the_same_record_for_two_tests():
    request = folder("static_stiffness", "dynamic_stiffness")
    request["static_stiffness"]["before"] = folder("dynamic_stiffness")["dynamic_stiffness"]
    assert "dynamic_stiffness:used_twice:record" in unmet(approve(**request))


@pytest.mark.parametrize(
    ("changes", "id"),
    [
        ({"electrical_resistance": {"R_kOhm": 3000}}, "electrical_resistance:wrong_unit:R_kOhm"),
        ({"torsional_resistance": {"M_kNm": 1100}}, "torsional_resistance:wrong_unit:M_kNm"),
        ({"pull_out": {"load_kN": 6000, "undamaged": True}}, "pull_out:wrong_unit:load_kN"),
        ({"repeated_load": ENDURED | {"cycles_at_load": 3 * 10**9}}, "repeated_load:wrong_unit:cycles_at_load"),
    ],
)
def test_an_implausible_value(changes, id):
    assert unmet(approve(**changes)) == {id, id.partition(":")[0]}
    assert not unmet(approve(accepted=[{"check": id, "reason": "Measured twice."}], **changes))


def test_a_damaged_insert_fails_even_if_the_test_is_not_required():
    assert approve(pull_out={"undamaged": False}, pull_out_required=False)["verdict"] == "fail"


def test_a_finding_is_accepted_in_the_approval_or_in_its_test():
    thin = log() | {"record": trend(EVERY_THOUSAND[500:], high=75)}
    id = "repeated_load:unlogged:record:cycle"
    assert unmet(approve(repeated_load=thin)) == {"repeated_load", id}
    inner = {"check": "unlogged:record:cycle", "reason": "The first file was lost."}
    for changes in (
        {"repeated_load": thin | {"accepted": [inner]}},
        {"repeated_load": thin, "accepted": [inner | {"check": id}]},
    ):
        result = approve(**changes)
        assert (result["verdict"], "acceptance_unused" in warned(result)) == ("pass", False)
        deviations = [(item["check"], item["reason"]) for item in result["deviations"]]
        assert deviations == [("repeated_load", None), (id, inner["reason"])]
    assert "acceptance_unused" in warned(approve(repeated_load=log(accepted=[inner])))


@pytest.mark.parametrize(
    ("track", "standard", "categories"),
    [
        ("wood_sleepers", "EN 13481-3", "ABCDE"),
        ("steel_sleepers", "EN 13481-4:2012", "ABCE"),
        ("slab", "EN 13481-5", "ABCD"),
        ("switches", "EN 13481-7", "ABCDE"),
    ],
)
def test_other_kinds_of_track(track, standard, categories):
    results = {name: approve(track=track, category=name, line={}, repeated_load=ENDURED) for name in "ABCDE"}
    assert {name: result["verdict"] for name, result in results.items()} == {
        name: "pass" if name in categories else "out_of_scope" for name in "ABCDE"
    }
    result = results["C"]
    assert {check["clause"] for check in result["checks"]} == {standard}
    assert "13481-2" not in json.dumps(result)
    assert result["tables"]["categories"]["suitable"] == [name in categories for name in "ABCDE"]
    assert result["values"]["assumed"]["max_stiffness_change_percent"] == 25
    confirmed = approve(track=track, max_stiffness_change_percent=25)
    assert "max_stiffness_change_percent" not in confirmed["values"]["assumed"]


def test_other_tracks_take_their_loads_from_the_laboratory():
    dynamic = example("dynamic-stiffness")
    with pytest.raises(InvalidInput) as refusal:
        approve(track="slab", repeated_load=log(), dynamic_stiffness=dynamic)
    assert {error["pointer"].rpartition("/")[2] for error in refusal.value.errors} >= {"alpha_deg", "X_mm"}
    given = log(70, P_max_kN=70, alpha_deg=26, X_mm=20)
    with pytest.raises(InvalidInput, match="/dynamic_stiffness/F1_kN: Required: there is no default for slab"):
        approve(track="slab", repeated_load=given, dynamic_stiffness=dynamic)
    assert not unmet(approve(track="slab", repeated_load=given, dynamic_stiffness=dynamic | {"F1_kN": 2, "F2_kN": 51}))


def test_wood_has_no_impact_test_and_pull_out_only_in_composite_sleepers():
    assert not unmet(approve(track="wood_sleepers", pull_out={}))
    assert unmet(approve(track="wood_sleepers", pull_out={}, composite_sleepers=True)) == {"pull_out"}
    with pytest.raises(InvalidInput, match="/claimed_attenuation: EN 13481-3 has no impact test"):
        approve(track="wood_sleepers", claimed_attenuation="medium")
    with pytest.raises(InvalidInput, match="/composite_sleepers"):
        approve(composite_sleepers=True)


def test_a_given_repeated_load_above_the_axle_load_is_in_doubt():
    result = approve(repeated_load=ENDURED | {"P_max_kN": 750})
    assert unmet(result) == {"repeated_load", "repeated_load:wrong_unit:P_max_kN"}


@pytest.mark.parametrize(("F2", "is_too_light"), [(25, True), (26, False)])
def test_a_stiffness_on_another_track_needs_a_tenth_of_the_axle_load(F2, is_too_light):
    test = example("dynamic-stiffness") | {"F1_kN": 1, "F2_kN": F2}
    checks = {check["id"]: check for check in approve(track="slab", dynamic_stiffness=test)["checks"]}
    assert ("a tenth of the axle load" in checks["dynamic_stiffness"]["reason"]) == is_too_light


def test_a_batch_shows_the_deviations_of_a_late_case(tmp_path):
    cases = [*[{}] * 101, {"report": {"deviations": "The hall was cold."}}]
    request = tmp_path / "batch.json"
    base = {"category": "C", "repeated_load": ENDURED}
    request.write_text(json.dumps({"base": base, "cases": cases}))
    for name in ("sheet.html", "cases.csv"):
        CliRunner().invoke(stanchion, ["batch", "fastenings/approval", str(request), "--out", str(tmp_path / name)])
    sheet = (tmp_path / "sheet.html").read_text()
    assert "Some cases are subject to deviations" in sheet
    assert "The hall was cold. (First in case 101.)" in sheet
    rows = (tmp_path / "cases.csv").read_text().splitlines()[1:]
    assert ["deviations" in row for row in rows] == [False] * 101 + [True]
