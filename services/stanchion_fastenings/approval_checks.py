"""The requirements of EN 13481, each as a check of an approval."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from stanchion import evidence
from stanchion.results import Check
from stanchion.schema import Loaded
from stanchion.working import Working
from stanchion_fastenings import approval_changes, approval_findings, assessment, electrical, impact, restraint
from stanchion_fastenings.approval_changes import Change
from stanchion_fastenings.approval_evidence import Evidence, Tests, doubted, implausible, present, unproven
from stanchion_fastenings.approval_schemas import PAIRS, USUAL_TRAFFIC_MT
from stanchion_fastenings.assessment import Limit, Recalled, condition
from stanchion_fastenings.categories import CATEGORIES
from stanchion_fastenings.tracks import track_of

_LARGEST_AXLE_KN = 350
_LEAST_RADIUS_M = 40
_LARGEST_PULL_OUT_KN = 1000


def of_line(data: Loaded, working: Working) -> Iterator[Check]:
    """The scope of the standard, and the line's axle load and radius against the category's."""
    line = data["line"]
    name = data["category"]
    category = CATEGORIES[name]
    track = track_of(data)
    clause = track.clause("1")
    outside = {
        "A rigid fastening is not covered.": data["rigid"],
        f"Axle loads over {_LARGEST_AXLE_KN} kN are not covered.": line.get("axle_load_kN", 0) > _LARGEST_AXLE_KN,
        f"Radii under {_LEAST_RADIUS_M} m are not covered.": line.get("radius_m", math.inf) < _LEAST_RADIUS_M,
        f"{track.standard} has no category {name}.": name not in track.categories,
    }
    reason = " ".join(why for why, applies in outside.items() if applies)
    yield condition("scope", "Scope of the standard", clause, reason or None, "out_of_scope")
    limits = {
        "axle_load_kN": Limit("axle_load", "Axle load", clause, category.axle_load, "kN", is_maximum=True),
        "radius_m": Limit("radius", "Radius", clause, category.radius, "m"),
    }
    yield from (limit.judge(line[key], None, None, working) for key, limit in limits.items() if key in line)


def suits(data: Loaded, name: str) -> bool:
    """Whether a category exists for the request's track, and allows its line's axle load and radius."""
    line = data["line"]
    return (
        name in track_of(data).categories
        and line.get("axle_load_kN", 0) <= CATEGORIES[name].axle_load
        and line.get("radius_m", math.inf) >= CATEGORIES[name].radius
    )


def of_tests(data: Loaded, tests: Tests, changes: Mapping[str, Change], working: Working) -> Iterator[Check]:
    """The requirements that the eight tests answer."""
    guard = assessment.guard_factor(data)
    track = track_of(data)

    def test(path: str) -> Evidence:
        return tests.get(path, Evidence())

    def judged(limit: Limit, number: str, path: str) -> Check:
        own = test(path)
        return doubted(replace(limit, clause=track.clause(number)).judge(own.value, own.U, guard, working), own)

    def changed(name: str) -> Check:
        percent, U = changes.get(name, Change())
        check = approval_changes.limit(data, name).judge(None if percent is None else abs(percent), U, guard, working)
        return doubted(check, test(f"{name}/before"), test(f"{name}/after"))

    def reported(name: str, number: str) -> Check:
        own = test(f"{name}/before" if name in PAIRS else name)
        return present(name, name.replace("_", " ").capitalize(), track.clause(number), own)

    yield judged(restraint.limit(data["required_restraint_kN"]), "5.2", "longitudinal_restraint/before")
    yield changed("longitudinal_restraint")
    yield reported("static_stiffness", "5.5")
    yield unproven(changed("static_stiffness"), approval_findings.not_comparable(data, tests))
    if data["acts_on"] == "foot":
        yield reported("clamping_force", "5.4")
        yield changed("clamping_force")
    yield reported("dynamic_stiffness", "5.5")
    yield reported("torsional_resistance", "5.3")
    if "claimed_attenuation" in data:
        yield judged(impact.limit(data["claimed_attenuation"]), "5.8", "impact_attenuation")
    yield judged(electrical.limit(data["required_resistance_kOhm"]), "5.9", "electrical_resistance")
    yield reported("repeated_load", "5.6")


def of_declarations(data: Loaded, recalled: Recalled, working: Working) -> Iterator[Check]:
    """The requirements whose outcome the request states."""
    track = track_of(data)
    yield _stated("salt_spray", "Salt spray", track.clause("5.7"), data, "salt_spray_passed", [])
    yield _stated("envelope", "Within the envelope", track.clause(), data, "within_envelope", [])
    gauge = data.get("gauge_variation_mm")
    most = data["max_gauge_variation_mm"]
    limit = Limit("gauge", "Variation of the gauge", track.clause(), most, "mm", is_maximum=True)
    yield limit.judge(None if gauge is None else abs(gauge), None, None, working)
    yield from _pull_out(data, recalled)
    if "in_service" in data or data["in_service_required"]:
        trial = data.get("in_service", {})
        sleepers = 200 if trial.get("metro") else 500
        needed = {
            "sleepers": sleepers,
            "reference_sleepers": sleepers,
            "months": 12,
            "traffic_Mt": trial.get("required_traffic_Mt", USUAL_TRAFFIC_MT),
        }
        yield _stated("in_service", "Trial in track", track.clause(), trial, "satisfactory", _short(trial, needed))


def _pull_out(data: Loaded, recalled: Recalled) -> Iterator[Check]:
    """An insert that was damaged fails, even if the request says that the test is not required."""
    test = data.get("pull_out", {})
    if not data["pull_out_required"] and test.get("undamaged") is not False:
        return
    lacking = _short(test, {"load_kN": recalled["proof_load_kN"]}) if "load_kN" in test else ["load_kN is not given."]
    check = _stated("pull_out", "Proof load on the insert", track_of(data).clause("5.10"), test, "undamaged", lacking)
    own = implausible("load_kN", test.get("load_kN"), 0, _LARGEST_PULL_OUT_KN)
    findings = evidence.accept([evidence.prefixed(one, "pull_out", check.title) for one in own], data.get("accepted"))
    is_in_doubt = any(finding.verdict != "pass" for finding in findings)
    yield unproven(check, "The load is in doubt." if is_in_doubt else None)
    yield from findings


def _short(given: Mapping[str, float], needed: Mapping[str, float]) -> list[str]:
    return [f"{name} must be at least {least:g}." for name, least in needed.items() if given.get(name, -1) < least]


def _stated(id: str, title: str, clause: str, given: Mapping[str, object], field: str, lacking: list[str]) -> Check:
    """A stated no is a failure, whatever else is lacking."""
    if given.get(field) is False:
        return condition(id, title, clause, f"{field} is false.", "fail")
    reasons = lacking if field in given else [*lacking, f"{field} is not given."]
    return condition(id, title, clause, " ".join(reasons) or None)
