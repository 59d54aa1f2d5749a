"""The requirements of EN 13481, each as a check of an approval."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from stanchion import evidence
from stanchion.formulas import evaluate
from stanchion.results import Check
from stanchion.schema import Loaded
from stanchion.units import unit_of
from stanchion.working import GIVEN, Working
from stanchion_fastenings.approval import request
from stanchion_fastenings.approval.method import outcomes
from stanchion_fastenings.approval.method.outcomes import Test, Tests
from stanchion_fastenings.approval.request import CHANGE_LIMIT_OF, PAIRS, VALUE_OF
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Limit, Recalled, condition
from stanchion_fastenings.common.request.categories import CATEGORIES, track_of
from stanchion_fastenings.electrical import request as electrical_request
from stanchion_fastenings.electrical.method import resistance
from stanchion_fastenings.impact import method as attenuation
from stanchion_fastenings.restraint.method import cycles as restraint_cycles

_CHANGE = "100*(x_a - x_b)/x_b"
_LEAST_VALUE = 1e-9
_LARGEST_AXLE_KN = 350
_LEAST_RADIUS_M = 40
_LARGEST_PULL_OUT_KN = 1000


class Change(NamedTuple):
    """A change and its expanded uncertainty, in percent of the value before. Either is None if it is not known."""

    change_percent: float | None = None
    U_change_percent: float | None = None


def change_limit(data: Loaded, name: str) -> Limit:
    """The limit on the size of a test's change, so a gain is judged as a loss is."""
    title = f"Change of {name.replace('_', ' ')}"
    clause = track_of(data).clause("5.6")
    return Limit(f"{name}_change", title, clause, data[CHANGE_LIMIT_OF[name]], "%", is_maximum=True)


def change_of(data: Loaded, name: str, tests: Tests, working: Working) -> Change:
    """The change of one of the `PAIRS` under the repeated load, EN 13481-2 5.6. A gain is positive."""
    before = tests.get(f"{name}/before", Test())
    after = tests.get(f"{name}/after", Test())
    if before.value is None or after.value is None or before.value < _LEAST_VALUE:
        return Change()
    clause = track_of(data).clause("5.6")
    unit = unit_of(VALUE_OF[name])
    working.section(f"{name.replace('_', ' ').capitalize()}: change under repeated load")
    working.step("x_b", "Before the repeated load", GIVEN, before.value, unit, clause)
    working.step("x_a", "After the repeated load", GIVEN, after.value, unit, clause)
    change = working.compute("dx", "Change", _CHANGE, "%", clause)
    if before.U_percent is None or after.U_percent is None:
        return Change(change)
    working.given("U_b", "Uncertainty before", before.U_percent, "%")
    working.given("U_a", "Uncertainty after", after.U_percent, "%")
    working.given("rho", "Correlation of their errors", data["correlation"])
    formula = "abs(x_a)/x_b*sqrt((U_b - U_a)^2 + 2*(1 - rho)*U_b*U_a)"
    return Change(change, working.compute("U_dx", "Uncertainty of the change", formula, "%", assessment.DECISION_RULES))


def with_other_readings(data: Loaded, tests: Tests, changes: dict[str, Change]) -> dict[str, Test]:
    """The tests, with the finding about each suspected drift or offset without which a change would not pass."""
    marked = dict(tests)
    for name in PAIRS:
        change = changes.get(name, Change())
        if change.change_percent is None or (name == "clamping_force" and data["acts_on"] == "web"):
            continue
        guard_band = (assessment.guard_factor(data) or 0) * (change.U_change_percent or 0)
        allowed = change_limit(data, name).limit - guard_band + _LEAST_VALUE
        if abs(change.change_percent) > allowed:
            continue
        values = {when: tests[f"{name}/{when}"].value or 0.0 for when in ("before", "after")}
        for when in values:
            test = tests[f"{name}/{when}"]
            findings = [
                reading.finding
                for reading in test.outcome.other_readings
                if abs(_percent(**(values | {when: reading.value}))) > allowed
            ]
            marked[test.path] = test.with_conditions(assessment.checks_of(findings))
    return marked


