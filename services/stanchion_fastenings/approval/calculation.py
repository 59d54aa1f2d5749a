"""`fastenings/approval`: all the evidence for a fastening against EN 13481. What is missing is never a pass."""

import copy
from collections.abc import Callable
from dataclasses import replace

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion.working import Working
from stanchion_fastenings.approval.method import checks
from stanchion_fastenings.approval.method.checks import (
    change_of,
    no_claim,
    of_declarations,
    of_line,
    of_tests,
    with_other_readings,
    without_claims,
)
from stanchion_fastenings.approval.method.tests import (
    Test,
    all_entries,
    as_given,
    complete_repeated,
    entries_for,
    measured_stiffness,
    prefix_of,
    test_from,
    title_of,
    too_light,
    with_findings,
)
from stanchion_fastenings.approval.report import notes
from stanchion_fastenings.approval.request import PAIRS, STIFFNESSES, VALUE_OF, is_request, tests_of
from stanchion_fastenings.clamping import calculation as clamping
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.report import particulars
from stanchion_fastenings.common.request.categories import track_of
from stanchion_fastenings.electrical import calculation as electrical
from stanchion_fastenings.impact import calculation as impact
from stanchion_fastenings.repeated_load import calculation as repeated_load
from stanchion_fastenings.restraint import calculation as restraint
from stanchion_fastenings.stiffness import calculation as stiffness
from stanchion_fastenings.torsion import calculation as torsion

_NOT_CHECKED = ("Embedded rail.", "High-frequency stiffness and stiffness in uplift.")

_REDUCE: dict[str, Callable[[Loaded, Context], Outcome]] = {
    "longitudinal_restraint": restraint.reduce,
    "static_stiffness": stiffness.reduce_static,
    "clamping_force": clamping.reduce,
    "dynamic_stiffness": stiffness.reduce_dynamic,
    "torsional_resistance": torsion.reduce,
    "impact_attenuation": impact.reduce,
    "electrical_resistance": electrical.reduce,
    "repeated_load": repeated_load.reduce,
}


def solve(data: Loaded, context: Context) -> Result:
    """The assessment as a test report, with the list of what is missing.

    A pass claims no conformity if the evidence does not show all conditions of the repeated load.
    """
    result = particulars.solved(_assess, data, context)
    unseen = [sentence for sentence in result.not_checked if sentence not in _NOT_CHECKED]
    if unseen and all(check.verdict == "pass" for check in result.checks):
        finding = " ".join([*unseen, checks.no_claim(data)])
        deviation = {"check": "repeated_load", "title": "Conditions not checked", "finding": finding, "reason": None}
        result = replace(result, extra={**result.extra, "deviations": [deviation, *result.extra["deviations"]]})
    missing = [check.id for check in result.checks if check.verdict == "incomplete"]
    return replace(result, tables={"missing": {"check": missing}, **result.tables})


def _assess(data: Loaded, context: Context) -> Result:
    working = context.working
    recalled = Recalled(data)
    tests = with_findings(data, _gather(data, context))
    changes = {name: change_of(data, name, tests, working) for name in PAIRS if name in data}
    tests = with_other_readings(data, tests, changes)
    working.section("Assessment")
    checks = [
        *of_line(data, working),
        *of_tests(data, tests, changes, working),
        *of_declarations(data, recalled, working),
        *(finding for test in tests.values() for finding in test.findings),
    ]
    warnings = notes.warnings_of(data, tests)
    if eased := warnings.get("requirement_lowered"):
        warnings["requirement_lowered"] = f"{no_claim(data)} {eased}"
        checks = without_claims(data, checks, warnings)

    assumed = recalled.used | notes.limits_of_part_2(data)
    names = [f"{path.partition('/')[0]}.{field}" for path, test in tests.items() for field in test.outcome.assumed]
    warnings |= assessment.unconfirmed(list(dict.fromkeys([*assumed, *names])))
    traces = {prefix_of(path): test.outcome.traces for path, test in tests.items() if test.outcome.traces}
    not_checked = [sentence for test in tests.values() for sentence in test.outcome.not_checked]
    result = Result(
        checks,
        notes.values_of(data, tests, changes, assumed),
        notes.tables_of(data, tests),
        warnings,
        notes.assumptions(data, tests),
        [*not_checked, *_NOT_CHECKED],
        extra={"traces": traces},
    )
    return evidence.with_acceptance(result, all_entries(data))


def _gather(data: Loaded, context: Context) -> dict[str, Test]:
    """By each test's path in the request. The dynamic stiffness comes before the repeated load, which needs it."""
    tests = list(tests_of(data))
    found: dict[str, Test] = {}
    for index, (path, name, given) in enumerate(tests):
        test = copy.copy(given)
        test["accepted"] = [*entries_for(path, data.get("accepted", ())), *given.get("accepted", ())]
        if name == "repeated_load":
            complete_repeated(test, data, measured_stiffness(found))
        if name in STIFFNESSES and not track_of(data).is_concrete:
            # The category's forces are those of part 2, so the laboratory's are not compared with them.
            test.pop("category", None)
        if is_request(test):
            lines = Working(context.working.recording)
            outcome = _REDUCE[name](test, Context(lines, context.part(index, len(tests))))
            context.working.extend(lines, title_of(path))
            if name in STIFFNESSES and not track_of(data).is_concrete:
                outcome = replace(outcome, conditions=[*outcome.conditions, *too_light(test, data["category"])])
        else:
            outcome = as_given(name, test)
        found[path] = test_from(path, test, outcome, outcome.values.get(VALUE_OF[name]))
    return found
