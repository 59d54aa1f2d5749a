"""`fastenings/approval`: all the evidence for a fastening against EN 13481. What is missing is never a pass."""

from dataclasses import replace
from typing import Any

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.results import Check, Result
from stanchion.schema import Loaded
from stanchion_fastenings import (
    approval_changes,
    approval_checks,
    approval_evidence,
    approval_findings,
    approval_warnings,
    assessment,
    reporting,
    requirements,
)
from stanchion_fastenings.approval_changes import Change
from stanchion_fastenings.approval_evidence import Tests, prefix_of, title_of, unproven
from stanchion_fastenings.approval_schemas import CHANGE_LIMIT_OF, PAIRS, is_request, tests_of
from stanchion_fastenings.assessment import Recalled
from stanchion_fastenings.categories import CATEGORIES
from stanchion_fastenings.tracks import track_of

_NOT_CHECKED = ("Embedded rail.", "High-frequency stiffness and stiffness in uplift.")


def solve(data: Loaded, context: Context) -> Result:
    """The assessment as a test report, with the list of what is missing.

    A pass claims no conformity if the evidence does not show all conditions of the repeated load.
    """
    result = reporting.solved(_assess, data, context)
    unseen = [sentence for sentence in result.not_checked if sentence not in _NOT_CHECKED]
    if unseen and all(check.verdict == "pass" for check in result.checks):
        finding = " ".join([*unseen, _no_claim(data)])
        deviation = {"check": "repeated_load", "title": "Conditions not checked", "finding": finding, "reason": None}
        result = replace(result, extra={**result.extra, "deviations": [deviation, *result.extra["deviations"]]})
    missing = [check.id for check in result.checks if check.verdict == "incomplete"]
    return replace(result, tables={"missing": {"check": missing}, **result.tables})


def _assess(data: Loaded, context: Context) -> Result:
    working = context.working
    recalled = Recalled(data)
    tests = approval_findings.with_findings(data, approval_evidence.gather(data, context))
    changes = {name: approval_changes.change_of(data, name, tests, working) for name in PAIRS if name in data}
    tests = approval_changes.with_other_readings(data, tests, changes)
    working.section("Assessment")
    checks = [
        *approval_checks.of_line(data, working),
        *approval_checks.of_tests(data, tests, changes, working),
        *approval_checks.of_declarations(data, recalled, working),
        *(finding for test in tests.values() for finding in test.findings),
    ]
    warnings = approval_warnings.collect(data, tests)
    if eased := warnings.get("requirement_lowered"):
        warnings["requirement_lowered"] = f"{_no_claim(data)} {eased}"
        checks = _without_claims(data, checks, warnings)

    assumed = recalled.used | _limits_of_part_2(data)
    names = [f"{path.partition('/')[0]}.{field}" for path, test in tests.items() for field in test.outcome.assumed]
    warnings |= assessment.unconfirmed(list(dict.fromkeys([*assumed, *names])))
    traces = {prefix_of(path): test.outcome.traces for path, test in tests.items() if test.outcome.traces}
    not_checked = [sentence for test in tests.values() for sentence in test.outcome.not_checked]
    result = Result(
        checks,
        _values(data, tests, changes, assumed),
        _tables(data, tests),
        warnings,
        _assumptions(data, tests),
        [*not_checked, *_NOT_CHECKED],
        extra={"traces": traces},
    )
    return evidence.with_acceptance(result, approval_evidence.all_entries(data))


def _no_claim(data: Loaded) -> str:
    return f"This report does not show that the fastening meets {track_of(data).standard}."


def _without_claims(data: Loaded, checks: list[Check], warnings: dict[str, str]) -> list[Check]:
    """An approval with an eased requirement makes no statement, and no check passes against an eased limit."""
    eased = approval_warnings.eased_checks(data)
    checks = [unproven(check, eased.get(check.id)) for check in checks]
    checks = [replace(check, extra={**check.extra, "statement": None}) for check in checks]
    return [checks[0], *requirements.as_checks(warnings), *checks[1:]]


def _limits_of_part_2(data: Loaded) -> dict[str, Any]:
    """On other kinds of track, the limits that the request left to their defaults are not confirmed."""
    if track_of(data).is_concrete:
        return {}
    names = ["required_restraint_kN", *CHANGE_LIMIT_OF.values(), "required_resistance_kOhm", "max_gauge_variation_mm"]
    if data["acts_on"] == "web":
        names.remove(CHANGE_LIMIT_OF["clamping_force"])
    return {name: data[name] for name in names if name not in data.given}


def _values(data: Loaded, tests: Tests, changes: dict[str, Change], assumed: dict[str, Any]) -> dict[str, Any]:
    """A test that is reduced here lists its own recalled defaults. Those of a given value are the approval's."""
    values: dict[str, Any] = {name: change._asdict() for name, change in changes.items()}
    assumed = dict(assumed)
    for path, name, request in tests_of(data):
        finding = tests[path].outcome
        own = dict(finding.values)
        if is_request(request):
            own["assumed"] = finding.assumed
        else:
            assumed |= finding.assumed
        when = path.partition("/")[2]
        (values[name] if when else values)[when or name] = own
    return values | {"assumed": assumed}


def _tables(data: Loaded, tests: Tests) -> dict[str, Any]:
    suitable = [approval_checks.suits(data, name) for name in CATEGORIES]
    tables: dict[str, Any] = {"categories": {"category": list(CATEGORIES), "suitable": suitable}}
    for path, test in tests.items():
        tables |= {f"{prefix_of(path)}_{title}": table for title, table in test.outcome.tables.items()}
    return tables


def _assumptions(data: Loaded, tests: Tests) -> list[str]:
    assumptions = list(assessment.ASSUMPTIONS)
    track = track_of(data)
    if not track.is_concrete:
        assumptions.append(
            f"Only the scope of {track.standard} was available. The loads are the laboratory's. The list of tests, "
            "the categories' axle loads and radii, and the default limits are those for concrete sleepers."
        )
    if data["acts_on"] == "web":
        assumptions.append("The fastening acts on the web of the rail, so its clamping force is not judged.")
    if not data["pull_out_required"]:
        assumptions.append("The fastening is taken to have no insert that needs a pull-out test.")
    for path, test in tests.items():
        assumptions += [f"{title_of(path)}: {sentence}" for sentence in test.outcome.assumptions]
    return assumptions