def _percent(before: float, after: float) -> float:
    return evaluate(_CHANGE, x_b=before, x_a=after) if before >= _LEAST_VALUE else math.inf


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

    def test(path: str) -> Test:
        return tests.get(path, Test())

    def judged(limit: Limit, number: str, path: str) -> Check:
        own = test(path)
        check = replace(limit, clause=track.clause(number)).judge(own.value, own.U, guard, working)
        return outcomes.on_evidence(check, own)

    def changed(name: str) -> Check:
        percent, U = changes.get(name, Change())
        check = change_limit(data, name).judge(None if percent is None else abs(percent), U, guard, working)
        return outcomes.on_evidence(check, test(f"{name}/before"), test(f"{name}/after"))

    def reported(name: str, number: str) -> Check:
        own = test(f"{name}/before" if name in PAIRS else name)
        return outcomes.reported_check(name, name.replace("_", " ").capitalize(), track.clause(number), own)

    yield judged(restraint_cycles.limit(data["required_restraint_kN"]), "5.2", "longitudinal_restraint/before")
    yield changed("longitudinal_restraint")
    yield reported("static_stiffness", "5.5")
    yield outcomes.unproven(changed("static_stiffness"), outcomes.not_comparable(data, tests))
    if data["acts_on"] == "foot":
        yield reported("clamping_force", "5.4")
        yield changed("clamping_force")
    yield reported("dynamic_stiffness", "5.5")
    yield reported("torsional_resistance", "5.3")
    if "claimed_attenuation" in data:
        yield judged(attenuation.limit(data["claimed_attenuation"]), "5.8", "impact_attenuation")
    yield judged(resistance.limit(data["required_resistance_kOhm"]), "5.9", "electrical_resistance")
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
            "traffic_Mt": trial.get("required_traffic_Mt", request.USUAL_TRAFFIC_MT),
        }
        yield _stated("in_service", "Trial in track", track.clause(), trial, "satisfactory", _short(trial, needed))


def _pull_out(data: Loaded, recalled: Recalled) -> Iterator[Check]:
    """An insert that was damaged fails, even if the request says that the test is not required."""
    test = data.get("pull_out", {})
    if not data["pull_out_required"] and test.get("undamaged") is not False:
        return
    lacking = ["The field load_kN is not given."]
    if "load_kN" in test:
        lacking = _short(test, {"load_kN": recalled["proof_load_kN"]})
    check = _stated("pull_out", "Proof load on the insert", track_of(data).clause("5.10"), test, "undamaged", lacking)
    own = assessment.implausible("load_kN", test.get("load_kN"), 0, _LARGEST_PULL_OUT_KN)
    findings = evidence.accept([evidence.prefixed(one, "pull_out", check.title) for one in own], data.get("accepted"))
    is_in_doubt = any(finding.verdict != "pass" for finding in findings)
    yield outcomes.unproven(check, "The load is in doubt." if is_in_doubt else None)
    yield from findings


def _short(given: Mapping[str, float], needed: Mapping[str, float]) -> list[str]:
    return [f"{name} must be at least {least:g}." for name, least in needed.items() if given.get(name, -1) < least]


def _stated(id: str, title: str, clause: str, given: Mapping[str, object], field: str, lacking: list[str]) -> Check:
    """A stated no is a failure, whatever else is lacking."""
    if given.get(field) is False:
        return condition(id, title, clause, f"The field {field} is false.", "fail")
    reasons = lacking if field in given else [*lacking, f"The field {field} is not given."]
    return condition(id, title, clause, " ".join(reasons) or None)


def eased_checks(data: Loaded) -> dict[str, str]:
    """For each check whose limit the approval's own fields ease, the sentence that says so.

    A lower restraint is not among them, because the standard leaves it to agreement.
    """
    given = data | data.get("in_service", {})
    least = {
        "electrical_resistance": {"required_resistance_kOhm": electrical_request.USUAL_KOHM},
        "in_service": {"required_traffic_Mt": request.USUAL_TRAFFIC_MT},
    }
    if data["pull_out_required"]:
        least["pull_out"] = {"proof_load_kN": request.USUAL_PROOF_KN}
    most = {f"{name}_change": {field: request.USUAL_CHANGE_PERCENT[name]} for name, field in CHANGE_LIMIT_OF.items()}
    most["gauge"] = {"max_gauge_variation_mm": request.USUAL_GAUGE_MM}
    found = {id: assessment.lowered(given, at_least=usual) for id, usual in least.items()}
    found |= {id: assessment.lowered(given, at_most=usual) for id, usual in most.items()}
    return {id: warning["requirement_lowered"] for id, warning in found.items() if warning}


def no_claim(data: Loaded) -> str:
    """The sentence that withdraws the report's claim of conformity."""
    return f"This report does not show that the fastening meets {track_of(data).standard}."


def without_claims(data: Loaded, checks: list[Check], warnings: dict[str, str]) -> list[Check]:
    """An approval with an eased requirement makes no statement, and no check passes against an eased limit."""
    eased = eased_checks(data)
    checks = [outcomes.unproven(check, eased.get(check.id)) for check in checks]
    checks = [replace(check, extra={**check.extra, "statement": None}) for check in checks]
    return [checks[0], *assessment.lowered_checks(warnings), *checks[1:]]
